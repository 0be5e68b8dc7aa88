//! The swarm model of Ávila Moré et al., section III: a weighted sum of accelerations.

mod fields;

use super::avoidance::{USUAL_RADIUS_M, keeping_right, walks_with, without_braking};
use super::model::{BATCH, OperationalModel, response, steer_each};
use super::route_ahead::drifted;
use crate::crowd::agents::{Agent, Gait};
use crate::crowd::environment::{DesiredVelocity, Environment};
use crate::crowd::neighbours::Neighbour;
use crate::geometry::{Segment, Vec2, direction, left_of, limit_length, rotate, unit, unit_or};
use crate::scenario::models::FlockingParameters;
use fields::Fields;

// The values that a scenario can set are in `scenario/models/flocking.rs`. Those below are fixed, and were chosen by trial
// unless their comment names the paper.
/// The bound on 1/x: nobody counts as nearer than this.
const NEAREST_M: f64 = 0.3;
/// Two people share the work of avoiding each other.
const SHARE: f64 = 0.5;
/// The greatest speed, as a multiple of the desired one.
const FASTEST: f64 = 1.2;
/// Vehicles are given this much more room than people.
const VEHICLE_MARGIN_M: f64 = 0.15;

#[derive(Clone)]
pub struct Flocking {
    parameters: FlockingParameters,
    feeler: Vec2,
    response: f64,
    fields: Fields,
}

/// The sums over the local flock, oneself left out.
#[derive(Default)]
struct Flock {
    count: f64,
    offsets: Vec2,
    velocities: Vec2,
    separations: Vec2,
}

impl Flock {
    fn add(&mut self, offset: Vec2, velocity: Vec2) {
        self.count += 1.0;
        self.offsets += offset;
        self.velocities += velocity;
        self.separations -= unit(offset) / offset.norm().max(NEAREST_M);
    }
}

/// A feeler that is inside a wall pushes along the wall's normal, by how deep its tip is.
fn feeler_push(wall: &Segment, from: Vec2, along: Vec2, length: f64) -> Option<(f64, Vec2)> {
    let hit = wall.ray_hit(from, along).filter(|&hit| hit < length)?;
    let normal = unit(left_of(wall.end - wall.start));
    Some((hit, normal * (-normal.dot(&along) * (length - hit))))
}

impl Flocking {
    pub fn new(parameters: FlockingParameters, dt: f64, _seed: u64) -> Self {
        let feeler = direction(parameters.feeler_angle);
        let fields = Fields::new(parameters.cell_size);
        Self { parameters, feeler, response: response(dt, 1.0 / parameters.path_weight), fields }
    }

    /// Section III-A. The centre leaves oneself out, and the mean velocity does not.
    fn flocking(&self, flock: &Flock, velocity: Vec2) -> Vec2 {
        let FlockingParameters { cohesion_weight, alignment_weight, separation_weight, .. } = self.parameters;
        let alignment = (flock.velocities + velocity) / (flock.count + 1.0) - velocity;
        (flock.offsets * cohesion_weight + flock.separations * separation_weight) / flock.count.max(1.0)
            + alignment * alignment_weight
    }

    /// Section III-C: separation between projected positions. They are projected no further than to the
    /// closest approach, or two who walk fast would be seen to have passed through each other.
    fn avoidance(&self, offset: Vec2, relative_velocity: Vec2, touching: f64) -> Vec2 {
        let FlockingParameters { projection_time, avoidance_gap, avoidance_weight, .. } = self.parameters;
        let closest = -offset.dot(&relative_velocity) / relative_velocity.norm_squared().max(1e-9);
        let projected = offset + relative_velocity * closest.clamp(0.0, projection_time);
        let usual = 2.0 * USUAL_RADIUS_M;
        let distance = (projected.norm() - touching + usual).max(NEAREST_M);
        -unit(projected) * (avoidance_weight * (1.0 / distance - 1.0 / (usual + avoidance_gap)).max(0.0))
    }

    /// Strengthens the sideways part of avoiding people, and limits the rest.
    fn mostly_sideways(&self, avoidance: Vec2, way: Vec2, speed: f64) -> Vec2 {
        let FlockingParameters { sideways_gain, braking_limit, path_weight, .. } = self.parameters;
        let most = braking_limit * path_weight * speed;
        let drive = path_weight * speed;
        way * avoidance.dot(&way).clamp(-most, 0.0)
            + left_of(way) * (way.perp(&avoidance) * sideways_gain).clamp(-drive, drive)
    }

    /// Section III-D. The front feelers shorten as a person slows, and reach no further than a stop.
    fn feel_walls(&self, me: &Agent, desired: &DesiredVelocity, env: &Environment) -> Vec2 {
        let FlockingParameters { front_feeler, side_feeler, wall_weight, .. } = self.parameters;
        let reach = front_feeler * (me.velocity.norm() / me.speed).min(1.0);
        let front = me.radius + if me.intent.stops { reach.min(desired.distance / 2.0) } else { reach };
        let right = Vec2::new(self.feeler.x, -self.feeler.y);
        let side = me.radius + side_feeler;
        let feelers = [(self.feeler, front), (right, front), (Vec2::y(), side), (-Vec2::y(), side)];
        let mut first = [(f64::INFINITY, Vec2::zeros()); 4];
        env.walls.for_each_within(me.position, front.max(side), |wall, _| {
            for (&(angle, length), first) in feelers.iter().zip(&mut first) {
                let found = feeler_push(wall, me.position, rotate(me.heading, angle), length);
                *first = found.filter(|found| found.0 < first.0).unwrap_or(*first);
            }
        });
        first.iter().map(|&(_, push)| push * wall_weight).sum()
    }

