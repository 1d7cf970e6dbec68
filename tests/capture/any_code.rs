//! Code that no test calls: whole classes, made-up calls, entries at loops, and calls inside other calls.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::*;
use crate::workplace::Workplace;

fn cases_of<'r>(results: &'r Value, method: &str) -> Vec<&'r Value> {
    let cases = results["cases"].as_array().unwrap().iter();
    cases.filter(|case| case["method"].as_str().unwrap().starts_with(method)).collect()
}

fn passing_methods(results: &Value) -> BTreeSet<&str> {
    let passing = cases_of(results, "").into_iter().filter(|case| case["verdict"] == "pass");
    passing.map(|case| case["method"].as_str().unwrap().split('(').next().unwrap()).collect()
}

const LIBRARY: &str = r#"
import java.nio.file.*;
class Shelf {
    static final int[] SIZES = {1, 2, 3};
    final String name;
    Shelf next;
    Shelf(String name, long number) { this.name = name + (int) number; }
    int depth() { return next == null ? SIZES[0] : 1 + next.depth(); }
    static int keyed(int x) { return x * 7919 == 0x12345679 ? 7 / x : 0; }
    static int sized(java.util.Map<?, ?> map) { return (Object) map == Shelf.class ? map.size() : 0; }
    static void save() throws Exception { Files.writeString(Path.of("saved"), ""); }
    static int spin(int x) { while (true) x++; }
}
enum ShelfSide { LEFT { int turn(int x) { return -x; } }, RIGHT; int turn(int x) { return x; } }
abstract class ShelfSideBoard { long length(int x, boolean isCut) { return isCut ? x : 2L * x; } }
class ShelfSidePlank extends ShelfSideBoard { long length(int x, boolean isCut) { return 7; } }
class ShelfLog {
    static { try { Files.writeString(Path.of("logged"), ""); } catch (Exception e) { throw new Error(e); } }
    static int twice(int x) { return 2 * x; }
}"#;

#[test]
fn a_library_is_checked_on_made_up_calls_that_do_no_harm() {
    let work = Workplace::with(LIBRARY);
    let captured = work.capture("--compile Shelf* --explore 6 --machine-code").succeeded().said("1 initializer");
    assert!(!captured.stdout.contains("the agent failed"), "{}", captured.stdout);
    assert!(!work.path("saved").exists() && !work.path("logged").exists());
    let (ended, results) = run(&work.path("dumps"), &["--check-stamps"]);
    ended.succeeded().said("--prove or --explore checks them");
    let (with_overrides, of_class): (Vec<_>, Vec<_>) =
        passing_methods(&results).into_iter().partition(|name| name.contains("Side"));
    assert_eq!(of_class, ["Shelf.<init>", "Shelf.depth", "Shelf.keyed", "Shelf.sized"]);
    for method in ["ShelfSide$1.turn", "ShelfSide.turn", "ShelfSideBoard.length"] {
        assert!(with_overrides.contains(&method), "{with_overrides:?}");
    }
    cases_of(&results, "").into_iter().for_each(assert_passes_every_stage);
    // Only a solver finds the one argument that takes the branch.
    let key: i32 = -1_323_867_881;
    assert_eq!(key.wrapping_mul(7919), 0x1234_5679);
    assert!(calls(&work.path("dumps")).contains(&format!("Shelf [{key}]")));
    run(&work.path("dumps"), &["--prove", "--filter", "twice"]).0.succeeded().said("in 1 of 1 method without a call");
}

const ENTANGLED: &str = r#"
import java.nio.file.*;
class Shape {
    static final Shape[] ALL = {new ShapeRound()};
    static int count(int x) { return ALL.length + x; }
}
class ShapeRound extends Shape {
    static final int[] RADII = {3, 4};
    static int radius(int x) { return RADII[x & 1]; }
}
class ShapeSaved {
    static final Object PART = new ShapeSavedPart();
    static int twice(int x) { return 2 * x; }
}
class ShapeSavedPart extends ShapeSaved {
    static { try { Files.writeString(Path.of("part"), ""); } catch (Exception e) { throw new Error(e); } }
}
class ShapeSwitch {
    static boolean isOn = true;
    static final Object LAMP = new ShapeSwitchLamp();
    static int thrice(int x) { return 3 * x; }
}
class ShapeSwitchLamp extends ShapeSwitch {
    static { try { if (isOn) Files.writeString(Path.of("lamp"), ""); } catch (Exception e) { throw new Error(e); } }
}"#;

#[test]
fn initializers_that_set_each_other_off_run_only_if_all_are_harmless() {
    let work = Workplace::with(ENTANGLED);
    work.capture("--compile Shape* --explore 2").succeeded();
    assert!(!work.path("part").exists() && !work.path("lamp").exists());
    let (ended, results) = run(&work.path("dumps"), &[]);
    ended.succeeded();
    assert_eq!(
        passing_methods(&results),
        ["Shape.<init>", "Shape.count", "ShapeRound.<init>", "ShapeRound.radius"].into()
    );
}

