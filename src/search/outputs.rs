//! Confirming a shrunk scene, and writing its files.

use std::path::{Path, PathBuf};

use super::failure::Missed;
use super::findings::Finding;
use super::scene_file;
use super::shrink::Shrinking;
use super::trials::{Stop, Trials, run_reference};
use crate::evaluation::EpisodeDocument;
use crate::harness::Interrupt;
use crate::output::{OutputFile, write_episode_report};
use crate::scenario::planner::PlannerKind;
use crate::{Error, Setting};

/// A scene is run so many times to say how often a planner that does not repeat itself fails it.
const RUNS_IF_UNREPEATABLE: usize = 20;

pub struct Outputs<'a> {
    pub trials: &'a Trials<'a>,
    pub interrupt: &'a Interrupt,
    pub file: Option<&'a Path>,
    pub report: Option<&'a Path>,
    /// A built-in planner that drives in place of the scenario's, and so is written into the scene.
    pub built_in: Option<PlannerKind>,
}

/// `F.yaml` for the first failure, `F-2.yaml` for the second, and so on.
pub fn numbered(path: &Path, number: usize) -> PathBuf {
    if number == 1 || path.starts_with("/dev") {
        return path.into();
    }
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    path.extension().into_iter().for_each(|extension| name.extend([".".as_ref(), extension]));
    path.with_file_name(name)
}

impl Outputs<'_> {
    /// Writes the scene as the failure with this `number`. Unless interrupted, it first runs the scene as the file has it.
    pub fn write(
        &self,
        shrunk: &Shrinking,
        number: usize,
        found_in_episode: usize,
        people_before: usize,
    ) -> Result<Finding, Error> {
        let best = &shrunk.best;
        let file = self.file.map(|path| numbered(path, number));
        let name = file.as_ref().map_or("FILE".into(), |file| file.to_string_lossy());
        let mut finding = Finding {
            metric: shrunk.missed.metric(),
            explanation: shrunk.missed.failure_in(&best.summary).map(|it| it.sentence().into()).unwrap_or_default(),
            found_in_episode,
            shrink_episodes: shrunk.episodes,
            people: best.log.movers.len(),
            people_before,
            sim_time: best.summary.sim_time,
            reference_passes: None,
            repeats: shrunk.is_repeatable,
            runs: 0,
            failed_runs: 0,
            copies: 0,
            file: file.clone(),
            needs: Vec::new(),
            report: None,
            repeat: self.trials.player.how_to_repeat(&name, best.summary.seed),
            yaml: String::new(),
        };
        let mut scenario = best.setting.scenario().clone();
        scenario.spec.robots.iter_mut().for_each(|robot| robot.planner = self.built_in.unwrap_or(robot.planner));
        let base = &best.scene.base;
        let (_, as_written) = scene_file::write(&scenario, base, &[], file.as_deref())?;
        finding.needs = scene_file::needed_files(&as_written, file.as_deref())?;
        let report = match self.confirm(&Setting::new(as_written)?, &shrunk.missed, number, &mut finding) {
            Ok(report) => report,
            Err(Stop::Interrupted) => None,
            Err(Stop::Error(error)) => return Err(error),
        };
        let origin = format!(
            "`crowdloop find` made this scene from {}. It is a test that fails until the planner is mended.",
            base.name()
        );
        let comments = [vec![origin], finding.remarks(), vec![format!("To run it: {}", finding.repeat)]].concat();
        finding.yaml = scene_file::write(&scenario, base, &comments, file.as_deref())?.0;
        let mut file = OutputFile::optional(&file)?;
        file.iter_mut().try_for_each(|file| file.put(finding.yaml.as_bytes()))?;
        OutputFile::commit(file.into_iter().chain(report))?;
        Ok(finding)
    }

    /// Notes how often the scene fails and whether the reference planner passes it. Returns the report, if one is wanted.
    fn confirm(
        &self,
        setting: &Setting,
        missed: &Missed,
        number: usize,
        finding: &mut Finding,
    ) -> Result<Option<OutputFile>, Stop> {
        let play = |_: &()| self.trials.play(setting, self.report.is_some());
        let mut runs = self.trials.each(&[(); 2], play).into_iter().collect::<Result<Vec<_>, _>>()?;
        finding.repeats &= runs[0].summary.is_same_outcome(&runs[1].summary);
        if !finding.repeats {
            runs.extend(
                self.trials.each(&[(); RUNS_IF_UNREPEATABLE - 2], play).into_iter().collect::<Result<Vec<_>, _>>()?,
            );
        }
        finding.runs = runs.len();
        runs.retain(|run| missed.failure_in(&run.summary).is_some());
        finding.failed_runs = runs.len();
        finding.reference_passes = Some(run_reference(setting, self.interrupt)?.passed);
        let Some((path, (run, replay))) =
            self.report.zip(runs.iter().find_map(|run| Some((run, run.replay.as_ref()?))))
        else {
            return Ok(None);
        };
        let path = finding.report.insert(numbered(path, number));
        let mut report = OutputFile::create(path).map_err(Stop::Error)?;
        let planner = self.trials.player.external_name();
        let document = EpisodeDocument::new(&run.summary, setting.scenario()).driven_by(planner.as_deref());
        write_episode_report(&mut report, &document, replay).map_err(Stop::Error)?;
        Ok(Some(report))
    }
}
