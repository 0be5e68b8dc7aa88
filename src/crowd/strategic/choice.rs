//! Choosing among places (Shigemura et al., section 3.4). It searches for routes, and commits nobody to anything.

use super::group::{AlarmState, Draw, Group};
use super::plans::Plans;
use crate::crowd::agents::Activity;
use crate::crowd::tactical::Navigator;
use crate::routing::{Congestion, Route, Search};
use crate::world::{PlaceKind, PlaceSet};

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
/// So many of the nearest seats, or other places, are always compared. A further one counts only if the mere walk to it beats the best.
const NEAR_SEATS: usize = 96;
const NEAR_PLACES: usize = 24;
/// If none of those is free, so many of the nearest that are spare are compared.
const NEAR_SPARE: usize = 8;
/// Among more than `NEAR_SEATS` seats, a group looks at so many free seats for each member. One that it lacks counts as this far.
const SEATS_PER_MEMBER: usize = 2;
const MISSING_SEAT_M: f64 = 20.0;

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

/// One person who chooses among the places of their group's task.
pub struct Chooser<'a> {
    slot: usize,
    group: &'a Group,
    options: &'a PlaceSet,
    plans: &'a Plans,
    navigator: &'a Navigator<'a>,
}

impl<'a> Chooser<'a> {
    /// `None` if the group's task is not to go somewhere.
    pub fn new(slot: usize, group: &'a Group, plans: &'a Plans, navigator: &'a Navigator<'a>) -> Option<Self> {
        let options = group.options(navigator.agents.status[slot].population, navigator.env.prepared)?;
        Some(Self { slot, group, options, plans, navigator })
    }

    /// The cheapest place that is free and can be reached.
    pub fn best(&self, search: &mut Search) -> Option<Choice> {
        let herd = if self.options.len() > 1 { self.exits_of_the_herd() } else { Vec::new() };
        let mut best = None;
        let places = &self.navigator.env.world.places;
        let is_seat = |&place: &usize| matches!(places[place].kind, PlaceKind::Seat { .. });
        let near = if self.options.first().is_some_and(is_seat) { NEAR_SEATS } else { NEAR_PLACES };
        if self.options.len() <= near {
            self.compare(&mut self.options.iter().copied(), &herd, &mut best, search);
            return best.map(|(_, choice)| choice);
        }
        let from = self.navigator.agents[self.slot].position;
        let mut nearest = self.options.nearest_first(from, places);
        self.compare(&mut nearest.by_ref().take(near).map(|(place, _)| place), &herd, &mut best, search);
        let is_spare = |&place: &usize| self.plans.commitments.place(place).is_spare();
        let spare = || self.plans.commitments.spare_among(self.options);
        if let Some((least, _)) = best {
            let further = nearest.take_while(|(_, distance)| distance * Congestion::FREE_PACE < least);
            self.compare(&mut further.map(|(place, _)| place).filter(is_spare), &herd, &mut best, search);
        } else if spare().nth(4 * NEAR_SPARE).is_some() {
            let further = nearest.map(|(place, _)| place).filter(is_spare);
            self.compare(&mut further.take(NEAR_SPARE), &herd, &mut best, search);
        }
        if best.is_none() {
            self.compare(&mut spare(), &herd, &mut best, search);
        }
        best.map(|(_, choice)| choice)
    }

    /// For a companion: the group's `place`, or the free seat nearest to it.
    pub fn beside_group(&self, place: usize, search: &mut Search) -> Option<Choice> {
        let mut reach = |place: usize| {
            let mut best = None;
            self.compare(&mut std::iter::once(place), &[], &mut best, search);
            best.map(|(_, choice)| choice)
        };
        match self.navigator.env.world.places[place].kind {
            PlaceKind::Seat { .. } => self.seats_near(place).into_iter().find_map(|(_, seat)| reach(seat)),
            _ => reach(place),
        }
    }

