//! The Dynamic Particle Chain, adapted to walls, crowds and real drives.
//!
//! A [`ChainPlanner`] takes the robot to a point, by a beam search over motion primitives that a flock of boids
//! suggests. Among people, it refines the result into a smooth trajectory. When it makes no progress, a [`Retreat`] makes
//! room for the people in its way, and then it tries again.

mod attention;
mod beam_search;
mod blind_spots;
mod boid_lanes;
mod chain;
mod chain_planner;
mod comfort;
mod crowding;
mod flight;
mod meetings;
mod passing;
mod prediction;
mod primitive;
mod refinement;
mod retreat;
mod rollout;
mod social_cost;
mod speed_limits;
mod trajectory;
mod tuning;

use super::PlannerStatus;
use super::local_planner::{LocalPlanner, PlanningContext};
use super::motion_model::Control;
use super::tracks::TrackedBody;
use crate::body::Kind;
use crate::geometry::Vec2;
use chain_planner::ChainPlanner;
use retreat::Retreat;
use tuning::standoff::*;

#[derive(Default)]
pub struct Dpc {
    planner: ChainPlanner,
    retreat: Option<Retreat>,
    /// Where the robot last gave way, and how often it has done so there.
    standoff: Option<(Vec2, u32)>,
    since_retreat: f64,
}

impl Dpc {
    fn active_planner(&self) -> &ChainPlanner {
        self.retreat.as_ref().map_or(&self.planner, Retreat::planner)
    }

    fn consider_retreat(&mut self, context: &PlanningContext) {
        let position = context.state.position;
        let times =
            self.standoff.filter(|(place, _)| (place - position).norm() < NEW_STANDOFF_M).map_or(0, |(_, times)| times);
        let wait = STANDOFF_S * f64::from(1 << times.saturating_sub(1).min(MOST_DOUBLINGS));
        // Two robots that meet head-on must not both give way, so the one that heads further east waits longer.
        let is_robot_near =
            |body: &TrackedBody| body.kind == Kind::Robot && (body.position - position).norm() < NEW_STANDOFF_M;
        let has_priority = |body: &TrackedBody| (body.position - position).dot(&RIGHT_OF_WAY) > 0.0;
        let wait = wait
            + if context.neighbours.iter().any(|body| is_robot_near(body) && has_priority(body)) {
                PRIORITY_WAIT_S
            } else {
                0.0
            };
        self.since_retreat += context.dt;
        if self.planner.stalled_for().min(self.since_retreat) > wait {
            self.retreat = self.planner.field().and_then(|field| Retreat::begin(context, field));
            self.since_retreat = wait - RETRY_S;
            if self.retreat.is_some() {
                self.standoff = Some((position, times + 1));
                self.since_retreat = 0.0;
            }
        }
    }
}

impl LocalPlanner for Dpc {
    fn steer(&mut self, context: &PlanningContext) -> (Control, PlannerStatus) {
        if self.retreat.is_none() {
            self.consider_retreat(context);
        }
        if let Some(retreat) = &mut self.retreat {
            if let Some(control) = retreat.control(context) {
                return (control, PlannerStatus::Recovering);
            }
            self.retreat = None;
            self.planner.resume();
        }
        self.planner.drive(context)
    }

    fn path(&self) -> &[Vec2] {
        self.active_planner().path()
    }

    fn flock(&self) -> impl Iterator<Item = Vec2> {
        self.active_planner().flock()
    }
}
