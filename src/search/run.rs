//! The search from its arguments to its result.

use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use super::failure::{Missed, Signature};
use super::fairness::fair_time;
use super::findings::FindResult;
use super::outputs::{Outputs, numbered};
use super::proposal::Proposal;
use super::shrink::Shrinking;
use super::space::{Range, Space};
use super::trials::{Player, Stop, Trial, Trials};
use crate::evaluation::FileVersion;
use crate::harness::{Interrupt, thread_count};
use crate::output::OutputFile;
use crate::random::Stream;
use crate::scenario::planner::PlannerKind;
use crate::scenario::with_robot;
use crate::{Error, Scenario};

const DEFAULT_BUDGET: usize = 500;
const DEFAULT_SHRINK_BUDGET: usize = 400;
const DEFAULT_FAILURES: usize = 3;
const MOST_FAILURES: usize = 100;
/// The mixture is fitted again after a batch of this share of the episodes so far, within these counts. The size does
/// not depend on the threads, so neither does the result.
const BATCH_SHARE: usize = 8;
const SMALLEST_BATCH: usize = 2;
const LARGEST_BATCH: usize = 64;
/// A failure can turn out a copy only once it is shrunk. So many are shrunk for each one that is wanted, at most.
const SHRINKS_A_FAILURE: usize = 3;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct FindArgs {
    /// A scenario file, or a name from `crowdloop list`
    pub scenario: PathBuf,
    /// The most episodes to search for; shrinking takes more [default: 500]
    #[arg(long, value_name = "EPISODES")]
    pub budget: Option<usize>,
    /// The most episodes to shrink one failure for [default: 400]
    #[arg(long, value_name = "EPISODES")]
    pub shrink_budget: Option<usize>,
    /// Stop after so many distinct failures [default: 3]
    #[arg(long, value_name = "N")]
    pub failures: Option<usize>,
    /// The seed of the search; by default the scenario's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Use your own robot, from a file of its keys, a scenario or Nav2's parameters
    #[arg(long, value_name = "F.yaml")]
    pub robot: Option<PathBuf>,
    /// Change a value of the scenario, such as `people.0.rate=0.5`; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Also search this range of a value, such as `people.0.rate=0.2..1.0`; repeatable
    #[arg(long, value_name = "KEY=MIN..MAX")]
    pub vary: Vec<Range>,
    /// By default one for each core; the result is the same with any number
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroU16>,
    /// The scene of the first failure; further ones go to F-2.yaml and so on
    #[arg(short, long, value_name = "F.yaml")]
    pub output: Option<PathBuf>,
    /// One page that replays the first failure; further ones go to F-2.html and so on
    #[arg(long, value_name = "F.html")]
    pub report: Option<PathBuf>,
}

struct Search<'a> {
    space: &'a Space,
    outputs: Outputs<'a>,
    wanted: usize,
    shrink_budget: usize,
    /// Of each failure before and after shrinking, with the index of the finding that it belongs to.
    known: Vec<(Signature, usize)>,
    shrinks: usize,
    result: FindResult,
}

/// Searches, shrinks and writes the files. `built_in` is the planner that `player` uses, if that is a built-in one.
pub fn search(
    args: &FindArgs,
    player: &dyn Player,
    built_in: Option<PlannerKind>,
    interrupt: &Interrupt,
    progress: ProgressBar,
) -> Result<(FindResult, Vec<String>), Error> {
    let budget = args.budget.unwrap_or(DEFAULT_BUDGET);
    let wanted = args.failures.unwrap_or(DEFAULT_FAILURES);
    if budget == 0 || !(1..=MOST_FAILURES).contains(&wanted) {
        return Err(Error::new(
            "find",
            format!("the budget must be at least 1, and the failures from 1 to {MOST_FAILURES}"),
        ));
    }
    let space = Space::new(args.scenario.clone(), with_robot(args.robot.as_deref(), &args.set), args.vary.clone())?;
    let scenario = space.setting.scenario();
    check_outputs(args, wanted, scenario, player)?;
    progress.set_length(budget as u64);
    let trials = Trials::new(player, thread_count(args.threads), progress)?;
    let mut search = Search {
        space: &space,
        outputs: Outputs {
            trials: &trials,
            interrupt,
            file: args.output.as_deref(),
            report: args.report.as_deref(),
            built_in,
        },
        wanted,
        shrink_budget: args.shrink_budget.unwrap_or(DEFAULT_SHRINK_BUDGET),
        known: Vec::new(),
        shrinks: 0,
        result: FindResult {
            version: FileVersion::current(),
            scenario: scenario.name().into(),
            seed: args.seed.unwrap_or(scenario.seed()),
            external_planner: player.external_name(),
            passed: false,
            interrupted: false,
            budget,
            episodes: 0,
            passed_episodes: 0,
            unfair: 0,
            failures: Vec::new(),
        },
    };
    if let Err(Stop::Error(error)) = search.run() {
        return Err(error);
    }
    let mut result = search.result;
    result.interrupted = interrupt.is_raised();
    result.passed = result.failures.is_empty() && result.passed_episodes > 0 && !result.interrupted;
    Ok((result, scenario.warnings().to_vec()))
}

