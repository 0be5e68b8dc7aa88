//! Refines a chain by a random search, so that the robot corrects its way a little at a time.

use super::primitive::MotionPrimitive;
use super::tuning::beam_search::PRIMITIVE_STEPS;
use super::tuning::refinement::*;
use crate::geometry::{direction, rotate};
use crate::random::Stream;

/// The chance that a change makes the links that it touches gentle.
const CALMING_CHANCE: f64 = 0.2;

/// Changes the direction and the speed of a run of links at a time, and keeps each change that lowers the score.
pub fn refine(
    (mut least, chain): (f64, Vec<MotionPrimitive>),
    top_speed: f64,
    stream: &mut Stream,
    score: impl Fn(&[MotionPrimitive]) -> Option<f64>,
) -> (f64, Vec<MotionPrimitive>) {
    let mut best = in_short_links(chain);
    let mut trial = Vec::new();
    for _ in 0..if best.is_empty() { 0 } else { TRIALS } {
        trial.clone_from(&best);
        // Early links matter most, and small changes are the likeliest to help.
        let first = (stream.unit().powi(2) * best.len() as f64) as usize;
        let count = 1 + (stream.unit() * (best.len() - first) as f64) as usize;
        let size = stream.unit();
        let veer = direction(size * stream.normal(0.0, VEER_SD_RAD));
        let faster = size * top_speed * stream.normal(0.0, SPEED_SD_SHARE);
        let calms = stream.chance(CALMING_CHANCE);
        for link in trial.iter_mut().skip(first).take(count) {
            link.veer = rotate(link.veer, veer);
            link.is_urgent &= !calms;
            if link.speed >= 0.0 {
                link.speed = (link.speed + faster).clamp(0.0, top_speed);
            }
        }
        if let Some(cost) = score(&trial).filter(|&cost| cost < least) {
            least = cost;
            std::mem::swap(&mut best, &mut trial);
        }
    }
    (least, best)
}

/// The same chain with its long links halved, so that their parts can change separately.
fn in_short_links(chain: Vec<MotionPrimitive>) -> Vec<MotionPrimitive> {
    let halves = chain.into_iter().flat_map(|link| {
        let half = if link.steps > PRIMITIVE_STEPS[PRIMITIVE_STEPS.len() - 1] { link.steps / 2 } else { 0 };
        [half, link.steps - half].map(|steps| MotionPrimitive { steps, ..link })
    });
    halves.filter(|link| link.steps > 0).collect()
}
