//! What a body is, and what a person is doing.

use serde::{Deserialize, Serialize};

/// The kinds of body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// A simulated or replayed person.
    Person,
    /// A robot.
    Robot,
    /// A moving thing that avoids nobody.
    Obstacle,
}

impl Kind {
    /// The word for it in outputs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Person => "person",
            Self::Robot => "robot",
            Self::Obstacle => "obstacle",
        }
    }
}

/// What a person is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum State {
    /// On the way somewhere.
    Walking,
    /// Standing by choice.
    Waiting,
    /// In a queue.
    Queuing,
    /// At the head of a queue.
    Served,
    /// On a seat.
    Seated,
}

impl State {
    /// The word for it in outputs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Walking => "walking",
            Self::Waiting => "waiting",
            Self::Queuing => "queuing",
            Self::Served => "served",
            Self::Seated => "seated",
        }
    }
}
