//! Robots: drives, contacts and sensors.

mod collision;
mod contacts;
mod drive;
mod round;
pub(crate) mod sensors;

pub use contacts::{Cause, Contact, Touched};
pub use drive::{Command, DriveState, Motion};
pub(crate) use drive::{Kinematics, Motor};
pub(crate) use round::{Leg, Round};

use crate::body::Body;
use crate::geometry::{Pose, Vec2};
use crate::scenario::recording::RecordingSpec;
use crate::scenario::{RobotSpec, Vehicle};
use crate::world::Walls;
use collision::Move;
use contacts::ContactLog;
use sensors::Sensors;

/// A smaller sideways command is a planner's rounding error.
const NEGLIGIBLE_SIDEWAYS_M_S: f64 = 1e-3;

/// What a robot is to do.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// Reach this point of the map frame.
    Point(Vec2),
    /// Follow the person whose track has this id.
    Person(u32),
}

/// How far a robot was put down from where it stood, in all, on the way to its present goal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Relocation {
    /// When that last happened.
    pub time: f64,
    pub distance: f64,
}

/// A robot in a running simulation.
#[derive(Clone, Debug)]
pub struct Robot {
    id: u32,
    name: String,
    vehicle: Vehicle,
    state: DriveState,
    command: Command,
    /// When it was first told to move sideways, if its drive cannot.
    refused_sideways_at: Option<f64>,
    /// Set while someone else moves it; its drive then does nothing.
    is_external: bool,
    /// The log that it follows in place of its drive.
    recording: Option<RecordingSpec>,
    goal: Option<Goal>,
    /// The stops that `goal` goes through, until somebody gives it another goal.
    round: Option<Round>,
    goal_tolerance: f64,
    goal_set_at: f64,
    time_to_goal: Option<f64>,
    path_length: f64,
    relocation: Option<Relocation>,
    contacts: ContactLog,
    pub(crate) sensors: Sensors,
}

impl Robot {
    pub(crate) fn new(id: u32, spec: &RobotSpec, seed: u64) -> Self {
        let [x, y, yaw] = spec.start;
        let motion = Motion { pose: Pose::new(x, y, crate::geometry::wrap_angle(yaw)), ..Motion::default() };
        Self {
            id,
            name: spec.name.clone(),
            vehicle: spec.vehicle(),
            state: motion.into(),
            command: Command::STOP,
            refused_sideways_at: None,
            is_external: false,
            recording: spec.recording.clone(),
            goal: spec.stops().next().map(|stop| Goal::Point(stop.at.into())),
            round: Round::new(spec),
            goal_tolerance: spec.goal_tolerance,
            goal_set_at: 0.0,
            time_to_goal: None,
            path_length: 0.0,
            relocation: None,
            contacts: ContactLog::default(),
            sensors: Sensors::new(&spec.sensors, seed, id, &motion),
        }
    }

    /// Its name in the scenario.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its size and limits.
    pub fn vehicle(&self) -> &Vehicle {
        &self.vehicle
    }

    /// Where it truly is and how it moves.
    pub fn motion(&self) -> &Motion {
        &self.state.motion
    }

    /// Its motion with its sideways speed.
    pub fn drive_state(&self) -> &DriveState {
        &self.state
    }

    /// The command that it is obeying.
    pub fn command(&self) -> Command {
        self.command
    }

    /// The goal that is scored.
    pub fn goal(&self) -> Option<Goal> {
        self.goal
    }

    /// The heading with which it must come to rest at its present stop, in radians, if that has one.
    pub fn goal_yaw(&self) -> Option<f64> {
        self.round.as_ref()?.stop().yaw
    }

    /// How many stops of its round it has reached and waited at.
    pub fn deliveries(&self) -> usize {
        self.round.as_ref().map_or(0, Round::deliveries)
    }

    pub(crate) fn round(&self) -> Option<&Round> {
        self.round.as_ref()
    }

    pub(crate) fn is_waiting_at_stop(&self) -> bool {
        self.round.as_ref().is_some_and(Round::is_waiting)
    }

    /// Metres from a goal at which it has arrived.
    pub fn goal_tolerance(&self) -> f64 {
        self.goal_tolerance
    }

    /// Seconds from the setting of its goal to its arrival, or to the end of its last round, once that has come.
    pub fn time_to_goal(&self) -> Option<f64> {
        self.time_to_goal
    }

    /// Metres driven so far.
    pub fn path_length(&self) -> f64 {
        self.path_length
    }

    /// Every contact so far, oldest first.
    pub fn contacts(&self) -> &[Contact] {
        self.contacts.events()
    }

