//! A patch to Graal whose machine code kills the JVM, checked with the README's commands.

use std::fs;

use crate::support::*;
use crate::workplace::Workplace;

const TEST: &str = r#"package jdk.graal.compiler.jtt.loop;

import graalreplay.agent.vm.Vm;
import jdk.graal.compiler.core.test.GraalCompilerTest;

public class ElementTest extends GraalCompilerTest {
    public static int twice(int x) { return 2 * x; }

    public static long element(long[] all, int i) { return all[i]; }

    @org.junit.Test public void doubles() throws Exception { test("twice", 4); }

    @org.junit.Test(expected = ArrayIndexOutOfBoundsException.class)
    public void readsBelowZero() throws Exception { test("element", new long[] {7}, -1 << 30); }

    private void test(String name, Object... args) throws Exception {
        var found = java.util.Arrays.stream(ElementTest.class.getMethods()).filter(m -> m.getName().equals(name));
        var method = Vm.JVMCI.getHostJVMCIBackend().getMetaAccess().lookupJavaMethod(found.findAny().get());
        org.junit.Assert.assertEquals(executeExpected(method, null, args), executeActual(null, method, null, args));
    }
}"#;

/// An unsigned comparison is assembled as a signed one, so that a negative index reads gigabytes from the heap.
const FAULT: [&str; 4] = [
    "jdk.graal.compiler.lir.amd64.AMD64ControlFlow",
    "intCond",
    "getstatic AMD64Assembler$ConditionFlag.Above",
    "getstatic AMD64Assembler$ConditionFlag.Greater",
];

#[test]
#[cfg(target_arch = "x86_64")]
fn a_fault_that_kills_the_jvm_fails_both_gates_and_names_its_test() {
    let work = Workplace::with_file("ElementTest.java", TEST);
    let mut seed = jdk_tool("java");
    seed.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/harness-java/seeded/tool/Seed.java"));
    finish(seed.arg(agent_folder().join("graal")).arg(work.path("patched")).args(FAULT)).succeeded();
    fs::write(work.path("known.toml"), work.replay("expectations").succeeded().stdout).unwrap();
    let check = |graal: &str, report: &str| {
        work.capture(&format!("--graal {graal} --phases --package jdk.graal.compiler.jtt.loop"));
        work.replay(&format!("run dumps --expectations known.toml --check-stamps --explore 50 --report-dir {report}"))
    };

    check("25.0.2", "before").succeeded().said("2 cases: 2 pass");
    let after = check("patched", "after").exited(1);
    for ended in [after, work.replay("diff before after --fail-on-broken").exited(1)] {
        let ended =
            ended.said("jdk.graal.compiler.jtt.loop.ElementTest").said("crashed the JVM").said("readsBelowZero");
        ended.said("in Graal's machine code of jdk.graal.compiler.jtt.loop.ElementTest.element(").said("hs_err.log");
    }
    let error_file = fs::read_to_string(work.path("dumps/jdk.graal.compiler.jtt.loop.ElementTest.hs_err.log")).unwrap();
    assert!(error_file.contains("SIGSEGV"));
}
