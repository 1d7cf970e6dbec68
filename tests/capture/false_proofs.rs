//! Wrong steps that the recorded call does not show. Each must be refuted, and a proof must name what it assumes.

use std::path::Path;
use std::sync::LazyLock;

use graal_replay::corpus::Dump;
use graal_replay::ir::Edge;
use serde_json::Value;

use crate::editing::*;
use crate::support::*;

const PROGRAM: &str = "class Cell { int i; volatile int v; }
    class Mortal { @SuppressWarnings(\"removal\") protected void finalize() { Subject.second++; } }
    class Lazy { static int n = 7; static { Subject.first++; } }
    class Subject {
        static int first, second;
        int field;
        static int load(Cell c) { return c.i; }
        static int result(int a) { return a == 77 ? Main.outside(a) : 0; }
        static int stored(Cell c, int a) { if (a == 77) { c.i = 1; Main.outside(a); c.i = 2; } return a; }
        static int escaped(int a) { if (a != 77) return a; Cell c = new Cell(); c.i = a; Main.touch(c); return c.i; }
        static int acquired(Cell c) { int before = c.i; return c.v == 5 ? c.i : before; }
        static int twice(Cell c) { synchronized (c) { c.i++; } synchronized (c) { return c.i; } }
        static int statics(int a) { return a == 77 ? first : a == 78 ? second : a; }
        static int divide(int a, int b) { return a / (b | 1); }
        static void shift(int[] all, int n) { System.arraycopy(all, 0, all, 1, n); }
        static int mortal(int a) { new Mortal(); return a; }
        static int lazy(int a) { if (a == 77) { int unused = Lazy.n; } return first; }
        int late(Object o) { for (int i = 0; i < 100; i++) o = o.getClass(); return o == Class.class ? field : 2; }
    }
    class Main {
        static native int outside(int a);
        static native void touch(Cell c);
        public static void main(String[] z) {
            Subject.load(new Cell()); Subject.result(1); Subject.stored(new Cell(), 1); Subject.escaped(1);
            Subject.acquired(new Cell()); Subject.twice(new Cell()); Subject.statics(1); Subject.divide(7, 2);
            Subject.shift(new int[4], 1); Subject.mortal(1); Subject.lazy(1); new Subject().late(z);
        }
    }";

static DUMP: LazyLock<Dump> = LazyLock::new(|| captured(PROGRAM, ""));

fn steps(dump: &Dump, flags: &[&str]) -> Vec<Value> {
    results(dump, &[&["--prove", "--solver-timeout", "60"], flags].concat()).1["proofs"].as_array().unwrap().clone()
}

#[test]
fn the_stamp_of_a_load_or_a_call_is_a_claim() {
    for (method, kind) in [("load", "LoadField"), ("result", "Invoke")] {
        let dump = edited(&DUMP, method, "parsed", |graph| node(graph, kind, "").stamp = "i32 0..2147483647".into());
        assert_refuted(&dump, "the stamp of node");
    }
}

#[test]
fn a_callee_and_another_thread_do_as_the_solver_says() {
    let unstored = edited(&DUMP, "stored", "parsed", |graph| remove(graph, "StoreField", "", 0));
    assert_refuted(&unstored, "");
    let forwarded = edited(&DUMP, "escaped", "parsed", |graph| {
        let argument = node(graph, "Parameter", "").id;
        remove(graph, "LoadField", "Cell.i", argument);
    });
    assert_refuted(&forwarded, "Main.touch sets offset");
    let reused = edited(&DUMP, "acquired", "parsed", |graph| {
        let loads: Vec<_> =
            graph.nodes.iter().filter(|node| node.text("field") == Some("Cell.i:int")).map(|node| node.id).collect();
        remove(graph, "LoadField", &format!(r#""id":{},"#, loads[1]), loads[0]);
    });
    assert_refuted(&reused, "another thread sets offset");
}

#[test]
fn another_thread_writes_to_the_applications_arrays_but_not_to_stable_ones() {
    let dump = captured(
        "class Cell { int i; volatile int v; }
        class Subject {
            static final int[] OWN = {7};
            static int own(Cell c) { int before = OWN[0]; return c.v == 5 ? OWN[0] : before; }
            static int boxed(Cell c) {
                c.i = c.v;
                Main.kept = new Object[] {Integer.valueOf(-11)};
                return (Integer) ((Object[]) Main.kept)[0];
            }
        }
        class Main {
            static Object kept;
            public static void main(String[] z) { Subject.own(new Cell()); Subject.boxed(new Cell()); }
        }",
        "",
    );
    results(&dump, &["--prove", "--solver-timeout", "60"]).0.succeeded();
    let reused = edited(&dump, "own", "parsed", |graph| {
        let loads =
            Vec::from_iter(graph.nodes.iter().filter(|node| node.kind == "LoadIndexedNode").map(|node| node.id));
        remove(graph, "LoadIndexed", &format!(r#""id":{},"#, loads[1]), loads[0]);
    });
    assert_refuted(&reused, "another thread sets offset 16");
}

#[test]
fn a_receiver_that_cannot_be_made_up_is_the_recorded_one() {
    let dump = captured(
        "class Subject extends java.util.Date { int rare(int a) { return a == 123456 ? 7 : a; } }
        class Main { public static void main(String[] z) { new Subject().rare(1); } }",
        "",
    );
    let dump = edited(&dump, "rare", "parsed", |graph| set(node(graph, "Constant", r#""value":7"#), "value", 8));
    assert_refuted(&dump, "123456");
}

#[test]
fn a_static_field_that_the_call_did_not_touch_is_captured() {
    assert_refuted(
        &edited(&DUMP, "statics", "parsed", |graph| {
            set(node(graph, "LoadField", "first"), "field", "Subject.second:int")
        }),
        "on (77",
    );
    assert_refuted(
        &edited(&DUMP, "statics", "final", |graph| set(node(graph, "AMD64Address", ""), "displacement", 4000)),
        "",
    );
}

#[test]
fn nodes_have_the_preconditions_that_graal_gives_them() {
    let floating = edited(&DUMP, "divide", "parsed", |graph| {
        let mut division = node(graph, "SignedDiv", "").clone();
        (division.id, division.kind, division.successors) =
            (1000, "SignedFloatingIntegerDivNode".into(), Default::default());
        remove(graph, "SignedDiv", "", division.id);
        graph.nodes.push(division);
    });
    assert_refuted(&floating, "divided the least number by -1");
    let disjoint = edited(&DUMP, "shift", "final", |graph| {
        set(node(graph, "ForeignCall", "intArraycopy"), "descriptor", "intDisjointArraycopy")
    });
    assert_refuted(&disjoint, "copied forwards over its own source");
    let stateless = edited(&DUMP, "load", "parsed", |graph| set(node(graph, "FrameState", ""), "bci", -6));
    assert_refuted(&stateless, "no frame state holds");
}

#[test]
fn a_dropped_finalizer_is_refuted() {
    for (stage, kind) in [("parsed", "RegisterFinalizer"), ("final", "LoweredRegisterFinalizer")] {
        let dump = edited(&DUMP, "mortal", stage, |graph| remove(graph, kind, "", 0));
        assert_refuted(&dump, "expected the registration of the finalizer of a new Mortal");
    }
}

#[test]
fn an_endless_loop_after_an_unknown_call_is_refuted() {
    let dump = edited(&DUMP, "result", "parsed", |graph| {
        let call = node(graph, "Invoke", "");
        let (id, next) = (call.id, call.all_successors().next().unwrap());
        call.successors.0[0].1 = Edge::One(1000);
        let zero = node(graph, "Constant", r#""value":0"#).id;
        let spin = crate::notation::graph(&format!(
            "1000 If condition=1001 >trueSuccessor=1002 >falseSuccessor=1003\n1001 IntegerLessThan x={id} y={zero}
            1002 Begin >next=1004\n1003 Begin >next={next}\n1004 End\n1005 LoopBegin ends=[1004] >next=1006
            1006 LoopEnd loopBegin=1005"
        ));
        graph.nodes.extend(serde_json::from_value::<Vec<_>>(spin).unwrap());
    });
    assert_refuted(&dump, "ran away");
}

#[test]
fn right_steps_stay_proved_and_name_a_pending_initializer() {
    for step in steps(&DUMP, &[]).iter().filter(|step| !step["to"].as_str().unwrap().contains("LowTier")) {
        let method = step["method"].as_str().unwrap();
        let is_shown = ["proved", "bounded"].contains(&step["verdict"].as_str().unwrap());
        // These two need a stub of the VM, and a class's flags in it.
        let needs_vm = method.contains("shift") || method.contains("mortal");
        assert!(is_shown || needs_vm && step["verdict"] == "unknown", "{step}");
        let names_initializer = step["assumes"].to_string().contains("initializer");
        assert_eq!(names_initializer, method.contains("lazy") && step["unchanged"] != true, "{step}");
    }
}

#[test]
fn two_faults_of_graal_are_refuted_from_harmless_calls() {
    let dump = captured(
        "class Subject {
            static Object kept;
            static int emptyCopy(int[] from) { int[] to = new int[2]; System.arraycopy(from, 3, to, 0, 0); return to[0]; }
            static int unrolledLock(int n) {
                Object outer = new Object();
                synchronized (outer) {
                    for (int i = 0; i < 2; i++) {
                        Object inner = i == 0 ? outer : new Object();
                        synchronized (inner) { if (n == i) { kept = inner; return i; } }
                    }
                }
                return 5;
            }
        }
        class Main { public static void main(String[] z) { Subject.emptyCopy(new int[4]); Subject.unrolledLock(7); } }",
        "",
    );
    let steps = steps(&dump, &[]);
    let refuted = steps.iter().filter(|step| step["verdict"] == "refuted");
    let mut blamed: Vec<_> = refuted
        .map(|step| ["method", "to"].map(|key| step[key].as_str().unwrap().trim_end_matches(" (again)")))
        .collect();
    blamed.dedup();
    let expected = [
        ["Subject.emptyCopy([I)I", "FinalPartialEscapePhase"],
        ["Subject.unrolledLock(I)I", "MidTier/MidTierLoweringPhase"],
    ];
    assert_eq!(blamed, expected);
}

/// These are of format 2, and lack some of what a refutation needs.
#[test]
fn no_shared_false_proof_is_proved() {
    let Ok(entries) = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/faults/false-proofs").read_dir() else {
        return eprintln!("skipped: ../shared/faults/false-proofs is absent");
    };
    let mut refuted = 0;
    for file in entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "json"))
    {
        let (_, results) = run(&file, &["--prove", "--solver-timeout", "60"]);
        let step = results["proofs"]
            .as_array()
            .unwrap()
            .iter()
            .find(|step| step["to"].as_str().unwrap().starts_with(WRONG))
            .unwrap();
        assert!(step["verdict"] == "refuted" || step["verdict"] == "unknown", "{step}");
        refuted += usize::from(step["verdict"] == "refuted");
    }
    assert!(refuted >= 15, "{refuted}");
}
