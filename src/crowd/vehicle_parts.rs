//! A robot with a footprint as the discs that people perceive, since the crowd models know only discs.

use super::neighbours::Neighbour;
use crate::body::Body;
use crate::geometry::{Disc, PlacedFootprint, Vec2, unit};

/// A disc of at least this share of the largest one's radius is part of the bulk of a footprint.
const BULK_SHARE: f64 = 0.8;

/// A disc of the `vehicle` with this `index`, as seen from `eye`.
pub fn part(disc: Disc, vehicle: &Body, index: usize, eye: Vec2) -> Neighbour {
    Neighbour { offset: disc.centre - eye, velocity: vehicle.velocity_at(disc.centre), radius: disc.radius, index }
}

/// The discs that matter to a person at `eye`, each once: the nearest one, the nearest one of the bulk, and those that
/// reach furthest to the left and to the right. With all of them, a model that adds up forces would count a long robot
/// many times.
pub fn perceived(outline: PlacedFootprint, eye: Vec2) -> impl Iterator<Item = Disc> {
    let cover = outline.footprint.cover();
    let eye = outline.to_local(eye);
    let ahead = unit(cover[0].centre - eye);
    let mut best = [(f64::INFINITY, 0); 4];
    for (index, disc) in cover.iter().enumerate() {
        let offset = disc.centre - eye;
        let gap = offset.norm() - disc.radius;
        let bearing = libm::atan2(ahead.perp(&offset), ahead.dot(&offset));
        let half_angle = libm::asin((disc.radius / offset.norm()).min(1.0));
        let bulk_gap = if disc.radius >= BULK_SHARE * cover[0].radius { gap } else { f64::INFINITY };
        for (least, cost) in best.iter_mut().zip([gap, bulk_gap, bearing - half_angle, -bearing - half_angle]) {
            if cost < least.0 {
                *least = (cost, index);
            }
        }
    }
    let chosen = best.map(|(_, index)| index);
    let distinct = (0..chosen.len()).filter(move |&rank| !chosen[..rank].contains(&chosen[rank]));
    distinct
        .map(move |rank| cover[chosen[rank]])
        .map(move |disc| Disc { centre: outline.to_outer(disc.centre), ..disc })
}
