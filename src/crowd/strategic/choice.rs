//! Choosing among places (Shigemura et al., section 3.4). It searches for routes, and commits nobody to anything.

use super::group::Draw;
use super::plans::Plans;
use crate::crowd::agents::Activity;
use crate::crowd::tactical::Navigator;
use crate::routing::{Congestion, Route};
use crate::world::PlaceKind;

/// Published: each cost is multiplied by a factor from N(1, 0.2²).
const PREFERENCE_SD: f64 = 0.2;
/// That factor is cut off here, so that it stays above zero.
const LEAST_PREFERENCE: f64 = 0.2;
/// The factor on the cost of the place that someone is already going to, so that they do not dither.
const LOYALTY: f64 = 0.8;
/// Fitted to RiMEA test 11: a second in an exit's jam weighs this much against one of walking.
const EXIT_JAM_WEIGHT: f64 = 0.25;
/// Someone takes a seat that another is heading for if their distance to it is under this share of the other's.
const NEARER_SHARE: f64 = 0.5;
/// In an alarm, people favour the exits that those within this distance are going to.
const HERD_REACH_M: f64 = 5.0;
/// A metre between companions' seats weighs as much as this many metres of walking.
const TOGETHERNESS: f64 = 10.0;
/// Seats are compared by the point this far in front of them, so the one across the table is as near as the one beside.
const TABLE_M: f64 = 0.5;

#[derive(Clone)]
pub struct Choice {
    pub place: usize,
    pub route: Route,
}

/// The terms of a place's cost, other than the time to walk there.
#[derive(Clone, Copy, Default)]
struct Cost {
    /// People a square metre round a seat.
    density: f64,
    /// Seconds until the people of a queue have been served.
    waiting: f64,
    factor: f64,
}

impl Cost {
    /// Eq. 13 to 16 in one, since an exit or a point has neither density nor waiting.
    fn total(&self, route_time: f64) -> f64 {
        (route_time * (1.0 + self.density) + self.waiting) * self.factor
    }
}

/// The cheapest of `options` that is free and can be reached.
pub fn best_of(slot: usize, options: &[usize], plans: &Plans, navigator: &mut Navigator) -> Option<Choice> {
    let from = navigator.agents[slot].position;
    let destinations = &navigator.network(slot).destinations;
    let herd = if options.len() > 1 { exits_of_the_herd(slot, plans, navigator) } else { Vec::new() };
    let mut ranked = Vec::new();
    for &place in options {
        if let Some(stretch) = destinations[place].nearest_stretch(from)
            && is_available(slot, place, plans, navigator)
        {
            let cost = cost_of(slot, place, &herd, plans, navigator);
            ranked.push((cost.total(stretch.distance(from) * Congestion::FREE_PACE), place, cost));
        }
    }
    // No route beats a straight walk on empty floor, so most places need no search.
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut best: Option<(f64, Choice)> = None;
    for (lower_bound, place, cost) in ranked {
        if best.as_ref().is_some_and(|best| best.0 <= lower_bound) {
            break;
        }
        let Some((route, mut time)) = navigator.find_route(slot, &destinations[place]) else { continue };
        if matches!(navigator.env.world.places[place].kind, PlaceKind::Exit(_)) && !navigator.knows_blockage(slot) {
            let free_time = route.length(from) * Congestion::FREE_PACE;
            time = time.min(free_time + EXIT_JAM_WEIGHT * (time - free_time));
        }
        let total = cost.total(time);
        best = best.filter(|best| best.0 <= total).or(Some((total, Choice { place, route })));
    }
    best.map(|(_, choice)| choice)
}

/// For a companion: the group's `place`, or the free seat nearest to it.
pub fn beside_group(slot: usize, place: usize, plans: &Plans, navigator: &mut Navigator) -> Option<Choice> {
    if !matches!(navigator.env.world.places[place].kind, PlaceKind::Seat { .. }) {
        return best_of(slot, &[place], plans, navigator);
    }
    seats_near(slot, place, plans, navigator).into_iter().find_map(|(_, seat)| best_of(slot, &[seat], plans, navigator))
}

