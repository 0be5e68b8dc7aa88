//! The figures of docs/performance.md. `cargo bench --bench speed -- WORD` runs the parts with that name.

use std::hint::black_box;
use std::time::Instant;

use crowdloop::{Episode, OccupancyGrid, Scenario, Setting, Simulation};
use rand::{RngExt, SeedableRng};
use serde_json::json;

const ROUNDS: usize = 5;

fn prepare(scenario: &serde_json::Value) -> Setting {
    Setting::new(Scenario::parse("bench", &scenario.to_string(), &[]).unwrap()).unwrap()
}

fn medians<const N: usize>(mut measure: impl FnMut() -> [f64; N]) -> [f64; N] {
    let rounds: Vec<[f64; N]> = (0..ROUNDS).map(|_| measure()).collect();
    std::array::from_fn(|index| {
        let mut values: Vec<f64> = rounds.iter().map(|round| round[index]).collect();
        values.sort_by(f64::total_cmp);
        values[ROUNDS / 2]
    })
}

/// The crowd of `peers.py`: half a person a square metre, bound both ways along a hall, for 10 s.
fn counterflow(people: usize) -> Setting {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let columns = (people as f64).sqrt().ceil() as usize;
    let pitch = 2f64.sqrt();
    let mut starts = [Vec::new(), Vec::new()];
    for index in 0..people {
        let at =
            [index % columns, index / columns].map(|cell| (cell as f64 + 0.5) * pitch + random.random_range(-0.3..0.3));
        starts[random.random_range(0..2)].push(at);
    }
    let side = columns as f64 * pitch;
    let west = -30.0;
    let east = columns as f64 * pitch + 30.0;
    prepare(&json!({
        "duration": 10,
        "walls": [[[west, 0], [east, 0], [east, side], [west, side], [west, 0]]],
        "places": {"0": {"exit": [[west + 1.0, 0], [west + 1.0, side]]}, "1": {"exit": [[east - 1.0, 0], [east - 1.0, side]]}},
        "people": ([0, 1].map(|way| json!({"at": starts[way], "speed": 1.34, "do": [{"go": way.to_string()}]}))),
    }))
}

/// A square of bays, each with a till, 24 seats at four tables, and 30 people. Anybody may use any till and seat.
fn food_court(bays_a_side: u32) -> Setting {
    const BAY_M: f64 = 14.0;
    let side = f64::from(bays_a_side) * BAY_M;
    let outline = |x: f64, y: f64, width: f64, depth: f64| {
        json!([[x, y], [x + width, y], [x + width, y + depth], [x, y + depth], [x, y]])
    };
    let mut walls = vec![outline(0.0, 0.0, side, side)];
    let mut places = serde_json::Map::new();
    let mut seats = Vec::new();
    for bay in 0..bays_a_side.pow(2) {
        let [x, y] = [bay % bays_a_side, bay / bays_a_side].map(|index| f64::from(index) * BAY_M);
        let queue = json!({"head": [x + 2.0, y + 12.0], "direction": [0, -1], "service_time": 3});
        places.insert(format!("till{bay}"), json!({"queue": queue, "tags": ["tills"]}));
        for [x, y] in [[x + 6.0, y + 4.0], [x + 6.0, y + 9.0], [x + 10.0, y + 4.0], [x + 10.0, y + 9.0]] {
            walls.push(outline(x, y, 2.2, 0.8));
            let row =
                |y: f64, way: i32| json!({"from": [x + 0.4, y], "to": [x + 1.8, y], "count": 3, "facing": [0, way]});
            seats.extend([row(y - 0.35, 1), row(y + 1.15, -1)]);
        }
    }
    places.insert("seats".into(), json!({"seats": seats}));
    let round = json!([{"go": "tills"}, {"go": "seats"}, {"wait": {"mean": 40, "sd": 10}}]);
    let area = [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]];
    let people = json!([{"count": 30 * bays_a_side.pow(2), "area": area, "do": [{"repeat": {"do": round}}]}]);
    prepare(&json!({"duration": 90, "walls": walls, "places": places, "people": people}))
}

