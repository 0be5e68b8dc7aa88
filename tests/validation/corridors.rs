//! Speed against density: one way, in single file and both ways.

use crowdloop::{Body, Vec2};

use crate::common::data;
use crate::tracks::{Tracks, grid, mean, one_way, percentile, ring, rows, sorted};

/// People/m² and m/s of the nine Juelich runs in a corridor 1.8 m wide.
pub const MEASURED: [(f64, f64); 9] = [
    (0.50, 1.34),
    (0.55, 1.39),
    (0.67, 1.35),
    (1.14, 1.21),
    (1.56, 1.01),
    (1.68, 0.96),
    (2.06, 0.66),
    (2.46, 0.44),
    (3.06, 0.34),
];

fn assert_measured_speeds(width: f64, overrides: &[&str]) {
    let errors = MEASURED.map(|(density, speed)| {
        let tracks = one_way(width, 150.0 / density / width, 150, overrides);
        tracks.speed(|time, _| time > 10.0) - speed
    });
    let is_met = mean(errors.map(f64::abs)) <= 0.08 && errors.iter().all(|error| error.abs() <= 0.15);
    assert!(is_met, "{width} m {overrides:?}: {errors:.2?}");
}

#[test]
fn speed_falls_with_density_as_measured() {
    assert_measured_speeds(1.8, &[]);
}

#[test]
fn the_same_speeds_hold_in_a_wider_corridor_and_at_a_longer_time_step() {
    assert_measured_speeds(3.0, &["time_step=0.1"]);
}

#[test]
fn single_file_is_as_slow_as_on_the_oval() {
    for (count, measured) in [(4, 1.05), (8, 0.99), (16, 0.66)] {
        let speed = one_way(0.6, 14.97, count, &["people.0.speed=1.05"]).speed(|time, _| time > 10.0);
        assert!((speed - measured).abs() < 0.1, "{count} people: {speed} m/s");
    }
}

