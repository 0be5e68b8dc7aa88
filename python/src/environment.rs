//! One environment: a series of episodes.

use crowdloop::embedding::Cases;
use crowdloop::{Error, Metric};
use pyo3::FromPyObject;

use crate::episode::{Episode, PathFinders, Terms};
use crate::features::Layout;
use crate::starts::{Start, Starts};

/// `_options.Options` in Python.
#[derive(Clone, Copy, FromPyObject)]
pub struct Options {
    pub layout: Layout,
    /// Seconds; by default one time step.
    pub control_period: Option<f64>,
    pub end_on_contact: bool,
    pub reuse_warm_ups: bool,
}

/// What Python is told besides the observation and the terms of the reward.
pub enum Event {
    Began(Start),
    /// With the result as JSON and as text.
    Ended {
        is_truncated: bool,
        json: String,
        text: String,
    },
}

pub struct Environment {
    options: Options,
    starts: Starts,
    finders: PathFinders,
    /// The cases that episodes are drawn from.
    pub allowed: Vec<usize>,
    pub current: Option<(Start, Episode)>,
    pub has_ended: bool,
    pub observation: Vec<f32>,
    pub terms: Terms,
}

impl Environment {
    pub fn new(options: Options, seed: u64) -> Self {
        Self {
            options,
            starts: Starts::new(seed, options.reuse_warm_ups),
            finders: PathFinders::default(),
            allowed: Vec::new(),
            current: None,
            has_ended: false,
            observation: vec![0.0; options.layout.len()],
            terms: Terms::default(),
        }
    }

    pub fn reset(&mut self, cases: &Cases, seed: Option<u64>) -> Result<Event, Error> {
        self.current = None;
        let start = self.starts.choose(cases, &self.allowed, seed);
        let mut episode =
            Episode::new(self.starts.simulation(cases, start)?, cases.ego(start.case).0, self.options.layout);
        self.terms = Terms::default();
        episode.observe(&mut self.finders, &mut self.terms, &mut self.observation);
        self.current = Some((start, episode));
        self.has_ended = false;
        Ok(Event::Began(start))
    }

    /// After the end of an episode, the action is ignored and the next episode begins.
    pub fn step(&mut self, cases: &Cases, action: &[f64]) -> Result<Option<Event>, Error> {
        let Some((start, episode)) = self.current.as_mut().filter(|_| !self.has_ended) else {
            return self.reset(cases, None).map(Some);
        };
        let time_step = episode.simulation.time_step();
        let steps = self.options.control_period.map_or(1, |period| (period / time_step + 0.5).max(1.0) as u64);
        self.terms = episode.advance(action, steps);
        self.starts.count_steps(steps);
        episode.observe(&mut self.finders, &mut self.terms, &mut self.observation);
        let has_crashed = self.options.end_on_contact && self.terms.has_contact();
        self.has_ended = has_crashed || episode.simulation.is_over();
        Ok(self.has_ended.then(|| {
            let why_unfinished = "it ended at a contact, as `end_on_contact` asks";
            let result = cases.result(start.case, &episode.evaluator, &episode.simulation, why_unfinished);
            let is_time_up = episode.simulation.time() >= episode.simulation.setting().duration() - time_step / 2.0;
            let has_arrived =
                result.metric(Metric::TimedOut) == Some(0.0) && result.metric(Metric::TimeToGoal).is_some();
            let is_truncated = is_time_up && !has_arrived && !has_crashed;
            Event::Ended { is_truncated, json: result.to_json(), text: result.to_string() }
        }))
    }
}
