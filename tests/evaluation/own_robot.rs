//! The user's own robot: from Nav2's parameters, and put into other scenarios.

use crowdloop::{Command, Episode, Observation, Planner, Scenario, Setting};
use serde_json::{Value, json};

use crate::shell::Shell;

const CART: &str = "footprint: [[0.65, 0.3], [-0.65, 0.3], [-0.65, -0.3], [0.65, -0.3]]\nmax_speed: 0.8";
const MAP: &str =
    "{image: map.pgm, resolution: 0.1, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.2}";
const MECANUM: &str = r#"
/r1/controller_server:
  ros__parameters:
    controller_plugins: [Drive]
    Drive: {motion_model: Omni, vx_max: 0.9, vx_min: -0.3, vy_max: 0.4, wz_max: 1.5, ax_max: 2.0}
    Drive.ay_min: -0.7
velocity_smoother:
  ros__parameters: {max_velocity: [0.7, 0.5, 2.0], max_accel: [1.0, 1.0, 3.0], max_decel: [-1.5, -1.0, -3.0]}
local_costmap:
  local_costmap:
    ros__parameters:
      global_frame: wheel_odom
      robot_base_frame: chassis
      robot_radius: 0.2
      footprint: "[ [0.4, 0.25], [0.4, -0.25], [-0.4, -0.25], [-0.4, 0.25] ]"
      plugins: [obstacles]
      obstacles:
        observation_sources: front rear depth
        front: {topic: /front/scan, sensor_frame: front_laser, data_type: LaserScan}
        rear: {topic: <robot_namespace>/rear/scan}
        depth: {topic: /points, data_type: PointCloud2}
"#;
const CAR: &str = "controller_server: {ros__parameters: {FollowPath: {motion_model: Ackermann, vx_max: 1.2, \
    AckermannConstraints: {min_turning_r: 1.0}}}}\nglobal_costmap: {global_costmap: {ros__parameters: {footprint: '[]', robot_radius: 0.35}}}";

/// A corridor with a right-angled bend.
fn bend(width: f64) -> String {
    format!(
        "duration: 60\nwalls: [[[0, 0], [6, 0], [6, 6], [{x}, 6], [{x}, {width}], [0, {width}], [0, 0]]]\n\
         robots: [{{radius: 0.2, start: [1, {y}, 0], goal: [{goal}, 5]}}]\nexpect: {{success: true, wall_contacts: 0}}",
        x = 6.0 - width,
        y = width / 2.0,
        goal = 6.0 - width / 2.0
    )
}

fn robot_of_new(parameters: &str) -> (Value, String) {
    let image = format!("P2 100 80 255\n{}", "254 ".repeat(8000));
    let shell = Shell::with(&[("map.yaml", MAP), ("map.pgm", &image), ("nav2.yaml", parameters)]);
    shell.run(0, "crowdloop new map.yaml --nav2 nav2.yaml -o mine.yaml");
    let result = shell.run(0, "crowdloop run mine.yaml --json --no-delay --set people=[]").json();
    (result["resolved_scenario"]["robots"][0].clone(), shell.read("mine.yaml"))
}

#[test]
fn new_takes_an_omni_robot_from_nav2_and_lists_what_it_could_not_tell() {
    let (robot, text) = robot_of_new(MECANUM);
    let expected = json!({
        "drive": "omni", "max_speed": 0.7, "max_reverse_speed": 0.3, "max_acceleration": 1.5, "max_yaw_rate": 1.5,
        "max_yaw_acceleration": 3.0, "max_sideways_speed": 0.4, "max_sideways_acceleration": 0.7,
        "footprint": [[-0.4, 0.25], [-0.4, -0.25], [0.4, -0.25], [0.4, 0.25]],
        "frames": {"odom": "wheel_odom", "base_footprint": "base_footprint", "base_link": "chassis"},
    });
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&robot[key], value, "{key}"));
    let lidars = robot["sensors"]["lidars"].as_array().unwrap();
    assert_eq!(lidars.iter().map(|lidar| &lidar["topic"]).collect::<Vec<_>>(), ["front/scan", "rear/scan"]);
    assert_eq!(lidars[0]["frame"], "front_laser");
    assert!(text.contains("The sensor on `points`") && text.contains("Each lidar's `pose`"), "{text}");
}

#[test]
fn new_gives_a_car_the_steering_of_its_turning_radius() {
    let (robot, text) = robot_of_new(CAR);
    assert_eq!((&robot["drive"], &robot["radius"]), (&json!("ackermann"), &json!(0.35)));
    let radius = robot["wheelbase"].as_f64().unwrap() / robot["max_steering"].as_f64().unwrap().tan();
    assert!((0.99..=1.0).contains(&radius) && text.contains("Its `wheelbase`"), "{radius}");
}

