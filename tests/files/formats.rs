//! Recordings as other simulators and data sets store them.

use crowdloop::Vec2;

use crate::common::people;
use crate::desk::Desk;

pub fn case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/files/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn desk_with(file: impl AsRef<[u8]>, options: &str) -> Desk {
    let desk = Desk::new();
    desk.put("s.yaml", format!("people: [recording: {{file: r, {options}}}]")).put("r", file);
    desk
}

/// Checks where everybody is after one second, and returns the warnings.
#[track_caller]
pub fn assert_after_a_second(file: impl AsRef<[u8]>, options: &str, expected: &[[f64; 2]]) -> String {
    let mut simulation = desk_with(file, options).start("s.yaml");
    (0..20).for_each(|_| simulation.step());
    let found: Vec<Vec2> = people(&simulation).iter().map(|person| person.position).collect();
    let is_same = found.len() == expected.len()
        && found.iter().zip(expected).all(|(found, &expected)| (found - Vec2::from(expected)).norm() < 1e-3);
    assert!(is_same, "{found:?}");
    simulation.setting().scenario().warnings().join("\n")
}

#[track_caller]
pub fn assert_refused(file: impl AsRef<[u8]>, options: &str, words: &str) {
    let error = desk_with(file, options).try_start("s.yaml").err().expect(words).to_string();
    assert!(error.contains(words), "{error}");
}

/// Six rows of somebody who walks along x at 1.2 m/s, 0.4 s apart.
pub fn walk(row: impl Fn(u32, f64) -> String) -> String {
    (0..6).map(|sample| row(sample, 0.48 * f64::from(sample)) + "\n").collect()
}

#[test]
fn jupedsim_is_read_as_text_and_as_sqlite() {
    for name in ["jps_metres.txt", "jps.sqlite"] {
        assert_eq!(assert_after_a_second(case(name), "", &[[1.2, 1.0]]), "");
    }
    let many_pages = case("many_pages.sqlite");
    assert_after_a_second(&many_pages, "", &[[-1.8, -2.0], [-1.8, 300.0]]);
    assert_refused(&many_pages[..many_pages.len() - 512], "", "damaged or cut short");
}

#[test]
fn vadere_is_read_to_the_end_of_the_last_step_whatever_the_layout() {
    assert_eq!(assert_after_a_second(case("vadere.traj"), "", &[[3.0, 6.8]]), "");
    assert!(assert_after_a_second(case("vadere.traj"), "layout: juelich", &[[3.0, 6.8]]).contains("Vadere"));
    assert_after_a_second(case("vadere.traj"), "from: 3.9", &[[3.0, 2.12]]);
    let by_step = walk(|sample, x| format!("{} 1 {x} 1", sample + 1));
    assert_after_a_second(format!("timeStep pedestrianId x-PID1 y-PID1\n{by_step}"), "", &[[1.2, 1.0]]);
}

