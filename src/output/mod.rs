//! Files out: trajectories, pictures, recordings, JUnit and the HTML report.
#![allow(dead_code, unused_imports, reason = "suites and reports use the rest")]

mod file;
mod film;
pub(crate) mod picture;
mod run;
mod scenery;
pub(crate) mod text;
mod trajectories;

pub(crate) use file::{OutputFile, print, warn};
pub(crate) use film::Plan;
pub(crate) use run::{RunOutputs, RunPaths};
pub(crate) use scenery::Scenery;
