//! Which planner drives a robot, and its settings.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PlannerKind {
    /// The Dynamic Particle Chain.
    #[default]
    Dpc,
    /// Stands still.
    None,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DpcParameters {}

impl DpcParameters {
    pub fn validate(&self, _key: &Key) -> Checked {
        Ok(())
    }
}
