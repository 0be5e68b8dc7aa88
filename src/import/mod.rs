//! Scenarios of other simulators, in three stages: a reader fills a [`scene`], `settle` makes it
//! work among its walls, and `write` sets it out as YAML. Each notes what it had to change.

mod cell_walls;
mod hunav;
mod lattice;
mod notes;
mod pedsim;
mod scene;
mod settle;
mod write;

use std::path::{Path, PathBuf};

use crate::Error;
use crate::scenario::Source;
use crate::starter::read_map;

/// A finished import.
pub struct Imported {
    pub text: String,
    /// What was left out, changed or moved.
    pub notes: Vec<String>,
    /// The map that it uses.
    pub map: Option<PathBuf>,
}

/// Imports the file at `path`, on `map` if one is given, to be saved as `output`.
pub fn import(path: &Path, map: Option<&Path>, output: Option<&Path>) -> Result<Imported, Error> {
    let source = Source::read(path)?;
    let mut scene = if source.is_xml() { pedsim::read(&source)? } else { hunav::read(&source, map)? };
    scene.map = map.map(Path::to_path_buf).or(scene.map);
    scene.notes.splice(0..0, source.warnings.iter().cloned());
    let grid = scene.map.as_ref().map(|map| read_map(map, &mut scene.notes)).transpose()?.map(|(_, grid)| grid);
    settle::settle(&mut scene, grid.as_ref()).map_err(|cause| Error::new(&source.name, cause))?;
    let mut seen = std::collections::BTreeSet::new();
    scene.notes.retain(|note| seen.insert(note.clone()));
    let draft = write::draft(&scene, &path.file_name().unwrap_or_default().to_string_lossy(), output)?;
    Ok(Imported {
        text: draft.finish(&format!("the scenario made of {}", source.name))?,
        notes: scene.notes,
        map: scene.map,
    })
}
