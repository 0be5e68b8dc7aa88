//! Committing a person, or their whole group, to the place that they have chosen.

use super::choice::{Choice, Chooser};
use super::forecast::Forecasts;
use super::plans::Plans;
use crate::crowd::agents::Activity;
use crate::crowd::tactical::Navigator;
use crate::world::PlaceKind;

/// Sends a group to the best place of its present task, as this member judges it.
pub fn set_out(slot: usize, forecasts: &Forecasts, plans: &mut Plans, navigator: &mut Navigator) {
    let members = plans.group(slot).members.clone();
    members.iter().for_each(|&member| plans.release(member, navigator));
    let chosen = forecasts.best_place(slot, plans, navigator);
    let place = chosen.as_ref().map(|choice| choice.place);
    head_for(slot, chosen, plans, navigator);
    for member in members.into_iter().filter(|&member| member != slot) {
        let chosen = place.and_then(|place| beside_group(member, place, plans, navigator));
        head_for(member, chosen, plans, navigator);
        navigator.agents.wake(member);
    }
}

/// Gives up the present place, if any, for the chosen one. Without a choice, they wait and try again.
pub fn head_for(slot: usize, chosen: Option<Choice>, plans: &mut Plans, navigator: &mut Navigator) {
    let earlier = plans.activity(slot);
    let Some(Choice { place, route }) = chosen else {
        let spot = plans.people[slot].spot.filter(|_| earlier == Activity::Seeking);
        plans.release(slot, navigator);
        plans.commitments.begin(slot, Activity::Seeking);
        plans.people[slot].spot = spot;
        return;
    };
    if earlier != Activity::Going(place) {
        // A blocked person's stall goes on, or one who is shut in and tries two places in turn would never be stuck.
        if !(matches!(earlier, Activity::Going(_)) && navigator.knows_blockage(slot)) {
            plans.forget_target(slot, navigator);
        }
        let is_seat = matches!(navigator.env.world.places[place].kind, PlaceKind::Seat { .. });
        if let Some(loser) = plans.commitments.head_for(slot, place, is_seat) {
            navigator.agents.wake(loser);
        }
    }
    navigator.take_route(slot, route);
}

/// Chooses again, from where they are now. The first member who has a place leads, and the others keep to that choice.
pub fn choose_again(slot: usize, forecasts: &Forecasts, plans: &mut Plans, navigator: &mut Navigator) {
    let members = || plans.group(slot).members.iter().copied();
    let place_of = |member: usize| plans.activity(member).destination().or(plans.activity(member).queue());
    let leader = members().find(|&member| place_of(member).is_some()).filter(|&leader| leader != slot);
    let seat = || members().find_map(|member| plans.commitments.seat_of(member));
    let with_group = leader.and_then(place_of).or_else(seat);
    let chosen = with_group.and_then(|place| beside_group(slot, place, plans, navigator));
    let chosen = chosen.or_else(|| forecasts.best_place(slot, plans, navigator));
    let has_changed = chosen.as_ref().is_some_and(|choice| plans.activity(slot) != Activity::Going(choice.place));
    head_for(slot, chosen, plans, navigator);
    if leader.is_none() && has_changed {
        plans.companions(slot).for_each(|member| navigator.doubt_route(member));
    }
}

fn beside_group(slot: usize, place: usize, plans: &Plans, navigator: &mut Navigator) -> Option<Choice> {
    navigator.with_search(|navigator, search| {
        Chooser::new(slot, plans.group(slot), plans, navigator)?.beside_group(place, search)
    })
}
