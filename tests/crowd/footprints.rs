//! A robot that is not a disc: what stops it, and how people and lidars meet it.

use crowdloop::{Cause, Command, Kind, Simulation, Touched};

use crate::common::{people, start};

const CART: &str = "footprint: [[0.65, 0.3], [-0.65, 0.3], [-0.65, -0.3], [0.65, -0.3]], planner: none";

fn drive(yaml: &str, command: Command, seconds: f64) -> Simulation {
    let mut simulation = start(&yaml.replace("CART", CART), &[], 1);
    simulation.command(0, command);
    while simulation.time() < seconds {
        simulation.step();
    }
    simulation
}

#[test]
fn a_wall_stops_a_corner_that_swings_into_it() {
    let simulation = drive("walls: [[[-5, 0.5], [5, 0.5]]]\nrobots: [{CART}]", Command::twist(0.0, 0.0, 1.0), 3.0);
    let robot = &simulation.robots()[0];
    let yaw = robot.motion().pose.yaw;
    assert!((0.65 * yaw.sin() + 0.3 * yaw.cos() - 0.5).abs() < 1e-4 && yaw < 0.5, "{yaw}");
    assert_eq!(robot.contacts().iter().map(|contact| contact.touched).collect::<Vec<_>>(), [Touched::Wall]);
}

#[test]
fn no_wall_is_jumped_in_a_long_step() {
    let fast = "time_step: 0.5\nwalls: [[[3, -0.01], [3, 0.01]]]\nrobots: [{CART, max_speed: 9, max_acceleration: 99}]";
    let simulation = drive(fast, Command::twist(9.0, 0.0, 0.0), 2.0);
    assert!((simulation.robots()[0].body().position.x - 2.35).abs() < 1e-3);
}

#[test]
fn the_tail_of_a_car_swings_out_as_it_turns_away_from_a_wall() {
    let car = |tail: f64| {
        let footprint = format!("[[0.7, 0.3], [-{tail}, 0.3], [-{tail}, -0.3], [0.7, -0.3]]");
        let yaml = format!("walls: [[[-5, -0.4], [5, -0.4]]]\nrobots: [{{drive: ackermann, footprint: {footprint}}}]");
        drive(&yaml, Command::twist(0.3, 0.0, 1.0), 3.0).robots()[0].contacts().len()
    };
    // On a turning radius of 0.73 m, a tail of 0.2 m swings out by 0.02 m, and one of 0.7 m by 0.22 m.
    assert_eq!([car(0.2), car(0.7)], [0, 1]);
}

#[test]
fn a_cart_that_turns_on_the_spot_into_somebody_has_caused_that_contact() {
    let yaml = "people: [{at: [[0, 0.75]], reactions: {unaware: 1}, do: [wait: 100]}]\nrobots: [{CART}]";
    assert!(drive(yaml, Command::STOP, 3.0).robots()[0].contacts().is_empty());
    let simulation = drive(yaml, Command::twist(0.0, 0.0, 1.0), 3.0);
    let contact = simulation.robots()[0].contacts()[0];
    assert!(matches!(contact.touched, Touched::Body(Kind::Person, _)) && contact.cause == Cause::Robot);
}

#[test]
fn people_of_every_model_pass_a_parked_cart_from_any_side_without_touching_it() {
    for model in crowdloop::crowd_models() {
        for yaw in [0.0, 0.8, 1.57] {
            let yaml = format!(
                "model: {model}\nplaces: {{out: {{exit: [[5, -0.3], [5, 0.3]]}}}}\n\
                 people: [{{at: [[-5, 0.05]], do: [go: out]}}]\nrobots: [{{CART, start: [0, 0, {yaw}]}}]"
            );
            let simulation = drive(&yaml, Command::STOP, 25.0);
            assert!(
                simulation.people().exited == 1 && simulation.robots()[0].contacts().is_empty(),
                "{model} at {yaw}"
            );
        }
    }
}

#[test]
fn people_pass_beside_a_cart_where_the_disc_round_it_would_leave_no_room() {
    let corridor = "walls: [[[-6, -0.75], [6, -0.75]], [[-6, 0.85], [6, 0.85]], [[-6, -0.75], [-6, 0.85]]]
places: {out: {exit: [[5, -0.75], [5, 0.85]]}}\npeople: [{at: [[-5, 0]], do: [go: out]}]
robots: [{SHAPE, start: [0, -0.02, 0]}]";
    assert_eq!(drive(&corridor.replace("SHAPE", "CART"), Command::STOP, 30.0).people().exited, 1);
    assert_eq!(people(&drive(&corridor.replace("SHAPE", "radius: 0.716"), Command::STOP, 30.0)).len(), 1);
}

#[test]
fn another_robots_lidar_sees_the_flat_side_of_a_cart() {
    let simulation = drive("robots: [{name: a}, {name: b, CART, start: [3, 0, 1.5707963268]}]", Command::STOP, 0.0);
    let points: Vec<_> = simulation.scan(0).points().collect();
    assert!(points.iter().all(|point| (point.x - 2.7).abs() < 1e-5 && point.y.abs() <= 0.65));
    assert!(points.iter().any(|point| point.y > 0.62));
}

#[test]
fn an_omni_drive_moves_sideways_within_its_own_limits_and_no_other_drive_does() {
    let robot = |drive: &str| {
        format!("robots: [{{drive: {drive}, motor_lag: 0, max_sideways_speed: 0.5, max_sideways_acceleration: 0.25}}]")
    };
    let end = |name: &str| drive(&robot(name), Command::twist(0.0, 2.0, 0.0), 4.0).robots()[0].body();
    // 0.5 m in the 2 s that it takes to reach 0.5 m/s, and 1 m after that.
    assert!((end("omni").position.y - 1.5).abs() < 0.02 && end("omni").velocity.y == 0.5);
    assert_eq!([end("differential").position.y, end("ackermann").position.y], [0.0; 2]);
}

#[test]
fn what_is_not_on_the_map_is_seen_by_the_lidar_and_stops_the_robot() {
    let room = "walls: [[[-1, -2], [8, -2], [8, 2], [-1, 2], [-1, -2]]]\nrobots: [{}]\n";
    let bare = drive(room, Command::STOP, 0.0);
    for thing in
        ["unmapped_walls: [[[3, -1], [3, 1]]]", "doors: [{between: [[3, -1], [3, 1]], closed: [{}], on_map: false}]"]
    {
        let simulation = drive(&format!("{room}{thing}"), Command::twist(1.0, 0.0, 0.0), 5.0);
        assert_eq!(simulation.map(), bare.map());
        assert!((simulation.scan(0).ranges[360] - 0.3).abs() < 1e-3, "{thing}");
    }
    let shown = drive(&format!("{room}doors: [{{between: [[3, -1], [3, 1]], closed: [{{}}]}}]"), Command::STOP, 0.0);
    assert_ne!(shown.map(), bare.map());
}
