//! Gentle driving: the robot's speed and turn change slowly, so that people can read where it is going.

use super::tuning::comfort::*;
use crate::planner::motion_model::{Control, MotionModel, VehicleState};
use crate::robot::Kinematics;

/// Below this speed, turning makes no jerk to speak of.
const SLOW_M_S: f64 = 0.25;

/// The yaw acceleration that makes the most sideways jerk that is comfortable.
#[inline]
fn yaw_acceleration(state: &VehicleState) -> f64 {
    SIDEWAYS_JERK_M_S3 / state.speed.abs().max(SLOW_M_S)
}

/// The steering gain and the yaw acceleration for [`MotionModel::steer_within`].
#[inline]
pub fn steering(state: &VehicleState) -> [f64; 2] {
    [STEERING_GAIN_PER_S, yaw_acceleration(state)]
}

/// The control that moves `state` gently towards `wanted` in one step of `model`.
#[inline]
pub fn gently(model: &MotionModel, state: &VehicleState, wanted: Control) -> Control {
    let dt = model.step;
    let share = dt / (SPEED_TIME_S + dt / 2.0);
    let most = ACCELERATION_M_S2 * dt * model.vehicle.max_speed.max(1.0);
    let towards = |now: f64, wanted: f64| model.command_for(now, ((wanted - now) * share).clamp(-most, most), wanted);
    let most_turn = model.vehicle.turn_for_yaw_rate(yaw_acceleration(state) * dt, state.speed.abs().max(SLOW_M_S));
    Control {
        speed: towards(state.speed, wanted.speed),
        turn: model.command_for(state.turn, (wanted.turn - state.turn).clamp(-most_turn, most_turn), wanted.turn),
        sideways: towards(state.sideways, wanted.sideways),
    }
}
