//! What `test`, `merge` and `compare` print.

use super::format::{counted, printable, table};
use super::scorecard::scorecard;
use crate::evaluation::{Change, Comparison, Estimate, Results};
use crate::scenario::expect::{Metric, MetricUnit};

/// The columns of the table, where any case has a value for them.
const COLUMNS: [(Metric, &str); 8] = [
    (Metric::Success, "success"),
    (Metric::RobotCausedContacts, "caused contacts"),
    (Metric::TimeToGoal, "time to goal, s"),
    (Metric::DeliveriesPerHour, "deliveries/h"),
    (Metric::IncidentsPerKm, "incidents/km"),
    (Metric::MinPersonDistance, "nearest person, m"),
    (Metric::CrowdDelay, "crowd delay, s"),
    (Metric::SimTime, "duration, s"),
];

const SHOWN_OUTPUT_LINES: usize = 5;

fn share(estimate: &Estimate) -> String {
    let [low, high] = estimate.interval.unwrap_or([0.0, 1.0]).map(|end| 100.0 * end);
    format!("{} % ({low:.0}-{high:.0})", (1000.0 * estimate.value).floor() / 10.0)
}

fn mean(estimate: &Estimate) -> String {
    let interval = estimate
        .interval
        .map_or_else(String::new, |[low, high]| format!(" ({low:.2} to {high:.2})").replace("-0.00", "0.00"));
    format!("{:.2}{interval}", estimate.value)
}

/// The scorecard, each failure with the command that repeats it, then the table and the verdict.
pub fn suite(results: &Results) -> String {
    let mut lines = Vec::new();
    for episode in results.episodes.iter().filter(|episode| !episode.summary.passed) {
        let judged = &results.cases[episode.case];
        let word = if judged.verdict.blames(episode) { "FAILED" } else { "within the allowed rate:" };
        lines.push(format!("{word} {}, seed {}", judged.case.name(), episode.summary.seed));
        lines.extend(episode.summary.failures.iter().map(|failure| format!("  {}", failure.sentence())));
        lines.extend(episode.summary.advice.iter().map(|advice| format!("  {advice}.")));
        // Where the episode itself went wrong, the planner's last output is the likeliest clue.
        if episode.summary.failures.iter().any(|failure| failure.bound.is_none()) {
            let output = &episode.summary.planner_output;
            lines.extend(
                output[output.len().saturating_sub(SHOWN_OUTPUT_LINES)..].iter().map(|line| format!("  | {line}")),
            );
        }
        lines.push(format!("  {}", episode.repeat));
    }
    let failures: String = lines.iter().map(|line| printable(line) + "\n").collect();
    let verdict: String = verdict(results).iter().map(|line| printable(line) + "\n").collect();
    let card = results.scorecard.as_ref().map(scorecard).unwrap_or_default();
    let gap = if failures.is_empty() { "" } else { "\n" };
    format!("{card}{failures}{gap}{}\n{verdict}", table(&rows(results)))
}

/// What the failures together suggest is wrong with the planner.
pub fn diagnosis(results: &Results) -> Option<String> {
    let faults = results
        .faults
        .iter()
        .map(|(fault, &count)| format!("{} ({})", fault.describe(), counted(count, "episode", "episodes")));
    let faults: Vec<String> = faults.collect();
    (!faults.is_empty()).then(|| format!("The robot's motion suggests that its planner {}.", faults.join("; ")))
}

/// Reasons to trust a pass less.
pub fn advice(results: &Results) -> Vec<String> {
    let notice =
        "note: this is version 1 of the suite, which a robot that sees nobody often passes; standard@2 is stricter";
    let warnings = results.control_warnings.iter().map(|warning| format!("warning: {warning}"));
    let mut frozen = results.episodes.iter().filter(|episode| episode.summary.people.frozen > 0);
    let froze = frozen.next().map(|first| {
        let episodes = counted(1 + frozen.count(), "episode", "episodes");
        format!(
            "warning: THE CROWD FROZE in {episodes}: people had made no progress for a minute at the end of `{}`",
            first.repeat
        )
    });
    let left_out = results.left_out.iter().map(|it| format!("warning: {} was left out: {}", it.scenario, it.cause));
    // The same warning comes at another time in each episode, so one of each case stands for all.
    let of_episodes = (0..results.cases.len()).flat_map(|case| {
        let first = results.episodes_of(case).iter().find(|episode| !episode.summary.warnings.is_empty());
        let name = results.cases[case].case.name();
        first.into_iter().flat_map(|episode| &episode.summary.warnings).map(move |it| format!("warning: {name}: {it}"))
    });
    let warnings = left_out.chain(of_episodes).chain(warnings);
    warnings.chain(froze).chain(results.has_scenario_of_first_suite().then(|| notice.into())).collect()
}

