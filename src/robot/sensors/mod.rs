//! What a robot knows of itself and its surroundings.

use super::Motion;
use crate::body::{Body, Kind};
use crate::geometry::Vec2;
use crate::scenario::sensors::SensorsSpec;
use crate::world::Walls;

/// A body as a tracker reports it, in the map frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// Stays the same while the tracker keeps the body.
    pub id: u32,
    /// What the tracker takes it for.
    pub kind: Kind,
    /// Metres.
    pub position: Vec2,
    /// Metres a second.
    pub velocity: Vec2,
    /// Metres.
    pub radius: f64,
    /// Of each coordinate of the position, in square metres.
    pub position_variance: f64,
    /// Of each coordinate of the velocity, in square metres a second squared.
    pub velocity_variance: f64,
    /// Whether it is out of sight, and so only predicted.
    pub occluded: bool,
}

impl Track {
    /// An exact track of a body in sight.
    pub fn new(id: u32, kind: Kind, position: Vec2, velocity: Vec2, radius: f64) -> Self {
        Self { id, kind, position, velocity, radius, position_variance: 0.0, velocity_variance: 0.0, occluded: false }
    }
}

#[derive(Debug)]
pub struct Sensors {
    robot: u32,
    motion: Motion,
    tracks: Vec<Track>,
    tracks_time: f64,
}

impl Sensors {
    pub fn new(_spec: &SensorsSpec, _seed: u64, robot: u32, motion: &Motion) -> Self {
        Self { robot, motion: *motion, tracks: Vec::new(), tracks_time: 0.0 }
    }

    /// Called at time 0 and after each step. `bodies` is everybody, this robot included.
    pub fn sense(&mut self, time: f64, motion: &Motion, _walls: &Walls, bodies: &[Body]) {
        (self.motion, self.tracks_time) = (*motion, time);
        let others = bodies.iter().filter(|body| body.id != self.robot);
        self.tracks.clear();
        self.tracks
            .extend(others.map(|body| Track::new(body.id, body.kind, body.position, body.velocity, body.radius)));
    }

    /// The robot has been put down elsewhere.
    pub fn relocate(&mut self, motion: &Motion) {
        self.motion = *motion;
    }

    /// The motion that the robot believes it has, in the map frame.
    pub fn believed_motion(&self) -> Motion {
        self.motion
    }

    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// When the tracks were measured.
    pub fn tracks_time(&self) -> f64 {
        self.tracks_time
    }
}
