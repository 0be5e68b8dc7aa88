//! How far a robot has got in its round of stops.

use super::DriveState;
use crate::geometry::{Vec2, wrap_angle};
use crate::scenario::RobotSpec;
use crate::scenario::Stop;

/// A heading or a wait counts only at rest, below these speeds, so that spinning or driving through a stop does not.
const AT_REST_M_S: f64 = 0.1;
const AT_REST_RAD_S: f64 = 0.2;

/// The way to one stop, and the wait there.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    /// The index of its stop.
    pub stop: usize,
    /// Where and when it began, and the robot's odometer then.
    pub from: Vec2,
    pub began: f64,
    pub driven_before: f64,
    /// Seconds that the robot has spent at the stop.
    pub waited: f64,
    /// When the wait was over.
    pub delivered: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Round {
    stops: Vec<Stop>,
    /// `None` if it goes on for as long as the episode lasts.
    leg_count: Option<usize>,
    yaw_tolerance: f64,
    /// Never empty. The last one is under way, unless the round is over.
    legs: Vec<Leg>,
    /// The time of the last step, if the robot was at its stop then.
    there_at: Option<f64>,
}

impl Round {
    /// `None` for a robot without `goals`.
    pub fn new(spec: &RobotSpec) -> Option<Self> {
        let from = spec.start_pose().position;
        (!spec.goals.is_empty()).then(|| Self {
            stops: spec.stops().collect(),
            leg_count: spec.round_count().map(|rounds| rounds as usize * spec.goals.len()),
            yaw_tolerance: spec.yaw_tolerance(),
            legs: vec![Leg { stop: 0, from, began: 0.0, driven_before: 0.0, waited: 0.0, delivered: None }],
            there_at: None,
        })
    }

    pub fn stops(&self) -> &[Stop] {
        &self.stops
    }

    pub fn legs(&self) -> &[Leg] {
        &self.legs
    }

    pub fn leg(&self) -> &Leg {
        &self.legs[self.legs.len() - 1]
    }

    /// The stop that the robot is going to, or is at.
    pub fn stop(&self) -> &Stop {
        &self.stops[self.leg().stop]
    }

    pub fn yaw_tolerance(&self) -> f64 {
        self.yaw_tolerance
    }

    pub fn is_endless(&self) -> bool {
        self.leg_count.is_none()
    }

    pub fn is_waiting(&self) -> bool {
        self.there_at.is_some()
    }

    /// When the last delivery of the last round was made.
    pub fn finished_at(&self) -> Option<f64> {
        self.leg().delivered
    }

    pub fn deliveries(&self) -> usize {
        self.legs.len() - usize::from(self.finished_at().is_none())
    }

    /// Counts the wait while the robot is at its stop, and goes on to the next stop after it.
    /// `is_near` says that the robot is within the tolerance of the stop's position.
    pub fn update(&mut self, time: f64, state: &DriveState, is_near: bool, driven: f64) {
        if self.finished_at().is_some() {
            return;
        }
        let Stop { yaw, wait, .. } = *self.stop();
        let motion = &state.motion;
        let is_at_rest = state.velocity().norm() < AT_REST_M_S && motion.yaw_rate.abs() < AT_REST_RAD_S;
        let must_rest = yaw.is_some() || wait > 0.0;
        let is_facing = |yaw: f64| wrap_angle(motion.pose.yaw - yaw).abs() <= self.yaw_tolerance;
        let is_there = is_near && (is_at_rest || !must_rest) && yaw.is_none_or(is_facing);
        let earlier = std::mem::replace(&mut self.there_at, is_there.then_some(time));
        let count = self.legs.len();
        let leg = &mut self.legs[count - 1];
        leg.waited += earlier.filter(|_| is_there).map_or(0.0, |earlier| time - earlier);
        if !is_there || leg.waited < wait - 1e-9 {
            return;
        }
        leg.delivered = Some(time);
        self.there_at = None;
        if self.leg_count != Some(count) {
            let stop = count % self.stops.len();
            let from = motion.pose.position;
            self.legs.push(Leg { stop, from, began: time, driven_before: driven, waited: 0.0, delivered: None });
        }
    }
}
