//! What a run must meet to pass.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key, Spec};

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Expect {}

impl Expect {
    pub fn validate(&self, _key: &Key, _spec: &Spec) -> Checked {
        Ok(())
    }
}
