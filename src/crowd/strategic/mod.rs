//! The strategic level: what to do. It works through action lists, chooses places, and handles queues, seats, groups,
//! reactions to robots and the alarm. It moves people only by asking the tactical level.
//!
//! The values in this folder were chosen by trial, unless a comment names their source.

mod attention;
mod choice;
mod commitments;
mod destinations;
mod errands;
mod forecast;
mod formation;
mod group;
mod plans;
mod pursuit;
mod queue;
mod queuing;
mod reactions;
mod replay;
mod routine;
mod seat;
mod stuck;
mod tasks;
mod waiting;

pub use forecast::Forecasts;
pub use plans::Plans;
pub use routine::Routine;

use super::agents::Activity;
use super::agents::schedule::WAITING_INTERVAL_S;
use super::arrivals::Arrivals;
use super::tactical::{Navigator, roaming};
use super::triggers::Triggers;

/// The things that people can be waiting for, and the choices that have been worked out for them.
#[derive(Clone, Copy)]
pub struct Events<'a> {
    pub arrivals: &'a Arrivals,
    pub triggers: &'a Triggers,
    pub forecasts: &'a Forecasts,
}

/// One person's decision. Making room for somebody comes before a reaction to a robot, and that before their own plans.
pub fn decide(slot: usize, plans: &mut Plans, navigator: &mut Navigator, events: Events) {
    tasks::heed_alarm(slot, events.forecasts, plans, navigator);
    if let Some(attention) = &mut plans.people[slot].attention {
        attention.watch(&mut navigator.agents.all[slot], &mut navigator.agents.status[slot], &navigator.env);
    }
    if navigator.is_stepping_aside(slot) || react(slot, plans, navigator) {
        return;
    }
    let was_ready = plans.activity(slot) == Activity::Ready;
    act(slot, plans, navigator, events);
    // The next task follows at once, but only one, so that a round of tasks that take no time cannot hold up the step.
    if !was_ready && navigator.agents[slot].is_present() && plans.activity(slot) == Activity::Ready {
        act(slot, plans, navigator, events);
    }
    if navigator.agents[slot].is_present() {
        stuck::check(slot, plans, navigator);
    }
}

/// Lets a robot in sight take over. Returns false if the person goes on as before.
fn react(slot: usize, plans: &mut Plans, navigator: &mut Navigator) -> bool {
    let is_occupied = plans.commitments.seat_of(slot).is_some()
        || plans.activity(slot).queue().is_some()
        || plans.is_evacuating(slot);
    let interruption = plans.people[slot].interruption.as_mut();
    interruption.is_some_and(|interruption| interruption.react(slot, is_occupied, navigator))
}

/// Carries on with the present activity.
fn act(slot: usize, plans: &mut Plans, navigator: &mut Navigator, events: Events) {
    let now = navigator.env.time();
    let is_over = |navigator: &mut Navigator, until: f64| navigator.agents.status[slot].wait_for(until, now);
    let has_finished = match plans.activity(slot) {
        Activity::Ready => return await_group(slot, plans, navigator, events),
        Activity::Going(place) => return errands::go(slot, place, events.forecasts, plans, navigator),
        Activity::Seeking => return errands::seek(slot, events.forecasts, plans, navigator),
        Activity::Queuing(place) => return queuing::stand_in_line(slot, place, plans, navigator),
        Activity::Served { until, .. } => return queuing::be_served(slot, until, plans, navigator),
        Activity::Replaying(trajectory) => {
            if replay::follow_recording(slot, trajectory, navigator.agents, events.arrivals, &navigator.env).is_none() {
                plans.leave(slot, navigator);
            }
            return;
        }
        Activity::Staying { until } => {
            plans.keep_spot(slot, navigator);
            is_over(navigator, until)
        }
        Activity::Awaiting(trigger) => {
            plans.keep_spot(slot, navigator);
            navigator.decide_within(slot, 0.0);
            events.triggers.has_fired(trigger, now)
        }
        Activity::Walking { way, until } => {
            roaming::wander(slot, way, navigator, &plans.commitments);
            formation::keep_company(slot, plans, navigator);
            is_over(navigator, until)
        }
        Activity::Following { pursued, until } => {
            let is_nobody_left = !pursuit::follow(slot, pursued, plans, navigator);
            is_over(navigator, until) || (is_nobody_left && events.arrivals.has_ended(pursued.population))
        }
        Activity::Fleeing { pursued, until } => {
            let is_nobody_left = !pursuit::flee(slot, pursued, plans, navigator);
            is_over(navigator, until) || (is_nobody_left && events.arrivals.has_ended(pursued.population))
        }
    };
    if has_finished {
        plans.commitments.begin(slot, Activity::Ready);
    }
}

/// Begins the group's next task once all its members are ready for it.
fn await_group(slot: usize, plans: &mut Plans, navigator: &mut Navigator, events: Events) {
    if !tasks::is_group_ready(slot, plans) {
        plans.keep_spot(slot, navigator);
        return navigator.decide_within(slot, WAITING_INTERVAL_S);
    }
    tasks::begin_next(slot, events.forecasts, plans, navigator);
    if plans.activity(slot) != Activity::Ready {
        act(slot, plans, navigator, events);
    }
}
