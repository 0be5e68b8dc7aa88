//! The global planner: keeps the cost-to-go up to date, at a small cost in each period.

use std::sync::Arc;

use super::PlannerStatus;
use super::cost_to_go::CostToGo;
use super::free_space::FreeSpace;
use super::local_planner::PlanningContext;
use super::task::NavigationTask;
use super::tracks::TrackedBody;
use super::tuning::global_planner::*;
use crate::body::Kind;
use crate::geometry::{Segment, Vec2};

#[derive(Default)]
pub struct GlobalPlanner {
    current: Option<(CostToGo, NavigationTask)>,
    /// The field that will replace the current one, while it is being computed.
    next: Option<CostToGo>,
    /// Seconds since the newest field was begun.
    age: f64,
    /// The seconds for which the robot has been stalled. They are slowly forgotten.
    impatience: f64,
    /// The positions of the bodies that the newest field avoids.
    standing: Vec<Vec2>,
    /// By how much the last update changed the robot's distance to go, without the robot moving.
    pub shift: f64,
}

/// The bodies to plan round. The field to a followed person is recomputed often, so there only bodies near the way
/// count.
fn in_the_way<'a>(context: &PlanningContext<'a>) -> impl Iterator<Item = &'a TrackedBody> {
    let way = Segment::new(context.state.position, context.task.point);
    let reach = if context.task.is_moving { BEHIND_SCALES * context.model.scale() } else { f64::INFINITY };
    let all = context.neighbours;
    all.iter()
        .filter(move |body| way.distance(body.position) < reach && (is_settled(body) || is_in_dense_crowd(body, all)))
}

fn is_settled(body: &TrackedBody) -> bool {
    body.still_for >= SETTLED_S || (body.still_for >= body.age && body.age >= FIRST_LOOK_S)
}

fn is_in_dense_crowd(body: &TrackedBody, all: &[TrackedBody]) -> bool {
    let is_near = |other: &&TrackedBody| {
        other.is_present() && (other.position - body.position).norm_squared() < DENSE_CROWD_M * DENSE_CROWD_M
    };
    body.kind == Kind::Person
        && body.is_present()
        && !body.is_standing()
        && body.smoothed_velocity().norm() < DENSE_CROWD_M_S
        && all.iter().filter(is_near).nth(DENSE_CROWD_COUNT).is_some()
}

/// Adds slowness in and round standing bodies, and between people who stand together.
pub fn add_body_costs(field: &mut CostToGo, context: &PlanningContext, bodies: &[&TrackedBody], stalled_for: f64) {
    let radius = context.free_space.radius;
    let parameters = context.parameters;
    let through = BODY_SLOWNESS * (1.0 + stalled_for / DETOUR_PATIENCE_S).min(MOST_BODY_FACTOR);
    let space = parameters.personal_space.max(LEAST_PERSONAL_SPACE_M);
    let ramp = field.spacing();
    for (index, body) in bodies.iter().enumerate() {
        let edge = radius + body.radius + body.position_sd + parameters.safety_margin;
        field.add_slowness(Segment::new(body.position, body.position), edge + space.max(ramp), |distance| {
            let nearness = (1.0 - (distance - edge) / space).clamp(0.0, 1.0);
            PERSONAL_SPACE_SLOWNESS * nearness * nearness
                + through * ((edge - distance) / ramp + BODY_EDGE_SHARE).clamp(0.0, 1.0)
        });
        for other in bodies[..index].iter().filter(|other| body.kind == Kind::Person && other.kind == Kind::Person) {
            if (other.position - body.position).norm_squared() < TOGETHER_M * TOGETHER_M {
                let between = Segment::new(body.position, other.position);
                field.add_slowness(between, radius + ramp, |distance| {
                    BETWEEN_SLOWNESS * (1.0 - distance / (radius + ramp))
                });
            }
        }
    }
}

impl GlobalPlanner {
    /// The field as of the last update.
    pub fn field(&self) -> Option<&CostToGo> {
        self.current.as_ref().map(|(field, _)| field)
    }

