//! The files that one episode is written to.

use std::path::PathBuf;

use super::frame_log::{FrameLog, Plan};
use super::record::Recorder;
use super::trajectories::{Trajectories, TrajectoryFormat};
use super::{OutputFile, Replay, picture, report};
use crate::evaluation::{EpisodeDocument, Scorer, Summary};
use crate::{Error, Simulation};

/// Which files to write.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Files to write")]
pub struct RunPaths {
    /// Every body at every step, as CSV
    #[arg(long, value_name = "F.csv")]
    pub trajectories: Option<PathBuf>,
    /// People's trajectories as the Juelich text that PedPy loads
    #[arg(long, value_name = "F.txt")]
    pub pedpy: Option<PathBuf>,
    /// Write trajectories only this often, rounded to whole steps
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub every: Option<f64>,
    /// The simulator node's topics, for rosbag2, Foxglove and `crowdloop replay`
    #[arg(long, value_name = "F.mcap")]
    pub record: Option<PathBuf>,
    /// One page that replays the episode, with plots and every metric
    #[arg(long, value_name = "F.html")]
    pub report: Option<PathBuf>,
    /// The last frame, with everybody's trails
    #[arg(long, value_name = "F.png")]
    pub picture: Option<PathBuf>,
    /// The episode in about 20 s at most
    #[arg(long, value_name = "F.gif")]
    pub animation: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0).ok_or("expected seconds, above 0")
}

impl RunPaths {
    pub fn all(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.trajectories, &self.pedpy, &self.record, &self.report, &self.picture, &self.animation]
            .into_iter()
            .flatten()
    }
}

/// Create it at time 0, call `observe` after every step, then `finish`. Dropped, it writes nothing.
pub struct RunOutputs {
    trajectories: Vec<Trajectories>,
    recorder: Option<Recorder>,
    report: Option<OutputFile>,
    picture: Option<OutputFile>,
    animation: Option<OutputFile>,
    frame_log: Option<FrameLog>,
    external_planner: Option<String>,
}

impl RunOutputs {
    /// Opens the files at once, so that a bad path is found before the run and not after it.
    pub fn create(paths: &RunPaths, simulation: &Simulation) -> Result<Self, Error> {
        let inputs = simulation.setting().scenario().files();
        OutputFile::check_distinct(&Vec::from_iter(inputs.iter().map(PathBuf::as_path)), paths.all())?;
        let tables =
            [(&paths.trajectories, TrajectoryFormat::Csv), (&paths.pedpy, TrajectoryFormat::Juelich)].into_iter();
        let tables = tables.filter_map(|(path, format)| {
            Some(Trajectories::create(path.as_ref()?, format, simulation.time_step(), paths.every))
        });
        let needs_frames = paths.report.is_some() || paths.picture.is_some() || paths.animation.is_some();
        let mut outputs = Self {
            trajectories: tables.collect::<Result<_, _>>()?,
            recorder: paths.record.as_ref().map(|path| Recorder::create(path, simulation)).transpose()?,
            report: OutputFile::optional(&paths.report)?,
            picture: OutputFile::optional(&paths.picture)?,
            animation: OutputFile::optional(&paths.animation)?,
            frame_log: needs_frames.then(|| FrameLog::new(simulation)),
            external_planner: None,
        };
        outputs.observe(simulation, &|_| Plan::default())?;
        Ok(outputs)
    }

    /// Names what drives the robots in place of the scenario's planners.
    pub fn driven_by(self, external_planner: Option<String>) -> Self {
        Self { external_planner, ..self }
    }

    /// `plans` gives the plan of the robot with an index; it is asked only for the frames that are kept.
    pub fn observe(&mut self, simulation: &Simulation, plans: &dyn Fn(usize) -> Plan) -> Result<(), Error> {
        self.frame_log.iter_mut().for_each(|frame_log| frame_log.observe(simulation, plans));
        self.recorder.iter_mut().try_for_each(|recorder| recorder.observe(simulation, plans))?;
        self.trajectories.iter_mut().try_for_each(|table| table.observe(simulation))
    }

    pub fn finish(mut self, simulation: &Simulation, scorer: &Scorer, summary: &Summary) -> Result<(), Error> {
        if let Some(mut frame_log) = self.frame_log {
            frame_log.end(simulation);
            let scenery = frame_log.scenery(simulation);
            self.picture
                .iter_mut()
                .try_for_each(|file| picture::write_trails(file, simulation, &scenery, &frame_log))?;
            self.animation
                .iter_mut()
                .try_for_each(|file| picture::write_animation(file, simulation, &scenery, &frame_log))?;
            if let Some(file) = &mut self.report {
                let result = EpisodeDocument::new(summary, simulation.setting().scenario())
                    .driven_by(self.external_planner.as_deref());
                report::write_episode(file, &result, &Replay::new(simulation, scorer, frame_log))?;
            }
        }
        let others = [self.recorder.map(Recorder::finish).transpose()?, self.report, self.picture, self.animation];
        OutputFile::commit(self.trajectories.into_iter().map(Trajectories::finish).chain(others.into_iter().flatten()))
    }

    /// For an episode that is cut short: the recording so far is kept, and nothing else is written.
    pub fn abandon(self) -> Result<(), Error> {
        OutputFile::commit(self.recorder.map(Recorder::finish).transpose()?)
    }
}
