//! `crowdloop new`.

use std::collections::HashMap;

use crowdloop::{Scenario, Setting, Simulation, Vec2};

use crate::common::{data, people};
use crate::desk::{Desk, map_yaml, pgm};

/// Runs the robot to the end, and checks that it arrives and that people get about.
fn assert_works(desk: &Desk, name: &str) -> Simulation {
    let scenario = Scenario::load(desk.path(name), &[]).unwrap();
    let mut simulation = Simulation::new(&Setting::new(scenario).unwrap(), 1).unwrap();
    let mut planners = simulation.scenario_planners();
    let first = people(&simulation);
    let mut farthest: HashMap<u32, f64> = HashMap::new();
    while !simulation.is_over() || simulation.time() < 30.0 {
        simulation.consult(&mut planners);
        simulation.step();
        for (now, then) in people(&simulation).iter().zip(&first) {
            let distance = farthest.entry(now.id).or_default();
            *distance = distance.max((now.position - then.position).norm());
        }
    }
    assert!(simulation.robots()[0].time_to_goal().is_some(), "{name}: the robot did not arrive");
    assert!(first.len() >= 2 && farthest.values().all(|&distance| distance > 0.5), "{name}: {farthest:?}");
    assert_eq!(simulation.people().stuck, 0, "{name}");
    simulation
}

/// A closed room of 3 m beside a hall of 14 m by 10 m, amid `outside`, in cells of 0.1 m.
fn room_and_hall(outside: u8) -> Vec<u8> {
    pgm(400, 300, |column, row| match (column, row) {
        (101..130 | 131..270, 101..200) => 254,
        (100..=270, 100..=200) => 0,
        _ => outside,
    })
}

fn is_in_hall(p: Vec2) -> bool {
    (13.1..27.0).contains(&p.x) && (10.1..20.0).contains(&p.y)
}

#[test]
fn everything_goes_into_the_largest_free_area_and_the_map_is_found_from_the_scenario() {
    let desk = Desk::new();
    desk.put("my maps/#1.yaml", map_yaml("m.pgm", 0.1)).put("my maps/m.pgm", room_and_hall(205)).put("out/keep", "");
    assert_eq!(desk.command(&["new", "my maps/#1.yaml", "-o", "out/s.yaml"]).0, 0);
    let text = std::fs::read_to_string(desk.path("out/s.yaml")).unwrap();
    assert!(text.contains("map: \"../my maps/#1.yaml\"") && text.lines().count() < 60, "{text}");
    assert!(assert_works(&desk, "out/s.yaml").bodies().all(|body| is_in_hall(body.position)));
}

#[test]
fn unseen_grey_is_not_used_where_the_threshold_makes_it_free() {
    let desk = Desk::new();
    desk.put("m.yaml", map_yaml("m.pgm", 0.1).replace("0.196", "0.25")).put("m.pgm", room_and_hall(205));
    assert_eq!(desk.command(&["new", "m.yaml", "-o", "s.yaml"]).0, 0);
    assert!(desk.start("s.yaml").bodies().all(|body| is_in_hall(body.position)));
}

