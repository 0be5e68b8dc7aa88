//! How a footprint is written: as a list of points, or as Nav2's text of such a list.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use crate::geometry::Footprint;

const FORM: &str = "must be a list of points in the robot's base frame, such as [[0.5, 0.3], [-0.5, 0.3], [0, -0.3]]";

/// `None` for null, for an empty list and for empty text, which is how Nav2 says that a robot is round.
pub fn read(value: &Value) -> Result<Option<Footprint>, String> {
    let points: Vec<[f64; 2]> = match value {
        Value::Null => Vec::new(),
        Value::String(text) if text.trim().is_empty() => Vec::new(),
        Value::String(text) => {
            let list: Value = serde_saphyr::from_str(text).map_err(|_| FORM)?;
            Deserialize::deserialize(&list).map_err(|_| FORM)?
        }
        list => Deserialize::deserialize(list).map_err(|_| FORM)?,
    };
    (!points.is_empty()).then(|| Footprint::new(&points).map_err(|bad| bad.to_string())).transpose()
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Footprint>, D::Error> {
    read(&Value::deserialize(deserializer)?).map_err(D::Error::custom)
}

/// As text, because a ROS parameter cannot be a list of lists.
pub fn serialize_as_text<S: Serializer>(footprint: &Option<Footprint>, serializer: S) -> Result<S::Ok, S::Error> {
    footprint.map(|footprint| footprint.to_string()).serialize(serializer)
}

impl Serialize for Footprint {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.corners().iter().map(|corner| [corner.x, corner.y]))
    }
}

impl JsonSchema for Footprint {
    fn schema_name() -> Cow<'static, str> {
        "Footprint".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [generator.subschema_for::<Vec<[f64; 2]>>(), {"type": "string"}]})
    }
}
