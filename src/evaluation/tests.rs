//! Each metric on motion whose answer is known, at a fine and at a coarse time step.

use std::f64::consts::PI;

use super::moved_body::MovedBody;
use super::proximity::Proximity;
use super::scripted::{TIME_STEPS, check, score, start};
use super::values::MetricValues;
use super::{Summary, social_force};
use crate::scenario::expect::Metric::{self, *};
use crate::{Body, Command, Kind, Vec2};

#[test]
fn a_straight_drive_has_the_time_length_and_clearance_of_its_geometry() {
    let yaml = "{walls: [[[-2, 1.5], [12, 1.5]]], robots: [{start: [0, 0, 0], goal: [10.03, 0], NIMBLE}]}";
    let arrival = [(Success, 1.0, 0.0), (CleanSuccess, 1.0, 0.0), (TimedOut, 0.0, 0.0), (TimeToGoal, 9.53 / 0.8, 1e-6)];
    check(yaml, |_| (0.8, 0.0), &arrival);
    let way = [(Spl, 1.0, 1e-6), (PathLength, 9.53, 0.16), (MeanSpeed, 0.8, 0.01), (HeadingChange, 0.0, 0.0)];
    check(yaml, |_| (0.8, 0.0), &way);
    check(yaml, |_| (0.8, 0.0), &[(MinClearance, 1.2, 1e-9), (MeanClearance, 1.2, 1e-9), (Stalls, 0.0, 0.0)]);
}

#[test]
fn a_detour_round_a_wall_is_held_against_the_shortest_way_round_it() {
    let yaml =
        "{walls: [[[3, -20], [3, 4]]], robots: [{start: [0, 0, 1.5707963268], radius: 0.05, goal: [6, 0], NIMBLE}]}";
    // Up 6 m, across 6 m and down 5.5 m, where two legs of 5 m past the wall's end, less the tolerance, would do;
    // they are 0.093 m longer round a disc of the robot's radius.
    let script = |time: f64| {
        if (6.0..7.0).contains(&time) || (13.0..14.0).contains(&time) { (0.0, -PI / 2.0) } else { (1.0, 0.0) }
    };
    check(yaml, script, &[(Spl, 9.593 / 17.5, 0.002), (HeadingChange, PI, 1e-6), (TimeNotMoving, 2.0, 0.4)]);
}

#[test]
fn a_circle_has_its_centripetal_acceleration_and_jerk() {
    let yaml = "{duration: 400, robots: [{start: [0, 0, 0], goal: [0, 7], max_acceleration: 0.5, planner: none, motor_lag: 0}]}";
    // Getting up to speed adds 0.8 m/s and about 1 m/s² to the sums, which 400 s make small.
    let smoothness =
        [(MeanYawRate, 0.4, 1e-3), (MeanAcceleration, 0.8 * 0.4, 0.003), (MeanJerk, 0.8 * 0.4 * 0.4, 0.004)];
    check(yaml, |_| (0.8, 0.4), &smoothness);
    check(yaml, |_| (0.8, 0.4), &[(Success, 0.0, 0.0), (TimedOut, 1.0, 0.0), (Spl, 0.0, 0.0)]);
}

#[test]
fn speeding_up_and_braking_give_the_same_jerk_at_any_time_step() {
    let yaml = "{duration: 10, robots: [{start: [0, 0, 0], max_acceleration: 0.5, planner: none, motor_lag: 0}]}";
    // The speed changes by 2 m/s in all, the acceleration jumps four times by 0.5 m/s², and the last 3 s are at rest.
    let expected =
        [(MeanAcceleration, 0.2, 1e-6), (MeanJerk, 0.2, 1e-6), (MeanSpeed, 0.5, 1e-6), (TimeNotMoving, 3.2, 1e-6)];
    check(yaml, |time| (if time < 5.0 { 1.0 } else { 0.0 }, 0.0), &expected);
}

