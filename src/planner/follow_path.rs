//! The baseline: the shortest path, stopping for what is ahead.

use super::global_planner::GlobalPlanner;
use super::local_planner::{LocalPlanner, PlanningContext};
use super::motion_model::Control;
use super::{PlannerStatus, safety_filter};
use crate::geometry::{Vec2, unit};
use crate::robot::Kinematics;

// None of these values is measured or published: they were chosen by trial.
/// The robot steers for the point of the path that is this far ahead, plus what it drives in [`LOOKAHEAD_S`].
const LOOKAHEAD_M: f64 = 0.3;
const LOOKAHEAD_S: f64 = 0.4;
/// A body blocks the path if the robot would pass it with a smaller gap than this.
const PASSING_GAP_M: f64 = 0.1;
/// The robot stops this far before the point where its path is blocked.
const STOPPING_GAP_M: f64 = 0.3;
/// The path is traced this far beyond the braking distance.
const SPARE_M: f64 = 3.0;
/// The robot brakes so as to stop at this share of the distance that is near enough to the goal.
const ARRIVAL_SHARE: f64 = 0.8;
/// Below this speed it stands instead.
const SLOWEST_M_S: f64 = 0.01;

#[derive(Default)]
pub struct FollowPath {
    global_planner: GlobalPlanner,
    path: Vec<Vec2>,
}

impl LocalPlanner for FollowPath {
    fn steer(&mut self, context: &PlanningContext) -> (Control, PlannerStatus) {
        let PlanningContext { model, state, task, .. } = context;
        self.path.clear();
        if let Err(status) = self.global_planner.update(context, None) {
            return (Control::default(), status);
        }
        let Some(field) = self.global_planner.field() else { return (Control::default(), PlannerStatus::Unreachable) };
        let vehicle = &model.vehicle;
        let stride = field.spacing();
        let length = SPARE_M + vehicle.max_speed * (vehicle.max_speed / vehicle.max_acceleration + LOOKAHEAD_S);
        self.path.push(state.position);
        self.path.extend(field.descend(state.position, stride).take((length / stride) as usize));

        let is_blocked = |p: &Vec2| {
            context.neighbours.iter().filter(|body| body.is_present()).any(|body| {
                let reach = body.radius + vehicle.half_width() + PASSING_GAP_M;
                (body.position - p).norm_squared() < reach * reach
                    && (body.position - state.position).dot(&state.heading) > 0.0
            })
        };
        let nose =
            vehicle.footprint.map_or(0.0, |footprint| (footprint.extent(Vec2::x()) - vehicle.half_width()).max(0.0));
        let free = self
            .path
            .iter()
            .position(is_blocked)
            .map_or(f64::INFINITY, |index| index as f64 * stride - STOPPING_GAP_M - nose);
        let to_goal = ((task.point - state.position).norm() - ARRIVAL_SHARE * task.near_enough)
            .max((self.path.len() - 1) as f64 * stride);
        let wanted =
            task.leader.map_or(model.speed_to_stop_in(to_goal), |leader| leader.following_speed(state.position, 0.0));
        let speed = model.speed_to_stop_in(free).min(wanted).min(vehicle.max_speed);
        let speed = if speed < SLOWEST_M_S { 0.0 } else { speed };
        let ahead = ((LOOKAHEAD_M + LOOKAHEAD_S * state.speed.abs()) / stride).ceil() as usize;
        let aim = self.path.get(ahead).unwrap_or(&task.point);
        let control = model.steer(state, unit(aim - state.position), speed);
        let control = safety_filter::clear_of_walls(model, field.free_space(), state, control);
        let is_turning_to_go = speed > 0.0 && vehicle.turns_on_the_spot();
        let is_driving = control.speed > 0.0 || is_turning_to_go;
        (control, if is_driving { PlannerStatus::Driving } else { PlannerStatus::Waiting })
    }

    fn path(&self) -> &[Vec2] {
        &self.path
    }

    fn flock(&self) -> impl Iterator<Item = Vec2> {
        std::iter::empty()
    }
}
