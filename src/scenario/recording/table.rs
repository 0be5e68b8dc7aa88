//! Reading a recording that is a table of text.

use std::collections::HashMap;

use super::columns::{Columns, Heading, stated_frame_rate, stated_unit};
use super::fields::Separator;
use super::format::{ColumnChoice, Layout, Subject, Unit};
use super::rows::{self, Row, Table};
use crate::Error;
use crate::geometry::Vec2;
use crate::scenario::text::number_with_comma;

/// The first row of numbers comes within so many lines that are not empty.
const MOST_TITLE_LINES: usize = 1000;
const LONGEST_LINE_BYTES: usize = 100_000;
/// So many rows are looked at to tell what a column holds.
const SAMPLE_ROWS: usize = 50;
/// A row whose id is a word has at least a frame, x and y as numbers.
const FEWEST_NUMBERS: usize = 3;

/// What the scenario says of the table.
#[derive(Clone, Copy)]
pub struct Hints<'a> {
    pub layout: Option<Layout>,
    pub columns: Option<&'a ColumnChoice>,
    pub subject: Subject,
}

pub fn read(name: &str, text: &str, hints: Hints, warnings: &mut Vec<String>) -> Result<Table, Error> {
    let Hints { layout, subject, .. } = hints;
    let fail = |cause: String, line: usize| Error::new(name, cause).at(text, line, 1);
    if let Some(index) = text.lines().position(|line| line.len() > LONGEST_LINE_BYTES) {
        return Err(fail(format!("this line is longer than the limit of {LONGEST_LINE_BYTES} bytes"), index + 1));
    }
    // Spreadsheets save an empty row as its separators.
    let is_empty = |line: &str| line.chars().all(|letter| letter.is_whitespace() || ",;|\"".contains(letter));
    let lines = text.lines().zip(1..).filter(|(line, _)| !is_empty(line) && !is_masked(line));
    let start: Vec<(&str, usize)> = lines.clone().take(MOST_TITLE_LINES + SAMPLE_ROWS).collect();
    let no_rows = || Error::new(name, "has no rows with a frame or time, an id, x and y as numbers");
    let (first_sound, separator) = find_row(&start, hints).ok_or_else(no_rows)?;
    let sample = start[first_sound..].iter().filter(|(line, _)| !is_comment(line)).take(SAMPLE_ROWS);
    let sample: Vec<Vec<&str>> = sample.map(|(line, _)| separator.split(line)).collect();
    let width = sample.first().ok_or_else(no_rows)?.len();
    let titles = count_titles(&start[..first_sound], separator, &sample[0], subject);
    let header: Vec<String> = start[..titles].iter().map(|(line, _)| line.to_lowercase()).collect();
    let mut warn = |warning: String| warnings.push(format!("{name}: {warning}"));
    let columns = match hints.columns {
        Some(choice) => Columns::chosen(choice, &header, separator, width),
        None => Columns::find(&header, separator, &sample, layout, subject, &mut warn),
    };
    let columns = columns.map_err(|cause| fail(cause, start[first_sound].1))?;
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
    if let Some((cause, line)) = rows::find_repeat(&rows) {
        return Err(fail(cause, line));
    }
    let layout = columns.layout;
    let (unit, counts_per_s) = columns.units_in_titles(&header, separator, width);
    let unit = stated_unit(&header).or(unit);
    let mut table = Table { layout, rows, unit, frame_rate: counts_per_s.or(stated_frame_rate(&header)) };
    match layout {
        Layout::Crowdloop => {
            table.unit = table.unit.or(Some(Unit::M));
            table.frame_rate = counts_per_s.or(Some(1.0));
        }
        Layout::Obsmat => table.frame_rate = table.frame_rate.or(table.frame_rate_from_velocities()),
        // Vadere, which marks its columns so, works in metres.
        _ if header.iter().any(|line| line.contains("x-pid")) => table.unit = table.unit.or(Some(Unit::M)),
        Layout::EthUcy | Layout::Juelich => {}
    }
    Ok(table)
}

/// The index of the first of `lines` that is a sound row, and what separates its fields.
fn find_row(lines: &[(&str, usize)], hints: Hints) -> Option<(usize, Separator)> {
    let find = |numbers: usize| {
        let mut lines = lines.iter().take(MOST_TITLE_LINES).enumerate();
        lines.find_map(|(index, (line, _))| Some((index, Separator::of_row(line, numbers)?)))
    };
    let is_named = |&(index, separator): &(usize, Separator)| {
        let width = separator.split(lines[index].0).len();
        let is_header =
            |(line, _): &(&str, usize)| Columns::is_header(&line.to_lowercase(), separator, width, hints.subject);
        hints.columns.is_some() || lines[..index].iter().any(is_header)
    };
    find(hints.subject.fewest_numbers()).or_else(|| find(FEWEST_NUMBERS).filter(is_named))
}

/// How many of the lines above the first sound row are titles. A broken row must not pass for one.
fn count_titles(above: &[(&str, usize)], separator: Separator, sound: &[&str], subject: Subject) -> usize {
    let width = sound.len();
    let is_number = |field: &&&str| number_with_comma(field).is_some();
    let all_but_one = FEWEST_NUMBERS.min(sound.iter().filter(is_number).count().saturating_sub(1));
    let mut is_below_header = false;
    let is_row = |(line, _): &(&str, usize)| {
        let fields = separator.split(line);
        let numbers = fields.iter().filter(is_number).count();
        let looks_like_row = fields.iter().take(2).filter(is_number).count() == 2
            || (numbers >= 2 && is_below_header)
            || (numbers >= all_but_one && fields.len() == width);
        is_below_header |= Columns::is_header(&line.to_lowercase(), separator, width, subject);
        !is_comment(line) && !line.starts_with('%') && fields.len() >= FEWEST_NUMBERS && looks_like_row
    };
    above.iter().position(is_row).unwrap_or(above.len())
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

fn is_comment(line: &str) -> bool {
    const SPREADSHEET_ERRORS: [&str; 6] = ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"];
    let line = line.trim_start().trim_start_matches('"');
    line.starts_with('#') && !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))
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
        let field = |column: usize| fields.get(column).ok_or_else(|| format!("has no column {}", column + 1));
        let value = |column: usize| {
            let field = field(column)?;
            number_with_comma(field).ok_or_else(|| format!("`{field}` in column {} is not a finite number", column + 1))
        };
        let [frame, id, x, y] = columns.used;
        let [frame, x, y] = [value(frame)?, value(x)?, value(y)?];
        let id = match labels {
            _ if !columns.has_id => 0.0,
            Some(labels) if !field(id)?.is_empty() => {
                let next = labels.len() + 1;
                *labels.entry(field(id)?.to_string()).or_insert(next) as f64
            }
            _ => value(id)?,
        };
        let mut row = Row::new([frame, id, x, y], line)?;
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
