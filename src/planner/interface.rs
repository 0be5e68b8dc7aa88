//! What a planner is told, and what it answers.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::geometry::{Pose, Vec2};
use crate::robot::sensors::{Scan, Track};
use crate::robot::{Command, Goal};
use crate::scenario::DEFAULT_GOAL_YAW_TOLERANCE_RAD;
use crate::scenario::planner::DpcParameters;
use crate::scenario::{DEFAULT_GOAL_TOLERANCE_M, OccupancyGrid};

/// What a planner is told in each control period, all in the map frame.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Observation<'a> {
    /// Seconds, from any origin. Only differences, rounded to microseconds, should matter.
    pub time: f64,
    /// Where the robot believes it is.
    pub pose: Pose,
    /// Metres a second, forward.
    pub speed: f64,
    /// Radians a second.
    pub yaw_rate: f64,
    /// The same `Arc` for as long as the map stays the same.
    pub map: &'a Arc<OccupancyGrid>,
    /// What the tracker reports.
    pub tracks: &'a [Track],
    /// Seconds since the tracks were measured.
    pub tracks_delay: f64,
    /// The first lidar's latest scan. Only a planner that [uses it](Planner::uses_scan) gets one.
    pub scan: Option<&'a Scan>,
    /// Seconds since the scan was measured.
    pub scan_delay: f64,
    /// With none, the robot should stand.
    pub goal: Option<Goal>,
    /// Metres from a goal at which the robot has arrived.
    pub goal_tolerance: f64,
    /// Metres a second, to the left. Only an omni drive has any.
    pub sideways_speed: f64,
    /// The latest scan of each lidar, for a planner that uses scans.
    pub scans: &'a [Scan],
    /// The heading with which the robot must come to rest at its goal, in radians, if it matters.
    pub goal_yaw: Option<f64>,
    /// Radians by which it may miss that heading.
    pub goal_yaw_tolerance: f64,
}

impl<'a> Observation<'a> {
    /// Whether its pose, its speeds and its map make sense.
    pub(super) fn is_usable(&self) -> bool {
        let Self { time, pose, speed, sideways_speed, yaw_rate, .. } = self;
        let map = self.map;
        let origin = map.origin.position.sum() + map.origin.yaw;
        (time + pose.position.sum() + pose.yaw + speed + sideways_speed + yaw_rate + origin).is_finite()
            && (1e-4..=1e3).contains(&map.resolution)
            && map.width.checked_mul(map.height) == Some(map.cells.len())
            && !map.cells.is_empty()
    }

    /// A robot that stands at `pose`, with no goal, tracks or scan, and a goal tolerance of 0.5 m. Set the other fields
    /// afterwards.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use crowdloop::{Goal, Kind, Observation, OccupancyGrid, Pose, Track, Vec2};
    ///
    /// let cells = vec![OccupancyGrid::FREE; 100 * 100];
    /// let map = Arc::new(OccupancyGrid { width: 100, height: 100, resolution: 0.1, origin: Pose::default(), cells });
    /// let tracks = [Track::new(1, Kind::Person, Vec2::new(5.0, 5.0), Vec2::new(-1.0, 0.0), 0.2)];
    ///
    /// let mut observation = Observation::new(0.0, Pose::new(1.0, 5.0, 0.0), &map);
    /// observation.tracks = &tracks;
    /// observation.goal = Some(Goal::Point(Vec2::new(9.0, 5.0)));
    /// assert_eq!(observation.goal_tolerance, 0.5);
    /// ```
    pub fn new(time: f64, pose: Pose, map: &'a Arc<OccupancyGrid>) -> Self {
        Self {
            time,
            pose,
            speed: 0.0,
            yaw_rate: 0.0,
            map,
            tracks: &[],
            tracks_delay: 0.0,
            scan: None,
            scan_delay: 0.0,
            goal: None,
            goal_tolerance: DEFAULT_GOAL_TOLERANCE_M,
            sideways_speed: 0.0,
            scans: &[],
            goal_yaw: None,
            goal_yaw_tolerance: DEFAULT_GOAL_YAW_TOLERANCE_RAD,
        }
    }
}

