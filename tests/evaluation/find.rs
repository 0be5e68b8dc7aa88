//! `crowdloop find`: it finds what seeds miss, shrinks it, and reports only what is fair.

#[path = "../../benches/planted/mod.rs"]
mod planted;

use std::sync::atomic::{AtomicUsize, Ordering};

use crowdloop::{Command, Episode, Find, FindResult, Metric, Observation, Planner, Scenario, Setting, Suite};
use planted::{FAULTS, Fault, GivesWay, HALL, SOUND};
use serde_json::json;

use crate::shell::Shell;

const CROSSING: &str = "{duration: 60, walls: [[[0, -6], [16, -6], [16, 6], [0, 6], [0, -6]]],
    places: {north: {exit: [[1, 5.5], [15, 5.5]]}},
    people: [{rate: 0.4, area: [[3, -5.5], [13, -5.5], [13, -5], [3, -5]], reactions: {unaware: 0.3}, do: [go: north]}],
    robots: [{start: [1, 0, 0], goal: [15, 0], planner: blind}], expect: {success: true, robot_caused_contacts: 0}}";

fn search(fault: Fault) -> Find {
    Find::new(HALL).planner("planted", move |_, _| Box::new(GivesWay(fault)))
}

fn passes(yaml: &str, fault: Fault) -> bool {
    let scenario = Scenario::parse("found", yaml, &[]).unwrap();
    let seed = scenario.seed();
    let episode = Episode::new(&Setting::new(scenario).unwrap(), seed).extra_runs(false);
    episode.planner("planted", move |_, _| Box::new(GivesWay(fault))).run().unwrap().passed()
}

#[test]
fn it_finds_a_fault_that_as_many_plain_seeds_miss_and_the_scene_shows_that_fault() {
    let (_, drops_fast_tracks) = FAULTS[0];
    let suite = Suite::new([HALL]).seeds(30).extra_runs(false);
    assert!(suite.planner("planted", move |_, _| Box::new(GivesWay(drops_fast_tracks))).run().unwrap().passed());
    for seed in 1..=3 {
        let result = search(drops_fast_tracks).seed(seed).budget(30).failures(1).run().unwrap();
        let [found] = &result.failures[..] else { panic!("{result}") };
        assert_eq!((found.metric, found.repeats), (Some(Metric::RobotCausedContacts), true));
        assert!(found.people <= 3 && found.yaml.lines().count() < 25, "{}", found.yaml);
        assert!(!passes(&found.yaml, drops_fast_tracks) && passes(&found.yaml, SOUND), "{}", found.yaml);
        // The scenario's speeds reach three standard deviations above 1.34 m/s.
        let speeds = found.yaml.split("speed: ").skip(1).map(|rest| rest.split([',', '}', '\n']).next().unwrap());
        let fastest = speeds.map(|speed| speed.parse::<f64>().unwrap()).fold(0.0, f64::max);
        assert!((1.8..=2.12).contains(&fastest), "{}", found.yaml);
    }
}

