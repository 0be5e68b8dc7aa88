//! Which of a scenario's triggers the robots have fired, and when.

use crate::body::{Body, Kind};
use crate::geometry::{Footprint, Segment, unit};
use crate::scenario::{Spec, Trigger};

/// A trigger with its robot's name resolved.
#[derive(Clone, Copy, Debug)]
pub struct Condition {
    target: Segment,
    distance: f64,
    lead_time: f64,
    /// The id of the one robot that fires it.
    robot: Option<u32>,
}

impl Condition {
    pub fn new(trigger: &Trigger, spec: &Spec) -> Self {
        let index = spec.robots.iter().position(|robot| Some(&robot.name) == trigger.robot.as_ref());
        Self {
            target: trigger.target(),
            distance: trigger.distance,
            lead_time: trigger.lead_time,
            robot: index.map(|index| index as u32),
        }
    }

    fn is_met_by(&self, robot: &Body, dt: f64) -> bool {
        let offset = self.target.nearest(robot.position) - robot.position;
        let approach = robot.velocity.dot(&unit(offset)).max(0.0);
        let gap = robot.gap_to_line(&self.target);
        // A small, fast robot can jump the line within one step.
        let last_step = Segment::new(robot.position - robot.velocity * dt, robot.position);
        let core = robot.footprint.map_or(robot.radius, Footprint::inner_radius);
        self.robot.is_none_or(|id| id == robot.id)
            && (gap <= self.distance + self.lead_time * approach || self.target.gap(&last_step) <= core)
    }
}

/// For each trigger, the time on the crowd's clock at which it fires; infinite while that is unknown.
#[derive(Clone, Debug)]
pub struct Triggers(Vec<f64>);

impl Triggers {
    pub fn new(count: usize) -> Self {
        Self(vec![f64::INFINITY; count])
    }

    pub fn watch(&mut self, conditions: &[Condition], vehicles: &[Body], time: f64, dt: f64) {
        let robots = || vehicles.iter().take_while(|vehicle| vehicle.kind == Kind::Robot);
        for (fires_at, condition) in self.0.iter_mut().zip(conditions) {
            if fires_at.is_infinite() && robots().any(|robot| condition.is_met_by(robot, dt)) {
                *fires_at = time;
            }
        }
    }

    pub fn has_fired(&self, trigger: usize, time: f64) -> bool {
        self.0[trigger] <= time
    }
}
