//! What a policy observes: fixed-size arrays in the robot's frame. The environment and `PolicyPlanner` share this.

use std::f64::consts::TAU;

use crowdloop::embedding::{angle_of, wrap_angle};
use crowdloop::{Pose, Scan, Vec2};
use pyo3::FromPyObject;

/// Speeds are cut off here, so that the observation space is bounded. `_spaces.py` has the same number.
const SPEED_LIMIT: f64 = 20.0;
const ROBOT_FEATURES: usize = 8;
const TRACK_FEATURES: usize = 6;

/// The sizes of the arrays. One of 0 leaves its array out.
#[derive(Clone, Copy, FromPyObject)]
pub struct Layout {
    pub tracks: usize,
    pub rays: usize,
    /// Metres.
    pub reach: f64,
}

/// The robot and its task, in the map frame.
pub struct Ego {
    pub pose: Pose,
    /// Forward, sideways and angular.
    pub velocity: [f64; 3],
    pub waypoint: Vec2,
    pub goal: Vec2,
    pub goal_yaw: Option<f64>,
}

/// A track's position, velocity and radius.
pub type TrackRow = [f64; 5];

pub struct Features {
    layout: Layout,
    /// The least range in each sector, and the ranges that this was computed from.
    sectors: Vec<f32>,
    last_ranges: Vec<Vec<f32>>,
    /// A buffer, for squared distances and their tracks.
    nearest: Vec<(f64, TrackRow)>,
}

impl Layout {
    pub fn len(&self) -> usize {
        ROBOT_FEATURES + self.tracks * TRACK_FEATURES + self.rays
    }
}

impl Features {
    pub fn new(layout: Layout) -> Self {
        Self { layout, sectors: vec![layout.reach as f32; layout.rays], last_ranges: Vec::new(), nearest: Vec::new() }
    }

    /// Fills `out`, which has the layout's length.
    pub fn write(&mut self, ego: &Ego, tracks: impl Iterator<Item = TrackRow>, scans: &[Scan], out: &mut [f32]) {
        let Layout { tracks: most, reach, .. } = self.layout;
        let heading = ego.pose.heading();
        let turned = |v: Vec2| Vec2::new(heading.dot(&v), heading.perp(&v));
        let local = |p: Vec2| turned(p - ego.pose.position).cap_magnitude(reach);
        let bounded = |speed: f64| speed.clamp(-SPEED_LIMIT, SPEED_LIMIT);
        let (robot, rest) = out.split_at_mut(ROBOT_FEATURES);
        let (rows, sectors) = rest.split_at_mut(most * TRACK_FEATURES);

        let [speed, sideways, yaw_rate] = ego.velocity.map(bounded);
        let waypoint = local(ego.waypoint);
        let goal = local(ego.goal);
        let turn = ego.goal_yaw.map_or(0.0, |yaw| wrap_angle(yaw - ego.pose.yaw));
        robot.copy_from_slice(
            &[speed, sideways, yaw_rate, waypoint.x, waypoint.y, goal.x, goal.y, turn].map(|it| it as f32),
        );

        self.nearest.clear();
        let by_distance = tracks.map(|row| ((Vec2::new(row[0], row[1]) - ego.pose.position).norm_squared(), row));
        self.nearest.extend(by_distance.filter(|&(squared, _)| most > 0 && squared <= reach * reach));
        if self.nearest.len() > most {
            self.nearest.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0));
            self.nearest.truncate(most);
        }
        self.nearest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        rows.fill(0.0);
        for (row, &(_, [x, y, vx, vy, radius])) in rows.chunks_exact_mut(TRACK_FEATURES).zip(&self.nearest) {
            let p = local(Vec2::new(x, y));
            let v = turned(Vec2::new(vx, vy)).map(bounded);
            row.copy_from_slice(&[p.x, p.y, v.x, v.y, radius.min(reach), 1.0].map(|it| it as f32));
        }

        if !sectors.is_empty() && !scans.iter().map(|scan| &scan.ranges).eq(&self.last_ranges) {
            self.read(scans);
        }
        sectors.copy_from_slice(&self.sectors);
    }

    /// Sector 0 is centred straight ahead, and the rest follow anticlockwise. Distances are from the base's origin.
    fn read(&mut self, scans: &[Scan]) {
        let count = self.sectors.len();
        self.sectors.fill(self.layout.reach as f32);
        self.last_ranges = scans.iter().map(|scan| scan.ranges.clone()).collect();
        for scan in scans {
            // A LaserScan has single precision, and a policy must see the same over ROS.
            let [first, step, range_min] =
                [scan.angle_min, scan.angle_increment, scan.range_min].map(|it| f64::from(it as f32));
            let hits = scan.ranges.iter().enumerate().filter(|&(_, &range)| range < f32::INFINITY);
            for (ray, &range) in hits {
                let range = if range == f32::NEG_INFINITY { range_min } else { range.into() };
                let angle = scan.pose.yaw + first + ray as f64 * step;
                let (bearing, distance) = if scan.pose.position == Vec2::zeros() {
                    (angle, range)
                } else {
                    let point = scan.pose.position + Pose::new(0.0, 0.0, angle).heading() * range;
                    (angle_of(point), point.norm())
                };
                let sector = ((bearing / TAU * count as f64 + 0.5).floor() as i64).rem_euclid(count as i64) as usize;
                self.sectors[sector] = self.sectors[sector].min(distance as f32);
            }
        }
    }
}
