//! Metrics, expectations and suites: what is measured of an episode, and whether that passes.

mod baselines;
mod conduct;
mod delay;
mod episode_document;
mod file_version;
mod incident;
mod intended;
mod legs;
mod motion;
mod moved_body;
mod proximity;
mod reference_values;
mod robot_score;
#[cfg(test)]
mod round_tests;
mod scorecard;
mod scorer;
#[cfg(test)]
mod scripted;
mod social_force;
mod statistics;
mod suite;
mod summary;
mod task;
#[cfg(test)]
mod tests;
mod values;
mod verdict;

pub(crate) use baselines::{BASELINES, Driven, add_baselines};
pub(crate) use episode_document::EpisodeDocument;
pub(crate) use file_version::FileVersion;
pub(crate) use incident::{Fault, Incident};
pub(crate) use proximity::CLEARANCE_REACH_M;
pub(crate) use reference_values::ReferenceValues;
pub(crate) use scorecard::Scorecard;
pub(crate) use scorer::Scorer;
pub(crate) use statistics::Estimate;
pub(crate) use suite::*;
pub(crate) use summary::{Failure, RobotSummary, Summary};
