//! Holding an episode to the scenario's expectations.

use super::incident::Incident;
use super::legs::LegSummary;
use super::summary::{Failure, RobotSummary, Summary};
use crate::scenario::expect::{Bound, Expect, Metric, Subject};

/// A bound that a robot has missed.
pub struct Miss {
    /// The indices of the robot, and of the bound among the scenario's.
    pub robot: usize,
    pub bound: usize,
    pub metric: Metric,
}

/// Every way in which the episode misses a bound. `explain` tells when a robot did so, and how.
pub fn failures(summary: &Summary, expect: &Expect, explain: impl Fn(Miss) -> Incident) -> Vec<Failure> {
    let mut failures = Vec::new();
    for (index, (metric, bound)) in expect.bounds().enumerate() {
        let miss = |value: Option<f64>| {
            let words = || format!("{} is {}, expected {}", metric.name(), metric.show(value), bound.describe());
            (!holds(metric, &bound, value)).then(words)
        };
        if metric.subject() == Subject::Episode {
            let message = miss(summary.value(metric));
            let end = || Incident::new(metric, summary.sim_time, "the episode ended".into());
            failures.extend(message.map(|message| Failure::of_bound(index, message, end())));
            continue;
        }
        for (number, robot) in bound_robots(summary, metric, &bound) {
            let Some(miss) = miss(robot.values.get(metric)) else { continue };
            let has_failed =
                robot.values.get(Metric::Success) == Some(0.0) && robot.legs.last().is_none_or(LegSummary::is_late);
            let status = robot.planner_status.as_ref().filter(|_| has_failed);
            let status = status.map_or_else(String::new, |status| format!(" (planner status: {status})"));
            let cause = explain(Miss { robot: number, bound: index, metric });
            failures.push(Failure::of_bound(index, format!("{}: {miss}{status}", robot.name), cause));
        }
    }
    failures
}

pub fn holds(metric: Metric, bound: &Bound, value: Option<f64>) -> bool {
    value.or(value_when_undefined(metric)).is_some_and(|value| bound.admits(metric, value))
}

/// The robots that a bound applies to, with their indices.
fn bound_robots<'a>(summary: &'a Summary, metric: Metric, bound: &Bound) -> Vec<(usize, &'a RobotSummary)> {
    let is_named = |robot: &RobotSummary| bound.robot.as_ref().is_none_or(|name| *name == robot.name);
    let mut robots: Vec<_> = summary.robots.iter().enumerate().filter(|(_, robot)| is_named(robot)).collect();
    // Robots without such a task are exempt, unless no robot has one.
    if robots.iter().any(|(_, robot)| has_task_for(robot, metric)) {
        robots.retain(|(_, robot)| has_task_for(robot, metric));
    }
    robots
}

/// With no people about, distances and times to collision count as infinite, and the robot's share of the avoiding as
/// 1.
fn value_when_undefined(metric: Metric) -> Option<f64> {
    use Metric::*;
    match metric {
        MinPersonDistance | MeanPersonDistance | MinTimeToCollision | MinSeparationMargin => Some(f64::INFINITY),
        AvoidingShare | MinAvoidingShare => Some(1.0),
        _ => None,
    }
}

fn has_task_for(robot: &RobotSummary, metric: Metric) -> bool {
    use Metric::*;
    let is_defined = |metric| robot.values.get(metric).is_some();
    match metric {
        Success | CleanSuccess | FollowingShare | FinalGoalDistance | MinGoalDistance => is_defined(metric),
        TimedOut | TimeToGoal | Spl => is_defined(TimedOut),
        Deliveries | DeliveriesPerHour | LongestLegTime | LateLegs => is_defined(Deliveries),
        _ => true,
    }
}
