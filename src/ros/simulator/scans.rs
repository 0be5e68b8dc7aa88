//! The topics of a robot's lidars. Their names come from the scenario, so they can differ between episodes.

use r2r::sensor_msgs::msg::LaserScan;

use super::duplicate_publisher::DuplicatePublisherCheck;
use super::publish_context::PublishContext;
use super::ros_robot::RosRobot;
use super::settings::SimulatorSettings;
use crate::Error;
use crate::robot::sensors::is_due;
use crate::ros::convert;
use crate::ros::node::{Node, Publisher};
use crate::ros::topics::Topic;

/// Nav2 drops a range that is not below the scan's maximum.
const FINITE_MISS_MARGIN_M: f32 = 0.01;

struct ScanTopic {
    name: String,
    publisher: Publisher<LaserScan>,
    duplicates: DuplicatePublisherCheck,
    /// When the last scan was sent, in seconds of ROS time, and in which episode and at which of its times.
    sent_at: f64,
    measured_at: (u32, f64),
    last_sent: Option<LaserScan>,
}

/// Topics stay open once they are, so that a reset does not make planners discover them again.
#[derive(Default)]
pub struct Scans(Vec<ScanTopic>);

impl Scans {
    /// Opens the topics of this robot's lidars that are not yet open.
    pub fn open(&mut self, node: &mut Node, settings: &SimulatorSettings, ros_robot: &RosRobot) -> Result<(), Error> {
        for name in ros_robot.lidars.iter().map(|lidar| lidar.topic.clone()).filter(|_| settings.publish_scan) {
            if self.0.iter().all(|topic| topic.name != name) {
                let publisher = node.advertise(Topic { name: name.clone(), ..settings.topics.get("scan") })?;
                let duplicates = DuplicatePublisherCheck::new(node, &name, "publish_scan");
                self.0.push(ScanTopic {
                    name,
                    publisher,
                    duplicates,
                    sent_at: f64::NEG_INFINITY,
                    measured_at: (0, 0.0),
                    last_sent: None,
                });
            }
        }
        Ok(())
    }

    /// `ros_robot` is `None` once, when a reset removes the robot.
    pub fn publish(&mut self, context: &PublishContext, ros_robot: Option<&RosRobot>) {
        for topic in self.0.iter_mut().filter(|topic| topic.publisher.has_subscribers()) {
            let lidar = ros_robot.and_then(|it| it.lidars.iter().position(|lidar| lidar.topic == topic.name));
            match ros_robot.zip(lidar) {
                Some((ros_robot, lidar)) => topic.publish(context, ros_robot, lidar),
                None => topic.clear(context),
            }
        }
    }

    pub fn watch_for_duplicates(&mut self, node: &Node) {
        self.0.iter_mut().for_each(|topic| topic.duplicates.watch(node));
    }
}

impl ScanTopic {
    /// The rate goes by the episode's time, as it does without ROS. While an episode is held, it goes by the stamps.
    fn publish(&mut self, context: &PublishContext, ros_robot: &RosRobot, lidar: usize) {
        let now = convert::seconds(context.stamp);
        let rate =
            context.simulation.setting().scenario().spec.robots[ros_robot.index].sensors.all_lidars()[lidar].rate;
        let time = context.simulation.time();
        let (episode, earlier) = self.measured_at;
        let is_running = time != earlier;
        let has_ticked = if is_running { is_due(rate, earlier, time) } else { is_due(rate, self.sent_at, now) };
        // The clock may have started again.
        if !has_ticked && now >= self.sent_at && episode == context.episode {
            return;
        }
        self.measured_at = (context.episode, time);
        self.sent_at = now;
        let mut scan = context.simulation.scan_of(ros_robot.index, lidar);
        if context.settings.finite_scan {
            let miss = scan.range_max as f32 - FINITE_MISS_MARGIN_M;
            scan.ranges.iter_mut().for_each(|range| *range = range.min(miss));
        }
        let message = LaserScan {
            header: convert::header(context.stamp, ros_robot.lidar_frame(lidar)),
            angle_min: scan.angle_min as f32,
            angle_max: (scan.angle_min + scan.angle_increment * (scan.ranges.len() - 1) as f64) as f32,
            angle_increment: scan.angle_increment as f32,
            time_increment: 0.0,
            scan_time: scan.period.max(context.control_period) as f32,
            range_min: scan.range_min as f32,
            range_max: scan.range_max as f32,
            ranges: scan.ranges,
            intensities: Vec::new(),
        };
        self.publisher.send(self.last_sent.insert(message));
    }

    /// A scan without a valid range takes the last one off rviz's screen.
    fn clear(&mut self, context: &PublishContext) {
        if let Some(mut blank) = self.last_sent.take() {
            blank.header = convert::header(context.stamp, &context.settings.frames.map);
            blank.ranges.fill(f32::NAN);
            self.publisher.send(&blank);
        }
    }
}
