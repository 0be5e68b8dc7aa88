//! The shortest way of a disc to a goal, with nobody about.

use super::{Congestion, Destination, Router, Search, Subareas};
use crate::geometry::Vec2;
use crate::scenario::{Spec, Vehicle};
use crate::world::{Terrain, World};

const TIGHTENING_ROUNDS: usize = 6;
const CUT_HALVINGS: i32 = 10;
const LEAST_RADIUS_M: f64 = 0.05;

/// As [`shortest_path_length`], for a robot. One with a footprint is taken as a disc of its width, or, if it stands nearer to a wall than
/// that disc could, as the largest disc round its origin.
pub fn shortest_path_of(vehicle: &Vehicle, world: &World, start: Vec2, goal: Vec2, tolerance: f64) -> Option<f64> {
    let length = |radius: f64| shortest_path_length(world, start, goal, radius, tolerance);
    let core = || vehicle.footprint.and_then(|footprint| length(footprint.inner_radius().max(LEAST_RADIUS_M)));
    length(vehicle.half_width()).or_else(core)
}

/// Metres that a disc must go to get within `tolerance` of `goal`, with every door open; `None` if it cannot.
pub fn shortest_path_length(world: &World, start: Vec2, goal: Vec2, radius: f64, tolerance: f64) -> Option<f64> {
    let walls = &world.layouts[0];
    let terrain = &Terrain::new(&Spec::default());
    let round_walls = || {
        let subareas = &Subareas::new(world.bounds, walls, terrain, radius);
        let router = Router { subareas, walls, terrain, congestion: &Congestion::default(), blocked: None };
        let destination = Destination::point(goal, tolerance, !walls.is_on_open_floor(goal), subareas, walls);
        let (route, _) = router.route(start, &destination, &mut Search::default())?;
        let points = [start].into_iter().chain(route.points(start)).collect();
        Some(taut_length(points, |from, to| walls.is_clear(from, to, radius)) + (goal - route.end(start)).norm())
    };
    let length = if walls.is_clear(start, goal, radius) { Some((goal - start).norm()) } else { round_walls() };
    length.map(|length| (length - tolerance).max(0.0))
}

/// The length of a route that keeps some room at its corners, once it is pulled tight round them.
fn taut_length(mut points: Vec<Vec2>, is_clear: impl Fn(Vec2, Vec2) -> bool) -> f64 {
    for _ in 0..TIGHTENING_ROUNDS {
        let mut tighter = vec![points[0]];
        for pair in points[1..].windows(2) {
            let last = tighter[tighter.len() - 1];
            let corner = pair[0];
            let next = pair[1];
            if is_clear(last, next) {
                continue;
            }
            // The corner is cut off as deeply as the walls allow.
            let cut = |depth: f64| [corner.lerp(&last, depth), corner.lerp(&next, depth)];
            let deepen = |depth: f64, halving: i32| {
                let deeper = depth + 0.5_f64.powi(halving);
                if is_clear(cut(deeper)[0], cut(deeper)[1]) { deeper } else { depth }
            };
            let depth = (1..=CUT_HALVINGS).fold(0.0, deepen);
            tighter.extend(&cut(depth)[..if depth > 0.0 { 2 } else { 1 }]);
        }
        tighter.push(points[points.len() - 1]);
        points = tighter;
    }
    points.windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum()
}
