//! The cross-entropy method: scenes are drawn from a mixture that is fitted to the elite of the episodes so far.
//!
//! A failure usually needs one or two people out of many, so credit is given person by person, and one episode yields
//! many samples. The mixture has a kernel on each elite person, and a wide component that keeps every value in reach.

use std::collections::VecDeque;

use super::meetings::Template;
use super::objectives::Objective;
use super::sampling::{Spread, pick, within};
use super::scene::{Entry, Scene};
use super::space::Space;
use super::trials::Trial;
use crate::Error;
use crate::random::Stream;
use crate::scenario::Quantity;

/// The elite is this share of the samples, within these counts.
const ELITE_SHARE: f64 = 0.05;
const FEWEST_ELITE: usize = 3;
const MOST_ELITE: usize = 24;
const KEPT_CROSSINGS: usize = 300;
/// The share of scenes that are an elite scene with small changes. The rest are new, with some people from the mixture.
const VARIED_SCENE_SHARE: f64 = 0.2;
/// The share of those people who come from a kernel on the elite.
const KERNEL_SHARE: f64 = 0.35;
/// The share of the other people whose values are drawn wide.
const WIDE_SHARE: f64 = 0.5;
/// A scene has up to so many people from the mixture. Their meetings are this far apart, so that each tests the
/// planner afresh, except for the share that may come together.
const MOST_MEETINGS: usize = 8;
const MEETING_TRIES: usize = 40;
const MEETING_SPACING_S: f64 = 2.0;
const TOGETHER_SHARE: f64 = 0.05;
/// The standard deviation of the time of a meeting, and of a stated range's value as a share of that range.
const TIMING_SD_S: f64 = 0.4;
const VALUE_SD_SHARE: f64 = 0.1;
/// A scene may have so many more groups than chance gave it.
const MOST_EXTRA_GROUPS: usize = 3;

/// The samples with the lowest margins, the lowest first.
struct Elite<T> {
    best: Vec<(f64, T)>,
    samples: usize,
}

impl<T> Elite<T> {
    fn new() -> Self {
        Self { best: Vec::new(), samples: 0 }
    }

    fn offer(&mut self, margin: f64, sample: impl FnOnce() -> T) {
        self.samples += 1;
        let rank = self.best.partition_point(|(other, _)| *other <= margin);
        if rank < MOST_ELITE {
            self.best.insert(rank, (margin, sample()));
            self.best.truncate(MOST_ELITE);
        }
    }

    fn pick(&self, stream: &mut Stream) -> Option<&T> {
        let count = ((ELITE_SHARE * self.samples as f64) as usize).max(FEWEST_ELITE).min(self.best.len());
        pick(&self.best[..count], stream).map(|(_, sample)| sample)
    }
}

struct Guide {
    objective: Objective,
    people: Elite<Template>,
    /// Each with the indices of its entries that met the robot, the nearest to a failure first.
    scenes: Elite<(Scene, Vec<usize>)>,
}

pub struct Proposal<'a> {
    space: &'a Space,
    guides: Vec<Guide>,
    /// The latest people whose ways crossed the robot's.
    crossings: VecDeque<Template>,
}

impl<'a> Proposal<'a> {
    pub fn new(space: &'a Space) -> Self {
        let guide = |objective| Guide { objective, people: Elite::new(), scenes: Elite::new() };
        let guides = Objective::all_of(&space.setting.scenario().spec.expect).into_iter().map(guide).collect();
        Self { space, guides, crossings: VecDeque::new() }
    }

    /// Only a trial that passed may join the elite: more of a known failure, or of an unfair one, is of no use.
    pub fn learn(&mut self, trial: &Trial) {
        let entries = &trial.scene.entries;
        let people = || {
            let with_entry = trial.log.movers.values().filter_map(|mover| Some((mover.entry?, mover)));
            with_entry.filter(|&(index, _)| entries[index].number.is_some())
        };
        self.crossings
            .extend(people().filter_map(|(index, mover)| Template::of_crossings(&entries[index], mover, &trial.log)));
        self.crossings.drain(..self.crossings.len().saturating_sub(KEPT_CROSSINGS));
        for Guide { objective, people: elite, scenes } in self.guides.iter_mut().filter(|_| trial.summary.passed) {
            let mut met: Vec<(f64, usize)> = Vec::new();
            for (index, mover) in people() {
                let Some((margin, time)) = objective.of_mover(mover) else { continue };
                elite.offer(margin, || Template::of_meeting(&entries[index], mover, time));
                met.push((margin, index));
            }
            met.sort_by(|a, b| a.0.total_cmp(&b.0));
            if let Some(margin) = objective.of_trial(trial) {
                scenes.offer(margin, || (trial.scene.clone(), met.iter().map(|&(_, index)| index).collect()));
            }
        }
    }

