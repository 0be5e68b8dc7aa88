//! People, at the three levels of behaviour of Hoogendoorn and Bovy: `strategic` (what to do), `tactical` (which way)
//! and `operational` (how to step). [`Crowd::step`] runs the systems in order, and `docs/architecture.md` explains them.

mod agents;
mod arrivals;
mod collision;
mod decisions;
mod environment;
mod fitted;
mod neighbours;
mod operational;
mod queries;
mod setup;
mod step;
mod strategic;
mod tactical;
#[cfg(test)]
mod testing;
mod triggers;
mod vehicle_parts;

pub use agents::PeopleCounts;
pub use operational::{CrowdModel, Pedestrian, register_crowd_model};
pub(crate) use setup::PreparedWorld;
pub(crate) use step::Crowd;
