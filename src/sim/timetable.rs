//! How long the robots need at least for their tasks, and how long they are given.

use crate::geometry::Vec2;
use crate::routing::shortest_path_of;
use crate::scenario::{RobotSpec, Spec, TimeLimit};
use crate::world::World;

/// What a leg of a round is given in a scenario without a `time_limit`.
const DEFAULT_LEG_LIMIT: TimeLimit = TimeLimit { factor: 3.0, extra: 60.0 };

#[derive(Clone, Copy, Debug)]
pub struct PlannedLeg {
    /// The least metres from within the tolerance of the stop before, or from the start, to within that of its own.
    pub shortest_way: f64,
    /// Seconds, without the wait.
    pub time_limit: f64,
}

#[derive(Debug)]
pub struct Timetable {
    /// For each robot, the leg from its start, and then the one that leaves each of its stops.
    legs: Vec<Vec<PlannedLeg>>,
    /// What `time_limit` comes to for the robot that needs longest, in seconds.
    pub time_limit: Option<f64>,
}

impl Timetable {
    pub fn new(spec: &Spec, world: &World) -> Self {
        let legs = |robot: &RobotSpec| match spec.time_limit {
            None if robot.goals.is_empty() => Vec::new(),
            limit => plan_legs(robot, world, limit.unwrap_or(DEFAULT_LEG_LIMIT)),
        };
        let legs: Vec<Vec<PlannedLeg>> = spec.robots.iter().map(legs).collect();
        let with_goals = spec.robots.iter().zip(&legs).filter(|(_, legs)| !legs.is_empty());
        let longest = with_goals.map(|(robot, legs)| whole_time(robot, legs)).reduce(f64::max);
        Self { time_limit: spec.time_limit.and(longest), legs }
    }

    /// The seconds that a robot needs for all its rounds on empty floor, or for the first if they never end.
    pub fn least_time(robot: &RobotSpec, world: &World) -> f64 {
        let legs = plan_legs(robot, world, DEFAULT_LEG_LIMIT);
        if legs.is_empty() {
            return 0.0;
        }
        time_of_rounds(robot, &legs, robot.round_count().unwrap_or(1), |leg| leg.shortest_way / robot.max_speed)
    }

    /// The robot's leg with this number, counted from 0 through all its rounds.
    pub fn leg(&self, robot: usize, number: usize) -> PlannedLeg {
        let legs = &self.legs[robot];
        legs[if number == 0 { 0 } else { 1 + (number - 1) % (legs.len() - 1) }]
    }
}

fn plan_legs(robot: &RobotSpec, world: &World, limit: TimeLimit) -> Vec<PlannedLeg> {
    let vehicle = robot.vehicle();
    let origins = [robot.start_pose().position].into_iter().chain(robot.stops().map(|stop| stop.at.into()));
    let stops = robot.stops().chain(robot.goals.first().map(|stop| stop.0));
    let plan = |(index, (from, to)): (usize, (Vec2, Vec2))| {
        // A stop may be in a wall, such as on a counter, and a way can only end there.
        let way = [[from, to], [to, from]].into_iter().take(if index == 0 { 1 } else { 2 });
        let way = way.filter_map(|[from, to]| shortest_path_of(&vehicle, world, from, to, robot.goal_tolerance)).next();
        let way = way.unwrap_or((to - from).norm());
        let head_start = if index == 0 { 0.0 } else { robot.goal_tolerance };
        PlannedLeg {
            shortest_way: (way - head_start).max(0.0),
            time_limit: limit.factor * vehicle.time_to_cover(way) + limit.extra,
        }
    };
    origins.zip(stops.map(|stop| stop.at.into())).enumerate().map(plan).collect()
}

/// The time limits of all its legs, and all its waits.
fn whole_time(robot: &RobotSpec, legs: &[PlannedLeg]) -> f64 {
    robot.round_count().map_or(f64::INFINITY, |rounds| time_of_rounds(robot, legs, rounds, |leg| leg.time_limit))
}

/// The seconds of so many rounds with their waits, if each leg takes `time_of` it.
fn time_of_rounds(robot: &RobotSpec, legs: &[PlannedLeg], rounds: u32, time_of: impl Fn(&PlannedLeg) -> f64) -> f64 {
    let waits: f64 = robot.stops().map(|stop| stop.wait).sum();
    let circuit: f64 = legs[1..].iter().map(&time_of).sum();
    // The last round does not lead back to the first stop.
    let way_back = legs[1..].last().map_or(0.0, &time_of);
    time_of(&legs[0]) + (f64::from(rounds) * (circuit + waits) - way_back)
}
