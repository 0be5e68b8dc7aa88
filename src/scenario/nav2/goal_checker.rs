//! How near to its goal Nav2 stops, and what that means for a scenario's tolerances.

use std::f64::consts::PI;

use super::parameters::Parameters;
use crate::scenario::RobotSpec;

/// A goal checker that is content from further away than this would stop short of the usual `goal_tolerance`.
const LOOSE_GOAL_M: f64 = 0.35;
/// Nav2's default, which the usual `goal_yaw_tolerance` allows for.
const USUAL_YAW_RAD: f64 = 0.25;
/// What the usual `goal_yaw_tolerance` allows beyond Nav2's default.
const SPARE_YAW_RAD: f64 = 0.05;

/// Each tolerance that the file gives, with the name of its parameter.
#[derive(Default)]
pub struct GoalChecker {
    /// Metres.
    distance: Option<(f64, String)>,
    /// Radians.
    yaw: Option<(f64, String)>,
}

impl GoalChecker {
    pub(super) fn read(parameters: &Parameters) -> Self {
        let checkers = parameters.words("controller_server", "goal_checker_plugins");
        let checker = checkers.first().map_or("goal_checker", String::as_str);
        let tolerance = |name: &str| {
            let given = parameters.get("controller_server", &format!("{checker}.{name}"))?;
            Some((given.number()?, given.name()))
        };
        Self { distance: tolerance("xy_goal_tolerance"), yaw: tolerance("yaw_goal_tolerance") }
    }

    /// The keys that a robot needs because the usual tolerances are too tight, each with its value and its origin.
    pub(super) fn keys(&self) -> impl Iterator<Item = (&'static str, f64, String)> {
        let distance = self.distance.as_ref().filter(|given| given.0 > LOOSE_GOAL_M);
        let distance = distance.map(|(metres, name)| ("goal_tolerance", 2.0 * metres, format!("twice {name}")));
        let yaw = self.yaw.as_ref().filter(|given| given.0 > USUAL_YAW_RAD).map(|(radians, name)| {
            let tolerance = (((radians + SPARE_YAW_RAD) * 1e3).round() / 1e3).min(PI);
            let origin = if tolerance < PI { "a little more than" } else { "any heading, as with" };
            ("goal_yaw_tolerance", tolerance, format!("{origin} {name}"))
        });
        distance.into_iter().chain(yaw)
    }

    /// A sentence for each tolerance of `robot` that Nav2 may stop short of.
    pub fn warnings(&self, robot: &RobotSpec) -> impl Iterator<Item = String> {
        let distance = robot.stops().next().and(self.distance.as_ref());
        let yaw = robot.stops().find_map(|stop| stop.yaw).and(self.yaw.as_ref());
        let yaw = yaw.filter(|_| robot.yaw_tolerance() < PI);
        let both = [
            (distance, "goal_tolerance", robot.goal_tolerance, "m"),
            (yaw, "goal_yaw_tolerance", robot.yaw_tolerance(), "rad"),
        ];
        both.into_iter().filter_map(|(given, key, allowed, unit)| {
            let (tolerance, name) = given.filter(|given| given.0 >= allowed)?;
            Some(format!(
                "Nav2's {name} is {tolerance} {unit} and the scenario's `{key}` is {allowed} {unit}, so Nav2 may stop \
                 short and fail; make Nav2's the smaller of the two"
            ))
        })
    }
}
