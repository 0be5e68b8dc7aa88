//! The scenario's parameters of the default model, in the form in which decisions need them.

use super::tuning::{DIRECTIONS, FAN_DEG};
use crate::crowd::operational::model::response;
use crate::geometry::{Vec2, direction};
use crate::scenario::models::AnticipationParameters;

#[derive(Clone)]
pub struct Anticipation {
    pub(super) parameters: AnticipationParameters,
    /// Of the fan; both are zero in the place of the direction chosen before.
    pub(super) cos: [f32; DIRECTIONS],
    pub(super) sin: [f32; DIRECTIONS],
    pub(super) steps_between_decisions: u32,
    pub(super) response: f64,
    /// A chosen change of velocity over the mean acceleration that it brings until the next decision.
    pub(super) catching_up_s: f32,
}

impl Anticipation {
    pub fn new(parameters: AnticipationParameters, dt: f64, _seed: u64) -> Self {
        let fan: [Vec2; DIRECTIONS] = std::array::from_fn(|index| {
            FAN_DEG.get(index).map_or(Vec2::zeros(), |angle| direction(angle.to_radians()))
        });
        let steps = (parameters.reaction_time / dt).round().max(1.0);
        Self {
            parameters,
            cos: fan.map(|way| way.x as f32),
            sin: fan.map(|way| way.y as f32),
            steps_between_decisions: steps as u32,
            catching_up_s: (steps * dt / response(steps * dt, parameters.relaxation_time)) as f32,
            response: response(dt, parameters.relaxation_time),
        }
    }
}
