//! The hybrid A* search for a manoeuvre.

use std::collections::HashSet;
use std::f64::consts::TAU;

use super::moves::{Gait, Move, Waypoint};
use super::tracking::Manoeuvre;
use super::tuning::search::*;
use crate::geometry::{Vec2, angle_of};
use crate::planner::cost_to_go::{CostSample, CostToGo};
use crate::planner::motion_model::{MotionModel, VehicleState, angle_from};
use crate::planner::safety_filter::{self, Bystander};
use crate::planner::task::{GoalHeading, NavigationTask};
use crate::robot::Kinematics;
use crate::routing::ExactFrontier;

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

pub struct Outcome {
    /// The most promising one; `None` when no way of moving would help.
    pub manoeuvre: Option<Manoeuvre>,
    /// Whether it leads all the way out, or at least a good way on.
    pub is_way_out: bool,
    /// The position with the least cost-to-go that the search reached.
    pub furthest: Vec2,
}

/// A waypoint in the search tree.
struct Node {
    waypoint: Waypoint,
    /// Between the robot and the nearest wall.
    gap: f64,
    cost: f64,
    parent: usize,
}

impl<'a> ManoeuvreTask<'a> {
    /// To get on towards the goal, minding only walls.
    pub fn onward(model: &'a MotionModel, field: &'a CostToGo, task: NavigationTask) -> Self {
        Self { model, field, task, heading: None, bodies: &[] }
    }

    pub fn search(&self, state: &VehicleState) -> Outcome {
        let is_disc = self.field.free_space().footprint.is_none();
        let mut best = Outcome { manoeuvre: None, is_way_out: false, furthest: state.position };
        let distance = |p: Vec2| self.field.sample(p).map_or(f64::INFINITY, |here| here.distance);
        for &refinement in if is_disc { &REFINEMENTS[..] } else { &FOOTPRINT_REFINEMENTS } {
            let Some(outcome) = self.search_at(state, refinement) else { continue };
            if outcome.is_way_out {
                return outcome;
            }
            if distance(outcome.furthest) < distance(best.furthest) {
                best.furthest = outcome.furthest;
            }
            best.manoeuvre = outcome.manoeuvre.or(best.manoeuvre);
        }
        if best.manoeuvre.is_none() {
            best.manoeuvre = self.search_at(state, WEDGED_REFINEMENT).and_then(|outcome| outcome.manoeuvre);
        }
        best
    }

    /// The radius that weighs a heading against a distance.
    fn turning_radius(&self) -> f64 {
        let vehicle = &self.model.vehicle;
        if vehicle.turns_on_the_spot() { vehicle.radius } else { vehicle.min_turning_radius() }
    }

