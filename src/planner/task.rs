//! Where the robot should go, and whom it follows.

use super::tuning::following::CLOSING_RATE_PER_S;
use crate::geometry::{Vec2, unit};

/// Where the robot should go.
#[derive(Clone, Copy, Debug)]
pub struct NavigationTask {
    pub point: Vec2,
    /// How far from the point the robot may end.
    pub tolerance: f64,
    /// How near is near enough to stop.
    pub near_enough: f64,
    /// Whether the point keeps moving, so that the robot never arrives.
    pub is_moving: bool,
    pub leader: Option<FollowedPerson>,
}

/// The person whom the robot follows.
#[derive(Clone, Copy, Debug)]
pub struct FollowedPerson {
    pub position: Vec2,
    pub velocity: Vec2,
    /// How far behind to stay.
    pub distance: f64,
}

impl FollowedPerson {
    /// The speed at which a robot at `p`, `time` seconds from now, closes gently on its place behind the person.
    pub fn following_speed(&self, p: Vec2, time: f64) -> f64 {
        let offset = self.position + self.velocity * time - p;
        (self.velocity.dot(&unit(offset)).max(0.0) + CLOSING_RATE_PER_S * (offset.norm() - self.distance)).max(0.0)
    }
}

/// The heading with which the robot must come to rest at its goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GoalHeading {
    /// A unit vector.
    pub direction: Vec2,
    /// Radians.
    pub tolerance: f64,
}

impl GoalHeading {
    /// The radians by which a unit vector misses it.
    pub fn error(&self, heading: Vec2) -> f64 {
        libm::atan2(heading.perp(&self.direction), heading.dot(&self.direction)).abs()
    }
}
