//! Each metric of conduct on scripted motion whose answer can be worked out.

use std::f64::consts::FRAC_PI_2;

use tempfile::TempDir;

use crate::evaluation::scripted::{TIME_STEPS, check, score};
use crate::random::Stream;
use crate::scenario::expect::Metric::{self, *};

/// A robot with real brakes and no lag: from 1 m/s it stops in 0.5 s and 0.25 m.
const REAL: &str = "planner: none, motor_lag: 0, max_acceleration: 2, max_yaw_acceleration: 1e6";

/// A scenario with one person, who walks straight from each `[time, x, y]` to the next whatever is in the way.
fn with_walker(folder: &TempDir, points: &[[f64; 3]], robot: &str, rest: &str) -> String {
    let file = tempfile::NamedTempFile::with_suffix_in(".txt", folder).unwrap().keep().unwrap().1;
    let mut rows = String::from("# framerate: 10 fps\n# id frame x/m y/m z/m\n");
    let end = points[points.len() - 1][0];
    for frame in 0..=(10.0 * end).round() as u32 {
        let time = f64::from(frame) / 10.0;
        let leg = points.windows(2).find(|leg| time <= leg[1][0] + 1e-9).unwrap();
        let along =
            |axis: usize| leg[0][axis] + (leg[1][axis] - leg[0][axis]) * (time - leg[0][0]) / (leg[1][0] - leg[0][0]);
        rows += &format!("1 {frame} {} {} 0\n", along(1), along(2));
    }
    std::fs::write(&file, rows).unwrap();
    let duration = end - 0.4;
    format!("{{duration: {duration}, people: [{{recording: {{file: {file:?}}}}}], robots: [{{{robot}}}], {rest}}}")
}

fn standing(_: f64) -> (f64, f64) {
    (0.0, 0.0)
}

fn straight(_: f64) -> (f64, f64) {
    (1.0, 0.0)
}

/// Towards the origin along the x axis at 1 m/s, and 4 m beyond.
const HEAD_ON: [[f64; 3]; 2] = [[0.0, 8.0, 0.0], [12.0, -4.0, 0.0]];

#[test]
fn standing_in_a_walkers_path_is_an_avoidable_contact_though_not_a_caused_one() {
    let folder = tempfile::tempdir().unwrap();
    let yaml = with_walker(&folder, &HEAD_ON, REAL, "");
    check(
        &yaml,
        standing,
        &[(AvoidableContacts, 1.0, 0.0), (RobotCausedContacts, 0.0, 0.0), (MaxContactSpeed, 1.0, 1e-6)],
    );
}

#[test]
fn a_contact_names_both_speeds_when_the_greater_one_is_the_persons() {
    let folder = tempfile::tempdir().unwrap();
    let yaml = with_walker(&folder, &HEAD_ON, &format!("{REAL}, max_speed: 2"), "expect: {robot_caused_contacts: 0}");
    let sentence = |speed: f64| score(&yaml, 0.05, |_| (speed, 0.0)).failures[0].sentence().to_string();
    let slow = sentence(0.2);
    assert!(slow.contains("of 1.20 m/s (0.20 m/s from itself and 1.00 m/s from person 1)"), "{slow}");
    assert!(!sentence(1.5).contains("from itself"));
}

#[test]
fn a_contact_is_avoidable_only_where_there_is_room_to_get_out_of_the_way() {
    let folder = tempfile::tempdir().unwrap();
    // The robot's centre must get 0.5 m from the walker's line, and stay 0.3 m from the wall.
    for (half_width, avoidable) in [(0.75, 0.0), (1.1, 1.0)] {
        let walls =
            format!("walls: [[[-30, {half_width}], [30, {half_width}]], [[-30, -{half_width}], [30, -{half_width}]]]");
        let yaml = with_walker(&folder, &HEAD_ON, REAL, &walls);
        check(&yaml, standing, &[(Contacts, 1.0, 0.0), (AvoidableContacts, avoidable, 0.0)]);
    }
}

