//! How often a boid must expect to meet somebody: those who are predicted there, and those who will follow their lanes.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::boid_lanes::in_lanes;
use super::prediction::PredictedBody;
use super::tuning::flight::*;
use crate::geometry::{Rect, Vec2, left_of, unit};
use crate::parallel::simd::{SIMD_WIDTH, Values, Vectors, fading, single};
use crate::planner::flock::Boid;

/// People are this many standard deviations away when they no longer matter.
const KERNEL_SDS: f64 = 2.5;

/// The side that the crowd keeps to: 1 for the left and -1 for the right, which is assumed until they show otherwise.
pub fn kept_side(predictions: &[PredictedBody]) -> f64 {
    let walkers = predictions.iter().filter(|body| body.gives_way && !body.is_standing);
    let walkers: Vec<[Vec2; 2]> = walkers.map(|body| [body.at(0.0), unit(body.velocity)]).collect();
    let mut pairs = 0.0;
    let mut leftward = 0.0;
    for [position, way] in &walkers {
        for [oncoming, _] in walkers.iter().filter(|[_, other]| other.dot(way) < OPPOSITE_COSINE) {
            pairs += 1.0;
            leftward -= way.perp(&(oncoming - position)).signum();
        }
    }
    if leftward > LEFTWARD_SHARE * pairs + LEFTWARD_PAIRS { 1.0 } else { -1.0 }
}

/// Where a person may be at one time.
struct Presence {
    centre: [f32; 2],
    velocity: [f32; 2],
    /// Along their way and across it, each divided by the distance at which they no longer matter in that direction.
    axes: [[f32; 2]; 2],
    /// Meetings for each metre of relative travel through its centre.
    weight: f32,
}

/// How often a boid must expect to meet somebody.
pub struct Meetings {
    all: Vec<Presence>,
    /// Positions are relative to it, for precision.
    origin: Vec2,
}

impl Meetings {
    /// For boids that are within `bounds`.
    pub fn at(time: f64, predictions: &[PredictedBody], side: f64, bounds: Rect) -> Self {
        let origin = bounds.centre();
        let mut all = Vec::new();
        for body in predictions.iter().filter(|body| body.gives_way) {
            let axis = if body.is_standing { Vec2::x() } else { unit(body.velocity) };
            let mut add = |centre: Vec2, along: f64, across: f64, share: f64| {
                if bounds.grown(KERNEL_SDS * along.max(across)).contains(centre) {
                    all.push(Presence {
                        centre: single(centre - origin),
                        velocity: single(body.velocity),
                        axes: [axis / (KERNEL_SDS * along), left_of(axis) / (KERNEL_SDS * across)].map(single),
                        weight: (share * 2.0 * body.contact / (std::f64::consts::TAU * along * across)) as f32,
                    });
                }
            };
            let spread = SPREAD_M + if body.is_standing { 0.0 } else { SPREAD_GROWTH_M_S * time };
            add(body.at(time), spread, spread, 1.0);
            if !body.is_standing {
                add(body.at(0.0) + left_of(axis) * side * LANE_SHIFT_M, LANE_M, LANE_WIDTH_M, LANE_WEIGHT);
            }
        }
        Self { all, origin }
    }

    /// Meetings a second, for each boid. They grow with the relative speed, so going with a stream is cheap.
    pub fn rates(&self, flock: &[Boid]) -> Vec<f64> {
        let flock: Vec<Boid> =
            flock.iter().map(|boid| Boid { position: boid.position - self.origin, ..*boid }).collect();
        let mut rates = Vec::with_capacity(flock.len());
        dispatch!(Level::new(), simd => for boids in flock.chunks(SIMD_WIDTH) {
            let rate = *self.rate(in_lanes(simd, boids));
            rates.extend(rate[..boids.len()].iter().map(|&rate| f64::from(rate)));
        });
        rates
    }

    #[inline(always)]
    fn rate<S: Simd>(&self, [at, velocity]: [Vectors<S>; 2]) -> Values<S> {
        let simd = at.x.simd;
        let mut rate = Values::splat(simd, 0.0);
        for presence in &self.all {
            let offset = at.minus(Vectors::splat(simd, presence.centre));
            let along = offset.dot(Vectors::splat(simd, presence.axes[0]));
            let across = offset.dot(Vectors::splat(simd, presence.axes[1]));
            // A polynomial that is close to the normal density, and much quicker.
            let root = fading(along * along + across * across, 1.0);
            rate += root * root * velocity.minus(Vectors::splat(simd, presence.velocity)).norm() * presence.weight;
        }
        rate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ten people walk east at `east_y`, and ten walk west at the opposite y.
    fn counterflow(east_y: f64) -> Vec<PredictedBody> {
        let lane = |sign: f64| (0..10).map(move |x| (Vec2::new(f64::from(x), sign * east_y), Vec2::new(sign, 0.0)));
        lane(1.0).chain(lane(-1.0)).map(|(position, velocity)| PredictedBody::walker(position, velocity)).collect()
    }

    #[test]
    fn the_side_is_the_one_that_the_crowd_keeps_to_and_else_the_right() {
        assert_eq!([counterflow(1.0), counterflow(-1.0), vec![]].map(|crowd| kept_side(&crowd)), [1.0, -1.0, -1.0]);
    }

    #[test]
    fn going_with_a_stream_brings_fewer_meetings_than_going_against_it() {
        let meetings = Meetings::at(1.0, &counterflow(-2.0), -1.0, Rect::square(Vec2::zeros(), 10.0));
        let rate = |y: f64| meetings.rates(&[Boid { position: Vec2::new(5.0, y), velocity: Vec2::new(0.8, 0.0) }])[0];
        // The relative speeds are 0.2 and 1.8 m/s.
        assert!((rate(2.0) / rate(-2.0) - 9.0).abs() < 1.0 && rate(9.0) == 0.0);
    }
}
