//! A recording's unit and frame rate, and whether the speeds that follow from them can be believed.

use std::collections::BTreeMap;

use super::format::{Hints, Layout, Subject, Unit};
use super::rows::Table;
use super::trajectory::Trajectory;
use crate::scenario::limits;

/// A crowd whose median speed is outside this range was read with a wrong unit or frame rate.
const MEDIAN_SPEED_M_S: (f64, f64) = (0.03, 4.0);
/// Nobody runs faster than this; it is a tracking error or a reused id.
const SPRINT_M_S: f64 = 12.0;
/// The ETH and UCY data sets have a sample every so many seconds.
const ETH_UCY_STEP_S: f64 = 0.4;
/// A frame rate is believed only if the brisker people then walk at a speed in this range.
const BRISK_SPEED_M_S: std::ops::Range<f64> = 0.65..3.5;
/// Somebody who is slower does not walk. Chosen by trial: frames at 5 Hz, taken for seconds, stay below it.
const SLOWEST_WALK_M_S: f64 = 0.3;
/// Rows this far apart are waypoints, which may be meant to be slow, and not a tracker's samples. Chosen by trial.
const WAYPOINTS_APART_M: f64 = 2.0;
/// Two frame rates are the same within this share.
const SAME_RATE_SHARE: f64 = 0.02;

/// Metres for each of the file's units, and frames a second.
pub fn of(table: &Table, hints: Hints, warn: &mut impl FnMut(String)) -> Result<(f64, f64), String> {
    if let Some((given, stated)) = hints.unit.zip(table.unit).filter(|(a, b)| a.metres() != b.metres()) {
        warn(format!("the file says that its unit is {stated}, but `unit` is {given}"));
    }
    let usual_unit = (table.layout != Layout::Juelich).then_some(Unit::M);
    let metres = hints.unit.or(table.unit).or(usual_unit).map(Unit::metres);
    let stated_rate = match metres {
        Some(metres) if table.layout == Layout::Crowdloop && !table.has_time_unit => {
            rate_of_bare_times(table, metres, hints, warn)?
        }
        _ => table.frame_rate,
    };
    let differ = |(given, stated): &(f64, f64)| (given / stated - 1.0).abs() > SAME_RATE_SHARE;
    if let Some((given, stated)) = hints.frame_rate.zip(stated_rate).filter(differ) {
        warn(format!("the file implies {stated:.1} frames a second, but `frame_rate` is {given}"));
    }
    let frame_rate = hints.frame_rate.or(stated_rate).or_else(|| {
        let is_eth_ucy = matches!(table.layout, Layout::EthUcy | Layout::Obsmat);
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

/// Times without a unit are seconds, but whole numbers may also count frames or milliseconds.
fn rate_of_bare_times(
    table: &Table,
    metres: f64,
    hints: Hints,
    warn: &mut impl FnMut(String),
) -> Result<Option<f64>, String> {
    const ADVICE: &str =
        "set `frame_rate` to how many of them make a second, such as 1000 for milliseconds, or 1 for seconds";
    // A robot may well creep.
    let (slowest, brisk) = match hints.subject {
        Subject::People => (SLOWEST_WALK_M_S, BRISK_SPEED_M_S.start),
        Subject::Robot => (MEDIAN_SPEED_M_S.0, MEDIAN_SPEED_M_S.0),
    };
    let is_slow = table.brisk_stride().is_some_and(|stride| stride * metres < brisk);
    if is_slow && hints.frame_rate.is_some() {
        return Ok(None);
    }
    if is_slow && table.rows.iter().all(|row| row.frame.fract() == 0.0) {
        let fastest = table.briskest_stride() * metres;
        let has_waypoints = table.usual_frame_step().is_some_and(|step| fastest * step >= WAYPOINTS_APART_M);
        if fastest < if has_waypoints { MEDIAN_SPEED_M_S.0 } else { slowest } {
            return Err(format!("its times are whole numbers, and if they were seconds, nobody would walk: {ADVICE}"));
        }
        warn(format!(
            "its times are whole numbers, and are taken for seconds, although most people are then slow: {ADVICE}"
        ));
    }
    Ok(Some(1.0))
}

pub fn check_robot_speeds(by_id: &BTreeMap<u64, Trajectory>) -> Result<(), String> {
    if by_id.values().any(|path| path.end() > limits::TIME_S) {
        return Err("lasts for decades: its times must be in seconds".into());
    }
    match by_id.values().flat_map(Trajectory::speeds).find(|&speed| speed > limits::SPEED_M_S) {
        Some(speed) => Err(format!("the robot would jump at {speed:.0} m/s: check `unit` and `frame_rate`")),
        None => Ok(()),
    }
}

pub fn check_speeds(by_id: &BTreeMap<u64, Trajectory>, warn: &mut impl FnMut(String)) -> Result<(), String> {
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
