//! Handing a robot's task to its planner on `goal_pose`, and telling when the planner has taken it up.
//!
//! A goal is easily lost: Nav2 subscribes without durability and drops goals until it is active. Nor does a command
//! prove that a goal arrived, since some planners send zeros while idle, and one that has outlived an episode still
//! drives to the last goal. So the goal is offered until the planner acts on it.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use r2r::geometry_msgs::msg::PoseStamped;

use super::ros_robot::RosRobot;
use crate::geometry::{Pose, Vec2, angle_of, unit};
use crate::ros::convert::{self, Stamp};
use crate::ros::node::Publisher;
use crate::{Command, DriveState, Goal, Robot, Simulation};

/// A planner that has outlived an episode gets this long to take in the new map, pose and scan before the goal.
/// It is longer than the 1 s between two updates of Nav2's usual global costmap.
const SETTLING: Duration = Duration::from_millis(1200);
/// What it sends this soon after the first offer may still answer the last goal.
const IN_FLIGHT: Duration = Duration::from_millis(100);
const REPEAT: Duration = Duration::from_secs(2);
/// A planner that has sent only zeros for this long is taken to be waiting on purpose, and the episode starts.
const STANDING_PATIENCE: Duration = Duration::from_secs(5);
/// A person to follow is offered this often, in simulated time, as the point this far short of them.
const FOLLOWING_PERIOD_S: f64 = 0.5;
const FOLLOWING_DISTANCE_M: f64 = 1.2;
/// They are taken to be where they will be after this long, since a planner takes time to replan and slows near a goal.
const FOLLOWING_LEAD_S: f64 = 1.0;
/// Odometry that reads less than this may be noise.
const MOVING_M_S: f64 = 0.05;
/// The node receives its own goals too, and keeps this many in order to recognise them.
const REMEMBERED: usize = 64;

/// How far the start of an episode has got.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    /// Nothing has been offered, and nothing will be before then.
    Settling { until: Instant },
    /// Commands count from `counts_from`. The planner has sent only zeros, if any, since `standing_since`.
    Offered { counts_from: Instant, standing_since: Option<Instant> },
    /// The planner has acted on the goal, or has got one from somebody else.
    Taken,
}

pub struct GoalOffer {
    /// `None` if goals are not to be offered.
    publisher: Option<Publisher<PoseStamped>>,
    phase: Phase,
    is_planner_left_over: bool,
    /// Whether the goal is still the scenario's.
    is_own_goal: bool,
    sent: VecDeque<PoseStamped>,
    /// When the last offer went out, on the wall clock and in the episode's time, and to how many subscribers.
    last: Option<(Instant, f64, usize)>,
    was_ever_heard: bool,
    /// How many deliveries the robot had made at the last offer.
    deliveries: usize,
}

/// Where the robot is to go now. A person is where the tracker reports them, so that no truth leaks.
fn target(ros_robot: &RosRobot, simulation: &Simulation) -> Option<Pose> {
    let observation = simulation.observation(ros_robot.index);
    match observation.goal? {
        Goal::Point(position) => Some(Pose { position, yaw: ros_robot.goal_yaw(simulation) }),
        Goal::Person(id) => {
            let person = observation.tracks.iter().find(|track| track.id == id)?;
            let offset = person.position + person.velocity * FOLLOWING_LEAD_S - observation.pose.position;
            let way = unit(offset) * (offset.norm() - FOLLOWING_DISTANCE_M).max(0.0);
            Some(Pose { position: observation.pose.position + way, yaw: angle_of(offset) })
        }
    }
}

/// Whether the robot is still at the stop of its last delivery. A planner can lose a goal that comes just as it finishes
/// the one before.
fn has_not_set_off(robot: &Robot) -> bool {
    let is_near = |from: Vec2| (robot.motion().pose.position - from).norm() <= 2.0 * robot.goal_tolerance();
    let is_under_way = robot.deliveries() > 0 && robot.time_to_goal().is_none() && !robot.is_waiting_at_stop();
    is_under_way && robot.round().is_some_and(|round| is_near(round.leg().from))
}

impl GoalOffer {
    pub fn new(publisher: Option<Publisher<PoseStamped>>) -> Self {
        Self {
            publisher,
            phase: Phase::Taken,
            is_planner_left_over: false,
            is_own_goal: true,
            sent: VecDeque::new(),
            last: None,
            was_ever_heard: false,
            deliveries: 0,
        }
    }

