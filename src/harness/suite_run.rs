//! Running the episodes of a test on many threads, and collecting their results.

use std::num::NonZeroU16;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use super::interrupt::Interrupt;
use super::planners::Planners;
use super::play::{play, record_replay};
use super::threads::{thread_count, thread_pool};
use crate::evaluation::{EpisodeRecord, Job, Results, Summary, Sweep};
use crate::output::SuiteOutputs;
use crate::{Error, Simulation};

/// What `crowdloop test` and `Suite` have in common.
pub struct SuiteRun<'a> {
    pub sweep: &'a Sweep,
    pub planners: &'a Planners,
    pub threads: Option<NonZeroU16>,
    pub interrupt: &'a Interrupt,
}

impl SuiteRun<'_> {
    /// Runs the episodes that `results` lacks, shows each to `on_episode` as it ends, and judges the whole.
    pub fn complete(
        &self,
        results: &mut Results,
        mut on_episode: impl FnMut(&EpisodeRecord) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let jobs = results.missing_jobs(self.sweep);
        let next = AtomicUsize::new(0);
        // Episodes run side by side. Only when there are fewer episodes than threads does each get several.
        let threads = thread_count(self.threads);
        let workers = threads.min(jobs.len());
        let pools = (0..workers).map(|_| thread_pool(threads / workers)).collect::<Result<Vec<_>, _>>()?;
        std::thread::scope(|scope| {
            let (sender, finished) = mpsc::channel();
            for pool in &pools {
                let sender = sender.clone();
                let jobs = &jobs;
                let next = &next;
                scope.spawn(move || {
                    while let Some(&job) = jobs.get(next.fetch_add(1, Ordering::Relaxed))
                        && let Some(summary) = pool.install(|| self.run_one(job)).transpose()
                        && sender.send((job, summary)).is_ok()
                    {}
                });
            }
            drop(sender);
            let collected = finished.iter().try_for_each(|(job, summary)| {
                let case = self.sweep.case(job);
                let repeat = self.planners.how_to_repeat(&case.source, &case.overrides, job.seed);
                on_episode(results.add(job, summary?, repeat))
            });
            collected.inspect_err(|_| self.interrupt.raise())
        })?;
        results.judge();
        Ok(())
    }

    /// `None` if it is interrupted.
    fn run_one(&self, job: Job) -> Result<Option<Summary>, Error> {
        let mut simulation = Simulation::new(self.sweep.setting(job), job.seed)?;
        let reference_values = self.sweep.reference_values(job);
        let baselines = self.sweep.baselines(job);
        let played = play(&mut simulation, self.planners, reference_values, &baselines, self.interrupt, |_, _| Ok(()))?;
        Ok(played.map(|(_, summary)| summary))
    }

    /// Runs the worst episodes again for the report. A user's planner may not repeat itself: an episode that comes out
    /// differently gets no replay, and a warning about it is returned.
    pub fn add_replays(&self, results: &Results, outputs: &mut SuiteOutputs) -> Result<Vec<String>, Error> {
        let mut unrepeatable = Vec::new();
        for episode in outputs.wanted(results) {
            let job = episode.job();
            let setting = self.sweep.setting(job);
            let (replay, is_same) = record_replay(setting, &episode.summary, self.planners, self.interrupt)?;
            if is_same || matches!(self.planners, Planners::OfScenario) {
                outputs.offer(results, job, || replay);
            } else {
                let episode = format!("seed {} of {}", job.seed, self.sweep.case(job).name());
                unrepeatable
                    .push(format!("the report has no replay of {episode}: it came out differently when run again"));
            }
        }
        Ok(unrepeatable)
    }
}
