//! The cost-to-go: the weighted distance to the goal round walls and standing people, by fast marching.
//!
//! The front starts at the goal, and is advanced only as far as the robot needs.

use std::sync::Arc;

use super::free_space::FreeSpace;
use super::tuning::cost_to_go::*;
use super::tuning::global_planner::NODES_A_CYCLE;
use crate::geometry::{Rect, Segment, Vec2, unit};

/// The number of nodes that are settled between two checks of how far the front has come.
const BATCH: usize = 256;
/// Settled nodes with less weight than this in all are too little to interpolate from.
const LEAST_WEIGHT: f32 = 1e-4;
const NONE: u32 = u32::MAX;

/// A node's state. `UNSEEN` is zero, so that a new grid can be zeroed memory, which costs nothing until it is used.
const UNSEEN: u8 = 0;
const TRIAL: u8 = 1;
const SETTLED: u8 = 2;
const BLOCKED: u8 = 3;

/// The field at one point.
#[derive(Clone, Copy, Debug)]
pub struct CostSample {
    /// Metres to go, each weighted by its slowness.
    pub distance: f64,
    /// What a metre counts as here; 1 on open floor.
    pub slowness: f64,
    /// The unit vector of steepest descent; zero at the goal.
    pub descent: Vec2,
}

pub struct CostToGo {
    free_space: Arc<FreeSpace>,
    wall_space: f64,
    per_metre: f64,
    columns: usize,
    rows: usize,
    /// For each node: its distance, its slowness and the direction of descent. Until the node is seen, the slowness
    /// holds only what bodies add.
    nodes: Vec<[f32; 4]>,
    states: Vec<u8>,
    /// A bucket queue. Each bucket of distance heads a linked list in `entries`, whose items are (node, next entry).
    buckets: Vec<u32>,
    entries: Vec<(u32, u32)>,
    bucket: usize,
}

impl CostToGo {
    /// A field with no goal yet.
    pub fn new(free_space: Arc<FreeSpace>, wall_space: f64) -> Self {
        let per_metre = 1.0 / free_space.spacing;
        let size = free_space.clearance.size() * per_metre;
        let columns = size.x as usize + 2;
        let rows = size.y as usize + 2;
        let nodes = vec![[0.0; 4]; columns * rows];
        let states = vec![UNSEEN; columns * rows];
        let buckets = Vec::new();
        let entries = Vec::new();
        Self { free_space, wall_space, per_metre, columns, rows, nodes, states, buckets, entries, bucket: 0 }
    }

    pub fn free_space(&self) -> &Arc<FreeSpace> {
        &self.free_space
    }

    /// The index and position of each node in `rect`.
    fn nodes_in(&self, rect: Rect) -> impl Iterator<Item = (usize, Vec2)> + use<> {
        let low = rect.min * self.per_metre;
        let high = rect.max * self.per_metre;
        let span = |low: f64, high: f64, count: usize| low.ceil() as usize..((high + 1.0) as usize).min(count);
        let columns = span(low.x, high.x, self.columns);
        let width = self.columns;
        let spacing = self.free_space.spacing;
        let node =
            move |column: usize, row: usize| (row * width + column, Vec2::new(column as f64, row as f64) * spacing);
        span(low.y, high.y, self.rows).flat_map(move |row| columns.clone().map(move |column| node(column, row)))
    }

    /// Adds slowness within `reach` of a segment, as a function of the distance from it. Call it before
    /// [`Self::set_goal`].
    pub fn add_slowness(&mut self, around: Segment, reach: f64, slowness: impl Fn(f64) -> f64) {
        for (index, p) in self.nodes_in(around.bounds().grown(reach)) {
            let squared = (around.nearest(p) - p).norm_squared();
            if squared < reach * reach {
                self.nodes[index][1] = self.nodes[index][1].max(slowness(squared.sqrt()) as f32);
            }
        }
    }

    /// Starts the front at every node that is within `tolerance` of `goal` and in sight of it. A node starts with a
    /// cost that grows with its distance beyond `near_enough`.
    pub fn set_goal(&mut self, goal: Vec2, near_enough: f64, tolerance: f64) {
        let free_space = self.free_space.clone();
        let tolerance =
            if free_space.gap(goal) > 0.0 { tolerance.max(NEARBY_CELLS.0 * free_space.spacing) } else { tolerance };
        for (index, p) in self.nodes_in(Rect::square(goal, tolerance)) {
            let distance = (goal - p).norm();
            if distance <= tolerance && self.open(index) && !free_space.hides(goal, p) {
                let left = (distance - near_enough).max(0.0);
                let way = if left > 0.0 { unit(goal - p) } else { Vec2::zeros() };
                let shortfall = left + (SHORTFALL_FACTOR - 1.0) * (left - free_space.spacing).max(0.0);
                self.offer(index, shortfall as f32, [way.x as f32, way.y as f32]);
            }
        }
    }

