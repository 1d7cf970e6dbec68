//! What the reports say was checked, and with which compiler.

use crate::support::{Project, dump, through_all_tiers, using};
use serde_json::{Value, json};

/// The last line of `run`, and the text of the page's header.
fn summaries(dumps: &[(&str, Value)], line: &str, code: i32) -> (String, String) {
    let project = Project::with(dumps);
    let printed = project.run(line).exits(code).out;
    let page = project.read("reports/index.html");
    let header = &page[page.find("<header>").unwrap()..page.find("</header>").unwrap()];
    (printed.lines().next_back().unwrap().into(), header.into())
}

#[test]
fn a_run_that_checked_nothing_is_not_ok() {
    let project = Project::with(&[("odd", using("OddNode", "odd", 3))]);
    let printed = project.run("run").exits(0).out;
    let page = project.read("reports/index.html");
    assert!(printed.ends_with("NOTHING CHECKED. Checked 0 of 3 cases: no stage could be compared with the JVM.\n"));
    assert!(page.contains(">Nothing checked<") && page.contains("Checked 0 of 3 cases"));
    assert!([printed, page].iter().all(|text| !text.contains("OK") && !text.contains("Passed")));
}

#[test]
fn a_run_without_a_checked_optimized_graph_says_so() {
    let unknown = dump("a", 1, &[("bytecode", "AddNode"), ("parsed", "AddNode"), ("Phase", "OddNode")]);
    for (dump, more) in [(using("AddNode", "a", 1), ""), (unknown, " Some stages of 1 case could not be checked.")] {
        let (line, header) = summaries(&[("a", dump)], "run", 0);
        let reach = format!("Checked 1 of 1 case, but no optimized graph was checked.{more}");
        assert_eq!(line, format!("OK: no case fails the run. {reach}"));
        assert!(header.contains(&reach));
        assert_eq!(header.contains("capture with --phases"), more.is_empty());
    }
}

#[test]
fn a_method_is_checked_to_the_end_only_without_a_gap() {
    let dumps = [
        ("whole", through_all_tiers("whole", 2, |_| "AddNode")),
        ("gap", through_all_tiers("gap", 1, |stage| if stage == 30 { "OddNode" } else { "AddNode" })),
        ("bad", through_all_tiers("bad", 1, |stage| if stage < 30 { "AddNode" } else { "SubNode" })),
        ("short", using("AddNode", "short", 1)),
        ("odd", using("OddNode", "odd", 1)),
    ];
    let (line, header) = summaries(&dumps, "run", 1);
    let reach = "Checked 5 of 6 cases, 4 of them in optimized graphs, and 2 of 5 methods to the end. \
                 Some stages of 1 case could not be checked.";
    assert_eq!(line, format!("FAILED: 1 case. {reach}"));
    assert!(header.contains(reach));
    assert!(summaries(&dumps, "run --stage parsed", 0).0.ends_with("Checked 5 of 6 cases, at the stage parsed only."));

    let project = Project::with(&dumps);
    let printed = project.run("run").says("2 checked to the end, of which 1 pass").out;
    let rows =
        printed.lines().skip_while(|line| !line.starts_with("Stage ")).skip(1).take_while(|line| !line.is_empty());
    let tiers: Vec<_> = rows.map(|row| row.split("  ").next().unwrap()).collect();
    assert_eq!(tiers, ["bytecode", "parsed", "high tier", "mid tier", "low tier", "final"]);
    let methods = &project.results("reports")["methods"];
    assert_eq!([&methods["checked_to_end"], &methods["pass_to_end"]], [2, 1]);
}

#[test]
fn every_report_names_the_compiler() {
    let mut bad = using("SubNode", "bad", 1);
    bad["producer"] = json!({"graal": "25.0.4 <mine>", "java": "25.0.3"});
    let project = Project::with(&[("bad", bad)]);
    for (line, code) in [("run", 1), ("show bad", 0), ("merge reports --report-dir merged", 1)] {
        project.run(line).exits(code).says("Graal 25.0.4 <mine> on JDK 25.0.3");
    }
    for file in ["reports/index.html", "reports/pages/bad-0.html"] {
        assert!(project.read(file).contains("Graal 25.0.4 &lt;mine&gt; on JDK 25.0.3"), "{file}");
    }
    let xml = project.read("reports/junit.xml");
    assert!(xml.contains(r#"<property name="graal" value="25.0.4 &lt;mine&gt;"/>"#));
    assert!(xml.contains(r#"<property name="java" value="25.0.3"/>"#));
    Project::mixed().run("run").says("Compiled by an unknown Graal on an unknown JDK");
}
