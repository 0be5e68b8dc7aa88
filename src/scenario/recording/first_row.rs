//! Where the titles of a table end and its rows begin.

use super::columns::Columns;
use super::fields::Separator;
use super::format::Hints;
use crate::scenario::text::number_with_comma;

/// The first row of numbers comes within so many lines that are not empty.
pub const MOST_TITLE_LINES: usize = 1000;
/// A row whose id is a word has at least a frame, x and y as numbers.
const FEWEST_NUMBERS: usize = 3;
/// A title may hold numbers too, but so many lines of one shape are rows.
const SURE_ROWS: usize = 3;

pub struct FirstRow {
    /// How many lines are titles.
    pub titles: usize,
    /// The index of the first row that is sound. Those between are broken.
    pub sound: usize,
    pub separator: Separator,
}

impl FirstRow {
    pub fn find(lines: &[&str], hints: Hints) -> Option<Self> {
        let usual = hints.subject.fewest_numbers();
        let shapes = [usual, FEWEST_NUMBERS].map(|numbers| (numbers, shapes(lines, numbers)));
        let mut attempts = (1..=SURE_ROWS).rev().flat_map(|rows| shapes.iter().map(move |shapes| (rows, shapes)));
        attempts.find_map(|(rows, (numbers, shapes))| {
            let is_alike = |run: &&[Shape]| run[0].1.is_some() && run.iter().all(|(_, shape)| *shape == run[0].1);
            let (index, shape) = shapes.windows(rows).find(is_alike)?[0];
            let separator = shape?.0;
            let row = separator.split(lines[index]);
            let header = lines[..index].iter().position(|line| Columns::is_header(line, separator, &row, hints));
            (*numbers == usual || header.is_some() || hints.columns.is_some()).then_some(())?;
            let titles = count_titles(&lines[..index], header, separator, &row);
            let (sound, shape) = shapes.iter().find(|(index, shape)| *index >= titles && shape.is_some())?;
            Some(Self { titles, sound: *sound, separator: (*shape)?.0 })
        })
    }

    /// The index of the last title, if it is mostly numbers and so may be a row that is broken twice over.
    pub fn doubtful_title(&self, lines: &[&str]) -> Option<usize> {
        let last = self.titles.checked_sub(1).filter(|&last| !lines[last].starts_with('%'))?;
        let fields = Separator::of_row(lines[last], FEWEST_NUMBERS + 1)?.split(lines[last]);
        (2 * count_numbers(&fields) > fields.len()).then_some(last)
    }
}

/// The index of a line, and its separator and width if it has enough numbers for a row.
type Shape = (usize, Option<(Separator, usize)>);

fn shapes(lines: &[&str], numbers: usize) -> Vec<Shape> {
    let shape = |line: &str| Separator::of_row(line, numbers).map(|it| (it, it.split(line).len()));
    let lines = lines.iter().take(MOST_TITLE_LINES).enumerate().filter(|(_, line)| !is_comment(line));
    lines.map(|(index, line)| (index, shape(line))).collect()
}

fn count_numbers(fields: &[&str]) -> usize {
    fields.iter().filter(|field| number_with_comma(field).is_some()).count()
}

/// How many of the lines `above` a `sound` row are titles. A broken row must not pass for one.
fn count_titles(above: &[&str], header: Option<usize>, separator: Separator, sound: &[&str]) -> usize {
    let all_but_one = FEWEST_NUMBERS.min(count_numbers(sound).saturating_sub(1));
    let is_row = |(index, line): (usize, &&str)| {
        let fields = separator.split(line);
        let numbers = count_numbers(&fields);
        let is_as_wide = fields.len() == sound.len();
        if header.is_some_and(|header| index <= header) {
            return is_as_wide && numbers >= count_numbers(sound) && !is_comment(line);
        }
        let in_own_way = Separator::of_row(line, FEWEST_NUMBERS + 1).map(|own| own.split(line));
        let is_all_numbers = in_own_way.is_some_and(|fields| count_numbers(&fields) == fields.len());
        let looks_like_row = fields.len() >= FEWEST_NUMBERS
            && (count_numbers(&fields[..2]) == 2
                || (numbers >= 2 && header.is_some())
                || (numbers >= all_but_one && is_as_wide));
        !is_comment(line) && !line.starts_with('%') && (looks_like_row || is_all_numbers)
    };
    above.iter().enumerate().position(is_row).unwrap_or(above.len())
}

pub fn is_comment(line: &str) -> bool {
    const SPREADSHEET_ERRORS: [&str; 6] = ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"];
    let line = line.trim_start().trim_start_matches('"');
    line.starts_with('#') && !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))
}
