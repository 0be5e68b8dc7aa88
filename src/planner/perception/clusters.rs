//! A scan in the map frame, and its returns in clusters.

use std::f64::consts::TAU;

use super::tuning::*;
use crate::geometry::{Pose, Vec2, angle_of, direction};
use crate::robot::sensors::Scan;

/// The returns of neighbouring rays from one thing, anticlockwise.
pub struct Cluster {
    pub points: Vec<Vec2>,
    /// The distance between neighbouring rays there.
    pub spacing: f64,
    /// By how much the ray before the first, and the one after the last, are shorter. Something may hide that side.
    pub shadows: [f64; 2],
}

impl Cluster {
    pub fn width(&self) -> f64 {
        (self.points[self.points.len() - 1] - self.points[0]).norm() + self.spacing
    }
}

pub struct Sweep<'a> {
    pub origin: Vec2,
    ranges: &'a [f32],
    /// Of the first ray in the map frame, and from each ray to the next.
    first: f64,
    increment: f64,
    /// A ray that is this long met nothing. Some drivers give the maximum in place of infinity.
    longest: f64,
    shortest: f64,
}

impl<'a> Sweep<'a> {
    /// `None` for a scan that makes no sense.
    pub fn new(scan: &'a Scan, robot: Pose) -> Option<Self> {
        // As rounded by ROS messages, so that a planner drives the same with and without ROS.
        let [angle_min, increment, mount_yaw, longest] =
            [scan.angle_min, scan.angle_increment, wrapped(scan.pose.yaw), scan.range_max]
                .map(|value| f64::from(value as f32));
        let sweep = Self {
            origin: robot.to_outer(scan.pose.position),
            ranges: &scan.ranges,
            first: robot.yaw + mount_yaw + angle_min,
            increment,
            longest: longest - MISS_MARGIN_M,
            shortest: scan.range_min,
        };
        ((sweep.origin.sum() + sweep.first + increment).is_finite() && increment != 0.0 && scan.ranges.len() > 1)
            .then_some(sweep)
    }

    fn is_all_round(&self) -> bool {
        (self.ranges.len() as f64 + 0.5) * self.increment.abs() > TAU
    }

    /// Infinity for a ray that met nothing, and NaN for one that tells nothing.
    fn range(&self, ray: usize) -> f64 {
        match f64::from(self.ranges[ray % self.ranges.len()]) {
            range if range >= self.longest => f64::INFINITY,
            range if range >= self.shortest && range > 0.0 => range,
            _ => f64::NAN,
        }
    }

    /// The clusters of the returns for which `is_news` holds, given the point and its range.
    pub fn clusters(&self, is_news: impl Fn(Vec2, f64) -> bool) -> Vec<Cluster> {
        let count = self.ranges.len();
        let point_of = |ray: usize| {
            let range = Some(self.range(ray)).filter(|&range| range < RANGE_M)?;
            let point = self.origin + direction(self.first + ray as f64 * self.increment) * range;
            is_news(point, range).then_some(point)
        };
        let points: Vec<Option<Vec2>> = (0..count).map(point_of).collect();
        let is_joined = |a: &usize, b: &usize| {
            let gap = CLUSTER_GAP_M + CLUSTER_GAP_RAYS * self.increment.abs() * self.range(*a);
            points[a % count].zip(points[b % count]).is_some_and(|(a, b)| (a - b).norm() < gap)
        };
        // An all-round scan is begun between two clusters.
        let start =
            if self.is_all_round() { (1..=count).find(|ray| !is_joined(&(ray - 1), ray)).unwrap_or(0) } else { 0 };
        let rays: Vec<usize> = (start..start + count).collect();
        let clusters = rays.chunk_by(is_joined).filter(|rays| points[rays[0] % count].is_some()).map(|rays| {
            let [first, last] = [rays[0], rays[rays.len() - 1]];
            let shadow = |end: usize, beside: usize| match self.is_all_round() || (count..2 * count).contains(&beside) {
                true => (self.range(end) - self.range(beside)).max(0.0),
                false => self.range(end),
            };
            let mut cluster = Cluster {
                points: rays.iter().filter_map(|ray| points[ray % count]).collect(),
                spacing: self.increment.abs() * self.range(first),
                shadows: [shadow(first, first + count - 1), shadow(last, last + count + 1)],
            };
            if self.increment < 0.0 {
                cluster.points.reverse();
                cluster.shadows.reverse();
            }
            cluster
        });
        clusters.collect()
    }

    /// Whether the rays on both sides of `p` go on well beyond it.
    pub fn sees_past(&self, p: Vec2) -> bool {
        let offset = p - self.origin;
        let turns = ((angle_of(offset) - self.first) * self.increment.signum()).rem_euclid(TAU);
        let ray = (turns / self.increment.abs()) as usize;
        let beyond = offset.norm() + PAST_M;
        (self.is_all_round() || ray + 1 < self.ranges.len())
            && beyond < self.longest
            && [ray, ray + 1].iter().all(|&ray| self.range(ray) > beyond)
    }
}

/// Within 0 and a full turn, so that half a turn has one value.
fn wrapped(angle: f64) -> f64 {
    angle.rem_euclid(TAU)
}
