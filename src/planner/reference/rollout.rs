//! Rolls out a plan among people who keep their velocities. Costs are in seconds of delay.

use super::policy::Policy;
use super::tuning::candidates::SAME_TIME_S;
use super::tuning::rollout::*;
use crate::body::Kind;
use crate::geometry::{Segment, Vec2, closest_approach, unit};
use crate::planner::cost_to_go::CostToGo;
use crate::planner::local_planner::PlanningContext;
use crate::planner::motion_model::{Control, MotionModel, VehicleState, angle_from};
use crate::planner::safety_filter::{self, SpeedLimiter};
use crate::planner::tracks::TrackedBody;
use crate::planner::tuning::rollouts::*;
use crate::planner::tuning::safety_filter::BEHIND_COSINE;
use crate::robot::Kinematics;

#[derive(Clone, Copy, Debug)]
pub enum LegDirection {
    Route,
    /// A unit vector.
    Along(Vec2),
}

#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub aim: LegDirection,
    /// Metres a second, at most; negative for reverse.
    pub speed: f64,
}

/// One leg for `duration` seconds, and another from then on.
#[derive(Clone, Copy, Debug)]
pub struct CandidatePlan {
    pub first: Leg,
    pub duration: f64,
    pub then: Leg,
}

/// A body that keeps its velocity, until a wall stops it.
struct Prediction {
    position: Vec2,
    velocity: Vec2,
    until: f64,
    /// The distance between its centre and the robot's at which they touch.
    touch: f64,
    /// The distance between their centres beyond which it does not limit the speed.
    braking_reach: f64,
    is_person: bool,
}

impl Prediction {
    fn new(body: &TrackedBody, context: &PlanningContext) -> Self {
        let velocity = if body.is_standing() { Vec2::zeros() } else { body.velocity };
        let range = velocity.norm() * STEP_S * f64::from(STEPS);
        let run = context.free_space.clearance.free_run(body.position, unit(velocity), range, 0.0);
        let braking = SpeedLimiter::new(context.model)
            .reach(context.model.vehicle.max_speed, velocity.norm() + SPEED_UNCERTAINTY_M_S);
        Self {
            position: body.position,
            velocity,
            until: if run < range { run / velocity.norm() } else { f64::INFINITY },
            touch: context.free_space.radius + body.radius,
            braking_reach: context.free_space.radius + body.radius + GAP_UNCERTAINTY_M + braking,
            is_person: body.kind == Kind::Person,
        }
    }

    fn at(&self, time: f64) -> Vec2 {
        self.position + self.velocity * time.min(self.until)
    }
}

pub struct PlanEvaluator<'a> {
    context: &'a PlanningContext<'a>,
    field: &'a CostToGo,
    /// The drive's model, with the time step of a rollout.
    model: MotionModel,
    limiter: SpeedLimiter,
    bodies: Vec<Prediction>,
    /// The pairs of people who are together, as indices into `bodies`.
    pairs: Vec<[usize; 2]>,
    margin: f64,
    comfort: f64,
    comfort_cost: f64,
    half_life: f64,
    slows_in_passing: bool,
    least_wall_gap: f64,
}

impl<'a> PlanEvaluator<'a> {
    pub fn new<P: Policy>(context: &'a PlanningContext<'a>, field: &'a CostToGo, stalled_for: f64) -> Self {
        let horizon = STEP_S * f64::from(STEPS);
        let position = context.state.position;
        let reach = context.model.vehicle.max_speed * horizon + P::COMFORT_M + context.free_space.overhang;
        let present = context.neighbours.iter().filter(|body| body.is_present());
        let mut bodies: Vec<Prediction> = present.map(|body| Prediction::new(body, context)).collect();
        bodies.retain(|body| closest_approach(body.position - position, body.velocity, horizon) < reach + body.touch);
        let are_together = |&[a, b]: &[usize; 2]| {
            let [a, b] = [&bodies[a], &bodies[b]];
            a.is_person
                && b.is_person
                && (a.position - b.position).norm() < TOGETHER_M
                && (a.velocity - b.velocity).norm() < TOGETHER_M_S
        };
        let pairs = (0..bodies.len()).flat_map(|a| (0..a).map(move |b| [a, b])).filter(are_together).collect();
        Self {
            context,
            field,
            model: MotionModel::new(context.model.vehicle, STEP_S),
            limiter: SpeedLimiter::new(context.model),
            bodies,
            pairs,
            margin: P::MARGIN_M,
            comfort: P::COMFORT_M,
            slows_in_passing: P::SLOWS_IN_PASSING,
            half_life: HALF_LIFE_S / (1.0 + stalled_for / PATIENCE_S).min(MOST_IMPATIENCE_FACTOR),
            comfort_cost: COMFORT_COST / (1.0 + stalled_for / PATIENCE_S),
            least_wall_gap: safety_filter::least_gap(field.free_space(), &context.state, field.free_space().margin),
        }
    }

