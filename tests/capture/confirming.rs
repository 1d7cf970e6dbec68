//! From a harmless call to the line of the program, the line of Graal, and a fault that the real JIT shows.

use std::fs;
use std::process::Command;

use graal_replay::corpus::Dump;
use serde_json::Value;

use crate::support::*;
use crate::workplace::Workplace;

const SOURCE: &str = "import java.util.*;
class Shop {
    static final class Cell { int i; }
    static int penalty(int p, int q) {
        Cell c = new Cell();
        c.i = (p | Integer.MIN_VALUE) & ~1;
        return c.i + (q | 1) < c.i ? 7 : 0;
    }
    static int fee(int p, int q) { return 3 * penalty(p, q) + (p & 3); }
    static int audit() { return new TreeMap<>(Map.of(1, List.of(2))).toString().length(); }
    static void total(int[] into, int p, int q) { into[0] = audit() + fee(p, q) + q; }
    static int mix(int top, int bottom) {
        int h = 0;
        for (int k = top; k >= bottom; k--) h = (h ^ k) + 1;
        return h;
    }
}
class Main {
    public static void main(String[] z) { Shop.total(new int[1], -4, 1); Shop.mix(40, 1); }
}
";

fn refuted<'r>(results: &'r Value, method: &str) -> &'r Value {
    let mut steps = results["proofs"].as_array().unwrap().iter();
    steps
        .find(|step| step["verdict"] == "refuted" && step["method"].as_str().unwrap().starts_with(method))
        .expect(method)
}

#[test]
fn a_refuted_rewrite_leads_to_its_lines_and_to_a_confirmed_program() {
    let work = Workplace::with(SOURCE);
    work.capture("--record Shop --rewrites --jvm-arg=-XX:CompileCommand=dontinline,Shop::audit Main").succeeded();
    let here = |line: &str| {
        finish(replay().current_dir(work.path("")).env("JVMCI_VERSION_CHECK", "ignore").args(line.split(' ')))
    };
    let (_, results) = run(&work.path("dumps"), &["--prove", "--solver-timeout", "60", "--unroll", "2"]);
    let [fold, unrolling] = ["Shop.total", "Shop.mix"].map(|method| refuted(&results, method));
    assert_eq!(fold["to"], "FinalPartialEscapePhase/IncrementalCanonicalizerPhase/IntegerLessThanNode");
    let [fold, unrolling] = [fold, unrolling].map(|step| step["id"].as_str().unwrap());

    here(&format!("show {fold} dumps"))
        .said(".java:7)")
        .said(">    7 |         return c.i + (q | 1) < c.i ? 7 : 0;")
        .said("inlined into Shop.fee(")
        .said("inlined into Shop.total(")
        .said("rewritten at IntegerLowerThanNode$LowerOp.canonicalizeXLowerXPlusA(IntegerLowerThanNode.java:555)");
    here(&format!("show {unrolling} dumps")).said("made at LoopFragmentInside.partialUnrollOverflowCheck(");

    here(&format!("confirm {fold} dumps --class-path classes --out fold"))
        .exited(1)
        .said("CONFIRMED with Graal 25.0.2");
    let small = Dump::read(&work.path("fold/case.json")).unwrap();
    assert!(small.methods.keys().all(|method| method.starts_with("Shop")), "{:?}", small.methods.keys());
    let test = fs::read_to_string(work.path("fold/ShopTotalTest.java")).unwrap();
    assert!(test.contains("extends GraalCompilerTest") && test.contains("static class Shop {"), "{test}");
    assert!(fs::read_to_string(work.path("fold/report.md")).unwrap().contains("IntegerLowerThanNode.java:555"));
    finish(&mut Command::new(work.path("fold/run.sh"))).exited(1).said("compiled:    null with the arguments [[");
    let mut plain = jdk_tool("java");
    finish(plain.current_dir(work.path("")).args(["-cp", "fold/classes:classes", "Confirm"]))
        .exited(2)
        .said("Graal is not");

    let confirm = format!("confirm {unrolling} dumps --class-path classes --out loop");
    here(&confirm).exited(1).said("interpreted: -2147483648\n  compiled:    2147483600");
    here(&format!("{confirm} --jvm-arg=-XX:CompileCommand=exclude,Shop::mix")).exited(2).said("Graal was not the JIT");
}

#[test]
fn a_counterexample_with_a_record_is_confirmed() {
    let work = Workplace::with(
        "
record Span(int from, int by) {
    boolean wraps() {
        int[] cell = {(from | 1 << 31) & ~1};
        return cell[0] + (by | 1) < cell[0];
    }
}
class Main {
    public static void main(String[] z) { new Span(-4, 1).wraps(); }
}",
    );
    work.capture("--record Span --phases Main").succeeded();
    let (_, results) = run(&work.path("dumps"), &["--prove"]);
    let id = refuted(&results, "Span.wraps")["id"].as_str().unwrap();
    work.replay(&format!("confirm {id} dumps --class-path classes --out finding")).exited(1).said("CONFIRMED");
}
