//! A robot's command topics. A process cannot subscribe to one topic with two types, so the graph decides which.

use indexmap::IndexSet;
use r2r::ackermann_msgs::msg::AckermannDriveStamped;
use r2r::geometry_msgs::msg::{Twist, TwistStamped};
use r2r::std_msgs::msg::Header;

use crate::ros::convert::{self, Stamp};
use crate::ros::node::{Node, PublisherInfo, Subscription};
use crate::ros::topics::{Qos, Topic, Topics};
use crate::{Command, Error};

const TWIST: &str = "geometry_msgs/msg/Twist";
const TWIST_STAMPED: &str = "geometry_msgs/msg/TwistStamped";
const ACKERMANN: &str = "ackermann_msgs/msg/AckermannDriveStamped";
/// Where commands often end up when a remapping or a namespace is missing.
const USUAL_STRAYS: [&str; 4] = ["/cmd_vel", "cmd_vel_nav", "cmd_vel_smoothed", "cmd_vel_stamped"];

enum CommandSubscription {
    Twist(Subscription<Twist>),
    TwistStamped(Subscription<TwistStamped>),
    Ackermann(Subscription<AckermannDriveStamped>),
}

/// One topic, heard with the type and reliability of its newest publisher.
struct CommandTopic {
    topic: Topic,
    full_name: String,
    accepted: &'static [&'static str],
    subscription: Option<(&'static str, CommandSubscription)>,
    publishers: Vec<PublisherInfo>,
}

impl CommandTopic {
    fn open(node: &mut Node, topic: Topic, accepted: &'static [&'static str]) -> Result<Self, Error> {
        let mut channel =
            Self { full_name: node.resolve(&topic.name), topic, accepted, subscription: None, publishers: Vec::new() };
        if let [only] = accepted {
            channel.subscribe(node, only)?;
        }
        Ok(channel)
    }

    fn subscribe(&mut self, node: &mut Node, message_type: &'static str) -> Result<(), Error> {
        match self.subscription.take() {
            Some((_, CommandSubscription::Twist(subscription))) => node.unsubscribe(&self.topic, subscription)?,
            Some((_, CommandSubscription::TwistStamped(subscription))) => {
                node.unsubscribe(&self.topic, subscription)?
            }
            Some((_, CommandSubscription::Ackermann(subscription))) => node.unsubscribe(&self.topic, subscription)?,
            None => {}
        }
        let subscription = match message_type {
            TWIST => CommandSubscription::Twist(node.subscribe(&self.topic)?),
            TWIST_STAMPED => CommandSubscription::TwistStamped(node.subscribe(&self.topic)?),
            _ => CommandSubscription::Ackermann(node.subscribe(&self.topic)?),
        };
        self.subscription = Some((message_type, subscription));
        Ok(())
    }

    fn watch(&mut self, node: &mut Node) {
        let publishers: Vec<PublisherInfo> =
            node.publishers(&self.full_name).into_iter().filter(|peer| peer.node != node.full_name()).collect();
        let earlier = std::mem::replace(&mut self.publishers, publishers.clone());
        for peer in publishers.iter().filter(|peer| earlier.iter().all(|old| old.id != peer.id)) {
            let Some(&message_type) = self.accepted.iter().find(|accepted| **accepted == peer.message_type) else {
                warning!(
                    "{} carries {}, but is read as {}",
                    self.full_name,
                    peer.message_type,
                    self.accepted.join(" or ")
                );
                continue;
            };
            let needs_best_effort = peer.is_best_effort && self.topic.qos != Qos::SensorData;
            if needs_best_effort {
                self.topic.qos = Qos::SensorData;
            }
            if needs_best_effort || self.subscription.as_ref().is_none_or(|current| current.0 != message_type) {
                match self.subscribe(node, message_type) {
                    Ok(()) => info!("listening to {} as {message_type}", self.full_name),
                    Err(error) => warning!("{error}"),
                }
            }
        }
    }

    fn next(&mut self) -> Option<(Command, Option<Stamp>)> {
        let stamp = |header: &Header| Some(convert::stamp_of(&header.stamp)).filter(|&stamp| stamp != 0);
        Some(match &mut self.subscription.as_mut()?.1 {
            CommandSubscription::Twist(subscription) => (convert::command_of(&subscription.next()?), None),
            CommandSubscription::TwistStamped(subscription) => {
                subscription.next().map(|it| (convert::command_of(&it.twist), stamp(&it.header)))?
            }
            CommandSubscription::Ackermann(subscription) => {
                let AckermannDriveStamped { header, drive } = subscription.next()?;
                let [speed, angle, acceleration, steering_rate] =
                    [drive.speed, drive.steering_angle, drive.acceleration, drive.steering_angle_velocity]
                        .map(f64::from);
                (Command::Steer { speed, angle, acceleration, steering_rate }, stamp(&header))
            }
        })
    }
}

pub struct Commands([CommandTopic; 2]);

impl Commands {
    pub fn open(node: &mut Node, topics: &Topics, is_stamped: Option<bool>) -> Result<Self, Error> {
        let twists: &[&str] = match is_stamped {
            Some(true) => &[TWIST_STAMPED],
            Some(false) => &[TWIST],
            None => &[TWIST, TWIST_STAMPED],
        };
        Ok(Self([
            CommandTopic::open(node, topics.get("cmd_vel"), twists)?,
            CommandTopic::open(node, topics.get("ackermann_cmd"), &[ACKERMANN])?,
        ]))
    }

    /// Looks for new publishers.
    pub fn watch(&mut self, node: &mut Node) {
        self.0.iter_mut().for_each(|channel| channel.watch(node));
    }

    /// The next command that has arrived, with its stamp if it has one.
    pub fn next(&mut self) -> Option<(Command, Option<Stamp>)> {
        self.0.iter_mut().find_map(CommandTopic::next)
    }

    pub fn has_publisher(&self) -> bool {
        self.0.iter().any(|channel| !channel.publishers.is_empty())
    }

    /// What it listens to and what the graph shows, for somebody whose commands do not arrive.
    pub fn diagnosis(&self, node: &Node) -> String {
        let listened =
            self.0.iter().map(|channel| format!("{} ({})", channel.full_name, channel.accepted.join(" or ")));
        let mut names: Vec<String> = self.0.iter().map(|channel| channel.full_name.clone()).collect();
        let strays: Vec<String> =
            USUAL_STRAYS.iter().map(|name| node.expand(name)).filter(|name| !names.contains(name)).collect();
        names.extend(strays);
        let publishers = |name: &String| {
            let describe = |peer: PublisherInfo| format!("{} publishes {} on {name}", peer.node, peer.message_type);
            node.publishers(name).into_iter().map(describe).collect::<Vec<_>>()
        };
        // A node can have several publishers on one topic, as Nav2's behaviour server has.
        let distinct: IndexSet<String> = names.iter().flat_map(publishers).collect();
        let mut seen = Vec::from_iter(distinct).join("; ");
        if seen.is_empty() {
            seen = "no publisher on them".into();
        }
        let domain = std::env::var("ROS_DOMAIN_ID").unwrap_or_else(|_| "0".into());
        format!(
            "Listening to {}. The graph of domain {domain} shows: {seen}.",
            listened.collect::<Vec<_>>().join(" and ")
        )
    }
}
