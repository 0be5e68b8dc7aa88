//! What each person is doing, and the queues and seats that this takes up. The two change only together.

use std::collections::BTreeSet;

use super::queue::Queue;
use super::seat::Seat;
use crate::crowd::agents::{Activity, Renumbering, put};
use crate::crowd::tactical::Intentions;

/// Every second, the seats are surveyed. One is spare when this many surveys in a row have found it free.
const SURVEYS_TO_SPARE: u8 = 3;

/// The use of one place. Only a queue uses `queue`, and only a seat `seat`.
#[derive(Clone, Debug, Default)]
pub struct PlaceUse {
    /// How many are on their way to it.
    pub approaching: usize,
    pub queue: Queue,
    pub seat: Seat,
    /// So many more surveys must find the seat free before it is spare.
    surveys_to_spare: u8,
}

impl PlaceUse {
    /// How many stand in its queue or are on their way to it.
    pub fn demand(&self) -> usize {
        self.queue.len() + self.approaching
    }

    /// False for a seat that is held, or was until a moment ago. Those who wait near it get the first chance.
    pub fn is_spare(&self) -> bool {
        self.surveys_to_spare == 0
    }
}

#[derive(Clone, Debug)]
pub struct Commitments {
    /// By slot.
    activities: Vec<Activity>,
    /// By slot, the place on which each sits.
    seats: Vec<Option<usize>>,
    /// By place.
    places: Vec<PlaceUse>,
    /// The places that are spare.
    spare: BTreeSet<usize>,
}

impl Commitments {
    pub fn new(places: usize) -> Self {
        Self {
            activities: Vec::new(),
            seats: Vec::new(),
            places: vec![PlaceUse::default(); places],
            spare: (0..places).collect(),
        }
    }

    pub fn add(&mut self, slot: usize, activity: Activity) {
        put(&mut self.activities, slot, activity);
        put(&mut self.seats, slot, None);
    }

    pub fn renumber(&mut self, renumbering: &Renumbering) {
        renumbering.apply(&mut self.activities);
        renumbering.apply(&mut self.seats);
        for place in &mut self.places {
            place.queue.renumber(|slot| renumbering.new_slot(slot));
            place.seat.renumber(|slot| renumbering.new_slot(slot));
        }
    }

    pub fn activities(&self) -> &[Activity] {
        &self.activities
    }

    pub fn place(&self, place: usize) -> &PlaceUse {
        &self.places[place]
    }

    pub fn seat_of(&self, slot: usize) -> Option<usize> {
        self.seats[slot]
    }

