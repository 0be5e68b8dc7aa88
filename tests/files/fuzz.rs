//! Seeded mutations of good files: each must be read or refused, without a panic. `CROWDLOOP_FUZZ=100`
//! tries a hundred times as many.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::desk::{Desk, map_yaml};
use crate::import::{PEDSIM, desk_with_rooms, hunav};

const NUMBERS: [&str; 16] = [
    "0",
    "-1",
    "1",
    "2",
    "0.001",
    "1e-320",
    "0.3",
    "7.5",
    "60",
    "-40",
    "1e7",
    "1e308",
    ".nan",
    "inf",
    "18446744073709551616",
    "",
];
const MARKS: [&str; 26] = [
    "\n", "\r", "\t", " ", "\"", "'", ",", ";", ":", "#", "[", "]", "{", "}", "- ", "&a ", "*a", "<<: ", "<", "/>",
    "\0", "é", "\u{feff}", "\u{2028}", "null", "&#10;",
];

const SCENARIO: &str = "\
extends: base.yaml
seed: 2
walls: [[[0, 0], [9, 0], [9, 9]]]
doors: [{between: [[4, 0], [4, 2]], closed: [{start: 0.1, end: 0.2}]}]
ramps: [{area: [[1, 1], [2, 1], [2, 2]], slope: [0.1, 0]}]
avoid: [{area: [[3, 3], [4, 3], [4, 4]], cost: 3}]
places:
  till: {queue: {head: [6, 6], direction: [0, -1], service_time: {mean: 2, sd: 1}, spacing: 0.7}, tags: [t]}
  chairs: {seats: [{from: [1, 7], to: [3, 7], count: 3}]}
people:
  - {name: a, count: 3, area: &area [[1, 1], [5, 1], [5, 5]], radius: 0.2, group_size: 2, do: [go: t, go: chairs, wait: 1]}
  - {rate: 2, area: *area, speed: {min: 1, max: 2}, reactions: {scared: 0.5}, do: [repeat: {times: 2, do: [follow: {who: a}]}]}
alarm: {time: 0.2, delay: 0}
obstacles: [{at: [7, 3], velocity: [1, 0], radius: 0.3, bounce: true}]
robots: [{start: [8, 1, 0], radius: 0.3, goal: [2, 8]}]
";

fn mutated(sample: &[u8], random: &mut Pcg64Mcg) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..random.random_range(1..=3) {
        let at = random.random_range(0..=bytes.len());
        let end = (at + random.random_range(0..12)).min(bytes.len());
        let is_numeric = |byte: &&u8| byte.is_ascii_digit() || **byte == b'.';
        let (range, new) = match random.random_range(0..10) {
            0 => (at..end, Vec::new()),
            1 => (at..at, bytes[random.random_range(0..=at)..end].iter().copied().take(200).collect()),
            2 => (at..end.min(at + 1), vec![random.random()]),
            3 | 4 => (at..at, MARKS[random.random_range(0..MARKS.len())].into()),
            5 if random.random_bool(0.3) => (at..bytes.len(), Vec::new()),
            _ => {
                let start = at + bytes[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
                let length = bytes[start..].iter().take_while(is_numeric).count();
                (start..start + length, NUMBERS[random.random_range(0..NUMBERS.len())].into())
            }
        };
        bytes.splice(range, new);
    }
    bytes
}

/// Puts `cases` mutations of `samples` in the file `name`; `is_read` says whether one was accepted.
fn fuzz(desk: &Desk, name: &str, samples: &[impl AsRef<[u8]>], cases: u64, is_read: impl Fn() -> bool) {
    let cases = cases * std::env::var("CROWDLOOP_FUZZ").map_or(1, |times| times.parse().unwrap());
    let mut accepted = 0;
    let mut failures = Vec::new();
    for seed in 0..cases {
        let bytes = mutated(samples[seed as usize % samples.len()].as_ref(), &mut Pcg64Mcg::seed_from_u64(seed));
        desk.put(name, &bytes);
        match catch_unwind(AssertUnwindSafe(&is_read)) {
            Ok(is_read) => accepted += u64::from(is_read),
            Err(_) => failures.push(format!("seed {seed}: {}", bytes.escape_ascii())),
        }
    }
    assert!(failures.is_empty(), "{} failed, such as {:#?}", failures.len(), &failures[..failures.len().min(5)]);
    println!("{name}: {accepted} of {cases} were accepted");
    assert!(accepted > cases / 20 && accepted < cases, "the mutations test nothing");
}

fn steps_soundly(desk: &Desk) -> bool {
    let Ok(mut simulation) = desk.try_start("s.yaml").map_err(|error| error.to_string()) else { return false };
    (0..6).for_each(|_| simulation.step());
    assert!(simulation.bodies().all(|body| (body.position + body.velocity).norm().is_finite()));
    true
}

#[test]
fn mutated_scenarios_are_read_or_refused() {
    let desk = Desk::new();
    desk.put("base.yaml", "places: {door: {exit: [[0, 4], [0, 5]]}}\npeople: [at: [[7, 8]]]");
    fuzz(&desk, "s.yaml", &[SCENARIO], 1500, || steps_soundly(&desk));
}

#[test]
fn mutated_maps_are_read_or_refused() {
    let desk = Desk::new();
    let yaml = map_yaml("m.img", 0.5) + "mode: scale";
    let images = crate::maps::images();
    desk.put("s.yaml", "map: m.yaml").put("m.img", &images[0]);
    fuzz(&desk, "m.yaml", &[&yaml], 1000, || steps_soundly(&desk));
    fuzz(desk.put("m.yaml", yaml), "m.img", &images, 3000, || steps_soundly(&desk));
}

#[test]
fn mutated_recordings_are_read_or_refused() {
    let desk = Desk::new();
    desk.put("s.yaml", "people: [recording: {file: r.txt, frame_rate: 10, unit: m}]");
    fuzz(&desk, "r.txt", &crate::recordings::tables(), 2000, || steps_soundly(&desk));
    desk.put("s.yaml", "people: [recording: {file: r.txt}]");
    let others = ["vadere.traj", "time_first.csv"].map(crate::formats::case);
    fuzz(&desk, "r.txt", &others, 1000, || steps_soundly(&desk));
}

#[test]
fn an_sqlite_file_with_changed_bytes_is_read_or_refused() {
    let desk = Desk::new();
    desk.put("s.yaml", "people: [recording: {file: r.sqlite}]");
    let sample = crate::formats::case("many_pages.sqlite");
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let is_read = |_: &u32| {
        let mut bytes = sample.clone();
        // Half of the changes are in the head of a page, which holds its pointers.
        for within in [24, 512] {
            bytes[512 * random.random_range(0..sample.len() / 512) + random.random_range(0..within)] = random.random();
        }
        steps_soundly(desk.put("r.sqlite", bytes))
    };
    assert!((50..950).contains(&(0..1000).filter(is_read).count()));
}

#[test]
fn mutated_imports_give_a_scenario_or_are_refused() {
    let desk = desk_with_rooms(12);
    let custom = "{type: 5, configuration: 1, duration: 12, once: false, dist: 2.5}";
    let samples = [PEDSIM.into(), hunav(custom, "[g0, g1]"), PEDSIM.into(), hunav("{type: Scared}", "[1, 2]")];
    fuzz(&desk, "file", &samples, 200, || {
        let (status, printed) = desk.command(&["import", "file", "-o", "s.yaml"]);
        // A fault must be found in the user's file, and not only in what was made of it.
        assert!(status == 0 || (status == 2 && !printed.contains("the scenario made of")), "{printed}");
        status == 0
    });
}
