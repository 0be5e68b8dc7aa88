//! What the lines above a recording's rows say: which column is which, the unit and the frame rate.

use std::collections::BTreeSet;

use super::fields::Separator;
use super::format::{Column, ColumnChoice, Layout, Subject, Unit};
use crate::scenario::text::number_with_comma;

// Each name in lower case, without its unit, spaces or underscores.
const TIME: [&str; 9] = ["time", "t", "timestamp", "seconds", "simtime", "times", "timesec", "timems", "timens"];
const FRAME: [&str; 7] = ["frame", "fr", "frameid", "framenumber", "frameno", "framenum", "timestep"];
const ID: [&str; 10] =
    ["id", "ped", "pedid", "pedestrian", "pedestrianid", "person", "personid", "persid", "trackid", "agentid"];
const X: [&str; 7] = ["x", "posx", "xpos", "positionx", "xest", "tx", "startx"];
const Y: [&str; 7] = ["y", "posy", "ypos", "positiony", "yest", "ty", "starty"];
const YAW: [&str; 5] = ["yaw", "theta", "heading", "psi", "psiest"];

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
}

impl Columns {
    /// By the names in `header`, or else by `layout`, or else by how many there are. `first_rows` are a few of
    /// the rows, cut into their fields.
    pub fn find(
        header: &[String],
        separator: Separator,
        first_rows: &[Vec<&str>],
        layout: Option<Layout>,
        subject: Subject,
        warn: &mut impl FnMut(String),
    ) -> Result<Self, String> {
        let width = first_rows[0].len();
        let by_name = header.iter().rev().find_map(|line| Self::named(line, separator, width, subject));
        let layout = match (by_name, layout) {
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
            (None, None) if subject == Subject::Robot => {
                return Err(
                    "needs a header that names time (or frame), x and y, and may name yaw; or set `columns`".into()
                );
            }
            // Neither an id nor the frame of such a table has decimals.
            (None, None) if (4..=7).contains(&width) && starts_with_time(first_rows) => {
                warn(
                    "has no header that is known; taking the columns as time, id, x, y. Set `columns` to be sure"
                        .into(),
                );
                return Ok(Self::unnamed(Layout::Crowdloop, [0, 1, 2, 3]));
            }
            (None, None) => {
                let (layout, order) = match width {
                    4 => (Layout::EthUcy, "frame, id, x, y"),
                    5 | 6 => (Layout::Juelich, "id, frame, x, y"),
                    8 => (Layout::Obsmat, "frame, id, x, z, y"),
                    _ => {
                        return Err(format!(
                            "no known layout has {width} columns: name them in a header, or set `columns`"
                        ));
                    }
                };
                if header.last().is_some_and(|line| !line.starts_with('#') && separator.split(line).len() == width) {
                    warn(format!(
                        "the header's names are not known; taking the columns as {order}. Set `columns` to be sure"
                    ));
                }
                layout
            }
        };
        let used = Self::order_of(layout).ok_or("needs a header with time, id, x and y")?;
        Ok(Self::unnamed(layout, used))
    }

    fn order_of(layout: Layout) -> Option<[usize; 4]> {
        match layout {
            Layout::Obsmat => Some([0, 1, 2, 4]),
            Layout::EthUcy => Some([0, 1, 2, 3]),
            Layout::Juelich => Some([1, 0, 2, 3]),
            Layout::Crowdloop => None,
        }
    }

    fn unnamed(layout: Layout, used: [usize; 4]) -> Self {
        Self { layout, used, has_id: true, heading: None, kind: None, step_end: None, named: None }
    }

    /// Those that the scenario names.
    pub fn chosen(
        choice: &ColumnChoice,
        header: &[String],
        separator: Separator,
        width: usize,
    ) -> Result<Self, String> {
        let titles = header.iter().rev().map(|line| separator.split(line.trim_start_matches(['#', '%', ' '])));
        let titles: Vec<Vec<&str>> = titles.collect();
        let index = |Column(name): &Column| match name.parse::<usize>() {
            Ok(number) if (1..=width).contains(&number) => Ok(number - 1),
            Ok(number) => Err(format!("has no column {number}; its columns are 1 to {width}")),
            Err(_) => {
                let wanted = name.to_lowercase();
                let found = titles.iter().find_map(|names| names.iter().position(|name| *name == wanted));
                let names = titles.first().map_or("no header".into(), |names| format!("`{}`", names.join("`, `")));
                found.ok_or_else(|| format!("has no column `{name}`; it has {names}"))
            }
        };
        let clock = index(choice.time.as_ref().or(choice.frame.as_ref()).ok_or("needs `time` or `frame`")?)?;
        let used = [clock, choice.id.as_ref().map_or(Ok(clock), index)?, index(&choice.x)?, index(&choice.y)?];
        let distinct: BTreeSet<usize> = used.into_iter().collect();
        if distinct.len() < used.len() - usize::from(choice.id.is_none()) {
            return Err("`columns` gives one column for two things; numbers count from 1".into());
        }
        Ok(Self {
            has_id: choice.id.is_some(),
            heading: choice.yaw.as_ref().map(index).transpose()?.map(Heading::Yaw),
            named: titles.first().map(|names| names.len().max(width)),
            ..Self::unnamed(if choice.time.is_some() { Layout::Crowdloop } else { Layout::Juelich }, used)
        })
    }