#[test]
fn an_intrinsic_that_cannot_throw_needs_no_frame_state() {
    let work = Workplace::with("class Sums { static int hash(int[] all) { return java.util.Arrays.hashCode(all); } }");
    work.capture("--compile Sums").succeeded();
    let (_, results) =
        run(&work.path("dumps"), &["--prove", "--filter", "hash", "--stage", "MidTier/FrameStateAssignmentPhase"]);
    assert_eq!(results["proofs"][0]["verdict"], "proved", "{results:#}");
}

#[test]
fn an_accessor_and_an_intrinsic_are_held_against_their_methods() {
    let work = Workplace::with(
        "
final class Crate { private int size; int size() { return size; } }
class Scales { static int twice(Crate crate) { return 2 * Integer.compareUnsigned(crate.size(), 7); } }",
    );
    work.capture("--compile Scales").succeeded();
    let (_, results) = run(&work.path("dumps"), &["--prove", "--filter", "twice", "--stage", "parsed"]);
    assert_eq!(results["proofs"][0]["verdict"], "proved", "{results:#}");
}

#[test]
fn an_intrinsic_of_the_jdk_may_leave_its_range_check_to_its_callers() {
    let work = Workplace::with("class Nothing {}");
    work.capture("--compile jdk.internal.util.ArraysSupport").succeeded();
    let (ended, _) = run(&work.path("dumps"), &["--explore", "50", "--filter", "hashCodeOfUnsigned"]);
    ended.succeeded().said("the JDK may never make such a call");
}

#[test]
fn a_call_that_has_become_an_intrinsic_is_not_taken_for_a_later_one() {
    let work = Workplace::with(
        "
final class Slots {
    long taken;
    int seal;
    private int firstFree() { return Long.numberOfTrailingZeros(~taken) * 3 + Long.numberOfLeadingZeros(taken) % 7; }
    void put() { seal += 1 + firstFree(); taken |= 1L << firstFree(); }
}",
    );
    work.capture("--compile Slots").succeeded();
    run(&work.path("dumps"), &["--explore", "20", "--filter", "put"]).0.succeeded().said(" 0 refuted");
}

#[test]
fn what_only_the_vm_decides_raises_no_alarm() {
    let work = Workplace::with(
        "
import java.util.*;
class Tables {
    static Object[] hashed() {
        Object[] table = new Object[512];
        table[System.identityHashCode(new Object()) & 511] = table;
        return table;
    }
    static void stored(Object[] all) { all[0] = new HashMap<>(); }
}
class Main {
    public static void main(String[] args) {
        Tables.hashed();
        Tables.stored(new Map<?, ?>[1]);
        Tables.stored(new Cloneable[1]);
    }
}",
    );
    work.capture("--record Tables --phases --machine-code Main").succeeded();
    let (ended, _) = run(&work.path("dumps"), &[]);
    ended.succeeded().said("the identity hash of a new object").said("a constant class's secondary supertypes");
}

const COUNTER: &str = r#"
class Counter {
    static int calls;
    int offset;
    boolean wraps(int[] values) {
        calls++;
        int[] cell = {(values[0] | 1 << 31) & ~1};
        return cell[0] + (offset | 1) < cell[0];
    }
}
class Main {
    public static void main(String[] args) {
        new Counter().wraps(new int[] {-4});
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("calls " + Counter.calls)));
    }
}"#;

#[test]
fn a_fault_that_needs_another_heap_is_found_from_a_harmless_call() {
    let work = Workplace::with(COUNTER);
    let folding = "FinalPartialEscapePhase/IncrementalCanonicalizerPhase";
    work.capture("--record Counter --phases Main").succeeded();
    run(&work.path("dumps"), &[]).0.succeeded();
    run(&work.path("dumps"), &["--explore", "300"]).0.exited(1).said(folding);

    work.capture("--record Counter --phases --machine-code --explore 60 --show-output Main")
        .succeeded()
        .said("calls 1\n");
    let (ended, results) = run(&work.path("dumps"), &[]);
    ended.exited(1);
    let wrong = cases_of(&results, "Counter.wraps").into_iter().find(|case| case["verdict"] == "mismatch").unwrap();
    assert_eq!(wrong["first_bad_stage"], folding);
    assert_eq!(wrong["stages"].as_array().unwrap().last().unwrap()["verdict"], "mismatch");
}

const SWITCHED: &str = r#"
class Switched {
    static boolean isOn;
    static boolean wraps(int p, int q) {
        int[] cell = {(p | 1 << 31) & ~1};
        return isOn && cell[0] + (q | 1) < cell[0];
    }
    static String field(String name) throws Exception { return Switched.class.getField(name).getName(); }
    int unusedReceiver(int x) { return x / 3; }
    }
class Main {
    public static void main(String[] args) throws Exception {
        Switched.wraps(-4, 0);
        try { Switched.field("unknown"); } catch (NoSuchFieldException expected) { }
    }
}"#;

