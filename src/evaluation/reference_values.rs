//! What an episode is measured against: the shortest way, and the same crowd with no robot in it.

use std::sync::{Mutex, PoisonError};

use super::delay::LostTime;
use crate::geometry::Vec2;
use crate::routing::shortest_path_of;
use crate::scenario::expect::Metric;
use crate::{Setting, Simulation, Vehicle};

/// Start, goal, vehicle and tolerance, with the length of the shortest way.
type KnownPath = ((Vec2, Vec2, Vehicle, f64), Option<f64>);

/// It is the same for every seed of a setting, so a sweep makes it once for each case.
#[derive(Debug)]
pub struct ReferenceValues {
    setting: Setting,
    measures_delay: bool,
    paths: Mutex<Vec<KnownPath>>,
}

impl ReferenceValues {
    /// `measures_delay` costs a second run of the crowd for each episode. A bound on the delay overrules it.
    pub fn new(setting: &Setting, measures_delay: bool) -> Self {
        let has_both = !setting.scenario.spec.robots.is_empty() && !setting.scenario.spec.people.is_empty();
        let is_bounded = |(metric, _)| matches!(metric, Metric::CrowdDelay | Metric::DelayPerPerson);
        let measures_delay = has_both && (measures_delay || setting.scenario.spec.expect.bounds().any(is_bounded));
        Self { setting: setting.clone(), measures_delay, paths: Mutex::default() }
    }

    /// The time that people would have lost so far in this episode with no robot.
    pub(super) fn lost_time(&self, episode: &Simulation) -> Option<f64> {
        if !self.measures_delay {
            return None;
        }
        let mut simulation = episode.again_without_robots().ok()?;
        let mut lost = LostTime::default();
        lost.observe(&simulation, simulation.bodies());
        while simulation.time() < episode.time() && !simulation.crowd.has_left() {
            simulation.step();
            lost.observe(&simulation, simulation.bodies());
        }
        Some(lost.seconds())
    }

    /// Metres that a robot must go to get within `tolerance` of `goal`, through any door that ever opens.
    pub(super) fn shortest_path(&self, start: Vec2, goal: Vec2, vehicle: &Vehicle, tolerance: f64) -> Option<f64> {
        let mut paths = self.paths.lock().unwrap_or_else(PoisonError::into_inner);
        let question = (start, goal, *vehicle, tolerance);
        if let Some(&(_, length)) = paths.iter().find(|(known, _)| *known == question) {
            return length;
        }
        let length = shortest_path_of(vehicle, &self.setting.prepared.world, start, goal, tolerance);
        paths.push((question, length));
        length
    }
}
