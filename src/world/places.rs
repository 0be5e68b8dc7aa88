//! The places of a scenario, with rows of seats laid out and queues given their lines.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use super::place::{Place, PlaceKind, QueueLine};
use super::{PlaceSet, Walls, queue_lines};
use crate::geometry::{Segment, Vec2, unit};
use crate::scenario::{Selector, Spec};

/// Places by their names and tags.
pub struct Directory<'a> {
    by_word: HashMap<&'a str, Vec<usize>>,
    /// Many populations may name the same thousands of seats.
    sets: RefCell<HashMap<Vec<String>, Arc<PlaceSet>>>,
}

impl<'a> Directory<'a> {
    pub fn new(places: &[Place], spec: &'a Spec) -> Self {
        let mut by_word: HashMap<&str, Vec<usize>> = HashMap::new();
        for (index, place) in places.iter().enumerate() {
            let words = spec
                .places
                .get_index(place.entry)
                .into_iter()
                .flat_map(|(name, entry)| entry.tags.iter().chain([name]));
            words.for_each(|word| by_word.entry(word).or_default().push(index));
        }
        Self { by_word, sets: RefCell::default() }
    }

    /// The indices of the places that `selector` names, in order.
    pub fn select(&self, selector: &Selector) -> Vec<usize> {
        let mut places: Vec<usize> =
            selector.0.iter().filter_map(|word| self.by_word.get(word.as_str())).flatten().copied().collect();
        places.sort_unstable();
        places.dedup();
        places
    }

    /// The same as a set, which is shared with every equal selector.
    pub fn set_of(&self, selector: &Selector) -> Arc<PlaceSet> {
        let mut sets = self.sets.borrow_mut();
        sets.entry(selector.0.clone()).or_insert_with(|| Arc::new(self.select(selector).into())).clone()
    }
}

pub(super) fn build(spec: &Spec, walls: &Walls) -> Vec<Place> {
    let seat = |at: Vec2, facing: [f64; 2]| PlaceKind::Seat { at, facing: unit(facing.into()) };
    let mut places = Vec::new();
    for (entry, (name, place)) in spec.places.iter().enumerate() {
        let single = [
            place.exit.map(|ends| PlaceKind::Exit(ends.into())),
            place.point.as_ref().map(|point| PlaceKind::Point { at: point.at.into(), radius: point.radius }),
            place.seat.as_ref().map(|one| seat(one.at.into(), one.facing)),
            place.queue.as_ref().map(|queue| {
                let spots = vec![queue.head.into()];
                let direction = unit(queue.direction.into());
                PlaceKind::Queue(QueueLine {
                    spots,
                    direction,
                    spacing: queue.spacing,
                    service_time: queue.service_time,
                })
            }),
        ];
        places.extend(single.into_iter().flatten().map(|kind| Place { name: name.clone(), entry, kind }));
        let seats = place.seats.iter().flatten().flat_map(|row| {
            let line = Segment::from([row.from, row.to]);
            let gaps = f64::from(row.count.max(2) - 1);
            (0..row.count).map(move |index| seat(line.at(f64::from(index) / gaps), row.facing))
        });
        places.extend(seats.zip(1..).map(|(kind, number)| Place { name: format!("{name}.{number}"), entry, kind }));
    }
    let widest = spec.people.iter().map(|people| people.radius.range().1).fold(0.0, f64::max);
    queue_lines::lay_out(&mut places, walls, widest);
    places
}
