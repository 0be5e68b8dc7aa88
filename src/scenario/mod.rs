//! Files in: the scenario format, its validation, and ROS maps.

mod actions;
pub(crate) mod builtin;
mod decode;
pub(crate) mod expect;
mod extends;
mod files;
mod fixtures;
mod folder;
mod grid;
mod inheritance;
mod key;
pub(crate) mod lidar;
pub(crate) mod limits;
pub(crate) mod map;
mod map_image;
pub(crate) mod models;
mod names;
pub(crate) mod nav2;
mod obstacles;
mod overrides;
mod people;
mod places;
pub(crate) mod planner;
mod quantity;
pub(crate) mod recording;
mod robot_definition;
mod robots;
pub(crate) mod sensors;
mod source;
mod spec;
pub(crate) mod text;
mod trigger;
mod yaml;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use actions::*;
pub(crate) use fixtures::*;
pub(crate) use folder::*;
pub use grid::OccupancyGrid;
pub(crate) use key::*;
pub(crate) use names::*;
pub(crate) use obstacles::*;
pub(crate) use people::*;
pub(crate) use places::*;
pub(crate) use quantity::*;
pub(crate) use robot_definition::{robot_file, with_robot};
pub(crate) use robots::*;
pub use robots::{Drive, Vehicle};
pub(crate) use source::*;
pub(crate) use spec::*;
pub(crate) use trigger::*;

use crate::Error;
use crate::geometry::Rect;

/// A scenario as read from its file, with its map, and with every value in range.
#[derive(Clone, Debug)]
pub struct Scenario {
    name: String,
    pub(crate) spec: Spec,
    pub(crate) map: Option<Arc<OccupancyGrid>>,
    pub(crate) source: Source,
    pub(crate) warnings: Vec<String>,
    /// Whether its robot was put in from another file, and so may not fit it.
    pub(crate) has_replaced_robot: bool,
}

impl Scenario {
    /// Reads a file, or a built-in scenario by name. Each override is `dotted.key=value`, or `robot=FILE` for what
    /// `--robot` does.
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

