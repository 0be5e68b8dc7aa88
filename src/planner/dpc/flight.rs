//! The flock's flight through space and time, which looks three times as far ahead as the chain.
//!
//! The boids set off from the robot at its own speed, and fly by the five rules among the people as they are predicted.
//! Each adds up the meetings that it must expect. The best ones show which side of a stream, a queue or a group to take.

use super::boid_lanes;
use super::crowding::Crowding;
use super::meetings::{Meetings, kept_side};
use super::prediction::PredictedBody;
use super::tuning::flight::*;
use crate::geometry::{Rect, Vec2, direction, limit_length, rotate};
use crate::planner::cost_to_go::CostToGo;
use crate::planner::flock::{self, Boid, BoidObstacle};
use crate::planner::local_planner::PlanningContext;

/// The steps of a flight, and the boids whose ways are kept.
pub const FLIGHT_STEPS: usize = 24;
const LEADERS: usize = 12;
/// Spreads the boids' paces evenly over their directions.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// Where one boid was after each step, and what its way cost.
struct Trail {
    positions: [Vec2; FLIGHT_STEPS + 1],
    cost: f64,
}

#[derive(Default)]
pub struct Flight {
    /// The best first.
    trails: Vec<Trail>,
    /// The cost of a way that no good boid takes, above that of the best.
    usual_cost: f64,
    advice_weight: f64,
    /// Seconds since the boids set off.
    pub age: f64,
}

impl Flight {
    pub fn new(context: &PlanningContext, field: &CostToGo, predictions: &[PredictedBody]) -> Self {
        let parameters = context.parameters;
        let count = parameters.boids as usize;
        let scale = context.model.scale();
        let top = context.model.vehicle.max_speed * parameters.boid_speed.min(1.0);
        let start = context.state.position;
        let descent = |p: Vec2| field.sample(p).map_or(Vec2::zeros(), |here| here.descent);
        let lean_of = |index: usize| FAN_RAD * (2.0 * (index as f64 + 0.5) / count as f64 - 1.0);
        let pace_of = |index: usize| top * (0.5 + (index as f64 * GOLDEN_RATIO).fract()).min(1.0);
        let launched = |index| Boid {
            position: start,
            velocity: rotate(descent(start), direction(lean_of(index))) * pace_of(index),
        };
        let mut boids: Vec<Boid> = (0..count).map(launched).collect();
        let mut trails: Vec<Trail> =
            (0..count).map(|_| Trail { positions: [start; FLIGHT_STEPS + 1], cost: 0.0 }).collect();
        let dt = FLIGHT_STEP_S;
        let side = kept_side(predictions);
        let is_flying =
            |boid: &Boid| (boid.position - context.task.point).norm() > context.task.tolerance.max(top * dt);
        let scaled = |p: Vec2| (p - start) / scale;
        for step in 0..FLIGHT_STEPS {
            let time = step as f64 * dt;
            let Some(bounds) = Rect::around(boids.iter().map(|boid| boid.position)) else { break };
            let flock: Vec<Boid> = boids
                .iter()
                .map(|boid| Boid { position: scaled(boid.position), velocity: boid.velocity / scale })
                .collect();
            let in_view = bounds.grown(parameters.avoidance_radius * scale);
            let present = predictions.iter().filter(|body| body.from <= time && in_view.contains(body.at(time + dt)));
            let obstacles: Vec<BoidObstacle> = present
                .map(|body| BoidObstacle { position: scaled(body.at(time + dt)), velocity: body.velocity / scale })
                .collect();
            let flocking = boid_lanes::flocking(&flock, scaled(context.task.point), parameters);
            let leaning = (1.0 - time / LEANING_S).max(0.0);
            let flying: Vec<usize> = (0..count).filter(|&index| is_flying(&boids[index])).collect();
            for &index in &flying {
                let boid = &mut boids[index];
                let lean = if leaning > 0.0 { direction(lean_of(index) * leaning) } else { Vec2::x() };
                let way = rotate(descent(boid.position), lean);
                let pace = top + (pace_of(index) - top) * leaning;
                let own = &flock[index];
                let pull = (way * pace / scale - own.velocity) * parameters.attraction_weight;
                // Equations 2 and 3 also brake a boid, and grow without bound. Only their sideways parts are used.
                let sideways = |force: Vec2| limit_length(force - way * force.dot(&way), top / scale);
                let avoidance = sideways(flock::avoidance(own, obstacles.iter().copied(), way, parameters));
                let force = pull + sideways(flocking[index]) / 2.0 + avoidance;
                boid.velocity = limit_length((own.velocity + force * dt) * scale, pace);
                boid.move_along_walls(field.free_space(), dt);
            }
            let meetings = Meetings::at(time + dt, predictions, side, bounds.grown(top * dt)).rates(&boids);
            for index in flying {
                trails[index].cost += dt * (MEETING_COST_S * meetings[index] + DELAY_SHARE);
            }
            boids.iter().zip(&mut trails).for_each(|(boid, trail)| trail.positions[step + 1] = boid.position);
        }
        for (boid, trail) in boids.iter().zip(&mut trails) {
            trail.cost +=
                DELAY_SHARE * field.sample(boid.position).map_or(field.beyond_front(), |here| here.distance) / top;
        }
        trails.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let usual_cost = trails.get(count / 2).map_or(0.0, |median| median.cost - trails[0].cost);
        Self { trails, usual_cost, advice_weight: Crowding::of(context).blend(ADVICE_WEIGHT), age: 0.0 }
    }

    fn place(&self, trail: &Trail, time: f64) -> Vec2 {
        let steps = ((self.age + time) / FLIGHT_STEP_S).min(FLIGHT_STEPS as f64 - 1e-9);
        trail.positions[steps as usize].lerp(&trail.positions[steps as usize + 1], steps.fract())
    }

    /// What the flock adds to the cost of a chain that is at `position`, `time` from now: little beside a good boid.
    pub fn advice(&self, position: Vec2, time: f64) -> f64 {
        let via = |trail: &Trail| {
            trail.cost - self.trails[0].cost + STRAYING_COST_S_M * (self.place(trail, time) - position).norm()
        };
        self.advice_weight * self.trails.iter().take(LEADERS).map(via).fold(self.usual_cost, f64::min)
    }

    /// Where the boids are at `time` from now, the best first.
    pub fn positions(&self, time: f64) -> impl Iterator<Item = Vec2> {
        self.trails.iter().map(move |trail| self.place(trail, time))
    }

    /// Each boid at another time of its flight, for display.
    pub fn spread_out(&self) -> impl Iterator<Item = Vec2> {
        self.trails.iter().zip((1..=FLIGHT_STEPS).cycle()).map(|(trail, step)| trail.positions[step])
    }
}
