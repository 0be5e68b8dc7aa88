//! A robot, its goal and what it sees, as markers.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::UnitQuaternion;
use r2r::geometry_msgs::msg::{Point, Quaternion};

use super::colours::{BLACK, GREEN, PURPLE, RED, YELLOW, faint};
use super::{LAYER_M, people};
use crate::geometry::{PlacedFootprint, Pose, Vec2, direction, left_of};
use crate::robot::Kinematics;
use crate::ros::convert;
use crate::ros::markers::{Colour, MarkerBuilder, Shape};
use crate::{Body, Goal, Robot, Scan, Simulation};

/// What a robot sees is marked this far round it.
const SIGHT_MARKS_REACH_M: f64 = 15.0;
const MOST_VIEW_WEDGES: usize = 360;
const ROBOT_HEIGHT_M: f64 = 0.4;
const GROUND_CLEARANCE_M: f64 = 0.06;
const WHEEL_DIAMETER_M: f64 = 0.26;
const WHEEL_WIDTH_M: f64 = 0.07;
const DOT_M: f64 = 0.12;
const DOT_ABOVE_HEAD_M: f64 = 0.12;
/// The height of the dot of a track that belongs to nobody.
const PHANTOM_HEIGHT_M: f64 = 1.7;

pub fn draw(markers: &mut MarkerBuilder, simulation: &Simulation, index: usize, bodies: &[Body]) {
    let robot = &simulation.robots()[index];
    draw_body(markers, robot);
    draw_goal(markers, robot);
    let fan: Vec<Vec2> = simulation.scans(index).flat_map(|scan| lidar_fan(robot.motion().pose, &scan)).collect();
    markers.list("view", Shape::TriangleList, LAYER_M / 2.0, [1.0; 3], faint(YELLOW), fan);
    draw_tracking(markers, robot, bodies);
}

fn draw_body(markers: &mut MarkerBuilder, robot: &Robot) {
    let vehicle = robot.vehicle();
    let motion = robot.motion();
    let pose = motion.pose;
    let body = robot.body();
    if let Some(outline) = body.outline() {
        markers.triangles("robots", prism(outline));
    } else {
        let size = [2.0 * vehicle.radius, 2.0 * vehicle.radius, ROBOT_HEIGHT_M - GROUND_CLEARANCE_M];
        markers.solid("robots", Shape::Cylinder, pose, (ROBOT_HEIGHT_M + GROUND_CLEARANCE_M) / 2.0, size, RED);
    }
    let nose = pose.to_outer(Vec2::new(body.extent(body.heading), 0.0));
    markers.lines("robots", ROBOT_HEIGHT_M + LAYER_M, 0.05, BLACK, [[pose.position, nose]]);

    let front_axle = vehicle.has_steered_wheels().then_some((vehicle.wheelbase, motion.steering));
    for (ahead, steering) in front_axle.into_iter().chain([(0.0, 0.0)]) {
        let hubs =
            [-1.0, 1.0].map(|side| pose.to_outer(Vec2::new(ahead, side * body.extent(left_of(body.heading) * side))));
        let chassis = [pose.position, pose.to_outer(Vec2::new(ahead, 0.0))];
        let frame = [hubs, chassis].into_iter().filter(|[from, to]| from != to);
        markers.lines("robots", WHEEL_DIAMETER_M / 2.0, 0.05, BLACK, frame);
        // A cylinder's axis is upright, and a wheel's lies across the way that it rolls.
        let upright = UnitQuaternion::from_euler_angles(FRAC_PI_2, 0.0, pose.yaw + steering);
        for position in hubs {
            let size = [WHEEL_DIAMETER_M, WHEEL_DIAMETER_M, WHEEL_WIDTH_M];
            let hub = Pose { position, yaw: 0.0 };
            let wheel = markers.solid("robots", Shape::Cylinder, hub, WHEEL_DIAMETER_M / 2.0, size, BLACK);
            wheel.pose.orientation = Quaternion { x: upright.i, y: upright.j, z: upright.k, w: upright.w };
        }
    }
    markers.solid("names", Shape::Text, pose, ROBOT_HEIGHT_M + 0.9, [0.35; 3], BLACK).text =
        robot.name().replace('\0', " ");
}

