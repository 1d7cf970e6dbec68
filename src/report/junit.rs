//! junit.xml: a suite for each test class. A case fails there exactly when it fails the run.

use super::terminal::describe_case;
use super::text::printable;
use super::{Judged, Results, Settings};
use crate::check::Verdict;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

pub(super) fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut by_test: BTreeMap<&str, Vec<&Judged>> = BTreeMap::new();
    for case in &results.cases {
        let name = if case.result.test.is_empty() { &case.result.file } else { &case.result.test };
        by_test.entry(name).or_default().push(case);
    }
    let mut report = Report::new("graal-replay");
    for (test, cases) in by_test {
        let mut suite = TestSuite::new(&*printable(test));
        let class = suite.name.clone();
        suite.add_test_cases(cases.into_iter().map(|case| {
            let name = [&printable(&case.result.method), " [", &printable(&case.result.id), "]"].concat();
            let mut test_case = TestCase::new(name.trim_start(), status(case, &results.settings));
            test_case.classname = Some(class.clone());
            test_case
        }));
        report.add_test_suite(suite);
    }
    let mut out = BufWriter::with_capacity(1 << 16, out);
    report.serialize(&mut out).map_err(io::Error::other)?;
    out.flush()
}

fn status(case: &Judged, settings: &Settings) -> TestCaseStatus {
    let Judged { result, standing } = case;
    let mut status = match (case.fails(), result.verdict) {
        (false, Verdict::Pass) => return TestCaseStatus::success(),
        (false, _) => TestCaseStatus::skipped(),
        (true, Verdict::Invalid) => TestCaseStatus::non_success(NonSuccessKind::Error),
        (true, _) => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    let headline = match (&standing.failure, &standing.cause) {
        (Some(failure), _) => failure.clone(),
        (None, Some(cause)) => format!("known {} ({cause})", result.verdict),
        (None, None) => result.verdict.to_string(),
    };
    let message = result.reason.as_ref().map_or_else(|| headline.clone(), |reason| format!("{headline}: {reason}"));
    status.set_message(&*printable(&message));
    if case.fails() {
        status.set_type(result.verdict.name());
        status.set_description(&*console::strip_ansi_codes(&describe_case(case, settings)));
    }
    status
}
