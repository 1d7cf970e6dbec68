//! The cases and steps as compact JSON inside index.html. cases.js describes the shape.

use super::pages;
use super::tags::{Tag, Tagger};
use crate::ir::{Kind, KindSet};
use crate::report::proofs::{explored_word, look};
use crate::report::summary::package;
use crate::report::text::{clipped, printable, shell_word};
use crate::report::tier::{TIERS, depth_name, part_name, tier};
use crate::report::timeline::{ending, in_order};
use crate::report::{Item, Report, Settings};
use crate::verdict::{ProofVerdict, StageDetails, StageResult, Verdict};
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

/// The rows beyond these show their reason, but no diff.
const MOST_DETAILS: usize = 2000;
const MOST_CHARACTERS: usize = 4000;
/// Stands for the id in the command that all rows of a file share.
const ID: &str = "@ID@";
/// In place of `pass`, for a stage that is right only on the recorded call.
const FINDING: &str = "finding";

/// Gives equal values one number, so that each is stored once.
struct Pool<T>(FxHashMap<T, usize>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool(FxHashMap::default())
    }
}

impl<T: Hash + Eq> Pool<T> {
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

/// What the rows share.
#[derive(Default)]
struct Pools<'a> {
    texts: Pool<Cow<'a, str>>,
    files: Pool<&'a str>,
    /// The name, how it ended, the blocker and the reason.
    stages: Pool<[&'a str; 4]>,
    stage_lists: Pool<Vec<usize>>,
    kind_lists: Pool<KindSet>,
    tags: Pool<Tag<'a>>,
    tag_lists: Pool<Vec<usize>>,
}

#[derive(Default, PartialEq, Serialize)]
struct Detail {
    text: String,
    page: String,
    command: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    texts: Vec<String>,
    commands: Vec<String>,
    stages: Vec<[Cow<'a, str>; 6]>,
    stage_lists: Vec<Vec<usize>>,
    kind_names: Vec<&'static str>,
    kind_lists: Vec<Vec<usize>>,
    tags: Vec<String>,
    tag_lists: Vec<Vec<usize>>,
    details: BTreeMap<usize, Detail>,
    rows: Vec<(Cow<'a, str>, [usize; 15])>,
}

/// The word on a row's badge, and the verdict whose colour and sign that takes.
pub(super) fn badge_of(item: Item, settings: &Settings) -> (String, Verdict) {
    match item {
        Item::Step(step) if step.fails() && step.verdict != ProofVerdict::Refuted => {
            ("fails".into(), Verdict::Mismatch)
        }
        Item::Step(step) if settings.prove.is_none() => (explored_word(step).into(), look(step.verdict)),
        Item::Step(step) => (step.kind().to_string(), look(step.verdict)),
        Item::Case(_) => item.badge(),
    }
}

impl<'a> Pools<'a> {
    /// `group` is the number of a mismatch's likely cause.
    fn row(&mut self, item: Item<'a>, group: usize, tags: Vec<Tag<'a>>, settings: &Settings) -> [usize; 15] {
        let (reason, depth, executed, stages) = match item {
            Item::Case(case) => {
                let result = &case.result;
                let stage = |(stage, details): (&'a StageResult, &'a StageDetails)| {
                    let StageResult { name, verdict, reason } = stage;
                    let is_found = *verdict == Verdict::Pass && result.has_finding_at(name);
                    let word = if is_found { FINDING } else { ending(stage, details) };
                    [name, word, details.blocker.as_deref().unwrap_or_default(), reason.as_deref().unwrap_or_default()]
                };
                let stages = in_order(result).into_iter().map(|own| self.stages.number(stage(own))).collect();
                (&result.reason, depth_name(result.checked_to()), result.executed, stages)
            }
            Item::Step(step) => {
                let stages = [&step.to, &step.from].map(|name| self.stages.number([name, "", "", ""]));
                (&step.reason, String::new(), KindSet::default(), stages.into())
            }
        };
        // An unreadable file has none.
        let method = if let Item::Case(case) = item { &case.result.method } else { item.method() };
        let (gate, (word, look)) = (item.gate(), badge_of(item, settings));
        let [reason, failure, cause] =
            [reason, &gate.failure, &gate.cause].map(|text| text.as_deref().unwrap_or_default());
        let [name, test, package, look, reason, failure, cause] =
            [item.method(), item.test(), package(method), look.name(), reason, failure, cause]
                .map(|text| self.texts.number(text.into()));
        let [word, depth] = [word, depth].map(|text| self.texts.number(text.into()));
        let tags = tags.into_iter().map(|tag| self.tags.number(tag)).collect();
        let (stages, kinds) = (self.stage_lists.number(stages), self.kind_lists.number(executed));
        let (file, tags, is_step) =
            (self.files.number(item.file()), self.tag_lists.number(tags), matches!(item, Item::Step(_)));
        [
            name,
            test,
            package,
            word,
            look,
            reason,
            failure,
            cause,
            group,
            stages,
            kinds,
            file,
            depth,
            tags,
            is_step.into(),
        ]
    }
}

fn detail(item: Item, has_room: bool, has_page: bool, settings: &Settings) -> Detail {
    let (mut detail, id) = (Detail::default(), item.id());
    let (has_diff, has_facts) = match item {
        Item::Case(case) => (
            case.result.difference.is_some() || !case.result.findings().is_empty(),
            !case.result.approximations.is_empty() || case.result.skipped_stages > 0,
        ),
        Item::Step(step) => (step.verdict == ProofVerdict::Refuted, false),
    };
    if has_diff && has_room || has_facts {
        let mut text = String::new();
        item.put(&mut text, 12);
        detail.text = console::strip_ansi_codes(text.split_once('\n').unwrap_or_default().1).into();
    }
    if has_page {
        detail.page = pages::address(id);
    }
    match item {
        Item::Case(case) if case.result.method.is_empty() => detail.command = settings.rerun_command(&case.result),
        Item::Step(step) if step.verdict == ProofVerdict::Refuted => {
            detail.command = settings.show_command(id, item.file())
        }
        _ if id.starts_with('-') || shell_word(id) != id => detail.command = settings.show_command(id, item.file()),
        _ => {}
    }
    detail
}

/// JSON that can stand inside a `script` element. What fails the run comes first, and what passes or is proved last.
pub(super) fn json(report: &Report, paged: &BTreeSet<&str>) -> serde_json::Result<String> {
    let (cases, settings) = (&report.results.cases, &report.results.settings);
    let mut items: Vec<(Item, usize)> = cases.iter().map(|case| (Item::Case(case), 0)).collect();
    for (cause, number) in report.causes.iter().zip(1..) {
        cause.members.iter().for_each(|index| items[*index].1 = number);
    }
    items.extend(report.results.steps().iter().map(|step| (Item::Step(step), 0)));
    items.sort_by_key(|(item, _)| {
        let (is_step, verdict) = match item {
            Item::Case(case) => (false, case.result.verdict),
            Item::Step(step) => (true, look(step.verdict)),
        };
        (item.gate().failure.is_none(), !paged.contains(item.id()), is_step, verdict == Verdict::Pass, verdict)
    });

    let (mut pools, tagger) = (Pools::default(), Tagger::new(report));
    let (mut rows, mut details) = (Vec::new(), BTreeMap::new());
    for (item, group) in items {
        let detail = detail(item, details.len() < MOST_DETAILS, paged.contains(item.id()), settings);
        details.extend((detail != Detail::default()).then_some((rows.len(), detail)));
        rows.push((printable(item.id()), pools.row(item, group, tagger.tags(item), settings)));
    }
    let data = Data {
        texts: pools.texts.into_list(|text| clipped(&text, MOST_CHARACTERS).into()),
        commands: pools.files.into_list(|file| settings.show_command(ID, file)),
        stages: pools.stages.into_list(|[name, word, blocker, reason]| {
            let [blocker, reason] = [blocker, reason].map(|text| clipped(text, MOST_CHARACTERS));
            let part = printable(&part_name(name)).into_owned();
            [printable(name), word.into(), blocker, TIERS[tier(name)].into(), part.into(), reason]
        }),
        stage_lists: pools.stage_lists.into_list(|list| list),
        kind_names: Kind::ALL.iter().map(|kind| kind.name()).collect(),
        kind_lists: pools.kind_lists.into_list(|kinds| kinds.iter().map(|kind| kind as usize).collect()),
        tags: pools.tags.into_list(|tag| tag.to_string()),
        tag_lists: pools.tag_lists.into_list(|list| list),
        details,
        rows,
    };
    Ok(serde_json::to_string(&data)?.replace('<', r"\u003c"))
}
