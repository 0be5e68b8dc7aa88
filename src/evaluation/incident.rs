//! Moments of an episode that count against a robot, and the faults of a planner that they point to.

use serde::{Deserialize, Serialize};

use crate::scenario::expect::Metric;

/// What a robot's motion suggests is wrong with its planner. It explains a failure, and never decides one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fault {
    Blind,
    NeverSteers,
    AssumesStatic,
    ReactsLate,
    ShavesPast,
}

impl Fault {
    /// A sentence without its subject.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Blind => "does not react to people",
            Self::NeverSteers => "stops for people but does not steer round them",
            Self::AssumesStatic => "takes walking people for standing still",
            Self::ReactsLate => "reacts late",
            Self::ShavesPast => "shaves past people",
        }
    }
}

/// A fault, with the evidence for it as a clause.
pub type Diagnosis = (Fault, String);

#[derive(Clone, Debug)]
pub struct Incident {
    pub time: f64,
    /// The metrics that it counts towards.
    pub metrics: Vec<Metric>,
    /// What the robot did, as a sentence without its subject.
    pub text: String,
    pub fault: Option<Fault>,
}

impl Incident {
    pub fn new(metric: Metric, time: f64, text: String) -> Self {
        Self { time, metrics: vec![metric], text, fault: None }
    }

    /// Whether it is one of the metric `incidents`: a fault of the robot, and not just something that befell it.
    pub fn counts_against_robot(&self) -> bool {
        use Metric::*;
        self.metrics.iter().any(|metric| {
            matches!(
                metric,
                RobotCausedContacts | WallContacts | AvoidableContacts | SeparationViolations | ClosePasses
            ) || matches!(metric, QueueCuts | GroupCuts | ConversationCuts)
        })
    }

    pub fn diagnosed(self, diagnosis: Option<Diagnosis>) -> Self {
        let Some((fault, evidence)) = diagnosis else { return self };
        Self { text: format!("{}; {evidence}", self.text), fault: Some(fault), ..self }
    }
}
