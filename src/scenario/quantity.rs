//! Numbers that differ from person to person.

use std::fmt;
use std::marker::PhantomData;

use schemars::JsonSchema;
use serde::de::{self, MapAccess, Visitor, value::MapAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize};

use super::{Checked, Key};
use crate::random::Stream;

/// A normal distribution is cut off this many standard deviations from its mean.
const CUTOFF_SD: f64 = 3.0;
/// It is also cut off below this share of its mean, so that what is positive stays so.
const FLOOR_OF_MEAN: f64 = 0.1;

/// A number, `{mean, sd}` or `{min, max}`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
pub enum Quantity {
    Fixed(f64),
    Normal { mean: f64, sd: f64 },
    Uniform { min: f64, max: f64 },
}

impl Quantity {
    pub fn sample(&self, stream: &mut Stream) -> f64 {
        let (least, most) = self.range();
        match *self {
            Self::Fixed(value) => value,
            Self::Uniform { min, max } => stream.uniform(min, max),
            Self::Normal { mean, sd } => loop {
                let value = stream.normal(mean, sd);
                if (least..=most).contains(&value) {
                    break value;
                }
            },
        }
    }

    pub fn mean(&self) -> f64 {
        match *self {
            Self::Fixed(mean) | Self::Normal { mean, .. } => mean,
            Self::Uniform { min, max } => (min + max) / 2.0,
        }
    }

    /// The least and the greatest value that can be drawn.
    pub fn range(&self) -> (f64, f64) {
        match *self {
            Self::Fixed(value) => (value, value),
            Self::Normal { mean, sd } => ((mean - CUTOFF_SD * sd).max(FLOOR_OF_MEAN * mean), mean + CUTOFF_SD * sd),
            Self::Uniform { min, max } => (min, max),
        }
    }

    pub fn validate(&self, key: &Key, least: f64, most: f64) -> Checked {
        match *self {
            Self::Fixed(value) => key.within(value, least, most),
            Self::Normal { mean, sd } => {
                key.at("mean").within(mean, least, most)?;
                key.at("sd").within(sd, 0.0, (most - mean) / CUTOFF_SD)
            }
            Self::Uniform { min, max } => {
                key.at("min").within(min, least, most)?;
                key.at("max").within(max, min, most)
            }
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Spread {
    mean: Option<f64>,
    sd: Option<f64>,
    min: Option<f64>,
    max: Option<f64>,
}

impl<'de> Deserialize<'de> for Quantity {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match NumberOr::deserialize(deserializer)? {
            NumberOr::Number(value) => Ok(Self::Fixed(value)),
            NumberOr::Mapping(Spread { mean: Some(mean), sd: Some(sd), min: None, max: None }) => {
                Ok(Self::Normal { mean, sd })
            }
            NumberOr::Mapping(Spread { mean: None, sd: None, min: Some(min), max: Some(max) }) => {
                Ok(Self::Uniform { min, max })
            }
            NumberOr::Mapping(_) => Err(de::Error::custom("give a number, or `mean` and `sd`, or `min` and `max`")),
        }
    }
}

/// A number as the short form of a mapping. Unlike an untagged enum, it keeps the mapping's errors.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum NumberOr<T> {
    Number(f64),
    Mapping(T),
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for NumberOr<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Either<T> {
            type Value = NumberOr<T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a finite number or a mapping")
            }
            fn visit_f64<E>(self, value: f64) -> Result<Self::Value, E> {
                Ok(NumberOr::Number(value))
            }
            fn visit_i64<E>(self, value: i64) -> Result<Self::Value, E> {
                Ok(NumberOr::Number(value as f64))
            }
            fn visit_u64<E>(self, value: u64) -> Result<Self::Value, E> {
                Ok(NumberOr::Number(value as f64))
            }
            fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
                let number = super::text::number(text);
                number.map(NumberOr::Number).ok_or_else(|| E::invalid_type(de::Unexpected::Str(text), &self))
            }
            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map)).map(NumberOr::Mapping)
            }
        }
        deserializer.deserialize_any(Either(PhantomData))
    }
}
