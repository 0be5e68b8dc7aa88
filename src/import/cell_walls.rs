//! Walls that a converter has drawn from a map, as one diagonal stroke for each occupied cell.
//!
//! Social forces keep pedsim's people away from such strokes, but a lidar's rays pass between them.

use std::collections::{BTreeMap, BTreeSet};

use crate::geometry::Vec2;

/// No cell is larger than this.
const LARGEST_CELL_M: f64 = 1.0;
/// Strokes of one size agree to this much, and lie within this share of a cell of their lattice.
const SIZE_STEP_M: f64 = 1e-3;
const OFF_LATTICE_SHARE: f64 = 0.2;
const SIDES: [[i64; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

type Wall = [Vec2; 2];

/// Replaces such strokes by the outline of their cells, and returns how many there were.
pub fn make_solid(walls: &mut Vec<Wall>) -> usize {
    let mut by_size: BTreeMap<i64, Vec<usize>> = BTreeMap::new();
    for (index, [a, b]) in walls.iter().enumerate() {
        let size = (b - a).abs();
        if (size.x - size.y).abs() < SIZE_STEP_M && (SIZE_STEP_M..=LARGEST_CELL_M).contains(&size.x) {
            by_size.entry((size.x / SIZE_STEP_M).round() as i64).or_default().push(index);
        }
    }
    let mut replaced = BTreeSet::new();
    let mut outlines = Vec::new();
    for strokes in by_size.values() {
        let side = strokes.iter().map(|&index| (walls[index][1].x - walls[index][0].x).abs()).sum::<f64>()
            / strokes.len() as f64;
        let corner = |index: usize| walls[index][0].inf(&walls[index][1]);
        let origin = corner(strokes[0]);
        let cell_of = |&index: &usize| {
            let cells = (corner(index) - origin) / side;
            let is_on_lattice = (cells - cells.map(f64::round)).amax() < OFF_LATTICE_SHARE;
            is_on_lattice.then(|| (index, [cells.x.round() as i64, cells.y.round() as i64]))
        };
        let (indices, cells): (Vec<usize>, BTreeSet<[i64; 2]>) = strokes.iter().filter_map(cell_of).unzip();
        // The pieces of a wall that really is diagonal touch only at their corners.
        let has_neighbour = |[x, y]: &&[i64; 2]| SIDES.iter().any(|[dx, dy]| cells.contains(&[x + dx, y + dy]));
        if 2 * cells.iter().filter(has_neighbour).count() > cells.len() {
            replaced.extend(indices);
            let point = |[x, y]: [i64; 2]| origin + Vec2::new(x as f64, y as f64) * side;
            outlines.extend(outline(&cells).into_iter().map(|ends| ends.map(point)));
        }
    }
    let kept = walls.iter().enumerate().filter(|(index, _)| !replaced.contains(index)).map(|(_, wall)| *wall);
    *walls = kept.chain(outlines).collect();
    replaced.len()
}

/// The straight runs of the edges between these cells and others. A cell is named by its lower left corner.
fn outline(cells: &BTreeSet<[i64; 2]>) -> Vec<[[i64; 2]; 2]> {
    let mut runs = Vec::new();
    for [dx, dy] in SIDES {
        let is_open = |[x, y]: [i64; 2]| cells.contains(&[x, y]) && !cells.contains(&[x + dx, y + dy]);
        let along = |[x, y]: [i64; 2], steps: i64| [x + dy.abs() * steps, y + dx.abs() * steps];
        for &[x, y] in cells.iter().filter(|&&cell| is_open(cell) && !is_open(along(cell, -1))) {
            let length = (0..).take_while(|&steps| is_open(along([x, y], steps))).count() as i64;
            let start = [x + dx.max(0), y + dy.max(0)];
            runs.push([start, along(start, length)]);
        }
    }
    runs
}
