//! The version numbers in results and recordings.

use serde::{Deserialize, Serialize};

use crate::Error;

/// The version of the results and recordings that this release writes, and the only one that it reads.
pub const FORMAT: u32 = 1;

/// It is raised by each release whose people walk differently, since an episode then no longer repeats an older one.
const CROWD: u32 = 3;

/// What wrote a result or a recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "struct Stamp")]
pub struct FileVersion {
    pub format_version: u32,
    pub crowdloop_version: String,
    #[serde(default = "FileVersion::first_crowd")]
    pub crowd_version: u32,
}

impl FileVersion {
    pub fn current() -> Self {
        Self { format_version: FORMAT, crowdloop_version: env!("CARGO_PKG_VERSION").into(), crowd_version: CROWD }
    }

    /// The crowd version of a file that gives none.
    pub fn first_crowd() -> u32 {
        1
    }

    /// Refuses a file of another format.
    pub fn check(&self, file: &str) -> Result<(), Error> {
        let Self { format_version, crowdloop_version, .. } = self;
        let cause = format!(
            "has format {format_version}, of crowdloop {crowdloop_version}; this release reads format {FORMAT}"
        );
        if *format_version == FORMAT { Ok(()) } else { Err(Error::new(file, cause)) }
    }
}
