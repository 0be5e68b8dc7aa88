//! Motion primitives, their rollout, and their cost in seconds of delay.

use super::prediction::PredictedBody;
use super::tuning::rollout::*;
use crate::geometry::{Vec2, rotate, unit};
use crate::planner::cost_to_go::{CostSample, CostToGo};
use crate::planner::free_space::FreeSpace;
use crate::planner::motion_model::{Control, MotionModel, VehicleState, angle_from};
use crate::planner::safety_filter::{self, SpeedLimiter};
use crate::planner::task::NavigationTask;
use crate::planner::tuning::rollouts::*;
use crate::robot::Kinematics;

/// Keeps the point of closest approach finite for a body that moves with the robot.
const LEAST_SQUARED_CHANGE_M2: f64 = 1e-12;

/// What a motion primitive steers for.
#[derive(Clone, Copy, Debug)]
pub enum SteeringTarget {
    /// The place of a boid, and once that is passed, straight on `along`.
    Boid { at: Vec2, along: Vec2 },
    /// Down the cost-to-go, as a lone boid would fly.
    Descent,
    /// As sharply as it can to the left (1) or right (-1), or straight (0).
    Swerve(f64),
    /// An omni drive moves without turning, at this unit vector from the descent of the cost-to-go.
    Slide(Vec2),
}

/// A link of the chain: something to steer for, at a speed, for a number of time steps.
#[derive(Clone, Copy, Debug)]
pub struct MotionPrimitive {
    pub target: SteeringTarget,
    /// Metres a second, at most; negative for reverse.
    pub speed: f64,
    pub steps: usize,
}

/// The state at the end of a chain, and what the chain has cost.
#[derive(Clone, Copy, Debug)]
pub struct SearchNode {
    pub state: VehicleState,
    pub steps: usize,
    pub here: CostSample,
    /// Metres between the robot and the nearest wall.
    gap: f64,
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
    pub personal_space: f64,
    pub personal_space_weight: f64,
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
}

