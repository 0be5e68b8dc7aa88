//! The requests to a Python planner, and its replies. `python/crowdloop/_host.py` is the other side.
//!
//! A message begins with one letter. Numbers are little-endian, and an absent one is NaN.

use serde_json::{Value, json};

use crate::scenario::RobotSpec;
use crate::{Command, Goal, Observation, OccupancyGrid, PlannerFailure, Simulation, Vec2};

/// What a planner is told of its robot, in the process and over ROS.
pub fn describe(robot: &RobotSpec) -> Value {
    let lidars = robot.sensors.all_lidars().iter().enumerate().map(|(index, lidar)| {
        json!({"topic": lidar.topic_name(index), "rate": lidar.rate, "pose": lidar.pose.unwrap_or_default()})
    });
    json!({
        "name": robot.name,
        "vehicle": robot.vehicle(),
        "footprint": robot.footprint,
        "lidars": lidars.collect::<Vec<_>>(),
        "stops": robot.stops().collect::<Vec<_>>(),
        "goal_tolerance": robot.goal_tolerance,
        "goal_yaw_tolerance": robot.yaw_tolerance(),
    })
}

/// The description for a planner, from a robot's keys as JSON, as a `Mission` message has them.
pub fn describe_robot(keys: &str) -> Result<String, String> {
    RobotSpec::from_json(keys).map(|robot| describe(&robot).to_string())
}

/// Names the planner. `source` is for the Python side to interpret. The reply is the path of its file, or empty.
pub fn load(source: &[u8]) -> Vec<u8> {
    [b"L", env!("CARGO_PKG_VERSION").as_bytes(), b"\n", source].concat()
}

/// Makes a planner for each robot. The reply has a byte for each, which says whether it reads scans.
pub fn begin(simulation: &Simulation) -> Vec<u8> {
    let robots: Vec<Value> = simulation.setting().scenario().spec.robots.iter().map(describe).collect();
    format!("B{}", json!({"seed": simulation.seed(), "period": simulation.time_step(), "robots": robots})).into_bytes()
}

/// The map for the observations that follow.
pub fn map(map: &OccupancyGrid) -> Vec<u8> {
    let mut message = vec![b'M'];
    let OccupancyGrid { width, height, resolution, origin, ref cells } = *map;
    put(&mut message, [width as f64, height as f64, resolution, origin.position.x, origin.position.y, origin.yaw]);
    message.extend(cells.iter().map(|cell| cell.cast_unsigned()));
    message
}

/// Asks for a robot's command.
pub fn observation(robot: usize, observation: &Observation) -> Vec<u8> {
    let Observation { time, pose, speed, sideways_speed, yaw_rate, tracks, scans, goal_tolerance, .. } = *observation;
    let goal = match observation.goal {
        Some(Goal::Point(point)) => [point.x, point.y, f64::NAN],
        Some(Goal::Person(id)) => [f64::NAN, f64::NAN, id.into()],
        None => [f64::NAN; 3],
    };
    let mut message = vec![b'O'];
    put(&mut message, [robot as f64, tracks.len() as f64, scans.len() as f64, time, observation.tracks_delay]);
    put(&mut message, [pose.position.x, pose.position.y, pose.yaw, speed, sideways_speed, yaw_rate]);
    put(&mut message, goal);
    put(&mut message, [observation.goal_yaw.unwrap_or(f64::NAN), goal_tolerance]);
    for track in tracks {
        put(&mut message, [track.position.x, track.position.y, track.velocity.x, track.velocity.y, track.radius]);
        put(&mut message, [track.id.into(), f64::from(track.kind as u8), track.occluded.into()]);
    }
    for scan in scans {
        put(&mut message, [scan.ranges.len() as f64, scan.angle_min, scan.angle_increment]);
        put(&mut message, [scan.range_min, scan.range_max, scan.delay]);
        message.extend(scan.ranges.iter().flat_map(|range| range.to_le_bytes()));
    }
    message
}

fn put<const N: usize>(message: &mut Vec<u8>, numbers: [f64; N]) {
    message.extend(numbers.map(f64::to_le_bytes).as_flattened());
}

/// The body of a reply that reports success. That of an error has the cause in its first line, and then the traceback.
pub fn body_of(mut reply: Vec<u8>) -> Result<Vec<u8>, PlannerFailure> {
    let body = reply.split_off(reply.len().min(1));
    if reply == b"K" {
        return Ok(body);
    }
    let text = String::from_utf8_lossy(&body);
    let mut lines = text.lines().map(String::from);
    Err(PlannerFailure { cause: lines.next().unwrap_or_default(), details: lines.collect() })
}

/// The cause in a reply which says that the planner cannot be used as it was given. That is bad input, not a failure.
pub fn refusal_of(reply: &[u8]) -> Option<String> {
    reply.strip_prefix(b"R").map(|cause| String::from_utf8_lossy(cause).into())
}

/// The command and the path in the reply to an observation.
pub fn command_of(body: &[u8]) -> Option<(Command, Vec<Vec2>)> {
    let numbers: Vec<f64> = body.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
    let (&[speed, sideways, yaw_rate], path) = numbers.split_first_chunk()?;
    Some((Command::twist(speed, sideways, yaw_rate), path.as_chunks::<2>().0.iter().map(|&p| p.into()).collect()))
}
