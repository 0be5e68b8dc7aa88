//! Holding an episode to the scenario's expectations.

use super::summary::{Failure, RobotSummary, Summary};
use crate::scenario::expect::{Bound, Expect, Metric, Subject};

/// Every way in which the episode misses a bound.
pub fn failures(summary: &Summary, expect: &Expect) -> Vec<Failure> {
    let missed = |(index, (metric, bound)): (usize, (Metric, Bound))| {
        misses(summary, metric, &bound).into_iter().map(move |message| Failure { bound: Some(index), message })
    };
    expect.bounds().enumerate().flat_map(missed).collect()
}

fn misses(summary: &Summary, metric: Metric, bound: &Bound) -> Vec<String> {
    let miss = |value: Option<f64>| {
        let holds = value.or(value_when_undefined(metric)).is_some_and(|value| bound.admits(metric, value));
        (!holds).then(|| format!("{} is {}, expected {}", metric.name(), metric.show(value), bound.describe()))
    };
    if metric.subject() == Subject::Episode {
        return miss(summary.value(metric)).into_iter().collect();
    }
    let mut robots: Vec<&RobotSummary> =
        summary.robots.iter().filter(|robot| bound.robot.as_ref().is_none_or(|name| *name == robot.name)).collect();
    // Robots that have no such task are let off, unless that would leave the bound with nothing to test.
    if robots.iter().any(|robot| has_task_for(robot, metric)) {
        robots.retain(|robot| has_task_for(robot, metric));
    }
    let by_robot = |robot: &RobotSummary| {
        let has_failed = robot.values.get(Metric::Success) == Some(0.0);
        let status = robot.planner_status.as_ref().filter(|_| has_failed);
        let status = status.map_or_else(String::new, |status| format!(" (planner status: {status})"));
        miss(robot.values.get(metric)).map(|miss| format!("{}: {miss}{status}", robot.name))
    };
    robots.into_iter().filter_map(by_robot).collect()
}

/// With nobody about, distances and times to collision are endless.
fn value_when_undefined(metric: Metric) -> Option<f64> {
    use Metric::*;
    matches!(metric, MinPersonDistance | MeanPersonDistance | MinTimeToCollision).then_some(f64::INFINITY)
}

fn has_task_for(robot: &RobotSummary, metric: Metric) -> bool {
    use Metric::*;
    let is_defined = |metric| robot.values.get(metric).is_some();
    match metric {
        Success | CleanSuccess | FollowingShare | FinalGoalDistance | MinGoalDistance => is_defined(metric),
        TimedOut | TimeToGoal | Spl => is_defined(TimedOut),
        _ => true,
    }
}
