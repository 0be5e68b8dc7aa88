//! Runs episodes and notes what the planner's targets are about. The tests and the table of targets share it.

use std::path::Path;

use crowdloop::{Cause, Goal, PlannerStatus, Scenario, Setting, Simulation, Touched};

/// A tracker that sees 10 m, is blocked by walls and people, is noisy, misses and mistakes bodies, and is 150 ms late.
pub const POOR_TRACKER: &str = "robots.0.sensors.tracker={range: 10, occlusion: all, position_noise: 0.08, \
    velocity_noise: 0.15, misses: 0.05, false_tracks: 0.2, id_switches: 0.02, latency: 0.15, \
    radius_noise: 0.04, wrong_kinds: 0.05, new_ids: 0.5}";
pub const CART: &str = "[[0.65, 0.3], [-0.65, 0.3], [-0.65, -0.3], [0.65, -0.3]]";
pub const CAR: &str = "[[1.05, 0.3], [-0.25, 0.3], [-0.25, -0.3], [1.05, -0.3]]";
pub const DRIVES: [&str; 2] = ["robots.0.drive=differential", "robots.0.drive=ackermann"];
const FOLLOWING_M: f64 = 3.0;
/// A robot on its way to a point has failed once it has not moved this far in this long.
const MOVED_M: f64 = 0.3;
const GIVE_UP_S: f64 = 30.0;

/// What became of the first robot.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub time_to_goal: Option<f64>,
    pub touched_anything: bool,
    pub touched_a_wall: bool,
    pub caused_a_contact: bool,
    pub drove_into_somebody: bool,
    /// The share of the time that it spent near the person whom it was to follow.
    pub following_share: f64,
    pub status: PlannerStatus,
}

impl Outcome {
    pub fn is_clean_arrival(&self) -> bool {
        self.time_to_goal.is_some() && !self.touched_anything
    }
}

/// `scenario` is a built-in's name, or YAML of several lines.
pub fn setting(scenario: &str, overrides: &[&str]) -> Setting {
    let overrides: Vec<String> = overrides.iter().map(|text| text.to_string()).collect();
    let read = if scenario.contains('\n') {
        Scenario::parse("test", scenario, &overrides)
    } else {
        Scenario::load(scenario, &overrides)
    };
    read.and_then(Setting::new).unwrap_or_else(|error| panic!("{error}"))
}

/// Runs an episode to its end, showing each step to `observe`.
pub fn watch(setting: &Setting, seed: u64, mut observe: impl FnMut(&mut Simulation, PlannerStatus)) -> Outcome {
    let mut simulation = Simulation::new(setting, seed).unwrap();
    let mut planners = simulation.scenario_planners();
    let mut near = 0_u32;
    let mut steps = 0_u32;
    let mut status = PlannerStatus::Idle;
    let mut last_move = (0.0, simulation.robots()[0].body().position);
    while !simulation.is_over() && simulation.time() < last_move.0 + GIVE_UP_S {
        simulation.consult(&mut planners);
        status = planners[0].as_ref().unwrap().status();
        let robot = &simulation.robots()[0];
        if let Some(Goal::Person(id)) = robot.goal() {
            let person = simulation.bodies().find(|body| body.id == id).unwrap();
            near += u32::from((person.position - robot.body().position).norm() <= FOLLOWING_M);
            steps += 1;
        }
        if steps > 0 || robot.time_to_goal().is_some() || (robot.body().position - last_move.1).norm() > MOVED_M {
            last_move = (simulation.time(), robot.body().position);
        }
        observe(&mut simulation, status);
        simulation.step();
    }
    let robot = &simulation.robots()[0];
    Outcome {
        time_to_goal: robot.time_to_goal(),
        touched_anything: !robot.contacts().is_empty(),
        touched_a_wall: robot.contacts().iter().any(|contact| contact.touched == Touched::Wall),
        caused_a_contact: robot.contacts().iter().any(|contact| contact.cause != Cause::Other),
        drove_into_somebody: robot.contacts().iter().any(|it| it.cause != Cause::Other && it.touched != Touched::Wall),
        following_share: f64::from(near) / f64::from(steps.max(1)),
        status,
    }
}

pub fn run(setting: &Setting, seed: u64) -> Outcome {
    watch(setting, seed, |_, _| {})
}

/// The trip from a to b on a real map.
pub struct Crossing {
    pub name: String,
    /// Of the widest disc that can make it, in metres.
    pub widest_radius: f64,
    file: String,
    ends: [f64; 4],
}

impl Crossing {
    /// Those that `maps/expected.csv` of the data folder lists.
    pub fn all(data: &Path) -> Vec<Self> {
        let mut table = csv::Reader::from_path(data.join("maps/expected.csv")).unwrap();
        let rows = table.deserialize::<std::collections::BTreeMap<String, String>>().map(Result::unwrap);
        rows.filter(|row| !row["ax"].is_empty())
            .map(|row| Self {
                name: row["map"].clone(),
                widest_radius: row["max_disc_radius_m"].parse().unwrap(),
                file: data.join("maps").join(&row["map"]).join(&row["yaml"]).display().to_string(),
                ends: ["ax", "ay", "bx", "by"].map(|column| row[column].parse().unwrap()),
            })
            .collect()
    }

    /// The trip of a robot with these further keys, from the nearest point to its start where it has room at this `yaw`.
    pub fn setting_for(&self, keys: &str, yaw: f64) -> Setting {
        let [ax, ay, bx, by] = self.ends;
        let shifts = (-5..=5).flat_map(|x| (-5..=5).map(move |y| [x, y]));
        let mut shifts: Vec<[i32; 2]> = shifts.collect();
        shifts.sort_by_key(|[x, y]| x * x + y * y);
        let starting_at = |shift: [i32; 2]| {
            let [x, y] = shift.map(|steps| 0.15 * f64::from(steps));
            let robot = format!("{{{keys}, start: [{}, {}, {yaw}], goal: [{bx}, {by}]}}", ax + x, ay + y);
            let text = format!("map: {:?}\nduration: 600\nrobots: [{robot}]", self.file);
            Scenario::parse("test", &text, &[]).and_then(Setting::new).ok()
        };
        shifts.into_iter().find_map(starting_at).unwrap()
    }

    pub fn scenario(&self, radius: f64, yaw: f64) -> String {
        let file = &self.file;
        let [ax, ay, bx, by] = self.ends;
        format!(
            "map: {file:?}\nduration: 600\nrobots: [{{radius: {radius}, start: [{ax}, {ay}, {yaw}], goal: [{bx}, {by}]}}]"
        )
    }
}
