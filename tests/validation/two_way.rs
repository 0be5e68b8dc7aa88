//! Two crowds that meet: the six Juelich runs in a corridor, and a door.

use crate::common::data;
use crate::recorded;
use crate::tracks::{Path, Tracks, flow, mean, sorted};

/// Each run with its measured m/s. The first number of its name is the corridor's width in cm.
pub const RUNS: [(&str, f64); 6] = [
    ("bo-360-090-090", 1.28),
    ("bo-360-160-160", 0.72),
    ("boa-300-065-105", 1.08),
    ("bot-300-100-100", 0.87),
    ("bot-360-120-120", 0.94),
    ("bot-360-200-200", 0.56),
];

/// 6 m over the mean time in the middle 6 m of the corridor.
fn speed(paths: &[Path], every: f64) -> f64 {
    6.0 / mean(paths.iter().map(|path| path.iter().filter(|(_, p)| p.y.abs() <= 3.0).count() as f64 * every))
}

fn recorded_run(data: &std::path::Path, run: &str) -> Vec<Path> {
    recorded::paths(&data.join(format!("trajectories/juelich/corridor_two_way/{run}.txt")), 16.0, 0.01)
}

/// The speed, and the time that all take over the recorded time. The second shows a jam before the corridor.
pub fn rebuilt_run(data: &std::path::Path, run: &str, seed: u64) -> [f64; 2] {
    let width = run.split('-').nth(1).unwrap().parse::<f64>().unwrap() / 100.0;
    let mut paths = recorded_run(data, run);
    paths.retain(|path| (path[path.len() - 1].1 - path[0].1).norm() > 1.0);
    let people = recorded::rebuilt(&paths, |_| "{mean: 1.55, sd: 0.18}".into());
    let yaml = format!(
        "duration: 150
walls: [[[0, -4], [0, 4], [-4, 4], [-4, 10], [8, 10], [8, 4], [{width}, 4], [{width}, -4], [8, -4], [8, -10], [-4, -10], [-4, -4], [0, -4]]]
{people}"
    );
    let simulated = Tracks::of(&yaml, &[], seed, 0.25).paths();
    let end = |paths: &[Path]| paths.iter().map(|path| path[path.len() - 1].0).fold(0.0, f64::max);
    [speed(&simulated, 0.25), end(&simulated) / end(&paths)]
}

/// People a second through a door of 1 m, with 30 on each side.
pub fn door_flow(seed: u64) -> f64 {
    let yaml = "duration: 150
walls: [[[-0.5, 0], [-4, 0], [-4, 8], [4, 8], [4, 0], [0.5, 0], [0.5, -0.2], [4, -0.2], [4, -8], [-4, -8], [-4, -0.2], [-0.5, -0.2], [-0.5, 0]]]
places: {north: {exit: [[-3, 8], [3, 8]]}, south: {exit: [[-3, -8], [3, -8]]}}
people:
  - {count: 30, area: [[-4, 1], [4, 1], [4, 6], [-4, 6]], do: [go: south]}
  - {count: 30, area: [[-4, -1], [4, -1], [4, -6], [-4, -6]], do: [go: north]}";
    let crossing = |path: &Path| path.iter().find(|(_, p)| p.y * path[0].1.y < -0.5).map_or(300.0, |sample| sample.0);
    flow(&sorted(Tracks::of(yaml, &[], seed, 0.25).paths().iter().map(crossing)))
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn the_rebuilt_runs_are_as_fast_as_the_recorded_ones_and_none_jams() {
    let data = data();
    let errors = RUNS.map(|(run, measured)| {
        assert!((speed(&recorded_run(&data, run), 1.0 / 16.0) / measured - 1.0).abs() < 0.02, "{run}");
        let runs = [1, 2, 3].map(|seed| rebuilt_run(&data, run, seed));
        assert!(runs.iter().all(|[speed, duration]| *speed > 0.6 * measured && *duration < 1.5), "{run}: {runs:.2?}");
        mean(runs.map(|[speed, _]| speed)) / measured - 1.0
    });
    assert!(mean(errors.map(f64::abs)) <= 0.1, "{errors:.2?}");
}

#[test]
fn two_crowds_pass_a_door_of_one_metre_at_half_the_one_way_rate_or_more() {
    let flow = mean((1..=6).map(door_flow));
    assert!(flow > 1.0, "{flow} people/s");
}
