//! What failed in a trial, and whether two failures are much the same.

use super::objectives::Family;
use super::trials::Trial;
use crate::evaluation::{Failure, Summary};
use crate::geometry::{Vec2, angle_of, wrap_angle};
use crate::scenario::expect::Metric;

/// Of several missed bounds, one on these is followed up, the earlier in this list the sooner.
const WORST_FIRST: [Metric; 4] =
    [Metric::RobotCausedContacts, Metric::WallContacts, Metric::AvoidableContacts, Metric::Contacts];
/// Two failures are alike within these differences of place, and of the other person's course and speed.
const SAME_PLACE_M: f64 = 4.0;
const SAME_COURSE_RAD: f64 = 0.8;
const SAME_SPEED_M_S: f64 = 0.5;
const WALKING_M_S: f64 = 0.3;
/// With this much room to the walls, the place makes no difference.
const OPEN_FLOOR_M: f64 = 1.5;
/// A course is taken over so many seconds before the failure.
const COURSE_S: f64 = 3.0;

/// What a scene must keep missing while it is shrunk.
#[derive(Clone, Debug, PartialEq)]
pub enum Missed {
    /// With its index under `expect`, and that of the robot unless the metric is of the episode.
    Bound { index: usize, metric: Metric, robot: Option<usize> },
    /// The planner broke down, as this begins to tell.
    Planner(String),
}

impl Missed {
    /// Everything that was missed in an episode of the trial's scene, the worst first.
    pub fn all_in(trial: &Trial, summary: &Summary) -> Vec<Self> {
        // The bounds of an episode that was cut short say nothing.
        if let Some(breakdown) = summary.failures.iter().find(|failure| failure.bound.is_none()) {
            return vec![Self::Planner(kind_of(breakdown).into())];
        }
        let metrics: Vec<Metric> = trial.scene.stage.expect.bounds().map(|(metric, _)| metric).collect();
        let rank = |index: usize| WORST_FIRST.iter().position(|&it| it == metrics[index]).unwrap_or(WORST_FIRST.len());
        let mut missed: Vec<(usize, f64, &Failure)> =
            summary.failures.iter().filter_map(|it| Some((it.bound?, it.time?, it))).collect();
        missed.sort_by(|a, b| rank(a.0).cmp(&rank(b.0)).then(a.1.total_cmp(&b.1)));
        let of_failure = |(index, _, failure): (usize, f64, &Failure)| {
            let metric = metrics[index];
            Self::Bound { index, metric, robot: robot_of(failure, metric, summary) }
        };
        missed.into_iter().map(of_failure).collect()
    }

    pub fn failure_in<'a>(&self, summary: &'a Summary) -> Option<&'a Failure> {
        let breakdown = summary.failures.iter().find(|failure| failure.bound.is_none());
        match *self {
            Self::Planner(ref kind) => breakdown.filter(|failure| kind_of(failure) == kind),
            Self::Bound { index, metric, robot } => {
                let is_it = |it: &&Failure| it.bound == Some(index) && robot_of(it, metric, summary) == robot;
                summary.failures.iter().find(is_it).filter(|_| breakdown.is_none())
            }
        }
    }

    pub fn metric(&self) -> Option<Metric> {
        if let Self::Bound { metric, .. } = self { Some(*metric) } else { None }
    }

    /// The robot that missed it, or else the one that guides the search.
    pub fn robot_in(&self, trial: &Trial) -> usize {
        if let Self::Bound { robot: Some(robot), .. } = self { *robot } else { trial.log.robot }
    }

    pub fn family_in(&self, summary: &Summary) -> Option<Family> {
        let Self::Bound { metric, robot, .. } = *self else { return None };
        let value = |metric| summary.robots[robot?].values.get(metric);
        Some(match metric {
            Metric::CleanSuccess if value(Metric::Success) == Some(0.0) => Family::Task,
            Metric::CleanSuccess if value(Metric::WallContacts) > Some(0.0) => Family::Walls,
            _ => Family::of(metric),
        })
    }
}

/// The robot that the message names before the metric.
fn robot_of(failure: &Failure, metric: Metric, summary: &Summary) -> Option<usize> {
    summary.robots.iter().position(|robot| failure.message.starts_with(&format!("{}: {} ", robot.name, metric.name())))
}

/// The message up to where its details begin.
fn kind_of(failure: &Failure) -> &str {
    failure.message.split(|letter: char| letter == ':' || letter.is_ascii_digit()).next().unwrap_or_default()
}

/// What tells one failure from another.
#[derive(Clone, Debug)]
pub struct Signature {
    missed: Missed,
    family: Option<Family>,
    place: Vec2,
    is_on_open_floor: bool,
    /// The involved person's course relative to the robot's, and their speed.
    other: Option<(f64, f64)>,
}

impl Signature {
    pub fn new(trial: &Trial, missed: &Missed, time: f64) -> Self {
        let robot = missed.robot_in(trial);
        let place = trial.log.robots[robot].sample_at(time).1.position;
        let earlier = trial.log.robots[robot].sample_at(time - COURSE_S).1;
        let course = if (place - earlier.position).norm() > WALKING_M_S * COURSE_S {
            angle_of(place - earlier.position)
        } else {
            earlier.yaw
        };
        let velocity = trial.involved(robot, time).map(|mover| mover.velocity_before(time, COURSE_S));
        Self {
            missed: missed.clone(),
            family: missed.family_in(&trial.summary),
            place,
            is_on_open_floor: trial.setting.prepared.world.layouts[0].clearance(place, OPEN_FLOOR_M) >= OPEN_FLOOR_M,
            other: velocity.map(|velocity| (wrap_angle(angle_of(velocity) - course).abs(), velocity.norm())),
        }
    }

    /// Mirror images count as copies too.
    pub fn is_copy_of(&self, known: &Self) -> bool {
        let is_same_place =
            (self.is_on_open_floor && known.is_on_open_floor) || (self.place - known.place).norm() < SAME_PLACE_M;
        let is_same_meeting = match (self.other, known.other) {
            (Some((course, speed)), Some((known_course, known_speed))) => {
                (speed - known_speed).abs() < SAME_SPEED_M_S
                    && (speed.max(known_speed) < WALKING_M_S || (course - known_course).abs() < SAME_COURSE_RAD)
            }
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        };
        match self.family {
            None | Some(Family::Other) => self.missed == known.missed,
            Some(Family::People) => self.family == known.family && is_same_place && is_same_meeting,
            Some(_) => self.family == known.family && is_same_place,
        }
    }
}
