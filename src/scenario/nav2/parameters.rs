//! A ROS 2 parameter file as a flat list, however its namespaces and dotted names are written.

use serde_json::Value;

use crate::scenario::Key;

/// The nodes that tell something about a robot. Only their namespaces are taken for robots.
const ROBOT_NODES: [&str; 9] = [
    "controller_server",
    "planner_server",
    "velocity_smoother",
    "local_costmap",
    "global_costmap",
    "collision_monitor",
    "bt_navigator",
    "amcl",
    "**",
];

pub struct Parameter {
    /// `/` for the root, and `None` for a wildcard, which holds for every robot.
    namespace: Option<String>,
    /// Without its namespace; `**` for every node.
    node: String,
    /// With dots between its parts.
    dotted: String,
    pub value: Value,
    /// Where it stands in the file.
    pub key: Key,
}

/// The parameters of one robot.
pub struct Parameters {
    /// Its own come before those that it shares.
    all: Vec<Parameter>,
    /// The namespaces of all the file's robots. This one's is the first.
    pub robots: Vec<String>,
}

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

/// The robot's namespace and the node in a node's full name.
fn split_name(name: &str) -> (Option<String>, String) {
    let is_wildcard = |part: &str| matches!(part, "*" | "**");
    let mut parts: Vec<&str> = name.split('/').filter(|part| !part.is_empty()).collect();
    let has_wildcard = parts.iter().any(|part| is_wildcard(part));
    let node = parts.pop().unwrap_or_default();
    // A costmap has a namespace of its own inside the robot's.
    parts.retain(|part| !is_wildcard(part) && !matches!(*part, "local_costmap" | "global_costmap"));
    let is_for_all = has_wildcard && parts.is_empty();
    ((!is_for_all).then(|| format!("/{}", parts.join("/"))), node.into())
}

impl Parameters {
    pub fn new(tree: &Value) -> Self {
        let mut parameters = Self { all: Vec::new(), robots: Vec::new() };
        parameters.collect(tree, &Key::root());
        parameters.keep_first_robot();
        parameters
    }

    /// Nodes in the root namespace serve every robot, unless a controller among them makes them a robot of their own.
    fn keep_first_robot(&mut self) {
        let is_in_root = |parameter: &Parameter| parameter.namespace.as_deref() == Some("/");
        let is_root_a_robot = self.all.iter().any(|it| is_in_root(it) && it.node == "controller_server");
        let is_shared = |it: &Parameter| it.namespace.is_none() || (is_in_root(it) && !is_root_a_robot);
        let of_robots = self.all.iter().filter(|it| !is_shared(it) && ROBOT_NODES.contains(&it.node.as_str()));
        for namespace in of_robots.filter_map(|it| it.namespace.as_ref()) {
            if !self.robots.contains(namespace) {
                self.robots.push(namespace.clone());
            }
        }
        if let Some(first) = self.robots.first() {
            self.all.retain(|it| is_shared(it) || it.namespace.as_ref() == Some(first));
            self.all.sort_by_key(is_shared);
        }
    }

    fn collect(&mut self, value: &Value, key: &Key) {
        if let Some(entries) = value.as_object() {
            return entries.iter().for_each(|(name, value)| self.collect(value, &key.at(name)));
        }
        if let Some(at @ 1..) = key.0.iter().position(|part| part == "ros__parameters") {
            let (namespace, node) = split_name(&key.0[..at].join("/"));
            let dotted = key.0[at + 1..].join(".");
            self.all.push(Parameter { namespace, node, dotted, value: value.clone(), key: key.clone() });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn has_node(&self, node: &str) -> bool {
        self.all.iter().any(|parameter| parameter.node == node)
    }

    pub fn get(&self, node: &str, dotted: &str) -> Option<&Parameter> {
        let of = |node: &str| self.all.iter().find(|parameter| parameter.node == node && parameter.dotted == dotted);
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
