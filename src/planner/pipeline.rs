//! What every built-in planner does round its local planner: it keeps time, prepares the map, filters the tracks, and
//! detects arrival. In tight places it hands over to a manoeuvre.

use std::sync::Arc;

use super::following::PersonFollower;
use super::free_space::FreeSpace;
use super::grid_frame::GridFrame;
use super::local_planner::{LocalPlanner, PlanningContext};
use super::manoeuvre::{Supervisor, Verdict};
use super::motion_model::{Control, MotionModel, VehicleState};
use super::safety_filter;
use super::task::{GoalHeading, NavigationTask};
use super::tracks::TrackMemory;
use super::tuning::motion_model::ROLLING_M_S;
use super::tuning::pipeline::*;
use super::{DpcParameters, Observation, Planner, PlannerStatus};
use crate::geometry::{Segment, Vec2, direction};
use crate::robot::sensors::Track;
use crate::robot::{Command, Goal, Kinematics};
use crate::scenario::{OccupancyGrid, Vehicle};

pub struct Pipeline<S> {
    vehicle: Vehicle,
    parameters: DpcParameters,
    /// The map as last given, and the free space that was computed from it or from an equal map.
    free_space: Option<(Arc<OccupancyGrid>, Arc<FreeSpace>)>,
    goal: Option<Goal>,
    local_planner: S,
    supervisor: Supervisor,
    /// Set once barriers have left no way at all. The robot then keeps trying the best one.
    ignores_barriers: bool,
    neighbours: TrackMemory,
    follower: Option<PersonFollower>,
    /// The time, state and control of the last period.
    last: Option<(f64, VehicleState, Control)>,
    /// Seconds for which the robot has been within the goal's tolerance.
    within_for: f64,
    status: PlannerStatus,
    path: Vec<Vec2>,
}

