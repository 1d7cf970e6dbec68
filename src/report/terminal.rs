//! What `run` and `merge` print: the failing cases first, so that the totals end up in view.

use super::case_text::describe_case;
use super::causes::Blame;
use super::classes::{describe_class, failed_tests, left_out_dumps, mixed_producers, unfinished_classes};
use super::paint::{heading, verdict_style};
use super::proofs::{put_failing_steps, put_proof_tables};
use super::summary::{Blocker, CASE_VERDICTS, STAGE_VERDICTS};
use super::text::{clipped, counted, number, printable, put, short_path, subject};
use super::timeline::RESUMED;
use super::{Item, Outcome, Report, Results};
use crate::gate::{AUTOMATIC, Accepted};
use crate::verdict::Verdict;
use console::{Style, style};
use std::collections::BTreeSet;
use std::path::Path;

const MOST_CASES: usize = 20;
const MOST_ROWS: usize = 10;
const MOST_CHARACTERS: usize = 400;

/// The whole text for a run whose report is in this folder, if it could be written.
pub(crate) fn describe(report: &Report, folder: Option<&Path>) -> String {
    let mut out = String::new();
    put_failures(&mut out, report);
    put_failing_steps(&mut out, report.results.steps(), &report.results.settings);
    put_causes(&mut out, report);
    put_blockers(&mut out, "What blocks most methods", &report.summary.blockers);
    put_blockers(&mut out, "What blocks most methods in later stages", &report.summary.later_blockers);
    put_rows(&mut out, "Asked for and not checked", &report.unchecked, |row| {
        format!("{:>34}  {}", row.extent(), clipped(row.reason, 160))
    });
    put_stages(&mut out, report);
    if report.results.settings.prove.is_some() {
        put_proof_tables(&mut out, &report.proofs);
    }
    put_totals(&mut out, report, folder);
    put_capture(&mut out, report.results);
    put_outcome(&mut out, report);
    out.trim_start().into()
}

/// One case for each cause.
fn put_failures(out: &mut String, report: &Report) {
    let groups = report.groups();
    let failing = groups.iter().map(|group| group.iter().filter(|case| case.fails()).collect::<Vec<_>>());
    let mut printed = 0;
    for group in failing.filter(|group| !group.is_empty()).take(MOST_CASES) {
        out.push('\n');
        out.push_str(&describe_case(group[0], &report.results.settings));
        printed += 1;
        if group.len() > 1 {
            let methods = group.iter().map(|case| subject(&case.result)).collect::<BTreeSet<_>>().len();
            put!(out, "  one of {} like it, in {}", counted(group.len(), "case"), counted(methods, "method"));
        }
    }
    if let left @ 1.. = report.results.failures().count() - printed {
        put!(out, "\n… and {}; the report has them all.", counted(left, "more failing case"));
    }
}

fn put_causes(out: &mut String, report: &Report) {
    for (title, known) in [("Mismatches by likely cause", false), ("Known mismatches", true)] {
        let causes: Vec<_> = report.causes.iter().filter(|cause| (cause.blame == Blame::Known) == known).collect();
        put_rows(out, title, &causes, |cause| {
            let name = clipped(&cause.name, MOST_CHARACTERS);
            if known {
                let example = &report.results.cases[cause.members[0]].result.id;
                format!("{}: {name} [{}]", cause.extent(), printable(example))
            } else {
                format!("{}: {}; {}", style(name).bold(), cause.extent(), cause.evidence)
            }
        });
    }
}

fn put_blockers(out: &mut String, title: &str, blockers: &[Blocker]) {
    put_rows(out, title, blockers, |blocker| {
        let (methods, cases) = (counted(blocker.methods, "method"), counted(blocker.cases, "case"));
        format!("{methods:>13} {cases:>13}  {:<11}  {}", blocker.verdict, clipped(blocker.blocker, 160))
    });
}

fn put_rows<T>(out: &mut String, title: &str, rows: &[T], describe: impl Fn(&T) -> String) {
    if !rows.is_empty() {
        heading(out, title);
    }
    for row in rows.iter().take(MOST_ROWS) {
        put!(out, "  {}", describe(row));
    }
    if rows.len() > MOST_ROWS {
        put!(out, "  … and {} more in the report", number(rows.len() - MOST_ROWS));
    }
}

fn put_stages(out: &mut String, report: &Report) {
    let summary = &report.summary;
    let rows = if summary.stages.len() > MOST_ROWS { &summary.whole.tiers } else { &summary.stages };
    let Some(width) = rows.iter().map(|row| printable(row.name).chars().count().max("Stage".len())).max() else {
        return;
    };
    let cells =
        |cell: &dyn Fn(Verdict) -> String| STAGE_VERDICTS.map(|verdict| format!("{:>11}", cell(verdict))).join(" ");
    let has_resumed = rows.iter().any(|row| row.resumed > 0);
    let resumed = |cell: &str| if has_resumed { format!(" {cell:>9}") } else { String::new() };
    heading(out, &format!("{:<width$} {}{}", "Stage", cells(&|verdict| verdict.to_string()), resumed(RESUMED)));
    for row in rows {
        let counts = cells(&|verdict| number(row.tally.of(verdict)));
        put!(out, "{:<width$} {counts}{}", printable(row.name), resumed(&number(row.resumed)));
    }
}

