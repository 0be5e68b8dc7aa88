//! Values as the types that their keys expect, taken as people write them: `3.0` for a count,
//! `12` for a name, `yes` for true, and nothing at all for an empty list.

use std::sync::LazyLock;

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, Expected, IntoDeserializer, Unexpected, Visitor};
use serde_json::{Error, Map, Value};
use serde_path_to_error::Segment;

use super::{Key, Problem, suggestion, text};

/// Above this, a number with a decimal point no longer stands for one whole number.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
const DECIMAL_COMMA: &str = "; write numbers with a decimal point, not a comma";

static NO_ENTRIES: LazyLock<Map<String, Value>> = LazyLock::new(Map::new);

/// Decodes the `value` that stands at `key`.
pub fn at<T: DeserializeOwned>(key: &Key, value: &Value) -> Result<T, Problem> {
    serde_path_to_error::deserialize(Lenient(value)).map_err(|fault| problem(key, &fault))
}

fn problem(key: &Key, fault: &serde_path_to_error::Error<Error>) -> Problem {
    let parts = fault.path().iter().filter_map(|segment| match segment {
        Segment::Seq { index } => Some(index.to_string()),
        Segment::Map { key } | Segment::Enum { variant: key } => Some(key.clone()),
        Segment::Unknown => None,
    });
    Key(key.0.iter().cloned().chain(parts).collect()).problem(plain_words(&fault.inner().to_string()))
}

#[derive(Clone, Copy)]
struct Lenient<'a>(&'a Value);

impl<'a> IntoDeserializer<'a, Error> for Lenient<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl Lenient<'_> {
    fn number(self) -> Option<f64> {
        self.0.as_f64().or_else(|| text::number(self.0.as_str()?))
    }

    /// The error for a value of the wrong kind. Leaving it to `deserialize_any` would compile each visitor for every kind.
    fn mismatch(self, expected: &dyn Expected) -> Error {
        let found = match self.0 {
            Value::Null => Unexpected::Unit,
            Value::Bool(truth) => Unexpected::Bool(*truth),
            Value::Number(number) => match (number.as_u64(), number.as_i64()) {
                (Some(whole), _) => Unexpected::Unsigned(whole),
                (_, Some(whole)) => Unexpected::Signed(whole),
                _ => Unexpected::Float(number.as_f64().unwrap_or(f64::NAN)),
            },
            Value::String(text) => Unexpected::Str(text),
            Value::Array(_) => Unexpected::Seq,
            Value::Object(_) => Unexpected::Map,
        };
        Error::invalid_type(found, expected)
    }
}

fn pairs(entries: &Map<String, Value>) -> MapDeserializer<'_, impl Iterator<Item = (&str, Lenient<'_>)>, Error> {
    MapDeserializer::new(entries.iter().map(|(key, value)| (key.as_str(), Lenient(value))))
}

macro_rules! forward {
    ($($method:ident)* => $to:ident) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
            self.$to(visitor)
        }
    )*};
}

impl<'a> Deserializer<'a> for Lenient<'a> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::Array(items) => SeqDeserializer::new(items.iter().map(Lenient)).deserialize_any(visitor),
            Value::Object(entries) => pairs(entries).deserialize_any(visitor),
            scalar => scalar.deserialize_any(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0.as_str().map(str::to_lowercase).as_deref() {
            Some("true" | "yes" | "on") => visitor.visit_bool(true),
            Some("false" | "no" | "off") => visitor.visit_bool(false),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_i64<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.number().filter(|number| number.fract() == 0.0 && number.abs() < LARGEST_EXACT) {
            Some(whole) => visitor.visit_i64(whole as i64),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_f64<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.number() {
            Some(number) => visitor.visit_f64(number),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::Null => visitor.visit_str(""),
            Value::Number(_) | Value::Bool(_) => visitor.visit_string(self.0.to_string()),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        let items = match self.0 {
            Value::Array(items) => &items[..],
            Value::Null => &[],
            _ => return Err(self.mismatch(&visitor)),
        };
        SeqDeserializer::new(items.iter().map(Lenient)).deserialize_any(visitor)
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::Array(items) if items.len() != length => Err(Error::invalid_length(items.len(), &visitor)),
            Value::Array(_) => self.deserialize_seq(visitor),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        let entries = match self.0 {
            Value::Object(entries) => entries,
            Value::Null => &NO_ENTRIES,
            // This includes a list, which serde would take as a struct's fields, in an order that no user can know.
            _ => return Err(self.mismatch(&visitor)),
        };
        pairs(entries).deserialize_any(visitor)
    }

    fn deserialize_struct<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Error> {
        self.deserialize_map(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, words: &[&str], visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::String(word) => visitor.visit_enum(word.as_str().into_deserializer()),
            Value::Object(entries) if entries.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(pairs(entries)))
            }
            _ => Err(Error::custom(format!("expected exactly one of {}", words.join(", ")))),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    forward!(deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 => deserialize_i64);
    forward!(deserialize_i8 deserialize_i16 deserialize_i32 => deserialize_i64);
    forward!(deserialize_f32 => deserialize_f64);
    forward!(deserialize_string => deserialize_str);
    serde::forward_to_deserialize_any!(<W: Visitor<'a>> char bytes byte_buf unit unit_struct tuple_struct identifier);
}

/// Rewords serde's messages for people who write YAML, and adds the nearest valid word.
fn plain_words(message: &str) -> String {
    for (serde_words, ours) in [("unknown field", "unknown key"), ("unknown variant", "unknown word")] {
        if message.starts_with(serde_words) {
            let mut quoted = message.split('`').skip(1).step_by(2);
            let word = quoted.next().unwrap_or_default();
            let valid: Vec<&str> = quoted.collect();
            let hint = match word {
                _ if word.contains(':') => "; put a space after the colon".into(),
                _ if word.parse::<u64>().is_ok() && ours.ends_with("key") => DECIMAL_COMMA.into(),
                _ => suggestion(word, valid.iter().copied()),
            };
            return format!("{ours} `{word}`{hint} (valid: {})", valid.join(", "));
        }
    }
    let text = message.split('"').nth(1).filter(|text| text.contains(','));
    let hint = if text.and_then(text::number_with_comma).is_some() { DECIMAL_COMMA } else { "" };
    let message = match message.split_once("expected struct ") {
        Some((found, _)) => format!("{found}expected `key: value` pairs"),
        None => format!("{message}{hint}"),
    };
    [
        ("missing field", "missing key"),
        ("invalid type: ", "found "),
        ("invalid value: ", "found "),
        ("invalid length ", "found a list of "),
        ("found unit value", "found nothing"),
        ("found string", "found the text"),
        ("expected a string", "expected text"),
        ("expected a boolean", "expected true or false"),
        ("found null", "found nothing"),
        ("found sequence", "found a list"),
        ("found map", "found a mapping"),
        ("floating point", "the number"),
        ("a sequence", "a list"),
        ("an array of length", "a list of"),
        ("found unit variant, expected newtype variant", "needs a value, as in `wait: 5`"),
        ("found newtype variant, expected unit variant", "takes no value"),
        ("expected f64", "expected a finite number"),
        ("expected u64", "expected a whole number, 0 or more"),
        ("expected u32", "expected a whole number, 0 or more"),
        ("expected usize", "expected a whole number, 0 or more"),
    ]
    .iter()
    .fold(message, |message, (from, to)| message.replace(from, to))
}
