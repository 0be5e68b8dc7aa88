//! `crowdloop merge`: the shards of a test as one result.

use std::path::{Path, PathBuf};

use super::outcome::Outcome;
use super::{signals, test};
use crate::Error;
use crate::evaluation::{EpisodeRecord, FileVersion, Results};
use crate::harness::{Interrupt, Planners, record_replay};
use crate::output::{Replay, SuiteOutputs, SuitePaths, warn};

#[derive(clap::Args)]
pub struct Args {
    /// What `crowdloop test --shard I/N -o F.json` wrote, in any order
    #[arg(required = true, value_name = "F.json")]
    shards: Vec<PathBuf>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    paths: SuitePaths,
}

impl Args {
    pub fn run(self) -> Result<Outcome, Error> {
        let results = Results::merge(&self.shards)?;
        let interrupt = signals::watch()?;
        let inputs: Vec<&Path> = self.shards.iter().map(PathBuf::as_path).collect();
        let mut outputs = SuiteOutputs::create(&self.paths, &inputs)?;
        for episode in outputs.wanted(&results) {
            let job = episode.job();
            match replay_of(&results, episode, &interrupt) {
                _ if interrupt.is_raised() => return Ok(Outcome::Interrupted),
                Ok(replay) => outputs.offer(&results, job, || replay),
                Err(error) => warn(format_args!("warning: the report has no replay of seed {}: {error}", job.seed)),
            }
        }
        outputs.finish(&results)?;
        test::conclude(&results, self.json)
    }
}

/// Shards hold no trajectories, so an episode is run again to be shown.
fn replay_of(results: &Results, episode: &EpisodeRecord, interrupt: &Interrupt) -> Result<Replay, Error> {
    let case = &results.cases[episode.case].case;
    if results.external_planner.is_some() {
        return Err(Error::new(&case.source, "was driven by an external planner"));
    }
    if results.version.crowd_version != FileVersion::current().crowd_version {
        return Err(Error::new(&case.source, "was run with another version of the crowd"));
    }
    let (replay, is_same) = record_replay(&case.reload()?, &episode.summary, &Planners::OfScenario, interrupt)?;
    if is_same { Ok(replay) } else { Err(Error::new(&case.source, "comes out differently with this build")) }
}
