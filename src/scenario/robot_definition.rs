//! `--robot FILE`: the user's own robot in place of a scenario's, with that one's start and task.

use std::path::Path;

use serde_json::{Map, Value};

use super::inheritance::Inheritance;
use super::nav2::{self, GoalChecker, Nav2Robot};
use super::{Key, RobotSpec, Source, Vehicle, extends};
use crate::Error;

/// The key of the override that names the file.
const OVERRIDE: &str = "robot=";
/// Besides those of a [`Vehicle`], the keys that say what a robot is, and not what it has to do.
const OWN_KEYS: [&str; 4] = ["sensors", "frames", "planner", "dpc"];

/// `overrides`, after the one that puts in the robot of `file`.
pub fn with_robot(file: Option<&Path>, overrides: &[String]) -> Vec<String> {
    let first = file.map(|file| format!("{OVERRIDE}{}", file.display())).filter(|first| !overrides.contains(first));
    first.into_iter().chain(overrides.iter().cloned()).collect()
}

/// The file, if this override puts in a robot.
pub fn robot_file(assignment: &str) -> Option<&Path> {
    assignment.strip_prefix(OVERRIDE).map(Path::new)
}

/// Puts the robot of `file` in place of each robot of `tree` that has a task. Returns the keys that it changed, and
/// Nav2's goal checker if the file has one.
pub(super) fn apply(
    tree: &mut Value,
    file: &Path,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Key>, GoalChecker), Error> {
    let (mut definition, goal_checker) = read(file, warnings)?;
    let Value::Object(of_vehicle) = serde_json::json!(Vehicle::default()) else { unreachable!("it is a struct") };
    definition.retain(|key, _| of_vehicle.contains_key(key) || OWN_KEYS.contains(&key.as_str()));
    let has_task = |robot: &Map<String, Value>| {
        ["goal", "goals", "follow"].iter().any(|key| robot.get(*key).is_some_and(|value| !value.is_null()))
    };
    let robots = tree.get_mut("robots").and_then(Value::as_array_mut).into_iter().flatten().enumerate();
    let mut changed = Vec::new();
    for (index, robot) in
        robots.filter_map(|(index, robot)| Some((index, robot.as_object_mut().filter(|it| has_task(it))?)))
    {
        robot.retain(|key, _| !of_vehicle.contains_key(key));
        if let Some(sensors) = robot.get_mut("sensors").and_then(Value::as_object_mut)
            && definition.get("sensors").is_some_and(|own| own.get("lidar").is_some())
        {
            sensors.shift_remove("lidars");
        }
        Inheritance::default().merge(robot, definition.clone(), &Key::root().at("robots"));
        changed.extend(definition.keys().map(|key| Key::root().at("robots").at(index).at(key)));
    }
    if changed.is_empty() {
        warnings.push(format!(
            "{}: is not used in a scenario where no robot has a goal or follows somebody",
            file.display()
        ));
    }
    Ok((changed, goal_checker))
}

/// The keys of a robot, from a file that holds just those, a scenario, or Nav2's parameters.
fn read(file: &Path, warnings: &mut Vec<String>) -> Result<(Map<String, Value>, GoalChecker), Error> {
    let mut source = Source::read(file)?;
    let mut goal_checker = GoalChecker::default();
    let (key, robot) = if nav2::is_parameter_file(&source.parameters()?) {
        let robot = Nav2Robot::read(&source)?;
        warnings.extend(robot.unknown.iter().map(|sentence| format!("{} does not tell this. {sentence}", source.name)));
        let keys = robot.keys();
        goal_checker = robot.goal_checker;
        (Key::root(), Value::Object(keys))
    } else {
        let tree = extends::resolve(&mut source, &mut Vec::new(), warnings)?;
        match tree.get("robots").map(|robots| robots.get(0)) {
            Some(Some(first)) => (Key::root().at("robots").at(0), first.clone()),
            Some(None) => return Err(source.explain(Key::root().at("robots").problem("has no robot"))),
            None => (Key::root(), tree),
        }
    };
    let spec: RobotSpec = source.decode_at(&key, &robot)?;
    spec.validate_hardware(&key).map_err(|problem| source.explain(problem))?;
    Ok((robot.as_object().cloned().unwrap_or_default(), goal_checker))
}