#[test]
fn missing_the_goal_and_stopping_twice_gives_two_stalls() {
    let yaml = "{duration: 50, robots: [{start: [0, 0, 0], goal: [3, 4], NIMBLE}]}";
    let script = |time: f64| (if time < 2.0 || (27.0..31.0).contains(&time) { 1.0 } else { 0.0 }, 0.0);
    check(yaml, script, &[(Stalls, 2.0, 0.0), (MinGoalDistance, 4.0, 1e-6), (FinalGoalDistance, 5.0, 1e-6)]);
}

/// Someone who walks along y = `y` at 1 m/s from x = -10 for 20 s, whatever is in the way.
fn passer_by(folder: &tempfile::TempDir, y: f64) -> String {
    let path = folder.path().join("walk.txt");
    let rows: String = (0..=20).map(|second| format!("1 {second} {} {y} 0\n", second - 10)).collect();
    std::fs::write(&path, format!("# framerate: 1 fps\n# id frame x/m y/m z/m\n{rows}")).unwrap();
    format!("people: [{{name: walker, recording: {{file: {path:?}}}}}]")
}

#[test]
fn a_passer_by_spends_the_length_of_each_chord_in_each_space() {
    let folder = tempfile::tempdir().unwrap();
    let yaml = format!("{{duration: 19, {}, robots: [{{start: [0.07, 0, 0], NIMBLE}}]}}", passer_by(&folder, 0.6));
    let chord = |gap: f64| 2.0 * ((gap + 0.5).powi(2) - 0.36).sqrt();
    let area = |x: f64| (x * x.hypot(0.6) + 0.36 * (x / 0.6).asinh()) / 2.0;
    let expected = [
        (IntimateTime, chord(0.45), 0.01),
        (PersonalTime, chord(1.2), 0.01),
        (SocialTime, chord(3.6), 0.01),
        (GroupSocialTime, 0.0, 0.0),
        (MinPersonDistance, 0.1, 1e-6),
        (MeanPersonDistance, (area(8.93) - area(-10.07)) / 19.0 - 0.5, 0.01),
        (NearMisses, 1.0, 0.0),
        (Contacts, 0.0, 0.0),
        (NearestPersonSpeed, 1.0, 0.01),
        (PeopleSpeed, 1.0, 0.01),
    ];
    check(&yaml, |_| (0.0, 0.0), &expected);
    let [fine, coarse] = [0.01, 0.2].map(|step| score(&yaml, step, |_| (0.0, 0.0)).value(SocialWork).unwrap());
    assert!(fine > 1.0 && (coarse / fine - 1.0).abs() < 0.02, "social work is {fine} and {coarse}");
}

#[test]
fn a_follower_that_stands_is_near_for_the_chord_of_three_metres() {
    let folder = tempfile::tempdir().unwrap();
    let people = passer_by(&folder, 1.8);
    let yaml = |x: f64| format!("{{duration: 16, {people}, robots: [{{start: [{x}, 0, 0], follow: walker, NIMBLE}}]}}");
    check(&yaml(0.0), |_| (0.0, 0.0), &[(FollowingShare, 4.8 / 16.0, 1e-3), (Success, 0.0, 0.0)]);
    check(&yaml(-11.0), |_| (1.0, 0.0), &[(FollowingShare, 1.0, 1e-9), (Success, 1.0, 0.0)]);
}

