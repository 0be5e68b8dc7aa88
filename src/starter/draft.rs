//! A scenario that is written for people to read and change: YAML by the line, with comments.

use std::path::{Component, Path, PathBuf};

use crate::geometry::Vec2;
use crate::output::text::{printable, wrap};
use crate::scenario::{FORMAT_VERSION, Folder, Source};
use crate::{Error, Scenario, Setting, Simulation};

const COMMENT_COLUMNS: usize = 110;
/// Plain words that some YAML reader takes for something else.
const RESERVED: [&str; 11] = ["true", "false", "null", "yes", "no", "on", "off", "y", "n", "nan", "inf"];

pub struct Draft {
    text: String,
    /// Where it will be saved.
    folder: PathBuf,
}

impl Draft {
    /// A draft for the file `output`, or for the working directory.
    pub fn new(output: Option<&Path>) -> Self {
        let file = output.filter(|file| file.is_file() || !file.exists()).filter(|file| !file.starts_with("/dev"));
        Self { text: String::new(), folder: Path::new(".").join(file.and_then(Path::parent).unwrap_or(Path::new(""))) }
    }

    pub fn line(&mut self, line: impl AsRef<str>) {
        self.text += line.as_ref();
        self.text.push('\n');
    }

    /// Wrapped, with `lead` before its first line.
    pub fn comment(&mut self, lead: &str, words: &str) {
        for (index, line) in wrap(&legible(words), COMMENT_COLUMNS).iter().enumerate() {
            let lead = if index == 0 { lead.into() } else { " ".repeat(lead.len()) };
            self.line(format!("# {lead}{line}"));
        }
    }

    pub fn heading(&mut self, description: &str) {
        self.line(format!("version: {FORMAT_VERSION}\ndescription: {}", quoted(description)));
    }

    pub fn map(&mut self, map: &Path) -> Result<(), Error> {
        self.line(format!("map: {}", quoted(&self.name_of(map)?)));
        Ok(())
    }

    /// A file's path relative to the scenario, so that the two can be moved together.
    pub fn name_of(&self, file: &Path) -> Result<String, Error> {
        let unnamable = |cause: &dyn std::fmt::Display| {
            Error::new(file.display(), format!("cannot be named in a scenario: {cause}"))
        };
        // A map itself may be a link, and its image lies beside the link.
        let folder = Path::new(".")
            .join(file.parent().unwrap_or(Path::new("")))
            .canonicalize()
            .map_err(|cause| unnamable(&cause))?;
        let target = folder.join(file.file_name().unwrap_or_default());
        let missing = |_| Error::new(self.folder.display(), "cannot be written to: the folder does not exist");
        let home = self.folder.canonicalize().map_err(missing)?;
        let shared = home.components().zip(target.components()).take_while(|(a, b)| a == b).count();
        let ups = home.components().skip(shared).map(|_| Component::ParentDir);
        let is_apart = shared <= 1;
        let path = if is_apart { target } else { ups.chain(target.components().skip(shared)).collect() };
        path.to_str().map(String::from).ok_or_else(|| unnamable(&"its path is not UTF-8"))
    }

    /// The scenario that the text reads as. Errors call it `name`.
    pub fn read(&self, name: &str) -> Result<Scenario, Error> {
        Scenario::from_source(name.into(), Source::new(name, &self.text, Folder::Disk(self.folder.clone())), &[])
    }

    pub fn into_text(self) -> String {
        self.text
    }

    /// The text, once it has been read back and started. Errors call it `name`.
    pub fn finish(self, name: &str) -> Result<String, Error> {
        let scenario = self.read(name)?;
        let seed = scenario.seed();
        Simulation::new(&Setting::new(scenario)?, seed)?;
        Ok(self.text)
    }
}

/// Without the characters that YAML forbids or takes for line ends.
fn legible(words: &str) -> String {
    printable(words).replace(['\u{2028}', '\u{2029}', '\u{fffe}', '\u{ffff}', '\u{feff}', '\u{a0}'], " ")
}

/// Text as a YAML scalar, in quotes unless it is a plain word or path.
pub fn quoted(words: &str) -> String {
    let is_plain = (words.starts_with(|letter: char| letter.is_alphabetic() || letter == '/')
        || words.starts_with("../"))
        && words.chars().all(|letter| letter.is_alphanumeric() || "_-./ ".contains(letter))
        && !words.ends_with(' ')
        && !RESERVED.contains(&words.to_lowercase().as_str())
        && words.parse::<f64>().is_err();
    if is_plain {
        return words.into();
    }
    let escaped = |letter: char| match letter.to_string() {
        _ if matches!(letter, '"' | '\\') => format!("\\{letter}"),
        plain if legible(&plain) == plain => plain,
        _ => format!("\\u{:04x}", u32::from(letter)),
    };
    format!("\"{}\"", words.chars().map(escaped).collect::<String>())
}

/// To so many decimals, and never `-0`.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// `[x, y]` to the micrometre, which keeps what a file gave and drops what arithmetic added.
pub fn xy(p: Vec2) -> String {
    format!("[{}, {}]", rounded(p.x, 6), rounded(p.y, 6))
}

pub fn points(points: impl IntoIterator<Item = Vec2>) -> String {
    format!("[{}]", points.into_iter().map(xy).collect::<Vec<_>>().join(", "))
}

/// The corners of the rectangle that reaches `half` each way from `centre`.
pub fn outline(centre: Vec2, half: Vec2) -> String {
    points(
        [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| centre + Vec2::new(x * half.x, y * half.y)),
    )
}
