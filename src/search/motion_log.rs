//! Who was where in an episode, and how near each person brought the robot to a failure.

use std::collections::BTreeMap;

use crate::geometry::{Pose, Vec2};
use crate::scenario::Reaction;
use crate::scenario::recording::Trajectory;
use crate::{Body, Contact, Kind, Simulation};

/// Positions are kept this often, or less often in an episode that could have more samples than this.
const SAMPLE_S: f64 = 0.2;
const MOST_SAMPLES: f64 = 3000.0;
/// A robot is given this long to react to somebody who has appeared.
pub const NOTICE_S: f64 = 2.0;
/// A person with a larger gap has no part in what happens to the robot.
pub const INVOLVED_M: f64 = 2.0;
/// The way that the robot drives at a person in this time is taken off the gap.
const BRAKING_S: f64 = 0.3;
const APPROACH_M_S: f64 = 0.05;
/// The robot is held up below this share of its top speed.
const HELD_SHARE: f64 = 0.3;

/// A person or a moving obstacle.
pub struct Mover {
    /// As they first appeared.
    pub body: Body,
    /// The index of their entry in the scene; `None` for an obstacle.
    pub entry: Option<usize>,
    pub free_speed: f64,
    pub reaction: Reaction,
    pub path: Trajectory,
    /// For each sample of the path, the index of the place that they were going to.
    pub destinations: Vec<Option<usize>>,
    /// Their gap to each robot when they appeared.
    pub first_gaps: Vec<f64>,
    /// The least gap less the robot's braking, and its time: of all times, and of those when the robot drove at them.
    pub nearest: (f64, f64),
    pub nearest_when_approached: (f64, f64),
    /// While they were the nearest: the seconds for which the robot was held up, and its least gap to a wall.
    pub held_for: f64,
    pub wall_gap: f64,
}

#[derive(Clone, Default)]
pub struct RobotLog {
    pub poses: Vec<(f64, Pose)>,
    pub contacts: Vec<Contact>,
}

pub struct MotionLog {
    /// The index of the robot that guides the search: the first that has a task.
    pub robot: usize,
    pub robots: Vec<RobotLog>,
    /// By id.
    pub movers: BTreeMap<u32, Mover>,
    steps_a_sample: u64,
    steps: u64,
}

impl MotionLog {
    /// Make it at time 0.
    pub fn new(simulation: &Simulation) -> Self {
        let robots = &simulation.setting().scenario().spec.robots;
        let period = SAMPLE_S.max(simulation.setting().duration() / MOST_SAMPLES);
        let mut log = Self {
            robot: robots.iter().position(|robot| robot.has_task()).unwrap_or(0),
            robots: vec![RobotLog::default(); robots.len()],
            movers: BTreeMap::new(),
            steps_a_sample: (period / simulation.time_step()).round().max(1.0) as u64,
            steps: 0,
        };
        log.observe(simulation);
        log
    }

    /// Call it after every step.
    pub fn observe(&mut self, simulation: &Simulation) {
        let time = simulation.time();
        let robot = &simulation.robots()[self.robot];
        let me = robot.body();
        let is_sample = self.steps.is_multiple_of(self.steps_a_sample);
        self.steps += 1;
        for (log, robot) in self.robots.iter_mut().zip(simulation.robots()) {
            log.poses.extend(is_sample.then_some((time, robot.motion().pose)));
            log.contacts.extend(robot.contacts().iter().skip(log.contacts.len()));
        }
        let mut nearest: Option<(f64, u32)> = None;
        for body in simulation.bodies().filter(|body| body.kind != Kind::Robot) {
            let gap = me.gap(&body);
            let mover = self.movers.entry(body.id).or_insert_with(|| Mover::new(simulation, body));
            if is_sample || mover.path.0.is_empty() {
                mover.path.0.push((time, body.position));
                mover.destinations.push(simulation.crowd.destination(body.id));
            }
            if gap < INVOLVED_M
                && time >= mover.path.start() + NOTICE_S
                && simulation.walls().sees(me.position, body.position)
            {
                mover.note_gap(gap, me.speed_towards(&body), time);
                nearest = nearest.filter(|&(least, _)| least <= gap).or(Some((gap, body.id)));
            }
        }
        if let Some(mover) = nearest.and_then(|(_, id)| self.movers.get_mut(&id)) {
            let is_held = me.velocity.norm() < HELD_SHARE * robot.vehicle().max_speed && !robot.is_waiting_at_stop();
            mover.held_for += f64::from(is_held) * simulation.time_step();
            mover.wall_gap = mover.wall_gap.min(simulation.walls().gap(&me, INVOLVED_M));
        }
    }

    /// The guiding robot's last sample up to `time`.
    pub fn sample_at(&self, time: f64) -> (f64, Pose) {
        self.robots[self.robot].sample_at(time)
    }

    /// Those who are there at `time`, each with the distance between their centre and the robot's.
    pub fn present_at(&self, robot: usize, time: f64) -> impl Iterator<Item = (f64, &Mover)> {
        let (sampled, pose) = self.robots[robot].sample_at(time);
        let present =
            self.movers.values().filter(move |mover| mover.path.start() <= time && sampled <= mover.path.end());
        present.map(move |mover| ((mover.path.at(sampled) - pose.position).norm(), mover))
    }
}

impl RobotLog {
    /// The last sample up to `time`.
    pub fn sample_at(&self, time: f64) -> (f64, Pose) {
        self.poses[self.poses.partition_point(|&(sampled, _)| sampled <= time + 1e-9).max(1) - 1]
    }
}

impl Mover {
    fn new(simulation: &Simulation, body: Body) -> Self {
        let crowd = &simulation.crowd;
        Self {
            body,
            entry: crowd.population_of(body.id),
            free_speed: crowd.free_speed(body.id).unwrap_or(body.velocity.norm()),
            reaction: crowd.reaction_of(body.id).unwrap_or_default(),
            path: Trajectory(Vec::new()),
            destinations: Vec::new(),
            first_gaps: simulation.robots().iter().map(|robot| robot.body().gap(&body)).collect(),
            nearest: (f64::INFINITY, 0.0),
            nearest_when_approached: (f64::INFINITY, 0.0),
            held_for: 0.0,
            wall_gap: f64::INFINITY,
        }
    }

    /// Whether they were not there at time 0.
    pub fn came_later(&self) -> bool {
        self.path.start() > 0.0
    }

    fn note_gap(&mut self, gap: f64, approach: f64, time: f64) {
        let margin = gap - BRAKING_S * approach.max(0.0);
        if margin < self.nearest.0 {
            self.nearest = (margin, time);
        }
        if approach > APPROACH_M_S && margin < self.nearest_when_approached.0 {
            self.nearest_when_approached = (margin, time);
        }
    }

    /// Their mean velocity over the `span` before `time`, or over as much of it as they were there.
    pub fn velocity_before(&self, time: f64, span: f64) -> Vec2 {
        let until = time.min(self.path.end());
        let from = (until - span).max(self.path.start());
        if until > from { (self.path.at(until) - self.path.at(from)) / (until - from) } else { self.body.velocity }
    }
}