    /// The robot as people and sensors meet it.
    pub fn body(&self) -> Body {
        let Motion { pose, yaw_rate, .. } = self.state.motion;
        let yaw_rate = if self.vehicle.footprint.is_some() { yaw_rate } else { 0.0 };
        Body { id: self.id, velocity: self.state.velocity(), yaw_rate, ..self.vehicle.body_at(pose) }
    }

    pub(crate) fn obey(&mut self, command: Command, time: f64) {
        if command.sideways_speed().abs() > NEGLIGIBLE_SIDEWAYS_M_S && self.vehicle.sideways_limits().is_none() {
            self.refused_sideways_at.get_or_insert(time);
        }
        self.command = command;
    }

    /// What to tell the user, once the robot has had a sideways command that its drive cannot obey.
    pub(crate) fn sideways_warning(&self) -> Option<String> {
        self.refused_sideways_at.map(|time| {
            format!(
                "robot `{}` was told to move sideways (`linear.y`) at {time:.1} s, which its drive ignores; \
                 if it has a holonomic base, give it `drive: omni`",
                self.name
            )
        })
    }

    pub(crate) fn set_goal(&mut self, goal: Option<Goal>, time: f64) {
        self.relocation.take_if(|_| goal != self.goal);
        self.goal = goal;
        self.round = None;
        self.goal_set_at = time;
        self.time_to_goal = None;
    }

    pub(crate) fn relocation(&self) -> Option<Relocation> {
        self.relocation
    }

    /// Puts it down elsewhere, standing; its odometry does not notice.
    pub(crate) fn place(&mut self, pose: Pose, time: f64) {
        if self.goal.is_some() && self.time_to_goal.is_none() {
            let earlier = self.relocation.map_or(0.0, |relocation| relocation.distance);
            let distance = earlier + (pose.position - self.motion().pose.position).norm();
            self.relocation = Some(Relocation { time, distance });
        }
        self.state = Motion { pose, ..Motion::default() }.into();
        self.sensors.relocate(&self.state.motion);
    }

    /// Takes the motion that someone else gives it, now and from here on.
    pub(crate) fn move_externally(&mut self, state: DriveState) {
        if self.is_external {
            self.path_length += (state.motion.pose.position - self.motion().pose.position).norm();
        }
        self.state = state;
        self.is_external = true;
    }

    /// Drives for `dt` from `time` on, as far as walls and the solid bodies among `others` allow.
    pub(crate) fn drive(&mut self, time: f64, dt: f64, walls: &Walls, others: &[Body]) {
        if self.is_external {
            return;
        }
        if let Some(pose) = self.recording.as_ref().and_then(|recording| recording.pose_at(time + dt)) {
            return self.replay(pose, dt);
        }
        let from = self.state.motion.pose;
        let wanted = self.vehicle.advance_state(&self.state, self.command, dt);
        self.state = Move { id: self.id, vehicle: &self.vehicle, from, dt, walls, others }.limit(wanted);
        self.path_length += (self.state.motion.pose.position - from.position).norm();
    }

    /// Moves to the logged `pose`, whatever is in the way.
    fn replay(&mut self, pose: Pose, dt: f64) {
        let stride = pose.position - self.motion().pose.position;
        let ahead = stride.dot(&pose.heading());
        let (speed, sideways) = match self.vehicle.sideways_limits() {
            Some(_) => (ahead / dt, pose.heading().perp(&stride) / dt),
            None => (stride.norm().copysign(ahead) / dt, 0.0),
        };
        let yaw_rate = crate::geometry::wrap_angle(pose.yaw - self.motion().pose.yaw) / dt;
        self.path_length += stride.norm();
        self.state = DriveState::new(Motion { pose, speed, yaw_rate, steering: 0.0 }, sideways);
    }

    /// Notes new contacts and arrival. `before` is the robot at the start of the step.
    pub(crate) fn score(&mut self, time: f64, before: &Body, walls: &Walls, others: &[Body]) {
        self.contacts.update(time, &self.body(), before, walls, others);
        let (Some(Goal::Point(goal)), None) = (self.goal, self.time_to_goal) else { return };
        let position = self.motion().pose.position;
        let is_near = (goal - position).norm() <= self.goal_tolerance
            // A goal inside a wall, such as on a counter, need not be in sight.
            && (walls.sees(position, goal) || !walls.is_on_open_floor(goal));
        if let Some(round) = &mut self.round {
            round.update(time, &self.state, is_near, self.path_length);
            self.goal = Some(Goal::Point(round.stop().at.into()));
            self.time_to_goal = round.finished_at();
        } else if is_near {
            self.time_to_goal = Some(time - self.goal_set_at);
        }
    }
}
