//! How dense the crowd is at each point of the floor, and how it moves there.

use std::ops::{AddAssign, MulAssign};

use nalgebra::Vector3;

use super::tuning::{DENSITY_MEMORY, INTENT_SHARE, WALL_CROWDING};
use crate::crowd::agents::{Agent, Gait};
use crate::geometry::{Rect, Vec2, limit_length};
use crate::world::Walls;

const CELL_M: f64 = 0.5;
/// Positions are rounded to so many parts of a cell. It is a power of two, so that negative ones wrap round.
const FRACTIONS: usize = 1024;
/// The grid repeats after at most so many cells, which bounds its memory in a large world.
const LONGEST_SIDE: usize = 1024;
/// A cell whose density has faded below this is emptied.
const FADED_PER_M2: f32 = 0.02;

/// People a square metre, and that times their motion: a unit vector for a walk at full speed.
type Cell = Vector3<f32>;

#[derive(Clone, Debug, Default)]
pub struct DensityField {
    /// Columns and rows; each is a power of two.
    sides: [usize; 2],
    cells: Vec<Cell>,
    /// The indices of the cells that are not empty.
    occupied: Vec<u32>,
}

impl DensityField {
    /// Lets the old densities fade, and adds `people` as they are now.
    pub fn survey<'a>(&mut self, people: impl Iterator<Item = &'a Agent>, walls: &Walls, bounds: Rect) {
        let share = if self.occupied.is_empty() { 1.0 } else { 1.0 - DENSITY_MEMORY.get() };
        self.fade();
        for person in people {
            if self.cells.is_empty() {
                let side = |metres: f64| ((metres / CELL_M) as usize + 2).next_power_of_two().min(LONGEST_SIDE);
                self.sides = bounds.size().map(side).into();
                self.cells = vec![Cell::zeros(); self.sides[0] * self.sides[1]];
            }
            let wall_gap = walls.clearance(person.position, person.radius + CELL_M) - person.radius;
            let count = 1.0 + WALL_CROWDING.get() * (1.0 - wall_gap / CELL_M);
            let way = if person.intent.gait == Gait::Stand { Vec2::zeros() } else { person.way() };
            let way = limit_length(person.velocity / person.speed, 1.0).lerp(&way, INTENT_SHARE.get());
            let added = (Vector3::new(1.0, way.x, way.y) * count / (CELL_M * CELL_M)).cast();
            for (index, weight) in self.cells_round(person.position).into_iter().filter(|cell| cell.1 > 1e-6) {
                if self.cells[index].x == 0.0 {
                    self.occupied.push(index as u32);
                }
                self.cells[index].add_assign(added * (weight * share));
            }
        }
    }

    fn fade(&mut self) {
        self.occupied.retain(|&index| {
            let cell = &mut self.cells[index as usize];
            let is_kept = cell.x > FADED_PER_M2;
            cell.mul_assign(if is_kept { DENSITY_MEMORY.get() } else { 0.0 });
            is_kept
        });
    }

    /// People a square metre at `p`, and their mean motion.
    #[inline]
    pub fn at(&self, p: Vec2) -> (f64, Vec2) {
        if self.cells.is_empty() {
            return (0.0, Vec2::zeros());
        }
        let mut sum = Cell::zeros();
        for (index, weight) in self.cells_round(p) {
            sum += self.cells[index] * weight;
        }
        (sum.x.into(), Vec2::new(sum.y.into(), sum.z.into()) * f64::from(1.0 / sum.x.max(FADED_PER_M2)))
    }

    /// The four nearest cells, with the weights of a bilinear interpolation.
    #[inline]
    fn cells_round(&self, p: Vec2) -> [(usize, f32); 4] {
        let [columns, rows] = self.sides;
        let [x, y] = [p.x, p.y].map(|metres| (metres * (FRACTIONS as f64 / CELL_M)) as i64 as usize);
        let [right, up] = [x, y].map(|along| (along % FRACTIONS) as f32 / FRACTIONS as f32);
        let index = |column: usize, row: usize| {
            ((y / FRACTIONS + row) & (rows - 1)) * columns + ((x / FRACTIONS + column) & (columns - 1))
        };
        [
            (index(0, 0), (1.0 - right) * (1.0 - up)),
            (index(1, 0), right * (1.0 - up)),
            (index(0, 1), (1.0 - right) * up),
            (index(1, 1), right * up),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::testing::Fixture;

    #[test]
    fn a_regular_crowd_has_its_density_and_fades_when_it_has_gone() {
        let at: Vec<[f64; 2]> =
            (0..400).map(|k| [f64::from(k % 20) * 0.5 - 5.1, f64::from(k / 20) * 0.5 - 5.2]).collect();
        let mut fixture = Fixture::new(&[], &at);
        let way = Vec2::new(0.6, -0.8);
        fixture.agents.all.iter_mut().for_each(|agent| Fixture::set_walking(agent, way));
        let env = fixture.snapshot.environment(&[]);
        let mut field = DensityField::default();
        (0..3).for_each(|_| field.survey(fixture.agents.all.iter(), env.walls, env.world.bounds));
        let (density, motion) = field.at(Vec2::new(-0.37, 1.23));
        assert!((density - 4.0).abs() < 0.02 && (motion - way).norm() < 1e-3);
        (0..60).for_each(|_| field.survey([].iter(), env.walls, env.world.bounds));
        assert_eq!(field.at(Vec2::new(-0.37, 1.23)).0, 0.0);
    }
}
