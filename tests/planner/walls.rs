//! Traps, tight places and goals that cannot be reached.

use crowdloop::{Goal, PlannerStatus, Pose, Vec2};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::episode::{DRIVES, run, setting, watch};

const TRAP: &str = "
duration: 60
walls: [[[4, -3], [8, -3], [8, 3], [4, 3]]]
robots: [{start: [5, 0, 0], goal: [11, 0]}]";

/// Two rooms and a door `width` wide between them.
fn rooms(width: f64) -> String {
    let low = 3.0 - width / 2.0;
    let high = 3.0 + width / 2.0;
    format!(
        "duration: 60\nwalls: [[[5, {low}], [5, 0], [10, 0], [10, 6], [5, 6], [5, {high}]], [[5, 0], [0, 0], [0, 6], [5, 6]]]\n\
         robots: [{{start: [2, 1, 0], goal: [8, 1]}}]"
    )
}

#[test]
fn a_concave_wall_traps_the_published_flock_but_not_dpc() {
    for drive in DRIVES {
        assert!(run(&setting(TRAP, &[drive]), 1).is_clean_arrival(), "{drive}");
        assert_eq!(run(&setting(TRAP, &[drive, "robots.0.planner=dpc_paper"]), 1).time_to_goal, None, "{drive}");
    }
    assert!(run(&setting(TRAP, &["robots.0.planner=follow_path"]), 1).is_clean_arrival());
}

#[test]
fn it_passes_a_door_with_five_centimetres_to_spare_on_the_map() {
    // Drawn walls take up half a cell on either side.
    for drive in DRIVES {
        let end = run(&setting(&rooms(0.7), &[drive]), 1);
        assert!(end.is_clean_arrival(), "{drive}: {end:?}");
    }
}

#[test]
fn a_car_backs_out_of_a_dead_end_too_narrow_to_turn_in() {
    let dead_end = "
duration: 90
walls: [[[0, 0.5], [6, 0.5], [6, -0.5], [0, -0.5]]]
robots: [{drive: ackermann, wheelbase: 1, start: [5.5, 0, 0], goal: [4, 3], goal_tolerance: 0.2}]";
    assert!(run(&setting(dead_end, &[]), 1).is_clean_arrival());
}

#[test]
fn a_car_reaches_a_goal_inside_its_turning_circle_with_or_without_reverse() {
    let beside = "duration: 60\nwalls: [[[-8, -8], [8, -8], [8, 8]]]\n\
        robots: [{drive: ackermann, wheelbase: 1, start: [0, 0, 0], goal: [0, 1], goal_tolerance: 0.2}]";
    for reverse in ["robots.0.max_reverse_speed=1", "robots.0.max_reverse_speed=0"] {
        assert!(run(&setting(beside, &[reverse]), 1).is_clean_arrival(), "{reverse}");
    }
}

#[test]
fn a_goal_that_cannot_be_reached_is_named_and_the_robot_stands() {
    let cases = [
        (0.5, "robots.0.goal=[8, 1]", "robots.0.goal_tolerance=0.5", PlannerStatus::Unreachable),
        (1.0, "robots.0.goal=[5, 1]", "robots.0.goal_tolerance=0.2", PlannerStatus::GoalInWall),
        (1.0, "robots.0.goal=[12, 1]", "robots.0.goal_tolerance=0.5", PlannerStatus::Unreachable),
    ];
    for planner in ["robots.0.planner=dpc", "robots.0.planner=follow_path"] {
        for (door, goal, tolerance, expected) in cases {
            watch(&setting(&rooms(door), &[planner, goal, tolerance, "duration=5"]), 1, |simulation, status| {
                // Searching all of the map takes a few periods.
                let is_searching = status == PlannerStatus::Waiting && simulation.time() < 0.5;
                assert!(status == expected || is_searching, "{planner} {goal}: {status:?}");
                assert_eq!(simulation.robots()[0].path_length(), 0.0);
            });
        }
    }
}

#[test]
fn a_goal_on_a_wall_is_reached_when_the_tolerance_allows() {
    let end = run(&setting(&rooms(1.0), &["robots.0.goal=[10, 1]"]), 1);
    assert!(end.is_clean_arrival(), "{end:?}");
}

#[test]
fn it_brakes_when_a_door_closes_and_goes_on_when_it_opens() {
    let door = "doors=[{between: [[5, 2.4], [5, 3.6]], closed: [{start: 2, end: 10}]}]";
    let end = watch(&setting(&rooms(1.2), &[door]), 1, |simulation, status| {
        if (3.5..9.9).contains(&simulation.time()) {
            assert_eq!((status, simulation.robots()[0].motion().speed), (PlannerStatus::Unreachable, 0.0));
        }
    });
    assert!(end.is_clean_arrival(), "{end:?}");
}

#[test]
fn it_follows_a_new_goal_and_a_jump_of_its_pose() {
    let end = watch(&setting(&rooms(1.0), &[]), 1, |simulation, status| match simulation.time() {
        1.0 => simulation.set_goal(0, Some(Goal::Point(Vec2::new(1e6, 0.0)))),
        2.0 => {
            assert_eq!(status, PlannerStatus::GoalInWall);
            simulation.set_goal(0, Some(Goal::Point(Vec2::new(1.0, 5.0))));
        }
        4.0 => assert!(simulation.place_robot(0, Pose::new(9.0, 5.0, 0.0))),
        _ => {}
    });
    assert!(end.is_clean_arrival(), "{end:?}");
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_robot_that_fits_gets_through_a_door_untouched(
        drive in 0..2_usize,
        radius in 0.1..0.5,
        speed in 0.3..3.0,
        acceleration in 0.5..4.0,
        lag in 0.0..0.4,
        wheelbase in 0.2..1.0,
        yaw in -3.1..3.1,
        spare in 0.2..0.8,
        period in prop::sample::select(vec![0.02, 0.05, 0.1, 0.2]),
    ) {
        let robot = format!(
            "robots=[{{radius: {radius}, max_speed: {speed}, max_acceleration: {acceleration}, motor_lag: {lag}, \
             wheelbase: {wheelbase}, start: [2, 1, {yaw}], goal: [8, 1]}}]"
        );
        let overrides = [&robot, DRIVES[drive], "duration=200", &format!("time_step={period}")];
        let end = run(&setting(&rooms(2.0 * radius + spare), &overrides), 1);
        prop_assert!(end.is_clean_arrival(), "{end:?}");
    }
}

#[test]
fn the_published_planner_has_the_same_guard_against_walls() {
    for seed in 1..=3 {
        assert!(!run(&setting("cafeteria", &["robots.0.planner=dpc_paper"]), seed).touched_a_wall, "{seed}");
    }
}
