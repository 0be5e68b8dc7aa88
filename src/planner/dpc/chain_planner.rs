//! Takes the robot to a point.
//!
//! A few times a second it renews its [`Chain`]. In every period the robot follows that, as far as the safety filter
//! allows.

use super::attention::Inattention;
use super::blind_spots::BlindSpots;
use super::chain::Chain;
use super::crowding::Crowding;
use super::passing::passing_share;
use super::prediction::people_now;
use super::rollout::ChainEvaluator;
use super::social_cost::SocialCost;
use super::tuning::beam_search::CHAIN_STEPS;
use super::tuning::chain_planner::*;
use super::tuning::comfort::{COMPANY_M, JERK_COST};
use super::tuning::rollout::{NEEDLESS_REVERSING_COST, REVERSING_COST};
use crate::body::Kind;
use crate::geometry::{Vec2, unit};
use crate::planner::PlannerStatus;
use crate::planner::cost_to_go::CostToGo;
use crate::planner::global_planner::GlobalPlanner;
use crate::planner::local_planner::PlanningContext;
use crate::planner::manoeuvre::{Manoeuvre, ManoeuvreTask, Search};
use crate::planner::motion_model::{Control, MotionModel, VehicleState};
use crate::planner::progress::ProgressMonitor;
use crate::planner::safety_filter::{self, SpeedLimiter};
use crate::planner::tracks::TrackedBody;
use crate::planner::tuning::motion_model::{CREEP_M_S, ROLLING_M_S};
use crate::planner::tuning::progress::PROGRESS_M;
use crate::robot::Kinematics;

#[derive(Default)]
pub struct ChainPlanner {
    /// Whether driving backwards is as good as forwards.
    either_gear: bool,
    global_planner: GlobalPlanner,
    chain: Chain,
    inattention: Inattention,
    blind_spots: BlindSpots,
    /// The robot's velocity a period ago, and the speed that its last control should have given it.
    last_velocity: Option<Vec2>,
    expected_speed: f64,
    /// Seconds that it has lately lost against its usual pace.
    lateness: f64,
    progress: ProgressMonitor,
    search: Option<Search>,
    multi_point_turn: Option<Manoeuvre>,
    since_multi_point_turn: f64,
}

/// How many times over a delay counts because the robot has to keep up with a person.
fn haste(context: &PlanningContext) -> f64 {
    let Some(leader) = context.task.leader else {
        return if context.task.is_moving { LAGGING_DELAY_FACTOR } else { 1.0 };
    };
    let lag = (leader.position - context.state.position).norm() - leader.distance;
    FOLLOWING_DELAY_FACTOR + LAGGING_DELAY_FACTOR * (lag / LAGGING_M).clamp(0.0, 1.0)
}

/// The evaluator of motion primitives for this period.
fn evaluator<'a>(
    context: &PlanningContext,
    field: &'a CostToGo,
    blind_spots: &'a BlindSpots,
    acceleration: Vec2,
    lateness: f64,
    either_gear: bool,
) -> ChainEvaluator<'a> {
    let vehicle = context.model.vehicle;
    let parameters = context.parameters;
    let free_space = field.free_space();
    let braking_time = vehicle.max_speed / vehicle.max_acceleration + vehicle.motor_lag;
    let horizon = parameters.horizon * if context.task.is_moving { FOLLOWING_HORIZON_SHARE } else { 1.0 };
    let step = (horizon.max(HORIZON_BRAKING_FACTOR * braking_time) / CHAIN_STEPS as f64).max(context.model.step);
    let haste = haste(context);
    let crowding = Crowding::of(context);
    let social_cost = SocialCost::new(context.parameters, crowding, haste, lateness);
    let crowding = crowding.with_haste(haste);
    let is_company = |body: &TrackedBody| {
        body.kind == Kind::Person && body.is_present() && (body.position - context.state.position).norm() < COMPANY_M
    };
    ChainEvaluator {
        model: MotionModel::new(vehicle, step),
        limiter: SpeedLimiter::new(context.model),
        field,
        free_space,
        task: context.task,
        least_gap: safety_filter::least_gap(free_space, &context.state, free_space.margin),
        discounts: std::array::from_fn(|index| social_cost.discount(index as f64 * step)),
        social_cost,
        crowding,
        blind_spots,
        is_among_people: context.neighbours.iter().any(is_company),
        acceleration,
        jerk_cost: crowding.blend(JERK_COST) / haste,
        reversing_cost: if vehicle.turns_on_the_spot() {
            crowding.blend(NEEDLESS_REVERSING_COST)
        } else {
            REVERSING_COST
        },
        steps: CHAIN_STEPS,
        either_gear: either_gear && vehicle.max_reverse_speed > 0.0,
    }
}

