//! The robot of a first scenario.

use serde_json::Value;

use super::draft::{Draft, quoted};
use crate::Error;
use crate::scenario::nav2::Nav2Robot;
use crate::scenario::{Key, RobotSpec};

/// The room that the robot's way needs beyond its radius: a usual amount, and one for narrow rooms.
const SPARE_ROOM_M: [f64; 2] = [0.12, 0.05];

/// The clearances that may do for the way of the user's robot, the most comfortable first. With any of them, it can turn
/// at its start.
pub fn clearances(robot: &Nav2Robot) -> Result<[f64; 2], Error> {
    let refuse = |cause: &dyn std::fmt::Display| Error::new("the robot of the Nav2 parameters", cause);
    let spec =
        RobotSpec::from_json(&serde_json::Value::from(robot.keys()).to_string()).map_err(|cause| refuse(&cause))?;
    let vehicle = spec.vehicle();
    vehicle.validate(&Key::root()).map_err(|problem| refuse(&format_args!("{}: {}", problem.key, problem.cause)))?;
    Ok(SPARE_ROOM_M.map(|spare| vehicle.radius + spare))
}

pub fn top_speed(robot: &Nav2Robot) -> Option<f64> {
    robot.keys().get("max_speed")?.as_f64()
}

pub fn write(draft: &mut Draft, robot: &Nav2Robot) {
    draft.line("");
    draft.comment("", "The Nav2 parameters do not tell these things, so check them:");
    robot.unknown.iter().for_each(|sentence| draft.comment("- ", sentence));
    draft.line("robots:\n  - name: robot");
    for entry in &robot.entries {
        draft.line(format!(
            "    {}: {}  # {}",
            entry.key,
            flow_style(&entry.value),
            quoted(&entry.origin).trim_matches('"')
        ));
    }
}

fn flow_style(value: &Value) -> String {
    match value {
        Value::String(text) => quoted(text),
        Value::Array(items) => format!("[{}]", items.iter().map(flow_style).collect::<Vec<_>>().join(", ")),
        Value::Object(entries) => {
            let entries: Vec<String> =
                entries.iter().map(|(key, value)| format!("{key}: {}", flow_style(value))).collect();
            format!("{{{}}}", entries.join(", "))
        }
        other => other.to_string(),
    }
}
