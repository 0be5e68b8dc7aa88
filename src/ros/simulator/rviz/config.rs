//! `launch/crowdloop.rviz`, adapted to a scenario: its extent, its robots, and the names of their topics.

use std::path::Path;

use serde_json::{Value, json};

use crate::Error;
use crate::geometry::Rect;
use crate::output::{OutputFile, Scenery};
use crate::ros::node::Node;
use crate::ros::simulator::episode::{LiveEpisode, prefixes};
use crate::ros::simulator::settings::SimulatorSettings;

const TEMPLATE: &str = include_str!("../../../../launch/crowdloop.rviz");
/// The displays and tools of these topics exist once, and those of the others once for each robot.
const SHARED_TOPICS: [&str; 3] = ["map", "markers", "scenery"];
/// The tangent of half of rviz's vertical field of view, which is 45 degrees.
const HALF_VIEW_SLOPE: f64 = 0.414;
/// The width of the template's 3D view over its height.
const VIEW_ASPECT: f64 = 1.25;
const LEAST_DISTANCE_M: f64 = 8.0;

pub fn write(path: &Path, episode: &LiveEpisode, settings: &SimulatorSettings, node: &Node) -> Result<(), Error> {
    let simulation = &episode.simulation;
    let mut config: Value = serde_saphyr::from_str(TEMPLATE).expect("valid YAML");
    let manager = &mut config["Visualization Manager"];
    manager["Global Options"]["Fixed Frame"] = json!(settings.frames.map);
    fit_view(&mut manager["Views"]["Current"], Scenery::of(simulation.setting()).view);

    // A reset may bring a robot into a scenario that has none.
    let mut robots = prefixes(simulation)?;
    robots.resize(robots.len().max(1), String::new());
    let for_each_robot = |entry: &Value| -> Vec<Value> {
        let Some(key) = entry["Topic"]["Value"].as_str().map(|name| name.trim_start_matches('/')) else {
            return vec![entry.clone()];
        };
        let copy = |prefix: &String, topic: &str| {
            let mut entry = entry.clone();
            entry["Topic"]["Value"] = json!(node.resolve(topic));
            if let (Some(name), Some(robot)) = (entry["Name"].as_str(), prefix.strip_suffix('/')) {
                entry["Name"] = json!(format!("{name} of {robot}"));
            }
            entry
        };
        let copies = |(index, prefix): (usize, &String)| match episode.ros_robots.get(index).filter(|_| key == "scan") {
            Some(ros_robot) => ros_robot.lidars.iter().map(|lidar| copy(prefix, &lidar.topic)).collect(),
            None => vec![copy(prefix, &settings.topics.under(prefix).get(key).name)],
        };
        if SHARED_TOPICS.contains(&key) {
            copies((0, &String::new()))
        } else {
            robots.iter().enumerate().flat_map(copies).collect()
        }
    };
    for section in ["Displays", "Tools"] {
        manager[section] = manager[section].as_array().into_iter().flatten().flat_map(for_each_robot).collect();
    }

    // JSON is YAML too.
    let mut file = OutputFile::create(path)?;
    file.put(format!("{config:#}\n").as_bytes())?;
    OutputFile::commit([file])
}

/// Moves the orbit camera, which looks along y, to where it just sees the near corners of `area`.
fn fit_view(view: &mut Value, area: Rect) {
    let (sin, cos) = libm::sincos(view["Pitch"].as_f64().expect("the template has a pitch"));
    let half = area.size() / 2.0;
    let to_near_edge = (half.x / VIEW_ASPECT).max(half.y * sin) / HALF_VIEW_SLOPE;
    view["Distance"] = json!((to_near_edge + half.y * cos).max(LEAST_DISTANCE_M).ceil());
    view["Focal Point"] = json!({"X": area.centre().x, "Y": area.centre().y, "Z": 0});
}
