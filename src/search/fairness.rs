//! Whether a failure was fair to the planner.

use super::failure::Missed;
use super::motion_log::{Mover, NOTICE_S};
use super::objectives::{Family, counts_being_hit};
use super::trials::{Stop, Trial};
use crate::harness::Interrupt;
use crate::scenario::Reaction;
use crate::scenario::expect::Metric;
use crate::{Cause, Contact, Touched};

/// Somebody who appears with a smaller gap to the robot than this is beside it. Chosen by trial.
const LEAST_FIRST_GAP_M: f64 = 1.0;

enum Excuse {
    Outright,
    /// Somebody may be to blame, unless the reference planner shows that the bound can be met.
    IfReferenceMisses,
}

/// A missed bound, as the robot that missed it met it.
struct Circumstances<'a> {
    trial: &'a Trial,
    metric: Metric,
    robot: usize,
    time: f64,
    /// Whom it touched then, or else whoever was nearest.
    other: Option<&'a Mover>,
}

/// The time at which the trial missed it, if it did so fairly.
pub fn fair_time(missed: &Missed, trial: &Trial, interrupt: &Interrupt) -> Result<Option<f64>, Stop> {
    let Some(time) = missed.failure_in(&trial.summary).and_then(|failure| failure.time) else { return Ok(None) };
    let Some(metric) = missed.metric() else { return Ok(Some(time)) };
    let robot = missed.robot_in(trial);
    let circumstances = Circumstances { trial, metric, robot, time, other: trial.involved(robot, time) };
    let excuse = match missed.family_in(&trial.summary) {
        Some(Family::People) => circumstances.excuse_for_nearness(),
        family => circumstances.excuse_for_the_rest(family),
    };
    let is_excused = match excuse {
        None => false,
        Some(Excuse::Outright) => true,
        Some(Excuse::IfReferenceMisses) => missed.failure_in(trial.reference(interrupt)?).is_some(),
    };
    Ok((!is_excused).then_some(time))
}

impl Circumstances<'_> {
    fn has(&self, metric: Metric) -> bool {
        self.trial.summary.robots[self.robot].values.get(metric) > Some(0.0)
    }

    fn contacts_with(&self, other: &Mover) -> impl Iterator<Item = &Contact> {
        let touched = Touched::Body(other.body.kind, other.body.id);
        self.trial.log.robots[self.robot].contacts.iter().filter(move |contact| contact.touched == touched)
    }

    fn is_new(&self, other: &Mover) -> bool {
        self.time < other.path.start() + NOTICE_S
    }

    fn began_beside(&self, other: &Mover) -> bool {
        other.first_gaps[self.robot] < LEAST_FIRST_GAP_M
    }

    fn presses_on_robot(&self, other: &Mover) -> bool {
        other.reaction == Reaction::Threatening || (other.reaction.seeks_robots() && counts_being_hit(self.metric))
    }

    fn was_run_down(&self) -> bool {
        counts_being_hit(self.metric)
            && self.has(Metric::Contacts)
            && !self.has(Metric::RobotCausedContacts)
            && !self.has(Metric::AvoidableContacts)
            && self.other.is_none_or(|other| self.contacts_with(other).next().is_some())
    }

    /// For a bound that is missed by coming too near to somebody.
    fn excuse_for_nearness(&self) -> Option<Excuse> {
        if self.was_run_down() {
            return Some(Excuse::Outright);
        }
        let other = self.other?;
        let contact = self.contacts_with(other).find(|contact| contact.time == self.time);
        let drove_into_them = contact.is_some_and(|contact| contact.cause != Cause::Other)
            || matches!(self.metric, Metric::RobotCausedContacts | Metric::RobotOnPersonContacts);
        let could_escape = contact.is_some() && self.has(Metric::AvoidableContacts);
        let scene = &self.trial.scene;
        // A scene that begins later sets the robot down at rest, among people whom it had seen coming.
        let was_moved = scene.stage.robots[self.robot].start != scene.base.spec.robots[self.robot].start;
        if (was_moved && (self.is_new(other) || self.began_beside(other)))
            || (self.presses_on_robot(other) && !drove_into_them)
            || (self.is_new(other) && other.came_later() && !could_escape)
        {
            return Some(Excuse::Outright);
        }
        // The robot starts at rest, so it need not drive into anybody who is there from the start.
        (self.is_new(other) && !drove_into_them && !could_escape).then_some(Excuse::IfReferenceMisses)
    }

    fn excuse_for_the_rest(&self, family: Option<Family>) -> Option<Excuse> {
        let other = self.other?;
        // A bound that has no moment of its own is given the time at which the episode ended.
        let has_moment = self.time < self.trial.summary.sim_time;
        let is_surprise = has_moment && self.is_new(other) && self.began_beside(other);
        match family {
            Some(Family::Other) if is_surprise && other.came_later() => Some(Excuse::Outright),
            Some(Family::Other | Family::Walls) if is_surprise => Some(Excuse::IfReferenceMisses),
            _ => self.presses_on_robot(other).then_some(Excuse::IfReferenceMisses),
        }
    }
}
