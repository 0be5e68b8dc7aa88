//! The files on the disk that a scenario is read from.

use std::path::{Path, PathBuf};

use super::{Folder, Key, Scenario, Source, extends, map, robot_file};

impl Scenario {
    /// All of them, which no output may replace.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let mut robots: Vec<&Path> = self.source.assignments().filter_map(robot_file).collect();
        robots.dedup();
        let of_robots = robots.into_iter().filter_map(read_again).flat_map(|mut robot| {
            // Nav2's parameters extend nothing, and need not read as a scenario does.
            let _ = extends::resolve(&mut robot, &mut Vec::new(), &mut Vec::new());
            with_bases(&robot)
        });
        with_bases(&self.source).into_iter().chain(of_robots).chain(self.data_files()).collect()
    }

    /// The map, its image and the recordings, each once.
    pub(crate) fn data_files(&self) -> Vec<PathBuf> {
        let map = self.spec.map.as_ref().map(|map| self.path_of(&Key::root().at("map"), map));
        let image = map.as_deref().and_then(read_again).and_then(|source| map::image_path(&source));
        let of_people = self.spec.people.iter().filter_map(|people| people.recording.as_ref());
        let of_robots = self.spec.robots.iter().filter_map(|robot| robot.recording.as_ref());
        let recordings = of_people.chain(of_robots).map(|recording| self.path_of_recording(&recording.file));
        let mut files = Vec::new();
        for file in map.into_iter().chain(image).chain(recordings) {
            if file.is_file() && !files.contains(&file) {
                files.push(file);
            }
        }
        files
    }
}

/// Opening a pipe again would wait for ever.
fn read_again(path: &Path) -> Option<Source> {
    path.is_file().then(|| Source::read(path).ok()).flatten()
}

/// The file and those that it extends.
fn with_bases(source: &Source) -> Vec<PathBuf> {
    let chain = std::iter::successors(Some(source), |source| source.base.as_ref().map(|base| &base.source));
    chain.filter(|source| matches!(source.folder, Folder::Disk(_))).map(|source| source.name.clone().into()).collect()
}
