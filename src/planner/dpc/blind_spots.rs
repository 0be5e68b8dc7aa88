//! Places just out of sight behind a wall's edge, from which somebody could step into the robot's way.

use std::f64::consts::TAU;

use super::tuning::blind_spots::*;
use crate::geometry::{Vec2, direction};
use crate::planner::local_planner::PlanningContext;
use crate::planner::motion_model::VehicleState;

#[derive(Default)]
pub struct BlindSpots {
    spots: Vec<Vec2>,
    /// The distance between a spot and the robot's centre at which somebody there would touch it.
    touch: f64,
}

impl BlindSpots {
    /// Looks all round. Where one ray ends much sooner than the next, the floor beside the longer one is hidden.
    pub fn find(context: &PlanningContext) -> Self {
        let walls = &context.free_space.clearance;
        let eye = context.state.position;
        let range = RANGE_M + context.free_space.overhang;
        let ways = (0..=RAYS).map(|ray| direction(TAU * f64::from(ray) / f64::from(RAYS)));
        let rays: Vec<(Vec2, f64)> = ways.map(|way| (way, walls.free_run(eye, way, range + DEPTH_M, 0.0))).collect();
        let pairs = rays.windows(2).flat_map(|pair| [[pair[0], pair[1]], [pair[1], pair[0]]]);
        let spots =
            pairs.filter(|[short, long]| short.1 < range && long.1 > short.1 + DEPTH_M).filter_map(|[short, long]| {
                let aside = (short.0 - long.0).normalize();
                let spot_at = |distance: f64| {
                    eye + long.0 * distance + aside * (PERSON_RADIUS_M + distance * (short.0 - long.0).norm())
                };
                let mut spots = SPOT_DEPTHS_M.into_iter().map(|depth| spot_at(short.1 + depth));
                spots.find(|&spot| walls.at(spot) > PERSON_RADIUS_M && !walls.is_clear(eye, spot, 0.0))
            });
        Self {
            spots: spots.collect(),
            touch: context.free_space.radius + context.free_space.overhang + PERSON_RADIUS_M,
        }
    }

    /// The speed at which the robot may come up to the spots that are ahead of it.
    #[inline]
    pub fn top_speed(&self, state: &VehicleState) -> f64 {
        let offsets =
            self.spots.iter().map(|spot| spot - state.position).filter(|offset| offset.dot(&state.heading) > 0.0);
        let nearest = offsets.map(|offset| offset.norm_squared()).fold(f64::INFINITY, f64::min).sqrt();
        ((nearest - self.touch) * SPEED_PER_S).max(LEAST_SPEED_M_S)
    }
}
