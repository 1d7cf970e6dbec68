//! The timeline of a case's page. cases.js draws the same from the data of index.html.

use crate::report::text::{number, printable};
use crate::report::timeline::{Moment, rows};
use crate::verdict::Detailed;
use maud::{Markup, html};

pub(super) fn timeline(case: &Detailed) -> Markup {
    html! {
        section #timeline {
            h2 { "Stages " span.quiet { (number(case.stages.len())) " in all; a row opens to list its own" } }
            div.timeline {
                @for row in rows(case) {
                    details {
                        summary {
                            b { (printable(&row.name)) }
                            span.strip {
                                @for moment in &row.moments {
                                    span.verdict.(moment.word()) title={ (printable(&moment.stage.name)) ": " (moment.word()) } {}
                                }
                                span.quiet { (row.tally()) }
                            }
                            @for moment in row.turns() { span.turn { (line(moment, "from ")) } }
                        }
                        @for moment in &row.moments { div { (line(moment, "")) } }
                    }
                }
            }
        }
    }
}

fn line(moment: &Moment, before_name: &str) -> Markup {
    html! {
        span.verdict.(moment.word()) { (moment.word()) } " " (before_name) (printable(&moment.stage.name))
        span.quiet { (moment.suffix()) }
    }
}
