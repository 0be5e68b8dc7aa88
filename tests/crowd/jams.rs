//! Situations that leave people stuck in other simulators.

use std::collections::HashMap;

use proptest::prelude::*;

use crate::common::{time_to_empty, watch};
use crate::for_each_model;

/// Two rooms joined by a passage, with people who want to change rooms.
fn swap_rooms(width: f64, length: f64, each_way: u32) -> String {
    let low = 3.0 - width / 2.0;
    let high = 3.0 + width / 2.0;
    let far = 6.0 + length;
    let end = 12.0 + length;
    format!("duration: 600
walls:
  - [[6, {low}], [6, 0], [0, 0], [0, 6], [6, 6], [6, {high}], [{far}, {high}], [{far}, 6], [{end}, 6], [{end}, 0], [{far}, 0], [{far}, {low}], [6, {low}]]
places: {{west: {{exit: [[0, 2], [0, 4]]}}, east: {{exit: [[{end}, 2], [{end}, 4]]}}}}
people:
  - {{count: {each_way}, area: [[1, 0], [5, 0], [5, 6], [1, 6]], do: [go: east]}}
  - {{count: {each_way}, area: [[{far}, 0], [{end}, 0], [{end}, 6], [{far}, 6]], do: [go: west]}}")
}

#[test]
fn two_crowds_get_through_a_door_that_fits_one() {
    for_each_model(|model| {
        for (seed, width) in [(1, 0.6), (2, 0.8), (3, 1.0)] {
            println!("{model} {width}: {}", time_to_empty(&swap_rooms(width, 0.2, 15), &[model], seed));
        }
    });
}

#[test]
fn people_back_out_of_a_passage_too_narrow_to_pass_in() {
    for_each_model(|model| {
        (1..=2).for_each(|seed| println!("{model}: {}", time_to_empty(&swap_rooms(0.6, 4.0, 4), &[model], seed)))
    });
}

#[test]
fn a_packed_crowd_does_not_wedge_itself_in_a_funnel() {
    let yaml = "duration: 400
walls: [[[-0.25, -1], [-0.25, -0.15], [-0.4, 0], [-2.5, 0], [-2.5, 4], [2.5, 4], [2.5, 0], [0.4, 0], [0.25, -0.15], [0.25, -1]]]
places: {out: {exit: [[-1, -1.6], [1, -1.6]]}}
people: [{count: 40, area: [[-2.5, 0], [2.5, 0], [2.5, 4], [-2.5, 4]], do: [go: out]}]";
    for_each_model(|model| {
        let mut inside = 40;
        let mut last_left = 0.0;
        let simulation = watch(yaml, &[model], 1, |time, people| {
            if people.len() < inside {
                inside = people.len();
                last_left = time;
            }
            assert!(time - last_left < 20.0, "{model}: clogged at {time} s");
        });
        assert_eq!(simulation.people().exited, 40, "{model}");
    });
}

#[test]
fn two_who_meet_exactly_head_on_pass_without_stopping() {
    let yaml = "places: {w: {exit: [[-6, -0.1], [-6, 0.1]]}, e: {exit: [[6, -0.1], [6, 0.1]]}}
people: [{at: [[-5, 0]], speed: 1.3, do: [go: e]}, {at: [[5, 0]], speed: 1.3, do: [go: w]}]";
    for_each_model(|model| assert!(time_to_empty(yaml, &[model], 1) < 11.5, "{model}"));
}

#[test]
fn a_wall_of_standing_people_is_got_through() {
    let yaml = "walls: [[[0, 0], [10, 0], [10, 2], [0, 2], [0, 0]]]\nduration: 60\nplaces: {out: {exit: [[10, 0], [10, 2]]}}
people: [{at: [[5, 0.3], [5, 0.77], [5, 1.23], [5, 1.7]]}, {count: 3, area: [[0, 0], [3, 0], [3, 2], [0, 2]], do: [go: out]}]";
    for_each_model(|model| assert_eq!(watch(yaml, &[model], 1, |_, _| {}).people().exited, 3, "{model}"));
}

#[test]
fn whoever_cannot_get_on_for_a_minute_is_counted_as_stuck() {
    let yaml = "walls: [[[0, 0], [10, 0], [10, 1], [0, 1], [0, 0]]]\nplaces: {out: {exit: [[10, 0], [10, 1]]}}
people: [{at: [[1, 0.5]], do: [go: out]}]\nrobots: [start: [5, 0.5, 0]]";
    let stuck = |duration: &str| watch(yaml, &[duration], 1, |_, _| {}).people().stuck;
    assert_eq!((stuck("duration=55"), stuck("duration=75")), (0, 1));
}

/// How many have been stuck, and how many still are, after 150 s in a hall with this much more in it.
fn stuck_in_hall(rest: &str) -> (u64, u64) {
    let yaml = format!(
        "duration: 150\nwalls: [[[0, 0], [12, 0], [12, 4], [0, 4], [0, 0]]]
places:
  desk: {{queue: {{head: [1, 2], direction: [1, 0], service_time: 100}}}}
  chair: {{seat: {{at: [6, 3.5]}}}}
  out: {{exit: [[12, 0], [12, 4]]}}
{rest}"
    );
    let counts = watch(&yaml, &[], 1, |_, _| {}).people();
    (counts.stuck, counts.frozen)
}

#[test]
fn waiting_in_vain_is_being_stuck_and_waiting_for_what_will_come_is_not() {
    let three = |actions: &str| format!("people: [{{at: [[8, 1], [8, 2], [8, 3]], do: [{actions}]}}]\n");
    assert_eq!(stuck_in_hall(&three("go: desk, go: out")), (0, 0));
    assert_eq!(stuck_in_hall(&three("go: chair, wait: 100, go: out")), (0, 0));
    assert_eq!(stuck_in_hall(&three("go: chair")), (2, 2));
    let door =
        |closed: &str| three("go: out") + &format!("doors: [{{between: [[10, 0], [10, 4]], closed: [{closed}]}}]");
    assert_eq!(stuck_in_hall(&door("{start: 0.1, end: 100}")), (0, 0));
    assert_eq!(stuck_in_hall(&door("start: 0.1")), (3, 3));
}

#[test]
fn a_queue_that_is_cut_off_from_its_desk_is_stuck_and_so_is_a_companion_who_waits_for_it() {
    let yaml = "duration: 150\nwalls: [[[0, 0], [12, 0], [12, 4], [0, 4], [0, 0]]]
doors: [{between: [[1.3, 0], [1.3, 4]], closed: [start: 8]}]
places: {desk: {queue: {head: [0.5, 2], direction: [1, 0], spacing: 1.2, service_time: 10}}, out: {exit: [[12, 0], [12, 4]]}}
people: [{at: [[3, 2], [4, 2], [5, 2]], group_size: 3, do: [go: desk, go: out]}]";
    assert_eq!(watch(yaml, &[], 1, |_, _| {}).people().frozen, 3);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn everyone_crosses_a_room_of_slanted_walls_at_any_time_step(
        walls in prop::collection::vec((3.0..13.0, 0.0..10.0, 0.0..6.3, 0.5..3.0), 7),
        time_step in prop::sample::select(vec![0.02, 0.05, 0.1]),
        seed in 0..1000_u64,
    ) {
        let line = |&(x, y, angle, length): &(f64, f64, f64, f64)| format!("[[{x}, {y}], [{}, {}]]", x + length * angle.cos(), y + length * angle.sin());
        let yaml = format!("time_step: {time_step}
walls: [[[-3, 0], [19, 0], [19, 10], [-3, 10], [-3, 0]], {}]
places: {{west: {{exit: [[-2, 4], [-2, 6]]}}, east: {{exit: [[18, 4], [18, 6]]}}}}
people:
  - {{count: 12, area: [[-3, 0], [0, 0], [0, 10], [-3, 10]], radius: {{min: 0.18, max: 0.25}}, do: [go: east]}}
  - {{count: 12, area: [[16, 0], [19, 0], [19, 10], [16, 10]], group_size: 2, do: [go: west]}}", walls.iter().map(line).collect::<Vec<_>>().join(", "));
        prop_assume!(crate::common::try_start(&yaml, &[], seed).is_ok());
        prop_assert!(time_to_empty(&yaml, &[], seed) < 150.0);
    }
}

#[test]
fn a_gap_of_about_a_bodys_width_is_passed_or_walked_round() {
    // The default body is 0.4 m wide, which is a whole number of cells on most maps.
    let widths = (0..=24).map(|step| 0.39 + 0.0005 * f64::from(step)).chain([0.36, 0.37, 0.38, 0.399_999_5]);
    for_each_model(|model| {
        for width in widths.clone() {
            let top = 1.7 - width;
            let yaml = format!(
                "duration: 60
walls: [[[0, 1.7], [10, 1.7], [10, -2], [0, -2], [0, 1.7]], [[4.5, 0.5], [5.5, 0.5], [5.5, {top}], [4.5, {top}], [4.5, 0.5]]]
places: {{out: {{exit: [[9.8, 1], [9.8, 1.7]]}}}}
people: [{{at: [[4.2, 1.5]], do: [go: out]}}]"
            );
            assert!(time_to_empty(&yaml, &[model], 1) < 40.0, "{model}, {width} m");
        }
    });
}

#[test]
fn somebody_who_is_shut_in_and_tries_two_exits_in_turn_is_frozen() {
    let yaml = "duration: 200
walls: [[[0, 0], [12, 0], [12, 1], [0, 1], [0, 0]]]
places: {west: {exit: [[0.1, 0], [0.1, 1]], tags: [out]}, east: {exit: [[11.9, 0], [11.9, 1]], tags: [out]}}
people: [{at: [[5, 0.5]], do: [go: out]}]
robots: [{name: a, start: [4.4, 0.5, 0], planner: none}, {name: b, start: [5.6, 0.5, 0], planner: none}]";
    for_each_model(|model| assert_eq!(watch(yaml, &[model], 1, |_, _| {}).people().frozen, 1, "{model}"));
}

/// A room with 22 thin posts in its middle, like the specks of a laser map. People cross it in both directions.
fn among_posts(layout: u64) -> String {
    let posts = (1..=22).map(|post| {
        let hash = (layout * 22 + post).pow(3) * 2_654_435_761 % 1_000_003;
        let x = (25 + hash % 30) as f64 / 10.0;
        let y = (2 + hash / 30 % 36) as f64 / 10.0;
        [[x, y], [x + 0.1, y], [x + 0.1, y + 0.1], [x, y + 0.1], [x, y]]
    });
    let room = [[0.0, 0.0], [8.0, 0.0], [8.0, 4.0], [0.0, 4.0], [0.0, 0.0]];
    let walls: Vec<_> = [room].into_iter().chain(posts).collect();
    format!("duration: 600
walls: {walls:?}
places: {{w: {{point: {{at: [1, 2], radius: 1}}}}, e: {{point: {{at: [7, 2], radius: 1}}}}}}
people: [{{count: 20, area: [[0, 0], [2.2, 0], [2.2, 4], [0, 4]], do: [repeat: {{do: [go: e, wait: 3, go: w, wait: 3]}}]}}]")
}

#[test]
fn people_who_wedge_each_other_between_posts_get_free() {
    for layout in [18, 23, 26, 27] {
        let mut anchors = HashMap::new();
        watch(&among_posts(layout), &[], 1, |now, people| {
            for person in people {
                let (at, since) = anchors.entry(person.id).or_insert((person.position, now));
                if (person.position - *at).norm() > 0.5 {
                    *at = person.position;
                    *since = now;
                }
                assert!(now - *since < 180.0, "layout {layout}: person {} at {now} s", person.id);
            }
        });
    }
}
