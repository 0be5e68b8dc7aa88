//! Distances between the edges of bodies, whatever their shapes. They are negative for an overlap.

use super::Body;
use crate::geometry::{Footprint, Nearest, PlacedFootprint, Segment, Vec2, closest_approach, time_to_touch, unit};

impl Body {
    /// The distance between the edges of two bodies; negative when they overlap.
    #[inline]
    pub fn gap(&self, other: &Self) -> f64 {
        match (self.outline(), other.outline()) {
            (None, None) => (other.position - self.position).norm() - self.radius - other.radius,
            (Some(ours), None) => ours.nearest(other.position).distance - other.radius,
            (None, Some(theirs)) => theirs.nearest(self.position).distance - self.radius,
            (Some(ours), Some(theirs)) => ours.nearest_to(theirs).distance,
        }
    }

    #[inline]
    pub(crate) fn gap_to_point(&self, p: Vec2) -> f64 {
        self.outline().map_or_else(|| (p - self.position).norm() - self.radius, |outline| outline.nearest(p).distance)
    }

    pub(crate) fn gap_to_line(&self, line: &Segment) -> f64 {
        self.outline().map_or_else(|| line.distance(self.position) - self.radius, |outline| outline.gap_to_line(line))
    }

    /// The body as a disc to whoever is at `p`. For a footprint, that disc touches the nearest point of the outline from
    /// inside and has that point's velocity, so it gives the true gap, direction and closing speed.
    #[inline]
    pub(crate) fn part_nearest(&self, p: Vec2) -> Self {
        self.outline().map_or(*self, |outline| self.part_at(outline.footprint, outline.nearest(p)))
    }

    fn part_at(&self, footprint: Footprint, nearest: Nearest) -> Self {
        let radius = footprint.width() / 2.0;
        let position = nearest.point - nearest.normal * radius;
        Self { position, velocity: self.velocity_at(nearest.point), radius, footprint: None, yaw_rate: 0.0, ..*self }
    }

    /// The two bodies as discs, each as the other meets it.
    #[inline]
    pub(crate) fn facing(&self, other: &Self) -> [Self; 2] {
        let (Some(ours), Some(theirs)) = (self.outline(), other.outline()) else {
            return [self.part_nearest(other.position), other.part_nearest(self.position)];
        };
        let near = ours.nearest_to(theirs);
        let far = Nearest { point: near.point + near.normal * near.distance, normal: -near.normal, ..near };
        [self.part_at(ours.footprint, near), other.part_at(theirs.footprint, far)]
    }

    /// The part of its nearest edge's velocity that points at `other`.
    #[inline]
    pub(crate) fn speed_towards(&self, other: &Self) -> f64 {
        let [ours, theirs] = self.facing(other);
        ours.velocity.dot(&unit(theirs.position - ours.position))
    }

    /// The least gap to `other` within `horizon` seconds, if both keep their velocities and headings.
    pub(crate) fn predicted_gap(&self, other: &Self, horizon: f64) -> f64 {
        let offset = other.position - self.position;
        let velocity = other.velocity - self.velocity;
        if self.footprint.is_none() && other.footprint.is_none() {
            return closest_approach(offset, velocity, horizon) - self.radius - other.radius;
        }
        let until_past = (offset.norm() + self.radius + other.radius) / velocity.norm().max(1e-9);
        self.least_gap_while(other, velocity * horizon.min(until_past))
    }

    /// The least gap while `other` moves by `shift`.
    pub(crate) fn least_gap_while(&self, other: &Self, shift: Vec2) -> f64 {
        let by_corners = |moving: PlacedFootprint, still: PlacedFootprint, shift: Vec2| {
            let gaps = moving.corners().map(|corner| still.gap_to_line(&Segment::new(corner, corner + shift)));
            gaps.fold(f64::INFINITY, f64::min)
        };
        match (self.outline(), other.outline()) {
            (_, None) => self.gap_to_line(&Segment::new(other.position, other.position + shift)) - other.radius,
            (None, Some(_)) => other.least_gap_while(self, -shift),
            (Some(ours), Some(theirs)) => {
                by_corners(theirs, ours, shift).min(by_corners(ours, theirs, -shift)).min(self.gap(other))
            }
        }
    }

