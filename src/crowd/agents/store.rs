//! The arrays of people, and the map from ids to slots.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

use super::agent::Agent;
use super::intent::Gait;
use super::schedule::NEVER;
use super::slots::{Renumbering, put};
use super::status::Status;
use crate::crowd::neighbours::Entry;
use crate::geometry::Vec2;
use crate::random::Stream;

/// The list of ids is cleaned when it has one leaver for so many people who are present.
const PRESENT_PER_LEAVER: u64 = 8;

/// How many people have done what.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PeopleCounts {
    /// Have appeared.
    pub spawned: u64,
    /// Have left.
    pub exited: u64,
    /// Are here now.
    pub present: u64,
    /// Have at some time made no progress for a minute with something left to do, or waited for somebody who did not.
    pub stuck: u64,
    /// Are stuck now.
    #[serde(default)]
    pub frozen: u64,
}

/// Indexing it with a slot gives the [`Agent`].
#[derive(Clone, Debug, Default)]
pub struct Agents {
    pub all: Vec<Agent>,
    /// What others see of each, written along with each move.
    pub entries: Vec<Entry>,
    pub status: Vec<Status>,
    /// The step at which each decides next.
    pub next_decision: Vec<u32>,
    pub counts: PeopleCounts,
    pub has_newcomers: bool,
    /// What the entries' positions are measured from.
    origin: Vec2,
    /// Ids with their slots, sorted by id. It holds some who have left until the next `tidy`.
    by_id: Vec<(u32, u32)>,
    next_id: u32,
    free_slots: Vec<usize>,
}

impl Index<usize> for Agents {
    type Output = Agent;

    fn index(&self, slot: usize) -> &Agent {
        &self.all[slot]
    }
}

impl IndexMut<usize> for Agents {
    fn index_mut(&mut self, slot: usize) -> &mut Agent {
        &mut self.all[slot]
    }
}

impl Agents {
    pub fn new(first_id: u32, origin: Vec2) -> Self {
        Self { next_id: first_id, origin, ..Self::default() }
    }

    /// The free ones too.
    pub fn slot_count(&self) -> usize {
        self.all.len()
    }

    pub fn next_id(&self) -> u32 {
        self.next_id
    }

    /// Gives the agent an id and a slot, and returns the slot.
    pub fn add(&mut self, mut agent: Agent, population: usize, stream: Stream) -> usize {
        let slot = self.free_slots.pop().unwrap_or(self.all.len());
        agent.id = self.next_id;
        agent.slot = slot as u32;
        self.by_id.push((agent.id, agent.slot));
        put(&mut self.entries, slot, agent.entry(self.origin));
        put(&mut self.all, slot, agent);
        put(&mut self.status, slot, Status::new(population, stream));
        put(&mut self.next_decision, slot, 0);
        self.next_id += 1;
        self.has_newcomers = true;
        self.counts.spawned += 1;
        self.counts.present += 1;
        slot
    }

    pub fn remove(&mut self, slot: usize) {
        self.all[slot].intent.gait = Gait::Absent;
        self.next_decision[slot] = NEVER;
        self.entries[slot] = Entry::default();
        self.free_slots.push(slot);
        self.counts.exited += 1;
        self.counts.present -= 1;
    }

    /// Notes that someone is stuck, and counts them the first time.
    pub fn report_stuck(&mut self, slot: usize, now: f64) {
        self.counts.stuck += u64::from(self.status[slot].stuck_at.replace(now).is_none());
    }

    /// Makes someone decide at the next chance.
    pub fn wake(&mut self, slot: usize) {
        self.next_decision[slot] = 0;
    }

    /// Gives those in `old_slots`, who must be all who are present, the slots from zero on.
    pub fn renumber(&mut self, old_slots: Vec<u32>) -> Renumbering {
        self.forget_leavers();
        let renumbering = Renumbering::new(old_slots, &self.free_slots);
        self.free_slots.clear();
        renumbering.apply(&mut self.all);
        renumbering.apply(&mut self.status);
        renumbering.apply(&mut self.next_decision);
        let count = self.all.len() as u32;
        let new_slot = |old: u32| renumbering.new_slot(old as usize) as u32;
        for (agent, slot) in self.all.iter_mut().zip(0..) {
            agent.slot = slot;
            agent.intent.leader = agent.intent.leader.map(new_slot).filter(|&leader| leader < count);
        }
        self.by_id.iter_mut().for_each(|(_, slot)| *slot = new_slot(*slot));
        self.renew_entries();
        renumbering
    }

    pub fn renew_entries(&mut self) {
        self.entries.clear();
        self.entries.extend(self.all.iter().map(|agent| agent.entry(self.origin)));
    }

    fn holds(&self, &(id, slot): &(u32, u32)) -> bool {
        let agent = &self.all[slot as usize];
        agent.id == id && agent.is_present()
    }

    /// Forgets those who have left, once they are a fair share of the list.
    pub fn tidy(&mut self) {
        if self.by_id.len() as u64 > self.counts.present + self.counts.present / PRESENT_PER_LEAVER {
            self.forget_leavers();
        }
    }

    fn forget_leavers(&mut self) {
        let mut by_id = std::mem::take(&mut self.by_id);
        by_id.retain(|entry| self.holds(entry));
        self.by_id = by_id;
    }

    /// The slots in use, in the order of ids.
    pub fn slots(&self) -> impl Iterator<Item = usize> {
        self.by_id.iter().filter(|entry| self.holds(entry)).map(|&(_, slot)| slot as usize)
    }

    pub fn slot_of(&self, id: u32) -> Option<usize> {
        let entry = &self.by_id[self.by_id.binary_search_by_key(&id, |&(id, _)| id).ok()?];
        self.holds(entry).then_some(entry.1 as usize)
    }
}
