//! A snapshot of bodies sorted by grid cell: what everyone reads while each writes only their own.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, mask32x8};

use crate::geometry::{Rect, Vec2};

const CELL_M: f32 = 1.5;
/// A sparse crowd gets larger cells, so that clearing the grid costs no more than filling it.
const CELLS_PER_BODY: f32 = 2.0;
const SPARE_CELLS: f32 = 64.0;
/// In a wrap-around world, whoever is this near to an edge is also seen beyond the opposite one.
const WRAP_SIGHT_M: f64 = 8.0;
/// Bodies that are tested for distance at once.
const LANES: usize = 8;

/// Those whom a query has found and not yet handed on.
const PENDING: usize = 64;
/// For each byte, the positions of its set bits.
static SET_BITS: [[u8; LANES]; 256] = {
    let (mut table, mut byte) = ([[0; LANES]; 256], 0_usize);
    while byte < 256 {
        let (mut bits, mut count) = (byte, 0);
        while bits != 0 {
            table[byte][count] = bits.trailing_zeros() as u8;
            (bits, count) = (bits & (bits - 1), count + 1);
        }
        byte += 1;
    }
    table
};

/// For `except`, when nobody is to be left out.
pub const NOBODY: usize = usize::MAX;

/// One body in the snapshot. Positions are single precision from the grid's origin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    pub position: [f32; 2],
    pub velocity: [f32; 2],
    /// Zero when there is no body.
    pub radius: f32,
    pub index: u32,
}

impl Entry {
    #[inline]
    pub fn new(index: usize, offset_from_origin: Vec2, velocity: Vec2, radius: f64) -> Self {
        let single = |v: Vec2| [v.x as f32, v.y as f32];
        Self {
            position: single(offset_from_origin),
            velocity: single(velocity),
            radius: radius as f32,
            index: index as u32,
        }
    }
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
    pub origin: Vec2,
    wrap: Option<Rect>,
    cells: Vec<u32>,
    entries: Vec<Entry>,
    /// The entries' coordinates again, padded so that a whole vector can be read from any of them.
    xs: Vec<f32>,
    ys: Vec<f32>,
    /// Where each cell's part of `entries` begins, row by row.
    starts: Vec<u32>,
    corner: [f32; 2],
    per_metre: f32,
    /// The last column and row that hold anyone; an empty one follows each.
    last: [f32; 2],
    columns: usize,
    rows: usize,
    /// The greatest radius and speed when the grid was last fitted.
    pub widest: f64,
    pub fastest: f64,
}

impl Neighbours {
    pub fn new(origin: Vec2, wrap: Option<Rect>) -> Self {
        Self { origin, wrap, ..Self::default() }
    }

    /// Takes a new snapshot. Without `refit` the cells stay where they are, which is only slower for
    /// bodies that have left them; it is needed when there is a new body.
    pub fn rebuild(&mut self, bodies: &mut Vec<Entry>, refit: bool) {
        let count = bodies.len();
        if let Some(wrap) = self.wrap {
            self.add_images(bodies, wrap);
        }
        if refit || self.columns == 0 {
            self.fit_grid(bodies);
        }
        self.sort(bodies);
        bodies.truncate(count);
    }

    fn add_images(&self, bodies: &mut Vec<Entry>, wrap: Rect) {
        for axis in 0..2 {
            let (low, high) = (wrap.min[axis] - self.origin[axis], wrap.max[axis] - self.origin[axis]);
            for index in 0..bodies.len() {
                let entry = bodies[index];
                let at = f64::from(entry.position[axis]);
                for (distance, shift) in [(at - low, high - low), (high - at, low - high)] {
                    if distance < WRAP_SIGHT_M {
                        let mut image = entry;
                        image.position[axis] += shift as f32;
                        bodies.push(image);
                    }
                }
            }
        }
    }

    fn fit_grid(&mut self, bodies: &[Entry]) {
        // The greatest of -x, -y, x, y, the radius and the squared speed.
        let values = |&Entry { position: [x, y], velocity: [vx, vy], radius, .. }: &Entry| {
            [-x, -y, x, y, radius, vx * vx + vy * vy]
        };
        let greatest = |a: [f32; 6], b: [f32; 6]| {
            std::array::from_fn(|index| if b[index] > a[index] { b[index] } else { a[index] })
        };
        let present = bodies.iter().filter(|entry| entry.radius > 0.0);
        let [left, down, right, up, widest, fastest] = present.map(values).reduce(greatest).unwrap_or_default();
        let (width, height) = (right + left, up + down);
        let most_cells = CELLS_PER_BODY * bodies.len() as f32 + SPARE_CELLS;
        let cell = CELL_M.max((width * height / most_cells).sqrt()).max(width.max(height) / most_cells);
        (self.corner, self.per_metre) = ([-left, -down], 1.0 / cell);
        self.last = [(width / cell).floor(), (height / cell).floor()];
        [self.columns, self.rows] = self.last.map(|last| last as usize + 2);
        (self.widest, self.fastest) = (widest.into(), fastest.sqrt().into());
    }

