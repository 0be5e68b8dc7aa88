//! Recordings that are not text. JuPedSim's SQLite file is read, and the others are named.

use super::format::{Layout, Unit};
use super::rows::{self, Row, Table};
use super::sqlite::{self, Database, Field};

const AS_CSV: &str = "as a CSV file with the columns time, id, x and y";

/// How each kind of file starts, its name, and how to get a table out of it.
const FORMATS: [(&[u8], &str, &str); 13] = [
    (b"\x89HDF", "an HDF5 file", "load it with h5py or PedPy, and save it with pandas's `to_csv`"),
    (b"\x93NUMPY", "a NumPy array", "save it with `numpy.savetxt`"),
    (b"PK\x03\x04", "a ZIP archive, such as an Excel workbook or NumPy's .npz", "unpack it, or save its table"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook", "save its sheet"),
    (b"\x1f\x8b", "compressed with gzip", "unpack it with `gunzip`, and give the table"),
    (b"PAR1", "a Parquet file", "load it with pandas, and save it with `to_csv`"),
    (b"\x80\x02", "a Python pickle", "load it in Python, and save it with pandas's `to_csv`"),
    (b"\x80\x03", "a Python pickle", "load it in Python, and save it with pandas's `to_csv`"),
    (b"\x80\x04", "a Python pickle", "load it in Python, and save it with pandas's `to_csv`"),
    (b"\x80\x05", "a Python pickle", "load it in Python, and save it with pandas's `to_csv`"),
    (b"MATLAB ", "a MATLAB file", "save it with `writematrix`"),
    (b"#ROSBAG", "a ROS 1 bag", "use `rostopic echo -b BAG -p TOPIC`, and save the tracks"),
    (b"\x89MCAP", "an MCAP file", "play it, use `ros2 topic echo --csv TOPIC`, and save the tracks"),
];

/// `None` if the bytes may be text.
pub fn read(bytes: &[u8]) -> Option<Result<Table, String>> {
    if bytes.starts_with(sqlite::MAGIC) {
        let damaged = "is an SQLite file that is damaged or cut short; was it still being written?";
        return Some(Database::open(bytes).and_then(|database| jupedsim(&database)).unwrap_or(Err(damaged.into())));
    }
    let (_, name, advice) = FORMATS.iter().find(|(start, ..)| bytes.starts_with(start))?;
    // A comment of a text file may start with the same words.
    bytes
        .iter()
        .any(|&byte| byte == 0 || byte > 0x7f)
        .then(|| Err(format!("is {name}, which is not read; {advice} {AS_CSV}")))
}

/// `None` if the file is damaged.
fn jupedsim(database: &Database) -> Option<Result<Table, String>> {
    let tables = database.tables()?;
    let find = |name: &str| tables.iter().find(|table| table.name == name);
    let columns = find("trajectory_data").and_then(|table| {
        let column = |name: &str| table.columns.iter().position(|column| column == name);
        Some((table, [column("frame")?, column("id")?, column("pos_x")?, column("pos_y")?]))
    });
    let Some((table, columns)) = columns else {
        let export = "use `sqlite3 -header -csv FILE \"SELECT ...\"` to save its table";
        return Some(Err(format!("is an SQLite file without JuPedSim's table `trajectory_data`; {export} {AS_CSV}")));
    };
    let mut frame_rate = None;
    if let Some(metadata) = find("metadata") {
        database.for_each_row(metadata, &mut |row| {
            if let [key, value, ..] = row
                && key.text() == "fps"
            {
                frame_rate = value.number().filter(|rate| (0.01..=1e4).contains(rate));
            }
        })?;
    }
    let mut rows = Vec::new();
    let mut fault = None;
    database.for_each_row(table, &mut |fields| {
        let number = rows.len() + 1;
        let row = match columns.map(|column| fields.get(column).and_then(Field::number)) {
            [Some(frame), Some(id), Some(x), Some(y)] => Row::new([frame, id, x, y], number),
            _ => Err("lacks one of its numbers".into()),
        };
        match row {
            Ok(row) => rows.push(row),
            Err(cause) => drop(fault.get_or_insert(format!("row {number} of `trajectory_data`: {cause}"))),
        }
    })?;
    rows::sort(&mut rows);
    let repeat = || rows::find_repeat(&rows).map(|(cause, row)| format!("row {row} of `trajectory_data`: {cause}"));
    Some(match fault.or_else(repeat) {
        Some(fault) => Err(fault),
        None if rows.is_empty() => Err("has no rows of people; did the simulation close its writer?".into()),
        None => Ok(Table { layout: Layout::Juelich, rows, unit: Some(Unit::M), frame_rate, has_time_unit: false }),
    })
}
