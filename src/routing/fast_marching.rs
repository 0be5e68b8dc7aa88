//! The eikonal equation on a grid, by fast marching with second-order upwind differences.

use super::Frontier;
use crate::geometry::Vec2;

/// The steps to a cell's four neighbours, as (columns, rows), in the order of a cell's costs.
pub const SIDES: [[isize; 2]; 4] = [[1, 0], [-1, 0], [0, 1], [0, -1]];
/// Closed cells round the grid, so that no difference needs a test for the edge.
const BORDER: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Unseen,
    /// Its costs are known, and its value is a bound.
    Open,
    Closed,
}

/// The potential of a square grid. It keeps its memory from one solution to the next.
#[derive(Clone, Debug, Default)]
pub struct FastMarching {
    stride: usize,
    stages: Vec<Stage>,
    /// Final values; infinite until a cell is closed.
    values: Vec<f32>,
    bounds: Vec<f32>,
    costs: Vec<[f32; 4]>,
    frontier: Frontier,
}

/// One axis of the upwind gradient: (potential - `value`) / `cost`, towards `side`.
#[derive(Clone, Copy)]
struct Upwind {
    value: f32,
    cost: f32,
    side: usize,
}

impl FastMarching {
    /// Starts again, with `side` by `side` cells.
    pub fn reset(&mut self, side: usize) {
        self.stride = side + 2 * BORDER;
        let cells = self.stride * self.stride;
        for values in [&mut self.values, &mut self.bounds] {
            values.clear();
            values.resize(cells, f32::INFINITY);
        }
        self.costs.resize(cells, [0.0; 4]);
        self.stages.clear();
        self.stages.resize(cells, Stage::Closed);
        for row in 0..side {
            let first = self.index([0, row]);
            self.stages[first..first + side].fill(Stage::Unseen);
        }
        self.frontier.clear();
    }

    fn index(&self, [column, row]: [usize; 2]) -> usize {
        (row + BORDER) * self.stride + column + BORDER
    }

    /// A boundary value, which is not negative: the potential of `cell` is at most this.
    pub fn seed(&mut self, cell: [usize; 2], value: f32) {
        self.lower(self.index(cell), value);
    }

    fn lower(&mut self, index: usize, value: f32) {
        if value < self.bounds[index] {
            self.bounds[index] = value;
            self.frontier.push(value.into(), index);
        }
    }

    /// Marches out from the seeds until `target` has its potential, if it can be reached. `costs` is
    /// asked at most once for a cell: the cost of leaving it by each of [`SIDES`], or `None` for a wall.
    pub fn march(&mut self, target: [usize; 2], mut costs: impl FnMut([usize; 2]) -> Option<[f32; 4]>) -> Option<f32> {
        let target = self.index(target);
        let stride = self.stride;
        let mut is_open = |this: &mut Self, index: usize| {
            if this.stages[index] == Stage::Unseen {
                let found = costs([index % stride - BORDER, index / stride - BORDER]);
                this.stages[index] = if found.is_some() { Stage::Open } else { Stage::Closed };
                this.costs[index] = found.unwrap_or_default();
            }
            this.stages[index] == Stage::Open
        };
        while let Some((_, index)) = self.frontier.pop() {
            if !is_open(self, index) {
                continue;
            }
            self.stages[index] = Stage::Closed;
            self.values[index] = self.bounds[index];
            if index == target {
                return Some(self.values[index]);
            }
            for next in [index + 1, index - 1, index + stride, index - stride] {
                if is_open(self, next) {
                    self.lower(next, solve(self.upwind(next, 0), self.upwind(next, 1)));
                }
            }
        }
        None
    }

    #[inline(always)]
    fn upwind(&self, index: usize, axis: usize) -> Upwind {
        let step = if axis == 0 { 1 } else { self.stride };
        let costs = &self.costs[index];
        let (side, near, far) =
            if self.values[index + step] + costs[2 * axis] <= self.values[index - step] + costs[2 * axis + 1] {
                (2 * axis, self.values[index + step], self.values[index + 2 * step])
            } else {
                (2 * axis + 1, self.values[index - step], self.values[index - 2 * step])
            };
        // Across a jump in cost the second difference means nothing.
        if far <= near && near - far <= 2.0 * costs[side] {
            Upwind { value: near + (near - far) / 3.0, cost: costs[side] * (2.0 / 3.0), side }
        } else {
            Upwind { value: near, cost: costs[side], side }
        }
    }

