//! What a manoeuvre is to do, the moves that it may make, and their cost.

use std::f64::consts::TAU;

use super::moves::{Gait, Move, Waypoint};
use super::tuning::search::*;
use crate::planner::cost_to_go::{CostSample, CostToGo};
use crate::planner::motion_model::MotionModel;
use crate::planner::safety_filter::Bystander;
use crate::planner::task::{GoalHeading, NavigationTask};
use crate::robot::Kinematics;

/// What a manoeuvre is to do.
pub struct ManoeuvreTask<'a> {
    pub model: &'a MotionModel,
    pub field: &'a CostToGo,
    pub task: NavigationTask,
    /// With it, the manoeuvre ends only at the goal. Without it, it also ends once the robot is well on its way.
    pub heading: Option<GoalHeading>,
    /// Bodies that stand, and that it keeps clear of.
    pub bodies: &'a [Bystander],
}

impl<'a> ManoeuvreTask<'a> {
    /// To get on towards the goal, minding only walls.
    pub fn onward(model: &'a MotionModel, field: &'a CostToGo, task: NavigationTask) -> Self {
        Self { model, field, task, heading: None, bodies: &[] }
    }

    /// The radius that weighs a heading against a distance.
    pub(super) fn turning_radius(&self) -> f64 {
        let vehicle = &self.model.vehicle;
        if vehicle.turns_on_the_spot() { vehicle.radius } else { vehicle.min_turning_radius() }
    }

    /// The moves that are `refinement` times shorter than usual, and their sharpest curvature.
    pub(super) fn moves(&self, refinement: f64) -> (Vec<Move>, f64) {
        let vehicle = &self.model.vehicle;
        let radius = self.field.free_space().radius;
        let length =
            (radius / ARCS_PER_RADIUS).max(LEAST_ARC_BINS * self.turning_radius() * TAU / HEADING_BINS).min(radius)
                / refinement;
        let tightest = if vehicle.turns_on_the_spot() { 1.0 / vehicle.radius } else { self.model.max_turn };
        let sharpest = CURVATURE_SHARE * tightest.min(MOST_ARC_TURN_RAD / length);
        let gears: &[f64] = if vehicle.max_reverse_speed > 0.0 { &[1.0, -1.0] } else { &[1.0] };
        let arcs =
            |&gear: &f64| [-sharpest, 0.0, sharpest].map(|curvature| Move::new(Gait::Rolling(gear), curvature, length));
        let mut moves: Vec<Move> = gears.iter().flat_map(arcs).collect();
        let spin = SPIN_BINS * TAU / HEADING_BINS / refinement;
        for side in [1.0, -1.0] {
            moves.extend(vehicle.turns_on_the_spot().then(|| Move::new(Gait::Spinning(side), 0.0, spin)));
            moves.extend(vehicle.sideways_limits().map(|_| Move::new(Gait::Sliding(side), 0.0, length)));
        }
        (moves, sharpest)
    }

    pub(super) fn cost_after(
        &self,
        cost: f64,
        [last, next]: [Move; 2],
        gap: f64,
        here: &CostSample,
        sharpest: f64,
    ) -> f64 {
        let free_space = self.field.free_space();
        let Move { gait, curvature, size, .. } = next;
        let length = if matches!(gait, Gait::Spinning(_)) { size * self.turning_radius() } else { size };
        let reversing = if gait == Gait::Rolling(-1.0) { REVERSING_COST } else { 0.0 };
        // For a disc, the field's slowness already holds this.
        let tightness = free_space.footprint.map_or(0.0, |_| TIGHTNESS_COST * (1.0 - gap / TIGHT_M).max(0.0));
        let change = match (last.gait, gait) {
            (before, _) if before == gait || before == Gait::Standing => 0.0,
            (Gait::Rolling(_), Gait::Rolling(_)) => GEAR_CHANGE_COST_M,
            _ => STOPPING_COST_M,
        };
        cost + length * (here.slowness + reversing + tightness)
            + change
            + STEERING_COST_M * (curvature - last.curvature).abs() / sharpest
    }

    pub(super) fn is_at_goal(&self, waypoint: &Waypoint) -> bool {
        let task = &self.task;
        let near_enough = task.near_enough.max(ARRIVAL_SHARE * task.tolerance * f64::from(!task.is_moving));
        (waypoint.position - task.point).norm() < near_enough
            && (task.is_moving || !self.field.free_space().hides(task.point, waypoint.position))
            && self.heading.is_none_or(|heading| heading.error(waypoint.heading) <= HEADING_SHARE * heading.tolerance)
    }
}
