//! A beam search over chains of five motion primitives.
//!
//! At each depth, every chain in the beam is extended by each candidate primitive and rolled out. The cheapest chains
//! are kept for the next depth. Some of the candidates steer for boids, as the links of the paper's chain do.

use super::prediction::PredictedBody;
use super::rollout::{ChainEvaluator, MotionPrimitive, SearchNode, SteeringTarget};
use super::tuning::beam_search::*;
use crate::geometry::{Vec2, unit};
use crate::planner::motion_model::VehicleState;
use crate::robot::Kinematics;

const SECTORS: usize = 2 * (SECTOR_EDGES.len() + 1);

/// A boid that a primitive may steer for.
pub struct Waypoint {
    pub position: Vec2,
    /// Its cost-to-go.
    pub distance: f64,
}

pub struct BeamSearch<'a> {
    pub evaluator: &'a ChainEvaluator<'a>,
    pub predictions: &'a [PredictedBody],
    pub waypoints: &'a [Waypoint],
    pub search_radius: f64,
    pub width: usize,
}

#[derive(Clone, Copy)]
struct BeamEntry {
    node: SearchNode,
    score: f64,
    primitive: MotionPrimitive,
    /// The index of the chain that it extends, in the beam of the depth before.
    parent: usize,
}

impl BeamSearch<'_> {
    /// The best chain from `state`. `held` is what is left of the last one. The result is empty when every primitive
    /// runs into a wall.
    pub fn best(&self, state: VehicleState, held: &[MotionPrimitive]) -> Vec<MotionPrimitive> {
        let start = self.evaluator.start(state);
        if let Some(primitive) = self.direct_way(start) {
            return vec![primitive];
        }
        let (score, found) = self.search(start);
        match self.complete(start, held) {
            Some((held_score, held)) if held_score < score + HYSTERESIS_S => held,
            _ => found,
        }
    }

    /// One primitive down the cost-to-go, if nobody is near its path and no chain could be much quicker. This saves the
    /// search.
    fn direct_way(&self, start: SearchNode) -> Option<MotionPrimitive> {
        let evaluator = self.evaluator;
        let primitive = MotionPrimitive {
            target: SteeringTarget::Descent,
            speed: evaluator.model.vehicle.max_speed,
            steps: CHAIN_STEPS,
        };
        let alone = evaluator.roll_out(start, &primitive, &[], |_| ())?;
        let among = evaluator.roll_out(start, &primitive, self.predictions, |_| ())?;
        let is_free = (among.score(evaluator) - alone.score(evaluator)).abs() < UNHINDERED_S;
        (is_free && evaluator.efficiency(&start, &alone) > LEAST_EFFICIENCY).then_some(primitive)
    }

    /// Extends `primitives` to the full horizon, and returns the score and the extended chain.
    fn complete(&self, start: SearchNode, primitives: &[MotionPrimitive]) -> Option<(f64, Vec<MotionPrimitive>)> {
        let last = primitives.last()?;
        let mut near = Vec::new();
        let mut roll_out = |node: SearchNode, primitive: &MotionPrimitive| {
            self.evaluator.near(&node, primitive.steps, self.predictions, &mut near);
            self.evaluator.roll_out(node, primitive, &near, |_| ())
        };
        let node = primitives.iter().try_fold(start, &mut roll_out)?;
        let steps = CHAIN_STEPS - node.steps;
        let onward =
            MotionPrimitive { target: SteeringTarget::Descent, speed: self.evaluator.model.vehicle.max_speed, steps };
        let ends = [onward, MotionPrimitive { steps, ..*last }]
            .map(|end| Some((roll_out(node, &end)?.score(self.evaluator), end)));
        let (score, end) = ends.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((score, primitives.iter().copied().chain((steps > 0).then_some(end)).collect()))
    }

    fn search(&self, start: SearchNode) -> (f64, Vec<MotionPrimitive>) {
        let mut levels: Vec<Vec<BeamEntry>> = Vec::new();
        let mut nodes = vec![start];
        let mut near = Vec::new();
        let mut primitives = Vec::new();
        let mut extended = Vec::new();
        for (depth, steps) in PRIMITIVE_STEPS.into_iter().enumerate() {
            extended.clear();
            for (parent, node) in nodes.iter().enumerate() {
                self.evaluator.near(node, steps, self.predictions, &mut near);
                self.primitives_from(node, depth, &mut primitives);
                for &primitive in &primitives {
                    if let Some(node) = self.evaluator.roll_out(*node, &primitive, &near, |_| ()) {
                        extended.push(BeamEntry { node, score: node.score(self.evaluator), primitive, parent });
                    }
                }
            }
            if extended.is_empty() {
                break;
            }

            let kept = self.prune(
                &extended,
                if depth + NARROW_DEPTHS < PRIMITIVE_STEPS.len() { self.width } else { self.width.div_ceil(2) },
            );
            nodes = kept.iter().map(|entry| entry.node).collect();
            levels.push(kept);
        }
        let Some(best) = levels.last().map(|level| level[0]) else { return (f64::INFINITY, Vec::new()) };
        let mut chain = Vec::new();
        let mut index = 0;
        for level in levels.iter().rev() {
            chain.insert(0, level[index].primitive);
            index = level[index].parent;
        }
        (best.score + DEAD_END_COST_S * (CHAIN_STEPS - best.node.steps) as f64, chain)
    }

    /// The chains that stay in the beam, best first. Near duplicates are dropped. Room is reserved for slow chains,
    /// because their benefit shows only later.
    fn prune(&self, extended: &[BeamEntry], width: usize) -> Vec<BeamEntry> {
        let model = &self.evaluator.model;
        let top = model.vehicle.max_speed;
        let mut order: Vec<(f64, usize)> = extended.iter().map(|entry| entry.score).zip(0..).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        // Fast, slow, standing and reversing.
        let mut room = BEAM_DIVISORS.map(|divisor| width.div_ceil(divisor));
        let mut kept: Vec<BeamEntry> = Vec::with_capacity(room.iter().sum());
        for entry in order.into_iter().map(|(_, index)| &extended[index]) {
            let state = &entry.node.state;
            let asked = entry.primitive.speed;
            let class = [asked > HALF_SPEED_SHARE * top, asked > 0.0, asked == 0.0, true]
                .iter()
                .position(|&is| is)
                .unwrap_or(0);
            let alike = DUPLICATE_DISTANCE_SHARE * top * entry.node.steps as f64 * model.step;
            let is_duplicate = |other: &BeamEntry| {
                let other = &other.node.state;
                (other.position - state.position).norm_squared() < alike * alike
                    && other.heading.dot(&state.heading) > DUPLICATE_COSINE
                    && (other.speed - state.speed).abs() < DUPLICATE_SPEED_SHARE * top
            };
            if room[class] > 0 && !kept.iter().any(is_duplicate) {
                room[class] -= 1;
                kept.push(*entry);
            }
        }
        kept
    }

    /// The candidate primitives from `node`, which ends a chain of `depth` primitives.
    fn primitives_from(&self, node: &SearchNode, depth: usize, primitives: &mut Vec<MotionPrimitive>) {
        let model = &self.evaluator.model;
        let steps = PRIMITIVE_STEPS[depth];
        let top = model.vehicle.max_speed;
        let state = &node.state;
        let is_early = depth < EARLY_DEPTH;
        let is_slow = state.speed < SLOW_SPEED_SHARE * top;
        let must_roll_to_turn = !model.vehicle.turns_on_the_spot();
        primitives.clear();
        let mut add = |target: SteeringTarget, speed: f64| primitives.push(MotionPrimitive { target, speed, steps });
        add(SteeringTarget::Descent, top);
        add(SteeringTarget::Descent, HALF_SPEED_SHARE * top);
        add(SteeringTarget::Descent, 0.0);
        for at in self.boids_in_reach(state).into_iter().flatten() {
            let target = SteeringTarget::Boid { at, along: unit(at - state.position) };
            add(target, top);
            if depth == 0 || (is_early && is_slow) {
                add(target, HALF_SPEED_SHARE * top);
            }
        }
        if is_early {
            add(SteeringTarget::Descent, CRAWL_SPEED_SHARE * top);
            add(SteeringTarget::Swerve(0.0), 0.0);
        }
        if model.vehicle.sideways_limits().is_some() {
            let slides = SLIDES.into_iter().take(if is_early { SLIDES.len() } else { 1 });
            slides.for_each(|by| add(SteeringTarget::Slide(by.into()), top));
        }
        if depth == 0 || (must_roll_to_turn && is_slow) {
            let speed = if is_slow { SWERVE_SPEED_SHARE * top } else { top };
            [-1.0, 0.0, 1.0].into_iter().for_each(|side| add(SteeringTarget::Swerve(side), speed));
        }
        let back = model.vehicle.max_reverse_speed.min(HALF_SPEED_SHARE * top);
        let can_stop = state.speed < model.vehicle.max_acceleration * model.step * steps as f64 / 2.0;
        if back > 0.0 && can_stop && (is_early || must_roll_to_turn || state.speed < 0.0) {
            let sharpest = if must_roll_to_turn { 1.0 } else { REVERSE_TURN_SHARE };
            [-sharpest, 0.0, sharpest].into_iter().for_each(|side| add(SteeringTarget::Swerve(side), -back));
            if must_roll_to_turn || self.evaluator.either_gear {
                add(SteeringTarget::Descent, -back);
            }
        }
    }

    /// Applies the paper's rule in each sector: of the boids within the search radius, take the one nearest to the
    /// goal.
    fn boids_in_reach(&self, state: &VehicleState) -> [Option<Vec2>; SECTORS] {
        let reach = self.search_radius;
        let mut best = [None::<&Waypoint>; SECTORS];
        for waypoint in self.waypoints {
            let offset = waypoint.position - state.position;
            if (reach * reach / (NEAREST_BOID_DIVISOR * NEAREST_BOID_DIVISOR)..reach * reach)
                .contains(&offset.norm_squared())
            {
                let cosine = offset.dot(&state.heading) / offset.norm();
                let ring = SECTOR_EDGES.iter().filter(|&&edge| cosine < edge).count();
                let best = &mut best[2 * ring + usize::from(state.heading.perp(&offset) > 0.0)];
                if best.is_none_or(|best| waypoint.distance < best.distance) {
                    *best = Some(waypoint);
                }
            }
        }
        best.map(|best| best.map(|waypoint| waypoint.position))
    }
}
