//! Whether a robot of any shape can get from one place to another at all.

use std::collections::HashSet;
use std::f64::consts::TAU;

use super::ExactFrontier;
use super::shortest_path::shortest_path_length;
use crate::geometry::{Pose, Vec2};
use crate::scenario::Vehicle;
use crate::world::World;

/// The spacing of the lattice of poses, in position and at the footprint's furthest corner.
const STEP_M: f64 = 0.05;
/// A pose of the lattice may overlap a wall by this much, since a free pose may lie between those of the lattice.
const SLACK_M: f64 = 0.02;
/// A search that has tried this many poses gives the robot the benefit of the doubt.
const MOST_POSES: usize = 3_000_000;
const LEAST_RADIUS_M: f64 = 0.05;

/// A column, a row, and a heading; no heading where the robot has room to turn all round.
type Cell = (i32, i32, Option<u16>);

/// False only if no drive could bring the robot within `tolerance` of `goal`, with every door open. A footprint is free
/// to slide and turn, so a car may still be unable to.
pub fn can_reach(vehicle: &Vehicle, world: &World, start: Pose, goal: Vec2, tolerance: f64) -> bool {
    let disc_reaches = |radius: f64| shortest_path_length(world, start.position, goal, radius, tolerance).is_some();
    let walls = &world.layouts[0];
    if walls.fits(start.position, vehicle.radius - 1e-9) && disc_reaches(vehicle.radius) {
        return true;
    }
    let core = (vehicle.inner_radius() - STEP_M).max(LEAST_RADIUS_M);
    disc_reaches(core) && search(vehicle, world, start, goal, tolerance)
}

fn search(vehicle: &Vehicle, world: &World, start: Pose, goal: Vec2, tolerance: f64) -> bool {
    let walls = &world.layouts[0];
    let headings = vehicle.footprint.map_or(1, |_| (TAU * vehicle.radius / STEP_M / 4.0).ceil() as u16 * 4);
    let position_of = |column: i32, row: i32| start.position + Vec2::new(column.into(), row.into()) * STEP_M;
    let fits = |position: Vec2, heading: u16| {
        let body = vehicle.body_at(Pose { position, yaw: TAU * f64::from(heading) / f64::from(headings) });
        world.bounds.contains(position) && walls.is_floor(position) && walls.gap(&body, STEP_M) > -SLACK_M
    };
    let first = (start.yaw.rem_euclid(TAU) / TAU * f64::from(headings)).round() as u16 % headings;
    let mut cells: Vec<Cell> = vec![(0, 0, Some(first))];
    let mut seen: HashSet<Cell> = cells.iter().copied().collect();
    let mut frontier = ExactFrontier::default();
    frontier.push(0.0, 0);
    while let Some((_, index)) = frontier.pop() {
        let (column, row, heading) = cells[index];
        let here = position_of(column, row);
        let is_there = (goal - here).norm() <= tolerance && (walls.sees(here, goal) || !walls.is_on_open_floor(goal));
        if is_there || seen.len() > MOST_POSES {
            return true;
        }
        let turns =
            heading.into_iter().flat_map(|it| [it + 1, it + headings - 1]).map(|it| (0, 0, Some(it % headings)));
        for (right, up, heading) in
            [(1, 0), (-1, 0), (0, 1), (0, -1)].map(|(right, up)| (right, up, heading)).into_iter().chain(turns)
        {
            let position = position_of(column + right, row + up);
            let mut offer = |heading: Option<u16>| {
                let cell = (column + right, row + up, heading);
                if seen.insert(cell) && heading.is_none_or(|heading| fits(position, heading)) {
                    frontier.push((goal - position).norm(), cells.len());
                    cells.push(cell);
                }
            };
            if world.bounds.contains(position) && walls.fits(position, vehicle.radius) {
                offer(None);
            } else {
                heading.map_or(0..headings, |it| it..it + 1).for_each(|heading| offer(Some(heading)));
            }
        }
    }
    false
}
