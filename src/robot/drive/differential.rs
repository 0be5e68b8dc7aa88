//! How the differential and the omni drive turn. Their turn control is their yaw rate.

use super::command::Command;
use super::kinematics::{DriveStep, Kinematics, Turning, bicycle_yaw_rate};
use crate::scenario::Vehicle;

pub struct Differential<'a>(pub &'a Vehicle);

impl Kinematics for Differential<'_> {
    fn turns_on_the_spot(&self) -> bool {
        true
    }

    fn has_steered_wheels(&self) -> bool {
        false
    }

    fn min_turning_radius(&self) -> f64 {
        0.0
    }

    fn max_turn(&self) -> f64 {
        self.0.max_yaw_rate
    }

    fn max_turn_change(&self, _turn: f64) -> f64 {
        self.0.max_yaw_acceleration
    }

    fn yaw_acceleration_limit(&self, _speed: f64) -> f64 {
        self.0.max_yaw_acceleration
    }

    fn yaw_rate(&self, turn: f64, _speed: f64) -> f64 {
        turn
    }

    fn turn_for_yaw_rate(&self, yaw_rate: f64, _speed: f64) -> f64 {
        yaw_rate
    }

    fn turn_for_steering(&self, _angle: f64) -> Option<f64> {
        None
    }

    fn simulate_turn(&self, step: &DriveStep) -> Turning {
        let vehicle = self.0;
        let wanted = match step.command {
            Command::Twist { yaw_rate, .. } | Command::Holonomic { yaw_rate, .. } => yaw_rate,
            Command::Steer { angle, .. } => bicycle_yaw_rate(vehicle, step.wanted_speed, angle),
        };
        let wanted = wanted.clamp(-vehicle.max_yaw_rate, vehicle.max_yaw_rate);
        let yaw_rate = step.motor.follow(step.from.yaw_rate, wanted, vehicle.max_yaw_acceleration);
        Turning { yaw_rate, steering: 0.0 }
    }
}
