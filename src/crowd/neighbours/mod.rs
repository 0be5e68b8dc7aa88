//! A snapshot of bodies sorted by grid cell: what everyone reads while each writes only their own.

mod cue;
mod entry;
mod grid;
mod sort;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x8};

use crate::geometry::{Rect, Vec2};
use crate::parallel::simd::{Flags, SIMD_WIDTH, Values, Vectors, WIDE_SET_BITS, single};
pub use cue::{IntentCue, IntentCues};
pub use entry::{Entries, Entry};
use grid::{CELL_M, Extremes, Grid};
use sort::Sorted;

/// In a wrap-around world, whoever is this near to an edge is also seen beyond the opposite one.
const WRAP_SIGHT_M: f64 = 8.0;

/// For `except`, when nobody is to be left out.
pub const NOBODY: usize = usize::MAX;

/// Another body, as seen from where a query was made.
#[derive(Clone, Copy, Debug)]
pub struct Neighbour {
    /// From the query's point to its centre.
    pub offset: Vec2,
    pub velocity: Vec2,
    pub radius: f64,
    /// A person's slot, or a vehicle's index.
    pub index: usize,
}

/// A search through a rectangle of cells, row by row, that can be broken off and taken up again.
#[derive(Clone, Copy)]
pub struct CellSearch {
    /// The first cell of the present row, and of the last.
    cell: u32,
    last: u32,
    columns: u32,
    /// The entries before this one have been tested.
    tested: u32,
}

impl CellSearch {
    pub const OVER: Self = Self { cell: 1, last: 0, columns: 0, tested: 0 };

    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.cell > self.last
    }
}

/// Whom a search has found in one go. The places after the last of them hold anybody.
#[derive(Clone, Copy, Default)]
pub struct SearchHits([u32; Self::MOST]);

impl SearchHits {
    pub const MOST: usize = 32;
}

/// The bodies that [`NeighbourGrid::select`] has listed.
#[derive(Default)]
pub struct Selection {
    /// The place of the first of sixteen entries, and a bit for each of them that passed.
    tested: Vec<[u32; 2]>,
    /// Their places among the grid's entries. At least a vector's worth of other places follows.
    ranks: Vec<u32>,
    count: usize,
}

impl Selection {
    /// The first of each vector's worth.
    #[inline(always)]
    pub fn vectors(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.count).step_by(SIMD_WIDTH)
    }
}

#[derive(Clone, Debug, Default)]
pub struct NeighbourGrid {
    pub origin: Vec2,
    wrap: Option<Rect>,
    grid: Grid,
    sorted: Sorted,
    /// The greatest radius and speed when the grid was last fitted.
    pub widest: f64,
    pub fastest: f64,
}

impl NeighbourGrid {
    pub fn new(origin: Vec2, wrap: Option<Rect>) -> Self {
        Self { origin, wrap, ..Self::default() }
    }

    /// Takes a new snapshot. Without `refit` the cells stay where they are, which is only slower for
    /// bodies that have left them; it is needed when there is a new body.
    pub fn rebuild(&mut self, level: Level, bodies: &mut Vec<Entry>, refit: bool) {
        let count = bodies.len();
        if let Some(wrap) = self.wrap {
            self.add_images(bodies, wrap);
        }
        if refit || self.grid.columns == 0 {
            let extremes @ Extremes([.., widest, fastest]) = Extremes::among(bodies);
            self.grid = Grid::over(extremes, bodies.len());
            self.widest = widest.into();
            self.fastest = fastest.sqrt().into();
        }
        self.sorted.sort(level, bodies, &self.grid);
        bodies.truncate(count);
    }

    fn add_images(&self, bodies: &mut Vec<Entry>, wrap: Rect) {
        for axis in 0..2 {
            let low = wrap.min[axis] - self.origin[axis];
            let high = wrap.max[axis] - self.origin[axis];
            for index in 0..bodies.len() {
                let entry = bodies[index];
                let at = f64::from(entry.position()[axis]);
                for (distance, shift) in [(at - low, high - low), (high - at, low - high)] {
                    if distance < WRAP_SIGHT_M {
                        bodies.push(entry.shifted(axis, shift as f32));
                    }
                }
            }
        }
    }

