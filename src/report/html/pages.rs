//! Which cases get a page, and keeping the folder of pages up to date.

use super::{SIGNATURE, case_page};
use crate::checks::Options;
use crate::corpus::{Salvage, files};
use crate::report::explanation::Explanation;
use crate::report::{Judged, Replayed, Report, Settings, groups};
use crate::verdict::Verdict;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const FOLDER: &str = "pages";
const STEPS_KEPT: usize = 25;
/// Tracing is far slower than replaying, and a report must not wait for it.
const MOST_TRACED_STEPS: u64 = 2_000_000;

/// How to make the pages of single cases.
pub(crate) struct Pages<'a> {
    pub most: usize,
    /// The results or report folders of shards, whose pages stand in where a dump is not on this machine.
    pub shards: &'a [PathBuf],
}

/// Where a case's page is, from the report folder.
pub(super) fn address(id: &str) -> String {
    format!("{FOLDER}/{}.html", files::file_stem(id))
}

impl Pages<'_> {
    /// Writes the pages, removes those of earlier runs, and gives the ids that have one.
    pub(in crate::report) fn write<'r>(&self, report: &Report<'r>, folder: &Path) -> io::Result<BTreeSet<&'r str>> {
        let has_story = |case: &&Judged| !case.result.stages.is_empty() && case.result.verdict != Verdict::Exhausted;
        let is_now_fine = |case: &&Judged| case.result.verdict == Verdict::Pass && case.gate.listed.is_some();
        let notable =
            groups::in_turns(&report.groups()).into_iter().filter(has_story).filter(|case| !is_now_fine(case));
        let available = notable.filter(|case| {
            self.shards.is_empty() || Path::new(&case.result.file).is_file() || self.shard_page(case).is_some()
        });
        let mut by_dump: BTreeMap<&str, Vec<&Judged>> = BTreeMap::new();
        for case in available.take(self.most) {
            by_dump.entry(&case.result.file).or_default().push(case);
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

    fn render<'r>(&self, dump: &str, cases: Vec<&'r Judged>, settings: &Settings) -> Vec<(&'r str, String)> {
        let options = settings.options();
        let options = Options { max_steps: options.max_steps.min(MOST_TRACED_STEPS), ..options };
        let mut salvage = None;
        let mut traced_page = |judged: &Judged| {
            let path = Path::new(dump);
            let dump = &salvage
                .get_or_insert_with(|| path.is_file().then(|| Salvage::read(path).ok()))
                .as_ref()?
                .as_ref()?
                .dump;
            let case = dump.cases.iter().find(|case| case.id == judged.result.id)?;
            let explanation = Explanation::new(&Replayed::new(dump, case, &judged.result, &options), STEPS_KEPT);
            Some(case_page::report_page(judged, &explanation, settings))
        };
        // A shard's own page comes first: the dump here may not be the one that the shard replayed.
        let copied_page = |case: &Judged| files::read_text(&self.shard_page(case)?).ok();
        cases
            .into_iter()
            .filter_map(|case| Some((&*case.result.id, copied_page(case).or_else(|| traced_page(case))?)))
            .collect()
    }

    fn shard_page(&self, case: &Judged) -> Option<PathBuf> {
        let folders = self.shards.iter().filter_map(|path| if path.is_dir() { Some(&**path) } else { path.parent() });
        folders.map(|folder| folder.join(address(&case.result.id))).find(|path| is_our_page(path))
    }
}

fn is_our_page(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_html = path.extension().is_some_and(|ending| ending == "html") && path.is_file();
    is_html
        && std::fs::File::open(path).and_then(|file| file.take(256).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start).contains(SIGNATURE)
}
