//! Publishes `robot_description`, unless the user has one.

use std::time::{Duration, Instant};

use r2r::std_msgs::msg::String as Text;

use super::ros_robot::RosRobot;
use super::urdf;
use crate::Simulation;
use crate::ros::node::{Node, Publisher};
use crate::ros::topics::Topic;

/// The time that it takes to discover a publisher that was there first. A latched message cannot be taken back.
const DISCOVERY: Duration = Duration::from_millis(1500);

pub struct RobotDescription {
    topic: Topic,
    opened: Instant,
    /// With what it last sent.
    publisher: Option<(Publisher<Text>, String)>,
    /// Set for good once somebody else publishes one, or the topic cannot be opened.
    is_left_alone: bool,
}

impl RobotDescription {
    pub fn new(topic: Topic) -> Self {
        Self { topic, opened: Instant::now(), publisher: None, is_left_alone: false }
    }

    pub fn update(&mut self, node: &mut Node, ros_robot: &RosRobot, simulation: &Simulation) {
        if self.is_left_alone || self.opened.elapsed() < DISCOVERY {
            return;
        }
        if node.publishers(&node.resolve(&self.topic.name)).len() > usize::from(self.publisher.is_some()) {
            self.publisher.take().into_iter().for_each(|(publisher, _)| node.withdraw(publisher));
            self.is_left_alone = true;
            return;
        }
        if self.publisher.is_none() {
            let opened = node.advertise(self.topic.clone()).inspect_err(|error| warning!("{error}"));
            self.publisher = opened.ok().map(|publisher| (publisher, String::new()));
            self.is_left_alone = self.publisher.is_none();
        }
        let data = urdf::of(&simulation.robots()[ros_robot.index], ros_robot);
        if let Some((publisher, sent)) = self.publisher.as_mut().filter(|(_, sent)| *sent != data) {
            sent.clone_from(&data);
            publisher.send(&Text { data });
        }
    }
}
