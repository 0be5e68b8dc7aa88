//! What every layer may know of something that moves.

mod gaps;
mod kind;

use crate::geometry::{Footprint, PlacedFootprint, Vec2, left_of};
pub use kind::{Kind, State};

/// A person, a robot or an obstacle at one instant, in the map frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// Unique within a run and never reused: robots first, then obstacles, then people.
    pub id: u32,
    /// What it is.
    pub kind: Kind,
    /// The centre of its disc, or the origin of its footprint, in metres.
    pub position: Vec2,
    /// The unit vector that it faces.
    pub heading: Vec2,
    /// Metres a second.
    pub velocity: Vec2,
    /// Metres. With a footprint, this is the radius of the disc round it.
    pub radius: f64,
    /// What a person is doing; `None` for the other kinds.
    pub state: Option<State>,
    /// The id that the members of a group share.
    pub group: Option<u32>,
    /// The outline of a robot that is not a disc.
    pub footprint: Option<Footprint>,
    /// Radians a second. It is 0 for a disc, whose turning moves no edge.
    pub(crate) yaw_rate: f64,
}

impl Body {
    /// A disc at rest that faces along the x axis.
    pub(crate) fn disc(id: u32, kind: Kind, position: Vec2, radius: f64) -> Self {
        Self {
            id,
            kind,
            position,
            heading: Vec2::x(),
            velocity: Vec2::zeros(),
            radius,
            state: None,
            group: None,
            footprint: None,
            yaw_rate: 0.0,
        }
    }

    /// The heading in radians.
    pub fn yaw(&self) -> f64 {
        crate::geometry::angle_of(self.heading)
    }

    /// Its footprint where it now is.
    #[inline]
    pub(crate) fn outline(&self) -> Option<PlacedFootprint> {
        self.footprint.map(|footprint| footprint.at(self.position, self.heading))
    }

    /// The same body after keeping its velocity and its heading for so many seconds.
    pub(crate) fn after(&self, seconds: f64) -> Self {
        Self { position: self.position + self.velocity * seconds, ..*self }
    }

    pub(crate) fn at_rest(&self) -> Self {
        Self { velocity: Vec2::zeros(), yaw_rate: 0.0, ..*self }
    }

    /// The same body, moving as `other` does.
    pub(crate) fn moving_as(&self, other: &Self) -> Self {
        Self { velocity: other.velocity, yaw_rate: other.yaw_rate, ..*self }
    }

    /// The velocity of its part that is at `point`.
    pub(crate) fn velocity_at(&self, point: Vec2) -> Vec2 {
        self.velocity + left_of(point - self.position) * self.yaw_rate
    }

    /// The speed of its fastest part.
    pub(crate) fn edge_speed(&self) -> f64 {
        let Some(outline) = self.outline() else { return self.velocity.norm() };
        outline.corners().map(|corner| self.velocity_at(corner).norm()).fold(0.0, f64::max)
    }

    /// How far it reaches from its position along the unit vector `way`.
    pub(crate) fn extent(&self, way: Vec2) -> f64 {
        self.outline().map_or(self.radius, |outline| outline.footprint.extent(outline.to_local(self.position + way)))
    }
}
