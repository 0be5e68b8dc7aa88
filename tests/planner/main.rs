//! The built-in planners, driving simulated robots.

#[path = "../common/mod.rs"]
mod common;
mod episode;
mod following;
mod found;
mod inputs;
mod library;
mod lidar;
mod manners;
mod shapes;
mod targets;
mod walls;
