//! The simulator node's state and its cycle: receive commands, step the episode when that is due, and publish.

use std::time::{Duration, Instant};

use r2r::visualization_msgs::msg::MarkerArray;

use super::clock::Clock;
use super::episode::{self, LiveEpisode};
use super::planner_monitor::PlannerMonitor;
use super::publications::{self, Publication};
use super::robot_interface::RobotInterface;
use super::ros_robot::RosRobot;
use super::rviz;
use super::settings::SimulatorSettings;
use super::status::StatusReporter;
use crate::evaluation::{BASELINES, ReferenceValues};
use crate::geometry::Vec2;
use crate::output::{print, text};
use crate::ros::convert;
use crate::ros::node::{Node, Publisher};
use crate::ros::tf_listener::TfListener;
use crate::scenario::planner::PlannerKind;
use crate::{Error, Setting};

/// How often the graph is looked at, which is also the longest sleep.
const HOUSEKEEPING_INTERVAL: Duration = Duration::from_millis(50);
/// The most spins in a row on waiting messages, after which the simulation steps anyway.
pub const MOST_SPINS: usize = 20;
/// Markers go out with an observation once this part of their period has passed, so that jitter does not skip one.
const DUE_PART: f64 = 0.7;

/// Whether the planners begin with an episode, or were running in the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PlannerStart {
    Fresh,
    LeftOver,
}

pub struct Simulator {
    pub settings: SimulatorSettings,
    pub node: Node,
    pub clock: Clock,
    pub episode: LiveEpisode,
    /// The first belong to the episode's robots, in their order; the rest are left from other scenarios.
    interfaces: Vec<RobotInterface>,
    tf_publications: Vec<Publication<Vec<RosRobot>>>,
    world_publications: Vec<Publication<Vec2>>,
    /// Only when somebody else both moves and localises the robots.
    tf: Option<TfListener>,
    markers: Publisher<MarkerArray>,
    pub reporter: StatusReporter,
    /// `None` while it runs freely, and zero while it is paused.
    pub steps_allowed: Option<u32>,
    drawn_at: Instant,
    housekeeping_at: Instant,
}

/// Opens what the episode's robots need and do not have yet, and sorts their interfaces to the front.
fn connect(
    interfaces: &mut Vec<RobotInterface>,
    node: &mut Node,
    settings: &SimulatorSettings,
    episode: &LiveEpisode,
) -> Result<(), Error> {
    let prefixes = episode::prefixes(&episode.simulation)?;
    for (prefix, ros_robot) in prefixes.iter().zip(&episode.ros_robots) {
        let index = interfaces.iter().position(|interface| interface.prefix == *prefix).unwrap_or(interfaces.len());
        if index == interfaces.len() {
            interfaces.push(RobotInterface::open(node, settings, prefix.clone())?);
        }
        interfaces[index].scans.open(node, settings, ros_robot)?;
    }
    interfaces
        .sort_by_key(|interface| prefixes.iter().position(|prefix| *prefix == interface.prefix).unwrap_or(usize::MAX));
    Ok(())
}

impl Simulator {
    pub fn open(mut node: Node, setting: &Setting, settings: SimulatorSettings) -> Result<Self, Error> {
        let episode = LiveEpisode::new(setting, &settings, 0)?;
        let needs_tf = settings.external_odometry && !settings.publish_map_tf;
        let mut simulator = Self {
            clock: Clock::new(&mut node, &settings)?,
            interfaces: Vec::new(),
            tf_publications: publications::for_frames(&mut node, &settings.topics)?,
            world_publications: publications::for_world(&mut node, &settings)?,
            tf: needs_tf.then(|| TfListener::listen(&mut node, &settings.topics)).transpose()?,
            markers: node.advertise(settings.topics.get("markers"))?,
            reporter: StatusReporter::open(&mut node, &settings)?,
            steps_allowed: None,
            drawn_at: Instant::now(),
            housekeeping_at: Instant::now(),
            episode,
            settings,
            node,
        };
        connect(&mut simulator.interfaces, &mut simulator.node, &simulator.settings, &simulator.episode)?;
        simulator.begin(PlannerStart::Fresh);
        let Self { episode, settings, node, .. } = &simulator;
        if !settings.rviz_config.is_empty() {
            rviz::config::write(settings.rviz_config.as_ref(), episode, settings, node)?;
        }
        Ok(simulator)
    }

