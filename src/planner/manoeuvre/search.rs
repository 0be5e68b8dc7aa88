//! The hybrid A* search for a manoeuvre. It does a bounded amount of work in each period, while the robot stands.

use std::collections::HashSet;
use std::f64::consts::TAU;

use super::moves::{Gait, Move, Waypoint};
use super::task::ManoeuvreTask;
use super::tracking::Manoeuvre;
use super::tuning::search::*;
use crate::geometry::{Vec2, angle_of};
use crate::planner::motion_model::{VehicleState, angle_from};
use crate::planner::safety_filter::{self, Bystander};
use crate::robot::Kinematics;
use crate::routing::ExactFrontier;

pub struct Outcome {
    /// The most promising one; `None` when no way of moving would help.
    pub manoeuvre: Option<Manoeuvre>,
    /// Whether it leads all the way out, or at least a good way on.
    pub is_way_out: bool,
    /// The least cost-to-go that the search reached, and where.
    pub furthest: (f64, Vec2),
}

/// Searches with ever shorter moves, until one finds a way out.
#[derive(Default)]
pub struct Search {
    tree: Option<Tree>,
    tries: usize,
    best: Option<Outcome>,
}

impl Search {
    /// Goes on for one period. `None` until it has come to an end.
    pub fn advance(&mut self, task: &ManoeuvreTask, state: &VehicleState) -> Option<Outcome> {
        let refinements = task.field.free_space().footprint.map_or(&REFINEMENTS[..], |_| &FOOTPRINT_REFINEMENTS);
        let refinement = refinements.get(self.tries).copied().unwrap_or(WEDGED_REFINEMENT);
        let mut outcome = self.tree.get_or_insert_with(|| Tree::new(task, state, refinement)).grow(task)?;
        self.tree = None;
        self.tries += 1;
        if let Some(earlier) = self.best.take().filter(|_| !outcome.is_way_out) {
            outcome.manoeuvre = outcome.manoeuvre.or(earlier.manoeuvre);
            outcome.furthest =
                if earlier.furthest.0 < outcome.furthest.0 { earlier.furthest } else { outcome.furthest };
        }
        if outcome.is_way_out || self.tries >= refinements.len() + usize::from(outcome.manoeuvre.is_none()) {
            return Some(outcome);
        }
        self.best = Some(outcome);
        None
    }
}

#[derive(Clone, Copy)]
struct Node {
    waypoint: Waypoint,
    /// Between the robot and the nearest wall.
    gap: f64,
    cost: f64,
    parent: usize,
}

/// The search with moves of one length.
struct Tree {
    refinement: f64,
    moves: Vec<Move>,
    sharpest: f64,
    least_gap: f64,
    /// A pose with a lower cost-to-go is well on its way.
    far_enough: f64,
    /// The bodies that stand, each with the distance that is kept to it.
    bodies: Vec<(Vec2, f64)>,
    nodes: Vec<Node>,
    frontier: ExactFrontier,
    visited: HashSet<(u32, u32, i16)>,
    /// The least estimate, and its node.
    best: (f64, usize),
    furthest: (f64, Vec2),
}

impl Tree {
    fn new(task: &ManoeuvreTask, state: &VehicleState, refinement: f64) -> Self {
        let free_space = task.field.free_space();
        let (moves, sharpest) = task.moves(refinement);
        let margin = (WALL_MARGIN_SHARE + WALL_MARGIN_SHARE / refinement) * free_space.margin;
        let distance = task.field.sample(state.position).map_or(task.field.beyond_front(), |here| here.distance);
        // Somebody who is already within the safety margin can be left only by edging past them.
        let keep = |body: &Bystander| match free_space.offset_from(state, body.position).norm() {
            now if now > body.touch + BODY_GAP_M => body.touch + BODY_GAP_M,
            now => (body.contact + BODY_GAP_M).min(now - 1e-6),
        };
        let curvature = if task.model.vehicle.has_steered_wheels() { state.turn } else { 0.0 };
        let waypoint = Waypoint {
            position: state.position,
            heading: state.heading,
            by: Move::new(Gait::Standing, curvature, 0.0),
        };
        let mut frontier = ExactFrontier::default();
        frontier.push(0.0, 0);
        Self {
            refinement,
            moves,
            sharpest,
            least_gap: safety_filter::least_gap(free_space, state, margin),
            far_enough: distance - ADVANCE_M - ADVANCE_RADII * task.turning_radius(),
            bodies: task.bodies.iter().map(|body| (body.position, keep(body))).collect(),
            nodes: vec![Node { waypoint, gap: free_space.gap_at(state.position, state.heading), cost: 0.0, parent: 0 }],
            frontier,
            visited: HashSet::new(),
            best: (f64::INFINITY, 0),
            furthest: (distance, state.position),
        }
    }

