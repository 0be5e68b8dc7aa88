//! How the episode stands: the `status` topic, the status line, and warnings about the planners.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use r2r::crowdloop_msgs::msg::{RobotStatus, Status};
use r2r::std_msgs::msg::String as Text;

use super::episode::LiveEpisode;
use super::planner_monitor::PlannerMonitor;
use super::scoring;
use super::settings::SimulatorSettings;
use crate::ros::convert::{self, Stamp};
use crate::ros::log::Throttle;
use crate::ros::node::{Node, Publisher};
use crate::{Cause, Error, Goal, Robot, Touched};

/// A planner gets this share of `startup_timeout` before its silence is worth a warning, within the bounds below.
const STARTUP_GRACE_SHARE: f64 = 1.0 / 3.0;
const SHORTEST_GRACE_S: f64 = 3.0;
const LONGEST_GRACE_S: f64 = 15.0;
/// The real-time factor is measured over this long.
const PACE_WINDOW: Duration = Duration::from_secs(1);
/// A control rate says little until commands have come for this long.
const SHORTEST_RATE_SPAN_S: f64 = 2.0;
/// Off a terminal, the status line becomes a new line this often.
const LOG_LINE_INTERVAL: Duration = Duration::from_secs(5);
const CLEAR_LINE: &str = "\x1b[2K";

// The states of `crowdloop_msgs/Status`.
const WAITING: u8 = 0;
const RUNNING: u8 = 1;
const PAUSED: u8 = 2;
const FINISHED: u8 = 3;

pub struct StatusReporter {
    status: Publisher<Status>,
    result: Publisher<Text>,
    /// The start of the present window, on the wall clock and in the episode's time.
    window: (Instant, f64),
    real_time_factor: f64,
    printed_at: Option<Instant>,
    silence: Throttle,
    slowness: Throttle,
}

/// A warning for each planner whose commands come too seldom for its result to be trusted.
fn slow_control(episode: &LiveEpisode, settings: &SimulatorSettings) -> impl Iterator<Item = String> {
    let is_slow = |monitor: &PlannerMonitor| {
        monitor.span() >= SHORTEST_RATE_SPAN_S && monitor.control_rate() < settings.min_control_rate
    };
    episode.simulation.robots().iter().zip(&episode.monitors).filter(move |(_, monitor)| is_slow(monitor)).map(|(robot, monitor)| {
        let name = robot.name();
        let rate = monitor.control_rate();
        format!("the control rate of `{name}` is {rate:.1} Hz of simulated time, too low to trust: lower real_time_factor, or use lockstep")
    })
}

impl StatusReporter {
    pub fn open(node: &mut Node, settings: &SimulatorSettings) -> Result<Self, Error> {
        Ok(Self {
            status: node.advertise(settings.topics.get("status"))?,
            result: node.advertise(settings.topics.get("result"))?,
            window: (Instant::now(), 0.0),
            real_time_factor: 0.0,
            printed_at: None,
            silence: Throttle::default(),
            slowness: Throttle::default(),
        })
    }

    /// Whether a warning about a planner that has not been heard is due.
    pub fn is_silence_warning_due(&mut self, episode: &LiveEpisode, settings: &SimulatorSettings) -> bool {
        let grace = (STARTUP_GRACE_SHARE * settings.startup_timeout).clamp(SHORTEST_GRACE_S, LONGEST_GRACE_S);
        episode.began.elapsed().as_secs_f64() > grace && self.silence.allows()
    }

    pub fn update(&mut self, episode: &LiveEpisode, settings: &SimulatorSettings, stamp: Stamp, is_paused: bool) {
        let simulation = &episode.simulation;
        let elapsed = self.window.0.elapsed();
        let simulated = simulation.time() - self.window.1;
        if elapsed >= PACE_WINDOW || simulated < 0.0 {
            self.window = (Instant::now(), simulation.time());
            self.real_time_factor = simulated.max(0.0) / elapsed.as_secs_f64();
        }
        if slow_control(episode, settings).next().is_some() && self.slowness.allows() {
            slow_control(episode, settings).for_each(|message| warning!("{message}"));
        }
        let states = [(is_paused, PAUSED), (episode.is_held, WAITING), (episode.result.is_some(), FINISHED)];
        let status = Status {
            header: convert::header(stamp, &settings.frames.map),
            state: states.into_iter().find_map(|(holds, state)| holds.then_some(state)).unwrap_or(RUNNING),
            episode: episode.number,
            scenario: simulation.setting().scenario().name().into(),
            seed: simulation.seed(),
            time: simulation.time(),
            real_time_factor: self.real_time_factor,
            people: simulation.people().present as u32,
            robots: simulation
                .robots()
                .iter()
                .zip(&episode.monitors)
                .map(|(robot, monitor)| robot_status(robot, monitor))
                .collect(),
        };
        self.status.send(&status);
        if settings.status_line {
            self.print(&status);
        }
    }

    /// Publishes the episode's result.
    pub fn announce(&mut self, episode: &LiveEpisode, settings: &SimulatorSettings) {
        let Some(summary) = &episode.result else { return };
        self.result.send(&Text { data: scoring::as_json(&episode.simulation, summary) });
        if settings.status_line && std::io::stderr().is_terminal() {
            let _ = write!(std::io::stderr(), "{CLEAR_LINE}");
        }
        slow_control(episode, settings).for_each(|message| warning!("{message}"));
    }

    fn print(&mut self, status: &Status) {
        let mut line = format!("{:6.1} s  {:.1}x  {} people", status.time, status.real_time_factor, status.people);
        match status.robots.first() {
            _ if status.state == WAITING => line += "  waiting for the planner",
            Some(robot) if robot.distance_to_goal.is_finite() => {
                line += &format!(
                    "  {:.1} m to go  {} contacts  {:.0} Hz",
                    robot.distance_to_goal, robot.contacts, robot.control_rate
                );
            }
            Some(robot) => line += &format!("  {} contacts  {:.0} Hz", robot.contacts, robot.control_rate),
            None => {}
        }
        let mut stderr = std::io::stderr();
        if stderr.is_terminal() {
            // The cursor goes back to the start, so that the log writes over the line.
            let _ = write!(stderr, "{CLEAR_LINE}{line}\r");
        } else if self.printed_at.is_none_or(|then| then.elapsed() >= LOG_LINE_INTERVAL) {
            self.printed_at = Some(Instant::now());
            let _ = writeln!(stderr, "{line}");
        }
    }
}

fn robot_status(robot: &Robot, monitor: &PlannerMonitor) -> RobotStatus {
    let with_bodies = || robot.contacts().iter().filter(|contact| contact.touched != Touched::Wall);
    RobotStatus {
        name: robot.name().replace('\0', " "),
        arrived: robot.time_to_goal().is_some(),
        distance_to_goal: match robot.goal() {
            Some(Goal::Point(goal)) => (goal - robot.motion().pose.position).norm(),
            _ => f64::NAN,
        },
        contacts: with_bodies().count() as u32,
        robot_caused_contacts: with_bodies().filter(|contact| contact.cause != Cause::Other).count() as u32,
        wall_contacts: (robot.contacts().len() - with_bodies().count()) as u32,
        control_rate: monitor.control_rate(),
        timeouts: monitor.timeouts,
    }
}
