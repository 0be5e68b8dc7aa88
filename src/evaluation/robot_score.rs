//! All that is measured of one robot, and the account of a bound that it has missed.

use super::conduct::{self, Conduct, STANDING_M_S};
use super::incident::Incident;
use super::legs;
use super::motion::Smoothness;
use super::moved_body::MovedBody;
use super::proximity::Proximity;
use super::reference_values::ReferenceValues;
use super::summary::{Failure, RobotSummary};
use super::task::TaskProgress;
use super::values::MetricValues;
use super::verdict::{self, Miss};
use crate::scenario::expect::{Bound, Metric};
use crate::{DriveState, Robot, Simulation};

/// A robot may be put down this far from where it stood, in all, as a localiser's first pose would.
const HARMLESS_RELOCATION_M: f64 = 0.25;
const CONTACT_COUNTS: [Metric; 6] = [
    Metric::Contacts,
    Metric::RobotCausedContacts,
    Metric::WallContacts,
    Metric::RobotOnPersonContacts,
    Metric::PersonOnRobotContacts,
    Metric::ObstacleContacts,
];

/// A bound on a running total or minimum. It is checked in every step, so that a failure can say when it was missed.
struct Watched {
    index: usize,
    metric: Metric,
    bound: Bound,
    missed_since: Option<f64>,
}

pub struct RobotScore {
    state: DriveState,
    goal_tolerance: f64,
    task: TaskProgress,
    smoothness: Smoothness,
    pub proximity: Proximity,
    pub conduct: Conduct,
    watched: Vec<Watched>,
    pub planner_status: Option<String>,
    pub control_rate: f64,
}

fn is_running(metric: Metric) -> bool {
    use Metric::*;
    let is_least = matches!(metric, MinPersonDistance | MinClearance | MinTimeToCollision | MinSeparationMargin);
    let is_time_in_space = matches!(
        metric,
        IntimateTime | PersonalTime | SocialTime | GroupIntimateTime | GroupPersonalTime | GroupSocialTime
    );
    is_least || is_time_in_space || matches!(metric, NearMisses | SocialWork | TimeNotMoving | HeadingChange | Stalls)
}

/// The robot's name as the subject of a sentence.
pub fn subject(name: &str) -> String {
    if name == "robot" { "the robot".into() } else { format!("`{name}`") }
}

impl RobotScore {
    pub fn new(simulation: &Simulation, index: usize) -> Self {
        let robot = &simulation.robots()[index];
        let spec = &simulation.setting().scenario().spec;
        let running = spec.expect.bounds().enumerate().filter(|(_, (metric, _))| is_running(*metric));
        Self {
            state: *robot.drive_state(),
            goal_tolerance: robot.goal_tolerance(),
            task: TaskProgress::new(robot, simulation.time()),
            smoothness: Smoothness::default(),
            proximity: Proximity::new(),
            conduct: Conduct::new(spec.robots[index].sensors.tracker.field_of_view),
            watched: running
                .map(|(index, (metric, bound))| Watched { index, metric, bound, missed_since: None })
                .collect(),
            planner_status: None,
            control_rate: 0.0,
        }
    }

    pub fn observe(
        &mut self,
        simulation: &Simulation,
        robot: &Robot,
        ego: &MovedBody,
        everybody: &[MovedBody],
        dt: f64,
    ) {
        let before = std::mem::replace(&mut self.state, *robot.drive_state());
        if self.task.is_done(robot) {
            return self.conduct.observe_contacts(robot);
        }
        let time = simulation.time();
        self.task.observe(robot, ego, everybody, time, dt);
        // The scenario chose where it waits, so only its contacts are judged while it stands there.
        if robot.is_waiting_at_stop() && ego.body.edge_speed() < STANDING_M_S {
            return self.conduct.observe_parked(robot, ego, everybody, time);
        }
        self.proximity.observe(ego, everybody, simulation.walls(), time, dt);
        self.conduct.observe(simulation, robot, ego, everybody, dt);
        if dt > 0.0 {
            self.smoothness.add(&before, &self.state, dt);
        }
        if !self.watched.is_empty() {
            let values = self.running_values();
            for Watched { metric, bound, missed_since, .. } in &mut self.watched {
                let holds = verdict::holds(*metric, bound, values.get(*metric));
                *missed_since = if holds { None } else { missed_since.or(Some(time)) };
            }
        }
    }

    fn running_values(&self) -> MetricValues {
        let mut values = MetricValues::default();
        values.set(Metric::Stalls, f64::from(self.task.stalls));
        self.smoothness.report(&mut values);
        self.proximity.report(&mut values);
        self.conduct.report(&mut values);
        values
    }

