//! The plan that the robot follows among people: its speeds and its turn control after each time step.

use super::prediction::PredictedBody;
use super::primitive::MotionPrimitive;
use super::rollout::{ChainEvaluator, SearchNode};
use super::tuning::beam_search::CHAIN_STEPS;
use super::tuning::refinement::STRAIGHTENING_SHARE;
use crate::planner::motion_model::{Control, VehicleState};

/// Between two of these targets, the speeds and the turn control change evenly.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trajectory(pub [Control; CHAIN_STEPS]);

pub fn motion_of(state: &VehicleState) -> Control {
    Control { speed: state.speed, turn: state.turn, sideways: state.sideways }
}

impl Trajectory {
    /// The motion along a chain of primitives. Where the chain ends early, the robot stops.
    pub fn along(
        chain: &[MotionPrimitive],
        start: SearchNode,
        evaluator: &ChainEvaluator,
        predictions: &[PredictedBody],
    ) -> Self {
        let mut trajectory = Self::default();
        chain.iter().try_fold(start, |node, primitive| {
            evaluator
                .roll_out(node, primitive, predictions, |node| trajectory.0[node.steps - 1] = motion_of(&node.state))
        });
        trajectory
    }

    /// What is left of it one time step later. It ends as before, but turns less.
    pub fn shifted(mut self) -> Self {
        self.0.copy_within(1.., 0);
        self.0[CHAIN_STEPS - 1].turn *= STRAIGHTENING_SHARE;
        self
    }
}