    /// A counting sort, which keeps the order within a cell and so the order of every sum.
    fn sort(&mut self, bodies: &[Entry]) {
        // Empty slots go into one more cell, which no query reaches.
        let nowhere = self.columns * self.rows;
        let mut cells = std::mem::take(&mut self.cells);
        cells.clear();
        cells.extend(bodies.iter().map(|entry| {
            let (column, row) = self.cell_at(entry.position);
            (if entry.radius > 0.0 { row * self.columns + column } else { nowhere }) as u32
        }));
        self.starts.clear();
        self.starts.resize(nowhere + 3, 0);
        cells.iter().for_each(|&cell| self.starts[cell as usize + 2] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.entries.resize(bodies.len(), Entry::default());
        for (entry, &cell) in bodies.iter().zip(&cells) {
            let next = &mut self.starts[cell as usize + 1];
            self.entries[*next as usize] = *entry;
            *next += 1;
        }
        self.entries.truncate(self.starts[nowhere] as usize);
        for (values, axis) in [(&mut self.xs, 0), (&mut self.ys, 1)] {
            values.clear();
            values.extend(self.entries.iter().map(|entry| entry.position[axis]).chain([f32::INFINITY; LANES]));
        }
        self.cells = cells;
    }

    #[inline(always)]
    fn cell_at(&self, p: [f32; 2]) -> (usize, usize) {
        // Adding 2^23 leaves a whole number in the low bits, far more cheaply than a saturating cast.
        const WHOLE: f32 = 8_388_608.0;
        let index = |axis: usize| {
            let cell = (p[axis] - self.corner[axis]) * self.per_metre - 0.5;
            let cell = if cell > 0.0 { cell } else { 0.0 };
            let cell = if cell < self.last[axis] { cell } else { self.last[axis] };
            ((cell + WHOLE).to_bits() & 0x7f_ffff) as usize
        };
        (index(0), index(1))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline(always)]
    pub fn local(&self, p: Vec2) -> [f32; 2] {
        [(p.x - self.origin.x) as f32, (p.y - self.origin.y) as f32]
    }

    #[inline(always)]
    fn row_span(&self, row: usize, columns: [usize; 2]) -> (usize, usize) {
        let first = row * self.columns;
        (self.starts[first + columns[0]] as usize, self.starts[first + columns[1] + 1] as usize)
    }

    /// From a point to each of the entries from `first` on, a vector's worth.
    #[inline(always)]
    fn offsets<S: Simd>(&self, simd: S, first: usize, [x, y]: [f32; 2]) -> (f32x8<S>, f32x8<S>) {
        (
            f32x8::from_slice(simd, &self.xs[first..first + LANES]) - x,
            f32x8::from_slice(simd, &self.ys[first..first + LANES]) - y,
        )
    }

    /// A bit for each of the entries from `first` on, a vector's worth, that is within `reach` of `p`.
    #[inline(always)]
    fn within_mask<S: Simd>(&self, simd: S, first: usize, [x, y]: [f32; 2], reach: f32) -> u64 {
        let (dx, dy) = self.offsets(simd, first, [x, y]);
        (dx * dx + dy * dy).simd_lt(f32x8::splat(simd, reach * reach)).to_bitmask()
    }

    /// True only if the body at `p` is the only one within `reach`. It is quick, and may say false in a crowd.
    #[inline(always)]
    pub fn is_alone<S: Simd>(&self, simd: S, p: Vec2, reach: f64) -> bool {
        // Two cells each way hold the whole disc. Entries beyond them are real bodies too, so do no harm.
        let ([x, y], reach) = (self.local(p), reach as f32);
        let (column, row) = self.cell_at([x - reach, y - reach]);
        let (lower, upper) = (self.row_span(row, [column, column + 1]), self.row_span(row + 1, [column, column + 1]));
        let below = self.within_mask(simd, lower.0, [x, y], reach) & ((1 << (upper.0 - lower.0).min(LANES)) - 1);
        let found = below | self.within_mask(simd, upper.0, [x, y], reach) << LANES;
        (found & found.wrapping_sub(1) == 0)
            & ((lower.1 - lower.0).max(upper.1 - upper.0) <= LANES)
            & (2.0 * reach <= CELL_M)
    }

    /// Visits each body whose centre is within `reach` of `p`, but for the one with index `except`.
    #[inline(always)]
    pub fn for_each_within(&self, p: Vec2, reach: f64, except: usize, mut visit: impl FnMut(Near)) {
        if self.is_empty() {
            return;
        }
        let ([x, y], reach) = (self.local(p), reach as f32);
        let (low, high) = (self.cell_at([x - reach, y - reach]), self.cell_at([x + reach, y + reach]));
        for row in low.1..high.1 + 1 {
            let (mut first, end) = self.row_span(row, [low.0, high.0]);
            while first < end {
                let near = dispatch!(const { Level::baseline() }, simd => self.within_mask(simd, first, [x, y], reach));
                let mut found = near & ((1 << (end - first).min(LANES)) - 1);
                while found != 0 {
                    let entry = &self.entries[first + found.trailing_zeros() as usize];
                    found &= found - 1;
                    if entry.index as usize != except {
                        let offset = Vec2::new((entry.position[0] - x).into(), (entry.position[1] - y).into());
                        let velocity = Vec2::new(entry.velocity[0].into(), entry.velocity[1].into());
                        visit(Near { offset, velocity, radius: entry.radius.into(), index: entry.index as usize });
                    }
                }
                first += LANES;
            }
        }
    }

    /// Hands on, a vector's worth at a time, the bodies in `window` (least and greatest offset from
    /// `at`) whose offsets pass `test`: as the snapshot, indices into it, and how many of those are real.
    #[inline(always)]
    pub fn for_each_batch<S: Simd>(
        &self,
        simd: S,
        [x, y]: [f32; 2],
        window: [[f32; 2]; 2],
        test: impl Fn(f32x8<S>, f32x8<S>) -> mask32x8<S>,
        mut visit: impl FnMut(&[Entry], &[u32; LANES], usize),
    ) {
        let (low, high) =
            (self.cell_at([x + window[0][0], y + window[0][1]]), self.cell_at([x + window[1][0], y + window[1][1]]));
        let (mut found, mut row) = ([0_u32; PENDING + 2 * LANES], low.1);
        let (mut first, mut end) = self.row_span(row, [low.0, high.0]);
        while row <= high.1 {
            // Without a branch on what is found, which the processor could not foretell.
            let mut count = 0;
            while row <= high.1 && count < PENDING {
                let (dx, dy) = self.offsets(simd, first, [x, y]);
                let passed = test(dx, dy).to_bitmask() as usize & ((1 << (end - first).min(LANES)) - 1);
                for (slot, &lane) in found[count..count + LANES].iter_mut().zip(&SET_BITS[passed]) {
                    *slot = first as u32 + u32::from(lane);
                }
                count += passed.count_ones() as usize;
                let is_row_done = first + LANES >= end;
                row += usize::from(is_row_done);
                let next = self.row_span(row, [low.0, high.0]);
                (first, end) = (std::hint::select_unpredictable(is_row_done, next.0, first + LANES), next.1);
            }
            found[count..count + LANES].fill(0);
            for (batch, indices) in found.as_chunks().0.iter().take(count.div_ceil(LANES)).enumerate() {
                visit(&self.entries, indices, (count - batch * LANES).min(LANES));
            }
        }
    }

    pub fn within(&self, p: Vec2, reach: f64, except: usize) -> Vec<Near> {
        let mut found = Vec::new();
        self.for_each_within(p, reach, except, |near| found.push(near));
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    #[test]
    fn the_grid_finds_whom_asking_everyone_finds() {
        let mut stream = Stream::new(1, "neighbours", &[]);
        let mut grid = Neighbours::new(Vec2::zeros(), None);
        for (side, refit) in [(5.0, true), (60.0, false), (60.0, true), (900.0, true)] {
            let points: Vec<Vec2> =
                (0..300).map(|_| Vec2::new(stream.uniform(0.0, side), stream.uniform(0.0, side))).collect();
            let entries = points.iter().enumerate().map(|(index, &p)| Entry::new(index, p, Vec2::zeros(), 0.2));
            grid.rebuild(&mut entries.chain([Entry::default()]).collect(), refit);
            for (me, &p) in points.iter().enumerate() {
                for reach in [side / 9.0, side / 60.0] {
                    let mut found: Vec<usize> = grid.within(p, reach, me).iter().map(|near| near.index).collect();
                    found.sort_unstable();
                    let expected: Vec<usize> =
                        (0..300).filter(|&other| other != me && (points[other] - p).norm() < reach).collect();
                    assert_eq!(found, expected);
                    let is_alone = dispatch!(Level::new(), simd => grid.is_alone(simd, p, reach));
                    assert!(expected.is_empty() || !is_alone);
                }
            }
        }
    }
}
