//! The motion of a body in one step.

use crate::geometry::{direction, rotate};
use crate::{Body, Vec2};

/// A body now, and where it was a step ago.
#[derive(Clone, Copy, Debug)]
pub struct MovedBody {
    pub body: Body,
    pub from: Vec2,
    /// The radians by which its footprint has turned since then.
    pub turn: f64,
}

impl MovedBody {
    /// The least gap to `other` within the step, with the turning of footprints allowed for.
    pub fn least_gap(&self, other: &Self) -> f64 {
        let shift = other.start_in_frame_of(self) - other.body.position;
        let reverse = self.start_in_frame_of(other) - self.body.position;
        match self.body.footprint {
            Some(_) => self.body.least_gap_while(&other.body, shift),
            None => other.body.least_gap_while(&self.body, reverse),
        }
    }

    /// Where it was a step ago to an observer who rides on `frame`.
    fn start_in_frame_of(&self, frame: &Self) -> Vec2 {
        frame.body.position + rotate(self.from - frame.from, direction(frame.turn))
    }
}
