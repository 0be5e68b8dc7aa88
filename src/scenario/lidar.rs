//! A robot's planar laser scanners: where they are, and what they measure.

use std::f64::consts::TAU;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key, limits};
use crate::geometry::Pose;

const MOST_RAYS: u32 = 100_000;
pub const HIGHEST_RATE_HZ: f64 = 1e4;
/// A lidar that is further than this beyond the disc round its robot has its pose in the wrong frame or unit.
const LONGEST_BRACKET_M: f64 = 1.0;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct LidarSpec {
    /// Metres.
    pub range: f64,
    /// Metres; anything nearer reads as minus infinity.
    pub min_range: f64,
    /// Radians, centred on its own x axis.
    pub field_of_view: f64,
    /// Rays in a scan.
    pub rays: u32,
    /// Scans a second.
    pub rate: f64,
    /// The standard deviation of a range, in metres.
    pub noise: f64,
    /// What the rays meet of a person.
    pub people: Silhouette,
    /// `[x, y, yaw]` in the robot's base frame; at its origin by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pose: Option<[f64; 3]>,
    /// Its frame in ROS; by default `base_scan`, then `base_scan_2` and so on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame: Option<String>,
    /// Its topic in ROS; by default `scan`, then `scan_2` and so on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub topic: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Silhouette {
    /// The whole disc.
    Bodies,
    /// Two legs that swing as the person walks.
    Legs,
}

impl Default for LidarSpec {
    fn default() -> Self {
        Self {
            range: 25.0,
            min_range: 0.05,
            field_of_view: TAU,
            rays: 720,
            rate: 10.0,
            noise: 0.0,
            people: Silhouette::Bodies,
            pose: None,
            frame: None,
            topic: None,
        }
    }
}

impl LidarSpec {
    /// Where it is in the base frame.
    pub fn mount(&self) -> Pose {
        self.pose.map_or_else(Pose::default, |[x, y, yaw]| Pose::new(x, y, yaw))
    }

    /// Its frame, as the robot's lidar with this index.
    pub fn frame_name(&self, index: usize) -> String {
        self.frame.clone().unwrap_or_else(|| numbered("base_scan", index))
    }

    pub fn topic_name(&self, index: usize) -> String {
        self.topic.clone().unwrap_or_else(|| numbered("scan", index))
    }

    pub(super) fn validate(&self, key: &Key, robot_radius: f64) -> Checked {
        key.at("range").within(self.range, 0.1, limits::EXTENT_M)?;
        key.at("min_range").within(self.min_range, 0.0, self.range)?;
        check_field_of_view(self.field_of_view, key)?;
        key.at("rays").within(self.rays.into(), 2.0, MOST_RAYS.into())?;
        key.at("rate").positive(self.rate, HIGHEST_RATE_HZ)?;
        key.at("noise").within(self.noise, 0.0, 10.0)?;
        let Pose { position, yaw } = self.mount();
        let is_on_robot = position.norm() <= robot_radius + LONGEST_BRACKET_M;
        key.at("pose").require(is_on_robot, "is in metres in the robot's base frame, and is not on the robot")?;
        key.at("pose").require(yaw.abs() <= 7.0, format_args!("the yaw is in radians, so {yaw} is too large"))?;
        self.frame.iter().try_for_each(|frame| key.at("frame").frame_name(frame))?;
        self.topic.iter().try_for_each(|topic| key.at("topic").topic_name(topic))
    }
}

fn numbered(name: &str, index: usize) -> String {
    if index == 0 { name.into() } else { format!("{name}_{}", index + 1) }
}

pub fn check_field_of_view(angle: f64, key: &Key) -> Checked {
    // A full turn is often rounded up, as 6.3.
    let cause = format!("is in radians, so it must be above 0 and at most 6.3, but is {angle:?}");
    key.at("field_of_view").require(angle > 0.0 && angle <= 6.3, cause)
}
