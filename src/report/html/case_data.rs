//! The cases as compact JSON inside index.html. cases.js describes the shape.

use super::pages;
use crate::ir::Kind;
use crate::report::case_text::put_case;
use crate::report::summary::package;
use crate::report::text::{clipped, printable, shell_word, subject};
use crate::report::tier::{TIERS, depth_name, part_name, tier};
use crate::report::timeline::{ending, in_order};
use crate::report::{Judged, Report};
use crate::verdict::{CaseResult, Finding, Verdict};
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

/// The cases beyond these show their reason, but no diff.
const MOST_DETAILS: usize = 2000;
/// Stands for the id in the command that all cases of a file share.
const ID: &str = "@ID@";

/// Gives equal values one number, so that each is stored once.
struct Pool<T>(FxHashMap<T, usize>);

impl<T: Hash + Eq> Pool<T> {
    fn new() -> Self {
        Pool(FxHashMap::default())
    }

    fn number(&mut self, value: T) -> usize {
        let next = self.0.len();
        *self.0.entry(value).or_insert(next)
    }

    fn into_list<U>(self, convert: impl FnMut(T) -> U) -> Vec<U> {
        let mut numbered: Vec<(T, usize)> = self.0.into_iter().collect();
        numbered.sort_unstable_by_key(|(_, number)| *number);
        numbered.into_iter().map(|(value, _)| value).map(convert).collect()
    }
}

#[derive(Default, Serialize)]
struct Detail {
    text: String,
    page: String,
    command: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    texts: Vec<Cow<'a, str>>,
    commands: Vec<String>,
    stages: Vec<[Cow<'a, str>; 5]>,
    depths: Vec<String>,
    stage_lists: Vec<Vec<usize>>,
    kind_names: Vec<&'static str>,
    kind_lists: Vec<Vec<usize>>,
    details: BTreeMap<usize, Detail>,
    rows: Vec<(Cow<'a, str>, [usize; 12])>,
}

/// JSON that can stand inside a `script` element. The cases that fail the run come first, and those that pass last.
pub(super) fn json(report: &Report, paged: &BTreeSet<&str>) -> serde_json::Result<String> {
    let (cases, settings) = (&report.results.cases, &report.results.settings);
    let mut groups = vec![0; cases.len()];
    for (cause, number) in report.causes.iter().zip(1..) {
        cause.members.iter().for_each(|index| groups[*index] = number);
    }
    let mut order: Vec<(usize, &Judged)> = cases.iter().enumerate().collect();
    order.sort_by_key(|(_, case)| {
        let CaseResult { verdict, id, .. } = &*case.result;
        (!case.fails(), !paged.contains(id.as_str()), *verdict == Verdict::Pass, *verdict)
    });

    let (mut texts, mut files, mut stages) = (Pool::new(), Pool::new(), Pool::new());
    let (mut stage_lists, mut kind_lists, mut depths) = (Pool::new(), Pool::new(), Pool::new());
    let (mut rows, mut details) = (Vec::new(), BTreeMap::<usize, Detail>::new());
    for (row, (index, case)) in order.into_iter().enumerate() {
        let Judged { result, gate } = case;
        let [reason, failure, cause] =
            [&result.reason, &gate.failure, &gate.cause].map(|text| text.as_deref().unwrap_or_default());
        let [name, test, package, verdict, reason, failure, cause] =
            [subject(result), &result.test, package(result), result.verdict.name(), reason, failure, cause]
                .map(|text| texts.number(text));
        let ran = in_order(result)
            .into_iter()
            .map(|(stage, more)| stages.number((stage.name.as_str(), ending(stage, more), more.blocker.as_deref())));
        let (ran, executed) = (stage_lists.number(ran.collect::<Vec<_>>()), kind_lists.number(result.executed));
        let (file, depth) = (files.number(result.file.as_str()), depths.number(result.checked_to()));
        let numbers = [name, test, package, verdict, reason, failure, cause, groups[index], ran, executed, file, depth];
        rows.push((printable(&result.id), numbers));

        let has_more = result.difference.is_some() || Finding::ALL.iter().any(|finding| finding.is_in(result));
        if (has_more && details.len() < MOST_DETAILS) || !result.approximations.is_empty() {
            let mut text = String::new();
            put_case(&mut text, case, 12);
            let below_headline = console::strip_ansi_codes(text.split_once('\n').unwrap_or_default().1);
            details.entry(row).or_default().text = below_headline.into();
        }
        if paged.contains(result.id.as_str()) {
            details.entry(row).or_default().page = pages::address(&result.id);
        }
        if result.method.is_empty() {
            details.entry(row).or_default().command = settings.rerun_command(result);
        } else if result.id.starts_with('-') || shell_word(&result.id) != result.id {
            details.entry(row).or_default().command = settings.show_command(&result.id, &result.file);
        }
    }
    let data = Data {
        texts: texts.into_list(|text| clipped(text, 400)),
        commands: files.into_list(|file| settings.show_command(ID, file)),
        stages: stages.into_list(|(name, verdict, blocker)| {
            let (blocker, part) = (clipped(blocker.unwrap_or_default(), 400), printable(&part_name(name)).into_owned());
            [printable(name), verdict.into(), blocker, TIERS[tier(name)].into(), part.into()]
        }),
        depths: depths.into_list(depth_name),
        stage_lists: stage_lists.into_list(|list| list),
        kind_names: Kind::ALL.iter().map(|kind| kind.name()).collect(),
        kind_lists: kind_lists.into_list(|kinds| kinds.iter().map(|kind| kind as usize).collect()),
        details,
        rows,
    };
    Ok(serde_json::to_string(&data)?.replace('<', r"\u003c"))
}
