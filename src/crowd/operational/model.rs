//! What a crowd model must provide.

use dyn_clone::DynClone;

use crate::crowd::agents::{Agent, Renumbering};
use crate::crowd::environment::Environment;
use crate::geometry::Vec2;

/// So many people are moved together, since their state then stays in the first-level cache from stage to stage.
pub const BATCH: usize = 128;

/// Several models can be in use at once. `index` is this one's, and its people are those for whom
/// [`Agent::is_steered_by`] it.
pub trait OperationalModel: DynClone + Send + Sync {
    /// Updates what the model's people share, once in each step before anybody moves. `agents` is every slot.
    fn prepare(&mut self, _index: u8, _agents: &[Agent], _env: &Environment) {}

    /// Writes the velocity that each of its people in `batch` wants next. It runs on many threads at once.
    fn steer(&self, index: u8, batch: &mut [Agent], velocities: &mut [Vec2; BATCH], env: &Environment);

    /// For a model that stores anything by slot.
    fn renumber(&mut self, _renumbering: &Renumbering) {}

    /// Whether the model has forces of its own that give a group its shape.
    fn shapes_groups(&self) -> bool {
        false
    }
}

dyn_clone::clone_trait_object!(OperationalModel);

/// [`OperationalModel::steer`] for a model that takes people one at a time.
#[inline]
pub fn steer_each(index: u8, batch: &mut [Agent], velocities: &mut [Vec2; BATCH], steer: impl Fn(&mut Agent) -> Vec2) {
    for (me, velocity) in batch.iter_mut().zip(velocities).filter(|(me, _)| me.is_steered_by(index)) {
        *velocity = steer(me);
    }
}

/// The share of a gap that closes in `dt` when it decays with this time constant.
pub fn response(dt: f64, time_constant: f64) -> f64 {
    1.0 - libm::exp(-dt / time_constant)
}

#[cfg(test)]
#[track_caller]
pub fn assert_near(found: Vec2, x: f64, y: f64) {
    assert!((found - Vec2::new(x, y)).norm() < 1e-4, "{found}");
}
