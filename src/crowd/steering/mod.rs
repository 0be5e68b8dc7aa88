//! How to step: one file for each crowd model.
//!
//! A model only turns a wish into a velocity. Routes, actions and solid bodies are the same for all.

mod anticipation;
mod potential;

use super::scene::Scene;
use super::walker::Walker;
use crate::geometry::Vec2;
use crate::scenario::models::{Model, ModelParameters};

/// What a person would do if nobody else were there.
#[derive(Clone, Copy, Debug)]
pub struct Wish {
    /// The unit vector along the route.
    pub way: Vec2,
    /// With haste, slope, company and slowing for a stop allowed for.
    pub speed: f64,
    /// To the next waypoint.
    pub distance: f64,
}

pub trait Steering: Send + Sync {
    /// Brings what the model's people share up to date, once a step, before anyone moves. `walkers`
    /// is every slot; the model's own are those that walk and whose `model` is `index`.
    fn prepare(&mut self, _index: u8, _walkers: &[Walker], _scene: &Scene) {}

    /// The velocity that `me` wants next. It runs on many threads, so it writes only `memory`.
    fn velocity(&self, me: &Walker, memory: &mut Option<Vec2>, scene: &Scene) -> Vec2;

    /// Whether the model has forces of its own that give a group its shape.
    fn shapes_groups(&self) -> bool {
        false
    }
}

pub fn build(model: Model, parameters: &ModelParameters, dt: f64, _seed: u64) -> Box<dyn Steering> {
    match model {
        Model::Anticipation => Box::new(anticipation::Anticipation::new(parameters.anticipation, dt)),
        Model::Potential => Box::new(potential::Potential::new(parameters.potential, dt)),
    }
}
