//! Speed against the gap: speed and separation monitoring as in ISO/TS 15066, and passing too close.
//!
//! A fault counts only if it also holds for the person as they were foreseen, so that nobody who appears or
//! swerves at the last moment is held against the robot.

use super::response;
use super::step::{CREEPING_M_S, STANDING_M_S, Step};
use crate::evaluation::incident::{Fault, Incident};
use crate::evaluation::values::MetricValues;
use crate::scenario::expect::Metric;
use crate::{Body, Vec2, Vehicle};

/// One period of a 10 Hz safety sensor. The motors' lag comes on top.
const SAFETY_REACTION_S: f64 = 0.1;
/// A shortfall of the protective distance counts from here on, since no sensor measures a gap exactly.
const TOLERANCE_M: f64 = 0.05;
/// A pass is close within the gap of a near miss, plus the way that the robot covers in this time.
const CLOSE_M: f64 = 0.2;
const CLOSE_S: f64 = 0.2;
/// A fault with one person counts again after this long without it.
const PAUSE_S: f64 = 1.0;

/// A fault that goes on.
#[derive(Debug)]
struct Ongoing {
    metric: Metric,
    person: u32,
    last_time: f64,
    /// Its index among the incidents, and the margin at the worst moment, which that describes.
    incident: usize,
    margin: f64,
}

#[derive(Debug, Default)]
pub struct Separation {
    least_margin: Option<f64>,
    ongoing: Vec<Ongoing>,
}

/// The gap that closes until the robot stands, if it brakes now and the person keeps their velocity.
fn protective_distance(vehicle: &Vehicle, robot: &Body, person: &Body) -> f64 {
    let reaction = SAFETY_REACTION_S + vehicle.motor_lag;
    let braking = vehicle.braking_time(robot);
    robot.speed_towards(person) * (reaction + braking / 2.0)
        + person.speed_towards(robot).max(0.0) * (reaction + braking)
}

/// The gap less the protective distance, while the robot drives at the person.
fn separation_margin(vehicle: &Vehicle, robot: &Body, person: &Body) -> Option<f64> {
    (robot.speed_towards(person) > CREEPING_M_S)
        .then(|| robot.gap(person) - protective_distance(vehicle, robot, person))
}

/// How much wider than a close pass the gap is within the last `dt`, while the robot drives past the person.
/// Somebody who overtakes the robot chooses the gap themselves.
fn passing_margin(robot: &Body, person: &Body, dt: f64) -> Option<f64> {
    let earlier = [robot, person].map(|body| body.after(-dt));
    let is_passing = robot.velocity.norm() > CREEPING_M_S
        && earlier[0].speed_towards(&earlier[1]) > 0.0
        && (robot.velocity - person.velocity).dot(&robot.velocity) > 0.0;
    is_passing.then(|| earlier[0].predicted_gap(&earlier[1], dt) - CLOSE_M - CLOSE_S * robot.velocity.norm())
}

impl Separation {
    pub(super) fn observe(&mut self, step: &Step, incidents: &mut Vec<Incident>) {
        self.ongoing.retain(|fault| step.time - fault.last_time < PAUSE_S);
        let robot = &step.ego.body;
        if robot.edge_speed() <= CREEPING_M_S {
            return;
        }
        let vehicle = step.robot.vehicle();
        for person in step.people().map(|moved| &moved.body) {
            let separation = |person: &Body| separation_margin(vehicle, robot, person);
            let passing = |person: &Body| passing_margin(robot, person, step.dt);
            let margin = separation(person);
            if margin.is_some_and(|it| self.least_margin.is_none_or(|least| it < least))
                && step.has_no_wall_before(person)
            {
                self.least_margin = margin;
            }
            let beyond_tolerance = |person: &Body| separation(person).map(|margin| margin + TOLERANCE_M);
            self.judge(Metric::SeparationViolations, step, person, beyond_tolerance, incidents);
            self.judge(Metric::ClosePasses, step, person, passing, incidents);
        }
    }

    fn judge(
        &mut self,
        metric: Metric,
        step: &Step,
        person: &Body,
        margin_to: impl Fn(&Body) -> Option<f64>,
        incidents: &mut Vec<Incident>,
    ) {
        let shortfall = |person: &Body| margin_to(person).filter(|&margin| margin < 0.0);
        let Some(margin) = shortfall(person).filter(|_| step.has_no_wall_before(person)) else { return };
        if let Some(fault) = self.ongoing.iter_mut().find(|it| it.metric == metric && it.person == person.id) {
            fault.last_time = step.time;
            // A violation is described at its worst moment before any contact, and a pass at its closest moment.
            if margin < fault.margin && (metric == Metric::ClosePasses || step.ego.body.gap(person) > 0.0) {
                fault.margin = margin;
                incidents[fault.incident] = describe(metric, step, person);
            }
            return;
        }
        let foreseen = step.history.foreseen(person.id, step.time, step.robot.vehicle(), step.simulation.walls());
        if foreseen.as_ref().and_then(shortfall).is_some() {
            let incident = incidents.len();
            self.ongoing.push(Ongoing { metric, person: person.id, last_time: step.time, incident, margin });
            incidents.push(describe(metric, step, person));
        }
    }

    pub fn report(&self, values: &mut MetricValues) {
        values.set(Metric::MinSeparationMargin, self.least_margin);
    }
}

fn describe(metric: Metric, step: &Step, person: &Body) -> Incident {
    let robot = &step.ego.body;
    let id = person.id;
    let gap = robot.gap(person).max(0.0);
    let diagnosis = response::diagnose(step, person);
    if metric == Metric::ClosePasses {
        let gap = robot.after(-step.dt).predicted_gap(&person.after(-step.dt), step.dt).min(gap);
        let what = if gap > 0.0 {
            format!("shaved past person {id} with a gap of {gap:.2} m")
        } else {
            format!("left person {id} no gap at all")
        };
        let text = format!("{what}, at {:.2} m/s", robot.velocity.norm());
        let incident = Incident::new(metric, step.time, text);
        return match diagnosis {
            Some((fault, _)) if fault != Fault::ShavesPast => incident.diagnosed(diagnosis),
            Some(_) => Incident { fault: Some(Fault::ShavesPast), ..incident },
            // The planner may have mispredicted a walking person, but not a standing one.
            None => {
                Incident { fault: (person.velocity.norm() < STANDING_M_S).then_some(Fault::ShavesPast), ..incident }
            }
        };
    }
    let speed = robot.speed_towards(person);
    let needed = |person: &Body| protective_distance(step.robot.vehicle(), robot, person);
    let mut text = format!(
        "drove at person {id} at {speed:.2} m/s with a gap of {gap:.2} m, and needed {:.2} m to stop",
        needed(person)
    );
    if diagnosis.is_none() && needed(&Body { velocity: Vec2::zeros(), ..*person }) <= gap {
        text += "; it allowed too little for their walking, as if it saw them late or took them for standing still";
    }
    Incident::new(metric, step.time, text).diagnosed(diagnosis)
}
