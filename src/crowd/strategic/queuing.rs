//! How people use a queue: they walk to its tail, move up spot by spot, and are served one at a time.

use super::group::Draw;
use super::plans::Plans;
use super::waiting::Spot;
use super::{destinations, formation};
use crate::body::State;
use crate::crowd::agents::schedule::{ALERT_INTERVAL_S, WAITING_INTERVAL_S};
use crate::crowd::agents::{Agent, Gait, Intent, Status};
use crate::crowd::environment::Environment;
use crate::crowd::tactical::{Ending, Navigator};
use crate::geometry::{Vec2, unit_or};
use crate::world::{PlaceKind, QueueLine};

/// This near to the tail, a person joins.
const JOINING_M: f64 = 0.7;
/// Whoever is held up for so long within this distance of the tail joins too.
const HELD_UP_S: f64 = 2.0;
const HELD_UP_M: f64 = 2.5;
/// Service begins when the first is this near to the head, or within one spacing of it once the queue has stood this long.
const SERVICE_REACH_M: f64 = 0.2;
const HELD_UP_AT_HEAD_S: f64 = 4.0;
/// When the queue has stood this long, and the first is getting nowhere, whoever is nearest to the head goes first.
const PASSED_OVER_S: f64 = 10.0;
/// Within so many spacings of their spot, people shuffle and face the head.
const SHUFFLING_SPACINGS: f64 = 2.0;
/// The first of a queue decides this often, so that service begins promptly.
const FIRST_INTERVAL_S: f64 = ALERT_INTERVAL_S / 2.0;

/// The index of the spot for the person at `rank`. The line leaves out the spots on which a vehicle is parked.
pub fn spot_for(status: &Status, rank: usize, line: &QueueLine, env: &Environment) -> Option<usize> {
    if env.vehicles.is_empty() {
        return (rank < line.spots.len()).then_some(rank);
    }
    let radius = env.network(status.population).subareas.radius;
    (0..line.spots.len()).filter(|&index| !env.is_under_vehicle(line.spots[index], radius)).nth(rank)
}

/// Where a queue of this `length` ends, and how far round that point those stand for whom the line has no spot.
fn tail_of(status: &Status, length: usize, line: &QueueLine, env: &Environment) -> (Vec2, f64) {
    let tail = line.spots[spot_for(status, length, line, env).unwrap_or(line.spots.len() - 1)];
    (tail, line.spacing * (length.saturating_sub(line.spots.len() - 1) as f64).sqrt())
}

/// The tail, unless `me` may be near enough to join.
pub fn distant_tail(me: &Agent, status: &Status, length: usize, line: &QueueLine, env: &Environment) -> Option<Vec2> {
    let (tail, overflow) = tail_of(status, length, line, env);
    ((tail - me.position).norm() >= overflow + HELD_UP_M).then_some(tail)
}

/// The way that somebody faces on the spot with this index.
pub fn facing_on(index: usize, line: &QueueLine) -> Vec2 {
    unit_or(line.spots[index.saturating_sub(1)] - line.spots[index], -line.direction)
}

/// Makes somebody who is walking to the spot with this index shuffle, once they are near it.
pub fn shuffle_if_near(me: &mut Agent, index: usize, line: &QueueLine) {
    if me.intent.gait == Gait::Walk && (line.spots[index] - me.position).norm() < SHUFFLING_SPACINGS * line.spacing {
        me.intent.gait = Gait::Shuffle;
        me.intent.facing = facing_on(index, line);
    }
}

pub fn approach(slot: usize, place: usize, line: &QueueLine, plans: &mut Plans, navigator: &mut Navigator) {
    let position = navigator.agents[slot].position;
    let length = plans.queue(place).len();
    let (tail, overflow) = tail_of(&navigator.agents.status[slot], length, line, &navigator.env);
    let reach = overflow + if navigator.stalled_for(slot) > HELD_UP_S { HELD_UP_M } else { JOINING_M };
    let has_come = (tail - position).norm() < reach && (overflow > 0.0 || navigator.env.walls.sees(position, tail));
    if has_come && plans.commitments.join_queue(slot, place, navigator.env.step) {
        plans.forget_target(slot, navigator);
        stand_in_line(slot, place, plans, navigator);
    } else if navigator.aim_at(slot, tail) || navigator.aim_at(slot, line.spots[0]) {
        navigator.travel(slot, Ending::Stop, &plans.commitments);
        navigator.agents[slot].intent.place = (length == 0).then_some(place as u32);
        formation::keep_company(slot, plans, navigator);
    } else {
        destinations::head_for(slot, None, plans, navigator);
    }
}

