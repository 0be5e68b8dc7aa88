//! `crowdloop run`: one episode.

use std::num::NonZeroU16;
use std::path::PathBuf;

use super::load::load;
use super::outcome::Outcome;
use super::signals;
use crate::harness::{thread_count, thread_pool};
use crate::output::{RunOutputs, RunPaths, print, warn};
use crate::scenario::with_robot;
use crate::{Episode, Error, Setting};

#[derive(clap::Args)]
pub struct Args {
    /// A scenario file, or a name from `crowdloop list`
    scenario: PathBuf,
    /// In place of the scenario's seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Use your own robot, from a file of its keys, a scenario or Nav2's parameters
    #[arg(long, value_name = "F.yaml")]
    robot: Option<PathBuf>,
    /// Change a value of the scenario, such as `people.0.rate=0.5`; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// By default one for each core; the result is the same with any number
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
    /// Leave out what takes further runs: `crowd_delay`, and the built-in planners' figures in the scorecard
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
        let setting = Setting::new(load(&self.scenario, &with_robot(self.robot.as_deref(), &self.set))?)?;
        let episode = Episode::new(&setting, self.seed.unwrap_or(setting.scenario().seed())).extra_runs(!self.no_delay);
        let mut simulation = episode.start()?;
        let interrupt = signals::watch()?;
        let mut outputs = RunOutputs::create(&self.paths, &simulation)?;
        let played =
            episode.play(&mut simulation, &interrupt, |simulation, plans| outputs.observe(simulation, plans))?;
        let Some((scorer, summary)) = played else {
            outputs.abandon()?;
            warn(format_args!("interrupted at {} s", simulation.time()));
            return Ok(Outcome::Interrupted);
        };
        outputs.finish(&simulation, &scorer, &summary)?;
        let result = episode.result(summary);
        print(&if self.json { result.to_json() } else { result.to_string() })?;
        Ok(Outcome::of(result.passed()))
    }
}