#[test]
fn each_contact_counts_once_and_is_laid_at_the_right_door() {
    let folder = tempfile::tempdir().unwrap();
    let standing = format!("{{duration: 15, {}, robots: [{{start: [0, 0, 0], NIMBLE}}]}}", passer_by(&folder, 0.4));
    let touched = [(Contacts, 1.0, 0.0), (PersonOnRobotContacts, 1.0, 0.0), (RobotCausedContacts, 0.0, 0.0)];
    check(&standing, |_| (0.0, 0.0), &touched);
    check(&standing, |_| (0.0, 0.0), &[(NearMisses, 0.0, 0.0), (MinTimeToCollision, 0.0, 0.0)]);

    let overtaking = standing.replace("[0, 0, 0]", "[-13, 0.4, 0], max_speed: 2").replace("15", "2.8");
    check(&overtaking, |_| (2.0, 0.0), &[(RobotOnPersonContacts, 1.0, 0.0), (PersonOnRobotContacts, 0.0, 0.0)]);

    let blind = "{duration: 12, walls: [[[6, -2], [6, 2]]], obstacles: [{at: [3, 0], velocity: [0, 0], radius: 0.3}],
                  robots: [{start: [0, 0, 0], NIMBLE}]}";
    let expected =
        [(Contacts, 1.0, 0.0), (ObstacleContacts, 1.0, 0.0), (RobotCausedContacts, 1.0, 0.0), (WallContacts, 1.0, 0.0)];
    check(blind, |_| (1.0, 0.0), &expected);
}

#[test]
fn ramming_someone_who_cannot_step_aside_is_a_contact_at_any_time_step() {
    for walk in ["go: end", "wait: 60"] {
        let yaml = CORRIDOR.replace("ROBOT", "{start: [0.5, 0.5, 0], radius: 0.45, max_speed: 2, NIMBLE}");
        let yaml = yaml.replace("[[1, 0.5]]", "[[3, 0.5]]").replace("go: end", walk).replace("40", "4");
        for time_step in TIME_STEPS {
            let contacts = score(&yaml, time_step, |_| (2.0, 0.0)).value(RobotOnPersonContacts);
            assert_eq!(contacts, Some(1.0), "{walk} at {time_step} s");
        }
    }
}

#[test]
fn the_time_to_collision_is_the_gap_over_the_closing_speed_unless_a_wall_is_between() {
    let yaml = "{duration: 4, obstacles: [{at: [10, 0], velocity: [-0.5, 0], radius: 0.4}], robots: [{start: [0, 0, 0], NIMBLE}]}";
    check(yaml, |_| (1.0, 0.0), &[(MinTimeToCollision, 3.3 / 1.5, 1e-6), (MinClearance, 3.3, 1e-6)]);
    let walled = yaml.replace("duration: 4", "duration: 4, walls: [[[6, -2], [6, 2]]]");
    assert_eq!(score(&walled, 0.05, |_| (1.0, 0.0)).value(MinTimeToCollision), None);
}

fn person(id: u32, x: f64, y: f64) -> Body {
    Body { group: Some(1), ..Body::disc(id, Kind::Person, Vec2::new(x, y), 0.2) }
}

#[test]
fn passing_between_two_of_a_group_intrudes_on_it_though_on_neither_of_them() {
    let open_ground = start("{}", 0.05);
    for time_step in TIME_STEPS {
        let mut proximity = Proximity::new();
        let mut values = MetricValues::default();
        for step in 0..=(12.0 / time_step).round() as u32 {
            let time = f64::from(step) * time_step;
            let robot = Body { kind: Kind::Robot, radius: 0.3, group: None, ..person(0, time - 6.0, 0.0) };
            let all = [robot, person(1, 0.0, 1.2), person(2, 0.0, -1.2)].map(|body| MovedBody {
                body,
                from: body.position,
                turn: 0.0,
            });
            proximity.observe(&all[0], &all, open_ground.walls(), time, time_step);
        }
        proximity.report(&mut values);
        for (metric, seconds) in
            [(IntimateTime, 0.0), (GroupIntimateTime, 1.9), (GroupPersonalTime, 3.4), (GroupSocialTime, 8.2)]
        {
            assert!((values.get(metric).unwrap() - seconds).abs() < 1e-6, "{metric:?} at {time_step} s");
        }
    }
}

