//! The keys of a robot, each with the Nav2 parameter that it comes from.

use serde_json::{Map, Value};

use super::goal_checker::GoalChecker;

/// One key of a scenario's robot.
pub struct Entry {
    pub key: &'static str,
    pub value: Value,
    /// The parameter that it comes from.
    pub origin: String,
}

#[derive(Default)]
pub struct Nav2Robot {
    pub entries: Vec<Entry>,
    /// What the file does not tell, and what was assumed, as sentences.
    pub unknown: Vec<String>,
    pub goal_checker: GoalChecker,
}

impl Nav2Robot {
    /// As it stands in a scenario.
    pub fn keys(&self) -> Map<String, Value> {
        self.entries.iter().map(|entry| (entry.key.into(), entry.value.clone())).collect()
    }

    pub(super) fn set(&mut self, key: &'static str, value: impl Into<Value>, origin: impl Into<String>) {
        self.entries.push(Entry { key, value: value.into(), origin: origin.into() });
    }
}
