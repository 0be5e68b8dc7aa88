//! An outline as triangles, for drawing it where there are no polygons.

use super::Footprint;
use crate::geometry::Vec2;

impl Footprint {
    /// Anticlockwise triangles that tile it, by ear clipping.
    #[cfg_attr(not(feature = "ros"), allow(dead_code))]
    pub(crate) fn triangles(self) -> Vec<[Vec2; 3]> {
        let mut left = self.corners().to_vec();
        let mut triangles = Vec::new();
        while let Some(tip) = (0..left.len()).find(|&tip| left.len() >= 3 && is_ear(&left, tip)) {
            triangles.push(triangle_at(&left, tip));
            left.remove(tip);
        }
        triangles
    }
}

fn triangle_at(corners: &[Vec2], tip: usize) -> [Vec2; 3] {
    [corners.len() - 1, 0, 1].map(|offset| corners[(tip + offset) % corners.len()])
}

fn is_ear(corners: &[Vec2], tip: usize) -> bool {
    let triangle @ [a, b, c] = triangle_at(corners, tip);
    let holds = |p: &Vec2| [(a, b), (b, c), (c, a)].iter().all(|(from, to)| (to - from).perp(&(p - from)) >= 0.0);
    (b - a).perp(&(c - b)) >= 0.0 && !corners.iter().any(|p| !triangle.contains(p) && holds(p))
}
