//! The state of the tactical level: everybody's routes, and how crowded the floor is.

use rayon::prelude::*;

use super::density::DensityField;
use super::solo::Surroundings;
use super::wayfinding::Wayfinding;
use crate::crowd::agents::{Agent, Renumbering, put};
use crate::crowd::environment::Environment;
use crate::crowd::setup::PreparedWorld;
use crate::parallel::threads::{self, CHUNK};
use crate::routing::{Congestion, Presence, Search};

/// Seconds between two surveys of the crowding.
const SURVEY_S: f64 = 1.0;
/// Subareas that may be searched in one step for routes that could wait, and so many more for each person.
const SPARE_EFFORT: u64 = 1000;
const SPARE_EFFORT_PER_PERSON: f64 = 0.02;

#[derive(Clone, Debug)]
pub struct Navigation {
    /// By slot.
    pub(super) wayfinding: Vec<Wayfinding>,
    /// For each body size.
    pub(super) congestion: Vec<Congestion>,
    pub(super) density: DensityField,
    /// The memory of route searches, and a count of their effort.
    pub(super) search: Search,
    /// The effort at which this step's allowance is spent.
    effort_limit: u64,
    next_survey: f64,
    /// By slot, as of the last survey.
    presences: Vec<Presence>,
}

impl Navigation {
    pub fn new(prepared: &PreparedWorld) -> Self {
        Self {
            wayfinding: Vec::new(),
            congestion: prepared.sizes.iter().map(|_| Congestion::default()).collect(),
            density: DensityField::default(),
            search: Search::default(),
            effort_limit: 0,
            next_survey: 0.0,
            presences: Vec::new(),
        }
    }

    pub fn add(&mut self, slot: usize) {
        put(&mut self.wayfinding, slot, Wayfinding::default());
    }

    pub fn renumber(&mut self, renumbering: &Renumbering) {
        renumbering.apply(&mut self.wayfinding);
    }

    /// For when a door has opened or closed.
    pub fn doubt_all_routes(&mut self) {
        self.congestion.fill_with(Congestion::default);
        self.next_survey = 0.0;
        self.wayfinding.iter_mut().for_each(|person| person.doubts_route = true);
    }

    /// What a decision needs after the moves of the step in `env`, with the state that it may change.
    pub fn after_moves<'a>(&'a mut self, env: Environment<'a>) -> (Surroundings<'a>, &'a mut [Wayfinding]) {
        let env = Environment { step: env.step + 1, ..env };
        (Surroundings { env, congestion: &self.congestion, density: &self.density }, &mut self.wayfinding)
    }

    /// Surveys the crowding if that is due, and renews the allowance for route searches.
    pub(super) fn begin_step(&mut self, agents: &[Agent], present: u64, env: &Environment) {
        if env.time() >= self.next_survey && present > 0 {
            self.next_survey = env.time() + SURVEY_S;
            self.survey(agents, env);
        }
        self.effort_limit = self.search.effort + SPARE_EFFORT + (SPARE_EFFORT_PER_PERSON * present as f64) as u64;
    }

    pub(super) fn has_effort_to_spare(&self) -> bool {
        self.search.effort < self.effort_limit
    }

    /// Notes how many people are in each subarea, and how much they are slowed.
    fn survey(&mut self, agents: &[Agent], env: &Environment) {
        // At the very start everybody stands, which is no jam.
        let has_started = env.step > 0;
        self.presences.resize(agents.len(), Presence::NONE);
        for (size, congestion) in self.congestion.iter_mut().enumerate() {
            let subareas = &env.prepared.network(env.layout, size).subareas;
            let note = |(presence, agent): (&mut Presence, &Agent)| {
                let loss = if has_started { agent.speed_loss() } else { 0.0 };
                *presence =
                    if agent.is_present() { Presence::new(subareas, agent.position, loss) } else { Presence::NONE };
            };
            let chunks = self.presences.par_chunks_mut(CHUNK).zip(agents.par_chunks(CHUNK));
            threads::share_light(chunks, |(presences, agents)| presences.iter_mut().zip(agents).for_each(note));
            congestion.survey(subareas, &self.presences);
        }
        // A thin crowd is left out, since nobody looks for a path through it.
        let Some(congestion) = self.congestion.last() else { return };
        let people = agents.iter().zip(&self.presences).filter(|(_, presence)| congestion.is_near_crowd(presence));
        self.density.survey(people.map(|(agent, _)| agent), env.walls, env.world.bounds);
    }
}
