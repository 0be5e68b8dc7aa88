//! The planners with a footprint, an omni drive, and a heading to turn to.

use crate::common::data;
use crate::episode::{CAR, CART, Crossing, run, setting, watch};

/// Two rooms with a door of 0.9 m between them, and a goal round its corner.
const DOOR: &str = "duration: 90
walls: [[[0, 0], [10, 0], [10, 6], [0, 6], [0, 0]], [[5, 0], [5, 2.55]], [[5, 3.45], [5, 6]]]
robots: [{start: [2, 3, 0], goal: [6, 5.2]}]";

#[test]
fn a_cart_goes_through_a_door_that_the_disc_round_it_cannot() {
    assert!(run(&setting(DOOR, &["robots.0.radius=0.716"]), 1).time_to_goal.is_none());
    for (drive, footprint) in [("differential", CART), ("omni", CART), ("ackermann", CAR), ("differential", CAR)] {
        for start in ["[2, 3, 0]", "[3.9, 5, 3.1]", "[4.5, 1, 1.57]"] {
            let keys = [format!("drive={drive}"), format!("footprint={footprint}"), format!("start={start}")];
            let keys = keys.map(|key| format!("robots.0.{key}"));
            let end = run(&setting(DOOR, &keys.each_ref().map(String::as_str)), 1);
            assert!(end.is_clean_arrival(), "{keys:?}: {end:?}");
        }
    }
}

#[test]
fn the_other_planners_take_a_cart_through_that_door_too() {
    for planner in ["reference", "follow_path"] {
        let keys = [format!("robots.0.planner={planner}"), format!("robots.0.footprint={CART}")];
        let end = run(&setting(DOOR, &[&keys[0], &keys[1], "robots.0.start=[4.5, 1, 1.57]"]), 1);
        assert!(end.is_clean_arrival(), "{planner}: {end:?}");
    }
}

#[test]
fn a_cart_takes_the_long_way_when_it_cannot_round_the_bend_of_the_short_one() {
    // Corridors of 0.8 m meet at a right angle. A rectangle 0.6 m wide rounds that only if it is under 1.06 m long.
    let bend = format!(
        "duration: 200
walls:
  - [[0, 0], [7.8, 0], [7.8, 4], [10, 4], [10, 12], [0, 12], [0, 0]]
  - [[4, 0.8], [7, 0.8], [7, 4], [4, 4], [4, 0.8]]
  - [[4, 4], [4, 10]]
robots: [{{footprint: {CART}, start: [2, 0.8, 0], goal: [7.4, 5.5]}}]"
    );
    let mut furthest_north: f64 = 0.0;
    let end = watch(&setting(&bend, &[]), 1, |simulation, _| {
        furthest_north = furthest_north.max(simulation.robots()[0].body().position.y);
    });
    assert!(end.is_clean_arrival() && furthest_north > 10.0, "{end:?}");
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn a_cart_crosses_each_real_map_without_touching_a_wall() {
    let data = data();
    for crossing in Crossing::all(&data) {
        for drive in ["differential", "omni"] {
            let end = run(&crossing.setting_for(&format!("drive: {drive}, footprint: {CART}"), 0.0), 1);
            assert!(end.is_clean_arrival(), "{}, {drive}: {end:?}", crossing.name);
        }
    }
}

#[test]
fn an_omni_cart_slides_into_a_bay_where_it_has_no_room_to_turn() {
    let bay = format!(
        "duration: 60\nwalls: [[[0, 0], [1.42, 0], [1.42, 5], [0, 5], [0, 0]]]
robots: [{{footprint: {CART}, start: [0.71, 1, 0], goal: [0.71, 4]}}]"
    );
    assert!(run(&setting(&bay, &[]), 1).time_to_goal.is_none());
    assert!(run(&setting(&bay, &["robots.0.drive=omni"]), 1).is_clean_arrival());
}

#[test]
fn an_omni_disc_reaches_a_goal_beside_it_sooner_than_a_differential_one() {
    let beside = "duration: 20\nrobots: [{start: [0, 0, 0], goal: [0, 2], max_yaw_rate: 0.8}]";
    let [omni, differential] = ["omni", "differential"]
        .map(|drive| run(&setting(beside, &[&format!("robots.0.drive={drive}")]), 1).time_to_goal.unwrap());
    // 1.5 m at 1 m/s, and 0.35 s to get up to speed.
    assert!(omni < 2.1 && differential > omni + 0.5, "{omni} {differential}");
}

#[test]
fn every_drive_comes_to_rest_with_the_heading_of_its_stop() {
    let room = "duration: 150\nwalls: [[[0, 0], [10, 0], [10, 6], [0, 6], [0, 0]]]
robots: [{start: [2, 3, 0], goals: [[8, 3, 3.14], [8, 3, 1.57], {at: [2, 1.2], yaw: 0, wait: 2}]}]";
    for drive in ["differential", "omni", "ackermann"] {
        for footprint in ["null", CART] {
            let keys = [format!("robots.0.drive={drive}"), format!("robots.0.footprint={footprint}")];
            let end = run(&setting(room, &[&keys[0], &keys[1]]), 1);
            assert!(end.is_clean_arrival(), "{keys:?}: {end:?}");
        }
    }
}

#[test]
fn a_cart_edges_out_from_between_people_who_stand_within_its_safety_margin() {
    let hemmed_in = format!(
        "duration: 60\nrobots: [{{footprint: {CART}, start: [0, 0, 0], goal: [6, 0], dpc: {{safety_margin: 0.3}}}}]
people: [{{at: [[0.8, 0.6], [-0.8, 0.6], [0, -0.65]], do: [wait: 100]}}]"
    );
    assert!(run(&setting(&hemmed_in, &[]), 1).is_clean_arrival());
}
