use crate::common::try_start;

const ROOMS: &str = "walls:
  - [[0, 0], [10, 0], [10, 5], [0, 5], [0, 0]]
  - [[5, 0], [5, 4.7]]
";

fn assert_refused(rest: &str, words: &[&str]) {
    let error = try_start(&format!("{ROOMS}{rest}"), &[], 1).err().expect("a refusal").to_string();
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}

#[test]
fn an_unknown_key_shows_its_line_and_the_nearest_valid_key() {
    assert_refused("people:\n  - at: [[1, 1]]\n    sped: 1", &["test:6:5", "did you mean `speed`", "    sped: 1"]);
}

#[test]
fn a_value_out_of_range_is_refused_by_key() {
    assert_refused("people: [{at: [[1, 1]], speed: {mean: -1, sd: 0}}]", &["test:4:", "people.0.speed.mean"]);
    assert_refused("time_step: .nan", &["test:4:", "time_step"]);
}

#[test]
fn an_unknown_place_is_named() {
    assert_refused(
        "places: {door: {exit: [[1, 1], [1, 2]]}}\npeople: [{at: [[2, 2]], do: [go: dor]}]",
        &["test:5:", "`dor`", "did you mean `door`"],
    );
}

#[test]
fn a_start_inside_a_wall_is_named() {
    assert_refused("people: [at: [[1, 1], [5.02, 2]]]", &["people.0.at.1", "inside a wall"]);
    assert_refused("robots: [{name: rover, start: [4.8, 2, 0]}]", &["`rover`", "inside a wall"]);
}

#[test]
fn a_place_behind_a_gap_too_narrow_for_a_body_is_named() {
    let places = "places: {kiosk: {point: {at: [8, 2]}}}\n";
    assert_refused(
        &format!("{places}people: [{{at: [[1, 1]], do: [go: kiosk]}}]"),
        &["test:5:", "`kiosk` cannot be reached"],
    );
    assert_refused(&format!("{places}people: [at: [[1, 1]]]"), &["test:4:", "`kiosk`", "cannot be reached"]);
    assert!(
        try_start(&format!("{ROOMS}{places}people: [{{at: [[1, 1]], radius: 0.1, do: [go: kiosk]}}]"), &[], 1).is_ok()
    );
}

#[test]
fn more_people_than_floor_are_refused() {
    assert_refused("people: [{count: 5000, area: [[1, 1], [2, 1], [2, 2]]}]", &["people.0.count", "do not fit"]);
    assert_refused("people: [{count: 200, area: [[0, 0], [5, 0], [5, 5], [0, 5]]}]", &["people.0", "not enough floor"]);
}