    fn cell_of(&self, waypoint: &Waypoint) -> (u32, u32, i16) {
        let cell = (waypoint.position * (CELLS_PER_ARC * self.refinement.sqrt() / self.moves[0].size))
            .map(|along| along as u32);
        (cell.x, cell.y, (angle_of(waypoint.heading) * self.refinement * HEADING_BINS / TAU).round() as i16)
    }

    fn grow(&mut self, task: &ManoeuvreTask) -> Option<Outcome> {
        let (most, budget) = task
            .field
            .free_space()
            .footprint
            .map_or((MOST_POSES, POSES_A_CYCLE), |_| (MOST_FOOTPRINT_POSES, FOOTPRINT_POSES_A_CYCLE));
        let until = self.visited.len() + budget;
        while self.visited.len() < until {
            let Some((_, parent)) = self.frontier.pop().filter(|_| self.visited.len() < most) else {
                return Some(self.outcome(task, false));
            };
            if self.visited.insert(self.cell_of(&self.nodes[parent].waypoint))
                && (0..self.moves.len()).any(|index| self.extend(task, parent, self.moves[index]))
            {
                return Some(self.outcome(task, true));
            }
        }
        None
    }

    /// Adds the pose after this move, if it is free. Returns whether the manoeuvre can end there.
    fn extend(&mut self, task: &ManoeuvreTask, parent: usize, by: Move) -> bool {
        let free_space = task.field.free_space();
        let from = self.nodes[parent];
        let waypoint = from.waypoint.then(by);
        let to = waypoint.state();
        // A footprint is costly to test, so poses that the search has been to are dropped first.
        if free_space.footprint.is_some() && self.visited.contains(&self.cell_of(&waypoint)) {
            return false;
        }
        let gap = free_space.gap_at(to.position, to.heading);
        let is_free = gap >= self.least_gap
            && free_space.sweep_is_clear(&from.waypoint.state(), &to, [from.gap, gap], self.least_gap)
            && self.bodies.iter().all(|&(position, kept)| free_space.offset_from(&to, position).norm() >= kept);
        let Some(here) = is_free.then(|| task.field.sample(to.position)).flatten() else { return false };
        let cost = task.cost_after(from.cost, [from.waypoint.by, by], gap, &here, self.sharpest);
        let cosine = to.heading.dot(&task.heading.map_or(here.descent, |heading| heading.direction));
        let to_go = here.distance + HEADING_ERROR_RADII * task.turning_radius() * angle_from(cosine);
        let is_on_course = cosine > ON_COURSE_COSINE && by.gait == Gait::Rolling(1.0);
        let can_end =
            (task.heading.is_none() && here.distance < self.far_enough && is_on_course) || task.is_at_goal(&waypoint);
        if can_end || to_go < self.best.0 {
            self.best = (to_go, self.nodes.len());
        }
        if here.distance < self.furthest.0 {
            self.furthest = (here.distance, to.position);
        }
        self.frontier.push(cost + HEURISTIC_WEIGHT * to_go, self.nodes.len());
        self.nodes.push(Node { waypoint, gap, cost, parent });
        can_end
    }

    fn outcome(&self, task: &ManoeuvreTask, has_ended: bool) -> Outcome {
        let back = std::iter::successors(Some(self.best.1), |&index| Some(self.nodes[index].parent));
        let waypoints: Vec<Waypoint> =
            back.take_while(|&index| index > 0).map(|index| self.nodes[index].waypoint).collect();
        let is_long_enough = waypoints.len() > 1 || (has_ended && task.heading.is_some());
        // A long robot may have to reverse further than one search reaches before it can turn.
        let is_well_on =
            task.field.free_space().footprint.is_some() && task.heading.is_none() && self.furthest.0 < self.far_enough;
        Outcome {
            manoeuvre: is_long_enough.then(|| Manoeuvre::new(waypoints, self.moves[0].size)),
            is_way_out: is_long_enough && (has_ended || is_well_on),
            furthest: self.furthest,
        }
    }
}
