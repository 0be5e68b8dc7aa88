//! What people do when they get nowhere. It is the same under every crowd model.
//!
//! The [`Stall`] says which remedies they may try, and each remedy is an [`Event`] for the right of way of those involved.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use super::detour;
use super::intentions::Intentions;
use super::jam::Jam;
use super::progress::Stall;
use super::right_of_way::Event;
use super::wayfinding::Wayfinding;
use crate::crowd::agents::schedule::ALERT_INTERVAL_S;
use crate::crowd::agents::{Activity, Agents, Gait, Intent};
use crate::crowd::collision::{self, SQUEEZE};
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::Neighbour;
use crate::geometry::{Vec2, direction, left_of, unit, unit_or};

/// A detour, and leaning back, are tried at most once in this time.
const RETRY_S: f64 = 2.5;
/// Backing out is tried this seldom, since mostly the way is simply blocked.
const BACKING_OUT_S: f64 = 15.0;
/// Somebody who is this near to a wall touches it, and tries so many directions for a way out.
const TOUCHING_M: f64 = 0.02;
const DIRECTIONS_TRIED: usize = 8;
/// The chance, at each decision, that somebody impatient does not wait their turn.
const JUMPING_CHANCE: f64 = 0.02;
const ASIDE_M_S: f64 = 0.6;
/// A step aside also goes this far away from the asker for each metre sideways, since a door leaves no room sideways.
const RETREAT_SHARE: f64 = 0.7;
/// So many of those behind get through a narrow place along with the first.
const LONGEST_FILE: usize = 6;
/// Nearer than this share of their two radii, two people are wedged.
const WEDGED_SHARE: f64 = SQUEEZE + 0.03;
/// The request for room is passed on through so many people, each within this gap of the one before.
const LONGEST_CHAIN: usize = 4;
const CHAIN_GAP_M: f64 = 0.05;

/// It may change the intent and the tactical state of the asker and of those round them.
pub struct GivingWay<'a> {
    pub env: &'a Environment<'a>,
    pub agents: &'a mut Agents,
    pub wayfinding: &'a mut [Wayfinding],
    pub intentions: &'a dyn Intentions,
}

