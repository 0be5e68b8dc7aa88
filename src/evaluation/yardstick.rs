//! What an episode is measured against: the shortest way, and the same crowd with no robot in it.

use std::sync::{Arc, Mutex, PoisonError};

use super::delay::LostTime;
use crate::geometry::Vec2;
use crate::routing::{Congestion, Destination, Router, Search, Subareas};
use crate::scenario::Spec;
use crate::scenario::expect::Metric;
use crate::world::Terrain;
use crate::{Setting, Simulation};

/// Start, goal, radius and tolerance, with the length of the shortest way.
type KnownWay = ((Vec2, Vec2, f64, f64), Option<f64>);

/// The same for every seed of a setting, so a sweep makes it once.
#[derive(Debug)]
pub struct Yardstick {
    setting: Setting,
    without_robots: Option<Setting>,
    ways: Mutex<Vec<KnownWay>>,
}

impl Yardstick {
    /// `measures_delay` costs a second run of the crowd for each episode. A bound on the delay overrules it.
    pub fn new(setting: &Setting, measures_delay: bool) -> Self {
        let has_both = !setting.scenario.spec.robots.is_empty() && !setting.scenario.spec.people.is_empty();
        let is_bounded = |(metric, _)| matches!(metric, Metric::CrowdDelay | Metric::DelayPerPerson);
        let measures_delay = measures_delay || setting.scenario.spec.expect.bounds().any(is_bounded);
        let without_robots = (measures_delay && has_both).then(|| {
            let mut setting = setting.clone();
            Arc::make_mut(&mut setting.scenario).spec.robots.clear();
            setting
        });
        Self { setting: setting.clone(), without_robots, ways: Mutex::default() }
    }

    /// The time that people lose up to `time` when there is no robot.
    pub(super) fn lost_time(&self, seed: u64, time: f64) -> Option<f64> {
        let mut simulation = Simulation::new(self.without_robots.as_ref()?, seed).ok()?;
        let mut lost = LostTime::default();
        lost.observe(&simulation);
        while simulation.time() < time && !simulation.crowd.has_left() {
            simulation.step();
            lost.observe(&simulation);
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
            Some(route.length(start) + (goal - route.end(start)).norm())
        };
        let length = if walls.is_clear(start, goal, radius) { Some((goal - start).norm()) } else { round_walls() };
        let length = length.map(|length| (length - tolerance).max(0.0));
        ways.push((question, length));
        length
    }
}
