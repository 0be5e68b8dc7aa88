//! A planar laser scanner.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use super::ground_truth::GroundTruth;
use super::rays::RayFan;
use crate::body::{Body, Kind};
use crate::geometry::{Pose, Vec2, direction, left_of, rotate};
use crate::random::Stream;
use crate::scenario::lidar::{LidarSpec, Silhouette};

/// A shin's radius, and its distance from the body's middle, as parts of the body's radius.
const SHIN_RADIUS: f64 = 0.3;
const SHIN_OFFSET: f64 = 0.5;
/// Strides, of two steps each, in a second.
const CADENCE_HZ: f64 = 0.9;
/// How far a shin swings ahead of the hip, in metres for each metre a second of speed.
const SWING_S: f64 = 0.18;
const LONGEST_SWING_M: f64 = 0.4;
/// Spreads the phases of neighbouring ids evenly.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// One sweep of the lidar, laid out as in `sensor_msgs/LaserScan`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// Radians from the lidar's own x axis to the first ray.
    pub angle_min: f64,
    /// Radians anticlockwise from each ray to the next.
    pub angle_increment: f64,
    /// Metres.
    pub range_min: f64,
    /// Metres.
    pub range_max: f64,
    /// Seconds from one scan to the next.
    pub period: f64,
    /// Metres; infinity for a ray that meets nothing, minus infinity for what is too near.
    pub ranges: Vec<f32>,
    /// Where the lidar is in the robot's base frame.
    pub pose: Pose,
    /// Seconds since it was measured.
    pub delay: f64,
}

impl Scan {
    /// A scan whose rays begin at `angle_min` and are `angle_increment` apart, in radians. `limits` are the least and
    /// the most metres that the lidar can measure, and `period` is the seconds from one scan to the next.
    ///
    /// ```
    /// let scan = crowdloop::Scan::new(-0.5, 0.5, 0.05..=25.0, 0.1, vec![2.0, f32::INFINITY, 3.5]);
    /// assert_eq!(scan.range_max, 25.0);
    /// ```
    pub fn new(
        angle_min: f64,
        angle_increment: f64,
        limits: RangeInclusive<f64>,
        period: f64,
        ranges: Vec<f32>,
    ) -> Self {
        let (range_min, range_max) = limits.into_inner();
        Self { angle_min, angle_increment, range_min, range_max, period, ranges, pose: Pose::default(), delay: 0.0 }
    }

    /// Where the rays that met something ended, in the robot's base frame.
    pub fn points(&self) -> impl Iterator<Item = Vec2> {
        let hits = self.ranges.iter().enumerate().filter(|(_, range)| range.is_finite());
        hits.map(|(ray, &range)| self.pose.position + self.direction(ray) * f64::from(range))
    }

    /// The unit vector along a ray, in the robot's base frame.
    pub(crate) fn direction(&self, ray: usize) -> Vec2 {
        direction(self.pose.yaw + self.angle_min + ray as f64 * self.angle_increment)
    }
}

#[derive(Clone, Debug)]
pub struct Lidar {
    spec: LidarSpec,
    /// Among its robot's lidars.
    index: usize,
    seed: u64,
    /// It is built on first use, because most episodes without ROS never scan.
    fan: OnceLock<RayFan>,
}

impl Lidar {
    pub fn new(spec: LidarSpec, index: usize, seed: u64) -> Self {
        Self { spec, index, seed, fan: OnceLock::new() }
    }

    /// Scans a second.
    pub fn rate(&self) -> f64 {
        self.spec.rate
    }

    pub fn scan(&self, truth: &GroundTruth) -> Scan {
        let LidarSpec { range, min_range, noise, .. } = self.spec;
        let fan = self.fan.get_or_init(|| RayFan::new(self.spec.field_of_view, self.spec.rays));
        let mount = self.spec.mount();
        let origin = truth.pose.to_outer(mount.position);
        let heading = direction(truth.pose.yaw + mount.yaw);
        let mut lengths = vec![f64::INFINITY; fan.directions.len()];
        let turned = |v: Vec2| rotate(v, Vec2::new(heading.x, -heading.y));
        let mut hit = |ray: usize, length: f64| lengths[ray] = lengths[ray].min(length);
        for body in
            truth.others().filter(|body| (body.position - origin).norm() < range + body.radius + LONGEST_SWING_M)
        {
            if let Some(footprint) = body.footprint {
                fan.cast_on_footprint(footprint.at(turned(body.position - origin), turned(body.heading)), &mut hit);
            } else if body.kind == Kind::Person && self.spec.people == Silhouette::Legs {
                for shin in shins(body, truth.time) {
                    fan.cast_on_disc(turned(shin - origin), SHIN_RADIUS * body.radius, &mut hit);
                }
            } else {
                fan.cast_on_disc(turned(body.position - origin), body.radius, &mut hit);
            }
        }
        truth.walls.cast_all(origin, fan.directions.iter().map(|&way| rotate(way, heading)), range, &mut lengths);
        let mut stream = Stream::new(
            self.seed,
            "lidar",
            &[u64::from(truth.robot) | (self.index as u64) << 32, truth.time.to_bits()],
        );
        let measure = |length: f64| match if noise > 0.0 { stream.normal(length, noise) } else { length } {
            length if length < min_range => f32::NEG_INFINITY,
            length if length > range => f32::INFINITY,
            length => length as f32,
        };
        let ranges = lengths.into_iter().map(measure).collect();
        Scan { pose: mount, ..Scan::new(fan.first, fan.increment, min_range..=range, 1.0 / self.spec.rate, ranges) }
    }
}

/// The left and right shin, which swing against each other along the way that the person goes.
fn shins(person: &Body, time: f64) -> [Vec2; 2] {
    let phase = TAU * (CADENCE_HZ * time + f64::from(person.id) * GOLDEN_RATIO).fract();
    let swing = crate::geometry::limit_length(person.velocity * SWING_S, LONGEST_SWING_M) * libm::sin(phase);
    let offset = left_of(person.heading) * SHIN_OFFSET * person.radius + swing;
    [person.position + offset, person.position - offset]
}
