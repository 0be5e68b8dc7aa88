//! The open list of a best-first search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Nodes by cost, the cheapest first; ties go to the lower node. Costs are never negative.
#[derive(Debug, Default)]
pub struct Frontier(BinaryHeap<Reverse<u64>>);

impl Frontier {
    pub fn push(&mut self, cost: f64, node: usize) {
        // The bits of floats that are not negative sort as the floats do.
        self.0.push(Reverse(u64::from((cost as f32).to_bits()) << 32 | node as u64));
    }

    /// The cheapest node, with its cost in single precision.
    pub fn pop(&mut self) -> Option<(f64, usize)> {
        self.0.pop().map(|Reverse(key)| (f32::from_bits((key >> 32) as u32).into(), key as u32 as usize))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
