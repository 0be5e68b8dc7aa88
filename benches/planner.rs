//! The time that a planning cycle takes: `cargo bench --bench planner`.

use std::time::Instant;

use crowdloop::{Scenario, Setting, Simulation};

const LONG_TRIP: &str =
    "{walls: [[[0, 0], [950, 0], [950, 950], [0, 950], [0, 0]]], robots: [{start: [10, 10, 0], goal: [930, 930]}]}";
const SEEDS: u64 = 3;
/// Episodes repeat exactly, so the quickest of several repeats of a cycle is free of other programs' noise.
const REPEATS: usize = 2;

/// The seconds that each cycle of an episode takes.
fn cycles(setting: &Setting, seed: u64) -> Vec<f64> {
    let mut simulation = Simulation::new(setting, seed).expect("a built-in scenario");
    let mut planner = simulation.scenario_planners().remove(0).expect("a planner");
    let mut times = Vec::new();
    while !simulation.is_over() {
        let observation =
            if planner.uses_scan() { simulation.observation_with_scan(0) } else { simulation.observation(0) };
        let started = Instant::now();
        let command = planner.plan(&observation);
        times.push(started.elapsed().as_secs_f64());
        simulation.command(0, command);
        simulation.step();
    }
    times
}

fn main() {
    println!("| Scenario | Planner | Mean, ms | 99th percentile | Longest after the first | First, with the map |");
    println!("|---|---|---|---|---|---|");
    let cases = [
        ("Arena, 200 obstacles", "arena", "obstacles.0.count=200"),
        ("Cafeteria", "cafeteria", "duration=60"),
        ("Following", "follow", "duration=60"),
        ("Lunch rush", "lunch_rush", "duration=60"),
        ("Lunch rush, lidar alone", "lunch_rush", "robots.0.dpc.perception=lidar"),
        ("The first 30 s of 1.3 km on open ground", LONG_TRIP, "duration=30"),
    ];
    for (title, scenario, change) in cases {
        for planner in ["dpc", "dpc_paper", "follow_path"] {
            let overrides = [change.to_string(), format!("robots.0.planner={planner}")];
            let setting = if scenario == LONG_TRIP {
                Scenario::parse("trip", scenario, &overrides)
            } else {
                Scenario::load(scenario, &overrides)
            };
            let setting = setting.and_then(Setting::new).expect("a built-in scenario");
            let quickest = |a: Vec<f64>, b: Vec<f64>| a.into_iter().zip(b).map(|(a, b)| a.min(b)).collect();
            let episodes: Vec<Vec<f64>> =
                (1..=SEEDS).filter_map(|seed| (0..REPEATS).map(|_| cycles(&setting, seed)).reduce(quickest)).collect();
            let longest = |times: &mut dyn Iterator<Item = &f64>| 1e3 * times.copied().fold(0.0, f64::max);
            let first = longest(&mut episodes.iter().map(|times| &times[0]));
            let later = longest(&mut episodes.iter().flat_map(|times| &times[1..]));
            let mut all = episodes.concat();
            all.sort_by(f64::total_cmp);
            let mean = 1e3 * all.iter().sum::<f64>() / all.len() as f64;
            let high = 1e3 * all[all.len() * 99 / 100];
            println!("| {title} | `{planner}` | {mean:.3} | {high:.2} | {later:.2} | {first:.1} |");
        }
    }
}
