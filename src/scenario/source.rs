//! A YAML file: its values, and the line that a key stands on.

use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_saphyr::DuplicateKeyPolicy;

use super::inheritance::Inheritance;
use super::{Folder, Key, Problem, decode, limits, text, yaml};
use crate::Error;

/// The text of a YAML file, kept so that errors can show its lines.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: Arc<str>,
    pub folder: Folder,
    /// What had to be guessed to read it.
    pub warnings: Vec<String>,
    pub(super) base: Option<Arc<Base>>,
    overrides: Vec<(Key, String)>,
}

/// The scenario that a file extends.
#[derive(Debug)]
pub struct Base {
    pub source: Source,
    pub inheritance: Inheritance,
}

impl Source {
    pub fn new(name: &str, text: &str, folder: Folder) -> Self {
        let text = with_plain_spaces(text::tidy(text.into())).into();
        Self { name: name.into(), text, folder, warnings: Vec::new(), base: None, overrides: Vec::new() }
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::from_bytes(&path.display().to_string(), &text::read_bytes(path, limits::FILE_BYTES)?, Folder::of(path))
    }

    /// Reads the file that another file in `folder` names.
    pub(super) fn open(folder: &Folder, path: &str) -> Result<Self, Error> {
        let bytes = folder.read(path, limits::FILE_BYTES)?;
        match folder {
            Folder::Disk(folder) => {
                let file = folder.join(path);
                Self::from_bytes(&file.display().to_string(), &bytes, Folder::of(&file))
            }
            Folder::BuiltIn => Self::from_bytes(path, &bytes, Folder::BuiltIn),
        }
    }

    fn from_bytes(name: &str, bytes: &[u8], folder: Folder) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let text = text::decode(name, bytes, &mut warnings)?;
        Ok(Self { warnings, ..Self::new(name, &text, folder) })
    }

    pub fn is_xml(&self) -> bool {
        self.text.trim_start().starts_with('<') && !self.text.trim_start().starts_with("<<")
    }

    /// The document as a mapping, with its anchors and merges resolved.
    pub fn tree(&self) -> Result<Value, Error> {
        if self.is_xml() {
            return Err(Error::new(&self.name, "is XML; `crowdloop import` makes a scenario of a pedsim_ros file"));
        }
        match self.value()? {
            tree @ Value::Object(_) => Ok(tree),
            Value::Null => Err(Error::new(&self.name, "is empty")),
            _ => Err(Error::new(&self.name, "must hold `key: value` lines at its top level")),
        }
    }

    pub fn value(&self) -> Result<Value, Error> {
        yaml::parse(&self.name, &self.text, DuplicateKeyPolicy::Error)
    }

    /// The document as ROS 2 reads a parameter file: of a key that is given twice, the last value counts.
    pub fn parameters(&self) -> Result<Value, Error> {
        yaml::parse(&self.name, &self.text, DuplicateKeyPolicy::LastWins)
    }

    pub fn decode<T: DeserializeOwned>(&self, tree: &Value) -> Result<T, Error> {
        self.decode_at(&Key::root(), tree)
    }

    /// Decodes the `value` that stands at `key`.
    pub fn decode_at<T: DeserializeOwned>(&self, key: &Key, value: &Value) -> Result<T, Error> {
        decode::at(key, value).map_err(|problem| self.explain(problem))
    }

    pub(super) fn note_override(&mut self, key: Key, assignment: &str) {
        self.overrides.push((key, assignment.into()));
    }

    /// The overrides that were applied, once for each key that they set.
    pub(super) fn assignments(&self) -> impl Iterator<Item = &str> {
        self.overrides.iter().map(|(_, assignment)| assignment.as_str())
    }

    /// The file that gives the value at `key`, this or one that it extends, and the key there.
    fn origin(&self, key: &Key) -> (&Self, Key) {
        match &self.base {
            Some(base) if base.inheritance.gives(key) => base.source.origin(key),
            Some(base) => (self, base.inheritance.own_key(key)),
            None => (self, key.clone()),
        }
    }

    /// What the `path` at `key` is relative to.
    pub(super) fn folder_for(&self, key: &Key, path: &str) -> Folder {
        let is_set = self.overrides.iter().any(|(set, _)| key.0.starts_with(&set.0));
        match is_set {
            false => self.origin(key).0.folder.clone(),
            true if self.folder.holds(path) => self.folder.clone(),
            true => Folder::Disk("".into()),
        }
    }

    /// The error for a problem, showing the line or the override that it comes from.
    pub fn explain(&self, Problem { key, cause }: Problem) -> Error {
        let named = |key: &Key| if key.0.is_empty() { cause.clone() } else { format!("{key}: {cause}") };
        let (file, written) = self.origin(&key);
        let found = yaml::locate(&file.text, &written);
        let is_written = found.is_some_and(|(depth, ..)| depth == key.0.len());
        let set_it = |set: &Key| key.0.starts_with(&set.0) || (!is_written && set.0.starts_with(&key.0));
        if let Some((_, assignment)) = self.overrides.iter().rev().find(|(set, _)| set_it(set)) {
            return Error::new(format_args!("{} with --set {assignment}", self.name), named(&key));
        }
        let error = Error::new(&file.name, named(&written));
        match found {
            Some((_, line, column)) => error.at(&file.text, line, column),
            None => error,
        }
    }
}

/// Text copied from a web page is spaced with no-break spaces, which YAML takes for letters. Those
/// within a name are kept.
fn with_plain_spaces(text: String) -> String {
    const NO_BREAK: char = '\u{a0}';
    if !text.contains(NO_BREAK) {
        return text;
    }
    let befores = [' '].into_iter().chain(text.chars());
    let afters = text.chars().skip(1).chain([' ']);
    let plain = |(letter, (before, after)): (char, (char, char))| {
        if letter == NO_BREAK && !(before.is_alphanumeric() && after.is_alphanumeric()) { ' ' } else { letter }
    };
    text.chars().zip(befores.zip(afters)).map(plain).collect()
}
