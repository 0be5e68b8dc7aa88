//! `crowdloop find`: a search for a small scene that breaks the planner.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::caller::{Caller, PlannerArgs};
use super::outcome::Outcome;
use crate::harness::Planners;
use crate::output::{print, warn};
use crate::search::{FindArgs, InProcess, search};
use crate::{Error, FindResult};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    find: FindArgs,
    #[command(flatten)]
    planner: PlannerArgs,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, caller: &Caller) -> Result<Outcome, Error> {
        let result = self.execute(caller)?;
        print(&if self.json { result.to_json() } else { result.to_string() })?;
        Ok(if result.interrupted { Outcome::Interrupted } else { Outcome::of(result.passed) })
    }

    /// Searches and writes the files.
    pub fn execute(&self, caller: &Caller) -> Result<FindResult, Error> {
        let interrupt = caller.interrupt()?;
        let planners = caller.planners(&self.planner, &interrupt)?;
        let built_in = if let Planners::BuiltIn(kind) = planners { Some(kind) } else { None };
        let player = InProcess { planners: &planners, interrupt: &interrupt };
        // The bar shows only on a terminal.
        let style = ProgressStyle::with_template("{spinner} {wide_bar} {pos}/{len} episodes, {msg}");
        let bar =
            ProgressBar::new(0).with_style(style.expect("the template is sound")).with_finish(ProgressFinish::AndClear);
        let (result, warnings) = search(&self.find, &player, built_in, &interrupt, bar)?;
        warnings.iter().for_each(|warning| warn(format_args!("warning: {warning}")));
        Ok(result)
    }
}