fn rows(results: &Results) -> Vec<Vec<String>> {
    let tried = || results.cases.iter().filter_map(|judged| Some((judged, judged.verdict.pass_rate?)));
    let has = |metric| tried().any(|(judged, _)| judged.verdict.estimate(metric).is_some());
    let is_shown = |&(metric, _): &(Metric, &str)| match metric {
        Metric::SimTime => has(metric) && !has(Metric::TimeToGoal),
        Metric::IncidentsPerKm => has(Metric::DeliveriesPerHour),
        _ => has(metric),
    };
    let columns: Vec<(Metric, &str)> = COLUMNS.into_iter().filter(is_shown).collect();
    let head = ["scenario", "model", "verdict", "passed"].into_iter().chain(columns.iter().map(|&(_, title)| title));
    let rows = tried().map(|(judged, rate)| {
        let cell = |&(metric, _): &(Metric, &str)| {
            judged
                .verdict
                .estimate(metric)
                .map_or("-".into(), if metric.unit() == MetricUnit::Flag { share } else { mean })
        };
        let verdict = if judged.verdict.passed { "passed" } else { "FAILED" };
        let first = [judged.case.row(), judged.case.model.clone(), verdict.into(), share(&rate)];
        first.into_iter().chain(columns.iter().map(cell)).collect()
    });
    [head.map(String::from).collect()].into_iter().chain(rows).collect()
}

fn verdict(results: &Results) -> Vec<String> {
    let mut lines = vec!["Ranges are 95 % confidence intervals.".to_owned()];
    for judged in &results.cases {
        let episodes = judged.verdict.pass_rate.map_or(0, |rate| rate.samples);
        let missed = judged.verdict.checks.iter().filter(|check| !check.passed);
        lines.extend(missed.map(|it| {
            format!("{}: `{}` was missed in {} of {episodes}", judged.case.name(), it.expectation, it.misses)
        }));
    }
    lines.extend(results.model_dependent.iter().map(|what| format!("The verdict depends on the crowd model: {what}")));
    lines.extend(diagnosis(results));
    lines.extend(advice(results));
    let failed = results.cases.iter().filter(|judged| !judged.verdict.passed).count();
    let cases = counted(results.cases.len(), "case", "cases");
    let episodes = counted(results.episodes.len(), "episode", "episodes");
    let shard = results.shard.map_or_else(String::new, |shard| format!(", shard {}/{}", shard.index, shard.count));
    let suite =
        results.standard_suite_version.map_or_else(String::new, |version| format!(", standard suite {version}"));
    let left_out = match results.left_out.len() {
        0 => String::new(),
        count => format!("; {count} left out, which the robot does not fit"),
    };
    let outcome = if results.passed { "passed:".into() } else { format!("FAILED: {failed} of") };
    lines.push(format!("{outcome} {cases}, {episodes}{suite}{shard}{left_out}"));
    lines
}

/// Every metric of the whole; of single cases, when there are several, only what changed significantly.
pub fn comparison(comparison: &Comparison) -> String {
    let is_pooled = comparison.changes.iter().any(|change| change.case.is_none());
    let is_shown = |change: &&Change| !is_pooled || change.case.is_none() || change.regressed || change.improved;
    let row = |change: &Change| {
        let word = if change.regressed {
            "WORSE"
        } else if change.improved {
            "better"
        } else {
            ""
        };
        let case = change.case.as_deref().unwrap_or("all cases");
        let [before, after] = [change.before, change.after].map(|value| format!("{value:.2}"));
        let pairs = change.difference.samples.to_string();
        let p = format!("{:.4}", change.p_worse.min(change.p_better));
        vec![case.into(), change.metric.name().into(), pairs, before, after, mean(&change.difference), p, word.into()]
    };
    let head = ["case", "metric", "pairs", "before", "after", "change", "p"].map(String::from).into();
    let rows: Vec<Vec<String>> =
        [head].into_iter().chain(comparison.changes.iter().filter(is_shown).map(row)).collect();
    let pairs = counted(comparison.pairs, "pair of episodes", "pairs of episodes");
    let verdict =
        if comparison.passed { "passed: no significant regression" } else { "FAILED: a significant regression" };
    format!("{}\n{verdict} in {pairs}", table(&rows))
}
