//! A moment of an episode as the messages that the simulator node publishes for it.

use super::cdr::Cdr;
use crate::geometry::{Pose, Vec2, angle_of, wrap_angle};
use crate::output::FixedFrame;
use crate::output::picture::palette;
use crate::output::ros_constants::{CUBE_LIST, CYLINDER, DELETE_ALL, LINE_STRIP};
use crate::scenario::RobotSpec;
use crate::{Body, Kind, Simulation, Track};

const MAP: &str = "map";
/// The action of `visualization_msgs/Marker` that shows a marker.
const ADD: u32 = 0;
/// More bodies than this are drawn as one list of boxes.
const MOST_CYLINDERS: usize = 200;
const OUTLINE_WIDTH_M: f64 = 0.06;
const PERSON_HEIGHT_M: f64 = 1.7;

/// What goes before a robot's topics and frames: nothing, or with several robots its name.
pub fn prefix(simulation: &Simulation, robot: usize) -> String {
    let robots = simulation.robots();
    let is_ros_name = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
    };
    match robots.len() {
        1 => String::new(),
        _ if robots.iter().all(|robot| is_ros_name(robot.name())) => format!("{}/", robots[robot].name()),
        _ => format!("robot_{robot}/"),
    }
}

pub fn map(cdr: &mut Cdr, simulation: &Simulation) {
    let map = simulation.map();
    let time = simulation.time();
    cdr.header(time, MAP).time(time).f32s([map.resolution]).count(map.width).count(map.height).pose(map.origin, 0.0);
    map.cells.iter().fold(cdr.count(map.cells.len()), |cdr, &cell| cdr.u8(cell as u8));
}

fn spec(simulation: &Simulation, robot: usize) -> &RobotSpec {
    &simulation.setting().scenario().spec.robots[robot]
}

pub fn fixed_frames(cdr: &mut Cdr, simulation: &Simulation) {
    let mut all = Vec::new();
    for robot in 0..simulation.robots().len() {
        let spec = spec(simulation, robot);
        let prefix = prefix(simulation, robot);
        let lidars = spec.sensors.all_lidars().iter().zip(0..);
        let lidars = lidars.map(|(lidar, index)| (format!("{prefix}{}", lidar.frame_name(index)), lidar.mount()));
        let [base_footprint, base_link] =
            [&spec.frames.base_footprint, &spec.frames.base_link].map(|name| format!("{prefix}{name}"));
        all.extend(FixedFrame::of_robot(&base_footprint, &base_link, lidars));
    }
    cdr.count(all.len());
    for FixedFrame { parent, child, pose, height } in all {
        cdr.header(0.0, &parent).string(&child).pose(pose, height);
    }
}

pub fn moving_frames(cdr: &mut Cdr, simulation: &Simulation) {
    cdr.count(2 * simulation.robots().len());
    for robot in 0..simulation.robots().len() {
        let prefix = prefix(simulation, robot);
        let time = simulation.time();
        let frames = &spec(simulation, robot).frames;
        let odom = format!("{prefix}{}", frames.odom);
        let base = format!("{prefix}{}", frames.base_footprint);
        cdr.header(time, MAP).string(&odom).pose(Pose::default(), 0.0);
        cdr.header(time, &odom).string(&base).pose(simulation.observation(robot).pose, 0.0);
    }
}

pub fn odometry(cdr: &mut Cdr, simulation: &Simulation, robot: usize) {
    let prefix = prefix(simulation, robot);
    let believed = simulation.observation(robot);
    let frames = &spec(simulation, robot).frames;
    cdr.header(believed.time, &format!("{prefix}{}", frames.odom))
        .string(&format!("{prefix}{}", frames.base_footprint));
    cdr.pose(believed.pose, 0.0)
        .f64s([0.0; 36])
        .twist(believed.speed, believed.sideways_speed, believed.yaw_rate)
        .f64s([0.0; 36]);
}

pub fn scan(cdr: &mut Cdr, simulation: &Simulation, robot: usize, lidar: usize) {
    let scan = simulation.scan_of(robot, lidar);
    let frame = spec(simulation, robot).sensors.all_lidars()[lidar].frame_name(lidar);
    let angle_max = scan.angle_min + scan.angle_increment * (scan.ranges.len() - 1) as f64;
    let period = scan.period.max(simulation.time_step());
    cdr.header(simulation.time(), &format!("{}{frame}", prefix(simulation, robot)));
    cdr.f32s([scan.angle_min, angle_max, scan.angle_increment, 0.0, period, scan.range_min, scan.range_max]);
    cdr.count(scan.ranges.len()).f32s(scan.ranges.iter().map(|&range| range.into())).count(0);
}

pub fn tracks(cdr: &mut Cdr, simulation: &Simulation, robot: usize) {
    let sensors = &simulation.robots()[robot].sensors;
    cdr.header(sensors.tracks_time(), MAP).count(sensors.tracks().len());
    for track in sensors.tracks() {
        obstacle(cdr, track, angle_of(track.velocity)).string("").i64(-1);
    }
}

