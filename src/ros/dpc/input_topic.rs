//! A subscription to one of the DPC node's sensors, and its newest messages.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use r2r::WrappedTypesupport;
use r2r::std_msgs::msg::Header;

use crate::Error;
use crate::ros::convert::{Stamp, stamp_of};
use crate::ros::node::{Node, Subscription};
use crate::ros::topics::{Qos, Topic};

/// A topic that has had no publisher for this long is taken to have none.
const DISCOVERY: Duration = Duration::from_secs(2);
/// How often the graph is asked for a topic's publishers.
const GRAPH_INTERVAL: Duration = Duration::from_millis(100);
/// A fast lidar can be this many messages ahead of the odometry.
const KEPT: usize = 4;

pub struct InputTopic<T> {
    subscription: Subscription<T>,
    topic: Topic,
    awaited_since: Instant,
    looked_at: Instant,
    has_publisher: bool,
    /// The oldest first, each with when it arrived on the node's clock.
    pub messages: VecDeque<(T, Stamp)>,
}

impl<T: WrappedTypesupport + 'static> InputTopic<T> {
    pub fn open(node: &mut Node, topic: Topic) -> Result<Self, Error> {
        Ok(Self {
            subscription: node.subscribe(&topic)?,
            topic,
            awaited_since: Instant::now(),
            looked_at: Instant::now(),
            has_publisher: false,
            messages: VecDeque::new(),
        })
    }

    pub fn name(&self) -> &str {
        &self.topic.name
    }

    pub fn last(&self) -> Option<&(T, Stamp)> {
        self.messages.back()
    }

    /// Whether somebody publishes it, or may yet be discovered to.
    pub fn is_expected(&self) -> bool {
        self.has_publisher || self.awaited_since.elapsed() < DISCOVERY
    }

    /// Allows a node that has just appeared the full time to be discovered as a publisher.
    pub fn await_publisher(&mut self) {
        self.awaited_since = Instant::now();
    }

    /// A reliable subscription does not hear a driver that publishes best effort.
    pub fn match_publishers(&mut self, node: &mut Node) -> Result<(), Error> {
        if self.looked_at.elapsed() < GRAPH_INTERVAL {
            return Ok(());
        }
        self.looked_at = Instant::now();
        let publishers = node.publishers(&node.resolve(&self.topic.name));
        self.has_publisher = !publishers.is_empty();
        if self.topic.qos != Qos::SensorData && publishers.iter().any(|peer| peer.is_best_effort) {
            self.topic.qos = Qos::SensorData;
            self.subscription = node.subscribe(&self.topic)?;
        }
        Ok(())
    }

    /// A driver that hangs often goes on repeating its last message, which does not make that any fresher.
    pub fn receive(&mut self, now: Stamp, header: impl Fn(&T) -> &Header) -> bool {
        let mut has_arrived = false;
        for message in self.subscription.by_ref() {
            let stamp = stamp_of(&header(&message).stamp);
            let repeated = self.messages.pop_back_if(|(last, _)| stamp != 0 && stamp_of(&header(last).stamp) == stamp);
            self.messages.push_back((message, repeated.map_or(now, |(_, heard_at)| heard_at)));
            has_arrived = true;
        }
        self.messages.drain(..self.messages.len().saturating_sub(KEPT));
        has_arrived
    }
}
