//! A robot's sensors. Each is ideal unless it is told otherwise.

use std::f64::consts::TAU;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key, limits};

const MOST_RAYS: u32 = 100_000;
const HIGHEST_RATE_HZ: f64 = 1e4;

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SensorsSpec {
    /// A planar laser scanner at the robot's centre.
    pub lidar: LidarSpec,
    /// Reports people, obstacles and other robots as discs with velocities.
    pub tracker: TrackerSpec,
    /// How the robot's idea of its pose drifts from the truth.
    pub odometry: OdometrySpec,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct LidarSpec {
    /// Metres.
    pub range: f64,
    /// Metres; anything nearer reads as minus infinity.
    pub min_range: f64,
    /// Radians, centred straight ahead.
    pub field_of_view: f64,
    /// Rays in a scan.
    pub rays: u32,
    /// Scans a second.
    pub rate: f64,
    /// The standard deviation of a range, in metres.
    pub noise: f64,
    /// What the rays meet of a person.
    pub people: Silhouette,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Silhouette {
    /// The whole disc.
    Bodies,
    /// Two legs that swing as the person walks.
    Legs,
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
        }
    }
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
        }
    }
}

impl SensorsSpec {
    pub fn validate(&self, key: &Key) -> Checked {
        self.lidar.validate(&key.at("lidar"))?;
        self.tracker.validate(&key.at("tracker"))?;
        self.odometry.validate(&key.at("odometry"))
    }
}

fn check_field_of_view(angle: f64, key: &Key) -> Checked {
    // A full turn is often rounded up, as 6.3.
    let cause = format!("is in radians, so it must be above 0 and at most 6.3, but is {angle:?}");
    key.at("field_of_view").require(angle > 0.0 && angle <= 6.3, cause)
}

impl LidarSpec {
    fn validate(&self, key: &Key) -> Checked {
        key.at("range").within(self.range, 0.1, limits::EXTENT_M)?;
        key.at("min_range").within(self.min_range, 0.0, self.range)?;
        check_field_of_view(self.field_of_view, key)?;
        key.at("rays").within(self.rays.into(), 2.0, MOST_RAYS.into())?;
        key.at("rate").positive(self.rate, HIGHEST_RATE_HZ)?;
        key.at("noise").within(self.noise, 0.0, 10.0)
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
