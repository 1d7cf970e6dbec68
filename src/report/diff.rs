//! What changed between two runs, for a terminal or as Markdown.

use super::Results;
use super::terminal::{heading, put};
use super::text::{clipped, counted, number, printable, subject};
use crate::check::{CaseResult, Verdict};
use std::collections::{BTreeMap, BTreeSet};

/// A pull request's comment holds 65,536 characters.
const MOST_MARKDOWN_ROWS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Broken,
    Fixed,
    Changed,
    Added,
    Removed,
}

const SECTIONS: [(Section, &str); 5] = [
    (Section::Broken, "Broken"),
    (Section::Fixed, "Fixed"),
    (Section::Changed, "Changed"),
    (Section::Added, "Added"),
    (Section::Removed, "Removed"),
];

struct Change<'a> {
    section: Section,
    /// The case as it is now, or as it was before it was removed.
    case: &'a CaseResult,
    how: String,
}

/// The cases that differ between two runs.
pub(crate) struct Diff<'a> {
    changes: Vec<Change<'a>>,
}

fn state(case: &CaseResult) -> String {
    case.first_bad_stage.as_ref().map_or_else(|| case.verdict.to_string(), |stage| format!("mismatch from {stage}"))
}

fn compare<'a>(old: Option<&'a CaseResult>, new: Option<&'a CaseResult>) -> Option<Change<'a>> {
    let (old, new) = match (old, new) {
        (None, new) => return new.map(|case| Change { section: Section::Added, case, how: state(case) }),
        (Some(case), None) => return Some(Change { section: Section::Removed, case, how: state(case) }),
        (Some(old), Some(new)) => (old, new),
    };
    let is_fault = |verdict| matches!(verdict, Verdict::Mismatch | Verdict::Invalid);
    let section = match (old.verdict, new.verdict) {
        (before, after) if before == after => Section::Changed,
        (_, Verdict::Pass) => Section::Fixed,
        (before, after) if before == Verdict::Pass || (is_fault(after) && !is_fault(before)) => Section::Broken,
        _ => Section::Changed,
    };
    let how = if (old.verdict, &old.first_bad_stage) == (new.verdict, &new.first_bad_stage) {
        let aligned = old.stages.iter().zip(&new.stages).take_while(|(before, after)| before.name == after.name);
        let (before, after) = aligned.into_iter().find(|(before, after)| before.verdict != after.verdict)?;
        format!("stage {}: {} → {}", after.name, before.verdict, after.verdict)
    } else {
        format!("{} → {}", state(old), state(new))
    };
    Some(Change { section, case: new, how })
}

impl<'a> Diff<'a> {
    pub fn between(old: &'a Results, new: &'a Results) -> Diff<'a> {
        let mut by_id: BTreeMap<&str, [Option<&CaseResult>; 2]> = BTreeMap::new();
        for (side, results) in [old, new].into_iter().enumerate() {
            for case in &results.cases {
                by_id.entry(&case.result.id).or_default()[side] = Some(&case.result);
            }
        }
        let mut changes: Vec<Change> = by_id.into_values().filter_map(|[old, new]| compare(old, new)).collect();
        changes.sort_by(|a, b| (subject(a.case), &a.how).cmp(&(subject(b.case), &b.how)));
        Diff { changes }
    }

    pub fn has_broken(&self) -> bool {
        !self.section(Section::Broken).is_empty()
    }

    fn section(&self, section: Section) -> Vec<&Change<'a>> {
        self.changes.iter().filter(|change| change.section == section).collect()
    }

    /// The titles and changes of the sections that are not empty.
    fn sections(&self) -> impl Iterator<Item = (&str, Vec<&Change<'a>>)> {
        SECTIONS
            .iter()
            .map(|(section, title)| (*title, self.section(*section)))
            .filter(|(_, changes)| !changes.is_empty())
    }

    fn totals(&self) -> String {
        SECTIONS
            .map(|(section, title)| format!("{} {}", number(self.section(section).len()), title.to_lowercase()))
            .join(", ")
    }

    /// Every changed case on a line.
    pub fn text(&self) -> String {
        let mut out = String::new();
        for (title, changes) in self.sections() {
            heading(&mut out, title);
            for Change { case, how, .. } in changes {
                put!(out, "  {}  {}  {}", printable(&case.id), printable(subject(case)), printable(how));
            }
        }
        put!(out, "\n{}", self.totals());
        out.trim_start().into()
    }

    /// A table for each section, with a row for the cases of a method that changed alike.
    pub fn markdown(&self) -> String {
        let mut out = format!("### graal-replay: {}\n", self.totals());
        for (title, changes) in self.sections() {
            let methods = changes.iter().map(|change| subject(change.case)).collect::<BTreeSet<_>>().len();
            put!(out, "\n**{title}**: {} of {}\n", counted(changes.len(), "case"), counted(methods, "method"));
            put!(out, "| method | verdict | cases | first case |\n| --- | --- | ---: | --- |");
            let mut rows = changes.chunk_by(|a, b| (subject(a.case), &a.how) == (subject(b.case), &b.how));
            for row in rows.by_ref().take(MOST_MARKDOWN_ROWS) {
                let [method, how, id] = [subject(row[0].case), &row[0].how, &row[0].case.id].map(markdown_code);
                put!(out, "| {method} | {how} | {} | {id} |", number(row.len()));
            }
            if let left @ 1.. = rows.count() {
                put!(
                    out,
                    "\n… and {}; `graal-replay diff` without `--markdown` lists every case.",
                    counted(left, "more row")
                );
            }
        }
        out
    }
}

/// Text that stays text in a table's cell.
fn markdown_code(text: &str) -> String {
    let text = clipped(text, 200);
    if !text.trim().is_empty() && !text.contains(['`', '|', '<', '>', '&', '\\']) {
        return format!("`{text}`");
    }
    let spell = |c: char| if c.is_ascii_punctuation() { format!("&#{};", c as u32) } else { c.into() };
    format!("<code>{}</code>", text.chars().map(spell).collect::<String>())
}
