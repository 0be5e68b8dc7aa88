//! Rounds and footprints under a scripted robot, so that every figure can be worked out on paper.

use super::scripted::{check, score};
use crate::scenario::expect::Metric::*;

const SHUTTLE: &str = "duration: 200\nexpect: {success: true}
robots: [{NIMBLE, goals: [{at: [5, 0], wait: 2}, {at: [0, 0], wait: 2}], rounds: ROUNDS}]";

/// Drives 5 m out in 5 s, stands for 3 s, and comes back in the same way.
fn shuttle(time: f64) -> (f64, f64) {
    match time % 16.0 {
        ..5.0 => (1.0, 0.0),
        8.0..13.0 => (-1.0, 0.0),
        _ => (0.0, 0.0),
    }
}

#[test]
fn a_round_is_scored_for_each_leg_and_in_all() {
    // The robot comes to rest at each stop 5 s into its 8 s, and the wait ends 2 s later.
    let twice = SHUTTLE.replace("ROUNDS", "2");
    let expected = [(Success, 1.0, 0.0), (Deliveries, 4.0, 0.0), (TimeToGoal, 31.0, 0.21), (LongestLegTime, 6.0, 0.21)];
    check(&twice, shuttle, &expected);
    check(
        &twice,
        shuttle,
        &[(DeliveriesPerHour, 4.0 * 3600.0 / 31.0, 4.0), (Stalls, 0.0, 0.0), (Spl, 16.5 / 20.0, 1e-6)],
    );
    let legs = &score(&twice, 0.01, shuttle).robots[0].legs;
    assert_eq!(legs.iter().map(|leg| leg.stop).collect::<Vec<_>>(), [0, 1, 0, 1]);
    assert!(legs.iter().all(|leg| leg.delivered && (leg.path_length - 5.0).abs() < 1e-6));
}

#[test]
fn a_robot_that_does_not_wait_delivers_nothing() {
    check(&SHUTTLE.replace("ROUNDS", "1"), |_| (1.0, 0.0), &[(Success, 0.0, 0.0), (Deliveries, 0.0, 0.0)]);
}

#[test]
fn driving_through_a_stop_is_no_wait() {
    // At 1 m/s the robot is within the tolerance for 2 s.
    let through = "duration: 8\nrobots: [{NIMBLE, goal_tolerance: 1, goals: [{at: [4, 0], wait: 1.5}]}]";
    check(through, |_| (1.0, 0.0), &[(Success, 0.0, 0.0), (Deliveries, 0.0, 0.0)]);
    check(through, |time| (f64::from(time < 4.0), 0.0), &[(Success, 1.0, 0.0)]);
    check(&through.replace("1.5", "0"), |_| (1.0, 0.0), &[(Success, 1.0, 0.0)]);
}

#[test]
fn a_late_leg_fails_a_round_that_ends_in_time() {
    // The legs are given 4.5 s and 28.5 s.
    let round = "duration: 60\ntime_limit: {factor: 3}\nexpect: {success: true}
robots: [{NIMBLE, goals: [[2, 0], [12, 0]], rounds: 1}]";
    check(round, |_| (1.0, 0.0), &[(Success, 1.0, 0.0), (LateLegs, 0.0, 0.0)]);
    let dawdles = |time: f64| (f64::from(time >= 8.0), 0.0);
    check(round, dawdles, &[(Success, 0.0, 0.0), (Deliveries, 2.0, 0.0), (LateLegs, 1.0, 0.0), (TimedOut, 0.0, 0.0)]);
    let summary = score(round, 0.05, dawdles);
    assert!(summary.failures[0].sentence().contains("set off for `goals.0`"), "{:?}", summary.failures);
}

#[test]
fn an_endless_round_fails_if_the_robot_gives_up() {
    let endless = SHUTTLE.replace("ROUNDS", "forever");
    check(&endless, shuttle, &[(Success, 1.0, 0.0), (Deliveries, 25.0, 0.0), (LateLegs, 0.0, 0.0)]);
    let gives_up = |time: f64| if time < 48.0 { shuttle(time) } else { (0.0, 0.0) };
    check(&endless, gives_up, &[(Success, 0.0, 0.0), (Deliveries, 6.0, 0.0), (LateLegs, 1.0, 0.0)]);
    let summary = score(&endless, 0.05, gives_up);
    assert!(summary.failures[0].sentence().contains("had made 6 of its stops"), "{:?}", summary.failures);
}

#[test]
fn a_heading_counts_only_at_rest() {
    let turn = "duration: 10\nrobots: [{NIMBLE, goals: [[0, 0, 2]]}]";
    check(turn, |_| (0.0, 0.0), &[(Success, 0.0, 0.0)]);
    check(turn, |_| (0.0, 1.0), &[(Success, 0.0, 0.0)]);
    check(turn, |time| (0.0, f64::from(time < 2.0)), &[(Success, 1.0, 0.0), (TimeToGoal, 2.1, 0.11)]);
}

#[test]
fn distances_are_from_the_edge_of_a_footprint() {
    let past = "duration: 8\nwalls: [[[-9, -0.5], [19, -0.5]]]\npeople: [{at: [[4, 0.65]], reactions: {unaware: 1}, do: [wait: 99]}]
robots: [{NIMBLE, footprint: [[0.65, 0.3], [-0.65, 0.3], [-0.65, -0.3], [0.65, -0.3]]}]";
    let expected =
        [(MinClearance, 0.2, 1e-9), (MinPersonDistance, 0.15, 1e-6), (Contacts, 0.0, 0.0), (ClosePasses, 1.0, 0.0)];
    check(past, |_| (1.0, 0.0), &expected);
}

#[test]
fn incidents_are_counted_over_the_distance_driven() {
    let into_a_wall = "duration: 8\nwalls: [[[4.3, -5], [4.3, 5]]]\nrobots: [{NIMBLE}]";
    check(into_a_wall, |_| (1.0, 0.0), &[(Incidents, 1.0, 0.0), (IncidentsPerKm, 250.0, 0.1)]);
}
