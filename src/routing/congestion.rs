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

/// From this density on, how fast people really move counts too: eq. 1 knows nothing of a door ahead.
const CROWDED_PER_M2: f32 = 0.8;
/// What has faded below this is dropped, before it becomes a slow subnormal.
const FADED: f32 = 1e-3;

#[derive(Clone, Copy, Debug, Default)]
struct Crowding {
    /// People a square metre.
    density: f32,
    /// The same, with each weighed by the share of their own speed that they are losing.
    hindered: f32,
}

/// The crowding of each subarea.
#[derive(Debug, Default)]
pub struct Congestion(Vec<Crowding>);

impl Congestion {
    /// Seconds a metre on empty floor.
    pub const FREE_PACE: f64 = 1.0 / FREE_SPEED_M_S;

    /// Counts people, given as positions with the share of their speed that they are losing.
    pub fn survey(&mut self, subareas: &Subareas, people: impl Iterator<Item = (Vec2, f64)>) {
        let weight = if self.0.is_empty() { 1.0 } else { 1.0 - MEMORY };
        self.0.resize(subareas.areas.len(), Crowding::default());
        for crowding in &mut self.0 {
            let kept = if crowding.density > FADED { MEMORY } else { 0.0 };
            *crowding = Crowding {
                density: crowding.density * kept,
                hindered: if crowding.hindered > FADED { crowding.hindered * kept } else { 0.0 },
            };
        }
        let area = |index: usize| subareas.areas[index].rect.size().product();
        for (p, loss) in people {
            let Some(index) = subareas.at(p) else { continue };
            let share = weight / area(index).max(LEAST_AREA_M2) as f32;
            self.0[index].density += share;
            self.0[index].hindered += share * loss as f32;
        }
        // A sliver beside a crowd is no way round it.
        for index in 0..self.0.len() {
            let crowding = self.0[index];
            if crowding.density > CROWDED_PER_M2 && area(index) >= LEAST_AREA_M2 {
                for next in subareas.neighbours(index).filter(|&next| area(next) < LEAST_AREA_M2) {
                    if self.0[next].density < crowding.density {
                        self.0[next] = crowding;
                    }
                }
            }
        }
    }

    pub fn density(&self, subarea: usize) -> f64 {
        self.0.get(subarea).map_or(0.0, |crowding| crowding.density.into())
    }

    /// Seconds a metre.
    pub fn pace(&self, subarea: usize) -> f64 {
        let Crowding { density, hindered } = self.0.get(subarea).copied().unwrap_or_default();
        let seen_loss = if density > CROWDED_PER_M2 { FREE_SPEED_M_S * f64::from(hindered / density) } else { 0.0 };
        1.0 / (FREE_SPEED_M_S - (SLOWING * f64::from(density)).max(seen_loss)).max(JAM_SPEED_M_S)
    }
}
