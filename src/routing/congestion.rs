//! How fast one can walk in each subarea (Shigemura et al., eq. 1 and 11).

use super::Subareas;
use crate::geometry::Vec2;

/// Fruin's commuters in the paper's table 1: `a` in m/s, and `b` in m/s for each person a m².
const FREE_SPEED_M_S: f64 = 1.356;
const SLOWING: f64 = 0.341;
/// Eq. 1 reaches zero in a jam, where eq. 11 divides by it.
const JAM_SPEED_M_S: f64 = 0.1;
/// A smaller subarea counts as this large: one person in a sliver is no crowd.
const LEAST_AREA_M2: f64 = 2.0;
/// The share of the old density that each survey keeps, so that routes do not flicker.
const MEMORY: f32 = 0.5;

/// People a square metre, for each subarea.
#[derive(Debug, Default)]
pub struct Congestion(Vec<f32>);

impl Congestion {
    /// Seconds a metre on empty floor.
    pub const FREE_PACE: f64 = 1.0 / FREE_SPEED_M_S;

    pub fn survey(&mut self, subareas: &Subareas, people: impl Iterator<Item = Vec2>) {
        let weight = if self.0.is_empty() { 1.0 } else { 1.0 - MEMORY };
        self.0.resize(subareas.areas.len(), 0.0);
        // What has faded to nothing is dropped before it becomes a slow subnormal.
        self.0.iter_mut().for_each(|density| *density = if *density > 1e-3 { *density * MEMORY } else { 0.0 });
        for index in people.filter_map(|p| subareas.at(p)) {
            self.0[index] += weight / subareas.areas[index].rect.size().product().max(LEAST_AREA_M2) as f32;
        }
    }

    pub fn density(&self, subarea: usize) -> f64 {
        self.0.get(subarea).map_or(0.0, |&density| density.into())
    }

    /// Seconds a metre.
    pub fn pace(&self, subarea: usize) -> f64 {
        1.0 / (FREE_SPEED_M_S - SLOWING * self.density(subarea)).max(JAM_SPEED_M_S)
    }
}
