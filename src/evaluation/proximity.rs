//! How near a robot came to people, groups, obstacles and walls. Distances are between edges.

use super::motion::{Mean, share_below};
use super::moved_body::MovedBody;
use super::social_force;
use super::values::MetricValues;
use crate::body::{Body, Kind};
use crate::geometry::{Segment, Vec2};
use crate::scenario::expect::Metric;
use crate::world::Walls;

/// Hall's intimate, personal and social space.
const SPACES_M: [f64; 3] = [0.45, 1.2, 3.6];
const PERSON_SPACES: [Metric; 3] = [Metric::IntimateTime, Metric::PersonalTime, Metric::SocialTime];
const GROUP_SPACES: [Metric; 3] = [Metric::GroupIntimateTime, Metric::GroupPersonalTime, Metric::GroupSocialTime];
/// Members of a group whose centres are this near share the space between them.
const GROUP_BOND_M: f64 = 3.0;
/// Social forces and groups are looked for this far away.
const SOCIAL_REACH_M: f64 = 8.0;
/// A larger clearance counts as this much.
pub const CLEARANCE_REACH_M: f64 = 5.0;
/// A near miss begins when the gap falls below the first of these, and is over when it reaches the second.
const NEAR_MISS_BEGINS_M: f64 = 0.2;
const NEAR_MISS_ENDS_M: f64 = 0.3;

/// The closest moment of an approach to one body.
#[derive(Clone, Copy, Debug)]
pub struct Approach {
    pub other: u32,
    pub time: f64,
    pub gap: f64,
    is_contact: bool,
}

/// A robot's surroundings at one instant. What is not there is infinitely far.
#[derive(Clone, Copy, Debug)]
struct Surroundings {
    person: f64,
    person_speed: f64,
    group: f64,
    clearance: f64,
    force: f64,
}

#[derive(Debug)]
pub struct Proximity {
    last: Option<Surroundings>,
    person_spaces: [f64; 3],
    group_spaces: [f64; 3],
    person: Mean,
    person_speed: Mean,
    clearance: Mean,
    force: Mean,
    least_person: f64,
    least_clearance: f64,
    least_time_to_collision: f64,
    ongoing: Vec<Approach>,
    past: Vec<Approach>,
}

impl Proximity {
    pub fn new() -> Self {
        Self {
            last: None,
            person_spaces: [0.0; 3],
            group_spaces: [0.0; 3],
            person: Mean::default(),
            person_speed: Mean::default(),
            clearance: Mean::default(),
            force: Mean::default(),
            least_person: f64::INFINITY,
            least_clearance: f64::INFINITY,
            least_time_to_collision: f64::INFINITY,
            ongoing: Vec::new(),
            past: Vec::new(),
        }
    }

    pub fn observe(&mut self, robot: &MovedBody, everybody: &[MovedBody], walls: &Walls, time: f64, dt: f64) {
        let others = || everybody.iter().filter(|other| other.body.id != robot.body.id);
        others().for_each(|other| self.note_approach(robot, other, walls, time));
        let is_lasting = |approach: &Approach| {
            let found = everybody.binary_search_by_key(&approach.other, |other| other.body.id);
            found.is_ok_and(|index| robot.body.gap(&everybody[index].body) < NEAR_MISS_ENDS_M)
        };
        self.past.extend(self.ongoing.extract_if(.., |approach| !is_lasting(approach)));

        let now = surroundings(&robot.body, others().map(|other| &other.body), walls);
        self.least_clearance = self.least_clearance.min(now.clearance);
        let Some(last) = self.last.replace(now) else { return };
        for (index, limit) in SPACES_M.into_iter().enumerate() {
            self.person_spaces[index] += dt * share_below(limit, last.person, now.person);
            self.group_spaces[index] += dt * share_below(limit, last.group, now.group);
        }
        self.person.add(last.person, now.person, dt);
        self.person_speed.add(last.person_speed, now.person_speed, dt);
        self.clearance.add(last.clearance, now.clearance, dt);
        self.force.add(last.force, now.force, dt);
    }

