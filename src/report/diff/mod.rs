//! What changed between two runs, for a terminal or as Markdown.

mod graphs;
mod markdown;
mod proofs;
mod verdicts;

use super::Results;
use super::paint::heading;
use super::text::{compilers, counted, number, printable, put, subject};
use crate::check::Detailed;
use graphs::ChangedGraphs;
use proofs::StepChange;
use std::collections::BTreeMap;
use verdicts::{Change, SECTIONS, Section};

/// The cases and the graphs that differ between two runs.
pub(crate) struct Diff<'a> {
    /// The old compiler and the new one.
    compilers: [String; 2],
    changes: Vec<Change<'a>>,
    /// Absent if one of the runs does not say what its graphs were.
    graphs: Option<ChangedGraphs<'a>>,
    /// Absent unless both runs have proofs.
    steps: Option<Vec<StepChange<'a>>>,
}

impl<'a> Diff<'a> {
    pub fn between(old: &'a Results, new: &'a Results) -> Diff<'a> {
        let mut by_id: BTreeMap<&str, [Option<&Detailed>; 2]> = BTreeMap::new();
        for (side, results) in [old, new].into_iter().enumerate() {
            for case in &results.cases {
                by_id.entry(&case.result.id).or_default()[side] = Some(&case.result);
            }
        }
        let options = [old, new].map(|results| results.settings.options());
        let mut changes: Vec<Change> = by_id.values().filter_map(|pair| verdicts::compare(*pair, &options)).collect();
        changes.sort_by(|a, b| (subject(a.case), &a.how).cmp(&(subject(b.case), &b.how)));
        let pairs: Vec<_> = by_id.into_values().filter_map(|[old, new]| Some([old?, new?])).collect();
        let compilers = [old, new].map(|results| compilers(&results.graal, &results.java));
        Diff { compilers, changes, graphs: ChangedGraphs::among(&pairs), steps: proofs::changes(old, new) }
    }

    pub fn has_broken(&self) -> bool {
        !self.section(Section::Broken).is_empty() || self.steps.iter().flatten().any(StepChange::is_broken)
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
        let cases = SECTIONS
            .map(|(section, title)| format!("{} {}", number(self.section(section).len()), title.to_lowercase()));
        cases.join(", ") + &self.steps.as_ref().map(|steps| format!("; {}", proofs::totals(steps))).unwrap_or_default()
    }

    fn graph_totals(&self) -> String {
        match &self.graphs {
            Some(graphs) => {
                format!("The graphs of {} of {} changed.", number(graphs.changed), counted(graphs.compared, "method"))
            }
            None => "No graphs were compared: the runs share no case with recorded graph digests.".into(),
        }
    }

    /// Every changed method and case on a line. The verdicts come last, so that they end up in view.
    pub fn text(&self) -> String {
        let [old, new] = &self.compilers;
        let mut out = format!("Old: {old}\nNew: {new}\n");
        for (phase, methods) in self.graphs.iter().flat_map(|graphs| &graphs.by_phase) {
            let title = format!("Graphs that first differ at {}", printable(phase));
            heading(&mut out, &format!("{title} ({})", counted(methods.len(), "method")));
            for method in methods {
                put!(out, "  {}  {}{}", printable(&method.case.id), printable(&method.case.method), method.remark());
            }
        }
        for (title, changes) in self.sections() {
            heading(&mut out, title);
            for Change { case, how, .. } in changes {
                put!(out, "  {}  {}  {}", printable(&case.id), printable(subject(case)), printable(how));
            }
        }
        if let Some(steps) = self.steps.as_ref().filter(|steps| !steps.is_empty()) {
            heading(&mut out, "Steps");
            for step in steps {
                let [id, method, stage] = [&step.new.id, &step.new.method, &step.new.to].map(|text| printable(text));
                put!(out, "  {id}  {method}  {stage}: {}", step.how());
            }
        }
        put!(out, "\n{}\n{}", self.graph_totals(), self.totals());
        out
    }
}
