//! Lets those whose turn it is decide. They do so one after another, because they share seats and queues.
//!
//! Each decision sets a target and a speed, which the crowd model follows until the next decision.

use std::f64::consts::TAU;

use super::agents::schedule::{self, IDLE_INTERVAL_S};
use super::agents::{Agent, Gait, Status};
use super::arrivals::Arrivals;
use super::environment::Environment;
use super::strategic::{self, Events, Forecasts, Plans};
use super::tactical::Navigator;
use super::triggers::Triggers;
use crate::geometry::{Vec2, direction};
use crate::parallel::threads;

/// The first decisions of those who appear together are spread over so many phases.
const PHASES: u32 = 40;
/// A newcomer enters at a speed that leaves this time gap to whatever is ahead. Chosen by trial.
const ENTRY_TIME_GAP_S: f64 = 0.8;
/// People are looked for as far ahead as a newcomer walks in this time.
const ENTRY_LOOK_AHEAD_S: f64 = 2.0;

pub fn run(plans: &mut Plans, navigator: &mut Navigator, arrivals: &Arrivals, triggers: &Triggers) {
    navigator.begin_step();
    let env = navigator.env;
    let step = schedule::step_number(env.step);
    let mut forecasts = Forecasts::default();
    if threads::is_worth_sharing(navigator.agents.slot_count()) {
        forecasts = Forecasts::new(plans, navigator);
    }
    let events = Events { arrivals, triggers, forecasts: &forecasts };
    for first in schedule::blocks(navigator.agents.slot_count()) {
        for slot in schedule::due_in_block(first, &navigator.agents.next_decision, step) {
            navigator.agents.status[slot].decision_interval = IDLE_INTERVAL_S;
            strategic::decide(slot, plans, navigator, events);

            let agents = &mut *navigator.agents;
            if !agents[slot].is_present() {
                continue;
            }
            let status = &mut agents.status[slot];
            let mut steps = schedule::steps_in(status.decision_interval, env.dt);
            if std::mem::take(&mut status.is_new) {
                enter(&mut agents.all[slot], status, &env);
                steps -= steps * u64::from(agents[slot].id % PHASES) / u64::from(PHASES);
            }
            agents.next_decision[slot] = schedule::step_after(step, steps);
        }
    }
}

/// Turns a newcomer the way that they set out. After time 0 they enter walking, if there is room.
fn enter(me: &mut Agent, status: &mut Status, env: &Environment) {
    if me.heading == Vec2::zeros() {
        me.heading = direction(status.stream.uniform(0.0, TAU));
        if !me.intent.roams {
            me.heading = me.way();
        }
    }
    if env.step > 0 && me.intent.gait == Gait::Walk {
        let desired = env.desired_velocity(me);
        let mut room = env.walls.cast(me.position, desired.way, desired.speed).unwrap_or(f64::INFINITY);
        env.people_near(me, ENTRY_LOOK_AHEAD_S * desired.speed, |other| {
            if other.offset.dot(&desired.way) > 0.0 && desired.way.perp(&other.offset).abs() < me.radius + other.radius
            {
                room = room.min(other.offset.norm() - other.radius);
            }
        });
        me.velocity = desired.way * desired.speed.min((room - me.radius).max(0.0) / ENTRY_TIME_GAP_S);
    }
    me.cue = me.intent_cue();
}
