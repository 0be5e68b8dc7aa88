//! A beam search over chains of five motion primitives.
//!
//! At each depth, every chain in the beam is extended by each candidate primitive and rolled out. The cheapest chains
//! are kept for the next depth. Some of the candidates steer for boids, as the links of the paper's chain do.

use super::flight::Flight;
use super::prediction::PredictedBody;
use super::primitive::{MotionPrimitive, SteeringTarget};
use super::rollout::{ChainEvaluator, SearchNode};
use super::tuning::beam_search::*;
use crate::geometry::{Vec2, closest_approach, unit};
use crate::robot::Kinematics;

pub struct BeamSearch<'a> {
    pub evaluator: &'a ChainEvaluator<'a>,
    pub predictions: &'a [PredictedBody],
    pub flight: &'a Flight,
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
    /// The best chain from `start`. `held` is what is left of the last one. The result is empty when every primitive
    /// runs into a wall.
    pub fn best(&self, start: SearchNode, held: &[MotionPrimitive]) -> Vec<MotionPrimitive> {
        let found = self.search(start);
        self.complete(start, held).filter(|held| held.0 < found.0 + HYSTERESIS_S).unwrap_or(found).1
    }

    /// The cost of a chain that ends at `node`, with the flock's advice.
    fn score(&self, node: &SearchNode) -> f64 {
        node.score(self.evaluator)
            + self.flight.advice(node.state.position, node.steps as f64 * self.evaluator.model.step)
    }

    fn end_of(&self, start: SearchNode, chain: &[MotionPrimitive]) -> Option<SearchNode> {
        let mut near = Vec::new();
        chain.iter().try_fold(start, |node, primitive| {
            self.evaluator.near(
                &node.state,
                node.steps..node.steps + primitive.steps,
                0.0,
                self.predictions,
                &mut near,
            );
            self.evaluator.roll_out(node, primitive, &near, |_| ())
        })
    }

    fn score_of(&self, start: SearchNode, chain: &[MotionPrimitive]) -> Option<f64> {
        let end = self.end_of(start, chain)?;
        Some(self.score(&end) + DEAD_END_COST_S * (CHAIN_STEPS - end.steps) as f64)
    }

    /// One primitive down the cost-to-go, if nobody is near its path and no chain could be much quicker. This saves the
    /// search.
    pub fn direct_way(&self, start: SearchNode) -> Option<MotionPrimitive> {
        let evaluator = self.evaluator;
        let primitive = MotionPrimitive::new(SteeringTarget::Descent, evaluator.model.vehicle.max_speed, CHAIN_STEPS);
        let alone = evaluator.roll_out(start, &primitive, &[], |_| ())?;
        let among = evaluator.roll_out(start, &primitive, self.predictions, |_| ())?;
        let is_free = (self.score(&among) - alone.score(evaluator)).abs() < UNHINDERED_S;
        (is_free && evaluator.efficiency(&start, &alone) > LEAST_EFFICIENCY).then_some(primitive)
    }

    /// Extends `primitives` to the full horizon, and returns the score and the extended chain.
    fn complete(&self, start: SearchNode, primitives: &[MotionPrimitive]) -> Option<(f64, Vec<MotionPrimitive>)> {
        let (last, earlier) = primitives.split_last()?;
        let steps = CHAIN_STEPS - primitives.iter().map(|primitive| primitive.steps).sum::<usize>();
        let onward = MotionPrimitive::new(SteeringTarget::Descent, self.evaluator.model.vehicle.max_speed, steps);
        let longer = MotionPrimitive { steps: last.steps + steps, ..*last };
        let chains = [[earlier, &[longer]].concat(), [primitives, &[onward]].concat()];
        let scored = chains
            .into_iter()
            .take(1 + usize::from(steps > 0))
            .filter_map(|chain| Some((self.score_of(start, &chain)?, chain)));
        scored.min_by(|a, b| a.0.total_cmp(&b.0))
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
                self.evaluator.near(&node.state, node.steps..node.steps + steps, 0.0, self.predictions, &mut near);
                self.primitives_from(node, depth, &near, &mut primitives);
                if depth == 0 && self.evaluator.is_among_people {
                    primitives.extend_from_within(..);
                    let count = primitives.len() / 2;
                    primitives[count..].iter_mut().for_each(|primitive| primitive.is_urgent = true);
                } else if levels.last().is_some_and(|level| level[parent].primitive.is_urgent) {
                    primitives.iter_mut().for_each(|primitive| primitive.is_urgent = true);
                }
                for &primitive in &primitives {
                    if let Some(node) = self.evaluator.roll_out(*node, &primitive, &near, |_| ()) {
                        extended.push(BeamEntry { node, score: self.score(&node), primitive, parent });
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
    fn primitives_from(
        &self,
        node: &SearchNode,
        depth: usize,
        near: &[PredictedBody],
        primitives: &mut Vec<MotionPrimitive>,
    ) {
        let model = &self.evaluator.model;
        let steps = PRIMITIVE_STEPS[depth];
        let top = model.vehicle.max_speed;
        let state = &node.state;
        let is_early = depth < EARLY_DEPTH;
        let is_slow = state.speed < SLOW_SPEED_SHARE * top;
        let must_roll_to_turn = !model.vehicle.turns_on_the_spot();
        let time = node.steps as f64 * model.step;
        let is_threatened = near.iter().any(|body| {
            let offset = body.at(time) - state.position;
            !body.is_standing
                && offset.dot(&state.heading) > 0.0
                && closest_approach(offset, body.velocity, THREAT_S) < body.touch
        });
        primitives.clear();
        let veering = |target, veer: [f64; 2], speed| MotionPrimitive {
            veer: veer.into(),
            ..MotionPrimitive::new(target, speed, steps)
        };
        for veer in VEERS.into_iter().take(if is_early { VEERS.len() } else { VEERS.len() / 2 }) {
            primitives.push(veering(SteeringTarget::Descent, veer, top));
            primitives.extend(is_early.then(|| veering(SteeringTarget::Descent, veer, HALF_SPEED_SHARE * top)));
        }
        if model.vehicle.sideways_limits().is_some() {
            let slides = SLIDES.into_iter().take(if is_early { SLIDES.len() } else { 1 });
            primitives.extend(slides.map(|veer| veering(SteeringTarget::Slide, veer, top)));
        }
        let mut add = |target: SteeringTarget, speed: f64| primitives.push(MotionPrimitive::new(target, speed, steps));
        add(SteeringTarget::Descent, top);
        add(SteeringTarget::Descent, HALF_SPEED_SHARE * top);
        add(SteeringTarget::Descent, 0.0);
        for at in self.boids_in_reach(node) {
            let target = SteeringTarget::Boid { at, along: unit(at - state.position) };
            add(target, top);
        }
        if is_early {
            add(SteeringTarget::Descent, CRAWL_SPEED_SHARE * top);
            add(SteeringTarget::Swerve(0.0), 0.0);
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
        // From a standstill in front of somebody who does not look, only backing away at full speed is quick enough.
        let fastest_back = model.vehicle.max_reverse_speed.min(top);
        if fastest_back > back && (can_stop || depth == 0) && is_early && is_threatened {
            let escape = |side| MotionPrimitive {
                is_urgent: true,
                ..MotionPrimitive::new(SteeringTarget::Swerve(side), -fastest_back, steps)
            };
            primitives.extend(ESCAPE_TURN_SHARES.map(escape));
        }
    }

    /// As in the paper, a link goes to the boids within the search radius that lead best to the goal.
    fn boids_in_reach(&self, node: &SearchNode) -> impl Iterator<Item = Vec2> {
        let model = &self.evaluator.model;
        let time = node.steps as f64 * model.step + self.search_radius / model.vehicle.max_speed;
        let is_in_reach = |at: &Vec2| {
            let share = (at - node.state.position).norm() / self.search_radius;
            (1.0 / NEAREST_BOID_DIVISOR..FURTHEST_BOID_FACTOR).contains(&share)
        };
        self.flight.positions(time).filter(is_in_reach).take(LINKED_BOIDS)
    }
}
