//! Metrics, expectations and suites: what is measured of an episode, and whether that passes.
#![allow(dead_code, unused_imports, reason = "suites and reports use the rest")]

mod delay;
mod motion;
mod proximity;
mod scorer;
mod social_force;
mod summary;
mod task;
mod verdict;
mod yardstick;

pub(crate) use scorer::Scorer;
pub(crate) use summary::{RunResult, Summary};
pub(crate) use yardstick::Yardstick;
