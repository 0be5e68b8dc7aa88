//! The same episode under built-in planners: for the scorecard, and as a control.

use super::summary::{Baseline, Summary};
use super::{ReferenceValues, Scorer};
use crate::scenario::RobotSpec;
use crate::scenario::planner::PlannerKind;
use crate::{DpcParameters, Goal, Robot, Simulation, planner};

/// The planners that a scorecard shows.
pub const BASELINES: [PlannerKind; 2] = [PlannerKind::Dpc, PlannerKind::FollowPath];
/// A baseline run is given up after `PATIENCE` times the episode's own time, plus `EXTRA_PATIENCE_S`.
const PATIENCE: f64 = 4.0;
const EXTRA_PATIENCE_S: f64 = 120.0;

/// Who drove the episode that the baselines are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driven {
    ByScenario,
    /// By a planner over ROS, or by the user's own in this process.
    Externally,
}

/// Runs `episode` again under each of `planners`, with their default parameters, and adds the results to its
/// `summary`. It stops early once `is_interrupted`, and adds nothing if the scenario's goals were replaced.
pub fn add_baselines(
    summary: &mut Summary,
    episode: &Simulation,
    driven: Driven,
    planners: &[PlannerKind],
    is_interrupted: &dyn Fn() -> bool,
) {
    let robots = &episode.setting().scenario().spec.robots;
    let has_own_goal = |(spec, robot): (&RobotSpec, &Robot)| {
        spec.goal.is_none_or(|goal| robot.goal() == Some(Goal::Point(goal.into())))
            && (spec.goals.is_empty() || robot.round().is_some())
    };
    if !robots.iter().any(RobotSpec::has_task) || !robots.iter().zip(episode.robots()).all(has_own_goal) {
        return;
    }
    for &kind in planners {
        let is_same =
            |robot: &RobotSpec| !robot.has_task() || (robot.planner == kind && robot.dpc == DpcParameters::default());
        let baseline = if driven == Driven::ByScenario && robots.iter().all(is_same) {
            Some(Baseline::of(kind.name(), summary))
        } else {
            run(episode, kind, is_interrupted).map(|again| Baseline::of(kind.name(), &again))
        };
        summary.baselines.extend(baseline);
    }
}

fn run(episode: &Simulation, kind: PlannerKind, is_interrupted: &dyn Fn() -> bool) -> Option<Summary> {
    let setting = episode.setting();
    let mut simulation = Simulation::new(setting, episode.seed()).ok()?;
    let build = |robot: &RobotSpec| planner::build(kind, robot.vehicle(), &DpcParameters::default());
    let mut planners: Vec<_> = setting.scenario().spec.robots.iter().map(build).collect();
    let mut scorer = Scorer::new(&simulation);
    let has_point_goal = setting.scenario().spec.robots.iter().any(|robot| robot.stops().next().is_some());
    let patience = if has_point_goal { PATIENCE * episode.time() + EXTRA_PATIENCE_S } else { f64::INFINITY };
    while !simulation.is_over() && simulation.time() < patience {
        if is_interrupted() {
            return None;
        }
        simulation.consult(&mut planners);
        simulation.step();
        scorer.observe(&simulation);
    }
    Some(scorer.summary(&simulation, &ReferenceValues::new(setting, false)))
}
