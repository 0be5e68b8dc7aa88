//! A folder to put files in, and to run the command in.

use std::path::PathBuf;
use std::process::Command;

use crowdloop::{Error, Scenario, Setting, Simulation};

pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn try_start(&self, name: &str) -> Result<Simulation, Error> {
        Simulation::new(&Setting::new(Scenario::load(self.path(name), &[])?)?, 1)
    }

    #[track_caller]
    pub fn start(&self, name: &str) -> Simulation {
        self.try_start(name).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Runs `crowdloop` under a 2 GB memory cap; returns its status and all that it printed.
    pub fn command(&self, arguments: &[&str]) -> (i32, String) {
        let capped = ["-c", "ulimit -v 2000000 && exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_crowdloop")];
        let output = Command::new("sh").args(capped).args(arguments).current_dir(&self.0).output().unwrap();
        (output.status.code().unwrap_or(-1), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }

    #[track_caller]
    pub fn assert_refuses(&self, arguments: &[&str], words: &[&str]) {
        let (status, printed) = self.command(arguments);
        assert!(status == 2 && words.iter().all(|word| printed.contains(word)), "{words:?}: {status}, {printed}");
    }
}

/// A ROS map's YAML file.
pub fn map_yaml(image: &str, resolution: f64) -> String {
    format!(
        "image: {image}\nresolution: {resolution}\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )
}

/// A binary PGM with `grey(column, row)`, rows counted from the bottom.
pub fn pgm(width: usize, height: usize, grey: impl Fn(usize, usize) -> u8) -> Vec<u8> {
    let pixels = (0..width * height).map(|index| grey(index % width, height - 1 - index / width));
    format!("P5\n{width} {height}\n255\n").bytes().chain(pixels).collect()
}
