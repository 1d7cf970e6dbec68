//! What the reports say was checked, and with which compiler.

use crate::support::{Project, column, dump, through_all_tiers, using};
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

#[test]
fn a_case_is_not_checked_just_because_a_later_stage_was() {
    let dumps =
        [("a", using("AddNode", "a", 1)), ("b", dump("b", 2, &[("bytecode", "OddNode"), ("parsed", "AddNode")]))];
    let (line, _) = summaries(&dumps, "run", 0);
    assert!(line.contains("Checked 1 of 3 cases") && line.contains("Of 2 more, only some later stages"), "{line}");
}

#[test]
fn machine_code_that_was_asked_for_and_not_run_is_counted_with_its_reason() {
    let mut asked = using("AddNode", "m", 3);
    asked["producer"] = json!({"machine-code": "before"});
    asked["cases"][0]["compiled"] = json!({"returned": 3});
    asked["cases"][1]["compilations"] = json!(["c", "note"]);
    asked["compilations"]["note"] =
        json!({"stages": [{"name": "compiled", "missing": "the call needs other threads"}]});
    let project = Project::with(&[("m", asked)]);
    project
        .run("run --prove --no-proof-cache")
        .exits(0)
        .says("the machine code of 1 case  the call needs other threads")
        .says("the machine code of 1 case  the dump does not say why")
        .says("1 step: 1 proved")
        .says("Not checked: the machine code of 2 cases.");
    assert!(project.read("reports/index.html").contains("the call needs other threads"));
    assert_eq!(column(&project.results("reports")["cases"][1]["stages"], "name"), ["bytecode", "parsed", "compiled"]);
    project.run("run --require-stage compiled").exits(1).says("FAILED: 2 cases");
}

#[test]
fn explored_inputs_that_were_dropped_are_counted_with_their_reason() {
    let blocked = dump("b", 2, &[("bytecode", "AddNode"), ("parsed", "AddNode"), ("Phase", "OddNode")]);
    let project = Project::with(&[("a", using("AddNode", "a", 2)), ("b", blocked), ("c", using("OddNode", "c", 1))]);
    project.run("run --explore 7").exits(0).says("Not checked: 14 explored inputs.");
    let results = project.results("reports");
    assert_eq!(results["cases"][0]["explored"], json!({"compared": 7}));
    assert_eq!(
        column(&results["unchecked"], "reason"),
        ["in `bytecode`, node OddNode", "in a later stage, node OddNode"]
    );
}

#[test]
fn dumps_of_several_compilers_or_options_show_in_every_report() {
    let made_with = |name: &str, options: &str| {
        let mut dump = using("AddNode", name, 1);
        dump["producer"] = json!({"graal": "25.0.2", "java": "25", "graal-options": options});
        dump
    };
    let project = Project::with(&[("a", made_with("a", "")), ("b", made_with("b", ""))]);
    assert!(!project.run("run").out.contains("compiler set-up"));
    project.put("b", &made_with("b", "-Djdk.graal.Inline=false"));
    let producer = "Graal 25.0.2 on JDK 25 with -Djdk.graal.Inline=false, as in corpus/b.json";
    project.run("run").exits(0).says(producer).says("2 different compiler set-ups made the dumps.");
    project.run("merge reports --report-dir merged").says(producer);
    assert!(["index.html", "junit.xml"].iter().all(|file| project.read(&format!("reports/{file}")).contains(producer)));
}
