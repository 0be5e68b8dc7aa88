//! Measures an episode while somebody steps it.

use super::delay::LostTime;
use super::incident::Incident;
use super::intended::IntendedEncounters;
use super::motion::Mean;
use super::moved_body::MovedBody;
use super::proximity::Approach;
use super::reference_values::ReferenceValues;
use super::robot_score::{RobotScore, relocation_failure};
use super::summary::{Summary, Timing};
use super::values::MetricValues;
use super::verdict::{self, Miss};
use crate::geometry::wrap_angle;
use crate::scenario::expect::Metric;
use crate::{Body, Kind, Robot, Simulation};

/// A body that moves this much further in a step than its speed explains has been relocated, or has wrapped round the
/// world.
const JUMP_M: f64 = 0.5;

/// Make it at time 0, call `observe` after every step, and take the `summary` at any time.
/// With no robot in the episode, `observe` does nothing.
pub struct Scorer {
    robots: Vec<RobotScore>,
    intended: IntendedEncounters,
    /// In the order of ids.
    everybody: Vec<MovedBody>,
    /// A buffer that is reused in each step, to save allocations.
    spare: Vec<MovedBody>,
    people_speed: Mean,
    lost_time: LostTime,
}

impl Scorer {
    pub fn new(simulation: &Simulation) -> Self {
        let mut scorer = Self {
            robots: (0..simulation.robots().len()).map(|index| RobotScore::new(simulation, index)).collect(),
            intended: IntendedEncounters::new(simulation),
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
        self.lost_time.observe(simulation, self.everybody.iter().map(|moved| moved.body));
        self.intended.observe(simulation, &self.everybody);
        for ((score, robot), ego) in self.robots.iter_mut().zip(simulation.robots()).zip(&self.everybody) {
            score.observe(simulation, robot, ego, &self.everybody, dt);
        }
    }

    /// Pairs each body with where it was a step ago.
    fn follow_bodies(&mut self, simulation: &Simulation, dt: f64) {
        std::mem::swap(&mut self.everybody, &mut self.spare);
        self.everybody.clear();
        let mut earlier = self.spare.iter().map(|moved| &moved.body).peekable();
        for body in simulation.bodies() {
            while earlier.next_if(|old| old.id < body.id).is_some() {}
            let speed = body.velocity.norm();
            let has_walked = |old: &&Body| (body.position - old.position).norm() < speed * dt + JUMP_M;
            let old = earlier.next_if(|old| old.id == body.id).filter(has_walked);
            let old = old.unwrap_or(&body);
            let turn = body.footprint.map_or(0.0, |_| wrap_angle(body.yaw() - old.yaw()));
            self.everybody.push(MovedBody { body, from: old.position, turn });
            if body.kind == Kind::Person {
                self.people_speed.add(speed, speed, dt);
            }
        }
    }

    /// Notes the last status of a robot's planner, and how many commands it sent in a simulated second.
    pub fn set_planner_state(&mut self, robot: usize, status: Option<&str>, control_rate: f64) {
        let score = &mut self.robots[robot];
        score.planner_status = status.map(String::from);
        score.control_rate = control_rate;
    }

    pub fn near_misses(&self, robot: usize) -> impl Iterator<Item = &Approach> {
        self.robots[robot].proximity.near_misses()
    }

    pub fn incidents(&self, robot: usize) -> Vec<Incident> {
        self.robots[robot].conduct.incidents()
    }

    /// The metrics so far, with the verdict of the scenario's `expect` on them.
    pub fn summary(&self, simulation: &Simulation, reference_values: &ReferenceValues) -> Summary {
        let scenario = simulation.setting().scenario();
        let robots =
            self.robots.iter().enumerate().map(|(index, score)| score.summary(simulation, index, reference_values));
        let person_steps = simulation.person_steps();
        let step_seconds = simulation.stepping_time().as_secs_f64();
        let mut summary = Summary {
            scenario: scenario.name().into(),
            seed: simulation.seed(),
            model: scenario.spec.model.name().into(),
            sim_time: simulation.time(),
            passed: true,
            failures: Vec::new(),
            people: simulation.people(),
            crowd: self.crowd_values(simulation, reference_values),
            robots: robots.collect(),
            timing: Timing { person_steps, step_seconds },
            baselines: Vec::new(),
            planner_output: Vec::new(),
            advice: None,
            warnings: simulation.robots().iter().filter_map(Robot::sideways_warning).collect(),
            encounters: self.robots.iter().flat_map(|score| score.conduct.encounters()).collect(),
        };
        let explain =
            |miss: Miss| self.robots[miss.robot].explain(&miss, &summary.robots[miss.robot], summary.sim_time);
        let relocations = simulation.robots().iter().filter_map(relocation_failure);
        let misses = verdict::failures(&summary, &scenario.spec.expect, explain);
        summary.failures = relocations.chain(misses).chain(self.intended.failures(simulation)).collect();
        if summary.value(Metric::TimedOut) == Some(1.0) {
            summary.warnings.extend_from_slice(simulation.setting().misfits());
        }
        summary.passed = summary.failures.is_empty();
        summary
    }

    fn crowd_values(&self, simulation: &Simulation, reference_values: &ReferenceValues) -> MetricValues {
        let baseline = reference_values.lost_time(simulation);
        let delay = baseline.map(|baseline| self.lost_time.seconds() - baseline);
        let mut values = MetricValues::default();
        values.set(Metric::PeopleSpeed, self.people_speed.value());
        values.set(Metric::CrowdDelay, delay);
        values.set(Metric::DelayPerPerson, delay.map(|delay| delay / simulation.people().spawned.max(1) as f64));
        values
    }
}
