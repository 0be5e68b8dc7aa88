//! Measures an episode while somebody steps it.

use super::delay::LostTime;
use super::motion::{Mean, Smoothness};
use super::proximity::{Encounter, Proximity, Stride};
use super::summary::{RobotSummary, Summary, Timing, Values};
use super::task::Task;
use super::verdict;
use super::yardstick::Yardstick;
use crate::scenario::expect::Metric;
use crate::{Body, Cause, Contact, Kind, Motion, Robot, Simulation, Touched};

/// A body that gets this much further in a step than its speed explains was put there, or has wrapped round.
const JUMP_M: f64 = 0.5;

struct RobotScore {
    motion: Motion,
    task: Task,
    smoothness: Smoothness,
    proximity: Proximity,
    planner_status: Option<String>,
    control_rate: f64,
}

/// Make it at time 0, call `observe` after every step, and take the `summary` at any time.
/// With no robot in the episode it does nothing until then.
pub struct Scorer {
    robots: Vec<RobotScore>,
    /// In the order of ids.
    everybody: Vec<Stride>,
    /// Kept for its memory.
    spare: Vec<Stride>,
    people_speed: Mean,
    lost_time: LostTime,
}

impl Scorer {
    pub fn new(simulation: &Simulation) -> Self {
        let score = |robot: &Robot| RobotScore {
            motion: *robot.motion(),
            task: Task::new(robot, simulation.time()),
            smoothness: Smoothness::default(),
            proximity: Proximity::new(),
            planner_status: None,
            control_rate: 0.0,
        };
        let mut scorer = Self {
            robots: simulation.robots().iter().map(score).collect(),
            everybody: Vec::new(),
            spare: Vec::new(),
            people_speed: Mean::default(),
            lost_time: LostTime::default(),
        };
        scorer.measure(simulation, 0.0);
        scorer
    }

    pub fn observe(&mut self, simulation: &Simulation) {
        self.measure(simulation, simulation.time_step());
    }

    fn measure(&mut self, simulation: &Simulation, dt: f64) {
        if self.robots.is_empty() {
            return;
        }
        self.follow_bodies(simulation, dt);
        self.lost_time.observe(simulation, self.everybody.iter().map(|stride| stride.body));
        let time = simulation.time();
        for ((score, robot), stride) in self.robots.iter_mut().zip(simulation.robots()).zip(&self.everybody) {
            let before = std::mem::replace(&mut score.motion, *robot.motion());
            if score.task.is_done(robot) {
                continue;
            }
            score.task.observe(robot, stride, &self.everybody, time, dt);
            score.proximity.observe(stride, &self.everybody, simulation.walls(), time, dt);
            if dt > 0.0 {
                score.smoothness.add(&before, robot.motion(), dt);
            }
        }
    }

    /// Pairs each body with where it was a step ago.
    fn follow_bodies(&mut self, simulation: &Simulation, dt: f64) {
        std::mem::swap(&mut self.everybody, &mut self.spare);
        self.everybody.clear();
        let mut earlier = self.spare.iter().map(|stride| &stride.body).peekable();
        for body in simulation.bodies() {
            while earlier.next_if(|old| old.id < body.id).is_some() {}
            let speed = body.velocity.norm();
            let has_walked = |old: &&Body| (body.position - old.position).norm() < speed * dt + JUMP_M;
            let old = earlier.next_if(|old| old.id == body.id).filter(has_walked);
            self.everybody.push(Stride { body, from: old.unwrap_or(&body).position });
            if body.kind == Kind::Person {
                self.people_speed.add(speed, speed, dt);
            }
        }
    }

    /// Notes what is known of whoever drives a robot: its last word, and its commands per simulated second.
    pub fn set_driver(&mut self, robot: usize, status: Option<&str>, control_rate: f64) {
        let score = &mut self.robots[robot];
        (score.planner_status, score.control_rate) = (status.map(String::from), control_rate);
    }

    pub fn near_misses(&self, robot: usize) -> impl Iterator<Item = &Encounter> {
        self.robots[robot].proximity.near_misses()
    }

    /// The metrics so far, with the verdict of the scenario's `expect` on them.
    pub fn summary(&self, simulation: &Simulation, yardstick: &Yardstick) -> Summary {
        let scenario = simulation.setting().scenario();
        let is_time_up = simulation.time() >= scenario.spec.duration - 1e-9;
        let robots = self.robots.iter().zip(simulation.robots()).zip(&scenario.spec.robots);
        let robots = robots.map(|((score, robot), spec)| {
            let mut values = Values::default();
            score.task.report(robot, spec.follow.is_some(), is_time_up, yardstick, &mut values);
            score.smoothness.report(&mut values);
            score.proximity.report(&mut values);
            count_contacts(robot.contacts(), &mut values);
            let (planner_status, control_rate) = (score.planner_status.clone(), score.control_rate);
            RobotSummary { name: robot.name().into(), planner_status, control_rate, values }
        });
        let (person_steps, step_seconds) = (simulation.person_steps(), simulation.stepping_time().as_secs_f64());
        let mut summary = Summary {
            scenario: scenario.name().into(),
            seed: simulation.seed(),
            model: scenario.spec.model.name().into(),
            sim_time: simulation.time(),
            passed: true,
            failures: Vec::new(),
            people: simulation.people(),
            crowd: self.crowd_values(simulation, yardstick),
            robots: robots.collect(),
            timing: Timing { person_steps, step_seconds },
        };
        summary.failures = verdict::failures(&summary, &scenario.spec.expect);
        summary.passed = summary.failures.is_empty();
        summary
    }

    fn crowd_values(&self, simulation: &Simulation, yardstick: &Yardstick) -> Values {
        let baseline = yardstick.lost_time(simulation.seed(), simulation.time());
        let delay = baseline.map(|baseline| self.lost_time.seconds() - baseline);
        let mut values = Values::default();
        values.set(Metric::PeopleSpeed, self.people_speed.value());
        values.set(Metric::CrowdDelay, delay);
        values.set(Metric::DelayPerPerson, delay.map(|delay| delay / simulation.people().spawned.max(1) as f64));
        values
    }
}

fn count_contacts(contacts: &[Contact], values: &mut Values) {
    let mut count = |metric, counts: fn(Option<Kind>, bool) -> bool| {
        let is_counted = |contact: &&Contact| {
            let kind = match contact.touched {
                Touched::Wall => None,
                Touched::Body(kind, _) => Some(kind),
            };
            counts(kind, contact.cause != Cause::Other)
        };
        values.set(metric, contacts.iter().filter(is_counted).count() as f64);
    };
    count(Metric::Contacts, |kind, _| kind.is_some());
    count(Metric::RobotCausedContacts, |kind, by_robot| kind.is_some() && by_robot);
    count(Metric::WallContacts, |kind, _| kind.is_none());
    count(Metric::RobotOnPersonContacts, |kind, by_robot| kind == Some(Kind::Person) && by_robot);
    count(Metric::PersonOnRobotContacts, |kind, by_robot| kind == Some(Kind::Person) && !by_robot);
    count(Metric::ObstacleContacts, |kind, _| kind == Some(Kind::Obstacle));
}
