//! A snapshot of bodies sorted by grid cell: what everyone reads while each writes only their own.

use crate::geometry::{Rect, Vec2};

const CELL_M: f32 = 1.5;
/// A sparse crowd gets larger cells, so that clearing the grid costs no more than filling it.
const CELLS_PER_BODY: f32 = 2.0;
const SPARE_CELLS: f32 = 64.0;
/// In a wrap-around world, whoever is this near to an edge is also seen beyond the opposite one.
const WRAP_SIGHT_M: f64 = 8.0;

/// One body in the snapshot. Positions are single precision from the grid's origin.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    position: [f32; 2],
    velocity: [f32; 2],
    radius: f32,
    index: u32,
}

/// Another body, as seen from where a query was made.
#[derive(Clone, Copy, Debug)]
pub struct Near {
    /// From the query's point to its centre.
    pub offset: Vec2,
    pub velocity: Vec2,
    pub radius: f64,
    /// A person's slot, or a machine's index.
    pub index: usize,
}

#[derive(Debug, Default)]
pub struct Neighbours {
    origin: Vec2,
    wrap: Option<Rect>,
    unsorted: Vec<Entry>,
    cells: Vec<u32>,
    entries: Vec<Entry>,
    /// Where each cell's part of `entries` begins, row by row.
    starts: Vec<u32>,
    corner: [f32; 2],
    per_metre: f32,
    columns: usize,
    rows: usize,
    /// The greatest radius and speed in the snapshot.
    pub widest: f64,
    pub fastest: f64,
}

impl Neighbours {
    pub fn new(origin: Vec2, wrap: Option<Rect>) -> Self {
        Self { origin, wrap, ..Self::default() }
    }

    /// Takes a new snapshot of bodies given as (index, position, velocity, radius).
    pub fn rebuild(&mut self, bodies: impl Iterator<Item = (usize, Vec2, Vec2, f64)>) {
        let origin = self.origin;
        self.unsorted.clear();
        self.unsorted.extend(bodies.map(|(index, position, velocity, radius)| Entry {
            position: (position - origin).cast().into(),
            velocity: velocity.cast().into(),
            radius: radius as f32,
            index: index as u32,
        }));
        if let Some(wrap) = self.wrap {
            self.add_images(wrap);
        }
        self.entries.resize(self.unsorted.len(), Entry::default());
        if !self.unsorted.is_empty() {
            self.fit_grid();
            self.sort();
        }
    }

    fn add_images(&mut self, wrap: Rect) {
        for axis in 0..2 {
            let (low, high) = (wrap.min[axis] - self.origin[axis], wrap.max[axis] - self.origin[axis]);
            for index in 0..self.unsorted.len() {
                let entry = self.unsorted[index];
                let at = f64::from(entry.position[axis]);
                for (distance, shift) in [(at - low, high - low), (high - at, low - high)] {
                    if distance < WRAP_SIGHT_M {
                        let mut image = entry;
                        image.position[axis] += shift as f32;
                        self.unsorted.push(image);
                    }
                }
            }
        }
    }

    fn fit_grid(&mut self) {
        let most = |a: f32, b: f32| if b > a { b } else { a };
        // The greatest of -x, -y, x, y, the radius and the squared speed.
        let mut tops = [f32::MIN; 6];
        for &Entry { position: [x, y], velocity: [vx, vy], radius, .. } in &self.unsorted {
            let values = [-x, -y, x, y, radius, vx * vx + vy * vy];
            tops = std::array::from_fn(|index| most(tops[index], values[index]));
        }
        let [left, down, right, up, widest, fastest] = tops;
        let (width, height) = (right + left, up + down);
        let most_cells = CELLS_PER_BODY * self.unsorted.len() as f32 + SPARE_CELLS;
        let cell = CELL_M.max((width * height / most_cells).sqrt()).max(width.max(height) / most_cells);
        (self.corner, self.per_metre) = ([-left, -down], 1.0 / cell);
        (self.columns, self.rows) = ((width / cell) as usize + 1, (height / cell) as usize + 1);
        (self.widest, self.fastest) = (widest.into(), fastest.sqrt().into());
    }

    /// A counting sort, which keeps the order within a cell and so the order of every sum.
    fn sort(&mut self) {
        self.starts.clear();
        self.starts.resize(self.columns * self.rows + 2, 0);
        self.cells.clear();
        for entry in &self.unsorted {
            let (column, row) = self.cell_at(entry.position);
            let cell = row * self.columns + column;
            self.cells.push(cell as u32);
            self.starts[cell + 2] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        for (entry, &cell) in self.unsorted.iter().zip(&self.cells) {
            let next = &mut self.starts[cell as usize + 1];
            self.entries[*next as usize] = *entry;
            *next += 1;
        }
    }

    #[inline]
    fn cell_at(&self, [x, y]: [f32; 2]) -> (usize, usize) {
        let index = |value: f32, count: usize| ((value * self.per_metre) as u32 as usize).min(count - 1);
        (index(x - self.corner[0], self.columns), index(y - self.corner[1], self.rows))
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Visits each body whose centre is within `reach` of `p`, but for the one with index `except`.
    #[inline(always)]
    pub fn for_each_within(&self, p: Vec2, reach: f64, except: usize, mut visit: impl FnMut(Near)) {
        if self.is_empty() {
            return;
        }
        let ([x, y], reach): ([f32; 2], f32) = ((p - self.origin).cast().into(), reach as f32);
        let (low, high) = (self.cell_at([x - reach, y - reach]), self.cell_at([x + reach, y + reach]));
        for row in low.1..high.1 + 1 {
            let first = row * self.columns;
            for entry in &self.entries[self.starts[first + low.0] as usize..self.starts[first + high.0 + 1] as usize] {
                let (dx, dy) = (entry.position[0] - x, entry.position[1] - y);
                if dx * dx + dy * dy < reach * reach && entry.index as usize != except {
                    let velocity = Vec2::new(entry.velocity[0].into(), entry.velocity[1].into());
                    visit(Near {
                        offset: Vec2::new(dx.into(), dy.into()),
                        velocity,
                        radius: entry.radius.into(),
                        index: entry.index as usize,
                    });
                }
            }
        }
    }

    pub fn within(&self, p: Vec2, reach: f64, except: usize) -> Vec<Near> {
        let mut found = Vec::new();
        self.for_each_within(p, reach, except, |near| found.push(near));
        found
    }
}

/// For `except`, when nobody is to be left out.
pub const NOBODY: usize = usize::MAX;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    #[test]
    fn the_grid_finds_whom_asking_everyone_finds() {
        let mut stream = Stream::new(1, "neighbours", &[]);
        for side in [5.0, 60.0, 900.0] {
            let points: Vec<Vec2> =
                (0..300).map(|_| Vec2::new(stream.uniform(0.0, side), stream.uniform(0.0, side))).collect();
            let mut grid = Neighbours::new(Vec2::zeros(), None);
            grid.rebuild(points.iter().enumerate().map(|(index, &p)| (index, p, Vec2::zeros(), 0.2)));
            for (me, &p) in points.iter().enumerate() {
                let mut found: Vec<usize> = grid.within(p, side / 9.0, me).iter().map(|near| near.index).collect();
                found.sort_unstable();
                let expected: Vec<usize> =
                    (0..300).filter(|&other| other != me && (points[other] - p).norm() < side / 9.0).collect();
                assert_eq!(found, expected);
            }
        }
    }
}
