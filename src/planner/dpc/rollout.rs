//! The rollout of motion primitives and trajectories, and their cost in seconds of delay.

use std::ops::Range;

use super::blind_spots::BlindSpots;
use super::comfort;
use super::crowding::Crowding;
use super::prediction::PredictedBody;
use super::primitive::{MotionPrimitive, SteeringTarget};
use super::social_cost::{SocialCost, Stride};
use super::tuning::beam_search::CHAIN_STEPS;
use super::tuning::comfort::{GAP_UNCERTAINTY_M, LIMIT_SHARE, TRAJECTORY_LIMIT_SHARE};
use super::tuning::rollout::*;
use crate::geometry::{Vec2, rotate, unit};
use crate::planner::cost_to_go::{CostSample, CostToGo};
use crate::planner::free_space::FreeSpace;
use crate::planner::motion_model::{Control, MotionModel, VehicleState, angle_from};
use crate::planner::safety_filter::{self, SpeedLimiter};
use crate::planner::task::NavigationTask;
use crate::planner::tuning::rollouts::*;
use crate::robot::Kinematics;

/// The state at the end of a chain, and what the chain has cost.
#[derive(Clone, Copy, Debug)]
pub struct SearchNode {
    pub state: VehicleState,
    pub steps: usize,
    pub here: CostSample,
    /// Over the last step.
    acceleration: Vec2,
    /// Metres between the robot and the nearest wall.
    pub gap: f64,
    /// The cost of the way so far, apart from its duration.
    penalty: f64,
    /// The penalty plus the estimated time to go.
    estimate: f64,
    /// The integral of the estimate over the time so far.
    estimate_integral: f64,
}

/// Rolls out motion primitives and prices them.
pub struct ChainEvaluator<'a> {
    /// The drive's model, with the time step of a rollout.
    pub model: MotionModel,
    pub limiter: SpeedLimiter,
    pub field: &'a CostToGo,
    pub free_space: &'a FreeSpace,
    pub task: NavigationTask,
    pub least_gap: f64,
    pub social_cost: SocialCost,
    /// It sets the margins to walkers.
    pub crowding: Crowding,
    /// [`SocialCost::discount`] at each step.
    pub discounts: [f64; CHAIN_STEPS],
    pub blind_spots: &'a BlindSpots,
    /// Whether it drives gently, and jerk has a cost.
    pub is_among_people: bool,
    /// The robot's present acceleration.
    pub acceleration: Vec2,
    /// The delay that a change of acceleration by 1 m/s² is worth.
    pub jerk_cost: f64,
    /// The delay that a second of reversing at top speed is worth.
    pub reversing_cost: f64,
    pub steps: usize,
    /// Whether driving backwards is as good as forwards.
    pub either_gear: bool,
}

impl SearchNode {
    /// The cost of the whole chain, if the estimate holds for the rest of the horizon.
    pub fn score(&self, evaluator: &ChainEvaluator) -> f64 {
        let left = (evaluator.steps - self.steps) as f64 * evaluator.model.step;
        self.estimate + URGENCY_PER_S * (self.estimate_integral + self.estimate * left)
    }

    /// About the least that [`Self::score`] can be at the end of the horizon, however the chain goes on.
    #[inline]
    pub fn best_score(&self, evaluator: &ChainEvaluator) -> f64 {
        let left = (evaluator.steps - self.steps) as f64 * evaluator.model.step;
        let gain = BEST_GAIN * left * self.here.slowness;
        self.score(evaluator) - gain * (1.0 + URGENCY_PER_S * (left + evaluator.model.step) / 2.0)
    }
}

