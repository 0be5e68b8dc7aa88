//! The DPC node's subscriptions, and how their messages become a planner's observation.

use std::sync::Arc;
use std::time::Instant;

use nalgebra::{Point3, Vector3};
use r2r::crowdloop_msgs::msg::{Mission, TrackedObstacles};
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav_msgs::msg as nav;
use r2r::rosgraph_msgs::msg::Clock;
use r2r::std_msgs::msg::{Header, Int64};

use super::input_topic::InputTopic;
use super::lidars::{Lidars, ScanQuery};
use super::settings::DpcSettings;
use crate::geometry::{Pose, Vec2, wrap_angle};
use crate::ros::convert::{self, Stamp, compose, stamp_of};
use crate::ros::node::{Node, Subscription};
use crate::ros::tf_listener::{Lookup, TfListener};
use crate::ros::topics::Qos;
use crate::scenario::Stop;
use crate::scenario::planner::Perception;
use crate::{Error, Goal, Observation, OccupancyGrid, Scan, Track};

/// Against the rounding of a quaternion.
const SAME_YAW_RAD: f64 = 1e-6;

/// An observation with its own copy of what it refers to.
pub struct OwnedObservation {
    /// The odometry's stamp, and the map's frame.
    pub header: Header,
    time: f64,
    pose: Pose,
    speed: f64,
    sideways_speed: f64,
    yaw_rate: f64,
    map: Arc<OccupancyGrid>,
    tracks: Vec<Track>,
    tracks_delay: f64,
    scans: Vec<Scan>,
    pub goal: Option<Goal>,
    goal_yaw: Option<f64>,
}

impl OwnedObservation {
    pub fn borrowed(&self, settings: &DpcSettings) -> Observation<'_> {
        let Self { time, pose, speed, sideways_speed, yaw_rate, tracks_delay, goal, goal_yaw, .. } = *self;
        Observation {
            time,
            pose,
            speed,
            yaw_rate,
            map: &self.map,
            tracks: &self.tracks,
            tracks_delay,
            scan: self.scans.first(),
            scan_delay: self.scans.first().map_or(0.0, |scan| scan.delay),
            scans: &self.scans,
            goal,
            goal_tolerance: settings.goal_tolerance,
            sideways_speed,
            goal_yaw,
            goal_yaw_tolerance: settings.goal_yaw_tolerance,
        }
    }
}

pub struct Inputs {
    started: Instant,
    /// With its last value; only under `use_sim_time`.
    clock: Option<(Subscription<Clock>, Stamp)>,
    tf: TfListener,
    odometry: InputTopic<nav::Odometry>,
    tracks: InputTopic<TrackedObstacles>,
    pub lidars: Lidars,
    maps: Subscription<nav::OccupancyGrid>,
    map: Option<(Header, Arc<OccupancyGrid>)>,
    missions: Subscription<Mission>,
    /// The last mission from a simulator. If there is one, it sets the goal.
    pub mission: Option<Mission>,
    /// The stamp of the first mission that was heard in its episode.
    episode_stamp: Stamp,
    /// The stops of the robot that the mission describes.
    pub stops: Vec<Stop>,
    goal_poses: Subscription<PoseStamped>,
    follow: Subscription<Int64>,
    /// A goal whose frame is not yet known.
    pending_goal: Option<PoseStamped>,
    goal: Option<Goal>,
    goal_yaw: f64,
}

impl Inputs {
    pub fn open(node: &mut Node, settings: &DpcSettings) -> Result<Self, Error> {
        let topic = |key| settings.topics.get(key);
        Ok(Self {
            started: Instant::now(),
            clock: settings
                .use_sim_time
                .then(|| node.subscribe(&topic("clock").with(Qos::SensorData)))
                .transpose()?
                .map(|subscription| (subscription, 0)),
            tf: TfListener::listen(node, &settings.topics)?,
            odometry: InputTopic::open(node, topic("odom"))?,
            tracks: InputTopic::open(node, topic("tracked_obstacles"))?,
            lidars: Lidars::default(),
            maps: node.subscribe(&topic("map"))?,
            map: None,
            missions: node.subscribe(&topic("mission"))?,
            mission: None,
            episode_stamp: 0,
            stops: Vec::new(),
            goal_poses: node.subscribe(&topic("goal_pose"))?,
            follow: node.subscribe(&topic("follow"))?,
            pending_goal: None,
            goal: None,
            goal_yaw: 0.0,
        })
    }

    pub fn match_publishers(&mut self, node: &mut Node) -> Result<(), Error> {
        self.odometry.match_publishers(node)?;
        self.tracks.match_publishers(node)
    }

    /// The clock on which inputs go stale.
    pub fn now(&self) -> Stamp {
        self.clock.as_ref().map_or_else(|| self.started.elapsed().as_nanos() as Stamp, |(_, now)| *now)
    }

