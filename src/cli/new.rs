//! `crowdloop new`: a first scenario for a map.

use std::path::{Path, PathBuf};

use super::outcome::Outcome;
use crate::output::text::printable;
use crate::output::{OutputFile, print, warn};
use crate::scenario::nav2::Nav2Robot;
use crate::scenario::{Source, limits, map, text};
use crate::{Error, Vec2, starter};

#[derive(clap::Args)]
pub struct Args {
    /// A ROS map's YAML file
    map: PathBuf,
    /// Take the robot's shape, drive, limits, frames and scan topics from a Nav2 parameter file
    #[arg(long, value_name = "PARAMS.yaml")]
    nav2: Option<PathBuf>,
    /// A point of the area to use, in the map's frame; by default, the largest area inside the building
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = point)]
    at: Option<Vec2>,
    /// Where to write the scenario; by default, to standard output
    #[arg(short, long, value_name = "F.yaml")]
    output: Option<PathBuf>,
}

fn point(words: &str) -> Result<Vec2, &'static str> {
    let coordinate = |word: &str| text::number(word).filter(|metres| metres.abs() <= limits::COORDINATE_M);
    let point = words.split_once(',').and_then(|(x, y)| Some(Vec2::new(coordinate(x)?, coordinate(y)?)));
    point.ok_or("write two numbers of metres, such as 3.5,-2")
}

impl Args {
    pub fn run(self) -> Result<Outcome, Error> {
        let mut warnings = Vec::new();
        let robot = self.nav2.as_deref().map(|file| Nav2Robot::read(&Source::read(file)?)).transpose()?;
        let text = starter::scenario(&self.map, robot.as_ref(), self.at, self.output.as_deref(), &mut warnings);
        warnings.iter().for_each(|warning| warn(format_args!("warning: {}", printable(warning))));
        let text = text?;
        spare_map(&self.map, &self.output)?;
        if let Some((file, robot)) = self.nav2.as_deref().zip(robot) {
            OutputFile::check_distinct(&[file], &self.output)?;
            warn(format_args!("{} does not tell these things about the robot:", printable(&file.to_string_lossy())));
            robot.unknown.iter().for_each(|sentence| warn(format_args!("  {}", printable(sentence))));
        }
        save(&text, &self.output)
    }
}

/// Refuses an output that would replace a map's file or its image.
pub(super) fn spare_map(map: &Path, output: &Option<PathBuf>) -> Result<(), Error> {
    let image = map.is_file().then(|| Source::read(map).ok()).flatten().and_then(|source| map::image_path(&source));
    OutputFile::check_distinct(&[map, image.as_deref().unwrap_or(map)], output)
}

/// Writes a scenario to its file and says what to do next, or prints it.
pub(super) fn save(text: &str, output: &Option<PathBuf>) -> Result<Outcome, Error> {
    let Some(path) = output else { return print(text).map(|()| Outcome::Passed) };
    let mut file = OutputFile::create(path)?;
    file.put(text.as_bytes())?;
    OutputFile::commit([file])?;
    let path = printable(&path.to_string_lossy());
    warn(format_args!(
        "wrote {path}; `crowdloop run {path}` runs it, and `crowdloop check {path} --picture plan.png` draws it"
    ));
    Ok(Outcome::Passed)
}
