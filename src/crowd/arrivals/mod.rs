//! Who appears when and where.

mod placement;
mod spawner;

use placement::Placement;
use spawner::{Newcomer, Spawner};

use super::agents::{Agent, Agents};
use super::environment::Environment;
use super::setup::PreparedWorld;
use super::triggers::Triggers;
use crate::geometry::{Rect, Vec2};
use crate::random::Stream;

/// Those who come by `rate` are placed within this distance of their area, so nobody further away matters.
const RATE_REACH_M: f64 = 6.0;
/// Someone who is added on request is placed within this range of distances from the spot that was asked for.
const REQUEST_REACH_M: (f64, f64) = (0.05, 3.0);

/// A group, or one person, that has been given room.
pub struct ArrivingGroup {
    pub population: usize,
    pub members: Vec<Newcomer>,
}

#[derive(Clone)]
pub struct Arrivals {
    seed: u64,
    /// One for each population.
    spawners: Vec<Spawner>,
}

impl Arrivals {
    pub fn new(prepared: &PreparedWorld, seed: u64) -> Self {
        let spawners = prepared.populations.iter().enumerate().map(|(index, people)| Spawner::new(index, people, seed));
        Self { seed, spawners: spawners.collect() }
    }

    /// Starts the clocks of the populations whose trigger has fired.
    pub fn open_triggered(&mut self, triggers: &Triggers, env: &Environment) {
        for (spawner, people) in self.spawners.iter_mut().zip(&env.prepared.populations) {
            if people.trigger.is_some_and(|trigger| triggers.has_fired(trigger, env.time())) {
                spawner.open(env.time());
            }
        }
    }

    /// The groups that are due and find room among those `present`. After an alarm, only recorded people come.
    pub fn admit(&mut self, present: &[Agent], env: &Environment) -> Vec<ArrivingGroup> {
        let populations = &env.prepared.populations;
        let time = env.time();
        if env.prepared.alarm.as_ref().is_some_and(|(alarm, _)| time > alarm.time) {
            let is_simulated = |spawner: &&mut Spawner| populations[spawner.population].spec.recording.is_none();
            self.spawners.iter_mut().filter(is_simulated).for_each(Spawner::close);
        }
        if self.first_overdue(time).is_none() {
            return Vec::new();
        }
        let due =
            || self.spawners.iter().filter(|spawner| spawner.is_due(time)).map(|it| &populations[it.population].spec);
        let corners = due().flat_map(|spec| spec.at.iter().chain(&spec.area).flatten());
        let areas = Rect::around(corners.map(|&corner| corner.into())).unwrap_or(env.world.bounds);
        let watched = areas.grown(if due().all(|spec| spec.rate.is_some()) { RATE_REACH_M } else { f64::INFINITY });
        let near = present.iter().filter(|agent| agent.is_present() && watched.contains(agent.position));
        let mut placement = Placement::new(env, near);

        let mut groups = Vec::new();
        let world_size = env.world.bounds.size().norm();
        for (population, spawner) in self.spawners.iter_mut().enumerate() {
            while spawner.is_due(time)
                && let Some(members) = spawner.admit(&populations[population], &mut placement, world_size, time)
            {
                groups.push(ArrivingGroup { population, members });
            }
        }
        groups
    }

    /// One more person of a population, at or near `position` or else where that population arrives.
    pub fn on_request(
        &self,
        population: usize,
        position: Option<Vec2>,
        agents: &Agents,
        env: &Environment,
    ) -> Option<ArrivingGroup> {
        let people = env.prepared.populations.get(population)?;
        let mut person = Newcomer::new(people, Stream::new(self.seed, "added", &[agents.counts.spawned]));
        let radius = person.radius;
        let placement = Placement::new(env, agents.slots().map(|slot| &agents[slot]));
        let is_free =
            |p: Vec2| env.world.bounds.contains(p) && env.walls.fits(p, radius) && placement.admits(p, radius, false);
        person.position = match position.or(people.spec.at.as_ref().map(|points| points[0].into())) {
            Some(p) if !p.iter().all(|value| value.is_finite()) => return None,
            Some(p) if is_free(p) => p,
            Some(p) => placement.near(p, REQUEST_REACH_M, people, radius, &mut person.stream)?,
            None => placement.in_area(people, radius, &mut person.stream)?,
        };
        Some(ArrivingGroup { population, members: vec![person] })
    }

    /// The first population that is due at `time` and has not been admitted.
    pub fn first_overdue(&self, time: f64) -> Option<usize> {
        self.spawners.iter().position(|spawner| spawner.is_due(time))
    }

    /// Whether no more of this population will come.
    pub fn has_ended(&self, population: usize) -> bool {
        self.spawners[population].is_closed()
    }

    /// Seconds on a population's own clock at `time`.
    pub fn elapsed(&self, population: usize, time: f64) -> f64 {
        self.spawners[population].elapsed(time)
    }
}