    /// Seconds until the two touch if both keep their velocities and headings; infinity if they never do.
    pub(crate) fn time_to_collision(&self, other: &Self) -> f64 {
        let velocity = other.velocity - self.velocity;
        let enclosing = time_to_touch(other.position - self.position, velocity, self.radius + other.radius);
        if enclosing.is_infinite() {
            return enclosing;
        }
        let by_corners = |moving: PlacedFootprint, still: PlacedFootprint, velocity: Vec2| {
            moving.corners().map(|corner| time_to_meet(still, corner, velocity, 0.0)).fold(f64::INFINITY, f64::min)
        };
        match (self.outline(), other.outline()) {
            (None, None) => enclosing,
            _ if self.gap(other) <= 0.0 => 0.0,
            (Some(ours), None) => time_to_meet(ours, other.position, velocity, other.radius),
            (None, Some(theirs)) => time_to_meet(theirs, self.position, -velocity, self.radius),
            (Some(ours), Some(theirs)) => by_corners(theirs, ours, velocity).min(by_corners(ours, theirs, -velocity)),
        }
    }
}

/// Seconds until a disc that starts outside an outline meets a corner or an edge of it.
fn time_to_meet(outline: PlacedFootprint, centre: Vec2, velocity: Vec2, radius: f64) -> f64 {
    let times = outline.edges().map(|edge| {
        let outwards = crate::geometry::left_of(unit(edge.start - edge.end)) * radius;
        let face = Segment::new(edge.start + outwards, edge.end + outwards).ray_hit(centre, velocity);
        face.unwrap_or(f64::INFINITY).min(time_to_touch(centre - edge.start, velocity, radius))
    });
    times.fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::body::Kind;

    fn cart() -> Body {
        let footprint = Footprint::new(&[[0.65, 0.3], [-0.65, 0.3], [-0.65, -0.3], [0.65, -0.3]]).unwrap();
        Body { footprint: Some(footprint), ..Body::disc(0, Kind::Robot, Vec2::zeros(), footprint.outer_radius()) }
    }

    fn person(x: f64, y: f64) -> Body {
        Body::disc(1, Kind::Person, Vec2::new(x, y), 0.2)
    }

    #[test]
    fn a_cart_passes_a_person_by_its_side_and_meets_one_with_its_front() {
        let cart = Body { velocity: Vec2::new(0.5, 0.0), ..cart() };
        assert!((cart.predicted_gap(&person(3.0, 0.6), f64::INFINITY) - 0.1).abs() < 1e-12);
        assert_eq!(cart.time_to_collision(&person(3.0, 0.6)), f64::INFINITY);
        assert!((cart.time_to_collision(&person(3.0, 0.1)) - (3.0 - 0.65 - 0.2) / 0.5).abs() < 1e-12);
        // The corner meets a person who is 0.12 m to the side of it when they are 0.16 m ahead.
        assert!((person(3.0, 0.42).time_to_collision(&cart) - (3.0 - 0.65 - 0.16) / 0.5).abs() < 1e-12);
    }

    #[test]
    fn a_cart_that_turns_on_the_spot_closes_on_one_side_and_opens_on_the_other() {
        let cart = Body { yaw_rate: 2.0, ..cart() };
        assert!((cart.speed_towards(&person(0.5, 1.0)) - 1.0).abs() < 1e-12);
        assert!((cart.speed_towards(&person(-0.5, 1.0)) + 1.0).abs() < 1e-12);
        assert!((cart.edge_speed() - 2.0 * cart.radius).abs() < 1e-12);
    }

    #[test]
    fn two_carts_close_at_the_speed_of_their_fronts() {
        let other = Body { position: Vec2::new(3.0, 0.2), heading: -Vec2::x(), velocity: -Vec2::x(), ..cart() };
        assert!((cart().gap(&other) - 1.7).abs() < 1e-12);
        assert!((other.speed_towards(&cart()) - 1.0).abs() < 1e-12);
        assert!((cart().time_to_collision(&other) - 1.7).abs() < 1e-12);
        assert!((cart().predicted_gap(&other, 1.0) - 0.7).abs() < 1e-12);
    }
}
