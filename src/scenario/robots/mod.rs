//! Robots: their bodies, limits and tasks.

mod checks;
pub(crate) mod footprint;
mod frames;
mod stops;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::planner::{DpcParameters, PlannerKind};
use super::recording::RecordingSpec;
use super::sensors::SensorsSpec;
use super::{Checked, Key, Xy, limits};
use crate::geometry::{Footprint, Pose};
pub use frames::RobotFrames;
pub use stops::{DEFAULT_GOAL_YAW_TOLERANCE_RAD, Rounds, Stop, WrittenStop};

pub const DEFAULT_GOAL_TOLERANCE_M: f64 = 0.5;

/// How a robot turns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Drive {
    /// By the difference between its wheels, also on the spot.
    #[default]
    Differential,
    /// By steering its front wheels, like a car.
    Ackermann,
    /// Also on the spot, and it moves sideways too, like a base on mecanum wheels.
    Omni,
}

/// Defines [`Vehicle`] and [`RobotSpec`] from one list of the fields that they share, each with its default.
///
/// `#[serde(flatten)]` would not do: it loses the key in error messages, and cannot refuse unknown keys.
/// `max_reverse_speed` is optional only in a scenario, so it is declared here. It stands between the two lists because
/// suite fingerprints depend on the order of the keys. For the same reason, a scenario leaves out newer keys that are not set.
macro_rules! vehicle_and_robot_spec {
    (
        { $($(#[$first_doc:meta])* $first:ident: $first_type:ty = $first_default:expr,)* }
        max_reverse_speed
        { $($(#[$last_doc:meta])* $last:ident: $last_type:ty = $last_default:expr,)* }
    ) => {
        /// A robot's size and what its drive can do. The origin of its base frame is the middle of its driven axle.
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Vehicle {
            $($(#[$first_doc])* pub $first: $first_type,)*
            /// Metres a second.
            pub max_reverse_speed: f64,
            $($(#[$last_doc])* pub $last: $last_type,)*
            /// Metres a second; omni only. By default `max_speed`.
            pub max_sideways_speed: Option<f64>,
            /// Metres a second squared; omni only. By default `max_acceleration`.
            pub max_sideways_acceleration: Option<f64>,
            /// Its outline, if it is not a disc. Set it with [`Self::with_footprint`], which also sets `radius`.
            #[serde(deserialize_with = "footprint::deserialize", serialize_with = "footprint::serialize_as_text")]
            pub footprint: Option<Footprint>,
        }

        #[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
        #[serde(default, deny_unknown_fields)]
        pub struct RobotSpec {
            /// With several robots, also its ROS namespace and frame prefix.
            pub name: String,
            $($(#[$first_doc])* pub $first: $first_type,)*
            /// Metres a second; by default `max_speed`.
            pub max_reverse_speed: Option<f64>,
            $($(#[$last_doc])* pub $last: $last_type,)*
            /// Metres a second; omni only. By default `max_speed`.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub max_sideways_speed: Option<f64>,
            /// Metres a second squared; omni only. By default `max_acceleration`.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub max_sideways_acceleration: Option<f64>,
            /// Its outline as `[[x, y], ...]` in its base frame, as in Nav2. It takes the place of `radius`.
            #[serde(deserialize_with = "footprint::deserialize", skip_serializing_if = "Option::is_none")]
            pub footprint: Option<Footprint>,
            /// `[x, y, yaw]`.
            pub start: [f64; 3],
            /// Where it should go.
            pub goal: Option<Xy>,
            /// In place of a goal: a round of stops, each `[x, y]`, `[x, y, yaw]` or `{at, yaw, wait}`.
            #[serde(skip_serializing_if = "Vec::is_empty")]
            pub goals: Vec<WrittenStop>,
            /// How often it makes that round; once by default.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub rounds: Option<Rounds>,
            /// In place of a goal: the `name` of a population whose first person it should follow.
            pub follow: Option<String>,
            /// Metres from the goal at which it has arrived.
            pub goal_tolerance: f64,
            /// Radians by which it may miss the heading of a stop; 0.3 by default.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub goal_yaw_tolerance: Option<f64>,
            /// Who drives in `run` and `test`. Under ROS, whoever publishes `cmd_vel` drives.
            pub planner: PlannerKind,
            /// The DPC planner's weights and radii.
            pub dpc: DpcParameters,
            /// Its sensors; ideal by default.
            pub sensors: SensorsSpec,
            /// The names of its frames in ROS.
            #[serde(skip_serializing_if = "RobotFrames::is_default")]
            pub frames: RobotFrames,
            /// A log that it follows exactly, in place of `start` and of any planner's commands.
            #[serde(skip_serializing_if = "Option::is_none")]
            pub recording: Option<RecordingSpec>,
        }

        impl Default for RobotSpec {
            fn default() -> Self {
                Self {
                    name: "robot".into(),
                    $($first: $first_default,)*
                    max_reverse_speed: None,
                    $($last: $last_default,)*
                    max_sideways_speed: None,
                    max_sideways_acceleration: None,
                    footprint: None,
                    start: [0.0; 3],
                    goal: None,
                    goals: Vec::new(),
                    rounds: None,
                    follow: None,
                    goal_yaw_tolerance: None,
                    goal_tolerance: DEFAULT_GOAL_TOLERANCE_M,
                    planner: PlannerKind::default(),
                    dpc: DpcParameters::default(),
                    sensors: SensorsSpec::default(),
                    frames: RobotFrames::default(),
                    recording: None,
                }
            }
        }

        impl RobotSpec {
            /// From a robot's keys as JSON, as a `Mission` message has them.
            pub fn from_json(keys: &str) -> Result<Self, String> {
                let keys = serde_json::from_str(keys).map_err(|cause| cause.to_string())?;
                let decoded = super::decode::at(&Key::root(), &keys);
                decoded.map_err(|problem| format!("{}: {}", problem.key, problem.cause))
            }

            pub fn vehicle(&self) -> Vehicle {
                let disc = Vehicle {
                    $($first: self.$first,)*
                    max_reverse_speed: self.max_reverse_speed.unwrap_or(self.max_speed),
                    $($last: self.$last,)*
                    max_sideways_speed: self.max_sideways_speed,
                    max_sideways_acceleration: self.max_sideways_acceleration,
                    footprint: None,
                };
                disc.with_footprint(self.footprint)
            }
        }
    };
}

vehicle_and_robot_spec! {
    {
        /// How it turns.
        drive: Drive = Drive::default(),
        /// Metres.
        radius: f64 = 0.3,
        /// Metres a second.
        max_speed: f64 = 1.0,
    }
    max_reverse_speed
    {
        /// Metres a second squared, braking too.
        max_acceleration: f64 = 2.0,
        /// Radians a second; not for Ackermann.
        max_yaw_rate: f64 = 2.0,
        /// Radians a second squared; not for Ackermann.
        max_yaw_acceleration: f64 = 5.0,
        /// Metres; Ackermann only.
        wheelbase: f64 = 0.5,
        /// Radians; Ackermann only.
        max_steering: f64 = 0.6,
        /// Radians a second; Ackermann only.
        max_steering_rate: f64 = 2.0,
        /// The motors' time constant, in seconds.
        motor_lag: f64 = 0.1,
    }
}

impl Default for Vehicle {
    fn default() -> Self {
        RobotSpec::default().vehicle()
    }
}

impl RobotSpec {
    pub fn has_task(&self) -> bool {
        self.stops().next().is_some() || self.follow.is_some()
    }

    pub fn start_pose(&self) -> Pose {
        let [x, y, yaw] = self.start;
        Pose::new(x, y, yaw)
    }

    /// Its `goal`, or the stops of one round.
    pub fn stops(&self) -> impl Iterator<Item = Stop> + Clone {
        self.goal.map(Stop::point).into_iter().chain(self.goals.iter().map(|stop| stop.0))
    }

    /// Its start and its stops.
    pub fn named_points(&self) -> impl Iterator<Item = Xy> {
        self.stops().map(|stop| stop.at).chain([[self.start[0], self.start[1]]])
    }

    /// How often it makes its round; `None` for as long as the episode lasts.
    pub fn round_count(&self) -> Option<u32> {
        match self.rounds {
            Some(Rounds::Forever) => None,
            Some(Rounds::Count(count)) => Some(count),
            None => Some(1),
        }
    }

    pub fn yaw_tolerance(&self) -> f64 {
        self.goal_yaw_tolerance.unwrap_or(DEFAULT_GOAL_YAW_TOLERANCE_RAD)
    }
}

impl Vehicle {
    /// The same vehicle with this outline, and with the `radius` of the disc round it.
    pub fn with_footprint(self, footprint: Option<Footprint>) -> Self {
        Self { footprint, radius: footprint.map_or(self.radius, Footprint::outer_radius), ..self }
    }

    /// Half the width of the narrowest corridor that it fits.
    pub(crate) fn half_width(&self) -> f64 {
        self.footprint.map_or(self.radius, |footprint| footprint.width() / 2.0)
    }

    /// The least distance that its origin keeps from any wall.
    pub(crate) fn inner_radius(&self) -> f64 {
        self.footprint.map_or(self.radius, Footprint::inner_radius)
    }

    pub(crate) fn validate(&self, key: &Key) -> Checked {
        key.at("radius").within(self.radius, 0.02, 20.0)?;
        key.at("max_speed").positive(self.max_speed, limits::SPEED_M_S)?;
        key.at("max_reverse_speed").within(self.max_reverse_speed, 0.0, limits::SPEED_M_S)?;
        key.at("max_acceleration").positive(self.max_acceleration, 1e6)?;
        key.at("max_yaw_rate").positive(self.max_yaw_rate, 100.0)?;
        key.at("max_yaw_acceleration").positive(self.max_yaw_acceleration, 1e6)?;
        key.at("wheelbase").within(self.wheelbase, 0.01, 50.0)?;
        key.at("max_steering").positive(self.max_steering, 1.5)?;
        key.at("max_steering_rate").positive(self.max_steering_rate, 1e6)?;
        if let Some(speed) = self.max_sideways_speed {
            key.at("max_sideways_speed").positive(speed, limits::SPEED_M_S)?;
        }
        if let Some(acceleration) = self.max_sideways_acceleration {
            key.at("max_sideways_acceleration").positive(acceleration, 1e6)?;
        }
        key.at("motor_lag").within(self.motor_lag, 0.0, 10.0)
    }
}
