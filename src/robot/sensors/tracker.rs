//! A people tracker, with the faults of a real one.

use std::collections::VecDeque;

use super::ground_truth::GroundTruth;
use super::timing::{INSTANT_S, is_due};
use super::track::Track;
use super::visibility::Visibility;
use crate::body::{Body, Kind};
use crate::geometry::{Pose, Vec2, direction, rotate};
use crate::random::Stream;
use crate::scenario::sensors::TrackerSpec;

/// However a radius is mistaken, it is reported as at least this.
const LEAST_RADIUS_M: f64 = 0.05;
/// Tracks nearer than this can be mistaken for each other.
const CONFUSION_M: f64 = 1.5;
/// Ids that the tracker invents begin here, above those of all bodies.
const FIRST_INVENTED_ID: u32 = 1 << 30;
const FALSE_TRACK_LIFE_S: f64 = 0.5;
const FALSE_TRACK_REACH_M: f64 = 10.0;
const FALSE_TRACK_RADIUS_M: f64 = 0.2;
const FALSE_TRACK_SPEED_SD_M_S: f64 = 0.3;

/// What the tracker remembers of one body that it has seen.
#[derive(Clone, Copy, Debug)]
struct KnownBody {
    body: u32,
    /// Minus infinity once the track is dropped; its id is kept for when the body is seen again.
    seen_at: f64,
    /// Whether it has been out of sight since then.
    was_hidden: bool,
    track: Track,
}

#[derive(Clone, Debug)]
pub struct Tracker {
    spec: TrackerSpec,
    stream: Stream,
    /// In the order of the bodies' ids.
    memories: Vec<KnownBody>,
    /// The false tracks, each with the time at which it ends.
    false_tracks: Vec<(f64, Track)>,
    next_invented_id: u32,
    /// The current report, and then those that latency still holds back. Each has its time of measurement.
    reports: VecDeque<(f64, Vec<Track>)>,
}

impl Tracker {
    pub fn new(spec: TrackerSpec, stream: Stream) -> Self {
        Self {
            spec,
            stream,
            memories: Vec::new(),
            false_tracks: Vec::new(),
            next_invented_id: FIRST_INVENTED_ID,
            reports: VecDeque::new(),
        }
    }

    /// The time of measurement, and the tracks. The report of time 0 is there from the start.
    pub fn report(&self) -> (f64, &[Track]) {
        self.reports.front().map_or((0.0, &[]), |(time, tracks)| (*time, tracks))
    }

    #[cfg(feature = "ros")]
    pub fn is_tracking(&self, body: u32) -> bool {
        let found = self.memories.binary_search_by_key(&body, |memory| memory.body);
        found.is_ok_and(|index| self.memories[index].seen_at.is_finite())
    }

    /// `odometry_error` is where the true map frame lies in the one that the robot believes in.
    pub fn update(&mut self, truth: &GroundTruth, odometry_error: Option<Pose>) {
        let last = self.reports.back().map(|report| report.0);
        if last.zip(self.spec.rate).is_none_or(|(last, rate)| is_due(rate, last, truth.time)) {
            let elapsed = truth.time - last.unwrap_or(truth.time);
            self.switch_ids(elapsed);
            let mut tracks = self.measure(truth);
            self.update_false_tracks(truth, elapsed);
            tracks.extend(self.false_tracks.iter().map(|(_, track)| track));
            if let Some(error) = odometry_error {
                for track in &mut tracks {
                    track.position = error.to_outer(track.position);
                    track.velocity = rotate(track.velocity, error.heading());
                }
            }
            self.reports.push_back((truth.time, tracks));
        }
        while self.reports.get(1).is_some_and(|next| next.0 + self.spec.latency <= truth.time + INSTANT_S) {
            self.reports.pop_front();
        }
    }

    fn measure(&mut self, truth: &GroundTruth) -> Vec<Track> {
        let visibility = Visibility::new(self.spec, truth);
        let mut earlier =
            std::mem::replace(&mut self.memories, Vec::with_capacity(truth.bodies.len())).into_iter().peekable();
        let mut tracks = Vec::with_capacity(truth.bodies.len());
        for body in truth.others() {
            // Whoever has left the world is forgotten.
            while earlier.next_if(|memory| memory.body < body.id).is_some() {}
            let mut memory = earlier.next_if(|memory| memory.body == body.id);
            let unseen = |memory: &KnownBody| truth.time - memory.seen_at;
            if !visibility.reaches(body) {
                let is_recent = |memory: &KnownBody| unseen(memory) <= self.spec.memory + INSTANT_S;
                let seen_at = |lost: &KnownBody| if is_recent(lost) { lost.seen_at } else { f64::NEG_INFINITY };
                memory = memory.map(|lost| KnownBody { seen_at: seen_at(&lost), was_hidden: true, ..lost });
                tracks.extend(memory.filter(is_recent).map(|memory| memory.track.predicted(unseen(&memory))));
            } else if !self.happens(self.spec.misses) {
                let known = match memory {
                    None => self.begin_track(body.id, body),
                    Some(lost) if lost.was_hidden && self.happens(self.spec.new_ids) => {
                        let id = self.invent_id();
                        self.begin_track(id, body)
                    }
                    Some(lost) if lost.seen_at.is_infinite() => self.begin_track(lost.track.id, body),
                    Some(kept) => Track { age: kept.track.age + unseen(&kept), ..kept.track },
                };
                let track = self.with_noise(Track { position: body.position, velocity: body.velocity, ..known });
                memory = Some(KnownBody { body: body.id, seen_at: truth.time, was_hidden: false, track });
                tracks.push(track);
            }
            self.memories.extend(memory);
        }
        tracks
    }

