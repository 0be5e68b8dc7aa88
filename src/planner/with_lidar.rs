//! Gives a planner what the lidars see, besides the tracks and the map that it is given or in place of those tracks.

use super::perception::LidarTracker;
use super::{DpcParameters, Observation, Planner, PlannerStatus};
use crate::body::Kind;
use crate::geometry::Vec2;
use crate::robot::sensors::Track;
use crate::robot::{Command, Goal};
use crate::scenario::planner::Perception;

/// Somebody to follow is looked for once the tracker has had this long to find everybody.
const FIRST_LOOK_S: f64 = 0.15;

pub struct WithLidar {
    planner: Box<dyn Planner>,
    perception: Perception,
    tracker: LidarTracker,
    /// The id of the person to follow, and that of the lidar's track that stands for them.
    leader: Option<(u32, Option<u32>)>,
}

impl WithLidar {
    pub fn new(planner: Box<dyn Planner>, parameters: &DpcParameters) -> Self {
        Self { planner, perception: parameters.perception, tracker: LidarTracker::default(), leader: None }
    }

    /// The lidar knows nobody by id. If it is all there is, the person to follow is the one who is nearest at first.
    fn goal(&mut self, observation: &Observation) -> Option<Goal> {
        let Some(Goal::Person(id)) = observation.goal else { return observation.goal };
        self.leader.take_if(|(asked, _)| *asked != id);
        let own = self.tracker.tracks();
        let (_, stand_in) = self.leader.get_or_insert((id, None));
        if observation.tracks.iter().chain(own).any(|track| track.id == id) {
            *stand_in = Some(id);
        } else if stand_in.is_none() && observation.tracks.is_empty() {
            let distance = |track: &&Track| (track.position - observation.pose.position).norm();
            let people = own.iter().filter(|track| track.kind == Kind::Person && track.age >= FIRST_LOOK_S);
            *stand_in = people.min_by(|a, b| distance(a).total_cmp(&distance(b))).map(|track| track.id);
        }
        Some(Goal::Person(stand_in.unwrap_or(id)))
    }
}

impl Planner for WithLidar {
    fn plan(&mut self, observation: &Observation) -> Command {
        let observation = match self.perception {
            Perception::Tracks => return self.planner.plan(observation),
            Perception::Lidar => &Observation { tracks: &[], tracks_delay: 0.0, ..*observation },
            Perception::Both => observation,
        };
        self.tracker.update(observation);
        let goal = self.goal(observation);
        // The planner brings all tracks forward by the delay of the given ones.
        let delay = (observation.tracks_delay * 1e6).round() / 1e6;
        let delayed = |track: &Track| Track { position: track.position - track.velocity * delay, ..*track };
        let tracks: Vec<Track> =
            observation.tracks.iter().copied().chain(self.tracker.tracks().iter().map(delayed)).collect();
        let map = self.tracker.amended_map().unwrap_or(observation.map);
        self.planner.plan(&Observation { tracks: &tracks, map, goal, ..*observation })
    }

    fn uses_scan(&self) -> bool {
        self.perception != Perception::Tracks
    }

    fn status(&self) -> PlannerStatus {
        self.planner.status()
    }

    fn path(&self) -> &[Vec2] {
        self.planner.path()
    }

    fn flock(&self) -> Vec<Vec2> {
        self.planner.flock()
    }

    fn lidar_tracks(&self) -> &[Track] {
        if self.uses_scan() { self.tracker.tracks() } else { &[] }
    }

    fn set_parameters(&mut self, parameters: &DpcParameters) {
        self.perception = parameters.perception;
        self.planner.set_parameters(parameters);
    }
}
