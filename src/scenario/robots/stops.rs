//! A robot's round: its stops, and how often it makes them.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::scenario::{Checked, Key, Xy, limits};

/// A little more than the 0.25 rad at which Nav2's usual goal checker is satisfied.
pub const DEFAULT_GOAL_YAW_TOLERANCE_RAD: f64 = 0.3;
pub const MOST_STOPS: usize = 1000;

/// One stop of a round.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Stop {
    /// Where it is.
    pub at: Xy,
    /// The heading with which the robot must come to rest, in radians; any without it.
    #[serde(default)]
    pub yaw: Option<f64>,
    /// Seconds for which the robot must stay.
    #[serde(default)]
    pub wait: f64,
}

/// A stop as it is written: `[x, y]`, `[x, y, yaw]` or `{at, yaw, wait}`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct WrittenStop(pub Stop);

/// How often a robot makes its round: a number, or `forever` for as long as the episode lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", expecting = "must be a whole number, or `forever`")]
pub enum Rounds {
    Forever,
    #[serde(untagged)]
    Count(u32),
}

impl Stop {
    pub fn point(at: Xy) -> Self {
        Self { at, yaw: None, wait: 0.0 }
    }

    pub(super) fn validate(&self, key: &Key) -> Checked {
        key.point(self.at)?;
        if let Some(yaw) = self.yaw {
            key.require(yaw.abs() <= 7.0, format_args!("the yaw is in radians, so {yaw} is too large"))?;
        }
        key.at("wait").within(self.wait, 0.0, limits::TIME_S)
    }
}

impl<'de> Deserialize<'de> for WrittenStop {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(StopVisitor).map(Self)
    }
}

struct StopVisitor;

impl<'de> Visitor<'de> for StopVisitor {
    type Value = Stop;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a stop: [x, y], [x, y, yaw] or {at: [x, y], yaw: ..., wait: ...}")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Stop, A::Error> {
        let mut numbers: Vec<f64> = Vec::new();
        while let Some(number) = list.next_element()? {
            numbers.push(number);
        }
        match numbers[..] {
            [x, y] => Ok(Stop::point([x, y])),
            [x, y, yaw] => Ok(Stop { yaw: Some(yaw), ..Stop::point([x, y]) }),
            _ => Err(A::Error::invalid_length(numbers.len(), &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Stop, A::Error> {
        Stop::deserialize(MapAccessDeserializer::new(map))
    }
}

impl JsonSchema for WrittenStop {
    fn schema_name() -> Cow<'static, str> {
        "WrittenStop".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let list = json_schema!({"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 3});
        json_schema!({"anyOf": [list, generator.subschema_for::<Stop>()]})
    }
}
