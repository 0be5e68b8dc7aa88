//! Whether a robot of any shape can get from one place to another at all.

use super::disc_path::disc_path;
use super::pose_search::{Found, PoseSearch, core_radius};
use crate::geometry::Vec2;
use crate::scenario::{RobotSpec, Stop};
use crate::world::World;

/// False only if no drive could bring the robot from its start to the stop, with the stop's heading, through any door
/// that ever opens. A footprint is free to slide and turn, so a car may still be unable to.
pub fn can_reach(robot: &RobotSpec, world: &World, stop: &Stop) -> bool {
    let vehicle = &robot.vehicle();
    let start = robot.start_pose().position;
    let goal = Vec2::from(stop.at);
    let tolerance = robot.goal_tolerance;
    let disc_reaches = |radius: f64| disc_path(world, start, goal, radius, tolerance).is_some();
    if world.lasting_walls().fits(start, vehicle.radius - 1e-9) && disc_reaches(vehicle.radius) {
        return true;
    }
    let start_yaw = Some(robot.start_pose().yaw);
    let goal_yaw = stop.yaw.map(|yaw| (yaw, robot.yaw_tolerance()));
    let search = PoseSearch { vehicle, world, start, start_yaw, goal, tolerance, goal_yaw, is_rough: false };
    // A search that gives up leaves the robot the benefit of the doubt.
    disc_reaches(core_radius(vehicle))
        && !matches!(search.run(|position, _| Some((goal - position).norm())), Found::NoWay)
}
