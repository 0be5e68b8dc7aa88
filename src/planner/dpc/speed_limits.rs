//! The speeds that walls, the task and people allow the robot, in rollouts and in the safety filter.

use super::prediction::PredictedBody;
use super::rollout::{ChainEvaluator, SearchNode};
use super::tuning::comfort::{CREEPING_M_S, GAP_UNCERTAINTY_M, STOP_CREEPING_S};
use super::tuning::rollout::{ASIDE_M_S, LEAST_APPROACH_M_S, LEAST_COSINE, SWING_REACH_M, WALL_SPEED_PER_S};
use crate::geometry::Vec2;
use crate::planner::motion_model::Control;
use crate::planner::safety_filter;
use crate::planner::tuning::rollouts::{HIGH_SLOWNESS, LEAST_DISTANCE_M, WALL_SPEED_M_S};

impl ChainEvaluator<'_> {
    /// How much of `speed`, which is negative in reverse, walls and the task allow.
    #[inline]
    pub fn top_speed(&self, node: &SearchNode, speed: f64, is_aside: bool) -> f64 {
        let Self { model, task, .. } = self;
        let position = node.state.position;
        let top = speed.abs().min(WALL_SPEED_M_S + WALL_SPEED_PER_S * node.gap.max(0.0));
        let top = top.min(self.blind_spots.top_speed(&node.state));
        let left = (task.point - position).norm().max(node.here.distance / HIGH_SLOWNESS) - task.near_enough;
        top.min(match task.leader {
            Some(leader) if speed >= 0.0 => {
                leader.following_speed(position, node.steps as f64 * model.step).max(ASIDE_M_S * f64::from(is_aside))
            }
            Some(_) => top,
            None if left <= 0.0 => 0.0,
            None => model.speed_to_stop_in(left + task.near_enough / 2.0).max(LEAST_APPROACH_M_S),
        })
    }

    /// Slows a robot with a footprint so that no corner swings into any of `predictions`.
    #[inline]
    pub fn limit_edges(&self, node: &SearchNode, control: Control, predictions: &[PredictedBody]) -> Control {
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
        let gear = speed.signum();
        let people = predictions.iter().filter(|predicted| predicted.gives_way);
        gear * people.fold(speed.abs(), |top, person| self.limit_speed_for(person, node, top, way * gear))
    }

    /// How much of the speed `top` along the unit vector `way` one person allows.
    #[inline]
    pub fn limit_speed_for(&self, person: &PredictedBody, node: &SearchNode, top: f64, way: Vec2) -> f64 {
        let time = node.steps as f64 * self.model.step;
        let offset = self.free_space.offset_from(&node.state, person.at(time));
        let reach = person.touch + GAP_UNCERTAINTY_M + self.limiter.reach(top, person.fastest_approach);
        if offset.norm_squared() > reach * reach {
            return top;
        }
        let distance = offset.norm().max(LEAST_DISTANCE_M);
        let towards = offset * (1.0 / distance);
        let gap = distance - person.touch.max(person.contact + GAP_UNCERTAINTY_M);
        let cosine = towards.dot(&way);
        // Braking for somebody who comes from the side would only leave the robot in their way.
        let approach = person.approach(time, towards);
        let can_stop = gap > approach * (self.model.vehicle.motor_lag + STOP_CREEPING_S);
        let creeping = if can_stop { CREEPING_M_S * (1.0 / cosine.max(LEAST_COSINE) - 1.0) } else { 0.0 };
        top.min(self.limiter.top_speed(gap, cosine, approach).max(creeping))
    }
}