pub fn stand_in_line(slot: usize, place: usize, plans: &mut Plans, navigator: &mut Navigator) {
    let PlaceKind::Queue(line) = &navigator.env.world.places[place].kind else { return };
    let rank = plans.queue(place).rank(slot).unwrap_or(0);
    navigator.decide_within(slot, WAITING_INTERVAL_S);
    let is_in_place = match spot_for(&navigator.agents.status[slot], rank, line, &navigator.env) {
        Some(index) => move_up(slot, index, line, plans, navigator),
        None => {
            navigator.halt(slot, Vec2::zeros());
            true
        }
    };
    navigator.agents.status[slot].state = State::Queuing;
    if rank == 0 && is_in_place {
        begin_service(slot, place, line, plans, navigator);
    } else if rank == 0 {
        navigator.decide_within(slot, FIRST_INTERVAL_S);
        let is_getting_on = navigator.route(slot).is_some() && navigator.stalled_for(slot) < HELD_UP_AT_HEAD_S;
        if standstill(slot, plans, navigator) > PASSED_OVER_S && !is_getting_on {
            let distance = |member: &usize| (navigator.agents[*member].position - line.spots[0]).norm();
            let nearest = plans.queue(place).members().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            plans.commitments.let_go_first(place, nearest.unwrap_or(slot));
        }
    }
}

/// Seconds for which somebody's queue has served nobody.
fn standstill(slot: usize, plans: &Plans, navigator: &Navigator) -> f64 {
    plans.people[slot].waits_in_vain_since.map_or(0.0, |since| navigator.env.time() - since)
}

/// Makes for the spot with this index, and returns whether they are near enough to be served there.
fn move_up(slot: usize, index: usize, line: &QueueLine, plans: &Plans, navigator: &mut Navigator) -> bool {
    let me = &navigator.agents[slot];
    let spot = line.spots[index];
    let distance = (spot - me.position).norm();
    // A head may be nearer to its counter than a body can get.
    let slack = me.radius - navigator.env.walls.clearance(spot, me.radius);
    navigator.stand_on(slot, spot, facing_on(index, line), &plans.commitments);
    shuffle_if_near(&mut navigator.agents[slot], index, line);
    distance < SERVICE_REACH_M + slack
        || (standstill(slot, plans, navigator) > HELD_UP_AT_HEAD_S && distance < line.spacing)
}

fn begin_service(slot: usize, place: usize, line: &QueueLine, plans: &mut Plans, navigator: &mut Navigator) {
    let now = navigator.env.time();
    let me = &mut navigator.agents[slot];
    let until = now + line.service_time.sample(&mut plans.stream(slot, Draw::ServiceTime(me.id)));
    if me.intent.gait != Gait::Stand {
        me.intend(Intent::stand(me.position, -line.direction));
    }
    plans.people[slot].spot = Some(Spot { at: me.intent.aim.start, facing: me.intent.facing });
    plans.commitments.begin_service(slot, place, until);
    navigator.drop_route(slot);
    navigator.agents.status[slot].state = State::Served;
    navigator.decide_within(slot, until - now);
}

pub fn be_served(slot: usize, until: f64, plans: &mut Plans, navigator: &mut Navigator) {
    navigator.agents.status[slot].state = State::Served;
    // Whoever has stepped aside for somebody steps back.
    if let Some(Spot { at, facing }) = plans.people[slot].spot {
        navigator.agents[slot].intend(Intent::stand(at, facing));
    }
    if navigator.agents.status[slot].wait_for(until, navigator.env.time()) {
        plans.release(slot, navigator);
    }
}
