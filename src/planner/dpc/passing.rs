//! A limit on the speed at which the robot passes a person. The search prices that speed, but only every few periods,
//! and a price can be outbid.

use super::tuning::comfort::CREEPING_M_S;
use super::tuning::passing::*;
use crate::body::Kind;
use crate::geometry::{Vec2, closest_approach};
use crate::planner::local_planner::PlanningContext;
use crate::planner::tracks::TrackedBody;

/// The highest share of `velocity` at which the robot passes everybody with room to spare. If no share would do, it
/// is better to get out of the way, and the speed is left as it is.
pub fn passing_share(context: &PlanningContext, velocity: Vec2) -> f64 {
    let people = || context.neighbours.iter().filter(|body| body.is_present() && body.kind == Kind::Person);
    let leaves_room = |share: f64, person: &TrackedBody| {
        let velocity = velocity * share;
        let offset = person.position - context.state.position;
        let gap = closest_approach(offset, person.velocity - velocity, LOOKAHEAD_S)
            - context.free_space.radius
            - person.radius;
        let is_passing = offset.dot(&velocity) > 0.0 && (velocity - person.velocity).dot(&velocity) > 0.0;
        match velocity.norm() {
            speed if speed > CREEPING_M_S && is_passing => gap >= LEAST_GAP_M + person.position_sd + GAP_S * speed,
            _ => gap > 0.0,
        }
    };
    let creeping = (CREEPING_M_S / velocity.norm()).min(1.0) * (1.0 - f64::EPSILON);
    let mut shares = SHARES.into_iter().filter(|&share| share > creeping).chain([creeping]);
    shares.find(|&share| people().all(|person| leaves_room(share, person))).unwrap_or(1.0)
}
