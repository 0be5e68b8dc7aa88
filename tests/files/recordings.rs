//! Recordings as trackers and spreadsheets save them.

use crowdloop::Vec2;

use crate::common::people;
use crate::desk::Desk;

/// Person 7 goes from (-1.5, 2.25) along x at 1 m/s, in 10 frames a second.
fn rows(form: &str) -> String {
    let row = |index: i32| {
        let frame = 5 * index;
        let time = f64::from(index) * 0.5;
        let x = f64::from(index) * 0.5 - 1.5;
        let values = [("F", frame.to_string()), ("T", time.to_string()), ("X", x.to_string()), ("Y", "2.25".into())];
        values.iter().fold(format!("{form}\n"), |row, (mark, value)| row.replace(mark, value))
    };
    (0..8).map(row).collect()
}

pub fn tables() -> Vec<String> {
    let commas = |form: &str| rows(form).replace('.', ",");
    vec![
        rows("F 7 X Y"),
        rows("  F\t\t7.0\t X\tY\t"),
        rows("F, 7, X, Y"),
        commas("F;7;X;Y;"),
        commas("F\t7\tX\tY"),
        commas("F 7 X Y"),
        commas("\"F\",\"7\",\"X\",\"Y\""),
        format!("sep=;\nRun 3, 12 May 2024;;;\n;;;\nFrame;Id;X [m];Y [m]\n{};;;\n\n", commas("F;7;X;Y")),
        format!("y,x,Pedestrian ID,note,frame\n{}", rows("Y,X,7,\"a, b\",F")),
        format!(",frame,id,x,y\n{}", rows("F,F,7,X,Y")),
        format!("# id frame x/m y/m z/m\n{}# id frame x/m y/m z/m\n", commas("7;F;X;Y;1.8")),
        format!("Frame\tID\tX\tY\tnote\n{}Frame\tID\tX\tY\tnote\n", rows("F\t7\tX\tY\t")),
        format!("x [m] y [m] id frame\n{}", rows("X Y 7 F").replace('-', "\u{2212}")),
    ]
}

fn desk_with(table: impl AsRef<[u8]>, options: &str) -> Desk {
    let desk = Desk::new();
    desk.put("s.yaml", format!("people: [recording: {{file: r.txt, {options}}}]")).put("r.txt", table);
    desk
}

#[test]
fn every_separator_decimal_mark_and_header_gives_the_same_walk() {
    let timed = (format!("Time (s);ID;x;y\n{}", rows("T;7;X;Y").replace('.', ",")), "");
    for (table, options) in tables().into_iter().map(|table| (table, "unit: m, frame_rate: 10")).chain([timed]) {
        let windows = crate::scenarios::utf_16(&format!("\u{feff}{}", table.replace('\n', "\r\n")), u16::to_le_bytes);
        for bytes in [table.as_bytes(), &windows] {
            let mut simulation =
                desk_with(bytes, options).try_start("s.yaml").unwrap_or_else(|error| panic!("{table}{error}"));
            (0..40).for_each(|_| simulation.step());
            assert!((people(&simulation)[0].position - Vec2::new(0.5, 2.25)).norm() < 1e-9, "{table}");
            assert_eq!(simulation.setting().scenario().warnings(), [""; 0], "{table}");
        }
    }
}

#[test]
fn what_is_ambiguous_or_broken_is_named() {
    let faults = [
        (rows("F\t7\tX\tY") + "1,040\t7\t3.5\t2.25", "one decimal mark"),
        (format!("frame,id,x,y\n{}", rows("F,7,X,Y").replace('.', ",")), "separate them by semicolons"),
        (rows("F 7 X Y") + "40 7 2.5", "r.txt:9:1: has 3 columns"),
        (rows("F 7 X Y") + "40 7 NaN 2", "`NaN` in column 3"),
        (format!("0;8;;2\n{}", rows("F;7;X;Y")), "r.txt:1:1: column 3 is empty"),
        (rows("F 7 X Y") + "5 7 0 0", "twice"),
        ("frame id x y\n".into(), "has no rows"),
    ];
    for (table, words) in faults {
        let error = desk_with(table, "unit: m, frame_rate: 10").try_start("s.yaml").err().expect(words).to_string();
        assert!(error.contains(words), "{error}");
    }
    let foreign = desk_with(format!("Bild;Nr;Ost;Nord\n{}", rows("F;7;X;Y")), "frame_rate: 10").start("s.yaml");
    assert!(foreign.setting().scenario().warnings()[0].contains("taking the columns as frame, id, x, y"));
}
