//! Going to a place and arriving there: leaving by an exit, reaching a point, sitting down, or joining a queue.

use super::forecast::Forecasts;
use super::plans::Plans;
use super::waiting::{GIVING_UP_S, Spot};
use super::{choice, destinations, formation, queuing};
use crate::crowd::agents::Activity;
use crate::crowd::agents::schedule::RETRY_INTERVAL_S;
use crate::crowd::tactical::{EXIT_REACH_M, Ending, Navigator, passing_reach};
use crate::geometry::{Segment, Vec2};
use crate::world::PlaceKind;

/// This near to a seat or to the end of a route, a person is there.
const SPOT_REACH_M: f64 = 0.12;
/// Whoever gives up on getting into a point's circle has arrived if they are this near to it.
const NEAR_ENOUGH_M: f64 = 1.5;

/// Tries again to find a free place and a way to it.
pub fn seek(slot: usize, forecasts: &Forecasts, plans: &mut Plans, navigator: &mut Navigator) {
    destinations::choose_again(slot, forecasts, plans, navigator);
    if matches!(plans.activity(slot), Activity::Going(_)) {
        navigator.decide_within(slot, 0.0);
    } else {
        plans.keep_spot(slot, navigator);
        navigator.decide_within(slot, RETRY_INTERVAL_S);
    }
}

pub fn go(slot: usize, mut place: usize, forecasts: &Forecasts, plans: &mut Plans, navigator: &mut Navigator) {
    let places = &navigator.env.world.places;
    let has_lost_seat = matches!(places[place].kind, PlaceKind::Seat { .. })
        && (plans.seat(place).holder() != Some(slot) || !choice::is_available(slot, place, plans, navigator));
    let compares_exits = plans.is_evacuating(slot) && plans.options(slot, navigator).len() > 1;
    if has_lost_seat || navigator.is_route_in_doubt(slot, compares_exits, forecasts.has(slot)) {
        destinations::choose_again(slot, forecasts, plans, navigator);
        let Activity::Going(chosen) = plans.activity(slot) else { return plans.keep_spot(slot, navigator) };
        place = chosen;
    }
    let Some(finish) = navigator.route(slot).map(|route| route.finish) else { return };
    let me = &navigator.agents[slot];
    let last_stride = Segment::new(me.position - me.velocity * navigator.env.dt, me.position);
    let remaining = finish.gap(&last_stride);
    let kind = &places[place].kind;
    let ending = match kind {
        PlaceKind::Exit(_) if remaining < EXIT_REACH_M => return plans.leave(slot, navigator),
        PlaceKind::Exit(_) => Ending::Through(EXIT_REACH_M),
        &PlaceKind::Point { at, radius } => {
            if remaining < SPOT_REACH_M || is_at_point(slot, at, radius, plans, navigator) {
                return plans.release(slot, navigator);
            }
            passing_reach(kind)
                .map_or(Ending::Stop, |reach| Ending::Through(reach + formation::spread(plans.group(slot))))
        }
        &PlaceKind::Seat { facing, .. } if remaining < SPOT_REACH_M => {
            return sit(slot, place, Spot { at: finish.start, facing }, plans, navigator);
        }
        PlaceKind::Seat { .. } => Ending::Stop,
        PlaceKind::Queue(line) => return queuing::approach(slot, place, line, plans, navigator),
    };
    navigator.travel(slot, ending, &plans.commitments);
    navigator.agents[slot].intent.place = Some(place as u32);
    formation::keep_company(slot, plans, navigator);
}

fn is_at_point(slot: usize, at: Vec2, radius: f64, plans: &Plans, navigator: &Navigator) -> bool {
    let position = navigator.agents[slot].position;
    let group = plans.group(slot);
    let outside = (position - at).norm() - radius;
    if outside > NEAR_ENOUGH_M + formation::spread(group) {
        return false;
    }
    let has_arrived = |&member: &usize| plans.activity(member) == Activity::Ready;
    let is_with_group = outside < formation::spread(group) && group.members.iter().any(has_arrived);
    let end = navigator.route(slot).map_or(at, |route| route.end(position));
    // A circle may reach through a wall, and being in it on the far side does not count.
    (outside <= 0.0 || is_with_group || navigator.stalled_for(slot) > GIVING_UP_S)
        && navigator.env.walls.sees(position, end)
}

fn sit(slot: usize, place: usize, spot: Spot, plans: &mut Plans, navigator: &mut Navigator) {
    plans.commitments.sit(slot, place);
    plans.forget_target(slot, navigator);
    plans.people[slot].spot = Some(spot);
    plans.keep_spot(slot, navigator);
}
