//! The simulator's parameters. `msg_configs/crowdloop_sim.yaml` has them with their defaults.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::ros::parameters::Settings;
use crate::ros::topics::Topics;
use crate::scenario::{Checked, Key, RobotSpec, with_robot};

/// A day; anything longer means "for ever".
const LONGEST_WAIT_S: f64 = 86_400.0;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct SimulatorSettings {
    /// A path or a built-in name. Setting it begins a new episode.
    pub scenario: String,
    /// By default the scenario's. Setting it begins a new episode.
    pub seed: Option<u64>,
    /// A file with your own robot, as for `crowdloop run --robot`. Setting it begins a new episode.
    pub robot: String,
    /// KEY=VALUE changes to the scenario, as for `crowdloop run --set`. Setting them begins a new episode.
    pub overrides: Vec<String>,

    /// Simulated seconds in a real one; 0 for as fast as possible. In lockstep the planner sets the pace instead.
    pub real_time_factor: f64,
    /// Each control period waits for the planner's command.
    pub lockstep: bool,
    /// Real seconds that lockstep waits for a command.
    pub lockstep_timeout: f64,
    /// Holds each episode at time 0, with the clock running, until the first command. Lockstep always does.
    pub wait_for_planner: bool,
    /// Real seconds that an episode is held at most. In a test, a planner that is silent for so long fails.
    pub startup_timeout: f64,
    /// Seconds between two observations, rounded to whole time steps; by default one step.
    pub control_period: Option<f64>,
    /// Simulated seconds without a command after which the robot stops.
    pub command_timeout: f64,
    /// Commands a simulated second below which a result comes with a warning.
    pub min_control_rate: f64,
    /// Publishes /clock. Without it, stamps are the wall clock's, or somebody else's /clock with `use_sim_time`.
    pub publish_clock: bool,
    /// Follows somebody else's /clock when `publish_clock` is off.
    pub use_sim_time: bool,

    /// Whether cmd_vel is TwistStamped or Twist; by default whichever its publisher sends.
    pub enable_stamped_cmd_vel: Option<bool>,
    /// Somebody else moves the robots, and publishes their odom and tf.
    pub external_odometry: bool,
    /// Publishes map to odom. Switch it off to leave that, and initialpose, to AMCL or SLAM.
    pub publish_map_tf: bool,
    /// Publishes the map. Switch it off to leave that to a map server or SLAM.
    pub publish_map: bool,
    /// Publishes the lidars' scans. Switch it off where the robot has a lidar of its own.
    pub publish_scan: bool,
    /// Publishes a URDF of each robot on robot_description, if nobody else does.
    pub publish_robot_description: bool,
    /// Publishes the scenario's goal on goal_pose until the planner acts on it.
    pub offer_goal: bool,
    /// A ray that meets nothing reads just under the lidar's range, so that Nav2 clears along it.
    pub finite_scan: bool,
    /// Marker arrays in a real second, at most; 0 for none.
    pub marker_rate: f64,
    /// A file for an rviz config that fits the first scenario and its robots. It is written at the start.
    pub rviz_config: String,
    pub frames: FrameNames,
    pub topics: Topics,

    /// Ends the process with the episode: status 0 if it passed, 1 if not, and 130 if it was interrupted.
    pub exit_when_done: bool,
    /// Keeps a status line up to date on standard error.
    pub status_line: bool,
    /// A file for the episode's result, as `crowdloop run --json` prints it.
    pub json: String,
    /// A CSV file for every body at every step.
    pub trajectories: String,
    /// An MCAP file of the episode.
    pub record: String,
    /// An HTML file that replays the episode.
    pub report: String,
    pub test: TestSettings,
    pub find: FindSettings,
}

/// The options of `crowdloop find`. The scenario and the planner are those of `test`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct FindSettings {
    /// The most episodes to search for. With it, the node searches for a failure in place of running the test.
    pub budget: Option<usize>,
    /// The most episodes to shrink one failure for; by default 400.
    pub shrink_budget: Option<usize>,
    /// Stops after so many distinct failures; by default 3.
    pub failures: Option<usize>,
    /// KEY=MIN..MAX: further ranges to search.
    pub vary: Vec<String>,
    /// A file for the scene of the first failure.
    pub output: String,
}

/// The options of `crowdloop test`. `seed`, `overrides`, `json` and `report` then apply to the whole test.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct TestSettings {
    /// Files, folders, built-in names or `standard@2`. With any, the node runs them as a test and exits with the verdict.
    pub scenarios: Vec<String>,
    /// How many seeds to run of each case; by default 10.
    pub seeds: Option<u64>,
    /// Crowd models, or `all`; by default the scenario's own.
    pub models: Vec<String>,
    /// KEY=A,B: values to try, in every combination.
    pub sweep: Vec<String>,
    /// I/N: only the Ith of N parts.
    pub shard: String,
    /// The shell command that starts the planner; empty if somebody else does.
    pub planner: String,
    /// Starts the planner afresh for each episode, and not only after it has failed to answer.
    pub restart_planner: bool,
    /// Also runs every episode with a robot that sees nobody, and warns where it passes.
    pub control: bool,
    /// A JUnit file for the verdict.
    pub junit: String,
    /// A file that keeps finished episodes, for the same test to resume from.
    pub journal: String,
}

