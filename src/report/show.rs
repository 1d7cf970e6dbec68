//! One case in a terminal.

use super::changed_nodes::{self, Cell};
use super::explanation::{Comparison, Explanation};
use super::graph::Traced;
use super::paint::{heading, signed, verdict_style};
use super::text::{clipped, counted, number, printable, put};
use super::timeline::{self, Moment};
use super::{Item, Settings};
use crate::verdict::Detailed;

const MOST_DIFF_LINES: usize = 120;
/// More stages than these are summed up by tier.
const FEW_STAGES: usize = 12;

/// How much room `show` has.
#[derive(Clone, Copy)]
pub(crate) struct View {
    pub columns: usize,
    /// Each stage gets a line, however many there are.
    pub all_stages: bool,
}

/// All that is known about a case or a step, for a terminal.
pub(crate) fn describe_fully(item: Item, explanation: &Explanation, settings: &Settings, view: View) -> String {
    let mut out = String::new();
    item.put(&mut out, MOST_DIFF_LINES);
    explanation.before.iter().for_each(|before| put!(out, "  stages before: {}", clipped(before, 400)));
    put!(out, "  test: {}\n  compiled by: {}", printable(item.test()), explanation.compiler);
    for (label, command) in item.commands(settings).into_iter().skip(1) {
        put!(out, "  {label}: {command}");
    }
    let listing = |text: &str| text.lines().map(String::from).collect::<Vec<_>>();
    for (title, lines) in [
        ("Where in the program", &explanation.in_program),
        ("Where in Graal", &explanation.in_graal),
        ("Arguments", &listing(&explanation.arguments)),
        (&explanation.expected_title(), &listing(&explanation.expected)),
    ] {
        if !lines.is_empty() {
            heading(&mut out, title);
            lines.iter().for_each(|line| put!(out, "  {}", printable(line)));
        }
    }
    if view.all_stages || explanation.result.stages.len() <= FEW_STAGES {
        put_stages(&mut out, explanation.result);
    } else {
        put_timeline(&mut out, explanation.result);
    }
    if let Some(stage) = &explanation.stage {
        if let Some(comparison) = &explanation.comparison {
            put_comparison(&mut out, comparison, stage, explanation.titles(), view.columns);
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

/// The changed nodes in two columns.
fn put_comparison(out: &mut String, comparison: &Comparison, bad: &Traced, titles: [&str; 2], columns: usize) {
    let Comparison { good, first_difference, .. } = comparison;
    let (rows, left_out) = changed_nodes::rows(comparison, bad);
    let good_title = format!("{}: {}", titles[0].to_lowercase(), printable(&good.name));
    let width = (columns.saturating_sub(5) / 2).clamp(36, 70).max(good_title.chars().count());
    let text = |cell: Option<Cell>| {
        let Some(Cell { mark, node, outcome, facts }) = cell else { return String::new() };
        // What the node did matters more than the end of its name.
        let outcome = clipped(&outcome, width / 2);
        let room = width.saturating_sub(outcome.chars().count() + 3);
        let line = format!("{} {} {outcome}", mark.sign(), clipped(&node, room));
        clipped(&[line.trim_end(), &facts].concat(), width).into_owned()
    };
    heading(out, "Changed nodes (- removed, + added, ~ other edges, stamp or data)");
    put!(out, "  {:<width$} | {}: {}", good_title, titles[1].to_lowercase(), printable(&bad.name));
    for [left, right] in rows.into_iter().map(|row| row.map(text)) {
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
