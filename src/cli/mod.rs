//! The `crowdloop` command: one file for each subcommand.

mod check;
mod compare;
mod episode;
mod import;
mod interrupt;
mod list;
mod merge;
mod new;
mod replay;
mod run;
mod schema;
mod test;

use std::num::NonZeroU16;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use serde::Serialize;

use crate::output::{print, warn};
use crate::{Error, Scenario};

/// A crowd in the loop of a robot's planner.
///
/// Exit status: 0 passed, 1 an expectation failed, 2 bad input or an output that cannot be written.
#[derive(Parser)]
#[command(name = "crowdloop", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run one episode, without ROS
    Run(run::Args),
    /// Validate a scenario or a ROS map, and draw it
    Check(check::Args),
    /// Run scenarios by seeds by models by swept values, and give a verdict
    Test(test::Args),
    /// Set two results of `test` side by side, and fail on a significant regression
    Compare(compare::Args),
    /// Join the shards of a test
    Merge(merge::Args),
    /// Run a recording's commands again, and confirm its trajectories
    Replay(replay::Args),
    /// Write a runnable, commented scenario for your own map
    New(new::Args),
    /// Make a scenario of a pedsim_ros or HuNavSim file
    Import(import::Args),
    /// Print the scenario format as a JSON Schema, for editors
    Schema(schema::Args),
    /// Name the built-in scenarios
    List(list::Args),
}

/// How a command that could do its job ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Passed,
    Failed,
    Interrupted,
}

impl Outcome {
    fn of(passed: bool) -> Self {
        if passed { Self::Passed } else { Self::Failed }
    }
}

/// Runs the command line that the process was given.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Run(args) => args.run(),
        Command::Check(args) => args.run(),
        Command::Test(args) => args.run(),
        Command::Compare(args) => args.run(),
        Command::Merge(args) => args.run(),
        Command::Replay(args) => args.run(),
        Command::New(args) => args.run(),
        Command::Import(args) => args.run(),
        Command::Schema(args) => args.run(),
        Command::List(args) => args.run(),
    };
    ExitCode::from(match outcome {
        Ok(Outcome::Passed) => 0,
        Ok(Outcome::Failed) => 1,
        Ok(Outcome::Interrupted) => 130,
        Err(error) => {
            warn(format_args!("error: {error}"));
            2
        }
    })
}

/// Reads a scenario and passes its warnings on.
fn load(scenario: &Path, overrides: &[String]) -> Result<Scenario, Error> {
    let scenario = Scenario::load(scenario, overrides)?;
    scenario.warnings().iter().for_each(|warning| warn(format_args!("warning: {warning}")));
    Ok(scenario)
}

/// So many threads, or one for each core.
fn thread_count(given: Option<NonZeroU16>) -> usize {
    const MOST_THREADS: usize = 1024;
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    given.map_or_else(cores, |count| count.get().into()).min(MOST_THREADS)
}

fn thread_pool(count: usize) -> Result<rayon::ThreadPool, Error> {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().map_err(|fault| Error::new("--threads", fault))
}

fn print_json(value: &impl Serialize) -> Result<(), Error> {
    print(&serde_json::to_string(value).map_err(|fault| Error::new("standard output", fault))?)
}
