//! Graal 25.4 on a stock JDK. `scripts/capture-programs` replays its vectors.

use std::fs;

use crate::support::*;
use crate::workplace::Workplace;

const ADAPTED: &str = "--graal 25.4.4.1.1 --adapt-jdk";
const ADAPTER: &str = "with graal-replay's adapter";

/// A stock VM would pass `far` the arguments of the handle's own linker.
const PROGRAM: &str = r#"import java.lang.invoke.*;
class Subject {
    static final MethodHandle FAR = find();
    static MethodHandle find() {
        try {
            return MethodHandles.lookup().findStatic(Subject.class, "far", MethodType.methodType(long.class, long.class));
        } catch (ReflectiveOperationException e) { throw new AssertionError(e); }
    }
    static long far(long x) { return 3 * x; }
    static long throughHandle(long x) throws Throwable { return (long) FAR.invokeExact(x); }
    static int total(int[] values) { int total = 0; for (int value : values) total += value; return total; }
    static double fourthRoot(double x) { return Math.pow(Math.sqrt(x), 0.5); }
}
class Hot { public static void main(String[] a) throws Throwable {
    long sum = 0;
    for (int i = 0; i < 20_000; i++) sum += Subject.throughHandle(i) + Subject.total(new int[] {i, 1, 2, 3, 4, 5, 6, 7, 8});
    System.out.println("sum " + sum);
} }
class Cold { public static void main(String[] a) { Subject.fourthRoot(-0.0); } }"#;

#[test]
fn the_jit_is_watched_and_code_that_a_stock_vm_would_run_wrongly_is_refused() {
    let work = Workplace::with(PROGRAM);
    let commands =
        ["CompileThresholdScaling,*::*,100000.0", "CompileThresholdScaling,Subject::t*,1.0", "dontinline,Subject::far"];
    let flags = commands.map(|command| format!("--jvm-arg=-XX:CompileCommand={command}")).join(" ");
    let flags = format!("{flags} --jvm-arg=-Xbatch --jvm-arg=-XX:-TieredCompilation --jvm-arg=-XX:+PrintCompilation");
    work.capture(&format!("{ADAPTED} --jit --catch-up 0 --record Subject --show-output {flags} Hot"))
        .said("sum 800680000")
        .said("refused by --adapt-jdk");
    let (ended, results) = run(&work.path("dumps"), &["--explore", "8", "--filter", "total"]);
    ended.succeeded().said(ADAPTER);
    let steps = results["proofs"].as_array().unwrap();
    let vectorized = steps.iter().find(|step| step["to"] == "MidTier/LoopVectorizationPhase").unwrap();
    assert!(vectorized["explored"]["compared"].as_u64().unwrap() > 0, "{vectorized}");
}

#[test]
fn a_fault_is_confirmed_through_the_adapter_which_its_report_names() {
    let work = Workplace::with(PROGRAM);
    work.capture("--graal 25.4.4.1.1 --record Subject Cold").exited(2).said("--adapt-jdk");
    work.capture(&format!("{ADAPTED} --record Subject --phases Cold")).succeeded();
    let (ended, results) = run(&work.path("dumps"), &[]);
    ended.exited(1).said(ADAPTER);
    let id = results["cases"][0]["id"].as_str().unwrap();
    work.replay(&format!("confirm {id} dumps --class-path classes --out finding")).said("CONFIRMED");
    assert!(fs::read_to_string(work.path("finding/report.md")).unwrap().contains("adapter"));
}