/// False for a seat that somebody else has, or that a vehicle is parked on.
pub fn is_available(slot: usize, place: usize, plans: &Plans, navigator: &Navigator) -> bool {
    let PlaceKind::Seat { at, .. } = navigator.env.world.places[place].kind else { return true };
    let seat = plans.seat(place);
    let distance = |slot: usize| (navigator.agents[slot].position - at).norm();
    let can_take_from = |holder: usize| {
        let is_nearer = distance(slot) < NEARER_SHARE * distance(holder);
        holder == slot || (!seat.is_occupied() && is_nearer && plans.group(holder).members.len() == 1)
    };
    seat.holder().is_none_or(can_take_from) && !navigator.env.is_under_vehicle(at, navigator.agents[slot].radius)
}

fn cost_of(slot: usize, place: usize, herd: &[usize], plans: &Plans, navigator: &Navigator) -> Cost {
    let is_current = plans.activity(slot) == Activity::Going(place);
    let factor = plans.stream(slot, Draw::Preference(place)).normal(1.0, PREFERENCE_SD).max(LEAST_PREFERENCE);
    let mut cost = Cost { factor, ..Cost::default() };
    if is_current {
        cost.factor *= LOYALTY;
    }
    match &navigator.env.world.places[place].kind {
        PlaceKind::Seat { at, .. } => {
            let router = navigator.router(slot);
            cost.density = router.subareas.at(*at).map_or(0.0, |subarea| router.congestion.density(subarea));
            cost.waiting = scattering(slot, place, plans, navigator);
        }
        PlaceKind::Queue(line) => {
            let users = plans.commitments.place(place);
            let ahead = users.queue.len() + users.approaching - usize::from(is_current);
            cost.waiting = ahead as f64 * line.service_time.mean();
        }
        PlaceKind::Exit(_) | PlaceKind::Point { .. } => {}
    }
    if let Some((alarm, _)) = navigator.env.prepared.alarm.as_ref().filter(|_| !herd.is_empty()) {
        let followers = herd.iter().filter(|&&exit| exit == place).count();
        cost.factor *= 1.0 - alarm.herding * followers as f64 / herd.len() as f64;
    }
    cost
}

/// In an alarm, where each of the people in sight is going.
fn exits_of_the_herd(slot: usize, plans: &Plans, navigator: &Navigator) -> Vec<usize> {
    let me = &navigator.agents[slot];
    let mut exits = Vec::new();
    if plans.is_evacuating(slot) {
        navigator.env.people_near(me, HERD_REACH_M, |other| match plans.activity(other.index) {
            Activity::Going(exit) if plans.is_evacuating(other.index) && navigator.env.sees(me, &other) => {
                exits.push(exit)
            }
            _ => {}
        });
    }
    exits
}

/// The free seats of the present task with their distances from `place`, the nearest first.
fn seats_near(slot: usize, place: usize, plans: &Plans, navigator: &Navigator) -> Vec<(f64, usize)> {
    let places = &navigator.env.world.places;
    let is_free = |&other: &usize| {
        matches!(places[other].kind, PlaceKind::Seat { .. })
            && plans.seat(other).holder().is_none_or(|holder| holder == slot)
    };
    let table = |seat: usize| match places[seat].kind {
        PlaceKind::Seat { at, facing } => at + facing * TABLE_M,
        _ => places[seat].position(),
    };
    let free = plans.options(slot, navigator).iter().copied().filter(is_free);
    let mut seats: Vec<(f64, usize)> = free.map(|other| ((table(other) - table(place)).norm(), other)).collect();
    seats.sort_by(|a, b| a.0.total_cmp(&b.0));
    seats
}

/// What it costs, in seconds, that a group's seats round `place` would be scattered.
fn scattering(slot: usize, place: usize, plans: &Plans, navigator: &Navigator) -> f64 {
    let size = plans.group(slot).members.len();
    if size == 1 {
        return 0.0;
    }
    let spread: f64 = seats_near(slot, place, plans, navigator).iter().take(size).map(|seat| seat.0).sum();
    spread * TOGETHERNESS * Congestion::FREE_PACE
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn costs_follow_equations_13_to_16() {
        assert_eq!(Cost { factor: 1.25, ..Cost::default() }.total(8.0), 10.0);
        assert_eq!(Cost { density: 0.5, waiting: 0.0, factor: 0.75 }.total(8.0), 9.0);
        assert_eq!(Cost { density: 0.0, waiting: 3.0 * 6.0, factor: 0.5 }.total(8.0), 13.0);
    }
}
