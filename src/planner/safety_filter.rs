//! The safety filter: the last checks on a command, so that the robot can always stop short of walls and people.

use super::free_space::FreeSpace;
use super::local_planner::PlanningContext;
use super::motion_model::{Control, MotionModel, VehicleState};
use super::tracks::TrackedBody;
use super::tuning::motion_model::CREEP_M_S;
use super::tuning::safety_filter::*;
use crate::body::Kind;
use crate::geometry::{Vec2, left_of, unit};
use crate::robot::Kinematics;

/// The least gap to walls that a path from `state` must keep: `wanted`, or the present gap if that is less.
pub fn least_gap(free_space: &FreeSpace, state: &VehicleState, wanted: f64) -> f64 {
    wanted.min(free_space.gap_at(state.position, state.heading) - GAP_SLACK_M)
}

/// Whether the robot keeps `least` from walls over one step.
pub fn step_is_clear(free_space: &FreeSpace, from: &VehicleState, to: &VehicleState, least: f64) -> bool {
    let gap = |state: &VehicleState| free_space.gap_at(state.position, state.heading);
    let after = gap(to);
    let before = free_space.footprint.map_or(after, |_| gap(from));
    after >= least && free_space.sweep_is_clear(from, to, [before, after], least)
}

/// Whether the robot stays clear of walls if it obeys `control` for one period, and then brakes with the turn control
/// `then_turn`.
fn can_stop(
    model: &MotionModel,
    free_space: &FreeSpace,
    state: &VehicleState,
    control: Control,
    then_turn: f64,
) -> bool {
    let least = least_gap(free_space, state, free_space.margin / 2.0);
    let braking = MotionModel::new(model.vehicle, BRAKING_STEP_S);
    let mut from = *state;
    let mut next = model.advance(state, control);
    for _ in 0..MOST_BRAKING_STEPS {
        if !step_is_clear(free_space, &from, &next, least) {
            return false;
        }
        if edge_speed(model, free_space, &next) < AT_REST_M_S {
            break;
        }
        from = next;
        next = braking.advance(&next, Control::new(0.0, then_turn));
    }
    true
}

/// Returns `control` if the robot could still stop short of every wall after it. Otherwise returns a slower control, or
/// the safest way of braking.
pub fn clear_of_walls(model: &MotionModel, free_space: &FreeSpace, state: &VehicleState, control: Control) -> Control {
    let vehicle = &model.vehicle;
    if free_space.footprint.is_some() || vehicle.sideways_limits().is_some() {
        return slowed_for_walls(model, free_space, state, control);
    }
    let speed = state.speed.abs().max(control.speed.abs());
    let braking_distance = speed * (model.step + vehicle.motor_lag + speed / (2.0 * vehicle.max_acceleration));
    if free_space.gap(state.position) > braking_distance + free_space.margin {
        return control;
    }
    let turns = [control.turn, 0.0, state.turn, model.max_turn, -model.max_turn];
    for share in SPEED_SHARES {
        let slower = Control { speed: control.speed * share, ..control };
        if turns[..2].iter().any(|&turn| can_stop(model, free_space, state, slower, turn)) {
            return slower;
        }
    }
    let speed = if vehicle.has_steered_wheels() && state.speed.abs() > STEERING_CREEP_FACTOR * CREEP_M_S {
        CREEP_M_S.copysign(state.speed)
    } else {
        0.0
    };
    let is_safe = |&turn: &f64| can_stop(model, free_space, state, Control::new(0.0, turn), turn);
    Control::new(speed, turns.into_iter().find(is_safe).unwrap_or(control.turn))
}

/// The same for a robot that can meet a wall by turning or by moving sideways. It must be able to stop all its motion.
fn slowed_for_walls(model: &MotionModel, free_space: &FreeSpace, state: &VehicleState, control: Control) -> Control {
    let held_turn = |turn: f64| if model.vehicle.has_steered_wheels() { turn } else { 0.0 };
    let mut slower = SPEED_SHARES.into_iter().chain([CRAWLING_SHARE]).map(|share| model.slowed(control, share));
    let safe = slower.find(|&slower| can_stop(model, free_space, state, slower, held_turn(slower.turn)));
    safe.unwrap_or(Control::new(0.0, held_turn(state.turn)))
}

/// An upper bound on the speed of the robot's edge, not counting the turning of a disc.
#[inline]
pub fn edge_speed(model: &MotionModel, free_space: &FreeSpace, state: &VehicleState) -> f64 {
    let arm = free_space.footprint.map_or(0.0, |_| free_space.radius + free_space.overhang);
    state.speed.abs() + state.sideways.abs() + arm * model.vehicle.yaw_rate(state.turn, state.speed).abs()
}

/// A person as the filter needs them.
#[derive(Clone, Copy)]
pub struct Bystander {
    pub position: Vec2,
    /// The distance between their centre and that of the robot's disc that counts as touching.
    pub touch: f64,
    /// The same without the safety margin.
    pub contact: f64,
    pub velocity: Vec2,
}

