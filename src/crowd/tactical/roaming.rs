//! Walking without a destination: straight on, or wherever no wall is near.

use std::f64::consts::TAU;

use super::intentions::Intentions;
use super::navigator::Navigator;
use crate::body::State;
use crate::crowd::agents::schedule::{ALERT_INTERVAL_S, WAITING_INTERVAL_S};
use crate::crowd::agents::{Agent, Intent};
use crate::geometry::{Vec2, direction, rotate};
use crate::routing::Route;
use crate::world::Walls;

/// The fastest that people hurry after or away from somebody, as a factor on their own speed.
pub const HURRY: f64 = 1.3;
/// So many directions are tried for one that is open, which means free of walls for this far.
const DIRECTIONS: u32 = 16;
const OPEN_M: f64 = 2.0;
/// What an open direction is worth in itself, and for each unit of its cosine with the heading. That with the wanted
/// direction counts one.
const OPEN_WORTH: f64 = 1.2;
const HEADING_WORTH: f64 = 0.2;

/// The direction most like `wanted` in which no wall is near.
fn open_way(me: &Agent, wanted: Vec2, walls: &Walls) -> Vec2 {
    let free = |way: Vec2| walls.cast(me.position, way, OPEN_M).map_or(1.0, |hit| (hit - me.radius) / OPEN_M);
    if free(wanted) == 1.0 {
        return wanted;
    }
    let worth = |way: &Vec2| free(*way) * (OPEN_WORTH + way.dot(&wanted) + HEADING_WORTH * way.dot(&me.heading));
    let ways = (0..DIRECTIONS).map(|index| rotate(wanted, direction(TAU * f64::from(index) / f64::from(DIRECTIONS))));
    ways.map(|way| (worth(&way), way)).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(wanted, |(_, way)| way)
}

/// Walks along the unit vector `way`. Without one, keeps the heading and turns away from walls.
pub fn wander(slot: usize, way: Option<Vec2>, navigator: &mut Navigator, intentions: &dyn Intentions) {
    let me = &navigator.agents[slot];
    let now = navigator.env.time();
    let speed = me.velocity.dot(&way.unwrap_or(me.heading));
    let intent = match way {
        Some(way) => Intent::along(me.position, way),
        None if me.heading == Vec2::zeros() => Intent { roams: true, ..Intent::walk(me.position) },
        None => {
            let open = open_way(me, me.heading, navigator.env.walls);
            Intent { roams: open == me.heading, ..Intent::along(me.position, open) }
        }
    };
    navigator.decide_within(slot, WAITING_INTERVAL_S);
    navigator.agents.status[slot].state = State::Walking;

    // There is no end to get nearer to, so progress is the distance covered along the way.
    let position = navigator.agents[slot].position;
    let wayfinding = navigator.wayfinding(slot);
    if wayfinding.route.is_none() {
        wayfinding.progress.set_out(0.0, position, now);
        wayfinding.roamed = 0.0;
        wayfinding.roamed_at = now;
    }
    wayfinding.roamed += speed * (now - wayfinding.roamed_at);
    wayfinding.roamed_at = now;
    wayfinding.route = Some(Route::new(&[], intent.aim));
    let remaining = -wayfinding.roamed;
    if intent.roams {
        navigator.rest(slot);
        navigator.agents[slot].intend(intent);
    } else {
        navigator.giving_way(intentions).proceed(slot, remaining, intent);
    }
}

/// Hurries along the open direction that is most like `wanted`.
pub fn hurry_along(slot: usize, wanted: Vec2, navigator: &mut Navigator) {
    let me = &mut navigator.agents[slot];
    me.intend(Intent { pace: HURRY, ..Intent::along(me.position, open_way(me, wanted, navigator.env.walls)) });
    navigator.agents.status[slot].state = State::Walking;
    navigator.decide_within(slot, ALERT_INTERVAL_S);
}
