//! The crowd's systems, and the order in which they run.

use std::sync::Arc;

use rayon::prelude::*;

use super::agents::{Agents, Renumbering};
use super::arrivals::{Arrivals, ArrivingGroup};
use super::decisions;
use super::environment::Snapshot;
use super::operational::{Models, movement};
use super::setup::PreparedWorld;
use super::strategic::{Plans, Routine};
use super::tactical::{Navigation, Navigator};
use super::triggers::Triggers;
use crate::body::{Body, Kind};
use crate::geometry::Vec2;
use crate::parallel::threads::{self, CHUNK};
use crate::scenario::{Key, Problem, Spec};

#[derive(Clone)]
pub struct Crowd {
    pub(super) agents: Agents,
    /// What people perceive: the walls, and where everybody was at the end of the last step.
    pub(super) snapshot: Snapshot,
    pub(super) arrivals: Arrivals,
    pub triggers: Triggers,
    /// The state of the strategic level.
    pub(super) plans: Plans,
    /// The state of the tactical level.
    navigation: Navigation,
    /// The state of the operational level.
    models: Models,
    /// How many left during the warm-up, which the counts leave out.
    pub(super) left_early: u64,
    pub(super) person_steps: u64,
}

impl Crowd {
    /// Advances by one time step. `layout` says which doors are closed, and `vehicles` are the robots and obstacles.
    pub fn step(&mut self, layout: usize, vehicles: &[Body]) {
        threads::with_helpers(self.agents.slot_count(), || {
            self.set_doors(layout);
            self.snapshot.index_vehicles(vehicles);
            self.move_people(vehicles);
            self.snapshot.steps += 1;
            self.fire_triggers(vehicles);
            self.admit_arrivals(vehicles);
            self.snapshot.index_people(&mut self.agents);
            if self.snapshot.is_due_for_sorting(&self.agents) {
                self.sort_slots();
            }
            self.plans.survey_seats(self.snapshot.environment(vehicles).time());
            self.decide(vehicles);
        });
    }

    fn set_doors(&mut self, layout: usize) {
        if layout != self.snapshot.layout {
            self.snapshot.layout = layout;
            self.agents.all.iter_mut().for_each(|agent| agent.wall_room = 0.0);
            self.navigation.doubt_all_routes();
        }
    }

    /// The operational level and collisions, on all threads. Routine decisions are made in the same pass.
    fn move_people(&mut self, vehicles: &[Body]) {
        let env = self.snapshot.environment(vehicles);
        self.models.prepare(&self.agents.all, &env);
        let (surroundings, wayfinding) = self.navigation.after_moves(env);
        let (routine, plans) = Routine::new(surroundings, &mut self.plans);
        let Agents { all, entries, status, next_decision, .. } = &mut self.agents;
        let bodies = all.par_chunks_mut(CHUNK).zip(entries.par_chunks_mut(CHUNK));
        let decisions = status.par_chunks_mut(CHUNK).zip(next_decision.par_chunks_mut(CHUNK));
        let chunks = bodies.zip(decisions).zip(wayfinding.par_chunks_mut(CHUNK).zip(plans.par_chunks_mut(CHUNK)));
        threads::share_heavy(chunks, |(((agents, entries), (status, next_decision)), (wayfinding, plans))| {
            routine.prefetch(status, wayfinding, next_decision);
            movement::advance(agents, entries, &env, self.models.in_use());
            routine.run(agents, status, wayfinding, plans, next_decision);
        });
        self.person_steps += self.agents.counts.present;
    }

    fn fire_triggers(&mut self, vehicles: &[Body]) {
        let env = self.snapshot.environment(vehicles);
        self.triggers.watch(&env.prepared.triggers, vehicles, env.time(), env.dt);
        self.arrivals.open_triggered(&self.triggers, &env);
    }

    fn admit_arrivals(&mut self, vehicles: &[Body]) {
        for group in self.arrivals.admit(&self.agents.all, &self.snapshot.environment(vehicles)) {
            self.add_group(group);
        }
    }

    /// The strategic and tactical levels, for those whose turn it is.
    fn decide(&mut self, vehicles: &[Body]) {
        let mut navigator = Navigator::new(self.snapshot.environment(vehicles), &mut self.agents, &mut self.navigation);
        decisions::run(&mut self.plans, &mut navigator, &self.arrivals, &self.triggers);
        self.agents.tidy();
    }

    /// Gives people slots in the order of their positions, so that neighbours are near each other in memory.
    fn sort_slots(&mut self) {
        let renumbering: Renumbering = self.agents.renumber(self.snapshot.slots_in_grid_order(&self.agents));
        renumbering.apply(&mut self.snapshot.groups);
        self.plans.renumber(&renumbering);
        self.navigation.renumber(&renumbering);
        self.models.renumber(&renumbering);
        self.snapshot.index_people(&mut self.agents);
    }

