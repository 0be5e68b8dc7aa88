//! The dynamic floor field. Only cells that hold some trace take memory.

use crate::routing::SIDES;

/// A column and a row.
pub type Cell = [i32; 2];

/// A trace fainter than this is forgotten.
const FAINTEST: f64 = 0.02;

#[derive(Clone, Debug, Default)]
pub struct DynamicField {
    /// Sorted by cell.
    cells: Vec<(Cell, f64)>,
    /// What has been left since the last update.
    fresh: Vec<(Cell, f64)>,
}

impl DynamicField {
    pub fn at(&self, cell: Cell) -> f64 {
        self.cells.binary_search_by_key(&cell, |&(cell, _)| cell).map_or(0.0, |index| self.cells[index].1)
    }

    pub fn deposit(&mut self, cell: Cell, amount: f64) {
        self.fresh.push((cell, amount));
    }

    /// Each cell gives a quarter of the share `spread` to each neighbour that it is `joined` to, and
    /// all of it is multiplied by `kept`.
    pub fn update(&mut self, spread: f64, kept: f64, joined: impl Fn(Cell, Cell) -> bool) {
        let mut parts = std::mem::take(&mut self.fresh);
        // A pass for each side leaves sorted runs, which the sort only has to merge.
        let mut stays: Vec<(Cell, f64)> = self.cells.iter().map(|&(cell, amount)| (cell, amount * kept)).collect();
        for [dx, dy] in SIDES {
            for (&(cell, amount), stays) in self.cells.iter().zip(&mut stays) {
                let next = [cell[0] + dx as i32, cell[1] + dy as i32];
                let part = amount * kept * spread / 4.0;
                if joined(cell, next) {
                    parts.push((next, part));
                    stays.1 -= part;
                }
            }
        }
        parts.extend(stays);
        parts.sort_by_key(|&(cell, _)| cell);
        let sums = parts.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|part| part.1).sum()));
        self.cells = sums.filter(|&(_, amount)| amount >= FAINTEST).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_spreads_fades_and_stops_at_walls() {
        let mut trace = DynamicField::default();
        trace.deposit([0, 0], 10.0);
        trace.update(0.4, 0.5, |_, _| true);
        assert_eq!(trace.at([0, 0]), 10.0);
        // Half is kept, and a tenth of that goes to each neighbour but the one behind a wall.
        trace.update(0.4, 0.5, |_, to| to != [1, 0]);
        assert_eq!([[0, 0], [0, 1], [-1, 0], [1, 0], [1, 1]].map(|cell| trace.at(cell)), [3.5, 0.5, 0.5, 0.0, 0.0]);
        (0..10).for_each(|_| trace.update(0.4, 0.5, |_, _| true));
        assert!(trace.cells.is_empty());
    }
}
