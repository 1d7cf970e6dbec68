//! What `run` and `merge` print: the failing cases first, so that the totals end up in view.

use super::causes::Blame;
use super::summary::{Blocker, CASE_VERDICTS, STAGE_VERDICTS};
use super::text::{clipped, counted, diff_lines, evidence, number, printable, short_path, subject};
use super::{Judged, Report, Settings};
use crate::check::expectations::{AUTOMATIC, Accepted, Finding};
use crate::check::{Detailed, Difference, Verdict};
use console::{Style, style};
use std::path::Path;

const MOST_CASES: usize = 20;
const MOST_ROWS: usize = 10;
const MOST_DIFF_LINES: usize = 18;
const MOST_CHARACTERS: usize = 400;

/// Appends a formatted line to a string.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        $out.push_str(&format!($($format)*));
        $out.push('\n');
    }};
}
pub(super) use put;

pub(super) fn verdict_style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Pass => Style::new().green(),
        Verdict::Mismatch | Verdict::Invalid => Style::new().red().bold(),
        Verdict::Unsupported | Verdict::Exhausted | Verdict::Deoptimized => Style::new().yellow(),
    }
}

pub(super) fn heading(out: &mut String, title: &str) {
    put!(out, "\n{}", style(title).bold());
}

/// A line of a diff, in the colour of its sign.
pub(super) fn signed(line: &str) -> console::StyledObject<&str> {
    match line.chars().next() {
        Some('-') => style(line).red(),
        Some('+') => style(line).green(),
        _ => style(line),
    }
}

fn put_difference(out: &mut String, difference: &Difference, [old, new]: [&str; 2], most: usize) {
    put!(out, "  first difference at {} (- {old}, + {})", clipped(&difference.path, MOST_CHARACTERS), printable(new));
    for line in diff_lines(difference, most) {
        put!(out, "    {}", signed(&line));
    }
}

/// What a result says in single lines, each with its label.
pub(super) fn facts(case: &Judged) -> Vec<(&'static str, String)> {
    let Judged { result, standing } = case;
    let approximations = Some(result.approximations.join(", ")).filter(|names| !names.is_empty());
    let facts = [
        ("fails the run", standing.failure.as_deref().filter(|failure| *failure != result.verdict.name())),
        ("listed cause", standing.cause.as_deref()),
        ("reason", result.reason.as_deref()),
        ("first bad stage", result.first_bad_stage.as_deref()),
        ("evidence", result.compiled_sides_with.map(evidence)),
        ("approximations", approximations.as_deref()),
    ];
    facts.into_iter().filter_map(|(label, fact)| Some((label, clipped(fact?, MOST_CHARACTERS).into()))).collect()
}

/// The verdict of a case, and all that its result says about it.
pub(super) fn put_case(out: &mut String, case: &Judged, most_diff_lines: usize) {
    let result = &case.result;
    let verdict = verdict_style(result.verdict).apply_to(result.verdict.name().to_uppercase());
    put!(out, "{verdict} {} [{}]", style(clipped(subject(result), MOST_CHARACTERS)).bold(), printable(&result.id));
    for (label, fact) in facts(case) {
        put!(out, "  {label}: {fact}");
    }
    if let Some(difference) = &result.difference {
        put_difference(out, difference, ["expected by the JVM", "actual, from the graph"], most_diff_lines);
    }
    put_findings(out, result, most_diff_lines);
}

