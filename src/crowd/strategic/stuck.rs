//! Finding people who wait for something that is not going to happen. Those who are held up on their way are found
//! by the tactical level.

use super::commitments::Commitments;
use super::plans::{PersonalPlan, Plans};
use crate::body::State;
use crate::crowd::agents::Activity;
use crate::crowd::tactical::{Navigator, STUCK_S};

/// Reports someone who has waited in vain for [`STUCK_S`], or waits for a companion who is stuck.
pub fn check(slot: usize, plans: &mut Plans, navigator: &mut Navigator) {
    let now = navigator.env.time();
    let status = &navigator.agents.status;
    let is_in_vain = match plans.activity(slot) {
        Activity::Queuing(place) => !is_queue_moving(place, &mut plans.people[slot], &plans.commitments),
        Activity::Seeking => !may_place_become_free(slot, plans, navigator),
        _ => false,
    };
    let waits_for_group = match plans.activity(slot) {
        Activity::Ready => true,
        Activity::Going(_) => status[slot].state == State::Waiting,
        _ => false,
    };
    // Only somebody with a task of their own counts, or two who wait would keep each other stuck for good.
    let holds_up = |member: usize| status[member].is_stuck(now) && plans.activity(member) != Activity::Ready;
    let is_held_up = waits_for_group && plans.companions(slot).any(holds_up);
    let since = &mut plans.people[slot].waits_in_vain_since;
    *since = is_in_vain.then(|| since.unwrap_or(now));
    if is_held_up || since.is_some_and(|since| is_too_long(since, now)) {
        navigator.agents.report_stuck(slot, now);
    }
}

/// Whether somebody who has waited in vain `since` then is stuck.
pub fn is_too_long(since: f64, now: f64) -> bool {
    now - since >= STUCK_S
}

/// Whether somebody is being served, or has been since the person with this `plan` last looked.
pub fn is_queue_moving(place: usize, plan: &mut PersonalPlan, commitments: &Commitments) -> bool {
    let queue = &commitments.place(place).queue;
    let has_advanced = std::mem::replace(&mut plan.served_before, queue.served()) != queue.served();
    let first = queue.members().next();
    has_advanced || first.is_some_and(|first| matches!(commitments.activities()[first], Activity::Served { .. }))
}

/// Whether a door is still to move or a seat's holder will get up.
fn may_place_become_free(slot: usize, plans: &Plans, navigator: &Navigator) -> bool {
    let now = navigator.env.time();
    let will_get_up = |holder: usize| {
        plans.activity(holder) != Activity::Staying { until: f64::INFINITY }
            && !navigator.agents.status[holder].is_stuck(now)
    };
    let mut holders = plans.options(slot, navigator).iter().filter_map(|&place| plans.seat(place).holder());
    navigator.env.world.doors_move_after(now) || holders.any(will_get_up)
}
