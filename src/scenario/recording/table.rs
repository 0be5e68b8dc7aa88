//! Reading a recording that is a table of text.

use std::collections::HashMap;

use super::columns::{Columns, Heading};
use super::fields::Separator;
use super::first_row::{FirstRow, MOST_TITLE_LINES, is_comment};
use super::format::{Hints, Layout, Subject, Unit};
use super::rows::{self, Row, Table};
use super::titles::{stated_frame_rate, stated_unit};
use crate::Error;
use crate::geometry::Vec2;
use crate::scenario::text::number_with_comma;

const LONGEST_LINE_BYTES: usize = 100_000;
/// So many rows are looked at to tell what a column holds.
const SAMPLE_ROWS: usize = 50;
const NO_DATES: &str = "dates and times of day are not read, so give the time in seconds";

pub fn read(name: &str, text: &str, hints: Hints, warnings: &mut Vec<String>) -> Result<Table, Error> {
    let subject = hints.subject;
    let fail = |cause: String, line: usize| Error::new(name, cause).at(text, line, 1);
    if let Some(index) = text.lines().position(|line| line.len() > LONGEST_LINE_BYTES) {
        return Err(fail(format!("this line is longer than the limit of {LONGEST_LINE_BYTES} bytes"), index + 1));
    }
    // Spreadsheets save an empty row as its separators.
    let is_empty = |line: &str| line.chars().all(|letter| letter.is_whitespace() || ",;|\"".contains(letter));
    let lines = text.lines().zip(1..).filter(|(line, _)| !is_empty(line) && !is_masked(line));
    let (start, line_numbers): (Vec<&str>, Vec<usize>) = lines.clone().take(MOST_TITLE_LINES + SAMPLE_ROWS).unzip();
    let no_rows = || {
        let has_dates = start.last().is_some_and(|line| line.split([',', ';', '|', '\t', ' ', '"']).any(is_date));
        let advice = if has_dates { format!("; {NO_DATES}") } else { String::new() };
        Error::new(name, format!("has no rows with a frame or time, an id, x and y as numbers{advice}"))
    };
    let first = FirstRow::find(&start, hints).ok_or_else(no_rows)?;
    let FirstRow { titles, sound, separator } = first;
    let sample = start[sound..].iter().filter(|line| !is_comment(line)).take(SAMPLE_ROWS);
    let sample: Vec<Vec<&str>> = sample.map(|line| separator.split(line)).collect();
    let width = sample.first().ok_or_else(no_rows)?.len();
    let header: Vec<String> = start[..titles].iter().map(|line| line.to_lowercase()).collect();
    let mut warn = |warning: String| warnings.push(format!("{name}: {warning}"));
    if let Some(title) = first.doubtful_title(&start) {
        warn(format!("line {} is taken for a title; start it with `#` if it is one", line_numbers[title]));
    }
    let columns = Columns::find(&header, separator, &sample, hints, &mut warn);
    let columns = columns.map_err(|cause| fail(cause, line_numbers[sound]))?;
    let masked = text.lines().filter(|line| is_masked(line)).count();
    if masked > 0 {
        warn(format!("{masked} rows have `?` for a position, as in TrajNet's test files, and are left out"));
    }

    let is_word = |row: &&Vec<&str>| row.get(columns.used[1]).is_some_and(|id| number_with_comma(id).is_none());
    let has_words_for_ids = columns.named.is_some() || hints.columns.is_some();
    let labels = (has_words_for_ids && 2 * sample.iter().filter(is_word).count() > sample.len()).then(HashMap::new);
    let mut reader = RowReader { columns: &columns, width, has_gaps: separator != Separator::Spaces, labels };
    let mut rows = Vec::new();
    let mut step_ends = Vec::new();
    let mut marks = DecimalMarks::default();
    for (line, at) in lines.skip(titles).filter(|(line, _)| !is_comment(line)) {
        let fields = separator.split(line);
        // Files that were joined repeat their header.
        let is_header = || header.last().is_some_and(|names| *names == line.to_lowercase());
        if columns.kind.and_then(|kind| fields.get(kind)).is_some_and(|kind| !subject.has_kind(kind)) {
            continue;
        }
        match reader.read(&fields, at) {
            Ok((row, step_end)) => {
                rows.push(row);
                step_ends.extend(step_end);
            }
            Err(_) if is_header() => continue,
            Err(cause) => return Err(fail(cause, at)),
        }
        let [frame, id, x, y] = columns.used;
        let numbers = [frame, if reader.labels.is_some() { frame } else { id }, x, y];
        marks.note(numbers.map(|column| fields[column]), at).map_err(|cause| fail(cause, at))?;
    }
    if rows.is_empty() {
        let cause = if subject == Subject::Robot { "has no rows of a robot" } else { "has no rows of people" };
        return Err(Error::new(name, cause));
    }
    rows::sort(&mut rows);
    if columns.step_end.is_some() {
        rows = with_step_ends(rows, step_ends);
    }
    if let Some((earlier, later)) = rows::repeated(&rows).filter(|_| !columns.has_id) {
        let cause = format!(
            "has the same time as line {}, and no id to tell the two apart; name one in the header or in `columns`",
            earlier.line
        );
        return Err(fail(cause, later.line));
    }
    if let Some((cause, line)) = rows::find_repeat(&rows) {
        return Err(fail(cause, line));
    }
    // Vadere, which marks its columns so, works in metres.
    let of_vadere = header.iter().any(|line| line.contains("x-pid")).then_some(Unit::M);
    let mut table = Table {
        layout: columns.layout,
        rows,
        unit: stated_unit(&header).or(columns.unit).or(of_vadere),
        frame_rate: columns.counts_per_s.or(stated_frame_rate(&header)),
        has_time_unit: columns.counts_per_s.is_some(),
    };
    if table.layout == Layout::Obsmat {
        table.frame_rate = table.frame_rate.or(table.frame_rate_from_velocities());
    }
    Ok(table)
}

