//! Which way: subareas, least-time routes through them, detours round whoever stands still, and
//! the grid methods that crowd models steer by.

mod congestion;
mod destination;
pub(crate) mod detour;
mod disc_path;
mod fast_marching;
mod flow_field;
mod frontier;
mod funnel;
mod passability;
mod pose_search;
mod route;
mod search;
mod shortest_path;
mod subareas;
mod tiling;

pub(crate) use congestion::{Congestion, Presence};
pub(crate) use destination::Destination;
pub(crate) use fast_marching::{FastMarching, SIDES};
pub(crate) use flow_field::{Flow, FlowField};
pub(crate) use frontier::{ExactFrontier, Frontier};
pub(crate) use passability::can_reach;
pub(crate) use route::Route;
pub(crate) use search::{Router, Search};
pub(crate) use shortest_path::shortest_path_of;
pub(crate) use subareas::Subareas;
