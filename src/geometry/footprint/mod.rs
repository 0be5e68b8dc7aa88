//! The outline of a robot that is not a disc.

mod checks;
mod cover;
mod outline;
mod placed;
#[cfg(test)]
mod tests;
mod triangles;

pub use cover::Disc;
pub use outline::{BadFootprint, Footprint, Nearest};
pub use placed::PlacedFootprint;
