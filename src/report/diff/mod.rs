//! What changed between two runs, for a terminal or as Markdown.

mod classes;
mod graphs;
mod markdown;
mod proofs;
mod verdicts;

use super::Results;
use super::paint::heading;
use super::text::{clipped, compilers, counted, number, printable, put, subject};
use anyhow::{Result, ensure};
use classes::ClassChange;
use graphs::ChangedGraphs;
use proofs::StepChange;
use std::collections::{BTreeMap, BTreeSet};
use verdicts::{Change, Comparison, Pair, SECTIONS, Section};

/// The cases and the graphs that differ between two runs.
pub(crate) struct Diff<'a> {
    /// The old compiler and the new one.
    compilers: [String; 2],
    classes: Vec<ClassChange<'a>>,
    changes: Vec<Change<'a>>,
    /// Absent if one of the runs does not say what its graphs were.
    graphs: Option<ChangedGraphs<'a>>,
    /// Absent unless the new run has proofs.
    steps: Option<Vec<StepChange<'a>>>,
}

/// Where one of two runs had `--stage`, cuts the other down to that stage too.
pub(crate) fn make_comparable(mut runs: [&mut Results; 2]) -> Result<()> {
    let [old, new] = runs.each_ref().map(|results| results.settings.stage.clone());
    ensure!(
        old.is_none() || new.is_none() || old == new,
        "the two runs had different --stage flags, and share nothing"
    );
    if let Some(stage) = old.or(new) {
        runs.iter_mut().for_each(|results| results.narrow_to(&stage));
    }
    Ok(())
}

/// The compiler of each run, with its options if those differ.
fn describe_compilers(runs: [&Results; 2]) -> [String; 2] {
    let [old, new] = runs.map(|results| Vec::from_iter(results.producers.distinct.keys().map(|it| &it.options)));
    let shows_options = old != new && !old.is_empty() && !new.is_empty();
    runs.map(|results| {
        let each = results.producers.distinct.keys().map(|producer| clipped(&producer.to_string(), 400).into_owned());
        match shows_options || results.producers.are_mixed() {
            true => Vec::from_iter(each).join("; and "),
            false => compilers(&results.producers),
        }
    })
}

impl<'a> Diff<'a> {
    /// The runs must have been through [`make_comparable`].
    pub fn between(old: &'a Results, new: &'a Results) -> Diff<'a> {
        let mut by_id: BTreeMap<&str, Pair> = BTreeMap::new();
        for (side, results) in [old, new].into_iter().enumerate() {
            for case in &results.cases {
                by_id.entry(&case.result.id).or_default()[side] = Some(case);
            }
        }
        let pairs: Vec<Pair> = by_id.into_values().collect();
        let comparison = Comparison::new([old, new], &pairs);
        let mut changes: Vec<Change> = pairs.iter().filter_map(|pair| comparison.change(*pair)).collect();
        changes.sort_by(|a, b| (subject(a.case), &a.how).cmp(&(subject(b.case), &b.how)));
        let shared: Vec<_> = pairs.into_iter().filter_map(|[old, new]| Some([&old?.result, &new?.result])).collect();
        Diff {
            compilers: describe_compilers([old, new]),
            classes: classes::changes(old, new),
            changes,
            graphs: ChangedGraphs::among(&shared),
            steps: proofs::changes(old, new),
        }
    }

    pub fn has_broken(&self) -> bool {
        self.broken_classes() > 0
            || !self.section(Section::Broken).is_empty()
            || self.steps.iter().flatten().any(StepChange::is_broken)
    }

    fn broken_classes(&self) -> usize {
        self.classes.iter().filter(|change| change.is_broken).map(|change| change.class).collect::<BTreeSet<_>>().len()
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
        let classes = Some(self.broken_classes()).filter(|count| *count > 0);
        let classes = classes.map(|count| format!("{} broken during the capture", counted(count, "class")));
        let parts = classes.into_iter().chain([cases.join(", ")]).chain(self.steps.as_deref().map(proofs::totals));
        Vec::from_iter(parts).join("; ")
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
                put!(out, "  {id}  {method}  {stage}: {}", printable(&step.how()));
            }
        }
        if !self.classes.is_empty() {
            heading(&mut out, "Classes");
        }
        for ClassChange { class, how, .. } in &self.classes {
            put!(out, "  {}  {}", printable(class), clipped(how, 800));
        }
        put!(out, "\n{}\n{}", self.graph_totals(), self.totals());
        out
    }
}
