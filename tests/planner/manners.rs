//! How `dpc` behaves among people and other robots.

use crowdloop::{Kind, Metric, PlannerStatus, Simulation, Suite};

use crate::episode::{DRIVES, run, setting, watch};

const HALL: &str = "
duration: 90
walls: [[[0, 0], [14, 0], [14, 10], [0, 10], [0, 0]]]
robots: [{start: [1, 5, 0], goal: [13, 5]}]";

/// Two rooms, joined by a passage in which nobody can pass the robot.
const PASSAGE: &str = "
duration: 90
walls:
  - [[0, 0], [6, 0], [6, 2.55], [12, 2.55], [12, 0], [18, 0], [18, 6], [12, 6], [12, 3.45], [6, 3.45], [6, 6], [0, 6], [0, 0]]
places: {door: {exit: [[0.5, 1], [0.5, 5]]}}
robots: [{start: [3, 3, 0], goal: [16, 3]}]";

fn least_gap(simulation: &Simulation) -> f64 {
    let robot = simulation.robots()[0].body();
    simulation
        .bodies()
        .filter(|body| body.kind == Kind::Person)
        .map(|body| robot.gap(&body))
        .fold(f64::INFINITY, f64::min)
}

#[test]
fn it_leaves_personal_space_where_there_is_room() {
    for drive in DRIVES {
        let mut least = f64::INFINITY;
        let hall = setting(HALL, &[drive, "people=[{at: [[7, 5]], do: [wait: 100]}]"]);
        let end = watch(&hall, 1, |simulation, _| least = least.min(least_gap(simulation)));
        assert!(end.is_clean_arrival() && least > 0.4, "{drive}: {least} {end:?}");
    }
}

#[test]
fn it_goes_round_a_queue_although_it_would_fit_through() {
    let queue = "people=[{at: [[7, 3.1], [7, 4.35], [7, 5.65], [7, 6.9]], do: [wait: 100]}]";
    let end = watch(&setting(HALL, &[queue]), 1, |simulation, _| {
        let p = simulation.robots()[0].body().position;
        assert!((p.x - 7.0).abs() > 0.1 || !(3.1..6.9).contains(&p.y), "{p:?}");
    });
    assert!(end.is_clean_arrival(), "{end:?}");
}

#[test]
fn it_goes_round_a_milling_throng() {
    let places = "places={a: {point: {at: [7, 3.8], radius: 0.8}}, b: {point: {at: [7, 6.2], radius: 0.8}}}";
    let throng = "people=[{count: 16, speed: 0.6, area: [[5.5, 3.5], [8.5, 3.5], [8.5, 6.5], [5.5, 6.5]], \
        do: [repeat: {do: [go: a, go: b]}]}]";
    for seed in 1..=3 {
        let end = run(&setting(HALL, &[places, throng]), seed);
        // A wide berth is 15 m at 1 m/s.
        assert!(end.is_clean_arrival() && end.time_to_goal < Some(20.0), "{seed}: {end:?}");
    }
}

#[test]
fn it_takes_a_long_way_round_somebody_who_blocks_the_short_one() {
    let hall = "
duration: 150
walls: [[[0, 0], [14, 0], [14, 24], [0, 24], [0, 0]], [[7, 0], [7, 1.5]], [[7, 2.5], [7, 22]]]
people: [{at: [[7, 2]], do: [wait: 200]}]
robots: [{start: [2, 2, 0], goal: [12, 2], sensors: {tracker: {range: 6, occlusion: all}}}]";
    for drive in DRIVES {
        let end = run(&setting(hall, &[drive]), 1);
        assert!(end.is_clean_arrival(), "{drive}: {end:?}");
    }
}

#[test]
fn it_keeps_or_backs_out_of_a_passage_to_let_somebody_by() {
    for drive in DRIVES {
        let mut is_through = false;
        let passage = setting(PASSAGE, &[drive, "people=[{at: [[16, 3]], speed: 1.0, do: [go: door]}]"]);
        let end = watch(&passage, 1, |simulation, _| {
            is_through |= simulation.bodies().any(|body| body.kind == Kind::Person && body.position.x < 5.0);
        });
        assert!(is_through && end.time_to_goal.is_some() && !end.caused_a_contact, "{drive}: {end:?}");
    }
}

#[test]
fn of_two_robots_in_a_passage_one_gives_way() {
    let two = "robots=[{name: a, start: [3, 3, 0], goal: [16, 3]}, {name: b, start: [15, 3, 3.1416], goal: [2, 3]}]";
    let mut last = 0.0;
    let end = watch(&setting(PASSAGE, &[two]), 1, |simulation, _| last = simulation.time());
    assert!(end.is_clean_arrival() && last < 80.0, "{last} {end:?}");
}

#[test]
fn it_gets_through_a_dense_counterflow_and_causes_no_contact() {
    let corridor = "
duration: 120
walls: [[[0, 0], [30, 0], [30, 4], [0, 4], [0, 0]]]
places: {west: {exit: [[0.5, 0], [0.5, 4]]}}
people:
  - {rate: 1, area: [[27, 0.5], [29, 0.5], [29, 3.5], [27, 3.5]], do: [go: west]}
  - {count: 25, area: [[8, 0.5], [29, 0.5], [29, 3.5], [8, 3.5]], do: [go: west]}
robots: [{start: [4, 2, 0], goal: [25, 2]}]";
    for (drive, seed) in DRIVES.into_iter().flat_map(|drive| [1, 2, 3].map(|seed| (drive, seed))) {
        let end = run(&setting(corridor, &[drive]), seed);
        assert!(end.time_to_goal.is_some() && !end.caused_a_contact, "{drive} {seed}: {end:?}");
    }
}

#[test]
fn it_crosses_two_streams_of_people_who_may_not_look_briskly_smoothly_and_often_untouched() {
    const SEEDS: u64 = 16;
    let means = |planner: &str| {
        let suite = Suite::new([concat!(env!("CARGO_MANIFEST_DIR"), "/benches/crowds/corridor.yaml")]);
        let result = suite.set(format!("robots.0.planner={planner}")).seeds(SEEDS).extra_runs(false).run().unwrap();
        [Metric::Contacts, Metric::MeanJerk, Metric::TimeToGoal]
            .map(|metric| result.episodes().map(|episode| episode.metric(metric).unwrap()).sum::<f64>() / SEEDS as f64)
    };
    let [contacts, jerk, time] = means("dpc");
    let [blind_contacts, _, blind_time] = means("blind");
    assert!(contacts < blind_contacts / 2.0, "{contacts} {blind_contacts}");
    assert!(jerk < 1.9 && time < 1.9 * blind_time, "{jerk} {time} {blind_time}");
}

#[test]
fn the_baseline_stops_for_somebody_on_its_path_and_goes_on_when_they_leave() {
    let places = "places={corner: {point: {at: [7, 9], radius: 0.3}}}";
    let person = "people=[{at: [[7, 5]], do: [wait: 15, go: corner, wait: 100]}]";
    let end = watch(&setting(HALL, &["robots.0.planner=follow_path", places, person]), 1, |simulation, status| {
        if (10.0..15.0).contains(&simulation.time()) {
            assert!(status == PlannerStatus::Waiting && (0.1..0.8).contains(&least_gap(simulation)), "{status:?}");
        }
    });
    assert!(end.is_clean_arrival(), "{end:?}");
}
