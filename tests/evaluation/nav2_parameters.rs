//! What `--robot` and `new --nav2` make of each of Nav2's parameters.

use crowdloop::{Drive, Scenario, Setting, Simulation, Vehicle};

use crate::shell::Shell;

const SMAC: &str = "planner_server: {ros__parameters: {GridBased: {plugin: nav2_smac_planner/SmacPlannerHybrid, minimum_turning_radius: 1.6}}}\n";

fn controller(keys: &str) -> String {
    format!("controller_server: {{ros__parameters: {{FollowPath: {{{keys}}}}}}}\n")
}

fn smoother(keys: &str) -> String {
    format!("velocity_smoother: {{ros__parameters: {{{keys}}}}}\n")
}

/// The robot that the parameters give in place of one with this task, and the warnings.
fn read_for(task: &str, parameters: &str, overrides: &[&str]) -> (Vehicle, String) {
    let shell = Shell::with(&[("nav2.yaml", parameters)]);
    let mut all = vec![format!("robot={}", shell.path("nav2.yaml").display())];
    all.extend(overrides.iter().map(|&it| it.into()));
    let scenario = Scenario::parse("open", &format!("robots: [{{{task}}}]"), &all).unwrap();
    let warnings = scenario.warnings().join("\n");
    let simulation = Simulation::new(&Setting::new(scenario).unwrap(), 1).unwrap();
    (*simulation.robots()[0].vehicle(), warnings)
}

fn read(parameters: &str) -> (Vehicle, String) {
    read_for("goal: [2, 0]", parameters, &[])
}

#[test]
fn the_braking_limit_is_the_one_that_counts() {
    for (parameters, expected, is_noted) in [
        (controller("ax_max: 2.0, ax_min: -0.4"), 0.4, true),
        (controller("acc_lim_x: 0.5, decel_lim_x: -1.5"), 1.5, true),
        (controller("ax_max: 0.5") + &smoother("max_decel: [-2.5, 0, -1]"), 2.5, true),
        (controller("ax_min: -3") + &smoother("max_accel: [2.5, 0, 1], max_decel: [-0.6, 0, -1]"), 0.6, true),
        (controller("ax_max: 0.7, ax_min: -0.7"), 0.7, false),
        (controller("ax_max: 0.7"), 0.7, false),
    ] {
        let (vehicle, warnings) = read(&parameters);
        assert_eq!(vehicle.max_acceleration, expected, "{parameters}");
        assert_eq!(warnings.contains("braking limit was taken"), is_noted, "{warnings}");
    }
}

#[test]
fn a_robot_reverses_only_as_fast_as_nav2_lets_it() {
    for (parameters, expected, is_noted) in [
        (controller("vx_min: 0.0"), 0.0, true),
        (controller("min_vel_x: 0.1"), 0.0, true),
        (controller("vx_min: -0.3"), 0.3, false),
        (controller("max_vel_x_backwards: 0.2"), 0.2, false),
        (controller("vx_min: -0.3") + &smoother("min_velocity: [0, 0, -1]"), 0.0, false),
        (controller("min_vel_x: 0.0") + &smoother("min_velocity: [-0.26, 0, -1]"), 0.26, true),
    ] {
        let (vehicle, warnings) = read(&parameters);
        assert_eq!(vehicle.max_reverse_speed, expected, "{parameters}");
        assert_eq!(warnings.contains("forbids that"), is_noted, "{warnings}");
    }
}

#[test]
fn a_cars_planner_and_a_controller_that_never_spins_make_a_car() {
    let (car, _) = read(&(controller("use_rotate_to_heading: false") + SMAC));
    assert_eq!(car.drive, Drive::Ackermann);
    assert!((1.59..=1.6).contains(&(car.wheelbase / car.max_steering.tan())));
    for parameters in [
        controller("use_rotate_to_heading: false"),
        controller("use_rotate_to_heading: true") + SMAC,
        controller("plugin: RotationShimController, use_rotate_to_heading: false") + SMAC,
    ] {
        assert_eq!(read(&parameters).0.drive, Drive::Differential, "{parameters}");
    }
}

#[test]
fn the_speed_of_turning_to_a_heading_is_the_last_resort() {
    let pursuit = controller("rotate_to_heading_angular_vel: 0.3");
    assert_eq!(read(&pursuit).0.max_yaw_rate, 0.3);
    assert_eq!(read(&(pursuit + &smoother("max_velocity: [1, 0, 1.5]"))).0.max_yaw_rate, 1.5);
}

#[test]
fn of_two_robots_only_the_first_is_read_with_the_wildcards() {
    let shared = "/**/controller_server: {ros__parameters: {FollowPath: {max_vel_x: 0.9, max_vel_theta: 0.7}}}\n";
    let second = "/b/controller_server: {ros__parameters: {FollowPath: {motion_model: Omni}}}
b: {local_costmap: {local_costmap: {ros__parameters: {footprint: '[[1, 1], [1, -1], [-1, 0]]'}}}}\n";
    for namespace in ["/a/", ""] {
        let first = format!(
            "{namespace}{}{namespace}local_costmap/local_costmap: {{ros__parameters: {{robot_radius: 0.1}}}}\n",
            controller("max_vel_x: 0.22")
        );
        let (robot, warnings) = read(&format!("{shared}{first}{second}"));
        assert_eq!((robot.drive, robot.radius), (Drive::Differential, 0.1));
        assert_eq!((robot.max_speed, robot.max_yaw_rate), (0.22, 0.7));
        assert!(warnings.contains("Which robot is meant"), "{warnings}");
        assert!(!read(&format!("{shared}{first}")).1.contains("Which robot is meant"));
    }
}

#[test]
fn a_goal_checker_that_is_looser_than_the_scenario_gets_a_warning() {
    let loose =
        "controller_server: {ros__parameters: {goal_checker: {xy_goal_tolerance: 0.6, yaw_goal_tolerance: 0.8}}}";
    let warned = |task: &str, overrides: &[&str]| {
        let (_, warnings) = read_for(task, loose, overrides);
        ["`goal_tolerance` is", "`goal_yaw_tolerance` is"].map(|words| warnings.contains(words))
    };
    assert_eq!(warned("goal: [2, 0]", &[]), [true, false]);
    assert_eq!(warned("goals: [[2, 0, 1]]", &[]), [true, true]);
    assert_eq!(warned("goals: [[2, 0, 1]], goal_yaw_tolerance: 1", &["robots.0.goal_tolerance=1"]), [false, false]);
}
