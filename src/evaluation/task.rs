//! How a robot did at its task: reaching a point, or following a person.

use super::motion::share_below;
use super::moved_body::MovedBody;
use super::reference_values::ReferenceValues;
use super::values::MetricValues;
use crate::geometry::{Segment, Vec2};
use crate::scenario::expect::Metric;
use crate::{Goal, Robot};

/// A follower succeeds when it is this near, centre to centre, for this share of the time.
const FOLLOWING_M: f64 = 3.0;
const FOLLOWING_SHARE: f64 = 0.9;
/// A robot that stays this near to one spot for this long has stalled.
const STALL_M: f64 = 0.5;
const STALL_S: f64 = 10.0;

#[derive(Debug)]
pub struct TaskProgress {
    goal: Option<Goal>,
    start: Vec2,
    /// The robot's odometer when the goal was set.
    driven_before: f64,
    /// Time and distance from the setting of the goal to the rim of its tolerance.
    arrival: Option<(f64, f64)>,
    /// To the goal at the last step, and the least so far.
    distance: f64,
    least_distance: f64,
    following: f64,
    near: f64,
    /// Where and since when the robot has stayed; no time once that stall is counted.
    anchor: (Vec2, Option<f64>),
    pub stalls: u32,
}

impl TaskProgress {
    pub fn new(robot: &Robot, time: f64) -> Self {
        let start = robot.motion().pose.position;
        Self {
            goal: robot.goal(),
            start,
            driven_before: robot.path_length(),
            arrival: None,
            distance: f64::INFINITY,
            least_distance: f64::INFINITY,
            following: 0.0,
            near: 0.0,
            anchor: (start, Some(time)),
            stalls: 0,
        }
    }

    /// Whether the robot arrived at an earlier step, and has had no new goal since.
    pub fn is_done(&self, robot: &Robot) -> bool {
        self.arrival.is_some() && robot.time_to_goal().is_some() && robot.goal() == self.goal
    }

    pub fn observe(&mut self, robot: &Robot, ego: &MovedBody, everybody: &[MovedBody], time: f64, dt: f64) {
        if robot.goal() != self.goal || self.arrival.is_some() {
            *self = Self { stalls: self.stalls, ..Self::new(robot, time) };
        }
        let walk = Segment::new(ego.from, ego.body.position);
        match self.goal {
            Some(Goal::Point(goal)) => {
                self.approach(robot, goal, walk, dt);
                if robot.is_waiting_at_stop() {
                    self.anchor = (walk.end, Some(time));
                }
                self.watch_for_stall(walk.end, time);
            }
            Some(Goal::Person(id)) => {
                if let Ok(index) = everybody.binary_search_by_key(&id, |other| other.body.id) {
                    self.follow((everybody[index].body.position - walk.end).norm(), dt);
                }
            }
            None => {}
        }
    }

    fn approach(&mut self, robot: &Robot, goal: Vec2, walk: Segment, dt: f64) {
        let before = std::mem::replace(&mut self.distance, (goal - walk.end).norm());
        self.least_distance = self.least_distance.min(walk.distance(goal));
        if let Some(time) = robot.time_to_goal() {
            let beyond = share_below(robot.goal_tolerance(), before, self.distance);
            let driven = robot.path_length() - self.driven_before - beyond * walk.length();
            self.arrival = Some(((time - beyond * dt).max(0.0), driven.max(0.0)));
        }
    }

    fn follow(&mut self, distance: f64, dt: f64) {
        let before = std::mem::replace(&mut self.distance, distance);
        self.least_distance = self.least_distance.min(distance);
        if before.is_finite() {
            self.following += dt;
            self.near += dt * share_below(FOLLOWING_M, before, distance);
        }
    }

    fn watch_for_stall(&mut self, position: Vec2, time: f64) {
        if (position - self.anchor.0).norm() > STALL_M {
            self.anchor = (position, Some(time));
        } else if self.anchor.1.take_if(|since| time - *since >= STALL_S - 1e-9).is_some() {
            self.stalls += 1;
        }
    }

    /// `is_to_follow` says that the scenario gives the robot a person, who may never have come.
    pub fn report(
        &self,
        robot: &Robot,
        is_to_follow: bool,
        is_time_up: bool,
        reference_values: &ReferenceValues,
        values: &mut MetricValues,
    ) {
        let point = match self.goal {
            Some(Goal::Point(goal)) => Some(goal),
            _ => None,
        };
        let follows = point.is_none() && (is_to_follow || self.goal.is_some());
        let share = follows.then(|| if self.following > 0.0 { self.near / self.following } else { 0.0 });
        let success = point.map(|_| self.arrival.is_some()).or(share.map(|share| share >= FOLLOWING_SHARE));
        let efficiency = |goal: Vec2| {
            let Some((_, driven)) = self.arrival else { return Some(0.0) };
            let shortest = reference_values.shortest_path(self.start, goal, robot.vehicle(), robot.goal_tolerance())?;
            Some(if driven > shortest { shortest / driven } else { 1.0 })
        };
        values.set_flag(Metric::Success, success);
        values.set_flag(Metric::CleanSuccess, success.map(|success| success && robot.contacts().is_empty()));
        values.set_flag(Metric::TimedOut, point.map(|_| is_time_up && self.arrival.is_none()));
        values.set(Metric::TimeToGoal, self.arrival.map(|(time, _)| time));
        values.set(Metric::PathLength, robot.path_length());
        values.set(Metric::Spl, point.filter(|_| robot.round().is_none()).and_then(efficiency));
        values.set(Metric::FinalGoalDistance, self.distance);
        values.set(Metric::MinGoalDistance, self.least_distance);
        values.set(Metric::FollowingShare, share);
    }
}