/// The first 40 s in which 10,000 people leave a hall by 14 doors.
fn evacuation() -> Setting {
    const SIDE_M: u32 = 140;
    let door = |index: u32| {
        let [x, y] = [10 + 20 * (index / 2), SIDE_M * (index % 2)];
        (format!("door{index}"), json!({"exit": [[x, y], [x + 3, y]]}))
    };
    let hall = [[0, 0], [SIDE_M, 0], [SIDE_M, SIDE_M], [0, SIDE_M], [0, 0]];
    prepare(&json!({
        "duration": 40,
        "walls": [hall],
        "places": (0..14).map(door).collect::<serde_json::Map<_, _>>(),
        "alarm": {"time": 1},
        "people": [{"count": 10_000, "area": hall[..4], "do": [{"wait": 999}]}],
    }))
}

/// Runs an episode to its end on so many threads.
fn play(setting: &Setting, seed: u64, threads: usize) -> Simulation {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
        let mut simulation = Simulation::new(setting, seed).unwrap();
        let mut planners = simulation.scenario_planners();
        while !simulation.is_over() {
            simulation.consult(&mut planners);
            simulation.step();
        }
        simulation
    })
}

/// A small crowd is run again and again, or one quiet or busy moment would decide its figure.
fn nanoseconds_a_person_step(setting: &Setting, threads: usize) -> f64 {
    const FEWEST_PERSON_STEPS: u64 = 8_000_000;
    let mut seconds = 0.0;
    let mut person_steps = 0;
    while person_steps < FEWEST_PERSON_STEPS {
        let simulation = play(setting, 1, threads);
        seconds += simulation.stepping_time().as_secs_f64();
        person_steps += simulation.person_steps();
    }
    seconds * 1e9 / person_steps as f64
}

/// The most memory that this process has held so far, where Linux tells.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok());
    kilobytes.map_or("unknown".into(), |kilobytes| format!("{:.0} MB", kilobytes / 1e3))
}

/// The time that a virtual machine's host has kept from its cores so far, where Linux tells.
fn stolen_seconds() -> Option<f64> {
    const TICKS_PER_S: f64 = 100.0;
    let times = std::fs::read_to_string("/proc/stat").ok()?;
    Some(times.split_whitespace().nth(8)?.parse::<f64>().ok()? / TICKS_PER_S)
}

fn warehouse() {
    let Some(data) = std::env::var_os("CROWDLOOP_DATA") else { return println!("skipped: CROWDLOOP_DATA is not set") };
    let map = std::path::Path::new(&data).join("maps/nav2_warehouse/warehouse.yaml");
    let grid = Simulation::new(&prepare(&json!({"map": map})), 1).unwrap().map().clone();
    let spots = open_spots(&grid, 401);
    let places: serde_json::Map<_, _> = spots[..200]
        .iter()
        .enumerate()
        .map(|(index, at)| (format!("p{index}"), json!({"point": {"at": at}})))
        .collect();
    let people: Vec<_> = spots[200..400]
        .iter()
        .enumerate()
        .map(|(index, at)| json!({"at": [at], "do": [{"go": format!("p{index}")}]}))
        .collect();
    let robot = json!({"start": [spots[400][0], spots[400][1], 0], "sensors": {"lidar": {"rays": 1080, "range": 30}}});
    let scenario = json!({"map": map, "places": places, "people": people, "robots": [robot]});
    let [load, scan] = medians(|| {
        let started = Instant::now();
        let mut simulation = Simulation::new(&prepare(&scenario), 1).unwrap();
        let load = started.elapsed().as_secs_f64();
        let mut scanning = 0.0;
        for _ in 0..200 {
            simulation.step();
            let started = Instant::now();
            black_box(simulation.scan(0));
            scanning += started.elapsed().as_secs_f64();
        }
        [load, scanning / 200.0]
    });
    println!("loading, with 200 destinations and 200 routes: {load:.3} s, {}", peak_memory());
    println!("a scan of 1,080 rays among 200 people: {:.3} ms", scan * 1e3);
}

