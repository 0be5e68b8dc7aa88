//! The names of a robot's frames in ROS, where they are not the usual ones.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::scenario::{Checked, Key};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct RobotFrames {
    /// The frame of the odometry.
    pub odom: String,
    /// The robot, on the floor.
    pub base_footprint: String,
    /// The robot's body.
    pub base_link: String,
}

impl Default for RobotFrames {
    fn default() -> Self {
        let [odom, base_footprint, base_link] = ["odom", "base_footprint", "base_link"].map(Into::into);
        Self { odom, base_footprint, base_link }
    }
}

impl RobotFrames {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub fn holds(&self, name: &str) -> bool {
        [&self.odom, &self.base_footprint, &self.base_link].iter().any(|own| *own == name)
    }

    pub(super) fn validate(&self, key: &Key) -> Checked {
        key.at("odom").frame_name(&self.odom)?;
        key.at("base_footprint").frame_name(&self.base_footprint)?;
        key.at("base_link").frame_name(&self.base_link)?;
        let is_apart = self.odom != self.base_footprint && self.odom != self.base_link;
        key.at("odom").require(is_apart, "cannot also be a frame of the robot's body")
    }
}
