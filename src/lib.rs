//! A crowd in the loop of a robot's planner.
//!
//! Read a [`Scenario`], prepare it as a [`Setting`], and step a [`Simulation`] of it, with your own
//! [`Planner`] or a built-in one.
//!
//! | For the metrics and the verdict of | Use |
//! |---|---|
//! | One episode, as with `crowdloop run` | [`Episode`] |
//! | Many episodes, as with `crowdloop test` | [`Suite`] |
//! | A search for a failure, as with `crowdloop find` | [`Find`] |
//! | A simulation that you step yourself | [`Evaluator`] |
//!
//! `docs/architecture.md` describes the layers.

#![warn(missing_docs)]

mod body;
#[doc(hidden)]
pub mod cli;
mod crowd;
#[doc(hidden)]
pub mod embedding;
mod error;
mod evaluation;
mod geometry;
mod harness;
mod import;
mod obstacles;
mod output;
mod parallel;
mod planner;
mod random;
mod robot;
#[cfg(feature = "ros")]
pub mod ros;
mod routing;
mod scenario;
mod search;
mod sim;
mod starter;
mod world;

pub use body::{Body, Kind, State};
pub use crowd::{CrowdModel, Pedestrian, PeopleCounts, register_crowd_model};
pub use error::Error;
pub use geometry::{BadFootprint, Footprint, Pose, Rect, Vec2};
pub use harness::{Episode, EpisodeResult, Evaluator, Suite, SuiteResult};
pub use planner::*;
pub use robot::sensors::{Scan, Track};
pub use robot::{Cause, Command, Contact, DriveState, Goal, Motion, Robot, Touched};
pub use scenario::expect::Metric;
pub use scenario::models::crowd_models;
pub use scenario::{Drive, OccupancyGrid, Scenario, Vehicle};
pub use search::{Find, FindResult, Finding};
pub use sim::{Setting, Simulation};
