//! The decisions that concern nobody else, and so can be made on all threads.
//!
//! They are those of someone who is alone, and carries on with what they are doing. This is only a quicker way to the
//! same result: any other decision stays due, and is made in full later in the step.

use super::commitments::Commitments;
use super::group::{AlarmState, Group};
use super::plans::{PersonalPlan, Plans};
use super::{formation, queuing, stuck};
use crate::body::State;
use crate::crowd::agents::schedule::{self, IDLE_INTERVAL_S, WAITING_INTERVAL_S};
use crate::crowd::agents::{Activity, Agent, Status};
use crate::crowd::environment::ALONE;
use crate::crowd::tactical::{Ending, SoloNavigator, Surroundings, Wayfinding, passing_reach};
use crate::parallel::prefetch::prefetch;
use crate::parallel::threads;
use crate::scenario::Reaction;
use crate::world::PlaceKind;

/// Within this distance of arriving in full stride, or of a seat, a decision is no longer routine.
const ARRIVING_M: f64 = 2.0;
const SITTING_DOWN_M: f64 = 0.3;

pub struct Routine<'a> {
    surroundings: Surroundings<'a>,
    commitments: &'a Commitments,
    groups: &'a [Group],
    /// A crowd that threads do not share gains only from the simplest case, which is a walk to an exit or a point.
    is_shared: bool,
}

impl<'a> Routine<'a> {
    /// With the part of `plans` that it may change, by slot.
    pub fn new(surroundings: Surroundings<'a>, plans: &'a mut Plans) -> (Self, &'a mut [PersonalPlan]) {
        let Plans { commitments, groups, people, .. } = plans;
        (Self { surroundings, commitments, groups, is_shared: threads::is_worth_sharing(people.len()) }, people)
    }

    /// Asks for the memory of those who are due, so that it is in the cache by the time of [`Self::run`].
    pub fn prefetch(&self, status: &[Status], wayfinding: &[Wayfinding], next_decision: &[u32]) {
        let step = schedule::step_number(self.surroundings.env.step);
        for first in schedule::blocks(next_decision.len()) {
            for index in schedule::due_in_block(first, next_decision, step) {
                prefetch(&status[index], 0);
                prefetch(&wayfinding[index], 0);
            }
        }
    }

    /// Makes the routine decisions that are due in a run of slots.
    pub fn run(
        &self,
        agents: &mut [Agent],
        status: &mut [Status],
        wayfinding: &mut [Wayfinding],
        plans: &mut [PersonalPlan],
        next_decision: &mut [u32],
    ) {
        let env = &self.surroundings.env;
        let step = schedule::step_number(env.step);
        for first in schedule::blocks(next_decision.len()) {
            for index in schedule::due_in_block(first, next_decision, step) {
                let mut navigator = SoloNavigator {
                    surroundings: &self.surroundings,
                    me: &mut agents[index],
                    status: &mut status[index],
                    wayfinding: &mut wayfinding[index],
                };
                if self.carry_on(&mut navigator, &mut plans[index]).is_some() {
                    let steps = schedule::steps_in(status[index].decision_interval, env.dt);
                    next_decision[index] = schedule::step_after(step, steps);
                }
            }
        }
    }

    /// `None` if the decision is not routine. Whatever it has changed by then, the full decision would change too.
    fn carry_on(&self, navigator: &mut SoloNavigator, plan: &mut PersonalPlan) -> Option<()> {
        let env = &self.surroundings.env;
        let slot = navigator.me.slot();
        let is_self_contained = match navigator.me.reaction {
            Reaction::Regular | Reaction::Impassive | Reaction::Unaware => true,
            reaction => reaction == Reaction::Distracted && self.is_shared,
        };
        if !is_self_contained || env.groups[slot] != ALONE || navigator.status.is_new || !navigator.is_undisturbed() {
            return None;
        }
        navigator.status.decision_interval = IDLE_INTERVAL_S;
        let is_evacuating = env.prepared.alarm.is_some() && self.heed_alarm(navigator, plan)?;
        if navigator.me.reaction == Reaction::Distracted {
            plan.attention.as_mut()?.watch(navigator.me, navigator.status, env);
        }
        match self.commitments.activities()[slot] {
            Activity::Going(place) => self.go(place, is_evacuating, navigator),
            Activity::Queuing(place) if self.is_shared => self.stand_in_line(place, navigator, plan),
            Activity::Staying { until } if self.is_shared => self.stay_seated(until, navigator, plan),
            _ => None,
        }
    }