    /// The moves that are `refinement` times shorter than usual, and their sharpest curvature.
    fn moves(&self, refinement: f64) -> (Vec<Move>, f64) {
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

    fn search_at(&self, state: &VehicleState, refinement: f64) -> Option<Outcome> {
        let free_space = self.field.free_space();
        let (moves, sharpest) = self.moves(refinement);
        let length = moves[0].size;
        let margin = (WALL_MARGIN_SHARE + WALL_MARGIN_SHARE / refinement) * free_space.margin;
        let least_gap = safety_filter::least_gap(free_space, state, margin);
        let start_distance = self.field.sample(state.position)?.distance;
        let far_enough = start_distance - ADVANCE_M - ADVANCE_RADII * self.turning_radius();
        let most_poses = if free_space.footprint.is_none() { MOST_POSES } else { MOST_FOOTPRINT_POSES };
        let distance_to = |state: &VehicleState, body: &Bystander| free_space.offset_from(state, body.position).norm();
        // Somebody who is already within the safety margin can be left only by edging past them.
        let keep = |body: &Bystander| match distance_to(state, body) {
            now if now > body.touch + BODY_GAP_M => body.touch + BODY_GAP_M,
            now => (body.contact + BODY_GAP_M).min(now - 1e-6),
        };
        let kept: Vec<f64> = self.bodies.iter().map(keep).collect();

        let curvature = if self.model.vehicle.has_steered_wheels() { state.turn } else { 0.0 };
        let start = Waypoint {
            position: state.position,
            heading: state.heading,
            by: Move::new(Gait::Standing, curvature, 0.0),
        };
        let mut nodes =
            vec![Node { waypoint: start, gap: free_space.gap_at(state.position, state.heading), cost: 0.0, parent: 0 }];
        let mut frontier = ExactFrontier::default();
        frontier.push(0.0, 0);
        let mut visited = HashSet::new();
        let cell_of = |waypoint: &Waypoint| {
            let cell = (waypoint.position * (CELLS_PER_ARC * refinement.sqrt() / length)).map(|along| along as u32);
            (cell.x, cell.y, (angle_of(waypoint.heading) * refinement * HEADING_BINS / TAU).round() as i16)
        };
        // The least estimate and its node; the least cost-to-go and its position.
        let mut best = (f64::INFINITY, 0);
        let mut furthest = (start_distance, state.position);
        let mut has_ended = false;
        'search: while let Some((_, parent)) = frontier.pop().filter(|_| visited.len() < most_poses) {
            let Node { waypoint: from, gap: gap_before, cost, .. } = nodes[parent];
            if !visited.insert(cell_of(&from)) {
                continue;
            }
            for &by in &moves {
                let waypoint = from.then(by);
                let to = waypoint.state();
                let meets_body = || self.bodies.iter().zip(&kept).any(|(body, &kept)| distance_to(&to, body) < kept);
                // A footprint is costly to test, so poses that the search has been to are dropped first.
                if free_space.footprint.is_some() && visited.contains(&cell_of(&waypoint)) {
                    continue;
                }
                let gap = free_space.gap_at(to.position, to.heading);
                if gap < least_gap
                    || !free_space.sweep_is_clear(&from.state(), &to, [gap_before, gap], least_gap)
                    || meets_body()
                {
                    continue;
                }
                let Some(here) = self.field.sample(waypoint.position) else { continue };
                let cost = self.cost_after(cost, [from.by, by], gap, &here, sharpest);
                let aim = self.heading.map_or(here.descent, |heading| heading.direction);
                let cosine = waypoint.heading.dot(&aim);
                let to_go = here.distance + HEADING_ERROR_RADII * self.turning_radius() * angle_from(cosine);
                nodes.push(Node { waypoint, gap, cost, parent });
                let is_on_course = cosine > ON_COURSE_COSINE && by.gait == Gait::Rolling(1.0);
                has_ended = (self.heading.is_none() && here.distance < far_enough && is_on_course)
                    || self.is_at_goal(&waypoint);
                if has_ended || to_go < best.0 {
                    best = (to_go, nodes.len() - 1);
                }
                if has_ended {
                    break 'search;
                }
                if here.distance < furthest.0 {
                    furthest = (here.distance, waypoint.position);
                }
                frontier.push(cost + HEURISTIC_WEIGHT * to_go, nodes.len() - 1);
            }
        }
        let back =
            std::iter::successors(Some(best.1), |&index| Some(nodes[index].parent)).take_while(|&index| index > 0);
        let waypoints: Vec<Waypoint> = back.map(|index| nodes[index].waypoint).collect();
        let is_long_enough = waypoints.len() > 1 || (has_ended && self.heading.is_some());
        // A long robot may have to reverse further than one search reaches before it can turn.
        let is_well_on = free_space.footprint.is_some() && self.heading.is_none() && furthest.0 < far_enough;
        Some(Outcome {
            manoeuvre: is_long_enough.then(|| Manoeuvre::new(waypoints, length)),
            is_way_out: is_long_enough && (has_ended || is_well_on),
            furthest: furthest.1,
        })
    }

    fn cost_after(&self, cost: f64, [last, next]: [Move; 2], gap: f64, here: &CostSample, sharpest: f64) -> f64 {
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

    fn is_at_goal(&self, waypoint: &Waypoint) -> bool {
        let task = &self.task;
        let near_enough = task.near_enough.max(ARRIVAL_SHARE * task.tolerance * f64::from(!task.is_moving));
        (waypoint.position - task.point).norm() < near_enough
            && (task.is_moving || !self.field.free_space().hides(task.point, waypoint.position))
            && self.heading.is_none_or(|heading| heading.error(waypoint.heading) <= HEADING_SHARE * heading.tolerance)
    }
}
