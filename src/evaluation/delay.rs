//! The time that people lose on their errands.
//!
//! A walk loses its duration less the time that a straight, unhindered walk between its ends would take, and all
//! time in a queue is lost. Walls make people lose time too, so only the difference between two runs has a meaning.

use std::collections::BTreeMap;

use crate::Simulation;
use crate::body::{Body, State};
use crate::geometry::Vec2;

/// The walk that someone is on, or was last on.
#[derive(Clone, Copy, Debug)]
struct Walk {
    last_seen: f64,
    position: Vec2,
    displacement: Vec2,
    free_speed: f64,
    destination: Option<usize>,
}

impl Walk {
    /// Ends the walk, and returns the time that it had to take.
    fn end(&mut self) -> f64 {
        std::mem::take(&mut self.displacement).norm() / self.free_speed
    }
}

#[derive(Debug, Default)]
pub struct LostTime {
    walks: BTreeMap<u32, Walk>,
    seconds: f64,
}

impl LostTime {
    pub fn observe(&mut self, simulation: &Simulation) {
        let (time, dt, wrap) = (simulation.time(), simulation.time_step(), simulation.setting().venue.world.wrap);
        for Body { id, position, velocity, state, .. } in simulation.bodies().filter(|body| body.state.is_some()) {
            let Some(walk) = self.walks.get_mut(&id) else {
                let free_speed = simulation.crowd.free_speed(id).unwrap_or(f64::INFINITY).max(f64::MIN_POSITIVE);
                let displacement = Vec2::zeros();
                self.walks.insert(id, Walk { last_seen: time, position, displacement, free_speed, destination: None });
                continue;
            };
            let stride = if wrap.is_some() { velocity * dt } else { position - walk.position };
            (walk.last_seen, walk.position) = (time, position);
            if matches!(state, Some(State::Walking | State::Queuing)) {
                let destination = simulation.crowd.destination(id).or(walk.destination);
                if std::mem::replace(&mut walk.destination, destination) != destination {
                    self.seconds -= walk.end();
                }
                walk.displacement += stride;
                self.seconds += dt;
            } else {
                self.seconds -= walk.end();
            }
        }
        if self.walks.len() as u64 > 2 * simulation.people().present {
            let gone = self.walks.extract_if(.., |_, walk| walk.last_seen < time);
            self.seconds -= gone.map(|(_, mut walk)| walk.end()).sum::<f64>();
        }
    }

    /// Walks that are under way count as far as they have got.
    pub fn seconds(&self) -> f64 {
        self.seconds - self.walks.values().map(|walk| walk.displacement.norm() / walk.free_speed).sum::<f64>()
    }
}