    fn begin(&mut self, planners: PlannerStart) {
        info!("running {}", self.episode.title());
        self.episode.first_stamp = self.clock.stamp();
        let robots = self.episode.simulation.robots();
        for (index, interface) in self.interfaces.iter_mut().enumerate() {
            let has_task = robots.get(index).is_some_and(|robot| robot.goal().is_some());
            interface.begin_episode(has_task, planners == PlannerStart::LeftOver);
        }
        self.publish();
        self.reporter.update(&self.episode, &self.settings, self.clock.stamp(), self.steps_allowed.is_some());
    }

    /// Takes changed parameters. Another scenario or seed begins a new episode.
    pub fn reconfigure(&mut self, settings: &SimulatorSettings) -> Result<(), String> {
        let old = &self.settings;
        if (&old.scenario, old.seed, old.all_overrides())
            != (&settings.scenario, settings.seed, settings.all_overrides())
        {
            return self.reset(settings, false);
        }
        if old.real_time_factor != settings.real_time_factor {
            self.clock.schedule(0.0);
        }
        self.settings = settings.clone();
        Ok(())
    }

    /// Begins a new episode, or else leaves the old one as it is. The same scenario is read again only if `reread`.
    pub fn reset(&mut self, settings: &SimulatorSettings, reread: bool) -> Result<(), String> {
        let is_same = !reread
            && (&settings.scenario, settings.all_overrides())
                == (&self.settings.scenario, self.settings.all_overrides());
        let setting = if is_same { Ok(self.episode.simulation.setting().clone()) } else { episode::load(settings) };
        setting.and_then(|setting| self.replace_episode(&setting, settings, PlannerStart::LeftOver)).map_err(|error| {
            warning!("refused, so {} goes on: {error}", self.episode.title());
            error.to_string().replace('\0', " ")
        })
    }

    pub fn replace_episode(
        &mut self,
        setting: &Setting,
        settings: &SimulatorSettings,
        planners: PlannerStart,
    ) -> Result<(), Error> {
        let episode = LiveEpisode::new(setting, settings, self.episode.number.wrapping_add(1))?;
        connect(&mut self.interfaces, &mut self.node, settings, &episode)?;
        self.episode = episode;
        self.settings = settings.clone();
        self.clock.advance(convert::nanoseconds(self.episode.period(settings)));
        if planners == PlannerStart::Fresh {
            self.clock.restart();
        }
        self.begin(planners);
        Ok(())
    }

    fn lockstep_timeout(&self) -> Duration {
        Duration::from_secs_f64(self.settings.lockstep_timeout)
    }

    /// Whether planners set the pace, and not the clock.
    fn is_in_lockstep(&self) -> bool {
        self.settings.lockstep
            && !self.episode.is_held
            && self.episode.monitors.iter().any(|monitor| monitor.is_present())
    }

    /// How long it is until the world moves on.
    fn time_left(&self) -> Duration {
        match self.steps_allowed {
            Some(0) => Duration::MAX,
            _ if self.is_in_lockstep() => self.episode.time_left(self.lockstep_timeout()),
            Some(_) => Duration::ZERO,
            None => self.clock.time_left(),
        }
    }

    /// Waits for messages or for the next period, and takes in what has come; `serve` answers requests.
    pub fn spin_and_serve(&mut self, mut serve: impl FnMut(&mut Self)) {
        for spin in 0..MOST_SPINS {
            let has_more = self.receive(spin == 0);
            serve(self);
            if !has_more {
                break;
            }
        }
    }

    /// Takes in one round of messages, after waiting for one if it may; returns whether more may be waiting.
    pub fn receive(&mut self, may_wait: bool) -> bool {
        let until_housekeeping = HOUSEKEEPING_INTERVAL.saturating_sub(self.housekeeping_at.elapsed());
        self.node.spin(if may_wait { self.time_left().min(until_housekeeping) } else { Duration::ZERO });
        let present = self.clock.stamp();
        let timeout = self.lockstep_timeout();
        let mut has_more = self.clock.receive() | self.tf.as_mut().is_some_and(|tf| tf.receive(present));
        let LiveEpisode { simulation, ros_robots, monitors, first_stamp, is_held, .. } = &mut self.episode;
        for ((interface, ros_robot), monitor) in self.interfaces.iter_mut().zip(ros_robots).zip(monitors) {
            if self.settings.test.scenarios.is_empty() {
                interface.receive_goals_and_pose(ros_robot, simulation, self.settings.publish_map_tf);
            } else {
                interface.ignore_goals_and_pose();
            }
            interface.receive_plan(ros_robot, simulation);
            if interface.receive_odometry(ros_robot, simulation, self.tf.as_ref()) {
                monitor.hear(None, present, simulation.time(), timeout);
                interface.offer.note_odometry(simulation.robots()[ros_robot.index].drive_state());
                has_more = true;
            }
            while let Some((command, stamp)) = interface.next_command(simulation, ros_robot.index) {
                // After the command that lockstep waits for, there is no need to look for a newer one.
                has_more |= !(self.settings.lockstep && stamp == Some(present));
                let is_left_over = *is_held && stamp.is_some_and(|stamp| stamp < *first_stamp);
                if !is_left_over && !self.settings.external_odometry {
                    simulation.command(ros_robot.index, command);
                    monitor.hear(stamp, present, simulation.time(), timeout);
                    monitor.is_standing = command.is_standstill();
                }
            }
        }
        has_more
    }

