//! The links of a chain.

use crate::geometry::Vec2;

/// What a motion primitive steers for.
#[derive(Clone, Copy, Debug)]
pub enum SteeringTarget {
    /// The place of a boid, and once that is passed, straight on `along`.
    Boid { at: Vec2, along: Vec2 },
    /// Down the cost-to-go, as a lone boid would fly.
    Descent,
    /// As sharply as it can to the left (1) or right (-1), or straight (0).
    Swerve(f64),
    /// An omni drive moves down the cost-to-go without turning.
    Slide,
}

/// A link of the chain: something to steer for, at a speed, for a number of time steps.
#[derive(Clone, Copy, Debug)]
pub struct MotionPrimitive {
    pub target: SteeringTarget,
    /// The direction to the target is turned by the angle of this unit vector.
    pub veer: Vec2,
    /// Metres a second, at most; negative for reverse.
    pub speed: f64,
    pub steps: usize,
    /// Whether it uses all that the drive can do, also among people.
    pub is_urgent: bool,
}

impl MotionPrimitive {
    pub fn new(target: SteeringTarget, speed: f64, steps: usize) -> Self {
        Self { target, veer: Vec2::x(), speed, steps, is_urgent: false }
    }
}