    pub fn summary(&self, simulation: &Simulation, index: usize, reference_values: &ReferenceValues) -> RobotSummary {
        let robot = &simulation.robots()[index];
        let is_to_follow = simulation.setting().scenario().spec.robots[index].follow.is_some();
        let mut values = self.running_values();
        self.task.report(robot, is_to_follow, simulation.is_time_up(), reference_values, &mut values);
        let incidents: Vec<Incident> =
            self.conduct.incidents().into_iter().filter(Incident::counts_against_robot).collect();
        let legs = legs::summarise(simulation, index, &incidents);
        legs::report(simulation, index, &legs, &mut values);
        values.set(Metric::Incidents, incidents.len() as f64);
        values.set(Metric::IncidentsPerKm, 1000.0 * incidents.len() as f64 / robot.path_length());
        let counts: Vec<Metric> = robot.contacts().iter().flat_map(conduct::counts_of).collect();
        for metric in CONTACT_COUNTS {
            values.set(metric, counts.iter().filter(|&&counted| counted == metric).count() as f64);
        }
        if relocation_failure(robot).is_some() {
            for metric in [Metric::Success, Metric::CleanSuccess, Metric::Spl] {
                values.set(metric, values.get(metric).map(|_| 0.0));
            }
            values.set(Metric::TimeToGoal, None);
        }
        let planner_status = self.planner_status.clone();
        RobotSummary { name: robot.name().into(), planner_status, control_rate: self.control_rate, legs, values }
    }

    /// When the robot missed a bound, and what it did then.
    pub fn explain(&self, miss: &Miss, summary: &RobotSummary, end: f64) -> Incident {
        let who = subject(&summary.name);
        let has_arrived = summary.values.get(Metric::Success) == Some(1.0);
        let counted = if miss.metric == Metric::CleanSuccess && has_arrived {
            vec![Metric::Contacts, Metric::WallContacts]
        } else {
            vec![miss.metric]
        };
        let is_relevant = |incident: &Incident| match miss.metric {
            Metric::Incidents | Metric::IncidentsPerKm => incident.counts_against_robot(),
            _ => counted.iter().any(|metric| incident.metrics.contains(metric)),
        };
        let mut incidents = self.conduct.incidents().into_iter().filter(is_relevant);
        // Each of a maximum's incidents is worse than the one before.
        let incident = if miss.metric == Metric::MaxContactSpeed { incidents.next_back() } else { incidents.next() };
        let missed_since = self.watched.iter().find(|it| it.index == miss.bound).and_then(|it| it.missed_since);
        match (incident, missed_since) {
            (Some(incident), _) => Incident { text: format!("{who} {}", incident.text), ..incident },
            (None, Some(time)) => {
                Incident::new(miss.metric, time, format!("{who} went beyond the bound on {}", miss.metric.name()))
            }
            (None, None) => legs::explain(miss.metric, &who, &summary.legs, &summary.values, end)
                .unwrap_or_else(|| self.ending(miss.metric, &who, &summary.values, end)),
        }
    }

    /// Explains a missed bound that has no particular moment, by how the episode ended.
    fn ending(&self, metric: Metric, who: &str, values: &MetricValues, end: f64) -> Incident {
        use Metric::*;
        let is_of_task = matches!(metric, Success | CleanSuccess | TimedOut | TimeToGoal | Spl | FollowingShare);
        let incident = |text: String| Incident::new(metric, end, text);
        match [FollowingShare, TimedOut, FinalGoalDistance].map(|metric| values.get(metric).filter(|_| is_of_task)) {
            [Some(share), ..] => {
                incident(format!("{who} had been within 3 m of its person for {:.0} % of the time", 100.0 * share))
            }
            [_, Some(1.0), Some(distance)] if distance <= self.goal_tolerance => {
                incident(format!("the time ran out with a wall between {who} and its goal"))
            }
            [_, Some(1.0), Some(distance)] => {
                incident(format!("the time ran out with {who} {distance:.1} m from its goal"))
                    .diagnosed(self.conduct.standoff())
            }
            _ => incident("the episode ended".into()),
        }
    }
}

/// A robot that was put down elsewhere has not driven to its goal.
pub fn relocation_failure(robot: &Robot) -> Option<Failure> {
    let relocation = robot.relocation().filter(|relocation| relocation.distance > HARMLESS_RELOCATION_M)?;
    let what = format!("{} was put down {:.1} m from where it stood", subject(robot.name()), relocation.distance);
    Some(Failure::of_episode(format!("`{}` did not drive to its goal", robot.name()), relocation.time, &what))
}
