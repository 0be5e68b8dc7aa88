//! Manoeuvres in tight places: a car's multi-point turn, a cart's way through a door, and turning to a goal's heading.
//!
//! A hybrid A* search finds short moves, and the robot tracks them slowly.

mod moves;
mod search;
mod supervisor;
mod task;
mod tracking;
mod tuning;

pub use search::Search;
pub use supervisor::{Supervisor, Verdict};
pub use task::ManoeuvreTask;
pub use tracking::Manoeuvre;
