//! A ROS 2 parameter file as a flat list, however its namespaces and dotted names are written.

use serde_json::Value;

use crate::scenario::Key;

pub struct Parameter {
    /// Without its namespace; `**` for every node.
    node: String,
    /// With dots between its parts.
    dotted: String,
    pub value: Value,
    /// Where it stands in the file.
    pub key: Key,
}

pub struct Parameters(Vec<Parameter>);

impl Parameter {
    pub fn name(&self) -> String {
        format!("{}.{}", self.node, self.dotted)
    }

    pub fn number(&self) -> Option<f64> {
        number(&self.value)
    }
}

/// ROS reads `0.` and `1e3` as numbers, and not every YAML reader does.
pub fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok()).filter(|number| number.is_finite())
}

impl Parameters {
    pub fn new(tree: &Value) -> Self {
        let mut all = Self(Vec::new());
        all.collect(tree, &Key::root());
        all
    }

    fn collect(&mut self, value: &Value, key: &Key) {
        if let Some(entries) = value.as_object() {
            return entries.iter().for_each(|(name, value)| self.collect(value, &key.at(name)));
        }
        if let Some(at @ 1..) = key.0.iter().position(|part| part == "ros__parameters") {
            let node = key.0[at - 1].rsplit('/').next().unwrap_or_default().into();
            self.0.push(Parameter { node, dotted: key.0[at + 1..].join("."), value: value.clone(), key: key.clone() });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_node(&self, node: &str) -> bool {
        self.0.iter().any(|parameter| parameter.node == node)
    }

    /// Of a file with several robots, the first one's.
    pub fn get(&self, node: &str, dotted: &str) -> Option<&Parameter> {
        let of = |node: &str| self.0.iter().find(|parameter| parameter.node == node && parameter.dotted == dotted);
        of(node).or_else(|| of("**"))
    }

    pub fn text(&self, node: &str, dotted: &str) -> Option<&str> {
        self.get(node, dotted)?.value.as_str().filter(|text| !text.is_empty())
    }

    /// A list of names, or names with spaces between them.
    pub fn words(&self, node: &str, dotted: &str) -> Vec<String> {
        match self.get(node, dotted).map(|parameter| &parameter.value) {
            Some(Value::Array(items)) => items.iter().filter_map(Value::as_str).map(Into::into).collect(),
            Some(Value::String(text)) => text.split_whitespace().map(Into::into).collect(),
            _ => Vec::new(),
        }
    }
}
