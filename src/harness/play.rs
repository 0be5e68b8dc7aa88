//! Stepping one episode to its end, with planners in this process.

use super::interrupt::Interrupt;
use super::planners::Planners;
use crate::evaluation::{ReferenceValues, Scorer, Summary, add_baselines};
use crate::output::{FrameLog, Plan, Replay};
use crate::scenario::planner::PlannerKind;
use crate::{Error, PlannerFailure, PlannerStatus, Setting, Simulation};

/// Steps the episode until it is over or interrupted, or a planner fails. After each step, `observe` gets it with the
/// robots' plans.
fn drive(
    simulation: &mut Simulation,
    planners: &Planners,
    interrupt: &Interrupt,
    mut observe: impl FnMut(&Simulation, &dyn Fn(usize) -> Plan) -> Result<(), Error>,
) -> Result<(Scorer, Option<PlannerFailure>), Error> {
    let mut scorer = Scorer::new(simulation);
    let mut planners = planners.build(simulation, interrupt)?;
    let mut failure = None;
    while !simulation.is_over() && !interrupt.is_raised() {
        simulation.consult(&mut planners);
        failure = planners.iter().flatten().find_map(|planner| planner.failure().cloned());
        if failure.is_some() {
            break;
        }
        simulation.step();
        scorer.observe(simulation);
        let plan = |robot: usize| planners[robot].as_ref().map(|it| Plan { path: it.path().into(), flock: it.flock() });
        observe(simulation, &|robot| plan(robot).unwrap_or_default())?;
    }
    for (index, planner) in planners.iter().enumerate() {
        let Some(planner) = planner else { continue };
        // The episode ends on arrival, before the planner is asked again.
        let has_arrived = simulation.robots()[index].time_to_goal().is_some();
        let status = if has_arrived { PlannerStatus::Arrived } else { planner.status() };
        scorer.set_planner_state(index, Some(status.name()), 1.0 / simulation.time_step());
    }
    Ok((scorer, failure))
}

fn summarise(
    scorer: &Scorer,
    failure: Option<PlannerFailure>,
    simulation: &Simulation,
    against: &ReferenceValues,
) -> Summary {
    let mut summary = scorer.summary(simulation, against);
    if let Some(PlannerFailure { cause, details }) = failure {
        summary.abort(cause);
        summary.planner_output = details;
    }
    summary
}

/// Drives the episode to its end, scores it, and runs it again under each of `baselines`. `None` if it is interrupted.
pub fn play(
    simulation: &mut Simulation,
    planners: &Planners,
    reference_values: &ReferenceValues,
    baselines: &[PlannerKind],
    interrupt: &Interrupt,
    observe: impl FnMut(&Simulation, &dyn Fn(usize) -> Plan) -> Result<(), Error>,
) -> Result<Option<(Scorer, Summary)>, Error> {
    let (scorer, failure) = drive(simulation, planners, interrupt, observe)?;
    if interrupt.is_raised() {
        return Ok(None);
    }
    let mut summary = summarise(&scorer, failure, simulation, reference_values);
    add_baselines(&mut summary, simulation, planners.driven(), baselines, &|| interrupt.is_raised());
    Ok((!interrupt.is_raised()).then_some((scorer, summary)))
}

/// Runs an episode again for a report, which is cheaper than keeping the frames of every episode of a test.
/// Also returns whether it came out as `recorded`.
pub fn record_replay(
    setting: &Setting,
    recorded: &Summary,
    planners: &Planners,
    interrupt: &Interrupt,
) -> Result<(Replay, bool), Error> {
    let mut simulation = Simulation::new(setting, recorded.seed)?;
    let mut frame_log = FrameLog::new(&simulation);
    frame_log.observe(&simulation, &|_| Plan::default());
    let (scorer, failure) = drive(&mut simulation, planners, interrupt, |simulation, plans| {
        frame_log.observe(simulation, plans);
        Ok(())
    })?;
    let again = summarise(&scorer, failure, &simulation, &ReferenceValues::new(setting, false));
    // The crowd's delay is not measured again.
    let is_same = recorded.is_same_outcome(&Summary { crowd: recorded.crowd.clone(), ..again });
    Ok((Replay::new(&simulation, &scorer, frame_log), is_same))
}
