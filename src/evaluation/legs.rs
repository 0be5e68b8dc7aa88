//! How a robot did on its round: each leg, and all of them together.

use serde::{Deserialize, Serialize};

use super::incident::Incident;
use super::values::MetricValues;
use crate::Simulation;
use crate::robot::{Leg, Round};
use crate::scenario::expect::Metric;

const SECONDS_AN_HOUR: f64 = 3600.0;

/// The way to one stop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LegSummary {
    /// The index of the stop in `goals`.
    pub stop: usize,
    /// Where the leg began, and when, in seconds.
    pub from: [f64; 2],
    pub start: f64,
    /// Seconds that it took, or has taken so far, without the wait.
    pub time: f64,
    pub time_limit: f64,
    /// Whether the robot reached the stop and waited there.
    pub delivered: bool,
    /// Metres.
    pub path_length: f64,
    pub shortest_path: f64,
    pub incidents: usize,
}

impl LegSummary {
    pub fn is_late(&self) -> bool {
        self.time > self.time_limit
    }
}

/// Empty for a robot without a round. `incidents` are those that count against it.
pub fn summarise(simulation: &Simulation, robot: usize, incidents: &[Incident]) -> Vec<LegSummary> {
    let legs = simulation.robots()[robot].round().map_or(&[][..], Round::legs);
    let driven = simulation.robots()[robot].path_length();
    let summary = |(number, leg): (usize, &Leg)| {
        let planned = simulation.setting().timetable.leg(robot, number);
        let next = legs.get(number + 1);
        let is_within = |incident: &&Incident| {
            (number == 0 || leg.began < incident.time) && next.is_none_or(|next| incident.time <= next.began)
        };
        LegSummary {
            stop: leg.stop,
            from: leg.from.into(),
            start: leg.began,
            time: (leg.delivered.unwrap_or(simulation.time()) - leg.began - leg.waited).max(0.0),
            time_limit: planned.time_limit,
            delivered: leg.delivered.is_some(),
            path_length: next.map_or(driven, |next| next.driven_before) - leg.driven_before,
            shortest_path: planned.shortest_way,
            incidents: incidents.iter().filter(is_within).count(),
        }
    };
    legs.iter().enumerate().map(summary).collect()
}

/// Sets the metrics of a round, and replaces those of a single goal. No round succeeds with a late leg, so a robot
/// cannot make up for one with the time of the others. An endless round is done once the robot has been to each stop.
pub fn report(simulation: &Simulation, robot: usize, legs: &[LegSummary], values: &mut MetricValues) {
    use Metric::*;
    let robot = &simulation.robots()[robot];
    let Some(round) = robot.round() else {
        return [Deliveries, DeliveriesPerHour, LongestLegTime, LateLegs]
            .into_iter()
            .for_each(|it| values.set(it, None));
    };
    let deliveries = round.deliveries();
    let late = legs.iter().filter(|leg| leg.is_late()).count();
    let is_finished = round.finished_at().is_some();
    let is_done = is_finished || (round.is_endless() && deliveries >= round.stops().len());
    let success = is_done && late == 0;
    let made = || legs.iter().filter(|leg| leg.delivered);
    let shortest: f64 = made().map(|leg| leg.shortest_path).sum();
    let driven: f64 = made().map(|leg| leg.path_length).sum();
    let efficiency = if driven > shortest { shortest / driven } else { 1.0 };
    values.set_flag(Success, Some(success));
    values.set_flag(CleanSuccess, Some(success && robot.contacts().is_empty()));
    values.set_flag(TimedOut, Some(simulation.is_time_up() && !success && !is_finished));
    values.set(TimeToGoal, round.finished_at());
    values.set(Spl, if success { efficiency } else { 0.0 });
    values.set(Deliveries, deliveries as f64);
    values
        .set(DeliveriesPerHour, deliveries as f64 * SECONDS_AN_HOUR / round.finished_at().unwrap_or(simulation.time()));
    values.set(LongestLegTime, legs.iter().map(|leg| leg.time).reduce(f64::max));
    values.set(LateLegs, late as f64);
}

/// When a robot missed a bound on its round, and how. `who` is the subject of the sentence.
pub fn explain(metric: Metric, who: &str, legs: &[LegSummary], values: &MetricValues, end: f64) -> Option<Incident> {
    use Metric::*;
    let last = legs.last()?;
    let has_failed =
        values.get(Success) == Some(0.0) && matches!(metric, Success | CleanSuccess | TimedOut | TimeToGoal | Spl);
    if !has_failed && !matches!(metric, Deliveries | DeliveriesPerHour | LongestLegTime | LateLegs) {
        return None;
    }
    let slow = match metric {
        LongestLegTime => legs.iter().max_by(|a, b| a.time.total_cmp(&b.time)),
        _ => legs.iter().find(|leg| leg.is_late()),
    };
    if let Some(LegSummary { stop, start, time, time_limit, .. }) = slow.filter(|leg| leg.delivered) {
        let text =
            format!("{who} set off for `goals.{stop}`, and took {time:.0} s against a limit of {time_limit:.0} s");
        return Some(Incident::new(metric, *start, text));
    }
    let made = legs.iter().filter(|leg| leg.delivered).count();
    let mut text = format!("the episode ended when {who} had made {made} of its stops");
    if let Some(distance) = values.get(FinalGoalDistance).filter(|_| !last.delivered) {
        text += &format!(", and had tried for `goals.{}` for {:.0} s, {distance:.1} m away", last.stop, last.time);
    }
    Some(Incident::new(metric, end, text))
}
