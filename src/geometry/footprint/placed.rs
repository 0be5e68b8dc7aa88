//! A footprint at a pose, and its distances to other things in the map frame.

use super::{Disc, Footprint, Nearest};
use crate::geometry::{Segment, Vec2, rotate};

#[derive(Clone, Copy, Debug)]
pub struct PlacedFootprint {
    pub footprint: Footprint,
    pub position: Vec2,
    /// A unit vector.
    pub heading: Vec2,
}

impl Footprint {
    /// With its origin at `position`, facing along the unit vector `heading`.
    pub(crate) fn at(self, position: Vec2, heading: Vec2) -> PlacedFootprint {
        PlacedFootprint { footprint: self, position, heading }
    }
}

impl PlacedFootprint {
    pub fn to_outer(self, local: Vec2) -> Vec2 {
        self.position + rotate(local, self.heading)
    }

    pub fn to_local(self, outer: Vec2) -> Vec2 {
        rotate(outer - self.position, Vec2::new(self.heading.x, -self.heading.y))
    }

    pub fn corners(self) -> impl Iterator<Item = Vec2> {
        self.footprint.corners().iter().map(move |&corner| self.to_outer(corner))
    }

    pub fn edges(self) -> impl Iterator<Item = Segment> {
        self.footprint.edges().iter().map(move |edge| Segment::new(self.to_outer(edge.start), self.to_outer(edge.end)))
    }

    pub fn cover(self) -> impl Iterator<Item = Disc> {
        self.footprint.cover().iter().map(move |disc| Disc { centre: self.to_outer(disc.centre), ..*disc })
    }

    pub fn nearest(self, p: Vec2) -> Nearest {
        let Nearest { point, normal, distance } = self.footprint.nearest(self.to_local(p));
        Nearest { point: self.to_outer(point), normal: rotate(normal, self.heading), distance }
    }

    /// 0 or below if they overlap.
    pub fn gap_to_line(self, line: &Segment) -> f64 {
        self.footprint.gap_to_line(&Segment::new(self.to_local(line.start), self.to_local(line.end)))
    }

    /// The point of this outline that is nearest to `other`, or deepest in it. The distance is the gap between the two.
    pub fn nearest_to(self, other: Self) -> Nearest {
        // The middles of the edges tell the depth when two equal robots meet squarely, with no corner inside the other.
        let probes = |of: Self| of.edges().flat_map(|edge| [edge.start, edge.at(0.5)]);
        let by_theirs = probes(other).map(|probe| self.nearest(probe));
        let by_ours = probes(self).map(|point| {
            let theirs = other.nearest(point);
            Nearest { point, normal: -theirs.normal, distance: theirs.distance }
        });
        let least = by_theirs.chain(by_ours).min_by(|a, b| a.distance.total_cmp(&b.distance));
        let least = least.unwrap_or_else(|| self.nearest(other.position));
        let is_in_reach = least.distance < self.footprint.outer_radius().min(other.footprint.outer_radius());
        // Two long robots can lie across each other with every probe outside.
        if least.distance > 0.0 && is_in_reach && self.edges().any(|a| other.edges().any(|b| a.crosses(&b))) {
            return Nearest { distance: -self.footprint.width().min(other.footprint.width()) / 2.0, ..least };
        }
        least
    }
}
