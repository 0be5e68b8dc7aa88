//! Walls that the lidar sees and the map lacks, such as a pallet or a closed door.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::clusters::Sweep;
use super::tuning::*;
use crate::geometry::Vec2;
use crate::scenario::OccupancyGrid;

type Cell = (i32, i32);

struct Evidence {
    /// The first return in the cell.
    point: Vec2,
    /// The scans that had a return in it, less those that saw past it; and all scans since the first.
    hits: u8,
    age: u8,
}

#[derive(Default)]
pub struct UnmappedWalls {
    cells: BTreeMap<Cell, Evidence>,
    has_changed: bool,
    drawn_at: Option<f64>,
    /// The map that was given, and the same with these walls.
    maps: Option<[Arc<OccupancyGrid>; 2]>,
}

fn cell_of(p: Vec2) -> Cell {
    ((p.x / CELL_M).floor() as i32, (p.y / CELL_M).floor() as i32)
}

impl Evidence {
    fn is_wall(&self) -> bool {
        self.hits >= CONFIRMING_SCANS
    }
}

impl UnmappedWalls {
    /// Whether a return at `p` is of a wall that is already known.
    pub fn holds(&self, p: Vec2) -> bool {
        let (column, row) = cell_of(p);
        let near = |column: i32| self.cells.range((column, row.saturating_sub(1))..=(column, row.saturating_add(1)));
        let is_on = |cell: &Evidence| cell.is_wall() && (cell.point - p).norm() < ON_UNMAPPED_WALL_M;
        !self.cells.is_empty()
            && [-1, 0, 1].into_iter().flat_map(|shift| near(column.saturating_add(shift))).any(|(_, cell)| is_on(cell))
    }

    /// `flat` are the scan's returns from flat things.
    pub fn update(&mut self, sweep: &Sweep, flat: &[Vec2]) {
        let hit: BTreeMap<Cell, Vec2> = flat.iter().map(|&p| (cell_of(p), p)).collect();
        for (&cell, &point) in &hit {
            self.cells.entry(cell).or_insert(Evidence { point, hits: 0, age: 0 });
        }
        self.cells.retain(|cell, evidence| {
            let was_wall = evidence.is_wall();
            evidence.age = evidence.age.saturating_add(1);
            if hit.contains_key(cell) {
                // A wall is given some credit, so that one stray ray does not take it away.
                evidence.hits += if evidence.hits + 1 == CONFIRMING_SCANS { 3 } else { u8::from(!was_wall) };
            } else if sweep.sees_past(evidence.point) {
                evidence.hits = evidence.hits.saturating_sub(1);
            }
            self.has_changed |= evidence.is_wall() != was_wall;
            evidence.is_wall() || evidence.age < PATIENCE_SCANS
        });
    }

    pub fn redraw(&mut self, map: &Arc<OccupancyGrid>, now: f64) {
        let is_other_map = self.maps.as_ref().is_some_and(|[given, _]| !Arc::ptr_eq(given, map));
        if !is_other_map && (!self.has_changed || self.drawn_at.is_some_and(|then| now - then < REDRAWING_S)) {
            return;
        }
        self.has_changed = false;
        self.drawn_at = Some(now);
        let mut walls = self.cells.values().filter(|cell| cell.is_wall()).peekable();
        self.maps = walls.peek().is_some().then(|| {
            let mut amended = OccupancyGrid::clone(map);
            let reach = (CELL_M / 2.0 / map.resolution).round() as isize;
            for (column, row) in walls.map(|cell| map.cell_at(cell.point)) {
                let around =
                    (-reach..=reach).flat_map(|right| (-reach..=reach).map(move |up| (column + right, row + up)));
                around
                    .filter_map(|(column, row)| map.index(column, row))
                    .for_each(|index| amended.cells[index] = OccupancyGrid::OCCUPIED);
            }
            [map.clone(), Arc::new(amended)]
        });
    }

    pub fn amended_map(&self) -> Option<&Arc<OccupancyGrid>> {
        self.maps.as_ref().map(|[_, amended]| amended)
    }
}
