//! How people behave, from the outside.

#[path = "../common/mod.rs"]
mod common;

mod building;
mod cafeteria;
mod footprints;
mod groups;
mod jams;
mod maps;
mod places;
mod random_rooms;
mod reactions;
mod refusals;
mod replay;
mod robots;
mod routes;
mod thousands;
mod triggers;

/// Runs `test` with the override that selects each crowd model.
fn for_each_model(test: impl Fn(&str) + Sync) {
    use rayon::prelude::*;
    crowdloop::crowd_models().par_iter().for_each(|name| test(&format!("model={name}")));
}
