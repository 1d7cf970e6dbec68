//! What went wrong during the capture, at the top of index.html.

use super::tables::MOST_ROWS;
use crate::report::Results;
use crate::report::classes::{describe_class, failed_tests, left_out_dumps, mixed_producers, unfinished_classes};
use crate::report::text::{clipped, counted, number};
use crate::verdict::Verdict;
use maud::{Markup, html};

/// So many lines of each list are in view at first.
const IN_VIEW: usize = 3;

pub(super) fn section(results: &Results) -> Markup {
    let unfinished = unfinished_classes(results);
    let lists = [
        ("The dumps are of several compilers or options", mixed_producers(results)),
        ("Tests that failed", failed_tests(results)),
        ("Earlier dumps that it did not replace, and that are left out", left_out_dumps(results)),
    ];
    html! {
        @if !unfinished.is_empty() || lists.iter().any(|(_, lines)| !lines.is_empty()) {
            section #capture {
                h2 { "The capture" }
                @for (index, noted) in unfinished.iter().enumerate().take(MOST_ROWS) {
                    @let look = if noted.fails() { Verdict::Mismatch } else { Verdict::Unsupported };
                    @let how = noted.record.unfinished.as_ref().map(ToString::to_string).unwrap_or_default();
                    details open[index == 0 && noted.fails()] {
                        summary {
                            span.verdict.(look.name()) { "unfinished" } " " code { (clipped(&noted.record.class, 200)) }
                            " " (clipped(&how, 600))
                        }
                        pre tabindex="0" { (console::strip_ansi_codes(&describe_class(noted, true))) }
                    }
                }
                @if let more @ 1.. = unfinished.len().saturating_sub(MOST_ROWS) {
                    p { "results.json has " (counted(more, "more unfinished class")) "." }
                }
                @for (title, lines) in lists.iter().filter(|(_, lines)| !lines.is_empty()) {
                    details open[lines.len() <= IN_VIEW] {
                        summary { strong { (title) } " " span.quiet { (number(lines.len())) } }
                        ul { @for line in lines.iter().take(MOST_ROWS) { li { code { (clipped(line, 600)) } } } }
                    }
                }
            }
        }
    }
}
