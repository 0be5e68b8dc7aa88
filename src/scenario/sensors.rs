//! A robot's sensors. Each is ideal unless it is told otherwise.

use std::f64::consts::TAU;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lidar::{HIGHEST_RATE_HZ, LidarSpec, check_field_of_view};
use super::robots::RobotFrames;
use super::{Checked, Key, limits};

const MOST_LIDARS: usize = 16;

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SensorsSpec {
    /// A planar laser scanner.
    pub lidar: LidarSpec,
    /// Several of them, in place of `lidar`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lidars: Vec<LidarSpec>,
    /// Reports people, obstacles and other robots as discs with velocities.
    pub tracker: TrackerSpec,
    /// How the robot's idea of its pose drifts from the truth.
    pub odometry: OdometrySpec,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TrackerSpec {
    /// Metres; unlimited without it.
    pub range: Option<f64>,
    /// Radians, centred straight ahead.
    pub field_of_view: f64,
    /// Reports a second; one each time step without it.
    pub rate: Option<f64>,
    /// What hides a body.
    pub occlusion: Occlusion,
    /// Seconds for which a body that went out of sight is still reported, by prediction.
    pub memory: f64,
    /// The standard deviation of each coordinate, in metres.
    pub position_noise: f64,
    /// The standard deviation of each coordinate, in metres a second.
    pub velocity_noise: f64,
    /// The chance that a body in sight is left out of a report.
    pub misses: f64,
    /// Tracks of nothing that appear in a second.
    pub false_tracks: f64,
    /// How often in a second a track swaps its id with a neighbour's, or gets a new one.
    pub id_switches: f64,
    /// Seconds from a measurement to its report.
    pub latency: f64,
    /// The standard deviation of a track's radius, in metres. A track keeps its error.
    #[serde(skip_serializing_if = "is_zero")]
    pub radius_noise: f64,
    /// The chance that a track has the wrong kind: a person is taken for an obstacle, and anything else for a person.
    #[serde(skip_serializing_if = "is_zero")]
    pub wrong_kinds: f64,
    /// The chance that a body gets a new id when it comes back into sight.
    #[serde(skip_serializing_if = "is_zero")]
    pub new_ids: f64,
}

/// Keys that are newer than format 1 are left out at their defaults, so that stored fingerprints stay valid.
pub(super) fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Occlusion {
    /// Nothing.
    None,
    /// Walls.
    Walls,
    /// Walls and other bodies.
    All,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct OdometrySpec {
    /// The fraction by which distances read too long.
    pub distance_bias: f64,
    /// Radians by which the heading drifts to the left in each metre.
    pub yaw_bias: f64,
    /// The standard deviation of the distance after one metre, in metres. Its variance grows with the distance.
    pub distance_noise: f64,
    /// The standard deviation of the heading after one metre or one radian, in radians.
    pub yaw_noise: f64,
}

impl Default for TrackerSpec {
    fn default() -> Self {
        Self {
            range: None,
            field_of_view: TAU,
            rate: None,
            occlusion: Occlusion::None,
            memory: 1.0,
            position_noise: 0.0,
            velocity_noise: 0.0,
            misses: 0.0,
            false_tracks: 0.0,
            id_switches: 0.0,
            latency: 0.0,
            radius_noise: 0.0,
            wrong_kinds: 0.0,
            new_ids: 0.0,
        }
    }
}

impl SensorsSpec {
    /// At least one.
    pub fn all_lidars(&self) -> &[LidarSpec] {
        if self.lidars.is_empty() { std::slice::from_ref(&self.lidar) } else { &self.lidars }
    }

    pub fn validate(&self, key: &Key, frames: &RobotFrames, robot_radius: f64) -> Checked {
        self.lidar.validate(&key.at("lidar"), robot_radius)?;
        key.at("lidars").at_most(self.lidars.len(), MOST_LIDARS, "lidars")?;
        for (index, lidar) in self.all_lidars().iter().enumerate() {
            let key = if self.lidars.is_empty() { key.at("lidar") } else { key.at("lidars").at(index) };
            lidar.validate(&key, robot_radius)?;
            let frame = lidar.frame_name(index);
            let topic = lidar.topic_name(index);
            let is_misplaced = frames.holds(&frame) && (frame == frames.odom || lidar.mount() != Default::default());
            key.at("frame")
                .require(!is_misplaced, format_args!("`{frame}` is a frame of the robot that lies elsewhere"))?;
            for (other, earlier) in self.all_lidars()[..index].iter().enumerate() {
                let is_consistent = earlier.frame_name(other) != frame || earlier.mount() == lidar.mount();
                key.at("frame").require(is_consistent, format_args!("two lidars at different poses have `{frame}`"))?;
                let is_own = earlier.topic_name(other).trim_start_matches('/') != topic.trim_start_matches('/');
                key.at("topic").require(is_own, format_args!("two lidars have the topic `{topic}`"))?;
            }
        }
        self.tracker.validate(&key.at("tracker"))?;
        self.odometry.validate(&key.at("odometry"))
    }
}

impl TrackerSpec {
    fn validate(&self, key: &Key) -> Checked {
        self.range.iter().try_for_each(|&range| key.at("range").positive(range, limits::EXTENT_M))?;
        check_field_of_view(self.field_of_view, key)?;
        self.rate.iter().try_for_each(|&rate| key.at("rate").positive(rate, HIGHEST_RATE_HZ))?;
        key.at("memory").within(self.memory, 0.0, 60.0)?;
        key.at("position_noise").within(self.position_noise, 0.0, 10.0)?;
        key.at("velocity_noise").within(self.velocity_noise, 0.0, 10.0)?;
        key.at("misses").within(self.misses, 0.0, 1.0)?;
        key.at("false_tracks").within(self.false_tracks, 0.0, 1000.0)?;
        key.at("id_switches").within(self.id_switches, 0.0, 10.0)?;
        key.at("radius_noise").within(self.radius_noise, 0.0, 1.0)?;
        key.at("wrong_kinds").within(self.wrong_kinds, 0.0, 1.0)?;
        key.at("new_ids").within(self.new_ids, 0.0, 1.0)?;
        key.at("latency").within(self.latency, 0.0, 10.0)
    }
}

impl OdometrySpec {
    fn validate(&self, key: &Key) -> Checked {
        key.at("distance_bias").within(self.distance_bias, -0.5, 0.5)?;
        key.at("yaw_bias").within(self.yaw_bias, -1.0, 1.0)?;
        key.at("distance_noise").within(self.distance_noise, 0.0, 1.0)?;
        key.at("yaw_noise").within(self.yaw_noise, 0.0, 1.0)
    }
}
