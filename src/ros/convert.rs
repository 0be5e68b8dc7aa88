//! Between the simulation's types and ROS messages.

use std::f64::consts::PI;
use std::time::{SystemTime, UNIX_EPOCH};

use r2r::builtin_interfaces::msg::Time;
use r2r::crowdloop_msgs::msg::TrackedObstacle;
use r2r::geometry_msgs::msg as geometry;
use r2r::nav_msgs::msg as nav;
use r2r::std_msgs::msg::Header;

use crate::geometry::{Pose, Vec2, wrap_angle};
use crate::robot::sensors::snap_yaw;
use crate::scenario::limits;
use crate::{Body, Command, Kind, OccupancyGrid, Track};

/// Nanoseconds of ROS time.
pub type Stamp = i64;

const SECOND: Stamp = 1_000_000_000;
/// How far a snapped yaw may lie beyond a half turn.
const SNAP_SLACK_RAD: f64 = 1e-9;
/// A map's file is taken to give its yaw to ten decimals at most.
const MAP_YAW_STEPS_PER_RADIAN: f64 = 1e10;
/// `TrackedObstacle`'s PERSON, ROBOT and OBSTACLE.
const KINDS: [Kind; 3] = [Kind::Person, Kind::Robot, Kind::Obstacle];

pub fn nanoseconds(seconds: f64) -> Stamp {
    (seconds * 1e9).round() as Stamp
}

pub fn seconds(stamp: Stamp) -> f64 {
    stamp as f64 / 1e9
}

pub fn wall_clock() -> Stamp {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_nanos() as Stamp)
}

pub fn time(stamp: Stamp) -> Time {
    Time { sec: stamp.div_euclid(SECOND) as i32, nanosec: stamp.rem_euclid(SECOND) as u32 }
}

pub fn stamp_of(time: &Time) -> Stamp {
    Stamp::from(time.sec) * SECOND + Stamp::from(time.nanosec)
}

pub fn header(stamp: Stamp, frame: &str) -> Header {
    Header { stamp: time(stamp), frame_id: frame.into() }
}

pub fn point(p: Vec2, z: f64) -> geometry::Point {
    geometry::Point { x: p.x, y: p.y, z }
}

pub fn vector(v: Vec2, z: f64) -> geometry::Vector3 {
    geometry::Vector3 { x: v.x, y: v.y, z }
}

/// `None` for NaN, and for what lies beyond any map.
pub fn position_of(point: &geometry::Point) -> Option<Vec2> {
    [point.x, point.y].iter().all(|value| value.abs() <= limits::COORDINATE_M).then(|| Vec2::new(point.x, point.y))
}

fn quaternion(yaw: f64) -> geometry::Quaternion {
    let (z, w) = libm::sincos(yaw / 2.0);
    geometry::Quaternion { x: 0.0, y: 0.0, z, w }
}

fn yaw_of(q: &geometry::Quaternion) -> f64 {
    let is_level = q.x == 0.0 && q.y == 0.0;
    let tilted = || libm::atan2(2.0 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z);
    let yaw = snap_yaw(if is_level { 2.0 * libm::atan2(q.z, q.w) } else { tilted() });
    if yaw.abs() > PI + SNAP_SLACK_RAD { wrap_angle(yaw) } else { yaw }
}

pub fn pose(pose: Pose) -> geometry::Pose {
    geometry::Pose { position: point(pose.position, 0.0), orientation: quaternion(pose.yaw) }
}

pub fn pose_of(pose: &geometry::Pose) -> Option<Pose> {
    Some(Pose { position: position_of(&pose.position)?, yaw: yaw_of(&pose.orientation) })
        .filter(|pose| pose.yaw.is_finite())
}

/// The pose `local` of `frame`, in the frame that `frame` lies in.
pub fn compose(frame: Pose, local: Pose) -> Pose {
    let yaw = if frame.yaw == 0.0 { local.yaw } else { wrap_angle(frame.yaw + local.yaw) };
    Pose { position: frame.to_outer(local.position), yaw }
}

pub fn invert(frame: Pose) -> Pose {
    Pose { position: frame.to_local(Vec2::zeros()), yaw: -frame.yaw }
}

pub fn transform(header: Header, child: &str, pose: Pose, height: f64) -> geometry::TransformStamped {
    let transform = geometry::Transform { translation: vector(pose.position, height), rotation: quaternion(pose.yaw) };
    geometry::TransformStamped { header, child_frame_id: child.into(), transform }
}

pub fn twist(speed: f64, sideways: f64, yaw_rate: f64) -> geometry::Twist {
    geometry::Twist { linear: vector(Vec2::new(speed, sideways), 0.0), angular: vector(Vec2::zeros(), yaw_rate) }
}