fn put_totals(out: &mut String, report: &Report, folder: Option<&Path>) {
    let (results, summary) = (report.results, &report.summary);
    let (cases, methods) = (&summary.whole.cases, &summary.whole.methods);
    let verdicts = CASE_VERDICTS.map(|verdict| {
        let look = if cases.of(verdict) > 0 { verdict_style(verdict) } else { Style::new() };
        look.apply_to(format!("{} {verdict}", number(cases.of(verdict)))).to_string()
    });
    put!(out, "\n{}: {}", style(counted(cases.total(), "case")).bold(), verdicts.join(", "));
    put!(out, "{}: {}", style(counted(methods.methods, "method")).bold(), methods.describe());
    for (finding, count) in report.findings() {
        put!(out, "Cases with any {}: {}", finding.words(), number(count));
    }
    if !summary.approximations.is_empty() {
        let uses = summary.approximations.iter().map(|(name, uses)| format!("{name} ({})", counted(*uses, "case")));
        put!(out, "Approximations: {}", printable(&uses.collect::<Vec<_>>().join(", ")));
    }
    put!(out, "Compiled by {}", report.compilers());
    if !results.expectations.is_empty() {
        put!(out, "Expectations: {}", printable(&results.expectations.join(", ")));
    }
    if let Some(first) = results.vanished.first() {
        let gone = counted(results.vanished.len(), "listed case");
        put!(out, "The corpus no longer has {gone}, such as {}; `graal-replay accept` drops them.", printable(first));
    }
    if let Some(folder) = folder {
        put!(out, "Report: {}", printable(&folder.join("index.html").to_string_lossy()));
    }
}

/// What went wrong before the replay. It comes last, so that it is in view.
fn put_capture(out: &mut String, results: &Results) {
    const MOST_CLASSES: usize = 5;
    put_rows(out, "The dumps are of several compilers or options", &mixed_producers(results), String::clone);
    put_rows(out, "Tests that failed during the capture", &failed_tests(results), |test| clipped(test, 240).into());
    put_rows(
        out,
        "Earlier dumps that the latest capture did not replace, and that are left out",
        &left_out_dumps(results),
        String::clone,
    );
    let unfinished = unfinished_classes(results);
    unfinished.iter().take(MOST_CLASSES).for_each(|noted| *out += &format!("\n{}", describe_class(noted, false)));
    if let left @ 1.. = unfinished.len().saturating_sub(MOST_CLASSES) {
        put!(out, "\n… and {}; the report has them all.", counted(left, "more unfinished class"));
    }
}

/// The last line says how much was checked, whatever the outcome.
fn put_outcome(out: &mut String, report: &Report) {
    let (results, failures) = (report.results, report.failure_counts());
    for advice in report.advice() {
        put!(out, "{advice}");
    }
    put_rows(out, "What fails the run", &failures, |(failure, count)| {
        format!("{:>7}  {}", number(*count), printable(failure))
    });
    // A crash is to be looked into, and the rest may be its doing.
    let is_acceptable = results.fails() && results.failing_classes().next().is_none();
    let is_fault = |item: &Item| item.stage_at_fault().is_some() && item.gate().listed.is_none();
    if let Some(fault) = report.failing_items().find(is_fault) {
        put!(out, "Graal may be at fault. To try that on the real JIT, with the program's class path:");
        put!(out, "  {}", results.settings.confirm_command(fault.id(), fault.file()));
    } else if is_acceptable && results.settings.stage.is_none() && !results.settings.no_expectations {
        put!(out, "If these results are right, record them: graal-replay accept{}", results.settings.arguments());
    }
    let headline = match report.outcome() {
        Outcome::Failed => format!("{}: {}.", style("FAILED").red().bold(), report.failing()),
        Outcome::NothingChecked => format!("{}.", style("NOTHING CHECKED").yellow().bold()),
        Outcome::Passed => format!("{}: no case fails the run.", style("OK").green().bold()),
    };
    put!(out, "{headline} {}", report.reach());
}

/// What `accept` did.
pub(crate) fn describe_accepted(files: &[Accepted]) -> String {
    let mut out = String::new();
    for file in files {
        let [added, changed, removed] = [file.added, file.changed, file.removed].map(number);
        let (verb, path) = (if file.created { "Created" } else { "Checked" }, short_path(&file.path));
        put!(out, "{verb} {}: {added} added, {changed} changed, {removed} removed", printable(&path));
        if file.pinned > 0 {
            put!(out, "  pinned the wrong values of {}", counted(file.pinned, "listed case"));
        }
        if file.depths > 0 {
            put!(out, "  updated {} in `checked_to`", counted(file.depths, "depth"));
        }
        for cause in &file.retired_causes {
            put!(out, "  no case has this cause any more: {}", printable(cause));
        }
        if file.unexplained > 0 {
            let (count, mark) = (counted(file.unexplained, "mismatch"), AUTOMATIC.trim());
            put!(out, "  {count} without a written cause: replace the `{mark}` text in the file, or give --cause");
        }
    }
    out
}
