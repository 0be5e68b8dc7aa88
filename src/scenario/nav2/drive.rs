//! The kind of drive and its steering, from Nav2's controller, velocity smoother and planner.

use super::controller::{Axis, Controller, Found, SERVER, size};
use super::limits;
use super::parameters::{Parameter, Parameters};
use super::robot::Nav2Robot;
use crate::scenario::Vehicle;

const PLANNER_SERVER: &str = "planner_server";

pub fn read(robot: &mut Nav2Robot, parameters: &Parameters) {
    let plugins = parameters.words(SERVER, "controller_plugins");
    let controller = Controller { parameters, name: plugins.first().map_or("FollowPath".into(), String::clone) };
    if plugins.len() > 1 {
        robot.unknown.push(format!("Which controller drives: the first one, `{}`, was taken.", controller.name));
    }
    let (drive, origin) = kind_of_drive(&controller).unwrap_or_else(|| {
        robot.unknown.push("Its drive: nothing names one, so it was taken to be differential.".into());
        ("differential", "assumed".into())
    });
    robot.set("drive", drive, origin);
    limits::read(robot, &controller, drive);
    if drive == "ackermann" {
        read_steering(robot, &controller);
    }
    robot.unknown.push(
        "How its motors respond: the limits are those of Nav2's commands, and `motor_lag` is the default.".into(),
    );
}

fn kind_of_drive(controller: &Controller) -> Option<(&'static str, String)> {
    let named = |parameter: &Parameter, words: &[(&str, &'static str)]| {
        let text = parameter.value.as_str()?.to_lowercase();
        words.iter().find(|(word, _)| text.contains(word)).map(|&(_, drive)| (drive, parameter.name()))
    };
    let words = [("omni", "omni"), ("ackermann", "ackermann"), ("diff", "differential")];
    let by_model = || named(controller.get("motion_model")?, &words);
    let by_radius = || controller.first_size(&["min_turning_radius"]).map(|(_, name)| ("ackermann", name));
    let by_switch = || {
        let switch = controller.get("differential_drive")?;
        Some((if switch.value.as_bool()? { "differential" } else { "omni" }, switch.name()))
    };
    let by_sideways_speed = || {
        let speed = controller.get("max_vel_y")?;
        Some((if speed.number()? != 0.0 { "omni" } else { "differential" }, speed.name()))
    };
    let by_smoother =
        || controller.in_smoother("max_velocity", Axis::Sideways).and_then(size).map(|(_, name)| ("omni", name));
    // Other robots use a car's planner too, but they let the controller turn them on the spot.
    let by_planner = || {
        let switch = controller.get("use_rotate_to_heading")?;
        let (_, radius) = planned_radius(controller.parameters)?;
        let never_spins = !switch.value.as_bool()? && !controller.has_rotation_shim();
        never_spins.then(|| ("ackermann", format!("{radius} and {}", switch.name())))
    };
    // AMCL has no model of a car, so its `differential` tells nothing.
    let by_localiser = || named(controller.parameters.get("amcl", "robot_model_type")?, &words[..1]);
    by_model()
        .or_else(by_radius)
        .or_else(by_switch)
        .or_else(by_sideways_speed)
        .or_else(by_smoother)
        .or_else(by_planner)
        .or_else(by_localiser)
}

/// The tightest turn of the first planner, if that is Smac's Hybrid-A*.
fn planned_radius(parameters: &Parameters) -> Option<Found> {
    let plugins = parameters.words(PLANNER_SERVER, "planner_plugins");
    let planner = plugins.first().map_or("GridBased", String::as_str);
    parameters.text(PLANNER_SERVER, &format!("{planner}.plugin")).filter(|plugin| plugin.contains("Hybrid"))?;
    let radius = parameters.get(PLANNER_SERVER, &format!("{planner}.minimum_turning_radius"))?;
    size((radius.number()?, radius.name()))
}

fn read_steering(robot: &mut Nav2Robot, controller: &Controller) {
    let wheelbase = controller.first_size(&["wheelbase"]);
    let length = wheelbase.as_ref().map_or(Vehicle::default().wheelbase, |found| found.0);
    match wheelbase {
        Some((value, origin)) => robot.set("wheelbase", value, origin),
        None => robot.unknown.push(format!("Its `wheelbase`: `max_steering` is worked out for one of {length} m.")),
    }
    let model = controller.get("motion_model").and_then(|model| model.value.as_str()).unwrap_or_default();
    let of_model = format!("{model}.min_turning_r");
    let radius = controller.first_size(&["AckermannConstraints.min_turning_r", &of_model, "min_turning_radius"]);
    match radius.or_else(|| planned_radius(controller.parameters)) {
        // Rounded up, so that the car can make the tightest turn that Nav2 plans.
        Some((radius, origin)) => robot.set("max_steering", (libm::atan(length / radius) * 1e3).ceil() / 1e3, origin),
        None => robot
            .unknown
            .push("Its `max_steering`: neither the controller nor the planner has a least turning radius.".into()),
    }
}
