//! What to do: action lists, the choice of places, queues, seats, company and reactions.
//!
//! People think a few times a second, one after another, since they share seats and queues.
//! Thinking ends in an [`Intent`], which their legs follow until they think again.

mod choice;
mod company;
mod errands;
mod mind;
mod parties;
mod pursuit;
mod queues;
mod reactions;
mod replay;
mod travel;
mod unjam;

use std::collections::VecDeque;

use mind::Activity;
pub use mind::Mind;
pub use parties::Party;

use super::arrivals::Entrance;
use super::people::People;
use super::scene::Scene;
use super::steering::Steering;
use super::venue::{Network, Venue};
use super::walker::{Gait, Intent};
use crate::body::State;
use crate::geometry::{Vec2, direction};
use crate::routing::{Congestion, Router, Search};

/// Seconds between thoughts, for someone with things to mind and for someone without.
const ALERT_S: f64 = 0.25;
const AT_EASE_S: f64 = 2.0;
const WAKE_BLOCK: usize = 32;
const SURVEY_S: f64 = 1.0;
/// Subareas that may be searched in a step for routes that could wait, plus so many for each person.
const SPARE_EFFORT: u64 = 1000;
const SPARE_EFFORT_PER_PERSON: f64 = 0.02;

/// Who uses a place.
#[derive(Clone, Debug, Default)]
struct Use {
    /// A queue's people, from its head.
    line: VecDeque<usize>,
    /// How many are on their way to it.
    coming: usize,
    /// Who sits on a seat, or is on the way to it.
    holder: Option<usize>,
    is_sat_on: bool,
    /// The step in which someone last joined a queue.
    last_joined: Option<u64>,
}

/// What people share, and what one thought hands on to the next.
#[derive(Debug)]
pub struct Shared {
    seed: u64,
    uses: Vec<Use>,
    /// For each body size.
    congestion: Vec<Congestion>,
    search: Search,
    /// The search effort at which this step's allowance is spent.
    effort_limit: u64,
    next_survey: f64,
}

impl Shared {
    pub fn new(venue: &Venue, seed: u64) -> Self {
        let congestion = venue.sizes.iter().map(|_| Congestion::default()).collect();
        let uses = vec![Use::default(); venue.world.places.len()];
        Self { seed, uses, congestion, search: Search::default(), effort_limit: 0, next_survey: 0.0 }
    }

    /// A door has opened or closed, so every route is in doubt.
    pub fn note_new_layout(&mut self, people: &mut People) {
        self.congestion.fill_with(Congestion::default);
        self.next_survey = 0.0;
        people.minds.iter_mut().for_each(|mind| mind.doubts_route = true);
    }

    #[cfg(feature = "ros")]
    pub fn is_seat_taken(&self, place: usize) -> bool {
        self.uses[place].is_sat_on
    }
}

/// Does the thinking of one step.
pub struct Director<'a> {
    pub scene: Scene<'a>,
    pub venue: &'a Venue,
    pub layout: usize,
    pub models: &'a [Box<dyn Steering>],
    pub entrances: &'a [Entrance],
    pub people: &'a mut People,
    pub shared: &'a mut Shared,
}

impl<'a> Director<'a> {
    pub fn run(&mut self) {
        if self.now() >= self.shared.next_survey && self.people.counts.present > 0 {
            self.shared.next_survey = self.now() + SURVEY_S;
            // At the very start everybody stands, which is no jam.
            let has_started = self.scene.step > 0;
            for (size, congestion) in self.shared.congestion.iter_mut().enumerate() {
                let present = self.people.walkers.iter().filter(|walker| walker.is_present());
                congestion.survey(
                    &self.venue.network(self.layout, size).subareas,
                    present.map(|walker| (walker.position, if has_started { walker.speed_loss() } else { 0.0 })),
                );
            }
        }
        self.shared.effort_limit = self.shared.search.effort
            + SPARE_EFFORT
            + (SPARE_EFFORT_PER_PERSON * self.people.counts.present as f64) as u64;
        let (step, count) = (self.step(), self.people.wake.len());
        for first in (0..count).step_by(WAKE_BLOCK) {
            // A bit for each slot of the block that is due, made without a branch.
            let block = &self.people.wake[first..count.min(first + WAKE_BLOCK)];
            let mut due = block.iter().rev().fold(0_u32, |due, &wake| due << 1 | u32::from(wake <= step));
            while due != 0 {
                let slot = first + due.trailing_zeros() as usize;
                due &= due - 1;
                self.think(slot);
            }
        }
    }

    /// The step as `wake` counts it. After years of steps, everybody thinks in each.
    fn step(&self) -> u32 {
        self.scene.step.min(u64::from(u32::MAX - 1)) as u32
    }

