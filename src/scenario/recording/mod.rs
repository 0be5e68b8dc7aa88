//! Recorded people and robots: measured trajectories, placed on the map and interpolated in time.

mod binary;
mod columns;
mod fields;
mod first_row;
mod format;
mod headings;
mod rows;
mod scales;
mod sqlite;
mod table;
mod titles;
mod trajectory;
mod trajnet;

use std::collections::BTreeMap;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key, Source, limits, text};
use crate::Error;
use crate::geometry::{Pose, Rect, angle_of, direction};
use format::Hints;
pub use format::{ColumnChoice, Layout, Subject, Unit};
pub use trajectory::Trajectory;

/// The range of `unit` as a number.
const UNIT_M: (f64, f64) = (1e-6, 1e3);

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RecordingSpec {
    /// Relative to the scenario.
    pub file: String,
    /// The columns; by default told from the file.
    pub layout: Option<Layout>,
    /// Which column holds what, in place of `layout`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<ColumnChoice>,
    /// Of the positions: m, cm, mm or a number of metres; needed when the file does not say.
    pub unit: Option<Unit>,
    /// Frames a second; needed when the file does not say.
    pub frame_rate: Option<f64>,
    /// `[x, y, yaw]` of the recording's origin on the map.
    #[serde(default)]
    pub origin: [f64; 3],
    /// Seconds after the first frame at which the replay begins.
    #[serde(default)]
    pub from: f64,
    /// Seconds after the first frame at which it ends.
    pub until: Option<f64>,
    /// The file's ids of people to leave out.
    #[serde(default)]
    pub except: Vec<u64>,
    /// Whether people step out of a robot's way and then rejoin their paths.
    #[serde(default)]
    pub give_way: bool,
    /// Read from the file, earliest first.
    #[serde(skip)]
    pub trajectories: Arc<Vec<Trajectory>>,
    /// For a robot, the unit vector that it faces.
    #[serde(skip)]
    pub headings: Option<Arc<Trajectory>>,
}

impl RecordingSpec {
    pub(super) fn validate(&self, key: &Key) -> Checked {
        self.frame_rate.iter().try_for_each(|&rate| key.at("frame_rate").within(rate, 0.01, 1e9))?;
        self.unit.iter().try_for_each(|unit| key.at("unit").within(unit.metres(), UNIT_M.0, UNIT_M.1))?;
        if let Some(columns) = &self.columns {
            key.at("columns")
                .require(columns.time.is_some() != columns.frame.is_some(), "needs either `time` or `frame`")?;
            key.at("layout").require(self.layout.is_none(), "cannot stand beside `columns`")?;
        }
        key.at("origin").point([self.origin[0], self.origin[1]])?;
        key.at("from").within(self.from, 0.0, limits::TIME_S)?;
        self.until.iter().try_for_each(|&until| key.at("until").within(until, self.from, limits::TIME_S))
    }

    /// Where a recorded robot is at `time`; `None` for people.
    pub fn pose_at(&self, time: f64) -> Option<Pose> {
        let heading = self.headings.as_ref()?.at(time);
        Some(Pose { position: self.trajectories.first()?.at(time), yaw: angle_of(heading) })
    }

    /// Whether anybody ever comes into `area`.
    pub(super) fn enters(&self, area: Rect) -> bool {
        self.trajectories.iter().flat_map(|path| &path.0).any(|&(_, position)| area.contains(position))
    }

    /// The file as it is on the disk. `key` is this recording's in the scenario `source`.
    pub fn bytes(&self, source: &Source, key: &Key, warnings: &mut Vec<String>) -> Result<Vec<u8>, Error> {
        let folder = source.folder_for(&key.at("file"), &self.file);
        let bytes = folder.read(&folder.find(&self.file, warnings), limits::RECORDING_BYTES);
        bytes.map(Into::into).map_err(|error| source.explain(key.at("file").problem(error)))
    }

