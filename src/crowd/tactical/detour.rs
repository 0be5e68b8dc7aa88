//! Going round people and vehicles that stand in the way.

use super::intentions::Intentions;
use super::jam::{PASSING_SHARE, TURN_REACH_M};
use super::progress::Stall;
use super::wayfinding::{Blockage, Wayfinding};
use crate::crowd::agents::{Agent, Gait};
use crate::crowd::collision::WALL_SQUEEZE_M;
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::NOBODY;
use crate::geometry::{Vec2, unit};
use crate::routing::detour::{self, REACH_M};

/// A slower vehicle stands, and is passed with this gap.
const STANDING_M_S: f64 = 0.15;
const PASSING_GAP_M: f64 = 0.04;
/// Routes avoid a blocked spot for this long.
const BLOCKAGE_S: f64 = 30.0;
const ROUNDING_M: f64 = 1e-6;

/// Changes the route of someone who is held up along `way`, to pass the bodies that stand nearby. Returns whether it could.
/// Of the people in `wayfinding`, it also changes those who wait behind them at a blockage.
pub fn go_round(
    slot: usize,
    way: Vec2,
    stall: Stall,
    agents: &[Agent],
    wayfinding: &mut [Wayfinding],
    intentions: &dyn Intentions,
    env: &Environment,
) -> bool {
    let me = &agents[slot];
    let mut discs = Vec::new();
    env.vehicle_grid.for_each_within(me.position, REACH_M + env.vehicle_grid.widest, NOBODY, |vehicle| {
        if vehicle.velocity.norm() >= STANDING_M_S {
            return;
        }
        let mut add = |centre: Vec2, radius: f64| discs.push((centre, me.radius + radius + PASSING_GAP_M));
        match env.vehicles[vehicle.index].outline() {
            None => add(me.position + vehicle.offset, vehicle.radius),
            Some(outline) => outline.cover().for_each(|disc| add(disc.centre, disc.radius)),
        }
    });
    let vehicles = discs.len();
    let mut is_in_crowd = false;
    env.people_near(me, REACH_M, |other| {
        is_in_crowd |= other.offset.norm() < TURN_REACH_M;
        if agents[other.index].intent.gait == Gait::Stand {
            discs.push((me.position + other.offset, PASSING_SHARE * (me.radius + other.radius)));
        }
    });
    // Those on a detour yield to nobody, so two of them could wedge each other in a door.
    if discs.is_empty() && is_in_crowd {
        return false;
    }
    let Wayfinding { route: Some(route), progress, .. } = &mut wayfinding[me.slot()] else { return false };
    let earlier = route.length(me.position);
    // A detour leaves more room than they can squeeze into, or it would lead them back to the gap that holds them.
    // So it starts where they would be if they were not pressing into a wall.
    let wall = env.walls.nearest(me.position, me.radius);
    let from = wall.map_or(me.position, |wall| wall + unit(me.position - wall) * me.radius);
    let radius = env.walls.clearance(from, me.radius).max(me.radius - WALL_SQUEEZE_M / 2.0) - ROUNDING_M;
    let mut find = |discs: &[detour::Disc]| detour::find(route, from, radius, discs, env.walls);
    // People can be asked to step aside, but a vehicle cannot.
    let is_found = find(&discs) || ((1..discs.len()).contains(&vehicles) && find(&discs[..vehicles]));
    progress.shift(route.length(me.position) - earlier);
    if !is_found && stall >= Stall::Rerouting {
        note_blockage(me, way, wayfinding, intentions, env);
    }
    is_found
}

/// Makes `me` avoid the spot ahead. If a vehicle stands there, those who wait behind see it too.
fn note_blockage(me: &Agent, way: Vec2, wayfinding: &mut [Wayfinding], intentions: &dyn Intentions, env: &Environment) {
    let blockage = Blockage { at: me.position + way * 2.0 * me.radius, until: env.time() + BLOCKAGE_S };
    let is_vehicle = env.is_under_vehicle(me.position + way * me.radius, me.radius);
    let near = env.people.within(me.position, if is_vehicle { REACH_M } else { 0.0 }, me.slot()).into_iter();
    let behind = near.filter(|other| {
        intentions.activity(other.index) == intentions.activity(me.slot()) && other.offset.dot(&way) < me.radius
    });
    for slot in behind.map(|other| other.index).chain([me.slot()]) {
        wayfinding[slot].blockage = Some(blockage);
        wayfinding[slot].doubts_route = true;
    }
}
