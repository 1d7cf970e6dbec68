//! Runs that must not end in OK, right programs that must, and what a capture must leave alone.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::*;
use crate::workplace::Workplace;

#[test]
fn a_jvm_that_dies_fails_the_run_and_the_diff_over_the_old_dumps() {
    let work = Workplace::with(
        r#"class Calc { static int twice(int a) { return a * 2; } static int half(int a) { return a / 2; } }
        class First { public static void main(String[] a) { Calc.twice(1); } }
        class Second { public static void main(String[] a) {
            Calc.half(4);
            if (Boolean.getBoolean("broken")) Runtime.getRuntime().halt(134);
            Calc.half(6);
        } }
        class Third { public static void main(String[] a) {
            if (Boolean.getBoolean("broken")) throw new AssertionError("set-up failed");
            Calc.half(8);
        } }"#,
    );
    let capture = |more: &str| work.capture(&format!("--record Calc --phases First Second Third{more}")).succeeded();
    capture("");
    work.replay("run dumps --report-dir before").succeeded().said("4 cases: 4 pass");
    let earlier = contents(&work.path("dumps"));

    capture(" --jvm-arg=-Dbroken=true");
    let now = contents(&work.path("dumps"));
    assert!(earlier.iter().all(|(name, text)| now[name] == *text));
    let ended = work.replay("run dumps --report-dir after").exited(1).said("Second halted the JVM");
    ended.said("after a call of Calc.half(I)I").said("set-up failed").said("Checked 2 of 2 cases");
    work.replay("diff before after --fail-on-broken").exited(1).said("Second").said("Third");

    capture("");
    assert_eq!(contents(&work.path("dumps")), earlier);
    work.replay("run dumps").succeeded().said("4 cases: 4 pass");
}

