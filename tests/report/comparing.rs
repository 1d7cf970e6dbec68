//! `diff`: which compilers it compares, and whose graphs changed.

use crate::support::{Outcome, Project, dump, using};
use serde_json::{Value, json};

type Stages<'a> = &'a [(&'a str, &'a str)];

/// Compares two compilers on `0 + 3`, for which `Add`, `Or` and `Xor` are all right. The stages follow `parsed`.
fn diff(old: Stages, new: Stages, flags: &str) -> Outcome {
    let project = Project::with(&[]);
    for (side, version, stages) in [("old", "25.0.2", old), ("new", "25.0.4", new)] {
        let mut dump = dump("sum", 1, &[&[("bytecode", "AddNode"), ("parsed", "AddNode")], stages].concat());
        dump["producer"] = json!({"graal": version, "java": "25"});
        project.put("sum", &dump);
        project.run(&format!("run --report-dir {side}"));
    }
    project.run(&format!("diff old new{flags}")).exits(0)
}

#[test]
fn a_changed_graph_is_listed_under_the_first_phase_that_differs() {
    let (a, b, c) = (("A", "OrNode"), ("B", "XorNode"), ("C", "AddNode"));
    let trials: [(Stages, Stages, &str); 6] = [
        (&[a, b, c], &[a, ("B", "AddNode"), ("C", "OrNode")], "B"),
        (&[b, c], &[a, b, c], "A"),
        (&[a, b, c], &[b, c], "A"),
        (&[a], &[a, b], "B"),
        (&[("MidTier/M", "OrNode")], &[b], "B"),
        (&[("final", "AddNode")], &[("LowTier/L", "OrNode"), ("final", "OrNode")], "LowTier/L"),
    ];
    for (old, new, phase) in trials {
        diff(old, new, "")
            .says(&format!("Graphs that first differ at {phase} (1 method)\n  sum-0  demo.Sums.sum(II)I"))
            .says("The graphs of 1 of 1 method changed.\n0 broken, 0 fixed, 0 changed");
    }
    diff(&[a, c], &[b, c], "").says("(the last graph is the same)");
    diff(&[a], &[a, b], " --markdown").says("| `B` | 1 | `demo.Sums.sum(II)I` |");
}

#[test]
fn other_numbers_and_shallower_captures_are_no_change() {
    let a = ("A", "OrNode");
    let trials: [(Stages, Stages); 3] =
        [(&[a], &[("Renumbering", "AddNode"), a]), (&[], &[a]), (&[a], &[a, ("MidTier/M", "XorNode")])];
    for (old, new) in trials {
        diff(old, new, "").says("The graphs of 0 of 1 method changed.");
    }
}

#[test]
fn the_two_compilers_are_named() {
    diff(&[], &[], "").says("Old: Graal 25.0.2 on JDK 25\nNew: Graal 25.0.4 on JDK 25\n");
    diff(&[], &[], " --markdown").says("From `Graal 25.0.2 on JDK 25` to `Graal 25.0.4 on JDK 25`.");
}

#[test]
fn a_case_that_is_no_longer_checked_to_the_end_is_broken() {
    let (a, end) = (("A", "OrNode"), ("final", "OrNode"));
    diff(&[a, end], &[a, ("LowTier/L", "OddNode"), end], "").says("checked to final → high tier").says("1 broken");
}

#[test]
fn results_without_digests_do_not_count_as_unchanged() {
    let project = Project::mixed();
    project.write("old/results.json", include_str!("samples/results-1.json"));
    project.run("run");
    project.run("diff old reports").exits(0).says("No graphs were compared");
}

/// Runs the old dump and the new one, each with its flags, and compares them as a gate.
fn gate(old: (&Value, &str), new: (&Value, &str)) -> Outcome {
    let project = Project::with(&[]);
    for (side, (dump, flags)) in [("old", old), ("new", new)] {
        project.put("sum", dump);
        project.run(&format!("run --report-dir {side}{flags}"));
    }
    project.run("diff old new --fail-on-broken")
}

fn to_the_end(middle: &str) -> Value {
    dump("sum", 1, &[("bytecode", "AddNode"), ("parsed", "AddNode"), ("MidTier/M", middle), ("final", "AddNode")])
}

fn changed(mut dump: Value, change: impl FnOnce(&mut Value)) -> Value {
    change(&mut dump);
    dump
}

#[test]
fn any_new_finding_or_lost_depth_breaks_the_gate_under_an_old_id_or_a_new_one() {
    let good = to_the_end("AddNode");
    let edited = |change: fn(&mut Value)| changed(good.clone(), change);
    let crash = |dump: &mut Value| dump["compilations"]["c"]["stages"][1] = json!({"name": "M", "crashed": "Error"});
    for (bad, flags, complaint) in [
        (to_the_end("OrNode"), " --explore 50", "new explored disagreement"),
        (edited(|dump| dump["graphs"]["g3"][3]["stamp"] = json!("i32 8..9")), " --check-stamps", "new wrong stamp"),
        (edited(|dump| dump["graphs"]["g3"][3]["in"]["x"] = json!(999)), "", "new invalid later stage"),
        (edited(crash), "", "new compiler crash"),
        (to_the_end("SubNode"), "", "pass → mismatch from MidTier/M"),
        (to_the_end("OddNode"), "", "checked to final → parsed"),
        (using("AddNode", "sum", 1), "", "checked to final → parsed"),
    ] {
        let renamed = changed(bad.clone(), |dump| dump["cases"][0]["id"] = json!("fresh"));
        for bad in [&bad, &renamed] {
            gate((&good, ""), (bad, flags)).exits(1).says(complaint).says("1 broken");
        }
        gate((&bad, flags), (&renamed, flags)).exits(0);
        gate((&bad, flags), (&good, flags)).exits(0);
    }
}

#[test]
fn a_fault_before_a_known_one_breaks_the_gate() {
    let late = changed(to_the_end("AddNode"), |dump| dump["graphs"]["g4"][3]["kind"] = json!("SubNode"));
    let early = changed(late.clone(), |dump| dump["graphs"]["g3"][3]["kind"] = json!("MulNode"));
    gate((&late, ""), (&early, "")).exits(1).says("mismatch from final → mismatch from MidTier/M");
    gate((&early, ""), (&late, "")).exits(0).says("1 changed");
}

#[test]
fn a_run_of_one_stage_is_compared_at_that_stage_alone() {
    let (same, other, only) = (to_the_end("OrNode"), to_the_end("XorNode"), " --stage MidTier/M");
    for (old, new) in [("", only), (only, ""), ("", " --stage parsed"), (" --stage final", "")] {
        gate((&same, old), (&same, new))
            .exits(0)
            .says("The graphs of 0 of 1 method changed.\n0 broken, 0 fixed, 0 changed");
    }
    gate((&same, ""), (&other, only)).exits(0).says("first differ at MidTier/M");
    gate((&same, ""), (&to_the_end("SubNode"), only)).exits(1);
    gate((&to_the_end("SubNode"), ""), (&to_the_end("SubNode"), " --stage parsed")).exits(0).says("0 fixed");
    gate((&same, only), (&same, " --stage final")).exits(2).says("different --stage");
}

#[test]
fn options_are_named_where_they_differ() {
    let with = |options: &str| {
        changed(to_the_end("AddNode"), |dump| {
            dump["producer"] = json!({"graal": "25", "java": "25", "jvm-flags": options})
        })
    };
    gate((&with(""), ""), (&with("-XX:-Inline"), "")).says("New: Graal 25 on JDK 25 with -XX:-Inline\n");
}
