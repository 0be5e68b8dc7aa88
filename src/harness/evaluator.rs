//! Judging a simulation that the user's program steps.

use super::episode_result::EpisodeResult;
use crate::Simulation;
use crate::evaluation::{ReferenceValues, Scorer};

/// Measures and judges a [`Simulation`] that you step yourself.
///
/// Make it at time 0, and call [`observe`](Self::observe) once after every step. An episode fails if a step was not
/// observed, or if it is not over, since its metrics might then hide a fault.
///
/// ```
/// use crowdloop::{Command, Evaluator, Scenario, Setting, Simulation};
///
/// let yaml = "{robots: [{start: [0, 0, 0], goal: [5, 0]}], expect: {success: true}}";
/// let mut simulation = Simulation::new(&Setting::new(Scenario::parse("empty floor", yaml, &[])?)?, 1)?;
/// let mut evaluator = Evaluator::new(&simulation, "straight on");
/// while !simulation.is_over() {
///     simulation.command(0, Command::Twist { speed: 1.0, yaw_rate: 0.0 });
///     simulation.step();
///     evaluator.observe(&simulation);
/// }
/// assert!(evaluator.result(&simulation).passed());
/// # Ok::<(), crowdloop::Error>(())
/// ```
pub struct Evaluator {
    scorer: Scorer,
    planner_name: String,
    observed_steps: u64,
    has_seen_every_step: bool,
}

impl Evaluator {
    /// `planner_name` is what the result calls whoever drives the robots.
    pub fn new(simulation: &Simulation, planner_name: impl Into<String>) -> Self {
        Self {
            scorer: Scorer::new(simulation),
            planner_name: planner_name.into(),
            observed_steps: 0,
            has_seen_every_step: steps_of(simulation) == 0,
        }
    }

    /// Measures the step that `simulation` has just made.
    pub fn observe(&mut self, simulation: &Simulation) {
        self.observed_steps += 1;
        self.has_seen_every_step &= steps_of(simulation) == self.observed_steps;
        self.scorer.observe(simulation);
    }

    /// The metrics so far, and the verdict. As with `--no-delay`, `crowd_delay` is measured only if `expect` bounds it.
    pub fn result(&self, simulation: &Simulation) -> EpisodeResult {
        let reference_values = ReferenceValues::new(simulation.setting(), false);
        self.result_against(simulation, &reference_values, "the simulation was not stepped to its end")
    }

    /// An episode that is not over fails with `why_unfinished` as the reason.
    pub(crate) fn result_against(
        &self,
        simulation: &Simulation,
        reference_values: &ReferenceValues,
        why_unfinished: &str,
    ) -> EpisodeResult {
        let mut summary = self.scorer.summary(simulation, reference_values);
        if !simulation.is_over() {
            summary.abort(why_unfinished);
        }
        if !self.has_seen_every_step || steps_of(simulation) != self.observed_steps {
            summary.abort("the evaluator did not observe every step exactly once, from time 0");
        }
        EpisodeResult::new(summary, simulation.setting(), Some(self.planner_name.clone()))
    }
}

fn steps_of(simulation: &Simulation) -> u64 {
    (simulation.time() / simulation.time_step()).round() as u64
}