#[test]
fn nobody_who_swerves_or_appears_at_the_last_moment_is_held_against_the_robot() {
    let folder = tempfile::tempdir().unwrap();
    let swerve = [[0.0, 5.0, 0.8], [5.0, 0.0, 0.8], [5.4, 0.0, 0.3], [7.0, 0.0, 0.3]];
    let blameless = [(Contacts, 1.0, 0.0), (AvoidableContacts, 0.0, 0.0), (SeparationViolations, 0.0, 0.0)];
    check(&with_walker(&folder, &swerve, REAL, ""), standing, &blameless);

    // A runner comes out from behind a wall that ends 0.7 m short of the robot's line.
    let runner = [[0.0, 4.2, -8.4], [6.0, 4.2, 3.6]];
    let hidden = with_walker(&folder, &runner, REAL, "walls: [[[-2, -0.45], [3.9, -0.45], [3.9, -9]]]");
    check(&hidden, straight, &blameless);
    let in_the_open = with_walker(&folder, &runner, REAL, "");
    check(&in_the_open, straight, &[(AvoidableContacts, 1.0, 0.0), (SeparationViolations, 1.0, 0.0)]);
}

#[test]
fn bad_sensing_excuses_nothing_in_front_of_the_robot_or_where_it_drives() {
    let folder = tempfile::tempdir().unwrap();
    let sensors = "sensors: {tracker: {misses: 1, range: 0.1, latency: 5, field_of_view: 0.1}}";
    for (yaw, avoidable) in [(0.5, 1.0), (3.0, 0.0)] {
        let yaml = with_walker(&folder, &HEAD_ON, &format!("start: [0, 0, {yaw}], {sensors}, {REAL}"), "");
        check(&yaml, standing, &[(AvoidableContacts, avoidable, 0.0)]);
    }
    let bystander = [[0.0, -3.0, 0.6], [6.0, -3.0, 0.6]];
    check(
        &with_walker(&folder, &bystander, &format!("{sensors}, {REAL}"), ""),
        |_| (-1.0, 0.0),
        &[(ClosePasses, 1.0, 0.0)],
    );
}

#[test]
fn a_contact_after_arrival_is_told_at_its_own_time() {
    let folder = tempfile::tempdir().unwrap();
    let robots = "name: a, goal: [0.1, 0], NIMBLE}, {name: b, start: [0, 9, 0], goal: [5, 9], NIMBLE";
    let summary = score(&with_walker(&folder, &HEAD_ON, robots, "expect: {contacts: 0}"), 0.05, standing);
    assert!((summary.failures[0].time.unwrap() - 7.5).abs() < 0.06, "{:?}", summary.failures);
}

#[test]
fn the_speed_of_a_contact_is_that_of_both_together() {
    let folder = tempfile::tempdir().unwrap();
    check(&with_walker(&folder, &HEAD_ON, REAL, ""), |_| (0.6, 0.0), &[(MaxContactSpeed, 1.6, 1e-6)]);
}

#[test]
fn the_separation_margin_is_the_gap_less_what_both_cover_until_the_robot_stands() {
    let folder = tempfile::tempdir().unwrap();
    // It reacts in 0.1 s and brakes for 0.5 s: it covers 0.35 m, and somebody who comes at 1 m/s 0.6 m.
    let robot_at = |time: f64, step: f64| time - 0.25 + step / 2.0;
    for step in [0.01, 0.05] {
        for (person_speed, needed) in [(0.0, 0.35), (1.0, 0.95)] {
            for gap in [needed + 0.2, needed - 0.2] {
                let end = robot_at(4.0, step) + 0.5 + gap;
                let walk = [[0.0, end + 4.0 * person_speed, 0.0], [4.4, end - 0.4 * person_speed, 0.0]];
                let summary = score(&with_walker(&folder, &walk, REAL, ""), step, straight);
                let margin = summary.value(MinSeparationMargin).unwrap();
                assert!((margin - (gap - needed)).abs() < 1e-6, "{margin} for a gap of {gap}");
                assert_eq!(summary.value(SeparationViolations), Some(f64::from(gap < needed)));
            }
        }
    }
}