#[test]
fn machine_code_leaves_mapped_files_alone() {
    let work = Workplace::with(
        r#"import java.nio.*; import java.nio.channels.*; import java.nio.file.*;
        class Mapped { static void bump(ByteBuffer b) { b.put(0, (byte) (b.get(0) + 1)); } }
        class Main {
            static ByteBuffer map(String name) throws Exception {
                Path path = Files.write(Path.of(name), new byte[8]);
                try (var file = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
                    return file.map(FileChannel.MapMode.READ_WRITE, 0, 8);
                }
            }
            public static void main(String[] a) throws Exception {
                ByteBuffer kept = map("counter.bin"), deleted = map("deleted.bin");
                Files.delete(Path.of("deleted.bin"));
                for (int i = 0; i < 5; i++) { Mapped.bump(kept); Mapped.bump(deleted); }
                System.out.println("the counters are " + kept.get(0) + " and " + deleted.get(0));
            }
        }"#,
    );
    work.capture("--record Mapped --machine-code --show-output Main").succeeded().said("the counters are 5 and 5");
    assert_eq!(fs::read(work.path("counter.bin")).unwrap()[0], 5);
    assert!(contents(&work.path("dumps")).values().any(|dump| dump.contains(r#""compiled":{"#)));
}

#[test]
fn machine_code_that_strays_cannot_delete_a_file() {
    let work = Workplace::with(
        r#"import java.io.File;
        class Stray { static int tidy(File file) {
            return !jdk.graal.compiler.api.directives.GraalDirectives.inCompiledCode() ? 0 : file.delete() ? 1 : 2;
        } }
        class Main { public static void main(String[] a) { new File("absent").delete(); Stray.tidy(new File("kept")); } }"#,
    );
    fs::write(work.path("kept"), "").unwrap();
    work.capture("--record Stray --machine-code Main").succeeded().said("1 passed");
    assert!(work.path("kept").exists());
    assert!(contents(&work.path("dumps")).values().any(|dump| dump.contains(r#""compiled":{"returned":2"#)));
}

#[test]
fn large_heaps_are_split_into_dumps_that_can_be_read() {
    let work = Workplace::with(
        "class Bulk { static int bump(int[] a) { return ++a[0]; } static int twice(int a) { return a * 2; } }
        class Main { public static void main(String[] z) {
            Bulk.twice(1);
            for (int i = 0; i < 100; i++) { int[] a = new int[100_000]; a[0] = i; Bulk.bump(a); }
        } }",
    );
    work.capture("--record Bulk Main").succeeded();
    assert_all_pass(&work.path("dumps"), 101);
}

#[test]
fn jvm_flags_are_recorded_or_refused_before_any_test() {
    let work = Workplace::with(
        r#"class Small {
            int v;
            static int[] fresh(int n) { return new int[n & 7]; }
            static int locked(Small s, int k) { synchronized (s) { return s.v += k; } }
            static char letter(String s, int i) { return s.charAt(i); }
        }
        class Main { public static void main(String[] a) { Small.fresh(1); Small.locked(new Small(), 1); Small.letter("abc", 1); } }"#,
    );
    let capture = |flag: &str| work.capture(&format!("--record Small --phases Main --jvm-arg=-XX:{flag}"));
    capture("-UseTLAB").succeeded();
    assert_all_pass(&work.path("dumps"), 3);
    let good = contents(&work.path("dumps"));
    assert!(good.values().all(|dump| dump.contains("-XX:-UseTLAB")));
    for flag in ["-CompactStrings", "LockingMode=1"] {
        assert!(!capture(flag).exited(2).said(flag).stderr.contains("passed"));
        assert_eq!(contents(&work.path("dumps")), good, "{flag}");
    }
}

#[test]
fn accepted_cases_stay_known_when_their_arguments_change() {
    let work = Workplace::with(
        r#"class Clock {
            static long logged(long now) { System.out.println("tick"); return now; }
            static int twice(int x) { return 2 * x; }
        }
        class Main { public static void main(String[] a) { Clock.logged(System.nanoTime()); Clock.twice(4); System.exit(0); } }"#,
    );
    work.capture("--record Clock Main").succeeded();
    let earlier = calls(&work.path("dumps"));
    work.replay("accept dumps").succeeded().said("1 added");
    work.capture("--record Clock Main").succeeded();
    assert_ne!(calls(&work.path("dumps")), earlier);
    work.replay("run dumps").succeeded().said("1 unsupported");
}

#[test]
fn a_real_fault_is_hidden_by_no_faulty_solver_and_breaks_the_diff_once_found() {
    let work = Workplace::with(
        "class Wrap {
            int v;
            static boolean below(int p, int q) {
                Wrap w = new Wrap();
                w.v = (p | Integer.MIN_VALUE) & ~1;
                return w.v + (q | 1) < w.v;
            }
        }
        class Main { public static void main(String[] a) { Wrap.below(-4, 1); } }",
    );
    work.capture("--record Wrap --phases Main").succeeded();
    let solver = work.path("always-unsat");
    fs::write(&solver, "#!/bin/sh\nwhile read -r l; do case \"$l\" in *check-sat*) echo unsat;; esac; done\n").unwrap();
    fs::set_permissions(&solver, fs::Permissions::from_mode(0o755)).unwrap();
    work.replay("run dumps --prove --solver ./always-unsat").exited(2).said("always-unsat");
    work.replay("run dumps --prove").exited(1).said("1 refuted");

    work.replay("run dumps --report-dir plain").succeeded();
    work.replay("run dumps --explore 500 --report-dir explored").exited(1);
    work.replay("diff plain explored --fail-on-broken").exited(1).said("1 broken");
}

#[test]
#[cfg(target_os = "linux")]
fn exploring_keeps_to_the_memory_limit() {
    const MOST_KIB: u64 = 256 << 10;
    const PEAK_OF_A_COMMAND: &str = "import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)";
    let work = Workplace::with(
        "class Grid { static int cells(int rows, int columns) { return new int[rows][columns].length; } }
        class Main { public static void main(String[] a) { Grid.cells(2, 3); } }",
    );
    work.capture("--record Grid Main").succeeded();
    let mut python = std::process::Command::new("python3");
    python.current_dir(work.path("")).args(["-c", PEAK_OF_A_COMMAND]).arg(replay().get_program());
    let ended = finish(python.args(["run", "dumps", "--explore", "200", "--jobs", "1"])).succeeded();
    let peak: u64 = ended.said("explored inputs  in `bytecode`, heap budget").stdout.trim().parse().unwrap();
    assert!(peak < MOST_KIB, "{peak} KiB");
}

#[test]
fn a_bracket_in_a_methods_name_costs_no_case() {
    let work = Workplace::with(
        "class Sums { static int twice(int a) { return addXboth(a, a); } static int addXboth(int a, int b) { return a + b; } }
        class Main { public static void main(String[] a) { Sums.twice(4); Sums.addXboth(1, 2); } }",
    );
    // Kotlin's tests have such names. Those of Java's classes are plain text in their files.
    for class in ["classes/Sums.class", "classes/Main.class"].map(|name| work.path(name)) {
        let mut bytes = fs::read(&class).unwrap();
        let name = bytes.windows(8).position(|text| text == b"addXboth").unwrap();
        bytes[name + 3] = b'(';
        fs::write(class, bytes).unwrap();
    }
    work.capture("--record Sums --phases Main").succeeded();
    assert_all_pass(&work.path("dumps"), 2);
    work.replay("run dumps --filter add(both(II)I").succeeded().said("1 case: 1 pass");
}
