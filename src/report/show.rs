//! One case in a terminal.

use super::case_text::put_case;
use super::explanation::{Comparison, Explanation};
use super::graph::naming::{describe, differing_facts};
use super::graph::{Mark, Marks, Traced};
use super::paint::{heading, signed, verdict_style};
use super::text::{clipped, counted, number, printable, put};
use super::timeline::{self, Moment};
use super::{Judged, Settings};
use crate::ir::{Node, NodeId};
use crate::verdict::Detailed;

const MOST_DIFF_LINES: usize = 120;
const MOST_NODE_ROWS: usize = 60;
/// More stages than these are summed up by tier.
const FEW_STAGES: usize = 12;

/// How much room `show` has.
#[derive(Clone, Copy)]
pub(crate) struct View {
    pub columns: usize,
    /// Each stage gets a line, however many there are.
    pub all_stages: bool,
}

/// All that is known about a case, for a terminal.
pub(crate) fn describe_fully(case: &Judged, explanation: &Explanation, settings: &Settings, view: View) -> String {
    let mut out = String::new();
    put_case(&mut out, case, MOST_DIFF_LINES);
    put!(out, "  test: {}\n  compiled by: {}", printable(&case.result.test), explanation.compiler);
    put!(out, "  rerun: {}", settings.rerun_command(&case.result));
    for (title, text) in [("Arguments", &explanation.arguments), ("Expected, from the JVM", &explanation.expected)] {
        if !text.is_empty() {
            heading(&mut out, title);
            text.lines().for_each(|line| put!(out, "  {}", printable(line)));
        }
    }
    if view.all_stages || case.result.stages.len() <= FEW_STAGES {
        put_stages(&mut out, &case.result);
    } else {
        put_timeline(&mut out, &case.result);
    }
    if let Some(stage) = &explanation.stage {
        if let Some(comparison) = &explanation.comparison {
            put_comparison(&mut out, comparison, stage, view.columns);
        }
        put_steps(&mut out, stage);
    }
    out
}

fn put_stages(out: &mut String, result: &Detailed) {
    if !result.stages.is_empty() {
        heading(out, "Stages");
    }
    for moment in timeline::rows(result).iter().flat_map(|row| &row.moments) {
        let word = verdict_style(moment.stage.verdict).apply_to(moment.word());
        let remark = if moment.is_turn { moment.suffix() } else { String::new() };
        put!(out, "  {word:<11}  {}{remark}", printable(&moment.stage.name));
    }
}

fn put_timeline(out: &mut String, result: &Detailed) {
    heading(out, &format!("Stages ({}; --all-stages lists each)", number(result.stages.len())));
    let rows = timeline::rows(result);
    let width = rows.iter().map(|row| printable(&row.name).chars().count()).max().unwrap_or(0);
    for row in &rows {
        let sign = |moment: &Moment| verdict_style(moment.stage.verdict).apply_to(moment.sign()).to_string();
        let strip: String = row.moments.iter().map(sign).collect();
        put!(out, "  {:<width$}  {strip}  {}", printable(&row.name), row.tally());
        for moment in row.turns() {
            let word = verdict_style(moment.stage.verdict).apply_to(moment.word());
            put!(out, "  {:<width$}  {word} from {}{}", "", printable(&moment.stage.name), moment.suffix());
        }
    }
}

/// The changed nodes in two columns, those that ran first.
fn put_comparison(out: &mut String, comparison: &Comparison, bad: &Traced, columns: usize) {
    let Comparison { good, changes, first_difference } = comparison;
    let mut rows: Vec<_> = changes.in_good.keys().map(|id| (Some(*id), changes.counterpart(*id))).collect();
    rows.extend(changes.in_bad.iter().filter(|(_, mark)| **mark == Mark::Added).map(|(id, _)| (None, Some(*id))));
    rows.sort_by_key(|(old, new)| !(old.is_some_and(|id| good.ran(id)) || new.is_some_and(|id| bad.ran(id))));
    let left_out = rows.len().saturating_sub(MOST_NODE_ROWS);
    rows.truncate(MOST_NODE_ROWS);
    rows.sort_by_key(|(old, new)| (old.is_none(), *old, *new));

    let good_title = format!("last good: {}", printable(&good.name));
    let width = (columns.saturating_sub(5) / 2).clamp(36, 70).max(good_title.chars().count());
    let cell = |graph: &Traced, marks: &Marks, id: Option<NodeId>, other: Option<&Node>| {
        let Some(id) = id else { return String::new() };
        let node = graph.nodes[&id];
        let facts = other.map(|other| differing_facts(node, other)).unwrap_or_default();
        let (sign, node) = (marks[&id].sign(), describe(node, |state| graph.is_in_view(state)));
        // What the node did matters more than the end of its name.
        let outcome = clipped(&graph.outcome(id), width / 2).into_owned();
        let room = width.saturating_sub(outcome.chars().count() + 3);
        let line = format!("{sign} {} {outcome}", clipped(&node, room));
        clipped(&[line.trim_end(), &facts].concat(), width).into_owned()
    };
    heading(out, "Changed nodes (- removed, + added, ~ other edges, stamp or data)");
    put!(out, "  {:<width$} | first bad: {}", good_title, printable(&bad.name));
    for (old, new) in rows {
        let left = cell(good, &changes.in_good, old, new.map(|id| bad.nodes[&id]));
        let right = cell(bad, &changes.in_bad, new, old.map(|id| good.nodes[&id]));
        put!(out, "  {:<width$} |{}{}", signed(&left), if right.is_empty() { "" } else { " " }, signed(&right));
    }
    if left_out > 0 {
        put!(out, "  … and {}; --dot draws them", counted(left_out, "more node"));
    }
    if let Some(exits) = comparison.deoptimizations(bad) {
        put!(out, "  {}", printable(&exits));
    }
    if let Some(first) = first_difference {
        put!(out, "  First value that differs: {}", printable(&first.to_string()));
    }
}

fn put_steps(out: &mut String, stage: &Traced) {
    let steps = &stage.trace.last_steps;
    let Some(first) = steps.front() else { return };
    let extent = if stage.trace.steps > steps.len() as u64 {
        format!("the last {} of {}; --trace or --steps lists more", number(steps.len()), number(stage.trace.steps))
    } else {
        format!("all {}", number(steps.len()))
    };
    heading(out, &format!("Steps of {} ({extent})", printable(&stage.name)));
    let mut place = (0, &first.method);
    for step in steps {
        let indent = "  ".repeat(step.depth.min(12));
        if std::mem::replace(&mut place, (step.depth, &step.method)) != (step.depth, &step.method) {
            put!(out, "  {indent}in {}", printable(&step.method));
        }
        let value = step.value.as_ref().map(|value| format!(" = {value}")).unwrap_or_default();
        let line = format!("{:<60} {}", format!("{indent}{:>5} {}{value}", step.node, step.kind), step.at);
        put!(out, "  {}", printable(line.trim_end()));
    }
}
