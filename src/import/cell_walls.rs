//! Walls that a converter has drawn from a map, as one mark for each occupied cell: a diagonal stroke or a point.
//!
//! Social forces keep pedsim's people away from such marks, but a lidar's rays pass between them.

use std::collections::{BTreeMap, BTreeSet};

use super::lattice::{Lattice, SAME_M};
use crate::geometry::Vec2;

/// No cell is larger than this.
const LARGEST_CELL_M: f64 = 1.0;
/// Marks that do not fill their cells are posts if they are farther apart than this, since a person fits between.
const WIDEST_GAP_M: f64 = 0.5;
/// A stroke fills its cell if their sizes agree to this share.
const SAME_SIZE_SHARE: f64 = 0.2;
/// Coordinates that are rounded to centimetres change a length by up to this much.
const ROUNDING_M: f64 = 0.0101;
/// Rounding can make one length longer, and an equal one shorter.
const SAME_LENGTH_M: f64 = 2.0 * ROUNDING_M;
const SIDES: [[i64; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

type Wall = [Vec2; 2];

/// What became of the marks.
pub struct Marks {
    /// How many were replaced.
    pub solid: usize,
    /// Where those are that remain, and join no wall.
    pub loose: Vec<Vec2>,
}

struct Mark {
    /// Among the walls.
    index: usize,
    middle: Vec2,
    /// Along each axis.
    size: f64,
    /// Whether it is small and shares no end with another wall, as the bevel of a pillar does.
    is_loose: bool,
}

/// Replaces such marks by the outline of their cells.
pub fn make_solid(walls: &mut Vec<Wall>) -> Marks {
    let mut marks = marks(walls);
    marks.sort_by(|a, b| a.size.total_cmp(&b.size));
    let mut replaced = BTreeSet::new();
    let mut outlines = Vec::new();
    for alike in marks.chunk_by(|a, b| b.size - a.size <= SAME_LENGTH_M) {
        let middles: Vec<Vec2> = alike.iter().map(|mark| mark.middle).collect();
        let Some(lattice) = Lattice::through(&middles) else { continue };
        let slack = ROUNDING_M + SAME_SIZE_SHARE * lattice.side;
        let is_cell = |mark: &&Mark| {
            (mark.size - lattice.side).abs() <= slack
                || (mark.is_loose && mark.size < lattice.side && lattice.side <= WIDEST_GAP_M + SAME_M)
        };
        let on_lattice = alike.iter().filter(is_cell).filter_map(|it| Some((it.index, lattice.cell_at(it.middle)?)));
        let (indices, cells): (Vec<usize>, BTreeSet<[i64; 2]>) = on_lattice.unzip();
        // The pieces of a wall that really is diagonal touch only at their corners.
        let has_neighbour = |[x, y]: &&[i64; 2]| SIDES.iter().any(|[dx, dy]| cells.contains(&[x + dx, y + dy]));
        if 2 * cells.iter().filter(has_neighbour).count() > cells.len() {
            replaced.extend(indices);
            outlines.extend(outline(&cells).into_iter().map(|ends| ends.map(|cell| lattice.corner(cell))));
        }
    }
    let kept = walls.iter().enumerate().filter(|(index, _)| !replaced.contains(index)).map(|(_, wall)| *wall);
    *walls = kept.chain(outlines).collect();
    let loose = marks.iter().filter(|mark| mark.is_loose && !replaced.contains(&mark.index));
    Marks { solid: replaced.len(), loose: loose.map(|mark| mark.middle).collect() }
}

/// The walls that may stand for cells.
fn marks(walls: &[Wall]) -> Vec<Mark> {
    let key = |end: &Vec2| [end.x, end.y].map(|metres| (metres / SAME_M).round() as i64);
    let mut ends: BTreeMap<[i64; 2], usize> = BTreeMap::new();
    walls.iter().flatten().for_each(|end| *ends.entry(key(end)).or_default() += 1);
    let mark = |(index, [a, b]): (usize, &Wall)| {
        let extent = (b - a).abs();
        let size = extent.mean();
        let is_point = extent.max() < SAME_M;
        let is_diagonal = extent.min() >= SAME_M && extent.max() - extent.min() <= SAME_LENGTH_M;
        let is_loose = is_point || (size <= WIDEST_GAP_M && ends[&key(a)] == 1 && ends[&key(b)] == 1);
        let is_mark = is_point || (is_diagonal && size <= LARGEST_CELL_M);
        is_mark.then(|| Mark { index, middle: (a + b) / 2.0, size, is_loose })
    };
    walls.iter().enumerate().filter_map(mark).collect()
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
