//! Reading the bodies back from a `/ground_truth` message.

use super::cdr::Reader;
use crate::geometry::{Vec2, direction};
use crate::{Body, Kind, State};

/// A `TrackedObstacle`'s covariance and age, which ground truth leaves at zero.
const UNUSED_NUMBERS: usize = 17;
const STATES: [State; 5] = [State::Walking, State::Waiting, State::Queuing, State::Served, State::Seated];

/// `None` if the message is damaged.
pub fn read(message: &[u8]) -> Option<Vec<Body>> {
    let mut reader = Reader::new(message)?;
    let _stamp = [reader.u32()?, reader.u32()?];
    let _frame = reader.string()?;
    (0..reader.u32()?).map(|_| body(&mut reader)).collect()
}

fn body(reader: &mut Reader) -> Option<Body> {
    let id = reader.i64()?.try_into().ok()?;
    let kind = *[Kind::Person, Kind::Robot, Kind::Obstacle].get(usize::from(reader.u8()?))?;
    let [x, y, _, vx, vy, _, yaw, radius] = reader.f64s()?;
    reader.f64s::<UNUSED_NUMBERS>()?;
    let _is_occluded = reader.u8()?;
    let activity = reader.string()?;
    let state = STATES.into_iter().find(|state| state.name() == activity);
    let group = reader.i64()?.try_into().ok();
    let disc = Body::disc(id, kind, Vec2::new(x, y), radius);
    Some(Body { heading: direction(yaw), velocity: Vec2::new(vx, vy), state, group, ..disc })
}
