//! The Dynamic Particle Chain as published: section IV of Espelosín, Acosta and Hamilton.

use super::flock::ParticleFlock;
use super::local_planner::{LocalPlanner, PlanningContext};
use super::motion_model::Control;
use super::tuning::flock::LEAST_COSINE_IN_VIEW;
use super::{DpcParameters, PlannerStatus, safety_filter};
use crate::geometry::{Segment, Vec2, unit};
use crate::robot::Kinematics;

// The paper gives no values, so none of these is published. The factors multiply the scenario's `dpc` parameters, and
// did best of those tried in the arena. They are needed because here the attraction grows with distance, and only the
// flock avoids obstacles.
const BOID_SPEED_FACTOR: f64 = 0.47;
const ATTRACTION_WEIGHT_FACTOR: f64 = 0.08;
const AVOIDANCE_WEIGHT_FACTOR: f64 = 7.0;
const AVOIDANCE_RADIUS_FACTOR: f64 = 1.6;
const SEARCH_RADIUS_FACTOR: f64 = 0.75;
/// The flock is this many times the size of `dpc`'s. Chosen by trial, as are the values below.
const BOIDS_FACTOR: usize = 2;
/// A boid lives for at most this long.
const LIFETIME_S: f64 = 8.0;
/// The yaw rate for each radian of heading error, for a drive without steered wheels. The paper has only a car.
const YAW_GAIN_PER_S: f64 = 2.0;
/// A link from too near a wall may come this much nearer.
const WALL_SLACK_M: f64 = 1e-3;
/// Keeps a division by the security radius finite.
const LEAST_SECURITY_RADIUS_M: f64 = 1e-6;

#[derive(Default)]
pub struct PaperDpc {
    flock: ParticleFlock,
    chain: Vec<Vec2>,
}

/// The parameters of `dpc`, scaled to suit the published method.
fn suited(parameters: &DpcParameters) -> DpcParameters {
    DpcParameters {
        boid_speed: BOID_SPEED_FACTOR * parameters.boid_speed,
        attraction_weight: ATTRACTION_WEIGHT_FACTOR * parameters.attraction_weight,
        avoidance_weight: AVOIDANCE_WEIGHT_FACTOR * parameters.avoidance_weight,
        avoidance_radius: AVOIDANCE_RADIUS_FACTOR * parameters.avoidance_radius,
        search_radius: SEARCH_RADIUS_FACTOR * parameters.search_radius,
        ..parameters.clone()
    }
}

impl PaperDpc {
    /// Builds the chain. From the vehicle on, each link goes to the boid in reach that is nearest to the target.
    fn link(&mut self, context: &PlanningContext) {
        let target = context.task.point;
        let free_space = context.free_space;
        let reach = context.parameters.search_radius * context.model.scale();
        let mut free: Vec<Vec2> = self.flock.positions().chain([target]).collect();
        free.sort_by(|a, b| (a - target).norm_squared().total_cmp(&(b - target).norm_squared()));
        let mut last = context.state.position;
        self.chain.clear();
        self.chain.push(last);
        while last != target {
            let in_reach = |p: Vec2, reach: f64| (p - last).norm_squared() < reach * reach;
            let bodies = context.neighbours.iter().filter(|body| body.is_present());
            let near: Vec<_> =
                bodies.filter(|body| in_reach(body.position, reach + body.radius + free_space.radius)).collect();
            let can_link = |&boid: &Vec2| {
                let link = Segment::new(last, boid);
                in_reach(boid, reach)
                    && near.iter().all(|body| link.distance(body.position) > body.radius + free_space.radius)
                    && free_space.clearance.is_clear(
                        last,
                        boid,
                        (free_space.radius + free_space.margin).min(free_space.clearance.at(last) - WALL_SLACK_M),
                    )
            };
            let Some(index) = free.iter().position(can_link) else { return };
            last = free.remove(index);
            self.chain.push(last);
        }
    }
}

impl LocalPlanner for PaperDpc {
    fn steer(&mut self, context: &PlanningContext) -> (Control, PlannerStatus) {
        let context = &PlanningContext { parameters: &suited(context.parameters), ..*context };
        let PlanningContext { model, state, task, parameters, .. } = context;
        let scale = model.scale();
        let boids = BOIDS_FACTOR * parameters.boids as usize;
        self.flock.spawn(context, boids as f64 * model.step / LIFETIME_S, boids);
        self.flock.advance(context, context.free_space, model.step, |p| (task.point - p) / scale);
        self.link(context);
        let Some(next) = self.chain.get(1).filter(|_| (task.point - state.position).norm() > task.near_enough) else {
            return (Control::default(), PlannerStatus::Waiting);
        };
        let way = next - state.position;
        let off = libm::atan2(state.heading.perp(&way), state.heading.dot(&way));
        let vehicle = &model.vehicle;
        let turn = vehicle.turn_for_steering(off).unwrap_or(YAW_GAIN_PER_S * off);
        let is_in_view = |offset: Vec2| unit(offset).dot(&state.heading) >= LEAST_COSINE_IN_VIEW;
        let bodies =
            context.neighbours.iter().filter(|body| body.is_present() && is_in_view(body.position - state.position));
        let gaps = bodies.map(|body| {
            context.free_space.offset_from(state, body.position).norm() - body.radius - vehicle.half_width()
        });
        let security = (parameters.security_radius * scale).max(LEAST_SECURITY_RADIUS_M);
        let speed = vehicle.max_speed * gaps.fold(security, f64::min).max(0.0) / security;
        let control = Control::new(speed, turn.clamp(-model.max_turn, model.max_turn));
        (safety_filter::clear_of_walls(model, context.free_space, state, control), PlannerStatus::Driving)
    }

    fn path(&self) -> &[Vec2] {
        &self.chain
    }

    fn flock(&self) -> impl Iterator<Item = Vec2> {
        self.flock.positions()
    }
}
