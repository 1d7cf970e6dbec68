//! One case's result as text, for the terminal, junit.xml and the list of cases.

use super::paint::{outcome_line, verdict_style};
use super::text::{clipped, counted, diff_lines, evidence, printable, put, subject};
use super::{Judged, Settings};
use crate::corpus::{BYTECODE, COMPILED};
use crate::verdict::{Depth, Detailed, Difference, Finding, Verdict};
use console::style;

pub(super) const EITHER_MAY_BE_WRONG: &str =
    "No JVM has made this call, so either side may be wrong; `confirm` asks one.";
pub(super) const MOST_DIFF_LINES: usize = 18;
const MOST_CHARACTERS: usize = 400;

/// The two sides of a difference.
pub(super) struct Sides {
    pub expected: String,
    pub actual: String,
    /// Otherwise either may be wrong.
    pub is_expected_right: bool,
}

impl Sides {
    /// Those of a mismatch.
    pub fn of(result: &Detailed) -> Sides {
        let bad = result.first_bad_stage.as_deref().unwrap_or_default();
        if let Some(earlier) = &result.held_against {
            return Sides::between(earlier, bad);
        }
        let maker = if Depth::of_stage(bad) == Depth::Compiled { "machine code" } else { "graph" };
        let expected = if result.difference.as_ref().is_some_and(|own| own.expected_outcome.is_empty()) {
            "claimed"
        } else {
            "expected by the JVM"
        };
        Sides { expected: expected.into(), actual: format!("actual, from the {maker}"), is_expected_right: true }
    }

    /// Those of two graphs, on a call that no JVM has made.
    pub fn between(earlier: &str, later: &str) -> Sides {
        Sides { expected: printable(earlier).into(), actual: printable(later).into(), is_expected_right: false }
    }
}

pub(super) fn put_difference(out: &mut String, difference: &Difference, sides: &Sides, most: usize) {
    let path = clipped(&difference.path, MOST_CHARACTERS);
    put!(out, "  first difference at {path} (- {}, + {})", sides.expected, sides.actual);
    for line in diff_lines(difference, most) {
        put!(out, "    {}", outcome_line(&line, sides.is_expected_right));
    }
    if !sides.is_expected_right {
        put!(out, "  {EITHER_MAY_BE_WRONG}");
    }
}

/// The fault may lie in the stages just before the first bad one, if these were not compared.
pub(super) fn unchecked_suspects(result: &Detailed) -> Option<String> {
    let bad = result.stages.iter().position(|stage| stage.verdict == Verdict::Mismatch)?;
    let is_parsed = |position: &usize| Depth::of_stage(&result.stages[*position].name) == Depth::Parsed;
    let compilation = &result.stages[(0..=bad).rfind(is_parsed)?..bad];
    let unchecked = compilation.rsplit(|stage| stage.verdict == Verdict::Pass).next()?;
    let (first, count) = (&unchecked.first()?.name, counted(unchecked.len(), "stage"));
    Some(format!("{count} before it could not be checked, so the fault may be as early as {first}"))
}

/// What a result says in single lines, each with its label.
pub(super) fn facts(case: &Judged) -> Vec<(&'static str, String)> {
    let Judged { result, gate } = case;
    let approximations = Some(result.approximations.join(", ")).filter(|names| !names.is_empty());
    let first_bad = result.detailed_stages().find(|(stage, _)| stage.verdict == Verdict::Mismatch);
    let deoptimization = first_bad.and_then(|(_, details)| details.deoptimized_at.as_ref());
    let deoptimization =
        deoptimization.map(|at| format!("at node {} ({}), and resumed from its state", at.node, at.reason));
    let crash = result.detailed_stages().find(|(_, details)| details.compiler_crash);
    let crash = crash.map(|(stage, _)| format!("{}: {}", stage.name, stage.reason.as_deref().unwrap_or_default()));
    let is_machine_code_wrong =
        || result.stages.iter().any(|stage| stage.name == COMPILED && stage.verdict == Verdict::Mismatch);
    let caution = unchecked_suspects(result);
    let skipped = Some(result.skipped_stages).filter(|count| *count > 0).map(|count| {
        format!(
            "{} of this long case, whose first and last graphs pass; --every-stage runs them",
            counted(count, "stage")
        )
    });
    let facts = [
        ("fails the run", gate.failure.as_deref().filter(|failure| *failure != result.verdict.name())),
        ("listed cause", gate.cause.as_deref()),
        ("reason", result.reason.as_deref()),
        ("held against", result.held_against.as_deref()),
        ("first bad stage", result.first_bad_stage.as_deref()),
        ("caution", caution.as_deref()),
        ("it deoptimized", deoptimization.as_deref()),
        ("Graal crashed in", crash.as_deref()),
        ("evidence", result.compiled_sides_with.map(|side| evidence(side, is_machine_code_wrong()))),
        ("skipped", skipped.as_deref()),
        ("approximations", approximations.as_deref()),
    ];
    facts.into_iter().filter_map(|(label, fact)| Some((label, clipped(fact?, MOST_CHARACTERS).into()))).collect()
}

/// The verdict of a case, and all that its result says about it.
pub(super) fn put_case(out: &mut String, case: &Judged, most_diff_lines: usize) {
    let result = &case.result;
    let (word, look) = case.standing();
    let verdict = verdict_style(look).apply_to(word.to_uppercase());
    put!(out, "{verdict} {} [{}]", style(clipped(subject(result), MOST_CHARACTERS)).bold(), printable(&result.id));
    for (label, fact) in facts(case) {
        put!(out, "  {label}: {fact}");
    }
    if let Some(difference) = &result.difference {
        put_difference(out, difference, &Sides::of(result), most_diff_lines);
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
    for broken in &result.broken_rules {
        put!(out, "  at {} {}", printable(&broken.stage), printable(&broken.summary()));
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
        put_difference(out, &found.difference, &Sides::between(BYTECODE, &found.stage), most_lines);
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
