//! Running the built command in a folder of its own.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub struct Shell(tempfile::TempDir);

pub struct Ran {
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Shell {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            std::fs::create_dir_all(shell.path(name).parent().unwrap()).unwrap();
            std::fs::write(shell.path(name), text).unwrap();
        }
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let names = std::fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<String> = names.map(|name| name.into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A line for `sh`, with `crowdloop` on its path.
    pub fn command(&self, line: &str) -> Command {
        let folder = Path::new(env!("CARGO_BIN_EXE_crowdloop")).parent().unwrap();
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path()).env("XDG_CACHE_HOME", self.path("cache"));
        command.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
        command
    }

    /// Runs the line, which must end with this exit status.
    #[track_caller]
    pub fn run(&self, status: i32, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        assert_eq!(output.status.code(), Some(status), "{line}\n{out:.2000}\n{err}");
        Ran { out, err }
    }

    /// Runs a line that must be refused as bad input, with these words and no result.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &str) {
        let Ran { out, err } = self.run(2, line);
        assert!(err.contains(words) && out.is_empty(), "{line}\n{out}\n{err}");
    }
}

/// A result less what differs from one run to the next.
pub fn timeless(mut value: Value) -> Value {
    match &mut value {
        Value::Array(items) => items.iter_mut().for_each(|item| *item = timeless(item.take())),
        Value::Object(entries) => {
            entries.shift_remove("step_seconds");
            entries.values_mut().for_each(|item| *item = timeless(item.take()));
        }
        _ => {}
    }
    value
}

/// A robot crosses a room that three people walk through.
pub const ROOM: &str = "
duration: 30
walls: [[[0, 0], [10, 0], [10, 6], [0, 6], [0, 0]]]
places:
  door: {exit: [[0.5, 4], [0.5, 6]]}
people:
  - {count: 3, area: [[7, 4], [9, 4], [9, 5.5], [7, 5.5]], do: [go: door]}
robots:
  - {start: [1, 1, 0], goal: [6, 1], planner: follow_path}
expect:
  success: true
";