    fn think(&mut self, slot: usize) {
        self.people.minds[slot].nap = AT_EASE_S;
        self.heed_alarm(slot);
        if !self.is_stepping_aside(slot) && !self.react(slot) {
            let was_ready = self.people.minds[slot].activity == Activity::Ready;
            self.act(slot);
            // Whatever has just been finished is followed at once by the next thing, but only by one,
            // so that a round of things that take no time cannot hold up the step.
            if !was_ready
                && self.people.walkers[slot].is_present()
                && self.people.minds[slot].activity == Activity::Ready
            {
                self.act(slot);
            }
        }
        if !self.people.walkers[slot].is_present() {
            return;
        }
        let mut steps = (self.people.minds[slot].nap / self.scene.dt + 1e-6) as u64;
        if std::mem::take(&mut self.people.minds[slot].is_new) {
            self.enter(slot);
            // Those who appear together should not all think in the same step.
            steps -= steps * u64::from(self.people.walkers[slot].id % 40) / 40;
        }
        self.people.wake[slot] = self.step().saturating_add(steps.max(1) as u32).min(u32::MAX - 1);
    }

    /// A newcomer faces the way that they set out. After time 0 they come in stride, if there is room.
    fn enter(&mut self, slot: usize) {
        const STRIDE_ROOM_S: f64 = 0.8;
        let (walker, mind) = (&mut self.people.walkers[slot], &mut self.people.minds[slot]);
        if walker.heading == Vec2::zeros() {
            walker.heading = direction(mind.stream.uniform(0.0, std::f64::consts::TAU));
            if !walker.intent.roams {
                walker.heading = walker.way();
            }
        }
        if self.scene.step > 0 && walker.intent.gait == Gait::Walk {
            let wish = walker.wish(&self.scene);
            let mut room = self.scene.walls.cast(walker.position, wish.way, wish.speed).unwrap_or(f64::INFINITY);
            self.scene.people_near(walker, 2.0 * wish.speed, |other| {
                if other.offset.dot(&wish.way) > 0.0
                    && wish.way.perp(&other.offset).abs() < walker.radius + other.radius
                {
                    room = room.min(other.offset.norm() - other.radius);
                }
            });
            walker.velocity = wish.way * wish.speed.min((room - walker.radius).max(0.0) / STRIDE_ROOM_S);
        }
    }

    fn act(&mut self, slot: usize) {
        match self.people.minds[slot].activity {
            Activity::Ready => self.await_party(slot),
            Activity::Going(place) => self.go(slot, place),
            Activity::Replaying(trajectory) => self.replay(slot, trajectory),
            Activity::Seeking => self.seek(slot),
            Activity::Queuing(place) => self.queue(slot, place),
            Activity::Served(_, until) => self.be_served(slot, until),
            Activity::Staying(until) => {
                self.keep_spot(slot);
                self.finish_at(slot, until);
            }
            Activity::Walking(way, until) => {
                self.wander(slot, way);
                self.finish_at(slot, until);
            }
            Activity::Following(quarry, until) => {
                self.follow(slot, quarry);
                self.finish_at(slot, until);
            }
            Activity::Fleeing(quarry, until) => {
                self.flee(slot, quarry);
                self.finish_at(slot, until);
            }
        }
    }

    fn now(&self) -> f64 {
        self.scene.time()
    }

    /// Makes the next thought come within `seconds`.
    fn think_within(&mut self, slot: usize, seconds: f64) {
        let nap = &mut self.people.minds[slot].nap;
        *nap = nap.min(seconds);
    }

    /// Makes someone else think at the next chance.
    fn rouse(&mut self, slot: usize) {
        self.people.wake[slot] = 0;
    }

    fn is_past(&mut self, slot: usize, time: f64) -> bool {
        let left = time - self.now();
        self.think_within(slot, left);
        left < 1e-9
    }

    fn finish_at(&mut self, slot: usize, until: f64) {
        if self.is_past(slot, until) {
            self.people.minds[slot].activity = Activity::Ready;
        }
    }

    fn position(&self, slot: usize) -> Vec2 {
        self.people.walkers[slot].position
    }

    fn network(&self, slot: usize) -> &'a Network {
        self.venue.network(self.layout, self.venue.casts[self.people.minds[slot].population].size)
    }

    /// The router for this person, with the memory for its searches.
    fn router(&mut self, slot: usize) -> (Router<'_>, &mut Search) {
        let (mind, now) = (&self.people.minds[slot], self.now());
        let congestion = &self.shared.congestion[self.venue.casts[mind.population].size];
        let blocked = mind.blocked.filter(|&(_, until)| now < until).map(|(spot, _)| spot);
        let (subareas, walls, terrain) = (&self.network(slot).subareas, self.scene.walls, &self.scene.world.terrain);
        (Router { subareas, walls, terrain, congestion, blocked }, &mut self.shared.search)
    }

    fn has_effort_to_spare(&self) -> bool {
        self.shared.search.effort < self.shared.effort_limit
    }

    /// Stands where they are, or where their stride carries them.
    fn halt(&mut self, slot: usize, facing: Vec2) {
        const COASTING_S: f64 = 0.3;
        let (walker, mind) = (&mut self.people.walkers[slot], &mut self.people.minds[slot]);
        let mut spot = walker.intent.aim.start;
        if walker.intent.gait != Gait::Stand || (spot - walker.position).norm() > 0.5 {
            spot = walker.position + walker.velocity * COASTING_S;
        }
        walker.intend(Intent::stand(spot, facing));
        (mind.route, mind.state) = (None, State::Waiting);
    }

    /// Takes a person out of the world, and out of whatever they were using.
    pub fn leave(&mut self, slot: usize) {
        self.let_go(slot);
        self.people.remove(slot);
    }
}
