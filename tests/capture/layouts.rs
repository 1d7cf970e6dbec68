//! JVMs whose objects lie otherwise in memory.

use graal_replay::corpus::Dump;
use serde_json::Value;

use crate::editing::*;
use crate::support::*;

const PROGRAM: &str = "class Cell { byte small; Object link; long big; }
    class Subject {
        static Object[] fresh(int n, Cell c) { Object[] all = new Object[n & 7]; all[1] = c.link; return all; }
        static long locked(Cell c, int k) { synchronized (c) { c.link = c; return c.big += k + c.small; } }
        static int kind(Object o, long[] weights) { return o instanceof Cell ? (int) weights[2] : o.toString().length(); }
        static Object follow(Cell c) { return c.link; }
    }
    class Main { public static void main(String[] a) {
        Cell c = new Cell();
        c.small = 3;
        c.link = \"text\";
        Subject.follow(c);
        Subject.fresh(3, c);
        Subject.kind(c, new long[] {1, 2, 3});
        Subject.locked(c, 4);
    } }";

#[track_caller]
fn assert_followed(dump: &Dump) {
    let (ended, results) = results(dump, &["--check-stamps"]);
    ended.succeeded().said("to the end, of which 4 pass");
    results["cases"].as_array().unwrap().iter().for_each(assert_passes_every_stage);
}

#[test]
fn the_layout_comes_from_the_dump() {
    let compact = " --jvm-arg=-XX:+UseCompactObjectHeaders";
    let wide = " --jvm-arg=-XX:-UseCompressedOops --jvm-arg=-XX:ObjectAlignmentInBytes=32";
    for (flags, key) in [(compact, "object-header"), (wide, "reference-size")] {
        let mut dump = captured(PROGRAM, flags);
        assert_followed(&dump);
        dump.producer.remove(key).unwrap();
        assert!(!results(&dump, &[]).0.stdout.contains("to the end, of which 4 pass"), "{key}");
    }
}

#[test]
fn under_zgc_each_access_to_a_reference_needs_its_barrier() {
    let dump = captured(PROGRAM, " --jvm-arg=-XX:+UseZGC");
    assert_followed(&dump);
    for (method, kind) in [("follow", "Read"), ("locked", "Write")] {
        let bare =
            edited(&dump, method, "final", |graph| set(node(graph, kind, "Cell.link"), "barrierType", Value::Null));
        results(&bare, &[]).0.exited(1).said("at Wrong it breaks the rule `barrier`");
    }
}
