//! What the planner remembers of the bodies round it: brought up to now, steadied, and kept through gaps.

use crate::body::Kind;
use crate::geometry::{Pose, Vec2, rotate};
use crate::robot::sensors::Track;

/// A walker who drops out of the reports is carried on for this long.
const COAST_S: f64 = 0.5;
/// Somebody who stood, and is out of sight, is taken to be there still for this long.
const RECALL_S: f64 = 15.0;
/// The time constant of the means that tell standing from walking.
const STEADYING_S: f64 = 0.4;
const STANDING_M_S: f64 = 0.2;
/// A new track this near a lost one is the same body under another id.
const SAME_BODY_M: f64 = 0.45;
/// The doubt about a hidden body grows without end, and would close every way.
const MOST_SPREAD_M: f64 = 0.2;

/// A body as of now, in the frame of the map's grid.
#[derive(Clone, Copy, Debug)]
pub struct Neighbour {
    pub id: u32,
    pub kind: Kind,
    pub position: Vec2,
    pub velocity: Vec2,
    pub radius: f64,
    /// How far off the position may be, in metres.
    pub spread: f64,
    /// Seconds for which it has stood; 0 while it moves.
    pub still_for: f64,
    /// Seconds since it was last in a report.
    pub missing_for: f64,
    /// Seconds since it first was.
    pub age: f64,
    pub occluded: bool,
    mean_velocity: Vec2,
}

impl Neighbour {
    /// False for one that is only remembered.
    pub fn is_present(&self) -> bool {
        self.missing_for <= COAST_S
    }

    pub fn is_standing(&self) -> bool {
        self.still_for > 0.0
    }

    /// Its velocity with a noisy tracker's jitter taken out.
    pub fn steady_velocity(&self) -> Vec2 {
        if self.spread > 0.0 { self.mean_velocity } else { self.velocity }
    }

    fn measured(track: &Track, frame: &Frame, delay: f64) -> Self {
        let velocity = frame.turn_in(track.velocity);
        Self {
            id: track.id,
            kind: track.kind,
            position: frame.bring_in(track.position) + velocity * delay,
            velocity,
            radius: track.radius.max(0.0),
            spread: (track.position_variance + track.velocity_variance * delay * delay)
                .max(0.0)
                .sqrt()
                .min(MOST_SPREAD_M),
            still_for: 0.0,
            missing_for: 0.0,
            age: 0.0,
            occluded: track.occluded,
            mean_velocity: velocity,
        }
    }

    /// Carries over the history of the same body, `dt` earlier.
    fn succeed(&mut self, earlier: &Self, track: &Track, delay: f64, dt: f64) {
        let share = dt / (dt + STEADYING_S);
        self.age = earlier.age + dt;
        self.mean_velocity = earlier.mean_velocity.lerp(&self.velocity, share);
        let noise = track.velocity_variance.max(0.0).sqrt();
        let limit = if self.kind == Kind::Person { STANDING_M_S } else { STANDING_M_S / 10.0 };
        if self.mean_velocity.norm() < limit + noise / 2.0 && self.velocity.norm() < limit + 3.0 * noise {
            self.still_for = earlier.still_for + dt;
            if self.spread > 0.0 && earlier.is_standing() {
                // The mean of many reports is better than the last one; a hidden body's reports only drift.
                let share = if self.occluded { 0.0 } else { (2.0 * share).min(1.0) };
                self.position = earlier.position.lerp(&(self.position - self.velocity * delay), share);
                self.spread = earlier.spread + (self.spread / 2.0 - earlier.spread) * share;
                self.velocity = Vec2::zeros();
            }
        }
    }
}

/// Between the map frame and the frame of the map's own grid.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    origin: Vec2,
    axis: Vec2,
}

impl Frame {
    pub fn new(origin: Pose) -> Self {
        Self { origin: origin.position, axis: origin.heading() }
    }

    pub fn turn_in(&self, v: Vec2) -> Vec2 {
        rotate(v, Vec2::new(self.axis.x, -self.axis.y))
    }

    pub fn bring_in(&self, p: Vec2) -> Vec2 {
        self.turn_in(p - self.origin)
    }

    pub fn bring_out(&self, p: Vec2) -> Vec2 {
        self.origin + rotate(p, self.axis)
    }
}

/// Sorted by id, so that the order of a report makes no difference.
#[derive(Debug, Default)]
pub struct Neighbours {
    known: Vec<Neighbour>,
    earlier: Vec<Neighbour>,
}

impl Neighbours {
    pub fn all(&self) -> &[Neighbour] {
        &self.known
    }

    /// Takes a report that is `delay` old, `dt` after the last one.
    pub fn update<'a>(&mut self, tracks: impl Iterator<Item = &'a Track>, frame: &Frame, delay: f64, dt: f64) {
        std::mem::swap(&mut self.known, &mut self.earlier);
        self.known.clear();
        let find = |among: &[Neighbour], id: u32| among.binary_search_by_key(&id, |other| other.id).ok();
        for track in tracks {
            let mut body = Neighbour::measured(track, frame, delay);
            if (body.position.sum() + body.velocity.sum() + body.radius).is_finite() {
                if let Some(index) = find(&self.earlier, track.id) {
                    body.succeed(&self.earlier[index], track, delay, dt);
                }
                self.known.push(body);
            }
        }
        self.known.sort_by_key(|body| body.id);
        let reported = self.known.len();
        for mut body in self.earlier.iter().copied() {
            let reports = &self.known[..reported];
            if find(reports, body.id).is_some() {
                continue;
            }
            body.missing_for += dt;
            if !body.is_standing() {
                body.position += body.velocity * dt;
            }
            let is_remembered = body.is_present() || (body.still_for > 1.0 && body.missing_for < RECALL_S);
            let replaces =
                |other: &Neighbour| other.age == 0.0 && (other.position - body.position).norm() < SAME_BODY_M;
            if is_remembered && !reports.iter().any(replaces) {
                self.known.push(body);
            }
        }
        self.known.sort_by_key(|body| body.id);
    }
}
