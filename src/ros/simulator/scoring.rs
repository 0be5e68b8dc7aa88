//! An episode's metrics, verdict and files: the same as those of `crowdloop run`.

use std::path::PathBuf;

use super::planner_monitor::PlannerMonitor;
use super::ros_robot::RosRobot;
use super::settings::SimulatorSettings;
use crate::evaluation::{EpisodeDocument, ReferenceValues, Scorer, Summary};
use crate::output::{FrameLog, OutputFile, Plan, Replay, RunOutputs, RunPaths};
use crate::search::MotionLog;
use crate::{Error, PlannerStatus, Simulation};

pub struct Scoring {
    scorer: Scorer,
    /// Only for the report of a test, which keeps the worst episodes.
    frame_log: Option<FrameLog>,
    /// Only for a search.
    pub motion_log: Option<MotionLog>,
    /// The files, until they are written; an error if they cannot be.
    files: Option<Result<(RunOutputs, Option<OutputFile>), Error>>,
}

/// An empty parameter names no file.
pub fn path(parameter: &str) -> Option<PathBuf> {
    (!parameter.is_empty()).then(|| parameter.into())
}

impl Scoring {
    pub fn new(simulation: &Simulation, settings: &SimulatorSettings) -> Result<Self, Error> {
        let [trajectories, record, report, json] =
            [&settings.trajectories, &settings.record, &settings.report, &settings.json].map(|name| path(name));
        let paths = RunPaths { trajectories, record, report, ..RunPaths::default() };
        OutputFile::check_distinct(&[settings.scenario.as_ref()], paths.all().chain(&json))?;
        let files = (RunOutputs::create(&paths, simulation)?, OutputFile::optional(&json)?);
        Ok(Self { scorer: Scorer::new(simulation), frame_log: None, motion_log: None, files: Some(Ok(files)) })
    }

    pub fn start_frame_log(&mut self, simulation: &Simulation) {
        self.frame_log.insert(FrameLog::new(simulation)).observe(simulation, &|_| Plan::default());
    }

    /// A function that makes the replay, if frames were kept.
    pub fn replay(&mut self, simulation: &Simulation) -> Option<impl FnOnce() -> Replay> {
        let frame_log = self.frame_log.take()?;
        let scorer = &self.scorer;
        Some(move || Replay::new(simulation, scorer, frame_log))
    }

    pub fn observe(&mut self, simulation: &Simulation, ros_robots: &[RosRobot]) {
        self.scorer.observe(simulation);
        self.motion_log.iter_mut().for_each(|motion_log| motion_log.observe(simulation));
        let plan = |robot: usize| Plan { path: ros_robots[robot].plan.clone(), ..Plan::default() };
        self.frame_log.iter_mut().for_each(|frame_log| frame_log.observe(simulation, &plan));
        if let Some(Ok((outputs, _))) = &mut self.files
            && let Err(error) = outputs.observe(simulation, &plan)
        {
            self.files = Some(Err(error));
        }
    }

    pub fn summary(
        &mut self,
        simulation: &Simulation,
        ros_robots: &[RosRobot],
        monitors: &[PlannerMonitor],
        reference_values: &ReferenceValues,
    ) -> Summary {
        for (ros_robot, monitor) in ros_robots.iter().zip(monitors) {
            // The episode ends on arrival, before the planner can say so.
            let has_arrived = simulation.robots()[ros_robot.index].time_to_goal().is_some();
            let status = ros_robot
                .planner_status
                .as_deref()
                .map(|status| if has_arrived { PlannerStatus::Arrived.name() } else { status });
            self.scorer.set_planner_state(ros_robot.index, status, monitor.control_rate());
        }
        self.scorer.summary(simulation, reference_values)
    }

    /// Writes the files, unless that has been done.
    pub fn write(&mut self, simulation: &Simulation, summary: &Summary) -> Result<(), Error> {
        let Some((outputs, mut json)) = self.files.take().transpose()? else { return Ok(()) };
        outputs.finish(simulation, &self.scorer, summary)?;
        json.iter_mut().try_for_each(|file| file.put(format!("{}\n", as_json(simulation, summary)).as_bytes()))?;
        OutputFile::commit(json)
    }
}

pub fn as_json(simulation: &Simulation, summary: &Summary) -> String {
    serde_json::json!(EpisodeDocument::new(summary, simulation.setting().scenario())).to_string()
}