#[test]
fn a_sound_planner_passes() {
    let result = search(SOUND).budget(100).run().unwrap();
    assert!(result.passed && result.episodes == 100, "{result}");
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads_and_copies_are_merged() {
    let [one, three] =
        [1, 3].map(|threads| search(FAULTS[1].1).budget(60).failures(20).threads(threads).run().unwrap());
    assert_eq!(one.to_json(), three.to_json());
    assert!(one.failures.iter().map(|found| found.copies).sum::<usize>() > one.failures.len(), "{one}");
}

#[test]
fn it_says_how_often_a_planner_that_does_not_repeat_fails() {
    let made = AtomicUsize::new(0);
    let fault_of_the_day =
        move || if made.fetch_add(1, Ordering::Relaxed).is_multiple_of(2) { FAULTS[0].1 } else { SOUND };
    let find = Find::new(HALL).planner("moody", move |_, _| Box::new(GivesWay(fault_of_the_day())));
    let result = find.budget(200).shrink_budget(60).failures(1).threads(1).run().unwrap();
    assert!(result.to_string().contains("the scene failed in 10 of 20 runs"), "{result}");
}

#[test]
fn the_command_writes_a_scene_that_fails_under_run_from_any_folder() {
    let shell = Shell::with(&[("crossing.yaml", CROSSING), ("out/keep", "")]);
    let result = shell
        .run(1, "crowdloop find crossing.yaml --budget 20 --failures 1 -o out/f.yaml --report f.html --json")
        .json();
    let found = &result["failures"][0];
    assert_eq!((&found["people"], &found["reference_passes"]), (&json!(1), &json!(true)));
    assert_eq!(found["yaml"], shell.read("out/f.yaml"));
    let again = shell.run(1, "crowdloop run out/f.yaml --no-delay --json").json();
    assert!(again["failures"].as_array().unwrap().iter().any(|it| it["explanation"] == found["explanation"]));
    assert!(shell.read("f.html").contains(found["explanation"].as_str().unwrap()));
    shell.run(0, "crowdloop run out/f.yaml --no-delay --planner reference");
}

#[test]
fn a_stated_range_is_searched_and_nothing_is_written_without_a_failure() {
    let yaml =
        "{duration: 12, robots: [{start: [0, 0, 0], goal: [6, 0], planner: follow_path}], expect: {success: true}}";
    let shell = Shell::with(&[("trip.yaml", yaml)]);
    shell.run(0, "crowdloop find trip.yaml --budget 5 -o f.yaml");
    assert_eq!(shell.files(), ["trip.yaml"]);
    // It needs 5.5 m in 12 s, so it fails below about 0.47 m/s.
    shell.run(1, "crowdloop find trip.yaml --budget 80 --failures 1 --vary robots.0.max_speed=0.44..2.0 -o f.yaml");
    let result = shell.run(1, "crowdloop run f.yaml --json").json();
    let speed = &result["resolved_scenario"]["robots"][0]["max_speed"];
    assert!((0.44..0.49).contains(&speed.as_f64().unwrap()));
}

#[test]
fn somebody_who_appears_beside_the_robot_or_blocks_it_on_purpose_is_no_finding() {
    let robot = "robots: [{start: [0, 0, 0], goal: [12, 0], planner: blind}], duration: 20";
    let beside =
        "people: [{at: [[4.8, 0.52]], start: 4.6, reactions: {unaware: 1}, do: [walk: {direction: [0.5, -1]}]}]";
    let blocker = "people: [{at: [[6, 2]], reactions: {threatening: {share: 1, duration: 99}}, do: [wait: 99]}]";
    for (people, bound) in [(beside, "min_person_distance: {min: 0.3}"), (blocker, "min_person_distance: {min: 1}")] {
        let shell = Shell::with(&[("s.yaml", &format!("{{{robot}, {people}, expect: {{{bound}}}}}"))]);
        shell.run(1, "crowdloop test s.yaml --seeds 1 --no-delay");
        let result = Find::new(shell.path("s.yaml")).budget(6).run().unwrap();
        assert!(result.unfair > 0 && result.failures.is_empty(), "{result}");
        assert_eq!(result.passed, result.unfair < result.episodes, "{result}");
    }
}

/// A short search in a corridor of 8 m by 6 m. The scene is not shrunk.
fn search_corridor(keys: &str) -> FindResult {
    let yaml = format!("{{duration: 8, walls: [[[0, -3], [8, -3], [8, 3], [0, 3], [0, -3]]], {keys}}}");
    let shell = Shell::with(&[("s.yaml", &yaml)]);
    Find::new(shell.path("s.yaml")).budget(2).shrink_budget(0).failures(1).run().unwrap()
}

fn assert_found_at_once(result: &FindResult, metric: Metric) {
    let found: Vec<_> = result.failures.iter().map(|found| (found.metric, found.found_in_episode)).collect();
    assert_eq!(found, [(Some(metric), 1)], "{result}");
}

#[test]
fn somebody_who_appears_beside_the_robot_excuses_neither_a_timeout_nor_a_later_wall_contact() {
    let standing = "robots: [{start: [1, 0, 0], goal: [5, 0], planner: none}], expect: {success: true}";
    for start in [0.2, 7.5] {
        let result = search_corridor(&format!("people: [{{at: [[1, 1.2]], start: {start}}}], {standing}"));
        assert_found_at_once(&result, Metric::Success);
    }

    struct StraightOn;
    impl Planner for StraightOn {
        fn plan(&mut self, _: &Observation) -> Command {
            Command::Twist { speed: 1.0, yaw_rate: 0.0 }
        }
    }
    let yaml = "{duration: 6, walls: [[[5, -1], [5, 1]]], people: [{at: [[1, 1.2]], start: 0.2}],
        robots: [{start: [1, 0, 0], goal: [7, 0]}], expect: {wall_contacts: 0}}";
    let shell = Shell::with(&[("s.yaml", yaml)]);
    let find = Find::new(shell.path("s.yaml")).planner("straight on", |_, _| Box::new(StraightOn));
    assert_found_at_once(&find.budget(2).shrink_budget(0).failures(1).run().unwrap(), Metric::WallContacts);
}