    /// Minus the gradient at a cell that has its potential, each part over the cost of going that way.
    pub fn descent(&self, cell: [usize; 2]) -> Vec2 {
        let index = self.index(cell);
        Vec2::from_fn(|axis, _| {
            let Upwind { value, cost, side } = self.upwind(index, axis);
            f64::from(((self.values[index] - value) / cost).max(0.0)) * SIDES[side][axis] as f64
        })
    }
}

/// The potential at which the squares of the two axes' gradients add up to one.
#[inline(always)]
fn solve(a: Upwind, b: Upwind) -> f32 {
    let alone = (a.value + a.cost).min(b.value + b.cost);
    if alone <= a.value.max(b.value) || a.cost.max(b.cost) == f32::INFINITY {
        return alone;
    }
    let aa = a.cost * a.cost;
    let bb = b.cost * b.cost;
    let gap = b.value - a.value;
    a.value + (gap * aa + a.cost * b.cost * (aa + bb - gap * gap).max(0.0).sqrt()) / (aa + bb)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_update_solves_the_quadratic() {
        let axis = |value, cost| Upwind { value, cost, side: 0 };
        // (4 - 1)² + (4 - 0)² = 5², and (3 / 5)² + ((3 - 1) / 2.5)² = 1.
        assert!((solve(axis(1.0, 5.0), axis(0.0, 5.0)) - 4.0).abs() < 1e-6);
        assert!((solve(axis(0.0, 5.0), axis(1.0, 2.5)) - 3.0).abs() < 1e-6);
        assert_eq!(solve(axis(1.0, 2.0), axis(f32::INFINITY, 2.0)), 3.0);
    }

    /// The length of the shortest way between two points that keeps out of a disc at the origin.
    fn round_a_disc(from: Vec2, to: Vec2, radius: f64) -> f64 {
        let arc = from.angle(&to) - (radius / from.norm()).acos() - (radius / to.norm()).acos();
        let tangent = |p: Vec2| (p.norm_squared() - radius * radius).sqrt();
        if arc > 0.0 { tangent(from) + radius * arc + tangent(to) } else { (to - from).norm() }
    }

    /// The worst and the mean relative error, at points 0.5 m apart beyond a disc 3.2 m across.
    fn errors(cell: f64) -> (f64, f64) {
        let reach = (6.0 / cell).round() as usize;
        let radius = 1.6;
        let goal = Vec2::new(-4.0, 0.3);
        let at = |cell_index: [usize; 2]| Vec2::from(cell_index.map(|index| (index as f64 - reach as f64) * cell));
        let cells = |step: usize| {
            (0..=2 * reach)
                .step_by(step)
                .flat_map(move |row| (0..=2 * reach).step_by(step).map(move |column| [column, row]))
        };
        let seeds: Vec<_> = cells(1).filter(|&seed| (at(seed) - goal).norm() < 1.5 * cell).collect();
        let mut marching = FastMarching::default();
        let mut errors = Vec::new();
        for target in cells(reach / 12).filter(|&target| at(target).x > 0.0 && at(target).norm() > radius + 0.5) {
            marching.reset(2 * reach + 1);
            seeds.iter().for_each(|&seed| marching.seed(seed, (at(seed) - goal).norm() as f32));
            let found = marching.march(target, |here| (at(here).norm() > radius).then_some([cell as f32; 4])).unwrap();
            errors.push((f64::from(found) / round_a_disc(at(target), goal, radius) - 1.0).abs());
        }
        (errors.iter().copied().fold(0.0, f64::max), errors.iter().sum::<f64>() / errors.len() as f64)
    }

    #[test]
    fn distances_round_an_obstacle_are_within_three_percent() {
        let fine = errors(0.1);
        let coarse = errors(0.25);
        println!("worst and mean: {fine:.4?} on cells of 0.1 m, {coarse:.4?} on cells of 0.25 m");
        // Coarse cells make the obstacle itself larger, which shows right behind it.
        assert!(fine.0 < 0.03 && coarse.1 < 0.03, "{fine:?} {coarse:?}");
    }

    #[test]
    fn the_descent_points_at_the_source_and_a_sealed_cell_has_no_potential() {
        let mut marching = FastMarching::default();
        marching.reset(41);
        marching.seed([40, 30], 0.0);
        marching.march([0, 0], |_| Some([1.0; 4]));
        assert!((marching.descent([0, 0]) - Vec2::new(0.8, 0.6)).norm() < 0.02);
        marching.reset(9);
        marching.seed([8, 4], 0.0);
        assert_eq!(marching.march([0, 4], |[column, _]| (column != 4).then_some([1.0; 4])), None);
    }
}
