//! `crowdloop_dpc`: a planner between topics, the same beside the simulator and on a robot.

mod input_topic;
mod inputs;
mod lidars;
mod outputs;
mod settings;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use r2r::crowdloop_msgs::msg::Mission;

use super::convert::{self, Stamp, stamp_of};
use super::log::Throttle;
use super::node::Node;
use super::parameters::Parameters;
use super::shutdown::Shutdown;
use crate::scenario::RobotSpec;
use crate::{Command, Error, Planner, planner};
use inputs::{Inputs, OwnedObservation};
use outputs::Outputs;
use settings::DpcSettings;

/// The longest sleep, which bounds how late a stop for stale inputs or a signal can be.
const IDLE: Duration = Duration::from_millis(20);
/// The most spins in a row on waiting messages, after which the node plans anyway.
const MOST_SPINS: usize = 50;
/// The next command is due after this share of the period, so that jitter in the odometry does not skip one.
const DUE_PART: f64 = 0.8;
/// Discovery takes a moment, so a missing input is not worth a warning at once.
const STARTUP_GRACE: Duration = Duration::from_secs(3);
/// How long a new episode's map is awaited. After that, the map is taken to come from somebody else.
const NEW_MAP_PATIENCE: Duration = Duration::from_secs(2);

pub async fn run(mut node: Node, shutdown: Shutdown) -> Result<ExitCode, Error> {
    let parameters = Parameters::<DpcSettings>::open(&mut node)?;
    let settings = parameters.settings.clone();
    let mut dpc = DpcNode {
        inputs: Inputs::open(&mut node, &settings)?,
        outputs: Outputs::open(&mut node, &settings)?,
        mission_topic: node.resolve(&settings.topics.get("mission").name),
        planner: planner::build(settings.planner, settings.vehicle, &settings.dpc),
        node,
        parameters,
        started: Instant::now(),
        episode: None,
        episode_began: Instant::now(),
        answered: None,
        last_plan: None,
        stopped_at: None,
        warnings: Throttle::default(),
    };
    while !shutdown.is_requested().await {
        dpc.receive();
        dpc.match_publishers()?;
        dpc.act()?;
    }
    dpc.stop();
    Ok(ExitCode::SUCCESS)
}

struct DpcNode {
    node: Node,
    parameters: Parameters<DpcSettings>,
    inputs: Inputs,
    outputs: Outputs,
    mission_topic: String,
    planner: Option<Box<dyn Planner>>,
    started: Instant,
    /// The simulator's episode, its time at the last look, and its description of the robot.
    episode: Option<(u32, f64, String)>,
    episode_began: Instant,
    /// The stamp of the odometry that was last answered.
    answered: Option<Stamp>,
    /// The last command, with the simulator's time if that was in lockstep.
    last_plan: Option<(Command, Option<f64>)>,
    stopped_at: Option<Instant>,
    warnings: Throttle,
}

impl DpcNode {
    fn receive(&mut self) {
        for spin in 0..MOST_SPINS {
            self.node.spin(if spin == 0 { IDLE } else { Duration::ZERO });
            let has_more = self.inputs.receive();
            self.serve_parameters();
            let is_awaited = |mission: &Mission| mission.lockstep && self.is_unanswered(mission);
            if !has_more
                || self.inputs.mission.as_ref().is_some_and(|mission| is_awaited(mission) && mission.time > 0.0)
            {
                break;
            }
        }
        self.follow_episode();
    }

    fn match_publishers(&mut self) -> Result<(), Error> {
        let uses_scan = self.planner.as_ref().is_some_and(|planner| planner.uses_scan());
        self.inputs.lidars.subscribe(&mut self.node, &self.parameters.settings, uses_scan)?;
        self.inputs.match_publishers(&mut self.node)
    }

    fn is_unanswered(&self, mission: &Mission) -> bool {
        self.answered != Some(stamp_of(&mission.header.stamp)) && self.inputs.is_complete(mission)
    }

    fn serve_parameters(&mut self) {
        let mut built_for = (self.parameters.settings.planner, self.parameters.settings.vehicle);
        self.parameters.serve(|settings| {
            let wanted = (settings.planner, settings.vehicle);
            match &mut self.planner {
                Some(planner) if built_for == wanted => planner.set_parameters(&settings.dpc),
                planner => *planner = planner::build(settings.planner, settings.vehicle, &settings.dpc),
            }
            built_for = wanted;
            Ok(())
        });
    }

