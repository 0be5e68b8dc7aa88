//! Shrinking: a smaller scene is taken for as long as it misses the same bound, and does so fairly.

use std::collections::HashSet;

use super::failure::Missed;
use super::fairness::fair_time;
use super::scene::Scene;
use super::simplify::{Pass, REDUCING, TIDYING};
use super::trials::{Stop, Trial, Trials};
use crate::harness::Interrupt;
use crate::scenario::expect::Subject;

/// A planner that does not repeat itself gets so many runs to fail a scene again.
const TRIES_IF_UNREPEATABLE: usize = 3;
/// Shrinking brings no failure nearer to the start than this, so that the robot has a fair chance.
const LEAST_LEAD_S: f64 = 3.0;
/// One in so many episodes of the budget is kept for tidying.
const TIDYING_SHARE: usize = 5;

/// What is made smaller, in this order: the bodies, the entries, the whole seconds, and the length of the text.
type Size = (usize, usize, u64, usize);

pub struct Shrinking<'a> {
    trials: &'a Trials<'a>,
    interrupt: &'a Interrupt,
    pub missed: Missed,
    pub best: Trial,
    /// When the best scene fails.
    pub time: f64,
    /// The episodes so far, without those that other threads ran in vain.
    pub episodes: usize,
    pub is_repeatable: bool,
    /// What the reference planner misses in the first scene. It must go on meeting every other bound, or shrinking could
    /// turn the planner's fault into a scene that nobody can pass.
    missed_by_reference: Vec<Missed>,
    tried: HashSet<String>,
}

fn text_of(scene: &Scene) -> String {
    serde_json::json!(scene.spec()).to_string()
}

fn size_of(trial: &Trial) -> Size {
    let scene = &trial.scene;
    let seconds = trial.summary.sim_time + scene.stage.warm_up;
    (trial.log.movers.len(), scene.entries.len(), seconds.ceil() as u64, text_of(scene).len())
}

impl<'a> Shrinking<'a> {
    pub fn new(trials: &'a Trials<'a>, interrupt: &'a Interrupt, found: Trial, missed: Missed, time: f64) -> Self {
        let tried = HashSet::from([text_of(&found.scene)]);
        Self {
            trials,
            interrupt,
            missed,
            best: found,
            time,
            episodes: 0,
            is_repeatable: true,
            missed_by_reference: Vec::new(),
            tried,
        }
    }

    /// Goes through the passes until none helps, or `budget` episodes have been run. After a stop, `best` still holds.
    pub fn run(&mut self, budget: usize) -> Result<(), Stop> {
        self.is_repeatable = self.trials.play(&self.best.setting, false)?.summary.is_same_outcome(&self.best.summary);
        self.missed_by_reference = self.reference_misses(&self.best)?;
        self.exhaust(&REDUCING, budget - budget / TIDYING_SHARE)?;
        self.exhaust(&TIDYING, budget)
    }

    fn exhaust(&mut self, passes: &[Pass], budget: usize) -> Result<(), Stop> {
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            for pass in passes {
                while self.episodes < budget && self.take_first(pass(&self.best, self.time), budget)? {
                    has_shrunk = true;
                }
            }
        }
        Ok(())
    }

    fn reference_misses(&self, trial: &Trial) -> Result<Vec<Missed>, Stop> {
        Ok(Missed::all_in(trial, trial.reference(self.interrupt)?))
    }

    /// Fewer people would miss a least number of people whatever the planner does.
    fn needs_everybody(&self) -> bool {
        let Missed::Bound { index, metric, .. } = self.missed else { return false };
        metric.subject() == Subject::Episode
            && self.best.scene.stage.expect.bounds().nth(index).is_some_and(|(_, it)| it.min.is_some())
    }

    /// Takes the first of `scenes` that will do. Several run at once, but the choice is that of one at a time.
    fn take_first(&mut self, scenes: Vec<Scene>, budget: usize) -> Result<bool, Stop> {
        let mut seen = HashSet::new();
        let with_texts = scenes.into_iter().map(|scene| (text_of(&scene), scene));
        let new: Vec<(String, Scene)> =
            with_texts.filter(|(text, _)| !self.tried.contains(text) && seen.insert(text.clone())).collect();
        for chunk in new.chunks(self.trials.width()) {
            let outcomes = self.trials.each(chunk, |(_, scene)| self.attempt(scene));
            for ((text, _), outcome) in chunk.iter().zip(outcomes) {
                if self.episodes >= budget {
                    return Ok(false);
                }
                let (episodes, smaller) = outcome?;
                self.episodes += episodes;
                self.tried.insert(text.clone());
                if let Some((trial, time)) = smaller {
                    self.trials.progress.set_message(format!("shrinking: {} people left", trial.log.movers.len()));
                    self.best = trial;
                    self.time = time;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The episodes that it took, and the trial with the time of its failure if the scene will do.
    fn attempt(&self, scene: &Scene) -> Result<(usize, Option<(Trial, f64)>), Stop> {
        let tries = if self.is_repeatable { 1 } else { TRIES_IF_UNREPEATABLE };
        for episodes in 1..=tries {
            let Some(trial) = self.trials.run(scene)? else { return Ok((0, None)) };
            let is_late_enough = |&time: &f64| time >= self.time.min(LEAST_LEAD_S);
            let Some(time) = fair_time(&self.missed, &trial, self.interrupt)?.filter(is_late_enough) else { continue };
            let has_enough = !self.needs_everybody() || trial.log.movers.len() == self.best.log.movers.len();
            let will_do = size_of(&trial) < size_of(&self.best)
                && has_enough
                && self.reference_misses(&trial)?.iter().all(|missed| self.missed_by_reference.contains(missed));
            return Ok((episodes, will_do.then_some((trial, time))));
        }
        Ok((tries, None))
    }
}
