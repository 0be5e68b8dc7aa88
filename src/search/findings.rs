//! The result of a search, as data and as text.

use std::fmt;
use std::path::PathBuf;

use serde::Serialize;

use crate::Metric;
use crate::evaluation::FileVersion;
use crate::output::text::{counted, printable};

/// One failure, shrunk.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The metric whose bound is missed; `None` if the planner broke down.
    pub metric: Option<Metric>,
    /// What happens in the scene, as a sentence.
    pub explanation: String,
    /// The episode of the search in which it was found, from 1.
    pub found_in_episode: usize,
    /// The further episodes that shrinking took.
    pub shrink_episodes: usize,
    /// The people and moving obstacles in the scene.
    pub people: usize,
    /// The same before shrinking.
    pub people_before: usize,
    /// How long the scene lasts, in seconds.
    pub sim_time: f64,
    /// Whether the reference planner meets every bound in it; `None` if the search was interrupted before that was run.
    pub reference_passes: Option<bool>,
    /// Whether the planner drove the same each time.
    pub repeats: bool,
    /// How often the finished scene was run.
    pub runs: usize,
    /// How many of those runs failed in this way.
    pub failed_runs: usize,
    /// How many later failures were much the same, and were merged into this one.
    pub copies: usize,
    /// Where the scene was written.
    pub file: Option<PathBuf>,
    /// The map, its image and the recordings that the scene reads, by their paths from the scene's folder.
    pub needs: Vec<String>,
    /// Where its report was written.
    pub report: Option<PathBuf>,
    /// How to run it again.
    pub repeat: String,
    /// The scene as a scenario.
    pub yaml: String,
}

/// What a search has found. It displays as `crowdloop find` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FindResult {
    #[serde(flatten)]
    pub(super) version: FileVersion,
    /// The name of the scenario that was searched.
    pub scenario: String,
    /// The seed of the search.
    pub seed: u64,
    /// What drove the robots in place of the scenario's planners.
    pub external_planner: Option<String>,
    /// Whether the search came to its end without a failure, and at least one episode met every bound.
    pub passed: bool,
    /// Whether it was stopped early.
    pub interrupted: bool,
    /// The episodes that it was allowed for searching.
    pub budget: usize,
    /// The episodes that it used for that.
    pub episodes: usize,
    /// How many of them met every bound.
    pub passed_episodes: usize,
    /// How many of them missed a bound only in a way that no planner could help.
    pub unfair: usize,
    /// The distinct failures, in the order in which they were found.
    pub failures: Vec<Finding>,
}

impl Finding {
    /// What is known of the scene, a sentence each.
    pub(super) fn remarks(&self) -> Vec<String> {
        let reference = match self.reference_passes {
            Some(true) => "The reference planner passes this scene, so it can be passed.",
            Some(false) => "The reference planner fails this scene too, so it may be one that no planner can pass.",
            None => {
                "The search was interrupted, so the scene may not be the smallest, and the reference planner has not run it."
            }
        };
        let Self { runs, failed_runs, .. } = self;
        let chance = (!self.repeats && *runs > 0)
            .then(|| format!("The planner does not repeat itself: the scene failed in {failed_runs} of {runs} runs."));
        let lost = (*runs > 0 && *failed_runs == 0).then(|| {
            "The failure did not come again, so there is no report of it. The planner may keep state between episodes.".into()
        });
        let needs = (!self.needs.is_empty())
            .then(|| format!("The scene needs these files, at these paths from its folder: {}", self.needs.join(", ")));
        [self.explanation.clone(), reference.into()].into_iter().chain(chance).chain(lost).chain(needs).collect()
    }
}

impl FindResult {
    /// What `crowdloop find --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("every key is text")
    }
}

impl fmt::Display for FindResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        for (number, finding) in (1..).zip(&self.failures) {
            let Finding { found_in_episode, people_before, sim_time, copies, .. } = finding;
            let people = counted(finding.people, "person", "people");
            lines.push(format!("Failure {number}: found in episode {found_in_episode}, and shrunk from {people_before} to {people} and {sim_time:.1} s."));
            lines.extend(finding.remarks().iter().map(|remark| format!("  {remark}")));
            lines.extend((*copies > 0).then(|| format!("  Near copies that were merged into it: {copies}.")));
            lines.extend(finding.report.iter().map(|report| format!("  {} replays it.", report.display())));
            match finding.file {
                Some(_) => lines.push(format!("  {}", finding.repeat)),
                None => lines.extend(
                    finding.yaml.lines().filter(|line| !line.starts_with('#')).map(|line| format!("  | {line}")),
                ),
            }
            lines.push(String::new());
        }
        if self.unfair > 0 {
            let episodes = counted(self.unfair, "episode", "episodes");
            lines.push(format!(
                "Left out as unfair: {episodes} in which somebody appeared beside the robot, ran it down or harassed it."
            ));
        }
        let episodes = counted(self.episodes, "episode", "episodes");
        let end = if self.interrupted { ", when the search was interrupted" } else { "" };
        lines.push(match self.failures.len() {
            0 if !self.passed && !self.interrupted => format!(
                "{}: FAILED, since no episode passed. Every failure in {episodes} was unfair, so check the scenario and its bounds.",
                self.scenario
            ),
            0 => format!(
                "{}: no failure was found in {episodes}{end}. That does not prove that there is none.",
                self.scenario
            ),
            count => format!(
                "{}: FAILED, with {} in {episodes}{end}",
                self.scenario,
                counted(count, "failure", "distinct failures")
            ),
        });
        lines.iter().try_for_each(|line| writeln!(f, "{}", printable(line)))
    }
}
