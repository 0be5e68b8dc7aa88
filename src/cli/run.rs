//! `crowdloop run`: one episode.

use std::num::NonZeroU16;
use std::path::PathBuf;

use super::interrupt::Interrupt;
use super::{Outcome, episode, load, print_json, thread_count, thread_pool};
use crate::evaluation::{RunResult, Yardstick};
use crate::output::{RunOutputs, RunPaths, print, text, warn};
use crate::{Error, Setting, Simulation};

#[derive(clap::Args)]
pub struct Args {
    /// A scenario file, or a name from `crowdloop list`
    scenario: PathBuf,
    /// In place of the scenario's seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Change a value of the scenario, such as `people.0.rate=0.5`; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// By default one for each core; the result is the same with any number
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
    /// Leave out `crowd_delay`, which takes a second run of the crowd
    #[arg(long)]
    no_delay: bool,
    /// Print the result as JSON, with every metric
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    paths: RunPaths,
}

impl Args {
    pub fn run(self) -> Result<Outcome, Error> {
        thread_pool(thread_count(self.threads))?.install(|| self.run_in_pool())
    }

    fn run_in_pool(&self) -> Result<Outcome, Error> {
        let setting = Setting::new(load(&self.scenario, &self.set)?)?;
        let mut simulation = Simulation::new(&setting, self.seed.unwrap_or(setting.scenario().seed()))?;
        let interrupt = Interrupt::watch()?;
        let mut outputs = RunOutputs::create(&self.paths, &simulation)?;
        let scorer =
            episode::drive(&mut simulation, &interrupt, |simulation, plans| outputs.observe(simulation, plans))?;
        if !simulation.is_over() {
            outputs.abandon()?;
            warn(format_args!("interrupted at {} s", simulation.time()));
            return Ok(Outcome::Interrupted);
        }
        let summary = scorer.summary(&simulation, &Yardstick::new(&setting, !self.no_delay));
        outputs.finish(&simulation, &scorer, &summary)?;
        if self.json {
            print_json(&RunResult::new(&summary, setting.scenario()))?;
        } else {
            print(&text::summary(&summary))?;
        }
        Ok(Outcome::of(summary.passed))
    }
}
