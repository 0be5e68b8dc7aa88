//! What failed in a trial, whether that was fair to the planner, and whether two failures are much the same.

use super::motion_log::{INVOLVED_M, Mover, NOTICE_S};
use super::objectives::{Family, counts_being_hit};
use super::trials::Trial;
use crate::evaluation::{Failure, Summary};
use crate::geometry::{Vec2, angle_of, wrap_angle};
use crate::scenario::Reaction;
use crate::scenario::expect::Metric;

/// Nobody may appear with a smaller gap to the robot than this.
const LEAST_FIRST_GAP_M: f64 = 1.0;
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
    /// With its index under `expect`.
    Bound(usize, Metric),
    /// The planner broke down, as this begins to tell.
    Planner(String),
}

impl Missed {
    /// Everything that a trial missed, the worst first.
    pub fn all_in(trial: &Trial) -> Vec<Self> {
        let failures = &trial.summary.failures;
        // The bounds of an episode that was cut short say nothing.
        if let Some(breakdown) = failures.iter().find(|failure| failure.bound.is_none()) {
            return vec![Self::Planner(kind_of(breakdown).into())];
        }
        let metrics: Vec<Metric> = trial.scene.stage.expect.bounds().map(|(metric, _)| metric).collect();
        let rank = |index: usize| WORST_FIRST.iter().position(|&it| it == metrics[index]).unwrap_or(WORST_FIRST.len());
        let mut missed: Vec<(usize, f64)> = failures.iter().filter_map(|it| it.bound.zip(it.time)).collect();
        missed.sort_by(|a, b| rank(a.0).cmp(&rank(b.0)).then(a.1.total_cmp(&b.1)));
        missed.into_iter().map(|(index, _)| Self::Bound(index, metrics[index])).collect()
    }

    pub fn failure_in<'a>(&self, summary: &'a Summary) -> Option<&'a Failure> {
        let breakdown = summary.failures.iter().find(|failure| failure.bound.is_none());
        match self {
            Self::Planner(kind) => breakdown.filter(|failure| kind_of(failure) == kind),
            Self::Bound(index, _) => summary.failures.iter().find(|it| breakdown.is_none() && it.bound == Some(*index)),
        }
    }

    pub fn metric(&self) -> Option<Metric> {
        if let Self::Bound(_, metric) = self { Some(*metric) } else { None }
    }

    fn family_in(&self, summary: &Summary) -> Option<Family> {
        self.metric().map(|metric| match metric {
            Metric::CleanSuccess if summary.value(Metric::Success) == Some(0.0) => Family::Task,
            Metric::CleanSuccess if summary.value(Metric::WallContacts) > Some(0.0) => Family::Walls,
            _ => Family::of(metric),
        })
    }

    /// The time at which the trial missed it, if it did so fairly.
    pub fn fair_time_in(&self, trial: &Trial) -> Option<f64> {
        let time = self.failure_in(&trial.summary)?.time?;
        let Some(metric) = self.metric() else { return Some(time) };
        let is_beside =
            |mover: &Mover| mover.first_gap < LEAST_FIRST_GAP_M && (1e-9..time).contains(&mover.path.start());
        let has = |metric| trial.summary.value(metric) > Some(0.0);
        let is_of_people = self.family_in(&trial.summary) == Some(Family::People);
        let was_run_down = is_of_people
            && counts_being_hit(metric)
            && has(Metric::Contacts)
            && !has(Metric::RobotCausedContacts)
            && !has(Metric::AvoidableContacts);
        let is_excused = |other: &Mover| {
            let is_robots_doing = matches!(metric, Metric::RobotCausedContacts | Metric::RobotOnPersonContacts);
            // A scene that begins later sets the robot down at rest.
            let was_moved = trial.scene.stage.robots[0].start != trial.scene.base.spec.robots[0].start;
            (is_of_people
                && (time < other.path.start() + NOTICE_S || (was_moved && other.first_gap < LEAST_FIRST_GAP_M)))
                || (other.reaction == Reaction::Threatening && !is_robots_doing)
                || (other.reaction.seeks_robots() && counts_being_hit(metric))
        };
        let is_unfair =
            trial.log.movers.values().any(is_beside) || was_run_down || nearest(trial, time).is_some_and(is_excused);
        (!is_unfair).then_some(time)
    }
}

/// The message up to where its details begin.
fn kind_of(failure: &Failure) -> &str {
    failure.message.split(|letter: char| letter == ':' || letter.is_ascii_digit()).next().unwrap_or_default()
}

/// Whoever is nearest to the robot at `time`, if they are near enough to matter.
fn nearest(trial: &Trial, time: f64) -> Option<&Mover> {
    let (distance, mover) = trial.log.present_at(time).min_by(|a, b| a.0.total_cmp(&b.0))?;
    let radius = trial.scene.stage.robots[trial.log.robot].vehicle().radius;
    (distance - radius - mover.body.radius < INVOLVED_M).then_some(mover)
}

/// What tells one failure from another.
#[derive(Clone, Debug)]
pub struct Signature {
    missed: Missed,
    family: Option<Family>,
    place: Vec2,
    is_on_open_floor: bool,
    /// The nearest person's course relative to the robot's, and their speed.
    other: Option<(f64, f64)>,
}

impl Signature {
    pub fn new(trial: &Trial, missed: &Missed, time: f64) -> Self {
        let place = trial.log.sample_at(time).1.position;
        let earlier = trial.log.sample_at(time - COURSE_S).1;
        let course = if (place - earlier.position).norm() > WALKING_M_S * COURSE_S {
            angle_of(place - earlier.position)
        } else {
            earlier.yaw
        };
        let velocity = nearest(trial, time).map(|mover| mover.velocity_before(time, COURSE_S));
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