/// What a planner says that it is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PlannerStatus {
    /// It has no goal, or no usable pose, and stands.
    #[default]
    Idle,
    /// On its way.
    Driving,
    /// Held up by somebody or something.
    Waiting,
    /// Making room, or turning in a tight place.
    Recovering,
    /// Within the tolerance of its goal.
    Arrived,
    /// Keeping up with its person.
    Following,
    /// Its person is out of sight.
    Searching,
    /// No way to the goal is wide enough. It stands, and goes on if the map, the goal or its pose changes.
    Unreachable,
    /// The goal is in a wall or off the map, with no room within its tolerance. It stands.
    GoalInWall,
}

impl PlannerStatus {
    /// The word for it in outputs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Driving => "driving",
            Self::Waiting => "waiting",
            Self::Recovering => "recovering",
            Self::Arrived => "arrived",
            Self::Following => "following",
            Self::Searching => "searching",
            Self::Unreachable => "unreachable",
            Self::GoalInWall => "goal_in_wall",
        }
    }
}

/// An error inside a planner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlannerFailure {
    /// What happened, as a clause such as "the planner raised KeyError: 7".
    pub cause: String,
    /// Lines that help to find the fault, such as a traceback.
    pub details: Vec<String>,
}

/// Turns observations into commands: the same code in the simulator, beside it, and on a robot.
///
/// This one drives straight on until its lidar sees something within a metre:
///
/// ```
/// use crowdloop::{Command, Observation, Planner, Scenario, Setting, Simulation};
///
/// struct Cautious;
///
/// impl Planner for Cautious {
///     fn plan(&mut self, observation: &Observation) -> Command {
///         let is_clear = observation.scan.is_some_and(|scan| scan.ranges.iter().all(|&range| range > 1.0));
///         if is_clear { Command::Twist { speed: 0.5, yaw_rate: 0.0 } } else { Command::STOP }
///     }
///
///     fn uses_scan(&self) -> bool {
///         true
///     }
/// }
///
/// let room = "{duration: 10, walls: [[[0, 0], [6, 0], [6, 4], [0, 4], [0, 0]]], robots: [{start: [2, 2, 0]}]}";
/// let mut simulation = Simulation::new(&Setting::new(Scenario::parse("room", room, &[])?)?, 1)?;
/// let mut planners: [Option<Box<dyn Planner>>; 1] = [Some(Box::new(Cautious))];
/// while simulation.time() < 10.0 {
///     simulation.consult(&mut planners);
///     simulation.step();
/// }
/// assert!((5.0..5.3).contains(&simulation.robots()[0].motion().pose.position.x));
/// # Ok::<(), crowdloop::Error>(())
/// ```
pub trait Planner: Send {
    /// The command for the coming control period.
    fn plan(&mut self, observation: &Observation) -> Command;

    /// Whether it reads [`Observation::scan`]. A scan is costly to simulate, so other planners get none.
    fn uses_scan(&self) -> bool {
        false
    }

    /// What it was doing when it gave the last command.
    fn status(&self) -> PlannerStatus {
        PlannerStatus::Driving
    }

    /// The path behind the last command, for display.
    fn path(&self) -> &[Vec2] {
        &[]
    }

    /// The positions of its particles, for display.
    fn flock(&self) -> Vec<Vec2> {
        Vec::new()
    }

    /// The bodies that it has found in the scans itself, in the map frame.
    fn lidar_tracks(&self) -> &[Track] {
        &[]
    }

    /// Why it cannot go on, if its last command was no real answer. The episode then ends, and fails.
    fn failure(&self) -> Option<&PlannerFailure> {
        None
    }

    /// Takes new weights and radii without losing its way.
    fn set_parameters(&mut self, _parameters: &DpcParameters) {}
}