    /// The bodies, row by row of the grid. In a wrap-around world some come more than once.
    #[inline]
    pub fn entries(&self) -> &[Entry] {
        &self.sorted.entries[..self.sorted.count]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.sorted.count == 0
    }

    #[inline(always)]
    pub fn local(&self, p: Vec2) -> [f32; 2] {
        single(p - self.origin)
    }

    /// The entries of so many cells from `cell` on.
    #[inline(always)]
    fn span(&self, cell: usize, cells: usize) -> (usize, usize) {
        let end = self.sorted.starts[cell + cells];
        (self.sorted.starts[cell] as usize, end as usize)
    }

    /// From a point to each of the entries from `first` on, a vector's worth.
    #[inline(always)]
    fn offsets<S: Simd>(&self, simd: S, first: usize, [x, y]: [f32; 2]) -> Vectors<S> {
        let xs = &self.sorted.xs[first..first + SIMD_WIDTH];
        let ys = &self.sorted.ys[first..first + SIMD_WIDTH];
        Vectors { x: Values::from_slice(simd, xs) - x, y: Values::from_slice(simd, ys) - y }
    }

    /// A bit for each of the entries from `first` on, a vector's worth, that is within `reach` of `p`.
    #[inline(always)]
    fn within_mask<S: Simd>(&self, simd: S, first: usize, p: [f32; 2], reach: f32) -> u64 {
        let offsets = self.offsets(simd, first, p);
        offsets.dot(offsets).simd_lt(reach * reach).to_bitmask()
    }

    /// True only if nobody is within `reach`. It is quick, and always says false among more than a few bodies.
    #[inline(always)]
    pub fn is_clear<S: Simd>(&self, simd: S, p: Vec2, reach: f64) -> bool {
        self.sorted.count <= SIMD_WIDTH && self.within_mask(simd, 0, self.local(p), reach as f32) == 0
    }

    /// A bit for each of the bodies `at` these points that is surely the only one within its `reach`.
    /// It is quick, and may miss some in a crowd.
    #[inline(always)]
    pub fn are_alone<S: Simd>(&self, at: Vectors<S>, reach: Values<S>) -> u64 {
        // Two cells each way hold the whole disc. Entries beyond them are real bodies too, so do no harm.
        let simd = reach.simd;
        let cells = self.grid.numbers(at.minus(Vectors { x: reach, y: reach }));
        let mut alone = 0;
        for lane in 0..SIMD_WIDTH {
            let cell = cells[lane] as usize;
            let p = [at.x[lane], at.y[lane]];
            let lower = self.span(cell, 2);
            let upper = self.span(cell + self.grid.columns, 2);
            let below =
                self.within_mask(simd, lower.0, p, reach[lane]) & ((1 << (upper.0 - lower.0).min(SIMD_WIDTH)) - 1);
            let found = below | self.within_mask(simd, upper.0, p, reach[lane]) << SIMD_WIDTH;
            let is_all_seen = (lower.1 - lower.0).max(upper.1 - upper.0) <= SIMD_WIDTH;
            alone |= u64::from((found & found.wrapping_sub(1) == 0) & is_all_seen) << lane;
        }
        alone & reach.simd_le(CELL_M / 2.0).to_bitmask()
    }

    /// Visits each body whose centre is within `reach` of `p`, but for the one with index `except`.
    #[inline(always)]
    pub fn for_each_within(&self, p: Vec2, reach: f64, except: usize, mut visit: impl FnMut(Neighbour)) {
        if self.is_empty() {
            return;
        }
        let [x, y] = self.local(p);
        let reach = reach as f32;
        // There is often just one robot, and it is far away.
        if let [only] = self.entries()
            && (only.position()[0] - x).abs().max((only.position()[1] - y).abs()) > reach
        {
            return;
        }
        let low = self.grid.cell_at([x - reach, y - reach]);
        let high = self.grid.cell_at([x + reach, y + reach]);
        for row in low.1..high.1 + 1 {
            let (mut first, end) = self.span(row * self.grid.columns + low.0, high.0 + 1 - low.0);
            while first < end {
                let near = dispatch!(const { Level::baseline() }, simd => self.within_mask(simd, first, [x, y], reach));
                let mut found = near & ((1 << (end - first).min(SIMD_WIDTH)) - 1);
                while found != 0 {
                    let entry = &self.sorted.entries[first + found.trailing_zeros() as usize];
                    found &= found - 1;
                    let index = entry.index();
                    let at = entry.position();
                    if index != except {
                        let offset = Vec2::new((at[0] - x).into(), (at[1] - y).into());
                        let velocity = entry.velocity().map(f64::from).into();
                        visit(Neighbour { offset, velocity, radius: entry.radius().into(), index });
                    }
                }
                first += SIMD_WIDTH;
            }
        }
    }

