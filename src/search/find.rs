//! A search, as a user's program sets it up.

use std::num::NonZeroU16;
use std::path::PathBuf;
use std::sync::Arc;

use indicatif::ProgressBar;

use super::findings::FindResult;
use super::run::{FindArgs, search};
use super::trials::InProcess;
use crate::harness::{Interrupt, Planners};
use crate::{Error, Planner, Simulation};

/// A search for a small scene in which a planner misses a scenario's `expect`, as `crowdloop find` makes it.
///
/// ```
/// use crowdloop::{Command, Find, Observation, Planner};
///
/// struct StraightOn;
///
/// impl Planner for StraightOn {
///     fn plan(&mut self, _: &Observation) -> Command {
///         Command::Twist { speed: 1.0, yaw_rate: 0.0 }
///     }
/// }
///
/// let search = Find::new("standard@2/perpendicular_traffic").budget(10).shrink_budget(30).failures(1);
/// let result = search.planner("straight on", |_, _| Box::new(StraightOn)).run()?;
/// assert!(result.failures[0].people < result.failures[0].people_before, "{result}");
/// # Ok::<(), crowdloop::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Find {
    args: FindArgs,
    planners: Planners,
}

impl Find {
    /// `scenario` is a file or a built-in name.
    pub fn new(scenario: impl Into<PathBuf>) -> Self {
        Self { args: FindArgs { scenario: scenario.into(), ..FindArgs::default() }, planners: Planners::OfScenario }
    }

    /// Drives every robot with your own planner, as [`Suite::planner`](crate::Suite::planner) does.
    pub fn planner(
        mut self,
        name: impl Into<String>,
        factory: impl Fn(&Simulation, usize) -> Box<dyn Planner> + Send + Sync + 'static,
    ) -> Self {
        self.planners = Planners::External { name: name.into(), factory: Arc::new(factory) };
        self
    }

    /// The most episodes to search for. The default is 500.
    pub fn budget(mut self, episodes: usize) -> Self {
        self.args.budget = Some(episodes);
        self
    }

    /// The most episodes to shrink one failure for. The default is 400.
    pub fn shrink_budget(mut self, episodes: usize) -> Self {
        self.args.shrink_budget = Some(episodes);
        self
    }

    /// Stops after so many distinct failures. The default is 3.
    pub fn failures(mut self, count: usize) -> Self {
        self.args.failures = Some(count);
        self
    }

    /// The seed of the search. The default is the scenario's.
    pub fn seed(mut self, seed: u64) -> Self {
        self.args.seed = Some(seed);
        self
    }

    /// Changes a value of the scenario, such as `robots.0.radius=0.4`. Call it once for each change.
    pub fn set(mut self, assignment: impl Into<String>) -> Self {
        self.args.set.push(assignment.into());
        self
    }

    /// How many threads to use. The default, 0, means one for each core.
    pub fn threads(mut self, count: usize) -> Self {
        self.args.threads = NonZeroU16::new(count.try_into().unwrap_or(u16::MAX));
        self
    }

    /// Writes the first failure's scene to this file, and further ones beside it.
    pub fn output(mut self, path: impl Into<PathBuf>) -> Self {
        self.args.output = Some(path.into());
        self
    }

    /// Writes a page that replays the first failure, and further ones beside it.
    pub fn report(mut self, path: impl Into<PathBuf>) -> Self {
        self.args.report = Some(path.into());
        self
    }

    /// Runs the search and writes the files. It prints nothing. A failure that is found is not an error.
    pub fn run(&self) -> Result<FindResult, Error> {
        let interrupt = Interrupt::default();
        let player = InProcess { planners: &self.planners, interrupt: &interrupt };
        search(&self.args, &player, None, &interrupt, ProgressBar::hidden()).map(|(result, _)| result)
    }
}
