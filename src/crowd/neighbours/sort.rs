//! A counting sort of bodies by cell. It keeps the order within a cell, and so the order of every sum,
//! however many threads share it.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x8};
use rayon::prelude::*;

use super::entry::{Entries, Entry};
use super::grid::Grid;
use crate::parallel::simd::SIMD_WIDTH;
use crate::parallel::threads::{self, CHUNK};

/// The cell of an empty slot.
const NO_CELL: u32 = u32::MAX;

/// The least and the greatest cell among a chunk of bodies, and how many of them are present.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    least: u32,
    greatest: u32,
    present: u32,
}

/// Writes the cell of each of a chunk of bodies.
#[inline(always)]
fn place<S: Simd>(simd: S, bodies: &[Entry], grid: &Grid, cells: &mut [u32]) -> Span {
    let nowhere = u32x8::splat(simd, NO_CELL);
    let mut least = nowhere;
    let mut greatest = u32x8::splat(simd, 0);
    let mut present = 0;
    let (whole, rest) = bodies.as_chunks::<SIMD_WIDTH>();
    let mut padded = [Entry::default(); SIMD_WIDTH];
    padded.iter_mut().zip(rest).for_each(|(spare, body)| *spare = *body);
    for (index, cells) in cells.as_chunks_mut::<SIMD_WIDTH>().0.iter_mut().enumerate() {
        let Entries { at, radius, .. } = Entries::load(simd, whole.get(index).unwrap_or(&padded).each_ref());
        let is_present = radius.simd_gt(0.0);
        let numbers = grid.numbers(at);
        is_present.select(numbers, nowhere).store_slice(cells);
        least = is_present.select(least.min(numbers), least);
        greatest = is_present.select(greatest.max(numbers), greatest);
        present += is_present.to_bitmask().count_ones();
    }
    Span { least: least.reduce_min(), greatest: greatest.reduce_max(), present }
}

/// Bodies in the order of their slots, with their cells.
#[derive(Clone, Copy)]
struct Placed<'a> {
    bodies: &'a [Entry],
    cells: &'a [u32],
    spans: &'a [Span],
}

impl<'a> Placed<'a> {
    /// The chunks that may have bodies in the cells `range`.
    fn touching(self, range: Range<u32>) -> impl DoubleEndedIterator<Item = (&'a Span, (&'a [u32], &'a [Entry]))> {
        let chunks = self.spans.iter().zip(self.cells.chunks(CHUNK).zip(self.bodies.chunks(CHUNK)));
        chunks.filter(move |(span, _)| span.least < range.end && span.greatest >= range.start)
    }

    fn count(self, range: &Range<u32>) -> usize {
        let count = |(span, (cells, _)): (&Span, (&[u32], _))| {
            let is_within = range.contains(&span.least) && range.contains(&span.greatest);
            if is_within { span.present as usize } else { cells.iter().filter(|cell| range.contains(cell)).count() }
        };
        self.touching(range.clone()).map(count).sum()
    }
}

/// Bodies in the order of their cells.
#[derive(Clone, Debug, Default)]
pub struct Sorted {
    pub count: usize,
    /// This and the next two are padded, so that a whole vector can be read from any body on.
    pub entries: Vec<Entry>,
    /// The entries' coordinates again.
    pub xs: Vec<f32>,
    pub ys: Vec<f32>,
    /// Where each cell's part of `entries` begins, and where the last one's ends.
    pub starts: Vec<u32>,
    /// By slot, and by chunk of slots.
    cells: Vec<u32>,
    spans: Vec<Span>,
}

