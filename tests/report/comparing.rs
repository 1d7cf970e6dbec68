//! `diff`: which compilers it compares, and whose graphs changed.

use crate::support::{Outcome, Project, dump};
use serde_json::json;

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
fn a_case_that_is_no_longer_checked_to_the_end_has_changed() {
    let (a, end) = (("A", "OrNode"), ("final", "OrNode"));
    diff(&[a, end], &[a, ("LowTier/L", "OddNode"), end], "").says("checked to final → high tier").says("1 changed");
}

#[test]
fn results_without_digests_do_not_count_as_unchanged() {
    let project = Project::mixed();
    project.write("old/results.json", include_str!("samples/results-1.json"));
    project.run("run");
    project.run("diff old reports").exits(0).says("No graphs were compared");
}
