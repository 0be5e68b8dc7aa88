//! The operational level: how to step. There is one file or folder for each crowd model.
//!
//! A model only turns a desired velocity into a chosen one. Routes, actions and collisions are the same under all.

mod anticipation;
mod avoidance;
mod boids;
mod continuum;
mod custom;
mod flocking;
mod floor_field;
mod model;
pub mod movement;
mod potential;
mod route_ahead;
mod social_force;

pub use custom::{CrowdModel, Pedestrian, register_crowd_model};
use model::OperationalModel;

use super::agents::{Agent, Renumbering};
use super::environment::Environment;
use crate::scenario::models::{Model, with_built_in_models};
use crate::scenario::{Population, Spec};

macro_rules! define_build {
    ($($(#[doc = $doc:literal])* $name:ident: $model:ident $(($parameters:ident))?;)*) => {
        fn build(model: Model, spec: &Spec, seed: u64) -> Box<dyn OperationalModel> {
            match model.name() {
                $(stringify!($name) => Box::new($name::$model::new(
                    $(crate::scenario::models::$parameters::clone(&spec.models.$name),)?
                    spec.time_step,
                    seed,
                )),)*
                _ => custom::build(model),
            }
        }
    };
}
with_built_in_models!(define_build);

/// The crowd models that a scenario uses.
#[derive(Clone)]
pub struct Models {
    in_use: Vec<Box<dyn OperationalModel>>,
    /// Each population's index into `in_use`.
    indices: Vec<u8>,
}

impl Models {
    pub fn new(spec: &Spec, seed: u64) -> Self {
        let model_of = |people: &Population| people.model.unwrap_or(spec.model);
        let mut names = Model::all();
        names.retain(|&model| spec.people.iter().any(|people| model_of(people) == model));
        let index_of = |people| names.iter().take_while(|&&model| model != model_of(people)).count() as u8;
        let indices = spec.people.iter().map(index_of).collect();
        Self { in_use: names.iter().map(|&model| build(model, spec, seed)).collect(), indices }
    }

    pub fn in_use(&self) -> &[Box<dyn OperationalModel>] {
        &self.in_use
    }

    pub fn index_of(&self, population: usize) -> u8 {
        self.indices[population]
    }

    pub fn prepare(&mut self, agents: &[Agent], env: &Environment) {
        for (model, index) in self.in_use.iter_mut().zip(0..) {
            model.prepare(index, agents, env);
        }
    }

    pub fn renumber(&mut self, renumbering: &Renumbering) {
        self.in_use.iter_mut().for_each(|model| model.renumber(renumbering));
    }
}
