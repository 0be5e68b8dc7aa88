//! Scenario files as people save and type them.

use crowdloop::Body;
use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use crate::desk::{Desk, map_yaml, pgm};

const CLEAN: &str = "\
# Thé à la menthe
seed: 3
time_step: 0.05
walls:
  - [[-1, 0], [9, 0]]
places:
  café: {point: {at: [8, 3], radius: 1}}
people:
  - count: 3
    area: [[0, 1], [3, 1], [3, 4]]
    speed: {mean: 1.2, sd: 0.1}
    do:
      - go: café
obstacles:
  - {at: [5, 2], velocity: [0, -2], bounce: true}
";

fn bodies_after_two_seconds(bytes: impl AsRef<[u8]>) -> String {
    let mut simulation = Desk::new().put("s.yaml", bytes).start("s.yaml");
    (0..40).for_each(|_| simulation.step());
    format!("{:?}", simulation.bodies().collect::<Vec<Body>>())
}

fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    encoding.encode(text).0.into()
}

pub fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_same_run() {
    let marked = format!("\u{feff}{CLEAN}");
    let files = [
        marked.clone().into_bytes(),
        utf_16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(CLEAN, u16::to_le_bytes),
        marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
        encoded(CLEAN, WINDOWS_1252),
        encoded(&CLEAN.replace("café", "кафе"), WINDOWS_1251),
        encoded(&CLEAN.replace("café", "食堂").replace("Thé à la menthe", "coding: shift_jis"), SHIFT_JIS),
        encoded(&CLEAN.replace("café", "\"予定表\"").replace("Thé à la menthe", "食堂"), SHIFT_JIS),
        [CLEAN.replace("café", "столовая").as_bytes(), b"# Th\xe9"].concat(),
        [b"# K\x81che\n".to_vec(), encoded(CLEAN, WINDOWS_1252)].concat(),
        CLEAN.replace('\n', "\r").into_bytes(),
        format!("---\n{CLEAN}\n  \n\n\x1a").into_bytes(),
        CLEAN.replace(' ', "\u{a0}").into_bytes(),
    ];
    let clean = bodies_after_two_seconds(CLEAN);
    for (index, file) in files.iter().enumerate() {
        assert_eq!(bodies_after_two_seconds(file), clean, "file {index}");
    }
}

#[test]
fn every_spelling_of_a_value_gives_the_same_run() {
    let spellings = [
        ("count: 3", "count: 3.0"),
        ("seed: 3", "seed: 3e0"),
        ("seed: 3", "seed: '3'\nversion: 1.0\nrobots:\ndescription: 2024"),
        ("seed: 3", "seed: 3\ndescription:"),
        ("0.05", "5e-2"),
        ("radius: 1", "radius: +1."),
        ("[-1, 0]", "[\u{2212}1, 0]"),
        ("true", "yes"),
        ("café", "12"),
        ("café", "007"),
        ("café", "no"),
        ("  - count: 3", "  - name: 5\n    <<: &few {count: 3}"),
    ];
    let clean = bodies_after_two_seconds(CLEAN);
    for (from, to) in spellings {
        assert_eq!(bodies_after_two_seconds(CLEAN.replace(from, to)), clean, "{to}");
    }
}

#[test]
fn a_guessed_code_page_is_warned_of_and_still_finds_its_files() {
    let desk = Desk::new();
    desk.put("карты/зал.yaml", encoded(&map_yaml("зал.pgm", 0.5), WINDOWS_1251))
        .put("карты/зал.pgm", pgm(7, 5, |_, _| 254));
    let simulation = desk.put("s.yaml", encoded("seed: 1\nmap: карты\\зал.yaml", WINDOWS_1251)).start("s.yaml");
    assert_eq!(simulation.map().width, 7);
    assert!(simulation.setting().scenario().warnings()[0].contains("s.yaml:2: is not UTF-8"));
}

#[test]
fn what_is_wrong_is_named_with_its_line() {
    let faults = [
        ("    area", "\tarea", ":10:", "has a tab"),
        ("[9, 0]]", "[9, 0]", ":", "`[`"),
        ("    speed", "   speed", ":11:", "line up"),
        ("time_step: 0.05", "time_step:0.05", ":", "space after the colon"),
        ("seed: 3", "seed: 3\nseed: 4", ":3:", "`seed` is given twice"),
        ("seed: 3", "map: \"C:\\maps\\hall.yaml\"", ":2:", "single quotes"),
        ("seed: 3", "description: lunch: busy", ":2:", "quote text"),
        ("seed: 3", "seed: *mine", ":2:", "no `&anchor`"),
        ("0.05", "0,05", ":3:", "decimal point"),
        ("radius: 1", "radius: 1,5", ":7:", "decimal point"),
        ("[8, 3]", "[8,5, 3]", ":7:", "found a list of 3"),
        ("{at: [8, 3], radius: 1}", "[[8, 3], 1]", ":7:", "`key: value` pairs"),
        ("count: 3", "count: 2.5", ":9:", "whole number"),
        ("count: 3", "count: -3", ":9:", "people.0.count"),
        ("0.05", ".nan", ":3:", "time_step"),
        ("0.05", "0", ":3:", "time_step"),
        ("[8, 3]", "[8, -.inf]", ":7:", "point.at.1"),
        ("1.2", "1e999", ":11:", "speed.mean"),
        ("go: café", "go", ":13:", "needs a value"),
        ("go: café", "{go: café, wait: 1}", ":13:", "exactly one of go"),
    ];
    let desk = Desk::new();
    for (from, to, line, words) in faults {
        let error = desk.put("s.yaml", CLEAN.replace(from, to)).try_start("s.yaml").err().expect(to).to_string();
        assert!(error.contains(&format!("s.yaml{line}")) && error.contains(words), "{to}: {error}");
    }
}

#[test]
fn a_file_of_another_kind_is_sent_to_its_command() {
    let desk = Desk::new();
    desk.put("m.yaml", map_yaml("m.pgm", 0.5)).put("m.pgm", pgm(2, 2, |_, _| 254)).put("p.xml", "<scenario/>");
    desk.assert_refuses(&["run", "m.yaml"], &["crowdloop new"]);
    desk.assert_refuses(&["run", "p.xml"], &["crowdloop import"]);
    desk.assert_refuses(&["new", "m.pgm"], &["not its image"]);
}

#[test]
fn the_json_schema_is_current() {
    let (_, printed) = Desk::new().command(&["schema"]);
    let saved = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/schema/scenario.schema.json")).unwrap();
    assert!(printed == saved, "run `cargo run --release -- schema > schema/scenario.schema.json`");
}
