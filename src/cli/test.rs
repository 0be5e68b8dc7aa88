//! `crowdloop test`: many episodes on all cores, and a verdict.

use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::caller::{Caller, PlannerArgs};
use super::outcome::Outcome;
use crate::Error;
use crate::evaluation::{Journal, Results, Sweep, SweepArgs};
use crate::harness::{Planners, SuiteRun, files_read_by};
use crate::output::{OutputFile, SuiteOutputs, SuitePaths, print, print_json, text, warn};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sweep: SweepArgs,
    #[command(flatten)]
    planner: PlannerArgs,
    /// By default one for each core; the results are the same with any number
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
    /// Where finished episodes are kept until the end, for the same command to resume from [default: in ~/.cache]
    #[arg(long, value_name = "FILE")]
    journal: Option<PathBuf>,
    /// Print the results as JSON, with every metric of every episode
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    paths: SuitePaths,
}

impl Args {
    pub fn run(self, caller: &Caller) -> Result<Outcome, Error> {
        let Some((results, journal)) = self.execute(caller)? else { return Ok(Outcome::Interrupted) };
        let outcome = conclude(&results, self.json)?;
        journal.into_iter().for_each(Journal::discard);
        Ok(outcome)
    }

    /// Runs the test and writes its files. The journal is for the caller to discard. `None` if it is interrupted.
    pub fn execute(&self, caller: &Caller) -> Result<Option<(Results, Option<Journal>)>, Error> {
        let sweep = Sweep::prepare(&self.sweep)?;
        sweep.warnings.iter().for_each(|warning| warn(format_args!("warning: {warning}")));
        let interrupt = caller.interrupt()?;
        let planners = caller.planners(&self.planner, &interrupt)?;
        let files = files_read_by(&sweep, &planners);
        let inputs: Vec<&Path> = files.iter().map(PathBuf::as_path).collect();
        OutputFile::check_distinct(&inputs, self.paths.all().chain(&self.journal))?;
        let mut outputs = SuiteOutputs::create(&self.paths, &inputs)?;
        let mut results = Results::new(&sweep, planners.external_name());
        let mut journal = self.resume(&sweep, &planners, &mut results)?;
        let run = SuiteRun { sweep: &sweep, planners: &planners, threads: self.threads, interrupt: &interrupt };
        complete_with_progress(&run, &mut results, &mut journal)?;
        let unrepeatable = run.add_replays(&results, &mut outputs)?;
        if interrupt.is_raised() {
            let hint = if journal.is_some() { "; the same command resumes" } else { "" };
            warn(format_args!("interrupted after {} of {} episodes{hint}", results.episodes.len(), sweep.jobs().len()));
            return Ok(None);
        }
        unrepeatable.iter().for_each(|warning| warn(format_args!("warning: {warning}")));
        outputs.finish(&results)?;
        Ok(Some((results, journal)))
    }

    /// Opens the journal and takes up its episodes. Failing to open it is an error only if `--journal` named it.
    fn resume(&self, sweep: &Sweep, planners: &Planners, results: &mut Results) -> Result<Option<Journal>, Error> {
        let planner = planners.external_name();
        let opened = match &self.journal {
            Some(path) => Some(Journal::open(path, sweep, planner.as_deref())?),
            // Its code may have changed since, and episodes of the old code would be taken for the new one's.
            None if matches!(planners, Planners::Python(_)) => None,
            None => Journal::usual_path(sweep, planner.as_deref())
                .and_then(|path| Journal::open(&path, sweep, planner.as_deref()).ok()),
        };
        let Some((journal, episodes)) = opened else { return Ok(None) };
        if !episodes.is_empty() {
            warn(format_args!("resuming: {} of {} episodes are done", episodes.len(), sweep.jobs().len()));
        }
        results.episodes = episodes;
        Ok(Some(journal))
    }
}

/// Runs the missing episodes. Each one that ends moves the progress bar and goes into the journal.
fn complete_with_progress(run: &SuiteRun, results: &mut Results, journal: &mut Option<Journal>) -> Result<(), Error> {
    let bar = progress_bar(run.sweep.jobs().len(), results.episodes.len());
    let mut failed = 0;
    run.complete(results, |episode| {
        failed += usize::from(!episode.summary.passed);
        bar.set_message(format!("{failed} failed"));
        bar.inc(1);
        journal.iter_mut().try_for_each(|journal| journal.append(episode))
    })
}

/// The bar shows only on a terminal.
fn progress_bar(total: usize, done: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} episodes, {msg}, {eta} to go");
    let bar = ProgressBar::new(total as u64).with_style(style.expect("the template is sound"));
    bar.with_position(done as u64).with_message("0 failed").with_finish(ProgressFinish::AndClear)
}

/// Prints the verdict.
pub fn conclude(results: &Results, as_json: bool) -> Result<Outcome, Error> {
    if as_json {
        text::advice(results).iter().for_each(|line| warn(format_args!("{}", text::printable(line))));
    }
    if as_json { print_json(results) } else { print(&text::suite(results)) }.map(|()| Outcome::of(results.passed))
}
