//! A Kalman filter of constant velocity for each body, with the nearest detections assigned to the tracks first.

use super::detection::Detection;
use super::tuning::*;
use crate::geometry::Vec2;
use crate::robot::sensors::Track;

struct Filter {
    /// As of its last detection. Both axes have the same covariance.
    track: Track,
    seen_at: f64,
    hits: u32,
}

#[derive(Default)]
pub struct KalmanTracker {
    filters: Vec<Filter>,
    begun: u32,
    /// The time of the newest scan.
    scanned_at: f64,
}

impl Filter {
    fn predicted(&self, time: f64) -> Track {
        let dt = (time - self.seen_at).max(0.0);
        let track = &self.track;
        let gained = MANOEUVRE_DENSITY * dt;
        Track {
            position: track.position + track.velocity * dt,
            position_variance: track.position_variance
                + dt * (2.0 * track.covariance + dt * (track.velocity_variance + gained / 3.0)),
            covariance: track.covariance + dt * (track.velocity_variance + gained / 2.0),
            velocity_variance: track.velocity_variance + gained,
            age: track.age + dt,
            ..*track
        }
    }

    fn correct(&mut self, time: f64, detection: &Detection) {
        let prior = self.predicted(time);
        let variance = prior.position_variance + detection.sd * detection.sd;
        let innovation = detection.centre - prior.position;
        let position_gain = prior.position_variance / variance;
        let velocity_gain = prior.covariance / variance;
        self.track = Track {
            position: prior.position + innovation * position_gain,
            velocity: prior.velocity + innovation * velocity_gain,
            position_variance: (1.0 - position_gain) * prior.position_variance,
            covariance: (1.0 - position_gain) * prior.covariance,
            velocity_variance: prior.velocity_variance - velocity_gain * prior.covariance,
            radius: detection.radius,
            kind: detection.kind,
            ..prior
        };
        self.seen_at = self.seen_at.max(time);
        self.hits += 1;
    }
}

impl KalmanTracker {
    /// `is_empty` says whether the scan shows that nobody is at a place.
    pub fn update(&mut self, time: f64, detections: &[Detection], is_empty: impl Fn(Vec2) -> bool) {
        let priors: Vec<Track> = self.filters.iter().map(|filter| filter.predicted(time)).collect();
        let mut pairs = Vec::new();
        for (filter, prior) in priors.iter().enumerate() {
            for (index, detection) in detections.iter().enumerate() {
                let variance = prior.position_variance + detection.sd * detection.sd;
                let distance = (detection.centre - prior.position).norm();
                if distance < (GATE_SDS * variance.sqrt() + GATE_M.0).min(GATE_M.1) {
                    // The negative logarithm of the likelihood, so that a vague track does not take a sure one's detection.
                    pairs.push((distance * distance / (2.0 * variance) + libm::log(variance), filter, index));
                }
            }
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut is_corrected = vec![false; priors.len()];
        let mut is_used = vec![false; detections.len()];
        for (_, filter, index) in pairs {
            if !is_corrected[filter] && !is_used[index] {
                self.filters[filter].correct(time, &detections[index]);
                is_corrected[filter] = true;
                is_used[index] = true;
            }
        }
        self.filters.retain(|filter| {
            let unseen = time - filter.seen_at;
            let is_doubtful = || filter.hits < CONFIRMING_HITS || is_empty(filter.predicted(time).position);
            unseen < ABSENT_S || (unseen < COASTING_S && !is_doubtful())
        });
        for (detection, _) in detections.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
            let is_apart = |filter: &Filter| {
                filter.seen_at < time
                    || (filter.track.position - detection.centre).norm() > TRACKS_APART_M + detection.sd
            };
            if self.filters.iter().all(is_apart) {
                self.begin(time, detection);
            }
        }
        self.scanned_at = self.scanned_at.max(time);
    }

    fn begin(&mut self, time: f64, detection: &Detection) {
        let id = FIRST_ID + self.begun % FIRST_ID;
        let mut track = Track::new(id, detection.kind, detection.centre, Vec2::zeros(), detection.radius);
        track.position_variance = detection.sd * detection.sd;
        track.velocity_variance = NEW_VELOCITY_VARIANCE;
        self.filters.push(Filter { track, seen_at: time, hits: 1 });
        self.begun = self.begun.wrapping_add(1);
    }

    /// The confirmed tracks, predicted to `time`.
    pub fn tracks(&self, time: f64) -> Vec<Track> {
        let confirmed =
            self.filters.iter().filter(|filter| filter.hits >= CONFIRMING_HITS && time - filter.seen_at < COASTING_S);
        confirmed
            .map(|filter| Track {
                occluded: self.scanned_at - filter.seen_at > ABSENT_S / 2.0,
                ..filter.predicted(time)
            })
            .collect()
    }
}
