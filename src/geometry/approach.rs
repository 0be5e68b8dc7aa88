//! Two things that keep their velocities.

use super::Vec2;

/// The seconds, from 0 to `horizon`, after which something at `offset` with this relative `velocity` is nearest.
pub fn time_of_closest_approach(offset: Vec2, velocity: Vec2, horizon: f64) -> f64 {
    (-offset.dot(&velocity) / velocity.norm_squared().max(1e-12)).clamp(0.0, horizon)
}

/// How near it comes within `horizon`.
pub fn closest_approach(offset: Vec2, velocity: Vec2, horizon: f64) -> f64 {
    (offset + velocity * time_of_closest_approach(offset, velocity, horizon)).norm()
}

/// Seconds until a point at `offset` with this `velocity` is within `reach` of the origin.
pub fn time_to_touch(offset: Vec2, velocity: Vec2, reach: f64) -> f64 {
    let closing = -offset.dot(&velocity);
    let apart = offset.norm_squared() - reach.powi(2);
    let discriminant = closing * closing - velocity.norm_squared() * apart;
    match (apart <= 0.0, closing > 0.0 && discriminant >= 0.0) {
        (true, _) => 0.0,
        (false, true) => apart / (closing + discriminant.sqrt()),
        (false, false) => f64::INFINITY,
    }
}
