//! A fan of rays from the origin, centred on the x axis, and the shapes that stop them.

use std::f64::consts::{PI, TAU};

use crate::geometry::{PlacedFootprint, Vec2, angle_of, direction};

/// A field of view this near to a full turn counts as one, so that 6.28 may be written for it.
const NEARLY_ALL_ROUND_RAD: f64 = TAU - 0.01;

pub fn is_all_round(field_of_view: f64) -> bool {
    field_of_view >= NEARLY_ALL_ROUND_RAD
}

#[derive(Clone, Debug)]
pub struct RayFan {
    pub first: f64,
    pub increment: f64,
    pub directions: Vec<Vec2>,
}

impl RayFan {
    pub fn new(field_of_view: f64, rays: u32) -> Self {
        // In a full circle, the last ray must not repeat the first.
        let (span, gaps) = if is_all_round(field_of_view) { (TAU, rays) } else { (field_of_view, rays - 1) };
        let first = -span / 2.0;
        let increment = span / f64::from(gaps);
        let directions = (0..rays).map(|ray| direction(first + f64::from(ray) * increment)).collect();
        Self { first, increment, directions }
    }

    /// Calls `hit` with the index and length of each ray that meets the disc; from inside it, all have length 0.
    pub fn cast_on_disc(&self, centre: Vec2, radius: f64, mut hit: impl FnMut(usize, f64)) {
        let tangent_squared = centre.norm_squared() - radius * radius;
        if tangent_squared <= 0.0 {
            return (0..self.directions.len()).for_each(|ray| hit(ray, 0.0));
        }
        // The tangent of the disc's half angle is an upper bound on that angle, and saves an arcsine.
        let bearing = angle_of(centre);
        let spread = (radius / tangent_squared.sqrt()).min(PI / 2.0);
        for turn in [-TAU, 0.0, TAU] {
            let index = |angle: f64| (angle + turn - self.first) / self.increment;
            let from = index(bearing - spread).ceil() as usize;
            let to = (index(bearing + spread) + 1.0) as usize;
            for (ray, way) in self.directions.iter().enumerate().take(to).skip(from) {
                let along = way.dot(&centre);
                let half_chord_squared = along * along - tangent_squared;
                if along > 0.0 && half_chord_squared >= 0.0 {
                    hit(ray, along - half_chord_squared.sqrt());
                }
            }
        }
    }

    /// The same for a footprint.
    pub fn cast_on_footprint(&self, outline: PlacedFootprint, mut hit: impl FnMut(usize, f64)) {
        let origin = outline.to_local(Vec2::zeros());
        let is_inside = outline.footprint.distance(origin) <= 0.0;
        self.cast_on_disc(outline.position, outline.footprint.outer_radius() + 1e-9, |ray, _| {
            let way = outline.to_local(self.directions[ray]) - origin;
            let lengths = outline.footprint.edges().iter().filter_map(|edge| edge.ray_hit(origin, way));
            if let Some(length) = if is_inside { Some(0.0) } else { lengths.reduce(f64::min) } {
                hit(ray, length);
            }
        });
    }

    /// The ray of an all-round fan that points most nearly at `bearing`.
    pub fn nearest(&self, bearing: f64) -> usize {
        (((bearing - self.first) / self.increment).round() as isize).rem_euclid(self.directions.len() as isize) as usize
    }
}
