//! A fast approximation of the drive for rollouts, and the law that steers it in a direction.

use super::tuning::motion_model::*;
use crate::geometry::{Vec2, left_of, rotate};
use crate::robot::{Command, Kinematics, Motor};
use crate::scenario::Vehicle;

#[derive(Clone, Copy, Debug, Default)]
pub struct VehicleState {
    pub position: Vec2,
    pub heading: Vec2,
    pub speed: f64,
    /// The drive's turn control: see [`Kinematics`].
    pub turn: f64,
    /// Metres a second to the left; 0 unless the drive is omni.
    pub sideways: f64,
}

impl VehicleState {
    #[inline]
    pub fn velocity(&self) -> Vec2 {
        self.heading * self.speed + left_of(self.heading) * self.sideways
    }
}

/// The speeds and the [`VehicleState::turn`] to be reached.
#[derive(Clone, Copy, Debug, Default)]
pub struct Control {
    pub speed: f64,
    pub turn: f64,
    pub sideways: f64,
}

impl Control {
    #[inline]
    pub fn new(speed: f64, turn: f64) -> Self {
        Self { speed, turn, sideways: 0.0 }
    }
}

/// The drive over steps of a fixed length.
#[derive(Clone, Copy, Debug)]
pub struct MotionModel {
    pub vehicle: Vehicle,

    pub step: f64,
    pub max_turn: f64,
    /// The share of a requested change that the motors make by the end of a step, and on average over the step.
    response: f64,
    mean_response: f64,
    /// Yaw rate for each radian off course.
    gain: f64,
}

/// The angle between two unit vectors from its cosine, by a polynomial approximation. It is worst, at 0.2 rad off, when
/// they are nearly opposed.
#[inline]
pub fn angle_from(cosine: f64) -> f64 {
    let squared = (2.0 - 2.0 * cosine).max(0.0);
    squared.sqrt() * (1.0 + squared * (1.0 / 24.0 + 0.0063 * squared * squared))
}

impl MotionModel {
    pub fn new(vehicle: Vehicle, step: f64) -> Self {
        let lag = vehicle.motor_lag;
        let max_turn = vehicle.max_turn();
        let response = Motor::new(lag, step).response;
        let mean_response = 1.0 - lag / step * response;
        Self {
            vehicle,
            step,
            max_turn,
            response,
            mean_response,
            gain: 1.0 / (step.max(SHORTEST_STEERING_S) + 2.0 * lag),
        }
    }

    /// The vehicle's length scale, in metres: a second of driving, or its diameter if that is more. The flock's radii
    /// are in this unit.
    pub fn scale(&self) -> f64 {
        self.vehicle.max_speed.max(2.0 * self.vehicle.radius)
    }

    /// The speed from which it stops within `distance` when it brakes gently.
    #[inline]
    pub fn speed_to_stop_in(&self, distance: f64) -> f64 {
        let braking = GENTLE_BRAKING_SHARE * self.vehicle.max_acceleration;
        let lost = braking * (self.vehicle.motor_lag + self.step / 2.0);
        (lost * lost + 2.0 * braking * distance.max(0.0)).sqrt() - lost
    }

    /// Drives at `speed`, backwards if that is negative, and turns so as to travel along the unit vector `way`.
    #[inline]
    pub fn steer(&self, state: &VehicleState, way: Vec2, speed: f64) -> Control {
        self.steer_within(state, way, speed, [f64::INFINITY; 2])
    }

    /// The same with at most this yaw rate for each radian off course, and at most this yaw acceleration.
    #[inline]
    pub fn steer_within(&self, state: &VehicleState, way: Vec2, speed: f64, [gain, acceleration]: [f64; 2]) -> Control {
        // A zero has a sign too, so a robot that stops in reverse stays in reverse.
        let gear = speed.signum();
        let travel = state.heading * gear;
        let off = if way == Vec2::zeros() { 0.0 } else { angle_from(travel.dot(&way)) };
        let rolling = state.speed.abs().max(speed.abs() / 2.0).max(ROLLING_M_S);
        let vehicle = &self.vehicle;
        let yaw_acceleration = vehicle.yaw_acceleration_limit(rolling).min(acceleration);
        // It turns no faster than lets it stop turning by the time that it is on course.
        let yaw_rate = (self.gain.min(gain) * off).min((yaw_acceleration * off).sqrt()).copysign(travel.perp(&way));
        let turn = vehicle.turn_for_yaw_rate(yaw_rate, gear * rolling).clamp(-self.max_turn, self.max_turn);
        let speed_share =
            if vehicle.turns_on_the_spot() { (1.0 - off * off * (1.0 / (SPIN_RAD * SPIN_RAD))).max(0.0) } else { 1.0 };
        Control::new(speed * speed_share, turn)
    }

