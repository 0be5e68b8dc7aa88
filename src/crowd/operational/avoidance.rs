//! Helpers for avoiding other bodies, which several models share.

use crate::crowd::agents::Agent;
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::Neighbour;
use crate::geometry::{Vec2, left_of, unit};

/// The papers' people are points, whose distances suit bodies of this radius.
pub const USUAL_RADIUS_M: f64 = 0.2;
/// Exactly head-on, no model has a side to choose; others are taken to be this far to the left.
pub const KEEP_RIGHT_M: f64 = 0.05;
/// A companion who makes less headway than this along one's way is busy with something else.
const WALKING_ALONG_M_S: f64 = 0.15;

/// An offset to another body, shifted so that two who meet head-on pass on the right.
#[inline]
pub fn keeping_right(offset: Vec2, way: Vec2) -> Vec2 {
    offset + left_of(way) * KEEP_RIGHT_M
}

/// The unit vector to a vehicle, turned as if the walk would only graze it. A force along the true line
/// has next to no sideways part, and would halt people in front of anything wide or be run down by it.
#[inline]
pub fn grazing(vehicle: &Neighbour, radius: f64, way: Vec2) -> Vec2 {
    let left = way.perp(&keeping_right(vehicle.offset, way));
    unit(way * vehicle.offset.dot(&way) + left_of(way) * left.abs().max(radius + vehicle.radius).copysign(left))
}

/// Whether `other` is of `me`'s group and going the same way.
#[inline]
pub fn walks_with(me: &Agent, other: &Neighbour, way: Vec2, env: &Environment) -> bool {
    env.are_companions(me, other) && other.velocity.dot(&way) > WALKING_ALONG_M_S
}

/// `push` without the part that acts against the unit vector `way`. The route knows that a body fits
/// through a door, so walls may steer a person but not hold them back.
#[inline]
pub fn without_braking(push: Vec2, way: Vec2) -> Vec2 {
    push - way * push.dot(&way).min(0.0)
}