    /// A new track of `body`, with the mistakes of radius and kind that it will keep.
    fn begin_track(&mut self, id: u32, body: &Body) -> Track {
        let mut track = Track::new(id, body.kind, body.position, body.velocity, body.radius);
        if self.spec.radius_noise > 0.0 {
            track.radius = self.stream.normal(body.radius, self.spec.radius_noise).max(LEAST_RADIUS_M);
        }
        if self.happens(self.spec.wrong_kinds) {
            track.kind = if body.kind == Kind::Person { Kind::Obstacle } else { Kind::Person };
        }
        track
    }

    /// A fault that is switched off draws no random number, so that it does not change the others.
    fn happens(&mut self, chance: f64) -> bool {
        chance > 0.0 && self.stream.chance(chance)
    }

    fn with_noise(&mut self, exact: Track) -> Track {
        let TrackerSpec { position_noise, velocity_noise, .. } = self.spec;
        Track {
            position: self.noisy(exact.position, position_noise),
            velocity: self.noisy(exact.velocity, velocity_noise),
            position_variance: position_noise * position_noise,
            velocity_variance: velocity_noise * velocity_noise,
            ..exact
        }
    }

    fn noisy(&mut self, mean: Vec2, sd: f64) -> Vec2 {
        if sd > 0.0 { mean.map(|value| self.stream.normal(value, sd)) } else { mean }
    }

    fn invent_id(&mut self) -> u32 {
        self.next_invented_id = self.next_invented_id.wrapping_add(1).max(FIRST_INVENTED_ID);
        self.next_invented_id
    }

    fn switch_ids(&mut self, elapsed: f64) {
        if self.spec.id_switches == 0.0 {
            return;
        }
        let chance = 1.0 - libm::exp(-self.spec.id_switches * elapsed);
        let kept: Vec<usize> =
            (0..self.memories.len()).filter(|&index| self.memories[index].seen_at.is_finite()).collect();
        for &one in &kept {
            if !self.stream.chance(chance) {
                continue;
            }
            let Track { id, position, .. } = self.memories[one].track;
            let distance = |other: &usize| (self.memories[*other].track.position - position).norm();
            let neighbours = kept.iter().copied().filter(|other| *other != one && distance(other) < CONFUSION_M);
            match neighbours.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
                Some(other) => self.memories[one].track.id = std::mem::replace(&mut self.memories[other].track.id, id),
                None => (self.memories[one].track.id, self.memories[one].track.age) = (self.invent_id(), 0.0),
            }
        }
    }

    /// Moves the false tracks on, and adds new ones on open floor in view.
    fn update_false_tracks(&mut self, truth: &GroundTruth, elapsed: f64) {
        if self.spec.false_tracks == 0.0 {
            return;
        }
        self.false_tracks.retain(|(end, _)| truth.time < *end);
        for (_, track) in &mut self.false_tracks {
            track.position += track.velocity * elapsed;
            track.age += elapsed;
        }
        let mut wait = self.stream.exponential(self.spec.false_tracks);
        while wait < elapsed {
            let way = direction(truth.pose.yaw + self.spec.field_of_view * self.stream.uniform(-0.5, 0.5));
            let reach = self.spec.range.map_or(FALSE_TRACK_REACH_M, |range| range.min(FALSE_TRACK_REACH_M));
            let open = truth.walls.cast(truth.pose.position, way, reach).unwrap_or(reach);
            let position = truth.pose.position + way * open * self.stream.unit().sqrt();
            let id = self.invent_id();
            let velocity = self.noisy(Vec2::zeros(), FALSE_TRACK_SPEED_SD_M_S);
            let track = self.with_noise(Track::new(id, Kind::Person, position, velocity, FALSE_TRACK_RADIUS_M));
            self.false_tracks.push((truth.time + self.stream.exponential(1.0 / FALSE_TRACK_LIFE_S), track));
            wait += self.stream.exponential(self.spec.false_tracks);
        }
    }
}
