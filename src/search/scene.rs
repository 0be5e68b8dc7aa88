//! One episode's people, each written out, so that one can be changed or removed without touching the others.

use std::sync::Arc;

use crate::scenario::{Action, Population, Spec};
use crate::{Error, Scenario, Setting};

/// One person or group; or a whole population that cannot be written out, such as a recording.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The index of the scenario's population that it was drawn from.
    pub origin: usize,
    /// Its number within that population; `None` for a whole population.
    pub number: Option<usize>,
    pub people: Population,
}

#[derive(Clone, Debug)]
pub struct Scene {
    /// The user's scenario, with `values` put in.
    pub base: Arc<Scenario>,
    /// One for each `--vary`.
    pub values: Vec<f64>,
    /// Everything but the people.
    pub stage: Spec,
    pub entries: Vec<Entry>,
}

fn collect_destinations<'a>(actions: &'a [Action], words: &mut Vec<&'a String>) {
    for action in actions {
        match action {
            Action::Go(places) => words.extend(&places.0),
            Action::Repeat(repeat) => collect_destinations(&repeat.actions, words),
            _ => {}
        }
    }
}

impl Scene {
    pub fn with_entries(&self, entries: Vec<Entry>) -> Self {
        Self { base: self.base.clone(), values: self.values.clone(), stage: self.stage.clone(), entries }
    }

    pub fn without_unused_places(&self) -> Self {
        let mut words = Vec::new();
        self.entries.iter().for_each(|entry| collect_destinations(&entry.people.actions, &mut words));
        let mut scene = self.clone();
        let has_alarm = scene.stage.alarm.is_some();
        scene.stage.places.retain(|name, place| {
            (has_alarm && place.exit.is_some()) || words.iter().any(|word| place.answers_to(name, word))
        });
        scene
    }

    pub fn spec(&self) -> Spec {
        Spec { people: self.entries.iter().map(|entry| entry.people.clone()).collect(), ..self.stage.clone() }
    }

    /// A place that none of these people can reach is an error in a scenario, so it is left out if it has to be.
    pub fn setting(&self) -> Result<Setting, Error> {
        let prepare = |scene: &Self| Setting::new(scene.base.with_spec(scene.spec())?);
        prepare(self).or_else(|_| prepare(&self.without_unused_places()))
    }
}
