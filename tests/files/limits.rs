//! Past a limit, `check` and `run` refuse with status 2, under the desk's memory cap.

use std::fs::File;

use crate::desk::{Desk, map_yaml};

#[test]
fn a_scenario_past_a_limit_is_refused() {
    let area = "area: [[0, 0], [900, 0], [900, 900]]";
    let doubling = (1..40).map(|level| format!("a{level}: &a{level} [*a{0}, *a{0}]\n", level - 1));
    let long_text = format!("a: &a {}\nb: [{}]", "x".repeat(1 << 20), "*a, ".repeat(5000));
    let scenarios = [
        (format!("people: [{{count: 2000000, {area}}}]"), "2000000 people"),
        (format!("duration: 1e6\npeople: [{{rate: 5, {area}}}]"), "5000000 people"),
        (format!("people: [&p {{at: [[0, 0]]}}, {}]", "*p, ".repeat(10_000)), "10001 populations"),
        (format!("obstacles: [{{count: 200000, {area}}}]"), "200000 obstacles"),
        (format!("avoid: [&a {{{area}}}, {}]", "*a, ".repeat(1000)), "1001 areas"),
        ("duration: 1e9".into(), "steps"),
        ("walls: [[[0, 0], [9000, 0]]]".into(), "5000 m a side"),
        (format!("walls: [[{}]]", "[0, 0], [1000, 1000], ".repeat(500)), "metres of wall"),
        (format!("walls: {}", "[".repeat(100_000)), "nested deeper"),
        (format!("walls:\n{}1", "- ".repeat(100_000)), "nested deeper"),
        (format!("a0: &a0 [1]\n{}", doubling.collect::<String>()), "aliases expanded"),
        (long_text, "aliases expanded"),
        (format!("a: &a 1\nb: [{}]", "*a,".repeat(100_001)), "anchors or aliases"),
    ];
    let desk = Desk::new();
    for (index, (scenario, words)) in scenarios.iter().enumerate() {
        desk.put("s.yaml", scenario).assert_refuses(&[["check", "run"][index % 2], "s.yaml"], &[words, "limit"]);
    }
    desk.assert_refuses(&["check", "cafeteria", "--set", &format!("{}b=1", "a.".repeat(50_000))], &["limit"]);
}

#[test]
fn a_file_or_map_past_a_limit_is_refused_before_it_is_read() {
    let desk = Desk::new();
    File::create(desk.path("huge")).unwrap().set_len(5 << 30).unwrap();
    desk.put("wide.pgm", "P5 60000 60000 255\n").put("far.pgm", "P5 9000 9000 255\n");
    desk.assert_refuses(&["run", "huge"], &["limit of 32 MB"]);
    desk.assert_refuses(&["run", "/dev/zero"], &["limit of 32 MB"]);
    desk.put("s.yaml", "people: [recording: {file: huge}]").assert_refuses(&["run", "s.yaml"], &["limit of 256 MB"]);
    desk.put("r.txt", "1 1 1 1\n".repeat(5_000_001)).put("s.yaml", "people: [recording: {file: r.txt}]");
    desk.assert_refuses(&["run", "s.yaml"], &["limit of 5000000 lines"]);
    for (image, words) in
        [("huge", "limit of 400 MB"), ("wide.pgm", "60000 by 60000 cells"), ("far.pgm", "spans 9000 m")]
    {
        desk.put("m.yaml", map_yaml(image, 1.0)).assert_refuses(&["check", "m.yaml"], &[words]);
    }
}

#[test]
fn an_import_past_a_limit_is_refused() {
    let desk = Desk::new();
    let files = [
        ("<scenario><agent x='0' y='0' n='2000000'/></scenario>", "limit of 1000000"),
        ("<scenario><obstacle x1='0' y1='0' x2='1e5' y2='1e5'/></scenario>", "5000 m a side"),
        ("<!DOCTYPE s [<!ENTITY a 'aaa'>]><scenario>&a;</scenario>", "entities"),
    ];
    for (file, words) in files {
        desk.put("p.xml", file).assert_refuses(&["import", "p.xml"], &[words]);
    }
}

#[test]
fn too_many_values_are_not_blamed_on_aliases_that_are_not_there() {
    let desk = Desk::new();
    desk.put("s.yaml", format!("# *a\nwalls: [{}]", "1,".repeat(2_200_000)));
    desk.assert_refuses(&["check", "s.yaml"], &["s.yaml: holds more than the limit of 2000000 values"]);
}

#[test]
fn a_fault_late_in_a_long_file_is_shown_on_its_line() {
    let padding = format!("# {}\n", "-".repeat(1100)).repeat(1000);
    let desk = Desk::new();
    for count in ["1", "*n"] {
        desk.put("s.yaml", format!("seed: &n 1\n{padding}people:\n  - count: {count}\n    radius: wide"));
        desk.assert_refuses(&["check", "s.yaml"], &["s.yaml:1004:5: people"]);
    }
}
