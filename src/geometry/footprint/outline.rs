//! A footprint in its robot's base frame.

use std::fmt;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::checks;
use super::cover::{self, Disc};
use crate::geometry::{Polygon, Segment, Vec2, left_of, unit, unit_or};

/// Every outline that was ever made. A process meets only a few, and keeping them lets a [`Footprint`] be `Copy`, as the
/// bodies and vehicles that hold one are.
static OUTLINES: Mutex<Vec<&'static Outline>> = Mutex::new(Vec::new());

/// A simple polygon in a robot's base frame, in metres, with the frame's origin inside it.
///
/// ```
/// let cart = crowdloop::Footprint::new(&[[0.4, 0.3], [-0.4, 0.3], [-0.4, -0.3], [0.4, -0.3]])?;
/// assert_eq!(cart.outer_radius(), 0.5);
/// # Ok::<(), crowdloop::BadFootprint>(())
/// ```
#[derive(Clone, Copy)]
pub struct Footprint(&'static Outline);

/// Why some points are not a footprint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadFootprint(String);

struct Outline {
    /// Anticlockwise.
    corners: Vec<Vec2>,
    edges: Vec<Segment>,
    polygon: Polygon,
    outer_radius: f64,
    inner_radius: f64,
    width: f64,
    /// Made on first use, since it costs far more than the rest.
    cover: OnceLock<Vec<Disc>>,
}

/// The point of an outline that is nearest to some other point.
#[derive(Clone, Copy, Debug)]
pub struct Nearest {
    pub point: Vec2,
    /// The unit vector that leads out of the outline there.
    pub normal: Vec2,
    /// Negative from inside.
    pub distance: f64,
}

impl Footprint {
    /// The polygon with these corners, in either order. It may be concave, but its edges may not cross.
    pub fn new(points: &[[f64; 2]]) -> Result<Self, BadFootprint> {
        let corners = checks::anticlockwise_corners(points).map_err(BadFootprint)?;
        let mut outlines = OUTLINES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = outlines.iter().find(|outline| outline.corners == corners) {
            return Ok(Self(known));
        }
        let outline = Box::leak(Box::new(Outline::new(corners)));
        outlines.push(outline);
        Ok(Self(outline))
    }

    /// Its corners, anticlockwise.
    pub fn corners(self) -> &'static [Vec2] {
        &self.0.corners
    }

    /// The radius of the smallest disc round the origin that holds it.
    pub fn outer_radius(self) -> f64 {
        self.0.outer_radius
    }

    /// The radius of the largest disc round the origin that it holds.
    pub fn inner_radius(self) -> f64 {
        self.0.inner_radius
    }

    /// The distance from a point of the base frame to its edge; negative inside it.
    pub fn distance(self, point: Vec2) -> f64 {
        self.0.nearest(point).distance
    }

    /// The width of the narrowest straight corridor that holds it.
    pub(crate) fn width(self) -> f64 {
        self.0.width
    }

    pub(crate) fn edges(self) -> &'static [Segment] {
        &self.0.edges
    }

    /// Discs that together have its shape to within a few centimetres, the largest first.
    pub(crate) fn cover(self) -> &'static [Disc] {
        self.0.cover.get_or_init(|| cover::of(self.edges(), self.width(), |point| self.distance(point)))
    }

    pub(crate) fn nearest(self, point: Vec2) -> Nearest {
        self.0.nearest(point)
    }

    /// How far it reaches from the origin along the unit vector `way`.
    pub(crate) fn extent(self, way: Vec2) -> f64 {
        extent(self.corners(), way)
    }

    /// The distance to a line in the base frame. If the two overlap, it is 0 or below, by about the depth.
    pub(crate) fn gap_to_line(self, line: &Segment) -> f64 {
        let gap = self.edges().iter().map(|edge| edge.gap(line)).fold(f64::INFINITY, f64::min);
        if gap > 0.0 && !self.0.polygon.contains(line.start) {
            return gap;
        }
        let normal = unit_or(left_of(line.end - line.start), Vec2::x());
        let offset = normal.dot(&line.start);
        let across = (self.extent(normal) - offset).min(self.extent(-normal) + offset);
        let by_an_end = -self.distance(line.start).min(self.distance(line.end));
        -if by_an_end >= 0.0 { across.min(by_an_end) } else { across.max(0.0) }
    }
}

fn extent(corners: &[Vec2], way: Vec2) -> f64 {
    corners.iter().map(|corner| corner.dot(&way)).fold(f64::NEG_INFINITY, f64::max)
}

impl Outline {
    fn new(corners: Vec<Vec2>) -> Self {
        let polygon = Polygon::new(&corners.iter().map(|&corner| corner.into()).collect::<Vec<_>>());
        let edges: Vec<Segment> = polygon.edges().collect();
        // The narrowest corridor runs along a side of the convex hull, and such a side joins two corners.
        let sides = corners.iter().enumerate().flat_map(|(index, a)| corners[..index].iter().map(move |b| b - a));
        let widths = sides.map(|side| unit(left_of(side))).map(|way| extent(&corners, way) + extent(&corners, -way));
        Self {
            outer_radius: corners.iter().map(Vec2::norm).fold(0.0, f64::max),
            inner_radius: edges.iter().map(|edge| edge.distance(Vec2::zeros())).fold(f64::INFINITY, f64::min),
            width: widths.fold(f64::INFINITY, f64::min),
            cover: OnceLock::new(),
            corners,
            edges,
            polygon,
        }
    }

    fn nearest(&self, p: Vec2) -> Nearest {
        let mut best = (f64::INFINITY, p, &self.edges[0]);
        for edge in &self.edges {
            let point = edge.nearest(p);
            let squared = (point - p).norm_squared();
            if squared < best.0 {
                best = (squared, point, edge);
            }
        }
        let (squared, point, edge) = best;
        let sign = if self.polygon.contains(p) { -1.0 } else { 1.0 };
        let normal = unit_or((p - point) * sign, -left_of(edge.end - edge.start) / edge.length());
        Nearest { point, normal, distance: sign * squared.sqrt() }
    }
}

impl PartialEq for Footprint {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

/// As Nav2 writes it: `[[x, y], ...]`.
impl fmt::Display for Footprint {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let corners: Vec<String> = self.corners().iter().map(|p| format!("[{:?}, {:?}]", p.x, p.y)).collect();
        write!(out, "[{}]", corners.join(", "))
    }
}

impl fmt::Debug for Footprint {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Footprint({self})")
    }
}

impl fmt::Display for BadFootprint {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for BadFootprint {}