    /// Whether the node can still be given a distance. The first call for a node computes its slowness.
    #[inline]
    fn open(&mut self, index: usize) -> bool {
        if self.states[index] == UNSEEN {
            let free_space = &self.free_space;
            let column = index as u32 % self.columns as u32;
            let row = index as u32 / self.columns as u32;
            let p = Vec2::new(column.into(), row.into()) * free_space.spacing;
            let clearance = free_space.clearance.at(p);
            let is_barred = free_space.barriers.iter().any(|barrier| barrier.distance(p) < free_space.spacing);
            let gap = clearance - free_space.radius;
            // The second test keeps a coarse grid from stepping over a thin wall.
            if gap < free_space.margin || clearance < THIN_WALL_CELLS * free_space.spacing || is_barred {
                self.states[index] = BLOCKED;
                return false;
            }
            let nearness = |space: f64| if gap < space { (1.0 - gap / space) * (1.0 - gap / space) } else { 0.0 };
            let slowness = 1.0 + WALL_SLOWNESS * nearness(self.wall_space) + SQUEEZE_SLOWNESS * nearness(SQUEEZE_M);
            self.nodes[index] = [f32::INFINITY, self.nodes[index][1] + slowness as f32, 0.0, 0.0];
            self.states[index] = TRIAL;
        }
        self.states[index] == TRIAL
    }

    #[inline]
    fn offer(&mut self, index: usize, distance: f32, [x, y]: [f32; 2]) {
        let node = &mut self.nodes[index];
        if distance < node[0] {
            *node = [distance, node[1], x, y];
            let bucket =
                ((f64::from(distance) * self.per_metre * (1.0 / BUCKET_SHARE)) as u32 as usize).max(self.bucket);
            if bucket >= self.buckets.len() {
                self.buckets.resize(bucket + 1, NONE);
            }
            self.entries.push((index as u32, self.buckets[bucket]));
            self.buckets[bucket] = self.entries.len() as u32 - 1;
        }
    }

    /// Solves the eikonal equation at a node from its settled neighbours. Open nodes are never on the grid's rim.
    #[inline]
    fn update(&mut self, index: usize) {
        let settled = |index: usize| if self.states[index] == SETTLED { self.nodes[index][0] } else { f32::INFINITY };
        let lower = |stride: usize| {
            let before = settled(index - stride);
            let after = settled(index + stride);
            (before.min(after), if before < after { -1.0 } else { 1.0 })
        };
        let (x, x_side) = lower(1);
        let (y, y_side) = lower(self.columns);
        let step = self.nodes[index][1] * self.free_space.spacing as f32;
        let distance = if (x - y).abs() < step {
            (x + y + (2.0 * step * step - (x - y) * (x - y)).sqrt()) / 2.0
        } else {
            x.min(y) + step
        };
        let per_step = 1.0 / step;
        let fall = |neighbour: f32| (distance - neighbour).max(0.0) * per_step;
        self.offer(index, distance, [fall(x) * x_side, fall(y) * y_side]);
    }

    /// Settles up to `count` more nodes; false once none is left.
    fn march(&mut self, mut count: usize) -> bool {
        while count > 0 {
            let Some(&entry) = self.buckets.get(self.bucket) else { return false };
            if entry == NONE {
                self.bucket += 1;
                continue;
            }
            let (index, next) = self.entries[entry as usize];
            self.buckets[self.bucket] = next;
            let index = index as usize;
            if self.states[index] == TRIAL {
                self.states[index] = SETTLED;
                count -= 1;
                for neighbour in [index - 1, index + 1, index - self.columns, index + self.columns] {
                    if self.open(neighbour) {
                        self.update(neighbour);
                    }
                }
            }
        }
        true
    }

    /// The distance that the front has reached.
    fn front(&self) -> f64 {
        self.bucket as f64 * BUCKET_SHARE * self.free_space.spacing
    }

    /// The cost-to-go that is assumed where the front has not been.
    pub fn beyond_front(&self) -> f64 {
        self.front() + UNREACHED_M
    }

    /// Marches until the front is `beyond` past `p`, or can go no further; false if `budget` nodes were too few.
    pub fn march_past(&mut self, p: Vec2, beyond: f64, budget: usize) -> bool {
        for _ in 0..budget.div_ceil(BATCH) {
            if self.sample(p).is_some_and(|here| self.front() >= here.distance + beyond) || !self.march(BATCH) {
                return true;
            }
        }
        false
    }