/// The faces of a footprint that is raised to the robot's height.
fn prism(outline: PlacedFootprint) -> Vec<([Point; 3], Colour)> {
    let top = |p: Vec2| convert::point(p, ROBOT_HEIGHT_M);
    let bottom = |p: Vec2| convert::point(p, GROUND_CLEARANCE_M);
    let lid = outline.footprint.triangles().into_iter().map(|corners| corners.map(|p| top(outline.to_outer(p))));
    let sides = outline.edges().flat_map(|edge| {
        [[bottom(edge.start), bottom(edge.end), top(edge.end)], [bottom(edge.start), top(edge.end), top(edge.start)]]
    });
    lid.chain(sides).map(|face| (face, RED)).collect()
}

fn draw_goal(markers: &mut MarkerBuilder, robot: &Robot) {
    let Some(Goal::Point(position)) = robot.goal() else { return };
    let width = 2.0 * robot.goal_tolerance();
    let colour = if robot.time_to_goal().is_some() { GREEN } else { PURPLE };
    markers.solid(
        "goals",
        Shape::Cylinder,
        Pose { position, yaw: 0.0 },
        2.0 * LAYER_M,
        [width, width, LAYER_M],
        colour,
    );
    let heading = robot.goal_yaw().map(|yaw| [position, position + direction(yaw) * width]);
    markers.lines("goals", 4.0 * LAYER_M, 0.06, BLACK, heading);
}

/// The corners of triangles that cover the floor that a lidar of the robot at `pose` reaches.
fn lidar_fan(pose: Pose, scan: &Scan) -> Vec<Vec2> {
    let count = scan.ranges.len();
    let end = |ray: usize| {
        let range = f64::from(scan.ranges[ray]).clamp(0.0, scan.range_max);
        pose.to_outer(scan.pose.position + scan.direction(ray) * range)
    };
    let is_full_circle = (count as f64 + 0.5) * scan.angle_increment > TAU;
    let last_ray = if is_full_circle { 0 } else { count - 1 };
    let ends: Vec<Vec2> = (0..count).step_by(count.div_ceil(MOST_VIEW_WEDGES)).chain([last_ray]).map(end).collect();
    ends.windows(2).flat_map(|pair| [pose.to_outer(scan.pose.position), pair[0], pair[1]]).collect()
}

/// A dot over each body near by: tracked, only predicted, or unknown to the robot.
fn draw_tracking(markers: &mut MarkerBuilder, robot: &Robot, bodies: &[Body]) {
    let is_near = |position: Vec2| (position - robot.motion().pose.position).norm() < SIGHT_MARKS_REACH_M;
    let near: Vec<&Body> = bodies.iter().filter(|body| is_near(body.position)).collect();
    let dot = |position: Vec2, height: f64| convert::point(position, height + DOT_ABOVE_HEAD_M);
    let tracks = |occluded: bool| -> Vec<Point> {
        let tracks =
            robot.sensors.tracks().iter().filter(|track| track.occluded == occluded && is_near(track.position));
        let height_of =
            |id| near.iter().find(|body| body.id == id).map_or(PHANTOM_HEIGHT_M, |body| people::height(body));
        tracks.map(|track| dot(track.position, height_of(track.id))).collect()
    };
    let unseen = near.iter().filter(|body| body.id != robot.body().id && !robot.sensors.is_tracking(body.id));
    let unseen = unseen.map(|body| dot(body.position, people::height(body))).collect();
    markers.points("tracked", Shape::SphereList, DOT_M, YELLOW, tracks(false));
    markers.points("predicted", Shape::SphereList, DOT_M, PURPLE, tracks(true));
    markers.points("unseen", Shape::SphereList, DOT_M, BLACK, unseen);
}
