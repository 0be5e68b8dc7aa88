//! Which column of a recording is which: as the scenario says, by the header's names, or by a guess.

use std::collections::BTreeSet;

use super::fields::Separator;
use super::format::{Column, ColumnChoice, Hints, Layout, Subject, Unit};
use super::titles::{TIME_UNITS, Titles};
use crate::scenario::text::number_with_comma;

const YAW: [&str; 5] = ["yaw", "theta", "heading", "psi", "psiest"];
/// The columns of z and vz in an obsmat table, which are 0.
const OBSMAT_Z: [usize; 2] = [3, 6];

/// The columns that give a robot's heading.
#[derive(Clone, Copy)]
pub enum Heading {
    Yaw(usize),
    Quaternion { z: usize, w: usize },
}

pub struct Columns {
    pub layout: Layout,
    /// Of frame, id, x and y.
    pub used: [usize; 4],
    /// Without an id column, `used` has the frame's in its place.
    pub has_id: bool,
    pub heading: Option<Heading>,
    pub kind: Option<usize>,
    /// Of the time, x and y at which a step ends, where a row is a whole step, as in Vadere.
    pub step_end: Option<[usize; 3]>,
    /// How many a header names, if it is what tells them.
    pub named: Option<usize>,
    /// The unit of the positions, if their title gives it.
    pub unit: Option<Unit>,
    /// The counts of the time in a second, if its title gives them.
    pub counts_per_s: Option<f64>,
    /// Those that must be 0 in every row, or the guess at the layout was wrong.
    pub zeros: &'static [usize],
}

/// A few of the first rows, cut into their fields.
type Sample<'a> = [Vec<&'a str>];

impl Columns {
    /// `header` is the lines above the rows, in lower case.
    pub fn find(
        header: &[String],
        separator: Separator,
        sample: &Sample,
        hints: Hints,
        warn: &mut impl FnMut(String),
    ) -> Result<Self, String> {
        let width = sample[0].len();
        let lines: Vec<Titles> = header.iter().rev().flat_map(|it| Titles::readings(it, separator, width)).collect();
        if let Some(choice) = hints.columns {
            return Self::chosen(choice, &lines, width);
        }
        let named = lines.iter().filter_map(|titles| Self::named(titles, sample, hints));
        let (whole, without_id): (Vec<Self>, Vec<Self>) =
            named.partition(|named| named.has_id || hints.subject == Subject::Robot);
        let one_person = without_id.into_iter().next();
        // One known word in a comment may be chance.
        let is_header = |titles: &&Titles| {
            titles.fit(width) && (!titles.is_comment || known(titles).into_iter().flatten().count() > 1)
        };
        let titles = lines.iter().find(is_header);
        let layout = match (whole.into_iter().next(), hints.layout) {
            (Some(Self { named: Some(names), .. }), None | Some(Layout::Crowdloop)) if names < width => {
                return Err(format!(
                    "has {width} columns, but the header names {names}; with decimal commas, separate them by semicolons or tabs"
                ));
            }
            (Some(named), None) => return Ok(named),
            (Some(named), Some(layout)) if named.layout == layout => return Ok(named),
            (
                Some(named @ Self { layout: Layout::EthUcy | Layout::Juelich, .. }),
                Some(layout @ (Layout::EthUcy | Layout::Juelich)),
            ) => return Ok(Self { layout, ..named }),
            (Some(named), Some(_)) if named.step_end.is_some() => {
                warn("is Vadere's, so its header counts and `layout` does not".into());
                return Ok(named);
            }
            (named, Some(layout)) => {
                if named.is_some_and(|named| Some(named.used) != Self::order_of(layout)) {
                    warn(
                        "`layout` takes other columns than the header names; leave it out to follow the header".into(),
                    );
                }
                layout
            }
            (None, None) if hints.subject == Subject::Robot => {
                return Err(
                    "needs a header that names time (or frame), x and y, and may name yaw; or set `columns`".into()
                );
            }
            (None, None) => {
                return Self::guessed(titles, sample, hints, warn).or_else(|cause| {
                    let columns = one_person.ok_or(cause)?;
                    if width > Subject::Robot.fewest_numbers() {
                        warn("has no id that is known, and is taken for one person. Set `columns` to be sure".into());
                    }
                    Ok(columns)
                });
            }
        };
        let used = Self::order_of(layout).ok_or("needs a header with time, id, x and y")?;
        Ok(Self::new(layout, used, titles))
    }

