//! Running one episode after another with a planner on ROS, which it starts and stops.

use serde_json::{Value, json};

use super::planner_process::PlannerProcess;
use super::settings::SimulatorSettings;
use super::simulator_node::{MOST_SPINS, PlannerStart, Simulator};
use crate::evaluation::{ReferenceValues, Summary};
use crate::output::text;
use crate::ros::node::Node;
use crate::ros::parameters::Parameters;
use crate::ros::shutdown::Shutdown;
use crate::scenario::planner::PlannerKind;
use crate::{Error, Setting};

/// After so many episodes in a row without one command, the rest fail without waiting for the planner.
const MOST_SILENT_EPISODES: u32 = 3;

/// How an episode ended.
enum End {
    Over,
    Fault(String),
    Interrupted,
}

pub struct EpisodeRunner {
    pub parameters: Parameters<SimulatorSettings>,
    pub shutdown: Shutdown,
    /// The node, until the first episode makes a simulator of it.
    node: Option<Node>,
    simulator: Option<Simulator>,
    planner: Option<PlannerProcess>,
    pub silent_episodes: u32,
}

/// What results give as `external_planner`.
pub fn planner_name(settings: &SimulatorSettings) -> String {
    if settings.test.planner.is_empty() { "over ROS".into() } else { settings.test.planner.clone() }
}

/// A command with the parameters that the node was given, narrowed to a test of one episode.
pub fn repeat_command(given: &[(String, Value)], source: &str, overrides: &[String], seed: u64) -> String {
    let is_of_the_whole = |name: &str| {
        ["json", "report", "overrides", "seed"].contains(&name)
            || name.starts_with("find.")
            || (name.starts_with("test.") && name != "test.planner")
    };
    let narrowed = [("test.scenarios", json!([source])), ("test.seeds", json!(1)), ("seed", json!(seed))];
    let overrides = (!overrides.is_empty()).then(|| ("overrides", json!(overrides)));
    let own = narrowed.into_iter().chain(overrides).map(|(name, value)| (name.into(), value));
    let all = given.iter().filter(|(name, _)| !is_of_the_whole(name)).cloned().chain(own);
    let rules: String =
        all.map(|(name, value)| format!(" -p {}", text::shell_quote(&format!("{name}:={value}")))).collect();
    format!("{} --ros-args{rules}", text::shell_quote(&std::env::args().next().unwrap_or_default()))
}

impl EpisodeRunner {
    pub fn new(node: Node, parameters: Parameters<SimulatorSettings>, shutdown: Shutdown) -> Self {
        Self { parameters, shutdown, node: Some(node), simulator: None, planner: None, silent_episodes: 0 }
    }

    /// The parameters that the node was started with.
    pub fn given(&self) -> Vec<(String, Value)> {
        self.parameters.given().clone().into_iter().collect()
    }

    /// The node's settings, for one episode.
    pub fn settings_for(&self, setting: &Setting, seed: u64) -> SimulatorSettings {
        let all = self.parameters.settings.clone();
        // With no robot there is nobody to keep pace with.
        let is_unattended = setting.scenario().spec.robots.is_empty();
        SimulatorSettings {
            seed: Some(seed),
            lockstep: all.lockstep && !is_unattended,
            real_time_factor: if is_unattended { 0.0 } else { all.real_time_factor },
            wait_for_planner: true,
            json: String::new(),
            report: String::new(),
            ..all
        }
    }

    /// Puts the episode at time 0.
    pub fn begin(&mut self, setting: &Setting, settings: SimulatorSettings) -> Result<&mut Simulator, Error> {
        if let Some(node) = self.node.take() {
            return Ok(self.simulator.insert(Simulator::open(node, setting, settings)?));
        }
        let is_fresh = self.planner.is_none() && !settings.test.planner.is_empty();
        let simulator = self.simulator.as_mut().ok_or_else(|| Error::new("crowdloop_sim", "could not be opened"))?;
        // What the last planner sent before it ended must not pass for the next one's first command.
        (0..MOST_SPINS).for_each(|_| _ = simulator.receive(false));
        simulator.replace_episode(
            setting,
            &settings,
            if is_fresh { PlannerStart::Fresh } else { PlannerStart::LeftOver },
        )?;
        Ok(simulator)
    }

    /// Runs the episode that was begun, and scores it. `None` if it is interrupted.
    pub async fn finish(
        &mut self,
        reference_values: &ReferenceValues,
        baselines: &[PlannerKind],
    ) -> Result<Option<(Summary, &mut Simulator)>, Error> {
        let Self { parameters, shutdown, simulator: Some(simulator), planner, silent_episodes, .. } = self else {
            return Ok(None);
        };
        let test = parameters.settings.test.clone();
        let has_robots = !simulator.episode.monitors.is_empty();
        let end = if has_robots && *silent_episodes >= MOST_SILENT_EPISODES {
            End::Fault(format!("not run: the planner sent no command in {MOST_SILENT_EPISODES} episodes in a row"))
        } else {
            if planner.is_none() && has_robots && !test.planner.is_empty() {
                *planner = Some(PlannerProcess::start(&test.planner)?);
            }
            play(simulator, planner.as_mut(), parameters, shutdown).await?
        };
        let fault = match end {
            End::Over => None,
            End::Fault(fault) => Some(fault),
            End::Interrupted => return Ok(None),
        };
        let transcript = planner.as_mut().map(PlannerProcess::take_transcript).unwrap_or_default();
        planner.take_if(|_| test.restart_planner || fault.is_some());
        if has_robots {
            let was_heard = simulator.episode.monitors.iter().any(|monitor| monitor.last_heard().is_some());
            *silent_episodes = if was_heard { 0 } else { *silent_episodes + 1 };
        }
        let mut summary = simulator.episode.conclude(fault, reference_values, baselines);
        if !summary.passed {
            summary.planner_output = transcript.last_lines.into();
            summary.advice = transcript.advice.map(String::from);
        }
        simulator.reporter.announce(&simulator.episode, &simulator.settings);
        Ok(Some((summary, simulator)))
    }
}

async fn play(
    simulator: &mut Simulator,
    mut planner: Option<&mut PlannerProcess>,
    parameters: &mut Parameters<SimulatorSettings>,
    shutdown: &Shutdown,
) -> Result<End, Error> {
    while !simulator.episode.needs_result() {
        if shutdown.is_requested().await {
            return Ok(End::Interrupted);
        }
        if let Some(status) = planner.as_mut().and_then(|planner| planner.exit_status()) {
            let time = simulator.episode.simulation.time();
            let what = if status.success() { "it quit" } else { "it crashed" };
            return Ok(End::Fault(format!("the planner ended at {time} s ({status}): {what}")));
        }
        simulator.spin_and_serve(|_| parameters.serve(|_| Err("a test is running".into())));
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
