//! What a tracker reports of one body.

use crate::body::Kind;
use crate::geometry::Vec2;

/// The variance that each coordinate of an unseen walker's velocity gains in a second, in m²/s³.
const MANOEUVRE_DENSITY: f64 = 0.15;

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
    /// Metres. For a robot with a footprint, it is that of the disc round it.
    pub radius: f64,
    /// Of each coordinate of the position, in square metres.
    pub position_variance: f64,
    /// Of each coordinate of the velocity, in square metres a second squared.
    pub velocity_variance: f64,
    /// Between a coordinate of the position and the same one of the velocity.
    pub covariance: f64,
    /// Seconds since the track began.
    pub age: f64,
    /// Whether it is out of sight, and so only predicted.
    pub occluded: bool,
}

impl Track {
    /// An exact track of a body in sight. Set the variances afterwards for one that is not exact.
    ///
    /// ```
    /// use crowdloop::{Kind, Track, Vec2};
    ///
    /// let mut track = Track::new(7, Kind::Person, Vec2::new(3.0, 1.0), Vec2::new(-1.2, 0.0), 0.2);
    /// track.position_variance = 0.01;
    /// assert!(!track.occluded);
    /// ```
    pub fn new(id: u32, kind: Kind, position: Vec2, velocity: Vec2, radius: f64) -> Self {
        Self {
            id,
            kind,
            position,
            velocity,
            radius,
            position_variance: 0.0,
            velocity_variance: 0.0,
            covariance: 0.0,
            age: 0.0,
            occluded: false,
        }
    }

    /// A measured track, `unseen` seconds on: constant velocity under white-noise acceleration.
    pub(super) fn predicted(&self, unseen: f64) -> Self {
        let gained = MANOEUVRE_DENSITY * unseen;
        Self {
            position: self.position + self.velocity * unseen,
            position_variance: self.position_variance + unseen * unseen * (self.velocity_variance + gained / 3.0),
            velocity_variance: self.velocity_variance + gained,
            covariance: unseen * (self.velocity_variance + gained / 2.0),
            age: self.age + unseen,
            occluded: true,
            ..*self
        }
    }
}
