//! Which points of a map with a free margin are inside a building, even if its doors are open.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use crate::geometry::{Vec2, direction};
use crate::scenario::OccupancyGrid;
use crate::world::Walls;

/// Gaps of these widths are taken for doors, the narrowest first. Chosen by trial.
pub const DOORS_M: [f64; 3] = [3.0, 6.0, 12.0];
/// Of so many rays from a point indoors, all but one end on a cell of the map and not on its border.
const RAYS: u32 = 8;
/// The map is looked at in tiles of about this side, and in no more than so many along a side.
const TILE_M: f64 = 0.25;
const MOST_TILES: usize = 500;

pub struct Outdoors<'a> {
    map: &'a OccupancyGrid,
    tiles: Tiles,
    /// For each of `DOORS_M`, the tiles that a square of that side sweeps when it comes from off the map.
    swept: [Vec<bool>; DOORS_M.len()],
}

impl<'a> Outdoors<'a> {
    pub fn of(map: &'a OccupancyGrid) -> Self {
        let tiles = Tiles::over(map);
        let mut is_wall = vec![false; tiles.count()];
        for (row, cells) in map.cells.chunks(map.width).enumerate() {
            let closed = |(_, cell): &(usize, &i8)| !(OccupancyGrid::FREE..OccupancyGrid::OCCUPIED).contains(cell);
            cells.iter().enumerate().filter(closed).for_each(|(column, _)| is_wall[tiles.at(column, row)] = true);
        }
        let room = tiles.steps_from(|tile| is_wall[tile], &AROUND, |_| true);
        let swept = DOORS_M.map(|door| {
            let half = tiles.spanning(door / 2.0);
            let middles = tiles.steps_from(|tile| tile == 0, &AROUND[..4], |tile| room[tile] > half);
            let is_middle = |tile: usize| middles[tile] < usize::MAX && room[tile] > half;
            // Steps along the axes cannot slip through a diagonal wall, and twice as many reach the square's corners.
            let steps = tiles.steps_from(is_middle, &AROUND[..4], |tile| !is_wall[tile]);
            steps.into_iter().map(|steps| steps <= 2 * half).collect()
        });
        Self { map, tiles, swept }
    }

    /// Whether the only ways from `p` off the map are narrower than `DOORS_M[door]`.
    pub fn is_behind(&self, door: usize, p: Vec2) -> bool {
        let (column, row) = self.map.cell_at(p);
        self.map.index(column, row).is_some() && !self.swept[door][self.tiles.at(column as usize, row as usize)]
    }

    /// Whether there are walls nearly all round `p`, as there also are in a courtyard.
    pub fn is_surrounded(&self, p: Vec2, walls: &Walls) -> bool {
        let map = self.map;
        let range = (map.width + map.height) as f64 * map.resolution;
        let leaves_map = |&way: &Vec2| {
            let length = walls.cast(p, way, range).unwrap_or(range);
            let (column, row) = map.cell_at(p + way * (length + map.resolution / 2.0));
            map.index(column, row).is_none()
        };
        // Askew, so that no ray runs along a wall.
        let ways = (0..RAYS).map(|ray| direction(TAU * (f64::from(ray) + 0.3) / f64::from(RAYS)));
        ways.filter(leaves_map).count() <= 1
    }
}

/// The steps to a tile's neighbours; first those along the axes.
const AROUND: [[isize; 2]; 8] = [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];

/// Squares of whole cells over a map and a free border round it, row by row.
struct Tiles {
    /// Along a tile's side.
    cells: usize,
    side: f64,
    border: usize,
    columns: usize,
    rows: usize,
}

impl Tiles {
    fn over(map: &OccupancyGrid) -> Self {
        let cells = ((TILE_M / map.resolution).ceil() as usize).max(map.width.max(map.height).div_ceil(MOST_TILES));
        let side = cells as f64 * map.resolution;
        let border = (DOORS_M[DOORS_M.len() - 1] / 2.0 / side).ceil() as usize + 1;
        let [columns, rows] = [map.width, map.height].map(|length| length.div_ceil(cells) + 2 * border);
        Self { cells, side, border, columns, rows }
    }

    fn count(&self) -> usize {
        self.columns * self.rows
    }

    fn spanning(&self, metres: f64) -> usize {
        (metres / self.side).ceil() as usize
    }

    /// The tile over a cell of the map.
    fn at(&self, column: usize, row: usize) -> usize {
        (row / self.cells + self.border) * self.columns + column / self.cells + self.border
    }

    /// For each tile, the fewest `moves` from a start, or `usize::MAX`. A tile that is not open is entered, but not left.
    fn steps_from(
        &self,
        is_start: impl Fn(usize) -> bool,
        moves: &[[isize; 2]],
        is_open: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let mut steps = vec![usize::MAX; self.count()];
        let mut queue: VecDeque<usize> = (0..self.count()).filter(|&tile| is_start(tile)).collect();
        queue.iter().for_each(|&tile| steps[tile] = 0);
        while let Some(tile) = queue.pop_front() {
            for &[dx, dy] in moves {
                let column = (tile % self.columns).wrapping_add_signed(dx);
                let row = (tile / self.columns).wrapping_add_signed(dy);
                if column < self.columns && row < self.rows && steps[row * self.columns + column] == usize::MAX {
                    let next = row * self.columns + column;
                    steps[next] = steps[tile] + 1;
                    queue.extend(is_open(next).then_some(next));
                }
            }
        }
        steps
    }
}