    /// Moves an omni drive along the unit vector `way` without turning it, at `speed` or as near to that as its limits
    /// allow.
    #[inline]
    pub fn slide(&self, state: &VehicleState, way: Vec2, speed: f64) -> Control {
        let vehicle = &self.vehicle;
        let ahead = way.dot(&state.heading);
        let left = state.heading.perp(&way);
        let lengthwise = if ahead < 0.0 { vehicle.max_reverse_speed } else { vehicle.max_speed };
        let crosswise = vehicle.sideways_limits().map_or(0.0, |limits| limits.speed);
        let within = |limit: f64, share: f64| if share.abs() > NEGLIGIBLE_SHARE { limit / share.abs() } else { speed };
        let speed = speed.min(within(lengthwise, ahead)).min(within(crosswise, left));
        Control { speed: speed * ahead, turn: 0.0, sideways: speed * left }
    }

    /// What to ask of a lagging motor for it to change by `change` in one step. It is never beyond `goal`.
    #[inline]
    pub fn command_for(&self, now: f64, change: f64, goal: f64) -> f64 {
        (now + change / self.response).clamp(now.min(goal), now.max(goal))
    }

    /// What to ask of the motors for them to have the speeds and the turn control of `target` after one step.
    #[inline]
    pub fn control_to_reach(&self, state: &VehicleState, target: Control) -> Control {
        let vehicle = &self.vehicle;
        let command = |now: f64, wanted: f64| now + (wanted - now) / self.response;
        let crosswise = vehicle.sideways_limits().map_or(0.0, |limits| limits.speed);
        Control {
            speed: command(state.speed, target.speed).clamp(-vehicle.max_reverse_speed, vehicle.max_speed),
            turn: command(state.turn, target.turn).clamp(-self.max_turn, self.max_turn),
            sideways: command(state.sideways, target.sideways).clamp(-crosswise, crosswise),
        }
    }

    /// The same path at this `share` of the pace.
    #[inline]
    pub fn slowed(&self, control: Control, share: f64) -> Control {
        let turn = if self.vehicle.turns_on_the_spot() { control.turn * share } else { control.turn };
        Control { speed: control.speed * share, turn, sideways: control.sideways * share }
    }

    /// The state one step later.
    #[inline]
    pub fn advance(&self, state: &VehicleState, control: Control) -> VehicleState {
        let vehicle = &self.vehicle;
        let dt = self.step;
        let follow = |now: f64, wanted: f64, rate: f64| {
            let change = |response: f64, most: f64| now + ((wanted - now) * response).min(most).max(-most);
            (change(self.response, rate * dt), change(self.mean_response, rate * dt * MEAN_CHANGE_SHARE))
        };
        let (speed, mean_speed) = follow(state.speed, control.speed, vehicle.max_acceleration);
        let (turn, mean_turn) = follow(state.turn, control.turn, vehicle.max_turn_change(state.turn));
        // This rational approximation of a rotation needs no sine, and keeps the heading a unit vector.
        let half_turn = 0.5 * dt * vehicle.yaw_rate(mean_turn, mean_speed);
        let tangent = half_turn * (0.5 + half_turn * half_turn * (1.0 / 24.0));
        let half = Vec2::new(1.0 - tangent * tangent, 2.0 * tangent) * (1.0 / (1.0 + tangent * tangent));
        let chord = rotate(state.heading, half);
        let mut position = state.position + chord * (mean_speed * dt);
        let mut sideways = 0.0;
        if let Some(limits) = vehicle.sideways_limits() {
            let (at_end, mean) = follow(state.sideways, control.sideways, limits.acceleration);
            position += left_of(chord) * (mean * dt);
            sideways = at_end;
        }
        VehicleState { position, heading: rotate(chord, half), speed, turn, sideways }
    }

    pub fn command(&self, control: Control) -> Command {
        let yaw_rate = self.vehicle.yaw_rate(control.turn, control.speed);
        Command::twist(control.speed, control.sideways, yaw_rate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Pose;
    use crate::robot::Motion;
    use crate::scenario::Drive;

    #[test]
    fn it_keeps_close_to_the_simulated_drive() {
        for drive in [Drive::Differential, Drive::Ackermann] {
            let model = MotionModel::new(Vehicle { drive, ..Vehicle::default() }, 0.2);
            let mut state = VehicleState { heading: Vec2::x(), ..VehicleState::default() };
            let mut motion = Motion { pose: Pose::default(), ..Motion::default() };
            for turn in [0.0, 0.0, 1.0, 1.0, 1.0, -1.0, -1.0, -1.0, 0.5, 0.5] {
                let control = Control::new(1.0, turn);
                state = model.advance(&state, control);
                motion = (0..20).fold(motion, |motion, _| model.vehicle.advance(&motion, model.command(control), 0.01));
            }
            assert!((state.position - motion.pose.position).norm() < 0.05, "{state:?} {motion:?}");
        }
    }
}
