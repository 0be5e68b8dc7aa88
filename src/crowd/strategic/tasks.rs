//! Moving a group on through its list of actions, and interrupting that list for the alarm.

use super::forecast::Forecasts;
use super::group::{AlarmState, Draw};
use super::plans::Plans;
use super::{destinations, formation};
use crate::crowd::agents::Activity;
use crate::crowd::setup::Task;
use crate::crowd::tactical::Navigator;
use crate::scenario::Quantity;

pub fn is_group_ready(slot: usize, plans: &Plans) -> bool {
    let members = || plans.group(slot).members.iter().copied();
    // Whoever finds no seat when the others have one stands by. Otherwise half-seated groups could hold all seats for good.
    let has_seats = members().any(|member| plans.commitments.seat_of(member).is_some());
    let is_ready = |activity| activity == Activity::Ready || (has_seats && activity == Activity::Seeking);
    members().all(|member| is_ready(plans.activity(member)))
}

pub fn begin_next(slot: usize, forecasts: &Forecasts, plans: &mut Plans, navigator: &mut Navigator) {
    let status = &mut navigator.agents.status[slot];
    let tasks = &navigator.env.prepared.populations[status.population].tasks;
    let now = navigator.env.time();
    let seed = plans.seed;
    let group = plans.group_mut(slot);
    group.draw_key(&mut status.stream);
    let mut stream = group.advance(tasks, seed);
    let mut end =
        |duration: Option<Quantity>| duration.map_or(f64::INFINITY, |duration| now + duration.sample(&mut stream));
    let task = group.task(tasks);
    let activity = match task {
        Some(Task::Go(..)) => return destinations::set_out(slot, forecasts, plans, navigator),
        Some(&(Task::Wait(duration) | Task::Talk(duration))) => Activity::Staying { until: end(Some(duration)) },
        Some(&Task::WaitFor(trigger)) => Activity::Awaiting(trigger),
        Some(&Task::Walk(way, duration)) => Activity::Walking { way, until: end(duration) },
        Some(&Task::Follow(pursued, duration)) => Activity::Following { pursued, until: end(duration) },
        Some(&Task::Flee(pursued, duration)) => Activity::Fleeing { pursued, until: end(duration) },
        Some(Task::StartRounds(_) | Task::EndRound(_)) | None => Activity::Staying { until: f64::INFINITY },
    };
    for member in group.members.clone() {
        if !matches!(activity, Activity::Staying { .. } | Activity::Awaiting(_)) {
            plans.release(member, navigator);
        }
        plans.commitments.begin(member, activity);
        navigator.agents.wake(member);
    }
    if matches!(task, Some(Task::Talk(_))) {
        formation::form_circle(slot, plans, navigator.agents, navigator.env.walls);
    }
}

/// Once the alarm has sounded and their own delay is over, a group drops everything and makes for an exit.
pub fn heed_alarm(slot: usize, forecasts: &Forecasts, plans: &mut Plans, navigator: &mut Navigator) {
    let Some((alarm, _)) = &navigator.env.prepared.alarm else { return };
    if matches!(plans.activity(slot), Activity::Replaying(_)) {
        return;
    }
    let status = &mut navigator.agents.status[slot];
    if plans.group(slot).alarm == AlarmState::Unheard {
        plans.group_mut(slot).draw_key(&mut status.stream);
        let delay = alarm.delay.sample(&mut plans.stream(slot, Draw::AlarmDelay));
        plans.group_mut(slot).alarm = AlarmState::SetsOffAt(alarm.time + delay);
    }
    if let AlarmState::SetsOffAt(time) = plans.group(slot).alarm
        && status.wait_for(time, navigator.env.time())
    {
        plans.group_mut(slot).alarm = AlarmState::Evacuating;
        plans.group(slot).members.iter().for_each(|&member| navigator.hasten(member, alarm.haste));
        destinations::set_out(slot, forecasts, plans, navigator);
    }
}
