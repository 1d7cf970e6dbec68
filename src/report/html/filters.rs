//! The form above the list of cases and steps. cases.js fills the list.

use super::case_data::badge_of;
use crate::report::summary::STAGE_VERDICTS;
use crate::report::text::clipped;
use crate::report::tier::{TIERS, depth_name};
use crate::report::timeline::RESUMED;
use crate::report::{Item, Report};
use crate::verdict::Verdict;
use maud::{Markup, html};
use std::collections::BTreeSet;

pub(super) fn section(report: &Report) -> Markup {
    let choice = |name: &str, label: &str, options: &mut dyn Iterator<Item = &str>| {
        html! {
            label {
                (label)
                select name=(name) {
                    option value="" { "any" }
                    @for option in options.map(|option| clipped(option, 400)) { option value=(option) { (option) } }
                }
            }
        }
    };
    let summary = &report.summary;
    let tiers = summary.whole.tiers.iter().map(|tier| tier.name);
    let phases = summary.stages.iter().map(|stage| stage.name).filter(|name| !TIERS.contains(name));
    let depths: Vec<String> = summary.reach.by_depth.keys().copied().map(depth_name).collect();
    let (results, failures) =
        (report.results, report.failing_items().filter_map(|item| item.gate().failure.as_deref()));
    let mut words = Vec::from_iter(STAGE_VERDICTS.into_iter().map(Verdict::name).chain([RESUMED]).map(String::from));
    let items = Item::all_of(results);
    let own: BTreeSet<String> =
        items.map(|item| badge_of(item, &results.settings).0).filter(|word| !words.contains(word)).collect();
    words.extend(own);
    let failures: BTreeSet<&str> = failures.collect();
    html! {
        section #cases {
            h2 { @if results.steps().is_empty() { "Cases" } @else { "Cases and steps" } }
            form #filters role="search" autocomplete="off" {
                label.wide { "Search" input type="search" name="text" placeholder="words of an id, method, phase or reason (press /)"; }
                (choice("what", "Show", &mut ["cases", "steps"].into_iter()))
                (choice("verdict", "Verdict", &mut words.iter().map(String::as_str)))
                (choice("package", "Package", &mut summary.packages.iter().map(|package| package.name)))
                (choice("stage", "Stage", &mut tiers.chain(phases)))
                (choice("depth", "Checked up to", &mut depths.iter().map(String::as_str)))
                (choice("kind", "Node kind", &mut report.results.coverage.keys().map(String::as_str)))
                (choice("failure", "Fails the run as", &mut failures.into_iter()))
                label {
                    "Likely cause"
                    select name="cause" {
                        option value="" { "any" }
                        @for (cause, number) in report.causes.iter().zip(1..=500) { option value=(number) { (clipped(&cause.name, 80)) } }
                    }
                }
                input type="hidden" name="only";
                button type="reset" { "Clear" }
            }
            p #only hidden { "Only: " span {} " " button type="button" { "Drop this filter" } }
            p #count role="status" {}
            noscript { "The list of cases needs JavaScript. results.json has them all." }
            ul #rows {}
            button #more type="button" hidden { "Show more" }
        }
    }
}
