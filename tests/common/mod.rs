//! What the tests of several areas share: running a scenario, and watching what must always hold.
//!
//! The watcher has geometry of its own and reads only what the outputs show.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::collections::HashMap;
use std::path::PathBuf;

use crowdloop::{Body, Kind, Scenario, Setting, Simulation, State, Vec2};
use serde_json::Value;

/// Two people may press this far into each other: a fifth of their two radii.
pub const SQUEEZE: f64 = 0.8;

/// The public data sets. A test that needs them is marked `ignore`, and `./run test` includes it if they are there.
pub fn data() -> PathBuf {
    std::env::var_os("CROWDLOOP_DATA").expect("CROWDLOOP_DATA names the folder of the data sets").into()
}

pub fn built_in(name: &str) -> String {
    std::fs::read_to_string(format!("{}/scenarios/{name}.yaml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn try_start(yaml: &str, overrides: &[&str], seed: u64) -> Result<Simulation, crowdloop::Error> {
    let overrides: Vec<String> = overrides.iter().map(|text| text.to_string()).collect();
    Simulation::new(&Setting::new(Scenario::parse("test", yaml, &overrides)?)?, seed)
}

pub fn start(yaml: &str, overrides: &[&str], seed: u64) -> Simulation {
    try_start(yaml, overrides, seed).unwrap_or_else(|error| panic!("{error}"))
}

pub fn people(simulation: &Simulation) -> Vec<Body> {
    simulation.bodies().filter(|body| body.kind == Kind::Person).collect()
}

pub fn point(value: &Value) -> Vec2 {
    Vec2::new(value[0].as_f64().unwrap(), value[1].as_f64().unwrap())
}

fn distance_to(p: Vec2, (a, b): (Vec2, Vec2)) -> f64 {
    (a + (b - a) * ((p - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0) - p).norm()
}

/// Runs a scenario to its end, checking every step, and hands each step's people to `observe`.
pub fn watch(yaml: &str, overrides: &[&str], seed: u64, mut observe: impl FnMut(f64, &[Body])) -> Simulation {
    let mut simulation = start(yaml, overrides, seed);
    let mut watcher = Watcher::new(yaml, format!("seed {seed} {overrides:?}"));
    loop {
        let people = watcher.check(&simulation);
        observe(simulation.time(), &people);
        if simulation.is_over() {
            return simulation;
        }
        simulation.step();
    }
}

/// As `watch`, for a scenario in which everybody must leave; returns the time that it took.
pub fn time_to_empty(yaml: &str, overrides: &[&str], seed: u64) -> f64 {
    let simulation = watch(yaml, overrides, seed, |_, _| {});
    let counts = simulation.people();
    let left: Vec<_> =
        people(&simulation).iter().take(8).map(|body| (body.id, body.position.x, body.position.y)).collect();
    assert!(
        counts.present == 0 && counts.stuck == 0 && counts.exited > 0,
        "seed {seed} {overrides:?}: {counts:?} {left:.2?}"
    );
    simulation.time()
}

/// Panics when anyone enters a wall, a robot or another person, or jumps.
pub struct Watcher {
    label: String,
    walls: Vec<(Vec2, Vec2)>,
    wraps: bool,
    last: HashMap<u32, Body>,
}

impl Watcher {
    pub fn new(yaml: &str, label: String) -> Self {
        let tree: Value = serde_saphyr::from_str(yaml).unwrap();
        let lines = tree["walls"].as_array().into_iter().flatten().map(|line| line.as_array().unwrap());
        let walls = lines.flat_map(|line| line.windows(2).map(|ends| (point(&ends[0]), point(&ends[1])))).collect();
        Self { label, walls, wraps: !tree["wrap"].is_null(), last: HashMap::new() }
    }

    pub fn check(&mut self, simulation: &Simulation) -> Vec<Body> {
        let people = people(simulation);
        let label = &self.label;
        let time = simulation.time();
        for body in &people {
            let id = body.id;
            let p = body.position;
            let last = self.last.insert(id, *body).map(|last| last.position);
            if last == Some(p) {
                continue;
            }
            // No stride is as long as a body is wide, so whoever is never in a wall has crossed none.
            let stride = last.map_or(0.0, |last| (p - last).norm());
            assert!(self.wraps || stride < 1.9 * body.radius, "{label}: {id} jumps {stride} m at {time} s");
            let clearance = self.walls.iter().map(|&wall| distance_to(p, wall)).fold(f64::INFINITY, f64::min);
            assert!(clearance > body.radius - 0.005, "{label}: {id} is in a wall at {p:?} at {time} s");
            for other in people.iter().filter(|other| other.id != id) {
                let least = SQUEEZE * (body.radius + other.radius) - 1e-3;
                assert!(
                    (other.position - p).norm_squared() > least * least,
                    "{label}: {id} is in {} at {p:?} at {time} s",
                    other.id
                );
            }
            for robot in simulation.robots() {
                assert!(robot.body().gap(body) > -0.06, "{label}: {id} is in the robot at {time} s");
            }
        }
        people
    }
}

/// Panics when a seat is shared or a queue is jumped.
pub struct Manners {
    heads: Vec<Vec2>,
    joined: HashMap<u32, f64>,
    /// For each queue, when the last person whom it served had joined.
    last_served: Vec<f64>,
    states: HashMap<u32, State>,
    pub served: usize,
    pub seated: usize,
}

impl Manners {
    pub fn new(yaml: &str) -> Self {
        let tree: Value = serde_saphyr::from_str(yaml).unwrap();
        let queues = tree["places"].as_object().unwrap().values().filter_map(|place| place.get("queue"));
        let heads: Vec<Vec2> = queues.map(|queue| point(&queue["head"])).collect();
        Self {
            last_served: vec![0.0; heads.len()],
            heads,
            joined: HashMap::new(),
            states: HashMap::new(),
            served: 0,
            seated: 0,
        }
    }

    pub fn check(&mut self, time: f64, people: &[Body]) {
        for body in people {
            let state = body.state.unwrap();
            let p = body.position;
            let earlier = self.states.insert(body.id, state);
            if earlier == Some(state) {
                continue;
            }
            let others = || people.iter().filter(|other| other.id != body.id && other.state == body.state);
            let queue_at = |p: Vec2| {
                (0..self.heads.len()).min_by(|&a, &b| (self.heads[a] - p).norm().total_cmp(&(self.heads[b] - p).norm()))
            };
            match state {
                State::Queuing => drop(self.joined.insert(body.id, time)),
                State::Served => {
                    let queue = queue_at(p).unwrap();
                    assert!(
                        others().all(|other| queue_at(other.position) != Some(queue)),
                        "two are served at once at {time} s, one at {p:?}"
                    );
                    let joined = if earlier == Some(State::Queuing) { self.joined[&body.id] } else { time };
                    assert!(
                        joined >= self.last_served[queue],
                        "{} was passed over, and is served at {time} s",
                        body.id
                    );
                    self.last_served[queue] = joined;
                    self.served += 1;
                }
                State::Seated => {
                    assert!(others().all(|other| (other.position - p).norm() > 0.35), "a seat is shared at {time} s");
                    self.seated += 1;
                }
                _ => {}
            }
        }
    }
}
