//! A test's results as JUnit XML: a suite for each case, and a test for each seed.

use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::OutputFile;
use crate::Error;
use crate::evaluation::{Case, CaseVerdict, EpisodeRecord, Results};

pub fn write(file: &mut OutputFile, results: &Results) -> Result<(), Error> {
    let mut report = Report::new("crowdloop");
    for (index, judged) in results.cases.iter().enumerate() {
        let mut suite = TestSuite::new(legal(&judged.case.name()));
        suite.add_properties([
            ("format_version", results.version.format_version.to_string().as_str()),
            ("crowdloop_version", &results.version.crowdloop_version),
            ("fingerprint", &judged.case.fingerprint),
        ]);
        suite.add_test_cases(
            results.episodes_of(index).iter().map(|episode| test(&judged.case, &judged.verdict, episode)),
        );
        report.add_test_suite(suite);
    }
    for left_out in &results.left_out {
        let mut status = TestCaseStatus::skipped();
        status.set_message(legal(&left_out.cause));
        let mut suite = TestSuite::new(legal(&left_out.scenario));
        suite.add_test_case(TestCase::new("the robot does not fit", status));
        report.add_test_suite(suite);
    }
    report.serialize(&mut *file).map_err(|fault| file.error(fault))
}

/// An episode that missed a bound is a failure only if its case missed the bound's `rate`.
fn test(case: &Case, verdict: &CaseVerdict, episode: &EpisodeRecord) -> TestCase {
    let summary = &episode.summary;
    let messages: Vec<&str> = summary.failures.iter().map(|failure| failure.sentence()).collect();
    let advice = summary.advice.as_ref().map_or_else(String::new, |advice| format!("\n{advice}."));
    let details = legal(&format!("{}{advice}\nrepeat with: {}", messages.join("\n"), episode.repeat));
    let mut status = TestCaseStatus::success();
    if verdict.blames(episode) {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_message(legal(&messages.join("; "))).set_description(&details);
    }
    let mut test = TestCase::new(format!("seed {}", summary.seed), status);
    // Jenkins takes a dot in a class name for the end of a package's.
    test.set_classname(legal(&case.name()).replace('.', "_"));
    if !summary.planner_output.is_empty() {
        test.set_system_err(legal(&summary.planner_output.join("\n")));
    }
    test.set_time(Duration::try_from_secs_f64(summary.timing.step_seconds).unwrap_or_default());
    if !summary.passed && !verdict.blames(episode) {
        test.set_system_out(format!("within the allowed rate:\n{details}"));
    }
    test
}

/// The library takes out control characters, but not the two others that XML forbids.
fn legal(text: &str) -> String {
    text.replace(['\u{fffe}', '\u{ffff}'], "")
}
