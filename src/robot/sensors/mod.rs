//! What a robot knows of itself and its surroundings.

mod ground_truth;
mod lidar;
mod odometry;
mod rays;
#[cfg(test)]
mod tests;
mod timing;
mod track;
mod tracker;
mod visibility;

pub use lidar::Scan;
#[cfg(feature = "ros")]
pub(crate) use odometry::snap_yaw;
pub(crate) use timing::is_due;
pub use track::Track;

use super::Motion;
use crate::body::Body;
use crate::geometry::Pose;
use crate::random::Stream;
use crate::scenario::sensors::SensorsSpec;
use crate::world::Walls;
use ground_truth::GroundTruth;
use lidar::Lidar;
use odometry::Odometry;
use tracker::Tracker;

#[derive(Clone, Debug)]
pub struct Sensors {
    robot: u32,
    lidars: Vec<Lidar>,
    odometry: Odometry,
    tracker: Tracker,
    /// The scans that a planner is given, and when each was measured. Both are empty until it first asks.
    latest_scans: Vec<Scan>,
    scan_times: Vec<f64>,
}

impl Sensors {
    pub fn new(spec: &SensorsSpec, seed: u64, robot: u32, motion: &Motion) -> Self {
        let stream = |purpose| Stream::new(seed, purpose, &[robot.into()]);
        Self {
            robot,
            lidars: spec
                .all_lidars()
                .iter()
                .zip(0..)
                .map(|(lidar, index)| Lidar::new(lidar.clone(), index, seed))
                .collect(),
            odometry: Odometry::new(spec.odometry, stream("odometry"), motion),
            tracker: Tracker::new(spec.tracker, stream("tracker")),
            latest_scans: Vec::new(),
            scan_times: Vec::new(),
        }
    }

    /// Called at time 0 and after each step. `bodies` is everybody in the order of their ids, this robot included.
    pub fn sense(&mut self, time: f64, motion: &Motion, walls: &Walls, bodies: &[Body]) {
        self.odometry.follow(motion);
        self.tracker
            .update(&GroundTruth { time, robot: self.robot, pose: motion.pose, walls, bodies }, self.odometry.error());
    }

    pub fn lidar_count(&self) -> usize {
        self.lidars.len()
    }

    /// What a lidar measures from the robot's true `pose`. Its noise depends on the time alone, not on earlier scans.
    pub fn scan(&self, lidar: usize, time: f64, pose: Pose, walls: &Walls, bodies: &[Body]) -> Scan {
        self.lidars[lidar].scan(&GroundTruth { time, robot: self.robot, pose, walls, bodies })
    }

    /// Takes a new scan of each lidar for which one is due at its rate.
    pub fn refresh_scans(&mut self, time: f64, pose: Pose, walls: &Walls, bodies: &[Body]) {
        for lidar in 0..self.lidars.len() {
            if lidar == self.latest_scans.len() {
                self.latest_scans.push(self.scan(lidar, time, pose, walls, bodies));
                self.scan_times.push(time);
            } else if is_due(self.lidars[lidar].rate(), self.scan_times[lidar], time) {
                self.latest_scans[lidar] = self.scan(lidar, time, pose, walls, bodies);
                self.scan_times[lidar] = time;
            }
            self.latest_scans[lidar].delay = time - self.scan_times[lidar];
        }
    }

    /// The last scans that [`Self::refresh_scans`] took.
    pub fn latest_scans(&self) -> &[Scan] {
        &self.latest_scans
    }

    /// The robot has been put down elsewhere, and is told where.
    pub fn relocate(&mut self, motion: &Motion) {
        self.odometry.relocate(motion);
        self.latest_scans.clear();
        self.scan_times.clear();
    }

    /// The motion that the robot believes it has, in the map frame.
    pub fn believed_motion(&self) -> Motion {
        self.odometry.motion()
    }

    /// What its odometry reads for a true sideways speed.
    pub fn believed_sideways_speed(&self, speed: f64) -> f64 {
        self.odometry.measured_speed(speed)
    }

    /// Of the believed x, y and yaw.
    #[cfg(feature = "ros")]
    pub fn odometry_covariance(&self) -> nalgebra::Matrix3<f64> {
        self.odometry.covariance
    }

    pub fn tracks(&self) -> &[Track] {
        self.tracker.report().1
    }

    /// Whether the tracker sees or predicts the body with this id, whatever id it gives it.
    #[cfg(feature = "ros")]
    pub fn is_tracking(&self, body: u32) -> bool {
        self.tracker.is_tracking(body)
    }

    /// When the tracks were measured.
    pub fn tracks_time(&self) -> f64 {
        self.tracker.report().0
    }
}
