//! The Ackermann drive of a car, as a bicycle model. Its turn control is the curvature of its path, in 1/m.

use super::command::Command;
use super::kinematics::{DriveStep, Kinematics, Turning, bicycle_yaw_rate, lower_limit};
use super::motor::STANDSTILL;
use crate::scenario::Vehicle;

pub struct Ackermann<'a>(pub &'a Vehicle);

impl Kinematics for Ackermann<'_> {
    fn turns_on_the_spot(&self) -> bool {
        false
    }

    fn has_steered_wheels(&self) -> bool {
        true
    }

    fn min_turning_radius(&self) -> f64 {
        1.0 / self.max_turn()
    }

    fn max_turn(&self) -> f64 {
        libm::tan(self.0.max_steering) / self.0.wheelbase
    }

    fn max_turn_change(&self, turn: f64) -> f64 {
        let tangent = turn * self.0.wheelbase;
        self.0.max_steering_rate * (1.0 + tangent * tangent) / self.0.wheelbase
    }

    fn yaw_acceleration_limit(&self, speed: f64) -> f64 {
        speed * self.0.max_steering_rate / self.0.wheelbase
    }

    fn yaw_rate(&self, turn: f64, speed: f64) -> f64 {
        turn * speed
    }

    fn turn_for_yaw_rate(&self, yaw_rate: f64, speed: f64) -> f64 {
        yaw_rate / speed
    }

    fn turn_for_steering(&self, angle: f64) -> Option<f64> {
        Some(libm::tan(angle.clamp(-self.0.max_steering, self.0.max_steering)) / self.0.wheelbase)
    }

    fn simulate_turn(&self, step: &DriveStep) -> Turning {
        let vehicle = self.0;
        let wanted = match step.command {
            // At a standstill a yaw rate implies no steering angle, so the wheels stay as they are.
            Command::Twist { speed, .. } | Command::Holonomic { speed, .. } if speed.abs() < STANDSTILL => {
                step.from.steering
            }
            Command::Twist { speed, yaw_rate } | Command::Holonomic { speed, yaw_rate, .. } => {
                libm::atan(vehicle.wheelbase * yaw_rate / speed)
            }
            Command::Steer { angle, .. } => angle,
        };
        let rate = match step.command {
            Command::Twist { .. } | Command::Holonomic { .. } => vehicle.max_steering_rate,
            Command::Steer { steering_rate, .. } => lower_limit(vehicle.max_steering_rate, steering_rate),
        };
        let wanted = wanted.clamp(-vehicle.max_steering, vehicle.max_steering);
        let steering = step.motor.follow(step.from.steering, wanted, rate);
        Turning { yaw_rate: bicycle_yaw_rate(vehicle, step.speed, steering), steering }
    }
}