    /// Gives each member a slot in every system, and returns the first one's id.
    fn add_group(&mut self, ArrivingGroup { population, members }: ArrivingGroup) -> u32 {
        let first_id = self.agents.next_id();
        let group_id = (members.len() > 1).then_some(first_id);
        let speed = members.iter().map(|person| person.speed).sum::<f64>() / members.len() as f64;
        let group = self.plans.new_group();
        for person in members {
            let agent = person.agent(speed, self.models.index_of(population));
            let slot = self.agents.add(agent, population, person.stream);
            self.snapshot.set_group(slot, group_id);
            self.plans.add(slot, group, person.reaction, person.trajectory);
            self.navigation.add(slot);
        }
        first_id
    }
}

/// Starting a crowd, and changing it between steps.
impl Crowd {
    /// The crowd at time 0, after its warm-up. Its ids follow those of `vehicles`.
    pub fn new(prepared: Arc<PreparedWorld>, spec: &Spec, seed: u64, vehicles: &[Body]) -> Result<Self, Problem> {
        if spec.warm_up_steps() == 0 {
            return Self::start(prepared, spec, seed, vehicles);
        }
        // As obstacles at rest, robots keep their places free, and set off no reaction and no trigger.
        let at_rest = |vehicle: &Body| Body { kind: Kind::Obstacle, ..vehicle.at_rest() };
        let parked: Vec<Body> = vehicles.iter().map(at_rest).collect();
        let mut crowd = Self::start(prepared, spec, seed, &parked)?;
        for _ in 0..spec.warm_up_steps() {
            crowd.step(crowd.snapshot.layout, &parked);
        }
        crowd.left_early = crowd.agents.counts.exited;
        crowd.person_steps = 0;
        Ok(crowd)
    }

    fn start(prepared: Arc<PreparedWorld>, spec: &Spec, seed: u64, vehicles: &[Body]) -> Result<Self, Problem> {
        let models = Models::new(spec, seed);
        let mut crowd = Self {
            agents: Agents::new(vehicles.len() as u32, prepared.world.bounds.centre()),
            arrivals: Arrivals::new(&prepared, seed),
            triggers: Triggers::new(prepared.triggers.len()),
            plans: Plans::new(&prepared, seed, models.in_use().iter().map(|model| model.shapes_groups()).collect()),
            navigation: Navigation::new(&prepared),
            snapshot: Snapshot::new(prepared, spec.time_step),
            models,
            left_early: 0,
            person_steps: 0,
        };
        crowd.admit_arrivals(vehicles);
        if let Some(population) = crowd.arrivals.first_overdue(0.0) {
            return Err(Key::root()
                .at("people")
                .at(population)
                .problem("there is not enough floor for all of these people"));
        }
        crowd.snapshot.index_vehicles(vehicles);
        crowd.snapshot.index_people(&mut crowd.agents);
        crowd.decide(vehicles);
        // Their first decision has set the intent that others see.
        crowd.agents.renew_entries();
        crowd.snapshot.index_people(&mut crowd.agents);
        if Snapshot::is_worth_sorting(&crowd.agents) {
            crowd.sort_slots();
        }
        Ok(crowd)
    }

    /// Adds one person of a population at or near `position`, and returns the id; `None` if there is no room.
    pub fn add(&mut self, population: usize, position: Option<Vec2>, vehicles: &[Body]) -> Option<u32> {
        let group =
            self.arrivals.on_request(population, position, &self.agents, &self.snapshot.environment(vehicles))?;
        let id = self.add_group(group);
        self.snapshot.index_people(&mut self.agents);
        self.decide(vehicles);
        Some(id)
    }

    /// Returns false if nobody has this id.
    pub fn remove(&mut self, id: u32) -> bool {
        let Some(slot) = self.agents.slot_of(id) else { return false };
        let mut navigator = Navigator::new(self.snapshot.environment(&[]), &mut self.agents, &mut self.navigation);
        self.plans.leave(slot, &mut navigator);
        self.snapshot.index_people(&mut self.agents);
        true
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::scenario::Scenario;
    use crate::world::World;

    #[test]
    fn the_oldest_instruction_set_gives_the_bits_of_the_newest() {
        let thinned = ["people.4.count=60", "people.0.rate=1"];
        for (model, crowd) in
            [("anticipation", &["people.4.count=200"][..]), ("social_force", &thinned), ("potential", &thinned)]
        {
            let overrides: Vec<String> =
                crowd.iter().map(|&text| text.into()).chain([format!("model={model}")]).collect();
            let Scenario { spec, map, .. } = Scenario::load("cafeteria", &overrides).unwrap();
            let prepared = Arc::new(PreparedWorld::new(&spec, World::new(&spec, map.as_ref()).unwrap()).unwrap());
            let run = |level: Level| {
                let mut crowd = Crowd::new(prepared.clone(), &spec, 1, &[]).unwrap();
                crowd.snapshot.level = level;
                (0..400).for_each(|_| crowd.step(0, &[]));
                format!("{:?}", crowd.bodies().collect::<Vec<_>>())
            };
            assert_eq!(run(Level::baseline()), run(Level::new()), "{model}");
        }
    }
}
