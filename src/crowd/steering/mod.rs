//! How to step: one file or folder for each crowd model.
//!
//! A model only turns a wish into a velocity. Routes, actions and solid bodies are the same for all.

mod anticipation;
mod boids;
mod continuum;
mod course;
mod flocking;
mod floor_field;
mod others;
mod potential;
mod social_force;

use super::scene::Scene;
use super::walker::Walker;
use crate::geometry::Vec2;
use crate::scenario::models::{Model, ModelParameters};

/// People who are moved together, whose state stays in the first-level cache from stage to stage.
pub const BATCH: usize = 128;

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

    /// The velocities that those of `batch` want next who walk under this model, which has this `index`.
    /// It runs on many threads, so it writes only what is their own.
    fn steer(&self, index: u8, batch: &mut [Walker], velocities: &mut [Vec2; BATCH], scene: &Scene);

    /// People have changed slots: each is now in the one at which `earlier` holds their old one.
    fn note_new_slots(&mut self, _earlier: &[u32]) {}

    /// Whether the model has forces of its own that give a group its shape.
    fn shapes_groups(&self) -> bool {
        false
    }
}

/// [`Steering::steer`] for a model that takes people one at a time.
#[inline]
fn steer_each(index: u8, batch: &mut [Walker], velocities: &mut [Vec2; BATCH], steer: impl Fn(&mut Walker) -> Vec2) {
    for (me, velocity) in batch.iter_mut().zip(velocities).filter(|(me, _)| me.is_steered_by(index)) {
        *velocity = steer(me);
    }
}

pub fn build(model: Model, parameters: &ModelParameters, dt: f64, seed: u64) -> Box<dyn Steering> {
    match model {
        Model::Anticipation => Box::new(anticipation::Anticipation::new(parameters.anticipation, dt)),
        Model::Potential => Box::new(potential::Potential::new(parameters.potential, dt)),
        Model::Flocking => Box::new(flocking::Flocking::new(parameters.flocking, dt)),
        Model::Continuum => Box::new(continuum::Continuum::new(parameters.continuum, dt)),
        Model::Boids => Box::new(boids::Boids::new(parameters.boids, dt)),
        Model::FloorField => Box::new(floor_field::FloorField::new(parameters.floor_field, dt, seed)),
        Model::SocialForce => Box::new(social_force::SocialForce::new(parameters.social_force, dt)),
    }
}

/// The share of a gap that closes in `dt` when it decays with this time constant.
fn response(dt: f64, time_constant: f64) -> f64 {
    1.0 - libm::exp(-dt / time_constant)
}

#[cfg(test)]
#[track_caller]
fn assert_near(found: Vec2, x: f64, y: f64) {
    assert!((found - Vec2::new(x, y)).norm() < 1e-4, "{found}");
}
