//! index.html and the pages of single cases. Each is one file that loads nothing else.

mod capture;
mod case_data;
mod case_page;
mod failures;
mod filters;
mod graphs;
mod index;
mod legend;
mod pages;
mod proofs;
mod tables;
mod tags;
mod timeline;
mod totals;

pub(crate) use case_page::standalone_page;
pub(super) use index::index;
pub(crate) use pages::Pages;

use crate::verdict::Verdict;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

/// Tells our pages from a user's files in the same folder.
const SIGNATURE: &str = r#"<meta name="generator" content="graal-replay">"#;

fn document(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                (PreEscaped(SIGNATURE))
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body { (body) script type="module" { (PreEscaped(include_str!("copy.js"))) } }
        }
    };
    page.into_string()
}

/// A verdict's word; the style sheet adds a sign and a colour.
fn badge(verdict: Verdict) -> Markup {
    worded_badge(verdict.name(), verdict)
}

fn worded_badge(word: &str, look: Verdict) -> Markup {
    html! { span.verdict.(look.name()) { (word) } }
}

/// A command or a program as a block of its own. copy.js makes it work by keyboard, and cases.js draws the same.
fn copyable(label: &str, text: &str) -> Markup {
    html! {
        div.copyable {
            pre tabindex="0" aria-label=(label) { (text) }
            button type="button" aria-label={ "Copy: " (label) } { "Copy" }
        }
    }
}

/// A link that filters the list of cases.
fn filter_link(filters: &[(&str, &str)]) -> String {
    let pairs = filters.iter().map(|(name, value)| format!("{name}={}", utf8_percent_encode(value, NON_ALPHANUMERIC)));
    format!("#{}", pairs.collect::<Vec<_>>().join("&"))
}