    /// Replaces `best`, a choice with its cost, if one of `places` is cheaper.
    fn compare(
        &self,
        places: &mut dyn Iterator<Item = usize>,
        herd: &[usize],
        best: &mut Option<(f64, Choice)>,
        search: &mut Search,
    ) {
        let &Self { slot, plans, navigator, .. } = self;
        let from = navigator.agents[slot].position;
        let destinations = &navigator.network(slot).destinations;
        let mut ranked = Vec::new();
        for place in places.filter(|&place| is_available(slot, place, plans, navigator)) {
            if let Some(stretch) = destinations[place].nearest_stretch(from) {
                let cost = self.cost_of(place, herd);
                ranked.push((cost.total(stretch.distance(from) * Congestion::FREE_PACE), place, cost));
            }
        }
        // No route beats a straight walk on empty floor, so most places need no search.
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let router = navigator.router(slot);
        for (lower_bound, place, cost) in ranked {
            if best.as_ref().is_some_and(|best| best.0 <= lower_bound) {
                break;
            }
            let Some((route, mut time)) = router.route(from, &destinations[place], search) else { continue };
            if matches!(navigator.env.world.places[place].kind, PlaceKind::Exit(_)) && !navigator.knows_blockage(slot) {
                let free_time = route.length(from) * Congestion::FREE_PACE;
                time = time.min(free_time + EXIT_JAM_WEIGHT * (time - free_time));
            }
            let total = cost.total(time);
            if !best.as_ref().is_some_and(|best| best.0 <= total) {
                *best = Some((total, Choice { place, route }));
            }
        }
    }

    fn cost_of(&self, place: usize, herd: &[usize]) -> Cost {
        let &Self { slot, group, plans, navigator, .. } = self;
        let is_current = plans.activity(slot) == Activity::Going(place);
        let factor = group.stream(plans.seed, Draw::Preference(place)).normal(1.0, PREFERENCE_SD).max(LEAST_PREFERENCE);
        let mut cost = Cost { factor, ..Cost::default() };
        if is_current {
            cost.factor *= LOYALTY;
        }
        match &navigator.env.world.places[place].kind {
            PlaceKind::Seat { at, .. } => {
                let router = navigator.router(slot);
                cost.density = router.subareas.at(*at).map_or(0.0, |subarea| router.congestion.density(subarea));
                cost.waiting = self.scattering(place);
            }
            PlaceKind::Queue(line) => {
                let ahead = plans.commitments.place(place).demand() - usize::from(is_current);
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
    fn exits_of_the_herd(&self) -> Vec<usize> {
        let &Self { slot, group, plans, navigator, .. } = self;
        let me = &navigator.agents[slot];
        let mut exits = Vec::new();
        if group.alarm == AlarmState::Evacuating {
            navigator.env.people_near(me, HERD_REACH_M, |other| match plans.activity(other.index) {
                Activity::Going(exit) if plans.is_evacuating(other.index) && navigator.env.sees(me, &other) => {
                    exits.push(exit)
                }
                _ => {}
            });
        }
        exits
    }

    /// The free seats of the task round `place`, with their distances from it, the nearest first.
    fn seats_near(&self, place: usize) -> Vec<(f64, usize)> {
        let places = &self.navigator.env.world.places;
        let is_free = |other: usize| {
            matches!(places[other].kind, PlaceKind::Seat { .. })
                && self.plans.seat(other).holder().is_none_or(|holder| holder == self.slot)
        };
        let table = |seat: usize| match places[seat].kind {
            PlaceKind::Seat { at, facing } => at + facing * TABLE_M,
            _ => places[seat].position(),
        };
        let measured = |other: usize| is_free(other).then(|| ((table(other) - table(place)).norm(), other));
        let mut seats: Vec<(f64, usize)> = if self.options.len() <= NEAR_SEATS {
            self.options.iter().copied().filter_map(measured).collect()
        } else {
            let near = self.options.nearest_first(table(place), places).take(NEAR_SEATS);
            near.filter_map(|(other, _)| measured(other)).take(SEATS_PER_MEMBER * self.group.members.len()).collect()
        };
        seats.sort_by(|a, b| a.0.total_cmp(&b.0));
        seats
    }

    /// What it costs, in seconds, that the group's seats round `place` would be scattered.
    fn scattering(&self, place: usize) -> f64 {
        let size = self.group.members.len();
        if size == 1 {
            return 0.0;
        }
        let seats = self.seats_near(place);
        let missing = if self.options.len() > NEAR_SEATS { size.saturating_sub(seats.len()) } else { 0 };
        let spread: f64 = seats.iter().take(size).map(|seat| seat.0).sum();
        (spread + missing as f64 * MISSING_SEAT_M) * TOGETHERNESS * Congestion::FREE_PACE
    }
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