fn microseconds(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

impl<S: LocalPlanner> Pipeline<S> {
    pub fn new(vehicle: Vehicle, parameters: DpcParameters) -> Self {
        Self {
            vehicle,
            parameters,
            free_space: None,
            goal: None,
            local_planner: S::default(),
            supervisor: Supervisor::default(),
            ignores_barriers: false,
            neighbours: TrackMemory::default(),
            follower: None,
            last: None,
            within_for: 0.0,
            status: PlannerStatus::Idle,
            path: Vec::new(),
        }
    }

    /// Drops the way that was planned.
    fn restart(&mut self) {
        self.local_planner = S::default();
        self.supervisor = Supervisor::default();
    }

    fn set_barriers(&mut self, barriers: Vec<Segment>) {
        if let Some((_, free_space)) = &mut self.free_space {
            *free_space = Arc::new(FreeSpace { barriers, ..FreeSpace::clone(free_space) });
        }
        self.restart();
    }

    /// The goal's heading, if it has one that the robot does not face well enough.
    fn wrong_heading(&self, observation: &Observation, frame: &GridFrame, state: &VehicleState) -> Option<GoalHeading> {
        let yaw = observation.goal_yaw.filter(|yaw| yaw.is_finite())?;
        let heading =
            GoalHeading { direction: frame.vector_to_grid(direction(yaw)), tolerance: observation.goal_yaw_tolerance };
        (heading.error(state.heading) > WELL_FACING_SHARE * heading.tolerance).then_some(heading)
    }

    fn forget(&mut self) {
        self.restart();
        self.neighbours = TrackMemory::default();
        self.follower = None;
        self.last = None;
        self.within_for = 0.0;
    }

    fn free_space_for(&mut self, map: &Arc<OccupancyGrid>) -> Arc<FreeSpace> {
        if let Some((known, free_space)) = &mut self.free_space {
            if Arc::ptr_eq(known, map) || known == map {
                *known = map.clone();
                return free_space.clone();
            }
            if known.origin == map.origin {
                self.restart();
            } else {
                self.forget();
            }
        }
        let free_space = Arc::new(FreeSpace::new(map.clone(), &self.vehicle, false));
        self.free_space.insert((map.clone(), free_space)).1.clone()
    }

    /// Resets the local planner for a new goal, but not for a goal that has only moved a little.
    fn note_goal(&mut self, goal: Option<Goal>) {
        let is_same = match (std::mem::replace(&mut self.goal, goal), goal) {
            (Some(Goal::Point(old)), Some(Goal::Point(new))) => (new - old).norm() < JUMP_M,
            (old, new) => old == new,
        };
        if !is_same {
            self.restart();
            self.follower = None;
            self.within_for = 0.0;
            self.ignores_barriers = false;
        }
    }

    /// The seconds since the last period; 0 in the first.
    fn elapsed(&mut self, time: f64, position: Vec2) -> f64 {
        let Some((then, state, _)) = self.last else { return 0.0 };
        let dt = microseconds(time - then);
        if !(0.0..=LONGEST_GAP_S).contains(&dt) {
            self.forget();
            return 0.0;
        }
        if (position - state.position).norm() > JUMP_M + dt * self.vehicle.max_speed.max(state.speed.abs()) {
            self.restart();
        }
        dt
    }

    /// Estimates the present turn control. At a crawl, odometry says too little about steered wheels, so the model
    /// predicts their angle.
    fn turn(&self, observation: &Observation, model: &MotionModel) -> f64 {
        let measured = self.vehicle.turn_for_yaw_rate(observation.yaw_rate, observation.speed);
        if !self.vehicle.has_steered_wheels() {
            return measured;
        }
        match self.last {
            _ if observation.speed.abs() > ROLLING_M_S => measured.clamp(-model.max_turn, model.max_turn),
            Some((_, state, control)) if control.speed != 0.0 => model.advance(&state, control).turn,
            Some((_, state, _)) => state.turn,
            None => 0.0,
        }
    }

    /// The task and its status, or the status that says why the robot should stand.
    fn task(
        &mut self,
        observation: &Observation,
        free_space: &Arc<FreeSpace>,
        position: Vec2,
        dt: f64,
        must_turn: bool,
    ) -> Result<(NavigationTask, PlannerStatus), PlannerStatus> {
        match observation.goal.ok_or(PlannerStatus::Idle)? {
            Goal::Point(goal) => {
                let point = GridFrame::new(observation.map.origin).point_to_grid(goal);
                let distance = (point - position).norm();
                let tolerance = observation.goal_tolerance.max(LEAST_TOLERANCE_M);
                if !distance.is_finite() {
                    return Err(PlannerStatus::GoalInWall);
                }
                let near_enough = WELL_WITHIN_SHARE * tolerance;
                let is_within = distance <= tolerance && !free_space.hides(point, position);
                self.within_for = match distance {
                    _ if !is_within => 0.0,
                    _ if distance <= near_enough => SETTLING_S,
                    _ => self.within_for + dt,
                };
                let is_finishing = observation.goal_yaw.is_some() && self.supervisor.is_driving();
                if self.within_for >= SETTLING_S && !must_turn && !is_finishing {
                    return Err(PlannerStatus::Arrived);
                }
                let status = if is_within && !must_turn { PlannerStatus::Arrived } else { PlannerStatus::Driving };
                Ok((NavigationTask { point, tolerance, near_enough, leader: None, is_moving: false }, status))
            }
            Goal::Person(id) => {
                let follower = self.follower.get_or_insert_with(|| PersonFollower::new(id));
                let distance = self.parameters.follow_distance;
                follower.update(self.neighbours.all(), free_space, position, distance, dt)
            }
        }
    }
}

impl<S: LocalPlanner> Planner for Pipeline<S> {
    fn plan(&mut self, observation: &Observation) -> Command {
        self.path.clear();
        if !observation.is_usable() {
            self.status = PlannerStatus::Idle;
            return Command::STOP;
        }
        let free_space = self.free_space_for(observation.map);
        let frame = GridFrame::new(observation.map.origin);
        let position = frame.point_to_grid(observation.pose.position);
        self.note_goal(observation.goal);
        let dt = self.elapsed(observation.time, position);
        let model = MotionModel::new(self.vehicle, if dt > 0.0 { dt.min(LONGEST_PERIOD_S) } else { USUAL_PERIOD_S });
        let heading = frame.vector_to_grid(observation.pose.heading());
        let sideways = self.vehicle.sideways_limits().map_or(0.0, |_| observation.sideways_speed);
        let state = VehicleState {
            position,
            heading,
            speed: observation.speed,
            turn: self.turn(observation, &model),
            sideways,
        };

        let notice = NOTICE_M + NOTICE_S * self.vehicle.max_speed;
        let matters = |track: &&Track| {
            (track.position - observation.pose.position).norm_squared() < notice * notice
                || observation.goal == Some(Goal::Person(track.id))
        };
        let delay = microseconds(observation.tracks_delay);
        let delay = if delay > 0.0 { delay.min(LONGEST_GAP_S) } else { 0.0 };
        self.neighbours.update(observation.tracks.iter().filter(matters), &frame, delay, dt);
        self.neighbours.forget_absent(|p| {
            (p - position).norm() < PLAIN_SIGHT_M
                && (p - position).dot(&heading) > 0.0
                && free_space.clearance.is_clear(position, p, 0.0)
        });

        let wrong_heading = self.wrong_heading(observation, &frame, &state);
        let (control, status) = match self.task(observation, &free_space, position, dt, wrong_heading.is_some()) {
            Ok((task, status)) => {
                let neighbours = self.neighbours.all();
                let parameters = &self.parameters;
                let context =
                    PlanningContext { dt, model: &model, state, free_space: &free_space, neighbours, task, parameters };
                let heading = wrong_heading.filter(|_| self.within_for >= SETTLING_S);
                let (control, own_status) = match self.supervisor.update(&context, heading) {
                    Verdict::Drive(control) => {
                        self.local_planner = S::default();
                        self.path.extend(self.supervisor.path().map(|p| frame.point_to_map(p)));
                        (control, PlannerStatus::Recovering)
                    }
                    Verdict::Bar(barrier) if !self.ignores_barriers => {
                        self.set_barriers([&free_space.barriers[..], &[barrier]].concat());
                        (Control::default(), PlannerStatus::Recovering)
                    }
                    _ if heading.is_some() => (Control::default(), PlannerStatus::Waiting),
                    _ => {
                        let (control, own_status) = self.local_planner.steer(&context);
                        self.path.extend(self.local_planner.path().iter().map(|&p| frame.point_to_map(p)));
                        (safety_filter::clear_of_swinging(&context, control), own_status)
                    }
                };
                if own_status == PlannerStatus::Unreachable && !free_space.barriers.is_empty() {
                    self.set_barriers(Vec::new());
                    self.ignores_barriers = true;
                }
                let is_stalled = matches!(own_status, PlannerStatus::Waiting | PlannerStatus::Recovering);
                // The status of the task, such as `Following`, hides a local status that says less.
                let is_minor = own_status == PlannerStatus::Driving || (is_stalled && status != PlannerStatus::Driving);
                (control, if is_minor || status == PlannerStatus::Arrived { status } else { own_status })
            }
            Err(status) => {
                self.restart();
                (Control::default(), status)
            }
        };
        self.last = Some((observation.time, state, control));
        self.status = status;
        model.command(control)
    }

    fn status(&self) -> PlannerStatus {
        self.status
    }

    fn path(&self) -> &[Vec2] {
        &self.path
    }

    fn flock(&self) -> Vec<Vec2> {
        let Some((map, _)) = &self.free_space else { return Vec::new() };
        let frame = GridFrame::new(map.origin);
        self.local_planner.flock().map(|p| frame.point_to_map(p)).collect()
    }

    fn set_parameters(&mut self, parameters: &DpcParameters) {
        self.parameters = parameters.clone();
    }
}
