//! The short moves of which a manoeuvre is made.

use crate::geometry::{Vec2, direction, left_of, rotate};
use crate::planner::motion_model::VehicleState;

/// The robot stops between two different gaits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gait {
    Standing,
    /// Along an arc, forwards (1) or backwards (-1).
    Rolling(f64),
    /// On the spot, to the left (1) or the right (-1).
    Spinning(f64),
    /// Sideways, to the left (1) or the right (-1).
    Sliding(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub gait: Gait,
    /// Of an arc; 0 for the other gaits.
    pub curvature: f64,
    /// Metres, or radians on the spot.
    pub size: f64,
    half_turn: Vec2,
}

/// A move, with the pose at its end.
#[derive(Clone, Copy, Debug)]
pub struct Waypoint {
    pub position: Vec2,
    pub heading: Vec2,
    pub by: Move,
}

impl Move {
    pub fn new(gait: Gait, curvature: f64, size: f64) -> Self {
        let turn = match gait {
            Gait::Rolling(gear) => gear * curvature * size,
            Gait::Spinning(side) => side * size,
            Gait::Standing | Gait::Sliding(_) => 0.0,
        };
        Self { gait, curvature, size, half_turn: direction(turn / 2.0) }
    }
}

impl Waypoint {
    pub fn then(&self, by: Move) -> Self {
        let chord = rotate(self.heading, by.half_turn);
        let shift = match by.gait {
            Gait::Rolling(gear) => chord * (gear * by.size),
            Gait::Sliding(side) => left_of(chord) * (side * by.size),
            Gait::Standing | Gait::Spinning(_) => Vec2::zeros(),
        };
        Self { position: self.position + shift, heading: rotate(chord, by.half_turn), by }
    }

    pub fn state(&self) -> VehicleState {
        VehicleState { position: self.position, heading: self.heading, ..VehicleState::default() }
    }

    /// How much of its move a robot in `state` still has to make.
    pub fn left(&self, state: &VehicleState) -> f64 {
        let offset = self.position - state.position;
        match self.by.gait {
            Gait::Rolling(gear) => offset.dot(&self.heading) * gear,
            Gait::Sliding(side) => self.heading.perp(&offset) * side,
            Gait::Spinning(side) => {
                libm::atan2(state.heading.perp(&self.heading), state.heading.dot(&self.heading)) * side
            }
            Gait::Standing => 0.0,
        }
    }
}