pub fn command_of(twist: &geometry::Twist) -> Command {
    Command::twist(twist.linear.x, twist.linear.y, twist.angular.z)
}

pub fn grid(header: Header, grid: &OccupancyGrid) -> nav::OccupancyGrid {
    let resolution = grid.resolution as f32;
    let width = grid.width as u32;
    let height = grid.height as u32;
    let info =
        nav::MapMetaData { map_load_time: header.stamp.clone(), resolution, width, height, origin: pose(grid.origin) };
    nav::OccupancyGrid { header, info, data: grid.cells.clone() }
}

pub fn grid_of(message: nav::OccupancyGrid) -> Option<OccupancyGrid> {
    let width = message.info.width as usize;
    let height = message.info.height as usize;
    // The shortest decimal that gives this float32 is the one that the map's file had.
    let resolution: f64 = message.info.resolution.to_string().parse().ok()?;
    let is_sound =
        resolution > 0.0 && resolution.is_finite() && !message.data.is_empty() && message.data.len() == width * height;
    // Likewise its yaw, which the quaternion has blurred in the last bits.
    let origin = pose_of(&message.info.origin)?;
    let origin = Pose { yaw: (origin.yaw * MAP_YAW_STEPS_PER_RADIAN).round() / MAP_YAW_STEPS_PER_RADIAN, ..origin };
    is_sound.then_some(OccupancyGrid { width, height, resolution, origin, cells: message.data })
}

pub fn tracked(track: &Track) -> TrackedObstacle {
    let p = track.position_variance;
    let v = track.velocity_variance;
    let c = track.covariance;
    TrackedObstacle {
        id: track.id.into(),
        kind: KINDS.iter().position(|kind| *kind == track.kind).unwrap_or_default() as u8,
        position: point(track.position, 0.0),
        velocity: vector(track.velocity, 0.0),
        yaw: crate::geometry::angle_of(track.velocity),
        radius: track.radius,
        covariance: vec![p, 0.0, c, 0.0, 0.0, p, 0.0, c, c, 0.0, v, 0.0, 0.0, c, 0.0, v],
        age: track.age,
        occluded: track.occluded,
        activity: String::new(),
        group: -1,
    }
}

pub fn true_obstacle(body: &Body) -> TrackedObstacle {
    TrackedObstacle {
        yaw: body.yaw(),
        activity: body.state.map(|state| state.name().into()).unwrap_or_default(),
        group: body.group.map_or(-1, i64::from),
        ..tracked(&Track::new(body.id, body.kind, body.position, body.velocity, body.radius))
    }
}

/// `None` if it holds a number that no tracker can mean.
pub fn track_of(obstacle: &TrackedObstacle) -> Option<Track> {
    let kind = KINDS.get(usize::from(obstacle.kind)).copied().unwrap_or(Kind::Obstacle);
    let velocity = Vec2::new(obstacle.velocity.x, obstacle.velocity.y);
    let entry = |index: usize| obstacle.covariance.get(index).copied().filter(|value| value.is_finite()).unwrap_or(0.0);
    let track = Track {
        position_variance: entry(0).max(entry(5)).max(0.0),
        velocity_variance: entry(10).max(entry(15)).max(0.0),
        covariance: entry(2),
        age: obstacle.age,
        occluded: obstacle.occluded,
        ..Track::new(obstacle.id as u32, kind, position_of(&obstacle.position)?, velocity, obstacle.radius)
    };
    (velocity.norm() <= 10.0 * limits::SPEED_M_S && (0.0..=limits::EXTENT_M).contains(&track.radius)).then_some(track)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    #[test]
    fn a_turned_map_comes_through_a_message_bit_for_bit() {
        for (resolution, yaw) in [(0.05, 0.0), (0.0504, 3.1), (0.03, -0.412345)] {
            let origin = Pose::new(-26.9, 48.5, yaw);
            let sent = OccupancyGrid { width: 2, height: 1, resolution, origin, cells: vec![-1, 100] };
            assert_eq!(grid_of(grid(Header::default(), &sent)), Some(sent));
        }
    }

    #[test]
    fn an_observed_pose_comes_through_a_message_bit_for_bit() {
        let mut stream = Stream::new(1, "poses", &[]);
        for yaw in (0..100_000).map(|_| stream.uniform(-PI, PI)).chain([0.0, PI, -PI]) {
            let sent = Pose::new(yaw * 7.0, 1.0 / 3.0, snap_yaw(yaw));
            let received = pose_of(&pose(compose(invert(Pose::default()), sent))).unwrap();
            assert_eq!(compose(Pose::default(), received), sent);
        }
    }
}