    pub(crate) fn from_source(name: String, mut source: Source, overrides: &[String]) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let mut tree = extends::resolve(&mut source, &mut Vec::new(), &mut warnings)?;
        let mut goal_checker = nav2::GoalChecker::default();
        for assignment in overrides {
            let keys = match robot_file(assignment) {
                Some(file) => {
                    let (keys, checker) = robot_definition::apply(&mut tree, file, &mut warnings)?;
                    goal_checker = checker;
                    keys
                }
                None => vec![overrides::apply(&mut tree, assignment)?],
            };
            keys.into_iter().for_each(|key| source.note_override(key, assignment));
        }
        refuse_other_formats(&source, &tree)?;
        Spec::check_version(&tree).map_err(|problem| source.explain(problem))?;
        let mut spec: Spec = source.decode(&tree)?;
        drop(tree);
        let is_resolved = Key::root().at("extends").require(spec.extends.is_none(), "can be given only in a file");
        let checked = is_resolved.and_then(|()| spec.check_limits()).and_then(|()| spec.validate());
        checked.map_err(|problem| source.explain(problem))?;
        let mut lines_left = limits::RECORDING_LINES;
        for (index, population) in spec.people.iter_mut().enumerate() {
            if let Some(recording) = &mut population.recording {
                let key = Key::root().at("people").at(index).at("recording");
                recording.load(recording::Subject::People, &source, &key, &mut lines_left, &mut warnings)?;
            }
        }
        for (index, robot) in spec.robots.iter_mut().enumerate() {
            if let Some(recording) = &mut robot.recording {
                let key = Key::root().at("robots").at(index).at("recording");
                recording.load(recording::Subject::Robot, &source, &key, &mut lines_left, &mut warnings)?;
                robot.start =
                    recording.pose_at(0.0).map_or(robot.start, |pose| [pose.position.x, pose.position.y, pose.yaw]);
            }
        }
        let map = match &spec.map {
            None => None,
            Some(path) => {
                let key = Key::root().at("map");
                let folder = source.folder_for(&key, path);
                let file = Source::open(&folder, &folder.find(path, &mut warnings));
                Some(Arc::new(map::load(&file.map_err(|error| source.explain(key.problem(error)))?, &mut warnings)?))
            }
        };
        warnings.extend(recordings_off_the_floor(&spec, map.as_deref()));
        warnings.extend(spec.robots.iter().flat_map(|robot| goal_checker.warnings(robot)));
        let has_replaced_robot = overrides.iter().any(|assignment| robot_file(assignment).is_some());
        Ok(Self { name, spec, map, source, warnings, has_replaced_robot })
    }

    /// The same files with other keys. Its recordings must have been loaded.
    pub(crate) fn with_spec(&self, mut spec: Spec) -> Result<Self, Error> {
        // A meeting that the original intends is no part of what is made from it.
        for people in spec.people.iter_mut().filter(|people| people.intended_encounter().is_some()) {
            people.encounter = people.first_trigger().map(|_| false);
            people.encounter_distance = None;
        }
        spec.validate().map_err(|problem| Error::new(&self.name, problem.cause))?;
        let source = self.source.clone();
        Ok(Self {
            name: self.name.clone(),
            spec,
            map: self.map.clone(),
            source,
            warnings: Vec::new(),
            has_replaced_robot: false,
        })
    }

    /// Where the file is that `key` names as `path`.
    pub(crate) fn path_of(&self, key: &Key, path: &str) -> PathBuf {
        let folder = self.source.folder_for(key, path);
        let found = folder.find(path, &mut Vec::new());
        if let Folder::Disk(folder) = folder { folder.join(found) } else { found.into() }
    }

    /// The same for a recording of people or of a robot.
    pub(crate) fn path_of_recording(&self, path: &str) -> PathBuf {
        let of_people = self.spec.people.iter().enumerate().map(|(index, it)| ("people", index, &it.recording));
        let of_robots = self.spec.robots.iter().enumerate().map(|(index, it)| ("robots", index, &it.recording));
        let found =
            of_people.chain(of_robots).find(|(.., recording)| recording.as_ref().is_some_and(|it| it.file == path));
        found.map_or(path.into(), |(list, index, _)| {
            self.path_of(&Key::root().at(list).at(index).at("recording").at("file"), path)
        })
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

/// A warning for each recording whose people never come onto the map or among the walls, so that a robot meets nobody.
fn recordings_off_the_floor(spec: &Spec, map: Option<&OccupancyGrid>) -> Vec<String> {
    let corners = map.into_iter().flat_map(|map| {
        [[0, 0], [map.width, 0], [0, map.height], [map.width, map.height]]
            .map(|[x, y]| map.point_at(x as f64, y as f64))
    });
    let floor = Rect::around(spec.walls.iter().flatten().map(|&point| point.into()).chain(corners));
    // A single wall encloses nothing.
    let Some(floor) = floor.filter(|floor| floor.size().min() > 0.0) else { return Vec::new() };
    let recordings = spec.people.iter().filter_map(|people| people.recording.as_ref());
    let outside = recordings.filter(|recording| !recording.enters(floor));
    outside
        .map(|it| format!("{}: all of its people stay outside the walls and the map; check `origin`", it.file))
        .collect()
}

/// Names the command for a file that is not a scenario, where its first unknown key would say little.
fn refuse_other_formats(source: &Source, tree: &serde_json::Value) -> Result<(), Error> {
    let cause = if tree.get("image").is_some() && tree.get("resolution").is_some() {
        "is a map, not a scenario; `crowdloop new` writes a scenario for it"
    } else if tree.get("hunav_loader").is_some() {
        "is a HuNavSim file; `crowdloop import` makes a scenario of it"
    } else {
        return Ok(());
    };
    Err(Error::new(&source.name, cause))
}