    /// `stalled_for` is the seconds for which the robot has made no progress. With `None`, bodies are ignored.
    /// The way of a long trip takes several periods to find, and the status is `Waiting` until then.
    pub fn update(&mut self, context: &PlanningContext, stalled_for: Option<f64>) -> Result<(), PlannerStatus> {
        let task = context.task;
        let position = context.state.position;
        let distance = |global_planner: &Self| global_planner.field()?.sample(position).map(|here| here.distance);
        let before = distance(self);
        let slack = if task.is_moving { SAME_PERSON_M } else { SAME_GOAL_M };
        let serves = |old: &NavigationTask| {
            (old.point - task.point).norm() <= slack
                && old.tolerance == task.tolerance
                && (old.near_enough - task.near_enough).abs() <= slack
        };
        let beyond = BEHIND_SCALES * context.model.scale();
        self.age += context.dt;
        self.impatience = (self.impatience - FORGETTING_SHARE * context.dt).max(0.0);
        if stalled_for.is_some_and(|stalled_for| stalled_for > DETOUR_PATIENCE_S / 2.0) {
            self.impatience = (self.impatience + context.dt).min(MOST_BODY_FACTOR * DETOUR_PATIENCE_S);
        }
        let (mut field, planned_for) = match self.current.take().filter(|(_, old)| serves(old)) {
            Some((field, old)) => (self.replan(field, context, stalled_for), old),
            None => (self.begin(context.free_space.clone(), context, stalled_for.is_some()), task),
        };
        let mut is_marched = field.march_past(position, beyond, NODES_A_CYCLE);
        let is_coarse = Arc::ptr_eq(field.free_space(), context.free_space);
        if is_marched && field.sample(position).is_none() && is_coarse && !task.is_moving {
            let fine = context.free_space.refined(&context.model.vehicle);
            field = self.begin(Arc::new(fine), context, stalled_for.is_some());
            is_marched = field.march_past(position, beyond, NODES_A_CYCLE);
        }
        if before.is_none() && self.standing.is_empty() && self.age == 0.0 {
            // Nobody is known to stand at first sight, so the first recomputation comes early.
            self.age = REPLANNING_S - FIRST_LOOK_S - context.model.step;
        }
        self.current = Some((field, planned_for));
        if !is_marched && distance(self).is_none() {
            return Err(PlannerStatus::Waiting);
        }
        let is_in_wall = !task.is_moving && context.free_space.clearance.at(task.point) <= 0.0;
        let after =
            distance(self).ok_or(if is_in_wall { PlannerStatus::GoalInWall } else { PlannerStatus::Unreachable })?;
        self.shift = before.map_or(f64::INFINITY, |before| after - before);
        Ok(())
    }

    fn begin(&mut self, free_space: Arc<FreeSpace>, context: &PlanningContext, avoids_bodies: bool) -> CostToGo {
        let task = context.task;
        let margin = free_space.margin;
        let mut field = CostToGo::new(free_space, context.parameters.wall_space);
        if avoids_bodies {
            let (settled, crowded): (Vec<_>, Vec<_>) = in_the_way(context).partition(|body| is_settled(body));
            add_body_costs(&mut field, context, &settled, self.impatience);
            for body in &crowded {
                let around = Segment::new(body.position, body.position);
                field.add_slowness(around, DENSE_CROWD_M, |distance| {
                    DENSE_CROWD_SLOWNESS * (2.0 - 2.0 * distance / DENSE_CROWD_M).min(1.0)
                });
            }
            self.standing = settled.iter().chain(&crowded).map(|body| body.position).collect();
        }
        let near_enough = if task.is_moving { task.near_enough } else { 0.0 };
        field.set_goal(task.point, near_enough, task.tolerance - margin);
        self.next = None;
        self.age = 0.0;
        field
    }

    /// Whether the field is out of date: somebody has stopped on the robot's path, or has left from near the robot.
    /// Once the field is old, any change counts.
    fn is_stale(&self, field: &CostToGo, context: &PlanningContext) -> bool {
        let position = context.state.position;
        let free_space = context.free_space;
        let now: Vec<Vec2> = in_the_way(context).map(|body| body.position).collect();
        let is_not_in = |others: &[Vec2], p: &Vec2| {
            others.iter().all(|other| (other - p).norm_squared() > SAME_PLACE_M * SAME_PLACE_M)
        };
        let come: Vec<&Vec2> = now.iter().filter(|p| is_not_in(&self.standing, p)).collect();
        let gone: Vec<&Vec2> = self.standing.iter().filter(|p| is_not_in(&now, p)).collect();
        if come.is_empty() && gone.is_empty() {
            return false;
        }
        let stride = 2.0 * field.spacing();
        let reach = free_space.radius + NEAR_PATH_M;
        let mut way =
            field.descend(position, stride).take((PATH_AHEAD_SCALES * context.model.scale() / stride) as usize);
        self.age > REVIEW_S
            || gone.iter().any(|&p| (p - position).norm() < DEPARTURE_FACTOR * reach)
            || way.any(|on| come.iter().any(|&p| (p - on).norm_squared() < reach * reach))
    }

    /// Spends this period's budget on a new field for the bodies as they stand now. Returns the new field once it is
    /// ready, and `field` until then.
    fn replan(&mut self, field: CostToGo, context: &PlanningContext, stalled_for: Option<f64>) -> CostToGo {
        let Some(stalled_for) = stalled_for else { return field };
        let position = context.state.position;
        let is_stalled = stalled_for > DETOUR_PATIENCE_S / 2.0;
        let is_time = self.age >= REPLANNING_S && self.age % (REPLANNING_S / 2.0) < context.dt;
        if self.next.is_none()
            && is_time
            && field.sample(position).is_some()
            && ((is_stalled && !self.standing.is_empty()) || self.is_stale(&field, context))
        {
            self.next = Some(self.begin(field.free_space().clone(), context, true));
        }
        let budget = NODES_A_SECOND * context.dt * if is_stalled { STALLED_BUDGET_FACTOR } else { 1.0 };
        let beyond = BEHIND_SCALES * context.model.scale();
        self.next.take_if(|next| next.march_past(position, beyond, budget as usize)).unwrap_or(field)
    }
}