    fn velocity(&self, me: &Agent, env: &Environment) -> Vec2 {
        let FlockingParameters { view_distance, projection_time, path_weight, .. } = self.parameters;
        let desired = env.desired_velocity(me);
        let way = self.fields.way(me).map_or(desired.way, |way| drifted(me, way));
        let avoid = |other: &Neighbour, margin: f64| {
            let offset = keeping_right(other.offset, unit_or(me.velocity - other.velocity, way));
            self.avoidance(offset, other.velocity - me.velocity, me.radius + other.radius + margin)
        };
        let mut flock = Flock::default();
        let mut people = Vec2::zeros();
        let mut vehicles = Vec2::zeros();
        env.people_near(me, view_distance, |other| {
            if walks_with(me, &other, way, env) {
                if env.sees(me, &other) {
                    flock.add(other.offset, other.velocity);
                }
                return;
            }
            let push = avoid(&other, 0.0);
            if push != Vec2::zeros() && env.sees(me, &other) {
                // Someone who stands takes no share.
                people += if other.velocity == Vec2::zeros() { push } else { push * SHARE };
            }
        });
        // A robot may not give way, so it is an obstacle, which one avoids alone.
        env.vehicles_near(me, view_distance + env.vehicle_grid.fastest * projection_time, |vehicle, _| {
            vehicles += avoid(&vehicle, VEHICLE_MARGIN_M);
        });
        let acceleration = self.flocking(&flock, me.velocity)
            + self.mostly_sideways(people, way, desired.speed)
            + vehicles
            + without_braking(self.feel_walls(me, &desired, env), way);
        // The exact solution over one step of dv/dt = path_weight (desired - v) + acceleration.
        let settled = way * desired.speed + acceleration / path_weight;
        me.velocity.lerp(&limit_length(settled, FASTEST * desired.speed), self.response)
    }
}

impl OperationalModel for Flocking {
    fn prepare(&mut self, index: u8, agents: &[Agent], env: &Environment) {
        self.fields.update(agents.iter().filter(|me| me.model == index && me.intent.gait == Gait::Walk), env);
    }

    fn steer(&self, index: u8, batch: &mut [Agent], velocities: &mut [Vec2; BATCH], env: &Environment) {
        steer_each(index, batch, velocities, |me| self.velocity(me, env));
    }

    fn shapes_groups(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::operational::model::assert_near;

    fn model() -> Flocking {
        let parameters = FlockingParameters {
            cohesion_weight: 2.0,
            alignment_weight: 3.0,
            separation_weight: 5.0,
            avoidance_weight: 2.0,
            avoidance_gap: 0.6,
            projection_time: 1.0,
            path_weight: 2.0,
            sideways_gain: 1.5,
            braking_limit: 0.25,
            ..Default::default()
        };
        Flocking::new(parameters, 0.1, 0)
    }

    #[test]
    fn cohesion_leaves_oneself_out_and_alignment_does_not() {
        let mut flock = Flock::default();
        assert_near(model().flocking(&flock, Vec2::x()), 0.0, 0.0);
        flock.add(Vec2::new(2.0, 0.0), Vec2::new(1.0, 3.0));
        flock.add(Vec2::new(0.0, 1.0), Vec2::new(4.0, 0.0));
        // 2 * (1, 0.5) + 3 * ((2, 1) - (1, 0)) + 5 * (-0.25, -0.5).
        assert_near(model().flocking(&flock, Vec2::x()), 3.75, 1.5);
    }

    #[test]
    fn separation_is_bounded() {
        let mut flock = Flock::default();
        flock.add(Vec2::new(1e-4, 0.0), Vec2::zeros());
        assert_near(flock.separations, -1.0 / 0.3, 0.0);
    }

    #[test]
    fn avoidance_acts_on_projected_positions_and_mostly_sideways() {
        let closing = Vec2::new(-2.0, 0.0);
        // In a second the other is at (0.4, 0.3): 2 * (1 / 0.5 - 1 / 1) * (-0.8, -0.6).
        assert_near(model().avoidance(Vec2::new(2.4, 0.3), closing, 0.4), -1.6, -1.2);
        assert_near(model().avoidance(Vec2::new(1.0, 0.5), closing, 0.4), 0.0, -2.0);
        assert_near(model().avoidance(Vec2::new(2.4, 0.3), -closing, 0.4), 0.0, 0.0);
        assert_near(model().mostly_sideways(Vec2::new(-1.6, -1.2), Vec2::x(), 1.0), -0.5, -1.8);
    }

    #[test]
    fn a_feeler_pushes_off_a_wall_by_its_depth() {
        // At 30 degrees, the tip of a feeler of 1 m is 0.5 m to the side: 0.2 m inside a wall at 0.3 m.
        let wall = Segment::new(Vec2::new(-5.0, 0.3), Vec2::new(5.0, 0.3));
        assert_near(feeler_push(&wall, Vec2::zeros(), model().feeler, 1.0).unwrap().1, 0.0, -0.2);
        assert_eq!(feeler_push(&wall, Vec2::zeros(), model().feeler, 0.5), None);
    }
}
