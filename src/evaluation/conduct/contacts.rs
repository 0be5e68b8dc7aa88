//! Each contact: how hard it was, and whether the robot could have avoided it.

use super::step::Step;
use super::{escape, response};
use crate::evaluation::incident::Incident;
use crate::evaluation::values::MetricValues;
use crate::scenario::expect::Metric;
use crate::{Body, Cause, Contact, Kind, Robot, Touched};

#[derive(Debug, Default)]
pub struct Contacts {
    /// How many of the robot's contacts have been judged.
    judged: usize,
    highest_speed: f64,
    /// The robot and the bodies near it one step ago. The contact itself changes their velocities.
    before: Vec<Body>,
}

/// The counts of contacts that this one adds to.
pub fn counts_of(contact: &Contact) -> Vec<Metric> {
    let Touched::Body(kind, _) = contact.touched else { return vec![Metric::WallContacts] };
    let is_caused = contact.cause != Cause::Other;
    let counts = [
        (Metric::Contacts, true),
        (Metric::RobotCausedContacts, is_caused),
        (Metric::RobotOnPersonContacts, kind == Kind::Person && is_caused),
        (Metric::PersonOnRobotContacts, kind == Kind::Person && !is_caused),
        (Metric::ObstacleContacts, kind == Kind::Obstacle),
    ];
    counts.into_iter().filter(|&(_, applies)| applies).map(|(metric, _)| metric).collect()
}

fn describe(contact: &Contact) -> Incident {
    let text = match (contact.touched, contact.cause) {
        (Touched::Wall, _) => "touched a wall".into(),
        (Touched::Body(kind, id), Cause::Other) => format!("was run into by {} {id}", kind.name()),
        (Touched::Body(kind, id), _) => format!("ran into {} {id}", kind.name()),
    };
    Incident { time: contact.time, metrics: counts_of(contact), text, fault: None }
}

impl Contacts {
    pub(super) fn observe(&mut self, step: &Step, incidents: &mut Vec<Incident>) {
        for contact in &step.robot.contacts()[self.judged..] {
            incidents.push(self.judge(contact, step));
        }
        self.judged = step.robot.contacts().len();
        self.before.clear();
        self.before.extend([step.ego].into_iter().chain(step.near).map(|moved| moved.body));
    }

    /// For a robot that has arrived, whose contacts still count but are not judged.
    pub fn note(&mut self, robot: &Robot, incidents: &mut Vec<Incident>) {
        incidents.extend(robot.contacts()[self.judged..].iter().map(describe));
        self.judged = robot.contacts().len();
    }

    fn judge(&mut self, contact: &Contact, step: &Step) -> Incident {
        let Touched::Body(kind, id) = contact.touched else { return describe(contact) };
        let Some(other) = step.find(id).map(|moved| &moved.body) else { return describe(contact) };
        let Incident { mut metrics, mut text, .. } = describe(contact);
        let [ours, theirs] = self.approach_speeds(&step.ego.body, other);
        let speed = (ours + theirs).max(0.0);
        text += &format!(" at a closing speed of {speed:.2} m/s");
        // "Ran into" alone would suggest that the speed was the robot's.
        if contact.cause != Cause::Other && theirs > ours.max(0.0) {
            text += &format!(" ({ours:.2} m/s from itself and {theirs:.2} m/s from {} {id})", kind.name());
        }
        if kind == Kind::Person && speed > self.highest_speed {
            self.highest_speed = speed;
            metrics.push(Metric::MaxContactSpeed);
        }
        if let Some(escape) = escape::latest(step, id) {
            metrics.push(Metric::AvoidableContacts);
            text += &format!(", which {} would have avoided until {:.1} s before", escape.manoeuvre, escape.lead);
        }
        let is_to_blame = contact.cause != Cause::Other || metrics.contains(&Metric::AvoidableContacts);
        let diagnosis = is_to_blame.then(|| response::diagnose(step, other)).flatten();
        Incident { time: contact.time, metrics, text, fault: None }.diagnosed(diagnosis)
    }

    /// The speed at which the robot came towards the other, and the other towards the robot.
    fn approach_speeds(&self, robot: &Body, other: &Body) -> [f64; 2] {
        let arriving = |body: &Body| {
            let earlier = self.before.iter().find(|earlier| earlier.id == body.id);
            body.moving_as(earlier.unwrap_or(body))
        };
        [arriving(robot).speed_towards(other), arriving(other).speed_towards(robot)]
    }

    pub fn report(&self, values: &mut MetricValues) {
        values.set(Metric::MaxContactSpeed, self.highest_speed);
    }
}
