//! What the lines above a recording's rows say: the names of the columns, their units and the frame rate.

use super::fields::Separator;
use super::format::Unit;
use crate::scenario::text::number_with_comma;

// Each name in lower case, without its unit, spaces or underscores. An earlier one is preferred.
const TIME: [&str; 5] = ["time", "t", "timestamp", "seconds", "simtime"];
const FRAME: [&str; 7] = ["frame", "fr", "frameid", "framenumber", "frameno", "framenum", "timestep"];
const ID: [&str; 10] =
    ["id", "ped", "pedid", "pedestrian", "pedestrianid", "person", "personid", "persid", "trackid", "agentid"];
const X: [&str; 9] = ["x", "posx", "xpos", "positionx", "xest", "tx", "startx", "xcenter", "xcentre"];
const Y: [&str; 9] = ["y", "posy", "ypos", "positiony", "yest", "ty", "starty", "ycenter", "ycentre"];

/// The words for each unit of time, and how many of it make a second.
pub const TIME_UNITS: [(&[&str], f64); 5] = [
    (&["s", "sec", "secs", "seconds"], 1.0),
    (&["ms", "msec", "millis", "milliseconds"], 1e3),
    (&["us", "µs", "μs", "usec", "micros", "microseconds"], 1e6),
    (&["ns", "nsec", "nanos", "nanoseconds"], 1e9),
    (&["min", "minutes"], 1.0 / 60.0),
];
const LENGTH_UNITS: [(&[&str], Unit); 4] = [
    (&["m", "metres", "meters"], Unit::M),
    (&["cm"], Unit::Cm),
    (&["mm"], Unit::Mm),
    (&["ft", "feet"], Unit::Metres(0.3048)),
];

/// One line in lower case, as the titles of the columns.
pub struct Titles {
    pub texts: Vec<String>,
    /// Of each, the letters and digits before any bracket.
    names: Vec<String>,
    pub is_comment: bool,
    pub separator: Separator,
}

impl Titles {
    /// The ways to cut `line` above rows of `width` fields, the likeliest first.
    pub fn readings(line: &str, separator: Separator, width: usize) -> Vec<Self> {
        // A comment keeps its spaces when the rows below it are saved with another separator.
        let tabs = Separator::Mark('\t');
        let mut separators = if separator == Separator::Spaces { vec![] } else { vec![separator] };
        separators.extend(line.contains('\t').then_some(tabs));
        // Where tabs separate all of the titles, a space is part of one.
        let has_tabs = tabs.split(line).iter().filter(|title| !title.is_empty()).count() >= width;
        separators.extend((!has_tabs).then_some(Separator::Spaces));
        let mut readings: Vec<Self> = separators.into_iter().map(|it| Self::new(line, it, width)).collect();
        if has_tabs && separator == Separator::Spaces {
            // Rows that are cut at spaces have no empty fields, so a run of tabs is one.
            readings.iter_mut().filter(|titles| titles.len() > width).for_each(Self::drop_empty);
        }
        readings
    }

    fn new(line: &str, separator: Separator, width: usize) -> Self {
        let is_comment = line.starts_with(['#', '%']);
        let line = if is_comment { line.trim_start_matches(['#', '%']).trim_start() } else { line };
        let mut texts: Vec<String> = Vec::new();
        for field in separator.split(line) {
            match texts.last_mut().filter(|_| separator == Separator::Spaces && field.starts_with(['[', '('])) {
                Some(title) => *title += &format!(" {field}"),
                None => texts.push(field.into()),
            }
        }
        // Rows that are cut at spaces lose the empty field above a column of row numbers.
        if texts.len() > width && bare_name(&texts[0]).is_empty() {
            texts.remove(0);
        }
        Self { names: texts.iter().map(|text| bare_name(text)).collect(), texts, is_comment, separator }
    }

    fn drop_empty(&mut self) {
        self.texts.retain(|text| !text.is_empty());
        self.names = self.texts.iter().map(|text| bare_name(text)).collect();
    }

    pub fn len(&self) -> usize {
        self.texts.len()
    }

    /// Whether there is a word for each of `width` columns, which a sentence seldom has.
    pub fn fit(&self, width: usize) -> bool {
        let may_end_empty = self.separator != Separator::Spaces && !self.is_comment;
        (self.len() == width || (self.len() > width && may_end_empty))
            && self.texts.iter().all(|text| number_with_comma(text).is_none())
    }

    /// The column of the first of the `known` names that is there.
    pub fn column(&self, known: &[&str]) -> Option<usize> {
        known.iter().find_map(|known| self.names.iter().position(|name| name == known))
    }

    /// The same, where a name may also end in one of the `units`.
    fn measure<T: Copy>(&self, known: &[&str], units: &[(&[&str], T)]) -> Option<usize> {
        let has_unit = |name: &String, known: &str| name.strip_prefix(known).and_then(|it| unit(it, units)).is_some();
        self.column(known).or_else(|| known.iter().find_map(|it| self.names.iter().position(|name| has_unit(name, it))))
    }

    pub fn time(&self) -> Option<usize> {
        self.measure(&TIME, &TIME_UNITS)
    }

    pub fn frame(&self) -> Option<usize> {
        self.column(&FRAME)
    }

    pub fn id(&self) -> Option<usize> {
        self.column(&ID)
    }

    /// A column such as `track_id` beside a bare `id`, which then often counts the rows.
    pub fn closer_id(&self) -> Option<usize> {
        let closer: Vec<&str> = ID[1..].iter().copied().filter(|name| name.ends_with("id")).collect();
        self.column(&ID[..1]).and(self.column(&closer))
    }

    pub fn x(&self) -> Option<usize> {
        self.measure(&X, &LENGTH_UNITS)
    }

    pub fn y(&self) -> Option<usize> {
        self.measure(&Y, &LENGTH_UNITS)
    }

    /// How many of a column's counts make a second, if a title such as `time [ms]` or `TimeMs` says so.
    pub fn counts_per_s(&self, column: usize) -> Option<f64> {
        self.unit_of(column, &TIME, &TIME_UNITS)
    }

    pub fn length_unit(&self, column: usize) -> Option<Unit> {
        self.unit_of(column, &X, &LENGTH_UNITS)
    }

    fn unit_of<T: Copy>(&self, column: usize, known: &[&str], units: &[(&[&str], T)]) -> Option<T> {
        let words = self.texts.get(column)?.split(|letter: char| !letter.is_alphanumeric());
        let last_word = words.filter(|word| !word.is_empty()).skip(1).last();
        // The end of `times` or `ts` is no unit.
        let endings = known.iter().filter_map(|known| self.names[column].strip_prefix(known)).filter(|&end| end != "s");
        last_word.into_iter().chain(endings).find_map(|word| unit(word, units))
    }
}

fn unit<T: Copy>(word: &str, units: &[(&[&str], T)]) -> Option<T> {
    units.iter().find(|(words, _)| words.contains(&word)).map(|&(_, unit)| unit)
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
