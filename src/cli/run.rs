//! `crowdloop run`: one episode.

use std::num::NonZeroU16;
use std::path::PathBuf;

use super::caller::{Caller, PlannerArgs};
use super::load::load;
use super::outcome::Outcome;
use crate::harness::{thread_count, thread_pool};
use crate::output::{OutputFile, RunOutputs, RunPaths, print, warn};
use crate::scenario::with_robot;
use crate::{Episode, EpisodeResult, Error, Setting};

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
    #[command(flatten)]
    planner: PlannerArgs,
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
    pub fn run(self, caller: &Caller) -> Result<Outcome, Error> {
        let Some(result) = self.execute(caller)? else { return Ok(Outcome::Interrupted) };
        print(&if self.json { result.to_json() } else { result.to_string() })?;
        Ok(Outcome::of(result.passed()))
    }

    /// Runs the episode and writes its files. `None` if it is interrupted.
    pub fn execute(&self, caller: &Caller) -> Result<Option<EpisodeResult>, Error> {
        thread_pool(thread_count(self.threads))?.install(|| self.execute_in_pool(caller))
    }

    fn execute_in_pool(&self, caller: &Caller) -> Result<Option<EpisodeResult>, Error> {
        let setting = Setting::new(load(&self.scenario, &with_robot(self.robot.as_deref(), &self.set))?)?;
        let episode = Episode::new(&setting, self.seed.unwrap_or(setting.scenario().seed())).extra_runs(!self.no_delay);
        let mut simulation = episode.start()?;
        let interrupt = caller.interrupt()?;
        let planners = caller.planners(&self.planner, &interrupt)?;
        let inputs = Vec::from_iter(planners.file().into_iter().chain(self.robot.as_deref()));
        OutputFile::check_distinct(&inputs, self.paths.all())?;
        let episode = episode.driven_by(planners);
        let mut outputs = RunOutputs::create(&self.paths, &simulation)?.driven_by(episode.external_planner());
        let played =
            episode.play(&mut simulation, &interrupt, |simulation, plans| outputs.observe(simulation, plans))?;
        let Some((scorer, summary)) = played else {
            outputs.abandon()?;
            warn(format_args!("interrupted at {} s", simulation.time()));
            return Ok(None);
        };
        outputs.finish(&simulation, &scorer, &summary)?;
        Ok(Some(episode.result(summary)))
    }
}