#[test]
fn somebody_who_is_there_from_the_start_excuses_only_what_cannot_be_helped() {
    let robot = "robots: [{start: [1, 0, 0], goal: [5, 0], planner: blind}]";
    let ahead = format!("{robot}, people: [{{at: [[2.5, 0]], reactions: {{unaware: 1}}}}]");
    for metric in [Metric::RobotCausedContacts, Metric::Contacts] {
        assert_found_at_once(&search_corridor(&format!("{ahead}, expect: {{{}: 0}}", metric.name())), metric);
    }
    let too_near = "people: [{at: [[1, 0.9]]}], expect: {min_person_distance: {min: 0.8}}";
    let result = search_corridor(&format!("{robot}, {too_near}"));
    assert_eq!((result.unfair, result.failures.len()), (2, 0), "{result}");
    assert!(!result.passed && result.to_string().contains("FAILED, since no episode passed"), "{result}");
}

#[test]
fn a_threatening_person_excuses_a_timeout_only_if_the_reference_planner_is_late_too() {
    let keys = |goal: f64| {
        format!(
            "people: [{{at: [[1, 1.5]], reactions: {{threatening: 1}}}}], expect: {{success: true}},
            robots: [{{start: [1, 0, 0], goal: [{goal}, 0], max_speed: 0.5, planner: none}}]"
        )
    };
    assert_found_at_once(&search_corridor(&keys(1.8)), Metric::Success);
    // 6 m at 0.5 m/s take longer than the 8 s that there are.
    let result = search_corridor(&keys(7.0));
    assert_eq!((result.unfair, result.passed), (2, false), "{result}");
}

#[test]
fn fairness_is_judged_for_the_robot_that_missed_the_bound() {
    let robots = "robots: [{name: a, start: [1, -2, 0], goal: [7, -2], planner: blind},
        {name: b, start: [1, 2, 0], goal: [7, 2], planner: blind}]";
    let beside_b = "people: [{at: [[3.8, 1.3]], start: 3}], expect: {min_person_distance: {min: 0.5}}";
    let result = search_corridor(&format!("{robots}, {beside_b}"));
    assert!(result.unfair > 0 && result.failures.is_empty(), "{result}");
    // The contact of b is no less its fault because somebody has just appeared beside a.
    let people = "people: [{at: [[5, 2]], reactions: {unaware: 1}}, {at: [[3.8, -1]], start: 3}]";
    let result = search_corridor(&format!("{robots}, {people}, expect: {{robot_caused_contacts: 0}}"));
    assert_found_at_once(&result, Metric::RobotCausedContacts);
}

#[test]
fn shrinking_keeps_every_bound_within_reach() {
    let yaml = "{duration: 40, walls: [[[0, -6], [16, -6], [16, 6], [0, 6], [0, -6]]],
        places: {north: {exit: [[1, 5.5], [15, 5.5]]}},
        people: [{at: [[5, -3.9]], reactions: {unaware: 1}, speed: 1, do: [go: north]}],
        robots: [{start: [1, 0, 0], goal: [15, 0], planner: blind}],
        expect: {success: true, robot_caused_contacts: 0, exited: {min: 1}}}";
    let shell = Shell::with(&[("s.yaml", yaml)]);
    let result = Find::new(shell.path("s.yaml")).budget(4).shrink_budget(30).failures(1).run().unwrap();
    assert_eq!(result.failures[0].reference_passes, Some(true), "{result}");
}

