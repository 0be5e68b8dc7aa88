//! Planners. They see what a real robot would, and never the crowd's state.

use std::sync::Arc;

use crate::geometry::{Pose, Vec2};
use crate::robot::sensors::Track;
use crate::robot::{Command, Goal};
use crate::scenario::planner::{DpcParameters, PlannerKind};
use crate::scenario::{OccupancyGrid, Vehicle};

/// What a planner is told in each control period, all in the map frame.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Observation<'a> {
    /// Seconds, from any origin. Only differences, rounded to microseconds, should matter.
    pub time: f64,
    /// Where the robot believes it is.
    pub pose: Pose,
    /// Metres a second, forward.
    pub speed: f64,
    /// Radians a second.
    pub yaw_rate: f64,
    /// The same `Arc` for as long as the map stays the same.
    pub map: &'a Arc<OccupancyGrid>,
    /// What the tracker reports.
    pub tracks: &'a [Track],
    /// Seconds since the tracks were measured.
    pub tracks_delay: f64,
    /// With none, the robot should stand.
    pub goal: Option<Goal>,
    /// Metres from a goal at which the robot has arrived.
    pub goal_tolerance: f64,
}

/// Turns observations into commands: the same code in the simulator, beside it, and on a robot.
pub trait Planner: Send {
    /// The command for the coming control period.
    fn plan(&mut self, observation: &Observation) -> Command;

    /// The path behind the last command, for display.
    fn path(&self) -> &[Vec2] {
        &[]
    }

    /// The positions of its particles, for display.
    fn flock(&self) -> Vec<Vec2> {
        Vec::new()
    }
}

/// The built-in planner of this kind; `None` for one that stands still.
pub(crate) fn build(_kind: PlannerKind, _vehicle: Vehicle, _parameters: &DpcParameters) -> Option<Box<dyn Planner>> {
    None
}
