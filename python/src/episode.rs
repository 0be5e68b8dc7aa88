//! One episode in which a policy drives one robot, with the terms of its reward.

use std::sync::Arc;

use crowdloop::{
    Cause, Command, Evaluator, Goal, Kind, Observation, PathFinder, Planner, Robot, Simulation, Touched, Track, Vec2,
    Vehicle, Waypoint,
};

use crate::action;
use crate::features::{Ego, Features, Layout};

/// A person whose edge is nearer than this is intruded on.
const PERSONAL_SPACE_M: f64 = 0.5;
/// Coming nearer than this to a followed person is no progress.
const FOLLOWING_DISTANCE_M: f64 = 1.5;
/// The distance to go jumps when a door moves or the path is lost, so progress is limited to this many times the
/// distance that the robot can drive.
const MOST_PROGRESS_FACTOR: f64 = 3.0;
/// Each map and robot needs its own path finder. So many are kept from episode to episode.
const KEPT_PATH_FINDERS: usize = 64;

/// What happened in one step. `RewardTerms` in Python has the same fields, in this order.
#[derive(Clone, Copy, Default)]
pub struct Terms {
    seconds: f64,
    progress: f64,
    arrivals: f64,
    contacts: f64,
    caused_contacts: f64,
    wall_contacts: f64,
    intrusion: f64,
}

impl Terms {
    pub fn to_array(self) -> [f64; 7] {
        let Self { seconds, progress, arrivals, contacts, caused_contacts, wall_contacts, intrusion } = self;
        [seconds, progress, arrivals, contacts, caused_contacts, wall_contacts, intrusion]
    }

    pub fn has_contact(&self) -> bool {
        self.contacts + self.wall_contacts > 0.0
    }
}

#[derive(Default)]
pub struct PathFinders(Vec<(Vehicle, PathFinder)>);

impl PathFinders {
    fn waypoint(&mut self, observation: &Observation, vehicle: &Vehicle, goal: Vec2) -> Waypoint {
        let fits =
            |(known, finder): &(Vehicle, PathFinder)| Arc::ptr_eq(finder.map(), observation.map) && known == vehicle;
        let finder = match self.0.iter().position(fits) {
            Some(index) => &mut self.0[index].1,
            None => {
                self.0.drain(..self.0.len().saturating_sub(KEPT_PATH_FINDERS - 1));
                &mut self.0.push_mut((*vehicle, PathFinder::new(observation.map.clone(), *vehicle))).1
            }
        };
        match observation.goal {
            Some(Goal::Point(_)) => finder.waypoint(observation.pose.position, goal, observation.goal_tolerance),
            _ => finder.waypoint_to_moving(observation.pose.position, goal),
        }
    }
}

pub struct Episode {
    pub simulation: Simulation,
    pub evaluator: Evaluator,
    robot: usize,
    /// The scenario's planners for the other robots.
    others: Vec<Option<Box<dyn Planner>>>,
    uses_scan: bool,
    features: Features,
    /// Where the person to follow was last tracked.
    last_seen: Option<Vec2>,
    /// The goal at the last observation, and the distance to it.
    before: Option<(Option<Goal>, f64)>,
}

fn arrivals(robot: &Robot) -> usize {
    robot.deliveries().max(robot.time_to_goal().is_some().into())
}

impl Episode {
    pub fn new(simulation: Simulation, robot: usize, layout: Layout) -> Self {
        let mut others = simulation.scenario_planners();
        others[robot] = None;
        Self {
            evaluator: Evaluator::new(&simulation, "crowdloop/Navigation-v0"),
            simulation,
            robot,
            others,
            uses_scan: layout.rays > 0,
            features: Features::new(layout),
            last_seen: None,
            before: None,
        }
    }

    fn ego(&self) -> &Robot {
        &self.simulation.robots()[self.robot]
    }