#[test]
fn social_forces_follow_moussaids_equation() {
    // At rest the interaction vector is the direction itself, so B is 0.35 m and the angle 0.
    let at_rest = social_force::between(&person(0, 0.0, 0.0), &person(1, 0.7, 0.0));
    assert!((at_rest - Vec2::new(-2.1 * (-2.0_f64).exp(), 0.0)).norm() < 1e-12);
    // Passing at 0.5 m/s with the other 1 m to the left: D = (1, 1), B = 0.49497 m, and the angle is 45 degrees.
    let passing =
        social_force::between(&Body { velocity: Vec2::new(0.5, 0.0), ..person(0, 0.0, 0.0) }, &person(1, 0.0, 1.0));
    let braking = 2.1 * (-2.02031_f64 - 1.36016).exp();
    let turning = 2.1 * (-2.02031_f64 - 0.60451).exp();
    assert!((passing - Vec2::new(turning - braking, -turning - braking) / 2.0_f64.sqrt()).norm() < 1e-5);

    let beside_a_wall = "{duration: 3, walls: [[[-2, 0.5], [2, 0.5]]], robots: [{start: [0, 0, 0], NIMBLE}]}";
    check(beside_a_wall, |_| (0.0, 0.0), &[(SocialWork, 3.0 * 10.0 * (-1.0_f64).exp(), 1e-9)]);
}

const CORRIDOR: &str = "{duration: 40, walls: [[[0, 0], [20, 0], [20, 1], [0, 1], [0, 0]]],
    places: {end: {exit: [[12, 0], [12, 1]]}}, people: [{at: [[1, 0.5]], speed: 1, do: [go: end]}], robots: [ROBOT]}";

#[test]
fn the_crowds_delay_is_how_much_later_its_people_arrive() {
    let time_of_leaving = |robot: &str, script: fn(f64) -> f64| {
        let mut simulation = start(&CORRIDOR.replace("ROBOT", robot), 0.05);
        while !simulation.is_over() {
            if !robot.is_empty() {
                simulation.command(0, Command::Twist { speed: script(simulation.time() + 1e-9), yaw_rate: 0.0 });
            }
            simulation.step();
        }
        simulation.time()
    };
    let plug = "{start: [6, 0.5, 0], radius: 0.4, max_speed: 2, NIMBLE}";
    let script = |time| if time < 12.0 { 0.0 } else { 2.0 };
    let later = time_of_leaving(plug, script) - time_of_leaving("", script);
    assert!(later > 6.0, "the robot held the person up for only {later} s");
    let delay = score(&CORRIDOR.replace("ROBOT", plug), 0.05, |time| (script(time), 0.0)).value(CrowdDelay).unwrap();
    assert!((delay - later).abs() < 0.15, "{delay} s against {later} s");
}

#[test]
fn someone_who_is_still_held_up_at_the_end_is_delayed_by_the_way_not_gone() {
    let yaml = CORRIDOR.replace("ROBOT", "{start: [4, 0.5, 0], radius: 0.4, NIMBLE}").replace("40", "10");
    // Nearly 10 m without the robot, and up to 2.4 m with it.
    check(&yaml, |_| (0.0, 0.0), &[(CrowdDelay, 7.7, 0.5), (DelayPerPerson, 7.7, 0.5)]);
}

#[test]
fn a_robot_that_nobody_meets_costs_the_cafeteria_nothing() {
    let apart =
        "{extends: cafeteria, duration: 40, robots: [{start: [-2.5, -1.5, 0], radius: 0.1, NIMBLE}], expect: null}";
    assert_eq!(score(apart, 0.05, |_| (0.0, 0.0)).value(CrowdDelay), Some(0.0));
}

#[test]
fn an_aborted_episode_fails_whatever_its_metrics() {
    let mut summary = score("{duration: 1, robots: [{NIMBLE}]}", 0.05, |_| (0.0, 0.0));
    summary.abort("the planner crashed");
    let read: Summary = serde_json::from_str(&serde_json::to_string(&summary).unwrap()).unwrap();
    assert!(read == summary && !read.passed && read.failures[0].message == "the planner crashed");
}

#[test]
fn the_docs_define_every_metric() {
    let page = include_str!("../../docs/metrics.md");
    let missing: Vec<_> = Metric::ALL.iter().filter(|metric| !page.contains(&format!("`{}`", metric.name()))).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
