use std::f64::consts::{FRAC_PI_2, PI};

use super::*;
use crate::body::Kind;
use crate::geometry::{Rect, Segment, Vec2, direction};

const STEP_S: f64 = 0.05;

/// A robot with the given sensors at the origin, facing along x, and a wall along x = 5.
struct Bench {
    sensors: Sensors,
    walls: Walls,
    motion: Motion,
    people: Vec<Body>,
    steps: u32,
}

fn person(id: u32, [x, y]: [f64; 2], velocity: [f64; 2]) -> Body {
    Body { velocity: velocity.into(), ..Body::disc(id, Kind::Person, Vec2::new(x, y), 0.2) }
}

impl Bench {
    fn new(spec: &str, people: &[Body]) -> Self {
        Self::seeded(1, spec, people)
    }

    fn seeded(seed: u64, spec: &str, people: &[Body]) -> Self {
        let wall = Segment::new(Vec2::new(5.0, -20.0), Vec2::new(5.0, 20.0));
        let walls = Walls::new(vec![wall], &[], None, Rect::square(Vec2::zeros(), 30.0));
        let motion = Motion::default();
        let mut sensors = Sensors::new(&serde_saphyr::from_str(spec).unwrap(), seed, 0, &motion);
        sensors.sense(0.0, &motion, &walls, people);
        Self { sensors, walls, motion, people: people.to_vec(), steps: 0 }
    }

    fn time(&self) -> f64 {
        f64::from(self.steps) * STEP_S
    }

    fn run(&mut self, steps: u32) -> &[Track] {
        for _ in 0..steps {
            self.steps += 1;
            self.motion.pose.position.x += self.motion.speed * STEP_S;
            self.people.iter_mut().for_each(|person| person.position += person.velocity * STEP_S);
            self.sensors.sense(self.time(), &self.motion, &self.walls, &self.people);
        }
        self.sensors.tracks()
    }

    fn ids(&self) -> Vec<u32> {
        self.sensors.tracks().iter().map(|track| track.id).collect()
    }

