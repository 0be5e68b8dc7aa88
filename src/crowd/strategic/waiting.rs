//! Waiting on a spot, clear of the queues.

use std::f64::consts::TAU;

use super::commitments::Commitments;
use crate::body::State;
use crate::crowd::agents::Agent;
use crate::crowd::environment::Environment;
use crate::crowd::tactical::Navigator;
use crate::geometry::{Vec2, direction};
use crate::random::Stream;
use crate::world::PlaceKind;

/// Whoever gets no nearer to a spot for this long settles for where they are.
pub const GIVING_UP_S: f64 = 4.0;
/// Whoever waits likes to keep this far from the first so many spots of any queue, and from all that are in use.
const QUEUE_CLEARANCE_M: f64 = 0.9;
const SPOTS_KEPT_CLEAR: usize = 10;
/// They also like this gap to walls, which keeps them out of nooks between counters.
const WALL_GAP_M: f64 = 0.45;
/// A spot is free if nobody's centre is within so many radii of it.
const FREE_RADII: f64 = 3.0;
/// The metres that they would walk to avoid standing on a queue's line, against a wall, or on somebody.
const IN_LINE_COST_M: f64 = 20.0;
const AT_WALL_COST_M: f64 = 2.0;
const TAKEN_COST_M: f64 = 6.0;
/// A spot is looked for at these distances, in so many directions.
const SEARCH_RADII_M: [f64; 8] = [0.5, 0.8, 1.2, 1.8, 2.5, 3.5, 5.0, 8.0];
const SEARCH_DIRECTIONS: u32 = 16;

#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub at: Vec2,
    /// A unit vector, or zero for any direction.
    pub facing: Vec2,
}

/// Stays on `spot`, and goes back to it if need be. Without one, stays put. Either way they make room for queues.
pub fn keep_spot(slot: usize, spot: &mut Option<Spot>, commitments: &Commitments, navigator: &mut Navigator) {
    let env = navigator.env;
    let me = &navigator.agents.all[slot];
    let radius = me.radius;
    let is_seated = commitments.seat_of(slot).is_some();
    let is_in_the_way = |p: Vec2, clearance: f64, least_spots: usize| {
        distance_to_lines(p, clearance, least_spots, commitments, &env) < clearance
    };
    let must_move = match spot {
        None => is_in_the_way(me.position, QUEUE_CLEARANCE_M, SPOTS_KEPT_CLEAR),
        Some(spot) => !is_seated && is_in_the_way(spot.at, 2.0 * radius, 0),
    };
    if must_move {
        let from = spot.map_or(me.position, |spot| spot.at);
        let at = best_spot(me, from, &mut navigator.agents.status[slot].stream, commitments, &env);
        *spot = Some(Spot { at, facing: Vec2::zeros() });
    }
    let Some(Spot { at, facing }) = spot else { return navigator.halt(slot, Vec2::zeros()) };
    if navigator.stand_on(slot, *at, *facing, commitments) {
        navigator.agents.status[slot].state = if is_seated { State::Seated } else { State::Waiting };
    } else if navigator.stalled_for(slot) > GIVING_UP_S || env.is_under_vehicle(*at, radius) {
        navigator.halt(slot, *facing);
        if !is_seated {
            *at = navigator.agents[slot].position;
        }
    }
}

/// From `p` to the nearest queue spot that is in use, is about to be, or is among the first `least_spots`. It is
/// exact only up to `reach`.
fn distance_to_lines(p: Vec2, reach: f64, least_spots: usize, commitments: &Commitments, env: &Environment) -> f64 {
    let spots_of = |place: usize| {
        let PlaceKind::Queue(line) = &env.world.places[place].kind else { return &[][..] };
        &line.spots[..commitments.place(place).demand().max(least_spots).min(line.spots.len())]
    };
    let queues = env.prepared.queues.around(p, reach, &env.world.places);
    let squares = queues.flat_map(spots_of).map(|spot| (spot - p).norm_squared());
    squares.fold(f64::INFINITY, f64::min).sqrt()
}

/// The spot near `from` that is least in anybody's way. In a small room none may be good, so each has a cost.
fn best_spot(me: &Agent, from: Vec2, stream: &mut Stream, commitments: &Commitments, env: &Environment) -> Vec2 {
    let cost = |p: Vec2| {
        let in_line =
            1.0 - distance_to_lines(p, QUEUE_CLEARANCE_M, SPOTS_KEPT_CLEAR, commitments, env) / QUEUE_CLEARANCE_M;
        let at_wall = 1.0 - (env.walls.clearance(p, me.radius + WALL_GAP_M) - me.radius) / WALL_GAP_M;
        let is_taken =
            !env.people.within(p, FREE_RADII * me.radius, me.slot()).is_empty() || env.is_under_vehicle(p, me.radius);
        (p - from).norm()
            + IN_LINE_COST_M * in_line.max(0.0)
            + AT_WALL_COST_M * at_wall
            + TAKEN_COST_M * f64::from(is_taken)
    };
    let first_angle = stream.uniform(0.0, TAU);
    let mut best = (cost(from), from);
    for distance in SEARCH_RADII_M {
        if distance >= best.0 {
            break;
        }
        for index in 0..SEARCH_DIRECTIONS {
            let p = from + direction(first_angle + TAU * f64::from(index) / f64::from(SEARCH_DIRECTIONS)) * distance;
            let cost = if env.walls.fits(p, me.radius) { cost(p) } else { f64::INFINITY };
            if cost < best.0 && env.walls.is_clear(from, p, me.radius / 2.0) {
                best = (cost, p);
            }
        }
    }
    best.1
}
