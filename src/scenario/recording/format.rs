//! The column layouts and units that a recording can have.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Unit {
    M,
    Cm,
    Mm,
}

/// Which column holds what, for a table whose header is not understood.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ColumnChoice {
    /// Seconds. Give either this or `frame`.
    pub time: Option<Column>,
    /// A count of frames, or a time in another unit; `frame_rate` says how many make a second.
    pub frame: Option<Column>,
    /// Numbers or words that tell people apart. A robot's log needs none.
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
