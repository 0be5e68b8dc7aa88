//! One robot's topics, and what their messages do to the simulation.

use r2r::geometry_msgs::msg::{PoseStamped, PoseWithCovarianceStamped};
use r2r::nav_msgs::msg::{Odometry, Path};
use r2r::std_msgs::msg::{Int64, String as Text};

use super::commands::Commands;
use super::description::RobotDescription;
use super::duplicate_publisher::DuplicatePublisherCheck;
use super::goal_offer::GoalOffer;
use super::navigation::Navigation;
use super::publications::{self, Publication};
use super::ros_robot::RosRobot;
use super::scans::Scans;
use super::settings::SimulatorSettings;
use crate::geometry::{Pose, Vec2};
use crate::ros::convert::{self, Stamp, compose, invert};
use crate::ros::log::Throttle;
use crate::ros::node::{Node, Subscription};
use crate::ros::tf_listener::TfListener;
use crate::ros::topics::Qos;
use crate::scenario::limits;
use crate::{Command, DriveState, Error, Goal, Motion, Robot, Simulation};

/// By default, Nav2's planners may end a plan this far from a goal that is blocked.
const NAV2_PLAN_TOLERANCE_M: f64 = 0.5;
/// A controller that smooths its commands, as MPPI does, overshoots its own limit a little.
const USUAL_OVERSHOOT_M_S: f64 = 0.05;

/// Lasts across episodes, so that a reset does not make planners discover the node again.
pub struct RobotInterface {
    /// Empty, or the robot's name and a slash.
    pub prefix: String,
    pub commands: Commands,
    pub publications: Vec<Publication<RosRobot>>,
    pub scans: Scans,
    duplicate_map: Option<DuplicatePublisherCheck>,
    description: Option<RobotDescription>,
    has_warned_of_sideways: bool,
    initial_pose: Subscription<PoseWithCovarianceStamped>,
    goal: Subscription<PoseStamped>,
    follow: Subscription<Int64>,
    plan: Subscription<Path>,
    planner_status: Subscription<Text>,
    last_status: Option<String>,
    /// With its full name.
    external_odometry: Option<(Subscription<Odometry>, String)>,
    pub offer: GoalOffer,
    navigation: Navigation,
    invalid_input: Throttle,
    excessive_input: Throttle,
}

impl RobotInterface {
    pub fn open(node: &mut Node, settings: &SimulatorSettings, prefix: String) -> Result<Self, Error> {
        let topics = settings.topics.under(&prefix);
        let odom = topics.get("odom").with(Qos::SensorData);
        let external = |node: &mut Node| Ok::<_, Error>((node.subscribe(&odom)?, node.resolve(&odom.name)));
        let offers = settings.offer_goal.then(|| node.advertise(topics.get("goal_pose").with(Qos::Latched)));
        let duplicate_map = || DuplicatePublisherCheck::new(node, &topics.get("map").name, "publish_map");
        let description = || RobotDescription::new(topics.get("robot_description"));
        Ok(Self {
            scans: Scans::default(),
            duplicate_map: settings.publish_map.then(duplicate_map),
            description: settings.publish_robot_description.then(description),
            has_warned_of_sideways: false,
            publications: publications::for_robot(node, &topics, settings, !prefix.is_empty())?,
            commands: Commands::open(node, &topics, settings.enable_stamped_cmd_vel)?,
            initial_pose: node.subscribe(&topics.get("initialpose"))?,
            goal: node.subscribe(&topics.get("goal_pose"))?,
            follow: node.subscribe(&topics.get("follow"))?,
            plan: node.subscribe(&topics.get("plan").with(Qos::SensorData))?,
            planner_status: node.subscribe(&topics.get("planner_status"))?,
            last_status: None,
            external_odometry: settings.external_odometry.then(|| external(node)).transpose()?,
            offer: GoalOffer::new(offers.transpose()?),
            navigation: Navigation::open(node, &prefix)?,
            invalid_input: Throttle::default(),
            excessive_input: Throttle::default(),
            prefix,
        })
    }

    /// The checks that go by the wall clock.
    pub fn watch(&mut self, node: &mut Node, ros_robot: &RosRobot, simulation: &Simulation) {
        self.commands.watch(node);
        self.scans.watch_for_duplicates(node);
        self.duplicate_map.iter_mut().for_each(|check| check.watch(node));
        self.description.iter_mut().for_each(|description| description.update(node, ros_robot, simulation));
        if let Some(text) = simulation.robots()[ros_robot.index].sideways_warning()
            && !std::mem::replace(&mut self.has_warned_of_sideways, true)
        {
            warning!("{text}");
        }
    }

    /// Drops what was meant for an earlier episode.
    pub fn begin_episode(&mut self, has_task: bool, is_planner_left_over: bool) {
        while self.commands.next().is_some() {}
        self.initial_pose.by_ref().for_each(drop);
        self.goal.by_ref().for_each(drop);
        self.follow.by_ref().for_each(drop);
        self.offer.begin_episode(has_task, is_planner_left_over);
        self.navigation.begin_episode();
    }

