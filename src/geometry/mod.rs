//! Small pure functions on nalgebra types. Metres and radians, ROS axes.

mod approach;
mod footprint;
mod polygon;
mod pose;
mod rect;
mod segment;
mod vector;

pub(crate) use approach::{closest_approach, time_of_closest_approach, time_to_touch};
pub use footprint::{BadFootprint, Footprint};
pub(crate) use footprint::{Disc, Nearest, PlacedFootprint};
pub(crate) use polygon::Polygon;
pub use pose::Pose;
pub use rect::Rect;
pub use segment::Segment;
pub(crate) use vector::*;
pub use vector::{Vec2, angle_of, wrap_angle};