    /// Marches until the front is at `distance`, can go no further, or has taken its share of a cycle.
    pub fn march_to(&mut self, distance: f64) {
        let mut batches = 0..NODES_A_CYCLE / BATCH;
        while batches.next().is_some() && self.front() < distance && self.march(BATCH) {}
    }

    /// `None` where the front has not been.
    #[inline]
    pub fn sample(&self, p: Vec2) -> Option<CostSample> {
        let x = p.x * self.per_metre;
        let y = p.y * self.per_metre;
        let column = x as u32;
        let row = y as u32;
        if !(x >= 0.0 && y >= 0.0) || column as usize + 1 >= self.columns || row as usize + 1 >= self.rows {
            return None;
        }
        let first = row as usize * self.columns + column as usize;
        let right = (x - f64::from(column)) as f32;
        let up = (y - f64::from(row)) as f32;
        let corners = [
            (first, (1.0 - right) * (1.0 - up)),
            (first + 1, right * (1.0 - up)),
            (first + self.columns, (1.0 - right) * up),
            (first + self.columns + 1, right * up),
        ];
        let mut sum = nalgebra::Vector4::zeros();
        let mut total = 0.0;
        for (index, weight) in corners {
            if self.states[index] == SETTLED {
                sum += nalgebra::Vector4::from(self.nodes[index]) * weight;
                total += weight;
            }
        }
        if total < LEAST_WEIGHT {
            return self.sample_from_nearby(p);
        }
        let mean = (sum * (1.0 / total)).map(f64::from);
        Some(CostSample { distance: mean.x, slowness: mean.y, descent: unit(Vec2::new(mean.z, mean.w)) })
    }

    /// For a robot that is too near a wall to have an open node beside it.
    #[cold]
    fn sample_from_nearby(&self, p: Vec2) -> Option<CostSample> {
        let free_space = &self.free_space;
        // No wall can lie between an open node and a point within the robot's radius of it.
        let reach = free_space.radius.max(NEARBY_CELLS.0 * free_space.spacing).min(NEARBY_CELLS.1 * free_space.spacing);
        let settled = self.nodes_in(Rect::square(p, reach)).filter(|&(index, _)| self.states[index] == SETTLED);
        let offsets = settled.map(|(index, node)| (index, node - p));
        let (index, offset) = offsets.min_by(|a, b| a.1.norm_squared().total_cmp(&b.1.norm_squared()))?;
        let [distance, slowness, x, y] = self.nodes[index].map(f64::from);
        let descent = unit(unit(offset) + Vec2::new(x, y));
        (offset.norm() <= reach).then(|| CostSample {
            distance: distance + offset.norm() * slowness,
            slowness,
            descent,
        })
    }

    /// The path of steepest descent from `from` to the goal, in steps of `stride`.
    pub fn descend(&self, from: Vec2, stride: f64) -> impl Iterator<Item = Vec2> {
        let next =
            move |&p: &Vec2| self.sample(p).filter(|here| here.distance > stride).map(|here| p + here.descent * stride);
        std::iter::successors(next(&from), next)
    }

    pub fn spacing(&self) -> f64 {
        self.free_space.spacing
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::test_maps::map;

    fn field_to(goal: Vec2, is_wall: impl FnMut(Vec2) -> bool) -> CostToGo {
        let mut field = CostToGo::new(
            Arc::new(FreeSpace::new(
                map(20.0, 0.05, is_wall),
                &crate::Vehicle { radius: 0.3, ..Default::default() },
                false,
            )),
            0.0,
        );
        field.set_goal(goal, 0.0, 0.1);
        field.march(usize::MAX);
        field
    }

    #[test]
    fn on_open_floor_it_is_the_straight_line() {
        let here = field_to(Vec2::new(2.0, 3.0), |_| false).sample(Vec2::new(14.0, 8.0)).unwrap();
        assert!((here.distance - 13.0).abs() < 0.26, "{here:?}");
        assert!((here.descent - Vec2::new(-12.0, -5.0) / 13.0).norm() < 0.05, "{here:?}");
    }

    #[test]
    fn it_goes_round_a_wall_and_not_through_a_slit() {
        // Two tangents to a circle of the robot's radius round the wall's end, and the arc between them: 15.9 m.
        let wall = |p: Vec2| (p.x - 10.0).abs() < 0.05 && p.y < 11.0 && (p.y - 5.0).abs() > 0.25;
        let here = field_to(Vec2::new(5.4, 5.0), wall).sample(Vec2::new(14.6, 5.0)).unwrap();
        assert!((15.7..16.8).contains(&here.distance), "{here:?}");
        assert!(field_to(Vec2::new(5.0, 5.0), |p| (p.x - 10.03).abs() < 0.02).sample(Vec2::new(14.0, 5.0)).is_none());
    }
}