    /// The next command that can be obeyed, with its stamp if it has one.
    pub fn next_command(&mut self, simulation: &Simulation, robot: usize) -> Option<(Command, Option<Stamp>)> {
        let robot = &simulation.robots()[robot];
        loop {
            let (command, stamp) = self.commands.next()?;
            if !command.is_finite() {
                if self.invalid_input.allows() {
                    warning!("ignoring a command for `{}` that holds NaN or an infinity: {command:?}", robot.name());
                }
                continue;
            }
            let (Command::Twist { speed, .. } | Command::Steer { speed, .. } | Command::Holonomic { speed, .. }) =
                command;
            let limit = if speed < 0.0 { robot.vehicle().max_reverse_speed } else { robot.vehicle().max_speed };
            if speed.abs() > limit + USUAL_OVERSHOOT_M_S && self.excessive_input.allows() {
                warning!("`{}` was told to go {speed:.2} m/s, and is limited to {limit} m/s", robot.name());
            }
            self.offer.note_command(command);
            return Some((command, stamp));
        }
    }

    /// In a test, nobody may change the task or move the robot.
    pub fn ignore_goals_and_pose(&mut self) {
        let goals = self.goal.by_ref().filter(|goal| !self.offer.is_own(goal)).count();
        let orders = [
            ("goal_pose", goals),
            ("follow", self.follow.by_ref().count()),
            ("initialpose", self.initial_pose.by_ref().count()),
        ];
        for (topic, _) in orders.into_iter().filter(|&(_, count)| count > 0) {
            if self.invalid_input.allows() {
                warning!(
                    "ignoring {}{topic}: in a test, the scenario sets the robot's start and its task",
                    self.prefix
                );
            }
        }
    }

    /// Obeys `goal_pose`, `follow` and `initialpose`.
    /// Beside a localiser, `initialpose` is meant for that, and `may_move` is false.
    pub fn receive_goals_and_pose(&mut self, ros_robot: &mut RosRobot, simulation: &mut Simulation, may_move: bool) {
        let in_map = |ros_robot: &RosRobot, simulation: &Simulation, topic, frame: &str, pose| {
            let pose = ros_robot
                .frame(frame, simulation)
                .zip(convert::pose_of(pose))
                .map(|(frame, pose)| compose(frame, pose));
            if pose.is_none() {
                warning!(
                    "ignoring {}{topic}: it needs finite numbers and one of the robot's frames, and has `{frame}`",
                    self.prefix
                );
            }
            pose
        };
        let goals: Vec<PoseStamped> = self.goal.by_ref().filter(|goal| !self.offer.is_own(goal)).collect();
        for goal in &goals {
            let Some(pose) = in_map(ros_robot, simulation, "goal_pose", &goal.header.frame_id, &goal.pose) else {
                continue;
            };
            let robot = &simulation.robots()[ros_robot.index];
            if is_stop_of_round(robot, pose.position) {
                self.offer.withdraw();
                continue;
            }
            // Repeating the goal of a robot on its way must not start its clock again.
            if robot.goal() != Some(Goal::Point(pose.position)) || robot.time_to_goal().is_some() {
                simulation.set_goal(ros_robot.index, Some(Goal::Point(pose.position)));
            }
            ros_robot.single_goal_yaw = pose.yaw;
            self.offer.withdraw();
            info!(
                "the goal of `{}` is now ({:.2}, {:.2})",
                simulation.robots()[ros_robot.index].name(),
                pose.position.x,
                pose.position.y
            );
        }
        for follow in &mut self.follow {
            simulation.set_goal(ros_robot.index, u32::try_from(follow.data).ok().map(Goal::Person));
            self.offer.withdraw();
        }
        let starts: Vec<PoseWithCovarianceStamped> = self.initial_pose.by_ref().filter(|_| may_move).collect();
        for start in &starts {
            let Some(pose) = in_map(ros_robot, simulation, "initialpose", &start.header.frame_id, &start.pose.pose)
            else {
                continue;
            };
            let odometry = ros_robot.odometry(simulation);
            if simulation.place_robot(ros_robot.index, pose) {
                ros_robot.odom_origin = compose(pose, invert(odometry));
            } else {
                warning!(
                    "ignoring {}initialpose: the robot does not fit at ({:.2}, {:.2})",
                    self.prefix,
                    pose.position.x,
                    pose.position.y
                );
            }
        }
        self.adopt_action_goal(ros_robot, simulation);
    }

    /// Scores a goal that was sent straight to Nav2's action. Nobody else hears such a goal, but its plan ends there.
    fn adopt_action_goal(&mut self, ros_robot: &RosRobot, simulation: &mut Simulation) {
        let Some(end) = self.navigation.take_goal() else { return };
        let robot = &simulation.robots()[ros_robot.index];
        let is_scored = match robot.goal() {
            Some(Goal::Point(goal)) => (goal - end).norm() <= robot.goal_tolerance().max(NAV2_PLAN_TOLERANCE_M),
            Some(Goal::Person(_)) => true,
            None => false,
        };
        if !is_scored && !is_stop_of_round(robot, end) {
            info!("the goal of `{}` is now ({:.2}, {:.2}), where Nav2's plan ends", robot.name(), end.x, end.y);
            simulation.set_goal(ros_robot.index, Some(Goal::Point(end)));
            self.offer.withdraw();
        }
    }

