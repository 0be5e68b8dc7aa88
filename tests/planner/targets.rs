//! A small sample of the runs behind the tables of docs/planner.md.

use crate::common::data;
use crate::episode::{Crossing, DRIVES, POOR_TRACKER, run, setting};

#[test]
fn dpc_crosses_the_crowded_arena_untouched_and_briskly() {
    let empty = run(&setting("arena", &["obstacles.0.count=0"]), 1).time_to_goal.unwrap();
    // 95.5 m at 3 m/s, and under 2 s to get up to speed and to brake.
    assert!((31.8..33.8).contains(&empty), "{empty}");
    let crowded = setting("arena", &["obstacles.0.count=200"]);
    let times: Vec<f64> = (1..=12)
        .map(|seed| run(&crowded, seed))
        .filter(|end| end.is_clean_arrival())
        .flat_map(|end| end.time_to_goal)
        .collect();
    assert!(times.len() >= 11 && times.iter().all(|&time| time < 1.5 * empty), "{times:?}");
}

#[test]
fn the_references_cross_the_empty_arena_but_get_hit_in_the_crowded_one() {
    for planner in ["robots.0.planner=dpc_paper", "robots.0.planner=follow_path"] {
        assert!(run(&setting("arena", &[planner, "obstacles.0.count=0"]), 1).is_clean_arrival(), "{planner}");
        let crowded = setting("arena", &[planner, "obstacles.0.count=200"]);
        assert!((1..=4).any(|seed| run(&crowded, seed).touched_anything), "{planner}");
    }
}

#[test]
fn dpc_crosses_the_cafeteria_on_both_drives_with_a_good_and_a_poor_tracker() {
    for drive in DRIVES {
        for (tracker, model) in
            [("seed=1", "model=anticipation"), (POOR_TRACKER, "model=anticipation"), (POOR_TRACKER, "model=potential")]
        {
            let cafeteria = setting("cafeteria", &[drive, tracker, model]);
            for seed in 1..=4 {
                let end = run(&cafeteria, seed);
                assert!(
                    end.time_to_goal.is_some_and(|time| time < 60.0) && !end.caused_a_contact,
                    "{drive} {model} {seed}: {end:?}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn dpc_crosses_every_real_map_without_touching_a_wall() {
    let data = data();
    let crossings = Crossing::all(&data);
    assert!(crossings.len() > 10);
    for crossing in crossings {
        for (drive, radius) in DRIVES.into_iter().zip([crossing.widest_radius - 0.03, 0.3]) {
            let end = run(&setting(&crossing.scenario(radius, 0.0), &[drive]), 1);
            assert!(end.time_to_goal.is_some() && !end.touched_a_wall, "{} {drive}: {end:?}", crossing.name);
        }
    }
}
