//! What went wrong during the capture, in words: unfinished classes, failed tests, and dumps of other compilers.

use super::Results;
use super::text::{clipped, counted, printable, put};
use crate::corpus::Breakoff;
use crate::verdict::NotedClass;
use console::style;
use std::path::Path;

const MOST_CHARACTERS: usize = 400;

/// Those that fail the run come first, and of them the crashes.
pub(super) fn unfinished_classes(results: &Results) -> Vec<&NotedClass> {
    let mut classes: Vec<_> =
        results.noted_classes().iter().filter(|noted| noted.record.unfinished.is_some()).collect();
    classes.sort_by_key(|noted| (!noted.fails(), noted.record.unfinished.as_ref().map(|unfinished| unfinished.how)));
    classes
}

/// An unfinished class. The JVM's last lines are given `with_output`, or where nothing else says what happened.
pub(super) fn describe_class(noted: &NotedClass, with_output: bool) -> String {
    let mut out = String::new();
    let Some(unfinished) = &noted.record.unfinished else { return out };
    let word = if noted.fails() { style("UNFINISHED").red().bold() } else { style("UNFINISHED, AS LISTED").yellow() };
    let detail = unfinished.detail.as_ref().map(|detail| format!(" ({detail})")).unwrap_or_default();
    let class = style(clipped(&noted.record.class, MOST_CHARACTERS)).bold();
    put!(out, "{word} {class} {}{}", unfinished.how, clipped(&detail, MOST_CHARACTERS));
    let call = unfinished.call.as_ref().map(ToString::to_string);
    for (label, fact) in [
        ("test", &unfinished.test),
        ("where", &call),
        ("the JVM's error file", &unfinished.error_file),
        ("listed cause", &noted.cause),
    ] {
        fact.iter().for_each(|fact| put!(out, "  {label}: {}", clipped(fact, MOST_CHARACTERS)));
    }
    if !unfinished.output.is_empty() && (with_output || unfinished.how == Breakoff::Halted) {
        put!(out, "  its last output:");
        unfinished.output.iter().for_each(|line| put!(out, "    {}", clipped(line, MOST_CHARACTERS)));
    }
    if noted.fails() {
        put!(out, "  {}", style("It fails the run until it is captured whole, or `accept` lists it.").dim());
    }
    out
}

pub(super) fn failed_tests_of(noted: &NotedClass) -> impl Iterator<Item = String> {
    noted.record.failed_tests.iter().map(|failed| format!("{} {}: {}", noted.record.class, failed.test, failed.cause))
}

pub(super) fn failed_tests(results: &Results) -> Vec<String> {
    results.noted_classes().iter().flat_map(failed_tests_of).collect()
}

/// The paths of the dumps that were not replayed, since they are older than the latest capture of their class.
pub(super) fn left_out_dumps(results: &Results) -> Vec<String> {
    let paths = results
        .noted_classes()
        .iter()
        .flat_map(|noted| noted.record.earlier_dumps.iter().map(|name| Path::new(&noted.file).with_file_name(name)));
    paths.map(|path| printable(&path.to_string_lossy()).into()).collect()
}

/// A line for each producer, if there are several.
pub(super) fn mixed_producers(results: &Results) -> Vec<String> {
    let producers = results.producers.distinct.iter().filter(|_| results.producers.are_mixed());
    producers
        .map(|(producer, file)| {
            format!("{}, as in {}", clipped(&producer.to_string(), MOST_CHARACTERS), printable(file))
        })
        .collect()
}

/// Sentences for the outcome's line, about what does not fail the run.
pub(super) fn in_brief(results: &Results) -> impl Iterator<Item = String> {
    let listed = unfinished_classes(results).into_iter().filter(|noted| !noted.fails()).count();
    let counts = [
        (listed, "listed class", "did not finish"),
        (failed_tests(results).len(), "test", "failed during the capture"),
        (left_out_dumps(results).len(), "earlier dump", "went unused"),
        (mixed_producers(results).len(), "different compiler set-up", "made the dumps"),
    ];
    counts
        .into_iter()
        .filter(|(count, ..)| *count > 0)
        .map(|(count, noun, what)| format!("{} {what}.", counted(count, noun)))
}
