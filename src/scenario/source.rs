//! YAML text: turning it into values, and finding the line that a key stands on.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::Segment;
use serde_saphyr::granit_parser::{Event, Parser};
use serde_saphyr::{NonFiniteFloatPolicy, UserMessageFormatter};

use super::{Key, Problem, builtin, limits, suggestion, text};
use crate::Error;

/// What the paths in a file are relative to.
#[derive(Clone, Debug)]
pub enum Folder {
    Disk(PathBuf),
    BuiltIn,
}

impl Folder {
    pub fn read(&self, path: &str, limit: u64) -> Result<Cow<'static, [u8]>, Error> {
        match self {
            Self::Disk(folder) => text::read_bytes(&folder.join(path), limit).map(Cow::Owned),
            Self::BuiltIn => builtin::map_file(path).map(Cow::Borrowed),
        }
    }

    pub fn open(&self, path: &str) -> Result<Source, Error> {
        match self {
            Self::Disk(folder) => Source::read(&folder.join(path)),
            Self::BuiltIn => Ok(Source::new(path, &text::decode(path, builtin::map_file(path)?)?, Self::BuiltIn)),
        }
    }
}

/// The text of a YAML file, kept so that errors can show its lines.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: Arc<str>,
    pub folder: Folder,
    overrides: Vec<(Key, String)>,
}

impl Source {
    pub fn new(name: &str, text: &str, folder: Folder) -> Self {
        Self { name: name.into(), text: text.into(), folder, overrides: Vec::new() }
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let text = text::decode(&name, &text::read_bytes(path, limits::FILE_BYTES)?)?;
        Ok(Self::new(&name, &text, Folder::Disk(path.parent().unwrap_or(Path::new("")).into())))
    }

    /// The document as a mapping, with its anchors and merges resolved.
    pub fn tree(&self) -> Result<Value, Error> {
        match self.value()? {
            tree @ Value::Object(_) => Ok(tree),
            Value::Null => Err(Error::new(&self.name, "is empty")),
            _ => Err(Error::new(&self.name, "must hold `key: value` lines at its top level")),
        }
    }

    pub fn value(&self) -> Result<Value, Error> {
        let options = serde_saphyr::options! {
            strict_booleans: true,
            with_snippet: false,
            // As text, they are refused by whichever key expects a number.
            non_finite_float_policy: NonFiniteFloatPolicy::AsString,
            budget: serde_saphyr::budget! {
                max_depth: limits::YAML_DEPTH,
                max_nodes: limits::YAML_NODES,
                max_events: 2 * limits::YAML_NODES,
                enforce_alias_anchor_ratio: false,
            },
        };
        serde_saphyr::from_str_with_options(&self.text, options).map_err(|fault| {
            let error = Error::new(&self.name, fault.render_with_formatter(&UserMessageFormatter));
            match fault.location() {
                Some(at) => error.at(&self.text, at.line() as usize, at.column() as usize),
                None => error,
            }
        })
    }

    pub fn decode<T: DeserializeOwned>(&self, tree: &Value) -> Result<T, Error> {
        serde_path_to_error::deserialize(tree).map_err(|fault| {
            let parts = fault.path().iter().filter_map(|segment| match segment {
                Segment::Seq { index } => Some(index.to_string()),
                Segment::Map { key } | Segment::Enum { variant: key } => Some(key.clone()),
                Segment::Unknown => None,
            });
            self.explain(Key(parts.collect()).problem(plain_words(&fault.inner().to_string())))
        })
    }

    pub(super) fn note_override(&mut self, key: Key, assignment: &str) {
        self.overrides.push((key, assignment.into()));
    }

    /// The error for a problem, showing the line or the override that it comes from.
    pub fn explain(&self, Problem { key, cause }: Problem) -> Error {
        let cause = if key.0.is_empty() { cause } else { format!("{key}: {cause}") };
        let found = self.locate(&key);
        let is_written = found.is_some_and(|(depth, ..)| depth == key.0.len());
        let set_it = |set: &Key| key.0.starts_with(&set.0) || (!is_written && set.0.starts_with(&key.0));
        if let Some((_, assignment)) = self.overrides.iter().rev().find(|(set, _)| set_it(set)) {
            return Error::new(format_args!("{} with --set {assignment}", self.name), cause);
        }
        match found {
            Some((_, line, column)) => Error::new(&self.name, cause).at(&self.text, line, column),
            None => Error::new(&self.name, cause),
        }
    }

    /// The depth, line and column of the longest start of `key` that is written in the text.
    fn locate(&self, key: &Key) -> Option<(usize, usize, usize)> {
        /// An open mapping or list: how many nodes it has had, and the last one's name.
        struct Open {
            is_mapping: bool,
            nodes: usize,
            name: String,
        }
        let mut path: Vec<Open> = Vec::new();
        let mut best: Option<(usize, usize, usize)> = None;
        for (event, span) in Parser::new_from_str(&self.text).map_while(Result::ok) {
            let (word, opens_mapping) = match &event {
                Event::Scalar { value, .. } => (value.as_ref(), None),
                Event::Alias { .. } => ("", None),
                Event::MappingStart { .. } => ("", Some(true)),
                Event::SequenceStart { .. } => ("", Some(false)),
                Event::MappingEnd { .. } | Event::SequenceEnd { .. } => {
                    path.pop();
                    continue;
                }
                _ => continue,
            };
            if let Some(parent) = path.last_mut() {
                if !parent.is_mapping {
                    parent.name = parent.nodes.to_string();
                } else if parent.nodes % 2 == 0 {
                    parent.name = word.into();
                }
                parent.nodes += 1;
                let leads_there = path.len() <= key.0.len() && path.iter().zip(&key.0).all(|(a, b)| a.name == *b);
                if leads_there && best.is_none_or(|(depth, ..)| depth < path.len()) {
                    best = Some((path.len(), span.start.line(), span.start.col() + 1));
                }
            }
            path.extend(opens_mapping.map(|is_mapping| Open { is_mapping, nodes: 0, name: String::new() }));
        }
        best
    }
}

/// Rewords serde's messages for people who write YAML, and adds the nearest valid word.
fn plain_words(message: &str) -> String {
    for (serde_words, ours) in [("unknown field", "unknown key"), ("unknown variant", "unknown word")] {
        if message.starts_with(serde_words) {
            let mut quoted = message.split('`').skip(1).step_by(2);
            let word = quoted.next().unwrap_or_default();
            let valid: Vec<&str> = quoted.collect();
            return format!("{ours} `{word}`{} (valid: {})", suggestion(word, valid.iter().copied()), valid.join(", "));
        }
    }
    let message = match message.split_once("expected struct ") {
        Some((found, _)) => format!("{found}expected `key: value` pairs"),
        None => message.into(),
    };
    [
        ("missing field", "missing key"),
        ("invalid type: ", "found "),
        ("invalid value: ", "found "),
        ("found null", "found nothing"),
        ("found sequence", "found a list"),
        ("found map", "found a mapping"),
        ("floating point", "the number"),
        ("a sequence", "a list"),
        ("an array of length", "a list of"),
        ("expected f64", "expected a finite number"),
        ("expected u64", "expected a whole number, 0 or more"),
        ("expected u32", "expected a whole number, 0 or more"),
        ("expected usize", "expected a whole number, 0 or more"),
    ]
    .iter()
    .fold(message, |message, (from, to)| message.replace(from, to))
}
