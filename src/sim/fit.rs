//! Whether a robot can do its task in a scenario at all, whatever its planner.

use super::timetable::Timetable;
use crate::geometry::Vec2;
use crate::routing::can_reach;
use crate::scenario::{Checked, Key, RobotSpec, Spec};
use crate::world::World;

/// A follower needs this share of the usual speed of its person.
const FOLLOWING_SPEED_SHARE: f64 = 0.8;

/// Refuses the first robot that is too large or too slow.
pub fn check(spec: &Spec, world: &World) -> Checked {
    Key::root().at("robots").each(&spec.robots, |robot, key| {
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

/// Each stop is tried from the start, since any way can be driven back.
pub fn check_ways(robot: &RobotSpec, world: &World, key: &Key) -> Checked {
    let start = robot.start_pose();
    robot.stops().try_for_each(|stop| {
        let [x, y] = stop.at;
        let is_passable = can_reach(&robot.vehicle(), world, start, Vec2::new(x, y), robot.goal_tolerance);
        key.require(
            is_passable,
            format_args!("robot `{}` does not fit through any way from its start to [{x}, {y}]", robot.name),
        )
    })
}
