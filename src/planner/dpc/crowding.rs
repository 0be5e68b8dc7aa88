//! How crowded it is round the robot. Among a few it can afford wide margins, but in a crowd they would freeze it.

use super::tuning::crowding::*;
use crate::planner::local_planner::PlanningContext;
use crate::planner::tracks::TrackedBody;

/// 1 among a few walkers, and more in a crowd.
#[derive(Clone, Copy)]
pub struct Crowding(pub f64);

impl Crowding {
    pub fn of(context: &PlanningContext) -> Self {
        let is_walking_near = |body: &&TrackedBody| {
            body.is_present() && !body.is_standing() && (body.position - context.state.position).norm() < CROWD_M
        };
        let walkers = context.neighbours.iter().filter(is_walking_near).count() as f64;
        Self(1.0 + (walkers - FEW_COUNT).max(0.0) / CROWD_COUNT)
    }

    /// A robot for which a delay counts `haste` times over can afford only the margins of a crowd that much denser.
    pub fn with_haste(self, haste: f64) -> Self {
        Self(self.0 * haste)
    }

    /// From the first value among a few, towards the second in a dense crowd.
    pub fn blend(self, (among_few, in_crowd): (f64, f64)) -> f64 {
        in_crowd + (among_few - in_crowd) / (self.0 * self.0).powi(2)
    }
}
