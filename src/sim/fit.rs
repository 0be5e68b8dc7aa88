//! Whether a robot can do its task in a scenario at all, whatever its planner.

use super::timetable::Timetable;
use crate::routing::can_reach;
use crate::scenario::{Checked, Key, RobotSpec, Spec, Stop};
use crate::world::World;

/// A follower needs this share of the usual speed of its person.
const FOLLOWING_SPEED_SHARE: f64 = 0.8;

/// Refuses the first robot that is too large or too slow.
pub fn check(spec: &Spec, world: &World) -> Checked {
    Key::root().at("robots").each(&spec.robots, |robot, key| {
        check_start(robot, spec, key)?;
        check_ways(robot, world, key)?;
        let name = &robot.name;
        let least_time = Timetable::least_time(robot, world);
        let cause =
            format!("robot `{name}` is too slow: it needs {least_time:.0} s, and `duration` is {} s", spec.duration);
        key.require(least_time <= spec.duration, cause)?;
        let leader = spec.people.iter().find(|people| people.name.is_some() && people.name == robot.follow);
        let pace = leader
            .filter(|people| people.recording.is_none() && people.relative_speed.is_none())
            .map_or(0.0, |people| people.speed.mean());
        let cause = format!(
            "robot `{name}` is too slow: at {} m/s it cannot follow somebody who walks at {pace} m/s",
            robot.max_speed
        );
        key.require(robot.max_speed >= FOLLOWING_SPEED_SHARE * pace, cause)
    })
}

/// An overlap at the start would count as the robot's contact. Obstacles that are placed at random keep clear of it.
fn check_start(robot: &RobotSpec, spec: &Spec, key: &Key) -> Checked {
    if !robot.has_task() {
        return Ok(());
    }
    let name = &robot.name;
    let body_of = |robot: &RobotSpec| robot.vehicle().body_at(robot.start_pose());
    let body = body_of(robot);
    for (index, obstacle) in spec.obstacles.iter().enumerate() {
        let is_clear = obstacle.at.is_none_or(|at| body.gap_to_point(at.into()) >= obstacle.radius);
        key.require(
            is_clear,
            format_args!("robot `{name}` does not fit at its start: it overlaps `obstacles.{index}`"),
        )?;
    }
    spec.robots.iter().filter(|other| other.name != *name).try_for_each(|other| {
        let cause = format!("robot `{name}` does not fit at its start: it overlaps robot `{}`", other.name);
        key.require(body.gap(&body_of(other)) >= 0.0, cause)
    })
}

/// Each stop is tried from the start, since any way can be driven back.
pub fn check_ways(robot: &RobotSpec, world: &World, key: &Key) -> Checked {
    let name = &robot.name;
    robot.stops().filter(|stop| !can_reach(robot, world, stop)).try_for_each(|stop| {
        let [x, y] = stop.at;
        let cause = match stop.yaw.filter(|_| can_reach(robot, world, &Stop::point(stop.at))) {
            Some(yaw) => format!("robot `{name}` does not fit at [{x}, {y}] with a heading of {yaw} rad"),
            None => format!("robot `{name}` does not fit through any way from its start to [{x}, {y}]"),
        };
        Err(key.problem(cause))
    })
}
