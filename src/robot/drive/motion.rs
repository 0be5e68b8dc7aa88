//! The state of a drive.

use crate::geometry::{Pose, Vec2, left_of};

/// The state of a drive.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    /// Of the middle of the driven axle.
    pub pose: Pose,
    /// Metres a second, forward.
    pub speed: f64,
    /// Radians a second.
    pub yaw_rate: f64,
    /// The front wheels' angle in radians; 0 on a differential drive.
    pub steering: f64,
}

/// A [`Motion`] with the sideways speed that an omni drive can have.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DriveState {
    /// Its pose, and how it rolls and turns.
    pub motion: Motion,
    /// Metres a second, to the left.
    pub sideways_speed: f64,
}

impl DriveState {
    /// A state with this speed to the left, in metres a second.
    pub fn new(motion: Motion, sideways_speed: f64) -> Self {
        Self { motion, sideways_speed }
    }

    /// Metres a second, in the frame of the pose.
    pub fn velocity(&self) -> Vec2 {
        let heading = self.motion.pose.heading();
        let rolling = heading * self.motion.speed;
        // Adding 0 would turn a negative zero into a positive one, which shows in written trajectories.
        if self.sideways_speed == 0.0 { rolling } else { rolling + left_of(heading) * self.sideways_speed }
    }
}

impl From<Motion> for DriveState {
    fn from(motion: Motion) -> Self {
        Self::new(motion, 0.0)
    }
}