    fn order_of(layout: Layout) -> Option<[usize; 4]> {
        match layout {
            Layout::Obsmat => Some([0, 1, 2, 4]),
            Layout::EthUcy => Some([0, 1, 2, 3]),
            Layout::Juelich => Some([1, 0, 2, 3]),
            Layout::Crowdloop => None,
        }
    }

    fn new(layout: Layout, used: [usize; 4], titles: Option<&Titles>) -> Self {
        Self {
            layout,
            used,
            has_id: used[1] != used[0],
            heading: None,
            kind: None,
            step_end: None,
            named: None,
            unit: titles.and_then(|titles| titles.length_unit(used[2])),
            counts_per_s: titles.and_then(|titles| titles.counts_per_s(used[0])),
            zeros: &[],
        }
    }

    /// By how many there are and what they hold, unless that contradicts a known name among the `titles`.
    fn guessed(
        titles: Option<&Titles>,
        sample: &Sample,
        hints: Hints,
        warn: &mut impl FnMut(String),
    ) -> Result<Self, String> {
        let width = sample[0].len();
        let values = |column: usize| sample.iter().filter_map(move |row| number_with_comma(row.get(column)?));
        let has_decimals = |column: usize| values(column).any(|value| value.fract() != 0.0);
        let is_flat = OBSMAT_Z.into_iter().flat_map(values).all(|z| z == 0.0);
        let time = titles.and_then(Titles::time);
        let frame = titles.and_then(Titles::frame);
        // Neither an id nor a frame has decimals.
        let starts_with_time = (time == Some(0) || (has_decimals(0) && frame != Some(0))) && !has_decimals(1);
        let (layout, order) = match width {
            8 if is_flat && time.is_none() => (Layout::Obsmat, "frame, id, x, z, y"),
            4.. if starts_with_time => (Layout::Crowdloop, "time, id, x, y"),
            4 => (Layout::EthUcy, "frame, id, x, y"),
            5 | 6 => (Layout::Juelich, "id, frame, x, y"),
            8 => {
                return Err("has 8 columns, but those of obsmat's z and vz are not 0: name them in a header, or set \
                            `columns` or `layout`"
                    .into());
            }
            _ => return Err(format!("no known layout has {width} columns: name them in a header, or set `columns`")),
        };
        let used = Self::order_of(layout).unwrap_or([0, 1, 2, 3]);
        if let Some(titles) = titles {
            let mut named = known(titles);
            named[0] = if layout == Layout::Crowdloop { time.or(frame) } else { frame.or(time) };
            let takes_time_for_frame = layout != Layout::Crowdloop && frame.is_none() && time.is_some();
            let is_moved = named.into_iter().zip(used).any(|(named, guess)| named.is_some_and(|it| it != guess));
            if is_moved || (takes_time_for_frame && hints.frame_rate.is_none()) {
                return Err(format!(
                    "the header `{}` does not name all of time (or frame), id, x and y: set `columns`",
                    titles.texts.join("`, `")
                ));
            }
        }
        if titles.is_some() || layout == Layout::Crowdloop {
            let lack = if titles.is_some() { "not all of the header's names are known" } else { "has no header" };
            warn(format!("{lack}; taking the columns as {order}. Set `columns` to be sure"));
        }
        Ok(Self { zeros: if layout == Layout::Obsmat { &OBSMAT_Z } else { &[] }, ..Self::new(layout, used, titles) })
    }

