//! The verdict and the episodes of a test, as a user's program gets them.

use std::fmt;

use super::episode_result::EpisodeResult;
use crate::evaluation::{Results, Sweep};
use crate::output::text;

/// The verdict of a suite, and the result of each episode. It displays as `crowdloop test` prints it.
///
/// ```
/// use crowdloop::{Metric, Suite};
///
/// let result = Suite::new(["standard/narrow_doorway"]).seeds(2).set("duration=5").extra_runs(false).run()?;
/// for episode in result.episodes() {
///     println!("seed {} drove {:?} m", episode.seed(), episode.metric(Metric::PathLength));
/// }
/// println!("{result}");
/// # Ok::<(), crowdloop::Error>(())
/// ```
pub struct SuiteResult {
    results: Results,
    sweep: Sweep,
}

impl SuiteResult {
    pub(super) fn new(results: Results, sweep: Sweep) -> Self {
        Self { results, sweep }
    }

    /// Whether every scenario, under every model, met each of its bounds at that bound's `rate`.
    pub fn passed(&self) -> bool {
        self.results.passed
    }

    /// In the order of scenarios, then models, then seeds. Their JSON has an empty list of `encounters`.
    pub fn episodes(&self) -> impl Iterator<Item = EpisodeResult> {
        self.results.episodes.iter().map(|episode| {
            let setting = self.sweep.setting(episode.job());
            EpisodeResult::new(episode.summary.clone(), setting, self.results.external_planner.clone())
        })
    }

    /// What the command would warn of, such as a scenario that has no expectation and so always passes.
    pub fn warnings(&self) -> &[String] {
        &self.sweep.warnings
    }

    /// The scenarios that were not run because the robot does not fit them, each with the reason.
    pub fn left_out(&self) -> impl Iterator<Item = (&str, &str)> {
        self.results.left_out.iter().map(|it| (it.scenario.as_str(), it.cause.as_str()))
    }

    /// What `crowdloop test --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.results).expect("every key is text")
    }
}

impl fmt::Display for SuiteResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::suite(&self.results))
    }
}

impl fmt::Debug for SuiteResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SuiteResult").field("passed", &self.passed()).finish_non_exhaustive()
    }
}
