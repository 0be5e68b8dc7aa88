//! Drawing people from a population's own distributions. Every value stays within the range that those allow.

use std::f64::consts::{PI, TAU};

use crate::crowd::PreparedWorld;
use crate::geometry::{Polygon, Vec2, direction};
use crate::random::Stream;
use crate::scenario::{Action, NumberOr, Population, Quantity, Reaction, ReactionSpec, Xy};
use crate::starter::draft::rounded;

/// Drawn numbers have so many decimals.
const DECIMALS: i32 = 2;
/// A `start` of 0 would begin with the warm-up.
const EARLIEST_ARRIVAL_S: f64 = 0.01;
const PLACING_TRIES: usize = 200;
/// The gap between companions when they appear.
const COMPANION_GAP_M: f64 = 0.25;
/// The standard deviations of a small change: of a position, and of another value as a share of its range.
const NUDGE_M: f64 = 0.4;
const NUDGE_SHARE: f64 = 0.08;
/// `stream` numbers are drawn below this.
const STREAMS: f64 = 1e4;

/// How values are drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spread {
    /// As the scenario says.
    Natural,
    /// Rare values come as often as usual ones, and the ends of a range more often.
    Wide,
}

/// One of the scenario's populations, as a source of people.
pub struct Source<'a> {
    pub index: usize,
    pub people: &'a Population,
    pub world: &'a PreparedWorld,
}

pub fn pick<'a, T>(items: &'a [T], stream: &mut Stream) -> Option<&'a T> {
    items.get((stream.unit() * items.len() as f64) as usize)
}

/// `value`, rounded, within a range.
pub fn within(value: f64, (least, most): (f64, f64)) -> f64 {
    rounded(value, DECIMALS).clamp(least, most)
}

fn draw(quantity: Quantity, spread: Spread, stream: &mut Stream) -> Quantity {
    let (least, most) = quantity.range();
    let value = match spread {
        Spread::Natural => quantity.sample(stream),
        Spread::Wide => least + (most - least) * (1.0 - libm::cos(PI * stream.unit())) / 2.0,
    };
    Quantity::Fixed(within(value, (least, most)))
}

fn nudged(value: Quantity, quantity: Quantity, stream: &mut Stream) -> Quantity {
    let (least, most) = quantity.range();
    Quantity::Fixed(within(stream.normal(value.mean(), NUDGE_SHARE * (most - least)), (least, most)))
}

/// The seconds of the actions that only pass time.
fn waits(actions: &mut [Action]) -> impl Iterator<Item = &mut Quantity> {
    actions.iter_mut().filter_map(|action| match action {
        Action::Wait(seconds) | Action::Talk(seconds) => Some(seconds),
        _ => None,
    })
}

/// Gives them all this reaction.
pub fn set_reaction(people: &mut Population, reaction: Reaction) {
    let spec = people.reactions().find(|&(listed, _)| listed == reaction).map(|(_, spec)| spec).unwrap_or_default();
    let has_settings = spec.once || [spec.within, spec.duration, spec.distance, spec.delay].iter().any(Option::is_some);
    let all = if has_settings { NumberOr::Mapping(ReactionSpec { share: 1.0, ..spec }) } else { NumberOr::Number(1.0) };
    people.reactions = (reaction != Reaction::Regular || has_settings).then_some((reaction, all)).into_iter().collect();
}