/// Finds a bad path before the search and not after it.
fn check_outputs(args: &FindArgs, wanted: usize, scenario: &Scenario, player: &dyn Player) -> Result<(), Error> {
    let given = || args.output.iter().chain(&args.report);
    let all: Vec<PathBuf> = given().flat_map(|path| (1..=wanted).map(|number| numbered(path, number))).collect();
    let files = scenario.files();
    let inputs: Vec<&Path> =
        files.iter().chain(&args.robot).map(PathBuf::as_path).chain(player.planner_file()).collect();
    OutputFile::check_distinct(&inputs, &all)?;
    given().try_for_each(|path| OutputFile::create(path).map(drop))
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Stop> {
        let trials = self.outputs.trials;
        let mut proposal = Proposal::new(self.space);
        let mut has_run = false;
        while self.result.episodes < self.result.budget {
            let done = self.result.episodes;
            let count = (done / BATCH_SHARE).clamp(SMALLEST_BATCH, LARGEST_BATCH).min(self.result.budget - done);
            let numbers: Vec<u64> = (done..done + count).map(|number| number as u64).collect();
            trials.progress.set_message(format!("{} found", self.result.failures.len()));
            let batch = trials.each(&numbers, |&number| {
                let scene = proposal.draw(&mut Stream::new(self.result.seed, "find", &[number]));
                scene.map_or(Ok(None), |scene| trials.run(&scene)).inspect(|_| trials.progress.inc(1))
            });
            for trial in batch {
                let trial = trial?;
                self.result.episodes += 1;
                let Some(trial) = trial else { continue };
                has_run = true;
                self.result.passed_episodes += usize::from(trial.summary.passed);
                proposal.learn(&trial);
                self.follow_up(trial)?;
                if self.result.failures.len() == self.wanted || self.shrinks == SHRINKS_A_FAILURE * self.wanted {
                    return Ok(());
                }
            }
        }
        // Or a planner would pass that was never run.
        let refusal =
            || Stop::Error(Error::new(&self.result.scenario, "none of the scenes that were drawn from it could start"));
        has_run.then_some(()).ok_or_else(refusal)
    }

    /// Counts the failure as a copy, if it is one.
    fn merge(&mut self, signature: &Signature) -> Option<usize> {
        let &(_, index) = self.known.iter().find(|(known, _)| signature.is_copy_of(known))?;
        self.result.failures[index].copies += 1;
        Some(index)
    }

    /// Shrinks and writes the trial's failure, if it has a fair one that is new.
    fn follow_up(&mut self, trial: Trial) -> Result<(), Stop> {
        let Outputs { trials, interrupt, .. } = self.outputs;
        let if_fair = |missed| fair_time(&missed, &trial, interrupt).map(|time| time.zip(Some(missed))).transpose();
        let Some((time, missed)) = Missed::all_in(&trial, &trial.summary).into_iter().find_map(if_fair).transpose()?
        else {
            self.result.unfair += usize::from(!trial.summary.passed);
            return Ok(());
        };
        let before = Signature::new(&trial, &missed, time);
        if self.merge(&before).is_some() {
            return Ok(());
        }
        self.shrinks += 1;
        let people_before = trial.log.movers.len();
        trials.progress.set_message(format!("shrinking: {people_before} people left"));
        let mut shrinking = Shrinking::new(trials, interrupt, trial, missed, time);
        let end = shrinking.run(self.shrink_budget);
        let after = Signature::new(&shrinking.best, &shrinking.missed, shrinking.time);
        let index = match self.merge(&after) {
            Some(index) => index,
            None => {
                let index = self.result.failures.len();
                let finding = self.outputs.write(&shrinking, index + 1, self.result.episodes, people_before);
                self.result.failures.push(finding.map_err(Stop::Error)?);
                index
            }
        };
        self.known.extend([(before, index), (after, index)]);
        end
    }
}
