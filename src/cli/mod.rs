//! The `crowdloop` command: one file for each subcommand.

mod caller;
mod check;
mod compare;
mod find;
mod import;
mod list;
mod load;
mod merge;
mod new;
mod outcome;
mod replay;
mod run;
mod schema;
mod signals;
mod test;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Error;
use crate::evaluation::Journal;
use crate::output::{exit_status, text, warn};
pub use caller::{Caller, OwnPlanner};
use outcome::Outcome;

/// A crowd in the loop of a robot's planner.
///
/// Exit status: 0 passed, 1 an expectation failed, 2 bad input or an output that cannot be written.
#[derive(Parser)]
#[command(name = "crowdloop", version)]
struct Cli {
    #[command(subcommand)]
    command: CliCommand,
}

#[derive(Subcommand)]
enum CliCommand {
    /// Run one episode, without ROS
    Run(run::Args),
    /// Validate a scenario or a ROS map, and draw it
    Check(check::Args),
    /// Run scenarios by seeds by models by swept values, and give a verdict
    Test(test::Args),
    /// Search for an episode that the planner fails, and shrink it to a small scene
    Find(find::Args),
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

/// Runs the command line that the process was given.
pub fn main() -> ExitCode {
    ExitCode::from(exit_status_of(std::env::args_os(), &Caller::default()))
}

/// Runs a command line, which begins with the program's name.
pub fn exit_status_of(words: impl IntoIterator<Item = OsString>, caller: &Caller) -> u8 {
    let outcome = match Cli::parse_from(words).command {
        CliCommand::Run(args) => args.run(caller),
        CliCommand::Check(args) => args.run(),
        CliCommand::Test(args) => args.run(caller),
        CliCommand::Find(args) => args.run(caller),
        CliCommand::Compare(args) => args.run(),
        CliCommand::Merge(args) => args.run(),
        CliCommand::Replay(args) => args.run(),
        CliCommand::New(args) => args.run(),
        CliCommand::Import(args) => args.run(),
        CliCommand::Schema(args) => args.run(),
        CliCommand::List(args) => args.run(),
    };
    match outcome {
        Ok(Outcome::Passed) => 0,
        Ok(Outcome::Failed) => 1,
        Ok(Outcome::Interrupted) => exit_status::INTERRUPTED,
        Err(error) => {
            warn(format_args!("error: {error}"));
            exit_status::BAD_INPUT
        }
    }
}

/// What a subcommand would print.
pub struct Answer {
    /// With `--json`.
    pub json: String,
    /// Without it.
    pub text: String,
}

/// Runs `run`, `test` or `find` and writes its files, but prints no result. `None` if it is interrupted.
pub fn answer_to(words: impl IntoIterator<Item = OsString>, caller: &Caller) -> Result<Option<Answer>, Error> {
    let refuse = |fault: clap::Error| {
        Error::new("arguments", fault.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "))
    };
    Ok(match Cli::try_parse_from(words).map_err(refuse)?.command {
        CliCommand::Run(args) => args.execute(caller)?.map(|it| Answer { json: it.to_json(), text: it.to_string() }),
        CliCommand::Test(args) => args.execute(caller)?.map(|(results, journal)| {
            journal.into_iter().for_each(Journal::discard);
            Answer { json: serde_json::json!(results).to_string(), text: text::suite(&results) }
        }),
        CliCommand::Find(args) => {
            Some(args.execute(caller)?).map(|it| Answer { json: it.to_json(), text: it.to_string() })
        }
        _ => return Err(Error::new("arguments", "only `run`, `test` and `find` give an answer")),
    })
}