    fn guide(&self, stream: &mut Stream) -> &Guide {
        let weighted: Vec<&Guide> =
            self.guides.iter().flat_map(|it| std::iter::repeat_n(it, it.objective.weight())).collect();
        pick(&weighted, stream).expect("a search has at least one bound")
    }

    pub fn draw(&self, stream: &mut Stream) -> Result<Scene, Error> {
        if stream.chance(VARIED_SCENE_SHARE)
            && let Some((scene, met)) = self.guide(stream).scenes.pick(stream)
            && (!met.is_empty() || !scene.values.is_empty())
        {
            return self.vary(scene, met, stream);
        }
        let values = self.space.draw_values(stream);
        let mut scene = self.space.draw(Space::draw_seed(stream), values, self.space.setting.duration(), WIDE_SHARE)?;
        self.add_meetings(&mut scene, stream);
        Ok(scene)
    }

    /// Changes the stated ranges' values a little, or else the people who mattered most.
    fn vary(&self, scene: &Scene, met: &[usize], stream: &mut Stream) -> Result<Scene, Error> {
        let horizon = self.space.setting.duration();
        if met.is_empty() || (!scene.values.is_empty() && stream.chance(0.5)) {
            let values = self.space.ranges.iter().zip(&scene.values);
            let values = values.map(|(range, &value)| {
                range.limited(stream.normal(value, VALUE_SD_SHARE * (range.ends.1 - range.ends.0)))
            });
            return self.space.draw(scene.stage.seed, values.collect(), horizon, WIDE_SHARE);
        }
        let mut varied = scene.clone();
        let count = 1 + (stream.unit() * FEWEST_ELITE as f64) as usize;
        for &index in met.iter().take(count) {
            let Entry { origin, people, .. } = &mut varied.entries[index];
            let source = self.space.source_of(&scene.base, *origin);
            *people = source.nudge(people, stream);
            if let Some(window) = source.arrival_window(horizon) {
                people.start = within(stream.normal(people.start, TIMING_SD_S), window);
            }
        }
        Ok(varied)
    }

    /// Puts people from the mixture in the place of some who were drawn by chance.
    fn add_meetings(&self, scene: &mut Scene, stream: &mut Stream) {
        let mut placed: Vec<(usize, f64)> = Vec::new();
        let most_entries = scene.entries.len() + MOST_EXTRA_GROUPS;
        for _ in 0..MEETING_TRIES {
            let Some((entry, time)) = self.draw_person(scene, stream) else { continue };
            let is_spaced = placed.iter().all(|(_, other)| (other - time).abs() > MEETING_SPACING_S);
            if placed.len() == MOST_MEETINGS || !(is_spaced || stream.chance(TOGETHER_SHARE)) {
                continue;
            }
            let population = &scene.base.spec.people[entry.origin];
            let size = |entry: &Entry| entry.people.total();
            // Where the number of people is given, one group gives way to another of its size, and a given spot stays taken.
            let can_give_way = |&index: &usize| {
                let other = &scene.entries[index];
                other.origin == entry.origin
                    && other.number.is_some()
                    && placed.iter().all(|&(taken, _)| taken != index)
                    && (population.total().is_none() || size(other) == size(&entry))
                    && (population.rate.is_some() || population.area.is_some() || other.people.at == entry.people.at)
            };
            let replaceable: Vec<usize> = (0..scene.entries.len()).filter(can_give_way).collect();
            if let Some(&index) = pick(&replaceable, stream) {
                scene.entries[index] = entry;
                placed.push((index, time));
            } else if population.total().is_none() && scene.entries.len() < most_entries {
                placed.push((scene.entries.len(), time));
                scene.entries.push(entry);
            }
        }
    }

    /// Somebody from the mixture, and when they should meet the robot.
    fn draw_person(&self, scene: &Scene, stream: &mut Stream) -> Option<(Entry, f64)> {
        let is_kernel = stream.chance(KERNEL_SHARE);
        let template = match is_kernel {
            true => self.guide(stream).people.pick(stream)?,
            false => self.crossings.get((stream.unit() * self.crossings.len() as f64) as usize)?,
        };
        let model = &template.entry;
        let source = self.space.source_of(&scene.base, model.origin);
        let mut people = source.nudge(&model.people, stream);
        if !is_kernel {
            people = source.group(people.at?, people.start, Spread::Wide, stream);
        }
        let mut meeting = *pick(&template.meetings, stream)?;
        meeting.time = stream.normal(meeting.time, TIMING_SD_S);
        if let Some((first, last)) = source.arrival_window(self.space.setting.duration()) {
            let start = Some(template.start_for(meeting, people.speed.mean()))
                .filter(|start| (first..=last).contains(start))?;
            people.start = within(start, (first, last));
        } else if !is_kernel && stream.chance(0.5) {
            people.speed = Quantity::Fixed(within(template.speed_for(meeting), source.people.speed.range()));
        }
        Some((Entry { origin: model.origin, number: model.number, people }, meeting.time))
    }
}