impl ChainEvaluator<'_> {
    pub fn start(&self, state: VehicleState) -> SearchNode {
        let here = self.sample(state.position);
        let gap = self.free_space.gap_at(state.position, state.heading);
        SearchNode {
            state,
            steps: 0,
            here,
            acceleration: self.acceleration,
            gap,
            penalty: 0.0,
            estimate: 0.0,
            estimate_integral: 0.0,
        }
    }

    #[inline]
    fn sample(&self, p: Vec2) -> CostSample {
        self.field.sample(p).unwrap_or_else(|| CostSample {
            distance: self.field.beyond_front(),
            slowness: 1.0,
            descent: Vec2::zeros(),
        })
    }

    /// The control that follows `primitive` from `node` for one step of `model`, among `predictions`.
    #[inline]
    pub fn control(
        &self,
        model: &MotionModel,
        node: &SearchNode,
        primitive: &MotionPrimitive,
        predictions: &[PredictedBody],
    ) -> Control {
        let state = &node.state;
        let gear = if primitive.speed < 0.0 { -1.0 } else { 1.0 };
        let is_gentle = self.is_among_people && !primitive.is_urgent;
        let way = self.way(node, primitive);
        let slides =
            model.vehicle.sideways_limits().is_some() && !matches!(primitive.target, SteeringTarget::Swerve(_));
        let fastest = primitive.speed.abs().max(state.speed.abs()) / LIMIT_SHARE;
        let limit = self.limit_speed(node, fastest, if slides { way } else { state.heading * gear }, predictions);
        let is_aside = !matches!(primitive.target, SteeringTarget::Descent) || primitive.veer.x < ASIDE_COSINE;
        let speed =
            self.top_speed(node, primitive.speed, is_aside).min(if is_gentle { LIMIT_SHARE * limit } else { limit });
        let steering = if is_gentle { comfort::steering(state) } else { [f64::INFINITY; 2] };
        let mut control = match primitive.target {
            SteeringTarget::Swerve(side) => Control::new(speed * gear, side * model.max_turn),
            SteeringTarget::Slide => model.slide(state, way, speed),
            _ if slides => Control {
                turn: self.model.steer_within(state, way, gear, steering).turn,
                ..model.slide(state, way, speed)
            },
            _ => self.model.steer_within(state, way, speed * gear, steering),
        };
        if is_gentle {
            control = comfort::gently(model, state, control);
            if !slides && control.speed * gear > limit {
                control.speed = limit * gear;
            }
        }
        self.limit_edges(node, control, predictions)
    }

    /// The unit vector along which `primitive` means to travel.
    #[inline]
    fn way(&self, node: &SearchNode, primitive: &MotionPrimitive) -> Vec2 {
        let SearchNode { state, here, .. } = node;
        let way = match primitive.target {
            SteeringTarget::Swerve(_) => state.heading,
            SteeringTarget::Boid { at, along } if (at - state.position).dot(&along) > BOID_PASSED_M => {
                unit(at - state.position)
            }
            SteeringTarget::Boid { along, .. } => along,
            _ if here.distance < NEAR_GOAL_CELLS * self.field.spacing() => unit(self.task.point - state.position),
            SteeringTarget::Slide => here.descent,
            SteeringTarget::Descent => {
                let ahead = (LOOKAHEAD_S * state.speed).min(here.distance / HIGH_SLOWNESS);
                let there = self.field.sample(state.position + state.heading * ahead);
                there.map_or(here.descent, |there| unit(there.descent * LOOKAHEAD_WEIGHT + here.descent))
            }
        };
        rotate(way, primitive.veer)
    }

    /// Rolls out `primitive` from `node`, and calls `visit` after each step. `None` if it runs into a wall.
    #[inline]
    pub fn roll_out(
        &self,
        mut node: SearchNode,
        primitive: &MotionPrimitive,
        predictions: &[PredictedBody],
        mut visit: impl FnMut(&SearchNode),
    ) -> Option<SearchNode> {
        for _ in 0..primitive.steps {
            let state = self.model.advance(&node.state, self.control(&self.model, &node, primitive, predictions));
            node = self.step(&node, state, 0.0, predictions)?;
            visit(&node);
        }
        Some(node)
    }

    /// One step from `node` towards a target of a trajectory. `None` if it runs into a wall.
    ///
    /// People do not limit its speed, since most of them will have moved aside by then. Speeding has a price instead.
    #[inline]
    pub fn track(&self, node: &SearchNode, target: Control, predictions: &[PredictedBody]) -> Option<SearchNode> {
        let top = self.top_speed(node, target.speed, true);
        let target = Control { speed: top.copysign(target.speed), ..target };
        let control = self.limit_edges(node, self.model.control_to_reach(&node.state, target), predictions);
        let state = self.model.advance(&node.state, control);
        let next = SearchNode { state, steps: node.steps + 1, ..*node };
        let time = node.steps as f64 * self.model.step;
        let mut speeding = 0.0;
        if self.social_cost.minds_speeding(time) {
            let speed = state.velocity().norm();
            let way = unit(state.velocity());
            for person in predictions.iter().filter(|predicted| predicted.gives_way) {
                let wanted = speed / TRAJECTORY_LIMIT_SHARE;
                let excess = wanted - self.limit_speed_for(person, &next, wanted, way);
                speeding += self.social_cost.of_speeding(person, excess, time);
            }
        }
        self.step(node, state, speeding * self.model.step, predictions)
    }

    /// The node after the robot has moved from `node` to `state`, at the cost of `extra` besides the usual ones.
    #[inline]
    fn step(
        &self,
        node: &SearchNode,
        state: VehicleState,
        extra: f64,
        predictions: &[PredictedBody],
    ) -> Option<SearchNode> {
        let model = &self.model;
        let dt = model.step;
        let from = node.state.position;
        let to = state.position;
        let gap = self.free_space.gap_at(to, state.heading);
        let length = (to - from).norm();
        if gap < self.least_gap || self.grazes(node, &state, gap, length) {
            return None;
        }
        let here = self.sample(to);
        let yaw_rate = model.vehicle.yaw_rate(state.turn, state.speed);
        let slowness = SLOWNESS_SHARE * ((here.slowness + node.here.slowness) / 2.0 - 1.0);
        let reversing = if state.speed >= 0.0 || self.either_gear { 0.0 } else { self.reversing_cost };
        let speed = safety_filter::edge_speed(model, self.free_space, &state);
        let stride = Stride { from: &node.state, to: &state, time: node.steps as f64 * dt, duration: dt, speed };
        // A robot that has arrived stands, so who comes by afterwards is no reason to stay away.
        let social = match self.is_at_goal(from) {
            true => 0.0,
            false => {
                self.social_cost.of(&stride, self.free_space, predictions, self.discounts[node.steps])
                    + self.social_cost.of_wall(gap) * dt
            }
        };
        let acceleration = (state.velocity() - node.state.velocity()) / dt;
        let jerk = if self.is_among_people { self.jerk_cost * (acceleration - node.acceleration).norm() } else { 0.0 };
        let penalty = node.penalty
            + TURNING_COST * yaw_rate * yaw_rate * dt
            + social
            + jerk
            + (slowness + reversing) * length * (1.0 / model.vehicle.max_speed)
            + extra;
        let estimate = penalty + self.time_to_go(&state, &here);
        Some(SearchNode {
            state,
            steps: node.steps + 1,
            here,
            acceleration,
            gap,
            penalty,
            estimate,
            estimate_integral: node.estimate_integral + estimate * dt,
        })
    }

    #[inline]
    fn is_at_goal(&self, position: Vec2) -> bool {
        let task = &self.task;
        !task.is_moving
            && (task.point - position).norm_squared() < ARRIVAL_SQUARED_SHARE * task.tolerance * task.tolerance
    }

    /// Whether the robot comes too near a wall between two places where it does not.
    #[inline]
    fn grazes(&self, node: &SearchNode, next: &VehicleState, gap: f64, length: f64) -> bool {
        if self.free_space.footprint.is_some() {
            return !self.free_space.sweep_is_clear(&node.state, next, [node.gap, gap], self.least_gap);
        }
        gap + node.gap - length < 2.0 * self.least_gap && self.disc_grazes(node.state.position, next.position, length)
    }

    fn disc_grazes(&self, from: Vec2, to: Vec2, length: f64) -> bool {
        let parts = (length / (WALL_CHECK_RADII * self.free_space.radius)) as u32 + 1;
        (1..parts).any(|part| self.free_space.gap(from.lerp(&to, f64::from(part) / f64::from(parts))) < self.least_gap)
    }

    /// The estimated seconds to the goal: driving there, turning onto the path, and getting up to speed.
    #[inline]
    fn time_to_go(&self, state: &VehicleState, here: &CostSample) -> f64 {
        let vehicle = &self.model.vehicle;
        let task = &self.task;
        let mut share = 1.0;
        let mut arrival = 0.0;
        if !task.is_moving {
            match (task.point - state.position).norm_squared() {
                squared if squared > ARRIVAL_SQUARED_SHARE * task.tolerance * task.tolerance => {
                    arrival = ARRIVAL_COST_S
                }
                _ if self.free_space.hides(task.point, state.position) => arrival = ARRIVAL_COST_S,
                squared if squared <= task.near_enough * task.near_enough => return 0.0,
                _ => share = ARRIVED_SHARE,
            }
        }
        let cosine = if here.descent == Vec2::zeros() { 1.0 } else { state.heading.dot(&here.descent) };
        let off = angle_from(if self.either_gear { cosine.abs() } else { cosine });
        let turning_factor = if vehicle.turns_on_the_spot() { SPOT_TURN_FACTOR } else { ROLLING_TURN_FACTOR };
        let per_radian = turning_factor / vehicle.yaw_rate(self.model.max_turn, vehicle.max_speed);
        let lacking = vehicle.max_speed - state.speed * cosine - state.sideways * state.heading.perp(&here.descent);
        let run_up = (lacking * lacking / (2.0 * vehicle.max_acceleration)).min(here.distance / HIGH_SLOWNESS);
        let fade = match vehicle.sideways_limits() {
            Some(_) => (here.distance / SLIDING_FADE_M).min(1.0).powi(2),
            None if task.is_moving => (here.distance / TURNING_FADE_M).min(1.0),
            None => 1.0,
        };
        let turning = per_radian * off * off / (1.0 + off) * fade;
        arrival + share * ((here.distance + run_up) / vehicle.max_speed + turning)
    }

    /// The seconds of time to go that are gained in each second between two nodes; about 1 at best.
    pub fn efficiency(&self, from: &SearchNode, to: &SearchNode) -> f64 {
        (self.time_to_go(&from.state, &from.here) - to.estimate + from.penalty)
            / ((to.steps - from.steps) as f64 * self.model.step)
    }

    /// Fills `near` with those of `predictions` that can affect the robot during these `steps`, if it
    /// begins them in `state` or within `leeway` metres of it.
    pub fn near(
        &self,
        state: &VehicleState,
        steps: Range<usize>,
        leeway: f64,
        predictions: &[PredictedBody],
        near: &mut Vec<PredictedBody>,
    ) {
        let vehicle = &self.model.vehicle;
        let step = self.model.step;
        let start = steps.start as f64 * step;
        let duration = steps.len() as f64 * step;
        let speed =
            vehicle.max_speed.min(state.speed.abs() + state.sideways.abs() + vehicle.max_acceleration * duration);
        near.clear();
        near.extend(predictions.iter().filter(|predicted| {
            let braking = if predicted.gives_way { self.limiter.reach(speed, predicted.fastest_approach) } else { 0.0 };
            let reach = speed * duration
                + leeway
                + self.free_space.overhang
                + (predicted.touch + GAP_UNCERTAINTY_M + braking)
                    .max(self.social_cost.reach(predicted, start + duration));
            let way = crate::geometry::Segment::new(predicted.at(start), predicted.at(start + duration));
            (way.nearest(state.position) - state.position).norm_squared() < reach * reach
        }));
    }
}
