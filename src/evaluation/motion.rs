//! How a robot moved, and the two ways in which samples are integrated over time.

use super::values::MetricValues;
use crate::DriveState;
use crate::geometry::{Vec2, wrap_angle};
use crate::scenario::expect::Metric;

/// A robot that is slower than this stands.
const MOVING_M_S: f64 = 0.05;

/// The share of a step during which a quantity that runs straight from `from` to `to` is below `limit`.
pub fn share_below(limit: f64, from: f64, to: f64) -> f64 {
    let low = from.min(to);
    let high = from.max(to);
    match (low < limit, high < limit) {
        (false, _) => 0.0,
        (true, true) => 1.0,
        (true, false) => (limit - low) / (high - low),
    }
}

/// A mean over the time during which a quantity is finite, by the trapezoid rule.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mean {
    pub integral: f64,
    time: f64,
}

impl Mean {
    pub fn add(&mut self, from: f64, to: f64, dt: f64) {
        if (from + to).is_finite() {
            self.integral += (from + to) / 2.0 * dt;
            self.time += dt;
        }
    }

    pub fn value(&self) -> Option<f64> {
        (self.time > 0.0).then(|| self.integral / self.time)
    }
}

/// Acceleration and jerk are summed as changes of velocity and of acceleration, which a finer step does not inflate.
#[derive(Debug, Default)]
pub struct Smoothness {
    time: f64,
    standing: f64,
    speed: Mean,
    turned: f64,
    acceleration: Vec2,
    velocity_change: f64,
    acceleration_change: f64,
}

impl Smoothness {
    pub fn add(&mut self, from: &DriveState, to: &DriveState, dt: f64) {
        let change = to.velocity() - from.velocity();
        // With its sign, so that a change of gear passes through standing.
        let [before, after] = [from, to].map(|it| libm::hypot(it.motion.speed, it.sideways_speed));
        let is_reversal = from.motion.speed * to.motion.speed + from.sideways_speed * to.sideways_speed < 0.0;
        let start = if is_reversal { -before } else { before };
        self.time += dt;
        self.standing += dt * (share_below(MOVING_M_S, start, after) - share_below(-MOVING_M_S, start, after));
        self.speed.add(before, after, dt);
        self.turned += wrap_angle(to.motion.pose.yaw - from.motion.pose.yaw).abs();
        self.velocity_change += change.norm();
        self.acceleration_change += (change / dt - self.acceleration).norm();
        self.acceleration = change / dt;
    }

    pub fn report(&self, values: &mut MetricValues) {
        values.set(Metric::TimeNotMoving, self.standing);
        values.set(Metric::HeadingChange, self.turned);
        values.set(Metric::MeanSpeed, self.speed.value());
        values.set(Metric::MeanYawRate, self.turned / self.time);
        values.set(Metric::MeanAcceleration, self.velocity_change / self.time);
        values.set(Metric::MeanJerk, self.acceleration_change / self.time);
    }
}
