//! People who go through their list of actions together. Someone who is alone is a group of one.

use crate::crowd::setup::{PreparedWorld, Task, TaskCursor};
use crate::random::Stream;
use crate::world::PlaceSet;

#[derive(Clone, Debug, Default)]
pub struct Group {
    /// Their slots.
    pub members: Vec<usize>,
    pub alarm: AlarmState,
    cursor: TaskCursor,
    /// The index of the task under way.
    task: usize,
    /// How many tasks have been begun, which keeps the random numbers of each apart.
    tasks_begun: u64,
    /// The key of the group's random numbers, which nothing that happens to it can shift.
    key: Option<u64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum AlarmState {
    /// They have not yet drawn their delay.
    #[default]
    Unheard,
    SetsOffAt(f64),
    Evacuating,
}

/// What random numbers are drawn for.
#[derive(Clone, Copy)]
pub enum Draw {
    /// How much they like the place with this index.
    Preference(usize),
    /// How long the person with this id is served.
    ServiceTime(u32),
    TaskDuration,
    AlarmDelay,
}

impl Group {
    /// Takes the key from the stream of whichever member decides first. It must come before any [`Self::stream`].
    pub fn draw_key(&mut self, stream: &mut Stream) {
        self.key.get_or_insert_with(|| stream.unit().to_bits());
    }

    /// Random numbers for the present task. They are the same each time that they are asked for.
    pub fn stream(&self, seed: u64, draw: Draw) -> Stream {
        let subject = match draw {
            Draw::Preference(place) => place as u64,
            Draw::ServiceTime(id) => u64::from(id) << 32,
            Draw::TaskDuration => u64::MAX,
            Draw::AlarmDelay => u64::MAX - 1,
        };
        Stream::new(seed, "", &[self.key.unwrap_or_default(), self.tasks_begun, subject])
    }

    /// Moves on to the next task, and returns the random numbers for its duration.
    pub fn advance(&mut self, tasks: &[Task], seed: u64) -> Stream {
        self.tasks_begun += 1;
        let mut stream = self.stream(seed, Draw::TaskDuration);
        self.task = self.cursor.advance(tasks, &mut stream).unwrap_or(tasks.len());
        stream
    }

    /// It changes whenever the places to choose among, or the liking for them, do.
    pub fn stage(&self) -> (u64, bool) {
        (self.tasks_begun, self.alarm == AlarmState::Evacuating)
    }

    /// The places that it chooses among, if it is to go somewhere.
    pub fn options<'a>(&self, population: usize, prepared: &'a PreparedWorld) -> Option<&'a PlaceSet> {
        match (&prepared.alarm, self.task(&prepared.populations[population].tasks)) {
            (Some((_, exits)), _) if self.alarm == AlarmState::Evacuating => Some(exits),
            (_, Some(Task::Go(places, _))) => Some(places),
            _ => None,
        }
    }

    /// `None` once the list is done.
    pub fn task<'a>(&self, tasks: &'a [Task]) -> Option<&'a Task> {
        tasks.get(self.task)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::Quantity;

    #[test]
    fn a_repeat_runs_its_rounds_and_each_task_has_random_numbers_of_its_own() {
        let tasks =
            [Task::StartRounds(Some(Quantity::Fixed(2.0))), Task::WaitFor(7), Task::EndRound(1), Task::WaitFor(8)];
        let mut group = Group::default();
        let mut draws = Vec::new();
        for expected in [Some(7), Some(7), Some(8), None] {
            draws.push(group.advance(&tasks, 1).unit());
            assert_eq!(group.task(&tasks).and_then(Task::trigger), expected);
        }
        assert!(draws.windows(2).all(|pair| pair[0] != pair[1]));
    }
}
