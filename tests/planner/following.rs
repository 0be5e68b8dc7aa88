//! A goal that is a person.

use crowdloop::{Goal, PlannerStatus};

use crate::episode::{DRIVES, run, setting, watch};

/// The guide outruns the robot, goes round two corners and waits out of sight, beside a decoy's room.
const CORNERS: &str = "
duration: 70
walls:
  - [[0, 0], [20, 0], [20, 12], [0, 12], [0, 0]]
  - [[0, 3], [14, 3]]
  - [[8, 3], [8, 9]]
places: {nook: {point: {at: [2, 5], radius: 0.3}}}
people:
  - {name: guide, at: [[3, 1.5]], speed: 1.5, do: [go: nook, wait: 100]}
  - {at: [[18, 10]], do: [wait: 100]}
robots: [{start: [1, 1.5, 0], max_speed: 0.9, follow: guide, sensors: {tracker: {range: 8, occlusion: all}}}]";

#[test]
fn it_stays_near_somebody_who_crosses_the_cafeteria() {
    for drive in DRIVES {
        let follow = setting("follow", &[drive]);
        let ends: Vec<_> = (1..=16).map(|seed| run(&follow, seed)).collect();
        let mean = ends.iter().map(|end| end.following_share).sum::<f64>() / ends.len() as f64;
        assert!(mean >= 0.9 && ends.iter().all(|end| !end.caused_a_contact), "{drive}: {ends:?}");
    }
}

#[test]
fn it_finds_its_person_again_after_losing_sight() {
    for drive in DRIVES {
        let mut searched = 0;
        let mut distance = 0.0;
        let end = watch(&setting(CORNERS, &[drive]), 1, |simulation, status| {
            searched += usize::from(status == PlannerStatus::Searching);
            let guide = simulation.bodies().nth(1).unwrap();
            distance = (guide.position - simulation.robots()[0].body().position).norm();
        });
        assert!(searched > 100, "{drive}: it never lost sight");
        assert!(
            end.status == PlannerStatus::Following && (0.8..2.0).contains(&distance),
            "{drive}: {distance} {end:?}"
        );
        assert!(!end.touched_anything);
    }
}

#[test]
fn it_keeps_to_its_person_when_the_tracker_changes_ids() {
    let follow = setting("follow", &["robots.0.sensors.tracker={id_switches: 0.3}"]);
    for seed in 1..=2 {
        let end = run(&follow, seed);
        assert!(end.following_share > 0.8, "{seed}: {end:?}");
    }
}

#[test]
fn it_stands_when_it_has_never_seen_its_person() {
    let hidden = setting(CORNERS, &["duration=3", "robots.0.start=[2, 10, 0]"]);
    watch(&hidden, 1, |simulation, status| {
        let robot = &simulation.robots()[0];
        assert!(matches!(robot.goal(), Some(Goal::Person(_))));
        assert_eq!((status, robot.path_length()), (PlannerStatus::Searching, 0.0));
    });
}
