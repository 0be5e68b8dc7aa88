//! The drive and its limits, from Nav2's controller and velocity smoother.

use super::parameters::{Parameter, Parameters, number};
use super::robot::Nav2Robot;
use crate::scenario::Vehicle;

const SERVER: &str = "controller_server";
const SMOOTHER: &str = "velocity_smoother";

/// A limit of a scenario's robot, and what the usual controllers call it: MPPI, DWB, TEB, regulated pure pursuit, and
/// the graceful controller.
struct Limit {
    key: &'static str,
    in_controller: &'static [&'static str],
    /// The smoother's lists that hold it, and its place in them.
    in_smoother: (&'static [&'static str], usize),
}

const SPEEDS: &[&str] = &["max_velocity"];
const ACCELERATIONS: &[&str] = &["max_accel", "max_decel"];
const SPEED: Limit = Limit {
    key: "max_speed",
    in_controller: &["vx_max", "max_vel_x", "desired_linear_vel", "max_linear_vel", "v_linear_max"],
    in_smoother: (SPEEDS, 0),
};
const REVERSE_SPEED: Limit = Limit {
    key: "max_reverse_speed",
    in_controller: &["vx_min", "min_vel_x", "max_vel_x_backwards", "min_linear_vel"],
    in_smoother: (&["min_velocity"], 0),
};
const ACCELERATION: Limit = Limit {
    key: "max_acceleration",
    in_controller: &["ax_max", "ax_min", "acc_lim_x", "decel_lim_x", "max_linear_accel", "max_linear_decel"],
    in_smoother: (ACCELERATIONS, 0),
};
const YAW_RATE: Limit = Limit {
    key: "max_yaw_rate",
    in_controller: &[
        "wz_max",
        "max_vel_theta",
        "max_rot_vel",
        "max_angular_vel",
        "v_angular_max",
        "rotate_to_heading_angular_vel",
    ],
    in_smoother: (SPEEDS, 2),
};
const YAW_ACCELERATION: Limit = Limit {
    key: "max_yaw_acceleration",
    in_controller: &["az_max", "acc_lim_theta", "decel_lim_theta", "max_angular_accel"],
    in_smoother: (ACCELERATIONS, 2),
};
const SIDEWAYS_SPEED: Limit =
    Limit { key: "max_sideways_speed", in_controller: &["vy_max", "max_vel_y"], in_smoother: (SPEEDS, 1) };
const SIDEWAYS_ACCELERATION: Limit = Limit {
    key: "max_sideways_acceleration",
    in_controller: &["ay_max", "ay_min", "acc_lim_y", "decel_lim_y"],
    in_smoother: (ACCELERATIONS, 1),
};

/// A size, and the parameter that gives it.
type Found = (f64, String);

/// The first of the controller server's plug-ins.
struct Controller<'a> {
    parameters: &'a Parameters,
    name: String,
}

impl<'a> Controller<'a> {
    /// A rotation shim has the parameters of its primary controller beside its own, or under that name.
    fn get(&self, dotted: &str) -> Option<&'a Parameter> {
        let at = |infix: &str| self.parameters.get(SERVER, &format!("{}.{infix}{dotted}", self.name));
        at("primary_controller.").or_else(|| at(""))
    }

    fn largest(&self, names: &[&str]) -> Option<Found> {
        let given = names.iter().filter_map(|name| self.get(name));
        largest(given.filter_map(|parameter| Some((parameter.number()?, parameter.name()))))
    }

    fn in_smoother(&self, limit: &Limit) -> Option<Found> {
        let (lists, index) = limit.in_smoother;
        let given = lists.iter().filter_map(|list| self.parameters.get(SMOOTHER, list));
        // The smoother can also have all six axes, of which yaw is the last.
        let place = |list: &Parameter| if index == 2 && list.value.get(5).is_some() { 5 } else { index };
        largest(given.filter_map(|list| Some((number(list.value.get(place(list))?)?, list.name()))))
    }

    /// The robot is told no more than both the controller and the smoother allow.
    fn limit(&self, limit: &Limit) -> Option<Found> {
        let both = [self.largest(limit.in_controller), self.in_smoother(limit)];
        both.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

/// By size; a zero tells nothing.
fn largest(all: impl Iterator<Item = Found>) -> Option<Found> {
    let sizes = all.map(|(value, name)| (value.abs(), name)).filter(|found| found.0 > 0.0);
    sizes.reduce(|best, found| if found.0 > best.0 { found } else { best })
}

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
    let turning = if drive == "ackermann" { &[][..] } else { &[YAW_RATE, YAW_ACCELERATION] };
    let sideways = if drive == "omni" { &[SIDEWAYS_SPEED, SIDEWAYS_ACCELERATION][..] } else { &[] };
    for limit in [SPEED, REVERSE_SPEED, ACCELERATION].iter().chain(turning).chain(sideways) {
        match controller.limit(limit) {
            Some((value, origin)) => robot.set(limit.key, value, origin),
            None => {
                robot.unknown.push(format!("Its `{}`: neither the controller nor the smoother gives one.", limit.key))
            }
        }
    }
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
    let by_radius = || controller.largest(&["min_turning_radius"]).map(|(_, name)| ("ackermann", name));
    let by_switch = || {
        let switch = controller.get("differential_drive")?;
        Some((if switch.value.as_bool()? { "differential" } else { "omni" }, switch.name()))
    };
    let by_sideways_speed = || {
        let speed = controller.get("max_vel_y")?;
        Some((if speed.number()? != 0.0 { "omni" } else { "differential" }, speed.name()))
    };
    let by_smoother = || controller.in_smoother(&SIDEWAYS_SPEED).map(|(_, name)| ("omni", name));
    // AMCL has no model of a car, so its `differential` tells nothing.
    let by_localiser = || named(controller.parameters.get("amcl", "robot_model_type")?, &words[..1]);
    by_model()
        .or_else(by_radius)
        .or_else(by_switch)
        .or_else(by_sideways_speed)
        .or_else(by_smoother)
        .or_else(by_localiser)
}

fn read_steering(robot: &mut Nav2Robot, controller: &Controller) {
    let wheelbase = controller.largest(&["wheelbase"]);
    let length = wheelbase.as_ref().map_or(Vehicle::default().wheelbase, |found| found.0);
    match wheelbase {
        Some((value, origin)) => robot.set("wheelbase", value, origin),
        None => robot.unknown.push(format!("Its `wheelbase`: `max_steering` is worked out for one of {length} m.")),
    }
    let model = controller.get("motion_model").and_then(|model| model.value.as_str()).unwrap_or_default();
    let of_model = format!("{model}.min_turning_r");
    match controller.largest(&["AckermannConstraints.min_turning_r", &of_model, "min_turning_radius"]) {
        // Rounded up, so that the car can make the tightest turn that Nav2 plans.
        Some((radius, origin)) => robot.set("max_steering", (libm::atan(length / radius) * 1e3).ceil() / 1e3, origin),
        None => robot.unknown.push("Its `max_steering`: the controller has no least turning radius.".into()),
    }
}