#[test]
fn no_output_replaces_a_file_that_the_scenario_reads_and_a_scene_names_those_that_it_needs() {
    let map = "{image: m.pgm, resolution: 0.5, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.2}";
    let base = "{map: m.yaml, duration: 4, people: [{recording: {file: r.csv}}],
        robots: [{start: [1, 1, 0], goal: [4, 1], planner: none}], expect: {success: true}}";
    let files = [
        ("s.yaml", "extends: in/base.yaml"),
        ("robot.yaml", "extends: in/wheels.yaml"),
        ("in/wheels.yaml", "radius: 0.2"),
        ("in/base.yaml", base),
        ("in/m.yaml", map),
        ("in/m.pgm", &format!("P2 10 10 255\n{}", "254 ".repeat(100))),
        ("in/r.csv", "time,id,x,y\n0,1,1,4\n2,1,3,4\n"),
    ];
    let shell = Shell::with(&files);
    for (file, text) in files {
        for command in ["find", "run", "test"] {
            shell.refuses(&format!("crowdloop {command} s.yaml --robot robot.yaml --report {file}"), "already reads");
        }
        shell.refuses(&format!("crowdloop find s.yaml --robot robot.yaml -o {file}"), "already reads");
        assert_eq!(shell.read(file), text);
    }
    let line = "crowdloop find s.yaml --budget 1 --shrink-budget 0 -o in/f.yaml --json";
    assert_eq!(shell.run(1, line).json()["failures"][0]["needs"], json!(["m.yaml", "m.pgm", "r.csv"]));
    assert!(shell.read("in/f.yaml").contains("from its folder: m.yaml, m.pgm, r.csv"));
}

#[test]
fn a_failure_among_recorded_people_or_obstacles_on_a_map_is_shrunk_too() {
    let rows: String =
        (0..8).map(|id| format!("0,{id},{0},0.5\n20,{id},{0},{1}\n", 2 + id, 4.5 + 2.0 * f64::from(id))).collect();
    let map = "{image: m.pgm, resolution: 0.5, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.2}";
    let image = format!("P2 30 40 255\n{}", "254 ".repeat(1200));
    let head =
        "map: m.yaml, robots: [{start: [1, 4, 0], goal: [14, 4], planner: blind}], expect: {robot_caused_contacts: 0}";
    let obstacles = "obstacles: [{count: 25, area: [[3, 1], [14, 1], [14, 8], [3, 8]], speed: 0.3}]";
    for others in ["people: [{recording: {file: r.csv}}]", obstacles] {
        let yaml = format!("{{{head}, {others}}}");
        let recording = format!("time,id,x,y\n{rows}");
        let shell =
            Shell::with(&[("in/s.yaml", &yaml), ("in/m.yaml", map), ("in/m.pgm", &image), ("in/r.csv", &recording)]);
        let result = shell.run(1, "crowdloop find in/s.yaml --budget 10 --failures 1 -o f.yaml --json").json();
        assert!(result["failures"][0]["people"].as_u64().unwrap() <= 3, "{result}");
        assert!(shell.read("f.yaml").contains("map: in/m.yaml"));
        shell.run(1, "crowdloop run f.yaml --no-delay");
    }
}

#[test]
fn bad_arguments_are_refused_before_the_search() {
    let shell = Shell::with(&[("s.yaml", CROSSING)]);
    let cases = [
        ("find counterflow", "has no robot"),
        ("find s.yaml --set 'expect={}'", "nothing under `expect`"),
        ("find s.yaml --budget 0", "at least 1"),
        ("find s.yaml --vary people.0.rate=2..1", "MIN below MAX"),
        ("find s.yaml --vary people.0.rate=-1..1", "people.0.rate"),
        ("find s.yaml -o s.yaml", "already reads"),
        ("find s.yaml -o missing/f.yaml", "does not exist"),
    ];
    for (line, words) in cases {
        shell.refuses(&format!("crowdloop {line}"), words);
    }
}
