//! Standing where people need to be: in a door, or in a queue's line.

use super::step::{STANDING_M_S, Step};
use crate::Body;
use crate::evaluation::incident::Incident;
use crate::evaluation::values::MetricValues;
use crate::geometry::unit;
use crate::scenario::expect::Metric;
use crate::world::PlaceKind;

/// A person is held up if they are within `HELD_UP_M` and walk at less than `HELD_UP_SHARE` of their desired speed.
const HELD_UP_M: f64 = 2.0;
const HELD_UP_SHARE: f64 = 0.5;
/// People need this much beyond their own width to pass between a robot and a wall.
const PASSING_ROOM_M: f64 = 0.1;
/// A robot this near to a place in a line, edge to centre, takes it.
const SPOT_M: f64 = 0.2;

/// The time spent blocking doors, or queues. Only the longest unbroken period is reported as an incident.
#[derive(Debug, Default)]
struct BlockingTime {
    seconds: f64,
    present: f64,
    longest: f64,
    incident: Option<usize>,
}

impl BlockingTime {
    fn add(&mut self, metric: Metric, step: &Step, what: Option<String>, incidents: &mut Vec<Incident>) {
        let Some(what) = what else {
            self.present = 0.0;
            return;
        };
        self.seconds += step.dt;
        self.present += step.dt;
        if self.present > self.longest {
            self.longest = self.present;
            let text = format!("stopped {what}, and did not move aside for {:.1} s", self.present);
            let incident = Incident::new(metric, step.time - self.present, text);
            match self.incident {
                Some(index) => incidents[index] = incident,
                None => {
                    self.incident = Some(incidents.len());
                    incidents.push(incident);
                }
            }
        }
    }
}

#[derive(Debug, Default)]
pub struct Blocking {
    door: BlockingTime,
    queue: BlockingTime,
}

impl Blocking {
    pub(super) fn observe(&mut self, step: &Step, incidents: &mut Vec<Incident>) {
        let is_standing = step.ego.body.velocity.norm() < STANDING_M_S;
        self.door.add(Metric::DoorBlockingTime, step, is_standing.then(|| blocked_door(step)).flatten(), incidents);
        self.queue.add(Metric::QueueBlockingTime, step, is_standing.then(|| blocked_queue(step)).flatten(), incidents);
    }

    pub fn report(&self, values: &mut MetricValues) {
        values.set(Metric::DoorBlockingTime, self.door.seconds);
        values.set(Metric::QueueBlockingTime, self.queue.seconds);
    }
}

/// A door is any place where walls leave no room to pass on either side of the robot, so this works on any map.
fn blocked_door(step: &Step) -> Option<String> {
    let robot = &step.ego.body;
    let is_blocked = |person: &&Body| {
        let towards = robot.position - person.position;
        let is_near = robot.gap(person) < HELD_UP_M && step.has_no_wall_before(person);
        let Some(intent) = is_near.then(|| step.simulation.crowd.desired_velocity(person.id)).flatten() else {
            return false;
        };
        let is_held_up =
            intent.dot(&towards) > 0.0 && person.velocity.dot(&unit(intent)) < HELD_UP_SHARE * intent.norm();
        let mut is_walled = [false; 2];
        let room = 2.0 * person.radius + PASSING_ROOM_M;
        step.simulation.walls().for_each_within(robot.position, robot.radius + room, |wall, point| {
            is_walled[usize::from(towards.perp(&(point - robot.position)) > 0.0)] |= robot.gap_to_line(wall) < room;
        });
        is_held_up && is_walled == [true; 2]
    };
    let person = step.people().map(|moved| &moved.body).find(is_blocked)?;
    Some(format!("in a door or passage, where person {} could not get past", person.id))
}

fn blocked_queue(step: &Step) -> Option<String> {
    let robot = &step.ego.body;
    let prepared = &step.simulation.setting().prepared;
    prepared.queues.iter().find_map(|&index| {
        let place = &prepared.world.places[index];
        let PlaceKind::Queue(line) = &place.kind else { return None };
        let mut needed = line.spots.iter().take(step.simulation.crowd.queue(index).len());
        let is_in_line = needed.any(|&spot| robot.gap_to_point(spot) < SPOT_M);
        is_in_line.then(|| format!("in the line of the queue `{}`", place.name))
    })
}
