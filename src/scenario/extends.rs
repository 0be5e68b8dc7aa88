//! `extends`: a scenario written as changes to another.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::{Folder, Key, Source, builtin, limits};
use crate::Error;

/// The lists that grow; any other list is replaced.
const APPENDED: [&str; 2] = ["people", "obstacles"];

/// The scenario that a file extends.
#[derive(Debug)]
pub struct Base {
    pub source: Source,
    /// The keys whose whole value is the base's.
    inherited: BTreeSet<Vec<String>>,
    /// How many items the base has in each of [`APPENDED`].
    lengths: [usize; 2],
}

impl Base {
    pub fn gives(&self, key: &Key) -> bool {
        (1..=key.0.len()).any(|depth| self.inherited.contains(&key.0[..depth]))
    }

    /// The key as the extending file has it, where its own list items count from 0.
    pub fn own_key(&self, key: &Key) -> Key {
        let mut key = key.clone();
        if let [list, item, ..] = &mut key.0[..]
            && let Some(list) = APPENDED.iter().position(|name| name == list)
            && let Ok(index) = item.parse::<usize>()
        {
            *item = index.saturating_sub(self.lengths[list]).to_string();
        }
        key
    }

    fn merge(&mut self, tree: &mut Map<String, Value>, changes: Map<String, Value>, key: &Key) {
        self.inherited.extend(tree.keys().filter(|name| !changes.contains_key(*name)).map(|name| key.at(name).0));
        for (name, change) in changes {
            let appended = APPENDED.iter().position(|list| key.0.is_empty() && *list == name);
            match (tree.get_mut(&name), change, appended) {
                (Some(Value::Array(items)), Value::Array(more), Some(list)) => {
                    self.lengths[list] = items.len();
                    self.inherited.extend((0..items.len()).map(|index| key.at(&name).at(index).0));
                    items.extend(more);
                }
                (Some(Value::Object(inner)), Value::Object(change), _) if !is_spread(&change) => {
                    self.merge(inner, change, &key.at(&name))
                }
                (Some(_), Value::Null, _) => drop(tree.shift_remove(&name)),
                (_, change, _) => drop(tree.insert(name, change)),
            }
        }
    }
}

/// `{min, max}` and `{mean, sd}` are one value, so one replaces the other.
fn is_spread(value: &Map<String, Value>) -> bool {
    [["min", "max"], ["mean", "sd"]]
        .iter()
        .any(|pair| value.len() == 2 && pair.iter().all(|key| value.contains_key(*key)))
}

/// The file's values laid over those of all that it extends. `chain` holds the files that led here.
pub fn resolve(source: &mut Source, chain: &mut Vec<String>, warnings: &mut Vec<String>) -> Result<Value, Error> {
    warnings.extend_from_slice(&source.warnings);
    let mut tree = source.tree()?;
    let key = Key::root().at("extends");
    let named = tree.as_object_mut().and_then(|entries| entries.shift_remove("extends")).unwrap_or_default();
    let Some(name) = source.decode_at::<Option<String>>(&key, &named)? else { return Ok(tree) };
    let refuse = |cause: String| source.explain(key.problem(cause));
    let mut base = open(&source.folder, &name, warnings).map_err(|error| refuse(error.to_string()))?;
    chain.push(identity(source));
    if chain.contains(&identity(&base)) {
        return Err(refuse(format!("{} ends up extending itself", base.name)));
    }
    if chain.len() > limits::EXTENDS_DEPTH {
        return Err(refuse(format!("more than the limit of {} files extend each other", limits::EXTENDS_DEPTH)));
    }
    // Each level holds its own values while the next is read, so they are read again afterwards.
    drop(tree);
    let mut merged = resolve(&mut base, chain, warnings)?;
    let mut base = Base { source: base, inherited: BTreeSet::new(), lengths: [0; 2] };
    if let (Value::Object(merged), Value::Object(mut changes)) = (&mut merged, source.tree()?) {
        changes.shift_remove("extends");
        // A key with nothing after it, as when all its items are commented out, changes nothing.
        changes.retain(|name, change| !change.is_null() || !merged.get(name).is_some_and(|old| old.is_array()));
        base.merge(merged, changes, &Key::root());
    }
    if count_values(&merged) > limits::YAML_NODES {
        return Err(refuse(format!("together the files hold more than the limit of {} values", limits::YAML_NODES)));
    }
    source.base = Some(Arc::new(base));
    Ok(merged)
}

fn count_values(value: &Value) -> usize {
    1 + match value {
        Value::Array(items) => items.iter().map(count_values).sum(),
        Value::Object(entries) => entries.values().map(count_values).sum(),
        _ => 0,
    }
}

fn open(folder: &Folder, name: &str, warnings: &mut Vec<String>) -> Result<Source, Error> {
    let is_file = folder.holds(name) || Path::new(name).extension().is_some();
    if is_file && matches!(folder, Folder::Disk(_)) {
        folder.open(&folder.find(name, warnings))
    } else {
        builtin::named(name)
    }
}

fn identity(source: &Source) -> String {
    match (&source.folder, Path::new(&source.name).canonicalize()) {
        (Folder::BuiltIn, _) => format!("built in: {}", source.name),
        (_, Ok(path)) => path.display().to_string(),
        (_, Err(_)) => source.name.clone(),
    }
}
