//! How one robot appears in ROS during one episode: its frames, and the stamps of what it has reported.

use std::time::Instant;

use r2r::geometry_msgs::msg::TransformStamped;

use super::publish_context::PublishContext;
use super::settings::{FrameNames, SimulatorSettings};
use crate::Simulation;
use crate::geometry::{Pose, Vec2, angle_of};
use crate::output::FixedFrame;
use crate::ros::convert::{self, Stamp, compose, invert};
use crate::scenario::RobotSpec;

/// The tracker's newest report.
#[derive(Clone, Copy, Debug)]
pub struct Report {
    /// When it was measured, in the episode's time and as a stamp.
    time: f64,
    pub stamp: Stamp,
    pub sent_at: Stamp,
}

#[derive(Debug)]
pub struct RosLidar {
    pub topic: String,
    frame: String,
    mount: Pose,
    /// Whether it is at the robot's origin, and the scenario gives it no frame.
    is_plain: bool,
}

#[derive(Debug)]
pub struct RosRobot {
    /// Among the simulation's robots.
    pub index: usize,
    pub frames: FrameNames,
    /// Where the odom frame lies in the map.
    pub odom_origin: Pose,
    pub lidars: Vec<RosLidar>,
    /// The frame that somebody else's odometry gives the robot.
    pub external_base: Option<String>,
    /// The heading of a single goal. It is not scored, but Nav2 needs one.
    pub single_goal_yaw: f64,
    /// When it last waited at a stop, where its planner need not say anything.
    pub waited_at: Option<Instant>,
    pub report: Option<Report>,
    /// Its entry in the scenario, as JSON.
    pub description: String,
    /// What its planner last published, for the result and the report.
    pub plan: Vec<Vec2>,
    pub planner_status: Option<String>,
}

impl RosRobot {
    pub fn new(simulation: &Simulation, index: usize, settings: &SimulatorSettings, prefix: &str) -> Self {
        let spec = &simulation.setting().scenario().spec.robots[index];
        let frames = settings.frames.of_robot(spec).under(prefix);
        let lidars = lidars(spec, &frames, settings, prefix);
        let single_goal_yaw =
            spec.goal.map_or(0.0, |goal| angle_of(Vec2::from(goal) - Vec2::new(spec.start[0], spec.start[1])));
        let description = serde_json::json!(spec).to_string();
        Self {
            index,
            frames,
            odom_origin: Pose::default(),
            lidars,
            external_base: None,
            single_goal_yaw,
            waited_at: None,
            report: None,
            description,
            plan: Vec::new(),
            planner_status: None,
        }
    }

    /// Notes whether the tracker has news for the observation with this stamp.
    pub fn observe(&mut self, simulation: &Simulation, stamp: Stamp) {
        let time = simulation.robots()[self.index].sensors.tracks_time();
        let now = simulation.time();
        if simulation.robots()[self.index].is_waiting_at_stop() {
            self.waited_at = Some(Instant::now());
        }
        if now == 0.0 || self.report.is_none_or(|report| report.time != time) {
            let measured = stamp - (convert::nanoseconds(now) - convert::nanoseconds(time));
            self.report = Some(Report { time, stamp: measured, sent_at: stamp });
        }
    }

    /// The heading that goes with the present goal. A stop without one gets the direction in which it lies.
    pub fn goal_yaw(&self, simulation: &Simulation) -> f64 {
        let Some(round) = simulation.robots()[self.index].round() else { return self.single_goal_yaw };
        round.stop().yaw.unwrap_or_else(|| angle_of(Vec2::from(round.stop().at) - round.leg().from))
    }

    /// Somebody else's tf may not have the usual frame of a lidar, but it has that of the robot.
    pub fn lidar_frame(&self, index: usize) -> &str {
        let lidar = &self.lidars[index];
        self.external_base.as_ref().filter(|_| lidar.is_plain).unwrap_or(&lidar.frame)
    }

    pub fn true_pose(&self, simulation: &Simulation) -> Pose {
        simulation.robots()[self.index].motion().pose
    }

    /// The robot in the odom frame.
    pub fn odometry(&self, simulation: &Simulation) -> Pose {
        compose(invert(self.odom_origin), simulation.robots()[self.index].sensors.believed_motion().pose)
    }

    /// The frame of the tracks, and where the map lies in it. A localiser's corrections must move them with the robot.
    pub fn tracker_frame(&self, settings: &SimulatorSettings) -> (&str, Pose) {
        if settings.publish_map_tf {
            (&self.frames.map, Pose::default())
        } else {
            (&self.frames.odom, invert(self.odom_origin))
        }
    }

    /// Where one of the robot's frames lies in the map.
    pub fn frame(&self, name: &str, simulation: &Simulation) -> Option<Pose> {
        let FrameNames { map, odom, base_footprint, base_link, .. } = &self.frames;
        let is_base =
            |name: &str| [base_footprint, base_link].into_iter().chain(&self.external_base).any(|it| it == name);
        match name.trim_start_matches('/') {
            name if name.is_empty() || name == map => Some(Pose::default()),
            name if name == odom => Some(self.odom_origin),
            name if is_base(name) => Some(self.true_pose(simulation)),
            name => {
                let lidar = self.lidars.iter().find(|lidar| lidar.frame == name)?;
                Some(compose(self.true_pose(simulation), lidar.mount))
            }
        }
    }

    pub fn moving_frames(&self, context: &PublishContext) -> impl Iterator<Item = TransformStamped> {
        let FrameNames { map, odom, base_footprint, .. } = &self.frames;
        let localisation = context.settings.publish_map_tf.then_some((map, odom, self.odom_origin));
        let odometry =
            (!context.settings.external_odometry).then(|| (odom, base_footprint, self.odometry(context.simulation)));
        // Two frames may have been given one name, and then need no transform.
        let needed = localisation.into_iter().chain(odometry).filter(|(parent, child, _)| parent != child);
        needed.map(|(parent, child, pose)| convert::transform(convert::header(context.stamp, parent), child, pose, 0.0))
    }

    pub fn frames_on_robot(&self) -> Vec<FixedFrame> {
        let lidars = self.lidars.iter().map(|lidar| (lidar.frame.clone(), lidar.mount));
        FixedFrame::of_robot(&self.frames.base_footprint, &self.frames.base_link, lidars)
    }

    pub fn fixed_frames(&self, context: &PublishContext) -> impl Iterator<Item = TransformStamped> {
        self.frames_on_robot().into_iter().map(|FixedFrame { parent, child, pose, height }| {
            convert::transform(convert::header(context.stamp, &parent), &child, pose, height)
        })
    }
}

/// The node's parameters name the first lidar's frame and topic, unless they are left at their defaults.
fn lidars(spec: &RobotSpec, frames: &FrameNames, settings: &SimulatorSettings, prefix: &str) -> Vec<RosLidar> {
    let given_topic = Some(settings.topics.get("scan").name).filter(|name| name != "scan");
    let all = spec.sensors.all_lidars().iter().enumerate().map(|(index, lidar)| {
        let topic = given_topic.clone().filter(|_| index == 0).unwrap_or_else(|| lidar.topic_name(index));
        RosLidar {
            topic: if topic.starts_with(['/', '~']) { topic } else { format!("{prefix}{topic}") },
            frame: if index == 0 { frames.base_scan.clone() } else { format!("{prefix}{}", lidar.frame_name(index)) },
            mount: lidar.mount(),
            is_plain: lidar.frame.is_none() && lidar.mount() == Pose::default(),
        }
    });
    all.collect()
}
