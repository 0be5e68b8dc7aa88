//! Walls against bodies of any shape.

use super::{WALL_TOUCH_M, Walls};
use crate::body::Body;

impl Walls {
    /// The distance from a body's edge to the nearest wall, or `reach` if that is less. It is negative for an overlap.
    pub fn gap(&self, body: &Body, reach: f64) -> f64 {
        let from_origin = self.clearance(body.position, body.radius + reach);
        let Some(outline) = body.outline() else { return from_origin - body.radius };
        // The wall that is nearest to the origin is at most this far from the edge.
        let at_most = from_origin - outline.footprint.inner_radius();
        let mut gap = reach.min(at_most);
        self.for_each_within(body.position, body.radius + gap.max(0.0), |wall, point| {
            if (point - body.position).norm() - body.radius < gap {
                gap = gap.min(outline.gap_to_line(wall));
            }
        });
        gap
    }

    /// Whether a body can stand where it is, with this `margin` to the walls.
    pub fn has_room_for(&self, body: &Body, margin: f64) -> bool {
        match body.footprint {
            None => self.fits(body.position, body.radius + margin),
            Some(_) => {
                self.is_floor(body.position)
                    && self.gap(body, margin.abs() + 2.0 * WALL_TOUCH_M) > margin.max(WALL_TOUCH_M)
            }
        }
    }
}
