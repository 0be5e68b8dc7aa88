//! Recorded people and robots: measured trajectories, placed on the map and interpolated in time.

mod binary;
mod columns;
mod fields;
mod format;
mod headings;
mod rows;
mod sqlite;
mod table;
mod trajectory;
mod trajnet;

use std::collections::BTreeMap;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Checked, Key, Source, limits, text};
use crate::Error;
use crate::geometry::{Pose, Rect, angle_of, direction};
pub use format::{ColumnChoice, Layout, Subject, Unit};
use rows::Table;
use table::Hints;
pub use trajectory::Trajectory;

/// A crowd whose median speed is outside this range was read with a wrong unit or frame rate.
const MEDIAN_SPEED_M_S: (f64, f64) = (0.03, 4.0);
/// Nobody runs faster than this; it is a tracking error or a reused id.
const SPRINT_M_S: f64 = 12.0;
/// The ETH and UCY data sets have a sample every so many seconds.
const ETH_UCY_STEP_S: f64 = 0.4;
/// That step is assumed only if the brisker people then walk at a speed in this range.
const BRISK_SPEED_M_S: std::ops::Range<f64> = 0.65..3.5;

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
    /// Of the positions; needed when the file does not say.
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
        if subject == Subject::People && self.columns.as_ref().is_some_and(|columns| columns.id.is_none()) {
            return Err(source.explain(key.at("columns").problem("needs `id`, which tells people apart")));
        }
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
            let hints = Hints { layout: self.layout, columns: self.columns.as_ref(), subject };
            match trajnet::is_trajnet(&text) {
                true => trajnet::read(&self.file, &text)?,
                false => table::read(&self.file, &text, hints, warnings)?,
            }
        };

        let mut warn = |warning: String| warnings.push(format!("{}: {warning}", self.file));
        let (metres, frame_rate) = self.scales(&table, &mut warn).map_err(refuse)?;

        let first_frame = table.rows.iter().map(|row| row.frame).fold(f64::INFINITY, f64::min);
        let origin = Pose::new(self.origin[0], self.origin[1], self.origin[2]);
        let time_of = |frame: f64| (frame - first_frame) / frame_rate;
        let mut by_id: BTreeMap<u64, Trajectory> = BTreeMap::new();
        for row in &table.rows {
            let sample = (time_of(row.frame), origin.to_outer(row.position * metres));
            by_id.entry(row.id).or_insert(Trajectory(Vec::new())).0.push(sample);
        }
        match subject {
            Subject::People => check_speeds(&by_id, &mut warn),
            Subject::Robot => check_robot_speeds(&by_id),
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
        self.trajectories = Arc::new(trajectories);
        Ok(())
    }

    /// Metres for each of the file's units, and frames a second.
    fn scales(&self, table: &Table, warn: &mut impl FnMut(String)) -> Result<(f64, f64), String> {
        if let Some((given, stated)) = self.unit.zip(table.unit).filter(|(given, stated)| given != stated) {
            warn(format!("the file says that its unit is {stated:?}, but `unit` is {given:?}"));
        }
        if let Some((given, stated)) = self.frame_rate.zip(table.frame_rate).filter(|(a, b)| (a / b - 1.0).abs() > 0.02)
        {
            warn(format!("the file implies {stated:.1} frames a second, but `frame_rate` is {given}"));
        }
        let is_eth_ucy = matches!(table.layout, Layout::EthUcy | Layout::Obsmat);
        let unit = self.unit.or(table.unit).or(is_eth_ucy.then_some(Unit::M));
        let metres = unit.map(|unit| match unit {
            Unit::M => 1.0,
            Unit::Cm => 0.01,
            Unit::Mm => 0.001,
        });
        let frame_rate = self.frame_rate.or(table.frame_rate).or_else(|| {
            let rate = table.usual_frame_step().filter(|_| is_eth_ucy)? / ETH_UCY_STEP_S;
            BRISK_SPEED_M_S.contains(&(table.brisk_stride()? * metres? * rate)).then_some(())?;
            warn(format!("has no frame rate; taking {rate} a second, for the {ETH_UCY_STEP_S} s step of ETH and UCY. Set `frame_rate` to be sure"));
            Some(rate)
        });
        match (metres, frame_rate) {
            (Some(metres), Some(rate)) => Ok((metres, rate)),
            (None, Some(_)) => Err("does not say whether it is in m, cm or mm: set `unit`".into()),
            (Some(_), None) => Err("does not give its frame rate: set `frame_rate`".into()),
            (None, None) => {
                Err("gives neither its unit nor its frame rate: set `unit` (m, cm or mm) and `frame_rate`".into())
            }
        }
    }
}

fn check_robot_speeds(by_id: &BTreeMap<u64, Trajectory>) -> Result<(), String> {
    if by_id.values().any(|path| path.end() > limits::TIME_S) {
        return Err("lasts for decades: its times must be in seconds".into());
    }
    match by_id.values().flat_map(Trajectory::speeds).find(|&speed| speed > limits::SPEED_M_S) {
        Some(speed) => Err(format!("the robot would jump at {speed:.0} m/s: check `unit` and `frame_rate`")),
        None => Ok(()),
    }
}

fn check_speeds(by_id: &BTreeMap<u64, Trajectory>, warn: &mut impl FnMut(String)) -> Result<(), String> {
    let mut speeds: Vec<f64> = by_id.values().flat_map(Trajectory::speeds).filter(|&speed| speed > 0.0).collect();
    speeds.sort_by(f64::total_cmp);
    let median = speeds.get(speeds.len() / 2).copied().unwrap_or(1.0);
    if median > MEDIAN_SPEED_M_S.1 {
        return Err(format!(
            "its people would walk at an impossible {median:.1} m/s: check `unit`, `frame_rate` and `columns`"
        ));
    }
    if median < MEDIAN_SPEED_M_S.0 {
        warn(format!("its people hardly move, at {median:.3} m/s: check `unit` and `frame_rate`"));
    }
    if let Some((id, _)) = by_id.iter().find(|(_, person)| person.speeds().any(|speed| speed > SPRINT_M_S)) {
        warn(format!("the person with id {id} jumps at an impossible speed, above {SPRINT_M_S} m/s"));
    }
    Ok(())
}
