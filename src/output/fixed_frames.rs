//! The frames that are fixed to a robot, on which a recording and the simulator node must agree.

use crate::geometry::Pose;

/// Within the heights at which Nav2's default costmaps and collision monitor take notice of a point.
const LIDAR_HEIGHT_M: f64 = 0.3;

pub struct FixedFrame {
    pub parent: String,
    pub child: String,
    pub pose: Pose,
    pub height: f64,
}

impl FixedFrame {
    /// `lidars` gives each one's frame and pose. Frames that have been given one name need no second transform.
    pub fn of_robot(base_footprint: &str, base_link: &str, lidars: impl Iterator<Item = (String, Pose)>) -> Vec<Self> {
        let body = Self { parent: base_footprint.into(), child: base_link.into(), pose: Pose::default(), height: 0.0 };
        let lidars = lidars.map(|(child, pose)| Self { parent: base_link.into(), child, pose, height: LIDAR_HEIGHT_M });
        let mut frames: Vec<Self> = Vec::new();
        for frame in [body].into_iter().chain(lidars) {
            if frame.child != base_footprint && frames.iter().all(|known| known.child != frame.child) {
                frames.push(frame);
            }
        }
        frames
    }
}