    /// The stamp for a command that answers no odometry.
    pub fn ros_time(&self) -> Stamp {
        match (&self.clock, &self.mission) {
            (Some((_, now)), _) => *now,
            (None, Some(mission)) => stamp_of(&mission.header.stamp),
            (None, None) => convert::wall_clock(),
        }
    }

    /// Returns whether more may be waiting.
    pub fn receive(&mut self) -> bool {
        let ticked = self
            .clock
            .as_mut()
            .and_then(|(subscription, now)| subscription.last().map(|tick| *now = stamp_of(&tick.clock)))
            .is_some();
        let now = self.now();
        let arrived = [
            ticked,
            self.tf.receive(now),
            self.odometry.receive(now, |odometry| &odometry.header),
            self.tracks.receive(now, |tracks| &tracks.header),
            self.lidars.receive(now),
            self.missions.by_ref().last().map(|mission| self.take_mission(mission)).is_some(),
        ];
        if let Some(message) = self.maps.by_ref().last() {
            self.take_map(message);
        }
        self.receive_goal();
        arrived.contains(&true)
    }

    fn take_mission(&mut self, mission: Mission) {
        let stamp = stamp_of(&mission.header.stamp);
        let is_new_simulator = self.mission.is_none() || stamp < self.episode_stamp;
        if is_new_simulator {
            // Its mission can arrive before its other topics are discovered.
            self.tracks.await_publisher();
            self.lidars.await_publishers();
        }
        if is_new_simulator || self.mission.as_ref().is_some_and(|last| last.episode != mission.episode) {
            self.episode_stamp = stamp;
        }
        self.mission = Some(mission);
    }

    fn take_map(&mut self, message: nav::OccupancyGrid) {
        let header = message.header.clone();
        let Some(grid) = convert::grid_of(message) else {
            return warning!("ignoring a map that is empty, or whose size, resolution or origin make no sense");
        };
        // The planner prepares a map again only when it gets another `Arc`.
        let same = self.map.take().map(|(_, old)| old).filter(|old| **old == grid);
        self.map = Some((header, same.unwrap_or_else(|| Arc::new(grid))));
    }

    fn receive_goal(&mut self) {
        self.pending_goal = self.goal_poses.by_ref().last().or(self.pending_goal.take());
        if let Some(follow) = self.follow.by_ref().last() {
            self.goal = u32::try_from(follow.data).ok().map(Goal::Person);
            self.pending_goal = None;
        }
        if let Some(goal) = &self.pending_goal
            && let Ok(frame) = self.in_map(&goal.header.frame_id, 0)
        {
            match convert::pose_of(&goal.pose) {
                Some(pose) => {
                    let pose = compose(frame.pose(), pose);
                    self.goal = Some(Goal::Point(pose.position));
                    self.goal_yaw = pose.yaw;
                }
                None => warning!("ignoring a goal that is not finite"),
            }
            self.pending_goal = None;
        }
    }

    fn in_map(&self, frame: &str, stamp: Stamp) -> Result<Lookup, String> {
        let map = &self.map.as_ref().ok_or("there is no map")?.0.frame_id;
        let frame = if frame.is_empty() { map } else { frame };
        self.tf.look_up(map, frame, stamp).ok_or_else(|| format!("there is no tf from `{frame}` to `{map}`"))
    }

    /// The newest odometry's stamp, or when it arrived if it has none.
    pub fn odometry_time(&self) -> Option<Stamp> {
        let (odometry, heard_at) = self.odometry.last()?;
        Some(Some(stamp_of(&odometry.header.stamp)).filter(|&stamp| stamp != 0).unwrap_or(*heard_at))
    }

    /// Whether exactly the messages that the mission belongs to are in.
    pub fn is_complete(&self, mission: &Mission) -> bool {
        let has_tracks = |(tracks, _): &(TrackedObstacles, Stamp)| tracks.header.stamp == mission.tracks_stamp;
        self.odometry.last().is_some_and(|(odometry, _)| odometry.header.stamp == mission.header.stamp)
            && self.tracks.last().map_or(!self.tracks.is_expected(), has_tracks)
            && self.lidars.are_complete(mission, self.episode_stamp)
            && self.has_world_of(mission)
    }

    /// Whether the map, the odometry and tf are those of the mission's episode, and not left from the one before.
    pub fn has_world_of(&self, mission: &Mission) -> bool {
        let Some((odometry, _)) = self.odometry.last() else { return false };
        let Some((map, _)) = &self.map else { return false };
        let map_stamp = stamp_of(&mission.map_stamp);
        (map_stamp == 0 || map.stamp == mission.map_stamp)
            && stamp_of(&odometry.header.stamp) >= map_stamp
            && self.in_map(&odometry.header.frame_id, 0).is_ok_and(|lookup| lookup.stamp >= map_stamp)
    }