impl GivingWay<'_> {
    /// Notes that so many metres are `remaining`, tries the remedies for a stall, and adopts `intent`.
    pub fn proceed(&mut self, slot: usize, remaining: f64, mut intent: Intent) {
        let now = self.env.time();
        let progress = &mut self.wayfinding[slot].progress;
        progress.update(remaining, self.agents[slot].position, self.agents[slot].speed, now);
        // In a queue, it is the progress of the whole queue that counts.
        if !matches!(self.intentions.activity(slot), Activity::Queuing(_)) && progress.stall(now) == Stall::Stuck {
            self.agents.report_stuck(slot, now);
        }
        if self.wayfinding[slot].is_in_jam(now) && !self.jam().is_patient_in_crowd(slot) {
            self.agents.status[slot].decide_within(ALERT_INTERVAL_S);
            let me = &self.agents[slot];
            self.make_way(slot, unit_or(intent.aim.nearest(me.position) - me.position, me.heading));
        }
        if self.wayfinding[slot].right_of_way.aside_until().is_some() {
            return;
        }
        if self.wayfinding[slot].right_of_way.is_shuffling(now) {
            intent.gait = Gait::Shuffle;
        }
        self.agents[slot].intend(intent);
    }

    fn jam(&self) -> Jam<'_> {
        Jam { env: self.env, agents: self.agents, wayfinding: self.wayfinding, intentions: self.intentions }
    }

    fn apply(&mut self, slot: usize, event: Event) {
        self.wayfinding[slot].right_of_way.apply(event, self.env.time());
    }

    fn make_way(&mut self, slot: usize, way: Vec2) {
        let now = self.env.time();
        let stall = self.wayfinding[slot].progress.stall(now);
        let blockers = self.jam().blockers(slot, way);
        if stall >= Stall::Impatient && self.backs_out(slot, way, stall) {
            return;
        }
        if stall >= Stall::Jostling && now >= self.wayfinding[slot].right_of_way.next_leaning {
            self.ease_wedge(slot, way);
        }
        if self.must_wait(slot, way, stall, &blockers) {
            return self.apply(slot, Event::WaitsTurn);
        }
        let do_all_stand = blockers.iter().all(|other| self.agents[other.index].intent.gait == Gait::Stand);
        if stall >= Stall::Detouring && now >= self.wayfinding[slot].right_of_way.next_detour && do_all_stand {
            self.wayfinding[slot].right_of_way.next_detour = now + RETRY_S;
            if detour::go_round(slot, way, stall, &self.agents.all, self.wayfinding, self.intentions, self.env) {
                return self.agents.status[slot].decide_within(0.0);
            }
        }
        self.ask_for_room(slot, way, stall, &blockers);
    }

    /// Only the first of a jam presses. In a crowd that is all bound for one place, even the first waits a while.
    fn must_wait(&mut self, slot: usize, way: Vec2, stall: Stall, blockers: &[Neighbour]) -> bool {
        let is_patient = stall < Stall::Impatient || !self.agents.status[slot].stream.chance(JUMPING_CHANCE);
        let jam = self.jam();
        let is_one_crowd = jam.is_in_one_crowd(slot, way);
        (is_one_crowd && stall < Stall::Jostling)
            || (stall < Stall::Impatient && jam.is_vehicle_passing(slot))
            || (is_patient && blockers.iter().any(|other| jam.is_ahead_of(other, slot, way)))
            || ((is_one_crowd || is_patient) && jam.awaits_turn(slot, blockers))
    }

    /// The rank of their claim. Whoever is deeper in a narrow place outranks the other, and chance breaks a tie.
    fn claim(&mut self, slot: usize, way: Vec2) -> f32 {
        self.wayfinding[slot].right_of_way.asking_rank(self.env.time()).unwrap_or_else(|| {
            let rank = self.jam().depth_in_narrows(slot, way) + self.agents.status[slot].stream.unit() as f32;
            self.apply(slot, Event::Claims { rank });
            rank
        })
    }

    fn ask_for_room(&mut self, slot: usize, way: Vec2, stall: Stall, blockers: &[Neighbour]) {
        let rank = self.claim(slot, way);
        let mut has_won = false;
        for other in blockers {
            if self.jam().is_heading_along(other.index, way) {
                self.step_aside(other.index, unit(other.offset), slot, rank, 1);
            } else if self.jam().gives_way(other.index, rank, stall) {
                let aside = left_of(way) * way.perp(&other.offset).signum();
                self.step_aside(other.index, unit(aside + way * RETREAT_SHARE), slot, rank, 1);
                has_won = true;
            }
        }
        if has_won || stall >= Stall::Pressing {
            self.apply(slot, Event::NeedsRoom);
        }
        if has_won {
            self.apply(slot, Event::Wins);
        }
        if has_won && stall == Stall::None {
            self.apply(slot, Event::GetsThrough);
            if self.jam().depth_in_narrows(slot, way) + self.jam().depth_in_narrows(slot, -way) > 0.0 {
                self.lead_file(slot, way, rank + 1.0);
            }
        }
    }

    /// If their own crowd has wedged them, all of it leans back for a moment. Nobody inside can move until its rim does.
    fn ease_wedge(&mut self, slot: usize, way: Vec2) {
        let activity = self.intentions.activity(slot);
        let jam = self.jam();
        if !matches!(activity, Activity::Going(_))
            || jam.touching(slot, activity, WEDGED_SHARE).is_empty()
            || jam.awaits_turn(slot, &[])
        {
            return;
        }
        let mut cluster = BTreeSet::from([slot]);
        let mut pending = vec![slot];
        while let Some(member) = pending.pop() {
            let touching = jam.touching(member, activity, 1.0);
            pending.extend(touching.iter().map(|other| other.index).filter(|&other| cluster.insert(other)));
        }
        for member in cluster.into_iter().filter(|&member| member != slot) {
            let outward = unit(self.agents[member].position - self.agents[slot].position);
            self.step_aside(member, unit(outward - way * RETREAT_SHARE), slot, 0.0, LONGEST_CHAIN);
            self.apply(member, Event::LeansBack);
        }
        self.wayfinding[slot].right_of_way.next_leaning = self.env.time() + RETRY_S;
    }

    /// Somebody who is pressed against something that does not yield backs off now and then. From inside a wedge, no
    /// detour is found. At a wall it is the last resort, since the edge of every long jam is pressed against one.
    fn backs_out(&mut self, slot: usize, way: Vec2, stall: Stall) -> bool {
        let now = self.env.time();
        let me = &self.agents[slot];
        if now < self.wayfinding[slot].right_of_way.next_backing_out {
            return false;
        }
        let back = if stall == Stall::Stuck && self.env.walls.nearest(me.position, me.radius + TOUCHING_M).is_some() {
            self.freest_direction(slot)
        } else if now >= self.wayfinding[slot].right_of_way.next_leaning
            && self.env.is_under_vehicle(me.position, me.radius)
        {
            -way
        } else {
            return false;
        };
        let rank = self.claim(slot, way);
        self.step_aside(slot, back, slot, rank, 1);
        self.apply(slot, Event::LeansBack);
        self.wayfinding[slot].right_of_way.next_leaning = now + BACKING_OUT_S;
        self.wayfinding[slot].right_of_way.next_backing_out = now + BACKING_OUT_S;
        self.wayfinding[slot].right_of_way.next_detour = now;
        true
    }

    /// Of some random directions, the one in which they can take the longest stride. Chance keeps a failure from repeating.
    fn freest_direction(&mut self, slot: usize) -> Vec2 {
        let stream = &mut self.agents.status[slot].stream;
        let ways: [Vec2; DIRECTIONS_TRIED] = std::array::from_fn(|_| direction(stream.uniform(0.0, TAU)));
        let stride = ASIDE_M_S * self.env.dt;
        let room = |way: &Vec2| collision::allowed_stride(&self.agents[slot], way * stride, self.env).dot(way);
        ways.into_iter().max_by(|a, b| room(a).total_cmp(&room(b))).unwrap_or(ways[0])
    }

    /// Shares a claim with those close behind, so that a narrow way is not fought over person by person.
    fn lead_file(&mut self, mut last: usize, way: Vec2, rank: f32) {
        for _ in 0..LONGEST_FILE {
            let Some(next) = self.jam().next_in_file(last, way) else { return };
            self.apply(next, Event::JoinsFile { rank });
            last = next;
        }
    }

    /// Moves someone along `way` for a moment, and in turn those who are in their way.
    fn step_aside(&mut self, slot: usize, way: Vec2, asker: usize, rank: f32, depth: usize) {
        let is_recorded = matches!(self.intentions.activity(slot), Activity::Replaying(_));
        let now = self.env.time();
        let refuses = is_recorded || (slot != asker && self.wayfinding[slot].insists(now));
        if refuses || self.wayfinding[slot].right_of_way.was_just_asked(now) {
            return;
        }
        self.apply(slot, Event::AskedAside { rank });
        let me = &mut self.agents[slot];
        let pace = ASIDE_M_S / me.speed;
        me.intend(Intent { gait: Gait::Shuffle, pace, facing: me.heading, ..Intent::along(me.position, way) });
        self.agents.wake(slot);
        if depth >= LONGEST_CHAIN {
            return;
        }
        for next in self.jam().blockers(slot, way) {
            let is_close = next.offset.norm() < self.agents[slot].radius + next.radius + CHAIN_GAP_M;
            if is_close && next.index != asker && self.jam().gives_way(next.index, rank, Stall::None) {
                self.step_aside(next.index, unit(way + unit(next.offset)), asker, rank, depth + 1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::body::State;
    use crate::crowd::testing::Fixture;

    /// In a corridor 0.6 m wide, person 0 is bound east and has stalled against person 1 for so many seconds.
    /// Returns the direction in which person 1 steps aside.
    fn ask(state: State, activities: [Activity; 2], stalled: f64) -> Option<Vec2> {
        let walls = "walls=[[[0, 0.3], [9, 0.3]], [[0, -0.3], [9, -0.3]]]";
        let mut fixture = Fixture::new(&[walls], &[[4.0, 0.0], [4.42, 0.01]]);
        fixture.agents.status[1].state = state;
        fixture.snapshot.steps = (stalled / Fixture::DT) as u64;
        let mut wayfinding = vec![Wayfinding::default(); 2];
        wayfinding[0].progress.set_out(4.0, Vec2::new(4.0, 0.0), 0.0);
        let env = fixture.snapshot.environment(&[]);
        let agents = &mut fixture.agents;
        GivingWay { env: &env, agents, wayfinding: &mut wayfinding, intentions: &activities }.proceed(
            0,
            4.0,
            Intent::walk(Vec2::new(8.0, 0.0)),
        );
        wayfinding[1].right_of_way.aside_until().map(|_| agents[1].way())
    }

    const STANDING_IN_THE_WAY: [Activity; 2] = [Activity::Going(0), Activity::Staying { until: 99.0 }];

    #[test]
    fn someone_who_stands_in_the_way_steps_aside_and_back_after_a_moment() {
        assert_eq!(ask(State::Waiting, STANDING_IN_THE_WAY, 1.0), None);
        assert!(ask(State::Waiting, STANDING_IN_THE_WAY, 2.0).is_some_and(|way| way.x > 0.5 && way.y > 0.5));
    }

    #[test]
    fn the_seated_are_disturbed_only_after_a_long_wait() {
        assert_eq!(ask(State::Seated, STANDING_IN_THE_WAY, 7.0), None);
        assert!(ask(State::Seated, STANDING_IN_THE_WAY, 9.0).is_some());
    }

    #[test]
    fn a_recorded_person_keeps_to_their_path() {
        assert_eq!(ask(State::Waiting, [Activity::Going(0), Activity::Replaying(0)], 9.0), None);
    }
}