impl ChainEvaluator<'_> {
    pub fn start(&self, state: VehicleState) -> SearchNode {
        let here = self.sample(state.position);
        let gap = self.free_space.gap_at(state.position, state.heading);
        SearchNode { state, steps: 0, here, gap, penalty: 0.0, estimate: 0.0, estimate_integral: 0.0 }
    }

    #[inline]
    fn sample(&self, p: Vec2) -> CostSample {
        self.field.sample(p).unwrap_or_else(|| CostSample {
            distance: self.field.beyond_front(),
            slowness: 1.0,
            descent: Vec2::zeros(),
        })
    }

    /// The control that follows `primitive` from `node`, among `predictions`.
    #[inline]
    pub fn control(&self, node: &SearchNode, primitive: &MotionPrimitive, predictions: &[PredictedBody]) -> Control {
        let SearchNode { state, here, .. } = node;
        let Self { model, task, .. } = self;
        let to_goal = task.point - state.position;
        let gear = if primitive.speed < 0.0 { -1.0 } else { 1.0 };
        let mut top = primitive.speed.abs().min(WALL_SPEED_M_S + WALL_SPEED_PER_S * node.gap.max(0.0));
        let left = (to_goal.norm() - task.near_enough).max(here.distance / HIGH_SLOWNESS - task.near_enough);
        top = top.min(match task.leader {
            Some(leader) if gear > 0.0 => leader
                .following_speed(state.position, node.steps as f64 * model.step)
                .max(ASIDE_M_S * f64::from(!matches!(primitive.target, SteeringTarget::Descent))),
            Some(_) => top,
            None if left <= 0.0 => 0.0,
            None => model.speed_to_stop_in(left + task.near_enough / 2.0).max(LEAST_APPROACH_M_S),
        });
        let along_heading = || self.limit_speed(node, top * gear, state.heading, predictions);
        let way = match primitive.target {
            SteeringTarget::Swerve(side) => {
                return self.limit_edges(node, Control::new(along_heading(), side * model.max_turn), predictions);
            }
            SteeringTarget::Slide(by) if here.distance < NEAR_GOAL_CELLS * self.field.spacing() => {
                rotate(unit(to_goal), by)
            }
            SteeringTarget::Slide(by) => rotate(here.descent, by),
            SteeringTarget::Boid { at, along } if (at - state.position).dot(&along) > BOID_PASSED_M => {
                unit(at - state.position)
            }
            SteeringTarget::Boid { along, .. } => along,
            SteeringTarget::Descent if here.distance < NEAR_GOAL_CELLS * self.field.spacing() => unit(to_goal),
            SteeringTarget::Descent => {
                let ahead = (LOOKAHEAD_S * state.speed).min(here.distance / HIGH_SLOWNESS);
                let there = self.field.sample(state.position + state.heading * ahead);
                there.map_or(here.descent, |there| unit(there.descent * LOOKAHEAD_WEIGHT + here.descent))
            }
        };
        if model.vehicle.sideways_limits().is_none() {
            return self.limit_edges(node, model.steer(state, way, along_heading()), predictions);
        }
        let turns = !matches!(primitive.target, SteeringTarget::Slide(_));
        let turn = if turns { model.steer(state, way, gear).turn } else { 0.0 };
        let sliding = model.slide(state, way, self.limit_speed(node, top, way, predictions));
        self.limit_edges(node, Control { turn, ..sliding }, predictions)
    }

    /// Slows a robot with a footprint so that no corner swings into any of `predictions`.
    #[inline]
    fn limit_edges(&self, node: &SearchNode, control: Control, predictions: &[PredictedBody]) -> Control {
        if self.free_space.footprint.is_none() {
            return control;
        }
        let time = node.steps as f64 * self.model.step;
        let people =
            predictions.iter().filter(|predicted| predicted.gives_way).map(|predicted| predicted.bystander(time));
        let reach = self.free_space.overhang + SWING_REACH_M;
        let near = people.filter(|person| (person.position - node.state.position).norm() < person.touch + reach);
        let shares = near.map(|person| {
            safety_filter::safe_share(&self.model, &self.limiter, self.free_space, &node.state, control, person)
        });
        self.model.slowed(control, shares.fold(1.0, f64::min))
    }

    /// Limits `speed` along the unit vector `way` so that the robot can stop before any of `predictions` touches it.
    #[inline]
    pub fn limit_speed(&self, node: &SearchNode, speed: f64, way: Vec2, predictions: &[PredictedBody]) -> f64 {
        let time = node.steps as f64 * self.model.step;
        let gear = speed.signum();
        let mut top = speed.abs();
        for predicted in predictions.iter().filter(|predicted| predicted.gives_way) {
            let offset = self.free_space.offset_from(&node.state, predicted.at(time));
            let distance = offset.norm().max(LEAST_DISTANCE_M);
            let towards = offset * (1.0 / distance);
            let gap = distance - predicted.touch;
            let approach = predicted.approach(time, towards);
            if gap < self.limiter.reach(top, approach) {
                top = top.min(self.limiter.top_speed(gap, towards.dot(&way) * gear, approach));
            }
        }
        top * gear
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
        let model = &self.model;
        let dt = self.model.step;
        let per_speed = 1.0 / model.vehicle.max_speed;
        let reversing_cost = match (self.either_gear, model.vehicle.turns_on_the_spot()) {
            (true, _) => 0.0,
            (false, false) => REVERSING_COST,
            (false, true) => NEEDLESS_REVERSING_COST,
        };
        for _ in 0..primitive.steps {
            let state = model.advance(&node.state, self.control(&node, primitive, predictions));
            let from = node.state.position;
            let to = state.position;
            let gap = self.free_space.gap_at(to, state.heading);
            let length = (to - from).norm();
            if gap < self.least_gap || self.grazes(&node, &state, gap, length) {
                return None;
            }
            let here = self.sample(to);
            let yaw_rate = model.vehicle.yaw_rate(state.turn, state.speed);
            let slowness = SLOWNESS_SHARE * ((here.slowness + node.here.slowness) / 2.0 - 1.0);
            let reversing = if state.speed < 0.0 { reversing_cost } else { 0.0 };
            let rate = TURNING_COST * yaw_rate * yaw_rate + self.social_cost(&node, &state, predictions);
            let penalty = node.penalty + rate * dt + (slowness + reversing) * length * per_speed;
            let estimate = penalty + self.time_to_go(&state, &here);
            node = SearchNode {
                state,
                steps: node.steps + 1,
                here,
                gap,
                penalty,
                estimate,
                estimate_integral: node.estimate_integral + estimate * dt,
            };
            visit(&node);
        }
        Some(node)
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

    /// The social cost of a step, for each second. It grows as the step comes nearer to each predicted body.
    #[inline]
    fn social_cost(&self, node: &SearchNode, next: &VehicleState, predictions: &[PredictedBody]) -> f64 {
        let time = node.steps as f64 * self.model.step;
        let mut cost = 0.0;
        for predicted in predictions.iter().filter(|predicted| predicted.from <= time + self.model.step) {
            let offset = self.free_space.offset_from(&node.state, predicted.at(time));
            let change = self.free_space.offset_from(next, predicted.at(time + self.model.step)) - offset;
            let nearest = offset
                - change * (offset.dot(&change) / (change.norm_squared() + LEAST_SQUARED_CHANGE_M2)).clamp(-1.0, 0.0);
            let reach = predicted.touch + self.personal_space;
            if nearest.norm_squared() >= reach * reach {
                continue;
            }
            let gap = nearest.norm() - predicted.touch;
            let nearness = 1.0 - gap.max(0.0) / self.personal_space.max(LEAST_DISTANCE_M);
            let speed = safety_filter::edge_speed(&self.model, self.free_space, next);
            let share = match (predicted.is_standing, predicted.gives_way) {
                (true, _) => STANDING_WEIGHT * speed,
                (false, true) => (AT_REST_SHARE + (1.0 - AT_REST_SHARE) * speed) / (1.0 + time / DISCOUNT_S),
                (false, false) => 1.0,
            };
            cost += self.personal_space_weight * nearness * nearness * share;
            if gap < 0.0 {
                let depth = -gap / predicted.touch;
                cost += if predicted.gives_way {
                    OBSTRUCTION_COST * depth * share
                } else {
                    COLLISION_COST * (COLLISION_DEPTH_SHARE + depth)
                };
            }
        }
        cost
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

    /// Fills `near` with those of `predictions` that can affect any primitive of `steps` from `node`.
    pub fn near(&self, node: &SearchNode, steps: usize, predictions: &[PredictedBody], near: &mut Vec<PredictedBody>) {
        let vehicle = &self.model.vehicle;
        let step = self.model.step;
        let start = node.steps as f64 * step;
        let duration = steps as f64 * step;
        let speed = vehicle
            .max_speed
            .min(node.state.speed.abs() + node.state.sideways.abs() + vehicle.max_acceleration * duration);
        near.clear();
        near.extend(predictions.iter().filter(|predicted| {
            let braking =
                if predicted.gives_way { self.limiter.reach(speed, predicted.fastest_approach()) } else { 0.0 };
            let reach =
                speed * duration + self.free_space.overhang + predicted.touch + self.personal_space.max(braking);
            let way = crate::geometry::Segment::new(predicted.at(start), predicted.at(start + duration));
            (way.nearest(node.state.position) - node.state.position).norm_squared() < reach * reach
        }));
    }
}
