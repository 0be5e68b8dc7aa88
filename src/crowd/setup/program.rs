//! A `do` list with its names resolved and its repeats laid flat, and a group's place in it.

use std::sync::Arc;

use crate::crowd::agents::Pursued;
use crate::crowd::triggers::Condition;
use crate::geometry::{Vec2, unit};
use crate::random::Stream;
use crate::scenario::{Action, Key, Problem, Pursuit, Quantity, Spec};
use crate::world::{Directory, PlaceSet};

const FOLLOWING_DISTANCE_M: f64 = 1.2;
const FLEEING_DISTANCE_M: f64 = 5.0;

#[derive(Clone, Debug)]
pub enum Task {
    /// The places to choose among, and where the scenario names them.
    Go(Arc<PlaceSet>, Key),
    Wait(Quantity),
    /// The index of a trigger.
    WaitFor(usize),
    Talk(Quantity),
    Walk(Option<Vec2>, Option<Quantity>),
    Follow(Pursued, Option<Quantity>),
    Flee(Pursued, Option<Quantity>),
    StartRounds(Option<Quantity>),
    /// Back to this index while rounds remain.
    EndRound(usize),
}

impl Task {
    /// The index of the trigger that it waits for.
    pub fn trigger(&self) -> Option<usize> {
        if let Self::WaitFor(trigger) = self { Some(*trigger) } else { None }
    }
}

pub fn compile(
    actions: &[Action],
    key: &Key,
    spec: &Spec,
    places: &Directory,
    tasks: &mut Vec<Task>,
    triggers: &mut Vec<Condition>,
) -> Result<(), Problem> {
    for (index, action) in actions.iter().enumerate() {
        let key = key.at(index);
        let pursued = |whom: &Pursuit, usual: f64| {
            spec.population(&whom.who, &key)
                .map(|population| Pursued { population, distance: whom.distance.unwrap_or(usual) })
        };
        let task = match action {
            Action::Go(selector) => Task::Go(places.set_of(selector), key.at("go")),
            Action::Wait(time) => Task::Wait(*time),
            Action::WaitFor(trigger) => {
                triggers.push(Condition::new(trigger, spec));
                Task::WaitFor(triggers.len() - 1)
            }
            Action::Talk(time) => Task::Talk(*time),
            Action::Walk(walk) => Task::Walk(walk.direction.map(|way| unit(way.into())), walk.duration),
            Action::Follow(whom) => Task::Follow(pursued(whom, FOLLOWING_DISTANCE_M)?, whom.duration),
            Action::Flee(whom) => Task::Flee(pursued(whom, FLEEING_DISTANCE_M)?, whom.duration),
            Action::Repeat(repeat) => {
                tasks.push(Task::StartRounds(repeat.times));
                let first = tasks.len();
                compile(&repeat.actions, &key.at("repeat").at("do"), spec, places, tasks, triggers)?;
                Task::EndRound(first)
            }
        };
        tasks.push(task);
    }
    Ok(())
}

#[derive(Clone, Debug, Default)]
pub struct TaskCursor {
    next: usize,
    /// The rounds left of each repeat under way, the innermost last.
    rounds: Vec<u64>,
}

impl TaskCursor {
    /// The index of the next task that is something to do.
    pub fn advance(&mut self, tasks: &[Task], stream: &mut Stream) -> Option<usize> {
        loop {
            let index = self.next;
            self.next += 1;
            match tasks.get(index)? {
                Task::StartRounds(times) => {
                    self.rounds.push(times.map_or(u64::MAX, |times| times.sample(stream).round() as u64))
                }
                Task::EndRound(first) => {
                    if let Some(left) = self.rounds.pop().filter(|&left| left > 1) {
                        self.rounds.push(left - 1);
                        self.next = *first;
                    }
                }
                _ => return Some(index),
            }
        }
    }
}
