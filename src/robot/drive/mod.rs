//! Drives, with their limits and motor lag.
//!
//! To add a drive, implement [`Kinematics`] in a file beside this one, give it a variant of [`Drive`], which is its
//! name in scenarios, and register it with one line in `with_drive!`.

mod ackermann;
mod command;
mod differential;
mod kinematics;
mod motion;
mod motor;

pub use command::Command;
pub use kinematics::Kinematics;
pub use motion::{DriveState, Motion};
pub use motor::Motor;

use crate::body::{Body, Kind};
use crate::geometry::{Pose, direction, left_of, wrap_angle};
use crate::scenario::{Drive, Vehicle};
use kinematics::{DriveStep, Turning, lower_limit};

/// Calls a method of a vehicle's drive. A `match`, unlike a trait object, lets the planners' rollouts inline it.
macro_rules! with_drive {
    ($vehicle:ident.$($call:tt)+) => {
        match $vehicle.drive {
            Drive::Differential | Drive::Omni => differential::Differential($vehicle).$($call)+,
            Drive::Ackermann => ackermann::Ackermann($vehicle).$($call)+,
        }
    };
}

impl Kinematics for Vehicle {
    #[inline]
    fn turns_on_the_spot(&self) -> bool {
        with_drive!(self.turns_on_the_spot())
    }

    #[inline]
    fn has_steered_wheels(&self) -> bool {
        with_drive!(self.has_steered_wheels())
    }

    #[inline]
    fn min_turning_radius(&self) -> f64 {
        with_drive!(self.min_turning_radius())
    }

    #[inline]
    fn max_turn(&self) -> f64 {
        with_drive!(self.max_turn())
    }

    #[inline]
    fn max_turn_change(&self, turn: f64) -> f64 {
        with_drive!(self.max_turn_change(turn))
    }

    #[inline]
    fn yaw_acceleration_limit(&self, speed: f64) -> f64 {
        with_drive!(self.yaw_acceleration_limit(speed))
    }

    #[inline]
    fn yaw_rate(&self, turn: f64, speed: f64) -> f64 {
        with_drive!(self.yaw_rate(turn, speed))
    }

    #[inline]
    fn turn_for_yaw_rate(&self, yaw_rate: f64, speed: f64) -> f64 {
        with_drive!(self.turn_for_yaw_rate(yaw_rate, speed))
    }

    #[inline]
    fn turn_for_steering(&self, angle: f64) -> Option<f64> {
        with_drive!(self.turn_for_steering(angle))
    }

    #[inline]
    fn simulate_turn(&self, step: &DriveStep) -> Turning {
        with_drive!(self.simulate_turn(step))
    }
}

/// What an omni drive can do sideways, in metres a second and metres a second squared.
#[derive(Clone, Copy, Debug)]
pub struct SidewaysLimits {
    pub speed: f64,
    pub acceleration: f64,
}

impl Vehicle {
    /// The motion after obeying `command` for `dt` seconds on open ground. A [`Motion`] has no sideways speed, so an omni
    /// drive needs [`Self::advance_state`].
    pub fn advance(&self, from: &Motion, command: Command, dt: f64) -> Motion {
        self.advance_state(&DriveState::from(*from), command, dt).motion
    }

    /// The state after obeying `command` for `dt` seconds on open ground.
    pub fn advance_state(&self, state: &DriveState, command: Command, dt: f64) -> DriveState {
        let from = &state.motion;
        let (asked_speed, acceleration) = match command {
            Command::Twist { speed, .. } | Command::Holonomic { speed, .. } => (speed, self.max_acceleration),
            Command::Steer { speed, acceleration, .. } => (speed, lower_limit(self.max_acceleration, acceleration)),
        };
        let motor = Motor::new(self.motor_lag, dt);
        let wanted_speed = asked_speed.clamp(-self.max_reverse_speed, self.max_speed);
        let speed = motor.follow(from.speed, wanted_speed, acceleration);
        let Turning { yaw_rate, steering } =
            self.simulate_turn(&DriveStep { from, command, motor, wanted_speed, speed });
        // Moving along the chord of the arc makes a circle close at any time step.
        let half_turn = yaw_rate * dt / 2.0;
        let chord_share = if half_turn.abs() > 1e-9 { libm::sin(half_turn) / half_turn } else { 1.0 };
        let ahead = direction(from.pose.yaw + half_turn);
        let mut position = from.pose.position + ahead * (speed * dt * chord_share);
        let mut sideways_speed = 0.0;
        if let Some(limits) = self.sideways_limits() {
            let wanted = command.sideways_speed().clamp(-limits.speed, limits.speed);
            sideways_speed = motor.follow(state.sideways_speed, wanted, limits.acceleration);
            position += left_of(ahead) * (sideways_speed * dt * chord_share);
        }
        let pose = Pose { position, yaw: wrap_angle(from.pose.yaw + 2.0 * half_turn) };
        DriveState { motion: Motion { pose, speed, yaw_rate, steering }, sideways_speed }
    }

