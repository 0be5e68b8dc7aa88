//! A policy's action as a command.

use crowdloop::{Drive, Vehicle};
use pyo3::PyResult;
use pyo3::exceptions::PyValueError;

/// Refuses NaN and infinities, which a diverged policy gives.
pub fn check(actions: &[f64]) -> PyResult<()> {
    match actions.iter().find(|value| !value.is_finite()) {
        Some(value) => Err(PyValueError::new_err(format!("an action must be finite, but it holds {value}"))),
        None => Ok(()),
    }
}

/// The forward speed, sideways speed and yaw rate for shares of the limits: forward, turn, and perhaps sideways.
pub fn twist(vehicle: &Vehicle, action: &[f64]) -> [f64; 3] {
    let [forward, turn, sideways] =
        [0, 1, 2].map(|index| action.get(index).map_or(0.0, |share| share.clamp(-1.0, 1.0)));
    let speed = forward * if forward < 0.0 { vehicle.max_reverse_speed } else { vehicle.max_speed };
    match vehicle.drive {
        Drive::Ackermann => [speed, 0.0, speed * turn * vehicle.max_steering.tan() / vehicle.wheelbase],
        Drive::Omni => {
            [speed, sideways * vehicle.max_sideways_speed.unwrap_or(vehicle.max_speed), turn * vehicle.max_yaw_rate]
        }
        _ => [speed, 0.0, turn * vehicle.max_yaw_rate],
    }
}