    /// Those of `places`, which are in order, that are spare.
    pub fn spare_among<'a>(&'a self, places: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
        let mut rest = places;
        // Each list skips ahead to the other, so the shorter one sets the cost.
        std::iter::from_fn(move || {
            loop {
                let &spare = self.spare.range(rest.first()?..).next()?;
                rest = &rest[rest.partition_point(|&place| place < spare)..];
                if rest.first() == Some(&spare) {
                    rest = &rest[1..];
                    return Some(spare);
                }
            }
        })
    }

    pub fn survey_seats(&mut self) {
        for (index, place) in self.places.iter_mut().enumerate().filter(|(_, place)| place.seat == Seat::Free) {
            if place.surveys_to_spare == 1 {
                self.spare.insert(index);
            }
            place.surveys_to_spare = place.surveys_to_spare.saturating_sub(1);
        }
    }

    /// Changes between activities that take up no place. Someone who sits keeps their seat.
    pub fn begin(&mut self, slot: usize, activity: Activity) {
        self.activities[slot] = activity;
    }

    /// Sets out for a place. If it is a seat, returns whoever loses that.
    pub fn head_for(&mut self, slot: usize, place: usize, is_seat: bool) -> Option<usize> {
        self.release(slot);
        self.activities[slot] = Activity::Going(place);
        self.places[place].approaching += 1;
        if is_seat {
            self.spare.remove(&place);
            self.places[place].surveys_to_spare = SURVEYS_TO_SPARE;
        }
        is_seat.then(|| self.places[place].seat.claim(slot)).flatten()
    }

    /// Returns false, and changes nothing, if somebody else has joined in this step.
    pub fn join_queue(&mut self, slot: usize, place: usize, step: u64) -> bool {
        let has_joined = self.places[place].queue.join(slot, step);
        if has_joined {
            self.release(slot);
            self.activities[slot] = Activity::Queuing(place);
        }
        has_joined
    }

    /// Puts somebody who stands in a place's queue at its head. Nobody may be being served.
    pub fn let_go_first(&mut self, place: usize, slot: usize) {
        self.places[place].queue.move_to_head(slot);
    }

    /// For the person at the head of a place's queue.
    pub fn begin_service(&mut self, slot: usize, place: usize, until: f64) {
        self.activities[slot] = Activity::Served { place, until };
    }

    pub fn sit(&mut self, slot: usize, place: usize) {
        self.release(slot);
        self.places[place].seat = Seat::Occupied(slot);
        self.seats[slot] = Some(place);
    }

    /// Gives up a seat, a place in a queue, or the way to either, and becomes ready.
    pub fn release(&mut self, slot: usize) {
        if let Some(place) = self.seats[slot].take() {
            self.places[place].seat.release(slot);
        }
        match std::mem::replace(&mut self.activities[slot], Activity::Ready) {
            Activity::Going(place) => {
                self.places[place].approaching -= 1;
                self.places[place].seat.release(slot);
            }
            Activity::Queuing(place) => self.places[place].queue.leave(slot),
            Activity::Served { place, .. } => self.places[place].queue.advance(),
            _ => {}
        }
    }
}

impl Intentions for Commitments {
    fn activity(&self, slot: usize) -> Activity {
        self.activities[slot]
    }

    fn is_ahead_in_queue(&self, place: usize, other: usize, slot: usize) -> bool {
        self.places[place].queue.members().find(|&first| first == slot || first == other) != Some(slot)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    const SEAT: usize = 0;
    const COUNTER: usize = 1;

    fn people(count: usize) -> Commitments {
        let mut commitments = Commitments::new(2);
        (0..count).for_each(|slot| commitments.add(slot, Activity::Ready));
        commitments
    }

    #[test]
    fn whoever_has_lost_a_seat_does_not_free_it_by_turning_away() {
        let mut commitments = people(2);
        assert_eq!(commitments.head_for(0, SEAT, true), None);
        assert_eq!(commitments.head_for(1, SEAT, true), Some(0));
        commitments.release(0);
        assert_eq!(commitments.place(SEAT).seat, Seat::Claimed(1));
    }

    #[test]
    fn places_agree_with_activities_whatever_people_do() {
        let mut stream = Stream::new(1, "commitments", &[]);
        let mut commitments = people(5);
        for step in 0..2000 {
            let slot = stream.uniform(0.0, 5.0) as usize;
            match commitments.activity(slot) {
                _ if stream.chance(0.2) => commitments.release(slot),
                Activity::Going(SEAT) if commitments.place(SEAT).seat == Seat::Claimed(slot) => {
                    commitments.sit(slot, SEAT)
                }
                Activity::Going(COUNTER) => assert!(commitments.join_queue(slot, COUNTER, step)),
                Activity::Queuing(_) if commitments.place(COUNTER).queue.rank(slot) == Some(0) => {
                    commitments.begin_service(slot, COUNTER, 0.0)
                }
                Activity::Ready => {
                    let place = if commitments.place(SEAT).seat == Seat::Free { SEAT } else { COUNTER };
                    commitments.head_for(slot, place, place == SEAT);
                }
                _ => {}
            }
            for slot in 0..5 {
                let is_in_queue = commitments.place(COUNTER).queue.rank(slot).is_some();
                assert_eq!(is_in_queue, commitments.activity(slot).queue().is_some());
                assert_eq!(commitments.seat_of(slot).is_some(), commitments.place(SEAT).seat == Seat::Occupied(slot));
            }
            let going = commitments.activities().iter().filter(|&&activity| activity == Activity::Going(COUNTER));
            assert_eq!(going.count(), commitments.place(COUNTER).approaching);
        }
    }
}
