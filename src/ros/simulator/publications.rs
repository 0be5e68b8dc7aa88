//! What the node publishes in each control period.
//!
//! A publication is a topic and a function that builds its message. To add an output, write that function,
//! give it a line in `for_world` or `for_robot`, and name its topic in `msg_configs/topics.yaml`.

use nalgebra::Matrix3;
use r2r::WrappedTypesupport;
use r2r::crowdloop_msgs::msg::{Mission, TrackedObstacles};
use r2r::nav_msgs::msg::{OccupancyGrid, Odometry};
use r2r::people_msgs::msg::{People, Person};
use r2r::tf2_msgs::msg::TFMessage;
use r2r::visualization_msgs::msg::MarkerArray;

use super::publish_context::PublishContext;
use super::ros_robot::RosRobot;
use super::rviz;
use super::settings::SimulatorSettings;
use crate::geometry::{Pose, Vec2, wrap_angle};
use crate::ros::convert;
use crate::ros::node::Node;
use crate::ros::topics::{Qos, Topic, Topics};
use crate::{Body, Error, Goal, Kind};

/// Publishes on one topic, given the context and its subject, such as a robot. The subject is `None` once, when a reset
/// removes it.
pub type Publication<Of> = Box<dyn FnMut(&PublishContext, Option<&Of>)>;

/// `message` may return nothing when it has no news. It is not called while nobody listens.
fn publication<Of, T: WrappedTypesupport + 'static>(
    node: &mut Node,
    topic: Topic,
    mut message: impl FnMut(&PublishContext, &Of) -> Option<T> + 'static,
) -> Result<Publication<Of>, Error> {
    publication_with_end(node, topic, move |context, of| message(context, of?))
}

/// A publication that also has a message for when a reset removes its subject.
fn publication_with_end<Of, T: WrappedTypesupport + 'static>(
    node: &mut Node,
    topic: Topic,
    mut message: impl FnMut(&PublishContext, Option<&Of>) -> Option<T> + 'static,
) -> Result<Publication<Of>, Error> {
    let is_latched = topic.qos == Qos::Latched;
    let mut publisher = node.advertise(topic)?;
    Ok(Box::new(move |context, of| {
        if let Some(message) = (is_latched || publisher.has_subscribers()).then(|| message(context, of)).flatten() {
            publisher.send(&message);
        }
    }))
}

/// The publications that all robots share. They are given the first robot's position.
pub fn for_world(node: &mut Node, settings: &SimulatorSettings) -> Result<Vec<Publication<Vec2>>, Error> {
    let topics = &settings.topics;
    let mut people = people();
    let mut publications = Vec::new();
    if settings.publish_map {
        publications.push(publication(node, topics.get("map"), map)?);
    }
    publications.push(publication(node, topics.get("scenery"), scenery())?);
    publications.push(publication(node, topics.get("ground_truth"), ground_truth)?);
    publications.push(publication(node, topics.get("people"), move |context, origin| Some(people(context, *origin)))?);
    Ok(publications)
}

/// A robot's publications. Odometry and the mission come last, so that a planner has the other messages by the time
/// that they arrive.
pub fn for_robot(
    node: &mut Node,
    topics: &Topics,
    settings: &SimulatorSettings,
    is_one_of_several: bool,
) -> Result<Vec<Publication<RosRobot>>, Error> {
    let mut publications = vec![publication(node, topics.get("tracked_obstacles"), tracks)?];
    if is_one_of_several && settings.publish_map {
        publications.push(publication(node, topics.get("map"), map)?);
    }
    if is_one_of_several {
        let mut people = people();
        let nearest_first = move |context: &PublishContext, ros_robot: &RosRobot| {
            Some(people(context, ros_robot.true_pose(context.simulation).position))
        };
        publications.push(publication(node, topics.get("people"), nearest_first)?);
    }
    if !settings.external_odometry {
        publications.push(publication(node, topics.get("odom"), odometry)?);
    }
    publications.push(publication_with_end(node, topics.get("mission"), mission)?);
    Ok(publications)
}

fn map<Of>(context: &PublishContext, _: &Of) -> Option<OccupancyGrid> {
    let header = convert::header(context.stamp, &context.settings.frames.map);
    (context.map_stamp == context.stamp).then(|| convert::grid(header, context.simulation.map()))
}

fn scenery() -> impl FnMut(&PublishContext, &Vec2) -> Option<MarkerArray> {
    let mut drawn = None;
    move |context, _| {
        let header = convert::header(context.stamp, &context.settings.frames.map);
        // A door that is not on the map changes the scenery, but not the map.
        let layout = context.simulation.layout();
        let has_changed = drawn.replace(layout) != Some(layout) || context.map_stamp == context.stamp;
        (has_changed && context.settings.marker_rate > 0.0).then(|| rviz::walls::markers(context.simulation, header))
    }
}

fn ground_truth(context: &PublishContext, _: &Vec2) -> Option<TrackedObstacles> {
    let obstacles = context.simulation.bodies().map(|body| convert::true_obstacle(&body)).collect();
    Some(TrackedObstacles { header: convert::header(context.stamp, &context.settings.frames.map), obstacles })
}

