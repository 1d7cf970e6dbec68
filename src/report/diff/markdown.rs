//! A diff as a comment on a pull request.

use super::Diff;
use crate::report::text::{clipped, counted, number, put, subject};
use std::collections::BTreeSet;

/// A pull request's comment holds 65,536 characters.
const MOST_ROWS: usize = 30;
const METHODS_IN_A_ROW: usize = 3;

impl Diff<'_> {
    /// A table for each section, with a row for the cases of a method that changed alike, and one of changed graphs.
    pub fn markdown(&self) -> String {
        let [old, new] = self.compilers.each_ref().map(|compiler| code(compiler));
        let mut out = format!("### graal-replay: {}\n\nFrom {old} to {new}. {}\n", self.totals(), self.graph_totals());
        if !self.classes.is_empty() {
            put!(out, "\n**Classes**\n\n| class | during the capture |\n| --- | --- |");
            put_rows(&mut out, self.classes.iter(), |change| {
                format!("| {} | {} |", code(change.class), code_of_length(&change.how, 600))
            });
        }
        for (title, changes) in self.sections() {
            let methods = changes.iter().map(|change| subject(change.case)).collect::<BTreeSet<_>>().len();
            put!(out, "\n**{title}**: {} of {}\n", counted(changes.len(), "case"), counted(methods, "method"));
            put!(out, "| method | verdict | cases | first case |\n| --- | --- | ---: | --- |");
            let rows = changes.chunk_by(|a, b| (subject(a.case), &a.how) == (subject(b.case), &b.how));
            put_rows(&mut out, rows, |row| {
                let [method, how, id] = [subject(row[0].case), &row[0].how, &row[0].case.id].map(code);
                format!("| {method} | {how} | {} | {id} |", number(row.len()))
            });
        }
        if let Some(steps) = self.steps.as_ref().filter(|steps| !steps.is_empty()) {
            put!(out, "\n**Steps**\n\n| method | stage | verdict |\n| --- | --- | --- |");
            put_rows(&mut out, steps.iter(), |step| {
                format!("| {} | {} | {} |", code(&step.new.method), code(&step.new.to), code(&step.how()))
            });
        }
        if let Some(graphs) = self.graphs.as_ref().filter(|graphs| graphs.changed > 0) {
            put!(out, "\n**Changed graphs**\n\n| first differ at | methods | such as |\n| --- | ---: | --- |");
            put_rows(&mut out, graphs.by_phase.iter(), |(phase, methods)| {
                let some = methods.iter().take(METHODS_IN_A_ROW).map(|method| code(&method.case.method));
                format!("| {} | {} | {} |", code(phase), number(methods.len()), some.collect::<Vec<_>>().join(", "))
            });
        }
        out
    }
}

fn put_rows<T>(out: &mut String, mut rows: impl Iterator<Item = T>, describe: impl Fn(T) -> String) {
    for row in rows.by_ref().take(MOST_ROWS) {
        put!(out, "{}", describe(row));
    }
    if let left @ 1.. = rows.count() {
        put!(out, "\n… and {}; `graal-replay diff` without `--markdown` lists them all.", counted(left, "more row"));
    }
}

/// Text that stays text in a table's cell.
fn code(text: &str) -> String {
    code_of_length(text, 200)
}

fn code_of_length(text: &str, most: usize) -> String {
    let text = clipped(text, most);
    if !text.trim().is_empty() && !text.contains(['`', '|', '<', '>', '&', '\\']) {
        return format!("`{text}`");
    }
    let spell = |c: char| if c.is_ascii_punctuation() { format!("&#{};", c as u32) } else { c.into() };
    format!("<code>{}</code>", text.chars().map(spell).collect::<String>())
}
