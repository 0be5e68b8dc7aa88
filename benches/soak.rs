//! Runs random scenes under every crowd model, and checks everybody's trajectory in every step.
//!
//! `cargo bench --bench soak -- HOURS [FIRST_SEED]` runs until so many hours of scenes are simulated. With
//! `CROWDLOOP_DATA`, some scenes are on its maps. Each fault is printed with a file that repeats it.

#[path = "../tests/crowd/building.rs"]
mod building;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use building::Building;
use crowdloop::{Error, Kind, OccupancyGrid, Scenario, Setting, Simulation, State, Vec2};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

/// Somebody who is walking, and stays within this distance for this long, is frozen.
const FROZEN_M: f64 = 0.5;
const FROZEN_S: f64 = 120.0;
/// A robot that has stopped in a narrow place may hold up for good a chain of people, each this near to the one before.
const BLOCKING_M: f64 = 1.5;
/// One scene in so many is on a map. It has no factor in common with the sum of the models' shares.
const SCENES_A_MAP: u64 = 41;
const SCENES_A_REPORT: u64 = 4100;
/// The models' shares of the scenes. The default gets most, and `continuum` would take nearly all the time if it got more.
const DEFAULT_MODEL_SHARE: usize = 49;
const CONTINUUM_SHARE: usize = 1;
const OTHER_MODEL_SHARE: usize = 10;
/// The single episode that shows whether memory grows with time.
const LONG_EPISODE: &str = "
duration: 86400
walls: [[[0, 0], [20, 0], [20, 8], [0, 8], [0, 0]]]
places:
  till: {queue: {head: [8, 7.5], direction: [0, -1], service_time: 3}}
  bench: {seats: [{from: [12, 7.5], to: [17, 7.5], count: 8}]}
  out: {exit: [[19.8, 0], [19.8, 4]]}
people: [{rate: 0.1, group_size: 2, area: [[0, 3], [2, 3], [2, 8], [0, 8]], do: [go: till, go: bench, wait: 5, go: out]}]
robots: [{start: [3, 1, 0], planner: none}]";

type Wall = [[f64; 2]; 2];

struct Map {
    /// Of its description.
    path: PathBuf,
    grid: Arc<OccupancyGrid>,
}

impl Map {
    fn load(path: PathBuf) -> Result<Self, Error> {
        let setting = Setting::new(Scenario::parse("soak", &format!("map: {path:?}"), &[])?)?;
        Ok(Self { grid: Simulation::new(&setting, 1)?.map().clone(), path })
    }
}

#[derive(Default)]
struct Tally {
    scenes: u64,
    hours: f64,
    person_hours: f64,
    hours_by_model: BTreeMap<String, f64>,
    faults: Vec<String>,
}

impl Tally {
    fn add(mut self, other: Self) -> Self {
        self.scenes += other.scenes;
        self.hours += other.hours;
        self.person_hours += other.person_hours;
        for (model, hours) in other.hours_by_model {
            *self.hours_by_model.entry(model).or_default() += hours;
        }
        self.faults.extend(other.faults);
        self
    }
}

/// Where somebody was a step ago, and where and when they last got anywhere.
struct Trail {
    position: Vec2,
    anchor: Vec2,
    since: f64,
}

fn crosses(from: Vec2, to: Vec2, wall: &Wall) -> bool {
    let [a, b] = wall.map(Vec2::from);
    let separates = |p: Vec2, q: Vec2, r: Vec2, s: Vec2| (q - p).perp(&(r - p)) * (q - p).perp(&(s - p)) < 0.0;
    separates(a, b, from, to) && separates(from, to, a, b)
}

fn waits_behind_a_robot(simulation: &Simulation, person: Vec2) -> bool {
    let mut others: Vec<_> = simulation.bodies().collect();
    let mut chain = vec![person];
    while let Some(last) = chain.pop() {
        for next in others.extract_if(.., |other| (other.position - last).norm() < BLOCKING_M) {
            if next.kind == Kind::Robot {
                return true;
            }
            chain.push(next.position);
        }
    }
    false
}

