//! The robot that a Nav2 parameter file describes.

mod controller;
mod drive;
mod goal_checker;
mod limits;
mod parameters;
mod robot;
mod sensors;

use serde_json::{Value, json};

use super::{Source, footprint};
use crate::Error;
pub use goal_checker::GoalChecker;
use parameters::Parameters;
pub use robot::Nav2Robot;

/// Whether a document is a ROS 2 parameter file.
pub fn is_parameter_file(tree: &Value) -> bool {
    !Parameters::new(tree).is_empty()
}

impl Nav2Robot {
    pub fn read(source: &Source) -> Result<Self, Error> {
        let parameters = Parameters::new(&source.parameters()?);
        if !["controller_server", "local_costmap", "global_costmap"].iter().any(|node| parameters.has_node(node)) {
            let cause =
                "is not a Nav2 parameter file: it has no `ros__parameters` of `controller_server` or of a costmap";
            return Err(Error::new(&source.name, cause));
        }
        let mut robot = Self::default();
        if let [first, _, ..] = &parameters.robots[..] {
            let all = parameters.robots.join("`, `");
            robot.unknown.push(format!("Which robot is meant: of the namespaces `{all}`, only `{first}` was read."));
        }
        robot.read_shape(&parameters, source)?;
        drive::read(&mut robot, &parameters);
        sensors::read(&mut robot, &parameters);
        let goal_checker = GoalChecker::read(&parameters);
        goal_checker.keys().for_each(|(key, value, origin)| robot.set(key, value, origin));
        robot.goal_checker = goal_checker;
        Ok(robot)
    }

    /// As in Nav2, a footprint takes the place of a radius. The local costmap has the shape that avoids collisions.
    fn read_shape(&mut self, parameters: &Parameters, source: &Source) -> Result<(), Error> {
        let mut shapes = Vec::new();
        for costmap in ["local_costmap", "global_costmap"] {
            if let Some(given) = parameters.get(costmap, "footprint")
                && let Some(outline) =
                    footprint::read(&given.value).map_err(|cause| source.explain(given.key.problem(cause)))?
            {
                shapes.push(("footprint", json!(outline), given.name()));
            } else if let Some(given) = parameters.get(costmap, "robot_radius") {
                let radius = given.number().ok_or_else(|| source.explain(given.key.problem("must be a number")))?;
                given.key.within(radius, 0.02, 20.0).map_err(|problem| source.explain(problem))?;
                shapes.push(("radius", json!(radius), given.name()));
            }
        }
        match &shapes[..] {
            [] => self.unknown.push("Its shape: neither costmap has a `footprint` or a `robot_radius`.".into()),
            [local, global] if local.1 != global.1 => {
                self.unknown.push(format!("Its true shape: {} differs from {}, which was taken.", global.2, local.2));
            }
            _ => {}
        }
        shapes.into_iter().take(1).for_each(|(key, value, origin)| self.set(key, value, origin));
        Ok(())
    }
}
