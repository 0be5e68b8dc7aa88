//! Moving things that avoid nobody.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key, Quantity, Xy, limits};

/// One obstacle (`at`, `velocity`), or many at random (`count`, `area`, `speed`).
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ObstacleSpec {
    /// Where it starts.
    pub at: Option<Xy>,
    /// Metres a second.
    pub velocity: Option<Xy>,
    /// How many are placed at random.
    pub count: Option<u32>,
    /// The outline within which they start.
    pub area: Option<Vec<Xy>>,
    /// Metres a second, each in a random direction.
    pub speed: Option<Quantity>,
    /// Metres.
    pub radius: f64,
    /// Whether it bounces off walls; otherwise it passes through them.
    pub bounce: bool,
}

impl Default for ObstacleSpec {
    fn default() -> Self {
        Self { at: None, velocity: None, count: None, area: None, speed: None, radius: 0.3, bounce: false }
    }
}

impl ObstacleSpec {
    pub fn how_many(&self) -> usize {
        self.count.map_or(1, |count| count as usize)
    }

    pub(super) fn validate(&self, key: &Key) -> Checked {
        key.at("radius").positive(self.radius, 20.0)?;
        match self {
            Self { at: Some(at), velocity, count: None, area: None, speed: None, .. } => {
                key.at("at").point(*at)?;
                velocity
                    .iter()
                    .flatten()
                    .try_for_each(|&v| key.at("velocity").within(v, -limits::SPEED_M_S, limits::SPEED_M_S))
            }
            Self { at: None, velocity: None, count: Some(_), area: Some(area), speed, .. } => {
                key.at("area").area(area)?;
                speed.iter().try_for_each(|speed| speed.validate(&key.at("speed"), 0.0, limits::SPEED_M_S))
            }
            _ => Err(key.problem("give either `at` and `velocity`, or `count`, `area` and `speed`")),
        }
    }
}
