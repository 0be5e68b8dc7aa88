//! Which planner drives a robot, and its settings.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PlannerKind {
    /// The Dynamic Particle Chain, made fit for walls, crowds and real drives.
    #[default]
    Dpc,
    /// The Dynamic Particle Chain as published.
    DpcPaper,
    /// Takes the shortest path, and stops for what is ahead.
    FollowPath,
    /// Stands still.
    None,
    /// A careful planner that relies on nobody to give way. It shows that a scenario can be passed.
    Reference,
    /// A faulty control: sees nobody, and takes the shortest path at full speed.
    Blind,
    /// A faulty control: `reference`, but it only slows and stops for people.
    NeverSteers,
    /// A faulty control: `reference`, but it takes everybody for standing still.
    AssumesStatic,
    /// A faulty control: `reference`, but it acts on people as they were a second ago.
    ReactsLate,
    /// A faulty control: `reference`, but it leaves people almost no room.
    ShavesPast,
}

impl PlannerKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Dpc => "dpc",
            Self::DpcPaper => "dpc_paper",
            Self::FollowPath => "follow_path",
            Self::None => "none",
            Self::Reference => "reference",
            Self::Blind => "blind",
            Self::NeverSteers => "never_steers",
            Self::AssumesStatic => "assumes_static",
            Self::ReactsLate => "reacts_late",
            Self::ShavesPast => "shaves_past",
        }
    }
}

/// Where `dpc` learns of the bodies round it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Perception {
    /// From the tracks that it is given, and from the lidars for whatever those and the map lack.
    #[default]
    Both,
    /// From the lidars alone.
    Lidar,
    /// From the tracks alone.
    Tracks,
}

/// The weights and radii of `dpc` and `dpc_paper`.
///
/// The flock's radii are in metres for a robot with a top speed of 1 m/s, and grow with the robot's
/// speed and size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DpcParameters {
    /// The size of the flock.
    pub boids: u32,
    /// A boid's top speed, as a multiple of the robot's.
    pub boid_speed: f64,
    /// How strongly a boid matches its neighbours' velocity.
    pub alignment_weight: f64,
    /// How far a boid looks for neighbours to align with.
    pub alignment_radius: f64,
    /// How strongly boids keep apart.
    pub separation_weight: f64,
    /// How far a boid looks for neighbours to keep away from.
    pub separation_radius: f64,
    /// How strongly a boid makes for the middle of its neighbours.
    pub cohesion_weight: f64,
    /// How far a boid looks for neighbours to stay with.
    pub cohesion_radius: f64,
    /// How strongly the goal draws a boid.
    pub attraction_weight: f64,
    /// How strongly a boid avoids obstacles.
    pub avoidance_weight: f64,
    /// How far a boid looks for obstacles.
    pub avoidance_radius: f64,
    /// Radians from the way to the goal within which a boid passes behind a crossing obstacle.
    pub avoidance_angle: f64,
    /// The longest link of the chain.
    pub search_radius: f64,
    /// `dpc_paper` only: the gap to an obstacle below which the robot slows down.
    pub security_radius: f64,
    /// `dpc` only: how many chains are grown side by side.
    pub chains: u32,
    /// `dpc` only: seconds of driving that a chain covers, at least.
    pub horizon: f64,
    /// `dpc` only: metres that the robot keeps free between itself and any body, even when braking.
    pub safety_margin: f64,
    /// `dpc` only: metres that the robot would rather keep between itself and a body.
    pub personal_space: f64,
    /// `dpc` only: seconds of delay that it accepts to avoid a second at a body's very edge.
    pub personal_space_weight: f64,
    /// Metres that the robot would rather keep between itself and a wall; not `dpc_paper`.
    pub wall_space: f64,
    /// Metres from centre to centre at which the robot waits behind a person whom it follows.
    pub follow_distance: f64,
    /// `dpc` only: whether it uses the tracks that it is given, its lidars, or both.
    #[serde(skip_serializing_if = "is_default")]
    pub perception: Perception,
}

/// Keys that are newer than format 1 are left out at their defaults, so that stored fingerprints stay valid.
fn is_default(perception: &Perception) -> bool {
    *perception == Perception::default()
}

impl Default for DpcParameters {
    fn default() -> Self {
        Self {
            boids: 64,
            boid_speed: 3.0,
            alignment_weight: 0.3,
            alignment_radius: 0.8,
            separation_weight: 1.5,
            separation_radius: 0.7,
            cohesion_weight: 0.2,
            cohesion_radius: 1.2,
            attraction_weight: 1.5,
            avoidance_weight: 1.5,
            avoidance_radius: 0.8,
            avoidance_angle: 0.5,
            search_radius: 2.0,
            security_radius: 0.6,
            chains: 12,
            horizon: 4.0,
            safety_margin: 0.06,
            personal_space: 0.6,
            personal_space_weight: 2.5,
            wall_space: 0.5,
            follow_distance: 1.2,
            perception: Perception::default(),
        }
    }
}

impl DpcParameters {
    pub(crate) fn validate(&self, key: &Key) -> Checked {
        let ranges = [
            ("boids", f64::from(self.boids), 0.0, 1000.0),
            ("boid_speed", self.boid_speed, 0.1, 20.0),
            ("alignment_weight", self.alignment_weight, 0.0, 100.0),
            ("alignment_radius", self.alignment_radius, 0.0, 100.0),
            ("separation_weight", self.separation_weight, 0.0, 100.0),
            ("separation_radius", self.separation_radius, 0.0, 100.0),
            ("cohesion_weight", self.cohesion_weight, 0.0, 100.0),
            ("cohesion_radius", self.cohesion_radius, 0.0, 100.0),
            ("attraction_weight", self.attraction_weight, 0.0, 100.0),
            ("avoidance_weight", self.avoidance_weight, 0.0, 100.0),
            ("avoidance_radius", self.avoidance_radius, 0.0, 100.0),
            ("avoidance_angle", self.avoidance_angle, 0.0, 3.2),
            ("search_radius", self.search_radius, 0.1, 100.0),
            ("security_radius", self.security_radius, 0.0, 100.0),
            ("chains", f64::from(self.chains), 1.0, 200.0),
            ("horizon", self.horizon, 1.0, 20.0),
            ("safety_margin", self.safety_margin, 0.0, 2.0),
            ("personal_space", self.personal_space, 0.0, 5.0),
            ("personal_space_weight", self.personal_space_weight, 0.0, 100.0),
            ("wall_space", self.wall_space, 0.0, 1.0),
            ("follow_distance", self.follow_distance, 0.5, 20.0),
        ];
        ranges.into_iter().try_for_each(|(name, value, min, max)| key.at(name).within(value, min, max))
    }
}