#[test]
fn exploring_names_the_static_fields_that_it_set_and_excuses_an_exception_of_the_vm() {
    let work = Workplace::with(SWITCHED);
    work.capture("--record Switched --phases Main").succeeded();
    let (ended, results) = run(&work.path("dumps"), &["--explore", "400"]);
    ended.exited(1).said("it ends with an exception that the VM supplied");
    let found = |method| cases_of(&results, method).iter().find_map(|case| case.get("disagreements")?.get(0)).cloned();
    assert_eq!(found("Switched.wraps").unwrap()["args"][2], "Switched.isOn = true");
    assert_eq!(found("Switched.field"), None);
}

#[test]
fn an_uncalled_method_gets_a_receiver_that_it_does_not_use() {
    let work = Workplace::with(SWITCHED);
    work.capture("--compile Switched").succeeded();
    run(&work.path("dumps"), &["--explore", "3", "--filter", "unusedReceiver"])
        .0
        .succeeded()
        .said("in 1 of 1 method without");
}

const FOLDING_AT_A_LOOP: &str = "FinalPartialEscapePhase/IncrementalCanonicalizerPhase (osr)";

const LOOPS: &str = "
class Loops {
    static double locked(Object outer, long start, int count) {
        double sum = start;
        synchronized (outer) {
            synchronized (Loops.class) { for (int i = 0; i < count; i++) sum += i * start; }
        }
        for (int i = 0; i < count; i++) sum /= 2;
        return sum;
    }
}
class Main {
    public static void main(String[] args) {
        Loops.locked(args, 1L << 40, 5);
        int wraps = 0;
        for (int i = 0; i < 513; i++) {
            int[] cell = {(i | 1 << 31) & ~1};
            if (cell[0] + (-(i >> 9) | 1) < cell[0]) wraps++;
        }
        System.out.println(wraps);
    }
}";

#[test]
fn each_loop_is_entered_with_the_frame_and_the_locks_that_the_bytecodes_have_there() {
    let work = Workplace::with(LOOPS);
    work.capture("--record Loops --osr Main").succeeded();
    let (ended, results) = run(&work.path("dumps"), &["--check-stamps"]);
    ended.succeeded();
    let case = cases_of(&results, "Loops.locked")[0];
    assert_passes_every_stage(case);
    for name in ["parsed (osr)", "final (osr)", "final (osr 2)"] {
        assert!(case["stages"].as_array().unwrap().iter().any(|stage| stage["name"] == name), "{name}");
    }
}

#[test]
fn a_fault_in_the_loop_of_a_main_is_refuted_from_a_frame() {
    let work = Workplace::with(LOOPS);
    work.capture("--record Main --osr Main").succeeded();
    let (ended, results) = run(&work.path("dumps"), &["--prove", "--stage", FOLDING_AT_A_LOOP]);
    ended.exited(1);
    let refuted = results["proofs"].as_array().unwrap().iter().find(|step| step["verdict"] == "refuted").unwrap();
    let id = refuted["id"].as_str().unwrap();
    work.replay(&format!("show {id} dumps")).said("local 2 = 512").said("Where in the program");
    work.replay(&format!("confirm {id} dumps --class-path classes --out finding")).exited(2).said("starts at a loop");
}

const NESTED: &str = r#"
import java.lang.invoke.*;
class Sums {
    static int printed() { System.out.println("adding"); return inner(2); }
    static int inner(int x) { return x + 1; }
    static int reflected(int x) { return x + 2; }
    static int handled(int x) { return x + 3; }
    static int forgotten(int x) { return x + 4; }
}
class Main {
    public static void main(String[] args) throws Throwable {
        int sum = Sums.printed() + (int) Sums.class.getDeclaredMethod("reflected", int.class).invoke(null, 3);
        var type = MethodType.methodType(int.class, int.class);
        sum += (int) MethodHandles.lookup().findStatic(Sums.class, "handled", type).invokeExact(4);
        System.out.println("sum " + sum);
    }
}"#;

#[test]
fn calls_inside_one_that_prints_and_through_reflection_and_handles_are_kept() {
    let work = Workplace::with(NESTED);
    let captured = work.capture("--record Sums --show-output Main").succeeded().said("sum 15").said("Sums.forgotten");
    assert_eq!(format!("{}{}", captured.stdout, captured.stderr).matches("adding").count(), 1);
    let (ended, results) = run(&work.path("dumps"), &[]);
    ended.succeeded();
    assert_eq!(passing_methods(&results), ["Sums.handled", "Sums.inner", "Sums.reflected"].into());
}

#[test]
fn the_shared_unreached_methods_are_reached() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/faults/unreached");
    if !shared.is_dir() {
        return eprintln!("skipped: ../shared/faults/unreached is absent");
    }
    let with = |file: &str| Workplace::with_file(file, &fs::read_to_string(shared.join(file)).unwrap());
    let kernels = with("Kernels.java");
    kernels.capture("--record Kernels KernelsMain").succeeded();
    assert_eq!(
        passing_methods(&run(&kernels.path("dumps"), &[]).1),
        ["Kernels.halve", "Kernels.thrice", "Kernels.twice"].into()
    );
    let spin = with("Spin.java");
    spin.capture("--jit --record Spin Spin").succeeded();
    run(&spin.path("dumps"), &["--prove", "--stage", FOLDING_AT_A_LOOP]).0.exited(1).said("REFUTED Spin.main");
}