    /// Lists the bodies between the offsets `low` and `high` from `p`, whose offsets pass the `test`.
    #[inline(always)]
    pub fn select<S: Simd>(
        &self,
        simd: S,
        p: [f32; 2],
        [low, high]: [[f32; 2]; 2],
        selection: &mut Selection,
        test: impl Fn(Vectors<S>) -> Flags<S>,
    ) {
        const STRIDE: usize = 2 * SIMD_WIDTH;
        let low = self.grid.cell_at([p[0] + low[0], p[1] + low[1]]);
        let high = self.grid.cell_at([p[0] + high[0], p[1] + high[1]]);
        let Selection { tested, ranks, count } = selection;
        tested.clear();
        for row in low.1..high.1 + 1 {
            let (mut first, end) = self.span(row * self.grid.columns + low.0, high.0 + 1 - low.0);
            // Two vectors hold most rows, so the processor foretells this loop.
            loop {
                let lower = test(self.offsets(simd, first, p)).to_bitmask();
                let upper = test(self.offsets(simd, (first + SIMD_WIDTH).min(end), p)).to_bitmask();
                let real = (1 << (end - first).min(STRIDE)) - 1;
                tested.push([first as u32, ((lower | upper << SIMD_WIDTH) & real) as u32]);
                first += STRIDE;
                if first >= end {
                    break;
                }
            }
        }
        // In a loop of its own, since where it writes depends on the tests, and later loads may wait for that.
        if ranks.len() < (tested.len() + 1) * STRIDE {
            ranks.resize((tested.len() + 1) * STRIDE, 0);
        }
        let ranks = &mut ranks[..];
        let mut listed = 0;
        for &[first, passed] in &*tested {
            let lower = u32x8::from_slice(simd, &WIDE_SET_BITS[passed as usize % 256]) + first;
            let upper = u32x8::from_slice(simd, &WIDE_SET_BITS[(passed >> SIMD_WIDTH) as usize % 256]);
            lower.store_slice(&mut ranks[listed..][..SIMD_WIDTH]);
            let middle = listed + (passed as u8).count_ones() as usize;
            (upper + (first + SIMD_WIDTH as u32)).store_slice(&mut ranks[middle..][..SIMD_WIDTH]);
            listed += passed.count_ones() as usize;
        }
        *count = listed;
    }

    /// The selected bodies from the `first` on, a vector's worth, and which of the lanes hold one.
    #[inline(always)]
    pub fn load_selected<S: Simd>(&self, simd: S, selection: &Selection, first: usize) -> (Entries<S>, Flags<S>) {
        let all = &self.sorted.entries;
        let ranks = &selection.ranks[first..first + SIMD_WIDTH];
        let mut entries = [&all[0]; SIMD_WIDTH];
        for (entry, &rank) in entries.iter_mut().zip(ranks) {
            *entry = &all[(rank as usize).min(all.len() - 1)];
        }
        let lanes = u32x8::from_slice(simd, &WIDE_SET_BITS[usize::from(u8::MAX)]);
        (Entries::load(simd, entries), lanes.simd_lt((selection.count - first) as u32))
    }

