//! One episode, from its start to its verdict.

use std::sync::Arc;

use super::episode_result::EpisodeResult;
use super::interrupt::Interrupt;
use super::planners::Planners;
use super::play::play;
use crate::evaluation::{BASELINES, ReferenceValues, Scorer, Summary};
use crate::output::Plan;
use crate::{Error, Planner, Setting, Simulation};

/// One episode to run and judge, as `crowdloop run` does.
///
/// ```
/// use crowdloop::{Command, Episode, Metric, Observation, Planner, Scenario, Setting};
///
/// struct StraightOn;
///
/// impl Planner for StraightOn {
///     fn plan(&mut self, _: &Observation) -> Command {
///         Command::Twist { speed: 1.0, yaw_rate: 0.0 }
///     }
/// }
///
/// let yaml = "{robots: [{start: [0, 0, 0], goal: [5, 0]}], expect: {success: true}}";
/// let setting = Setting::new(Scenario::parse("empty floor", yaml, &[])?)?;
/// let result = Episode::new(&setting, 1).planner("straight on", |_, _| Box::new(StraightOn)).run()?;
/// assert!(result.passed(), "{result}");
/// assert!(result.metric(Metric::TimeToGoal).is_some_and(|seconds| seconds < 6.0));
/// # Ok::<(), crowdloop::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Episode {
    setting: Setting,
    seed: u64,
    planners: Planners,
    has_extra_runs: bool,
}

impl Episode {
    /// The episode with this seed, driven by the planners that the scenario names.
    pub fn new(setting: &Setting, seed: u64) -> Self {
        Self { setting: setting.clone(), seed, planners: Planners::OfScenario, has_extra_runs: true }
    }

    /// Drives every robot with your own planner, which the result calls `name`.
    ///
    /// `factory` is called once for each robot, with the simulation at time 0 and the robot's index.
    pub fn planner(
        mut self,
        name: impl Into<String>,
        factory: impl Fn(&Simulation, usize) -> Box<dyn Planner> + Send + Sync + 'static,
    ) -> Self {
        self.planners = Planners::External { name: name.into(), factory: Arc::new(factory) };
        self
    }

    /// Whether to make the further runs that `crowd_delay` and the built-in planners' columns of the scorecard
    /// need. It is on by default, and `false` is the same as `--no-delay`.
    pub fn extra_runs(mut self, is_on: bool) -> Self {
        self.has_extra_runs = is_on;
        self
    }

    /// Runs it on the current rayon thread pool. A missed expectation is not an error: see [`EpisodeResult::passed`].
    pub fn run(&self) -> Result<EpisodeResult, Error> {
        let played = self.play(&mut self.start()?, &Interrupt::default(), |_, _| Ok(()))?;
        let (_, summary) = played.expect("nobody else holds the interrupt");
        Ok(self.result(summary))
    }

    pub(crate) fn driven_by(self, planners: Planners) -> Self {
        Self { planners, ..self }
    }

    pub(crate) fn external_planner(&self) -> Option<String> {
        self.planners.external_name()
    }

    pub(crate) fn start(&self) -> Result<Simulation, Error> {
        Simulation::new(&self.setting, self.seed)
    }

    /// Runs the simulation that `start` gave, and shows `observe` each step. `None` if it is interrupted.
    pub(crate) fn play(
        &self,
        simulation: &mut Simulation,
        interrupt: &Interrupt,
        observe: impl FnMut(&Simulation, &dyn Fn(usize) -> Plan) -> Result<(), Error>,
    ) -> Result<Option<(Scorer, Summary)>, Error> {
        let reference_values = ReferenceValues::new(&self.setting, self.has_extra_runs);
        let baselines: &[_] = if self.has_extra_runs { &BASELINES } else { &[] };
        play(simulation, &self.planners, &reference_values, baselines, interrupt, observe)
    }

    pub(crate) fn result(&self, summary: Summary) -> EpisodeResult {
        EpisodeResult::new(summary, &self.setting, self.external_planner())
    }
}
