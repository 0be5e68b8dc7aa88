//! The flow field of Ávila Moré et al., section III-B: for each cell, the way to one goal.

use super::Frontier;

/// The eight moves, as (columns, rows), each with its cost.
const MOVES: [([i32; 2], f32); 8] = [
    ([1, 0], 10.0),
    ([0, 1], 10.0),
    ([-1, 0], 10.0),
    ([0, -1], 10.0),
    ([1, 1], 14.0),
    ([-1, 1], 14.0),
    ([-1, -1], 14.0),
    ([1, -1], 14.0),
];
const IN_SIGHT: u8 = 8;
const NO_WAY: u8 = 9;

/// What a cell tells whoever is on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flow {
    /// The goal is in sight.
    Straight,
    /// To the neighbour so many columns and rows away.
    Step([i32; 2]),
}

/// A byte for each cell: an index into [`MOVES`], [`IN_SIGHT`] or [`NO_WAY`].
#[derive(Clone, Debug)]
pub struct FlowField {
    size: [i32; 2],
    cells: Vec<u8>,
}

impl FlowField {
    /// `modifiers` scale the cost of each cell, row by row; that of a wall is infinite.
    pub fn new(size: [i32; 2], modifiers: &[f32], goal: [i32; 2]) -> Self {
        let mut field = Self { size, cells: vec![NO_WAY; modifiers.len()] };
        field.spread(modifiers, goal);
        field.cast_rays(modifiers, goal);
        field
    }

    fn index(&self, [column, row]: [i32; 2]) -> Option<usize> {
        ((0..self.size[0]).contains(&column) && (0..self.size[1]).contains(&row))
            .then(|| (row * self.size[0] + column) as usize)
    }

    /// `None` in a wall, outside the field, and where no way leads to the goal.
    pub fn at(&self, cell: [i32; 2]) -> Option<Flow> {
        match self.cells[self.index(cell)?] {
            NO_WAY => None,
            IN_SIGHT => Some(Flow::Straight),
            step => Some(Flow::Step(MOVES[usize::from(step)].0)),
        }
    }

    /// Points each cell at its parent, cheapest first from the goal, and returns the costs.
    fn spread(&mut self, modifiers: &[f32], goal: [i32; 2]) -> Vec<f32> {
        let mut costs = vec![f32::INFINITY; modifiers.len()];
        let mut frontier = Frontier::default();
        if let Some(goal) = self.index(goal) {
            costs[goal] = 0.0;
            frontier.push(0.0, goal);
        }
        while let Some((cost, parent)) = frontier.pop() {
            if cost as f32 > costs[parent] {
                continue;
            }
            let [column, row] = [parent as i32 % self.size[0], parent as i32 / self.size[0]];
            for (([dx, dy], length), step) in MOVES.into_iter().zip(0..) {
                let Some(child) = self.index([column - dx, row - dy]) else { continue };
                let total = costs[parent] + length * modifiers[child];
                let is_wall = |cell: [i32; 2]| self.index(cell).is_none_or(|index| modifiers[index].is_infinite());
                if total < costs[child]
                    && (dx * dy == 0 || !(is_wall([column - dx, row]) || is_wall([column, row - dy])))
                {
                    costs[child] = total;
                    self.cells[child] = step;
                    frontier.push(total.into(), child);
                }
            }
        }
        costs
    }

    /// Marks the cells that a ray from the goal to the perimeter meets before a wall or dearer floor.
    fn cast_rays(&mut self, modifiers: &[f32], goal: [i32; 2]) {
        let Some(start) = self.index(goal) else { return };
        let [columns, rows] = self.size;
        let dearest = if modifiers[start].is_finite() { modifiers[start] } else { 1.0 };
        self.cells[start] = IN_SIGHT;
        let across = (0..columns).flat_map(|column| [[column, 0], [column, rows - 1]]);
        for end in across.chain((0..rows).flat_map(|row| [[0, row], [columns - 1, row]])) {
            let mut last = goal;
            for cell in bresenham(goal, end) {
                let is_open = |cell: [i32; 2]| self.index(cell).filter(|&index| modifiers[index] <= dearest);
                // A ray must not slip between two wall cells that meet at a corner.
                let Some(index) = is_open([last[0], cell[1]]).or(is_open([cell[0], last[1]])).and(is_open(cell)) else {
                    break;
                };
                self.cells[index] = IN_SIGHT;
                last = cell;
            }
        }
    }
}

/// The cells of a line, without the first.
fn bresenham(mut cell: [i32; 2], end: [i32; 2]) -> impl Iterator<Item = [i32; 2]> {
    let dx = end[0] - cell[0];
    let dy = end[1] - cell[1];
    let mut error = dx.abs() - dy.abs();
    (0..dx.abs().max(dy.abs())).map(move |_| {
        let doubled = 2 * error;
        if doubled > -dy.abs() {
            error -= dy.abs();
            cell[0] += dx.signum();
        }
        if doubled < dx.abs() {
            error += dx.abs();
            cell[1] += dy.signum();
        }
        cell
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A field to the first cell of a drawing: `#` is a wall, and a digit is a modifier.
    fn drawn(rows: &[&str]) -> (FlowField, Vec<f32>) {
        let modifier = |cell: char| cell.to_digit(10).map_or(f32::INFINITY, |digit| digit as f32);
        let modifiers: Vec<f32> = rows.concat().chars().map(modifier).collect();
        let build = || FlowField::new([rows[0].len() as i32, rows.len() as i32], &modifiers, [0, 0]);
        (build(), build().spread(&modifiers, [0, 0]))
    }

    #[test]
    fn moves_cost_10_and_14_times_the_modifier() {
        assert_eq!(drawn(&["111", "111"]).1, [0.0, 10.0, 20.0, 10.0, 14.0, 24.0]);
        let (field, costs) = drawn(&["151", "111"]);
        assert_eq!(costs, [0.0, 50.0, 28.0, 10.0, 14.0, 24.0]);
        assert_eq!(field.at([2, 0]), Some(Flow::Step([-1, 1])));
    }

    #[test]
    fn no_diagonal_cuts_a_corner() {
        let (field, costs) = drawn(&["1#1", "111"]);
        assert_eq!((costs[2], costs[4]), (40.0, 20.0));
        assert_eq!(field.at([2, 0]), Some(Flow::Step([0, 1])));
        assert_eq!(drawn(&["1#", "#1"]).0.at([1, 1]), None);
    }

    #[test]
    fn rays_give_sight_up_to_a_wall() {
        assert_eq!(bresenham([0, 0], [5, -2]).collect::<Vec<_>>(), [[1, 0], [2, -1], [3, -1], [4, -2], [5, -2]]);
        let (field, _) = drawn(&["11#11", "11111", "11111"]);
        assert_eq!(field.at([4, 2]), Some(Flow::Straight));
        assert_eq!(field.at([3, 0]), Some(Flow::Step([0, 1])));
    }
}
