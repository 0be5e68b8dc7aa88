//! Whether the encounters that a scenario intends did arise.
//!
//! A planner that avoids early never comes near, so a meeting that it has averted counts too.

use super::conduct::SIGHT_M;
use super::moved_body::MovedBody;
use super::summary::Failure;
use crate::geometry::time_of_closest_approach;
use crate::scenario::{Population, Spec};
use crate::world::Walls;
use crate::{Body, Goal, Kind, Robot, Simulation};

/// A meeting that was predicted at most this far ahead counts as averted, once the two come within [`SIGHT_M`].
const HORIZON_S: f64 = 8.0;

#[derive(Debug)]
struct Awaited {
    population: usize,
    /// The gap that counts as meeting.
    distance: f64,
    /// The indices of the robots that can meet them.
    robots: Vec<usize>,
    /// The ids of its people who have been on course to meet a robot.
    on_course: Vec<u32>,
    /// The least gap so far, and its time.
    nearest: Option<(f64, f64)>,
}

/// The encounters that have not arisen yet.
#[derive(Debug)]
pub struct IntendedEncounters(Vec<Awaited>);

impl Awaited {
    fn is_met(&mut self, simulation: &Simulation, person: &Body) -> bool {
        (0..self.robots.len()).any(|index| self.is_met_by(&simulation.robots()[self.robots[index]], person, simulation))
    }

    fn is_met_by(&mut self, robot: &Robot, person: &Body, simulation: &Simulation) -> bool {
        let walls = simulation.walls();
        let time = simulation.time();
        let horizon = match robot.goal() {
            // It drives no further than to its goal.
            Some(Goal::Point(goal)) => {
                (goal - robot.motion().pose.position).norm() / robot.drive_state().velocity().norm()
            }
            _ => f64::INFINITY,
        };
        let robot = &robot.body();
        let gap = robot.gap(person);
        if self.nearest.is_none_or(|(least, _)| gap < least) {
            self.nearest = Some((gap, time));
        }
        if !self.on_course.contains(&person.id)
            && will_meet(robot, person, self.distance, horizon.min(HORIZON_S), walls)
        {
            self.on_course.push(person.id);
        }
        self.on_course.contains(&person.id)
            && gap <= SIGHT_M.max(self.distance)
            && walls.sees(robot.position, person.position)
    }
}

/// Whether the two are within `distance`, or will be if both keep their velocities, with no wall in the way.
fn will_meet(robot: &Body, person: &Body, distance: f64, horizon: f64, walls: &Walls) -> bool {
    let soonest = time_of_closest_approach(person.position - robot.position, person.velocity - robot.velocity, horizon);
    [0.0, soonest].into_iter().any(|time| {
        let robot_then = robot.after(time);
        let person_then = person.after(time);
        robot_then.gap(&person_then) <= distance
            && walls.sees(robot.position, robot_then.position)
            && walls.sees(person.position, person_then.position)
            && walls.sees(robot_then.position, person_then.position)
    })
}

/// The robot that their trigger names; or else those that have a task; or else all.
fn robots_to_meet(people: &Population, spec: &Spec) -> Vec<usize> {
    let named = people.first_trigger().and_then(|trigger| trigger.robot.as_ref());
    let has_task = |index: usize| spec.robots[index].has_task() || !spec.robots.iter().any(|robot| robot.has_task());
    let is_meant = |&index: &usize| named.map_or(has_task(index), |name| spec.robots[index].name == *name);
    (0..spec.robots.len()).filter(is_meant).collect()
}

impl IntendedEncounters {
    pub fn new(simulation: &Simulation) -> Self {
        let spec = &simulation.setting().scenario().spec;
        let awaited = spec.people.iter().enumerate().filter_map(|(population, people)| {
            let distance = people.intended_encounter()?;
            Some(Awaited {
                population,
                distance,
                robots: robots_to_meet(people, spec),
                on_course: Vec::new(),
                nearest: None,
            })
        });
        Self(awaited.collect())
    }

    pub fn observe(&mut self, simulation: &Simulation, everybody: &[MovedBody]) {
        let crowd = &simulation.crowd;
        for person in everybody.iter().map(|moved| &moved.body).filter(|body| body.kind == Kind::Person) {
            if self.0.is_empty() {
                return;
            }
            // Passing somebody who still waits for their trigger is not the encounter that was meant.
            let population = crowd.population_of(person.id).filter(|&population| !crowd.awaits_trigger(population));
            self.0.retain_mut(|awaited| population != Some(awaited.population) || !awaited.is_met(simulation, person));
        }
    }

    pub fn failures(&self, simulation: &Simulation) -> impl Iterator<Item = Failure> {
        self.0.iter().map(|Awaited { population, distance, nearest, .. }| {
            let name = simulation.setting().scenario().spec.people[*population].name.clone();
            let who = name.unwrap_or_else(|| format!("people.{population}"));
            let (time, what) = match *nearest {
                Some((gap, time)) => {
                    (time, format!("they came nearest, to {gap:.1} m, and never met within {distance} m"))
                }
                None if simulation.crowd.awaits_trigger(*population) => {
                    (simulation.time(), "their trigger had not fired".into())
                }
                None => (simulation.time(), "none of them had been there since time 0".into()),
            };
            Failure::of_episode(format!("the intended encounter with `{who}` never arose"), time, &what)
        })
    }
}