impl Sorted {
    pub fn sort(&mut self, level: Level, bodies: &[Entry], grid: &Grid) {
        let Self { count, entries, xs, ys, starts, cells, spans } = self;
        cells.resize(bodies.len().next_multiple_of(SIMD_WIDTH), NO_CELL);
        spans.resize(bodies.len().div_ceil(CHUNK), Span::default());
        let chunks = spans.par_iter_mut().zip(cells.par_chunks_mut(CHUNK).zip(bodies.par_chunks(CHUNK)));
        threads::share_light(chunks, |(span, (cells, bodies))| {
            *span = dispatch!(level, simd => place(simd, bodies, grid, cells));
        });
        entries.resize(bodies.len() + SIMD_WIDTH, Entry::default());
        starts.resize(grid.columns * grid.rows + 1, 0);
        for values in [&mut *xs, &mut *ys] {
            values.resize(bodies.len() + SIMD_WIDTH, 0.0);
        }
        let whole = Band { first_cell: 0, first_entry: 0, starts, entries, xs, ys };
        whole.share(Placed { bodies, cells, spans }, spans, threads::for_light_work(bodies.len()));
        *count = starts.last().map_or(0, |&count| count as usize);
        entries[*count..][..SIMD_WIDTH].fill(Entry::default());
        for values in [xs, ys] {
            values[*count..][..SIMD_WIDTH].fill(f32::INFINITY);
        }
    }
}

/// A run of cells with their part of the result, which one thread can fill.
struct Band<'a> {
    first_cell: u32,
    first_entry: u32,
    starts: &'a mut [u32],
    entries: &'a mut [Entry],
    xs: &'a mut [f32],
    ys: &'a mut [f32],
}

impl Band<'_> {
    fn cells(&self) -> Range<u32> {
        self.first_cell..self.first_cell + self.starts.len() as u32
    }

    /// Fills it on so many threads. Most of its bodies are taken to be in the chunks with the spans `own`.
    fn share(self, placed: Placed, own: &[Span], threads: usize) {
        let cells = self.cells();
        let (own_below, own_above) = own.split_at(own.len() * (threads / 2) / threads);
        let Some(middle) = own_above.first().filter(|_| threads > 1) else { return self.fill(placed) };
        let below = cells.start..middle.least.midpoint(middle.greatest).clamp(cells.start, cells.end);
        let count = placed.count(&below);
        let starts = self.starts.split_at_mut(below.len());
        let entries = self.entries.split_at_mut(count);
        let xs = self.xs.split_at_mut(count);
        let ys = self.ys.split_at_mut(count);
        let first_entry = self.first_entry;
        let lower =
            Band { first_cell: below.start, first_entry, starts: starts.0, entries: entries.0, xs: xs.0, ys: ys.0 };
        let first_entry = first_entry + count as u32;
        let upper =
            Band { first_cell: below.end, first_entry, starts: starts.1, entries: entries.1, xs: xs.1, ys: ys.1 };
        threads::join(
            || lower.share(placed, own_below, threads / 2),
            || upper.share(placed, own_above, threads - threads / 2),
        );
    }

    fn fill(self, placed: Placed) {
        let range = self.cells();
        let Self { first_cell, first_entry, starts, entries, xs, ys } = self;
        starts.fill(0);
        for (_, (cells, _)) in placed.touching(range.clone()) {
            for cell in cells {
                if let Some(count) = starts.get_mut(cell.wrapping_sub(first_cell) as usize) {
                    *count += 1;
                }
            }
        }
        // Each cell is filled from its end, which leaves the mark at its start.
        let mut total = first_entry;
        for end in starts.iter_mut() {
            total += *end;
            *end = total;
        }
        let xs = &mut xs[..entries.len()];
        let ys = &mut ys[..entries.len()];
        for (_, (cells, bodies)) in placed.touching(range).rev() {
            for (cell, body) in cells.iter().zip(bodies).rev() {
                if let Some(mark) = starts.get_mut(cell.wrapping_sub(first_cell) as usize) {
                    *mark -= 1;
                    let index = (*mark - first_entry) as usize;
                    entries[index] = *body;
                    [xs[index], ys[index]] = body.position();
                }
            }
        }
    }
}
