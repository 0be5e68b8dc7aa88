//! The tactical level: which way to go. It follows and revises routes, and settles who gives way in a jam.
//!
//! The strategic level asks for movement through a [`Navigator`], which turns the request into an intent. The values
//! in this folder were chosen by trial, except those of `tuning.rs`.

mod density;
mod detour;
mod giving_way;
mod intentions;
mod jam;
mod navigation;
mod navigator;
mod progress;
mod quickest_path;
mod right_of_way;
pub mod roaming;
mod route_following;
mod solo;
mod tuning;
mod wayfinding;

pub use intentions::Intentions;
pub use navigation::Navigation;
pub use navigator::{COASTING_S, Navigator};
pub use progress::STUCK_S;
pub use route_following::{EXIT_REACH_M, Ending, passing_reach};
pub use solo::{SoloNavigator, Surroundings};
pub use wayfinding::Wayfinding;
