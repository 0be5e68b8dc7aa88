//! The length of a robot's shortest way to a goal, with nobody about.

use super::disc_path::{disc_path, taut_length};
use super::pose_search::{Found, LEAST_RADIUS_M, PoseSearch, core_radius};
use crate::geometry::{Segment, Vec2};
use crate::scenario::Vehicle;
use crate::world::World;

/// A footprint follows a route while it stays within this many of its outer radii, which is room enough to swing out at
/// a corner. Chosen by trial.
const FOLLOWING_RADII: f64 = 2.0;

/// Metres that a robot must go to get within `tolerance` of `goal`, through any door that ever opens.
///
/// One with a footprint is taken as a disc of its width, or, if it stands nearer to a wall than that disc could, as the
/// largest disc round its origin. If the footprint cannot follow that disc's route, but has another, the other counts.
pub fn shortest_path_of(vehicle: &Vehicle, world: &World, start: Vec2, goal: Vec2, tolerance: f64) -> Option<f64> {
    let of_disc = |radius: f64| disc_path(world, start, goal, radius, tolerance);
    let Some(footprint) = vehicle.footprint else { return of_disc(vehicle.radius).map(|path| path.length) };
    let path = of_disc(vehicle.half_width()).or_else(|| of_disc(footprint.inner_radius().max(LEAST_RADIUS_M)))?;
    let search = PoseSearch { vehicle, world, start, start_yaw: None, goal, tolerance, goal_yaw: None, is_rough: true };
    let along_path = |position: Vec2, _| way_left(&path.points, position, FOLLOWING_RADII * vehicle.radius);
    if !matches!(search.run(along_path), Found::NoWay) {
        return Some(path.length);
    }
    let detour = match search.run(|position, driven| Some(driven + (goal - position).norm())) {
        Found::Way(mut points) => {
            points.push(goal);
            let is_clear = |from, to| world.lasting_walls().is_clear(from, to, core_radius(vehicle));
            Some(taut_length(points, is_clear) - tolerance)
        }
        // The footprint can go wherever the disc round it can.
        Found::TooManyPoses => of_disc(vehicle.radius).map(|path| path.length),
        Found::NoWay => None,
    };
    Some(detour.map_or(path.length, |detour| detour.max(path.length)))
}

/// Metres to the nearest point of a path and on to its end; `None` if that point is further away than `reach`.
fn way_left(points: &[Vec2], position: Vec2, reach: f64) -> Option<f64> {
    let mut beyond = 0.0;
    let ways = points.windows(2).rev().map(|ends| {
        let stretch = Segment::new(ends[0], ends[1]);
        let nearest = stretch.nearest(position);
        let distance = (nearest - position).norm();
        let left = distance + (stretch.end - nearest).norm() + beyond;
        beyond += stretch.length();
        (distance, left)
    });
    ways.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(distance, _)| distance <= reach).map(|(_, left)| left)
}
