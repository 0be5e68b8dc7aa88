//! The world as rviz markers.

use std::collections::BTreeMap;

use r2r::std_msgs::msg::Header;
use r2r::visualization_msgs::msg::MarkerArray;

use crate::geometry::{Pose, Vec2, direction, left_of};
use crate::ros::markers::{Colour, Shape, Sketch};
use crate::world::PlaceKind;
use crate::{Body, Drive, Goal, Kind, Robot, Simulation, State};

/// A larger crowd is drawn as one list for each activity.
const MOST_SOLID_PEOPLE: usize = 150;
/// What a robot sees is marked this far round it.
const SIGHT_MARKS_REACH_M: f64 = 15.0;
const VIEW_WEDGES: usize = 360;
const PERSON_HEIGHT_M: f64 = 1.7;
const ROBOT_HEIGHT_M: f64 = 0.4;
const WALL_HEIGHT_M: f64 = 1.0;
const SEAT_M: f64 = 0.45;
/// Flat things are lifted in steps of this, so that they do not flicker against the map.
const LAYER_M: f64 = 0.01;

// Down to yellow, Okabe and Ito's colours, which colour-blind people can tell apart.
const BLUE: Colour = 0x0072b2ff;
const SKY: Colour = 0x56b4e9ff;
const ORANGE: Colour = 0xe69f00ff;
const VERMILION: Colour = 0xd55e00ff;
const GREEN: Colour = 0x009e73ff;
const PURPLE: Colour = 0xcc79a7ff;
const YELLOW: Colour = 0xf0e442ff;
const RED: Colour = 0xe02020ff;
const BLACK: Colour = 0x202020ff;
const GREY: Colour = 0x909090ff;
const ACTIVITIES: [(State, Colour); 5] = [
    (State::Walking, BLUE),
    (State::Waiting, SKY),
    (State::Queuing, ORANGE),
    (State::Served, VERMILION),
    (State::Seated, GREEN),
];

fn faint(colour: Colour) -> Colour {
    colour & !0xff | 0x40
}

fn at(position: Vec2) -> Pose {
    Pose { position, yaw: 0.0 }
}

pub fn draw(simulation: &Simulation, header: Header) -> MarkerArray {
    let mut sketch = Sketch::new(header);
    let bodies: Vec<Body> = simulation.bodies().collect();
    let walls = simulation.walls().drawn().iter().map(|wall| [wall.start, wall.end]);
    sketch.lines("walls", LAYER_M, 0.06, BLACK, walls);
    draw_places(&mut sketch, simulation, &bodies);
    draw_crowd(&mut sketch, &bodies);
    for (index, robot) in simulation.robots().iter().enumerate() {
        draw_robot(&mut sketch, robot);
        draw_sight(&mut sketch, simulation, index, &bodies);
    }
    sketch.finish()
}

fn draw_places(sketch: &mut Sketch, simulation: &Simulation, bodies: &[Body]) {
    let places = &simulation.setting().venue.world.places;
    let mut in_line = vec![0; places.len()];
    let queuers = bodies.iter().filter(|body| matches!(body.state, Some(State::Queuing | State::Served)));
    queuers.filter_map(|body| simulation.crowd.destination(body.id)).for_each(|place| in_line[place] += 1);
    let (mut exits, mut queues, mut heads, mut points, mut free, mut taken) =
        (vec![], vec![], vec![], vec![], vec![], vec![]);
    for (index, place) in places.iter().enumerate() {
        match &place.kind {
            PlaceKind::Exit(line) => exits.push([line.start, line.end]),
            PlaceKind::Point { at, .. } => points.push(*at),
            PlaceKind::Seat { at, .. } => {
                if simulation.crowd.is_seat_taken(index) { &mut taken } else { &mut free }.push(*at)
            }
            PlaceKind::Queue(line) => {
                heads.push(line.spots[0]);
                // As far as the spot of whoever comes next: the whole line can wind through the room.
                queues.extend(line.spots.windows(2).take(in_line[index].max(1)).map(|pair| [pair[0], pair[1]]));
            }
        }
    }
    let tile = [SEAT_M, SEAT_M, 2.0 * LAYER_M];
    sketch.lines("exits", LAYER_M, 0.15, GREEN, exits);
    sketch.lines("queues", LAYER_M, 0.05, ORANGE, queues);
    sketch.list("queues", Shape::CubeList, LAYER_M, tile, ORANGE, heads);
    sketch.list("points", Shape::CubeList, LAYER_M, tile, faint(SKY), points);
    sketch.list("free seats", Shape::CubeList, LAYER_M, tile, faint(GREEN), free);
    sketch.list("taken seats", Shape::CubeList, LAYER_M, tile, GREY, taken);
}

