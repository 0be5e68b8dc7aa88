//! The grid of square cells whose middles are a set of points, which may have been rounded.

use std::f64::consts::TAU;

use crate::geometry::{Vec2, angle_of, direction};
use crate::starter::draft::rounded;

/// Coordinates that are closer than this are the same.
pub const SAME_M: f64 = 1e-3;
/// At least this share of the steps from one point to the next in its row or column are of one cell. Chosen by trial.
const SINGLE_STEP_SHARE: f64 = 0.1;
/// Rounding keeps a step of one cell within these multiples of another.
const SINGLE_STEP: std::ops::Range<f64> = 0.6..1.6;
/// A point lies within this share of a cell of its middle.
const OFF_LATTICE_SHARE: f64 = 0.3;

pub struct Lattice {
    /// The middle of cell (0, 0).
    origin: Vec2,
    pub side: f64,
}

impl Lattice {
    pub fn through(points: &[Vec2]) -> Option<Self> {
        let spacing = spacing(points)?;
        // A small error adds up across a map, and a map's resolution is most often a round number.
        let sides = [spacing, rounded(spacing, 4), rounded(spacing, 3), rounded(spacing, 2)];
        let fits = sides.into_iter().filter(|&side| side >= SAME_M).map(|side| Self::fitted(points, side));
        fits.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(lattice, _)| lattice)
    }

    /// The lattice of this `side` that is nearest to the points, and a measure of how near.
    fn fitted(points: &[Vec2], side: f64) -> (Self, f64) {
        // As angles, places within a cell have a mean that does not depend on where the cell begins.
        let phase = |axis: usize| points.iter().map(|p| direction(TAU * (p - points[0])[axis] / side)).sum::<Vec2>();
        let [x, y] = [0, 1].map(phase);
        let origin = points[0] + Vec2::new(angle_of(x), angle_of(y)) * side / TAU;
        (Self { origin, side }, x.norm() + y.norm())
    }

    /// The cell whose middle is at `p`, if there is one.
    pub fn cell_at(&self, p: Vec2) -> Option<[i64; 2]> {
        let cells = (p - self.origin) / self.side;
        let whole = cells.map(f64::round);
        ((cells - whole).amax() < OFF_LATTICE_SHARE).then_some([whole.x as i64, whole.y as i64])
    }

    /// The lower left corner of a cell.
    pub fn corner(&self, [x, y]: [i64; 2]) -> Vec2 {
        self.origin + Vec2::new(x as f64 - 0.5, y as f64 - 0.5) * self.side
    }
}

/// The mean step between neighbours in a row or a column.
fn spacing(points: &[Vec2]) -> Option<f64> {
    let mut steps = Vec::new();
    for (along, across) in [(0, 1), (1, 0)] {
        let mut points = points.to_vec();
        points.sort_by(|a, b| a[across].total_cmp(&b[across]));
        for line in points.chunk_by_mut(|a, b| b[across] - a[across] < SAME_M) {
            line.sort_by(|a, b| a[along].total_cmp(&b[along]));
            steps.extend(line.windows(2).map(|pair| pair[1][along] - pair[0][along]).filter(|&step| step >= SAME_M));
        }
    }
    steps.sort_by(f64::total_cmp);
    let single = *steps.get((SINGLE_STEP_SHARE * steps.len() as f64) as usize)?;
    steps.retain(|step| SINGLE_STEP.contains(&(step / single)));
    Some(steps.iter().sum::<f64>() / steps.len() as f64)
}
