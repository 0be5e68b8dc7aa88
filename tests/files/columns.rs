//! Which column of a recording is which, and in what unit.

use crate::formats::{assert_after_a_second, assert_refused, walk};

/// The walk with `F` for the frame, `T` for seconds, `M` for milliseconds, `X` for metres and `C` for centimetres.
fn table(header: &str, form: &str) -> String {
    let rows = walk(|sample, x| {
        let frame = f64::from(sample);
        let values = [("F", frame), ("T", 0.4 * frame), ("M", 400.0 * frame), ("X", x), ("C", 100.0 * x)];
        values.iter().fold(form.into(), |row, (mark, value)| row.replace(mark, &value.to_string()))
    });
    format!("{header}\n{rows}")
}

/// Checks the walk, and returns the warnings.
#[track_caller]
fn read(header: &str, form: &str, options: &str) -> String {
    assert_after_a_second(table(header, form), options, &[[1.2, 1.0]])
}

#[test]
fn eight_columns_are_obsmat_only_where_z_is_0() {
    assert_eq!(read("", "F 7 X 0 1 1.2 0 0", ""), "");
    assert!(read("", "T,7,X,1,1.7,1.2,0,0", "").contains("as time, id, x, y"));
    read("", "T,7,C,100,170,120,0,0,0,0", "unit: cm");
    assert_refused(table("", "F 7 X 1 1.7 1.2 0 0"), "", "set `columns`");
    read("", "F 7 X 1.7 1 1.2 0 0", "layout: obsmat");
    let late: String = (0..60).map(|frame| format!("{frame} 7 {frame} {} 1.7 1 0 0\n", frame / 55)).collect();
    assert_refused(late, "", "r:56:1: column 4 is not 0");
}

#[test]
fn a_recording_of_nobody_is_refused_and_a_track_id_beats_a_row_number() {
    assert_eq!(read("id,time,track_id,x,y", "F,T,7,X,1", ""), "");
    assert_refused(table("time,id,x,y", "T,F,X,1"), "", "nobody would appear");
    assert_after_a_second(table("time,id,track_id,x,y", "T,1,0,X,1\nT,2,0,X,3"), "", &[[1.2, 1.0], [1.2, 3.0]]);
    assert!(assert_after_a_second(table("time,id,x,y", "T,7,X,1"), "except: [7]", &[]).contains("leave nobody"));
}

#[test]
fn whole_times_at_which_nobody_walks_need_a_frame_rate() {
    assert_refused(table("timestamp,id,x,y", "M,7,X,1"), "", "set `frame_rate`");
    assert_eq!(read("timestamp,id,x,y", "M,7,X,1", "frame_rate: 1000"), "");
    assert!(assert_after_a_second(table("t,id,x,y", "F,7,X,1"), "", &[[0.48, 1.0]]).contains("whole numbers"));
    assert_after_a_second("t,id,x,y\n0,7,0,1\n40,7,4,1", "", &[[0.1, 1.0]]);
    let slow = "0,7,0,1\n10,7,1,1";
    assert_eq!(assert_after_a_second(format!("t,id,x,y\n{slow}"), "frame_rate: 1", &[[0.1, 1.0]]), "");
    assert_eq!(assert_after_a_second(format!("time_s,id,x,y\n{slow}"), "", &[[0.1, 1.0]]), "");
    assert_eq!(assert_after_a_second("t,id,x,y\n0,7,0,1\n10,7,0,1", "", &[[0.0, 1.0]]), "");
}

#[test]
fn names_may_end_in_units_and_no_guess_contradicts_one() {
    for (header, form, options) in [
        ("TimeMs,id,x,y", "M,7,X,1", ""),
        ("id,time_s,y_m,x_m", "7,T,1,X", ""),
        ("time [ms] id x [cm] y [cm]", "M 7 C 100", ""),
        ("time_s,id,x_cm,y_cm,z_cm,vx,vy,vz", "T,7,C,100,170,0,0,0", ""),
        ("track_id,frame_id,timestamp_ms,agent_type,x,y,vx,vy", "p7,F,M,pedestrian,X,1,1.2,0", ""),
        ("recordingId,trackId,frame,xCenter,yCenter", "0,7,F,X,1", "unit: m, frame_rate: 2.5"),
    ] {
        assert_eq!(read(header, form, options), "", "{header}");
    }
    assert!(read("frame,who,x,y", "F,7,X,1", "frame_rate: 2.5").contains("as frame, id, x, y"));
    read("who,t,east,north,up", "7,F,X,1,2", "unit: m, frame_rate: 2.5");
    assert_refused(table("who,time,east,north", "7,F,X,1"), "", "set `columns`");
    assert_refused(table("frame,who,y,x", "F,7,1,X\nF,8,3,X"), "", "no id to tell the two apart");
}

#[test]
fn a_title_with_numbers_is_no_row() {
    assert_eq!(read("Start 12 05 2024 10 30\nEnd 12 05 2024 10 45\ntime,id,x,y", "T,7,X,1", ""), "");
    assert_eq!(read("12 05 2024 10 30\ntime id x y", "T 7 X 1", ""), "");
    assert!(read("Recorded 12 05 2024 10 30", "F 7 X 1", "frame_rate: 2.5").contains("line 1 is taken for a title"));
    assert_refused(table("9,7,0,1", "F 7 X 1"), "", "columns");
    let markers = "RATE\t100\nTime\tHat 2 - 1 X\tHat 2 - 1 Y\tHat 3 - 1 X\tHat 3 - 1 Y";
    assert_eq!(read(markers, "T\t5\t5\tX\t1", "columns: {time: Time, x: Hat 3 - 1 X, y: Hat 3 - 1 Y}"), "");
    assert_refused(table(markers, "T\t5.5\t5\tX\t1"), "", "set `columns`");
}

#[test]
fn a_unit_can_be_a_number_and_one_person_needs_no_id() {
    assert_eq!(read("", "7 C 100 F", "columns: {frame: 4, id: 1, x: 2, y: 3}, frame_rate: 2.5, unit: 0.01"), "");
    assert_refused(table("", "F 7 X 1"), "unit: 0", "unit: must be from");
    assert_refused(table("", "F 7 X 1"), "unit: px", "m, cm, mm or a number of metres");
    assert_eq!(read("time,x,y", "T,X,1", ""), "");
    assert_refused(table("time,x,y", "T,X,1\nT,X,3"), "", "r:3:1: has the same time as line 2");
    for (header, form) in [("time,id,x,y", "2024-01-01 10:00:0F,7,X,1"), ("time,x,y", "10:00:0F,X,1")] {
        assert_refused(table(header, form), "", "give the time in seconds");
    }
}

#[test]
fn only_a_key_that_contradicts_the_file_draws_a_warning() {
    assert_eq!(read("", "T,7,C,100", "columns: {time: 1, id: 2, x: 3, y: 4}, unit: cm"), "");
    for rate in ["2.5", "1000"] {
        assert_eq!(read("frame,timestamp,id,x,y", "F,M,7,X,1", &format!("frame_rate: {rate}")), "");
    }
    assert_eq!(read("id,frame,time_s,x,y", "7,F,T,X,1", "layout: juelich, unit: m, frame_rate: 2.5"), "");
    assert!(read("time,id,x_mm,y_mm", "T,7,C,100", "unit: cm").contains("its unit is mm, but `unit` is cm"));
}

#[test]
fn an_empty_cell_is_called_empty() {
    assert_refused(table("time,id,x,y", "T,7,X,1") + "9,7,,", "", "r:8:1: column 3 is empty");
}
