//! A settled scene as YAML.

use std::path::Path;

use super::scene::{ImportedPlace, ImportedPlaceKind, ImportedPopulation, ImportedRobot, ImportedScene, Start};
use crate::Error;
use crate::geometry::Vec2;
use crate::scenario::{Population, Quantity, Reaction, ReactionSpec};
use crate::starter::draft::{Draft, outline, points, quoted, rounded, xy};

/// pedsim_ros serves in Gamma(2, 0.5) seconds, which has this mean.
const SERVICE_TIME: &str = "{min: 0.2, max: 1.8}";
const POINTS_ON_A_LINE: usize = 8;

pub fn draft(scene: &ImportedScene, file: &str, output: Option<&Path>) -> Result<Draft, Error> {
    let mut draft = Draft::new(output);
    if !scene.notes.is_empty() {
        draft.comment("", "What the import left out, changed or moved:");
        scene.notes.iter().for_each(|note| draft.comment("- ", note));
    }
    draft.heading(&format!("{file} from {}", scene.simulator));
    draft.line("duration: 300");
    if let Some(map) = &scene.map {
        draft.map(map)?;
    }
    let mut section = |key: &str, items: Vec<String>| {
        if !items.is_empty() {
            draft.line(format!("\n{key}:\n{}", items.join("\n")));
        }
    };
    section("places", scene.places.iter().map(place).collect());
    section("people", scene.crowds.iter().map(|crowd| population(crowd, &scene.places)).collect());
    section("robots", scene.robots.iter().enumerate().map(robot).collect());
    section("walls", polylines(&scene.walls).into_iter().map(|line| format!("  - {}", points(line))).collect());
    if scene.robots.is_empty() {
        draft.line("\n# To add a robot, read its start and goal off `crowdloop check --picture`:");
        draft.line("# robots:\n#   - {start: [x, y, yaw], goal: [x, y]}");
    }
    Ok(draft)
}

/// Joins each segment to the one before it where their ends meet.
fn polylines(segments: &[[Vec2; 2]]) -> Vec<Vec<Vec2>> {
    let mut lines: Vec<Vec<Vec2>> = Vec::new();
    for &[a, b] in segments {
        match lines.last_mut().filter(|line| line.len() < POINTS_ON_A_LINE) {
            Some(line) if line.last() == Some(&a) => line.push(b),
            Some(line) if line.last() == Some(&b) => line.push(a),
            Some(line) if line[0] == a => line.insert(0, b),
            Some(line) if line[0] == b => line.insert(0, a),
            _ => lines.push(vec![a, b]),
        }
    }
    lines
}

fn unit_vector(way: Vec2) -> String {
    xy(way.map(|part| rounded(part, 3)))
}

fn place(place: &ImportedPlace) -> String {
    let at = xy(place.at);
    let kind = match place.kind {
        ImportedPlaceKind::Point { radius } | ImportedPlaceKind::Sink { radius } => {
            format!("point: {{at: {at}, radius: {radius}}}")
        }
        ImportedPlaceKind::Queue { direction } => {
            format!("queue: {{head: {at}, direction: {}, service_time: {SERVICE_TIME}}}", unit_vector(direction))
        }
        ImportedPlaceKind::Exit { ends } => format!("exit: {}", points(ends)),
    };
    format!("  {}: {{{kind}}}", quoted(&place.name))
}

fn quantity(quantity: Quantity) -> String {
    match quantity {
        Quantity::Fixed(value) => value.to_string(),
        Quantity::Normal { mean, sd } => format!("{{mean: {mean}, sd: {sd}}}"),
        Quantity::Uniform { min, max } => format!("{{min: {min}, max: {max}}}"),
    }
}

fn reaction((reaction, spec): (Reaction, ReactionSpec)) -> String {
    let settings = [("within", spec.within), ("duration", spec.duration), ("distance", spec.distance)];
    let given = settings.into_iter().filter_map(|(key, value)| Some(format!(", {key}: {}", value?)));
    let settings: String = given.chain(spec.once.then(|| ", once: true".into())).collect();
    let name = format!("{reaction:?}").to_lowercase();
    if settings.is_empty() { format!("{{{name}: 1}}") } else { format!("{{{name}: {{share: 1{settings}}}}}") }
}

fn population(crowd: &ImportedPopulation, places: &[ImportedPlace]) -> String {
    let mut lines = vec![format!("name: {}", quoted(&crowd.name))];
    match crowd.start {
        Start::At(ref starts) => lines.push(format!("at: {}", points(starts.iter().copied()))),
        Start::Within { centre, half, count } => {
            lines.push(crowd.rate.map_or(format!("count: {count}"), |rate| format!("rate: {rate}")));
            lines.push(format!("area: {}", outline(centre, half)));
        }
    }
    let facings: Vec<String> = crowd.facings.iter().copied().map(unit_vector).collect();
    let optional = [
        ("facing", (facings.len() == 1).then(|| facings.concat())),
        ("facings", (facings.len() > 1).then(|| format!("[{}]", facings.join(", ")))),
        ("speed", crowd.speed.map(|speed| speed.to_string())),
        ("radius", (crowd.radius != Population::default().radius.mean()).then(|| crowd.radius.to_string())),
        ("group_size", crowd.group_size.map(quantity)),
        ("reactions", crowd.reaction.map(reaction)),
    ];
    lines.extend(optional.into_iter().filter_map(|(key, value)| Some(format!("{key}: {}", value?))));
    let is_queue = |&place: &usize| matches!(places[place].kind, ImportedPlaceKind::Queue { .. });
    let repeats = crowd.loops && (crowd.route.len() > 1 || crowd.route.iter().any(is_queue));
    if !crowd.route.is_empty() {
        lines.push("do:".into());
        lines.extend(["  - repeat:", "      do:"].into_iter().filter(|_| repeats).map(String::from));
        let indent = if repeats { "        " } else { "  " };
        lines.extend(crowd.route.iter().map(|&place| format!("{indent}- go: {}", quoted(&places[place].name))));
    }
    format!("  - {}", lines.join("\n    "))
}

fn robot((index, robot): (usize, &ImportedRobot)) -> String {
    let name = if index == 0 { "robot".into() } else { format!("robot_{}", index + 1) };
    let position = robot.start.position;
    let yaw = rounded(robot.start.yaw, 2);
    let goal = robot
        .goal
        .map(|goal| format!("\n    # goal: {}  # with a goal, the run ends when the robot is there", xy(goal)));
    format!("  - name: {name}\n    start: [{}, {}, {yaw}]{}", position.x, position.y, goal.unwrap_or_default())
}
