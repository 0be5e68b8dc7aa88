//! What a robot did about a danger, read from its motion in the seconds before.

use super::history::{History, PastStep};
use super::step::{STANDING_M_S, Step};
use crate::evaluation::incident::{Diagnosis, Fault};
use crate::geometry::{Vec2, wrap_angle};
use crate::{Body, Kind};

/// A danger is a course that comes this near within this time.
const DANGER_M: f64 = 0.4;
const HORIZON_S: f64 = 3.0;
/// Braking or swerving by this share of the top speed is a reaction, and a turn by this angle is steering.
const REACTION_SHARE: f64 = 0.2;
const STEERING_RAD: f64 = 0.2;
/// A reaction after `LATE_S` is late. One after `UNFORESEEN_S` is too late for latency to explain: the robot waited
/// until the person was in its way.
const LATE_S: f64 = 0.8;
const UNFORESEEN_S: f64 = 1.45;
/// A course counts as deliberate if it would have missed the person for most of this time.
const DELIBERATE_S: f64 = 1.0;
const WALKING_M_S: f64 = 0.4;
/// Somebody with this gap or less, in front of a robot, is in its way.
const IN_THE_WAY_M: f64 = 1.5;

/// The fault of the planner, if any, that the robot's motion suggests since it first saw `other` on a dangerous course.
pub fn diagnose(step: &Step, other: &Body) -> Option<Diagnosis> {
    let history = step.history;
    let predicted_gap =
        |snapshot: &PastStep| snapshot.find(other.id).map(|body| snapshot.robot.predicted_gap(body, HORIZON_S));
    let is_danger = |snapshot: &PastStep| {
        predicted_gap(snapshot).is_some_and(|gap| gap < DANGER_M)
            && history.seen(snapshot, other.id, step.simulation.walls()).is_some()
    };
    let first = history.snapshots.iter().position(is_danger)?;
    let onset = &history.snapshots[first];
    let since = || history.snapshots.range(first..);
    let course = |snapshot: &PastStep| {
        let state = snapshot.state;
        state.motion.pose.yaw + libm::atan2(state.sideways_speed, state.motion.speed.abs().max(STANDING_M_S))
    };
    let has_steered = since().any(|it| wrap_angle(course(it) - course(onset)).abs() > STEERING_RAD);
    if !has_steered && since().any(|snapshot| snapshot.robot.velocity.norm() < STANDING_M_S) {
        return Some((Fault::NeverSteers, "it stopped in their way and never steered aside".into()));
    }
    let passing_gap = step.ego.body.predicted_gap(other, HORIZON_S);
    let on_collision_course = since().filter(|snapshot| predicted_gap(snapshot).is_some_and(|gap| gap <= 0.0)).count();
    let has_cleared = step.time - onset.time >= DELIBERATE_S && 4 * on_collision_course < since().count();
    if has_cleared && (0.0..DANGER_M).contains(&passing_gap) {
        return Some((Fault::ShavesPast, format!("it was set to shave past them by {passing_gap:.2} m")));
    }
    let least_change = REACTION_SHARE * step.robot.vehicle().max_speed;
    let reaction = since().find(|snapshot| {
        let change = snapshot.robot.velocity - onset.robot.velocity;
        let braking = (-change.dot(&onset.robot.heading)).max(0.0);
        Vec2::new(braking, onset.robot.heading.perp(&change)).norm() > least_change
    });
    let delay = reaction.map_or(step.time, |snapshot| snapshot.time) - onset.time;
    let is_heading_at_them = |snapshot: &&PastStep| {
        let standing = snapshot.find(other.id).map(|body| Body { velocity: Vec2::zeros(), ..*body });
        standing.is_some_and(|standing| snapshot.robot.predicted_gap(&standing, f64::INFINITY) < 0.0)
    };
    let is_walking = onset.find(other.id)?.velocity.norm() > WALKING_M_S;
    if delay < LATE_S {
        None
    } else if reaction.is_none() && 2 * since().filter(is_heading_at_them).count() > since().count() {
        Some((Fault::Blind, format!("it drove straight at them for {delay:.1} s, as if it did not see them")))
    } else if delay > UNFORESEEN_S && is_walking {
        Some((
            Fault::AssumesStatic,
            format!("for {delay:.1} s it ignored where they were going, as if they stood still"),
        ))
    } else if reaction.is_none() && is_walking {
        // It had too little warning to tell whether a reaction was still to come.
        None
    } else {
        Some((
            Fault::ReactsLate,
            format!("it was late, with no reaction for {delay:.1} s after the danger came into sight"),
        ))
    }
}

/// For a robot that has stood throughout its history, who is in front of it.
pub fn standoff(history: &History) -> Option<Diagnosis> {
    let last = history.snapshots.back()?;
    let has_stood = history.snapshots.iter().all(|snapshot| snapshot.robot.velocity.norm() < STANDING_M_S);
    let is_in_the_way = |other: &&Body| {
        other.kind == Kind::Person
            && last.robot.gap(other) < IN_THE_WAY_M
            && (other.position - last.robot.position).dot(&last.robot.heading) > 0.0
    };
    let nearest =
        last.others.iter().filter(is_in_the_way).min_by(|a, b| last.robot.gap(a).total_cmp(&last.robot.gap(b)));
    let person = nearest.filter(|_| has_stood)?;
    Some((Fault::NeverSteers, format!("it stopped for person {} and never steered round them", person.id)))
}