#[test]
fn a_refusal_leaves_the_map_and_an_earlier_scenario_as_they_were() {
    let desk = Desk::new();
    desk.put("m.yaml", map_yaml("m.pgm", 0.1)).put("m.pgm", room_and_hall(0)).put("s.yaml", "mine");
    desk.assert_refuses(&["new", "m.yaml", "-o", "m.pgm"], &["already reads"]);
    desk.assert_refuses(&["new", "m.yaml", "-o", "/dev/full"], &["cannot be written"]);
    assert_eq!(std::fs::read(desk.path("m.pgm")).unwrap(), room_and_hall(0));
    desk.put("m.yaml", map_yaml("m.pgm", 0.005)).assert_refuses(&["new", "m.yaml", "-o", "s.yaml"], &["no free area"]);
    assert_eq!(std::fs::read_to_string(desk.path("s.yaml")).unwrap(), "mine");
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn every_real_building_gets_a_scenario_that_works() {
    let data = data();
    let desk = Desk::new();
    let mut table = csv::Reader::from_path(data.join("maps/expected.csv")).unwrap();
    for row in table.deserialize::<HashMap<String, String>>().map(Result::unwrap).filter(|row| !row["ax"].is_empty()) {
        let name = format!("{}.yaml", row["map"]);
        let map = data.join("maps").join(&row["map"]).join(&row["yaml"]);
        let (status, printed) = desk.command(&["new", map.to_str().unwrap(), "-o", &name]);
        assert_eq!(status, 0, "{printed}");
        assert_works(&desk, &name);
    }
}

#[test]
fn on_a_map_with_a_white_margin_it_goes_inside_the_building_unless_a_point_is_named() {
    for door in [0..0, 190..205] {
        let is_wall =
            |x: usize, y: usize| x.abs_diff(200).max(y.abs_diff(200)) == 80 && !(y == 120 && door.contains(&x));
        let desk = Desk::new();
        desk.put("m.yaml", map_yaml("m.pgm", 0.1))
            .put("m.pgm", pgm(400, 400, |x, y| if is_wall(x, y) { 0 } else { 254 }));
        let is_inside = |arguments: &[&str]| {
            let (status, printed) = desk.command(&[&["new", "m.yaml", "-o", "s.yaml"], arguments].concat());
            assert_eq!(status, 0, "{printed}");
            desk.start("s.yaml").bodies().all(|body| (body.position - Vec2::repeat(20.0)).amax() < 8.0)
        };
        assert!(is_inside(&[]) && is_inside(&["--at", "20,20"]) && !is_inside(&["--at", "3,3"]));
        desk.assert_refuses(&["new", "m.yaml", "--at", "-30,3"], &["at [-30, 3]"]);
    }
}

/// Runs `new` on a free map of 20 m a side with these walls, in cells of 0.2 m. Returns what it printed, and
/// the cells of all points in the scenario.
fn new_among(is_wall: impl Fn(usize, usize) -> bool, arguments: &[&str]) -> (String, Vec<[usize; 2]>) {
    let desk = Desk::new();
    desk.put("m.yaml", map_yaml("m.pgm", 0.2)).put("m.pgm", pgm(100, 100, |x, y| if is_wall(x, y) { 0 } else { 254 }));
    let (_, printed) = desk.command(&[&["new", "m.yaml"], arguments].concat());
    let point = |text: &str| {
        let mut cells = text.split([',', ']']).map(|word| Some((word.trim().parse::<f64>().ok()? / 0.2) as usize));
        Some([cells.next()??, cells.next()??])
    };
    let points = ["at: [", "start: [", "goal: ["].into_iter().flat_map(|key| printed.split(key).skip(1));
    let cells = points.filter_map(point).collect();
    (printed, cells)
}

/// Whether a cell is on the square that reaches `half` cells from the map's middle.
fn is_on_square(x: usize, y: usize, half: usize) -> bool {
    x.abs_diff(50).max(y.abs_diff(50)) == half
}

#[test]
fn an_open_door_does_not_lead_out_into_a_thin_margin_or_a_courtyard() {
    for has_courtyard in [false, true] {
        let is_inside = |x: usize, y: usize, wall: usize| {
            let is_in_courtyard = has_courtyard && x.abs_diff(50) < 16 + wall && y + wall > 35;
            x.abs_diff(50).max(y.abs_diff(50)) + wall <= 42 && !is_in_courtyard
        };
        let is_wall = |x: usize, y: usize| is_inside(x, y, 0) && !is_inside(x, y, 1) && !(y == 8 && x.abs_diff(50) < 5);
        for arguments in [&[][..], &["--at", "4,10"]] {
            let (printed, cells) = new_among(is_wall, arguments);
            assert!(cells.len() > 3 && cells.iter().all(|&[x, y]| is_inside(x, y, 1)), "{printed}");
        }
    }
}

#[test]
fn a_choice_that_is_outdoors_or_doubtful_comes_with_a_point_inside() {
    let hut = new_among(|x, y| is_on_square(x, y, 11), &[]).0;
    let framed = new_among(|x, y| is_on_square(x, y, 20) || is_on_square(x, y, 49), &[]).0;
    for (printed, words, half) in [(hut, "put outdoors", 11), (framed, "separate areas", 20)] {
        assert!(printed.contains(words), "{printed}");
        let point = printed.split("`--at ").nth(1).and_then(|rest| rest.split('`').next()).unwrap();
        let (printed, cells) = new_among(|x, y| is_on_square(x, y, half), &["--at", point]);
        assert!(!cells.is_empty() && cells.iter().flatten().all(|cell| cell.abs_diff(50) < half), "{printed}");
        assert!(!printed.contains("warning"), "{printed}");
    }
}

#[test]
fn a_named_point_on_a_wall_or_off_the_map_is_called_so() {
    for (point, words) in [("10,10", "at [10, 10] is on a wall"), ("-3,300", "at [-3, 300] is off the map")] {
        let (printed, _) = new_among(|x, y| x.abs_diff(50).max(y.abs_diff(50)) < 3, &["--at", point]);
        assert!(printed.contains(words) && !printed.contains("resolution"), "{printed}");
    }
}
