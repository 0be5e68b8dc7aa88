//! The scenes that a scenario can give: its people's distributions, and the ranges that the user states.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use super::sampling::{Source, Spread, within};
use super::scene::{Entry, Scene};
use crate::random::Stream;
use crate::scenario::{Action, Population, Spec};
use crate::{Error, Scenario, Setting, Simulation};

/// A population with more groups than this is left whole, and varies only by the seed.
const MOST_GROUPS: usize = 500;
/// The seeds of scenes are drawn below this.
const SEEDS: f64 = 1e6;

/// `KEY=MIN..MAX`.
#[derive(Clone, Debug)]
pub struct Range {
    key: String,
    pub ends: (f64, f64),
    /// Whether both ends were written as whole numbers.
    is_whole: bool,
}

impl FromStr for Range {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (key, ends) = text.split_once('=')?;
            let (least, most) = ends.split_once("..")?;
            let [first, last] = [least, most].map(|end| end.trim().parse().ok().filter(|it: &f64| it.is_finite()));
            let is_whole = [least, most].iter().all(|end| end.trim().parse::<i64>().is_ok());
            Some(Self { key: key.into(), ends: (first?, last?), is_whole }).filter(|it| it.ends.0 < it.ends.1)
        };
        parse().ok_or("expected KEY=MIN..MAX, with MIN below MAX")
    }
}

impl Range {
    pub fn limited(&self, value: f64) -> f64 {
        within(if self.is_whole { value.round() } else { value }, self.ends)
    }
}

pub struct Space {
    source: PathBuf,
    overrides: Vec<String>,
    pub ranges: Vec<Range>,
    /// With the lower end of each range.
    pub setting: Setting,
}

fn mentions(actions: &[Action], name: &str) -> bool {
    actions.iter().any(|action| match action {
        Action::Follow(pursuit) | Action::Flee(pursuit) => pursuit.who == name,
        Action::Repeat(repeat) => mentions(&repeat.actions, name),
        _ => false,
    })
}

/// Whether the population must stay one entry: a recording, or several people whom others know by their name.
fn stays_whole(people: &Population, spec: &Spec) -> bool {
    let is_known = |name: &String| {
        spec.robots.iter().any(|robot| robot.follow.as_ref() == Some(name))
            || spec.people.iter().any(|others| mentions(&others.actions, name))
    };
    people.recording.is_some() || (people.total() != Some(1) && people.name.as_ref().is_some_and(is_known))
}

impl Space {
    /// Refuses a scenario that cannot run at either end of the ranges, or in which nothing could fail.
    pub fn new(source: PathBuf, overrides: Vec<String>, ranges: Vec<Range>) -> Result<Self, Error> {
        let start = |end: fn(&Range) -> f64| {
            let values: Vec<f64> = ranges.iter().map(end).collect();
            let setting = Setting::new(Scenario::load(&source, &assignments(&overrides, &ranges, &values))?)?;
            Simulation::new(&setting, setting.scenario().seed()).map(|_| setting)
        };
        let setting = start(|range| range.ends.0)?;
        if !ranges.is_empty() {
            start(|range| range.ends.1)?;
        }
        let spec = &setting.scenario().spec;
        if spec.robots.is_empty() {
            return Err(Error::new(source.display(), "has no robot, so there is no planner to test"));
        }
        if spec.expect.bounds().next().is_none() {
            let cause = "has nothing under `expect`, so no episode could fail; try --set 'expect={success: true, robot_caused_contacts: 0}'";
            return Err(Error::new(source.display(), cause));
        }
        Ok(Self { source, overrides, ranges, setting })
    }

    pub fn source_of<'a>(&'a self, base: &'a Scenario, origin: usize) -> Source<'a> {
        Source { index: origin, people: &base.spec.people[origin], world: &self.setting.prepared }
    }

    pub fn draw_values(&self, stream: &mut Stream) -> Vec<f64> {
        self.ranges.iter().map(|range| range.limited(stream.uniform(range.ends.0, range.ends.1))).collect()
    }

    pub fn draw_seed(stream: &mut Stream) -> u64 {
        stream.uniform(0.0, SEEDS) as u64
    }

    /// The scene for this seed. The people who arrive after `horizon` are left out, and `wide_share` of the groups get
    /// [`Spread::Wide`] values.
    pub fn draw(&self, seed: u64, values: Vec<f64>, horizon: f64, wide_share: f64) -> Result<Scene, Error> {
        let base = match values.is_empty() {
            true => self.setting.scenario.clone(),
            false => Arc::new(Scenario::load(&self.source, &assignments(&self.overrides, &self.ranges, &values))?),
        };
        let mut entries = Vec::new();
        for (origin, people) in base.spec.people.iter().enumerate() {
            let source = self.source_of(&base, origin);
            let mut stream = Stream::new(seed, "scene", &[origin as u64]);
            let whole = |people: Population| Entry {
                origin,
                number: None,
                people: Population { stream: Some(origin as u32), ..people },
            };
            let warm_up = if people.start == 0.0 && people.trigger.is_none() { base.spec.warm_up } else { 0.0 };
            let groups = groups_of(&source, warm_up, horizon, wide_share, &mut stream);
            let Some(groups) = groups.filter(|_| !stays_whole(people, &base.spec)) else {
                entries.push(whole(people.clone()));
                continue;
            };
            // Nobody can be given a time within the warm-up, so those arrivals are left to chance.
            if warm_up > 0.0 && people.rate.is_some() {
                entries.push(whole(Population { name: None, end: Some(0.0), ..people.clone() }));
            }
            entries.extend(groups.into_iter().zip(0..).map(|(people, number)| Entry {
                origin,
                number: Some(number),
                people,
            }));
        }
        Ok(Scene { stage: Spec { seed, people: Vec::new(), ..base.spec.clone() }, base, values, entries })
    }
}

fn assignments(overrides: &[String], ranges: &[Range], values: &[f64]) -> Vec<String> {
    let varied = ranges.iter().zip(values).map(|(range, value)| format!("{}={value}", range.key));
    overrides.iter().cloned().chain(varied).collect()
}

/// Those who appear at the population's start, or arrive after the warm-up. `None` if they cannot be written out.
fn groups_of(
    source: &Source,
    warm_up: f64,
    horizon: f64,
    wide_share: f64,
    stream: &mut Stream,
) -> Option<Vec<Population>> {
    let people = source.people;
    let window = source.arrival_window(horizon);
    let mut serial = (people.rate.unwrap_or(0.0) * warm_up).round() as usize;
    let mut time = people.start;
    let mut groups = Vec::new();
    while people.total().is_none_or(|total| serial < total) {
        if let Some(rate) = people.rate {
            time += stream.exponential(rate / people.group_size.mean());
            if window.is_none_or(|(_, last)| time > last) {
                break;
            }
        }
        if groups.len() == MOST_GROUPS {
            return None;
        }
        let size = source.group_size(stream).min(people.total().map_or(usize::MAX, |total| total - serial));
        let spread = if stream.chance(wide_share) { Spread::Wide } else { Spread::Natural };
        let start = window.map_or(time, |window| within(time, window));
        groups.push(source.group(source.spots(serial, size, stream)?, start, spread, stream));
        serial += size;
    }
    Some(groups)
}