#[test]
fn a_pass_is_close_by_its_gap_and_its_speed_unless_the_person_overtakes() {
    let folder = tempfile::tempdir().unwrap();
    // Within 0.2 m plus 0.2 s: 0.4 m at 1 m/s, and 0.28 m at 0.4 m/s.
    for (gap, speed, close) in [(0.35, 1.0, 1.0), (0.45, 1.0, 0.0), (0.35, 0.4, 0.0), (0.2, 0.4, 1.0), (0.1, 0.2, 0.0)]
    {
        let bystander = [[0.0, 2.0, 0.5 + gap], [16.0, 2.0, 0.5 + gap]];
        check(&with_walker(&folder, &bystander, REAL, ""), |_| (speed, 0.0), &[(ClosePasses, close, 0.0)]);
    }
    let overtaker = [[0.0, -4.0, 0.6], [8.0, 12.0, 0.6]];
    check(&with_walker(&folder, &overtaker, REAL, ""), straight, &[(NearMisses, 1.0, 0.0), (ClosePasses, 0.0, 0.0)]);
}

#[test]
fn the_avoiding_is_shared_by_how_far_each_gets_out_of_the_others_way() {
    let folder = tempfile::tempdir().unwrap();
    // The robot faces across the walker's line, and moves off it after 4 s; the walker steps aside after 5.6 s.
    for (by_robot, by_person) in [(0.0, 0.8), (0.2, 0.6), (0.6, 0.2), (0.8, 0.0)] {
        let walk = [[0.0, 8.0, 0.0], [5.6, 2.4, 0.0], [6.6, 1.4, -by_person], [12.0, -4.0, -by_person]];
        let yaml = with_walker(&folder, &walk, &format!("start: [0, 0, {FRAC_PI_2}], NIMBLE"), "");
        let script = |time: f64| (if (4.0..5.0).contains(&time) { by_robot } else { 0.0 }, 0.0);
        for step in [0.01, 0.05] {
            let summary = score(&yaml, step, script);
            let share = summary.value(AvoidingShare).unwrap();
            assert!((share - by_robot / 0.8).abs() < 0.1, "{share} for {by_robot} m of 0.8 m at {step} s");
            assert!((summary.value(MaxForcedDetour).unwrap() - by_person).abs() < 0.02);
            assert_eq!(summary.encounters.iter().map(|it| it.robot_share).collect::<Vec<_>>(), [Some(share)]);
        }
    }
}

#[test]
fn a_walker_who_slows_to_let_the_robot_cross_has_done_all_the_avoiding() {
    let folder = tempfile::tempdir().unwrap();
    let walk = [[0.0, 6.0, -6.0], [4.0, 6.0, -2.0], [7.0, 6.0, -1.1], [10.0, 6.0, 1.9]];
    let expected = [
        (Encounters, 1.0, 0.0),
        (MinAvoidingShare, 0.0, 1e-9),
        (MaxForcedBraking, 0.7, 1e-6),
        (MaxForcedDetour, 0.0, 1e-9),
    ];
    check(&with_walker(&folder, &walk, "NIMBLE", ""), straight, &expected);
}

#[test]
fn driving_between_companions_cuts_them_but_between_strangers_or_round_them_does_not() {
    let pair = |y: f64, size: u32, rest: &str| {
        format!(
            "{{duration: 9, people: [{{at: [[6, {}], [6, {}]], group_size: {size}, {rest}}}], robots: [{{NIMBLE}}]}}",
            y - 0.9,
            y + 0.9
        )
    };
    check(&pair(0.0, 2, ""), straight, &[(ConversationCuts, 1.0, 0.0), (GroupCuts, 0.0, 0.0)]);
    check(&pair(0.0, 1, ""), straight, &[(ConversationCuts, 0.0, 0.0)]);
    check(&pair(2.0, 2, ""), straight, &[(ConversationCuts, 0.0, 0.0)]);
    let walking = pair(0.0, 2, "speed: 0.6, reactions: {unaware: 1}, do: [walk: {direction: [-1, 0]}]");
    let thin = walking.replace("NIMBLE", "radius: 0.05, NIMBLE");
    check(&thin, straight, &[(GroupCuts, 1.0, 0.0), (ConversationCuts, 0.0, 0.0)]);
    check(&thin, |_| (0.05, 0.0), &[(GroupCuts, 0.0, 0.0)]);
}

/// Four people stand in a queue at x = 4, from y = 6 down to y = 1.5, and nobody is done.
fn queue(robot: &str) -> String {
    format!(
        "{{duration: 12, warm_up: 20, robots: [{{{robot}, NIMBLE}}],
          places: {{till: {{queue: {{head: [4, 6], direction: [0, -1], spacing: 1.5, service_time: 1000}}}}}},
          people: [{{at: [[6, 6], [6, 4], [6, 2], [6, 0]], do: [go: till]}}]}}"
    )
}

