//! The totals of index.html. Each links to the cases that it counts.

use super::tags::Tag;
use super::{filter_link, worded_badge};
use crate::report::methods::MethodCount;
use crate::report::reach::ReachCount;
use crate::report::summary::CASE_VERDICTS;
use crate::report::text::{counted, number};
use crate::report::tier::depth_name;
use crate::report::{Judged, Report};
use crate::verdict::Verdict;
use maud::{Markup, html};

/// How many cases have each badge. The verdicts come first, and then the words for those that pass but have a finding or
/// fail the run.
pub(super) fn standings<'a>(cases: impl Iterator<Item = &'a Judged>) -> Vec<(&'static str, Verdict, usize)> {
    let mut counts = Vec::from(CASE_VERDICTS.map(|verdict| (verdict.name(), verdict, 0)));
    for (word, look) in cases.map(Judged::standing) {
        match counts.iter_mut().find(|(known, ..)| *known == word) {
            Some((.., count)) => *count += 1,
            None => counts.push((word, look, 1)),
        }
    }
    counts
}

pub(super) fn section(report: &Report) -> Markup {
    let (cases, methods, reach) = (&report.results.cases, &report.summary.whole.methods, &report.summary.reach);
    let chip = |address: String, words: &str, count: usize| html! { " " a.tag href=(address) { (words) " " b { (number(count)) } } };
    html! {
        section #totals aria-label="Totals" {
            div.tiles {
                a href=(filter_link(&[("what", "cases")])) { b { (number(cases.len())) } " " span { "cases" } }
                @for (word, look, count) in standings(cases.iter()) {
                    a.zero[count == 0] href=(filter_link(&[("what", "cases"), ("verdict", word)])) { b { (number(count)) } " " (worded_badge(word, look)) }
                }
                a.zero[methods.checked_to_end == 0] href=(Tag::OfMethod(MethodCount::CheckedToEnd).link()) {
                    b { (number(methods.checked_to_end)) " " small.quiet { "of " (counted(methods.methods, "method")) } }
                    " " span { "checked to the end" }
                }
            }
            p #depths {
                "Cases with every stage checked up to:"
                @for (depth, cases) in &reach.by_depth {
                    @let depth = depth_name(*depth);
                    (chip(filter_link(&[("depth", &depth)]), &depth, *cases))
                }
            }
            p #counts {
                "Cases:"
                @for which in ReachCount::ALL.into_iter().filter(|which| reach.count(*which) > 0) {
                    (chip(Tag::Reach(which).link(), which.words(), reach.count(which)))
                }
                @for (finding, count) in report.findings() {
                    (chip(Tag::Finding(finding).link(), &Tag::Finding(finding).to_string(), count))
                }
            }
            p #methods {
                "Methods, by their recorded calls:"
                @for which in MethodCount::ALL { (chip(Tag::OfMethod(which).link(), which.words(), methods.count(which))) }
            }
        }
    }
}