    /// Reads the file into `trajectories`. All recordings of a scenario share `lines_left`.
    pub(super) fn load(
        &mut self,
        subject: Subject,
        source: &Source,
        key: &Key,
        lines_left: &mut usize,
        warnings: &mut Vec<String>,
    ) -> Result<(), Error> {
        let refuse = |cause: String| source.explain(key.problem(format!("{}: {cause}", self.file)));
        let hints = Hints {
            layout: self.layout,
            columns: self.columns.as_ref(),
            unit: self.unit,
            frame_rate: self.frame_rate,
            subject,
        };
        let too_long =
            || refuse(format!("the recordings have more than the limit of {} lines", limits::RECORDING_LINES));
        let mut count_lines =
            |lines: usize| lines_left.checked_sub(lines).map(|left| *lines_left = left).ok_or_else(too_long);
        let bytes = self.bytes(source, key, warnings)?;
        let table = if let Some(table) = binary::read(&bytes) {
            let table = table.map_err(refuse)?;
            count_lines(table.rows.len())?;
            table
        } else {
            let unknown =
                || refuse("is a binary file of an unknown kind; save it as CSV with time, id, x and y".into());
            let text = text::decode(&self.file, &bytes, warnings)
                .map_err(|error| if text::is_binary(&bytes) { unknown() } else { error })?;
            drop(bytes);
            count_lines(text.lines().count())?;
            match trajnet::is_trajnet(&text) {
                true => trajnet::read(&self.file, &text)?,
                false => table::read(&self.file, &text, hints, warnings)?,
            }
        };

        let mut warn = |warning: String| warnings.push(format!("{}: {warning}", self.file));
        if table.usual_frame_step().is_none() {
            let cause = "no id has more than one row, so nobody would appear; `columns` says which column is the id";
            return Err(refuse(cause.into()));
        }
        let (metres, frame_rate) = scales::of(&table, hints, &mut warn).map_err(refuse)?;
        if let Some(row) = table.rows.iter().find(|row| row.position.amax() * metres > limits::COORDINATE_M) {
            return Err(refuse(format!("line {} is too far from the origin: check `unit`", row.line)));
        }

        let first_frame = table.rows.iter().map(|row| row.frame).fold(f64::INFINITY, f64::min);
        let origin = Pose::new(self.origin[0], self.origin[1], self.origin[2]);
        let time_of = |frame: f64| (frame - first_frame) / frame_rate;
        let mut by_id: BTreeMap<u64, Trajectory> = BTreeMap::new();
        for row in &table.rows {
            let sample = (time_of(row.frame), origin.to_outer(row.position * metres));
            by_id.entry(row.id).or_insert(Trajectory(Vec::new())).0.push(sample);
        }
        match subject {
            Subject::People => scales::check_speeds(&by_id, &mut warn),
            Subject::Robot => scales::check_robot_speeds(&by_id),
        }
        .map_err(refuse)?;
        if let Some(id) = self.except.iter().find(|id| !by_id.contains_key(id)) {
            return Err(source.explain(key.at("except").problem(format!("{} has nobody with id {id}", self.file))));
        }
        let last = by_id.values().map(Trajectory::end).fold(0.0, f64::max);
        if self.from >= last {
            return Err(source.explain(key.at("from").problem(format!("{} ends at {last:.1} s", self.file))));
        }
        let wanted = by_id.iter().filter(|(id, _)| !self.except.contains(id));
        let mut trajectories: Vec<Trajectory> =
            wanted.filter_map(|(_, whole)| whole.window(self.from, self.until.unwrap_or(last))).collect();
        trajectories.sort_by(|a, b| a.start().total_cmp(&b.start()));
        key.at_most(trajectories.len(), limits::PEOPLE, "people").map_err(|problem| source.explain(problem))?;
        if subject == Subject::Robot {
            let [path] = &trajectories[..] else {
                return Err(refuse(format!(
                    "has {} robots in this period, not one; `except` leaves ids out",
                    trajectories.len()
                )));
            };
            let rows = table.rows.iter().filter(|row| !self.except.contains(&row.id));
            let logged =
                rows.filter_map(|row| Some((time_of(row.frame) - self.from, direction(row.yaw? + origin.yaw))));
            self.headings = Some(Arc::new(headings::of(path, logged.collect()).map_err(refuse)?));
        }
        if trajectories.is_empty() {
            warn("`from`, `until` and `except` leave nobody to replay".into());
        }
        self.trajectories = Arc::new(trajectories);
        Ok(())
    }
}