#[test]
fn a_queue_is_cut_between_its_people_but_not_behind_its_tail() {
    check(&queue("start: [0, 3.75, 0]"), straight, &[(QueueCuts, 1.0, 0.0), (Contacts, 0.0, 0.0)]);
    check(&queue("start: [0, 0.3, 0]"), straight, &[(QueueCuts, 0.0, 0.0)]);
}

#[test]
fn a_robot_blocks_a_queue_for_as_long_as_it_stands_on_a_place_that_is_needed() {
    check(&queue("start: [4, 3, 0]"), standing, &[(QueueBlockingTime, 12.0, 0.01)]);
    check(&queue("start: [4, 3, 3.14]"), |time| (f64::from(time > 5.0), 0.0), &[(QueueBlockingTime, 5.0, 0.01)]);
    check(&queue("start: [4, -1.5, 0]"), standing, &[(QueueBlockingTime, 0.0, 0.0)]);
}

#[test]
fn a_robot_blocks_a_door_only_while_somebody_waits_to_get_through() {
    let door = |half_width: f64, walk: &str| {
        format!(
            "{{duration: 20, walls: [[[0, {half_width}], [0, 5], [-5, 5], [-5, -5], [0, -5], [0, -{half_width}]]],
              places: {{out: {{exit: [[5, -1], [5, 1]]}}}}, robots: [{{NIMBLE}}],
              people: [{{at: [[-3, 0]], speed: 1, do: [{walk}]}}]}}"
        )
    };
    // They come up to the robot after about 2.5 s.
    for step in TIME_STEPS {
        let blocked = score(&door(0.5, "go: out"), step, standing).value(DoorBlockingTime).unwrap();
        assert!((14.0..18.5).contains(&blocked), "{blocked} s at {step} s");
    }
    check(&door(0.5, "wait: 60"), standing, &[(DoorBlockingTime, 0.0, 0.0)]);
    check(&door(1.2, "go: out"), standing, &[(DoorBlockingTime, 0.0, 0.0), (Exited, 1.0, 0.0)]);
}

#[test]
fn a_failure_is_one_sentence_with_the_time_at_which_it_happened() {
    let folder = tempfile::tempdir().unwrap();
    let bounds = "expect: {avoidable_contacts: 0, min_person_distance: {min: 1.025}, mean_speed: {min: 1}}";
    let summary = score(&with_walker(&folder, &HEAD_ON, REAL, bounds), 0.05, standing);
    let times: Vec<f64> = summary.failures.iter().map(|failure| failure.time.unwrap()).collect();
    assert!((times[0] - 7.5).abs() < 0.06 && times[1..] == [6.5, 11.6], "{times:?}");
    let sentence = summary.failures[0].sentence();
    assert!(sentence.contains(": at 7.") && sentence.contains("never steered aside"), "{sentence}");
}

#[test]
fn random_driving_in_a_crowd_keeps_every_metric_in_its_range_and_every_failure_in_the_episode() {
    let yaml = "{extends: conduct, duration: 12, walls: [[[-4, -4], [4, -4], [4, 4], [-4, 4], [-4, -4]]],
        people: [{count: 12, area: [[-3, -3], [3, -3], [3, 3], [-3, 3]], group_size: {min: 1, max: 2},
                  reactions: {unaware: 0.4, distracted: 0.3}, do: [walk: {}]}],
        robots: [{goal: [3.9, 3.9], goal_tolerance: 0.01, planner: none}]}";
    let mut contacts = 0.0;
    for seed in 0..16 {
        let summary = score(yaml, 0.1, |time| {
            let mut stream = Stream::new(seed, "driving", &[time as u64]);
            (stream.uniform(-0.5, 1.0), stream.uniform(-1.5, 1.5))
        });
        for &metric in Metric::ALL {
            let [least, most] = metric.range();
            assert!(summary.value(metric).is_none_or(|it| (least..=most).contains(&it)), "{metric:?}, seed {seed}");
        }
        assert!(summary.value(AvoidableContacts) <= summary.value(Contacts));
        assert!(summary.failures.iter().all(|failure| (0.0..=12.0).contains(&failure.time.unwrap())));
        contacts += summary.value(Contacts).unwrap();
    }
    assert!(contacts > 8.0, "the robot must really meet people");
}
