//! A robot's sensors.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key};

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SensorsSpec {}

impl SensorsSpec {
    pub fn validate(&self, _key: &Key) -> Checked {
        Ok(())
    }
}