    fn scan(&self) -> Scan {
        self.sensors.scan(0, self.time(), self.motion.pose, &self.walls, &self.people)
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

#[test]
fn ranges_match_the_geometry() {
    let mut bench =
        Bench::new("lidar: {rays: 8, range: 10}", &[person(1, [0.0, 3.0], [0.0; 2]), person(2, [-2.0, 0.0], [0.0; 2])]);
    let far = f32::INFINITY;
    let slant = 50f32.sqrt();
    assert_eq!(bench.scan().ranges, [1.8, far, far, slant, 5.0, slant, 2.8, far]);
    bench.motion.pose.yaw = FRAC_PI_2;
    assert_eq!(bench.scan().ranges, [far, slant, 5.0, slant, 2.8, far, 1.8, far]);
}

#[test]
fn a_fan_meets_the_discs_that_asking_every_ray_would() {
    let mut stream = Stream::new(1, "discs", &[]);
    for _ in 0..2000 {
        let fan = rays::RayFan::new([2.0 * PI, stream.uniform(0.1, 6.2)][usize::from(stream.chance(0.5))], 90);
        let centre = direction(stream.uniform(-PI, PI)) * stream.uniform(0.51, 3.0);
        let radius = 0.5;
        let mut met = Vec::new();
        fan.cast_on_disc(centre, radius, |ray, length| {
            assert!(((fan.directions[ray] * length - centre).norm() - radius).abs() < 1e-9);
            met.push(ray);
        });
        met.sort_unstable();
        let meets = |ray: &usize| Segment::new(Vec2::zeros(), fan.directions[*ray] * 9.0).distance(centre) <= radius;
        assert_eq!(met, (0..90).filter(meets).collect::<Vec<_>>());
    }
}

#[test]
fn a_walker_shows_two_legs_that_take_turns_in_front() {
    let mut bench =
        Bench::new("lidar: {people: legs, field_of_view: 1.0, range: 4.9}", &[person(1, [1.0, 0.0], [1.3, 0.0])]);
    let mut leads = Vec::new();
    for _ in 0..23 {
        let scan = bench.scan();
        let legs = scan.ranges.split(|range| range.is_infinite()).filter(|leg| !leg.is_empty());
        let nearest: Vec<f32> = legs.map(|leg| leg.iter().copied().fold(9.0, f32::min)).collect();
        assert_eq!(nearest.len(), 2);
        leads.push(nearest[0] - nearest[1]);
        bench.run(1);
    }
    assert!(leads.iter().any(|&lead| lead > 0.4) && leads.iter().any(|&lead| lead < -0.4), "{leads:?}");
}

#[test]
fn lidar_noise_has_its_spread_and_depends_on_seed_and_time_alone() {
    let spec = "lidar: {noise: 0.03, field_of_view: 0.001, rays: 5000}";
    let mut bench = Bench::new(spec, &[]);
    let first = bench.scan();
    assert!((mean(first.ranges.iter().map(|&range| f64::from(range - 5.0).powi(2))).sqrt() - 0.03).abs() < 0.001);
    assert_eq!(first, bench.scan());
    assert_ne!(first, Bench::seeded(2, spec, &[]).scan());
    bench.run(1);
    assert_ne!(first, bench.scan());
}

#[test]
fn the_tracker_sees_what_is_in_range_in_view_and_not_hidden() {
    let places = [[2.0, 0.0], [4.0, 0.0], [6.0, 3.0], [-3.0, 0.0], [1.0, 9.0], [4.0, 0.35]];
    let people: Vec<Body> = places.into_iter().zip(1..).map(|(at, id)| person(id, at, [0.0; 2])).collect();
    let seen = |spec| Bench::new(spec, &people).ids();
    assert_eq!(seen("{}"), [1, 2, 3, 4, 5, 6]);
    assert_eq!(seen("tracker: {range: 8}"), [1, 2, 3, 4, 6]);
    assert_eq!(seen("tracker: {field_of_view: 3.14}"), [1, 2, 3, 5, 6]);
    assert_eq!(seen("tracker: {occlusion: walls}"), [1, 2, 4, 5, 6]);
    assert_eq!(seen("tracker: {occlusion: all}"), [1, 4, 5, 6], "6 shows a shoulder behind 1");
}

#[test]
fn a_hidden_walker_is_predicted_with_growing_doubt_then_dropped_then_found() {
    let mut bench = Bench::new("tracker: {occlusion: walls}", &[person(1, [4.52, 0.0], [1.0, 0.0])]);
    assert!(!bench.run(9)[0].occluded);
    let soon = bench.run(1)[0];
    let later = bench.run(19)[0];
    assert!(soon.occluded && 0.0 < soon.position_variance && soon.position_variance < later.position_variance);
    assert!((later.position.x - 5.97).abs() < 1e-9 && (later.age - 1.45).abs() < 1e-9);
    assert!(bench.run(1).is_empty());
    bench.people[0].position.x = 3.0;
    let found = bench.run(1)[0];
    assert_eq!((found.id, found.age, found.occluded), (1, 0.0, false));
}

#[test]
fn errors_are_as_large_as_the_covariance_says() {
    let mut bench =
        Bench::new("tracker: {position_noise: 0.1, velocity_noise: 0.3}", &[person(1, [2.0, 0.0], [0.0; 2])]);
    let tracks: Vec<Track> = (0..4000).map(|_| bench.run(1)[0]).collect();
    let position = mean(
        tracks.iter().map(|track| (track.position - Vec2::new(2.0, 0.0)).norm_squared() / track.position_variance),
    );
    let velocity = mean(tracks.iter().map(|track| track.velocity.norm_squared() / track.velocity_variance));
    // Chi-squared with two degrees of freedom.
    assert!((position - 2.0).abs() < 0.1 && (velocity - 2.0).abs() < 0.1, "{position} {velocity}");
}

#[test]
fn misses_false_tracks_and_id_switches_come_at_their_rates() {
    let distinct_ids_in_200_s = |spec, people: &[Body]| {
        let mut bench = Bench::new(spec, people);
        (0..4000)
            .flat_map(|_| bench.run(1).to_vec())
            .map(|track| track.id)
            .collect::<std::collections::BTreeSet<_>>()
            .len()
    };
    let alone = [person(1, [2.0, 0.0], [0.0; 2])];
    let mut bench = Bench::new("tracker: {misses: 0.2}", &alone);
    assert!((mean((0..4000).map(|_| bench.run(1).len() as f64)) - 0.8).abs() < 0.02);
    assert!(distinct_ids_in_200_s("tracker: {false_tracks: 2}", &[]).abs_diff(400) < 60);
    assert!(distinct_ids_in_200_s("tracker: {id_switches: 0.5}", &alone).abs_diff(100) < 30);

    let mut pair = Bench::new("tracker: {id_switches: 0.5}", &[alone[0], person(2, [2.0, 1.0], [0.0; 2])]);
    let first_ids: Vec<u32> = (0..400).map(|_| pair.run(1)[0].id).collect();
    assert!(first_ids.contains(&2) && first_ids.iter().all(|id| [1, 2].contains(id)), "neighbours swap their ids");
}

#[test]
fn a_late_slow_tracker_reports_the_past() {
    let mut bench = Bench::new("tracker: {latency: 0.15, rate: 10}", &[person(1, [0.0, 2.0], [1.0, 0.0])]);
    for (steps, measured_at) in [(1, 0.0), (19, 0.8), (1, 0.9), (1, 0.9)] {
        assert!((bench.run(steps)[0].position.x - measured_at).abs() < 1e-9);
        assert!((bench.sensors.tracks_time() - measured_at).abs() < 1e-9);
    }
}

#[test]
fn biased_odometry_draws_an_arc_and_takes_the_tracks_along() {
    let mut bench = Bench::new("odometry: {distance_bias: 0.1, yaw_bias: 0.05}", &[person(1, [12.0, 0.0], [0.0; 2])]);
    bench.motion.speed = 1.0;
    let track = bench.run(200)[0];
    let believed = bench.sensors.believed_motion().pose;
    let radius = 1.1 / 0.05;
    assert!((believed.position - Vec2::new(0.5f64.sin(), 1.0 - 0.5f64.cos()) * radius).norm() < 1e-4);
    assert!((believed.to_local(track.position) - Vec2::new(2.0, 0.0)).norm() < 1e-9);
}

#[test]
fn odometry_noise_grows_with_the_root_of_the_distance() {
    let after_four_metres = |seed| {
        let mut bench = Bench::seeded(seed, "odometry: {distance_noise: 0.02, yaw_noise: 0.01}", &[]);
        bench.run(10);
        assert_eq!(bench.sensors.believed_motion().pose, Pose::default(), "a robot that stands does not drift");
        bench.motion.speed = 2.0;
        bench.run(40);
        bench.sensors.believed_motion().pose
    };
    let ends: Vec<Pose> = (0..400).map(after_four_metres).collect();
    assert!((mean(ends.iter().map(|end| (end.position.x - 4.0).powi(2))).sqrt() - 0.04).abs() < 0.004);
    assert!((mean(ends.iter().map(|end| end.yaw.powi(2))).sqrt() - 0.02).abs() < 0.002);
}

#[test]
fn each_lidar_measures_from_its_own_pose() {
    let bench = Bench::new(
        "lidars: [{pose: [0.5, 0, 0]}, {pose: [-0.5, 0.2, 1.5707963268], field_of_view: 3.1415926536, rays: 3}]",
        &[],
    );
    assert_eq!(bench.scan().ranges[360], 4.5);
    let rear = bench.sensors.scan(1, 0.0, bench.motion.pose, &bench.walls, &[]);
    assert_eq!(rear.ranges, [5.5, f32::INFINITY, f32::INFINITY]);
    assert!((rear.points().next().unwrap() - Vec2::new(5.0, 0.2)).norm() < 1e-6);
}

#[test]
fn a_track_keeps_its_mistaken_radius_and_kind() {
    let crowd: Vec<Body> = (1..=2000).map(|id| person(id, [3.0, 0.0], [0.0; 2])).collect();
    let mut bench = Bench::new("tracker: {radius_noise: 0.04, wrong_kinds: 0.25}", &crowd);
    let first = bench.run(1).to_vec();
    assert!((mean(first.iter().map(|track| (track.radius - 0.2).powi(2))).sqrt() - 0.04).abs() < 0.003);
    assert!((mean(first.iter().map(|track| f64::from(track.kind == Kind::Obstacle))) - 0.25).abs() < 0.03);
    assert!(bench.run(5).iter().zip(&first).all(|(now, then)| (now.radius, now.kind) == (then.radius, then.kind)));
}

#[test]
fn a_person_gets_a_new_id_after_an_occlusion_and_only_then() {
    let pair = [person(1, [1.0, 0.0], [0.0; 2]), person(2, [4.0, -2.0], [0.0, 1.0])];
    for (chance, is_kept) in [(0, true), (1, false)] {
        let mut bench = Bench::new(&format!("tracker: {{occlusion: all, new_ids: {chance}}}"), &pair);
        bench.run(15);
        assert_eq!(bench.ids(), [1, 2]);
        bench.run(65);
        assert_eq!((bench.ids().len(), bench.ids()[0], bench.ids()[1] == 2), (2, 1, is_kept));
    }
}
