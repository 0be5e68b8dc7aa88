//! A recording as rows of frame, id and position, with what it says of its scales.

use super::format::{Layout, Unit};
use crate::geometry::Vec2;
use crate::scenario::limits;

/// Nanoseconds since 1970 fit.
const LARGEST_FRAME: f64 = 1e19;
const LARGEST_ID: f64 = 1e15;

#[derive(Clone, Copy)]
pub struct Row {
    pub id: u64,
    pub frame: f64,
    pub position: Vec2,
    /// Radians; only of a robot.
    pub yaw: Option<f64>,
    /// From the file's own velocity columns, if it has them.
    pub speed: f64,
    /// Where it stands in the file, from 1 on.
    pub line: usize,
}

impl Row {
    pub fn new([frame, id, x, y]: [f64; 4], line: usize) -> Result<Self, String> {
        if id < 0.0 || id.fract() != 0.0 {
            return Err(format!("the id {id} is not a whole number, 0 or more"));
        }
        let is_in_range =
            x.abs() <= limits::COORDINATE_M && y.abs() <= limits::COORDINATE_M && frame.abs() <= LARGEST_FRAME;
        if !is_in_range || id > LARGEST_ID {
            return Err("holds a number that is too large".into());
        }
        Ok(Self { id: id as u64, frame, position: Vec2::new(x, y), yaw: None, speed: 0.0, line })
    }
}

pub struct Table {
    pub layout: Layout,
    /// By id, then by frame.
    pub rows: Vec<Row>,
    pub unit: Option<Unit>,
    pub frame_rate: Option<f64>,
    /// Whether a column of times is known to count at `frame_rate`.
    pub has_time_unit: bool,
}

/// Puts rows in the order of a [`Table`].
pub fn sort(rows: &mut [Row]) {
    rows.sort_unstable_by(|a, b| a.id.cmp(&b.id).then(a.frame.total_cmp(&b.frame)).then(a.line.cmp(&b.line)));
}

/// Among sorted rows, the first two of one id in one frame.
pub fn repeated(rows: &[Row]) -> Option<(&Row, &Row)> {
    steps(rows).find(|(a, b)| a.frame == b.frame)
}

/// Among sorted rows, the complaint about somebody who is in one frame twice, and the later line.
pub fn find_repeat(rows: &[Row]) -> Option<(String, usize)> {
    let (Row { id, frame, line, .. }, later) = repeated(rows)?;
    Some((format!("id {id} is in frame {frame} twice, here and on line {line}"), later.line))
}

fn median(values: Vec<f64>) -> Option<f64> {
    quantile(values, 0.5)
}

fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get((values.len() as f64 * share) as usize).copied()
}

fn steps(rows: &[Row]) -> impl Iterator<Item = (&Row, &Row)> {
    rows.iter().zip(rows.iter().skip(1)).filter(|(a, b)| a.id == b.id)
}

fn brisk_stride(rows: &[Row]) -> Option<f64> {
    let strides = steps(rows).map(|(a, b)| (b.position - a.position).norm() / (b.frame - a.frame));
    quantile(strides.filter(|&stride| stride > 0.0).collect(), 0.75)
}

impl Table {
    pub fn usual_frame_step(&self) -> Option<f64> {
        median(steps(&self.rows).map(|(a, b)| b.frame - a.frame).collect())
    }

    /// The distance in a frame that a quarter of all moves exceed. Many people stand, so the median would tell less.
    pub fn brisk_stride(&self) -> Option<f64> {
        brisk_stride(&self.rows)
    }

    /// The same for the one person for whom it is longest.
    pub fn briskest_stride(&self) -> f64 {
        self.rows.chunk_by(|a, b| a.id == b.id).filter_map(brisk_stride).fold(0.0, f64::max)
    }

    /// The rate at which the positions agree with the velocities, to half a frame a second.
    pub fn frame_rate_from_velocities(&self) -> Option<f64> {
        let rates = steps(&self.rows).map(|(a, b)| a.speed * (b.frame - a.frame) / (b.position - a.position).norm());
        let rate = median(rates.filter(|rate| rate.is_finite() && *rate > 0.0).collect())?;
        Some((2.0 * rate).round() / 2.0).filter(|&rate| rate > 0.0)
    }
}