impl Bystander {
    pub fn new(body: &TrackedBody, context: &PlanningContext) -> Self {
        let contact = context.free_space.radius + body.radius;
        let touch = contact + context.parameters.safety_margin + body.position_sd;
        Self {
            position: body.position,
            contact,
            touch,
            velocity: if body.is_standing() { Vec2::zeros() } else { body.velocity },
        }
    }
}

/// `control`, slowed so that no edge of the robot runs into a body. A moving obstacle gives way to nobody, so stopping
/// is no help against it.
pub fn clear_of_bodies(context: &PlanningContext, control: Control) -> Control {
    let PlanningContext { model, free_space, state, .. } = context;
    let limiter = SpeedLimiter::new(model);
    let heeded = context
        .neighbours
        .iter()
        .filter(|body| body.is_present() && (body.kind != Kind::Obstacle || body.is_standing()));
    let shares =
        heeded.map(|body| safe_share(model, &limiter, free_space, state, control, Bystander::new(body, context)));
    model.slowed(control, shares.fold(1.0, f64::min))
}

/// The last check on any local planner's control for a robot with a footprint.
pub fn clear_of_swinging(context: &PlanningContext, control: Control) -> Control {
    if context.free_space.footprint.is_none() { control } else { clear_of_bodies(context, control) }
}

/// The share of `control` at which the nearest edge of the robot can stop before it touches `person`. Unlike a limit on
/// the forward speed, it also holds for a corner that swings, and for moving sideways.
#[inline]
pub fn safe_share(
    model: &MotionModel,
    limiter: &SpeedLimiter,
    free_space: &FreeSpace,
    state: &VehicleState,
    control: Control,
    person: Bystander,
) -> f64 {
    let offset = free_space.offset_from(state, person.position);
    let towards = unit(offset);
    let arm = person.position - state.position;
    let wanted = VehicleState { speed: control.speed, sideways: control.sideways, ..*state };
    let closing =
        (wanted.velocity() + left_of(arm) * model.vehicle.yaw_rate(control.turn, control.speed)).dot(&towards);
    if closing <= AT_REST_M_S {
        return 1.0;
    }
    let approach = (-person.velocity.dot(&towards)).max(0.0) + SURPRISE_M_S;
    let top_speed = |least: f64| limiter.top_speed(offset.norm() - least, 1.0, approach);
    let edging = top_speed(person.contact + EDGING_GAP_M).min(EDGING_M_S);
    (top_speed(person.touch).max(edging) / closing).min(1.0)
}

/// Limits the speed so that the robot can stop before a person touches it.
#[derive(Clone, Copy, Debug)]
pub struct SpeedLimiter {
    /// Seconds until braking takes effect.
    reaction: f64,
    /// Seconds of braking for each m/s.
    per_speed: f64,
}

impl SpeedLimiter {
    pub fn new(model: &MotionModel) -> Self {
        let vehicle = &model.vehicle;
        let sideways = vehicle.sideways_limits().map_or(f64::INFINITY, |limits| limits.acceleration);
        Self { reaction: model.step + vehicle.motor_lag, per_speed: 1.0 / vehicle.max_acceleration.min(sideways) }
    }

    /// The top speed with a person `gap` away, at `cosine` from the direction of travel, closing in at `approach`.
    #[inline]
    pub fn top_speed(&self, gap: f64, cosine: f64, approach: f64) -> f64 {
        if cosine < BEHIND_COSINE {
            return f64::INFINITY;
        }
        // At the top speed, the robot's braking distance towards them and their walk in that time add up to the gap.
        let cosine = cosine.max(LEAST_COSINE);
        let room = (gap - approach * self.reaction).max(0.0);
        let linear = cosine * self.reaction + approach * self.per_speed;
        2.0 * room / (linear + (linear * linear + 2.0 * cosine * self.per_speed * room).sqrt())
    }

    /// The gap beyond which a person who closes in at `approach` does not limit `speed`.
    pub fn reach(&self, speed: f64, approach: f64) -> f64 {
        speed * (self.reaction + speed * self.per_speed / 2.0) + approach * (self.reaction + speed * self.per_speed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_top_speed_uses_up_exactly_the_gap() {
        // At 1 m/s: 0.15 s to react and 0.5 s to brake. The robot covers 0.4 m, and a person at 1 m/s 0.65 m.
        let limiter = SpeedLimiter { reaction: 0.15, per_speed: 0.5 };
        assert!((limiter.top_speed(0.4, 1.0, 0.0) - 1.0).abs() < 1e-12);
        assert!((limiter.top_speed(1.05, 1.0, 1.0) - 1.0).abs() < 1e-12);
        assert_eq!(limiter.top_speed(0.1, 1.0, 1.0), 0.0);
        assert_eq!(limiter.top_speed(0.0, -1.0, 1.0), f64::INFINITY);
    }
}
