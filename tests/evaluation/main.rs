//! Many episodes: `test`, `merge`, `compare` and the standard suite.

#[path = "../cli/shell.rs"]
mod shell;

mod compare;
mod controls;
mod false_passes;
mod find;
mod library;
mod nav2_parameters;
mod own_robot;
mod possible_tasks;
mod released;
mod scorecard;
mod shards;
mod standard;
mod verdicts;