    /// Moves the world on, if that is due.
    pub fn tick(&mut self) {
        self.release();
        if self.time_left().is_zero() {
            self.advance();
            self.publish();
        }
        if self.housekeeping_at.elapsed() >= HOUSEKEEPING_INTERVAL {
            self.housekeeping_at = Instant::now();
            self.do_housekeeping();
        }
    }

    /// The robots whose first command is still awaited. One with `planner: none` and no publisher is meant to stand.
    fn unheard(&self) -> Vec<usize> {
        let specs = &self.episode.simulation.setting().scenario().spec.robots;
        let is_driven =
            |robot: usize| specs[robot].planner != PlannerKind::None || self.interfaces[robot].commands.has_publisher();
        let is_awaited = |robot: usize| is_driven(robot) || !(0..specs.len()).any(is_driven);
        (0..specs.len())
            .filter(|&robot| self.episode.monitors[robot].last_heard().is_none() && is_awaited(robot))
            .collect()
    }

    /// Why a robot that has not arrived has had no command for `startup_timeout`, if there is one.
    pub fn silent_planner(&self) -> Option<String> {
        let LiveEpisode { simulation, ros_robots, monitors, began, .. } = &self.episode;
        let is_abandoned = |&robot: &usize| {
            let heard_at = monitors[robot].heard_at;
            heard_at.max(ros_robots[robot].waited_at).unwrap_or(*began).elapsed().as_secs_f64()
                > self.settings.startup_timeout
                && simulation.robots()[robot].time_to_goal().is_none()
                && (heard_at.is_some() || self.unheard().contains(&robot))
        };
        let robot = (0..monitors.len()).find(is_abandoned)?;
        let silence = self.interfaces[robot].silence(monitors[robot].last_heard(), self.settings.startup_timeout);
        Some(format!("the planner of `{}` {silence}", simulation.robots()[robot].name()))
    }

    /// Starts a held episode when the planners are ready, `startup_timeout` has passed, or a step is requested.
    fn release(&mut self) {
        if !self.episode.is_held {
            return;
        }
        if self.steps_allowed == Some(0) {
            // A planner cannot answer while nothing is published, so its time has not begun.
            return self.episode.began = Instant::now();
        }
        let unheard = self.unheard();
        let patience = self.settings.startup_timeout;
        let is_overdue = self.episode.began.elapsed().as_secs_f64() > patience;
        for &robot in unheard.iter().filter(|_| is_overdue) {
            let name = self.episode.simulation.robots()[robot].name();
            warning!(
                "the planner of `{name}` is late: no command in the first {patience} s, so the episode starts without it"
            );
        }
        let is_ready = |(interface, monitor): (&RobotInterface, &PlannerMonitor)| {
            monitor.last_heard().is_none() || self.settings.external_odometry || interface.offer.is_answered()
        };
        let are_ready = unheard.is_empty() && self.interfaces.iter().zip(&self.episode.monitors).all(is_ready);
        self.episode.is_held = !(are_ready || is_overdue || self.steps_allowed.is_some());
    }

