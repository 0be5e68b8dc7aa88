//! Which way: subareas, least-time routes through them, and detours round whoever stands still.

mod congestion;
mod destination;
pub(crate) mod detour;
mod frontier;
mod funnel;
mod route;
mod search;
mod subareas;
mod tiling;

pub(crate) use congestion::Congestion;
pub(crate) use destination::Destination;
pub(crate) use frontier::Frontier;
pub(crate) use route::Route;
pub(crate) use search::{Router, Search};
pub(crate) use subareas::Subareas;
