//! Timing a person's arrival so that their way meets the robot's. They do not steer for it: only the time is chosen.

use super::motion_log::{MotionLog, Mover, NOTICE_S};
use super::scene::Entry;
use crate::geometry::Vec2;

/// Two ways cross where they come this near.
const CROSSING_M: f64 = 1.0;
/// The ways are compared at so many points each, at most.
const MOST_POINTS: usize = 150;

#[derive(Clone, Copy, Debug)]
pub struct Meeting {
    /// Seconds from the person's appearing until they are at the spot, and the time at which the robot is.
    pub walk: f64,
    pub time: f64,
}

/// Somebody from an earlier episode, on whom new people are modelled.
#[derive(Clone, Debug)]
pub struct Template {
    pub entry: Entry,
    /// The time at which they appeared, less their `start`. A trigger makes it more than 0.
    pub clock_offset: f64,
    /// Never empty.
    pub meetings: Vec<Meeting>,
}

fn thinned<T: Copy>(samples: &[T]) -> impl Iterator<Item = T> + Clone {
    samples.iter().copied().step_by(samples.len().div_ceil(MOST_POINTS).max(1))
}

impl Template {
    fn new(entry: &Entry, mover: &Mover, meetings: Vec<Meeting>) -> Self {
        Self { entry: entry.clone(), clock_offset: mover.path.start() - entry.people.start, meetings }
    }

    /// For the meeting that they did have, at `time`.
    pub fn of_meeting(entry: &Entry, mover: &Mover, time: f64) -> Self {
        Self::new(entry, mover, vec![Meeting { walk: time - mover.path.start(), time }])
    }

    /// For every spot at which their way crossed the robot's, whenever each was there.
    pub fn of_crossings(entry: &Entry, mover: &Mover, log: &MotionLog) -> Option<Self> {
        let meeting = |(then, spot): (f64, Vec2)| {
            let distances =
                thinned(&log.robots[log.robot].poses).map(|(time, pose)| ((pose.position - spot).norm_squared(), time));
            let (squared, time) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
            let walk = then - mover.path.start();
            (squared < CROSSING_M * CROSSING_M && walk.min(time) > NOTICE_S).then_some(Meeting { walk, time })
        };
        let meetings: Vec<Meeting> = thinned(&mover.path.0).filter_map(meeting).collect();
        (!meetings.is_empty()).then(|| Self::new(entry, mover, meetings))
    }

    /// The `start` with which somebody of this `speed` keeps the meeting.
    pub fn start_for(&self, meeting: Meeting, speed: f64) -> f64 {
        meeting.time - meeting.walk * self.entry.people.speed.mean() / speed - self.clock_offset
    }

    /// The speed with which somebody who cannot start at another time keeps the meeting.
    pub fn speed_for(&self, meeting: Meeting) -> f64 {
        let available = meeting.time - self.entry.people.start - self.clock_offset;
        self.entry.people.speed.mean() * meeting.walk / available.max(NOTICE_S)
    }
}