    /// Takes in the planner's plan and status. The status is published only when it changes, so the last one is kept
    /// across episodes.
    pub fn receive_plan(&mut self, ros_robot: &mut RosRobot, simulation: &Simulation) {
        self.last_status = self.planner_status.by_ref().last().map(|status| status.data).or(self.last_status.take());
        self.navigation.receive();
        ros_robot.planner_status = self.last_status.clone().or_else(|| self.navigation.status().map(String::from));
        if let Some(plan) = self.plan.by_ref().last()
            && let Some(frame) = ros_robot.frame(&plan.header.frame_id, simulation)
        {
            let points = plan.poses.iter().filter_map(|pose| convert::position_of(&pose.pose.position));
            ros_robot.plan = points.map(|point| frame.to_outer(point)).collect();
            self.navigation.note_plan(ros_robot.plan.last().copied());
            if !ros_robot.plan.is_empty() {
                self.offer.note_plan();
            }
        }
    }

    /// Moves the robot to where somebody else says it is; returns whether they have.
    pub fn receive_odometry(
        &mut self,
        ros_robot: &mut RosRobot,
        simulation: &mut Simulation,
        tf: Option<&TfListener>,
    ) -> bool {
        let Some(odometry) = self.external_odometry.as_mut().and_then(|(subscription, _)| subscription.last()) else {
            return false;
        };
        let frame = &odometry.header.frame_id;
        let twist = &odometry.twist.twist;
        let origin = match tf {
            _ if *frame == ros_robot.frames.map => Some(Pose::default()),
            Some(tf) => tf.look_up(&ros_robot.frames.map, frame, 0).map(|lookup| lookup.pose()),
            None => Some(ros_robot.odom_origin),
        };
        let is_plausible =
            twist.linear.x.abs() + twist.linear.y.abs() <= limits::SPEED_M_S && twist.angular.z.is_finite();
        let Some((origin, pose)) = origin.zip(convert::pose_of(&odometry.pose.pose)).filter(|_| is_plausible) else {
            if self.invalid_input.allows() {
                warning!(
                    "ignoring {}odom: it needs finite numbers, and tf from `{frame}` to `{}`",
                    self.prefix,
                    ros_robot.frames.map
                );
            }
            return false;
        };
        ros_robot.odom_origin = origin;
        if !frame.is_empty() {
            ros_robot.frames.odom.clone_from(frame);
        }
        if !odometry.child_frame_id.is_empty() {
            ros_robot.external_base = Some(odometry.child_frame_id.clone());
        }
        let motion =
            Motion { pose: compose(origin, pose), speed: twist.linear.x, yaw_rate: twist.angular.z, steering: 0.0 };
        let is_omni = simulation.robots()[ros_robot.index].vehicle().sideways_limits().is_some();
        let state = DriveState::new(motion, if is_omni { twist.linear.y } else { 0.0 });
        simulation.move_robot_externally_to(ros_robot.index, state);
        true
    }

    /// Why a robot has had no command for so many `seconds`. It last had one at the episode's time `last_heard`.
    pub fn silence(&self, last_heard: Option<f64>, seconds: f64) -> String {
        let (what, evidence) = match last_heard {
            Some(time) => ("gave up", format!("after its last at {time} s")),
            None if self.offer.was_heard() => ("never took up its goal", "though it subscribes to goal_pose".into()),
            None if self.commands.has_publisher() => ("had no goal", "and does not subscribe to goal_pose".into()),
            None => ("never came up", "and neither publishes cmd_vel nor subscribes to goal_pose".into()),
        };
        let nav2 = self.navigation.status().map_or_else(String::new, |status| format!(" (Nav2's action: {status})"));
        format!("{what}: it sent no command for {seconds} s, {evidence}{nav2}")
    }

    /// What it listens to and what the graph shows, for somebody whose robot does not move.
    pub fn diagnosis(&self, node: &Node) -> String {
        match &self.external_odometry {
            Some((_, name)) => format!(
                "Listening to {name} (nav_msgs/msg/Odometry), which has {} publishers.",
                node.publishers(name).len()
            ),
            None => self.commands.diagnosis(node),
        }
    }
}

/// Whoever sends a robot to the stops of its round, as a waypoint follower does, does not replace that round.
fn is_stop_of_round(robot: &Robot, goal: Vec2) -> bool {
    let reach = robot.goal_tolerance().max(NAV2_PLAN_TOLERANCE_M);
    let round = robot.round().filter(|round| round.finished_at().is_none());
    round.is_some_and(|round| round.stops().iter().any(|stop| (Vec2::from(stop.at) - goal).norm() <= reach))
}
