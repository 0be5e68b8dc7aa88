//! `crowdloop import`.

use std::collections::BTreeMap;

use crowdloop::{Simulation, State, Vec2};
use serde_json::{Value, json};

use crate::common::{data, people, point};
use crate::desk::{Desk, map_yaml, pgm};

pub const PEDSIM: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<scenario>
  <obstacle x1="0" y1="0" x2="20" y2="0"/> <obstacle x1="20" y1="0" x2="20" y2="10"/>
  <obstacle x1="0" y1="10" x2="20" y2="10"/> <obstacle x1="0" y1="10" x2="0" y2="0"/>
  <waypoint id="café" x="3" y="3" r="1"/>
  <waypoint id="12" x="17" y="14" r="1"/>
  <waypoint id="out" x="18" y="2" r="1" b="2"/>
  <queue id="desk" x="10" y="8" direction="90"/>
  <attraction id="shop" x="5" y="5" width="2" height="2" strength="1"/>
  <agent x="-4" y="5" n="6" dx="1" dy="0" type="3" random="1">
    <addwaypoint id="café"/> <addqueue id="desk"/> <addwaypoint id="12"/> <addwaypoint id="lost"/>
  </agent>
  <source x="2" y="8" n="1" dx="2" dy="2" type="0"> <addwaypoint id="out"/> </source>
  <agent x="14" y="0.1" n="1" dx="0" dy="0" type="2"> <addwaypoint id="café"/> </agent>
</scenario>
"#;

/// With `BEHAVIOR` and `GOALS` for a dialect to fill in.
const HUNAV: &str = "\
other_node: {ros__parameters: {use_sim_time: True}}
hunav_loader:
  ros__parameters:
    map: rooms
    global_goals: {1: {x: 8, y: 2}, 2: {x: 2.0, y: 3}}
    agents: [ann, ghost]
    ann:
      id: 1
      skin: 2
      group_id: -1
      max_vel: 1.1
      radius: 0.3
      init_pose: {x: 1, y: 1.5, z: 1.25, h: 1.5708}
      goal_radius: 0.25
      cyclic_goals: true
      behavior: BEHAVIOR
      goals: GOALS
      g0: {x: 8, y: 2, h: 1.25}
      g1: {x: 2.0, y: 3, h: 1.25}
";

pub fn hunav(behavior: &str, goals: &str) -> String {
    HUNAV.replace("BEHAVIOR", behavior).replace("GOALS", goals)
}

/// Two rooms of 5 m by 4 m, with a door of so many cells of 0.1 m.
pub fn desk_with_rooms(door: usize) -> Desk {
    let desk = Desk::new();
    let is_wall = |column, row| column == 50 && !(15..15 + door).contains(&row);
    desk.put("maps/rooms.pgm", pgm(100, 40, |column, row| if is_wall(column, row) { 0 } else { 254 }));
    desk.put("maps/rooms.yaml", map_yaml("rooms.pgm", 0.1));
    desk
}

/// Imports into `s.yaml`; returns its values and what was printed.
fn import(desk: &Desk, arguments: &[&str]) -> (Value, String) {
    let (status, printed) = desk.command(&[&["import", "-o", "s.yaml"], arguments].concat());
    assert_eq!(status, 0, "{printed}");
    (serde_saphyr::from_str(&std::fs::read_to_string(desk.path("s.yaml")).unwrap()).unwrap(), printed)
}

/// How many places of its round each person who is there at the start reaches, in order, in `seconds`,
/// and how many the round has. Those who are to leave are left out.
fn progress(scenario: &Value, simulation: &mut Simulation, seconds: f64) -> Vec<(usize, usize)> {
    let populations = scenario["people"].as_array().unwrap().iter().filter(|people| people["rate"].is_null());
    let rounds = populations.flat_map(|people| {
        let size = people["count"].as_u64().map_or_else(|| people["at"].as_array().unwrap().len(), |n| n as usize);
        let stops = people["do"][0]["repeat"]["do"].as_array().into_iter().flatten();
        vec![stops.map(|stop| &scenario["places"][stop["go"].as_str().unwrap()]).collect::<Vec<_>>(); size]
    });
    let mut walks: BTreeMap<u32, (Vec<&Value>, usize)> =
        people(simulation).iter().zip(rounds).map(|(person, round)| (person.id, (round, 0))).collect();
    walks.retain(|_, (round, _)| !round.is_empty());
    while simulation.time() < seconds {
        assert!(!simulation.is_over());
        (0..4).for_each(|_| simulation.step());
        for person in people(simulation) {
            let Some((round, reached)) = walks.get_mut(&person.id) else { continue };
            let next = round[*reached % round.len()];
            // A group has arrived when one of it has, and the others are up to a few steps behind.
            *reached += usize::from(match next["point"]["radius"].as_f64() {
                Some(radius) => {
                    (person.position - point(&next["point"]["at"])).norm() < radius + radius.clamp(0.6, 2.5)
                }
                None => {
                    person.state == Some(State::Served)
                        || (person.position - point(&next["queue"]["head"])).norm() < 1.0
                }
            });
        }
    }
    walks.into_values().map(|(round, reached)| (reached, round.len())).collect()
}

