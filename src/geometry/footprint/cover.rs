//! An outline as a few discs, for the crowd models, which know only discs.

use crate::geometry::{Segment, Vec2, left_of};

/// No point of the outline is further from a disc than this, and no disc reaches further beyond the outline.
pub const TOLERANCE_M: f64 = 0.04;
const SAMPLE_SPACING_M: f64 = TOLERANCE_M / 2.0;
const RADIUS_SEARCH_ROUNDS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Disc {
    pub centre: Vec2,
    pub radius: f64,
}

impl Disc {
    /// Negative inside it.
    pub fn distance(&self, p: Vec2) -> f64 {
        (p - self.centre).norm() - self.radius
    }
}

/// Each point of the outline offers the largest disc that touches it from inside. These are taken from the largest
/// down, unless their point is already covered. `distance` is from a point to the outline, and negative inside it.
pub(super) fn of(edges: &[Segment], width: f64, distance: impl Fn(Vec2) -> f64) -> Vec<Disc> {
    let mut offers = Vec::new();
    for edge in edges {
        let inwards = left_of(edge.end - edge.start) / edge.length();
        let count = (edge.length() / SAMPLE_SPACING_M).ceil();
        let points = (0..count as usize).map(|index| edge.at((index as f64 + 0.5) / count));
        offers.extend(points.map(|point| (point, largest_disc(width, &distance, point, inwards))));
    }
    offers.sort_by(|a, b| b.1.radius.total_cmp(&a.1.radius));
    let mut discs: Vec<Disc> = Vec::new();
    for (point, offer) in offers {
        if discs.iter().all(|disc| disc.distance(point) > TOLERANCE_M - SAMPLE_SPACING_M / 2.0) {
            discs.push(offer);
        }
    }
    discs
}

/// It may overhang a little, so that a polygon that stands for a circle becomes one disc.
fn largest_disc(width: f64, distance: impl Fn(Vec2) -> f64, point: Vec2, inwards: Vec2) -> Disc {
    let overhang = TOLERANCE_M / 4.0;
    let mut fits = overhang;
    let mut too_large = width / 2.0 + overhang;
    for _ in 0..RADIUS_SEARCH_ROUNDS {
        let radius = (fits + too_large) / 2.0;
        let room = overhang - distance(point + inwards * radius);
        *(if radius <= room { &mut fits } else { &mut too_large }) = radius;
    }
    Disc { centre: point + inwards * fits, radius: fits }
}
