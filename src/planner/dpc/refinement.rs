//! Refines a trajectory by a random search over smooth changes, so that the robot corrects its way a little at a time.

use super::flight::Flight;
use super::prediction::PredictedBody;
use super::rollout::{ChainEvaluator, SearchNode};
use super::trajectory::{Trajectory, motion_of};
use super::tuning::beam_search::{CHAIN_STEPS, DEAD_END_COST_S};
use super::tuning::refinement::*;
use crate::random::Stream;
use crate::robot::Kinematics;

pub struct Refinement<'a> {
    evaluator: &'a ChainEvaluator<'a>,
    flight: &'a Flight,
    start: SearchNode,
    /// For each time step, the bodies that the robot can be near then.
    near: [Vec<PredictedBody>; CHAIN_STEPS],
}

/// A trajectory as the drive would follow it.
#[derive(Clone, Copy)]
pub struct Rollout {
    pub trajectory: Trajectory,
    /// The start, and the end of each step.
    nodes: [SearchNode; CHAIN_STEPS + 1],
    /// Fewer than all if it runs into a wall.
    steps: usize,
    pub score: f64,
}

impl Rollout {
    pub fn nodes(&self) -> &[SearchNode] {
        &self.nodes[..=self.steps]
    }

    pub fn is_complete(&self) -> bool {
        self.steps == CHAIN_STEPS
    }
}

impl<'a> Refinement<'a> {
    pub fn new(evaluator: &'a ChainEvaluator, flight: &'a Flight, start: SearchNode) -> Self {
        Self { evaluator, flight, start, near: Default::default() }
    }

    /// Rolls out `trajectory`, and then keeps each of so many random changes that lowers its score.
    pub fn refine(
        &mut self,
        trajectory: Trajectory,
        predictions: &[PredictedBody],
        trials: usize,
        stream: &mut Stream,
    ) -> Rollout {
        let mut best = Rollout { trajectory, nodes: [self.start; CHAIN_STEPS + 1], steps: 0, score: f64::INFINITY };
        self.roll_out(&mut best, 0, f64::INFINITY, |_| predictions);
        for (step, near) in self.near.iter_mut().enumerate() {
            let state = &best.nodes[step.min(best.steps)].state;
            let leeway =
                LEEWAY_SHARE * self.evaluator.model.vehicle.max_speed * step as f64 * self.evaluator.model.step;
            self.evaluator.near(state, step..step + 1, leeway, predictions, near);
        }
        for trial in 0..trials {
            let mut other = best;
            let smallest = if 2 * trial < trials { EARLY_SMALLEST_SHARE } else { LATE_SMALLEST_SHARE };
            let size = libm::pow(smallest, stream.unit());
            let changes = 1 + usize::from(stream.chance(SECOND_CHANGE_CHANCE));
            let first = (0..changes).map(|_| self.change(&mut other.trajectory, size, stream)).min().unwrap_or(0);
            self.roll_out(&mut other, first.min(best.steps), best.score, |step| &self.near[step]);
            if other.score < best.score {
                best = other;
            }
        }
        best
    }

    /// Rolls out the steps from `first` on, and sets the score. It gives up once that cannot stay below `bound`.
    fn roll_out<'b>(
        &self,
        rollout: &mut Rollout,
        first: usize,
        bound: f64,
        near: impl Fn(usize) -> &'b [PredictedBody],
    ) {
        let evaluator = self.evaluator;
        rollout.steps = first;
        rollout.score = f64::INFINITY;
        for step in first..CHAIN_STEPS {
            let Some(node) = evaluator.track(&rollout.nodes[step], rollout.trajectory.0[step], near(step)) else {
                break;
            };
            if node.best_score(evaluator) > bound {
                return;
            }
            rollout.trajectory.0[step] = motion_of(&node.state);
            rollout.nodes[step + 1] = node;
            rollout.steps += 1;
        }
        let end = &rollout.nodes[rollout.steps];
        rollout.score = end.score(evaluator)
            + self.flight.advice(end.state.position, end.steps as f64 * evaluator.model.step)
            + DEAD_END_COST_S * (CHAIN_STEPS - end.steps) as f64;
    }

    /// Makes one smooth change of this `size`, from 0 to 1, and returns the first step that it affects.
    fn change(&self, trajectory: &mut Trajectory, size: f64, stream: &mut Stream) -> usize {
        let vehicle = &self.evaluator.model.vehicle;
        let top = vehicle.max_speed;
        // Early steps matter most.
        let begin = (stream.unit().powi(2) * CHAIN_STEPS as f64 * LATEST_CHANGE_SHARE - 1.0).max(0.0);
        let length = stream.uniform(CHANGE_STEPS.0, CHANGE_STEPS.1);
        // The sum has a standard deviation of 1, and is quicker than a normal draw.
        let amount = size * (0..3).map(|_| stream.uniform(-1.0, 1.0)).sum::<f64>();
        let kinds = if vehicle.sideways_limits().is_some() { &CHANGES[..] } else { &CHANGES[..CHANGES.len() - 2] };
        let kind = kinds[(stream.unit() * kinds.len() as f64) as usize];
        let turn = amount * vehicle.turn_for_yaw_rate(YAW_RATE_SD_RAD_S, top);
        let speed = amount * SPEED_SD_SHARE * top;
        for (step, target) in trajectory.0.iter_mut().enumerate().skip(begin as usize) {
            let along = ((step as f64 + 1.0 - begin) / length).min(1.0);
            let bump = 4.0 * along * (1.0 - along);
            match kind {
                Change::Turn => target.turn += turn * bump,
                Change::SideStep => target.turn += turn * bump * (1.0 - 2.0 * along) * 3.0,
                Change::Straighten => target.turn *= 1.0 - (4.0 * along).min(1.0) * size,
                Change::Pace => target.speed += speed * along * along * (3.0 - 2.0 * along),
                Change::Surge => target.speed += speed * bump * bump,
                Change::Hurry => target.speed += (top - target.speed) * along * size,
                Change::Slide => target.sideways += speed * bump * bump,
                Change::StopSliding => target.sideways *= 1.0 - along * size,
            }
        }
        begin as usize
    }
}

#[derive(Clone, Copy)]
enum Change {
    /// To another heading.
    Turn,
    /// To a parallel line.
    SideStep,
    Straighten,
    /// To another speed.
    Pace,
    /// Faster or slower for a while.
    Surge,
    /// Towards the top speed.
    Hurry,
    Slide,
    StopSliding,
}

/// Each is as likely as it is frequent here. The last two are for an omni drive.
const CHANGES: [Change; 11] = {
    use Change::*;
    [Turn, Turn, SideStep, SideStep, SideStep, Straighten, Pace, Surge, Hurry, Slide, StopSliding]
};
