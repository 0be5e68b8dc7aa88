//! The metrics and the verdict of one episode.

use serde::{Deserialize, Serialize};

use super::conduct::Encounter;
use super::incident::{Fault, Incident};
use super::legs::LegSummary;
use super::values::MetricValues;
use crate::PeopleCounts;
use crate::scenario::expect::{Better, Metric, MetricUnit, Subject};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub scenario: String,
    pub seed: u64,
    pub model: String,
    pub sim_time: f64,
    pub passed: bool,
    pub failures: Vec<Failure>,
    pub people: PeopleCounts,
    pub crowd: MetricValues,
    pub robots: Vec<RobotSummary>,
    pub timing: Timing,
    /// The same episode under built-in planners.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub baselines: Vec<Baseline>,
    /// For an external planner that failed: the end of what it printed, and advice on a known cause in that.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub planner_output: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub advice: Option<String>,
    /// What the user should know, though it fails nothing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// Of all robots. Only the result of a single run lists them.
    #[serde(skip)]
    pub encounters: Vec<Encounter>,
}

/// How a built-in planner did, by the metrics of the scorecard.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    pub planner: String,
    pub passed: bool,
    #[serde(flatten)]
    pub values: MetricValues,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RobotSummary {
    pub name: String,
    /// What the planner last said of itself, if it says anything.
    pub planner_status: Option<String>,
    /// Commands obeyed in a second of simulated time.
    pub control_rate: f64,
    /// Of a robot with `goals`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub legs: Vec<LegSummary>,
    #[serde(flatten)]
    pub values: MetricValues,
}

/// One reason why an episode did not pass.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    /// The index of the bound that was missed; `None` when the episode itself went wrong.
    pub bound: Option<usize>,
    pub message: String,
    /// When it happened, in seconds. Results of earlier releases have none.
    #[serde(default)]
    pub time: Option<f64>,
    /// What happened, as one sentence that begins with the `message` and gives the time.
    #[serde(default)]
    pub explanation: Option<String>,
    /// What it suggests is wrong with the planner.
    #[serde(default)]
    pub fault: Option<Fault>,
}

impl Failure {
    /// The text of `cause` must be a whole clause that begins with its subject.
    pub fn of_bound(bound: usize, message: String, cause: Incident) -> Self {
        let Incident { time, text, fault, .. } = cause;
        let explanation = Some(format!("{message}: at {time:.1} s, {text}."));
        Self { bound: Some(bound), message, time: Some(time), explanation, fault }
    }

    pub fn of_episode(message: String, time: f64, what: &str) -> Self {
        let explanation = Some(format!("{message}: at {time:.1} s, {what}."));
        Self { bound: None, message, time: Some(time), explanation, fault: None }
    }

    /// The explanation, or the message if there is none.
    pub fn sentence(&self) -> &str {
        self.explanation.as_ref().unwrap_or(&self.message)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timing {
    pub person_steps: u64,
    pub step_seconds: f64,
}

impl Summary {
    /// A metric of the episode. Of several robots it is the worst flag, the sum of counts, or the mean.
    pub fn value(&self, metric: Metric) -> Option<f64> {
        let each = || self.robots.iter().filter_map(|robot| robot.values.get(metric));
        match metric {
            _ if metric.subject() == Subject::Robot => match (metric.unit(), metric.better()) {
                (MetricUnit::Flag, Better::Higher) => each().reduce(f64::min),
                (MetricUnit::Flag, _) => each().reduce(f64::max),
                (MetricUnit::Count, _) => each().reduce(|a, b| a + b),
                (MetricUnit::Real(_), _) => each().reduce(|a, b| a + b).map(|sum| sum / each().count() as f64),
            },
            Metric::SimTime => Some(self.sim_time),
            Metric::Spawned => Some(self.people.spawned as f64),
            Metric::Exited => Some(self.people.exited as f64),
            Metric::Present => Some(self.people.present as f64),
            Metric::Stuck => Some(self.people.stuck as f64),
            _ => self.crowd.get(metric),
        }
    }

    /// Whether two runs agree in all that both have measured. An earlier release has fewer metrics.
    pub fn is_same_outcome(&self, other: &Self) -> bool {
        let is_same_robot = |(a, b): (&RobotSummary, &RobotSummary)| {
            (&a.name, &a.planner_status, a.control_rate) == (&b.name, &b.planner_status, b.control_rate)
                && a.values.agrees_with(&b.values)
        };
        (self.seed, self.sim_time, self.passed, self.people) == (other.seed, other.sim_time, other.passed, other.people)
            && self.crowd.agrees_with(&other.crowd)
            && self.robots.len() == other.robots.len()
            && self.robots.iter().zip(&other.robots).all(is_same_robot)
    }

    /// Fails the episode whatever its metrics, for example because its planner crashed.
    pub fn abort(&mut self, reason: impl Into<String>) {
        self.passed = false;
        let message = reason.into();
        let explanation = Some(format!("{message}; the episode was cut short at {:.1} s.", self.sim_time));
        self.failures.insert(0, Failure { bound: None, message, time: Some(self.sim_time), explanation, fault: None });
    }
}
