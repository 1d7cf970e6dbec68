//! Capturing with the compiler that `--graal` names.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use serde_json::Value;

use crate::patching::*;
use crate::support::*;

fn only_dump(out: &Path) -> Value {
    serde_json::from_str(contents(out).values().next().unwrap()).unwrap()
}

#[test]
fn a_jar_rebuilt_with_a_fault_is_told_apart_and_the_fault_is_found() {
    let (work, graal) = (folder(), folder());
    let source = "class Chars { static int low(int x) { return (char) x; } }
        class Main { public static void main(String[] args) { Chars.low(-2); } }";
    let classes = compile(work.path(), "Main.java", source);
    let capture_into = |name: &str| {
        let out = work.path().join(name);
        finish(capture_from(&classes, &out, &["--record", "Chars", "Main", "--graal"]).arg(graal.path())).succeeded();
        out
    };
    copy_of_published_jars(graal.path());
    let clean = capture_into("clean");
    assert_all_pass(&clean, 1);

    let edit = ["invokevirtual BytecodeParser.genZeroExtend", "invokevirtual BytecodeParser.genSignExtend"];
    seed(graal.path(), "java.BytecodeParser", "genZeroExtend", edit);
    let faulty = capture_into("faulty");
    finish(replay().current_dir(work.path()).args(["run", "faulty"])).exited(1).said("expected 65534, got -2");

    let (before, after) = (only_dump(&clean), only_dump(&faulty));
    assert_eq!(before["producer"]["graal"], "25.0.2");
    assert!(after["producer"]["graal"].as_str().unwrap().starts_with("25.0.2+"), "{}", after["producer"]);
    let jdk = finish(jdk_tool("java").arg("--full-version")).stdout;
    assert!(after["producer"]["java"].as_str().unwrap().starts_with(jdk.split_whitespace().last().unwrap()));
    assert_eq!(before["cases"][0]["id"], after["cases"][0]["id"]);
}

#[test]
fn a_changed_class_is_named_where_it_is_ignored_or_does_not_fit() {
    let (work, graal, out) = (folder(), folder(), folder());
    let source = "package jdk.graal.compiler.nodes; public class NodeView {}";
    let classes = compile(work.path(), "NodeView.java", source);
    let class_path = std::env::join_paths([&*CLASSES, &classes]).unwrap();
    finish(&mut capture_from(Path::new(&class_path), out.path(), &["suite.ThreeTest"]))
        .succeeded()
        .said("Graal 25.0.2 runs, whose jdk/graal/compiler/nodes/NodeView.class differs")
        .said("--graal");

    copy_of_published_jars(graal.path());
    pack("--update", &graal.path().join(COMPILER_JAR), &classes, "jdk");
    let refused = finish(capture(out.path(), &["suite.ThreeTest", "--graal"]).arg(graal.path()))
        .exited(2)
        .said("field NodeView jdk.graal.compiler.nodes.NodeView.DEFAULT is missing");
    assert!(!refused.stderr.contains("ThreeTest"), "{}", refused.stderr);
}

#[test]
fn a_graal_that_cannot_start_ends_any_launcher() {
    let (work, out) = (folder(), folder());
    finish(&mut capture(out.path(), &["suite.ThreeTest", "--jvm-arg=-Djvmci.Compiler=null"]))
        .exited(2)
        .said("Graal 25.0.2 cannot start");
    finish(other_launcher(work.path(), out.path(), &[]).args(["-Djvmci.Compiler=null", "mains.Programs$Many"]))
        .exited(2)
        .said("Graal 25.0.2 cannot start");
    assert!(contents(out.path()).is_empty());
}

#[test]
fn a_checkout_brings_its_compiler_tests_libraries_and_flags() {
    let (work, checkout, out) = (folder(), folder(), folder());
    let dists = |suite: &str, jdk: &str| checkout.path().join(suite).join("mxbuild").join(jdk).join("dists/jdk21");
    let command = || {
        let mut command = replay();
        command.args(["capture", "--graal"]).arg(checkout.path().join("compiler")).arg("--out").arg(out.path());
        command.env("MX_CACHE_DIR", work.path());
        command
    };
    let run = || finish(&mut command());
    let suite = r#"suite = {
        "libraries": {"SOME_LIB": {"digest": "sha512:ab", "maven": {}}},  # A comment.
        "distributions": {"GRAAL_TEST": {"distDependencies": ["GRAAL"], "exclude": ["mx:JUNIT", "SOME_LIB"]}, "GRAAL": {"maven": True}},
    }"#;
    fs::create_dir_all(checkout.path().join("compiler/mx.compiler")).unwrap();
    fs::write(checkout.path().join("compiler/mx.compiler/suite.py"), suite).unwrap();
    run().exited(2).said("run `mx build`");

    let modules = [("compiler", "compiler"), ("sdk", "word"), ("sdk", "collections"), ("truffle", "truffle-compiler")];
    for (suite, name) in modules {
        fs::create_dir_all(dists(suite, "jdk25")).unwrap();
        let jar = dists(suite, "jdk25").join(if name == "compiler" { "graal" } else { name }).with_extension("jar");
        symlink(published(&format!("{name}-25.0.2.jar")), jar).unwrap();
    }
    fs::create_dir_all(dists("compiler", "jdk26")).unwrap();
    fs::File::create(dists("compiler", "jdk26").join("graal.jar"))
        .unwrap()
        .set_modified(std::time::UNIX_EPOCH)
        .unwrap();
    let test = r#"package jdk.graal.compiler.some.test;
        public class SomeTest {
            @org.junit.Test public void run() throws Exception {
                org.junit.Assert.assertTrue(Class.forName("lib.Lib").desiredAssertionStatus());
            }
        }"#;
    let classes = compile(work.path(), "SomeTest.java", test);
    compile(work.path(), "Lib.java", "package lib; public class Lib {}");
    pack("--create", &dists("compiler", "jdk25").join("graal-test.jar"), &classes, "jdk");
    pack("--create", &work.path().join("SOME_LIB_ab/some-lib.jar"), &classes, "lib");
    run().said("jdk.graal.compiler.some.test.SomeTest: 1 passed, 0 failed");

    let elsewhere = folder();
    for suite in ["compiler", "sdk", "truffle"] {
        fs::rename(checkout.path().join(suite).join("mxbuild"), elsewhere.path().join(suite)).unwrap();
    }
    run().exited(2).said("run `mx build`");
    finish(command().env("MX_ALT_OUTPUT_ROOT", elsewhere.path())).said("SomeTest: 1 passed");
    let setting = format!("MX_ALT_OUTPUT_ROOT={}\n", elsewhere.path().display());
    fs::write(checkout.path().join("compiler/mx.compiler/env"), setting).unwrap();
    run().said("SomeTest: 1 passed");
}

#[test]
fn says_what_is_wrong_with_the_choice() {
    let (graal, out) = (folder(), folder());
    let with = |choice: &Path| finish(capture(out.path(), &["suite.ThreeTest", "--graal"]).arg(choice)).exited(2);
    with(&graal.path().join("absent")).said("there is no such folder");
    with(graal.path()).said("holds no jar");
    with(&published(COMPILER_JAR)).said("this is a file");
    symlink(published(COMPILER_JAR), graal.path().join("mine.jar")).unwrap();
    fs::write(graal.path().join("word.jar"), "half a download").unwrap();
    with(graal.path())
        .said("org.graalvm.collections, org.graalvm.truffle.compiler, org.graalvm.word")
        .said("word.jar cannot be read");
}
