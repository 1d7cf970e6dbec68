//! Which cases and steps get a page, and keeping the folder of pages up to date.

use super::{SIGNATURE, case_page};
use crate::checks::OneCase;
use crate::corpus::{Dump, Salvage, files, without_ending};
use crate::report::explanation::Explanation;
use crate::report::{Item, Judged, Replayed, Report, Settings, Sources, groups};
use crate::verdict::{Proof, ProofVerdict, Verdict};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const FOLDER: &str = "pages";
const STEPS_KEPT: usize = 25;

/// How to make the pages of single cases.
pub(crate) struct Pages<'a> {
    pub most: usize,
    /// The results or report folders of shards, whose pages stand in where a dump is not on this machine.
    pub shards: &'a [PathBuf],
    pub sources: &'a Sources,
}

/// Where a case's page is, from the report folder.
pub(super) fn address(id: &str) -> String {
    format!("{FOLDER}/{}.html", files::file_stem(id))
}

impl Pages<'_> {
    /// Writes the pages, removes those of earlier runs, and gives the ids that have one.
    pub(in crate::report) fn write<'r>(&self, report: &Report<'r>, folder: &Path) -> io::Result<BTreeSet<&'r str>> {
        let available = notable(report).into_iter().filter(|item| {
            self.shards.is_empty() || Path::new(item.file()).is_file() || self.shard_page(*item).is_some()
        });
        let mut by_dump: BTreeMap<&str, Vec<Item>> = BTreeMap::new();
        for item in available.take(self.most) {
            by_dump.entry(item.file()).or_default().push(item);
        }
        let settings = &report.results.settings;
        let pages: Vec<_> =
            by_dump.into_par_iter().flat_map_iter(|(dump, cases)| self.render(dump, cases, settings)).collect();
        for (id, page) in &pages {
            files::write_atomically(&folder.join(address(id)), |out| out.write_all(page.as_bytes()))?;
        }
        let current: BTreeSet<PathBuf> = pages.iter().map(|(id, _)| folder.join(address(id))).collect();
        let present = std::fs::read_dir(folder.join(FOLDER)).into_iter().flatten().flatten().map(|entry| entry.path());
        present.filter(|path| !current.contains(path) && is_our_page(path)).try_for_each(std::fs::remove_file)?;
        Ok(pages.into_iter().map(|(id, _)| id).collect())
    }

    fn render<'r>(&self, file: &str, items: Vec<Item<'r>>, settings: &Settings) -> Vec<(&'r str, String)> {
        let (path, mut salvage) = (Path::new(file), None);
        let mut traced_page = |item| {
            let read = salvage.get_or_insert_with(|| path.is_file().then(|| Salvage::read(path).ok()).flatten());
            self.traced_page(&read.as_ref()?.dump, item, settings)
        };
        // A shard's own page comes first: the dump here may not be the one that the shard replayed.
        let copied_page = |item| files::read_text(&self.shard_page(item)?).ok();
        items
            .into_iter()
            .filter_map(|item| Some((item.id(), copied_page(item).or_else(|| traced_page(item))?)))
            .collect()
    }

    fn traced_page(&self, dump: &Dump, item: Item, settings: &Settings) -> Option<String> {
        let options = &settings.options_for_tracing();
        let page = |dump, case, result| {
            let explanation = Explanation::new(&Replayed::new(dump, case, result, options), STEPS_KEPT, self.sources);
            case_page::report_page(item, &explanation, settings)
        };
        let witness = match item {
            Item::Step(step) => OneCase::of_step(dump, step, options)?,
            Item::Case(Judged { result, .. }) => {
                let case = dump.cases.iter().find(|case| case.id == result.id)?;
                let Some(witness) = OneCase::of_finding(dump, case, result, options) else {
                    return Some(page(dump, case, result));
                };
                witness
            }
        };
        Some(page(&witness.dump, witness.case(), &witness.result))
    }

    fn shard_page(&self, item: Item) -> Option<PathBuf> {
        let folders = self.shards.iter().filter_map(|path| if path.is_dir() { Some(&**path) } else { path.parent() });
        folders.map(|folder| folder.join(address(item.id()))).find(|path| is_our_page(path))
    }
}

/// Cases and refuted steps take turns.
fn notable<'r>(report: &Report<'r>) -> Vec<Item<'r>> {
    let has_story = |case: &&Judged| !case.result.stages.is_empty() && case.result.verdict != Verdict::Exhausted;
    let is_now_fine = |case: &&Judged| {
        case.result.verdict == Verdict::Pass && case.gate.listed.is_some() && case.result.findings().is_empty()
    };
    let cases = groups::in_turns(&report.groups()).into_iter().filter(has_story).filter(|case| !is_now_fine(case));
    let mut steps: Vec<&Proof> =
        report.results.steps().iter().filter(|step| step.verdict == ProofVerdict::Refuted).collect();
    let mut seen = BTreeSet::new();
    steps.sort_by_cached_key(|step| (!seen.insert((&step.method, without_ending(&step.to))), !step.fails()));
    let mut items: Vec<_> =
        cases.map(Item::Case).enumerate().chain(steps.into_iter().map(Item::Step).enumerate()).collect();
    items.sort_by_key(|(turn, _)| *turn);
    items.into_iter().map(|(_, item)| item).collect()
}

fn is_our_page(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_html = path.extension().is_some_and(|ending| ending == "html") && path.is_file();
    is_html
        && std::fs::File::open(path).and_then(|file| file.take(256).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start).contains(SIGNATURE)
}
