//! Following a person, and re-identifying them after a gap in their track.

use std::sync::Arc;

use super::PlannerStatus;
use super::free_space::FreeSpace;
use super::last_seen::LastSeen;
use super::person_search::PersonSearch;
use super::task::{FollowedPerson, NavigationTask};
use super::tracks::TrackedBody;
use super::tuning::following::*;
use crate::body::Kind;
use crate::geometry::{Vec2, unit};

pub struct PersonFollower {
    /// The id of the person's track.
    id: u32,
    last_seen: Option<LastSeen>,
    search: Option<PersonSearch>,
    /// The estimated range of the tracker, in metres.
    sight: f64,
    /// Whether the track that it follows has only been re-identified as the person, and may be somebody else.
    is_guess: bool,
}

impl PersonFollower {
    pub fn new(id: u32) -> Self {
        Self { id, last_seen: None, search: None, sight: SIGHT_M.0, is_guess: false }
    }

    /// The person, if they are in sight. It looks for an unbroken track, then for their id, and then for a new track
    /// near their predicted position.
    fn recognise<'a>(&self, neighbours: &'a [TrackedBody], free_space: &FreeSpace) -> Option<&'a TrackedBody> {
        let in_sight = || neighbours.iter().filter(|body| body.is_in_sight());
        let by_id = || in_sight().find(|body| body.id == self.id);
        let Some(last) = self.last_seen else { return by_id() };
        let unbroken = in_sight().find(|body| body.serial == last.serial);
        // If the track is only a guess, the real id wins as soon as it is back.
        let known = if self.is_guess { by_id().or(unbroken) } else { unbroken.or_else(by_id) };
        known.or_else(|| {
            let expected = last.after(last.age, free_space);
            let gate = GATE_M + GATE_GROWTH_M_S * last.age;
            let miss = |body: &TrackedBody| {
                (body.position - expected).norm() + (body.velocity - last.velocity).norm() * VELOCITY_WEIGHT_S
            };
            let is_new = |body: &&TrackedBody| {
                body.kind == Kind::Person && (CONFIRMED_S..last.age).contains(&body.age) && last.age < REIDENTIFY_S
            };
            let newcomers = in_sight().filter(is_new).filter(|body| miss(body) < gate);
            newcomers.min_by(|a, b| miss(a).total_cmp(&miss(b)))
        })
    }

    /// Where to go now, or the reason to stand. `distance` is how far behind to stay.
    pub fn update(
        &mut self,
        neighbours: &[TrackedBody],
        free_space: &Arc<FreeSpace>,
        robot: Vec2,
        distance: f64,
        dt: f64,
    ) -> Result<(NavigationTask, PlannerStatus), PlannerStatus> {
        let ranges = neighbours.iter().filter(|body| body.is_in_sight()).map(|body| (body.position - robot).norm());
        self.sight = ranges.fold(self.sight, |sight, range| sight.max(SIGHT_SHARE * range)).min(SIGHT_M.1);
        if let Some(last) = &mut self.last_seen {
            last.age += dt;
        }
        if let Some(person) = self.recognise(neighbours, free_space) {
            let is_unbroken = self.last_seen.is_some_and(|last| last.serial == person.serial);
            self.is_guess = person.id != self.id && (self.is_guess || !is_unbroken);
            if !self.is_guess {
                self.id = person.id;
            }
            self.last_seen = Some(LastSeen::of(person, self.last_seen));
            self.search = None;
        }
        // If it has never seen the person, it cannot know where to search, so it stands.
        let last = self.last_seen.ok_or(PlannerStatus::Searching)?;
        let distance = distance.max(free_space.radius + free_space.overhang + last.radius + LEAST_GAP_M);
        let tolerance = distance + SLACK_M;
        if last.age < DEAD_RECKONING_S {
            let position = last.after(last.age, free_space);
            // The lead shrinks for a person who walks towards the robot, so that it waits for them.
            let lead = LEAD_S * (1.0 + unit(last.velocity).dot(&unit(position - robot))).min(1.0);
            let point = last.after(last.age + lead, free_space);
            let leader = FollowedPerson { position, velocity: last.velocity, distance };
            let near_enough = (distance - (point - position).norm()).max(distance / 2.0);
            return Ok((
                NavigationTask { point, tolerance, near_enough, leader: Some(leader), is_moving: true },
                PlannerStatus::Following,
            ));
        }
        if self.search.as_ref().is_some_and(PersonSearch::is_over) {
            self.search = None;
        }
        let search = self.search.get_or_insert_with(|| PersonSearch::new(&last, free_space));
        let point =
            search.next(&last, neighbours, free_space, robot, self.sight, dt).ok_or(PlannerStatus::Searching)?;
        Ok((
            NavigationTask { point, tolerance, near_enough: free_space.radius, leader: None, is_moving: true },
            PlannerStatus::Searching,
        ))
    }
}
