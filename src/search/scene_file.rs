//! A scene as a scenario file, with only the keys that differ from their defaults.

use std::path::Path;

use serde_json::{Map, Value, json};

use crate::scenario::{Key, ObstacleSpec, Population, RobotSpec, Spec};
use crate::starter::draft::{Draft, quoted};
use crate::{Error, Scenario};

/// These come first, since they are what a reader looks for. Any other key follows in the format's order.
const FIRST_KEYS: [&str; 5] = ["seed", "robots", "people", "obstacles", "expect"];
/// A longer mapping gets a line for each key.
const WIDEST_LINE: usize = 116;

/// Removes what is as in `usual`. A distribution is kept whole, since its keys have no defaults of their own.
fn strip(value: &mut Value, usual: &Value) {
    match value {
        Value::Object(keys) if !keys.contains_key("mean") => keys.retain(|key, value| {
            let is_usual = match usual.get(key) {
                Some(usual) => value == usual,
                None => value.is_null() || (key == "tags" && *value == json!([])) || (key == "once" && *value == false),
            };
            strip(value, &usual[key]);
            !is_usual
        }),
        Value::Array(items) => items.iter_mut().for_each(|item| strip(item, &Value::Null)),
        _ => {}
    }
}

fn keys_of(spec: &Spec) -> Map<String, Value> {
    let mut tree = json!(spec);
    let lists = [
        ("robots", json!(RobotSpec::default())),
        ("people", json!(Population::default())),
        ("obstacles", json!(ObstacleSpec::default())),
    ];
    for (key, usual) in lists {
        tree[key].as_array_mut().into_iter().flatten().for_each(|item| strip(item, &usual));
    }
    strip(&mut tree, &json!(Spec::default()));
    tree.as_object().cloned().unwrap_or_default()
}

/// On one line.
fn flow(value: &Value) -> String {
    match value {
        Value::String(text) => quoted(text),
        Value::Number(number) => number.to_string().trim_end_matches(".0").into(),
        Value::Array(items) => format!("[{}]", items.iter().map(flow).collect::<Vec<_>>().join(", ")),
        Value::Object(keys) => format!("{{{}}}", keys.iter().map(pair).collect::<Vec<_>>().join(", ")),
        other => other.to_string(),
    }
}

fn pair((key, value): (&String, &Value)) -> String {
    let only_place = value.as_array().filter(|places| key == "go" && places.len() == 1).map(|places| &places[0]);
    format!("{}: {}", quoted(key), flow(only_place.unwrap_or(value)))
}

fn section(key: &String, value: &Value) -> String {
    let item = |item: &Value| match item {
        Value::Object(keys) if flow(item).len() > WIDEST_LINE => {
            keys.iter().map(pair).collect::<Vec<_>>().join("\n    ")
        }
        _ => flow(item),
    };
    let line = pair((key, value));
    match value {
        Value::Array(items) if line.len() > WIDEST_LINE || items.iter().any(Value::is_object) => {
            items.iter().fold(format!("{key}:"), |text, next| text + "\n  - " + &item(next))
        }
        Value::Object(keys) if line.len() > WIDEST_LINE => {
            keys.iter().fold(format!("{key}:"), |text, next| text + "\n  " + &pair(next))
        }
        _ => line,
    }
}

/// The text for the file `output`, below these paragraphs of comment, and the scenario that it reads as.
pub fn write(
    scene: &Scenario,
    base: &Scenario,
    comments: &[String],
    output: Option<&Path>,
) -> Result<(String, Scenario), Error> {
    let mut draft = Draft::new(output);
    comments.iter().for_each(|paragraph| draft.comment("", paragraph));
    draft.heading(&format!("A failure that was found in {}", base.name()));
    let mut spec = Spec { description: String::new(), ..scene.spec.clone() };
    let recordings = spec.people.iter_mut().filter_map(|people| people.recording.as_mut());
    for recording in recordings.chain(spec.robots.iter_mut().filter_map(|robot| robot.recording.as_mut())) {
        recording.file = draft.name_of(&base.path_of_recording(&recording.file))?;
    }
    if let Some(map) = &mut spec.map {
        *map = draft.name_of(&base.path_of(&Key::root().at("map"), map))?;
    }
    let keys = keys_of(&spec);
    let first = FIRST_KEYS.iter().filter_map(|&key| keys.get_key_value(key));
    let rest = keys.iter().filter(|(key, _)| !FIRST_KEYS.contains(&key.as_str()));
    first.chain(rest).for_each(|(key, value)| draft.line(section(key, value)));
    let name = output.and_then(Path::file_stem).map_or("found".into(), |stem| stem.to_string_lossy());
    let scenario = draft.read(&name)?;
    Ok((draft.into_text(), scenario))
}

/// The other files that a scene reads, by their paths from its own file `output`.
pub fn needed_files(scene: &Scenario, output: Option<&Path>) -> Result<Vec<String>, Error> {
    let draft = Draft::new(output);
    scene.data_files().iter().map(|file| draft.name_of(file)).collect()
}