/// Plays an episode to its end or its first fault. Without `walls`, people must keep to the map's free cells.
fn watch(simulation: &mut Simulation, walls: Option<&[Wall]>) -> Result<(), String> {
    let map = walls.is_none().then(|| simulation.map().clone());
    // The robots in a building are parked.
    let mut planners = if walls.is_none() { simulation.scenario_planners() } else { Vec::new() };
    // By id.
    let mut trails: Vec<Option<Trail>> = Vec::new();
    while !simulation.is_over() {
        simulation.consult(&mut planners);
        simulation.step();
        let now = simulation.time();
        for body in simulation.bodies() {
            let at = body.position;
            let fault = |what: &str| Err(format!("at {now:.2} s, id {} {what} at ({:.2}, {:.2})", body.id, at.x, at.y));
            if !(at.sum() + body.velocity.sum() + body.heading.sum()).is_finite() {
                return fault("has a value that is not finite");
            }
            trails.resize_with(trails.len().max(body.id as usize + 1), || None);
            let trail = trails[body.id as usize].get_or_insert(Trail { position: at, anchor: at, since: now });
            let from = std::mem::replace(&mut trail.position, at);
            let is_off_floor = map.as_ref().is_some_and(|map| {
                [at, (at + from) / 2.0]
                    .into_iter()
                    .map(|p| map.cell_at(p))
                    .any(|(column, row)| !map.is_open(column, row))
            });
            if is_off_floor || (at != from && walls.into_iter().flatten().any(|wall| crosses(from, at, wall))) {
                return fault("crosses a wall");
            }
            if body.state != Some(State::Walking) || (at - trail.anchor).norm_squared() > FROZEN_M * FROZEN_M {
                trail.anchor = at;
                trail.since = now;
            }
            if now - trail.since > FROZEN_S {
                if walls.is_some() || !waits_behind_a_robot(simulation, at) {
                    return fault("is frozen");
                }
                trail.since = now;
            }
        }
    }
    Ok(())
}

/// Thirty people who go between random places of a map for ten minutes, and a robot that does too.
fn on_map(Map { path, grid }: &Map, seed: u64) -> String {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let reach = (0.5 / grid.resolution) as isize;
    let is_roomy = |[column, row]: [isize; 2]| {
        (-reach..=reach).all(|dx| (-reach..=reach).all(|dy| grid.is_open(column + dx, row + dy)))
    };
    // A random walk over roomy cells, so that the spots are connected.
    let mut cells =
        std::iter::repeat_with(|| [grid.width, grid.height].map(|side| random.random_range(0..side) as isize));
    let mut cell = cells.find(|&cell| is_roomy(cell)).unwrap_or_default();
    let mut spots: Vec<[f64; 2]> = Vec::new();
    for _ in 0..6 {
        for _ in 0..12 {
            let [dx, dy] = [[1, 0], [0, 1], [-1, 0], [0, -1]][random.random_range(0..4)];
            for _ in 0..random.random_range(0..20 * reach as i32) {
                let next = [cell[0] + dx, cell[1] + dy];
                cell = if is_roomy(next) { next } else { break };
            }
        }
        spots.push(grid.point_at(cell[0] as f64 + 0.5, cell[1] as f64 + 0.5).into());
    }
    let places =
        spots[..4].iter().enumerate().map(|(index, at)| format!("p{index}: {{point: {{at: {at:?}, radius: 1}}}}"));
    let people = spots[..3].iter().enumerate().map(|(index, &[x, y])| {
        let area = [[x - 0.4, y - 0.4], [x + 0.4, y - 0.4], [x + 0.4, y + 0.4], [x - 0.4, y + 0.4]];
        let round = format!("[go: p{}, wait: 5, go: p3, wait: 3, go: p{index}]", (index + 1) % 3);
        format!("{{count: 10, rate: 0.3, area: {area:?}, do: [repeat: {{do: {round}}}]}}")
    });
    let [x, y] = spots[4];
    format!(
        "map: {path:?}\nduration: 600\nplaces: {{{}}}\npeople: [{}]\nrobots: [{{start: [{x}, {y}, 0], goals: {:?}, rounds: forever, planner: follow_path}}]\n",
        places.collect::<Vec<_>>().join(", "),
        people.collect::<Vec<_>>().join(", "),
        [spots[5], spots[4]],
    )
}

fn model_of(seed: u64) -> String {
    let share = |name: &str| match name {
        "anticipation" => DEFAULT_MODEL_SHARE,
        "continuum" => CONTINUUM_SHARE,
        _ => OTHER_MODEL_SHARE,
    };
    let turns: Vec<_> = crowdloop::crowd_models().into_iter().flat_map(|name| vec![name; share(name)]).collect();
    turns[seed as usize % turns.len()].into()
}