    /// The unit of the positions, and the counts of the time in a second, where titles such as `east [cm]` give them.
    pub fn units_in_titles(
        &self,
        header: &[String],
        separator: Separator,
        width: usize,
    ) -> (Option<Unit>, Option<f64>) {
        let lines = header.iter().rev().map(|line| separator.split(line.trim_start_matches(['#', '%', ' '])));
        let titles = lines.into_iter().find(|titles| titles.len() >= width).unwrap_or_default();
        let last_word = |column: usize| {
            let words = titles.get(column)?.split(|letter: char| !letter.is_alphanumeric());
            words.filter(|word| !word.is_empty()).skip(1).last()
        };
        let unit = match last_word(self.used[2]) {
            Some("m") => Some(Unit::M),
            Some("cm") => Some(Unit::Cm),
            Some("mm") => Some(Unit::Mm),
            _ => None,
        };
        let counts = match last_word(self.used[0]) {
            Some("ms") => Some(1e3),
            Some("us" | "µs") => Some(1e6),
            Some("ns") => Some(1e9),
            _ => None,
        };
        (unit, counts)
    }

    /// Whether `line` is a header that names every column that is needed.
    pub fn is_header(line: &str, separator: Separator, width: usize, subject: Subject) -> bool {
        Self::named(line, separator, width, subject).is_some()
    }

    fn named(line: &str, separator: Separator, width: usize, subject: Subject) -> Option<Self> {
        let is_comment = line.starts_with(['#', '%']);
        let line = line.trim_start_matches(['#', '%']);
        // A comment keeps its spaces when the rows below it are saved with another separator.
        let tabs = Separator::Mark('\t');
        let separators = [separator, tabs, Separator::Spaces];
        let separators =
            if separator == Separator::Spaces && line.contains('\t') { &separators[1..] } else { &separators[..] };
        separators.iter().find_map(|&separator| {
            let fields = separator.split(if is_comment { line.trim_start() } else { line });
            let is_unit = |field: &str| separator == Separator::Spaces && field.starts_with(['[', '(']);
            let mut names: Vec<String> = fields.into_iter().filter(|field| !is_unit(field)).map(bare_name).collect();
            // Rows that are cut at spaces lose the empty field above a column of row numbers.
            if names.len() > width && names[0].is_empty() {
                names.remove(0);
            }
            let column = |known: &[&str]| known.iter().find_map(|known| names.iter().position(|name| name == known));
            let time = column(&TIME);
            let frame = time.or(column(&FRAME))?;
            let is_robot = subject == Subject::Robot;
            let used = [frame, column(&ID).or(is_robot.then_some(frame))?, column(&X)?, column(&Y)?];
            let quaternion = column(&["qz"]).zip(column(&["qw"])).map(|(z, w)| Heading::Quaternion { z, w });
            let heading = column(&YAW).map(Heading::Yaw).or(quaternion).filter(|_| is_robot);
            let layout = match used {
                _ if time.is_some() => Layout::Crowdloop,
                [0, 1, 2, 4] if width == 8 => Layout::Obsmat,
                [frame, id, ..] if id < frame && (is_comment || width > 4) => Layout::Juelich,
                _ => Layout::EthUcy,
            };
            // Juelich's comments leave out the names of their last columns.
            let named =
                if is_comment && separator != Separator::Mark(',') { names.len().max(width) } else { names.len() };
            let step_end = (|| Some([column(&["endtime"])?, column(&["endx"])?, column(&["endy"])?]))();
            Some(Self {
                layout,
                used,
                has_id: used[1] != frame,
                heading,
                kind: column(&["kind"]),
                step_end,
                named: Some(named),
            })
        })
    }
}

fn starts_with_time(rows: &[Vec<&str>]) -> bool {
    let has_decimals = |column: usize| {
        rows.iter().filter_map(|row| number_with_comma(row.get(column)?)).any(|value| value.fract() != 0.0)
    };
    has_decimals(0) && !has_decimals(1)
}

fn bare_name(field: &str) -> String {
    // Vadere adds the number of the processor that wrote a column.
    let field = field.split_once("-pid").map_or(field, |(name, _)| name);
    field.chars().take_while(|letter| !"/[(".contains(*letter)).filter(|letter| letter.is_alphanumeric()).collect()
}

pub fn stated_unit(header: &[String]) -> Option<Unit> {
    let states = |word: &str| {
        let forms = [format!("x/{word}"), format!("(in{word})"), format!("x[{word}]"), format!("x({word})")];
        header.iter().map(|line| line.replace(' ', "")).any(|line| forms.iter().any(|form| line.contains(form)))
    };
    // As JuPedSim does, on a line that is about the positions.
    let spells_out = |prefix: &str| {
        let is_about_x = |line: &&String| line.split(|letter: char| !letter.is_alphabetic()).any(|word| word == "x");
        let forms = [format!("in {prefix}metre"), format!("in {prefix}meter")];
        header.iter().filter(is_about_x).any(|line| forms.iter().any(|form| line.contains(form)))
    };
    let units = [("cm", "centi", Unit::Cm), ("mm", "milli", Unit::Mm), ("m", "", Unit::M)];
    units.into_iter().find(|(word, prefix, _)| states(word) || spells_out(prefix)).map(|(.., unit)| unit)
}

pub fn stated_frame_rate(header: &[String]) -> Option<f64> {
    let after = |line: &'_ String| {
        ["framerate", "frame rate", "frame_rate"].iter().find_map(|word| Some(line.split_once(word)?.1.to_owned()))
    };
    let rest = header.iter().find_map(after)?;
    let mut words = rest.split([' ', '\t', ':', '=', ';', '"', 'f']).map(|word| word.trim_matches(','));
    words.find_map(number_with_comma).filter(|rate| (0.01..=1e4).contains(rate))
}
