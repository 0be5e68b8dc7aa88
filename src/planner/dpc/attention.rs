//! Tells who is not giving way: whoever stays on a collision course when somebody who looks would have left it.

use std::collections::BTreeMap;

use super::tuning::attention::*;
use crate::geometry::closest_approach;
use crate::planner::local_planner::PlanningContext;
use crate::planner::tracks::TrackedBody;

/// By the serial of a track: from 0, for somebody who may be looking, to 1.
#[derive(Default)]
pub struct Inattention(BTreeMap<u64, f64>);

impl Inattention {
    pub fn update(&mut self, context: &PlanningContext) {
        let state = &context.state;
        let judged = context.neighbours.iter().filter(|body| body.is_present() && !body.is_standing()).map(|body| {
            let offset = body.position - state.position;
            let miss = closest_approach(offset, body.velocity - state.velocity(), USUAL_NOTICE_S);
            let is_on_course = miss - body.radius - context.free_space.radius < COLLISION_COURSE_M;
            let rate =
                if is_on_course && body.velocity.dot(&offset) < 0.0 { 1.0 / EVIDENCE_S } else { -1.0 / FORGETTING_S };
            (body.serial, (self.of(body) + rate * context.dt).min(1.0))
        });
        self.0 = judged.filter(|&(_, inattention)| inattention > 0.0).collect();
    }

    pub fn of(&self, body: &TrackedBody) -> f64 {
        self.0.get(&body.serial).copied().unwrap_or(0.0)
    }
}
