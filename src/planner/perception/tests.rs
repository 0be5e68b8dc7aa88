//! The tracker on scans of discs and walls that are worked out here, without the simulator's lidar.

use std::f64::consts::{PI, TAU};

use super::*;
use crate::Kind;
use crate::geometry::{Segment, direction};
use crate::planner::test_maps::map;
use crate::random::Stream;

const EYE: Vec2 = Vec2::new(5.0, 10.0);

/// Runs for `seconds` at 10 Hz on a map with a wall from x = 15 on. `scene` gives the discs and the other walls at a time.
fn watch(seconds: f64, scene: impl Fn(f64) -> (Vec<(Vec2, f64)>, Vec<Segment>)) -> LidarTracker {
    let map = map(20.0, 0.05, |p| p.x > 15.0);
    let mut tracker = LidarTracker::default();
    let mut noise = Stream::new(1, "test", &[]);
    for step in 0..=(seconds * 10.0).round() as u32 {
        let time = f64::from(step) / 10.0;
        let (discs, mut walls) = scene(time);
        walls.push([[15.0, 0.0], [15.0, 20.0]].into());
        let range = |ray: u32| {
            let way = direction(-PI + f64::from(ray) * TAU / 720.0);
            let to_discs = discs.iter().filter_map(|&(centre, radius)| {
                let along = (centre - EYE).dot(&way);
                let half_chord = (radius * radius - way.perp(&(centre - EYE)).powi(2)).sqrt();
                (along > 0.0 && half_chord >= 0.0).then_some(along - half_chord)
            });
            let to_walls = walls.iter().filter_map(|wall| wall.ray_hit(EYE, way));
            (to_discs.chain(to_walls).fold(f64::INFINITY, f64::min) + noise.normal(0.0, 0.02)) as f32
        };
        let scan = Scan::new(-PI, TAU / 720.0, 0.05..=25.0, 0.1, (0..720).map(range).collect());
        tracker
            .update(&Observation { scan: Some(&scan), ..Observation::new(time, Pose::new(EYE.x, EYE.y, 0.0), &map) });
    }
    tracker
}

#[track_caller]
fn assert_tracks(tracker: &LidarTracker, expected: &[([f64; 2], [f64; 2])], slack: [f64; 2]) {
    assert_eq!(tracker.tracks().len(), expected.len(), "{:?}", tracker.tracks());
    for &(position, velocity) in expected {
        let is_it = |track: &Track| {
            (track.position - Vec2::from(position)).norm() < slack[0]
                && (track.velocity - Vec2::from(velocity)).norm() < slack[1]
        };
        assert!(tracker.tracks().iter().any(is_it), "{position:?}: {:?}", tracker.tracks());
    }
}

#[test]
fn the_walls_of_the_map_are_nobody() {
    let tracker = watch(2.0, |_| (vec![], vec![]));
    assert!(tracker.tracks().is_empty() && tracker.amended_map().is_none());
}

#[test]
fn two_who_walk_shoulder_to_shoulder_are_two_tracks_with_their_velocity() {
    let pair = |time: f64| ([9.8, 10.2].map(|y| (Vec2::new(12.0 - 1.3 * time, y), 0.2)).into(), vec![]);
    assert_tracks(&watch(2.0, pair), &[([9.4, 9.8], [-1.3, 0.0]), ([9.4, 10.2], [-1.3, 0.0])], [0.06, 0.2]);
}

#[test]
fn two_swinging_legs_are_one_person() {
    let legs = |time: f64| {
        let hips = Vec2::new(8.0, 7.0 + time);
        let swing = Vec2::new(0.1, 0.18 * (TAU * 0.9 * time).sin());
        (vec![(hips + swing, 0.06), (hips - swing, 0.06)], vec![])
    };
    assert_tracks(&watch(2.0, legs), &[([8.0, 9.0], [0.0, 1.0])], [0.15, 0.45]);
}

#[test]
fn somebody_keeps_their_id_behind_another_and_across_the_seam_of_the_scan() {
    let scene = |time: f64| (vec![(Vec2::new(3.0, 10.0), 0.2), (Vec2::new(1.0, 8.0 + 1.3 * time), 0.2)], vec![]);
    let ids = |seconds: f64| watch(seconds, scene).tracks().iter().map(|track| track.id).collect::<Vec<_>>();
    assert_eq!(ids(0.5).len(), 2);
    assert_eq!(ids(0.5), ids(3.0));
}

#[test]
fn a_large_round_body_is_an_obstacle_with_its_radius() {
    let tracker = watch(2.0, |time| (vec![(Vec2::new(10.0, 8.0 + time), 1.0)], vec![]));
    assert_tracks(&tracker, &[([10.0, 10.0], [0.0, 1.0])], [0.1, 0.25]);
    assert!(tracker.tracks()[0].kind == Kind::Obstacle && (tracker.tracks()[0].radius - 1.0).abs() < 0.1);
}

#[test]
fn a_pallet_is_drawn_into_the_map_until_it_is_taken_away() {
    let pallet = |time: f64| (vec![], (time < 3.0).then(|| [[8.0, 9.4], [8.0, 10.6]].into()).into_iter().collect());
    let tracker = watch(2.5, pallet);
    let map = tracker.amended_map().unwrap();
    let is_wall = |x: f64, y: f64| {
        let (column, row) = map.cell_at(Vec2::new(x, y));
        !map.is_open(column, row)
    };
    assert!([9.5, 10.0, 10.5].iter().all(|&y| is_wall(8.0, y)) && !is_wall(7.7, 10.0));
    assert_tracks(&tracker, &[], [0.0; 2]);
    assert!(watch(4.5, pallet).amended_map().is_none());
}
