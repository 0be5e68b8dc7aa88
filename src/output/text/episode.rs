//! The result of one episode as text.

use super::format::printable;
use super::scorecard::scorecard;
use crate::evaluation::{RobotSummary, Scorecard, Summary};
use crate::scenario::expect::Metric;

/// What `run` prints.
pub fn summary(summary: &Summary) -> String {
    Scorecard::of_episode(summary).as_ref().map(scorecard).unwrap_or_default() + &account(summary)
}

fn round(robot: &RobotSummary) -> String {
    let made = robot.legs.iter().filter(|leg| leg.delivered).count();
    let rate = robot.values.get(Metric::DeliveriesPerHour).unwrap_or_default();
    let end =
        robot.values.get(Metric::TimeToGoal).map_or_else(String::new, |time| format!(", and finished in {time:.1} s"));
    format!("made {made} {} at {rate:.1} an hour{end}", if made == 1 { "delivery" } else { "deliveries" })
}

fn account(summary: &Summary) -> String {
    let Summary { scenario, seed, model, sim_time, people, timing, .. } = summary;
    let spawned = people.spawned;
    let exited = people.exited;
    let present = people.present;
    let stuck = people.stuck;
    let mut lines = vec![
        format!("{scenario}, seed {seed}, {model}: {sim_time} s simulated in {:.2} s", timing.step_seconds),
        format!("people: {spawned} came, {exited} left, {present} present, {stuck} stuck"),
    ];
    if let Some(delay) = summary.crowd.get(Metric::CrowdDelay) {
        lines.push(format!("  their delay against the same seed without robots: {delay:.1} s in all"));
    }
    for robot in &summary.robots {
        let value = |metric| robot.values.get(metric);
        let shown = |metric: Metric| metric.show(robot.values.get(metric));
        let outcome = match (value(Metric::FollowingShare), value(Metric::Success), value(Metric::TimeToGoal)) {
            (Some(share), ..) => format!("was within 3 m of its person for {:.0} % of the time", 100.0 * share),
            (_, None, _) => "had no goal".into(),
            _ if !robot.legs.is_empty() => round(robot),
            (_, _, Some(time)) => format!("reached its goal in {time:.1} s"),
            _ => {
                let status = robot.planner_status.as_ref().map_or_else(String::new, |status| format!(" ({status})"));
                format!("did not reach its goal{status}, and ended {} from it", shown(Metric::FinalGoalDistance))
            }
        };
        lines.push(format!("{}: {outcome}; drove {}", robot.name, shown(Metric::PathLength)));
        let [all, caused, walls, near] =
            [Metric::Contacts, Metric::RobotCausedContacts, Metric::WallContacts, Metric::NearMisses].map(shown);
        lines.push(format!("  contacts: {all}, of which it caused {caused}; with walls: {walls}; near misses: {near}"));
        if !robot.legs.is_empty() {
            let [incidents, rate, longest, late] =
                [Metric::Incidents, Metric::IncidentsPerKm, Metric::LongestLegTime, Metric::LateLegs].map(shown);
            lines.push(format!("  incidents: {incidents}, or {rate}; longest leg: {longest}; late legs: {late}"));
        }
        if value(Metric::MinPersonDistance).is_some() {
            let nearest = shown(Metric::MinPersonDistance);
            let personal = shown(Metric::PersonalTime);
            lines.push(format!("  least distance to a person: {nearest}; time in personal space: {personal}"));
        }
    }
    if people.frozen > 0 {
        let frozen = people.frozen;
        lines.push(format!(
            "THE CROWD FROZE: {frozen} of {present} people had made no progress for a minute at the end."
        ));
        lines.push("  A robot, a closed door or a lack of seats may hold them up; `--report` shows where.".into());
    }
    lines.extend(summary.warnings.iter().map(|warning| format!("warning: {warning}")));
    lines.push(if summary.passed { "passed" } else { "FAILED" }.into());
    lines.extend(summary.failures.iter().map(|failure| format!("  {}", failure.sentence())));
    lines.extend(summary.planner_output.iter().map(|line| format!("  | {line}")));
    lines.iter().map(|line| printable(line) + "\n").collect()
}
