//! Takes the robot to a point.
//!
//! A few times a second the flock moves on, attracted down the cost-to-go, and a beam search finds a chain of motion
//! primitives through it. In every period the robot follows the chain's first primitive, as far as the safety filter
//! allows.

use super::beam_search::{BeamSearch, Waypoint};
use super::prediction::{PredictedBody, predict};
use super::rollout::{ChainEvaluator, MotionPrimitive, SteeringTarget};
use super::tuning::beam_search::CHAIN_STEPS;
use super::tuning::chain_planner::*;
use crate::body::Kind;
use crate::geometry::{Vec2, unit};
use crate::planner::PlannerStatus;
use crate::planner::cost_to_go::CostToGo;
use crate::planner::flock::ParticleFlock;
use crate::planner::global_planner::GlobalPlanner;
use crate::planner::local_planner::PlanningContext;
use crate::planner::manoeuvre::{Manoeuvre, ManoeuvreTask};
use crate::planner::motion_model::{Control, MotionModel, VehicleState};
use crate::planner::progress::ProgressMonitor;
use crate::planner::safety_filter::{self, SpeedLimiter};
use crate::planner::tracks::TrackedBody;
use crate::planner::tuning::motion_model::{CREEP_M_S, ROLLING_M_S};
use crate::planner::tuning::progress::PROGRESS_M;
use crate::planner::tuning::rollouts::PATIENCE_S;
use crate::robot::Kinematics;

#[derive(Default)]
pub struct ChainPlanner {
    /// Whether driving backwards is as good as forwards.
    either_gear: bool,
    global_planner: GlobalPlanner,
    flock: ParticleFlock,
    chain: Vec<MotionPrimitive>,
    path: Vec<Vec2>,
    /// Seconds since the last search; `None` before the first.
    chain_age: Option<f64>,
    progress: ProgressMonitor,
    multi_point_turn: Option<Manoeuvre>,
    since_multi_point_turn: f64,
}

/// The evaluator of motion primitives for this period.
fn evaluator<'a>(
    context: &PlanningContext,
    field: &'a CostToGo,
    stalled_for: f64,
    either_gear: bool,
) -> ChainEvaluator<'a> {
    let vehicle = context.model.vehicle;
    let parameters = context.parameters;
    let free_space = field.free_space();
    let braking_time = vehicle.max_speed / vehicle.max_acceleration + vehicle.motor_lag;
    let step =
        (parameters.horizon.max(HORIZON_BRAKING_FACTOR * braking_time) / CHAIN_STEPS as f64).max(context.model.step);
    let delay_factor =
        (1.0 + stalled_for / PATIENCE_S) * if context.task.is_moving { FOLLOWING_DELAY_FACTOR } else { 1.0 };
    ChainEvaluator {
        model: MotionModel::new(vehicle, step),
        limiter: SpeedLimiter::new(context.model),
        field,
        free_space,
        task: context.task,
        least_gap: safety_filter::least_gap(free_space, &context.state, free_space.margin),
        personal_space: parameters.personal_space,
        personal_space_weight: parameters.personal_space_weight / delay_factor,
        steps: CHAIN_STEPS,
        either_gear: either_gear && vehicle.max_reverse_speed > 0.0,
    }
}

/// Moves the flock by one time step of a rollout, attracted down the cost-to-go.
fn advance_flock(flock: &mut ParticleFlock, context: &PlanningContext, evaluator: &ChainEvaluator) {
    let parameters = context.parameters;
    let boids = parameters.boids as usize;
    let flights = LIFETIME_SHARE * CHAIN_STEPS as f64;
    flock.spawn(context, boids as f64 / flights, boids);
    let attraction = |p| evaluator.field.sample(p).map_or(Vec2::zeros(), |here| here.descent * parameters.boid_speed);
    flock.advance(context, evaluator.free_space, evaluator.model.step, attraction);
}

/// Searches for the best chain, given what is left of the last one. Returns it with its path.
fn replan(
    flock: &ParticleFlock,
    held: &[MotionPrimitive],
    context: &PlanningContext,
    evaluator: &ChainEvaluator,
) -> (Vec<MotionPrimitive>, Vec<Vec2>) {
    let parameters = context.parameters;
    let state = context.state;
    let horizon = evaluator.model.step * CHAIN_STEPS as f64;
    let predictions =
        predict(context, evaluator.model.vehicle.max_speed * horizon + parameters.personal_space, horizon);
    let waypoint = |position| Some(Waypoint { position, distance: evaluator.field.sample(position)?.distance });
    let waypoints: Vec<Waypoint> = flock.positions().filter_map(waypoint).collect();
    let search_radius = parameters.search_radius * evaluator.model.scale();
    let search = BeamSearch {
        evaluator,
        predictions: &predictions,
        waypoints: &waypoints,
        search_radius,
        width: parameters.chains as usize,
    };
    let chain = search.best(state, held);
    let mut path = vec![state.position];
    chain.iter().try_fold(evaluator.start(state), |node, primitive| {
        evaluator.roll_out(node, primitive, &predictions, |node| path.push(node.state.position))
    });
    (chain, path)
}