    /// Whether they are evacuating; `None` if it is time to set off.
    fn heed_alarm(&self, navigator: &mut SoloNavigator, plan: &PersonalPlan) -> Option<bool> {
        match self.groups[plan.group].alarm {
            _ if !self.is_shared => None,
            AlarmState::Unheard => None,
            AlarmState::SetsOffAt(time) => {
                (!navigator.status.wait_for(time, self.surroundings.env.time())).then_some(false)
            }
            AlarmState::Evacuating => Some(true),
        }
    }

    fn go(&self, place: usize, is_evacuating: bool, navigator: &mut SoloNavigator) -> Option<()> {
        let env = &self.surroundings.env;
        let kind = &env.world.places[place].kind;
        let users = self.commitments.place(place);
        let distance = navigator.distance_to_finish()?;
        let last_stride = navigator.me.velocity.norm() * env.dt;
        let alarm = env.prepared.alarm.as_ref().filter(|_| is_evacuating);
        let compares_exits = alarm.is_some_and(|(_, exits)| exits.len() > 1);
        let mut shows_place = true;
        let ending = match kind {
            PlaceKind::Exit(_) | PlaceKind::Point { .. } => {
                let reach = passing_reach(kind).filter(|reach| distance >= reach + ARRIVING_M + last_stride)?;
                navigator.keep_route(compares_exits)?;
                Ending::Through(reach)
            }
            _ if !self.is_shared => return None,
            &PlaceKind::Seat { at, .. } => {
                let is_theirs = users.seat.holder() == Some(navigator.me.slot());
                if !is_theirs
                    || distance < SITTING_DOWN_M + last_stride
                    || env.is_under_vehicle(at, navigator.me.radius)
                {
                    return None;
                }
                navigator.keep_route(false)?;
                Ending::Stop
            }
            PlaceKind::Queue(line) => {
                let tail = queuing::distant_tail(navigator.me, navigator.status, users.queue.len(), line, env)?;
                navigator.keep_route(false)?;
                navigator.aim_at(tail)?;
                shows_place = users.queue.len() == 0;
                Ending::Stop
            }
        };
        navigator.travel(ending)?;
        navigator.me.intent.place = shows_place.then_some(place as u32);
        if let Some((alarm, _)) = alarm {
            formation::go_with_herd(navigator.me, alarm.herding, env);
        }
        Some(())
    }

    /// For anybody but the first, in a queue that is moving.
    fn stand_in_line(&self, place: usize, navigator: &mut SoloNavigator, plan: &mut PersonalPlan) -> Option<()> {
        let env = &self.surroundings.env;
        let PlaceKind::Queue(line) = &env.world.places[place].kind else { return None };
        let rank = self.commitments.place(place).queue.rank(navigator.me.slot()).filter(|&rank| rank > 0)?;
        let index = queuing::spot_for(navigator.status, rank, line, env)?;
        let facing = queuing::facing_on(index, line);
        let now = env.time();
        if plan.waits_in_vain_since.is_some_and(|since| stuck::is_too_long(since, now)) {
            return None;
        }
        navigator.status.decide_within(WAITING_INTERVAL_S);
        navigator.stand_on(line.spots[index], facing)?;
        queuing::shuffle_if_near(navigator.me, index, line);
        navigator.status.state = State::Queuing;
        let is_in_vain = !stuck::is_queue_moving(place, plan, self.commitments);
        plan.waits_in_vain_since = is_in_vain.then(|| plan.waits_in_vain_since.unwrap_or(now));
        Some(())
    }

    fn stay_seated(&self, until: f64, navigator: &mut SoloNavigator, plan: &PersonalPlan) -> Option<()> {
        let spot = plan.spot.filter(|_| navigator.status.state == State::Seated)?;
        self.commitments.seat_of(navigator.me.slot())?;
        let is_over = navigator.status.wait_for(until, self.surroundings.env.time());
        (!is_over && navigator.wayfinding.route.is_none() && navigator.stand_on(spot.at, spot.facing)?).then_some(())
    }
}
