//! Files in, from the outside: ordinary and broken ones, `new`, `import` and the JSON Schema.

#[path = "../common/mod.rs"]
mod common;

mod columns;
mod desk;
mod extends;
mod formats;
mod fuzz;
mod import;
mod limits;
mod maps;
mod recordings;
mod scenarios;
mod starter;