pub fn ground_truth(cdr: &mut Cdr, simulation: &Simulation) {
    cdr.header(simulation.time(), MAP).count(simulation.bodies().count());
    for body in simulation.bodies() {
        let track = Track::new(body.id, body.kind, body.position, body.velocity, body.radius);
        let activity = body.state.map_or("", |state| state.name());
        obstacle(cdr, &track, body.yaw()).string(activity).i64(body.group.map_or(-1, i64::from));
    }
}

/// A `TrackedObstacle`, up to the fields that only ground truth knows.
fn obstacle<'a>(cdr: &'a mut Cdr, track: &Track, yaw: f64) -> &'a mut Cdr {
    let p = track.position_variance;
    let v = track.velocity_variance;
    let c = track.covariance;
    let kind = match track.kind {
        Kind::Person => 0,
        Kind::Robot => 1,
        Kind::Obstacle => 2,
    };
    cdr.i64(track.id.into()).u8(kind).point(track.position, 0.0).point(track.velocity, 0.0).f64s([yaw, track.radius]);
    cdr.f64s([p, 0.0, c, 0.0, 0.0, p, 0.0, c, c, 0.0, v, 0.0, 0.0, c, 0.0, v, track.age]).u8(track.occluded.into())
}

/// Nearest to the first robot first. `yaws` holds the headings of the step before, by id, and gets this step's.
pub fn people(cdr: &mut Cdr, simulation: &Simulation, yaws: &mut Vec<(u32, f64)>) {
    let mut people: Vec<Body> = simulation.bodies().filter(|body| body.kind == Kind::Person).collect();
    let earlier = std::mem::replace(yaws, people.iter().map(|body| (body.id, body.yaw())).collect());
    let origin = simulation.robots().first().map_or(Vec2::zeros(), |robot| robot.motion().pose.position);
    people.sort_by(|a, b| (a.position - origin).norm_squared().total_cmp(&(b.position - origin).norm_squared()));
    cdr.header(simulation.time(), MAP).count(people.len());
    for body in people {
        let id = body.id.to_string();
        let yaw = body.yaw();
        let turn =
            earlier.binary_search_by_key(&body.id, |entry| entry.0).map_or(0.0, |at| wrap_angle(yaw - earlier[at].1));
        cdr.string(&id).point(body.position, yaw).point(body.velocity, turn / simulation.time_step()).f64s([1.0]);
        cdr.count(2)
            .string("id")
            .string("group_id")
            .count(2)
            .string(&id)
            .string(&body.group.map_or(-1, i64::from).to_string());
    }
}

pub fn path(cdr: &mut Cdr, time: f64, points: &[Vec2]) {
    cdr.header(time, MAP).count(points.len());
    for &position in points {
        cdr.header(time, MAP).pose(Pose { position, yaw: 0.0 }, 0.0);
    }
}

/// Everybody, in the colours of the pictures. Each array replaces the last one whole.
pub fn markers(cdr: &mut Cdr, simulation: &Simulation) {
    let bodies: Vec<Body> = simulation.bodies().collect();
    let time: f64 = simulation.time();
    let (single, listed) =
        bodies.split_at(if bodies.len() > MOST_CYLINDERS { simulation.robots().len() } else { bodies.len() });
    let colour = |body: &Body| palette::of_body(body.kind, body.state).map(|channel| f64::from(channel) / 255.0);
    cdr.count(1 + single.len() + usize::from(!listed.is_empty()));
    let mut marker = |[id, shape, action]: [u32; 3],
                      at: Vec2,
                      [side, height]: [f64; 2],
                      rgba: [f64; 4],
                      list: &[(Vec2, [f64; 4])]| {
        cdr.header(time, MAP).string(if action == ADD { "bodies" } else { "" }).u32(id).u32(shape).u32(action);
        cdr.pose(Pose { position: at, yaw: 0.0 }, height / 2.0).f64s([side, side, height]).f32s(rgba).time(0.0).u8(0);
        list.iter().fold(cdr.count(list.len()), |cdr, &(point, _)| cdr.point(point, 0.0));
        cdr.count(list.len()).f32s(list.iter().flat_map(|&(_, colour)| colour));
        // No texture, text or mesh.
        cdr.string("").header(0.0, "").string("").count(0).count(0).string("").string("").string("").count(0).u8(0);
    };
    marker([0, 0, DELETE_ALL], Vec2::zeros(), [0.0; 2], [0.0; 4], &[]);
    for body in single {
        if let Some(outline) = body.outline() {
            let corners = outline.corners().chain(outline.corners().take(1));
            let corners: Vec<_> = corners.map(|corner| (corner, colour(body))).collect();
            marker([body.id, LINE_STRIP, ADD], Vec2::zeros(), [OUTLINE_WIDTH_M; 2], colour(body), &corners);
            continue;
        }
        let height = if body.kind == Kind::Person { PERSON_HEIGHT_M } else { 0.6 };
        marker([body.id, CYLINDER, ADD], body.position, [2.0 * body.radius, height], colour(body), &[]);
    }
    if let Some(first) = listed.first() {
        let listed: &Vec<_> = &listed.iter().map(|body| (body.position, colour(body))).collect();
        marker([first.id, CUBE_LIST, ADD], Vec2::zeros(), [1.5 * first.radius, PERSON_HEIGHT_M], [1.0; 4], listed);
    }
}
