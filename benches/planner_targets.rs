//! The tables of results in docs/planner.md.
//!
//! `cargo bench --bench planner_targets` prints them all; `-- arena follow` picks some. The maps need `CROWDLOOP_DATA`.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/planner/episode.rs"]
mod episode;

use std::path::Path;

use episode::{CAR, CART, Crossing, DRIVES, Outcome, POOR_TRACKER, run, setting};
use rayon::prelude::*;

const PLANNERS: [&str; 3] = ["dpc", "dpc_paper", "follow_path"];
/// The planners were tuned on seeds below 1,000.
const FIRST_SEED: u64 = 10_001;
const SEEDS: u64 = 100;
const SEEDS_FOR_EACH_MODEL: u64 = 10;
const SEEDS_FOR_A_VARIANT: u64 = 20;
/// A wide robot is this much smaller in radius than the widest disc that can cross a map.
const SPARE_M: f64 = 0.03;

fn sample(scenario: &str, planner: &str, overrides: &[&str], seeds: u64) -> Vec<Outcome> {
    let planner = format!("robots.0.planner={planner}");
    let setting = setting(scenario, &[overrides, &[planner.as_str()]].concat());
    (FIRST_SEED..FIRST_SEED + seeds).into_par_iter().map(|seed| run(&setting, seed)).collect()
}

fn percent(ends: &[Outcome], holds: impl Fn(&Outcome) -> bool) -> String {
    format!("{:.1} %", 100.0 * ends.iter().filter(|end| holds(end)).count() as f64 / ends.len() as f64)
        .replace(".0 ", " ")
}

fn median_time(ends: &[Outcome]) -> String {
    let mut times: Vec<f64> = ends.iter().filter_map(|end| end.time_to_goal).collect();
    times.sort_by(f64::total_cmp);
    times.get(times.len() / 2).map_or("none".into(), |time| format!("{time:.1} s"))
}

/// Contacts that it caused with bodies, and contacts with walls.
fn contacts(ends: &[Outcome]) -> String {
    format!("{}; {}", percent(ends, |end| end.drove_into_somebody), percent(ends, |end| end.touched_a_wall))
}

fn heading(title: &str, first_column: &str) {
    println!("\n{title}\n\n| {first_column} | `{}` |\n|---|---|---|---|", PLANNERS.join("` | `"));
}

fn row(label: &str, cell: impl FnMut(&str) -> String) {
    println!("| {label} | {} |", PLANNERS.map(cell).join(" | "));
}

fn arena() {
    heading("Arena: arrives with no contact of any kind; median time", "Obstacles");
    for count in [0, 50, 100, 200] {
        row(&count.to_string(), |planner| {
            let ends =
                sample("arena", planner, &[&format!("obstacles.0.count={count}")], if count > 0 { SEEDS } else { 1 });
            format!("{}; {}", percent(&ends, Outcome::is_clean_arrival), median_time(&ends))
        });
    }
}

fn cafeteria() {
    heading("Cafeteria: arrives; drives into somebody; touches a wall; median time", "Tracker, drive");
    for (label, tracker) in [("Exact", &[][..]), ("Poor", &[POOR_TRACKER])] {
        for drive in DRIVES {
            row(&format!("{label}, {}", drive.trim_start_matches("robots.0.drive=")), |planner| {
                let under = |model| {
                    let model = format!("model={model}");
                    sample("cafeteria", planner, &[&[drive, &model], tracker].concat(), SEEDS_FOR_EACH_MODEL)
                };
                let ends: Vec<Outcome> = crowdloop::crowd_models().into_iter().flat_map(under).collect();
                let arrives = percent(&ends, |end| end.time_to_goal.is_some());
                format!("{arrives}; {}; {}", contacts(&ends), median_time(&ends))
            });
        }
    }
}

