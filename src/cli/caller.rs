//! Who runs a subcommand: a shell, or a Python program that brings its own planner and handles Ctrl-C itself.

use std::ffi::OsString;
use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;
use serde::de::value::{self, StrDeserializer};

use super::signals;
use crate::Error;
use crate::harness::{Interrupt, Planners, PythonPlanner, WorkerCommand};
use crate::scenario::planner::PlannerKind;

#[derive(clap::Args)]
pub struct PlannerArgs {
    /// Drive every robot with this planner: a built-in name, or `FILE.py:NAME` or `MODULE:NAME` for one in Python
    #[arg(long, value_name = "PLANNER")]
    planner: Option<String>,
    /// A Python planner fails its episode if it takes longer than this to load or to give one command
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = timeout)]
    planner_timeout: Duration,
}

fn timeout(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected seconds, above 0")
}

/// A Python program's planner.
pub enum OwnPlanner {
    /// Its name, and what `crowdloop._host` loads it from in a worker.
    ForWorkers(String, Vec<u8>),
    /// One that stays in the program's interpreter.
    Loaded(Arc<PythonPlanner>),
}

/// What a subcommand needs to know of whoever runs it. The default is a shell.
#[derive(Default)]
pub struct Caller {
    /// The interpreter for Python planners, unless `CROWDLOOP_PYTHON` names one; by default `python3`.
    pub python: Option<OsString>,
    /// It takes the place of `--planner`.
    pub planner: Option<OwnPlanner>,
    /// With this, the command leaves signals alone.
    pub interrupt: Option<Interrupt>,
}

impl Caller {
    pub(super) fn interrupt(&self) -> Result<Interrupt, Error> {
        self.interrupt.clone().map_or_else(signals::watch, Ok)
    }

    pub(super) fn planners(&self, args: &PlannerArgs, interrupt: &Interrupt) -> Result<Planners, Error> {
        let python = std::env::var_os("CROWDLOOP_PYTHON").or(self.python.clone()).unwrap_or_else(|| "python3".into());
        let command = WorkerCommand { python, timeout: args.planner_timeout };
        let planner = match (&self.planner, &args.planner) {
            (Some(OwnPlanner::Loaded(planner)), _) => return Ok(Planners::Python(planner.clone())),
            (Some(OwnPlanner::ForWorkers(name, source)), _) => {
                PythonPlanner::in_workers(name, source, command, interrupt)
            }
            (None, Some(name)) if name.contains([':', '.']) => PythonPlanner::named(name, command, interrupt),
            (None, Some(name)) => return built_in(name).map(Planners::BuiltIn),
            (None, None) => return Ok(Planners::OfScenario),
        };
        Ok(Planners::Python(Arc::new(planner?)))
    }
}

fn built_in(name: &str) -> Result<PlannerKind, Error> {
    PlannerKind::deserialize(StrDeserializer::<value::Error>::new(name))
        .map_err(|cause| Error::new("--planner", format_args!("{cause}, or FILE.py:NAME for a planner in Python")))
}
