//! The DPC node's lidars: their topics, and how their messages become a planner's scans.

use nalgebra::Vector3;
use r2r::crowdloop_msgs::msg::Mission;
use r2r::sensor_msgs::msg::LaserScan;

use super::input_topic::InputTopic;
use super::settings::DpcSettings;
use crate::robot::sensors::is_due;
use crate::ros::convert::{self, Stamp, stamp_of};
use crate::ros::node::Node;
use crate::ros::tf_listener::TfListener;
use crate::ros::topics::Topic;
use crate::scenario::lidar::LidarSpec;
use crate::{Error, Scan};

#[derive(Default)]
pub struct Lidars {
    /// Topics stay open once they are, so that a reset does not make the node discover them again.
    topics: Vec<InputTopic<LaserScan>>,
    /// The indices of the topics that the planner reads, in the order of the robot's lidars.
    used: Vec<usize>,
    /// The lidars of the robot that a simulator has described.
    pub simulated: Vec<LidarSpec>,
}

/// The moment for which scans are wanted.
pub struct ScanQuery<'a> {
    pub tf: &'a TfListener,
    pub base_frame: &'a str,
    /// The odometry's stamp.
    pub stamp: Stamp,
    /// A scan that arrived before this, on the node's clock, is stale.
    pub heard_since: Stamp,
    pub lockstep: Option<&'a Mission>,
}

impl Lidars {
    /// Opens the topics that a planner which uses scans needs, and looks for their publishers.
    pub fn subscribe(&mut self, node: &mut Node, settings: &DpcSettings, uses_scan: bool) -> Result<(), Error> {
        self.used.clear();
        let usual = settings.topics.get("scan");
        for name in settings.scan_topics.iter().filter(|_| uses_scan) {
            let name = if name == "scan" { &usual.name } else { name };
            let index = self.topics.iter().position(|topic| topic.name() == name).unwrap_or(self.topics.len());
            if index == self.topics.len() {
                self.topics.push(InputTopic::open(node, Topic { name: name.clone(), qos: usual.qos })?);
            }
            self.topics[index].match_publishers(node)?;
            self.used.push(index);
        }
        Ok(())
    }

    pub fn await_publishers(&mut self) {
        self.topics.iter_mut().for_each(InputTopic::await_publisher);
    }

    pub fn receive(&mut self, now: Stamp) -> bool {
        let arrivals = self.topics.iter_mut().map(|topic| topic.receive(now, |scan| &scan.header));
        arrivals.filter(|&has_arrived| has_arrived).count() > 0
    }

    fn used(&self) -> impl Iterator<Item = &InputTopic<LaserScan>> {
        self.used.iter().map(|&index| &self.topics[index])
    }

    pub fn are_used(&self) -> bool {
        !self.used.is_empty()
    }

    /// Whether any has ever sent a scan.
    pub fn were_heard(&self) -> bool {
        self.used().any(|topic| topic.last().is_some())
    }

    /// Whether every scan that the simulator takes for this mission's period is in.
    pub fn are_complete(&self, mission: &Mission, episode_stamp: Stamp) -> bool {
        self.used().zip(&self.simulated).filter(|(topic, _)| topic.is_expected()).all(|(topic, lidar)| {
            let newest = topic.last().map(|(scan, _)| stamp_of(&scan.header.stamp));
            if mission.time == 0.0 {
                return newest >= Some(episode_stamp);
            }
            !is_due(lidar.rate, mission.time - mission.control_period, mission.time)
                || newest >= Some(stamp_of(&mission.header.stamp))
        })
    }

    /// The scan of each lidar that has been heard, or why one of them is of no use.
    pub fn scans(&self, query: &ScanQuery) -> Result<Vec<Scan>, String> {
        let heard = self.used().enumerate().filter_map(|(index, topic)| Some((index, topic, topic.last()?)));
        let scans = heard.map(|(index, topic, newest)| {
            // The planner can place a scan only once it knows the pose of that time.
            let is_past = |(scan, _): &&(LaserScan, Stamp)| {
                query.lockstep.is_some() || stamp_of(&scan.header.stamp) <= query.stamp
            };
            let message = &topic.messages.iter().rfind(is_past).unwrap_or(newest).0;
            // A driver may leave the stamp at zero, but the simulator's clock really starts there.
            let stamp = stamp_of(&message.header.stamp);
            let measured = if stamp == 0 && query.lockstep.is_none() { query.stamp } else { stamp };
            if newest.1 < query.heard_since {
                return Err(format!("{} is stale", topic.name()));
            }
            let mut scan = scan_of(message);
            scan.delay = convert::seconds((query.stamp - measured).max(0));
            match query.lockstep.zip(self.simulated.get(index)) {
                // The clock runs while an episode is held at time 0.
                Some((mission, lidar)) => {
                    scan.delay = scan.delay.min(mission.time);
                    scan.pose = lidar.mount();
                }
                None => mount(&mut scan, &message.header.frame_id, query)?,
            }
            Ok(scan)
        });
        scans.collect()
    }
}

fn scan_of(message: &LaserScan) -> Scan {
    let limits = message.range_min.into()..=message.range_max.into();
    let ranges = message.ranges.clone();
    Scan::new(message.angle_min.into(), message.angle_increment.into(), limits, message.scan_time.into(), ranges)
}

/// Places a scan on the robot, with its rays anticlockwise as seen from above. A lidar may hang upside down.
fn mount(scan: &mut Scan, frame: &str, query: &ScanQuery) -> Result<(), String> {
    let base = query.base_frame;
    let frame = if frame.is_empty() { base } else { frame.trim_start_matches('/') };
    let lookup =
        query.tf.look_up(base, frame, 0).ok_or_else(|| format!("there is no tf from `{frame}` to `{base}`"))?;
    scan.pose = lookup.pose();
    if (lookup.isometry() * Vector3::z()).z < 0.0 {
        scan.angle_min = -scan.angle_min;
        scan.angle_increment = -scan.angle_increment;
    }
    if scan.angle_increment < 0.0 {
        scan.angle_min += scan.angle_increment * scan.ranges.len().saturating_sub(1) as f64;
        scan.angle_increment = -scan.angle_increment;
        scan.ranges.reverse();
    }
    Ok(())
}
