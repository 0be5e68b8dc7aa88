//! Planners. They see what a real robot would, and never the crowd's state.
//!
//! Every built-in planner is a `Pipeline`, which filters the tracks and works out the task, round a `LocalPlanner`,
//! which chooses the control. Most local planners follow the cost-to-go of a `GlobalPlanner`, and pass their control
//! through `safety_filter`. Tuned values are in the files called `tuning.rs`, and at the top of the two planners that
//! are one file.

mod clearance;
mod cost_to_go;
mod dpc;
mod faulty;
mod flock;
mod follow_path;
mod following;
mod free_space;
mod global_planner;
mod grid_frame;
mod interface;
mod last_seen;
mod local_planner;
mod manoeuvre;
mod motion_model;
mod paper;
mod path_finder;
mod perception;
mod person_search;
mod pipeline;
mod progress;
mod reference;
mod registry;
mod safety_filter;
mod task;
#[cfg(test)]
mod test_maps;
mod tracks;
mod tuning;
mod with_lidar;

pub use crate::scenario::planner::{DpcParameters, Perception};
pub use interface::{Observation, Planner, PlannerFailure, PlannerStatus};
pub use path_finder::{PathFinder, Waypoint};
pub use perception::LidarTracker;
pub(crate) use registry::build;
pub use registry::builtin_planner;
