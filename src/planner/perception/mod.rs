//! What the lidars see and the map lacks: bodies, as tracks, and things that stand, as walls.

mod clusters;
mod detection;
mod kalman;
#[cfg(test)]
mod tests;
mod tuning;
mod unmapped;

use std::collections::VecDeque;
use std::sync::Arc;

use super::Observation;
use super::clearance::Clearance;
use super::grid_frame::GridFrame;
use crate::geometry::{Pose, Vec2, wrap_angle};
use crate::robot::sensors::{Scan, Track};
use crate::scenario::OccupancyGrid;
use clusters::Sweep;
use kalman::KalmanTracker;
use tuning::*;
use unmapped::UnmappedWalls;

/// Finds and tracks bodies in laser scans, and notes the walls that the map lacks.
///
/// It leaves out the bodies that an observation already has tracks of, so it also adds to another tracker.
///
/// ```
/// use crowdloop::{LidarTracker, Observation, Scenario, Setting, Simulation};
///
/// let mut simulation = Simulation::new(&Setting::new(Scenario::load("lunch_rush", &[])?)?, 1)?;
/// let mut tracker = LidarTracker::default();
/// for _ in 0..20 {
///     let mut observation: Observation = simulation.observation_with_scan(0);
///     observation.tracks = &[];
///     tracker.update(&observation);
///     simulation.step();
/// }
/// assert!(tracker.tracks().len() > 5);
/// # Ok::<(), crowdloop::Error>(())
/// ```
#[derive(Default)]
pub struct LidarTracker {
    /// The map as last given, with the distances to its walls.
    map: Option<Clearance>,
    /// The robot's recent poses, each with its time.
    poses: VecDeque<(f64, Pose)>,
    /// When the last scan of each lidar was measured.
    scan_times: Vec<f64>,
    kalman: KalmanTracker,
    unmapped: UnmappedWalls,
    tracks: Vec<Track>,
}

impl LidarTracker {
    /// Takes in the scans of an observation that are new. Call it in every control period.
    pub fn update(&mut self, observation: &Observation) {
        if !observation.is_usable() {
            return self.tracks.clear();
        }
        let now = microseconds(observation.time);
        self.note_pose(now, observation.pose);
        if self.map.as_ref().is_none_or(|known| !Arc::ptr_eq(known.map(), observation.map)) {
            self.map = Some(Clearance::new(observation.map.clone(), 0.0, LATTICE_M));
        }
        let scans = if observation.scans.is_empty() {
            observation.scan.map(std::slice::from_ref).unwrap_or_default()
        } else {
            observation.scans
        };
        self.scan_times.resize(scans.len(), f64::NEG_INFINITY);
        for (index, scan) in scans.iter().enumerate() {
            let delay = if observation.scans.is_empty() { observation.scan_delay } else { scan.delay };
            let time = microseconds(now - delay.max(0.0));
            if time > self.scan_times[index] + SAME_SCAN_S {
                self.scan_times[index] = time;
                self.take_in(scan, time, observation);
            }
        }
        self.unmapped.redraw(observation.map, now);
        self.tracks = self.kalman.tracks(now);
        let known = known_bodies(observation, now);
        self.tracks.retain(|track| {
            known
                .iter()
                .all(|(centre, radius)| (track.position - centre).norm_squared() > (radius + SAME_BODY_M).powi(2))
        });
    }

    /// The bodies as of the last update, in the map frame.
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// The map with the walls that it lacks drawn in; `None` while it lacks none.
    pub fn amended_map(&self) -> Option<&Arc<OccupancyGrid>> {
        self.unmapped.amended_map()
    }

    /// Forgets all that it has seen if the time or the pose has jumped.
    fn note_pose(&mut self, now: f64, pose: Pose) {
        let has_jumped = |&(then, earlier): &(f64, Pose)| {
            !(0.0..=LONGEST_GAP_S).contains(&(now - then))
                || (pose.position - earlier.position).norm() > JUMP_M + FASTEST_M_S * (now - then)
        };
        if self.poses.back().is_some_and(has_jumped) {
            *self = Self::default();
        }
        while self.poses.pop_front_if(|(then, _)| *then < now - LONGEST_GAP_S).is_some() {}
        self.poses.pop_back_if(|(then, _)| *then == now);
        self.poses.push_back((now, pose));
    }

    fn pose_at(&self, time: f64) -> Pose {
        let later = self.poses.partition_point(|&(then, _)| then < time).min(self.poses.len() - 1);
        let (end, to) = self.poses[later];
        let (start, from) = self.poses[later.saturating_sub(1)];
        let share = if end > time && time > start { (end - time) / (end - start) } else { 0.0 };
        Pose { position: to.position.lerp(&from.position, share), yaw: to.yaw + share * wrap_angle(from.yaw - to.yaw) }
    }

    fn take_in(&mut self, scan: &Scan, time: f64, observation: &Observation) {
        let (Some(walls), Some(sweep)) = (&self.map, Sweep::new(scan, self.pose_at(time))) else { return };
        let frame = GridFrame::new(observation.map.origin);
        let clearance = |p: Vec2| walls.at(frame.point_to_grid(p));
        let known = known_bodies(observation, time);
        let is_news = |p: Vec2, range: f64| {
            clearance(p) > ON_WALL_M + ON_WALL_SHARE * range
                && !self.unmapped.holds(p)
                && known.iter().all(|(centre, radius)| (p - centre).norm_squared() > (radius + SAME_BODY_M).powi(2))
        };
        let found = detection::detect(&sweep.clusters(is_news), sweep.origin, clearance);
        self.unmapped.update(&sweep, &found.flat);
        self.kalman.update(time, &found.bodies, |p| sweep.sees_past(p));
    }
}

/// The centre and the radius of each body that the observation has a track of, at `time`.
fn known_bodies(observation: &Observation, time: f64) -> Vec<(Vec2, f64)> {
    let ahead = microseconds(time - observation.time + observation.tracks_delay);
    observation.tracks.iter().map(|track| (track.position + track.velocity * ahead, track.radius)).collect()
}

/// Times reach a node as nanoseconds. Rounded, they are the same with and without ROS.
fn microseconds(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}