impl Source<'_> {
    /// The times between which somebody can arrive, if that is left to chance. The episode ends at `horizon`.
    pub fn arrival_window(&self, horizon: f64) -> Option<(f64, f64)> {
        let first = self.people.start.max(EARLIEST_ARRIVAL_S);
        let last = self.people.end.unwrap_or(horizon).min(horizon);
        (self.people.rate.is_some() && first <= last).then_some((first, last))
    }

    pub fn group_size(&self, stream: &mut Stream) -> usize {
        let (least, most) = self.people.group_size.range();
        let size = match self.people.group_size {
            Quantity::Uniform { .. } => stream.uniform(least.round(), most.round() + 1.0).floor(),
            size => size.sample(stream).round(),
        };
        size.max(1.0) as usize
    }

    /// Where a group appears whose first member is the population's `serial`th person.
    pub fn spots(&self, serial: usize, size: usize, stream: &mut Stream) -> Option<Vec<Xy>> {
        if let Some(points) = &self.people.at {
            return Some((serial..serial + size).map(|serial| points[serial % points.len()]).collect());
        }
        let area = Polygon::new(self.people.area.as_deref()?);
        let first = (0..PLACING_TRIES).find_map(|_| stream.try_point_in(&area).and_then(|p| self.checked(p)))?;
        Some(self.with_companions(first, size, stream))
    }

    fn checked(&self, spot: Vec2) -> Option<Vec2> {
        let spot = spot.map(|value| rounded(value, DECIMALS));
        self.world.admits_start(self.index, spot, self.people.radius.range().1).then_some(spot)
    }

    /// A companion who finds no room gets the first one's spot, and the simulation then puts them beside it.
    fn with_companions(&self, first: Vec2, size: usize, stream: &mut Stream) -> Vec<Xy> {
        let spacing = 2.0 * self.people.radius.range().1 + COMPANION_GAP_M;
        let turn = stream.uniform(0.0, TAU);
        let companion = |index: usize| self.checked(first + direction(turn + TAU * index as f64 / 6.0) * spacing);
        [first].into_iter().chain((1..size).map(|index| companion(index).unwrap_or(first))).map(Into::into).collect()
    }

    /// A group that appears at these spots at `start`, with one value for each of the population's distributions.
    pub fn group(&self, at: Vec<Xy>, start: f64, spread: Spread, stream: &mut Stream) -> Population {
        let mut group = Population {
            name: self.people.name.clone().filter(|_| self.people.total() == Some(at.len())),
            group_size: Quantity::Fixed(at.len() as f64),
            at: Some(at),
            area: None,
            count: None,
            rate: None,
            start,
            end: None,
            speed: draw(self.people.speed, spread, stream),
            relative_speed: self.people.relative_speed.map(|multiple| draw(multiple, spread, stream)),
            radius: draw(self.people.radius, spread, stream),
            stream: Some(stream.uniform(0.0, STREAMS) as u32),
            ..self.people.clone()
        };
        waits(&mut group.actions).for_each(|seconds| *seconds = draw(*seconds, spread, stream));
        set_reaction(&mut group, self.reaction(spread, stream));
        group
    }

    /// Those who go for a robot on purpose are never made more frequent than the scenario says.
    fn reaction(&self, spread: Spread, stream: &mut Stream) -> Reaction {
        let mut shares: Vec<(Reaction, f64)> = self.people.reactions().map(|(kind, spec)| (kind, spec.share)).collect();
        shares.push((Reaction::Regular, 1.0 - shares.iter().map(|(_, share)| share).sum::<f64>()));
        shares.retain(|&(_, share)| share > 1e-6);
        if spread == Spread::Wide {
            let harmless = shares.iter_mut().filter(|(kind, _)| !kind.seeks_robots());
            harmless.for_each(|(_, share)| *share = 1.0);
        }
        let mut draw = stream.unit() * shares.iter().map(|(_, share)| share).sum::<f64>();
        let drawn = shares.iter().find(|(_, share)| {
            draw -= share;
            draw < 0.0
        });
        drawn.map_or(Reaction::Regular, |&(kind, _)| kind)
    }

    /// The same group, a little different in everything that is a number but its `start`.
    pub fn nudge(&self, group: &Population, stream: &mut Stream) -> Population {
        let mut group = group.clone();
        group.speed = nudged(group.speed, self.people.speed, stream);
        group.radius = nudged(group.radius, self.people.radius, stream);
        let multiples = group.relative_speed.zip(self.people.relative_speed);
        group.relative_speed = multiples.map(|(value, quantity)| nudged(value, quantity, stream));
        for (seconds, quantity) in waits(&mut group.actions).zip(waits(&mut self.people.actions.clone())) {
            *seconds = nudged(*seconds, *quantity, stream);
        }
        if let (Some(area), Some(at)) = (&self.people.area, &mut group.at) {
            let moved = Vec2::from(at[0]).map(|value| stream.normal(value, NUDGE_M));
            if let Some(first) = self.checked(moved).filter(|&spot| Polygon::new(area).contains(spot)) {
                *at = self.with_companions(first, at.len(), stream);
            }
        }
        group
    }
}
