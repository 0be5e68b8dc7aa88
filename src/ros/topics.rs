//! The names and QoS of the topics, from `msg_configs/topics.yaml` and the `topics.*` parameters.

use indexmap::IndexMap;
use r2r::QosProfile;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Qos {
    Reliable,
    SensorData,
    Latched,
}

impl Qos {
    pub fn profile(self) -> QosProfile {
        match self {
            Self::Reliable => QosProfile::default(),
            Self::SensorData => QosProfile::sensor_data(),
            Self::Latched => QosProfile::default().transient_local().keep_last(1),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Topic {
    /// The topic's name, before remapping.
    pub name: String,
    /// `reliable`, `sensor_data` or `latched`.
    pub qos: Qos,
}

impl Topic {
    pub fn with(self, qos: Qos) -> Self {
        Self { qos, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Topics(IndexMap<String, Topic>);

impl Default for Topics {
    fn default() -> Self {
        let file: Value = serde_saphyr::from_str(include_str!("../../msg_configs/topics.yaml")).expect("valid YAML");
        Self::deserialize(&file["/**"]["ros__parameters"]["topics"]).expect("a table of topics")
    }
}

impl Topics {
    pub fn get(&self, key: &str) -> Topic {
        self.0[key].clone()
    }

    /// The same topics for one of several robots: `prefix` is its name and a slash.
    pub fn under(&self, prefix: &str) -> Self {
        let mut topics = self.clone();
        for topic in topics.0.values_mut().filter(|topic| !topic.name.starts_with(['/', '~'])) {
            topic.name.insert_str(0, prefix);
        }
        topics
    }
}