impl Default for TestSettings {
    fn default() -> Self {
        Self {
            scenarios: Vec::new(),
            seeds: None,
            models: Vec::new(),
            sweep: Vec::new(),
            shard: String::new(),
            planner: String::new(),
            restart_planner: true,
            control: false,
            junit: String::new(),
            journal: String::new(),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct FrameNames {
    /// The frame of the map, which all robots share.
    pub map: String,
    /// The frame of the odometry.
    pub odom: String,
    /// The robot, on the floor.
    pub base_footprint: String,
    /// The robot's body.
    pub base_link: String,
    /// The first lidar.
    pub base_scan: String,
}

impl FrameNames {
    /// With the scenario's names for this robot in place of those that are left at their defaults.
    pub fn of_robot(&self, robot: &RobotSpec) -> Self {
        let choose = |given: &String, usual: &str, own: &String| if given == usual { own } else { given }.clone();
        Self {
            map: self.map.clone(),
            odom: choose(&self.odom, "odom", &robot.frames.odom),
            base_footprint: choose(&self.base_footprint, "base_footprint", &robot.frames.base_footprint),
            base_link: choose(&self.base_link, "base_link", &robot.frames.base_link),
            base_scan: choose(&self.base_scan, "base_scan", &robot.sensors.all_lidars()[0].frame_name(0)),
        }
    }

    /// The frames of one of several robots: `prefix` is its name and a slash.
    pub fn under(&self, prefix: &str) -> Self {
        let [odom, base_footprint, base_link, base_scan] =
            [&self.odom, &self.base_footprint, &self.base_link, &self.base_scan].map(|name| format!("{prefix}{name}"));
        Self { map: self.map.clone(), odom, base_footprint, base_link, base_scan }
    }
}

impl Default for SimulatorSettings {
    fn default() -> Self {
        let [map, odom, base_footprint, base_link, base_scan] =
            ["map", "odom", "base_footprint", "base_link", "base_scan"].map(Into::into);
        Self {
            scenario: "cafeteria".into(),
            seed: None,
            robot: String::new(),
            overrides: Vec::new(),
            real_time_factor: 1.0,
            lockstep: false,
            lockstep_timeout: 2.0,
            wait_for_planner: false,
            startup_timeout: 10.0,
            control_period: None,
            command_timeout: 1.0,
            min_control_rate: 5.0,
            publish_clock: true,
            use_sim_time: false,
            enable_stamped_cmd_vel: None,
            external_odometry: false,
            publish_map_tf: true,
            publish_map: true,
            publish_scan: true,
            publish_robot_description: true,
            offer_goal: true,
            finite_scan: false,
            marker_rate: 20.0,
            rviz_config: String::new(),
            frames: FrameNames { map, odom, base_footprint, base_link, base_scan },
            topics: Topics::default(),
            exit_when_done: false,
            status_line: false,
            json: String::new(),
            trajectories: String::new(),
            record: String::new(),
            report: String::new(),
            test: TestSettings::default(),
            find: FindSettings::default(),
        }
    }
}

impl SimulatorSettings {
    /// `overrides`, after the one that puts in `robot`.
    pub fn all_overrides(&self) -> Vec<String> {
        with_robot((!self.robot.is_empty()).then_some(self.robot.as_ref()), &self.overrides)
    }
}

impl Settings for SimulatorSettings {
    const LIVE: &[&str] = &[
        "scenario",
        "seed",
        "robot",
        "overrides",
        "real_time_factor",
        "lockstep",
        "lockstep_timeout",
        "wait_for_planner",
        "startup_timeout",
        "control_period",
        "command_timeout",
        "min_control_rate",
        "finite_scan",
        "marker_rate",
    ];

    fn validate(&self) -> Checked {
        let key = Key::root();
        if self.real_time_factor != 0.0 {
            key.at("real_time_factor").within(self.real_time_factor, 1e-3, 1e6)?;
        }
        key.at("lockstep_timeout").positive(self.lockstep_timeout, LONGEST_WAIT_S)?;
        key.at("startup_timeout").positive(self.startup_timeout, LONGEST_WAIT_S)?;
        self.control_period.iter().try_for_each(|&period| key.at("control_period").positive(period, 10.0))?;
        key.at("command_timeout").positive(self.command_timeout, LONGEST_WAIT_S)?;
        key.at("min_control_rate").within(self.min_control_rate, 0.0, 1e4)?;
        key.at("marker_rate").within(self.marker_rate, 0.0, 1e4)?;
        for (name, file) in [("trajectories", &self.trajectories), ("record", &self.record)] {
            key.at(name).require(
                file.is_empty() || self.test.scenarios.is_empty(),
                "is a file of one episode, not of a test",
            )?;
        }
        let FrameNames { map, odom, base_footprint, base_link, base_scan } = &self.frames;
        let is_usable = |name: &&String| !name.is_empty() && !name.starts_with('/');
        let are_usable = [map, odom, base_footprint, base_link, base_scan].iter().all(is_usable);
        key.at("frames").require(are_usable, "cannot be empty or begin with a slash")
    }
}
