//! The state of the strategic level.

use super::attention::Attention;
use super::commitments::Commitments;
use super::group::{AlarmState, Draw, Group};
use super::queue::Queue;
use super::reactions::Interruption;
use super::seat::Seat;
use super::waiting::{self, Spot};
use crate::crowd::agents::schedule::RETRY_INTERVAL_S;
use crate::crowd::agents::{Activity, Renumbering, put};
use crate::crowd::setup::PreparedWorld;
use crate::crowd::tactical::Navigator;
use crate::random::Stream;
use crate::scenario::{Reaction, ReactionSpec};

/// What one person remembers between decisions, besides their commitments.
#[derive(Clone, Debug)]
pub struct PersonalPlan {
    /// The index of their group.
    pub group: usize,
    /// Where they wait.
    pub spot: Option<Spot>,
    /// The id of the person whom they follow or flee.
    pub pursued: Option<u32>,
    /// Since when they have been waiting for something that is not going to happen.
    pub waits_in_vain_since: Option<f64>,
    /// How many their queue had served when they last looked.
    pub served_before: u64,
    pub interruption: Option<Box<Interruption>>,
    pub attention: Option<Box<Attention>>,
}

#[derive(Clone, Debug)]
pub struct Plans {
    pub(super) seed: u64,
    pub(super) commitments: Commitments,
    /// By slot.
    pub(super) people: Vec<PersonalPlan>,
    /// For each crowd model in use, whether it keeps groups in formation by itself.
    pub(super) model_shapes_groups: Vec<bool>,
    pub(super) groups: Vec<Group>,
    free_groups: Vec<usize>,
    next_seat_survey: f64,
}

impl Plans {
    pub fn new(prepared: &PreparedWorld, seed: u64, model_shapes_groups: Vec<bool>) -> Self {
        let commitments = Commitments::new(prepared.world.places.len());
        Self {
            seed,
            commitments,
            people: Vec::new(),
            model_shapes_groups,
            groups: Vec::new(),
            free_groups: Vec::new(),
            next_seat_survey: 0.0,
        }
    }

    /// Returns the index of an empty group, to [`Self::add`] its members to.
    pub fn new_group(&mut self) -> usize {
        let group = self.free_groups.pop().unwrap_or(self.groups.len());
        put(&mut self.groups, group, Group::default());
        group
    }

    /// `trajectory` is the index of the recording that the person follows, if they do.
    pub fn add(
        &mut self,
        slot: usize,
        group: usize,
        (reaction, spec): (Reaction, ReactionSpec),
        trajectory: Option<usize>,
    ) {
        let interruption = Interruption::new(reaction, spec).map(Box::new);
        let attention = (reaction == Reaction::Distracted).then(|| Box::new(Attention::new(spec)));
        put(
            &mut self.people,
            slot,
            PersonalPlan {
                group,
                spot: None,
                pursued: None,
                waits_in_vain_since: None,
                served_before: 0,
                interruption,
                attention,
            },
        );
        self.commitments.add(slot, trajectory.map_or(Activity::Ready, Activity::Replaying));
        self.groups[group].members.push(slot);
    }

    /// Call it once in each step.
    pub fn survey_seats(&mut self, now: f64) {
        if now >= self.next_seat_survey {
            self.next_seat_survey = now + RETRY_INTERVAL_S;
            self.commitments.survey_seats();
        }
    }

    pub fn renumber(&mut self, renumbering: &Renumbering) {
        renumbering.apply(&mut self.people);
        self.commitments.renumber(renumbering);
        let members = self.groups.iter_mut().flat_map(|group| &mut group.members);
        members.for_each(|slot| *slot = renumbering.new_slot(*slot));
    }

    /// Takes a person out of the world, and out of whatever they were using.
    pub fn leave(&mut self, slot: usize, navigator: &mut Navigator) {
        self.release(slot, navigator);
        self.group_mut(slot).members.retain(|&member| member != slot);
        if self.group(slot).members.is_empty() {
            self.free_groups.push(self.people[slot].group);
        }
        navigator.agents.remove(slot);
    }

    /// By slot.
    pub fn activities(&self) -> &[Activity] {
        self.commitments.activities()
    }

    pub fn queue(&self, place: usize) -> &Queue {
        &self.commitments.place(place).queue
    }

    pub fn seat(&self, place: usize) -> Seat {
        self.commitments.place(place).seat
    }

    pub(super) fn activity(&self, slot: usize) -> Activity {
        self.activities()[slot]
    }

    pub(super) fn group(&self, slot: usize) -> &Group {
        &self.groups[self.people[slot].group]
    }

    pub(super) fn group_mut(&mut self, slot: usize) -> &mut Group {
        &mut self.groups[self.people[slot].group]
    }

    /// The other members of someone's group.
    pub(super) fn companions(&self, slot: usize) -> impl Iterator<Item = usize> {
        self.group(slot).members.iter().copied().filter(move |&member| member != slot)
    }

    pub(super) fn stream(&self, slot: usize, draw: Draw) -> Stream {
        self.group(slot).stream(self.seed, draw)
    }

    pub(super) fn is_evacuating(&self, slot: usize) -> bool {
        self.group(slot).alarm == AlarmState::Evacuating
    }

    /// The places that someone's present task chooses among.
    pub(super) fn options<'a>(&self, slot: usize, navigator: &Navigator<'a>) -> &'a [usize] {
        let options = self.group(slot).options(navigator.agents.status[slot].population, navigator.env.prepared);
        options.map_or(&[], |options| options)
    }

    /// Ends the present activity, and gives up all that it held.
    pub(super) fn release(&mut self, slot: usize, navigator: &mut Navigator) {
        self.commitments.release(slot);
        self.forget_target(slot, navigator);
    }

    /// Forgets the route, the spot and the person that the last activity was about.
    pub(super) fn forget_target(&mut self, slot: usize, navigator: &mut Navigator) {
        self.people[slot].spot = None;
        self.people[slot].pursued = None;
        navigator.drop_route(slot);
    }

    pub(super) fn keep_spot(&mut self, slot: usize, navigator: &mut Navigator) {
        waiting::keep_spot(slot, &mut self.people[slot].spot, &self.commitments, navigator);
    }
}