#[test]
fn a_pedsim_scene_keeps_its_meaning_and_lists_what_changed() {
    let desk = Desk::new();
    let (scenario, notes) = import(desk.put("p.xml", PEDSIM), &["p.xml"]);
    assert_eq!(scenario["walls"], json!([[[0, 0], [20, 0], [20, 10], [0, 10], [0, 0]]]));
    assert_eq!(scenario["places"]["desk"]["queue"]["direction"], json!([0, -1]), "the line faces north");
    assert!((point(&scenario["places"]["12"]["point"]["at"]) - Vec2::new(17.0, 9.75)).norm() < 0.06);
    assert_eq!((&scenario["people"][0]["speed"], &scenario["people"][2]["rate"]), (&json!(0.9), &json!(0.2)));
    for words in
        ["`shop`", "`lost`", "`12` is moved", "start of `elders_1` is moved", "robot's start", "<agent random>"]
    {
        assert!(notes.contains(words), "{words}: {notes}");
    }
    let mut simulation = desk.start("s.yaml");
    let progress = progress(&scenario, &mut simulation, 150.0);
    assert!(progress.len() == 6 && progress.iter().all(|&(reached, _)| reached >= 6), "{progress:?}");
    assert!(simulation.people().exited >= 15, "{:?}", simulation.people());
}

#[test]
fn xml_as_people_save_it_gives_the_same_scenario() {
    let desk = Desk::new();
    let clean = import(desk.put("p.xml", PEDSIM), &["p.xml"]).0;
    let in_code_page = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let files = [
        crate::scenarios::utf_16(&format!("\u{feff}{}", PEDSIM.replace('\n', "\r\n")), u16::to_le_bytes),
        in_code_page(PEDSIM),
        in_code_page(&PEDSIM.replace("UTF-8", "ISO-8859-1")),
        format!("\n\n{}", PEDSIM.replace("<scenario>", "<!DOCTYPE scenario><scenario xmlns='urn:x'>")).into(),
        PEDSIM.replace("\"-4", "\" \u{2212}4").replace("0.1", "0,1").replace("n=\"6", "n=\"6.0").into(),
    ];
    for (index, file) in files.iter().enumerate() {
        assert_eq!(import(desk.put("p.xml", file), &["p.xml"]).0, clean, "file {index}");
    }
    desk.put("p.xml", PEDSIM.replace("x=\"17\"", "x=\"far\""))
        .assert_refuses(&["import", "p.xml"], &["p.xml:6:21", "`far`"]);
    desk.put("p.xml", PEDSIM.replace("</source>", "")).assert_refuses(&["import", "p.xml"], &["p.xml:15:", "XML"]);
}

#[test]
fn the_three_hunavsim_dialects_give_the_same_person() {
    let dialects =
        [("5", "[g0, g1]"), ("{type: 5, configuration: 0, dist: 9}", "[g0, g1]"), ("{type: Curious}", "[1, 2]")];
    for (behavior, goals) in dialects {
        let desk = desk_with_rooms(12);
        let (scenario, notes) = import(desk.put("h.yaml", hunav(behavior, goals)), &["h.yaml"]);
        let mut person = scenario["people"][0].clone();
        person.as_object_mut().unwrap().remove("do");
        let reactions = json!({"curious": {"share": 1, "once": true}});
        let expected = json!({"name": "ann", "at": [[1, 1.5]], "facing": [0, 1], "speed": 1.1, "radius": 0.3, "reactions": reactions});
        assert_eq!((person, &scenario["map"]), (expected, &json!("maps/rooms.yaml")));
        assert!(notes.contains("`ghost` is listed but not defined") && notes.contains("`skin`"), "{notes}");
        // A leg is 6 m, at 1.1 m/s.
        assert!((8..=11).contains(&progress(&scenario, &mut desk.start("s.yaml"), 60.0)[0].0));
    }
}