    /// For each of the first `count` lanes, a search of the square round a disc.
    #[inline(always)]
    pub fn cell_searches<S: Simd>(
        &self,
        middle: Vectors<S>,
        radius: Values<S>,
        count: usize,
    ) -> [CellSearch; SIMD_WIDTH] {
        let left = self.grid.indices(middle.x - radius, 0);
        let right = self.grid.indices(middle.x + radius, 0);
        let bottom = self.grid.indices(middle.y - radius, 1);
        let top = self.grid.indices(middle.y + radius, 1);
        let first = bottom * self.grid.columns as u32 + left;
        let last = top * self.grid.columns as u32 + left;
        let columns = right + 1 - left;
        let mut searches = [CellSearch::OVER; SIMD_WIDTH];
        for (lane, search) in searches.iter_mut().enumerate().take(count) {
            *search = CellSearch { cell: first[lane], last: last[lane], columns: columns[lane], tested: 0 };
        }
        searches
    }

    /// Takes a search on until it is over or `found` is nearly full of bodies that are within the disc,
    /// and says how many it found.
    #[inline(always)]
    pub fn continue_search<S: Simd>(
        &self,
        simd: S,
        search: &mut CellSearch,
        middle: [f32; 2],
        radius: f32,
        found: &mut SearchHits,
    ) -> usize {
        let mut count = 0;
        let CellSearch { mut cell, last, columns, tested } = *search;
        while cell <= last {
            let (start, end) = self.span(cell as usize, columns as usize);
            let mut first = start.max(tested as usize);

            let end = end as u32;
            loop {
                let Some(spare) = found.0.get_mut(count..count + SIMD_WIDTH) else {
                    *search = CellSearch { cell, last, columns, tested: first as u32 };
                    return count;
                };
                // Without a branch on what is found, which the processor could not foretell.
                let real = (1 << (end - first as u32).min(SIMD_WIDTH as u32)) - 1;
                let passed = (self.within_mask(simd, first, middle, radius) & real) as u8;
                (u32x8::from_slice(simd, &WIDE_SET_BITS[usize::from(passed)]) + first as u32).store_slice(spare);
                count += passed.count_ones() as usize;
                first += SIMD_WIDTH;
                if first as u32 >= end {
                    break;
                }
            }
            cell += self.grid.columns as u32;
        }
        *search = CellSearch::OVER;
        count
    }

    /// The bodies in this `rank` of each lane's `found`.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, found: &[SearchHits; SIMD_WIDTH], rank: usize) -> Entries<S> {
        let all = &self.sorted.entries;
        let rank = rank % SearchHits::MOST;
        let [a, b, c, d, e, f, g, h] = found;
        let entries = [
            &all[a.0[rank] as usize],
            &all[b.0[rank] as usize],
            &all[c.0[rank] as usize],
            &all[d.0[rank] as usize],
            &all[e.0[rank] as usize],
            &all[f.0[rank] as usize],
            &all[g.0[rank] as usize],
            &all[h.0[rank] as usize],
        ];
        Entries::load(simd, entries)
    }

    pub fn within(&self, p: Vec2, reach: f64, except: usize) -> Vec<Neighbour> {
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
        let mut grid = NeighbourGrid::new(Vec2::zeros(), None);
        for (side, refit) in [(5.0, true), (60.0, false), (60.0, true), (900.0, true)] {
            let points: Vec<Vec2> =
                (0..300).map(|_| Vec2::new(stream.uniform(0.0, side), stream.uniform(0.0, side))).collect();
            let entries = points.iter().enumerate().map(|(index, &p)| Entry::new(index, p, Vec2::zeros(), 0.2));
            grid.rebuild(Level::new(), &mut entries.chain([Entry::default()]).collect(), refit);
            for (me, &p) in points.iter().enumerate() {
                for reach in [side / 9.0, side / 60.0] {
                    let mut found: Vec<usize> = grid.within(p, reach, me).iter().map(|near| near.index).collect();
                    found.sort_unstable();
                    let expected: Vec<usize> =
                        (0..300).filter(|&other| other != me && (points[other] - p).norm() < reach).collect();
                    assert_eq!(found, expected);
                    let [x, y] = grid.local(p);
                    let alone = dispatch!(Level::new(), simd => {
                        let all = |value: f32| Values::splat(simd, value);
                        grid.are_alone(Vectors { x: all(x), y: all(y) }, all(reach as f32))
                    });
                    assert!(expected.is_empty() || alone == 0);
                }
            }
        }
    }
}
