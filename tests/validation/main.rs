//! The default model against measured crowds and RiMEA's cases: the quick form of `validation/run`.

#[path = "../common/mod.rs"]
mod common;
mod corridors;
mod doors;
mod motion;
mod rimea;
mod streets;
mod tracks;
