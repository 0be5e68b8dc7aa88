//! Decides when a manoeuvre takes over from a local planner: when walls hold up a robot with a footprint, and when any
//! robot has to turn to the heading of its goal.

use super::search::Search;
use super::task::ManoeuvreTask;
use super::tracking::Manoeuvre;
use super::tuning::supervisor::*;
use crate::geometry::{Segment, Vec2, left_of};
use crate::planner::cost_to_go::CostToGo;
use crate::planner::global_planner::GlobalPlanner;
use crate::planner::local_planner::PlanningContext;
use crate::planner::motion_model::Control;
use crate::planner::progress::ProgressMonitor;
use crate::planner::safety_filter::{self, Bystander};
use crate::planner::task::GoalHeading;
use crate::planner::tracks::TrackedBody;
use crate::planner::tuning::progress::PROGRESS_M;

pub enum Verdict {
    /// The local planner drives.
    Pass,
    Drive(Control),
    /// The robot cannot get across this line, and needs another way.
    Bar(Segment),
}

#[derive(Default)]
pub struct Supervisor {
    /// Its field knows only walls.
    global_planner: GlobalPlanner,
    progress: ProgressMonitor,
    /// Where the robot has stayed, and for how long.
    anchor: (Vec2, f64),
    /// The robot stands while this goes on.
    search: Option<Search>,
    manoeuvre: Option<Manoeuvre>,
    /// Seconds since the last search or manoeuvre, and how many must pass before the next.
    idle_for: f64,
    wait: f64,
}

impl Supervisor {
    pub fn is_driving(&self) -> bool {
        self.manoeuvre.is_some() || self.search.is_some()
    }

    pub fn path(&self) -> impl Iterator<Item = Vec2> {
        self.manoeuvre.iter().flat_map(Manoeuvre::path)
    }

    /// `heading` is given when the robot is at its goal, but does not face the right way.
    pub fn update(&mut self, context: &PlanningContext, heading: Option<GoalHeading>) -> Verdict {
        let is_needed = context.free_space.footprint.is_some() || heading.is_some() || self.is_driving();
        if !is_needed || self.global_planner.update(context, None).is_err() {
            self.manoeuvre = None;
            self.search = None;
            return Verdict::Pass;
        }
        self.watch_progress(context);
        if !self.is_driving() && self.idle_for >= self.wait && (heading.is_some() || self.is_stuck(context)) {
            self.search = Some(Search::default());
        }
        let is_at_rest = safety_filter::edge_speed(context.model, context.free_space, &context.state) <= AT_REST_M_S;
        if let Some(barrier) = is_at_rest.then(|| self.go_on_searching(context, heading)).flatten() {
            return Verdict::Bar(barrier);
        }
        if self.search.is_some() {
            let braking =
                safety_filter::clear_of_walls(context.model, context.free_space, &context.state, Control::default());
            return Verdict::Drive(braking);
        }
        let Some((manoeuvre, field)) = self.manoeuvre.as_mut().zip(self.global_planner.field()) else {
            return Verdict::Pass;
        };
        self.idle_for = 0.0;
        let Some(control) = manoeuvre.control(context.model, field.free_space(), &context.state, context.dt) else {
            self.manoeuvre = None;
            return Verdict::Pass;
        };
        let control = safety_filter::clear_of_bodies(context, control);
        Verdict::Drive(safety_filter::clear_of_walls(context.model, field.free_space(), &context.state, control))
    }

    fn watch_progress(&mut self, context: &PlanningContext) {
        let position = context.state.position;
        let reach = STUCK_M.min(STUCK_TRAVEL_S * context.model.vehicle.max_speed);
        let has_moved = (position - self.anchor.0).norm() > reach;
        self.anchor = if has_moved { (position, 0.0) } else { (self.anchor.0, self.anchor.1 + context.dt) };
        self.idle_for += context.dt;
        let is_keeping_up = |_| context.task.leader.is_some_and(|leader| leader.following_speed(position, 0.0) < reach);
        self.progress.update(&self.global_planner, context, PROGRESS_M.min(reach), is_keeping_up);
    }

    fn is_stuck(&self, context: &PlanningContext) -> bool {
        let free_space = context.free_space;
        let position = context.state.position;
        let reach = free_space.radius + free_space.overhang + NEAR_M;
        let is_near = |body: &TrackedBody| {
            let range = if body.is_standing() { reach + body.radius } else { reach + TRAFFIC_M };
            body.is_present() && (body.position - position).norm() < range
        };
        let stalled_for = self.progress.stalled_for();
        let stood_for = self.anchor.1.min(stalled_for);
        if context.neighbours.iter().any(is_near) {
            return stood_for.min(self.idle_for) > NO_PROGRESS_S;
        }
        (stood_for > STUCK_S && free_space.clearance.at(position) < reach)
            || stalled_for.min(self.idle_for) > NO_PROGRESS_S
    }

    /// Looks for a manoeuvre. Returns a barrier if walls alone leave none.
    fn go_on_searching(&mut self, context: &PlanningContext, heading: Option<GoalHeading>) -> Option<Segment> {
        let (search, field) = self.search.as_mut().zip(self.global_planner.field())?;
        let position = context.state.position;
        let stands_near = |body: &&TrackedBody| {
            body.is_present() && body.is_standing() && (body.position - position).norm() < BODY_REACH_M
        };
        let bodies: Vec<Bystander> =
            context.neighbours.iter().filter(stands_near).map(|body| Bystander::new(body, context)).collect();
        let task = ManoeuvreTask { model: context.model, field, task: context.task, heading, bodies: &bodies };
        let outcome = search.advance(&task, &context.state)?;
        self.search = None;
        self.idle_for = 0.0;
        if outcome.is_way_out {
            self.manoeuvre = outcome.manoeuvre;
            self.wait = 0.0;
            return None;
        }
        let is_first_failure = self.wait == 0.0;
        self.wait = (2.0 * self.wait).clamp(STUCK_S, LONGEST_WAIT_S);
        if !bodies.is_empty() || heading.is_some() {
            return None;
        }
        // A search that starts nearer to the difficulty may get through it.
        if is_first_failure && outcome.manoeuvre.is_some() {
            self.manoeuvre = outcome.manoeuvre;
            return None;
        }
        barrier_beyond(field, outcome.furthest.1)
    }
}

/// A line across the way, from wall to wall if they are near.
fn barrier_beyond(field: &CostToGo, furthest: Vec2) -> Option<Segment> {
    let free_space = field.free_space();
    let stride = field.spacing();
    let middle = field.descend(furthest, stride).nth((BARRIER_AHEAD_M / stride) as usize)?;
    let across = left_of(field.sample(middle)?.descent);
    let reach = free_space.radius + free_space.overhang;
    let [start, end] =
        [across, -across].map(|way| middle + way * free_space.clearance.free_run(middle, way, reach, 0.0));
    Some(Segment::new(start, end))
}
