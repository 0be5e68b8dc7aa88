//! Values as the types that their keys expect, taken as people write them: `3.0` for a count,
//! `12` for a name, `yes` for true, and nothing at all for an empty list.

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{Deserializer, Error as _, IntoDeserializer, Unexpected, Visitor};
use serde_json::{Error, Map, Value};

use super::{suggestion, text};

/// Above this, a number with a decimal point no longer stands for one whole number.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
const DECIMAL_COMMA: &str = "; write numbers with a decimal point, not a comma";

#[derive(Clone, Copy)]
pub struct Lenient<'a>(pub &'a Value);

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
        match self.0 {
            Value::Null => SeqDeserializer::new(std::iter::empty::<Self>()).deserialize_any(visitor),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::Array(items) if items.len() != length => Err(Error::invalid_length(items.len(), &visitor)),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::Null => MapDeserializer::new(std::iter::empty::<(&str, Self)>()).deserialize_any(visitor),
            // Serde would take a list as a struct's fields, in an order that no user can know.
            Value::Array(_) => Err(Error::invalid_type(Unexpected::Seq, &visitor)),
            _ => self.deserialize_any(visitor),
        }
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
pub fn plain_words(message: &str) -> String {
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
