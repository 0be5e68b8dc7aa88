//! A planner is not blamed for what its robot cannot do: such a task is refused, and a long way gets the time for it.

use crowdloop::{Error, Scenario, Setting, Simulation};

use crate::shell::Shell;

/// A cart of 0.65 m by 0.3 m. It is small, so that the searches are quick.
const CART: &str = "footprint: [[0.325, 0.15], [-0.325, 0.15], [-0.325, -0.15], [0.325, -0.15]]";
/// With it, the episode's time limit in seconds is the metres of the shortest way.
const METRES_AS_SECONDS: &str = "time_limit: {factor: 1}
robots: [{radius: 0.15, max_acceleration: 1e6, motor_lag: 0, goal_tolerance: 0.1, start: [0.5, 0.7, 0], goal: [2.5, 1.7]}]";

fn with_robot(robot: &str, scenario: &str) -> Result<Setting, Error> {
    let shell = Shell::with(&[("robot.yaml", robot)]);
    Setting::new(Scenario::parse("task", scenario, &[format!("robot={}", shell.path("robot.yaml").display())])?)
}

#[track_caller]
fn assert_refused(robot: &str, scenario: &str, words: &str) {
    let error = with_robot(robot, scenario).map(|_| ()).unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

fn shortest_way(walls: &str, overrides: &[String]) -> f64 {
    let scenario = Scenario::parse("way", &format!("{walls}\n{METRES_AS_SECONDS}"), overrides).unwrap();
    Setting::new(scenario).unwrap().duration()
}

#[test]
fn the_time_limit_is_for_a_way_that_the_footprint_can_take() {
    // A dog-leg of 0.4 m, which the cart cannot round, and a way past the end of the block at y = 4.
    let walls = "walls:
  - [[0, 0], [3, 0], [3, 5], [0, 5], [0, 0]]
  - [[1, 0], [1, 0.5], [1.7, 0.5], [1.7, 1.5], [2, 1.5], [2, 0]]
  - [[1, 4], [1, 0.9], [1.3, 0.9], [1.3, 1.9], [2, 1.9], [2, 4], [1, 4]]";
    assert!(shortest_way(walls, &[]) < 3.0);
    // By the block's two corners it is 3.34 + 1 + 2.35 m less the tolerance, and a little more to keep clear of them.
    let cart = [format!("robots.0.{}", CART.replacen(": ", "=", 1))];
    let way = shortest_way(walls, &cart);
    assert!((6.6..7.2).contains(&way), "{way}");
    let post = "walls: [[[1.5, 0], [1.5, 2]]]";
    assert_eq!(shortest_way(post, &cart), shortest_way(post, &[]));
}

#[test]
fn the_time_limit_counts_a_door_that_never_opens_as_a_wall() {
    let way = |closed: &str| {
        let walls = "walls: [[[0, 0], [3, 0], [3, 5], [0, 5], [0, 0]], [[1.5, 2], [1.5, 4]]]";
        shortest_way(&format!("{walls}\ndoors: [{{between: [[1.5, 0], [1.5, 2]], closed: {closed}}}]"), &[])
    };
    for opens in ["[{end: 1}]", "[{start: 1}]"] {
        assert!((way(opens) - (5.0_f64.sqrt() - 0.1)).abs() < 1e-3);
    }
    // By the wall's end it is 3.45 + 2.51 m less the tolerance, and a little more to keep clear of it.
    for never in ["[{start: 0}]", "[{end: 5}, {start: 5}]"] {
        assert!((5.85..6.5).contains(&way(never)), "{}", way(never));
    }
}

#[test]
fn a_stop_with_a_heading_that_does_not_fit_is_refused() {
    let corridor = "walls: [[[0, 0], [3, 0], [3, 0.5], [0, 0.5], [0, 0]]]
robots: [{radius: 0.2, start: [0.5, 0.25, 0], goals: [[2.5, 0.25, YAW]]}]";
    with_robot(CART, &corridor.replace("YAW", "0.1")).unwrap();
    for yaw in ["1.57", "3.14"] {
        assert_refused(CART, &corridor.replace("YAW", yaw), "with a heading of");
    }
    with_robot("radius: 0.24", &corridor.replace("YAW", "1.57")).unwrap();
}

#[test]
fn a_robot_must_be_fast_enough_for_all_its_rounds() {
    // The first leg is 9.5 m and each other one 9 m, so two rounds take 73 s and three take 109 s.
    let shuttle = "duration: 100\nrobots: [{goals: [[10, 0], [0, 0]], rounds: ROUNDS}]";
    with_robot("max_speed: 0.5", &shuttle.replace("ROUNDS", "2")).unwrap();
    with_robot("max_speed: 0.5", &shuttle.replace("ROUNDS", "forever")).unwrap();
    assert_refused("max_speed: 0.5", &shuttle.replace("ROUNDS", "3"), "it needs 109 s");
}

#[test]
fn a_door_that_never_opens_is_no_way() {
    let rooms = "walls: [[[0, 0], [4, 0], [4, 2], [0, 2], [0, 0]]]\nrobots: [{start: [1, 1, 0], goal: [3, 1]}]
doors: [{between: [[2, 0], [2, 2]], closed: [PERIOD]}]";
    with_robot(CART, &rooms.replace("PERIOD", "{end: 5}")).unwrap();
    assert_refused(CART, &rooms.replace("PERIOD", "{start: 0}"), "does not fit through any way");
}

#[test]
fn a_start_on_an_obstacle_or_another_robot_is_refused() {
    let obstacle = "obstacles: [{at: [-0.8, 0]}]\nrobots: [{goal: [5, 0]}]";
    let parked = "robots: [{goal: [5, 0]}, {name: parked, start: [-0.8, 0, 0]}]";
    for (scenario, words) in [(obstacle, "overlaps `obstacles.0`"), (parked, "overlaps robot `parked`")] {
        with_robot("radius: 0.45", scenario).unwrap();
        assert_refused("radius: 0.55", scenario, words);
    }
}

#[test]
fn the_built_in_planners_come_to_rest_for_a_wait() {
    for planner in ["dpc", "reference", "follow_path", "blind"] {
        for drive in ["differential", "omni", "ackermann"] {
            let stops = "[{at: [1.5, 0], wait: 1}, {at: [3, 0], wait: 1}]";
            let text = format!("duration: 15\nrobots: [{{planner: {planner}, drive: {drive}, goals: {stops}}}]");
            let setting = Setting::new(Scenario::parse("round", &text, &[]).unwrap()).unwrap();
            let mut simulation = Simulation::new(&setting, 1).unwrap();
            let mut planners = simulation.scenario_planners();
            while !simulation.is_over() {
                simulation.consult(&mut planners);
                simulation.step();
            }
            assert_eq!(simulation.robots()[0].deliveries(), 2, "{planner}, {drive}");
        }
    }
}
