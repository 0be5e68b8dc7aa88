//! Backs off to a passing place, for people whom the robot cannot pass and who cannot pass it.

use std::sync::Arc;

use super::chain_planner::ChainPlanner;
use super::tuning::retreat::*;
use crate::body::Kind;
use crate::geometry::{Segment, Vec2, unit};
use crate::planner::PlannerStatus;
use crate::planner::cost_to_go::CostToGo;
use crate::planner::global_planner;
use crate::planner::local_planner::PlanningContext;
use crate::planner::motion_model::Control;
use crate::planner::task::NavigationTask;
use crate::planner::tracks::TrackedBody;

pub struct Retreat {
    planner: ChainPlanner,
    /// The serials of those who were in the way.
    others: Vec<u64>,
    passing_place: Vec2,
    standoff: Vec2,
    /// The direction of the robot's path at the standoff.
    onward: Vec2,
    waited: f64,
}

fn gives_way(body: &&TrackedBody) -> bool {
    body.is_present() && body.kind != Kind::Obstacle
}

/// The nearest place where people can get past the robot.
fn find_passing_place(context: &PlanningContext, field: &CostToGo, onward: Vec2) -> Option<Vec2> {
    let position = context.state.position;
    let free_space = field.free_space();
    let near = |body: &&TrackedBody| (body.position - position).norm() < FURTHEST_M;
    let people: Vec<&TrackedBody> = context.neighbours.iter().filter(gives_way).filter(near).collect();
    let mut from_here = CostToGo::new(Arc::clone(free_space), 0.0);
    global_planner::add_body_costs(&mut from_here, context, &people, 0.0);
    from_here.set_goal(position, 0.0, free_space.radius);
    from_here.march_to(MOST_COST_M);
    let count = (FURTHEST_M / SPOT_SPACING_M) as i32;
    let offsets =
        (-count..=count).flat_map(|y| (-count..=count).map(move |x| Vec2::new(x.into(), y.into()) * SPOT_SPACING_M));
    let priced = offsets.filter(|offset| offset.norm() >= NEAREST_M).filter_map(|offset| {
        let spot = position + offset;
        let wall_gap = Some(free_space.gap(spot)).filter(|&gap| gap > LEAST_WALL_GAP_M)?;
        let distance = from_here.sample(spot)?.distance;
        let gaps = people.iter().map(|body| (body.position - spot).norm() - body.radius - free_space.radius);
        let cramped = PASSING_ROOM_M - gaps.fold(wall_gap, f64::min).min(PASSING_ROOM_M);
        let in_line = (PASSING_ROOM_M + free_space.radius - onward.perp(&offset).abs()).max(0.0);
        (offset.dot(&onward) < free_space.radius)
            .then_some((distance + CRAMPED_COST * cramped + IN_LINE_COST * in_line, spot))
    });
    priced.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, spot)| spot)
}

impl Retreat {
    /// `None` when nobody is in the way, or there is nowhere to go. `field` leads to the goal.
    pub fn begin(context: &PlanningContext, field: &CostToGo) -> Option<Self> {
        let standoff = context.state.position;
        let radius = context.free_space.radius;
        let ahead = field.descend(standoff, field.spacing()).take((ONWARD_M / field.spacing()) as usize + 1).last()?;
        let onward = unit(ahead - standoff);
        let is_in_the_way = |body: &&TrackedBody| {
            let offset = body.position - standoff;
            body.smoothed_velocity().norm() < HALTED_M_S
                && offset.dot(&onward) > 0.0
                && context.free_space.offset_from(&context.state, body.position).norm()
                    < radius + body.radius + body.position_sd + IN_THE_WAY_M
        };
        let in_the_way = context.neighbours.iter().filter(gives_way).filter(is_in_the_way);
        let others: Vec<u64> = in_the_way.map(|body| body.serial).collect();
        others.first()?;
        let passing_place = find_passing_place(context, field, onward)?;
        Some(Self { planner: ChainPlanner::in_either_gear(), others, passing_place, standoff, onward, waited: 0.0 })
    }

    pub fn planner(&self) -> &ChainPlanner {
        &self.planner
    }

    /// The control for the next period; `None` once it is time to go on.
    pub fn control(&mut self, context: &PlanningContext) -> Option<Control> {
        let position = context.state.position;
        let way_back = Segment::new(position, self.standoff + self.onward);
        let is_near = |body: &&TrackedBody| {
            way_back.distance(body.position) < WATCH_M
                && (body.position - position).dot(&(way_back.end - position)) > 0.0
        };
        let mut near = context.neighbours.iter().filter(gives_way).filter(is_near);
        // The robot also waits for whoever follows them through the narrow place, but not for a crowd that flows
        // freely.
        if !near.clone().any(|body| {
            self.others.contains(&body.serial)
                || body.smoothed_velocity().dot(&self.onward) < -HALTED_M_S
                    && context.free_space.gap(body.position) < PASSING_ROOM_M / 2.0
        }) {
            return None;
        }
        if self.waited > 0.0 || (self.passing_place - position).norm() < TOLERANCE_M {
            self.waited += context.model.step;
            let are_moving = near.any(|body| body.still_for < SHORTEST_WAIT_S);
            return (self.waited < if are_moving { LONGEST_WAIT_S } else { SHORTEST_WAIT_S }).then(Control::default);
        }
        let task = NavigationTask {
            point: self.passing_place,
            tolerance: TOLERANCE_M,
            near_enough: TOLERANCE_M / 2.0,
            leader: None,
            is_moving: false,
        };
        let (control, status) = self.planner.drive(&PlanningContext { task, ..*context });
        let is_lost = matches!(status, PlannerStatus::Unreachable | PlannerStatus::GoalInWall);
        (!is_lost && self.planner.stalled_for() < GIVE_UP_S).then_some(control)
    }
}
