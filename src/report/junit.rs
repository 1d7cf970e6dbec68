//! junit.xml: a suite for each test class. A case fails there exactly when it fails the run.
//!
//! It fits `junit-10.xsd` of Jenkins' xUnit plugin. It is streamed with quick-xml, because building quick-junit's model took as long as the other reports together.

use super::case_text::describe_case;
use super::classes::{describe_class, failed_tests_of, mixed_producers};
use super::proofs::describe_step;
use super::text::{clipped, printable};
use super::{Judged, Results, Settings};
use crate::verdict::{NotedClass, Proof, Verdict};
use quick_xml::events::{BytesDecl, BytesText, Event};
use quick_xml::{ElementWriter, Writer};
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::time::Duration;

pub(super) fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut by_test: BTreeMap<&str, Vec<&Judged>> = BTreeMap::new();
    for case in &results.cases {
        by_test.entry(&case.result.test).or_default().push(case);
    }
    let mut xml = Writer::new_with_indent(BufWriter::with_capacity(1 << 16, out), b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let steps = results.failing_steps().count();
    let (classes, failing_classes) = (results.noted_classes(), results.failing_classes().count());
    let others = Others { tests: steps + classes.len(), failures: steps + failing_classes };
    with_totals(xml.create_element("testsuites"), "graal-replay", results.cases.iter(), others).write_inner_content(
        |xml| {
            if !classes.is_empty() {
                let others = Others { tests: classes.len(), failures: failing_classes };
                let suite = with_totals(xml.create_element("testsuite"), "capture", [].into_iter(), others);
                suite
                    .with_attribute(("skipped", &*(classes.len() - failing_classes).to_string()))
                    .write_inner_content(|xml| classes.iter().try_for_each(|noted| write_class(xml, noted)))?;
            }
            for (test, cases) in &by_test {
                let class = printable(test);
                let skipped = count(cases.iter().copied(), "skipped").to_string();
                let suite =
                    with_totals(xml.create_element("testsuite"), &class, cases.iter().copied(), Others::default());
                suite.with_attribute(("skipped", &*skipped)).write_inner_content(|xml| {
                    write_compilers(xml, results)?;
                    cases.iter().try_for_each(|case| write_case(xml, case, &class, &results.settings))
                })?;
            }
            if steps > 0 {
                let suite = with_totals(
                    xml.create_element("testsuite"),
                    "proofs",
                    [].into_iter(),
                    Others { tests: steps, failures: steps },
                );
                suite.with_attribute(("skipped", "0")).write_inner_content(|xml| {
                    results.failing_steps().try_for_each(|proof| write_failing_step(xml, proof, &results.settings))
                })?;
            }
            Ok(())
        },
    )?;
    writeln!(xml.get_mut())?;
    xml.get_mut().flush()
}

/// The element that says how a case ended, unless it simply passed.
fn ending(case: &Judged) -> Option<&'static str> {
    match (case.fails(), case.result.verdict) {
        (false, Verdict::Pass) => None,
        (false, _) => Some("skipped"),
        (true, Verdict::Invalid) => Some("error"),
        (true, _) => Some("failure"),
    }
}

fn count<'c>(cases: impl Iterator<Item = &'c Judged>, wanted: &str) -> usize {
    cases.filter(|case| ending(case) == Some(wanted)).count()
}

/// The schema allows three decimals.
fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}

/// The elements of a suite that are no cases.
#[derive(Default)]
struct Others {
    tests: usize,
    failures: usize,
}

/// The attributes that the schema allows both on a suite and on the list of suites.
fn with_totals<'x, 'c, W>(
    suite: ElementWriter<'x, W>,
    name: &str,
    cases: impl ExactSizeIterator<Item = &'c Judged> + Clone,
    others: Others,
) -> ElementWriter<'x, W> {
    let time = cases.clone().map(|case| case.result.time).fold(Duration::ZERO, Duration::saturating_add);
    suite.with_attributes([
        ("name", name),
        ("tests", &(cases.len() + others.tests).to_string()),
        ("failures", &(count(cases.clone(), "failure") + others.failures).to_string()),
        ("errors", &count(cases, "error").to_string()),
        ("time", &seconds(time)),
    ])
}