/// Points with 0.9 m of free floor on every side, which keeps them out of the racks.
fn open_spots(grid: &OccupancyGrid, count: usize) -> Vec<[f64; 2]> {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let reach = (0.9 / grid.resolution) as isize;
    let cells = std::iter::repeat_with(|| [grid.width, grid.height].map(|side| random.random_range(0..side) as isize));
    let is_open = |&[column, row]: &[isize; 2]| {
        (-reach..=reach).all(|dx| (-reach..=reach).all(|dy| grid.is_open(column + dx, row + dy)))
    };
    cells.filter(is_open).take(count).map(|[column, row]| grid.point_at(column as f64, row as f64).into()).collect()
}

fn scale() {
    let settings = [1000, 10_000, 100_000].map(counterflow);
    let runs = [(0, 1), (1, 1), (1, 2), (2, 1), (2, 2)];
    // Ratios are taken within a round, so that a change in the machine's load falls on both sides.
    let [small, middle, large, growth, middle_gain, large_gain] = medians(|| {
        let [small, middle, middle_shared, large, large_shared] =
            runs.map(|(size, threads)| nanoseconds_a_person_step(&settings[size], threads));
        [small, middle, large, large / small, middle / middle_shared, large / large_shared]
    });
    println!(
        "a person-step among 1,000, 10,000 and 100,000: {small:.0}, {middle:.0} and {large:.0} ns; growth {growth:.2}"
    );
    println!("two threads against one, 10,000 and 100,000: {middle_gain:.2} and {large_gain:.2} times");
    println!(
        "100,000 people at 20 Hz on one thread: {:.1} times real time, {}",
        1e9 / (large * 1e5 * 20.0),
        peak_memory()
    );
}

fn venues() {
    let settings = [food_court(6), food_court(18), evacuation()];
    let runs = [(0, 1), (1, 1), (1, 2), (2, 1), (2, 2)];
    let [small, large, growth, court_gain, leaving, leaving_gain] = medians(|| {
        let [small, large, large_shared, leaving, leaving_shared] =
            runs.map(|(scene, threads)| nanoseconds_a_person_step(&settings[scene], threads));
        [small, large, large / small, large / large_shared, leaving, leaving / leaving_shared]
    });
    println!("a person-step in a food court of 1,080 and 9,720: {small:.0} and {large:.0} ns; growth {growth:.2}");
    println!("a person-step in an evacuation of 10,000: {leaving:.0} ns");
    println!("two threads against one, food court and evacuation: {court_gain:.2} and {leaving_gain:.2} times");
}

fn lunch_rush() {
    const WARM_UP_S: f64 = 60.0;
    let sim_time =
        |result: &str| serde_json::from_str::<serde_json::Value>(result).unwrap()["sim_time"].as_f64().unwrap();
    for planner in ["dpc", "follow_path"] {
        let scenario = Scenario::load("lunch_rush", &[format!("robots.0.planner={planner}")]).unwrap();
        let [speed] = medians(|| {
            let started = Instant::now();
            let setting = Setting::new(scenario.clone()).unwrap();
            let episodes = (1..=5).map(|seed| Episode::new(&setting, seed).extra_runs(false).run().unwrap());
            let simulated: f64 = episodes.map(|episode| sim_time(&episode.to_json()) + WARM_UP_S).sum();
            [simulated / started.elapsed().as_secs_f64()]
        });
        println!("whole scored episodes with {planner}, warm-up included: {speed:.0} times real time");
    }
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    // In order of the memory that they need, since only the peak can be read.
    let parts: [(&str, fn()); 4] =
        [("warehouse", warehouse), ("lunch_rush", lunch_rush), ("venues", venues), ("scale", scale)];
    for (name, part) in parts.into_iter().filter(|(name, _)| words.is_empty() || words.iter().any(|word| word == name))
    {
        println!("== {name}");
        let started = Instant::now();
        let stolen_before = stolen_seconds();
        part();
        if let Some((before, after)) = stolen_before.zip(stolen_seconds()) {
            println!(
                "in {:.1} s, of which the host took {:.1} s from the cores",
                started.elapsed().as_secs_f64(),
                after - before
            );
        }
    }
}
