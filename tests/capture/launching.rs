//! Finding and running classes.

use crate::support::*;

const SUITE_CALLS: [&str; 7] = [
    "suite.FourTest [2,2]",
    "suite.FourTest [4,0]",
    "suite.FourTest [4,0]",
    "suite.ThreeTest [3,0]",
    "suite.nested.FiveTest [5,0]",
    "suite.nested.FiveTest [5,0]",
    "suite.nested.FiveTest [55,0]",
];

#[test]
fn runs_every_version_of_junit_in_a_package() {
    let out = folder();
    finish(&mut capture(out.path(), &["--package", "suite"]))
        .succeeded()
        .said("[1/3] suite.FourTest: 2 passed, 1 failed")
        .said("suite.FourTest failsOnPurpose: java.lang.AssertionError: two lines expected:<5> but was:<4>")
        .said("Tests:   6 passed, 1 failed")
        .said("Calls:   7 seen, 7 kept");
    assert_eq!(calls(out.path()), SUITE_CALLS);
    assert_all_pass(out.path(), SUITE_CALLS.len());
}

#[test]
fn ignored_tests_run_only_on_request() {
    let out = folder();
    finish(&mut capture(out.path(), &["--package", "shelved"])).exited(1).said("Tests:   0 passed");
    finish(&mut capture(out.path(), &["--package", "shelved", "--run-ignored"])).succeeded().said("Tests:   3 passed");
    assert_all_pass(out.path(), 3);
}

#[test]
fn jobs_share_the_classes_and_their_summaries_add_up() {
    let out = folder();
    finish(&mut capture(out.path(), &["--package", "suite", "--jobs", "2"]))
        .succeeded()
        .said("Classes: 3 run, 0 did not finish")
        .said("Tests:   6 passed, 1 failed")
        .said("Calls:   7 seen, 7 kept");
    assert_eq!(calls(out.path()), SUITE_CALLS);
}

#[test]
fn finding_tests_loads_no_class_where_they_run() {
    for selection in [&["delicate.loading.UnloadedTest"][..], &["--package", "delicate.loading"]] {
        let (work, out) = (folder(), folder());
        let mut command = capture(out.path(), selection);
        command.current_dir(work.path()).arg("--jvm-arg=-Xlog:class+load:file=loaded-%p.log");
        finish(&mut command).succeeded().said("Tests:   1 passed, 0 failed");
    }
}

#[test]
fn the_collectors_clock_does_not_get_into_a_dump() {
    let work = folder();
    let source = r#"class Soft { static Object of(int n) { return new java.lang.ref.SoftReference<>(n); } }
        class Main { public static void main(String[] args) { Soft.of(1); System.gc(); Soft.of(2); } }"#;
    std::fs::write(work.path().join("Main.java"), source).unwrap();
    finish(jdk_tool("javac").current_dir(work.path()).arg("Main.java")).succeeded();
    let [first, second] = [folder(), folder()];
    for out in [&first, &second] {
        finish(&mut capture_from(work.path(), out.path(), &["--record", "Soft", "Main"])).succeeded();
    }
    assert_eq!(contents(first.path()), contents(second.path()));
    assert_all_pass(first.path(), 2);
}

#[test]
fn shards_of_a_jar_add_up_to_the_whole() {
    let (jars, out) = (folder(), folder());
    finish(jdk_tool("jar").arg("cf").arg(jars.path().join("tests.jar")).arg("-C").arg(&*CLASSES).arg(".")).succeeded();
    for shard in ["1/2", "2/2"] {
        let arguments = ["--package", "suite", "--shard", shard];
        finish(&mut capture_from(&jars.path().join("*"), &out.path().join(shard), &arguments)).succeeded();
    }
    assert_eq!(calls(out.path()), SUITE_CALLS);
}

#[test]
fn capturing_twice_gives_the_same_bytes() {
    let outs = [folder(), folder()];
    for out in &outs {
        finish(&mut capture(out.path(), &["mains.Programs$Many", "--max-cases", "10", "--phases"]))
            .succeeded()
            .said("Calls:   1000 seen, 10 kept");
    }
    assert_eq!(contents(outs[0].path()), contents(outs[1].path()));
    assert_all_pass(outs[0].path(), 10);
}

#[test]
fn main_classes_run_to_their_end_with_their_own_results() {
    let out = folder();
    let arguments = ["mains.Programs$Background", "mains.Programs$Many", "--max-cases", "1", "--show-output"];
    finish(&mut capture(out.path(), &arguments)).succeeded().said("total 500500").said("Tests:   2 passed, 0 failed");
    assert_eq!(calls(out.path())[0], "mains.Programs$Background [6,6]");
}

#[test]
fn agent_flags_serve_another_launcher() {
    let (work, out) = (folder(), folder());
    let mut java = other_launcher(work.path(), out.path(), &["--record", "subject.Typo"]);
    let ended = finish(java.args(["org.junit.runner.JUnitCore", "suite.FourTest"])).exited(1);
    assert_eq!(ended.stderr.matches("matched no call").count(), 1, "{}", ended.stderr);
    ended
        .said("Tests run: 4,  Failures: 1")
        .said("expected:<5> but was:<4>")
        .said("--record subject.Typo matched no call");
    assert_all_pass(out.path(), 3);
}

#[test]
fn refuses_what_it_cannot_run() {
    let out = folder();
    finish(&mut capture(out.path(), &["no.Such", "subject.Sums", "--package", "mains"]))
        .exited(2)
        .said("no.Such is not on the class path")
        .said("subject.Sums is abstract, or has neither JUnit tests nor a main method")
        .said("the package mains has no JUnit test class");
    finish(&mut capture(out.path(), &["suite.ThreeTest", "--jvm-arg", "-XX:+NoSuchFlag"]))
        .exited(2)
        .said("check --jvm-arg")
        .said("NoSuchFlag");
    finish(&mut capture(out.path(), &["suite/ThreeTest.class"])).exited(2).said("one name with dots");
    finish(&mut capture(out.path(), &[])).exited(2).said("--package");
}

#[test]
fn a_class_loader_that_hides_the_agent_keeps_working() {
    let (work, out) = (folder(), folder());
    let source = r#"public class Main {
        public static class Worker implements Runnable { public void run() { new java.util.ArrayList<>().size(); } }
        public static void main(String[] args) throws Exception {
            var filter = new ClassLoader() {
                protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                    return ClassLoader.getPlatformClassLoader().loadClass(name);
                }
            };
            java.net.URL[] here = {Main.class.getProtectionDomain().getCodeSource().getLocation()};
            var worker = new java.net.URLClassLoader(here, filter).loadClass("Main$Worker");
            ((Runnable) worker.getConstructor().newInstance()).run();
        }
    }"#;
    let classes = compile(work.path(), "Main.java", source);
    finish(&mut capture_from(&classes, out.path(), &["Main"])).said("Main: 1 passed, 0 failed");
}

#[test]
fn names_each_record_that_matched_no_call_in_any_jvm() {
    let out = folder();
    let arguments = ["--record", "subjects.*", "mains.Programs$Exits", "mains.Programs$Halts"];
    let ended = finish(&mut capture(out.path(), &arguments)).succeeded().said("--record subjects.* matched no call");
    assert_eq!(ended.stderr.matches("matched no call").count(), 1, "{}", ended.stderr);
}

#[test]
fn says_when_nothing_was_captured() {
    let out = folder();
    finish(replay().args(["capture", "suite.ThreeTest", "--class-path"]).arg(&*CLASSES).arg("--out").arg(out.path()))
        .exited(1)
        .said("Nothing was captured")
        .said("--record");
}