fn put_findings(out: &mut String, result: &Detailed, most_lines: usize) {
    let invalid =
        result.stages.iter().filter(|stage| stage.verdict == Verdict::Invalid && Finding::InvalidStage.is_in(result));
    for stage in invalid.take(most_lines / 6) {
        put!(
            out,
            "  invalid stage {}: {}",
            printable(&stage.name),
            printable(stage.reason.as_deref().unwrap_or_default())
        );
    }
    for wrong in result.wrong_stamps.iter().take(most_lines / 6) {
        let node = format!("node {} ({}) of {}", wrong.node, wrong.kind, wrong.method);
        let claim = format!("{}: {node} computed {}, but its stamp is {}", wrong.stage, wrong.value, wrong.stamp);
        put!(out, "  wrong stamp at {}", printable(&claim));
    }
    if let left @ 1.. = result.wrong_stamps.len().saturating_sub(most_lines / 6) {
        put!(out, "  wrong stamps in {}", counted(left, "more stage"));
    }
    for found in &result.disagreements {
        let (stage, args) = (printable(&found.stage), found.args.join(", "));
        put!(out, "  explored disagreement: {stage} differs from bytecode on ({})", printable(&args));
        put_difference(out, &found.difference, ["bytecode", &found.stage], most_lines);
        put!(out, "  no JVM has confirmed it; this program would:");
        for line in found.program.lines() {
            put!(out, "    {}", printable(line));
        }
    }
}

/// One failing case, with the command that explains it further.
pub(super) fn describe_case(case: &Judged, settings: &Settings) -> String {
    let mut out = String::new();
    put_case(&mut out, case, MOST_DIFF_LINES);
    if !case.result.method.is_empty() {
        put!(out, "  {}", style(settings.show_command(&case.result.id, &case.result.file)).dim());
    }
    out
}

/// The whole text for a run whose report is in this folder, if it could be written.
pub(crate) fn describe(report: &Report, folder: Option<&Path>) -> String {
    let mut out = String::new();
    put_failures(&mut out, report);
    put_causes(&mut out, report);
    put_blockers(&mut out, "What blocks most methods", &report.summary.blockers);
    put_blockers(&mut out, "What blocks most methods in later stages", &report.summary.later_blockers);
    put_stages(&mut out, report);
    put_totals(&mut out, report, folder);
    put_outcome(&mut out, report);
    out.trim_start().into()
}

fn put_failures(out: &mut String, report: &Report) {
    let failing = report.notable_cases().into_iter().filter(|case| case.fails());
    for case in failing.take(MOST_CASES) {
        out.push('\n');
        out.push_str(&describe_case(case, &report.results.settings));
    }
    if let left @ 1.. = report.results.failures().count().saturating_sub(MOST_CASES) {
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
    heading(out, &format!("{:<width$} {}", "Stage", cells(&|verdict| verdict.to_string())));
    for row in rows {
        put!(out, "{:<width$} {}", printable(row.name), cells(&|verdict| number(row.tally.of(verdict))));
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
    let [pass, parsed, mismatch] = [methods.pass, methods.pass_at_parsed, methods.mismatch].map(number);
    put!(
        out,
        "{}: {pass} pass, {parsed} pass at parsed, {mismatch} mismatch",
        style(counted(methods.methods, "method")).bold()
    );
    for (finding, count) in report.findings() {
        put!(out, "Cases with any {}: {}", finding.words(), number(count));
    }
    if !summary.approximations.is_empty() {
        let uses = summary.approximations.iter().map(|(name, uses)| format!("{name} ({})", counted(*uses, "case")));
        put!(out, "Approximations: {}", printable(&uses.collect::<Vec<_>>().join(", ")));
    }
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

fn put_outcome(out: &mut String, report: &Report) {
    let results = report.results;
    let failures = report.failure_counts();
    if failures.is_empty() {
        put!(out, "{}: no case fails the run.", style("OK").green().bold());
        return;
    }
    put!(out, "{}: {}", style("FAILED").red().bold(), counted(results.failures().count(), "case"));
    for (failure, count) in failures.iter().take(MOST_ROWS) {
        put!(out, "  {:>7}  {}", number(*count), printable(failure));
    }
    if results.settings.stage.is_none() && !results.settings.no_expectations {
        put!(out, "If these results are right, record them: graal-replay accept{}", results.settings.arguments());
    }
}

/// What `accept` did.
pub(crate) fn describe_accepted(files: &[Accepted]) -> String {
    let mut out = String::new();
    for file in files {
        let [added, changed, removed] = [file.added, file.changed, file.removed].map(number);
        let (verb, path) = (if file.created { "Created" } else { "Checked" }, short_path(&file.path));
        put!(out, "{verb} {}: {added} added, {changed} changed, {removed} removed", printable(&path));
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