    /// Each of a simulator's episodes gets a new planner, for the robot that it describes.
    fn follow_episode(&mut self) {
        let Some(mission) = &self.inputs.mission else { return };
        if let Some((episode, time, robot)) = &mut self.episode
            && (*episode, &*robot) == (mission.episode, &mission.robot)
            && *time <= mission.time
        {
            return *time = mission.time;
        }
        self.episode = Some((mission.episode, mission.time, mission.robot.clone()));
        self.episode_began = Instant::now();
        self.outputs.erase(&mission.header);
        if mission.robot.is_empty() {
            self.last_plan = None;
            return;
        }
        let robot = RobotSpec::from_json(&mission.robot);
        self.inputs.stops = robot.iter().flat_map(RobotSpec::stops).collect();
        self.inputs.lidars.simulated = robot.iter().flat_map(|robot| robot.sensors.all_lidars()).cloned().collect();
        if let Err(cause) = robot.and_then(|robot| self.parameters.set_defaults(DpcSettings::for_robot(&robot))) {
            warning!("the simulator's description of the robot is of no use: {cause}");
        }
        let settings = &self.parameters.settings;
        self.planner = planner::build(settings.planner, settings.vehicle, &settings.dpc);
        self.last_plan = None;
    }

    /// Whether the simulator has no robot for this node, or has sent a new episode's goal but not yet its map.
    fn is_between_episodes(&self) -> bool {
        let is_starting = self.last_plan.is_none() && self.episode_began.elapsed() < NEW_MAP_PATIENCE;
        let is_early = |mission: &Mission| is_starting && !self.inputs.has_world_of(mission);
        self.inputs.mission.as_ref().is_some_and(|mission| mission.robot.is_empty() || is_early(mission))
    }

    fn act(&mut self) -> Result<(), Error> {
        let lockstep = self.inputs.mission.as_ref().filter(|mission| mission.lockstep);
        if lockstep.is_some_and(|mission| !self.is_unanswered(mission)) || self.is_between_episodes() {
            return Ok(());
        }
        let frozen_time = lockstep.map(|mission| mission.time);
        let observation = match self.inputs.observation(&self.parameters.settings) {
            Ok(observation) => observation,
            Err(cause) => {
                self.stand(&cause);
                return Ok(());
            }
        };
        let stamp =
            lockstep.map_or(self.inputs.odometry_time().unwrap_or_default(), |mission| stamp_of(&mission.header.stamp));
        let period = convert::nanoseconds(DUE_PART / self.parameters.settings.rate);
        let is_due = lockstep.is_some() || self.answered.is_none_or(|last| !(last..last + period).contains(&stamp));
        // A simulator's goal must not be taken for a real robot's just because its mission is slower to arrive.
        let is_simulated = self.inputs.mission.is_some();
        let is_wanted = || {
            self.last_plan.is_some()
                || (observation.goal.is_some() && self.node.publishers(&self.mission_topic).is_empty())
        };
        if is_due && (is_simulated || is_wanted()) {
            self.outputs.find_subscriber(&mut self.node, &self.parameters.settings, is_simulated)?;
            self.answered = Some(stamp);
            self.drive(&observation, frozen_time);
        } else if is_due && observation.goal.is_none() {
            self.answered = Some(stamp);
            self.track(&observation);
        }
        Ok(())
    }

    /// Before its first goal the node sends no commands, but other planners can use its tracks.
    fn track(&mut self, observation: &OwnedObservation) {
        if let Some(planner) = self.planner.as_mut().filter(|planner| planner.uses_scan()) {
            planner.plan(&observation.borrowed(&self.parameters.settings));
            self.outputs.lidar_tracks(planner.as_ref(), &observation.header);
        }
    }

    /// A simulator that holds its episode repeats the same observation. It gets the same command, since planning again
    /// would change the planner's state.
    fn drive(&mut self, observation: &OwnedObservation, frozen_time: Option<f64>) {
        let settings = &self.parameters.settings;
        let command = match (self.last_plan, &mut self.planner) {
            (Some((command, time)), _) if time.is_some() && time == frozen_time => command,
            (_, Some(planner)) => planner.plan(&observation.borrowed(settings)),
            (_, None) => Command::STOP,
        };
        self.last_plan = Some((command, frozen_time));
        self.stopped_at = None;
        self.outputs.command(command, stamp_of(&observation.header.stamp), settings.vehicle.wheelbase);
        if let Some(planner) = &self.planner {
            self.outputs.lidar_tracks(planner.as_ref(), &observation.header);
            self.outputs.draw(planner.as_ref(), &observation.header);
            let status = planner.status();
            if self.outputs.status(status.name())
                && matches!(status, planner::PlannerStatus::Unreachable | planner::PlannerStatus::GoalInWall)
            {
                warning!("the robot stands: {}", status.name());
            }
        }
    }

    fn stand(&mut self, cause: &str) {
        let is_driving = self.last_plan.is_some();
        let is_news = self.outputs.status(if is_driving { "stale_input" } else { "no_input" });
        if (is_driving || self.started.elapsed() > STARTUP_GRACE) && (self.warnings.allows() || is_news) {
            warning!("the robot stands, because {cause}");
        }
        if self.stopped_at.is_none_or(|then| then.elapsed().as_secs_f64() * self.parameters.settings.rate >= 1.0) {
            self.stopped_at = Some(Instant::now());
            self.stop();
        }
    }

    fn stop(&mut self) {
        if self.last_plan.is_some() {
            self.outputs.command(Command::STOP, self.inputs.ros_time(), self.parameters.settings.vehicle.wheelbase);
        }
    }
}
