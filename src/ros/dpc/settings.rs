//! The DPC node's parameters. `msg_configs/crowdloop_dpc.yaml` has them with their defaults.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Vehicle;
use crate::ros::parameters::Settings;
use crate::ros::topics::Topics;
use crate::scenario::planner::{DpcParameters, PlannerKind};
use crate::scenario::{Checked, Key, RobotSpec, limits};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct DpcSettings {
    /// Which of the built-in planners drives.
    pub planner: PlannerKind,
    pub dpc: DpcParameters,
    pub vehicle: Vehicle,
    /// Metres from a goal at which the robot has arrived.
    pub goal_tolerance: f64,
    /// Whether the robot turns to the heading of a goal from goal_pose. In the simulator, the scenario decides that.
    pub use_goal_yaw: bool,
    /// Radians by which it may miss a goal's heading.
    pub goal_yaw_tolerance: f64,
    /// Commands a second, at most: one is planned for each odometry message that is due.
    pub rate: f64,
    /// Seconds without odometry, tracks, scans or tf after which the robot is stopped.
    pub input_timeout: f64,
    /// Whether tracked obstacles must keep coming, if anybody publishes them or there are no scans.
    pub require_tracks: bool,
    /// The topics of the robot's lidars.
    pub scan_topics: Vec<String>,
    /// Measures `input_timeout` on /clock.
    pub use_sim_time: bool,
    /// Whether cmd_vel is TwistStamped or Twist; by default whichever finds a subscriber.
    pub enable_stamped_cmd_vel: Option<bool>,
    /// Publishes ackermann_cmd in place of cmd_vel.
    pub ackermann_output: bool,
    pub topics: Topics,
}

impl DpcSettings {
    /// The defaults for a robot that a simulator has described.
    pub fn for_robot(robot: &RobotSpec) -> Self {
        Self {
            // A robot that stands still without ROS is meant to be driven by whoever comes.
            planner: if robot.planner == PlannerKind::None { PlannerKind::default() } else { robot.planner },
            dpc: robot.dpc.clone(),
            vehicle: robot.vehicle(),
            goal_tolerance: robot.goal_tolerance,
            use_goal_yaw: false,
            goal_yaw_tolerance: robot.yaw_tolerance(),
            rate: 20.0,
            input_timeout: 0.5,
            require_tracks: true,
            scan_topics: robot
                .sensors
                .all_lidars()
                .iter()
                .enumerate()
                .map(|(index, lidar)| lidar.topic_name(index))
                .collect(),
            use_sim_time: false,
            enable_stamped_cmd_vel: None,
            ackermann_output: false,
            topics: Topics::default(),
        }
    }
}

impl Default for DpcSettings {
    fn default() -> Self {
        Self::for_robot(&RobotSpec::default())
    }
}

impl Settings for DpcSettings {
    const LIVE: &[&str] = &[
        "planner",
        "dpc",
        "vehicle",
        "goal_tolerance",
        "use_goal_yaw",
        "goal_yaw_tolerance",
        "rate",
        "input_timeout",
        "require_tracks",
    ];

    fn validate(&self) -> Checked {
        let key = Key::root();
        self.dpc.validate(&key.at("dpc"))?;
        self.vehicle.validate(&key.at("vehicle"))?;
        key.at("goal_tolerance").positive(self.goal_tolerance, limits::EXTENT_M)?;
        key.at("goal_yaw_tolerance").positive(self.goal_yaw_tolerance, std::f64::consts::PI)?;
        self.scan_topics.iter().try_for_each(|name| key.at("scan_topics").topic_name(name))?;
        key.at("rate").within(self.rate, 0.1, 1e4)?;
        key.at("input_timeout").positive(self.input_timeout, 3600.0)
    }
}
