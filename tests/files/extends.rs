use crowdloop::{Scenario, Vec2};

use crate::common::people;
use crate::desk::{Desk, map_yaml, pgm};

const BASE: &str = "\
seed: 7
time_step: 0.1
map: hall.yaml
places:
  a: {point: {at: [1, 1]}}
  b: {queue: {head: [5, 5], direction: [1, 0], service_time: {mean: 5, sd: 1}}}
people:
  - {at: [[2, 2]], do: [go: a]}
robots:
  - {name: first, start: [8, 8, 0]}
";

fn desk_with_base() -> Desk {
    let desk = Desk::new();
    desk.put("lib/base.yaml", BASE).put("lib/hall.yaml", map_yaml("hall.pgm", 0.5));
    desk.put("lib/hall.pgm", pgm(20, 20, |_, _| 254));
    desk
}

#[test]
fn mappings_merge_people_append_and_other_values_replace() {
    let desk = desk_with_base();
    desk.put(
        "mine.yaml",
        "extends: lib/base.yaml\nseed: 9\nplaces: {a: {point: {radius: 2}}, c: {exit: [[3, 3], [4, 3]]}, \
         b: {queue: {service_time: {min: 1, max: 2}}}}\n\
         people: [{at: [[6, 2]], do: [go: b, go: c]}]\nrobots: [{name: second, start: [1, 8, 0]}]",
    );
    let simulation = desk.start("mine.yaml");
    assert_eq!((simulation.setting().scenario().seed(), simulation.time_step(), simulation.map().width), (9, 0.1, 20));
    let starts: Vec<Vec2> = people(&simulation).iter().map(|person| person.position).collect();
    assert_eq!(starts, [Vec2::new(2.0, 2.0), Vec2::new(6.0, 2.0)]);
    let robots: Vec<Vec2> = simulation.robots().iter().map(|robot| robot.body().position).collect();
    assert_eq!(robots, [Vec2::new(1.0, 8.0)]);
}

#[test]
fn a_built_in_scenario_can_be_extended_and_a_key_taken_back() {
    let seats = |yaml: &str| Scenario::parse("mine", yaml, &[]).map(|_| ()).map_err(|error| error.to_string());
    assert_eq!(seats("extends: cafeteria\npeople:\n"), Ok(()));
    let error = seats("extends: cafeteria\nplaces: {chairs: null}").unwrap_err();
    assert!(error.starts_with("cafeteria:") && error.contains("name or tag `chairs`"), "{error}");
    assert!(seats("extends: cafetaria").unwrap_err().contains("did you mean `cafeteria`"));
}

#[test]
fn an_error_names_the_file_and_line_that_hold_the_value() {
    let desk = desk_with_base();
    desk.put("mine.yaml", "extends: lib/base.yaml\npeople:\n  - {at: [[3, 3]], speed: -1}");
    desk.assert_refuses(&["check", "mine.yaml"], &["mine.yaml:3:", "people.0.speed"]);
    desk.put("lib/base.yaml", BASE.replace("[1, 0]", "[0, 0]"))
        .put("mine.yaml", "extends: lib/base.yaml\nplaces: {b: {tags: [x]}}");
    desk.assert_refuses(&["check", "mine.yaml"], &["base.yaml:6:", "places.b.queue.direction"]);
}

#[test]
fn a_cycle_is_refused() {
    let desk = Desk::new();
    desk.put("a.yaml", "extends: sub/b.yaml").put("sub/b.yaml", "extends: ../a.yaml");
    desk.assert_refuses(&["check", "a.yaml"], &["b.yaml:1:1", "extending itself"]);
}
