//! Telling people and programs what a run found: the terminal, results.json, junit.xml and HTML.

mod bgv;
mod case_text;
mod causes;
mod changed_nodes;
mod classes;
mod diff;
mod explanation;
mod graph;
mod groups;
mod html;
mod item;
mod junit;
mod merge;
mod methods;
mod paint;
mod parting;
pub(crate) mod progress;
mod proofs;
mod reach;
mod replayed;
mod results;
mod settings;
mod show;
mod sources;
mod summary;
pub(crate) mod terminal;
pub(crate) mod text;
mod tier;
mod timeline;
mod unchecked;
mod unknown_nodes;
mod whereabouts;

pub(crate) use bgv::write_bgv;
pub(crate) use diff::{Diff, make_comparable};
pub(crate) use explanation::Explanation;
pub(crate) use html::{Pages, standalone_page};
pub(crate) use item::Item;
pub(crate) use merge::merge;
pub(crate) use parting::locate_refuted_steps;
pub(crate) use proofs::ProofTally;
pub(crate) use replayed::Replayed;
pub(crate) use results::{Judged, RESULTS_FILE, Results};
pub(crate) use settings::{GivenCall, ProofSettings, Settings};
pub(crate) use show::{View, describe_fully};
pub(crate) use sources::{SourceFile, Sources};

use crate::corpus::files::write_atomically;
use crate::verdict::Finding;
use causes::Cause;
use proofs::ProofSummary;
use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use summary::Summary;
use unchecked::Unchecked;

/// Results, with all that the reports derive from them.
pub(crate) struct Report<'a> {
    results: &'a Results,
    summary: Summary<'a>,
    causes: Vec<Cause>,
    proofs: ProofSummary<'a>,
    unchecked: Vec<Unchecked<'a>>,
}

/// What a run comes to. Only a failure changes the exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Failed,
    NothingChecked,
    Passed,
}

impl<'a> Report<'a> {
    pub fn new(results: &'a Results) -> Report<'a> {
        let (summary, causes) = rayon::join(|| Summary::of(&results.cases), || causes::rank(&results.cases));
        Report {
            results,
            summary,
            causes,
            proofs: ProofSummary::of(results.steps()),
            unchecked: unchecked::list(results),
        }
    }

    fn outcome(&self) -> Outcome {
        match self.summary.reach.compared() + self.results.steps().iter().filter(|step| step.is_checked()).count() {
            _ if self.results.fails() => Outcome::Failed,
            0 => Outcome::NothingChecked,
            _ => Outcome::Passed,
        }
    }

    /// Such as `2 cases and 1 step`.
    fn failing(&self) -> String {
        let counts = self.results.failure_totals().into_iter().zip(["unfinished class", "case", "step"]);
        let named: Vec<_> =
            counts.filter(|(count, _)| *count > 0).map(|(count, noun)| text::counted(count, noun)).collect();
        named.join(" and ")
    }

    /// How much was checked, in words.
    fn reach(&self) -> String {
        let methods = &self.summary.whole.methods;
        let stage = self.results.settings.stage.as_deref();
        let cases = self.summary.reach.describe(methods.checked_to_end, methods.methods, stage);
        let cases = Some(cases).filter(|_| !self.results.cases.is_empty() || self.results.proofs.is_none());
        let steps = self.results.proofs.as_ref().map(|_| format!("{}.", self.steps_in_brief()));
        let sentences = cases
            .into_iter()
            .chain(steps)
            .chain(proofs::describe_uncalled(self.results))
            .chain(unchecked::in_brief(&self.unchecked));
        Vec::from_iter(sentences.chain(classes::in_brief(self.results))).join(" ")
    }

    fn steps_in_brief(&self) -> String {
        match self.results.settings.prove {
            Some(_) => self.proofs.whole.describe(),
            None => proofs::describe_explored(self.results.steps()),
        }
    }

    /// The cases and then the steps that fail the run.
    fn failing_items(&self) -> impl Iterator<Item = Item<'a>> + use<'a> {
        self.results.failures().map(Item::Case).chain(self.results.failing_steps().map(Item::Step))
    }

    /// How to check more, where the dumps are what limits the run.
    fn advice(&self) -> Vec<String> {
        let reach = &self.summary.reach;
        let lacks_phases = reach.compared() > 0 && reach.dumped_optimized == 0 && self.results.settings.stage.is_none();
        let phases = lacks_phases
            .then(|| "The dumps hold no optimized graph; capture with --phases to check Graal's phases.".into());
        phases.into_iter().chain(unknown_nodes::describe(self.results)).collect()
    }

    fn compilers(&self) -> String {
        text::compilers(&self.results.producers)
    }

    fn groups(&self) -> Vec<Vec<&'a Judged>> {
        groups::groups(&self.results.cases, &self.causes)
    }

    /// How many cases have each finding that was met or looked for.
    fn findings(&self) -> impl Iterator<Item = (Finding, usize)> {
        let Results { settings, cases, .. } = self.results;
        Finding::ALL.into_iter().filter_map(move |finding| {
            let count = cases.iter().filter(|case| finding.is_in(&case.result)).count();
            (count > 0 || finding.is_sought_by(&settings.options())).then_some((finding, count))
        })
    }

    /// Each way in which cases fail the run, with how many do: the commonest first.
    fn failure_counts(&self) -> Vec<(&'a str, usize)> {
        let mut counts = BTreeMap::new();
        for failure in self.results.cases.iter().filter_map(|case| case.gate.failure.as_deref()) {
            *counts.entry(failure).or_default() += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        counts
    }

    /// Writes the files of the report folder.
    pub fn write(&self, folder: &Path, pages: &Pages) -> io::Result<()> {
        let json = || write_atomically(&folder.join(RESULTS_FILE), |out| results::write(self, out));
        let xml = || write_atomically(&folder.join("junit.xml"), |out| junit::write(self.results, out));
        let html = || {
            let index = html::index(self, &pages.write(self, folder)?)?;
            write_atomically(&folder.join("index.html"), |out| out.write_all(index.as_bytes()))
        };
        // The others run on one thread each, so they start first.
        let (html, (xml, json)) = rayon::join(html, || rayon::join(xml, json));
        json.and(xml).and(html)
    }
}
