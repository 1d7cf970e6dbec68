//! A Graal with the nodes of harness-java/src/test/own-nodes, which this tool does not know.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::patching::*;
use crate::support::*;
use crate::workplace::Workplace;

const PROGRAM: &str = "
    class Subject {
        static int folded(int x) { return Integer.compareUnsigned(x, -1); }
        static int lowered(int x, int y) { return (Integer.compareUnsigned(x, y) + 1) * 8; }
    }
    class Meanings {
        static int order(int x, int y, boolean unsigned) {
            return unsigned ? order(x + Integer.MIN_VALUE, y + Integer.MIN_VALUE) : order(x, y);
        }
        static int order(long x, long y) { return x < y ? -1 : x == y ? 0 : 1; }
        static boolean same(int x, int y) { return x == y; }
        static boolean differ(int x, int y) { return x != y; }
    }
    class Main { public static void main(String[] a) { Subject.folded(7); Subject.lowered(-3, 4); Subject.lowered(4, 4); } }";

/// The program, with a compiler in `graal` whose intrinsic of `compareUnsigned` makes an `OrderNode`.
fn patched() -> Workplace {
    let work = Workplace::with(PROGRAM);
    let (graal, nodes) = (work.path("graal"), work.path("nodes"));
    fs::create_dir(&graal).unwrap();
    copy_of_published_jars(&graal);
    let mut javac = jdk_tool("javac");
    javac.args(["-Xlint:all", "-Werror", "--add-modules=jdk.internal.vm.ci"]);
    javac.arg("--add-exports=jdk.internal.vm.ci/jdk.vm.ci.meta=ALL-UNNAMED");
    javac.arg("-cp").arg(graal.join("*")).arg("-d").arg(&nodes);
    finish(javac.args(files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("harness-java/src/test/own-nodes"))))
        .succeeded();
    pack("--update", &graal.join(COMPILER_JAR), &nodes, "jdk");
    let edit = ["invokestatic IntegerNormalizeCompareNode.create", "invokestatic OrderNode.create"];
    seed(&graal, "replacements.StandardGraphBuilderPlugins$16", "apply", edit);
    work
}

fn steps_of<'r>(results: &'r Value, method: &str) -> Vec<&'r Value> {
    let is_own = |step: &&Value| step["method"].as_str().unwrap().contains(method);
    results["proofs"].as_array().unwrap().iter().filter(is_own).collect()
}

#[track_caller]
fn only_refuted(results: &Value) -> &Value {
    let refuted: Vec<_> = steps_of(results, "").into_iter().filter(|step| step["verdict"] == "refuted").collect();
    assert!(matches!(refuted[..], [step] if step["counterexample"]["args"][0] == "-1"), "{refuted:#?}");
    refuted[0]
}

#[test]
fn a_wrong_fold_of_a_new_node_is_refuted_by_its_meaning_or_across_a_bridge() {
    let work = patched();
    let capture = |more: &str| work.capture(&format!("--graal graal --record Subject --phases Main{more}"));
    let dumps = work.path("dumps");

    capture("").succeeded();
    let (ended, results) = run(&dumps, &["--prove"]);
    ended.exited(1).said("OrderNode has no meaning").said("SameNode has no meaning").said("--meaning OrderNode=");
    let bridge = only_refuted(&results);
    assert_eq!(
        [&bridge["from"], &bridge["to"], &bridge["bridges"][0]],
        ["bytecode", "CanonicalizerPhase", "OrderNode"]
    );
    work.replay(&format!("show {} dumps", bridge["id"].as_str().unwrap())).said("any phase between may be at fault");
    work.replay(&format!("reduce {} dumps --out small.json", bridge["id"].as_str().unwrap())).succeeded();
    let bridges: Vec<_> = steps_of(&results, "lowered").into_iter().filter(|step| step["bridges"].is_array()).collect();
    assert!(!bridges.is_empty() && bridges.iter().all(|step| step["verdict"] == "proved"), "{bridges:#?}");

    capture(" --meaning OrderNode=Meanings.order --meaning SameNode=Meanings.same").succeeded();
    assert_all_pass(&dumps, 3);
    let (ended, results) = run(&dumps, &["--prove"]);
    assert!(!ended.exited(1).stdout.contains("has no meaning"));
    let fold = only_refuted(&results);
    assert_eq!([&fold["from"], &fold["to"]], ["parsed", "CanonicalizerPhase"]);
    let steps = steps_of(&results, "lowered");
    assert!(steps.iter().all(|step| step["verdict"] == "proved" && step["bridges"].is_null()), "{steps:#?}");
    assert!(steps.iter().any(|step| step["assumes"].to_string().contains("given meaning")));

    // A wrong meaning shows where the node first stands, and one that does not fit is named.
    capture(" --meaning OrderNode=Meanings.same --meaning SameNode=Meanings.differ --meaning Absent=Meanings.same")
        .said("--meaning Absent: no graph had such a node");
    assert_eq!(run(&dumps, &[]).1["totals"]["mismatch"], 3);
    capture(" --meaning OrderNode=Meanings.absent").exited(2).said("Meanings has no static method absent");
}