/// The share of points that lie in the band of RiMEA 16.
pub fn single_file_in_band(data: &std::path::Path) -> f64 {
    const LENGTH_M: f64 = 30.0;
    let band = rows(data.join("trajectories/juelich/single_file/rimea16_percentile_reference.csv"));
    let is_in_band = |density: f64, speed: f64| {
        let above = band.partition_point(|row| row[0] < density).clamp(1, band.len() - 1);
        let low = &band[above - 1];
        let high = &band[above];
        let edge = |column: usize| low[column] + (high[column] - low[column]) * (density - low[0]) / (high[0] - low[0]);
        (edge(1)..=edge(3)).contains(&speed)
    };
    let mut inside = Vec::new();
    for count in (9..=63).step_by(6) {
        let tracks = one_way(0.6, LENGTH_M, count, &[]);
        for frame in 20..60 {
            let bodies: Vec<Body> = tracks.people.values().map(|track| track[frame].1).collect();
            inside.extend(bodies.iter().map(|me| {
                let ahead = sorted(bodies.iter().map(|other| (me.position.y - other.position.y).rem_euclid(LENGTH_M)));
                f64::from(is_in_band(2.0 / (ahead[1] + LENGTH_M - ahead[count - 1]), -me.velocity.y))
            }));
        }
    }
    mean(inside)
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn single_file_lies_in_the_band_of_rimea_16() {
    let data = data();
    let share = single_file_in_band(&data);
    assert!(share >= 0.75, "{share}");
}

/// One person a square metre, 4 m by 15 m; the first half walk towards +y.
pub fn two_way(duration: f64) -> String {
    let (up, down): (Vec<[f64; 2]>, Vec<_>) =
        grid(4.0, 15.0, 60).into_iter().partition(|[x, y]| (x + y).floor() % 2.0 == 0.0);
    let floor = ring(4.0, 15.0);
    format!(
        "{floor}\nduration: {duration}
people: [{{at: {up:?}, do: [walk: {{direction: [0, 1]}}]}}, {{at: {down:?}, do: [walk: {{direction: [0, -1]}}]}}]"
    )
}

/// One of the Juelich runs, with the set-up of `validation/corridors.py`: people/m² and m/s in the corridor.
pub fn rebuilt_run(entrance: f64, exit: f64, count: u32, seed: u64) -> (f64, f64) {
    let top = 8.5 + f64::from(count) / 18.0;
    let [gate, end] = [entrance / 2.0, exit / 2.0];
    let side = [
        [3.0, top],
        [3.0, 8.2],
        [gate, 8.2],
        [gate, 8.0],
        [1.9, 8.0],
        [1.9, 4.0],
        [0.9, 4.0],
        [0.9, -3.99],
        [end, -4.0],
        [end, -4.1],
        [1.9, -4.1],
        [1.9, -7.0],
    ];
    let outline: Vec<[f64; 2]> =
        side.into_iter().chain(side.into_iter().rev().map(|[x, y]| [-x, y])).chain([side[0]]).collect();
    let yaml = format!(
        "duration: 150\nwalls: [{outline:?}]\nplaces: {{out: {{exit: [[-1.9, -6.5], [1.9, -6.5]]}}}}
people: [{{count: {count}, area: [[-3, 8.3], [3, 8.3], [3, {top}], [-3, {top}]], speed: {{mean: 1.43, sd: 0.2}}, do: [go: out]}}]"
    );
    let tracks = Tracks::of(&yaml, &[], seed, 0.25);
    let [from, until] = [35, 75].map(|percent| percentile(tracks.crossings(), percent));
    let is_counted = |time: f64, p: Vec2| (from..until).contains(&time) && (-2.0..0.0).contains(&p.y);
    let samples = tracks.samples().filter(|(time, body)| is_counted(*time, body.position)).count();
    (samples as f64 * 0.25 / (until - from) / 3.6, tracks.speed(is_counted))
}

#[test]
fn people_on_a_route_are_as_fast_as_measured() {
    let error =
        mean([3, 4, 6, 7, 8].map(|run| MEASURED[run]).map(|(density, speed)| (filled(density, 1) - speed).abs()));
    let (density, speed) = rebuilt_run(1.8, 1.8, 220, 1);
    assert!(error <= 0.08 && (density * speed * 1.8 / 2.89 - 1.0).abs() <= 0.15, "{error}; {speed} m/s at {density}");
}

/// The speed in the middle of a corridor that is 1.8 m wide and filled to `density`, on the way to an exit.
pub fn filled(density: f64, seed: u64) -> f64 {
    let at = grid(1.8, 50.0, (density * 1.8 * 50.0) as usize);
    let yaml = format!(
        "duration: 15\nwalls: [[[0, -3], [0, 50], [1.8, 50], [1.8, -3]]]\nplaces: {{out: {{exit: [[0, -2], [1.8, -2]]}}}}
people: [{{at: {at:?}, do: [go: out]}}]"
    );
    Tracks::of(&yaml, &[], seed, 0.5).speed(|time, p| time > 8.0 && (18.0..30.0).contains(&p.y))
}

fn way(body: &Body) -> f64 {
    if body.id < 30 { 1.0 } else { -1.0 }
}

/// In one frame of [`two_way`]: 1 if all within 0.3 m of a person's line go the same way, and about 0 if mixed.
pub fn lane_order(tracks: &Tracks, index: usize) -> f64 {
    let frame = || tracks.people.values().map(move |track| track[index].1);
    let lane = |me: Body| frame().filter(move |other| (other.position.x - me.position.x).abs() < 0.3);
    mean(frame().map(|me| mean(lane(me).map(|other| way(&other))).powi(2)))
}

#[test]
fn two_way_flow_forms_lanes_and_never_locks() {
    for seed in 1..=3 {
        let tracks = Tracks::of(&two_way(600.0), &[], seed, 5.0);
        let frame = |index: usize| tracks.people.values().map(move |track| track[index].1);
        let order = |index: usize| lane_order(&tracks, index);
        let mixed = order(0);
        let settled = mean((6..120).map(order));
        assert!(mixed < 0.1 && settled > 0.7, "seed {seed}: lane order {mixed}, then {settled}");
        let slowest =
            (2..120).map(|index| mean(frame(index).map(|body| body.velocity.y * way(&body)))).fold(9.0, f64::min);
        assert!(slowest > 0.5, "seed {seed}: {slowest} m/s");
    }
}
