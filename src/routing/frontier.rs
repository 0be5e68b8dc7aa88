//! The open list of a best-first search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// An open list that rounds costs to single precision, so that an entry is one word and the heap is fast.
pub type Frontier = OpenList<u64>;
/// An open list that compares costs in double precision.
pub type ExactFrontier = OpenList<(u64, usize)>;

/// Nodes by cost, the cheapest first; ties go to the lower node. Costs are never negative.
#[derive(Clone, Debug, Default)]
pub struct OpenList<K: HeapKey>(BinaryHeap<Reverse<K>>);

/// A cost and a node as integers that sort by cost. The bits of floats that are not negative sort as the floats do.
pub trait HeapKey: Ord {
    fn pack(cost: f64, node: usize) -> Self;
    fn unpack(self) -> (f64, usize);
}

impl HeapKey for u64 {
    #[inline]
    fn pack(cost: f64, node: usize) -> Self {
        u64::from((cost as f32).to_bits()) << 32 | node as u64
    }

    #[inline]
    fn unpack(self) -> (f64, usize) {
        (f32::from_bits((self >> 32) as u32).into(), self as u32 as usize)
    }
}

impl HeapKey for (u64, usize) {
    #[inline]
    fn pack(cost: f64, node: usize) -> Self {
        (cost.to_bits(), node)
    }

    #[inline]
    fn unpack(self) -> (f64, usize) {
        (f64::from_bits(self.0), self.1)
    }
}

impl<K: HeapKey> OpenList<K> {
    pub fn push(&mut self, cost: f64, node: usize) {
        self.0.push(Reverse(K::pack(cost, node)));
    }

    /// The cheapest node, with its cost as it was stored.
    pub fn pop(&mut self) -> Option<(f64, usize)> {
        self.0.pop().map(|Reverse(key)| key.unpack())
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order<K: HeapKey>(mut list: OpenList<K>) -> Vec<usize> {
        [1.0 + 1e-12, 1.0, 0.5, 1.0].into_iter().zip(0..).for_each(|(cost, node)| list.push(cost, node));
        std::iter::from_fn(|| list.pop()).map(|(_, node)| node).collect()
    }

    #[test]
    fn the_cheapest_comes_first_and_ties_go_to_the_lower_node() {
        assert_eq!(order(ExactFrontier::default()), [2, 1, 3, 0]);
        assert_eq!(order(Frontier::default()), [2, 0, 1, 3]);
    }
}
