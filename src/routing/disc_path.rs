//! The shortest way of a disc to a goal, with nobody about.

use super::{Congestion, Destination, Router, Search, Subareas};
use crate::geometry::Vec2;
use crate::scenario::Spec;
use crate::world::{Terrain, World};

const TIGHTENING_ROUNDS: usize = 6;
const CUT_HALVINGS: i32 = 10;

pub struct DiscPath {
    /// Its corners, from the start on, before it is pulled tight.
    pub points: Vec<Vec2>,
    /// Metres to the edge of the tolerance, once it is pulled tight.
    pub length: f64,
}

/// How a disc gets within `tolerance` of `goal`, through any door that ever opens; `None` if it cannot.
pub fn disc_path(world: &World, start: Vec2, goal: Vec2, radius: f64, tolerance: f64) -> Option<DiscPath> {
    let walls = world.lasting_walls();
    let path = |points: Vec<Vec2>, length: f64| DiscPath { points, length: (length - tolerance).max(0.0) };
    if walls.is_clear(start, goal, radius) {
        return Some(path(vec![start, goal], (goal - start).norm()));
    }
    let terrain = &Terrain::new(&Spec::default());
    let subareas = &Subareas::new(world.bounds, walls, terrain, radius);
    let router = Router { subareas, walls, terrain, congestion: &Congestion::default(), blocked: None };
    let destination = Destination::point(goal, tolerance, !walls.is_on_open_floor(goal), subareas, walls);
    let (route, _) = router.route(start, &destination, &mut Search::default())?;
    let points: Vec<Vec2> = [start].into_iter().chain(route.points(start)).collect();
    let length = taut_length(points.clone(), |from, to| walls.is_clear(from, to, radius));
    Some(path(points, length + (goal - route.end(start)).norm()))
}

/// The length of a route that keeps some room at its corners, once it is pulled tight round them.
pub fn taut_length(mut points: Vec<Vec2>, is_clear: impl Fn(Vec2, Vec2) -> bool) -> f64 {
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
