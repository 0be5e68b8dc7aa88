//! A route: corners to round, then a stretch to reach.

use crate::geometry::{Segment, Vec2};

#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub at: Vec2,
    /// Part of a detour round someone, so it may not be cut.
    pub is_detour: bool,
}

#[derive(Clone, Debug)]
pub struct Route {
    /// The next one is last.
    corners: Vec<Corner>,
    /// Any point of it ends the route. A point is a segment of no length.
    pub finish: Segment,
}

impl Route {
    pub fn new(corners: &[Vec2], finish: Segment) -> Self {
        Self { corners: corners.iter().rev().map(|&at| Corner { at, is_detour: false }).collect(), finish }
    }

    pub fn corner(&self) -> Option<Corner> {
        self.corners.last().copied()
    }

    pub fn pass_corner(&mut self) {
        self.corners.pop();
    }

    pub fn move_corner(&mut self, to: Vec2) {
        if let Some(corner) = self.corners.last_mut() {
            corner.at = to;
        }
    }

    /// Where the last leg starts.
    pub fn last_corner(&self) -> Option<Vec2> {
        self.corners.first().map(|corner| corner.at)
    }

    /// Each corner in turn, then the end, for someone at `from`.
    pub fn points(&self, from: Vec2) -> impl Iterator<Item = Vec2> {
        self.corners.iter().rev().map(|corner| corner.at).chain([self.end(from)])
    }

    pub fn end(&self, from: Vec2) -> Vec2 {
        self.finish.nearest(self.last_corner().unwrap_or(from))
    }

    pub fn legs(&self, from: Vec2) -> impl Iterator<Item = Segment> {
        self.points(from).scan(from, |start, end| Some(Segment::new(std::mem::replace(start, end), end)))
    }

    pub fn length(&self, from: Vec2) -> f64 {
        self.legs(from).map(|leg| leg.length()).sum()
    }

    /// Replaces the next `skipped` corners by a detour.
    pub fn splice(&mut self, skipped: usize, detour: &[Vec2]) {
        self.corners.truncate(self.corners.len().saturating_sub(skipped));
        self.corners.extend(detour.iter().rev().map(|&at| Corner { at, is_detour: true }));
    }
}