/// Adds the end of each step to the sorted `starts`, unless the next step starts at that moment.
fn with_step_ends(mut starts: Vec<Row>, mut ends: Vec<Row>) -> Vec<Row> {
    const SAME_TIME_S: f64 = 1e-3;
    starts.dedup_by_key(|row| (row.id, row.frame));
    ends.retain(|end| {
        let next = starts.partition_point(|row| (row.id, row.frame) < (end.id, end.frame - SAME_TIME_S));
        starts.get(next).is_none_or(|row| row.id != end.id || row.frame > end.frame + SAME_TIME_S)
    });
    starts.extend(ends);
    rows::sort(&mut starts);
    starts.dedup_by_key(|row| (row.id, row.frame));
    starts
}

/// The first line on which a number has a point, and a comma. With both, one of them groups thousands.
#[derive(Default)]
struct DecimalMarks([Option<usize>; 2]);

impl DecimalMarks {
    fn note(&mut self, numbers: [&str; 4], line: usize) -> Result<(), String> {
        for (mark, seen) in ['.', ','].into_iter().zip(&mut self.0) {
            *seen = seen.or(numbers.iter().any(|number| number.contains(mark)).then_some(line));
        }
        let [Some(point), Some(comma)] = self.0 else { return Ok(()) };
        Err(format!(
            "numbers have a point on line {point} and a comma on line {comma}; use one decimal mark, and none for thousands"
        ))
    }
}

/// Whether a field starts like 2024-01-31, 31/01/2024, 31.01.2024 or 10:30.
fn is_date(field: &str) -> bool {
    let has_parts = |mark: char, parts: usize| {
        let numbered = field.split(mark).take_while(|part| part.starts_with(|letter: char| letter.is_ascii_digit()));
        numbered.count() >= parts
    };
    has_parts(':', 2) || ['-', '/', '.'].into_iter().any(|mark| has_parts(mark, 3))
}

/// TrajNet hides the positions that are to be predicted.
fn is_masked(line: &str) -> bool {
    line.ends_with(['?', ' ', '\t']) && line.split([' ', '\t', ',', ';']).filter(|field| *field == "?").count() == 2
}

struct RowReader<'a> {
    columns: &'a Columns,
    width: usize,
    /// Whether a field can be empty.
    has_gaps: bool,
    /// Where ids are words, the number of each. They count from 1, in the order of their first rows.
    labels: Option<HashMap<String, usize>>,
}

impl RowReader<'_> {
    /// The row, and the end of its step if it has one.
    fn read(&mut self, fields: &[&str], line: usize) -> Result<(Row, Option<Row>), String> {
        let Self { columns, width, has_gaps, labels } = self;
        // Where a header names the columns, the last ones may be left empty.
        if fields.len() != *width && !(*has_gaps && columns.named.is_some_and(|names| fields.len() <= names)) {
            return Err(format!("has {} columns, but the first row has {width}", fields.len()));
        }
        // Empty fields at the end of a row have been cut off.
        let field = |column: usize| match fields.get(column) {
            Some(field) if !field.is_empty() => Ok(*field),
            _ => Err(format!("column {} is empty; fill it in, or remove the row", column + 1)),
        };
        let value = |column: usize| {
            let field = field(column)?;
            number_with_comma(field).ok_or_else(|| {
                let is_time = column == columns.used[0] && is_date(field);
                let advice = if is_time { format!("; {NO_DATES}") } else { String::new() };
                format!("`{field}` in column {} is not a finite number{advice}", column + 1)
            })
        };
        let [frame, id, x, y] = columns.used;
        let [frame, x, y] = [value(frame)?, value(x)?, value(y)?];
        let id = match labels {
            _ if !columns.has_id => 0.0,
            Some(labels) => {
                let next = labels.len() + 1;
                *labels.entry(field(id)?.to_string()).or_insert(next) as f64
            }
            None => value(id)?,
        };
        let mut row = Row::new([frame, id, x, y], line)?;
        for &column in columns.zeros {
            if value(column)? != 0.0 {
                return Err(format!("column {} is not 0, as it is in obsmat: set `columns` or `layout`", column + 1));
            }
        }
        if columns.layout == Layout::Obsmat {
            row.speed = Vec2::new(value(5)?, value(7)?).norm();
        }
        row.yaw = match columns.heading {
            Some(Heading::Yaw(column)) => Some(value(column)?),
            Some(Heading::Quaternion { z, w }) => Some(2.0 * libm::atan2(value(z)?, value(w)?)),
            None => None,
        };
        let step_end = columns.step_end.map(|[time, x, y]| Row::new([value(time)?, id, value(x)?, value(y)?], line));
        Ok((row, step_end.transpose()?))
    }
}
