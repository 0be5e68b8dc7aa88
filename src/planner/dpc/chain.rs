//! The plan for the next few seconds, and how it is renewed.
//!
//! With nobody in the way, the robot follows the first primitive of a chain. Among people it follows a trajectory,
//! which is refined a little at a time, and replaced when the beam search finds a better way.

use super::attention::Inattention;
use super::beam_search::BeamSearch;
use super::flight::{FLIGHT_STEPS, Flight};
use super::prediction::{people_now, predict};
use super::primitive::{MotionPrimitive, SteeringTarget};
use super::refinement::{Refinement, Rollout};
use super::rollout::{ChainEvaluator, SearchNode};
use super::trajectory::{Trajectory, motion_of};
use super::tuning::beam_search::CHAIN_STEPS;
use super::tuning::flight::{FLIGHT_STEP_S, RENEWALS_A_FLIGHT};
use super::tuning::refinement::{FOLLOWING_SWITCHING_COST_S, NEW_TRIALS, RENEWALS_A_SEARCH, SWITCHING_COST_S, TRIALS};
use crate::geometry::Vec2;
use crate::planner::local_planner::PlanningContext;
use crate::planner::motion_model::{Control, VehicleState};
use crate::random::Stream;

#[derive(Default)]
pub struct Chain {
    links: Vec<MotionPrimitive>,
    /// Among people it takes the place of the links. With it is the robot's motion when it began.
    trajectory: Option<(Trajectory, Control)>,
    pub path: Vec<Vec2>,
    pub flight: Flight,
    /// Seconds since it was last renewed; `None` before the first time.
    age: Option<f64>,
    renewals: u64,
}

impl Chain {
    /// Whether it was renewed in the last period, or never.
    pub fn is_fresh(&self) -> bool {
        self.age.is_none_or(|age| age == 0.0)
    }

    /// Renews the plan, if one time step of a rollout has passed.
    pub fn update(&mut self, context: &PlanningContext, evaluator: &ChainEvaluator, inattention: &Inattention) {
        self.age = self.age.map(|age| age + context.dt);
        self.flight.age += context.dt;
        if self.age.is_some_and(|age| age <= evaluator.model.step - context.model.step / 2.0) {
            return;
        }
        let parameters = context.parameters;
        let speed = evaluator.model.vehicle.max_speed;
        // Behind a person, the way is theirs to choose.
        if self.renewals.is_multiple_of(RENEWALS_A_FLIGHT) && !context.task.is_moving {
            let duration = FLIGHT_STEPS as f64 * FLIGHT_STEP_S;
            let mut ahead = predict(context, evaluator.crowding, inattention, speed * duration, duration);
            ahead.retain(|body| body.gives_way);
            self.flight = Flight::new(context, evaluator.field, &ahead);
        }
        if let Some(first) = self.links.first_mut() {
            first.steps -= 1;
        }
        self.links.retain(|primitive| primitive.steps > 0);
        let horizon = evaluator.model.step * CHAIN_STEPS as f64;
        let predictions = predict(
            context,
            evaluator.crowding,
            inattention,
            speed * horizon + 2.0 * parameters.personal_space,
            horizon,
        );
        let search = BeamSearch {
            evaluator,
            predictions: &predictions,
            flight: &self.flight,
            search_radius: parameters.search_radius * evaluator.model.scale(),
            width: parameters.chains as usize,
        };
        let start = evaluator.start(context.state);
        let held = self.trajectory.take().map(|(held, _)| held.shifted());
        let direct = search.direct_way(start);
        self.path.clear();
        if direct.is_some() || !evaluator.is_among_people {
            self.links = direct.map_or_else(|| search.best(start, &self.links), |primitive| vec![primitive]);
            self.path.push(context.state.position);
            self.links.iter().try_fold(start, |node, primitive| {
                evaluator.roll_out(node, primitive, &predictions, |node| self.path.push(node.state.position))
            });
        } else {
            let best = self.best_trajectory(&search, start, held);
            self.links.clear();
            self.path.extend(best.nodes().iter().map(|node| node.state.position));
            self.trajectory = Some((best.trajectory, motion_of(&context.state)));
        }
        self.age = Some(0.0);
        self.renewals += 1;
    }

    /// The refined `held` trajectory, or a refined chain from the beam if that is searched and is clearly better.
    fn best_trajectory(&self, search: &BeamSearch, start: SearchNode, held: Option<Trajectory>) -> Rollout {
        let &BeamSearch { evaluator, predictions, flight, .. } = search;
        let mut stream = Stream::new(0, "refinement", &[self.renewals]);
        let mut refinement = Refinement::new(evaluator, flight, start);
        let held = held.map(|held| refinement.refine(held, predictions, TRIALS, &mut stream));
        // Behind a person the goal keeps moving, so an old trajectory soon leads the wrong way.
        let is_moving = evaluator.task.is_moving;
        let is_due = is_moving || self.renewals.is_multiple_of(RENEWALS_A_SEARCH);
        if let Some(held) = held.filter(|held| !is_due && held.is_complete()) {
            return held;
        }
        let found = Trajectory::along(&search.best(start, &self.links), start, evaluator, predictions);
        let found = refinement.refine(found, predictions, NEW_TRIALS, &mut stream);
        let switching = if is_moving { FOLLOWING_SWITCHING_COST_S } else { SWITCHING_COST_S };
        held.filter(|held| held.score < found.score + switching).unwrap_or(found)
    }

    /// The control for this period, for a robot in `state`.
    pub fn control(&self, context: &PlanningContext, evaluator: &ChainEvaluator, state: VehicleState) -> Control {
        let Some((Trajectory([target, ..]), origin)) = self.trajectory else {
            let brake = MotionPrimitive { is_urgent: true, ..MotionPrimitive::new(SteeringTarget::Descent, 0.0, 1) };
            let link = self.links.first().unwrap_or(&brake);
            return evaluator.control(
                context.model,
                &evaluator.start(state),
                link,
                &people_now(context, evaluator.crowding),
            );
        };
        // It keeps the planned rates of change. Making up for what the safety filter has cut would be a second jerk.
        let share = (context.model.step / evaluator.model.step).min(1.0);
        let next = Control {
            speed: state.speed + (target.speed - origin.speed) * share,
            turn: state.turn + (target.turn - origin.turn) * share,
            sideways: state.sideways + (target.sideways - origin.sideways) * share,
        };
        context.model.control_to_reach(&state, next)
    }
}
