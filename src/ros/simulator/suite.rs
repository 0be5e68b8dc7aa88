//! `crowdloop test` for a planner on ROS: the episodes one after another, and the same verdict and files.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::episode_runner::{EpisodeRunner, planner_name, repeat_command};
use super::scoring::path;
use super::settings::SimulatorSettings;
use crate::Error;
use crate::evaluation::{Job, Journal, Results, Sweep, SweepArgs};
use crate::harness::{Planners, files_read_by};
use crate::output::exit_status::INTERRUPTED;
use crate::output::{SuiteOutputs, SuitePaths, print, text};

pub async fn run(runner: EpisodeRunner) -> Result<ExitCode, Error> {
    let parameters = &runner.parameters;
    let SimulatorSettings { test, scenario, seed, json, report, .. } = &parameters.settings;
    if *scenario != SimulatorSettings::default().scenario && !test.scenarios.contains(scenario) {
        warning!("ignoring `scenario` ({scenario}): a test runs `test.scenarios` ({})", test.scenarios.join(", "));
    }
    let shard = (!test.shard.is_empty()).then(|| test.shard.parse()).transpose();
    let sweep = Sweep::prepare(&SweepArgs {
        scenarios: test.scenarios.iter().map(Into::into).collect(),
        seeds: test.seeds,
        first_seed: *seed,
        models: test.models.clone(),
        set: parameters.settings.all_overrides(),
        sweep: test.sweep.clone(),
        shard: shard.map_err(|cause| Error::new("test.shard", cause))?,
        control: test.control,
        ..SweepArgs::default()
    })?;
    sweep.warnings.iter().for_each(|text| warning!("{text}"));
    let paths = SuitePaths { output: path(json), junit: path(&test.junit), report: path(report) };
    let planner = Some(planner_name(&parameters.settings));
    let mut results = Results::new(&sweep, planner.clone());
    let mut journal = None;
    if let Some(path) = path(&test.journal) {
        let (opened, episodes) = Journal::open(&path, &sweep, planner.as_deref())?;
        journal = Some(opened);
        results.episodes = episodes;
    }
    let files = files_read_by(&sweep, &Planners::OfScenario);
    let inputs: Vec<&Path> = files.iter().map(PathBuf::as_path).collect();
    let outputs = SuiteOutputs::create(&paths, &inputs)?;
    let mut suite = SuiteRunner { runner, sweep, results, outputs, journal };
    if !suite.run_missing().await? {
        let hint = match suite.journal {
            Some(_) => "the same command resumes",
            None => "to make a test resume, name a file in `test.journal` (`journal:=FILE` for a launch file)",
        };
        warning!("interrupted after {} of {} episodes; {hint}", suite.results.episodes.len(), suite.sweep.jobs().len());
        return Ok(ExitCode::from(INTERRUPTED));
    }
    let SuiteRunner { mut results, outputs, journal, .. } = suite;
    results.judge();
    outputs.finish(&results)?;
    print(&text::suite(&results))?;
    journal.into_iter().for_each(Journal::discard);
    Ok(ExitCode::from(u8::from(!results.passed)))
}

struct SuiteRunner {
    runner: EpisodeRunner,
    sweep: Sweep,
    results: Results,
    outputs: SuiteOutputs,
    journal: Option<Journal>,
}

impl SuiteRunner {
    /// Returns whether it came to the end.
    async fn run_missing(&mut self) -> Result<bool, Error> {
        let done = self.results.episodes.len();
        let jobs = self.results.missing_jobs(&self.sweep);
        for (number, &job) in (done + 1..).zip(&jobs) {
            let Some(verdict) = self.run_one(job).await? else { return Ok(false) };
            info!("episode {number} of {}: {verdict}", done + jobs.len());
        }
        Ok(true)
    }

    /// The episode's verdict in words; `None` if it is interrupted.
    async fn run_one(&mut self, job: Job) -> Result<Option<String>, Error> {
        let case = self.sweep.case(job);
        let setting = self.sweep.setting(job);
        let repeat = repeat_command(&self.runner.given(), &case.source, &case.overrides, job.seed);
        let wants_replay = !self.runner.parameters.settings.report.is_empty();
        let settings = SimulatorSettings {
            scenario: case.source.clone(),
            overrides: case.overrides.clone(),
            ..self.runner.settings_for(setting, job.seed)
        };
        let episode = &mut self.runner.begin(setting, settings)?.episode;
        if wants_replay {
            episode.scoring.start_frame_log(&episode.simulation);
        }
        let finished = self.runner.finish(self.sweep.reference_values(job), &self.sweep.baselines(job)).await?;
        let Some((summary, simulator)) = finished else { return Ok(None) };
        let verdict =
            summary.failures.first().map_or("passed".into(), |failure| format!("failed: {}", failure.sentence()));
        let episode = self.results.add(job, summary, repeat);
        self.journal.iter_mut().try_for_each(|journal| journal.append(episode))?;
        if let Some(replay) = simulator.episode.scoring.replay(&simulator.episode.simulation) {
            self.outputs.offer(&self.results, job, replay);
        }
        Ok(Some(verdict))
    }
}
