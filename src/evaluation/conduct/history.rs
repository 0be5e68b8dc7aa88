//! The last seconds round a robot, and what it could see in them.

use std::collections::VecDeque;
use std::f64::consts::PI;

use crate::geometry::{Segment, angle_of, wrap_angle};
use crate::world::Walls;
use crate::{Body, DriveState, Robot, Vehicle};

/// A robot is expected to see what is this near to its edge and not hidden.
pub const SIGHT_M: f64 = 8.0;
/// From a change in the world to a new command: a sensor's period and latency, and a control period.
pub const RESPONSE_S: f64 = 0.3;
/// The most warning that a robot is granted. One that needs longer to stop should drive more slowly.
const LONGEST_WARNING_S: f64 = 2.0;
pub const SNAPSHOT_S: f64 = 0.1;
const KEPT_S: f64 = 5.0;
const INSTANT_S: f64 = 1e-6;

#[derive(Debug)]
pub struct PastStep {
    pub time: f64,
    pub state: DriveState,
    pub robot: Body,
    /// In the order of their ids.
    pub others: Vec<Body>,
}

impl PastStep {
    pub fn find(&self, id: u32) -> Option<&Body> {
        self.others.binary_search_by_key(&id, |other| other.id).ok().map(|index| &self.others[index])
    }
}

#[derive(Debug)]
pub struct History {
    /// The oldest first.
    pub snapshots: VecDeque<PastStep>,
    field_of_view: f64,
}

impl History {
    /// A robot is expected to see all that is in front of it or that it drives towards, and more if its tracker does.
    pub fn new(field_of_view: f64) -> Self {
        Self { snapshots: VecDeque::new(), field_of_view: field_of_view.max(PI) }
    }

    pub fn record(&mut self, time: f64, robot: &Robot, near: impl Iterator<Item = Body>) {
        if self.snapshots.back().is_some_and(|last| time < last.time + SNAPSHOT_S - INSTANT_S) {
            return;
        }
        let oldest = self.snapshots.pop_front_if(|oldest| oldest.time < time - KEPT_S);
        let mut others = oldest.map(|snapshot| snapshot.others).unwrap_or_default();
        others.clear();
        others.extend(near);
        self.snapshots.push_back(PastStep { time, state: *robot.drive_state(), robot: robot.body(), others });
    }

    /// The last snapshot at or before `time`, or else the oldest.
    pub fn at(&self, time: f64) -> Option<&PastStep> {
        self.snapshots
            .get(self.snapshots.partition_point(|snapshot| snapshot.time <= time + INSTANT_S).saturating_sub(1))
    }

    /// The body with this id, if neither a wall nor another body hid its centre from the robot.
    pub fn seen<'a>(&self, snapshot: &'a PastStep, id: u32, walls: &Walls) -> Option<&'a Body> {
        let body = snapshot.find(id)?;
        let line = Segment::new(snapshot.robot.position, body.position);
        let bearing = wrap_angle(angle_of(line.end - line.start) - snapshot.state.motion.pose.yaw);
        let hides = |other: &Body| other.id != id && other.gap_to_line(&line) < 0.0;
        let is_seen = (bearing.abs() <= self.field_of_view / 2.0 + 1e-3 || snapshot.robot.speed_towards(body) > 0.0)
            && !snapshot.others.iter().any(hides)
            && walls.sees(line.start, line.end);
        is_seen.then_some(body)
    }

    /// Where a body is expected at `time`, judged from when the robot could last have reacted and stopped;
    /// `None` if it was out of sight then. At the start of an episode the robot stands, and needs no warning.
    pub fn foreseen(&self, id: u32, time: f64, vehicle: &Vehicle, walls: &Walls) -> Option<Body> {
        let warning = RESPONSE_S + vehicle.motor_lag + vehicle.max_speed / vehicle.max_acceleration;
        let snapshot = self.at(time - warning.min(LONGEST_WARNING_S))?;
        Some(self.seen(snapshot, id, walls)?.after(time - snapshot.time))
    }
}