#[test]
fn trajnet_is_read_without_its_masked_rows_and_predictions() {
    let masked = format!("0 8 ? ?\n{}60 7 ? ?\n", walk(|sample, x| format!("{} 7 {x} 1", 10 * sample)));
    assert!(assert_after_a_second(masked, "", &[[1.2, 1.0]]).contains("2 rows have `?`"));
    let tracks = |more: &str| {
        walk(|sample, x| format!(r#"{{"track": {{"f": {}, "p": 3, "x": {x}, "y": 1{more}}}}}"#, 6 * sample))
    };
    let scene = r#"{"scene": {"id": 0, "p": 3, "s": 0, "e": 30, "fps": 2.5}}"#;
    let file = format!("{scene}\n{0}{0}{1}", tracks(""), tracks(r#"5, "prediction_number": 0"#));
    assert_eq!(assert_after_a_second(&file, "", &[[1.2, 1.0]]), "");
    assert_refused(file + r#"{"track": {"f": 1}}"#, "", "r:20:1: this track has no number `p`");
}

#[test]
fn a_frame_rate_is_guessed_only_where_people_would_then_walk() {
    assert_refused(case("video_rate.csv"), "", "set `frame_rate`");
    assert_after_a_second(case("video_rate.csv"), "frame_rate: 30", &[[1.2, 1.0]]);
    assert_after_a_second(case("est_columns.csv"), "unit: m, frame_rate: 30", &[[1.2, 1.0]]);
    assert!(assert_after_a_second(case("time_first.csv"), "", &[[1.2, 1.0]]).contains("as time, id, x, y"));
}

#[test]
fn columns_can_be_named_or_numbered_and_ids_can_be_words() {
    let rows = walk(|sample, x| format!("ped-a,1,{x},{}", 1_700_000_000_000_000_000 + u64::from(sample) * 400_000_000));
    let file = format!("Who,North,East,Stamp\n{rows}");
    let scales = "unit: m, frame_rate: 1e9";
    assert_after_a_second(
        &file,
        &format!("columns: {{frame: Stamp, id: who, x: East, y: North}}, {scales}"),
        &[[1.2, 1.0]],
    );
    assert_after_a_second(&rows, &format!("columns: {{frame: 4, id: 1, x: 3, y: 2}}, {scales}"), &[[1.2, 1.0]]);
    assert_refused(&file, "columns: {time: t, id: 1, x: 3, y: 2}", "has no column `t`; it has `who`, `north`");
    assert_refused(&file, "columns: {time: 5, id: 1, x: 3, y: 2}", "its columns are 1 to 4");
    assert_refused(&file, "columns: {id: 1, x: 3, y: 2}", "either `time` or `frame`");
    assert_after_a_second(&file, &format!("columns: {{frame: 4, x: 3, y: 2}}, {scales}"), &[[1.2, 1.0]]);
    let named = walk(|sample, x| format!("{},ped.a,{x},1", 0.4 * f64::from(sample)));
    assert_after_a_second(format!("time,id,x,y\n{named}"), "", &[[1.2, 1.0]]);
}

#[test]
fn a_bad_first_row_gets_the_message_of_any_other() {
    assert_refused(case("bad_first_row.csv"), "", "r:2:1: `n/a` in column 1 is not a finite number");
    let rows = walk(|sample, x| format!("{sample} 7 {x} 1"));
    assert_refused(format!("n/a 7 0 1\n{rows}"), "", "r:1:1: `n/a` in column 1 is not a finite number");
    assert_refused(format!("frame id x y\n0 n/a 0 1\n{rows}"), "", "r:2:1: `n/a` in column 2 is not a finite number");
}

#[test]
fn a_binary_format_is_named_with_a_way_to_export_it() {
    assert_refused(b"\x89HDF\r\n\x1a\n\0\0", "", "an HDF5 file, which is not read; load it with h5py");
    assert_refused(b"\x93NUMPY\x01\0", "", "numpy.savetxt");
    assert_refused(b"\x02\x03\0\x04\x05", "", "a binary file of an unknown kind");
    let mut other = case("jps.sqlite");
    let name = other.windows(5).position(|word| word == b"pos_x").unwrap();
    other[name] = b'q';
    assert_refused(other, "", "sqlite3 -header -csv");
}

#[test]
fn units_in_titles_count_and_slips_are_named() {
    let in_ms_and_cm = walk(|sample, x| format!("{},7,{},100", 400 * sample, 100.0 * x));
    assert_eq!(assert_after_a_second(format!("time [ms],id,x [cm],y [cm]\n{in_ms_and_cm}"), "", &[[1.2, 1.0]]), "");
    let titled = format!("t_ms,who,east (cm),north (cm)\n{in_ms_and_cm}");
    assert_after_a_second(&titled, "columns: {time: 1, id: 2, x: 3, y: 4}", &[[1.2, 1.0]]);
    assert_refused(&titled, "columns: {time: 1, id: 2, x: 3, y: 3}", "one column for two things");

    let at_5_hz = walk(|sample, x| format!("{},7,{},1", 0.2 * f64::from(sample), x / 2.0));
    assert!(assert_after_a_second(&at_5_hz, "", &[[1.2, 1.0]]).contains("as time, id, x, y"));
    assert_refused(format!("#N/A,7,0,1\n{at_5_hz}"), "", "r:1:1: `#N/A` in column 1");
    let words = format!("t,who,e,n\nn/a,ann,0,1\n{}", at_5_hz.replace(",7,", ",ann,"));
    assert_refused(words, "columns: {time: t, id: who, x: e, y: n}", "r:2:1: `n/a` in column 1");
}

#[test]
fn a_recording_that_lies_outside_the_walls_gets_a_warning() {
    let warnings = |x: u32| {
        let desk = desk_with(case("jps_metres.txt"), "");
        let walls = "walls: [[[0, 0], [9, 0], [9, 9], [0, 9], [0, 0]]]";
        desk.put("s.yaml", format!("{walls}\npeople: [recording: {{file: r, origin: [{x}, 0, 0]}}]"));
        desk.start("s.yaml").setting().scenario().warnings().join("\n")
    };
    assert!(warnings(1).is_empty() && warnings(50).contains("check `origin`"));
}