    /// Obeys an action for so many time steps, or until the episode is over. `observe` adds the progress.
    pub fn advance(&mut self, action: &[f64], steps: u64) -> Terms {
        let [speed, sideways, yaw_rate] = action::twist(self.ego().vehicle(), action);
        self.simulation.command(self.robot, Command::twist(speed, sideways, yaw_rate));
        let earlier_contacts = self.ego().contacts().len();
        let earlier_arrivals = arrivals(self.ego());
        let mut terms = Terms::default();
        for step in 0..steps {
            if step > 0 {
                // A planner is shown every step, so its scans and its memory must keep the same times here.
                self.sense();
            }
            self.simulation.consult(&mut self.others);
            self.simulation.step();
            self.evaluator.observe(&self.simulation);
            terms.seconds += self.simulation.time_step();
            terms.intrusion += self.intrusion() * self.simulation.time_step();
            if self.simulation.is_over() {
                break;
            }
        }
        terms.arrivals = arrivals(self.ego()).saturating_sub(earlier_arrivals) as f64;
        for contact in &self.ego().contacts()[earlier_contacts..] {
            let is_body = contact.touched != Touched::Wall;
            terms.wall_contacts += f64::from(!is_body);
            terms.contacts += f64::from(is_body);
            terms.caused_contacts += f64::from(is_body && contact.cause != Cause::Other);
        }
        terms
    }

    /// From 0 with nobody in the robot's way to 1 when it touches a person.
    fn intrusion(&self) -> f64 {
        let me = self.ego().body();
        let people = self.simulation.bodies().filter(|body| body.kind == Kind::Person);
        let near = people.filter(|body| {
            (body.position - me.position).norm_squared() < (me.radius + body.radius + PERSONAL_SPACE_M).powi(2)
        });
        1.0 - near.map(|body| me.gap(&body)).fold(PERSONAL_SPACE_M, f64::min).max(0.0) / PERSONAL_SPACE_M
    }

    fn sense(&mut self) {
        if self.uses_scan {
            self.simulation.observation_with_scan(self.robot);
        }
        let observation = self.simulation.observation(self.robot);
        if let Some(Goal::Person(id)) = observation.goal {
            let person = observation.tracks.iter().find(|track| track.id == id);
            self.last_seen = person.map(|track| track.position).or(self.last_seen);
        }
    }

    /// Writes the policy's observation to `out`, and the progress since the last one to `terms`.
    pub fn observe(&mut self, finders: &mut PathFinders, terms: &mut Terms, out: &mut [f32]) {
        self.sense();
        let vehicle = *self.ego().vehicle();
        let observation = match self.uses_scan {
            true => self.simulation.observation_with_scan(self.robot),
            false => self.simulation.observation(self.robot),
        };
        let Observation { pose, speed, sideways_speed, yaw_rate, goal_yaw, .. } = observation;
        let (goal, least) = match observation.goal {
            Some(Goal::Point(point)) => (point, 0.0),
            _ => (self.last_seen.unwrap_or(pose.position), FOLLOWING_DISTANCE_M),
        };
        let waypoint = finders.waypoint(&observation, &vehicle, goal);
        let to_go = waypoint.distance_to_go.max(least);
        if let Some((_, earlier)) =
            self.before.replace((observation.goal, to_go)).filter(|old| old.0 == observation.goal)
        {
            let most = MOST_PROGRESS_FACTOR * vehicle.max_speed.max(vehicle.max_reverse_speed) * terms.seconds;
            terms.progress = (earlier - to_go).clamp(-most, most);
        }
        let ego =
            Ego { pose, velocity: [speed, sideways_speed, yaw_rate], waypoint: waypoint.position, goal, goal_yaw };
        let row =
            |track: &Track| [track.position.x, track.position.y, track.velocity.x, track.velocity.y, track.radius];
        self.features.write(&ego, observation.tracks.iter().map(row), observation.scans, out);
    }
}
