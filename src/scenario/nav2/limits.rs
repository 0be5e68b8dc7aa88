//! A robot's speeds and accelerations, by the names of the usual controllers: MPPI, DWB, TEB, regulated pure pursuit, and
//! the graceful controller.

use super::controller::{Axis, Controller, Found, size};
use super::robot::Nav2Robot;

/// The keys of a scenario's robot for one axis, and what the controllers call each limit.
struct Limits {
    axis: Axis,
    speed_key: &'static str,
    acceleration_key: &'static str,
    speed: &'static [&'static str],
    /// Speeds of a single manoeuvre, which the robot may exceed at other times.
    manoeuvre_speed: &'static [&'static str],
    speeding_up: &'static [&'static str],
    /// The later names limit both speeding up and braking, in a controller that has none of the earlier ones.
    braking: &'static [&'static str],
}

const FORWARD: Limits = Limits {
    axis: Axis::Forward,
    speed_key: "max_speed",
    acceleration_key: "max_acceleration",
    speed: &["vx_max", "max_vel_x", "desired_linear_vel", "max_linear_vel", "v_linear_max"],
    manoeuvre_speed: &[],
    speeding_up: &["ax_max", "acc_lim_x", "max_linear_accel"],
    braking: &["ax_min", "decel_lim_x", "max_linear_decel", "acc_lim_x"],
};
const YAW: Limits = Limits {
    axis: Axis::Yaw,
    speed_key: "max_yaw_rate",
    acceleration_key: "max_yaw_acceleration",
    speed: &["wz_max", "max_vel_theta", "max_rot_vel", "max_angular_vel", "v_angular_max"],
    manoeuvre_speed: &["rotate_to_heading_angular_vel"],
    speeding_up: &["az_max", "acc_lim_theta", "max_angular_accel"],
    braking: &["decel_lim_theta", "max_angular_decel", "az_max", "acc_lim_theta", "max_angular_accel"],
};
const SIDEWAYS: Limits = Limits {
    axis: Axis::Sideways,
    speed_key: "max_sideways_speed",
    acceleration_key: "max_sideways_acceleration",
    speed: &["vy_max", "max_vel_y"],
    manoeuvre_speed: &[],
    speeding_up: &["ay_max", "acc_lim_y"],
    braking: &["ay_min", "decel_lim_y", "acc_lim_y"],
};

pub fn read(robot: &mut Nav2Robot, controller: &Controller, drive: &str) {
    read_axis(robot, controller, &FORWARD);
    read_reverse_speed(robot, controller);
    if drive != "ackermann" {
        read_axis(robot, controller, &YAW);
    }
    if drive == "omni" {
        read_axis(robot, controller, &SIDEWAYS);
    }
}

fn read_axis(robot: &mut Nav2Robot, controller: &Controller, limits: &Limits) {
    // The robot is told no more than both the controller and the smoother allow.
    let lower = |names: &[&str], list: &str| {
        let both = [controller.first_size(names), controller.in_smoother(list, limits.axis).and_then(size)];
        both.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let speed = lower(limits.speed, "max_velocity").or_else(|| controller.first_size(limits.manoeuvre_speed));
    set(robot, limits.speed_key, speed);
    // A robot has one limit for both, and its brakes decide whether it stops in time.
    let key = limits.acceleration_key;
    let speeding_up = lower(limits.speeding_up, "max_accel");
    let braking = lower(limits.braking, "max_decel");
    if let Some(((up, up_name), (down, down_name))) = speeding_up.as_ref().zip(braking.as_ref())
        && up != down
    {
        robot.unknown.push(format!(
            "One `{key}` for speeding up and braking: {up_name} allows {up} and {down_name} allows {down}, so the \
             braking limit was taken for both."
        ));
    }
    let braking = braking.map(|(limit, name)| (limit, format!("{name}, for braking and speeding up alike")));
    set(robot, key, braking.or(speeding_up));
}

/// Nav2's back-up behaviour reverses whatever the controller allows, so the smoother's limit comes first.
fn read_reverse_speed(robot: &mut Nav2Robot, controller: &Controller) {
    let backwards = |(least, name): Found| (if least < 0.0 { -least } else { 0.0 }, name);
    let least = ["vx_min", "min_vel_x", "min_linear_vel"].iter().find_map(|name| controller.number(name));
    let of_teb = controller.number("max_vel_x_backwards").map(|(speed, name)| (speed.abs(), name));
    let of_controller = of_teb.or(least.map(backwards));
    let of_smoother = controller.in_smoother("min_velocity", Axis::Forward).map(backwards);
    match (&of_controller, &of_smoother) {
        (Some((0.0, name)), None) => robot.unknown.push(format!(
            "Whether it can reverse: {name} forbids that and no smoother gives a limit, so it cannot. If Nav2's back-up \
             behaviour is to work, set `max_reverse_speed`."
        )),
        (Some((0.0, name)), Some((speed, smoother))) if *speed > 0.0 => robot.unknown.push(format!(
            "Whether it should reverse: {name} forbids that only to the controller, so {smoother} was taken."
        )),
        _ => {}
    }
    set(robot, "max_reverse_speed", of_smoother.or(of_controller));
}

fn set(robot: &mut Nav2Robot, key: &'static str, found: Option<Found>) {
    match found {
        Some((value, origin)) => robot.set(key, value, origin),
        None => robot.unknown.push(format!("Its `{key}`: neither the controller nor the smoother gives one.")),
    }
}
