//! The rollout of motion primitives, and their cost in seconds of delay.

use super::blind_spots::BlindSpots;
use super::comfort;
use super::prediction::PredictedBody;
use super::primitive::{MotionPrimitive, SteeringTarget};
use super::social_cost::{SocialCost, Stride};
use super::tuning::beam_search::CHAIN_STEPS;
use super::tuning::comfort::{CREEPING_M_S, GAP_UNCERTAINTY_M, LIMIT_SHARE};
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
    pub social_cost: SocialCost,
    /// [`SocialCost::discount`] at each step.
    pub discounts: [f64; CHAIN_STEPS],
    pub blind_spots: &'a BlindSpots,
    /// Whether it drives gently, and jerk has a cost.
    pub is_among_people: bool,
    /// The robot's present acceleration.
    pub acceleration: Vec2,
    /// The delay that a change of acceleration by 1 m/s² is worth.
    pub jerk_cost: f64,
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
        let speed = self.top_speed(node, primitive).min(if is_gentle { LIMIT_SHARE * limit } else { limit });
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

    /// The speed that walls and the task allow.
    #[inline]
    fn top_speed(&self, node: &SearchNode, primitive: &MotionPrimitive) -> f64 {
        let Self { model, task, .. } = self;
        let position = node.state.position;
        let top = primitive.speed.abs().min(WALL_SPEED_M_S + WALL_SPEED_PER_S * node.gap.max(0.0));
        let top = top.min(self.blind_spots.top_speed(&node.state));
        let left = (task.point - position).norm().max(node.here.distance / HIGH_SLOWNESS) - task.near_enough;
        let is_aside = !matches!(primitive.target, SteeringTarget::Descent) || primitive.veer.x < ASIDE_COSINE;
        top.min(match task.leader {
            Some(leader) if primitive.speed >= 0.0 => {
                leader.following_speed(position, node.steps as f64 * model.step).max(ASIDE_M_S * f64::from(is_aside))
            }
            Some(_) => top,
            None if left <= 0.0 => 0.0,
            None => model.speed_to_stop_in(left + task.near_enough / 2.0).max(LEAST_APPROACH_M_S),
        })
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
            let reach = predicted.touch + GAP_UNCERTAINTY_M + self.limiter.reach(top, predicted.fastest_approach);
            if offset.norm_squared() > reach * reach {
                continue;
            }
            let distance = offset.norm().max(LEAST_DISTANCE_M);
            let towards = offset * (1.0 / distance);
            let gap = distance - predicted.touch.max(predicted.contact + GAP_UNCERTAINTY_M);
            let cosine = towards.dot(&way) * gear;
            // Braking for somebody who comes from the side would only leave the robot in their way.
            let creeping = if gap > 0.0 { CREEPING_M_S * (1.0 / cosine.max(LEAST_COSINE) - 1.0) } else { 0.0 };
            top = top.min(self.limiter.top_speed(gap, cosine, predicted.approach(time, towards)).max(creeping));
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
            let state = model.advance(&node.state, self.control(model, &node, primitive, predictions));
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
            let jerk =
                if self.is_among_people { self.jerk_cost * (acceleration - node.acceleration).norm() } else { 0.0 };
            let penalty = node.penalty
                + TURNING_COST * yaw_rate * yaw_rate * dt
                + social
                + jerk
                + (slowness + reversing) * length * per_speed;
            let estimate = penalty + self.time_to_go(&state, &here);
            node = SearchNode {
                state,
                steps: node.steps + 1,
                here,
                acceleration,
                gap,
                penalty,
                estimate,
                estimate_integral: node.estimate_integral + estimate * dt,
            };
            visit(&node);
        }
        Some(node)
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
            let braking = if predicted.gives_way { self.limiter.reach(speed, predicted.fastest_approach) } else { 0.0 };
            let reach = speed * duration
                + self.free_space.overhang
                + (predicted.touch + GAP_UNCERTAINTY_M + braking)
                    .max(self.social_cost.reach(predicted, start + duration));
            let way = crate::geometry::Segment::new(predicted.at(start), predicted.at(start + duration));
            (way.nearest(node.state.position) - node.state.position).norm_squared() < reach * reach
        }));
    }
}
