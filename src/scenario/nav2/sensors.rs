//! The frames and the scan topics that Nav2 expects.

use serde_json::{Map, Value, json};

use super::parameters::Parameters;
use super::robot::Nav2Robot;
use crate::scenario::{Key, RobotFrames};

const COSTMAPS: [&str; 2] = ["local_costmap", "global_costmap"];

/// A topic that some node reads obstacles from.
struct Source<'a> {
    topic: String,
    frame: Option<&'a str>,
    is_scan: bool,
}

pub fn read(robot: &mut Nav2Robot, parameters: &Parameters) {
    read_frames(robot, parameters);
    read_lidars(robot, parameters);
    for (node, dotted, usual, setting) in [
        ("global_costmap", "global_frame", "map", "frames.map"),
        ("bt_navigator", "odom_topic", "odom", "topics.odom.name"),
        ("controller_server", "odom_topic", "odom", "topics.odom.name"),
        ("collision_monitor", "cmd_vel_out_topic", "cmd_vel", "topics.cmd_vel.name"),
    ] {
        if let Some(name) = parameters.text(node, dotted).map(plain).filter(|name| name != usual) {
            let sentence =
                format!("A scenario cannot name `{name}`: under ROS, set the simulator's `{setting}` to it.");
            if !robot.unknown.contains(&sentence) {
                robot.unknown.push(sentence);
            }
        }
    }
}

/// Without the placeholder that Nav2's launch files fill in, and without a leading slash.
fn plain(name: &str) -> String {
    name.replace("<robot_namespace>", "").trim_start_matches('/').into()
}

fn read_frames(robot: &mut Nav2Robot, parameters: &Parameters) {
    let usual = RobotFrames::default();
    let name = |node: &str, dotted: &str| parameters.text(node, dotted).map(plain);
    let map = name("global_costmap", "global_frame").unwrap_or("map".into());
    let odom =
        name("amcl", "odom_frame_id").or_else(|| name("local_costmap", "global_frame")).filter(|odom| *odom != map);
    // The simulator has both of the usual base frames, so only another name needs a key.
    let base = COSTMAPS.iter().find_map(|costmap| name(costmap, "robot_base_frame")).filter(|base| !usual.holds(base));
    let floor = name("amcl", "base_frame_id").filter(|floor| !usual.holds(floor));
    let named = [("odom", odom.filter(|odom| *odom != usual.odom)), ("base_footprint", floor), ("base_link", base)];
    let frames: Map<String, Value> =
        named.into_iter().filter_map(|(key, name)| Some((key.into(), name?.into()))).collect();
    if !frames.is_empty() {
        robot.set("frames", frames, "the costmaps and amcl");
    }
}

fn sources(parameters: &Parameters) -> Vec<Source<'_>> {
    let mut all = Vec::new();
    let layers = COSTMAPS.iter().flat_map(|&costmap| {
        let names = Some(parameters.words(costmap, "plugins")).filter(|names| !names.is_empty());
        names
            .unwrap_or(vec!["obstacle_layer".into()])
            .into_iter()
            .map(move |layer| (costmap, format!("{layer}."), "data_type"))
    });
    for (node, prefix, type_key) in layers.chain([("collision_monitor", String::new(), "type")]) {
        for source in parameters.words(node, &format!("{prefix}observation_sources")) {
            let text = |key: &str| parameters.text(node, &format!("{prefix}{source}.{key}"));
            let is_scan = text(type_key).is_none_or(|kind| matches!(kind, "LaserScan" | "scan"));
            all.push(Source { topic: plain(text("topic").unwrap_or(&source)), frame: text("sensor_frame"), is_scan });
        }
    }
    all.extend(parameters.text("amcl", "scan_topic").map(|topic| Source {
        topic: plain(topic),
        frame: None,
        is_scan: true,
    }));
    all
}

fn read_lidars(robot: &mut Nav2Robot, parameters: &Parameters) {
    let all = sources(parameters);
    let mut lidars = Vec::new();
    for (index, Source { topic, is_scan, .. }) in all.iter().enumerate() {
        if all[..index].iter().any(|earlier| earlier.topic == *topic) {
            continue;
        }
        if !is_scan || Key::root().topic_name(topic).is_err() {
            robot.unknown.push(format!(
                "The sensor on `{topic}`: only laser scans on plain topics are simulated, so it is left out."
            ));
            continue;
        }
        let mut lidar = json!({"topic": topic});
        if let Some(frame) = all.iter().filter(|source| source.topic == *topic).find_map(|source| source.frame) {
            lidar["frame"] = json!(plain(frame));
        }
        lidars.push(lidar);
    }
    if lidars.is_empty() {
        return robot
            .unknown
            .push("Its lidars: nothing reads a laser scan, so it has the default one on `scan`.".into());
    }
    robot.set("sensors", json!({"lidars": lidars}), "the observation sources and amcl");
    let sentence = "Each lidar's `pose`, `field_of_view` and `range`: they are in the URDF and the driver, so each one is at the robot's origin and sees all round.";
    robot.unknown.push(sentence.into());
}
