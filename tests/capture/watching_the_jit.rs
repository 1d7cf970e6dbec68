//! `capture --jit`: Graal as the real JIT of a running program.

use std::process::Stdio;

use serde_json::Value;

use crate::support::*;
use crate::workplace::Workplace;

/// Graal folds the comparison of `wraps` wrongly. No call here shows that.
const SERVER: &str = r#"
class Numbers {
    static boolean wraps(int p, int q) {
        int[] cell = {(p | 1 << 31) & ~1};
        return cell[0] + (q | 1) < cell[0];
    }
}
class Unused {
    static int value = 1;
    static { System.out.println("initialized"); }
}
class Server {
    static int serve(int request) { return request < 0 ? Unused.value : Numbers.wraps(request, 400_000 - request) ? 1 : 2; }

    public static void main(String[] args) throws Exception {
        long sum = 0;
        for (int i = Integer.parseInt(args[0]); i > 0; i--) sum += serve(i);
        System.out.println("sum " + sum);
        if (args.length > 1) {
            java.nio.file.Files.writeString(java.nio.file.Path.of(args[1]), ProcessHandle.current().pid() + "\n");
            Thread.sleep(600_000);
        }
    }
}"#;

fn steps_of<'r>(results: &'r Value, method: &str) -> Vec<&'r Value> {
    let steps = results["proofs"].as_array().unwrap().iter();
    steps.filter(|step| step["method"].as_str().unwrap().starts_with(method)).collect()
}

#[test]
fn a_fault_in_an_inlined_method_is_named_without_a_failing_call() {
    let work = Workplace::with(SERVER);
    let captured = work
        .capture("--jit --record Server --record Numbers --show-output Server -- 300000")
        .succeeded()
        .said("sum 600000");
    assert!(!format!("{}{}", captured.stdout, captured.stderr).contains("initialized"));
    let (ended, results) = run(&work.path("dumps"), &["--prove", "--filter", "(I"]);
    ended.exited(1).said("in the inlined Numbers.wraps(Program.java:");
    for method in ["Server.serve(", "Numbers.wraps("] {
        let steps = steps_of(&results, method);
        assert!(steps.iter().any(|step| step["to"] == "final"), "{method}");
        let refuted: Vec<_> = steps.iter().filter(|step| step["verdict"] == "refuted").collect();
        assert!(!refuted.is_empty(), "{method}");
        assert!(refuted.iter().all(|step| step["parts_at"][0][0] == "Numbers.wraps"), "{refuted:#?}");
    }
    assert_eq!(steps_of(&results, "java."), Vec::<&Value>::new());
    let (_, entries) = run(&work.path("dumps"), &["--explore", "1", "--stage", "final (osr)"]);
    assert_ne!(steps_of(&entries, "Server.main(").len(), 0);
}

#[test]
fn a_server_that_is_stopped_keeps_its_dumps() {
    let work = Workplace::with(SERVER);
    let line = "capture --class-path classes --out dumps --jit --record Numbers Server -- 300000 pid";
    let mut capture = replay();
    capture.current_dir(work.path("")).args(line.split(' ')).stdout(Stdio::null()).stderr(Stdio::null());
    let mut capture = capture.spawn().unwrap();
    let jvm = Announced::wait_for(&work.path("pid"));
    signal(&capture.id().to_string(), "TERM");
    assert_eq!(capture.wait().unwrap().code(), Some(0));
    jvm.assert_ends();
    run(&work.path("dumps"), &["--prove"]).0.exited(1).said("REFUTED Numbers.wraps(II)Z").said("FAILED: 1 step.");
}

#[test]
fn the_agents_flags_watch_a_java_command_of_the_users_own() {
    let work = Workplace::with(SERVER);
    let flags = work.replay("agent-flags --jit --record Numbers --out dumps").succeeded().stdout;
    std::fs::write(work.path("agent.args"), flags).unwrap();
    let line = ["@agent.args", "-cp", "classes", "Server", "300000"];
    finish(jdk_tool("java").current_dir(work.path("")).args(line)).succeeded().said("sum 600000");
    run(&work.path("dumps"), &["--prove"]).0.exited(1).said("REFUTED Numbers.wraps(II)Z");
}

#[test]
fn the_dumps_stop_at_the_limit_of_the_disk_and_the_program_goes_on() {
    let work = Workplace::with(
        r#"
class Formats {
    public static void main(String[] args) {
        long length = 0;
        for (int i = 0; i < 400_000; i++) length += String.format("%d %s", i, i % 7).length();
        System.out.println("length " + length);
    }
}"#,
    );
    // Catching up fills the dumps, however little the JIT gets to.
    work.capture("--jit --record java.* --catch-up 300 --max-disk 1 --show-output Formats")
        .succeeded()
        .said("length 3088890")
        .said("--max-disk");
    let files = std::fs::read_dir(work.path("dumps")).unwrap().map(|entry| entry.unwrap().metadata().unwrap());
    let bytes: u64 = files.filter(std::fs::Metadata::is_file).map(|file| file.len()).sum();
    assert!((1..=1 << 20).contains(&bytes), "{bytes}");
    let (ended, _) = run(&work.path("dumps"), &["--explore", "1", "--stage", "parsed"]);
    ended.succeeded().said("the dumps had reached --max-disk");
}
