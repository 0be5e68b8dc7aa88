//! What an episode is measured against: the shortest way, and the same crowd with no robot in it.

use std::sync::{Mutex, PoisonError};

use super::delay::LostTime;
use crate::geometry::Vec2;
use crate::routing::{Congestion, Destination, Router, Search, Subareas};
use crate::scenario::Spec;
use crate::scenario::expect::Metric;
use crate::world::Terrain;
use crate::{Setting, Simulation};

const TIGHTENING_ROUNDS: usize = 6;
const CUT_HALVINGS: i32 = 10;

/// Start, goal, radius and tolerance, with the length of the shortest way.
type KnownWay = ((Vec2, Vec2, f64, f64), Option<f64>);

/// The same for every seed of a setting, so a sweep makes it once.
#[derive(Debug)]
pub struct Yardstick {
    setting: Setting,
    measures_delay: bool,
    ways: Mutex<Vec<KnownWay>>,
}

impl Yardstick {
    /// `measures_delay` costs a second run of the crowd for each episode. A bound on the delay overrules it.
    pub fn new(setting: &Setting, measures_delay: bool) -> Self {
        let has_both = !setting.scenario.spec.robots.is_empty() && !setting.scenario.spec.people.is_empty();
        let is_bounded = |(metric, _)| matches!(metric, Metric::CrowdDelay | Metric::DelayPerPerson);
        let measures_delay = has_both && (measures_delay || setting.scenario.spec.expect.bounds().any(is_bounded));
        Self { setting: setting.clone(), measures_delay, ways: Mutex::default() }
    }

    /// The time that people lose up to `time` when there is no robot.
    pub(super) fn lost_time(&self, seed: u64, time: f64) -> Option<f64> {
        if !self.measures_delay {
            return None;
        }
        let mut simulation = Simulation::new(&self.setting, seed).ok()?.without_robots();
        let mut lost = LostTime::default();
        lost.observe(&simulation, simulation.bodies());
        while simulation.time() < time && !simulation.crowd.has_left() {
            simulation.step();
            lost.observe(&simulation, simulation.bodies());
        }
        Some(lost.seconds())
    }

    /// Metres that a disc must go to get within `tolerance` of `goal`, with every door open.
    pub(super) fn shortest_way(&self, start: Vec2, goal: Vec2, radius: f64, tolerance: f64) -> Option<f64> {
        let mut ways = self.ways.lock().unwrap_or_else(PoisonError::into_inner);
        let question = (start, goal, radius, tolerance);
        if let Some(&(_, length)) = ways.iter().find(|(known, _)| *known == question) {
            return length;
        }
        let world = &self.setting.venue.world;
        let (walls, terrain) = (&world.layouts[0], &Terrain::new(&Spec::default()));
        let round_walls = || {
            let subareas = &Subareas::new(world.bounds, walls, terrain, radius);
            let router = Router { subareas, walls, terrain, congestion: &Congestion::default(), blocked: None };
            let destination = Destination::point(goal, tolerance, true, subareas, walls);
            let (route, _) = router.route(start, &destination, &mut Search::default())?;
            let points = [start].into_iter().chain(route.points(start)).collect();
            Some(taut_length(points, |from, to| walls.is_clear(from, to, radius)) + (goal - route.end(start)).norm())
        };
        let length = if walls.is_clear(start, goal, radius) { Some((goal - start).norm()) } else { round_walls() };
        let length = length.map(|length| (length - tolerance).max(0.0));
        ways.push((question, length));
        length
    }
}

/// The length of a route that keeps some room at its corners, once it is pulled tight round them.
fn taut_length(mut points: Vec<Vec2>, is_clear: impl Fn(Vec2, Vec2) -> bool) -> f64 {
    for _ in 0..TIGHTENING_ROUNDS {
        let mut tighter = vec![points[0]];
        for pair in points[1..].windows(2) {
            let (last, corner, next) = (tighter[tighter.len() - 1], pair[0], pair[1]);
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