fn run_scene(seed: u64, maps: &[Map]) -> Result<Tally, Box<dyn std::error::Error + Send + Sync>> {
    let model = model_of(seed);
    let folder = tempfile::tempdir()?;
    let (scene, walls) = if seed.is_multiple_of(SCENES_A_MAP) && !maps.is_empty() {
        (on_map(&maps[(seed / SCENES_A_MAP) as usize % maps.len()], seed), None)
    } else {
        let building = Building::new(seed);
        let walls = building.walls.clone();
        (building.scenario(folder.path()), Some(walls))
    };
    let yaml = format!("seed: {seed}\nmodel: {model}\n{scene}");
    // Nothing reads the tracks of a parked robot.
    let parked = if walls.is_some() { scene.matches("{name: r").count() } else { 0 };
    let overrides: Vec<String> = (0..parked).map(|robot| format!("robots.{robot}.sensors.tracker.rate=0.1")).collect();
    let setting = Scenario::parse("soak", &yaml, &overrides).and_then(Setting::new);
    let mut simulation = match setting.and_then(|setting| Simulation::new(&setting, seed)) {
        Ok(simulation) => simulation,
        // Random spots of a map may be too near to each other.
        Err(_) if walls.is_none() => return Ok(Tally::default()),
        Err(error) => return Err(error.into()),
    };
    let mut fault = watch(&mut simulation, walls.as_deref()).err();
    if walls.is_some() && simulation.people().present > 0 {
        fault = fault.or(Some("the building never empties".into()));
    }
    let mut faults = Vec::new();
    if let Some(fault) = fault {
        let file = folder.keep().join("scene.yaml");
        std::fs::write(&file, yaml)?;
        faults.push(format!("seed {seed}, {}: {fault}", file.display()));
    }
    let person_hours = simulation.person_steps() as f64 * simulation.time_step() / 3600.0;
    let hours = simulation.time() / 3600.0;
    Ok(Tally { scenes: 1, hours, person_hours, hours_by_model: [(model, hours)].into(), faults })
}

/// The maps under `CROWDLOOP_DATA` that have room for people.
fn maps() -> Result<Vec<Map>, Box<dyn std::error::Error + Send + Sync>> {
    let Some(data) = std::env::var_os("CROWDLOOP_DATA") else { return Ok(Vec::new()) };
    let folder = Path::new(&data).join("maps");
    let rows: Result<Vec<HashMap<String, String>>, _> =
        csv::Reader::from_path(folder.join("expected.csv"))?.deserialize().collect();
    let roomy = rows?.into_iter().filter(|row| !row["ax"].is_empty());
    Ok(roomy.map(|row| Map::load(folder.join(&row["map"]).join(&row["yaml"]))).collect::<Result<_, _>>()?)
}

/// What this process holds now, where Linux tells.
fn memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap_or("unknown").trim().into()
}

fn long_episode() -> Result<(), Error> {
    let mut simulation = Simulation::new(&Setting::new(Scenario::parse("soak", LONG_EPISODE, &[])?)?, 1)?;
    for hours in [1.0, 12.0, 24.0] {
        while simulation.time() < hours * 3600.0 {
            simulation.step();
        }
        println!("one episode, after {hours} h and {} people: {}", simulation.people().exited, memory());
    }
    Ok(())
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error + Send + Sync>> {
    let mut arguments = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
    let hours: f64 = arguments.next().map_or(Ok(100.0), |word| word.parse())?;
    let mut first: u64 = arguments.next().map_or(Ok(1_000_000), |word| word.parse())?;
    let maps = maps()?;
    long_episode()?;
    let mut total = Tally::default();
    while total.hours < hours {
        let scenes = (first..first + SCENES_A_REPORT).into_par_iter().map(|seed| run_scene(seed, &maps));
        let batch = scenes.try_reduce(Tally::default, |a, b| Ok(a.add(b)))?;
        batch.faults.iter().for_each(|fault| println!("{fault}"));
        total = total.add(batch);
        first += SCENES_A_REPORT;
        let Tally { scenes, hours, person_hours, hours_by_model, faults } = &total;
        println!(
            "{scenes} scenes, {hours:.0} h {hours_by_model:.0?}, {person_hours:.0} person-hours, {} faults, {}",
            faults.len(),
            memory()
        );
    }
    Ok(if total.faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
