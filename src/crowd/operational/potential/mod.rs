//! The potential method of Shigemura et al., section 2.

mod view;

use std::cell::RefCell;

use fearless_simd::dispatch;

use super::avoidance::grazing;
use super::model::{BATCH, OperationalModel};
use super::route_ahead::RouteAhead;
use crate::crowd::agents::Agent;
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::Neighbour;
use crate::geometry::{Vec2, unit, unit_or};
use crate::scenario::models::PotentialParameters;
use view::{InView, NEAREST_M, View};

// The values that a scenario can set are in `scenario/models/potential.rs`. Those below are fixed, and were chosen by trial
// unless their comment names the paper.
/// The mean speed that people have by default, which a preset's `a` replaces.
const USUAL_SPEED_M_S: f64 = 1.34;
/// Eq. 3 falls with the cube of the distance, so a wall further away does not count.
const WALL_REACH_M: f64 = 1.5;
/// A vehicle straight ahead repels as if it were to be passed with this gap.
const PASSING_GAP_M: f64 = 0.8;

thread_local! {
    static IN_VIEW: RefCell<InView> = RefCell::default();
}

#[derive(Clone)]
pub struct Potential {
    parameters: PotentialParameters,
    view: View,
    /// The weight of the wanted velocity in eq. 9: one half when a step lasts `half_life`.
    response: f64,
}

impl Potential {
    pub fn new(parameters: PotentialParameters, dt: f64, _seed: u64) -> Self {
        Self { parameters, view: View::new(&parameters), response: 1.0 - libm::exp2(-dt / parameters.half_life) }
    }

    /// Eq. 2, with a floor, from the number of people in the density sector.
    fn speed(&self, free_speed: f64, people_ahead: usize) -> f64 {
        let PotentialParameters { density_distance, density_angle, min_speed, preset, .. } = self.parameters;
        let (a, b) = preset.a_and_b();
        let density = people_ahead as f64 / (density_angle / 2.0 * density_distance * density_distance);
        (free_speed * a / USUAL_SPEED_M_S - b * density).max(min_speed.min(free_speed))
    }

    /// Eq. 3.
    fn wall_force(&self, to_wall: Vec2) -> Vec2 {
        let squared = to_wall.norm_squared().max(1e-6);
        -to_wall * self.parameters.wall_charge / (squared * squared)
    }

    /// One term of eq. 5.
    fn robot_force(&self, to_robot: Vec2) -> Vec2 {
        -to_robot * self.parameters.robot_charge / to_robot.norm_squared().max(1e-6)
    }

    /// Whether any part of a vehicle is in the view sector.
    fn is_in_view(&self, vehicle: &Neighbour, heading: Vec2) -> bool {
        let towards = unit(vehicle.offset);
        let sin = (vehicle.radius / vehicle.offset.norm()).min(1.0);
        let ahead = towards.dot(&heading);
        let cos = (1.0 - sin * sin).sqrt();
        ahead >= cos || ahead * cos + towards.perp(&heading).abs() * sin >= self.view.cos
    }

    /// `people` is the sum of eq. 4, and `people_ahead` the number in the density sector.
    fn velocity(&self, me: &Agent, (people, people_ahead): (Vec2, usize), env: &Environment) -> Vec2 {
        let desired = env.desired_velocity(me);
        let to_onward = RouteAhead::of(me).onward.map_or_else(Vec2::zeros, |onward| onward - me.position);
        let forward = forward_force(desired.way, to_onward);
        let wall = env
            .walls
            .nearest(me.position, WALL_REACH_M)
            .map_or_else(Vec2::zeros, |point| self.wall_force(point - me.position));
        let mut vehicles = Vec2::zeros();
        env.vehicles_near(me, self.parameters.view_distance, |vehicle, is_courteous| {
            let offset = to_edge(
                grazing(&vehicle, me.radius + PASSING_GAP_M, desired.way),
                vehicle.offset.norm(),
                vehicle.radius,
            );
            if self.is_in_view(&vehicle, me.heading) {
                vehicles += self.robot_force(offset) * if is_courteous { 1.0 } else { 0.5 };
            }
        });
        // Eq. 8 and 9.
        let direction = unit_or(forward + wall + people + vehicles, desired.way);
        me.velocity.lerp(&(direction * self.speed(desired.speed, people_ahead)), self.response)
    }
}

/// The vector to a body's nearest point, as eq. 3 takes it for a wall, so that a large body is felt in time.
fn to_edge(towards: Vec2, distance: f64, radius: f64) -> Vec2 {
    towards * (distance - radius).max(NEAREST_M)
}

/// Eq. 6 and 7; `to_onward` is zero when there is no second waypoint.
fn forward_force(way: Vec2, to_onward: Vec2) -> Vec2 {
    unit_or(way + unit(to_onward) / 2.0, way)
}

impl OperationalModel for Potential {
    fn steer(&self, index: u8, batch: &mut [Agent], velocities: &mut [Vec2; BATCH], env: &Environment) {
        let mut sights = [None; BATCH];
        let walkers = batch.iter().zip(&mut sights).filter(|(me, _)| me.is_steered_by(index));
        IN_VIEW.with_borrow_mut(|in_view| {
            dispatch!(env.level, simd => for (me, sight) in walkers {
                *sight = Some(self.view.look(simd, me, in_view, env));
            });
        });
        for ((me, sight), velocity) in batch.iter().zip(sights).zip(velocities) {
            if let Some(sight) = sight {
                *velocity = self.velocity(me, sight, env);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::operational::model::assert_near;
    use crate::scenario::models::Preset;

    fn model() -> Potential {
        let charges =
            PotentialParameters { wall_charge: 2.0, person_charge: 3.0, robot_charge: 5.0, ..Default::default() };
        Potential::new(PotentialParameters { preset: Preset::Oeding, ..charges }, 0.1, 0)
    }

    #[test]
    fn speed_falls_with_the_density_ahead_down_to_a_floor() {
        // Two people in a 60 degree sector of 2 m are 0.9549 a square metre: 1.50 - 0.394 * 0.9549.
        assert!((model().speed(1.34, 2) - 1.123_76).abs() < 1e-4);
        assert_eq!(model().speed(1.34, 30), 0.34);
    }

    #[test]
    fn forces_match_equations_3_and_5_to_7() {
        assert_near(model().wall_force(Vec2::new(0.0, 2.0)), 0.0, -0.25);
        assert_near(model().robot_force(Vec2::new(3.0, 4.0)), -0.6, -0.8);
        assert_near(forward_force(Vec2::x(), Vec2::new(0.0, 9.0)), 0.894_43, 0.447_21);
        assert_eq!(model().response, 0.5);
    }
}
