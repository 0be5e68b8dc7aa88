//! The three flocking rules for eight boids at once. [`flocking`](crate::planner::flock::flocking) is the same for one.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::geometry::Vec2;
use crate::parallel::simd::{Column, SIMD_WIDTH, Values, Vectors, inverse, only, single};
use crate::planner::DpcParameters;
use crate::planner::flock::Boid;
use crate::planner::tuning::flock::LEAST_SQUARED_DISTANCE;

/// A boid's position and velocity, in the flock's scale.
type Mate = [[f32; 2]; 2];

/// The terms of one rule, and their weights.
struct Sum<S: Simd> {
    terms: Vectors<S>,
    weight: Values<S>,
    squared_radius: f32,
}

impl<S: Simd> Sum<S> {
    #[inline(always)]
    fn new(simd: S, radius: f64) -> Self {
        let terms = Vectors::splat(simd, [0.0; 2]);
        Self { terms, weight: terms.x, squared_radius: (radius * radius) as f32 }
    }

    #[inline(always)]
    fn add(&mut self, squared_distance: Values<S>, term: Vectors<S>, weight: Values<S>) {
        let counts = squared_distance.simd_lt(self.squared_radius);
        self.terms = self.terms.plus(Vectors { x: only(counts, term.x), y: only(counts, term.y) });
        self.weight += only(counts, weight);
    }

    #[inline(always)]
    fn rule(&self, velocity: Vectors<S>, strength: f64) -> Vectors<S> {
        let mean = self.terms.times(inverse(self.weight.max(LEAST_SQUARED_DISTANCE as f32)));
        mean.minus(velocity).times(only(self.weight.simd_gt(0.0), Values::splat(velocity.x.simd, strength as f32)))
    }
}

/// The positions and the velocities of at most [`SIMD_WIDTH`] boids.
#[inline(always)]
pub fn in_lanes<S: Simd>(simd: S, boids: &[Boid]) -> [Vectors<S>; 2] {
    let [mut positions, mut velocities] = <[Column; 2]>::default();
    for (lane, boid) in boids.iter().enumerate() {
        positions.set(lane, single(boid.position));
        velocities.set(lane, single(boid.velocity));
    }
    [positions.load(simd), velocities.load(simd)]
}

/// Alignment, separation and cohesion of each boid, weighted. Positions must be near the origin, for precision.
pub fn flocking(flock: &[Boid], target: Vec2, p: &DpcParameters) -> Vec<Vec2> {
    let mates: Vec<Mate> = flock.iter().map(|boid| [boid.position, boid.velocity].map(single)).collect();
    let mut forces = Vec::with_capacity(flock.len());
    dispatch!(Level::new(), simd => for boids in flock.chunks(SIMD_WIDTH) {
        let own: [f32; SIMD_WIDTH] = std::array::from_fn(|lane| (forces.len() + lane) as f32);
        let force = flocking_of(in_lanes(simd, boids), Values::from_slice(simd, &own), &mates, single(target), p);
        let [x, y] = [*force.x, *force.y];
        forces.extend((0..boids.len()).map(|lane| Vec2::new(x[lane].into(), y[lane].into())));
    });
    forces
}

/// The same for the boids of `flock` whose indices are `own`.
#[inline(always)]
fn flocking_of<S: Simd>(
    [at, velocity]: [Vectors<S>; 2],
    own: Values<S>,
    flock: &[Mate],
    target: [f32; 2],
    p: &DpcParameters,
) -> Vectors<S> {
    let simd = own.simd;
    let one = Values::splat(simd, 1.0);
    let mut aligned = Sum::new(simd, p.alignment_radius);
    let mut apart = Sum::new(simd, p.separation_radius);
    let mut together = Sum::new(simd, p.cohesion_radius);
    for (index, &[position, speed]) in flock.iter().enumerate() {
        let away = at.minus(Vectors::splat(simd, position));
        let squared = own.simd_eq(index as f32).select(Values::splat(simd, f32::MAX), away.dot(away));
        aligned.add(squared, Vectors::splat(simd, speed), one);
        apart.add(squared, away, squared.max(LEAST_SQUARED_DISTANCE as f32));
        together.add(squared, away.times(-one), one);
    }
    let to_target = Vectors::splat(simd, target).minus(at);
    let is_near = to_target.dot(to_target).simd_lt(together.squared_radius);
    together.terms =
        Vectors { x: is_near.select(to_target.x, together.terms.x), y: is_near.select(to_target.y, together.terms.y) };
    together.weight = is_near.select(one, together.weight);
    aligned
        .rule(velocity, p.alignment_weight)
        .plus(apart.rule(velocity, p.separation_weight))
        .plus(together.rule(velocity, p.cohesion_weight))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::flock;
    use crate::random::Stream;

    #[test]
    fn the_rules_are_the_same_eight_at_a_time_as_one_by_one() {
        let mut stream = Stream::new(1, "test", &[]);
        let mut vector = |size: f64| Vec2::new(stream.uniform(-size, size), stream.uniform(-size, size));
        let boids: Vec<Boid> = (0..21).map(|_| Boid { position: vector(2.0), velocity: vector(1.0) }).collect();
        let parameters = DpcParameters::default();
        let target = Vec2::new(1.5, 1.0);
        for (index, force) in flocking(&boids, target, &parameters).into_iter().enumerate() {
            let mates = boids[..index].iter().chain(&boids[index + 1..]).copied();
            let alone = flock::flocking(&boids[index], mates, target, &parameters);
            assert!((force - alone).norm() < 1e-4 * alone.norm().max(1.0), "{force} {alone}");
        }
    }
}
