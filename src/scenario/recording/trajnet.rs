//! TrajNet++, in which each line is a JSON object: a scene, or one position of a track.

use serde_json::Value;

use super::format::{Layout, Unit};
use super::rows::{self, Row, Table};
use crate::Error;

pub fn is_trajnet(text: &str) -> bool {
    let start = text.trim_start().strip_prefix('{').map(str::trim_start);
    start.is_some_and(|rest| rest.starts_with("\"scene\"") || rest.starts_with("\"track\""))
}

pub fn read(name: &str, text: &str) -> Result<Table, Error> {
    let fail = |cause: String, line: usize| Error::new(name, cause).at(text, line, 1);
    let mut rows = Vec::new();
    let mut samples_per_s = None;
    for (line, at) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
        let object: Value = serde_json::from_str(line).map_err(|_| fail("this line is not valid JSON".into(), at))?;
        samples_per_s = samples_per_s.or(object["scene"]["fps"].as_f64().filter(|rate| (0.01..=1e4).contains(rate)));
        // A model's predictions are stored beside the true tracks.
        let Some(track) = object.get("track").filter(|track| track["prediction_number"].is_null()) else { continue };
        let number =
            |key: &str| track[key].as_f64().ok_or_else(|| fail(format!("this track has no number `{key}`"), at));
        let values = [number("f")?, number("p")?, number("x")?, number("y")?];
        rows.push(Row::new(values, at).map_err(|cause| fail(cause, at))?);
    }
    if rows.is_empty() {
        return Err(Error::new(name, "has no rows of people"));
    }
    rows::sort(&mut rows);
    // Scenes that overlap repeat their tracks.
    rows.dedup_by_key(|row| (row.id, row.frame, row.position));
    if let Some((cause, line)) = rows::find_repeat(&rows) {
        return Err(fail(cause, line));
    }
    let mut table = Table { layout: Layout::EthUcy, rows, unit: Some(Unit::M), frame_rate: None, has_time_unit: false };
    table.frame_rate = samples_per_s.zip(table.usual_frame_step()).map(|(samples, frames)| samples * frames);
    Ok(table)
}
