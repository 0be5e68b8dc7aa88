//! The scenarios that a name on the command line stands for: a file, a folder, a built-in one or the standard suite.

use std::path::{Path, PathBuf};

use crate::Error;
use crate::scenario::{Source, builtin, map};

const STANDARD: &str = "standard";
/// Goes up whenever a scenario of the suite changes; a test holds it to that.
pub const STANDARD_VERSION: u32 = 1;

pub fn is_standard(source: &str) -> bool {
    Path::new(source).parent() == Some(Path::new(STANDARD)) && !Path::new(source).is_file()
}

pub fn expand(name: &Path) -> Result<Vec<PathBuf>, Error> {
    let text = name.to_string_lossy();
    let (suite, version) = text.split_once('@').map_or((&*text, None), |(suite, version)| (suite, Some(version)));
    if suite == STANDARD && !name.is_file() {
        if version.is_some_and(|version| version.parse() != Ok(STANDARD_VERSION)) {
            return Err(Error::new(text, format!("this release has version {STANDARD_VERSION} of the suite")));
        }
        let members = builtin::scenarios().into_iter().map(|(name, _)| name).filter(|name| is_standard(name));
        return Ok(members.map(PathBuf::from).collect());
    }
    let is_built_in = builtin::scenarios().iter().any(|&(built_in, _)| built_in == text);
    if name.is_dir() && !is_built_in { scenarios_in(name) } else { Ok(vec![name.into()]) }
}

/// The YAML files of a folder that are not maps.
fn scenarios_in(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let unreadable = |fault| Error::new(folder.display(), fault);
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        let is_yaml =
            path.extension().is_some_and(|end| end.eq_ignore_ascii_case("yaml") || end.eq_ignore_ascii_case("yml"));
        if is_yaml && path.is_file() && !map::is_map(&Source::read(&path)?.tree()?) {
            found.push(path);
        }
    }
    found.sort();
    if found.is_empty() { Err(Error::new(folder.display(), "holds no scenario (*.yaml)")) } else { Ok(found) }
}
