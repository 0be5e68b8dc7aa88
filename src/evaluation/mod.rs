//! Metrics, expectations and suites: what is measured of an episode, and whether that passes.

mod delay;
mod motion;
mod proximity;
mod scorer;
mod social_force;
mod statistics;
mod suite;
mod summary;
mod task;
#[cfg(test)]
mod tests;
mod verdict;
mod yardstick;

pub(crate) use scorer::Scorer;
pub(crate) use statistics::Estimate;
pub(crate) use suite::*;
pub(crate) use summary::{RunResult, Stamp, Summary};
pub(crate) use yardstick::Yardstick;