    /// Those that the scenario names.
    fn chosen(choice: &ColumnChoice, lines: &[Titles], width: usize) -> Result<Self, String> {
        let titles = lines.iter().find(|titles| titles.len() >= width);
        let index = |Column(name): &Column| match name.parse::<usize>() {
            Ok(number) if (1..=width).contains(&number) => Ok(number - 1),
            Ok(number) => Err(format!("has no column {number}; its columns are 1 to {width}")),
            Err(_) => {
                let wanted = name.to_lowercase();
                let find = |it: &Titles| it.texts.iter().position(|text| *text == wanted).or(it.column(&[&wanted]));
                let names = titles.or(lines.first()).map(|titles| format!("`{}`", titles.texts.join("`, `")));
                let found = titles.into_iter().chain(lines).find_map(find);
                found.ok_or_else(|| format!("has no column `{name}`; it has {}", names.unwrap_or("no header".into())))
            }
        };
        let clock = index(choice.time.as_ref().or(choice.frame.as_ref()).ok_or("needs `time` or `frame`")?)?;
        let used = [clock, choice.id.as_ref().map_or(Ok(clock), index)?, index(&choice.x)?, index(&choice.y)?];
        let distinct: BTreeSet<usize> = used.into_iter().collect();
        if distinct.len() < used.len() - usize::from(choice.id.is_none()) {
            return Err("`columns` gives one column for two things; numbers count from 1".into());
        }
        Ok(Self {
            heading: choice.yaw.as_ref().map(index).transpose()?.map(Heading::Yaw),
            named: titles.or(lines.first()).map(|titles| titles.len().max(width)),
            ..Self::new(if choice.time.is_some() { Layout::Crowdloop } else { Layout::Juelich }, used, titles)
        })
    }

    /// Whether `line` is a header that names every column that is needed.
    pub fn is_header(line: &str, separator: Separator, row: &[&str], hints: Hints) -> bool {
        let readings = Titles::readings(&line.to_lowercase(), separator, row.len());
        readings.iter().any(|titles| Self::named(titles, &[row.to_vec()], hints).is_some())
    }

    fn named(titles: &Titles, sample: &Sample, hints: Hints) -> Option<Self> {
        let width = sample[0].len();
        let is_robot = hints.subject == Subject::Robot;
        let has_frame_layout = hints.layout.is_some_and(|layout| layout != Layout::Crowdloop);
        let time = titles.time().filter(|_| !has_frame_layout || titles.frame().is_none());
        // Beside both, `frame_rate` is that of the frames, unless it gives the unit of the time.
        let is_unit_of = |time: usize, rate: f64| match titles.counts_per_s(time) {
            Some(counts) => counts == rate,
            None => TIME_UNITS.iter().any(|&(_, counts)| counts == rate),
        };
        let counts_frames = time.is_none_or(|time| hints.frame_rate.is_some_and(|rate| !is_unit_of(time, rate)));
        let frame = titles.frame().filter(|_| counts_frames);
        let clock = frame.or(time)?;
        let tells_apart = |&id: &usize| {
            let pairs: BTreeSet<_> = sample.iter().map(|row| (row.get(clock), row.get(id))).collect();
            pairs.len() == sample.len()
        };
        let id = titles.closer_id().filter(tells_apart).or(titles.id());
        let used = [clock, id.or((is_robot || titles.fit(width)).then_some(clock))?, titles.x()?, titles.y()?];
        let column = |name: &str| titles.column(&[name]);
        let quaternion = column("qz").zip(column("qw")).map(|(z, w)| Heading::Quaternion { z, w });
        let layout = match used {
            _ if time.is_some() => Layout::Crowdloop,
            [0, 1, 2, 4] if width == 8 => Layout::Obsmat,
            [frame, id, ..] if id < frame && (titles.is_comment || width > 4) => Layout::Juelich,
            _ => Layout::EthUcy,
        };
        // Juelich's comments leave out the names of their last columns.
        let may_be_short = titles.is_comment && titles.separator != Separator::Mark(',');
        Some(Self {
            heading: titles.column(&YAW).map(Heading::Yaw).or(quaternion).filter(|_| is_robot),
            kind: column("kind"),
            step_end: (|| Some([column("endtime")?, column("endx")?, column("endy")?]))(),
            named: Some(if may_be_short { titles.len().max(width) } else { titles.len() }),
            counts_per_s: titles.counts_per_s(clock).or(hints.frame_rate.filter(|_| frame.and(time).is_some())),
            ..Self::new(layout, used, Some(titles))
        })
    }
}

/// The columns of the time or frame, id, x and y, as far as their names are known.
fn known(titles: &Titles) -> [Option<usize>; 4] {
    [titles.time().or(titles.frame()), titles.id(), titles.x(), titles.y()]
}