    /// The control that follows `plan` from `state`, `time` from now.
    pub fn control(&self, plan: &CandidatePlan, state: &VehicleState, time: f64) -> Control {
        let leg = if time < plan.duration - SAME_TIME_S { plan.first } else { plan.then };
        let task = &self.context.task;
        let here = self.field.sample(state.position);
        let to_go = here.map_or(f64::INFINITY, |here| here.distance);
        let way = match leg.aim {
            LegDirection::Along(way) => way,
            LegDirection::Route if to_go < NEAR_GOAL_CELLS * self.field.spacing() => unit(task.point - state.position),
            LegDirection::Route => {
                let ahead = state.position + state.heading * (LOOKAHEAD_S * state.speed).min(to_go / HIGH_SLOWNESS);
                let descent = |p: Vec2| self.field.sample(p).map_or(Vec2::zeros(), |it| it.descent);
                unit(descent(ahead) * LOOKAHEAD_WEIGHT + descent(state.position))
            }
        };
        let for_task = match (task.leader, leg.aim) {
            (Some(leader), LegDirection::Route) => leader.following_speed(state.position, time),
            (Some(leader), LegDirection::Along(_)) => leader.following_speed(state.position, time).max(ASIDE_M_S),
            (None, LegDirection::Route) => {
                self.model.speed_to_stop_in((task.point - state.position).norm().max(to_go / HIGH_SLOWNESS))
            }
            (None, LegDirection::Along(_)) => f64::INFINITY,
        };
        let for_walls =
            WALL_SPEED_M_S + WALL_SPEED_PER_S * self.field.free_space().gap_at(state.position, state.heading).max(0.0);
        let gear = leg.speed.signum();
        let speed = self.safe_speed(leg.speed.abs().min(for_task).min(for_walls), state, gear, time);
        self.model.steer(state, way, speed * gear)
    }

    /// Limits `speed` so that the robot can stop before a person touches it.
    fn safe_speed(&self, mut speed: f64, state: &VehicleState, gear: f64, time: f64) -> f64 {
        for body in self.bodies.iter().filter(|body| body.is_person) {
            let offset = self.context.free_space.offset_from(state, body.at(time));
            if offset.norm_squared() > body.braking_reach * body.braking_reach {
                continue;
            }
            let distance = offset.norm().max(LEAST_DISTANCE_M);
            let gap = distance - body.touch;
            let cosine = gear * offset.dot(&state.heading) / distance;
            if cosine > BEHIND_COSINE {
                let approach = (-body.velocity.dot(&offset) / distance).max(0.0) + SPEED_UNCERTAINTY_M_S;
                let uncertainty = GAP_UNCERTAINTY_M.min(self.margin / 2.0);
                let least = if gap > uncertainty { CREEPING_M_S * (1.0 - cosine.max(0.0)) } else { 0.0 };
                speed = speed.min(self.limiter.top_speed(gap - uncertainty, cosine, approach).max(least));
                if self.slows_in_passing {
                    speed = speed.min(((gap - self.margin) * PASSING_PER_S).max(CREEPING_M_S));
                }
            }
        }
        speed
    }

