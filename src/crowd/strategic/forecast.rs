//! Choices of place that are worked out on all threads, ahead of the decisions that will need them.
//!
//! Those decisions come one after another, so each checks that its choice still holds.

use rayon::prelude::*;

use super::choice::{self, Choice, Chooser};
use super::group::{AlarmState, Group};
use super::plans::Plans;
use crate::crowd::agents::{Activity, schedule};
use crate::crowd::environment::ALONE;
use crate::crowd::tactical::Navigator;
use crate::parallel::threads;
use crate::routing::Search;
use crate::world::PlaceKind;

/// Routes that can wait are reviewed this many at a time, for as long as the step's allowance lasts.
const REVIEWS_AT_ONCE: usize = 64;

struct Forecast {
    slot: usize,
    /// Their group, as it will be when they choose.
    group: Group,
    choice: Option<Choice>,
    /// The demand for the chosen place, and the effort of the search.
    demand: usize,
    effort: u64,
}

/// Those of one step, in the order of their slots.
#[derive(Default)]
pub struct Forecasts(Vec<Forecast>);

impl Forecasts {
    /// For those of the people who are due, are alone, and look set to choose a place.
    pub fn new(plans: &Plans, navigator: &mut Navigator) -> Self {
        let mut all = Vec::new();
        let mut reviews = Vec::new();
        let step = schedule::step_number(navigator.env.step);
        let next_decision = &navigator.agents.next_decision;
        let blocks = schedule::blocks(next_decision.len());
        for slot in blocks.flat_map(|first| schedule::due_in_block(first, next_decision, step)) {
            let forecast = |group| Forecast { slot, group, choice: None, demand: 0, effort: 0 };
            if navigator.env.groups[slot] != ALONE || navigator.agents.status[slot].is_new {
                continue;
            }
            if let Some(group) = group_at_next_choice(slot, plans, navigator) {
                all.push(forecast(group));
            } else if matches!(plans.activity(slot), Activity::Going(_)) && navigator.is_review_due(slot) {
                reviews.push(forecast(plans.group(slot).clone()));
            }
        }
        work_out(&mut all, plans, navigator);
        while !reviews.is_empty() && navigator.has_effort_to_spare() {
            let done = all.len();
            all.extend(reviews.drain(..reviews.len().min(REVIEWS_AT_ONCE)));
            work_out(&mut all[done..], plans, navigator);
        }
        all.sort_by_key(|forecast| forecast.slot);
        Self(all)
    }

    fn of(&self, slot: usize) -> Option<&Forecast> {
        self.0.binary_search_by_key(&slot, |forecast| forecast.slot).ok().map(|index| &self.0[index])
    }

    pub fn has(&self, slot: usize) -> bool {
        self.of(slot).is_some()
    }

    /// Someone's best place: as forecast, unless others have taken it or joined its queue since.
    pub fn best_place(&self, slot: usize, plans: &Plans, navigator: &mut Navigator) -> Option<Choice> {
        let holds = |forecast: &&Forecast| {
            let is_unchanged = |&Choice { place, .. }: &Choice| match navigator.env.world.places[place].kind {
                PlaceKind::Queue(_) => plans.commitments.place(place).demand() <= forecast.demand,
                _ => choice::is_available(slot, place, plans, navigator),
            };
            forecast.group.stage() == plans.group(slot).stage() && forecast.choice.as_ref().is_none_or(is_unchanged)
        };
        match self.of(slot).filter(holds) {
            Some(forecast) => forecast.choice.clone(),
            None => navigator
                .with_search(|navigator, search| Chooser::new(slot, plans.group(slot), plans, navigator)?.best(search)),
        }
    }
}

/// Someone's group as it will be, if they must choose a place at their present decision.
fn group_at_next_choice(slot: usize, plans: &Plans, navigator: &Navigator) -> Option<Group> {
    let now = navigator.env.time();
    let population = navigator.agents.status[slot].population;
    let group = || plans.group(slot).clone();
    if navigator.env.prepared.alarm.is_some()
        && matches!(plans.group(slot).alarm, AlarmState::SetsOffAt(time) if time <= now)
    {
        let mut group = group();
        group.alarm = AlarmState::Evacuating;
        return Some(group);
    }
    match plans.activity(slot) {
        Activity::Seeking => Some(group()),
        Activity::Going(place) => {
            (navigator.doubts_route(slot) || !choice::is_available(slot, place, plans, navigator)).then(group)
        }
        Activity::Staying { until } | Activity::Served { until, .. } if until <= now => {
            let mut group = group();
            group.advance(&navigator.env.prepared.populations[population].tasks, plans.seed);
            group.options(population, navigator.env.prepared).is_some().then_some(group)
        }
        _ => None,
    }
}

fn work_out(forecasts: &mut [Forecast], plans: &Plans, navigator: &mut Navigator) {
    let shared = &*navigator;
    threads::share_heavy(forecasts.par_iter_mut(), |forecast| {
        Search::of_this_thread(|search| {
            let chooser = Chooser::new(forecast.slot, &forecast.group, plans, shared);
            forecast.choice = chooser.and_then(|chooser| chooser.best(search));
            forecast.demand =
                forecast.choice.as_ref().map_or(0, |choice| plans.commitments.place(choice.place).demand());
            forecast.effort = search.effort;
        });
    });
    navigator.with_search(|_, search| search.effort += forecasts.iter().map(|forecast| forecast.effort).sum::<u64>());
}
