//! The rules of a graph: the real compiler keeps each, and a plain run finds an edit that breaks one.

use std::sync::LazyLock;

use graal_replay::corpus::Dump;
use graal_replay::ir::Edge;
use serde_json::{Value, json};

use crate::editing::*;
use crate::support::*;

const PROGRAM: &str = "class Cell { int i, j; long big; Object o; volatile int v, w; }
    class Frozen { final int i; Frozen(int i) { Subject.kept = this; this.i = i; } }
    class Picky { final int i; Picky(int i) { Subject.kept = this; this.i = i; if (i < 0) throw Main.REFUSAL; } }
    class Shape { int sides() { return 4; } }
    class Square extends Shape {}
    class Leaf { int i; }
    class Subject {
        static Object kept;
        static int count;
        static void link(Cell c, Object o) { c.o = o; }
        static void put(Object[] all, Object o) { all[1] = o; }
        static Object pair(Object o) { Cell c = new Cell(); c.o = o; return c; }
        static Object referent(java.lang.ref.Reference<Object> r) { return r.get(); }
        static long collatz(long n) { long k = 0; while (n != 1) { n = n % 2 == 0 ? n / 2 : 3 * n + 1; k++; } return k; }
        static int sum(int n) { int s = 0; for (int i = 0; i < n; i++) s += i * s + 1; return s; }
        static void fill(Cell c, long n) { for (long i = 0; i < n; i++) c.big = i; }
        static int flag(Cell c) { return c.v; }
        static void both(Cell c) { c.v = 1; c.w = 2; }
        static int locked(Cell c) { synchronized (c) { return c.i; } }
        static int crossed(Cell a, Cell b, Cell c) {
            synchronized (a) { synchronized (b) { synchronized (c) { synchronized (c) { a.i++; } } b.i++; } return a.i; }
        }
        static Object freeze(int i) { return new Frozen(i); }
        static Object either(int i, boolean early) { Object o = new Frozen(i); if (early) return o; count++; return null; }
        static Object caught(int i) { Object o; try { o = new Picky(i); } catch (Error e) { count++; return null; } return o; }
        static int warned(Cell c) { return Main.UNSAFE.getInt(c, 12L); }
        static int sides(Shape s) { return s.sides(); }
        static int leaf(Leaf l) { return l.i; }
        static int afterCall(int a, int b) { return a * 3 + Main.elsewhere(b); }
        static int counted(int a) { return count + a; }
    }
    class Main {
        static final Error REFUSAL = new Error();
        static final sun.misc.Unsafe UNSAFE;
        static {
            try { var own = sun.misc.Unsafe.class.getDeclaredField(\"theUnsafe\"); own.setAccessible(true); UNSAFE = (sun.misc.Unsafe) own.get(null); }
            catch (ReflectiveOperationException e) { throw new Error(e); }
        }
        static int elsewhere(int b) { return b; }
        public static void main(String[] z) {
            Cell a = new Cell(), b = new Cell();
            Subject.link(a, z); Subject.put(new Object[2], z); Subject.pair(z); Subject.collatz(6); Subject.sum(5); Subject.fill(a, 3);
            Subject.referent(new java.lang.ref.WeakReference<>(z));
            Subject.flag(a); Subject.both(a); Subject.locked(a); Subject.freeze(3); Subject.leaf(new Leaf());
            Subject.crossed(a, b, a); Subject.crossed(a, a, b); Subject.crossed(a, a, a);
            new Square(); Subject.sides(new Shape()); Subject.afterCall(2, 5); Subject.counted(1);
            Subject.caught(-1); Subject.caught(1); Subject.either(1, true); UNSAFE.getInt(a, 12L); Subject.warned(a);
        }
    }";

fn under(collector: &str) -> Dump {
    captured(
        PROGRAM,
        &format!(" --jvm-arg=-XX:+Use{collector}GC --jvm-arg=-XX:CompileCommand=dontinline,Main::elsewhere"),
    )
}

static G1: LazyLock<Dump> = LazyLock::new(|| under("G1"));
static SERIAL: LazyLock<Dump> = LazyLock::new(|| under("Serial"));

/// A plain run finds the breach, and under `--prove` it refutes the step.
#[track_caller]
fn assert_breaks(dump: &Dump, rule: &str, detail: &str) {
    let (ended, results) = results(dump, &[]);
    let case = &results["cases"][0];
    let broken = &case["broken_rules"][0];
    assert_eq!((&broken["stage"], &broken["rule"]), (&json!(WRONG), &json!(rule)), "{case}");
    assert_eq!((&case["verdict"], &case["findings"]), (&json!("pass"), &json!(["broken-rule"])));
    ended.exited(1).said(detail);
    assert_refuted(dump, "");
}

#[test]
fn the_real_compiler_keeps_every_rule_under_each_collector() {
    for dump in [&*G1, &*SERIAL] {
        let (ended, results) = results(dump, &["--check-stamps", "--prove"]);
        ended.succeeded();
        results["cases"].as_array().unwrap().iter().for_each(assert_passes_every_stage);
    }
}

#[test]
fn each_barrier_of_g1_is_needed() {
    let without = |method, kind| edited(&G1, method, "final", |graph| remove(graph, kind, "", 0));
    assert_breaks(&without("link", "G1PreWriteBarrier"), "barrier", "without G1's barrier before it");
    assert_breaks(&without("link", "G1PostWriteBarrier"), "barrier", "no barrier marks its card");
    assert_breaks(&without("referent", "G1ReferentFieldReadBarrier"), "barrier", "reads a referent");
}

#[test]
fn a_card_is_marked_for_the_written_place() {
    let unmarked = edited(&SERIAL, "link", "final", |graph| remove(graph, "Write", "GC-Card", 0));
    assert_breaks(&unmarked, "barrier", "no barrier marks its card");
    let first_card = edited(&SERIAL, "put", "WriteBarrierAdditionPhase", |graph| {
        set(node(graph, "SerialWriteBarrier", ""), "precise", Value::Null);
    });
    assert_breaks(&first_card, "barrier", "no barrier marks its card");
    let untyped = edited(&SERIAL, "link", "HighTierLoweringPhase", |graph| {
        set(node(graph, "Write", ""), "barrierType", Value::Null)
    });
    assert_breaks(&untyped, "barrier", "asks for no barrier");
}

#[test]
fn only_a_brief_loop_may_lose_its_poll() {
    assert_breaks(&edited(&G1, "collatz", "final", |graph| remove(graph, "Safepoint", "", 0)), "poll", "not brief");
    let unrolled = edited(&G1, "fill", "final", |graph| remove(graph, "Safepoint", "", 0));
    assert!(serde_json::to_string(&unrolled.graphs["wrong"]).unwrap().contains("remainder"));
    assert_breaks(&unrolled, "poll", "not brief");
    let disabled = edited(&G1, "collatz", "parsed", |graph| {
        set(node(graph, "LoopEnd", ""), "safepointState", "OPTIMIZER_DISABLED")
    });
    assert_breaks(&disabled, "poll", "not brief");
}

#[test]
fn ordered_accesses_locks_and_fences_stay() {
    let plain = edited(&G1, "flag", "final", |graph| set(node(graph, "Read", "Cell.v"), "memoryOrder", Value::Null));
    assert_breaks(&plain, "memory-order", "accesses Cell.v:int as if it were not volatile");
    let released = edited(&G1, "both", "final", |graph| set(node(graph, "Write", "Cell.w"), "memoryOrder", "RELEASE"));
    assert_breaks(&released, "memory-order", "as if it were not volatile");
    let unlocked = edited(&G1, "locked", "parsed", |graph| {
        while graph.nodes.iter().any(|node| node.kind == "MonitorExitNode") {
            remove(graph, "MonitorExit", "", 0);
        }
        remove(graph, "MonitorEnter", "", 0);
    });
    assert_breaks(&unlocked, "memory-order", "expected the lock of");
    let unfrozen =
        edited(&G1, "freeze", "HighTierLoweringPhase", |graph| remove(graph, "Membar", "CONSTRUCTOR_FREEZE", 0));
    assert_breaks(&unfrozen, "memory-order", "writes a final field, and no fence follows");
    let fenced_on_one_path = edited(&G1, "either", "HighTierLoweringPhase", |graph| {
        let mut fence = node(graph, "Membar", "CONSTRUCTOR_FREEZE").clone();
        remove(graph, "Membar", "CONSTRUCTOR_FREEZE", 0);
        let branch = node(graph, "If", "").all_successors().next().unwrap();
        let begin = graph.nodes.iter_mut().find(|node| node.id == branch).unwrap();
        fence.successors = begin.successors.clone();
        redirect(&mut begin.successors.0, fence.all_successors().next().unwrap(), fence.id);
        graph.nodes.push(fence);
    });
    assert_breaks(&fenced_on_one_path, "memory-order", "writes a final field, and no fence follows");
    let in_try =
        edited(&G1, "caught", "HighTierLoweringPhase", |graph| remove(graph, "Membar", "CONSTRUCTOR_FREEZE", 0));
    assert_breaks(&in_try, "memory-order", "writes a final field, and no fence follows");
    let unpublished =
        edited(&G1, "pair", "MidTierLoweringPhase", |graph| remove(graph, "Membar", "ALLOCATION_INIT", 0));
    assert_breaks(&unpublished, "memory-order", "writes a new object, and no fence follows");
}

/// A compilation whose only stage has the graph of `parsed`, and has recorded nothing.
fn without_assumptions(method: &str) -> Dump {
    let mut dump = edited(&G1, method, "parsed", |graph| set(node(graph, "Start", ""), "assumptions", Value::Null));
    dump.compilations.values_mut().for_each(|own| own.stages.retain(|stage| stage.name == WRONG));
    dump
}

#[test]
fn what_a_graph_takes_for_granted_is_recorded() {
    assert_breaks(&without_assumptions("leaf"), "assumption", "that Leaf has no subclass, which is not recorded");
    assert_breaks(&without_assumptions("sides"), "assumption", "no subclass of Shape overrides Shape.sides()I");
    let lost = edited(&G1, "sides", "final", |graph| set(node(graph, "Start", ""), "assumptions", Value::Null));
    assert_breaks(&lost, "assumption", "no longer records that nothing below Shape overrides");
}

#[test]
fn the_state_at_a_call_and_at_a_safepoint_is_tried_on_purpose() {
    for (method, kind, edge) in [("afterCall", "Invoke", "stateDuring"), ("collatz", "Safepoint", "stateBefore")] {
        let dump = edited(&G1, method, "final", |graph| {
            let state = node(graph, kind, "").inputs.get(edge).unwrap().targets().next().unwrap();
            let parameter = node(graph, "Parameter", "").id;
            let state = node(graph, "FrameState", &format!(r#""id":{state},"#));
            let Some((_, Edge::Many(values))) = state.inputs.0.iter_mut().find(|(name, _)| name == "values") else {
                panic!()
            };
            values.iter_mut().flatten().for_each(|value| *value = parameter);
        });
        assert_breaks(&dump, "frame-state", "if the VM deoptimizes at node");
    }
}

#[test]
fn a_lowered_access_is_what_it_says() {
    let whole = edited(&G1, "link", "final", |graph| {
        let [compressed, value] =
            [("HotSpotCompression", ""), ("Parameter", r#""index":1"#)].map(|(kind, text)| node(graph, kind, text).id);
        redirect(&mut node(graph, "Write", "").inputs.0, compressed, value);
    });
    assert_breaks(&whole, "compression", "which is not compressed");
    let renamed = edited(&G1, "locked", "HighTierLoweringPhase", |graph| {
        let read = node(graph, "Read", "Cell.i");
        ["field", "location"].iter().for_each(|name| set(read, name, "Cell.j:int"));
    });
    assert_breaks(&renamed, "location", "names Cell.j:int, which does not lie at its offset");
}

#[test]
fn a_fast_path_that_leaves_the_mark_word_alone_is_a_mismatch() {
    let dump = edited(&G1, "locked", "final", |graph| {
        let swaps = graph
            .nodes
            .iter_mut()
            .filter(|node| node.text("location") == Some("MarkWord") && node.kind.contains("Swap"));
        let unlock = swaps.last().unwrap();
        let [expected, new] =
            ["expectedValue", "newValue"].map(|name| unlock.inputs.get(name).unwrap().targets().next().unwrap());
        redirect(&mut unlock.inputs.0, new, expected);
    });
    results(&dump, &[]).0.exited(1).said("mark word at odds with the locks");
}
