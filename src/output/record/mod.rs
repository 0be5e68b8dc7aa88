//! An episode as an MCAP file in the ROS 2 profile, with the simulator node's topics. It needs no ROS.

mod bundle;
mod cdr;
mod ground_truth;
mod messages;
mod names;
mod playback;
mod schemas;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cdr::Cdr;
use mcap::records::{MessageHeader, Metadata};
use mcap::write::NoSeek;
use mcap::{McapResult, WriteOptions, Writer};
use names::{DRIVE, GROUND_TRUTH, METADATA, TWIST};
pub use playback::Playback;

use super::{OutputFile, Plan};
use crate::evaluation::FileVersion;
use crate::robot::sensors::is_due;
use crate::{Command, Error, OccupancyGrid, Simulation};

/// Every key that rosbag2 requires; it takes the counts and times from the file's index. Version 8 makes a newer
/// rosbag2 read the QoS as numbers, which is all that an older one can.
const ROSBAG2_METADATA: &str = "{version: 8, storage_identifier: mcap, duration: {nanoseconds: 0}, \
    starting_time: {nanoseconds_since_epoch: 0}, message_count: 0, topics_with_message_count: [], \
    compression_format: '', compression_mode: '', relative_file_paths: [], files: [], custom_data: {}, ros_distro: jazzy}";
const LATCHED: [&str; 2] = ["/map", "/tf_static"];
/// Messages a second, of the topics that are only for looking at.
const DISPLAY_RATE_HZ: f64 = 10.0;

pub struct Recorder {
    path: PathBuf,
    bag: Bag,
    /// Of the last step that was written.
    time: f64,
    map: Option<Arc<OccupancyGrid>>,
    yaws: Vec<(u32, f64)>,
    tracks_times: Vec<f64>,
}

struct Bag {
    writer: Writer<NoSeek<OutputFile>>,
    /// By topic: the channel, and the messages so far.
    channels: BTreeMap<String, (u16, u32)>,
}

impl Recorder {
    pub fn create(path: &Path, simulation: &Simulation) -> Result<Self, Error> {
        let files = bundle::pack(simulation.setting().scenario(), simulation.seed())?;
        let bag =
            Bag::begin(OutputFile::create(path)?, simulation, files).map_err(|fault| cannot_write(path, fault))?;
        let tracks_times = vec![f64::NEG_INFINITY; simulation.robots().len()];
        Ok(Self { path: path.into(), bag, time: f64::NEG_INFINITY, map: None, yaws: Vec::new(), tracks_times })
    }

    /// Call it at time 0 and after every step.
    pub fn observe(&mut self, simulation: &Simulation, plans: &dyn Fn(usize) -> Plan) -> Result<(), Error> {
        let before = std::mem::replace(&mut self.time, simulation.time());
        let written =
            self.write_commands(simulation, before, plans).and_then(|()| self.write_world(simulation, before));
        written.and_then(|()| self.write_robots(simulation, before)).map_err(|fault| cannot_write(&self.path, fault))
    }

    /// What each robot obeyed during the step, stamped with the step's start.
    fn write_commands(&mut self, simulation: &Simulation, start: f64, plans: &dyn Fn(usize) -> Plan) -> McapResult<()> {
        for (index, robot) in simulation.robots().iter().enumerate().filter(|_| start >= 0.0) {
            let prefix = messages::prefix(simulation, index);
            match robot.command() {
                Command::Twist { speed, yaw_rate } | Command::Holonomic { speed, yaw_rate, .. } => {
                    self.bag.write(&format!("/{prefix}{TWIST}"), "geometry_msgs/Twist", start, |cdr| {
                        cdr.twist(speed, robot.command().sideways_speed(), yaw_rate);
                    })
                }
                Command::Steer { speed, angle, acceleration, steering_rate } => {
                    self.bag.write(&format!("/{prefix}{DRIVE}"), "ackermann_msgs/AckermannDriveStamped", start, |cdr| {
                        cdr.header(start, "").f32s([angle, steering_rate, speed, acceleration, 0.0]);
                    })
                }
            }?;
            if is_due(DISPLAY_RATE_HZ, start, self.time) {
                let path = plans(index).path;
                self.bag.write(&format!("/{prefix}plan"), "nav_msgs/Path", start, |cdr| {
                    messages::path(cdr, start, &path)
                })?;
            }
        }
        Ok(())
    }

    fn write_world(&mut self, simulation: &Simulation, before: f64) -> McapResult<()> {
        let bag = &mut self.bag;
        let now = self.time;
        let has_robots = !simulation.robots().is_empty();
        bag.write("/clock", "rosgraph_msgs/Clock", now, |cdr| {
            cdr.time(now);
        })?;
        if self.map.replace(simulation.map().clone()).is_none_or(|last| !Arc::ptr_eq(&last, simulation.map())) {
            bag.write("/map", "nav_msgs/OccupancyGrid", now, |cdr| messages::map(cdr, simulation))?;
        }
        if has_robots && before < 0.0 {
            bag.write("/tf_static", "tf2_msgs/TFMessage", now, |cdr| messages::fixed_frames(cdr, simulation))?;
        }
        if has_robots {
            bag.write("/tf", "tf2_msgs/TFMessage", now, |cdr| messages::moving_frames(cdr, simulation))?;
        }
        if is_due(DISPLAY_RATE_HZ, before, now) {
            bag.write("/markers", "visualization_msgs/MarkerArray", now, |cdr| messages::markers(cdr, simulation))?;
        }
        bag.write("/people", "people_msgs/People", now, |cdr| messages::people(cdr, simulation, &mut self.yaws))?;
        bag.write(GROUND_TRUTH, "crowdloop_msgs/TrackedObstacles", now, |cdr| messages::ground_truth(cdr, simulation))
    }

