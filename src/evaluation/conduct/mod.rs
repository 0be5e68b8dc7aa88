//! How a robot behaved towards people, and what of that it could have helped.
//!
//! Everything is judged on the true state. What the robot could have known is judged by line of sight, not by
//! what its sensors reported, so that bad sensing excuses nothing.

mod avoidance;
mod blocking;
mod contacts;
mod cutting;
mod escape;
mod history;
mod response;
mod separation;
mod step;
#[cfg(test)]
mod tests;

use avoidance::Avoidance;
pub use avoidance::Encounter;
use blocking::Blocking;
use contacts::Contacts;
pub use contacts::counts_of;
use cutting::Cutting;
use history::History;
pub use history::SIGHT_M;
use separation::Separation;
pub use step::STANDING_M_S;
use step::Step;

use super::incident::{Diagnosis, Incident};
use super::moved_body::MovedBody;
use super::values::MetricValues;
use crate::scenario::expect::Metric;
use crate::{Robot, Simulation};

/// The metrics that are the number of their incidents.
const COUNTED: [Metric; 6] = [
    Metric::AvoidableContacts,
    Metric::SeparationViolations,
    Metric::ClosePasses,
    Metric::QueueCuts,
    Metric::GroupCuts,
    Metric::ConversationCuts,
];

pub struct Conduct {
    history: History,
    avoidance: Avoidance,
    blocking: Blocking,
    contacts: Contacts,
    cutting: Cutting,
    separation: Separation,
    incidents: Vec<Incident>,
    /// A buffer that is reused in each step, to save allocations.
    near: Vec<MovedBody>,
}

impl Conduct {
    /// `field_of_view` is the tracker's.
    pub fn new(field_of_view: f64) -> Self {
        Self {
            history: History::new(field_of_view),
            avoidance: Avoidance::default(),
            blocking: Blocking::default(),
            contacts: Contacts::default(),
            cutting: Cutting::default(),
            separation: Separation::default(),
            incidents: Vec::new(),
            near: Vec::new(),
        }
    }

    pub fn observe(
        &mut self,
        simulation: &Simulation,
        robot: &Robot,
        ego: &MovedBody,
        everybody: &[MovedBody],
        dt: f64,
    ) {
        self.look_round(ego, everybody);
        let time = simulation.time();
        let step = Step { simulation, robot, ego, near: &self.near, history: &self.history, time, dt };
        self.contacts.observe(&step, &mut self.incidents);
        self.separation.observe(&step, &mut self.incidents);
        self.cutting.observe(&step, &mut self.incidents);
        self.blocking.observe(&step, &mut self.incidents);
        self.avoidance.observe(&step);
        self.history.record(time, robot, self.near.iter().map(|other| other.body));
    }

    fn look_round(&mut self, ego: &MovedBody, everybody: &[MovedBody]) {
        let reach = ego.body.radius + SIGHT_M;
        let is_near = |other: &&MovedBody| {
            other.body.id != ego.body.id && (other.body.position - ego.body.position).norm_squared() < reach * reach
        };
        self.near.clear();
        self.near.extend(everybody.iter().filter(is_near));
    }

    /// In place of `observe`, while the robot waits at a stop. What it sees there counts once it sets off.
    pub fn observe_parked(&mut self, robot: &Robot, ego: &MovedBody, everybody: &[MovedBody], time: f64) {
        self.observe_contacts(robot);
        self.look_round(ego, everybody);
        self.history.record(time, robot, self.near.iter().map(|other| other.body));
    }

    /// In place of `observe`, once the robot has arrived.
    pub fn observe_contacts(&mut self, robot: &Robot) {
        self.contacts.note(robot, &mut self.incidents);
    }

    pub fn encounters(&self) -> Vec<Encounter> {
        self.avoidance.encounters()
    }

    /// In order of time.
    pub fn incidents(&self) -> Vec<Incident> {
        let mut all = self.incidents.clone();
        all.extend(self.avoidance.incidents());
        all.sort_by(|a, b| a.time.total_cmp(&b.time));
        all
    }

    /// Why a robot that has not arrived is standing, if somebody is in its way.
    pub fn standoff(&self) -> Option<Diagnosis> {
        response::standoff(&self.history)
    }

    pub fn report(&self, values: &mut MetricValues) {
        for metric in COUNTED {
            values.set(metric, self.incidents.iter().filter(|it| it.metrics.contains(&metric)).count() as f64);
        }
        self.contacts.report(values);
        self.separation.report(values);
        self.blocking.report(values);
        self.avoidance.report(values);
    }
}