#[test]
fn a_hunavsim_person_keeps_custom_reactions_and_shrinks_to_pass_a_narrow_door() {
    let desk = desk_with_rooms(6);
    let file = hunav("{type: 4, configuration: 1, duration: 12, once: false, dist: 2.5}", "[g0, g1]");
    let (scenario, notes) = import(desk.put("h.yaml", file), &["h.yaml", "--map", "maps/rooms.yaml"]);
    assert_eq!(scenario["people"][0]["reactions"], json!({"scared": {"share": 1, "within": 2.5, "duration": 12}}));
    assert!(notes.contains("at 0.3 m its round is too narrow") && !notes.contains("moved"), "{notes}");
    assert!(progress(&scenario, &mut desk.start("s.yaml"), 60.0)[0].0 >= 7);
}

#[test]
fn a_hunavsim_value_out_of_range_is_refused_at_its_own_line() {
    let desk = desk_with_rooms(12);
    desk.put("h.yaml", hunav("{type: 5, configuration: 1, dist: 1e7}", "[g0]"));
    desk.assert_refuses(&["import", "h.yaml"], &["h.yaml:16:", "ann.behavior.dist"]);
}

#[test]
fn hunavsim_agents_of_one_group_walk_together() {
    let desk = desk_with_rooms(12);
    let file = hunav("1", "[g0, g1]").replace("group_id: -1", "group_id: 4")
        + "    ghost: {group_id: 4, init_pose.x: 2, init_pose.y: 1, max_vel: 1.5, max_vel: 1.4}";
    let (scenario, notes) = import(desk.put("h.yaml", file), &["h.yaml"]);
    assert_eq!(
        (&scenario["people"][0]["at"], &scenario["people"][0]["group_size"]),
        (&json!([[1, 1.5], [2, 1]]), &json!(2))
    );
    assert!(notes.contains("takes its goals") && notes.contains("`max_vel` is given twice"), "{notes}");
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn the_people_of_the_published_scenarios_make_their_rounds() {
    let data = data();
    let cafe = Some("hunav/v1_gazebo/maps/map_cafe2.yaml");
    // With the share of a round that everyone has behind them after five minutes: some rounds take longer.
    let files = [
        ("pedsim/airport_activities.xml", None, 0.5),
        ("pedsim/corridor.xml", None, 0.0),
        ("pedsim/scene1.xml", None, 0.75),
        ("pedsim/small_airport.xml", None, 0.05),
        ("pedsim/social_contexts.xml", None, 2.0),
        ("pedsim/contexts/queueing.xml", None, 2.0),
        ("pedsim/contexts/shopping.xml", None, 2.0),
        ("pedsim/contexts/standing.xml", None, 2.0),
        ("hunav/v1_gazebo/agents.yaml", cafe, 2.0),
        ("hunav/v1_gazebo/agents_house.yaml", None, 2.0),
        ("hunav/v1_gazebo/agents_warehouse.yaml", None, 2.0),
        ("hunav/v1_scalar_behavior/humble/agents.yaml", cafe, 2.0),
        ("hunav/v2_isaac/warehouse_agents.yaml", None, 2.0),
    ];
    for (file, map, rounds) in files {
        let desk = Desk::new();
        let path = |name: &str| data.join("scenarios").join(name).display().to_string();
        let arguments = [vec![path(file)], map.map_or(vec![], |map| vec!["--map".into(), path(map)])].concat();
        let (scenario, _) = import(&desk, &arguments.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!(scenario["map"].is_string(), file.starts_with("hunav"));
        let mut simulation = desk.start("s.yaml");
        let progress = progress(&scenario, &mut simulation, 299.9);
        let least =
            progress.iter().map(|&(reached, stops)| reached as f64 / stops as f64).fold(f64::INFINITY, f64::min);
        let counts = simulation.people();
        println!("{file}: {counts:?}, and everyone has made {least:.1} rounds");
        assert!(least >= rounds && counts.stuck == 0, "{file}: {counts:?} {progress:?}");
        assert!(!progress.is_empty() || counts.exited > counts.spawned * 9 / 10, "{file}: {counts:?}");
    }
}

#[test]
fn walls_of_one_stroke_for_each_cell_are_solid_and_a_diagonal_wall_stays() {
    let stroke = |x: f64, y: f64| format!(r#"<obstacle x1="{}" y1="{y}" x2="{x}" y2="{}"/>"#, x + 0.15, y + 0.15);
    let ring = (0..=40).flat_map(|cell| [(cell, 0), (cell, 40), (0, cell), (40, cell)]);
    let ring: String = ring.map(|(x, y)| stroke(0.15 * f64::from(x), 0.15 * f64::from(y))).collect();
    let diagonal: String =
        (0..4).map(|step| format!(r#"<obstacle x1="1{step}" y1="{step}" x2="1{0}" y2="{0}"/>"#, step + 1)).collect();
    let desk = Desk::new();
    desk.put("scene.xml", format!(r#"<scenario>{ring}{diagonal}<agent x="3" y="3" type="2"/></scenario>"#));
    let (status, printed) = desk.command(&["import", "scene.xml", "-o", "s.yaml"]);
    assert!(status == 0 && printed.contains("164 diagonal strokes"), "{printed}");
    let scan = desk.start("s.yaml").scan(0);
    assert!(scan.ranges.iter().all(|range| (2.7..4.4).contains(range)), "{:?}", scan.ranges);
    assert!(std::fs::read_to_string(desk.path("s.yaml")).unwrap().contains("[[10, 0], [11, 1], [12, 2]"));
}

#[test]
fn walls_of_points_or_rounded_strokes_are_solid_and_strays_are_noted() {
    let obstacle = |[a, b, c, d]: [f64; 4]| format!(r#"<obstacle x1="{a:.2}" y1="{b:.2}" x2="{c:.2}" y2="{d:.2}"/>"#);
    let corners =
        [[0.1, 0.2], [0.2, 0.1], [0.2, -0.1], [0.1, -0.2], [-0.1, -0.2], [-0.2, -0.1], [-0.2, 0.1], [-0.1, 0.2]];
    let edge = |index: usize| [corners[index], corners[(index + 1) % 8]];
    let pillar: String = (0..8).map(edge).map(|[a, b]| obstacle([a[0] + 9.0, a[1], b[0] + 9.0, b[1]])).collect();
    for (side, half) in [(0.15, 0.0), (0.05, 0.025), (0.025, 0.0)] {
        let cells = (6.0_f64 / side).round() as i32;
        let ring = (0..cells).flat_map(|cell| [[cell, 0], [cell + 1, cells], [0, cell + 1], [cells, cell]]);
        let middles = ring.map(|cell| cell.map(|index| side * f64::from(index)));
        let ring: String = middles.map(|[x, y]| obstacle([x + half, y - half, x - half, y + half])).collect();
        let stray = obstacle([8.0, 8.0, 8.3, 8.3]);
        let desk = Desk::new();
        desk.put("scene.xml", format!(r#"<scenario>{ring}{pillar}{stray}<agent x="3" y="3" type="2"/></scenario>"#));
        let (status, printed) = desk.command(&["import", "scene.xml", "-o", "s.yaml"]);
        assert!(status == 0 && printed.contains(&format!("{} diagonal strokes or points", 4 * cells)), "{printed}");
        assert!(printed.contains("1, the first at [8.15, 8.15]"), "{printed}");
        let scan = desk.start("s.yaml").scan(0);
        assert!(scan.ranges.iter().all(|range| (2.7..4.4).contains(range)), "{side}: {:?}", scan.ranges);
    }
}

#[test]
fn a_hunavsim_group_that_stands_keeps_its_places_and_headings() {
    let desk = Desk::new();
    desk.put("agents.yaml", crate::formats::case("hunav_facing.hunav.yaml"));
    assert_eq!(desk.command(&["import", "agents.yaml", "-o", "s.yaml"]).0, 0);
    let mut simulation = desk.start("s.yaml");
    (0..100).for_each(|_| simulation.step());
    let [a, b] = people(&simulation)[..] else { panic!() };
    assert!(a.heading.x > 0.999 && b.heading.x < -0.999 && a.group.is_some() && a.group == b.group, "{a:?} {b:?}");
    assert!(a.position.norm() < 0.01 && (b.position - Vec2::x()).norm() < 0.01);
}
