//! `--set KEY=VALUE`: changing one value of a document by its dotted path.

use serde_json::{Map, Value};

use super::{Folder, Key, Source, limits};
use crate::Error;

/// Applies the assignment and returns the key that it set. Lists are indexed from 0, as
/// `people.0.rate` or `people[0].rate`.
pub fn apply(tree: &mut Value, assignment: &str) -> Result<Key, Error> {
    let name = format!("--set {assignment}");
    let (path, text) = assignment.split_once('=').ok_or_else(|| Error::new(&name, "expected KEY=VALUE"))?;
    let mut key = Key::root();
    let mut node = tree;
    for part in path.trim().replace(']', "").split(['.', '[']) {
        if part.is_empty() {
            return Err(Error::new(name, "the key has an empty part"));
        }
        if key.0.len() == limits::YAML_DEPTH {
            return Err(Error::new(name, format!("the key has more than the limit of {} parts", limits::YAML_DEPTH)));
        }
        node = match node {
            Value::Array(items) => {
                let count = items.len();
                let item = part.parse().ok().and_then(|index: usize| items.get_mut(index));
                let cause = format!("`{key}` is a list of {count}, indexed from 0, so it has no `{part}`");
                item.ok_or_else(|| Error::new(&name, cause))?
            }
            other => {
                if !other.is_object() {
                    *other = Value::Object(Map::new());
                }
                &mut other[part]
            }
        };
        key = key.at(part);
    }
    *node = Source::new(&name, text, Folder::BuiltIn).value()?;
    Ok(key)
}
