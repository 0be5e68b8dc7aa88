//! A short way round bodies that stand still, found on a fine grid close by.

use std::f64::consts::SQRT_2;

use super::{Frontier, Route};
use crate::geometry::{Segment, Vec2};
use crate::world::Walls;

const CELL_M: f64 = 0.08;
/// Cells from the middle of the window to its edge.
const REACH: isize = 56;
const SIDE: isize = 2 * REACH + 1;
pub const REACH_M: f64 = REACH as f64 * CELL_M;
/// The detour rejoins the route about this far on.
const REJOIN_M: f64 = 2.5;
/// It may not rejoin this near to the edge of the window, where there is no room to go round.
const RIM_M: f64 = 1.0;

/// A disc that the walker's centre must stay out of.
pub type Disc = (Vec2, f64);

/// Splices a detour into `route`; false if there is none.
pub fn find(route: &mut Route, from: Vec2, radius: f64, discs: &[Disc], walls: &Walls) -> bool {
    // Whoever is already too near to a body may stay that near.
    let discs: Vec<Disc> = discs.iter().map(|&(at, reach)| (at, reach.min((at - from).norm() - 1e-6))).collect();
    let is_open = |walk: Segment| {
        discs.iter().all(|&(at, reach)| walk.distance(at) >= reach) && walls.is_clear(walk.start, walk.end, radius)
    };
    let Some((skipped, target)) = rejoining_point(route, from, |p| is_open(Segment::new(p, p))) else { return false };
    let Some(cells) = search(from, target, |p| is_open(Segment::new(p, p))) else { return false };
    let mut corners = Vec::new();
    let mut last = from;
    for pair in cells.windows(2) {
        if !is_open(Segment::new(last, pair[1])) {
            last = pair[0];
            corners.push(last);
        }
    }
    corners.push(target);
    route.splice(skipped, &corners);
    true
}

/// An open point on the route ahead, with the number of corners before it.
fn rejoining_point(route: &Route, from: Vec2, is_open: impl Fn(Vec2) -> bool) -> Option<(usize, Vec2)> {
    let mut found = None;
    for (corners, leg) in route.legs(from).enumerate() {
        let samples = (leg.length() / CELL_M).ceil().max(1.0);
        for p in (1..=samples as usize).map(|sample| leg.at(sample as f64 / samples)) {
            let distance = (p - from).norm();
            if distance > REACH_M - RIM_M {
                return None;
            }
            found = is_open(p).then_some((corners, p));
            if found.is_some() && distance >= REJOIN_M {
                return found;
            }
        }
    }
    found
}

/// A* over the window; the centres of the cells from `from` to next to `target`.
fn search(from: Vec2, target: Vec2, is_open: impl Fn(Vec2) -> bool) -> Option<Vec<Vec2>> {
    let centre = |cell: usize| {
        from + Vec2::new((cell as isize % SIDE - REACH) as f64, (cell as isize / SIDE - REACH) as f64) * CELL_M
    };
    let start = (REACH * SIDE + REACH) as usize;
    // The length of the best way to each cell and the cell before it; a closed cell has length 0.
    let mut best: Vec<Option<(f64, usize)>> = vec![None; (SIDE * SIDE) as usize];
    best[start] = Some((0.0, start));
    let mut frontier = Frontier::default();
    frontier.push(0.0, start);
    while let Some((_, cell)) = frontier.pop() {
        if (centre(cell) - target).norm() <= SQRT_2 * CELL_M {
            let back = std::iter::successors(Some(cell), |&cell| {
                best[cell].filter(|_| cell != start).map(|(_, before)| before)
            });
            let mut way: Vec<Vec2> = [target].into_iter().chain(back.map(centre)).collect();
            way.reverse();
            return Some(way);
        }
        let column = cell as isize % SIDE;
        let row = cell as isize / SIDE;
        let length = best[cell]?.0;
        for (dx, dy) in [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)] {
            if !(0..SIDE).contains(&(column + dx)) || !(0..SIDE).contains(&(row + dy)) {
                continue;
            }
            let next = ((row + dy) * SIDE + column + dx) as usize;
            let length = length + CELL_M * if dx * dy == 0 { 1.0 } else { SQRT_2 };
            if best[next].is_none() && !is_open(centre(next)) {
                best[next] = Some((0.0, next));
            } else if best[next].is_none_or(|(known, _)| length < known - 1e-9) {
                best[next] = Some((length, cell));
                frontier.push(length + (centre(next) - target).norm(), next);
            }
        }
    }
    None
}
