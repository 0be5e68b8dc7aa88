//! One episode as the node runs it: the simulation, and who drives each robot.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::planner_monitor::PlannerMonitor;
use super::publish_context::PublishContext;
use super::ros_robot::RosRobot;
use super::scoring::Scoring;
use super::settings::SimulatorSettings;
use crate::evaluation::{Driven, ReferenceValues, Summary, add_baselines};
use crate::ros::convert::Stamp;
use crate::scenario::planner::PlannerKind;
use crate::{Command, Error, Motion, OccupancyGrid, Scenario, Setting, Simulation};

pub struct LiveEpisode {
    /// Counts the resets.
    pub number: u32,
    pub simulation: Simulation,
    /// One of each for each robot.
    pub ros_robots: Vec<RosRobot>,
    pub monitors: Vec<PlannerMonitor>,
    pub began: Instant,
    /// The stamp of its first observation.
    pub first_stamp: Stamp,
    /// Whether it stays at time 0 until the planners have been heard.
    pub is_held: bool,
    /// Set once the episode has ended. The simulation goes on, and a new goal clears it.
    pub result: Option<Summary>,
    pub scoring: Scoring,
    /// Whether people were added or removed, so that the same seed without robots is another crowd.
    pub is_edited: bool,
    /// The map that was published last, with its stamp.
    map: Option<(Arc<OccupancyGrid>, Stamp)>,
}

pub fn load(settings: &SimulatorSettings) -> Result<Setting, Error> {
    let scenario = Scenario::load(&settings.scenario, &settings.all_overrides())?;
    scenario.warnings().iter().for_each(|text| warning!("{text}"));
    Setting::new(scenario)
}

/// What each robot's topics and frames begin with: nothing if it is alone, and else its name and a slash.
pub fn prefixes(simulation: &Simulation) -> Result<Vec<String>, Error> {
    let robots = simulation.robots();
    let prefix = |name: &str| {
        let is_legal = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !name.starts_with(|c: char| c.is_ascii_digit());
        let cause =
            "is one of several robots, so its name is a ROS namespace: use letters, digits and _, with no digit first";
        match robots.len() {
            1 => Ok(String::new()),
            _ if is_legal => Ok(format!("{name}/")),
            _ => Err(Error::new(simulation.setting().scenario().name(), format!("`{name}` {cause}"))),
        }
    };
    robots.iter().map(|robot| prefix(robot.name())).collect()
}

impl LiveEpisode {
    pub fn new(setting: &Setting, settings: &SimulatorSettings, number: u32) -> Result<Self, Error> {
        let simulation = Simulation::new(setting, settings.seed.unwrap_or(setting.scenario().seed()))?;
        let ros_robot = |(robot, prefix): (usize, &String)| RosRobot::new(&simulation, robot, settings, prefix);
        let ros_robots: Vec<RosRobot> = prefixes(&simulation)?.iter().enumerate().map(ros_robot).collect();
        Ok(Self {
            number,
            monitors: ros_robots.iter().map(|_| PlannerMonitor::default()).collect(),
            is_held: (settings.lockstep || settings.wait_for_planner) && !ros_robots.is_empty(),
            scoring: Scoring::new(&simulation, settings)?,
            ros_robots,
            simulation,
            began: Instant::now(),
            first_stamp: 0,
            result: None,
            is_edited: false,
            map: None,
        })
    }

    pub fn title(&self) -> String {
        format!("{} with seed {}", self.simulation.setting().scenario().name(), self.simulation.seed())
    }

    /// The time steps in a control period.
    pub fn period_steps(&self, settings: &SimulatorSettings) -> u32 {
        settings.control_period.map_or(1, |period| (period / self.simulation.time_step()).round() as u32).max(1)
    }

    pub fn period(&self, settings: &SimulatorSettings) -> f64 {
        f64::from(self.period_steps(settings)) * self.simulation.time_step()
    }

    /// Readies the observation with this stamp.
    pub fn observe(&mut self, stamp: Stamp) {
        self.ros_robots.iter_mut().for_each(|ros_robot| ros_robot.observe(&self.simulation, stamp));
        self.monitors.iter_mut().for_each(PlannerMonitor::ask);
        let map = self.simulation.map();
        self.map.take_if(|(published, _)| !Arc::ptr_eq(published, map));
        self.map.get_or_insert_with(|| (map.clone(), stamp));
    }

    /// The stamp at which the map last changed, or else that of the first observation.
    pub fn map_stamp(&self) -> Stamp {
        self.map.as_ref().map_or(self.first_stamp, |(_, stamp)| *stamp)
    }

    pub fn publish_context<'a>(&'a self, settings: &'a SimulatorSettings, stamp: Stamp) -> PublishContext<'a> {
        PublishContext {
            simulation: &self.simulation,
            settings,
            stamp,
            episode: self.number,
            map_stamp: self.map_stamp(),
            control_period: self.period(settings),
        }
    }

    /// How much longer lockstep has to wait for the slowest planner.
    pub fn time_left(&self, timeout: Duration) -> Duration {
        self.monitors.iter().map(|monitor| monitor.time_left(timeout)).max().unwrap_or_default()
    }

    /// Makes one time step. A robot whose last command is older than `command_timeout` is stopped.
    pub fn step(&mut self, settings: &SimulatorSettings) {
        for (robot, monitor) in self.monitors.iter().enumerate() {
            if monitor
                .last_heard()
                .is_some_and(|heard| self.simulation.time() - heard >= settings.command_timeout - 1e-9)
            {
                self.simulation.command(robot, Command::STOP);
                if settings.external_odometry {
                    let pose = self.simulation.robots()[robot].motion().pose;
                    self.simulation.move_robot_externally(robot, Motion { pose, ..Motion::default() });
                }
            }
        }
        self.result.take_if(|_| !self.simulation.is_over());
        self.simulation.step();
        self.scoring.observe(&self.simulation, &self.ros_robots);
    }

    pub fn needs_result(&self) -> bool {
        self.result.is_none() && !self.is_held && self.simulation.is_over()
    }

    /// Scores the episode as it stands. With a `fault` it fails, whatever its metrics.
    pub fn conclude(
        &mut self,
        fault: Option<String>,
        reference_values: &ReferenceValues,
        baselines: &[PlannerKind],
    ) -> Summary {
        let mut summary = self.scoring.summary(&self.simulation, &self.ros_robots, &self.monitors, reference_values);
        fault.into_iter().for_each(|fault| summary.abort(fault));
        add_baselines(&mut summary, &self.simulation, Driven::Externally, baselines, &|| false);
        self.result.insert(summary).clone()
    }
}
