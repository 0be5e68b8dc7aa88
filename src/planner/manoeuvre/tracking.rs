//! Drives the moves of a manoeuvre.

use super::moves::{Gait, Move, Waypoint};
use super::tuning::tracking::*;
use crate::geometry::Vec2;
use crate::planner::free_space::FreeSpace;
use crate::planner::motion_model::{Control, MotionModel, VehicleState};
use crate::planner::safety_filter;
use crate::planner::tuning::motion_model::{CREEP_M_S, GENTLE_BRAKING_SHARE};
use crate::robot::Kinematics;

pub struct Manoeuvre {
    /// The next one comes last.
    waypoints: Vec<Waypoint>,
    /// The length of an arc.
    length: f64,
    /// The gait in which the robot last moved.
    gait: Gait,
    stood_for: f64,
}

impl Manoeuvre {
    pub(super) fn new(waypoints: Vec<Waypoint>, length: f64) -> Self {
        Self { waypoints, length, gait: Gait::Standing, stood_for: 0.0 }
    }

    pub fn path(&self) -> impl Iterator<Item = Vec2> {
        self.waypoints.iter().rev().map(|waypoint| waypoint.position)
    }

    /// The control for the next period; `None` once the manoeuvre is over or has failed.
    pub fn control(
        &mut self,
        model: &MotionModel,
        free_space: &FreeSpace,
        state: &VehicleState,
        dt: f64,
    ) -> Option<Control> {
        let done_within = |waypoint: &Waypoint| {
            if matches!(waypoint.by.gait, Gait::Spinning(_)) { SPIN_DONE_RAD } else { ARC_DONE_M }
        };
        while self.waypoints.pop_if(|waypoint| waypoint.left(state) < done_within(waypoint)).is_some() {}
        let next = *self.waypoints.last()?;
        let vehicle = &model.vehicle;
        let spinning = if vehicle.turns_on_the_spot() { vehicle.radius * state.turn.abs() } else { 0.0 };
        let moving = safety_filter::edge_speed(model, free_space, state).max(spinning);
        self.stood_for = if moving < STOPPED_M_S { self.stood_for + dt } else { 0.0 };
        if self.stood_for > BLOCKED_S {
            return None;
        }
        // A car's arcs join up when it changes gear, but a drive that spins would leave its path if it did not stop.
        if vehicle.turns_on_the_spot() && next.by.gait != self.gait && moving > SETTLED_M_S {
            return Some(Control::default());
        }
        self.gait = next.by.gait;
        let in_this_gait =
            self.waypoints.iter().rev().skip(1).take_while(|later| later.by.gait == next.by.gait).count();
        let left = next.left(state) + in_this_gait as f64 * next.by.size;
        let gap = free_space.gap_at(state.position, state.heading).min(free_space.gap_at(next.position, next.heading));
        let fastest = free_space.footprint.map_or(f64::INFINITY, |_| TIGHT_M_S + TIGHT_PER_S * gap.max(0.0));
        let speed = model.speed_to_stop_in(left).clamp(SPEED_M_S.0, SPEED_M_S.1).min(fastest);
        match next.by.gait {
            Gait::Rolling(gear) => self.roll(model, state, &next, gear, speed),
            Gait::Spinning(side) => Some(spin(model, side, left, fastest.min(2.0 * SPEED_M_S.1))),
            Gait::Sliding(side) => Some(slide(model, state, &next, side * speed)),
            Gait::Standing => None,
        }
    }

    fn roll(
        &self,
        model: &MotionModel,
        state: &VehicleState,
        arc: &Waypoint,
        gear: f64,
        speed: f64,
    ) -> Option<Control> {
        let on_arc = arc.then(Move::new(Gait::Rolling(-gear), arc.by.curvature, arc.left(state)));
        if (on_arc.position - state.position).norm() > ASTRAY_M {
            return None;
        }
        // The tracking controller is critically damped.
        let rate = 1.0 / SETTLING_ARCS / self.length.max(SHORTEST_SETTLING_ARC_M);
        let aside = on_arc.heading.perp(&(state.position - on_arc.position));
        let askew = on_arc.heading.perp(&state.heading);
        let curvature = arc.by.curvature - rate * rate * aside - 2.0 * rate * askew * gear;
        let speed = speed.min(if gear > 0.0 { model.vehicle.max_speed } else { model.vehicle.max_reverse_speed });
        if model.vehicle.turns_on_the_spot() {
            let speed = gear * speed.min(model.max_turn / curvature.abs());
            return Some(Control::new(speed, speed * curvature));
        }
        let turn = curvature.clamp(-model.max_turn, model.max_turn);
        // The car slows down until its wheels have reached their angle.
        let readiness = 1.0 - STEERING_ERROR_FACTOR * (turn - state.turn).abs() / model.max_turn;
        Some(Control::new(gear * (speed * readiness).max(CREEP_M_S), turn))
    }
}

/// Turns so as to stop after `left` radians, with no corner faster than `fastest`.
fn spin(model: &MotionModel, side: f64, left: f64, fastest: f64) -> Control {
    let vehicle = &model.vehicle;
    let braking = GENTLE_BRAKING_SHARE * vehicle.max_yaw_acceleration;
    let lost = braking * 2.0 * (vehicle.motor_lag + model.step);
    let to_stop = (lost * lost + 2.0 * braking * left.max(0.0)).sqrt() - lost;
    Control::new(0.0, side * to_stop.max(SLOWEST_SPIN_RAD_S).min(fastest / vehicle.radius).min(model.max_turn))
}

fn slide(model: &MotionModel, state: &VehicleState, to: &Waypoint, sideways: f64) -> Control {
    let limit = model.vehicle.sideways_limits().map_or(0.0, |limits| limits.speed);
    Control {
        speed: CORRECTION_PER_S * (to.position - state.position).dot(&to.heading),
        turn: CORRECTION_PER_S * state.heading.perp(&to.heading),
        sideways: sideways.clamp(-limit, limit),
    }
}
