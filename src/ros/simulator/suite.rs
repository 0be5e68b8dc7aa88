//! `crowdloop test` for a planner on ROS: the episodes one after another, and the same verdict and files.

use std::process::ExitCode;

use serde_json::json;

use super::planner_process::{PlannerProcess, Transcript};
use super::scoring::path;
use super::settings::SimulatorSettings;
use super::simulator_node::{MOST_SPINS, PlannerStart, Simulator};
use crate::Error;
use crate::evaluation::{Job, Journal, Results, Sweep, SweepArgs};
use crate::output::exit_status::INTERRUPTED;
use crate::output::{SuiteOutputs, SuitePaths, print, text};
use crate::ros::node::Node;
use crate::ros::parameters::Parameters;
use crate::ros::shutdown::Shutdown;

/// After so many episodes in a row without one command, the rest fail without waiting for the planner.
const MOST_SILENT_EPISODES: u32 = 3;

/// How an episode ended.
enum End {
    Over,
    Fault(String),
    Interrupted,
}

pub async fn run(node: Node, parameters: Parameters<SimulatorSettings>, shutdown: Shutdown) -> Result<ExitCode, Error> {
    let SimulatorSettings { test, seed, json, report, .. } = &parameters.settings;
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
    let planner = Some(if test.planner.is_empty() { "over ROS".into() } else { test.planner.clone() });
    let mut results = Results::new(&sweep, planner.clone());
    let mut journal = None;
    if let Some(path) = path(&test.journal) {
        let (opened, episodes) = Journal::open(&path, &sweep, planner.as_deref())?;
        journal = Some(opened);
        results.episodes = episodes;
    }
    let outputs = SuiteOutputs::create(&paths, &sweep.inputs())?;
    let mut suite = SuiteRunner { parameters, shutdown, sweep, results, outputs, journal };
    if !suite.run_missing(node).await? {
        warning!("interrupted after {} of {} episodes", suite.results.episodes.len(), suite.sweep.jobs().len());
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
    parameters: Parameters<SimulatorSettings>,
    shutdown: Shutdown,
    sweep: Sweep,
    results: Results,
    outputs: SuiteOutputs,
    journal: Option<Journal>,
}

impl SuiteRunner {
    /// Returns whether it came to the end.
    async fn run_missing(&mut self, node: Node) -> Result<bool, Error> {
        let done = self.results.episodes.len();
        let jobs = self.results.missing_jobs(&self.sweep);
        let Some(&first) = jobs.first() else { return Ok(true) };
        let test = self.parameters.settings.test.clone();
        let mut simulator = Simulator::open(node, self.sweep.setting(first), self.settings_for(first))?;
        let mut planner = None;
        let mut silent_episodes = 0;
        for (number, &job) in (done + 1..).zip(&jobs) {
            if job != first {
                // What the last planner sent before it ended must not pass for the next one's first command.
                (0..MOST_SPINS).for_each(|_| _ = simulator.receive(false));
                let is_fresh = planner.is_none() && !test.planner.is_empty();
                let planners = if is_fresh { PlannerStart::Fresh } else { PlannerStart::LeftOver };
                simulator.replace_episode(self.sweep.setting(job), &self.settings_for(job), planners)?;
            }
            if !self.parameters.settings.report.is_empty() {
                simulator.episode.scoring.start_frame_log(&simulator.episode.simulation);
            }
            let has_robots = !simulator.episode.monitors.is_empty();
            let end = if has_robots && silent_episodes >= MOST_SILENT_EPISODES {
                End::Fault(format!("not run: the planner sent no command in {MOST_SILENT_EPISODES} episodes in a row"))
            } else {
                if planner.is_none() && has_robots && !test.planner.is_empty() {
                    planner = Some(PlannerProcess::start(&test.planner)?);
                }
                self.play(&mut simulator, planner.as_mut()).await?
            };
            let fault = match end {
                End::Over => None,
                End::Fault(fault) => Some(fault),
                End::Interrupted => return Ok(false),
            };
            let transcript = planner.as_mut().map(PlannerProcess::take_transcript).unwrap_or_default();
            planner.take_if(|_| test.restart_planner || fault.is_some());
            if has_robots {
                let was_heard = simulator.episode.monitors.iter().any(|monitor| monitor.last_heard().is_some());
                silent_episodes = if was_heard { 0 } else { silent_episodes + 1 };
            }
            let verdict = self.note(job, &mut simulator, fault, transcript)?;
            info!("episode {number} of {}: {verdict}", done + jobs.len());
        }
        Ok(true)
    }

    fn settings_for(&self, job: Job) -> SimulatorSettings {
        let case = self.sweep.case(job);
        let all = self.parameters.settings.clone();
        // With no robot there is nobody to keep pace with.
        let is_unattended = self.sweep.setting(job).scenario().spec.robots.is_empty();
        SimulatorSettings {
            scenario: case.source.clone(),
            seed: Some(job.seed),
            overrides: case.overrides.clone(),
            lockstep: all.lockstep && !is_unattended,
            real_time_factor: if is_unattended { 0.0 } else { all.real_time_factor },
            wait_for_planner: true,
            json: String::new(),
            report: String::new(),
            ..all
        }
    }

    async fn play(
        &mut self,
        simulator: &mut Simulator,
        mut planner: Option<&mut PlannerProcess>,
    ) -> Result<End, Error> {
        while !simulator.episode.needs_result() {
            if self.shutdown.is_requested().await {
                return Ok(End::Interrupted);
            }
            if let Some(status) = planner.as_mut().and_then(|planner| planner.exit_status()) {
                let time = simulator.episode.simulation.time();
                let what = if status.success() { "it quit" } else { "it crashed" };
                return Ok(End::Fault(format!("the planner ended at {time} s ({status}): {what}")));
            }
            simulator.spin_and_serve(|_| self.parameters.serve(|_| Err("a test is running".into())));
            // A second clock would spoil every episode, through no fault of the planner.
            if let Some(message) = simulator.clock.duplicate_warning() {
                return Err(Error::new("/clock", message));
            }
            if let Some(fault) = simulator.silent_planner() {
                return Ok(End::Fault(fault));
            }
            simulator.tick();
        }
        Ok(End::Over)
    }

    /// Scores the episode, and returns its verdict in words.
    fn note(
        &mut self,
        job: Job,
        simulator: &mut Simulator,
        fault: Option<String>,
        transcript: Transcript,
    ) -> Result<String, Error> {
        let mut summary =
            simulator.episode.conclude(fault, self.sweep.reference_values(job), &self.sweep.baselines(job));
        if !summary.passed {
            summary.planner_output = transcript.last_lines.into();
            summary.advice = transcript.advice.map(String::from);
        }
        simulator.reporter.announce(&simulator.episode, &simulator.settings);
        let verdict =
            summary.failures.first().map_or("passed".into(), |failure| format!("failed: {}", failure.sentence()));
        let repeat = self.repeat_command(job);
        let episode = self.results.add(job, summary, repeat);
        self.journal.iter_mut().try_for_each(|journal| journal.append(episode))?;
        if let Some(replay) = simulator.episode.scoring.replay(&simulator.episode.simulation) {
            self.outputs.offer(&self.results, job, replay);
        }
        Ok(verdict)
    }

    /// The parameters that this test was given, narrowed to one episode.
    fn repeat_command(&self, job: Job) -> String {
        let case = self.sweep.case(job);
        let is_of_the_whole = |name: &str| {
            ["json", "report", "overrides"].contains(&name) || (name.starts_with("test.") && name != "test.planner")
        };
        let mut given = self.parameters.given().clone();
        given.retain(|name, _| !is_of_the_whole(name));
        let narrowed = [("test.scenarios", json!([case.source])), ("test.seeds", json!(1)), ("seed", json!(job.seed))];
        let overrides = (!case.overrides.is_empty()).then(|| ("overrides", json!(case.overrides)));
        given.extend(narrowed.into_iter().chain(overrides).map(|(name, value)| (name.into(), value)));
        let rules: String = given
            .iter()
            .map(|(name, value)| format!(" -p {}", text::shell_quote(&format!("{name}:={value}"))))
            .collect();
        format!("{} --ros-args{rules}", text::shell_quote(&std::env::args().next().unwrap_or_default()))
    }
}
