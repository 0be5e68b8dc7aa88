//! Simulated people among the recorded ones of eth and zara01.

use std::collections::BTreeMap;
use std::io::Write;

use crowdloop::Vec2;

use crate::common::data;
use crate::tracks::{Tracks, mean, percentile, rows};

const STEP_S: f64 = 0.4;

/// The mean distance from the `real` positions to a path.
fn distance_from(path: &[Vec2], real: &[Vec2]) -> f64 {
    let to_leg = |p: Vec2, a: Vec2, b: Vec2| {
        (a.lerp(&b, ((p - a).dot(&(b - a)) / (b - a).norm_squared().max(1e-12)).clamp(0.0, 1.0)) - p).norm()
    };
    mean(real.iter().map(|&p| path.windows(2).map(|leg| to_leg(p, leg[0], leg[1])).fold(f64::INFINITY, f64::min)))
}

pub const STREETS: [(&str, f64); 2] = [("eth", 6.0), ("zara01", 10.0)];

/// Simulates one in `stride` of a street's people among the recorded others. Returns the metres by which they keep
/// nearer to the real paths than a straight walk, and the 5th and 50th percentile of the distance to the nearest
/// neighbour, as shares of the real ones.
pub fn walkers(data: &std::path::Path, (street, frames_a_step): (&str, f64), stride: usize) -> (f64, [f64; 2]) {
    let file = data.join(format!("trajectories/eth_ucy/{street}/obsmat.txt"));
    let recorded = rows(file);
    let rate = frames_a_step / STEP_S;
    let mut people = BTreeMap::<u64, Vec<(f64, Vec2)>>::new();
    for row in &recorded {
        people.entry(row[1] as u64).or_default().push(((row[0] - recorded[0][0]) / rate, Vec2::new(row[2], row[4])));
    }
    let mut gains = Vec::new();
    let mut simulated = Vec::new();
    let mut measured = Vec::new();
    for (&id, track) in people.iter().step_by(stride) {
        let real: Vec<Vec2> = track.iter().map(|sample| sample.1).collect();
        let (from, start) = track[0];
        let (until, end) = track[track.len() - 1];
        let others = people
            .iter()
            .filter(|other| *other.0 != id)
            .flat_map(|(other, track)| track.iter().map(move |sample| (other, sample)));
        let others: Vec<_> = others.filter(|(_, (time, _))| (from..=until).contains(time)).collect();
        if real.len() < 8 || (end - start).norm() < 3.0 || others.iter().all(|other| other.1.0 == others[0].1.0) {
            continue;
        }
        let speed = mean(real.windows(2).map(|leg| (leg[1] - leg[0]).norm())) / STEP_S;
        let duration = until - from + STEP_S;
        let [x, y] = start.into();
        let [end_x, end_y] = end.into();
        // A file of only these rows is quicker to read than the whole recording.
        let mut file = tempfile::NamedTempFile::new().unwrap();
        let lines = others.iter().map(|(other, (time, p))| format!("{time},{other},{},{}\n", p.x, p.y));
        file.write_all(format!("time,id,x,y\n{}", lines.collect::<String>()).as_bytes()).unwrap();
        let file = file.path();
        let delay = 0.05 + others.iter().map(|(_, (time, _))| time - from).fold(f64::INFINITY, f64::min);
        let yaml = format!(
            "duration: {duration}\nplaces: {{end: {{point: {{at: [{end_x}, {end_y}], radius: 0.4}}}}}}
people:
  - {{at: [[{x}, {y}]], start: 0.05, speed: {speed}, do: [go: end]}}
  - {{recording: {{file: {file:?}}}, start: {delay}}}"
        );
        let walk: Vec<Vec2> =
            Tracks::of(&yaml, &[], 1, 0.05).people[&0].iter().step_by(8).map(|s| s.1.position).collect();
        gains.push(distance_from(&[start, end], &real) - distance_from(&walk, &real));
        for (&(now, p), &ours) in track.iter().zip(&walk) {
            let present = || others.iter().map(|other| other.1).filter(|(time, _)| *time == now);
            let nearest = |p: Vec2| present().map(|(_, other)| (other - p).norm()).reduce(f64::min);
            simulated.extend(nearest(ours));
            measured.extend(nearest(p));
        }
    }
    let share =
        |percent| percentile(simulated.iter().copied(), percent) / percentile(measured.iter().copied(), percent);
    (mean(gains), [5, 50].map(share))
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn walkers_keep_nearer_to_real_paths_than_a_straight_walk_and_keep_real_distances() {
    let data = data();
    for street in STREETS {
        let (gain, shares) = walkers(&data, street, 2);
        assert!(
            gain > 0.0 && shares.iter().all(|share| (share - 1.0).abs() <= 0.15),
            "{street:?}: {gain} m, {shares:.2?}"
        );
    }
}

#[test]
fn pairs_walk_as_far_apart_as_in_both_streets() {
    let yaml = "duration: 20\nplaces: {out: {exit: [[-5, -40], [5, -40]]}}
people: [{count: 2, group_size: 2, area: [[-1, 0], [1, 0], [1, 2], [-1, 2]], do: [go: out]}]";
    let spacing = mean((1..=10).map(|seed| {
        let people = Tracks::of(yaml, &[], seed, STEP_S).people;
        mean(people[&0].iter().zip(&people[&1]).skip(10).map(|(a, b)| (a.1.position - b.1.position).norm()))
    }));
    assert!([0.82, 0.88].iter().all(|measured| (spacing / measured - 1.0).abs() <= 0.15), "{spacing} m");
}
