//! How people behave, from the outside.

#[path = "../common/mod.rs"]
mod common;

mod cafeteria;
mod maps;
mod replay;
