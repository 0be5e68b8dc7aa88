//! Many episodes: `test`, `merge`, `compare` and the standard suite.

#[path = "../cli/shell.rs"]
mod shell;

mod compare;
mod shards;
mod standard;
mod verdicts;