    /// `has_task` says whether there is anything to offer at time 0.
    pub fn begin_episode(&mut self, has_task: bool, is_planner_left_over: bool) {
        let until = Instant::now() + if is_planner_left_over { SETTLING } else { Duration::ZERO };
        self.phase = if has_task && self.publisher.is_some() { Phase::Settling { until } } else { Phase::Taken };
        self.is_planner_left_over = is_planner_left_over;
        self.is_own_goal = true;
        self.last = None;
        self.was_ever_heard = false;
        self.deliveries = 0;
    }

    /// Publishes the goal, if that is due.
    pub fn update(&mut self, ros_robot: &RosRobot, simulation: &Simulation, stamp: Stamp) {
        let Some(publisher) = self.publisher.as_mut().filter(|_| self.is_own_goal) else { return };
        let now = Instant::now();
        let subscribers = publisher.subscribers();
        // The node's own subscription is one of them.
        self.was_ever_heard |= subscribers > 1;
        let robot = &simulation.robots()[ros_robot.index];
        let is_following = matches!(robot.goal(), Some(Goal::Person(_)));
        let is_due = match (self.phase, self.last) {
            (Phase::Settling { until }, _) => now >= until,
            _ if robot.deliveries() > self.deliveries && robot.time_to_goal().is_none() => true,
            (_, None) => is_following,
            (phase, Some((then, time, listeners))) => {
                let is_open = phase != Phase::Taken || has_not_set_off(robot);
                let is_pending = is_open && (now - then >= REPEAT || subscribers > listeners);
                is_pending || (is_following && simulation.time() - time >= FOLLOWING_PERIOD_S - 1e-9)
            }
        };
        if !is_due {
            return;
        }
        if let Some(pose) = target(ros_robot, simulation) {
            let offer =
                PoseStamped { header: convert::header(stamp, &ros_robot.frames.map), pose: convert::pose(pose) };
            publisher.send(&offer);
            self.sent.push_front(offer);
            self.sent.truncate(REMEMBERED);
        }
        self.deliveries = robot.deliveries();
        self.last = Some((now, simulation.time(), subscribers));
        if let Phase::Settling { .. } = self.phase {
            let counts_from = now + if self.is_planner_left_over { IN_FLIGHT } else { Duration::ZERO };
            self.phase = Phase::Offered { counts_from, standing_since: None };
        }
    }

    pub fn is_own(&self, goal: &PoseStamped) -> bool {
        self.sent.contains(goal)
    }

    /// Somebody else has given the robot a goal.
    pub fn withdraw(&mut self) {
        self.phase = Phase::Taken;
        self.is_own_goal = false;
    }

    pub fn note_command(&mut self, command: Command) {
        if !command.is_standstill() {
            self.acknowledge();
        } else if let Phase::Offered { standing_since, .. } = &mut self.phase {
            standing_since.get_or_insert_with(Instant::now);
        }
    }

    /// With external odometry the commands go elsewhere, and the robot's motion stands in for them.
    pub fn note_odometry(&mut self, state: &DriveState) {
        if state.velocity().norm() > MOVING_M_S {
            self.acknowledge();
        }
    }

    /// A planner that sends zeros and publishes a plan has a goal, and is waiting on purpose.
    pub fn note_plan(&mut self) {
        if matches!(self.phase, Phase::Offered { standing_since: Some(_), .. }) {
            self.acknowledge();
        }
    }

    fn acknowledge(&mut self) {
        if matches!(self.phase, Phase::Offered { counts_from, .. } if Instant::now() >= counts_from) {
            self.phase = Phase::Taken;
        }
    }

    /// Whether the planner is ready for the episode to start.
    pub fn is_answered(&self) -> bool {
        match self.phase {
            Phase::Settling { .. } => false,
            Phase::Offered { standing_since, .. } => {
                standing_since.is_some_and(|since| since.elapsed() >= STANDING_PATIENCE)
            }
            Phase::Taken => true,
        }
    }

    /// Whether anybody has subscribed to the offers in this episode.
    pub fn was_heard(&self) -> bool {
        self.was_ever_heard
    }
}