fn write_compilers(xml: &mut Writer<impl Write>, results: &Results) -> io::Result<()> {
    xml.create_element("properties").write_inner_content(|xml| {
        for (name, versions) in [("graal", &results.producers.graal), ("java", &results.producers.java)] {
            let versions = versions.iter().map(|version| printable(version)).collect::<Vec<_>>().join(", ");
            let value = if versions.is_empty() { "unknown" } else { &versions };
            xml.create_element("property").with_attributes([("name", name), ("value", value)]).write_empty()?;
        }
        for producer in mixed_producers(results) {
            xml.create_element("property")
                .with_attributes([("name", "mixed producer"), ("value", &producer)])
                .write_empty()?;
        }
        Ok(())
    })?;
    Ok(())
}

fn write_case(xml: &mut Writer<impl Write>, case: &Judged, class: &str, settings: &Settings) -> io::Result<()> {
    let name = [&printable(&case.result.method), " [", &printable(&case.result.id), "]"].concat();
    let element = xml.create_element("testcase").with_attributes([
        ("name", name.trim_start()),
        ("classname", class),
        ("time", &seconds(case.result.time)),
    ]);
    let Some(ending) = ending(case) else { return element.write_empty().map(drop) };
    element.write_inner_content(|xml| {
        let ending = xml.create_element(ending).with_attribute(("message", &*printable(&message(case))));
        if !case.fails() {
            return ending.write_empty().map(drop);
        }
        let description = describe_case(case, settings);
        let text = console::strip_ansi_codes(&description);
        ending.with_attribute(("type", case.result.verdict.name())).write_text_content(BytesText::new(&text)).map(drop)
    })?;
    Ok(())
}

fn write_failing_step(xml: &mut Writer<impl Write>, proof: &Proof, settings: &Settings) -> io::Result<()> {
    let name = format!("{} at {} [{}]", proof.method, proof.to, proof.id);
    let (name, class) = (printable(&name), printable(&proof.test));
    let attributes = [("name", &*name), ("classname", &class), ("time", "0.000")];
    xml.create_element("testcase").with_attributes(attributes).write_inner_content(|xml| {
        let (message, description) =
            (printable(proof.gate.failure.as_deref().unwrap_or_default()), describe_step(proof, settings));
        let failure = xml
            .create_element("failure")
            .with_attributes([("message", &*message), ("type", &proof.verdict.to_string())]);
        failure.write_text_content(BytesText::new(&console::strip_ansi_codes(&description))).map(drop)
    })?;
    Ok(())
}

/// A class that does not fail the run is skipped, with what its capture has noted.
fn write_class(xml: &mut Writer<impl Write>, noted: &NotedClass) -> io::Result<()> {
    let attributes = [("name", "capture"), ("classname", &*printable(&noted.record.class)), ("time", "0.000")];
    xml.create_element("testcase").with_attributes(attributes).write_inner_content(|xml| {
        let unfinished = noted.record.unfinished.iter().map(|unfinished| format!("it {unfinished}"));
        let failed = failed_tests_of(noted).map(|test| format!("failed: {test}"));
        let left_out = noted.record.earlier_dumps.iter().map(|name| format!("left out: {name}"));
        let message = Vec::from_iter(unfinished.chain(failed).chain(left_out)).join("; ");
        let ending = xml.create_element(if noted.fails() { "failure" } else { "skipped" });
        let ending = ending.with_attribute(("message", &*clipped(&message, 2000)));
        if !noted.fails() {
            return ending.write_empty().map(drop);
        }
        let description = describe_class(noted, true);
        let text = BytesText::new(&console::strip_ansi_codes(&description)).into_owned();
        ending.with_attribute(("type", "unfinished")).write_text_content(text).map(drop)
    })?;
    Ok(())
}

fn message(Judged { result, gate }: &Judged) -> String {
    let headline = match (&gate.failure, &gate.cause) {
        (Some(failure), _) => failure.clone(),
        (None, Some(cause)) => format!("known {} ({cause})", result.verdict),
        (None, None) => result.verdict.to_string(),
    };
    result.reason.as_ref().map_or_else(|| headline.clone(), |reason| format!("{headline}: {reason}"))
}