    fn advance(&mut self) {
        let episode = &mut self.episode;
        if episode.is_held {
            return self.clock.advance(convert::nanoseconds(episode.period(&self.settings)));
        }
        for (monitor, robot) in
            episode.monitors.iter_mut().zip(episode.simulation.robots()).filter(|_| self.settings.lockstep)
        {
            if monitor.end_turn() && !robot.is_waiting_at_stop() {
                let name = robot.name();
                let timeout = self.settings.lockstep_timeout;
                let time = episode.simulation.time();
                warning!(
                    "the planner of `{name}` is late: no command for {timeout} s at {time} s. Time goes on without it until it answers"
                );
            }
        }
        let before = episode.simulation.time();
        let steps = episode.period_steps(&self.settings).min(self.steps_allowed.unwrap_or(u32::MAX));
        for _ in 0..steps {
            self.steps_allowed = self.steps_allowed.map(|allowed| allowed - 1);
            episode.step(&self.settings);
            if episode.needs_result() {
                break;
            }
        }
        self.clock.advance(convert::nanoseconds(episode.simulation.time()) - convert::nanoseconds(before));
    }

    /// Ends the episode, writes its files, and returns whether it passed.
    pub fn conclude(&mut self) -> Result<bool, Error> {
        let episode = &mut self.episode;
        // The crowd's delay and the baselines take further runs, for which a node that carries on cannot stop.
        let may_run_again = self.settings.exit_when_done && !episode.is_edited;
        let reference_values = ReferenceValues::new(episode.simulation.setting(), may_run_again);
        let summary = episode.conclude(None, &reference_values, if may_run_again { &BASELINES } else { &[] });
        let written = episode.scoring.write(&episode.simulation, &summary);
        self.reporter.announce(episode, &self.settings);
        print(&text::summary(&summary)).and(written).map(|()| summary.passed)
    }

    /// Sends the present observation, and sets the time of the next.
    fn publish(&mut self) {
        let stamp = self.clock.stamp();
        self.episode.observe(stamp);
        let context = self.episode.publish_context(&self.settings, stamp);
        let LiveEpisode { simulation, ros_robots, is_held, first_stamp, .. } = &self.episode;
        let first_robot =
            ros_robots.first().map_or_else(Vec2::zeros, |ros_robot| ros_robot.true_pose(simulation).position);
        self.clock.publish();
        self.tf_publications.iter_mut().for_each(|publication| publication(&context, Some(ros_robots)));
        self.world_publications.iter_mut().for_each(|publication| publication(&context, Some(&first_robot)));
        for (interface, ros_robot) in self.interfaces.iter_mut().zip(ros_robots) {
            interface.scans.publish(&context, Some(ros_robot));
            interface.publications.iter_mut().for_each(|publication| publication(&context, Some(ros_robot)));
            interface.offer.update(ros_robot, simulation, stamp);
        }
        for interface in self.interfaces.iter_mut().skip(ros_robots.len()).filter(|_| stamp == *first_stamp) {
            interface.scans.publish(&context, None);
            interface.publications.iter_mut().for_each(|publication| publication(&context, None));
        }
        let factor = if *is_held || self.settings.lockstep { 1.0 } else { self.settings.real_time_factor };
        self.clock.schedule(if factor > 0.0 { context.control_period / factor } else { 0.0 });
        self.draw();
    }

    fn draw(&mut self) {
        if self.drawn_at.elapsed().as_secs_f64() * self.settings.marker_rate >= DUE_PART {
            self.drawn_at = Instant::now();
            let header = convert::header(self.clock.stamp(), &self.settings.frames.map);
            self.markers.send_if_wanted(|| rviz::markers(&self.episode.simulation, header));
        }
    }

    /// The periodic checks and the status. They go by the wall clock, so they also run during a pause.
    fn do_housekeeping(&mut self) {
        let LiveEpisode { simulation, ros_robots, .. } = &self.episode;
        self.clock.check_for_duplicate(&mut self.node);
        for (interface, ros_robot) in self.interfaces.iter_mut().zip(ros_robots) {
            interface.watch(&mut self.node, ros_robot, simulation);
            interface.offer.update(ros_robot, simulation, self.clock.stamp());
        }
        if self.reporter.is_silence_warning_due(&self.episode, &self.settings) {
            for robot in self.unheard() {
                let name = simulation.robots()[robot].name();
                warning!("no command has come for `{name}`. {}", self.interfaces[robot].diagnosis(&self.node));
            }
        }
        self.reporter.update(&self.episode, &self.settings, self.clock.stamp(), self.steps_allowed.is_some());
        if self.steps_allowed == Some(0) {
            // For whoever connects during the pause.
            self.clock.publish();
            let context = self.episode.publish_context(&self.settings, self.clock.stamp());
            self.tf_publications.iter_mut().for_each(|publication| publication(&context, Some(ros_robots)));
            self.draw();
        }
    }
}