fn draw_crowd(sketch: &mut Sketch, bodies: &[Body]) {
    let is_large = bodies.len() > MOST_SOLID_PEOPLE;
    let mut draw = |layer: &str, colour: Colour, height: f64, members: Vec<&Body>| {
        if is_large {
            let width = 2.0 * members.iter().map(|body| body.radius).sum::<f64>() / members.len() as f64;
            sketch.list(
                layer,
                Shape::SphereList,
                height / 2.0,
                [width, width, height],
                colour,
                members.iter().map(|body| body.position),
            );
            return;
        }
        for body in members {
            let size = [2.0 * body.radius, 2.0 * body.radius, height];
            sketch
                .solid(
                    layer,
                    Shape::Cylinder,
                    Pose { position: body.position, yaw: body.yaw() },
                    height / 2.0,
                    size,
                    colour,
                )
                .id = body.id as i32;
        }
    };
    for (state, colour) in ACTIVITIES {
        let height = if state == State::Seated { 0.7 } else { 1.0 } * PERSON_HEIGHT_M;
        draw("people", colour, height, bodies.iter().filter(|body| body.state == Some(state)).collect());
    }
    draw("obstacles", GREY, WALL_HEIGHT_M, bodies.iter().filter(|body| body.kind == Kind::Obstacle).collect());

    let people = || bodies.iter().filter(|body| body.kind == Kind::Person);
    let headings = people().map(|body| [body.position, body.position + body.heading * 1.6 * body.radius]);
    sketch.lines("headings", PERSON_HEIGHT_M + LAYER_M, 0.05, BLACK, headings);
    let mut last_member = BTreeMap::new();
    let ties = people().filter_map(|body| Some([last_member.insert(body.group?, body.position)?, body.position]));
    sketch.lines("groups", PERSON_HEIGHT_M / 2.0, 0.06, PURPLE, ties);
}

fn draw_robot(sketch: &mut Sketch, robot: &Robot) {
    let (vehicle, motion) = (robot.vehicle(), robot.motion());
    let (pose, width, above) = (motion.pose, 2.0 * vehicle.radius, ROBOT_HEIGHT_M + LAYER_M);
    sketch.solid("robots", Shape::Cylinder, pose, ROBOT_HEIGHT_M / 2.0, [width, width, ROBOT_HEIGHT_M], RED);
    sketch.lines("robots", above, 0.05, BLACK, [[pose.position, pose.to_outer(Vec2::new(vehicle.radius, 0.0))]]);
    let front_axle = (vehicle.drive == Drive::Ackermann).then_some((vehicle.wheelbase, motion.steering));
    for (ahead, steering) in front_axle.into_iter().chain([(0.0, 0.0)]) {
        for side in [-0.7, 0.7] {
            let wheel =
                Pose { position: pose.to_outer(Vec2::new(ahead, side * vehicle.radius)), yaw: pose.yaw + steering };
            sketch.solid("robots", Shape::Cube, wheel, above, [0.4 * width, 0.1 * width, 4.0 * LAYER_M], BLACK);
        }
    }
    let label = pose.position + left_of(Vec2::x()) * (vehicle.radius + 0.3);
    sketch.solid("names", Shape::Text, at(label), PERSON_HEIGHT_M + 0.3, [0.3; 3], BLACK).text =
        robot.name().replace('\0', " ");
    if let Some(Goal::Point(goal)) = robot.goal() {
        let (width, colour) =
            (2.0 * robot.goal_tolerance(), if robot.time_to_goal().is_some() { GREEN } else { PURPLE });
        sketch.solid("goals", Shape::Cylinder, at(goal), 2.0 * LAYER_M, [width, width, LAYER_M], colour);
    }
}

/// The floor that the lidar reaches, and a dot over each body near by: tracked, only predicted, or unknown to the robot.
fn draw_sight(sketch: &mut Sketch, simulation: &Simulation, index: usize, bodies: &[Body]) {
    let (robot, scan) = (&simulation.robots()[index], simulation.scan(index));
    let Pose { position: eye, yaw } = robot.motion().pose;
    let end = |(ray, range): (usize, &f32)| {
        eye + direction(yaw + scan.angle_min + ray as f64 * scan.angle_increment)
            * f64::from(*range).clamp(0.0, scan.range_max)
    };
    let ends: Vec<Vec2> =
        scan.ranges.iter().enumerate().step_by(scan.ranges.len().div_ceil(VIEW_WEDGES)).map(end).collect();
    sketch.list(
        "view",
        Shape::TriangleList,
        LAYER_M / 2.0,
        [1.0; 3],
        faint(YELLOW),
        ends.windows(2).flat_map(|pair| [eye, pair[0], pair[1]]),
    );

    let is_near = |position: &Vec2| (position - eye).norm() < SIGHT_MARKS_REACH_M;
    let tracks = |occluded| {
        robot
            .sensors
            .tracks()
            .iter()
            .filter(move |track| track.occluded == occluded)
            .map(|track| track.position)
            .collect()
    };
    let unseen = bodies
        .iter()
        .filter(|body| body.id != robot.body().id && !robot.sensors.is_tracking(body.id))
        .map(|body| body.position);
    let dots: [(_, _, Vec<Vec2>); 3] =
        [("tracked", YELLOW, tracks(false)), ("predicted", PURPLE, tracks(true)), ("unseen", BLACK, unseen.collect())];
    for (layer, colour, positions) in dots {
        sketch.list(
            layer,
            Shape::SphereList,
            PERSON_HEIGHT_M + 0.15,
            [0.16; 3],
            colour,
            positions.into_iter().filter(is_near),
        );
    }
}
