//! A test of many episodes, as a user's program sets it up.

use std::num::NonZeroU16;
use std::path::PathBuf;
use std::sync::Arc;

use super::inputs::files_read_by;
use super::interrupt::Interrupt;
use super::planners::Planners;
use super::suite_result::SuiteResult;
use super::suite_run::SuiteRun;
use crate::evaluation::{Results, Sweep, SweepArgs};
use crate::output::{SuiteOutputs, SuitePaths};
use crate::{Error, Planner, Simulation};

/// Scenarios by crowd models by seeds, to run on all cores and judge, as `crowdloop test` does.
///
/// ```
/// use crowdloop::{Command, Observation, Planner, Suite};
///
/// struct StandsStill;
///
/// impl Planner for StandsStill {
///     fn plan(&mut self, _: &Observation) -> Command {
///         Command::STOP
///     }
/// }
///
/// let result = Suite::new(["standard/narrow_doorway"])
///     .models(["anticipation", "social_force"])
///     .seeds(2)
///     .set("duration=5")
///     .extra_runs(false)
///     .planner("stands still", |_, _| Box::new(StandsStill))
///     .run()?;
/// assert_eq!(result.episodes().count(), 4);
/// assert!(!result.passed());
/// # Ok::<(), crowdloop::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Suite {
    sweep: SweepArgs,
    planners: Planners,
    threads: Option<NonZeroU16>,
    paths: SuitePaths,
}

impl Suite {
    /// Each of `scenarios` is a file, a folder of them, a built-in name, or a standard suite such as `standard@2`.
    pub fn new(scenarios: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let sweep = SweepArgs { scenarios: scenarios.into_iter().map(Into::into).collect(), ..SweepArgs::default() };
        Self { sweep, planners: Planners::OfScenario, threads: None, paths: SuitePaths::default() }
    }

    /// Drives every robot with your own planner, which the results and the report call `name`.
    ///
    /// `factory` is called for each robot of each episode, with the simulation at time 0 and the robot's index.
    /// It is called from several threads, and again for each episode that the report replays.
    pub fn planner(
        mut self,
        name: impl Into<String>,
        factory: impl Fn(&Simulation, usize) -> Box<dyn Planner> + Send + Sync + 'static,
    ) -> Self {
        self.planners = Planners::External { name: name.into(), factory: Arc::new(factory) };
        self
    }

    /// How many seeds to run of each scenario under each model. The default is 10.
    pub fn seeds(mut self, count: u64) -> Self {
        self.sweep.seeds = Some(count);
        self
    }

    /// The first seed. The default is each scenario's own.
    pub fn first_seed(mut self, seed: u64) -> Self {
        self.sweep.first_seed = Some(seed);
        self
    }

    /// The names of the crowd models, or `all`. The default is each scenario's own.
    pub fn models(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.sweep.models = names.into_iter().map(Into::into).collect();
        self
    }

    /// Puts the robot of this file into every scenario, as `--robot` does.
    pub fn robot(mut self, file: impl Into<std::path::PathBuf>) -> Self {
        self.sweep.robot = Some(file.into());
        self
    }

    /// Changes a value of every scenario, such as `robots.0.radius=0.4`. Call it once for each change.
    pub fn set(mut self, assignment: impl Into<String>) -> Self {
        self.sweep.set.push(assignment.into());
        self
    }

    /// Whether to make the further runs that `crowd_delay` and the built-in planners' columns of the scorecard
    /// need. It is on by default, and `false` is the same as `--no-delay`.
    pub fn extra_runs(mut self, is_on: bool) -> Self {
        self.sweep.no_delay = !is_on;
        self
    }

    /// How many threads to use. The default, 0, means one for each core.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = NonZeroU16::new(count.try_into().unwrap_or(u16::MAX));
        self
    }

    /// Writes the results as JSON, which `crowdloop compare` reads.
    pub fn json(mut self, path: impl Into<PathBuf>) -> Self {
        self.paths.output = Some(path.into());
        self
    }

    /// Writes the verdict as JUnit XML.
    pub fn junit(mut self, path: impl Into<PathBuf>) -> Self {
        self.paths.junit = Some(path.into());
        self
    }

    /// Writes an HTML page with the results, and with replays of the worst episodes.
    pub fn report(mut self, path: impl Into<PathBuf>) -> Self {
        self.paths.report = Some(path.into());
        self
    }

    /// Runs every episode afresh, and writes the files. It prints nothing, and keeps no journal to resume from.
    /// A missed expectation is not an error: see [`SuiteResult::passed`].
    ///
    /// # Panics
    ///
    /// If your planner panics. No file is written then.
    pub fn run(&self) -> Result<SuiteResult, Error> {
        if self.sweep.scenarios.is_empty() {
            return Err(Error::new("suite", "needs at least one scenario"));
        }
        let mut sweep = Sweep::prepare(&self.sweep)?;
        let files = files_read_by(&sweep, &self.planners);
        let mut outputs = SuiteOutputs::create(&self.paths, &Vec::from_iter(files.iter().map(PathBuf::as_path)))?;
        let mut results = Results::new(&sweep, self.planners.external_name());
        let interrupt = Interrupt::default();
        let run = SuiteRun { sweep: &sweep, planners: &self.planners, threads: self.threads, interrupt: &interrupt };
        run.complete(&mut results, |_| Ok(()))?;
        let warnings = run.add_replays(&results, &mut outputs)?;
        sweep.warnings.extend(warnings);
        outputs.finish(&results)?;
        Ok(SuiteResult::new(results, sweep))
    }
}
