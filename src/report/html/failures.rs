//! What fails the run, at the top of index.html.

use super::case_data::badge_of;
use super::tables::MOST_ROWS;
use super::tags::Tag;
use super::{filter_link, pages, worded_badge};
use crate::corpus::without_ending;
use crate::report::text::{clipped, counted, printable};
use crate::report::{Item, Report};
use crate::verdict::Verdict;
use maud::{Markup, html};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// So many lines fit on the first screen.
const IN_VIEW: usize = 10;

pub(super) fn section(report: &Report, paged: &BTreeSet<&str>) -> Markup {
    let results = report.results;
    let classes = results.failing_classes().map(|noted| {
        html! { li { (worded_badge("unfinished", Verdict::Mismatch)) div { a href="#capture" { code { (clipped(&noted.record.class, 200)) } } } } }
    });
    let groups = alike(report);
    let lines: Vec<_> =
        classes.chain(groups.iter().map(|(tag, items)| line(report, *tag, items, paged))).take(MOST_ROWS).collect();
    let mut ways: BTreeMap<&str, usize> = BTreeMap::new();
    report
        .failing_items()
        .filter_map(|item| item.gate().failure.as_deref())
        .for_each(|way| *ways.entry(way).or_default() += 1);
    html! {
        section #changes {
            h2 {
                @if lines.is_empty() { "Nothing fails the run " } @else { "What fails the run " }
                span.quiet {
                    @if results.expectations.is_empty() { "there is no expectations file" }
                    @else { "against " (printable(&results.expectations.join(", "))) }
                }
            }
            ul.failures { @for line in lines.iter().take(IN_VIEW) { (line) } }
            @if lines.len() > IN_VIEW {
                p {
                    "In all:"
                    @for (way, count) in &ways { " " a.tag href=(filter_link(&[("failure", &clipped(way, 400))])) { (clipped(way, 120)) " " b { (count) } } }
                    " " a href=(Tag::Fails.link()) { "List them" }
                }
                details { summary { (counted(lines.len() - IN_VIEW, "more line")) } ul.failures { @for line in &lines[IN_VIEW..] { (line) } } }
            }
            @if !results.vanished.is_empty() {
                p { (counted(results.vanished.len(), "listed case")) " no longer in the corpus; " code { "accept" } " drops them" }
            }
        }
    }
}

/// The failing cases and steps by method, stage and way of failing. Each stage and way gets an early turn.
fn alike<'a>(report: &Report<'a>) -> Vec<(Tag<'a>, Vec<Item<'a>>)> {
    let (mut groups, mut positions) = (Vec::<(Tag, Vec<Item>)>::new(), FxHashMap::default());
    for (tag, item) in report.failing_items().filter_map(|item| Some((Tag::of_failure(item)?, item))) {
        let position = *positions.entry(tag).or_insert(groups.len());
        groups.extend((position == groups.len()).then(|| (tag, Vec::new())));
        groups[position].1.push(item);
    }
    let mut turns = FxHashMap::default();
    groups.sort_by_cached_key(|(_, items)| {
        let kind = (&items[0].gate().failure, items[0].stage_at_fault().map(without_ending));
        *turns.entry(kind).and_modify(|turn| *turn += 1).or_insert(0)
    });
    groups
}

fn line(report: &Report, tag: Tag, items: &[Item], paged: &BTreeSet<&str>) -> Markup {
    let example = items.iter().find(|item| paged.contains(item.id()));
    let (first, address) = (items[0], example.map_or_else(|| tag.link(), |item| pages::address(item.id())));
    let (word, _) = badge_of(first, &report.results.settings);
    let failure = first.gate().failure.as_deref().filter(|failure| !failure.contains(&word));
    html! {
        li {
            (worded_badge(&word, Verdict::Mismatch))
            div {
                a href=(address) { code { (clipped(first.method(), 160)) } }
                @if let Some(stage) = first.stage_at_fault() { " at " strong { (clipped(without_ending(stage), 160)) } }
                @if let Some(failure) = failure { " " span.quiet { (clipped(failure, 200)) } }
            }
            a href=(tag.link()) { (counted(items.len(), if matches!(first, Item::Step(_)) { "step" } else { "case" })) }
        }
    }
}
