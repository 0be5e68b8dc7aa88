//! Independent, portable random streams: one for each person, sensor and planner.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::geometry::{Polygon, Vec2};

/// A generator that depends only on the run's seed and on whom it serves.
#[derive(Clone, Debug)]
pub struct Stream(Pcg64Mcg);

/// The SplitMix64 finaliser, which makes neighbouring keys unrelated.
fn mix(state: u64, key: u64) -> u64 {
    let mut z = (state ^ key).wrapping_add(0x9e37_79b9_7f4a_7c15);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

impl Stream {
    /// The stream for `purpose` (such as "lidar") and its owner's `indices`.
    pub fn new(seed: u64, purpose: &str, indices: &[u64]) -> Self {
        let keys = purpose.bytes().map(u64::from).chain(indices.iter().copied());
        Self(Pcg64Mcg::seed_from_u64(keys.fold(mix(0, seed), mix)))
    }

    /// Uniform from 0 up to, not including, 1.
    pub fn unit(&mut self) -> f64 {
        self.0.random()
    }

    /// Uniform from `min` up to, not including, `max`.
    pub fn uniform(&mut self, min: f64, max: f64) -> f64 {
        min + (max - min) * self.unit()
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// By Box and Muller on `libm`: `rand_distr` calls the platform's logarithm, whose bits vary.
    pub fn normal(&mut self, mean: f64, sd: f64) -> f64 {
        let radius = (2.0 * self.exponential(1.0)).sqrt();
        mean + sd * radius * libm::cos(TAU * self.unit())
    }

    /// The time to the next event of a Poisson process.
    pub fn exponential(&mut self, rate: f64) -> f64 {
        -libm::log(1.0 - self.unit()) / rate
    }

    /// One try at a uniform point of `area`.
    pub fn try_point_in(&mut self, area: &Polygon) -> Option<Vec2> {
        let bounds = area.bounds();
        let p = Vec2::new(self.uniform(bounds.min.x, bounds.max.x), self.uniform(bounds.min.y, bounds.max.y));
        area.contains(p).then_some(p)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normal_draws_have_their_mean_and_spread() {
        let mut stream = Stream::new(1, "test", &[]);
        let draws: Vec<f64> = (0..20_000).map(|_| stream.normal(3.0, 2.0)).collect();
        let mean = draws.iter().sum::<f64>() / 2e4;
        let variance = draws.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>() / 2e4;
        assert!((mean - 3.0).abs() < 0.05 && (variance - 4.0).abs() < 0.15, "{mean} {variance}");
    }

    #[test]
    fn swapped_keys_give_different_streams() {
        let first = |seed, indices: &[u64]| Stream::new(seed, "person", indices).unit();
        assert_ne!(first(1, &[2, 3]), first(1, &[3, 2]));
        assert_ne!(first(1, &[2]), first(2, &[1]));
    }
}