/// Passes `control` through the safety filter, first for people and then for walls.
fn safety_filtered(mut control: Control, context: &PlanningContext, evaluator: &ChainEvaluator) -> Control {
    let present = context.neighbours.iter().filter(|body| body.is_present() && body.kind != Kind::Obstacle);
    let people: Vec<PredictedBody> = present.map(|body| PredictedBody::new(body, context)).collect();
    let start = evaluator.start(context.state);
    if control.sideways != 0.0 {
        let velocity = VehicleState { speed: control.speed, sideways: control.sideways, ..context.state }.velocity();
        let share = evaluator.limit_speed(&start, velocity.norm(), unit(velocity), &people) / velocity.norm();
        control = Control { turn: control.turn, ..context.model.slowed(control, share) };
    } else {
        control.speed = evaluator.limit_speed(&start, control.speed, context.state.heading, &people);
    }
    if control.speed.abs() < CREEP_M_S {
        // A car that is still rolling steers while it brakes.
        let speed = context.state.speed;
        control.speed = if evaluator.model.vehicle.has_steered_wheels() && speed.abs() > ROLLING_M_S {
            CREEP_M_S.copysign(speed)
        } else {
            0.0
        };
    }
    safety_filter::clear_of_walls(context.model, evaluator.free_space, &context.state, control)
}

impl ChainPlanner {
    pub fn in_either_gear() -> Self {
        Self { either_gear: true, ..Self::default() }
    }

    pub fn field(&self) -> Option<&CostToGo> {
        self.global_planner.field()
    }

    /// Seconds since it last made progress.
    pub fn stalled_for(&self) -> f64 {
        self.progress.stalled_for()
    }

    /// Resets everything but the cost-to-go, for when something else has moved the robot.
    pub fn resume(&mut self) {
        *self = Self {
            global_planner: std::mem::take(&mut self.global_planner),
            either_gear: self.either_gear,
            ..Self::default()
        };
    }

    pub fn drive(&mut self, context: &PlanningContext) -> (Control, PlannerStatus) {
        if let Err(status) = self.global_planner.update(context, Some(self.progress.stalled_for())) {
            self.resume();
            return (Control::default(), status);
        }
        let least_gain = PROGRESS_M.min(context.model.vehicle.max_speed * PROGRESS_AT_TOP_SPEED_S);
        let is_keeping_up = |distance| context.task.is_moving && distance < KEEPING_UP_M;
        self.progress.update(&self.global_planner, context, least_gain, is_keeping_up);
        let Some(field) = self.global_planner.field() else { return (Control::default(), PlannerStatus::Unreachable) };
        let evaluator = evaluator(context, field, self.progress.stalled_for(), self.either_gear);
        let state = &context.state;

        self.since_multi_point_turn += context.dt;
        let passes_by = |body: &TrackedBody| {
            !body.is_standing() && (body.position - state.position).norm() < TRAFFIC_SCALES * evaluator.model.scale()
        };
        let stuck_for = self.progress.stalled_for().min(self.since_multi_point_turn);
        // The pipeline gets a robot with a footprint out of tight places.
        if !evaluator.model.vehicle.turns_on_the_spot()
            && evaluator.free_space.footprint.is_none()
            && self.multi_point_turn.is_none()
            && stuck_for > STUCK_S
            && (stuck_for > STUCK_IN_TRAFFIC_S || !context.neighbours.iter().any(passes_by))
        {
            self.multi_point_turn =
                ManoeuvreTask::onward(&evaluator.model, field, context.task).search(state).manoeuvre;
            self.since_multi_point_turn = 0.0;
        }
        if let Some(multi_point_turn) = &mut self.multi_point_turn {
            self.chain_age = None;
            self.since_multi_point_turn = 0.0;
            self.chain.clear();
            if let Some(control) = multi_point_turn.control(&evaluator.model, evaluator.free_space, state, context.dt) {
                self.path = multi_point_turn.path().collect();
                return (safety_filtered(control, context, &evaluator), PlannerStatus::Recovering);
            }
            self.multi_point_turn = None;
        }

        let age = self.chain_age.map(|age| age + context.dt);
        self.chain_age = age;
        if age.is_none_or(|age| age > evaluator.model.step - context.model.step / 2.0) {
            for _ in 0..if age.is_none() { CHAIN_STEPS / 2 } else { 1 } {
                advance_flock(&mut self.flock, context, &evaluator);
            }
            if let Some(first) = self.chain.first_mut() {
                first.steps -= 1;
            }
            self.chain.retain(|primitive| primitive.steps > 0);
            (self.chain, self.path) = replan(&self.flock, &self.chain, context, &evaluator);
            self.chain_age = Some(0.0);
        }
        let brake = MotionPrimitive { target: SteeringTarget::Descent, speed: 0.0, steps: 1 };
        let control = evaluator.control(&evaluator.start(*state), self.chain.first().unwrap_or(&brake), &[]);
        let status = self.progress.status();
        (safety_filtered(control, context, &evaluator), status)
    }

    pub fn path(&self) -> &[Vec2] {
        &self.path
    }

    pub fn flock(&self) -> impl Iterator<Item = Vec2> {
        self.flock.positions()
    }
}
