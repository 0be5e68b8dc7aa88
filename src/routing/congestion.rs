//! How fast one can walk in each subarea (Shigemura et al., eq. 1 and 11).

use super::Subareas;
use crate::geometry::Vec2;

/// Fruin's commuters in the paper's table 1: `a` in m/s, and `b` in m/s for each person a m².
const FREE_SPEED_M_S: f64 = 1.356;
const SLOWING: f64 = 0.341;
/// Eq. 1 reaches zero in a jam, where eq. 11 divides by it.
const JAM_SPEED_M_S: f64 = 0.1;
/// A smaller subarea counts as this large, so that one person in a sliver of floor is not a dense crowd.
const LEAST_AREA_M2: f64 = 2.0;
/// The share of the old density that each survey keeps, so that routes do not flicker.
const MEMORY: f32 = 0.5;

/// From this density on, people's measured speed counts too, because eq. 1 does not know of a queue at a door.
const CROWDED_PER_M2: f32 = 0.8;
/// A subarea this large is open floor. There a thin crowd bunches by chance, and only this density is a crowd to go round.
const OPEN_FLOOR_M2: f64 = 10.0;
const CROWDED_IN_THE_OPEN_PER_M2: f32 = 1.2;
/// What has faded below this is dropped, before it becomes a slow subnormal.
const FADED: f32 = 1e-3;

#[derive(Clone, Copy, Debug, Default)]
struct Crowding {
    /// People a square metre.
    density: f32,
    /// The same, with each weighed by the share of their own speed that they are losing.
    hindered: f32,
}

impl Crowding {
    /// Seconds a metre.
    #[inline]
    fn pace(&self) -> f32 {
        let free = FREE_SPEED_M_S as f32;
        let slowing = SLOWING as f32 * self.density;
        let seen_loss = if self.density > CROWDED_PER_M2 { free * self.hindered / self.density } else { 0.0 };
        1.0 / (free - slowing.max(seen_loss)).max(JAM_SPEED_M_S as f32)
    }
}

/// What one person adds to the crowding of a subarea.
#[derive(Clone, Copy, Debug)]
pub struct Presence {
    subarea: u32,
    crowding: Crowding,
}

impl Presence {
    pub const NONE: Self = Self { subarea: u32::MAX, crowding: Crowding { density: 0.0, hindered: 0.0 } };

    /// Of someone at `p` who is losing the share `loss` of their speed.
    #[inline]
    pub fn new(subareas: &Subareas, p: Vec2, loss: f64) -> Self {
        subareas.at(p).map_or(Self::NONE, |index| {
            let density = 1.0 / area(subareas, index).max(LEAST_AREA_M2) as f32;
            Self { subarea: index as u32, crowding: Crowding { density, hindered: density * loss as f32 } }
        })
    }
}

#[inline]
fn area(subareas: &Subareas, index: usize) -> f64 {
    subareas.areas[index].rect.size().product()
}

/// The crowding of each subarea.
#[derive(Clone, Debug, Default)]
pub struct Congestion {
    crowding: Vec<Crowding>,
    /// Seconds a metre.
    paces: Vec<f32>,
    crowded: Vec<bool>,
    /// Whether each is crowded, or borders on one that is.
    near_crowd: Vec<bool>,
}

impl Congestion {
    /// Seconds a metre on empty floor.
    pub const FREE_PACE: f64 = 1.0 / FREE_SPEED_M_S;

    pub fn survey(&mut self, subareas: &Subareas, people: &[Presence]) {
        let weight = if self.crowding.is_empty() { 1.0 } else { 1.0 - MEMORY };
        self.crowding.resize(subareas.areas.len(), Crowding::default());
        for crowding in &mut self.crowding {
            let kept = if crowding.density > FADED { MEMORY } else { 0.0 };
            *crowding = Crowding {
                density: crowding.density * kept,
                hindered: if crowding.hindered > FADED { crowding.hindered * kept } else { 0.0 },
            };
        }
        for person in people {
            if let Some(crowding) = self.crowding.get_mut(person.subarea as usize) {
                crowding.density += weight * person.crowding.density;
                crowding.hindered += weight * person.crowding.hindered;
            }
        }
        // A sliver of floor takes the density of a crowd beside it, or routes would use it to get round the crowd.
        for index in 0..self.crowding.len() {
            let crowding = self.crowding[index];
            if crowding.density > CROWDED_PER_M2 && area(subareas, index) >= LEAST_AREA_M2 {
                for next in subareas.neighbours(index).filter(|&next| area(subareas, next) < LEAST_AREA_M2) {
                    if self.crowding[next].density < crowding.density {
                        self.crowding[next] = crowding;
                    }
                }
            }
        }
        let is_crowded = |(index, crowding): (usize, &Crowding)| {
            crowding.density > CROWDED_PER_M2
                && (crowding.density > CROWDED_IN_THE_OPEN_PER_M2 || area(subareas, index) < OPEN_FLOOR_M2)
        };
        self.crowded.clear();
        self.crowded.extend(self.crowding.iter().enumerate().map(is_crowded));
        self.near_crowd.clear();
        self.near_crowd.resize(self.crowding.len(), false);
        for index in (0..self.crowding.len()).filter(|&index| self.crowded[index]) {
            subareas.neighbours(index).chain([index]).for_each(|near| self.near_crowd[near] = true);
        }
        self.paces.clear();
        self.paces.extend(self.crowding.iter().map(Crowding::pace));
    }

    pub fn is_crowded(&self, subarea: usize) -> bool {
        self.crowded.get(subarea).is_some_and(|&is_crowded| is_crowded)
    }

    pub fn is_near_crowd(&self, person: &Presence) -> bool {
        self.near_crowd.get(person.subarea as usize).is_some_and(|&is_near| is_near)
    }

    pub fn density(&self, subarea: usize) -> f64 {
        self.crowding.get(subarea).map_or(0.0, |crowding| crowding.density.into())
    }

    /// Seconds a metre.
    #[inline]
    pub fn pace(&self, subarea: usize) -> f64 {
        self.paces.get(subarea).map_or(Self::FREE_PACE, |&pace| pace.into())
    }
}