    /// The situation now, or why the robot cannot be driven.
    pub fn observation(&self, settings: &DpcSettings) -> Result<OwnedObservation, String> {
        let lockstep = self.mission.as_ref().filter(|mission| mission.lockstep);
        // In lockstep time waits for this node, so nothing goes stale.
        let timeout = lockstep.map_or(convert::nanoseconds(settings.input_timeout), |_| Stamp::MAX);
        let fresh = |what: &str, age: Stamp| if age <= timeout { Ok(()) } else { Err(format!("{what} is stale")) };
        let now = self.now();

        let (odometry, heard_at) = self.odometry.last().ok_or("there is no odom")?;
        let (map_header, map) = self.map.as_ref().ok_or("there is no map")?;
        let stamp = stamp_of(&odometry.header.stamp);
        let frame = self.in_map(&odometry.header.frame_id, stamp)?;
        fresh("odom", now - heard_at)?;
        fresh("tf", now.saturating_sub(frame.heard_at))?;
        let speed = odometry.twist.twist.linear.x;
        let sideways_speed = odometry.twist.twist.linear.y;
        let yaw_rate = odometry.twist.twist.angular.z;
        let pose = convert::pose_of(&odometry.pose.pose)
            .filter(|_| (speed + sideways_speed + yaw_rate).is_finite())
            .ok_or("odom is not finite")?;

        let query = ScanQuery {
            tf: &self.tf,
            base_frame: &odometry.child_frame_id,
            stamp,
            heard_since: now.saturating_sub(timeout),
            lockstep,
        };
        let scans = self.lidars.scans(&query);
        let is_lidar_alone = settings.dpc.perception == Perception::Lidar && self.lidars.are_used();
        let (tracks, delay, scans) = match self.tracks.last().filter(|_| !is_lidar_alone) {
            Some((message, heard_at)) if settings.require_tracks || now - heard_at <= timeout => {
                let measured = stamp_of(&message.header.stamp);
                let delay = if measured == 0 && self.mission.is_none() { 0 } else { (stamp - measured).max(0) };
                fresh("tracked_obstacles", delay.max(now - heard_at))?;
                (self.tracks_in_map(message)?, delay, scans.unwrap_or_default())
            }
            _ if is_lidar_alone && !self.lidars.were_heard() => return Err("there is no scan".into()),
            // Scans stand in for the tracks only on a robot that has no tracker.
            _ if settings.require_tracks
                && !is_lidar_alone
                && (self.tracks.is_expected() || !self.lidars.were_heard()) =>
            {
                return Err("there is no tracked_obstacles".into());
            }
            _ => (Vec::new(), 0, scans?),
        };
        // The arithmetic is the same as without ROS, so that the planner gets the same bits.
        let time =
            lockstep.map_or(self.odometry_time().unwrap_or_default(), |mission| convert::nanoseconds(mission.time));
        Ok(OwnedObservation {
            header: convert::header(stamp, &map_header.frame_id),
            time: convert::seconds(time),
            pose: compose(frame.pose(), pose),
            speed,
            sideways_speed,
            yaw_rate,
            map: map.clone(),
            tracks,
            tracks_delay: convert::seconds(time) - convert::seconds(time - delay),
            scans,
            goal: self.mission.as_ref().map_or(self.goal, goal_of),
            goal_yaw: match &self.mission {
                Some(mission) => self.scored_yaw(mission),
                None => settings.use_goal_yaw.then_some(self.goal_yaw),
            },
        })
    }

    /// A mission's goal always has a heading. It counts if it is that of a stop in the robot's round.
    fn scored_yaw(&self, mission: &Mission) -> Option<f64> {
        let goal = convert::pose_of(&mission.goal)?;
        let stops = self.stops.iter().filter(|stop| Vec2::from(stop.at) == goal.position);
        stops.filter_map(|stop| stop.yaw).find(|yaw| wrap_angle(yaw - goal.yaw).abs() < SAME_YAW_RAD)
    }

    fn tracks_in_map(&self, message: &TrackedObstacles) -> Result<Vec<Track>, String> {
        let lookup = self.in_map(&message.header.frame_id, stamp_of(&message.header.stamp))?;
        let in_map = |obstacle| {
            let mut track =
                convert::track_of(obstacle).ok_or("tracked_obstacles holds a number that is not finite, or absurd")?;
            let p = &obstacle.position;
            let v = &obstacle.velocity;
            track.position = (lookup.isometry() * Point3::new(p.x, p.y, p.z)).coords.xy();
            track.velocity = (lookup.isometry() * Vector3::new(v.x, v.y, v.z)).xy();
            Ok(track)
        };
        message.obstacles.iter().map(in_map).collect()
    }
}

fn goal_of(mission: &Mission) -> Option<Goal> {
    let point = convert::position_of(&mission.goal.position).filter(|_| mission.has_goal).map(Goal::Point);
    point.or_else(|| u32::try_from(mission.follow).ok().map(Goal::Person))
}
