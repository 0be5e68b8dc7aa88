//! The potential method of Shigemura et al., section 2.

use super::avoidance::{grazing, keeping_right};
use super::model::{BATCH, OperationalModel, steer_each};
use super::route_ahead::RouteAhead;
use crate::crowd::agents::Agent;
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::Neighbour;
use crate::geometry::{Vec2, unit, unit_or};
use crate::scenario::models::PotentialParameters;

// The values that a scenario can set are in `scenario/models/potential.rs`. Those below are fixed, and were chosen by trial
// unless their comment names the paper.
/// The mean speed that people have by default, which a preset's `a` replaces.
const USUAL_SPEED_M_S: f64 = 1.34;
/// Eq. 3 falls with the cube of the distance, so a wall further away does not count.
const WALL_REACH_M: f64 = 1.5;
/// A vehicle straight ahead repels as if it were to be passed with this gap.
const PASSING_GAP_M: f64 = 0.8;
/// No body counts as nearer than this.
const NEAREST_M: f64 = 0.05;
/// Only so many of the nearest in view are looked at; the rest are mostly hidden behind them.
const MOST_IN_VIEW: usize = 24;

#[derive(Clone)]
pub struct Potential {
    parameters: PotentialParameters,
    view_cos: f64,
    density_cos: f64,
    /// The weight of the wanted velocity in eq. 9: one half when a step lasts `half_life`.
    response: f64,
}

/// Someone in the view sector.
#[derive(Clone, Copy, Default)]
struct Sighted {
    offset: Vec2,
    distance: f64,
    radius: f64,
}

impl Sighted {
    fn hides(&self, further: &Self) -> bool {
        self.offset.dot(&further.offset) > 0.0
            && self.offset.perp(&further.offset).abs() < self.radius * further.distance
    }
}

impl Potential {
    pub fn new(parameters: PotentialParameters, dt: f64, _seed: u64) -> Self {
        let view_cos = libm::cos(parameters.view_angle / 2.0);
        let density_cos = libm::cos(parameters.density_angle / 2.0);
        Self { parameters, view_cos, density_cos, response: 1.0 - libm::exp2(-dt / parameters.half_life) }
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

    /// One term of eq. 4.
    fn person_force(&self, to_person: Vec2, heading: Vec2) -> Vec2 {
        -to_person * self.parameters.person_charge * unit(to_person).dot(&heading) / to_person.norm_squared().max(1e-6)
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
        ahead >= cos || ahead * cos + towards.perp(&heading).abs() * sin >= self.view_cos
    }

    /// The sum of eq. 4 over the people whom nobody and no wall hides, and how many of them slow `me`.
    fn look_at_people(&self, me: &Agent, env: &Environment) -> (Vec2, usize) {
        let mut nearest = [Sighted::default(); MOST_IN_VIEW];
        let mut count = 0;
        env.people_near(me, self.parameters.view_distance, |other| {
            let distance = other.offset.norm();
            if other.offset.dot(&me.heading) < self.view_cos * distance {
                return;
            }
            let rank = nearest[..count].partition_point(|known| known.distance <= distance);
            if rank < MOST_IN_VIEW {
                count = (count + 1).min(MOST_IN_VIEW);
                nearest.copy_within(rank..count - 1, rank + 1);
                nearest[rank] = Sighted { offset: other.offset, distance, radius: other.radius };
            }
        });
        let mut force = Vec2::zeros();
        let mut people_ahead = 0;
        for (rank, other) in nearest[..count].iter().enumerate() {
            let slows = other.distance < self.parameters.density_distance
                && other.offset.dot(&me.heading) >= self.density_cos * other.distance;
            let repels = !nearest[..rank].iter().any(|nearer| nearer.hides(other));
            if (slows || repels) && env.walls.sees(me.position, me.position + other.offset) {
                people_ahead += usize::from(slows);
                force += self.person_force(
                    to_edge(unit(keeping_right(other.offset, me.heading)), other.distance, other.radius),
                    me.heading,
                ) * f64::from(repels);
            }
        }
        (force, people_ahead)
    }

    fn velocity(&self, me: &Agent, env: &Environment) -> Vec2 {
        let desired = env.desired_velocity(me);
        let to_onward = RouteAhead::of(me).onward.map_or_else(Vec2::zeros, |onward| onward - me.position);
        let forward = forward_force(desired.way, to_onward);
        let wall = env
            .walls
            .nearest(me.position, WALL_REACH_M)
            .map_or_else(Vec2::zeros, |point| self.wall_force(point - me.position));
        let (people, people_ahead) = self.look_at_people(me, env);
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
        steer_each(index, batch, velocities, |me| self.velocity(me, env));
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
    fn forces_match_equations_3_to_7() {
        assert_near(model().wall_force(Vec2::new(0.0, 2.0)), 0.0, -0.25);
        // At (3, 4), cos is 0.6: -3 * 0.6 / 25 * (3, 4).
        assert_near(model().person_force(Vec2::new(3.0, 4.0), Vec2::x()), -0.216, -0.288);
        assert_near(model().robot_force(Vec2::new(3.0, 4.0)), -0.6, -0.8);
        assert_near(forward_force(Vec2::x(), Vec2::new(0.0, 9.0)), 0.894_43, 0.447_21);
        assert_eq!(model().response, 0.5);
    }

    #[test]
    fn a_nearer_body_hides_whoever_is_behind_it() {
        let at = |x: f64, y: f64| Sighted { offset: Vec2::new(x, y), distance: Vec2::new(x, y).norm(), radius: 0.2 };
        assert!(at(1.0, 0.0).hides(&at(4.0, 0.7)));
        assert!(!at(1.0, 0.0).hides(&at(4.0, 0.9)));
    }
}
