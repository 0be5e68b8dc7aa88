//! The text of a recording as rows of frame, id and position, with what it says of its scales.

use super::{Layout, Unit};
use crate::Error;
use crate::geometry::Vec2;
use crate::scenario::limits;

pub struct Row {
    pub id: u64,
    pub frame: f64,
    pub position: Vec2,
    /// From the file's own velocity columns, if it has them.
    speed: f64,
    line: usize,
}

pub struct Table {
    pub layout: Layout,
    /// By id, then by frame.
    pub rows: Vec<Row>,
    pub unit: Option<Unit>,
    pub frame_rate: Option<f64>,
}

/// The columns of frame, id, x and y.
type Columns = [usize; 4];

fn fields(line: &str) -> Vec<&str> {
    let parts: Vec<&str> = match [';', '\t', ','].into_iter().find(|&separator| line.contains(separator)) {
        Some(separator) => line.split(separator).collect(),
        None => line.split_whitespace().collect(),
    };
    parts.into_iter().map(|field| field.trim().trim_matches('"')).collect()
}

fn number(field: &str) -> Option<f64> {
    field.parse().or_else(|_| field.replace(',', ".").parse()).ok().filter(|value: &f64| value.is_finite())
}

pub fn read(name: &str, text: &str, layout: Option<Layout>) -> Result<Table, Error> {
    let lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
    let is_data = |line: &str| fields(line).iter().take(2).filter_map(|field| number(field)).count() == 2;
    let header: Vec<String> =
        lines.clone().take_while(|(line, _)| !is_data(line)).map(|(line, _)| line.to_lowercase()).collect();
    let mut data = lines.skip(header.len()).filter(|(line, _)| !line.starts_with('#')).peekable();
    let &(first, first_line) = data.peek().ok_or_else(|| Error::new(name, "has no rows of numbers"))?;
    let names = header.last().map(|line| fields(line)).unwrap_or_default();
    let column = |wanted: &str| names.iter().position(|name| *name == wanted);
    let own_columns = || Some([column("time")?, column("id")?, column("x")?, column("y")?]);
    let width = fields(first).len();
    let layout = layout.or(match width {
        _ if own_columns().is_some() => Some(Layout::Crowdloop),
        _ if header.iter().any(|line| line.trim_start_matches(['#', ' ']).starts_with("id") && line.contains("fr")) => {
            Some(Layout::Juelich)
        }
        4 => Some(Layout::EthUcy),
        5 | 6 => Some(Layout::Juelich),
        8 => Some(Layout::Obsmat),
        _ => None,
    });
    let unknown = |cause: String| Error::new(name, cause).at(text, first_line, 1);
    let layout = layout.ok_or_else(|| unknown(format!("no known layout has {width} columns: set `layout`")))?;
    let columns: Columns = match layout {
        Layout::Obsmat => [0, 1, 2, 4],
        Layout::EthUcy => [0, 1, 2, 3],
        Layout::Juelich => [1, 0, 2, 3],
        Layout::Crowdloop => own_columns().ok_or_else(|| unknown("needs a header with time, id, x and y".into()))?,
    };
    let mut rows = Vec::new();
    for (line, at) in data {
        let fields = fields(line);
        if column("kind").is_none_or(|kind| fields.get(kind).is_none_or(|kind| *kind == "person")) {
            rows.push(
                row(&fields, width, columns, layout, at).map_err(|cause| Error::new(name, cause).at(text, at, 1))?,
            );
        }
    }
    rows.sort_by(|a, b| a.id.cmp(&b.id).then(a.frame.total_cmp(&b.frame)));
    if let Some(pair) = rows.windows(2).find(|pair| (pair[0].id, pair[0].frame) == (pair[1].id, pair[1].frame)) {
        let cause = format!("id {} is in frame {} twice, here and on line {}", pair[0].id, pair[0].frame, pair[0].line);
        return Err(Error::new(name, cause).at(text, pair[1].line, 1));
    }
    let mut table = Table { layout, rows, unit: stated_unit(&header), frame_rate: stated_frame_rate(&header) };
    match layout {
        Layout::Crowdloop => (table.unit, table.frame_rate) = (Some(Unit::M), Some(1.0)),
        Layout::Obsmat => table.frame_rate = table.frame_rate_from_velocities(),
        Layout::EthUcy | Layout::Juelich => {}
    }
    Ok(table)
}

fn row(fields: &[&str], width: usize, columns: Columns, layout: Layout, line: usize) -> Result<Row, String> {
    if fields.len() != width {
        return Err(format!("has {} columns, but the first row has {width}", fields.len()));
    }
    let value = |column: usize| {
        let field = fields.get(column).ok_or_else(|| format!("has no column {}", column + 1))?;
        number(field).ok_or_else(|| format!("`{field}` in column {} is not a finite number", column + 1))
    };
    let (frame, id, position) =
        (value(columns[0])?, value(columns[1])?, Vec2::new(value(columns[2])?, value(columns[3])?));
    if id < 0.0 || id.fract() != 0.0 {
        return Err(format!("the id {id} is not a whole number, 0 or more"));
    }
    if position.amax() > limits::COORDINATE_M || frame.abs() > 1e12 {
        return Err("holds a number that is too large".into());
    }
    let speed = if layout == Layout::Obsmat { Vec2::new(value(5)?, value(7)?).norm() } else { 0.0 };
    Ok(Row { id: id as u64, frame, position, speed, line })
}

fn stated_unit(header: &[String]) -> Option<Unit> {
    let states = |word: &str| {
        header.iter().any(|line| line.contains(&format!("x/{word}")) || line.contains(&format!("(in {word})")))
    };
    [("cm", Unit::Cm), ("mm", Unit::Mm), ("m", Unit::M)]
        .into_iter()
        .find(|(word, _)| states(word))
        .map(|(_, unit)| unit)
}

fn stated_frame_rate(header: &[String]) -> Option<f64> {
    let (_, rest) = header.iter().find_map(|line| line.split_once("framerate"))?;
    rest.split([' ', '\t', ':', '=', 'f']).find_map(number).filter(|&rate| rate > 0.0)
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

impl Table {
    fn steps(&self) -> impl Iterator<Item = (&Row, &Row)> {
        self.rows.iter().zip(self.rows.iter().skip(1)).filter(|(a, b)| a.id == b.id)
    }

    pub fn usual_frame_step(&self) -> Option<f64> {
        median(self.steps().map(|(a, b)| b.frame - a.frame).collect())
    }

    /// The rate at which the positions agree with the velocities, to half a frame a second.
    fn frame_rate_from_velocities(&self) -> Option<f64> {
        let rates = self.steps().map(|(a, b)| a.speed * (b.frame - a.frame) / (b.position - a.position).norm());
        let rate = median(rates.filter(|rate| rate.is_finite() && *rate > 0.0).collect())?;
        Some((2.0 * rate).round() / 2.0).filter(|&rate| rate > 0.0)
    }
}