    /// The closest approach is sought within the step, so that a long step misses none.
    fn note_approach(&mut self, robot: &MovedBody, other: &MovedBody, walls: &Walls, time: f64) {
        let relative = Segment::new(other.from - robot.from, other.body.position - robot.body.position);
        let gap = match robot.body.footprint.or(other.body.footprint) {
            None => relative.distance(Vec2::zeros()) - robot.body.radius - other.body.radius,
            Some(_) => robot.least_gap(other),
        };
        let collision = robot.body.time_to_collision(&other.body);
        // A body behind a wall is in no danger, however near.
        let is_exposed = || walls.sees(robot.body.position, other.body.position);
        if collision < self.least_time_to_collision && is_exposed() {
            self.least_time_to_collision = collision;
        }
        match other.body.kind {
            Kind::Person => self.least_person = self.least_person.min(gap),
            Kind::Obstacle => self.least_clearance = self.least_clearance.min(gap),
            Kind::Robot => {}
        }
        if gap < NEAR_MISS_BEGINS_M && is_exposed() {
            let now = Approach { other: other.body.id, time, gap, is_contact: robot.body.gap(&other.body) < 0.0 };
            match self.ongoing.iter_mut().find(|approach| approach.other == now.other) {
                None => self.ongoing.push(now),
                Some(known) => {
                    let is_contact = known.is_contact || now.is_contact;
                    *known = Approach { is_contact, ..if gap < known.gap { now } else { *known } };
                }
            }
        }
    }

    pub fn near_misses(&self) -> impl Iterator<Item = &Approach> {
        self.past.iter().chain(&self.ongoing).filter(|approach| !approach.is_contact)
    }

    pub fn report(&self, values: &mut MetricValues) {
        for index in 0..SPACES_M.len() {
            values.set(PERSON_SPACES[index], self.person_spaces[index]);
            values.set(GROUP_SPACES[index], self.group_spaces[index]);
        }
        values.set(Metric::NearMisses, self.near_misses().count() as f64);
        values.set(Metric::MinPersonDistance, self.least_person);
        values.set(Metric::MeanPersonDistance, self.person.value());
        values.set(Metric::MinClearance, self.least_clearance);
        values.set(Metric::MeanClearance, self.clearance.value());
        values.set(Metric::MinTimeToCollision, self.least_time_to_collision);
        values.set(Metric::SocialWork, self.force.integral);
        values.set(Metric::NearestPersonSpeed, self.person_speed.value());
    }
}

fn surroundings<'a>(robot: &Body, others: impl Iterator<Item = &'a Body>, walls: &Walls) -> Surroundings {
    let mut clearance = walls.gap(robot, CLEARANCE_REACH_M);
    let mut person = f64::INFINITY;
    let mut person_speed = f64::INFINITY;
    let mut on_robot = Vec2::zeros();
    let mut on_people = 0.0;
    let mut members = Vec::new();
    for other in others {
        let gap = robot.gap(other);
        if other.kind == Kind::Obstacle {
            clearance = clearance.min(gap);
        } else if other.kind == Kind::Person {
            if gap < person {
                person = gap;
                person_speed = other.velocity.norm();
            }
            if gap < SOCIAL_REACH_M {
                let force = social_force::between(&robot.part_nearest(other.position), other);
                on_robot += force;
                on_people += force.norm();
                members.extend(other.group.map(|_| other));
            }
        }
    }
    let force = on_robot.norm() + on_people + social_force::from_wall(clearance);
    Surroundings { person, person_speed, group: gap_to_groups(robot, &mut members), clearance, force }
}

fn gap_to_groups(robot: &Body, members: &mut [&Body]) -> f64 {
    members.sort_by_key(|member| member.group);
    let mut least = f64::INFINITY;
    for group in members.chunk_by(|a, b| a.group == b.group) {
        for (index, a) in group.iter().enumerate() {
            // Each member is also paired with itself.
            for b in group[index..].iter().filter(|b| (b.position - a.position).norm() <= GROUP_BOND_M) {
                let bond = Segment::new(a.position, b.position);
                least = least.min(robot.gap_to_line(&bond) - a.radius.min(b.radius));
            }
        }
    }
    least
}
