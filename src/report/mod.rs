//! Telling people and programs what a run found: the terminal, results.json, junit.xml and HTML.

mod causes;
mod diff;
mod explanation;
mod graph;
mod html;
mod junit;
mod merge;
pub(crate) mod progress;
mod results;
mod settings;
mod show;
mod summary;
pub(crate) mod terminal;
pub(crate) mod text;

pub(crate) use diff::Diff;
pub(crate) use explanation::Explanation;
pub(crate) use html::{Pages, standalone_page};
pub(crate) use merge::merge;
pub(crate) use results::{Judged, RESULTS_FILE, Results};
pub(crate) use settings::Settings;
pub(crate) use show::describe_fully;

use crate::check::Verdict;
use crate::check::expectations::Finding;
use crate::corpus::files::write_atomically;
use causes::Cause;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use summary::Summary;

/// Results, with all that the reports derive from them.
pub(crate) struct Report<'a> {
    results: &'a Results,
    summary: Summary<'a>,
    causes: Vec<Cause>,
}

impl<'a> Report<'a> {
    pub fn new(results: &'a Results) -> Report<'a> {
        let (summary, causes) = rayon::join(|| Summary::of(&results.cases), || causes::rank(&results.cases));
        Report { results, summary, causes }
    }

    /// The cases worth a look, in an order that gives every cause and every kind of failure an early turn.
    fn notable_cases(&self) -> Vec<&'a Judged> {
        let cases = &self.results.cases;
        let mut others: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (index, case) in cases.iter().enumerate() {
            let has_finding = || Finding::ALL.iter().any(|finding| finding.is_in(&case.result));
            if case.result.verdict != Verdict::Mismatch && (case.fails() || has_finding()) {
                others.entry(&case.standing.failure).or_default().push(index);
            }
        }
        let groups = self.causes.iter().map(|cause| &cause.members).chain(others.values());
        let turns = groups.flat_map(|members| {
            let mut methods = FxHashSet::default();
            members.iter().enumerate().map(move |(turn, index)| {
                let case = &cases[*index];
                let is_repeat = !methods.insert(text::subject(&case.result));
                ((is_repeat, turn, !case.fails()), case)
            })
        });
        let mut turns: Vec<_> = turns.collect();
        turns.sort_by_key(|(order, _)| *order);
        turns.into_iter().map(|(_, case)| case).collect()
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
        for failure in self.results.cases.iter().filter_map(|case| case.standing.failure.as_deref()) {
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
