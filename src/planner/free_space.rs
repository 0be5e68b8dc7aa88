//! Where on the map the robot fits.

use std::sync::Arc;

use super::clearance::Clearance;
use super::motion_model::VehicleState;
use super::tuning::free_space::*;
use crate::geometry::{Footprint, PlacedFootprint, Segment, Vec2, unit_or};
use crate::scenario::{OccupancyGrid, Vehicle};

/// Where the robot fits, and the spacing of the grid on which its way is planned.
///
/// A robot with a footprint has its way planned as a disc of its width, and each pose tested with its true outline.
#[derive(Clone)]
pub struct FreeSpace {
    pub clearance: Arc<Clearance>,
    /// That of the robot, or half the width of its footprint.
    pub radius: f64,
    pub footprint: Option<Footprint>,
    /// How far the footprint reaches beyond `radius`.
    pub overhang: f64,
    /// Lines across passages that the disc fits, but that the footprint was found not to get through.
    pub barriers: Vec<Segment>,
    /// The gap that the robot keeps to walls.
    pub margin: f64,
    /// Metres between the nodes of the cost-to-go grid.
    pub spacing: f64,
}

impl FreeSpace {
    /// With `fine`, the grids are finer. They cost more, but show gaps that are only a few centimetres wider than the
    /// robot.
    pub fn new(map: Arc<OccupancyGrid>, vehicle: &Vehicle, fine: bool) -> Self {
        let radius = vehicle.half_width();
        let (fewest, most) = LATTICE_CELLS_PER_RADIUS;
        let lattice = (radius / fewest).min(LATTICE_M).max(radius / most);
        let clearance = Arc::new(Clearance::new(map, vehicle.radius, if fine { lattice / 2.0 } else { lattice }));
        let wanted = if fine { 0.0 } else { (radius / 2.0).max(radius.min(GRID_M)) };
        let least = (clearance.size().product() / MOST_NODES).sqrt();
        Self {
            spacing: (wanted.max(least) / clearance.spacing()).round().max(1.0) * clearance.spacing(),
            clearance,
            radius,
            footprint: vehicle.footprint,
            overhang: vehicle.radius - radius,
            barriers: Vec::new(),
            margin: if fine { FINE_WALL_MARGIN_M } else { WALL_MARGIN_M },
        }
    }

    /// The same on finer grids.
    pub fn refined(&self, vehicle: &Vehicle) -> Self {
        Self { barriers: self.barriers.clone(), ..Self::new(self.clearance.map().clone(), vehicle, true) }
    }

    /// Whether a wall stands between `goal` and a robot at `p`. A goal inside a wall is never hidden.
    pub fn hides(&self, goal: Vec2, p: Vec2) -> bool {
        self.clearance.at(goal) > 0.0 && !self.clearance.is_clear(p, goal, 0.0)
    }

    /// Metres between the edge of the robot's disc at `p` and the nearest wall.
    #[inline]
    pub fn gap(&self, p: Vec2) -> f64 {
        self.clearance.at(p) - self.radius
    }

    /// Metres between the robot's true edge and the nearest wall. A large gap may be understated.
    #[inline]
    pub fn gap_at(&self, position: Vec2, heading: Vec2) -> f64 {
        let gap = self.gap(position);
        match self.footprint {
            None => gap,
            Some(_) if gap - self.overhang > AMPLE_GAP_M => gap - self.overhang,
            Some(footprint) => self.gap_of_outline(footprint.at(position, heading)),
        }
    }

    /// Walks along the edges. The free disc round each sample says how far on the next one may be.
    fn gap_of_outline(&self, outline: PlacedFootprint) -> f64 {
        let mut least = AMPLE_GAP_M;
        let mut buried = 0.0;
        for edge in outline.edges() {
            let length = edge.length();
            let mut along = 0.0;
            while along < length {
                let free = self.clearance.at(edge.at(along / length));
                least = least.min(free);
                let assured = (least * (1.0 - OUTLINE_ERROR_SHARE) - OUTLINE_ERROR_M).max(0.0);
                let step = (free * free - assured * assured).sqrt().max(2.0 * OUTLINE_ERROR_M);
                buried += if free > 0.0 { 0.0 } else { step };
                along += step;
            }
        }
        // The clearance is 0 throughout a wall. A robot that is partly in one on the map must still tell out from in.
        least - OUTLINE_ERROR_M - BURIED_SHARE * buried
    }

    /// Whether the robot keeps `least` from walls between two poses, which have these `gaps`.
    pub fn sweep_is_clear(&self, from: &VehicleState, to: &VehicleState, gaps: [f64; 2], least: f64) -> bool {
        if self.footprint.is_none() {
            return self.gap(from.position.lerp(&to.position, 0.5)) >= least;
        }
        let travel =
            (to.position - from.position).norm() + (self.radius + self.overhang) * (to.heading - from.heading).norm();
        if gaps[0] + gaps[1] - travel >= 2.0 * least || travel < SWEEP_STEP_M {
            return true;
        }
        let position = from.position.lerp(&to.position, 0.5);
        let middle = VehicleState { position, heading: unit_or(from.heading + to.heading, from.heading), ..*from };
        let gap = self.gap_at(middle.position, middle.heading);
        gap >= least
            && self.sweep_is_clear(from, &middle, [gaps[0], gap], least)
            && self.sweep_is_clear(&middle, to, [gap, gaps[1]], least)
    }

    /// The offset of `p` from the centre of the robot's disc. For a footprint, that disc is moved so that it touches the
    /// part of the outline that is nearest to `p`.
    #[inline]
    pub fn offset_from(&self, state: &VehicleState, p: Vec2) -> Vec2 {
        let Some(footprint) = self.footprint else { return p - state.position };
        let nearest = footprint.at(state.position, state.heading).nearest(p);
        nearest.normal * (nearest.distance + self.radius)
    }
}