    /// `None` for a drive that cannot move sideways.
    #[inline]
    pub(crate) fn sideways_limits(&self) -> Option<SidewaysLimits> {
        (self.drive == Drive::Omni).then(|| SidewaysLimits {
            speed: self.max_sideways_speed.unwrap_or(self.max_speed),
            acceleration: self.max_sideways_acceleration.unwrap_or(self.max_acceleration),
        })
    }

    /// Its body at rest at `pose`, with the id 0.
    pub(crate) fn body_at(&self, pose: Pose) -> Body {
        let disc = Body::disc(0, Kind::Robot, pose.position, self.radius);
        Body { heading: pose.heading(), footprint: self.footprint, ..disc }
    }

    /// The seconds that its motors need to bring every edge of `body` to rest.
    pub(crate) fn braking_time(&self, body: &Body) -> f64 {
        let rolling = match self.sideways_limits() {
            None => body.velocity.norm() / self.max_acceleration,
            Some(limits) => (body.velocity.dot(&body.heading).abs() / self.max_acceleration)
                .max(body.velocity.perp(&body.heading).abs() / limits.acceleration),
        };
        if self.turns_on_the_spot() { rolling.max(body.yaw_rate.abs() / self.max_yaw_acceleration) } else { rolling }
    }

    /// The least seconds in which it covers `distance` in a straight line, from rest.
    pub(crate) fn time_to_cover(&self, distance: f64) -> f64 {
        let speeding_up = (self.max_speed / self.max_acceleration).min((2.0 * distance / self.max_acceleration).sqrt());
        let covered = self.max_acceleration * speeding_up * speeding_up / 2.0;
        self.motor_lag + speeding_up + (distance - covered) / self.max_speed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drive(vehicle: Vehicle, command: Command, seconds: f64) -> Motion {
        (0..(seconds / 0.01).round() as usize)
            .fold(Motion::default(), |motion, _| vehicle.advance(&motion, command, 0.01))
    }

    #[test]
    fn speed_follows_the_lag_and_the_limits() {
        let forward = |speed| Command::Twist { speed, yaw_rate: 0.0 };
        let lagging = Vehicle { motor_lag: 0.5, max_acceleration: 100.0, ..Vehicle::default() };
        assert!((drive(lagging, forward(1.0), 0.5).speed - 0.632_12).abs() < 1e-5);
        let limited = Vehicle { motor_lag: 0.0, max_acceleration: 0.5, ..Vehicle::default() };
        assert!((drive(limited, forward(1.0), 1.0).speed - 0.5).abs() < 1e-9);
        assert_eq!(drive(limited, forward(1e9), 5.0).speed, 1.0);
    }

    #[test]
    fn a_car_keeps_to_its_turning_circle_and_cannot_spin() {
        let instant = Vehicle { motor_lag: 0.0, max_acceleration: 1e6, max_steering_rate: 1e6, ..Vehicle::default() };
        let car = Vehicle { drive: Drive::Ackermann, wheelbase: 1.0, max_steering: 30f64.to_radians(), ..instant };
        let centre = crate::geometry::Vec2::new(0.0, 3f64.sqrt());
        let end = drive(car, Command::Twist { speed: 1.0, yaw_rate: 5.0 }, 4.0);
        assert!(((end.pose.position - centre).norm() - 3f64.sqrt()).abs() < 1e-9);
        assert_eq!(drive(car, Command::Twist { speed: 0.0, yaw_rate: 1.0 }, 1.0).pose, Pose::default());
        let slow_wheels = Vehicle { max_steering_rate: 0.2, ..car };
        let steer = Command::Steer { speed: 0.0, angle: 0.5, acceleration: 0.0, steering_rate: 0.0 };
        assert!((drive(slow_wheels, steer, 1.0).steering - 0.2).abs() < 1e-9);
    }
}