/// Passes `control` through the safety filter, first for people and then for walls.
fn safety_filtered(mut control: Control, context: &PlanningContext, evaluator: &ChainEvaluator) -> Control {
    let people = people_now(context, evaluator.crowding);
    let start = evaluator.start(context.state);
    if control.sideways != 0.0 {
        let velocity = VehicleState { speed: control.speed, sideways: control.sideways, ..context.state }.velocity();
        let share = evaluator.limit_speed(&start, velocity.norm(), unit(velocity), &people) / velocity.norm();
        control = Control { turn: control.turn, ..context.model.slowed(control, share) };
    } else {
        control.speed = evaluator.limit_speed(&start, control.speed, context.state.heading, &people);
    }
    let velocity = VehicleState { speed: control.speed, sideways: control.sideways, ..context.state }.velocity();
    let share = passing_share(context, velocity);
    control = Control { speed: control.speed * share, sideways: control.sideways * share, ..control };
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
        self.inattention.update(context);
        // Somebody whom the robot follows has just passed its blind spots.
        if context.task.is_moving {
            self.blind_spots = BlindSpots::default();
        } else if self.chain.is_fresh() {
            self.blind_spots = BlindSpots::find(context);
        }
        let velocity = context.state.velocity();
        let onward = field.sample(context.state.position).map_or(0.0, |here| here.descent.dot(&velocity));
        let loss =
            if context.task.is_moving { -1.0 } else { USUAL_PACE_SHARE - onward / context.model.vehicle.max_speed };
        self.lateness = (self.lateness + loss * context.dt).clamp(0.0, MOST_LATENESS_S);
        let earlier = self.last_velocity.replace(velocity).filter(|_| context.dt > 0.0);
        let acceleration = earlier.map_or(Vec2::zeros(), |earlier| (velocity - earlier) / context.dt);
        let evaluator = evaluator(
            context,
            field,
            &self.blind_spots,
            acceleration,
            self.progress.stalled_for().max(self.lateness),
            self.either_gear,
        );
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
            self.search.get_or_insert_default();
        }
        if let Some(search) = &mut self.search {
            let Some(outcome) = search.advance(&ManoeuvreTask::onward(&evaluator.model, field, context.task), state)
            else {
                return (safety_filtered(Control::default(), context, &evaluator), PlannerStatus::Recovering);
            };
            self.search = None;
            self.multi_point_turn = outcome.manoeuvre;
            self.since_multi_point_turn = 0.0;
        }
        if let Some(multi_point_turn) = &mut self.multi_point_turn {
            self.chain = Chain::default();
            self.since_multi_point_turn = 0.0;
            if let Some(control) = multi_point_turn.control(&evaluator.model, evaluator.free_space, state, context.dt) {
                self.chain.path = multi_point_turn.path().collect();
                return (safety_filtered(control, context, &evaluator), PlannerStatus::Recovering);
            }
            self.multi_point_turn = None;
        }

        // A drive that does not answer small commands is asked for more and more.
        let speed = self.expected_speed.clamp(state.speed - WIND_UP_M_S, state.speed + WIND_UP_M_S);
        let base = VehicleState { speed: if evaluator.is_among_people { speed } else { state.speed }, ..*state };
        self.chain.update(context, &evaluator, &self.inattention);
        let control = self.chain.control(context, &evaluator, base);
        let control = safety_filtered(control, context, &evaluator);
        self.expected_speed = context.model.advance(&base, control).speed;
        (control, self.progress.status())
    }

    pub fn path(&self) -> &[Vec2] {
        &self.chain.path
    }

    pub fn flock(&self) -> impl Iterator<Item = Vec2> {
        self.chain.flight.spread_out()
    }
}
