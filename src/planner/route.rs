//! Keeps a distance field to the goal up to date, at a small cost in each period.

use std::sync::Arc;

use super::PlannerStatus;
use super::field::{Field, Ground};
use super::pilot::{Situation, Task};
use super::tracks::Neighbour;
use crate::body::Kind;
use crate::geometry::{Segment, Vec2};

/// A goal that has moved less than this keeps its field; so does a person who has moved less than the second.
const SAME_GOAL_M: f64 = 0.02;
const SAME_PERSON_M: f64 = 0.25;
/// The field is known this far behind the robot, in lengths of the flock's scale.
const BEHIND: f64 = 4.0;
/// A body that has stood this long is an obstacle to plan round.
const SETTLED_S: f64 = 0.8;
/// The field is renewed at most this often, and at this many nodes a second; ten times that while the robot is held up.
const RENEWAL_S: f64 = 1.0;
const NODES_A_SECOND: f64 = 16_000.0;
/// The extra length of a metre through somebody, at their very edge, and between two who stand together.
const BODY_SLOWNESS: f64 = 20.0;
const EDGE_SLOWNESS: f64 = 3.0;
const BETWEEN_SLOWNESS: f64 = 8.0;
/// People who stand nearer to each other than this are a queue or a group.
const TOGETHER_M: f64 = 1.5;
/// Each of these that the robot is held up adds `BODY_SLOWNESS` again, so that at last any detour is better.
const PATIENCE_S: f64 = 2.0;
const MOST_IMPATIENCE: f64 = 20.0;

#[derive(Default)]
pub struct Route {
    current: Option<(Field, Task)>,
    /// Its successor, while that is being marched, and the seconds since the last was begun.
    next: Option<Field>,
    age: f64,
    /// Where those stood whom the newest field goes round.
    standing: Vec<Vec2>,
    /// By how much the last update changed the robot's distance to go, without the robot moving.
    pub shift: f64,
}

fn is_settled(body: &&Neighbour) -> bool {
    body.still_for >= SETTLED_S
}

/// Makes ways through and between standing bodies long.
fn mind(field: &mut Field, situation: &Situation, bodies: &[&Neighbour], held_up: f64) {
    let (radius, parameters) = (situation.ground.radius, situation.parameters);
    let through = BODY_SLOWNESS * (1.0 + held_up / PATIENCE_S).min(MOST_IMPATIENCE);
    let (space, ramp) = (parameters.personal_space.max(0.01), field.spacing());
    for (index, body) in bodies.iter().enumerate() {
        let edge = radius + body.radius + body.spread + parameters.safety_margin;
        field.slow_down(Segment::new(body.position, body.position), edge + space.max(ramp), |distance| {
            let nearness = (1.0 - (distance - edge) / space).clamp(0.0, 1.0);
            EDGE_SLOWNESS * nearness * nearness + through * ((edge - distance) / ramp + 0.4).clamp(0.0, 1.0)
        });
        for other in bodies[..index].iter().filter(|other| body.kind == Kind::Person && other.kind == Kind::Person) {
            if (other.position - body.position).norm_squared() < TOGETHER_M * TOGETHER_M {
                let between = Segment::new(body.position, other.position);
                field.slow_down(between, radius + ramp, |distance| {
                    BETWEEN_SLOWNESS * (1.0 - distance / (radius + ramp))
                });
            }
        }
    }
}

impl Route {
    /// The field as of the last update.
    pub fn field(&self) -> Option<&Field> {
        self.current.as_ref().map(|(field, _)| field)
    }

    /// `held_up` is the seconds for which the robot has made no headway; with `None`, bodies are ignored.
    pub fn update(&mut self, situation: &Situation, held_up: Option<f64>) -> Result<(), PlannerStatus> {
        let (task, position) = (situation.task, situation.state.position);
        let distance = |route: &Self| route.field()?.sample(position).map(|here| here.distance);
        let before = distance(self);
        let slack = if task.pace.is_some() { SAME_PERSON_M } else { SAME_GOAL_M };
        let serves = |old: &Task| (old.point - task.point).norm() <= slack && old.tolerance == task.tolerance;
        let beyond = BEHIND * situation.model.scale();
        self.age += situation.dt;
        let mut field = match self.current.take().filter(|(_, old)| serves(old)) {
            Some((field, old)) => (self.renew(field, situation, held_up), old),
            None => (self.begin(situation.ground.clone(), situation, held_up), task),
        };
        field.0.cover(position, beyond, usize::MAX);
        let is_coarse = Arc::ptr_eq(field.0.ground(), situation.ground);
        if field.0.sample(position).is_none() && is_coarse && task.pace.is_none() {
            let fine = Ground::new(situation.ground.clearance.map().clone(), situation.ground.radius, true);
            field.0 = self.begin(Arc::new(fine), situation, held_up);
            field.0.cover(position, beyond, usize::MAX);
        }
        self.current = Some(field);
        let is_in_wall = task.pace.is_none() && situation.ground.clearance.at(task.point) <= 0.0;
        let after =
            distance(self).ok_or(if is_in_wall { PlannerStatus::GoalInWall } else { PlannerStatus::Unreachable })?;
        self.shift = before.map_or(f64::INFINITY, |before| after - before);
        Ok(())
    }

    fn begin(&mut self, ground: Arc<Ground>, situation: &Situation, held_up: Option<f64>) -> Field {
        let (task, margin) = (situation.task, ground.margin);
        let mut field = Field::new(ground, situation.parameters.wall_space);
        if let Some(held_up) = held_up {
            let bodies: Vec<&Neighbour> = situation.neighbours.iter().filter(is_settled).collect();
            mind(&mut field, situation, &bodies, held_up);
            self.standing = bodies.iter().map(|body| body.position).collect();
        }
        let near_enough = if task.pace.is_some() { task.near_enough } else { 0.0 };
        field.aim_at(task.point, near_enough, task.tolerance - margin);
        (self.next, self.age) = (None, 0.0);
        field
    }

    /// Works on a field that knows who stands where now, and returns it once it is ready; until then, `field`.
    fn renew(&mut self, field: Field, situation: &Situation, held_up: Option<f64>) -> Field {
        let (Some(held_up), position) = (held_up, situation.state.position) else { return field };
        let is_held_up = held_up > PATIENCE_S;
        if self.next.is_none() && self.age >= RENEWAL_S && field.sample(position).is_some() {
            let now = || situation.neighbours.iter().filter(is_settled);
            let has_moved = |(body, then): (&Neighbour, &Vec2)| (body.position - then).norm() > field.spacing() / 2.0;
            let has_changed = now().count() != self.standing.len() || now().zip(&self.standing).any(has_moved);
            if has_changed || (is_held_up && !self.standing.is_empty()) {
                self.next = Some(self.begin(field.ground().clone(), situation, Some(held_up)));
            }
        }
        let budget = NODES_A_SECOND * situation.dt * if is_held_up { 10.0 } else { 1.0 };
        let beyond = BEHIND * situation.model.scale();
        self.next.take_if(|next| next.cover(position, beyond, budget as usize)).unwrap_or(field)
    }
}
