//! What the rest of the simulator may ask of the crowd. People are named by id here, never by slot.

use super::agents::{Agent, Gait, PeopleCounts};
use super::environment::ALONE;
use super::step::Crowd;
use crate::body::{Body, Kind};
use crate::geometry::Vec2;
use crate::scenario::Reaction;

impl Crowd {
    /// In the order of their ids.
    pub fn bodies(&self) -> impl Iterator<Item = Body> {
        self.agents.slots().map(|slot| {
            let Agent { id, position, heading, velocity, radius, .. } = self.agents[slot];
            let state = Some(self.agents.status[slot].state);
            let group = Some(self.snapshot.groups[slot]).filter(|&group| group != ALONE);
            Body { heading, velocity, state, group, ..Body::disc(id, Kind::Person, position, radius) }
        })
    }

    /// The speed at which this person walks when nothing hinders them.
    pub fn free_speed(&self, id: u32) -> Option<f64> {
        self.agents.slot_of(id).map(|slot| self.agents[slot].speed)
    }

    pub fn reaction_of(&self, id: u32) -> Option<Reaction> {
        self.agents.slot_of(id).map(|slot| self.agents[slot].reaction)
    }

    /// The place that this person is going to or queuing for.
    pub fn destination(&self, id: u32) -> Option<usize> {
        self.plans.activities()[self.agents.slot_of(id)?].destination()
    }

    /// The velocity that this person would have if nobody else were there; `None` for a recorded one.
    pub fn desired_velocity(&self, id: u32) -> Option<Vec2> {
        let agent = &self.agents[self.agents.slot_of(id)?];
        let desired = self.snapshot.environment(&[]).desired_velocity(agent);
        match agent.intent.gait {
            Gait::Walk | Gait::Shuffle => Some(desired.way * desired.speed),
            Gait::Stand => Some(Vec2::zeros()),
            Gait::Replay { .. } | Gait::Absent => None,
        }
    }

    /// The index of this person's population.
    pub fn population_of(&self, id: u32) -> Option<usize> {
        self.agents.slot_of(id).map(|slot| self.agents.status[slot].population)
    }

    /// Whether the trigger that this population waits for first has yet to fire.
    pub fn awaits_trigger(&self, population: usize) -> bool {
        let env = self.snapshot.environment(&[]);
        env.prepared.populations[population]
            .first_triggers()
            .any(|trigger| !self.triggers.has_fired(trigger, env.time()))
    }

    /// The ids of those in the queue at the place with this index, from its head.
    pub fn queue(&self, place: usize) -> impl ExactSizeIterator<Item = u32> {
        self.plans.queue(place).members().map(|slot| self.agents[slot].id)
    }

    /// Whether someone sits on the place with this index.
    #[cfg(feature = "ros")]
    pub fn is_seat_taken(&self, place: usize) -> bool {
        self.plans.seat(place).is_occupied()
    }

    pub fn holds(&self, id: u32) -> bool {
        self.agents.slot_of(id).is_some()
    }

    /// The id of the earliest of a population who is present.
    pub fn first_of(&self, population: usize) -> Option<u32> {
        let slot = self.agents.slots().find(|&slot| self.agents.status[slot].population == population)?;
        Some(self.agents[slot].id)
    }

    /// Whether there were to be people, all have left, and no more will come.
    pub fn has_left(&self) -> bool {
        let populations = self.snapshot.prepared.populations.len();
        populations > 0
            && self.agents.counts.present == 0
            && (0..populations).all(|population| self.arrivals.has_ended(population))
    }

    pub fn counts(&self) -> PeopleCounts {
        let all = self.agents.counts;
        let now = self.snapshot.environment(&[]).time();
        let is_stuck = |&slot: &usize| self.agents.status[slot].is_stuck(now);
        let frozen = if all.stuck == 0 { 0 } else { self.agents.slots().filter(is_stuck).count() as u64 };
        PeopleCounts { frozen, spawned: all.spawned - self.left_early, exited: all.exited - self.left_early, ..all }
    }

    pub fn person_steps(&self) -> u64 {
        self.person_steps
    }
}
