//! Files in: the scenario format, its validation, and ROS maps.

mod actions;
pub(crate) mod builtin;
pub(crate) mod expect;
mod grid;
mod key;
pub(crate) mod limits;
pub(crate) mod map;
pub(crate) mod models;
mod obstacles;
mod overrides;
mod people;
mod places;
pub(crate) mod planner;
mod quantity;
pub(crate) mod recording;
mod robots;
mod scene;
pub(crate) mod sensors;
mod source;
mod spec;
pub(crate) mod text;

use std::path::Path;
use std::sync::Arc;

pub use grid::OccupancyGrid;
pub use robots::{Drive, Vehicle};
pub(crate) use {actions::*, key::*, obstacles::*, people::*, places::*, quantity::*, robots::*, scene::*};
pub(crate) use {source::*, spec::*};

use crate::Error;

/// A scenario as read from its file, with its map, and with every value in range.
#[derive(Clone, Debug)]
pub struct Scenario {
    name: String,
    pub(crate) spec: Spec,
    pub(crate) map: Option<Arc<OccupancyGrid>>,
    pub(crate) source: Source,
    pub(crate) warnings: Vec<String>,
}

impl Scenario {
    /// Reads a file, or a built-in scenario by name. Each override is `dotted.key=value`.
    pub fn load(path_or_name: impl AsRef<Path>, overrides: &[String]) -> Result<Self, Error> {
        let path = path_or_name.as_ref();
        let source = if path.is_file() { Source::read(path)? } else { builtin::or_special_file(path)? };
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self::from_source(name, source, overrides)
    }

    /// Reads YAML or JSON text; paths in it are relative to the working directory.
    pub fn parse(name: &str, text: &str, overrides: &[String]) -> Result<Self, Error> {
        Self::from_source(name.into(), Source::new(name, text, Folder::Disk(".".into())), overrides)
    }

    fn from_source(name: String, mut source: Source, overrides: &[String]) -> Result<Self, Error> {
        let mut tree = source.tree()?;
        for assignment in overrides {
            let key = overrides::apply(&mut tree, assignment)?;
            // A path given on the command line is the user's own, also for a built-in scenario.
            if key == Key::root().at("map") && matches!(source.folder, Folder::BuiltIn) {
                source.folder = Folder::Disk(".".into());
            }
            source.note_override(key, assignment);
        }
        Spec::check_version(&tree).map_err(|problem| source.explain(problem))?;
        let mut spec: Spec = source.decode(&tree)?;
        spec.validate().map_err(|problem| source.explain(problem))?;
        let mut warnings = Vec::new();
        for (index, population) in spec.people.iter_mut().enumerate() {
            if let Some(recording) = &mut population.recording {
                recording.load(&source, &Key::root().at("people").at(index).at("recording"), &mut warnings)?;
            }
        }
        let map = match &spec.map {
            None => None,
            Some(path) => {
                let unreadable = |error| source.explain(Key::root().at("map").problem(error));
                Some(Arc::new(map::load(&source.folder.open(path).map_err(unreadable)?, &mut warnings)?))
            }
        };
        Ok(Self { name, spec, map, source, warnings })
    }

    /// The built-in name, or the file's name without its extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The seed that the scenario names.
    pub fn seed(&self) -> u64 {
        self.spec.seed
    }

    /// What is allowed but probably not meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
