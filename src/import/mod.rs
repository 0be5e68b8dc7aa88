//! Scenarios of other simulators, in three stages: a reader fills a [`Scene`], `settle` makes it
//! work among its walls, and `write` sets it out as YAML. Each notes what it had to change.

mod hunav;
mod pedsim;
mod settle;
mod write;

use std::path::{Path, PathBuf};

use crate::Error;
use crate::geometry::{Pose, Vec2};
use crate::scenario::{Quantity, Reaction, ReactionSpec, Source};
use crate::starter::read_map;

/// A finished import.
pub struct Imported {
    pub text: String,
    /// What was left out, changed or moved.
    pub notes: Vec<String>,
    /// The map that it uses.
    pub map: Option<PathBuf>,
}

#[derive(Default)]
struct Scene {
    simulator: &'static str,
    map: Option<PathBuf>,
    walls: Vec<[Vec2; 2]>,
    places: Vec<Place>,
    crowds: Vec<Crowd>,
    robots: Vec<Robot>,
    notes: Vec<String>,
}

#[derive(Clone, PartialEq)]
struct Place {
    name: String,
    at: Vec2,
    kind: PlaceKind,
}

#[derive(Clone, Copy, PartialEq)]
enum PlaceKind {
    Point {
        radius: f64,
    },
    /// From the head to the tail.
    Queue {
        direction: Vec2,
    },
    /// A disc where people leave; settling makes it an exit.
    Sink {
        radius: f64,
    },
    Exit {
        ends: [Vec2; 2],
    },
}

/// People who start alike and share a route.
#[derive(Clone)]
struct Crowd {
    name: String,
    start: Start,
    /// People a second, in place of the start's count.
    rate: Option<f64>,
    speed: Option<f64>,
    radius: f64,
    facing: Option<Vec2>,
    group_size: Option<Quantity>,
    reaction: Option<(Reaction, ReactionSpec)>,
    /// Indices of places.
    route: Vec<usize>,
    loops: bool,
}

#[derive(Clone)]
enum Start {
    At(Vec<Vec2>),
    Within { centre: Vec2, half: Vec2, count: u32 },
}

struct Robot {
    start: Pose,
    goal: Option<Vec2>,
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

/// "`a`, `b`, `c`", cut short when there are many.
fn listed(names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const MOST_NAMES: usize = 30;
    let mut names = names.into_iter();
    let list = names.by_ref().take(MOST_NAMES).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}