/// In the conventions of the social Nav2 plug-ins. It remembers the last headings, for the yaw rates.
fn people() -> impl FnMut(&PublishContext, Vec2) -> People {
    let mut earlier: (u32, f64, Vec<(u32, f64)>) = Default::default();
    move |context, origin| {
        let mut bodies: Vec<(Body, f64)> = context
            .simulation
            .bodies()
            .filter(|body| body.kind == Kind::Person)
            .map(|body| (body, body.yaw()))
            .collect();
        let time = context.simulation.time();
        let yaws = bodies.iter().map(|(body, yaw)| (body.id, *yaw)).collect();
        let (episode, then, yaws_then) = std::mem::replace(&mut earlier, (context.episode, time, yaws));
        let person = |(body, yaw): &(Body, f64)| {
            let found = yaws_then
                .binary_search_by_key(&body.id, |entry| entry.0)
                .ok()
                .filter(|_| episode == context.episode && time > then);
            Person {
                name: body.id.to_string(),
                position: convert::point(body.position, *yaw),
                velocity: convert::point(
                    body.velocity,
                    found.map_or(0.0, |index| wrap_angle(yaw - yaws_then[index].1) / (time - then)),
                ),
                reliability: 1.0,
                tagnames: vec!["id".into(), "group_id".into()],
                tags: vec![body.id.to_string(), body.group.map_or(-1, i64::from).to_string()],
            }
        };
        // The bits of a number that is not negative sort as it does.
        bodies.sort_by_cached_key(|(body, _)| (body.position - origin).norm_squared().to_bits());
        People {
            header: convert::header(context.stamp, &context.settings.frames.map),
            people: bodies.iter().map(person).collect(),
        }
    }
}

fn tracks(context: &PublishContext, ros_robot: &RosRobot) -> Option<TrackedObstacles> {
    let report = ros_robot.report.filter(|report| report.sent_at == context.stamp)?;
    let (frame, from_map) = ros_robot.tracker_frame(context.settings);
    let in_frame = |track: &crate::Track| {
        let velocity = crate::geometry::rotate(track.velocity, from_map.heading());
        convert::tracked(&crate::Track { position: from_map.to_outer(track.position), velocity, ..*track })
    };
    let obstacles = context.simulation.observation(ros_robot.index).tracks.iter().map(in_frame).collect();
    Some(TrackedObstacles { header: convert::header(report.stamp, frame), obstacles })
}

fn odometry(context: &PublishContext, ros_robot: &RosRobot) -> Option<Odometry> {
    let believed = context.simulation.observation(ros_robot.index);
    let mut message =
        Odometry { header: convert::header(context.stamp, &ros_robot.frames.odom), ..Odometry::default() };
    message.child_frame_id.clone_from(&ros_robot.frames.base_footprint);
    message.pose.pose = convert::pose(ros_robot.odometry(context.simulation));
    message.twist.twist = convert::twist(believed.speed, believed.sideways_speed, believed.yaw_rate);
    let covariance = context.simulation.robots()[ros_robot.index].sensors.odometry_covariance();
    // From the map's axes to those of the odom frame, and from x, y, yaw to the six axes of ROS.
    let (sin, cos) = libm::sincos(-ros_robot.odom_origin.yaw);
    let turn = Matrix3::new(cos, -sin, 0.0, sin, cos, 0.0, 0.0, 0.0, 1.0);
    let covariance = turn * covariance * turn.transpose();
    for (row, ros_row) in [0, 1, 5].into_iter().enumerate() {
        for (column, ros_column) in [0, 1, 5].into_iter().enumerate() {
            message.pose.covariance[6 * ros_row + ros_column] = covariance[(row, column)];
        }
    }
    Some(message)
}

fn mission(context: &PublishContext, ros_robot: Option<&RosRobot>) -> Option<Mission> {
    let PublishContext { simulation, settings, .. } = context;
    let without_robot = Mission {
        header: convert::header(context.stamp, &settings.frames.map),
        episode: context.episode,
        seed: simulation.seed(),
        time: simulation.time(),
        control_period: context.control_period,
        // Somebody else's odometry does not keep to these stamps.
        lockstep: settings.lockstep && !settings.external_odometry,
        map_stamp: convert::time(if settings.publish_map { context.map_stamp } else { 0 }),
        follow: -1,
        ..Mission::default()
    };
    let Some(ros_robot) = ros_robot else { return Some(without_robot) };
    let robot = &simulation.robots()[ros_robot.index];
    let (goal, follow) = match robot.goal() {
        Some(Goal::Point(position)) => (Some(Pose { position, yaw: ros_robot.goal_yaw(simulation) }), -1),
        Some(Goal::Person(id)) => (None, id.into()),
        None => (None, -1),
    };
    Some(Mission {
        tracks_stamp: convert::time(ros_robot.report?.stamp),
        has_goal: goal.is_some(),
        goal: convert::pose(goal.unwrap_or_default()),
        goal_tolerance: robot.goal_tolerance(),
        follow,
        robot: ros_robot.description.clone(),
        ..without_robot
    })
}

/// All robots' transforms in one message each, since tf's topics are shared.
pub fn for_frames(node: &mut Node, topics: &Topics) -> Result<Vec<Publication<Vec<RosRobot>>>, Error> {
    let moving = |context: &PublishContext, ros_robots: &Vec<RosRobot>| {
        let mut transforms: Vec<_> = ros_robots.iter().flat_map(|ros_robot| ros_robot.moving_frames(context)).collect();
        let frames = &context.settings.frames;
        // rviz knows the map's frame only from a transform that names it.
        if ros_robots.is_empty() && context.settings.publish_map_tf && frames.map != frames.odom {
            let header = convert::header(context.stamp, &frames.map);
            transforms.push(convert::transform(header, &frames.odom, Pose::default(), 0.0));
        }
        Some(TFMessage { transforms })
    };
    let fixed = |context: &PublishContext, ros_robots: &Vec<RosRobot>| {
        let transforms = || ros_robots.iter().flat_map(|ros_robot| ros_robot.fixed_frames(context)).collect();
        (context.map_stamp == context.stamp && !context.settings.external_odometry)
            .then(|| TFMessage { transforms: transforms() })
    };
    Ok(vec![publication(node, topics.get("tf_static"), fixed)?, publication(node, topics.get("tf"), moving)?])
}
