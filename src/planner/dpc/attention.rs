//! Tells who is not giving way: whoever holds a collision course that somebody who looks would leave.

use std::collections::BTreeMap;

use super::tuning::attention::*;
use crate::geometry::{closest_approach, time_to_touch};
use crate::planner::local_planner::PlanningContext;
use crate::planner::tracks::TrackedBody;

/// By the serial of a track: the logarithm of the factor by which its walk has raised the odds that it does not look.
#[derive(Default)]
pub struct Inattention(BTreeMap<u64, f64>);

/// From 0 to 1: how urgently somebody who looks would change their course.
fn pressure(body: &TrackedBody, context: &PlanningContext) -> f64 {
    let offset = body.position - context.state.position;
    let velocity = body.velocity - context.state.velocity();
    if body.velocity.dot(&offset) >= 0.0 {
        return 0.0;
    }
    let contact = body.radius + context.free_space.radius;
    let gap = closest_approach(offset, velocity, COURSE_S) - contact;
    let depth = ((USUAL_GAP_M - gap) / FULL_DEPTH_M).clamp(0.0, 1.0);
    // Not the time of the closest approach, which is far off for somebody who is slowly catching up.
    let time = time_to_touch(offset, velocity, contact + USUAL_GAP_M);
    depth * (1.0 - time / USUAL_NOTICE_S).max(0.0)
}

impl Inattention {
    pub fn update(&mut self, context: &PlanningContext) {
        let judged = context.neighbours.iter().filter(|body| body.is_present() && !body.is_standing()).map(|body| {
            let evidence = self.evidence(body);
            let rate = pressure(body, context) * EVIDENCE_PER_S - evidence / FORGETTING_S;
            (body.serial, (evidence + rate * context.dt).min(MOST_EVIDENCE))
        });
        self.0 = judged.filter(|&(_, evidence)| evidence > 0.0).collect();
    }

    fn evidence(&self, body: &TrackedBody) -> f64 {
        self.0.get(&body.serial).copied().unwrap_or(0.0)
    }

    /// The chance that they will not give way.
    pub fn of(&self, body: &TrackedBody) -> f64 {
        1.0 / (1.0 + libm::exp(-self.evidence(body)) / PRIOR_ODDS)
    }
}
