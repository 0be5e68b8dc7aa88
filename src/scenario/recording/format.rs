//! The column layouts and units that a recording can have.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::scenario::text;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Layout {
    /// ETH/UCY `obsmat.txt`: frame, id, x, z, y, vx, vz, vy.
    Obsmat,
    /// ETH/UCY as the prediction benchmarks have it: frame, id, x, y.
    EthUcy,
    /// Juelich: id, frame, x, y and more.
    Juelich,
    /// The trajectory CSV of crowdloop, or any table whose header names time, id, x and y.
    Crowdloop,
}

/// Whose rows are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    People,
    /// A robot's log needs no id, and may have a heading.
    Robot,
}

impl Subject {
    /// A row has a frame, x and y at least, and that of a person an id.
    pub fn fewest_numbers(self) -> usize {
        if self == Self::Robot { 3 } else { 4 }
    }

    /// Whether a row with this word in its `kind` column is of the subject.
    pub fn has_kind(self, kind: &str) -> bool {
        let is = |word: &str| kind.eq_ignore_ascii_case(word);
        if self == Self::Robot { is("robot") } else { !is("robot") && !is("obstacle") }
    }
}

/// What the scenario says of a recording.
#[derive(Clone, Copy)]
pub struct Hints<'a> {
    pub layout: Option<Layout>,
    pub columns: Option<&'a ColumnChoice>,
    pub unit: Option<Unit>,
    pub frame_rate: Option<f64>,
    pub subject: Subject,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    M,
    Cm,
    Mm,
    /// Any other length, such as that of a pixel.
    #[serde(untagged)]
    Metres(f64),
}

impl Unit {
    pub fn metres(self) -> f64 {
        match self {
            Self::M => 1.0,
            Self::Cm => 0.01,
            Self::Mm => 0.001,
            Self::Metres(metres) => metres,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::M => out.write_str("m"),
            Self::Cm => out.write_str("cm"),
            Self::Mm => out.write_str("mm"),
            Self::Metres(metres) => write!(out, "{metres} m"),
        }
    }
}

impl<'a> Deserialize<'a> for Unit {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(deserializer)?;
        let named = [Self::M, Self::Cm, Self::Mm].into_iter().find(|unit| value == unit.to_string());
        let metres = value.as_f64().or_else(|| text::number(value.as_str()?));
        let unknown = || D::Error::custom(format!("found {value}, expected m, cm, mm or a number of metres"));
        named.or(metres.map(Self::Metres)).ok_or_else(unknown)
    }
}

impl JsonSchema for Unit {
    fn schema_name() -> Cow<'static, str> {
        "Unit".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [{"type": "string", "enum": ["m", "cm", "mm"]}, {"type": "number"}]})
    }
}

/// Which column holds what, for a table whose header is not understood.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ColumnChoice {
    /// Seconds. Give either this or `frame`.
    pub time: Option<Column>,
    /// A count of frames, or a time in another unit; `frame_rate` says how many make a second.
    pub frame: Option<Column>,
    /// Numbers or words that tell people apart. A table of one person or robot needs none.
    pub id: Option<Column>,
    pub x: Column,
    pub y: Column,
    /// A robot's heading in radians.
    pub yaw: Option<Column>,
}

/// A name in the header, or a number from 1 on.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Column(pub String);

impl JsonSchema for Column {
    fn schema_name() -> Cow<'static, str> {
        "Column".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"description": "A name in the header, or a number from 1 on.", "type": ["string", "integer"]})
    }
}