    /// The cost of a plan, or infinity if it meets a wall or cannot cost less than `bound`. `visit` is called with each
    /// point of its path.
    pub fn cost(&self, plan: &CandidatePlan, bound: f64, mut visit: impl FnMut(Vec2)) -> f64 {
        let mut state = self.context.state;
        let mut penalty = 0.0;
        let mut to_go_sum = 0.0;
        let mut estimate = 0.0;
        for step in 0..STEPS {
            let time = f64::from(step) * STEP_S;
            let next = self.model.advance(&state, self.control(plan, &state, time));
            if !safety_filter::step_is_clear(self.field.free_space(), &state, &next, self.least_wall_gap) {
                return f64::INFINITY;
            }
            let yaw_rate = self.model.vehicle.yaw_rate(next.turn, next.speed);
            penalty += STEP_S * (TURNING_COST * yaw_rate * yaw_rate + REVERSING_COST * (-next.speed).max(0.0));
            penalty += self.social_cost(&state, &next, time);
            state = next;
            visit(state.position);
            let to_go = self.time_to_go(&state);
            to_go_sum += to_go;
            // This estimate is optimistic, so a plan that exceeds the bound can be dropped early. After the last step
            // it is the cost.
            let steps_left = f64::from(STEPS - 1 - step);
            let gain =
                if step + 1 < STEPS && time >= plan.duration && plan.then.speed == 0.0 { 0.0 } else { BEST_GAIN };
            let at_end = (to_go - gain * STEP_S * steps_left).max(0.0);
            estimate = penalty
                + at_end
                + URGENCY_WEIGHT * (to_go_sum + steps_left * (to_go + at_end) / 2.0) / f64::from(STEPS);
            if estimate > bound {
                return f64::INFINITY;
            }
        }
        estimate
    }

    fn social_cost(&self, from: &VehicleState, to: &VehicleState, time: f64) -> f64 {
        let stride = to.position - from.position;
        let free_space = self.context.free_space;
        let speed = safety_filter::edge_speed(&self.model, free_space, to);
        let mut rate = 0.0;
        for body in &self.bodies {
            let offset = free_space.offset_from(from, body.at(time));
            let reach = body.touch + self.comfort + (speed + body.velocity.abs().sum()) * STEP_S;
            if offset.norm_squared() > reach * reach {
                continue;
            }
            let change = match free_space.footprint {
                None => body.at(time + STEP_S) - body.at(time) - stride,
                Some(_) => free_space.offset_from(to, body.at(time + STEP_S)) - offset,
            };
            let gap = closest_approach(offset, change, 1.0) - body.touch;
            if gap < self.comfort {
                // The cost-to-go already avoids those who stand.
                let share = if body.velocity == Vec2::zeros() { speed.min(1.0) * STANDING_SHARE } else { 1.0 };
                let nearness = ((self.comfort - gap) / (self.comfort - self.margin)).min(1.0);
                let depth = ((self.margin - gap) / self.margin.max(GAP_UNCERTAINTY_M)).max(0.0);
                rate += share * (self.comfort_cost * nearness * nearness + MARGIN_COST * depth * depth);
            }
        }
        let is_cut = |pair: &&[usize; 2]| {
            let [a, b] = pair.map(|index| &self.bodies[index]);
            let relative = Segment::new(from.position, to.position - a.velocity * STEP_S);
            (a.at(time) - from.position).norm_squared() < 2.0 * TOGETHER_M * TOGETHER_M
                && relative.crosses(&Segment::new(a.at(time), b.at(time)))
        };
        let cuts =
            if self.pairs.is_empty() || stride == Vec2::zeros() { 0 } else { self.pairs.iter().filter(is_cut).count() };
        (rate * STEP_S + CUTTING_COST_S * cuts as f64) * PRESENT_WEIGHT * libm::exp2(-time / self.half_life)
    }

    fn time_to_go(&self, state: &VehicleState) -> f64 {
        let speed = self.model.vehicle.max_speed;
        let Some(here) = self.field.sample(state.position) else { return self.field.beyond_front() / speed };
        let off_course = if here.descent == Vec2::zeros() { 0.0 } else { angle_from(state.heading.dot(&here.descent)) };
        let turning = off_course / self.model.vehicle.yaw_rate(self.model.max_turn, speed);
        here.distance / speed + turning * (here.distance / TURNING_FADE_M).min(1.0) * TURNING_SHARE
    }
}