fn follow() {
    heading(
        "Following: mean share of the time within 3 m; episodes with at least 90 %; drives into somebody; touches a wall",
        "Robot",
    );
    let cases: [(&str, &[&str]); 3] =
        [("As built in", &[]), ("Ackermann", &[DRIVES[1]]), ("Poor tracker", &[POOR_TRACKER])];
    for (label, overrides) in cases {
        row(label, |planner| {
            let ends =
                sample("follow", planner, overrides, if overrides.is_empty() { SEEDS } else { SEEDS_FOR_A_VARIANT });
            let mean = 100.0 * ends.iter().map(|end| end.following_share).sum::<f64>() / ends.len() as f64;
            let near = percent(&ends, |end| end.following_share >= 0.9);
            let causes = contacts(&ends);
            format!("{mean:.1} %; {near}; {causes}")
        });
    }
}

fn maps() {
    let Some(data) = std::env::var_os("CROWDLOOP_DATA") else {
        return println!("\nMaps: skipped, because CROWDLOOP_DATA is not set");
    };
    heading("Maps: arrives, of 16 trips; touches a wall", "Map");
    for crossing in Crossing::all(Path::new(&data)) {
        let robots =
            [0.3, crossing.widest_radius - SPARE_M].into_iter().flat_map(|radius| DRIVES.map(|drive| (radius, drive)));
        let trips: Vec<_> =
            robots.flat_map(|robot| [0.0, 0.5, 1.0, -0.5].map(|turns| (robot, turns * std::f64::consts::PI))).collect();
        row(&crossing.name, |planner| {
            let trip = |&((radius, drive), yaw): &((f64, &str), f64)| {
                sample(&crossing.scenario(radius, yaw), planner, &[drive], 1)
            };
            let ends: Vec<Outcome> = trips.par_iter().flat_map(trip).collect();
            let count = |holds: fn(&&Outcome) -> bool| ends.iter().filter(holds).count();
            format!("{}; {}", count(|end| end.time_to_goal.is_some()), count(|end| end.touched_a_wall))
        });
    }
}

fn carts() {
    let Some(data) = std::env::var_os("CROWDLOOP_DATA") else {
        return println!("\nCarts: skipped, because CROWDLOOP_DATA is not set");
    };
    println!("\n| Drive | Trips | Arrive | Touch a wall | Maps with a failure |\n|---|---|---|---|---|");
    let crossings = Crossing::all(Path::new(&data));
    let trips: Vec<(&Crossing, f64)> =
        crossings.iter().flat_map(|it| [0.0, 1.57, 3.1, -1.57].map(|yaw| (it, yaw))).collect();
    for (drive, footprint) in [("differential", CART), ("omni", CART), ("ackermann", CAR)] {
        let keys = format!("drive: {drive}, footprint: {footprint}, wheelbase: 0.8");
        let ends: Vec<Outcome> =
            trips.par_iter().map(|(crossing, yaw)| run(&crossing.setting_for(&keys, *yaw), 1)).collect();
        let arrivals = ends.iter().filter(|end| end.time_to_goal.is_some()).count();
        let touches = ends.iter().filter(|end| end.touched_a_wall).count();
        let failed = trips.iter().zip(&ends).filter(|(_, end)| !end.is_clean_arrival());
        let mut maps: Vec<&str> = failed.map(|((crossing, _), _)| crossing.name.as_str()).collect();
        maps.dedup();
        println!("| `{drive}` | {} | {arrivals} | {touches} | {} |", trips.len(), maps.join(", "));
    }
}

fn main() {
    let asked: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let tables: [(&str, fn()); 5] =
        [("arena", arena), ("cafeteria", cafeteria), ("follow", follow), ("maps", maps), ("carts", carts)];
    for word in &asked {
        assert!(tables.iter().any(|(name, _)| name == word), "`{word}` is none of {:?}", tables.map(|(name, _)| name));
    }
    tables
        .iter()
        .filter(|(name, _)| asked.is_empty() || asked.iter().any(|word| word == name))
        .for_each(|(_, print)| print());
}