    fn write_robots(&mut self, simulation: &Simulation, before: f64) -> McapResult<()> {
        let bag = &mut self.bag;
        let now = self.time;
        for (robot, spec) in simulation.setting().scenario().spec.robots.iter().enumerate() {
            let topic = |name: &str| format!("/{}{name}", messages::prefix(simulation, robot));
            for (index, lidar) in spec.sensors.all_lidars().iter().enumerate() {
                if is_due(lidar.rate, before, now) {
                    let name = Some(lidar.topic_name(index)).filter(|name| name.starts_with('/'));
                    let name = name.unwrap_or_else(|| topic(&lidar.topic_name(index)));
                    bag.write(&name, "sensor_msgs/LaserScan", now, |cdr| {
                        messages::scan(cdr, simulation, robot, index)
                    })?;
                }
            }
            let measured = simulation.robots()[robot].sensors.tracks_time();
            if std::mem::replace(&mut self.tracks_times[robot], measured) != measured {
                let tracks = |cdr: &mut Cdr| messages::tracks(cdr, simulation, robot);
                bag.write(&topic("tracked_obstacles"), "crowdloop_msgs/TrackedObstacles", now, tracks)?;
            }
            bag.write(&topic("odom"), "nav_msgs/Odometry", now, |cdr| messages::odometry(cdr, simulation, robot))?;
        }
        Ok(())
    }

    /// Adds the index, at any point of the episode.
    pub fn finish(mut self) -> Result<OutputFile, Error> {
        self.bag.writer.finish().map_err(|fault| cannot_write(&self.path, fault))?;
        Ok(self.bag.writer.into_inner().into_inner())
    }
}

impl Bag {
    fn begin(file: OutputFile, simulation: &Simulation, files: Vec<bundle::Attachment>) -> McapResult<Self> {
        let FileVersion { format_version, crowdloop_version, crowd_version } = FileVersion::current();
        let options = WriteOptions::new().profile("ros2").library(format!("crowdloop {crowdloop_version}"));
        let mut writer =
            options.compression(Some(mcap::Compression::Lz4)).disable_seeking(true).create(NoSeek::new(file))?;
        let ours = vec![
            ("format_version", format_version.to_string()),
            ("crowdloop_version", crowdloop_version),
            ("crowd_version", crowd_version.to_string()),
            ("scenario", simulation.setting().scenario().name().into()),
            ("seed", simulation.seed().to_string()),
        ];
        let theirs = vec![("ROS_DISTRO", "jazzy".into()), ("serialized_metadata", ROSBAG2_METADATA.into())];
        for (name, entries) in [(METADATA, ours), ("rosbag2", theirs)] {
            let metadata = entries.into_iter().map(|(key, value)| (key.into(), value)).collect();
            writer.write_metadata(&Metadata { name: name.into(), metadata })?;
        }
        for bundle::Attachment { name, media_type, data } in files {
            let media_type = media_type.into();
            let data = data.into();
            writer.attach(&mcap::Attachment { log_time: 0, create_time: 0, name, media_type, data })?;
        }
        Ok(Self { writer, channels: BTreeMap::new() })
    }

    fn write(&mut self, topic: &str, kind: &str, time: f64, fill: impl FnOnce(&mut Cdr)) -> McapResult<()> {
        let (channel_id, sequence) = match self.channels.get(topic) {
            Some(&known) => known,
            None => {
                let definition = schemas::definition(kind);
                let schema = self.writer.add_schema(&kind.replace('/', "/msg/"), "ros2msg", definition.as_bytes())?;
                let metadata = [("offered_qos_profiles".into(), qos(LATCHED.contains(&topic)))].into();
                (self.writer.add_channel(schema, topic, "cdr", &metadata)?, 0)
            }
        };
        self.channels.insert(topic.into(), (channel_id, sequence.wrapping_add(1)));
        let mut message = Cdr::new();
        let log_time = cdr::nanoseconds(time);
        fill(&mut message);
        let header = MessageHeader { channel_id, sequence, log_time, publish_time: log_time };
        self.writer.write_to_known_channel(&header, message.bytes())
    }
}

/// Reliable, so that every subscriber matches; transient-local or volatile.
fn qos(is_latched: bool) -> String {
    let (depth, durability) = if is_latched { (1, 1) } else { (10, 2) };
    let never = "{sec: 9223372036, nsec: 854775807}";
    format!(
        "- {{history: 1, depth: {depth}, reliability: 1, durability: {durability}, deadline: {never}, \
         lifespan: {never}, liveliness: 1, liveliness_lease_duration: {never}, avoid_ros_namespace_conventions: false}}"
    )
}

fn cannot_write(path: &Path, fault: mcap::McapError) -> Error {
    Error::new(path.display(), format_args!("cannot be written: {fault}"))
}