#[test]
fn new_allows_what_a_loose_goal_checker_allows() {
    let (robot, _) = robot_of_new(
        "controller_server: {ros__parameters: {goal_checker: {xy_goal_tolerance: 0.5, yaw_goal_tolerance: 0.8}}}",
    );
    assert_eq!((&robot["goal_tolerance"], &robot["goal_yaw_tolerance"]), (&json!(1.0), &json!(0.85)));
}

#[test]
fn a_test_leaves_out_the_scenario_that_the_robot_does_not_fit() {
    // A rectangle 0.6 m wide rounds a bend of width w if it is shorter than 2.83 w - 1.2 m: for 1.3 m, from 0.88 m on.
    let shell = Shell::with(&[("cart.yaml", CART), ("tight.yaml", &bend(0.8)), ("wide.yaml", &bend(1.2))]);
    shell.run(0, "crowdloop test tight.yaml --seeds 1");
    let results =
        shell.run(0, "crowdloop test tight.yaml wide.yaml --robot cart.yaml --seeds 1 --json --junit j.xml").json();
    assert_eq!(results["left_out"][0]["scenario"], "tight");
    assert_eq!(results["cases"].as_array().unwrap().len(), 1);
    assert!(shell.read("j.xml").contains("<skipped message=\"robot `robot` does not fit"));
    let again = shell.run(0, &format!("{} --json", results["episodes"][0]["repeat"].as_str().unwrap())).json();
    assert_eq!(again["resolved_scenario"]["robots"][0]["max_speed"], 0.8);
    shell.refuses("crowdloop test tight.yaml --robot cart.yaml", "the robot fits no scenario");
    shell.refuses("crowdloop run tight.yaml --robot cart.yaml", "does not fit through any way");
    shell.refuses("crowdloop run wide.yaml --robot cart.yaml --set duration=5", "is too slow");
}

#[test]
fn a_bend_that_only_just_fits_is_not_left_out() {
    let shell = Shell::with(&[("cart.yaml", CART), ("close.yaml", &bend(0.91))]);
    shell.run(0, "crowdloop check close.yaml --robot cart.yaml");
}

#[test]
fn the_cart_fits_every_scenario_of_the_suite() {
    let shell = Shell::with(&[("cart.yaml", CART)]);
    shell.run(0, "for s in $(crowdloop list | grep -o '^standard@2/[a-z_]*'); do crowdloop check $s --robot cart.yaml || exit 1; done; test -n \"$s\"");
}

#[test]
fn bad_robots_are_refused_by_name() {
    for (keys, words) in [
        ("footprint: [[1, 1], [-1, -1], [1, -1], [-1, 1]]", "footprint: has crossing edges"),
        ("footprint: [[1, 1], [-1, -1]]", "footprint: needs at least three different points"),
        ("footprint: '[[1, 1], [2, 1], [2, 2]]'", "footprint: has the origin outside it"),
        ("footprint: [1, 2, 3]", "footprint: must be a list of points"),
        ("sensors: {lidars: [{topic: a}, {topic: a}]}", "two lidars have the topic `a`"),
        ("sensors: {lidars: [{pose: [30, 0, 0]}]}", "is not on the robot"),
        ("goals: [[1, 2, 3, 4]]", "a stop: [x, y]"),
        ("goals: [[0, 0], [0.5, 0]], rounds: forever", "needs two stops"),
        ("goals: [[5, 0]], goal: [1, 1]", "give either `goal` or `goals`"),
        ("goals: [[5, 0]], rounds: often", "rounds: must be a whole number, or `forever`"),
    ] {
        Shell::with(&[("bad.yaml", &format!("robots: [{{{keys}}}]"))]).refuses("crowdloop check bad.yaml", words);
    }
}

#[test]
fn a_sideways_command_to_a_drive_that_cannot_obey_it_gets_one_warning() {
    struct Crab;
    impl Planner for Crab {
        fn plan(&mut self, _: &Observation) -> Command {
            Command::twist(0.0, 0.5, 0.0)
        }
    }
    for (drive, warnings) in [("differential", 1), ("ackermann", 1), ("omni", 0)] {
        let scenario = Scenario::parse("crab", &format!("duration: 2\nrobots: [{{drive: {drive}}}]"), &[]).unwrap();
        let setting = Setting::new(scenario).unwrap();
        let result = Episode::new(&setting, 1).planner("crab", |_, _| Box::new(Crab)).run().unwrap();
        assert_eq!(result.to_string().matches("`linear.y`").count(), warnings, "{drive}");
    }
}

#[test]
fn a_recording_of_an_omni_cart_on_a_round_replays_exactly() {
    let round = "duration: 20\npeople: [{at: [[2, 1]], do: [wait: 99]}]\nrobots: [{drive: omni, goals: [[0, 2, 0], [4, 0]], \
        footprint: [[0.4, 0.3], [-0.4, 0.3], [0, -0.3]], sensors: {lidars: [{}, {pose: [-0.3, 0, 3.14]}]}}]";
    Shell::with(&[("round.yaml", round)]).run(0, "crowdloop run round.yaml --record r.mcap && crowdloop replay r.mcap");
}
