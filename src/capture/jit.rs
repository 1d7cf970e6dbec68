//! How the JVM's own JIT treats the compiler under test.

use super::files::utf8;
use anyhow::{Context, Result};
use std::fs;
use std::path::Path;

/// C2 would take a third of a capture's processor time to compile Graal, and repay little of it. The first match
/// counts, and keeps C2 for GraalVM's tests, some of which count through all of `int`.
const DIRECTIVES: &str = r#"[
  {match: ["*/test/*.*", "jdk/graal/compiler/jtt/*.*", "jdk/graal/compiler/api/*.*"], c2: {Enable: true}},
  {match: ["jdk/graal/compiler/*.*", "jdk/vm/ci/*.*", "org/graalvm/collections/*.*", "graalreplay/*.*"], c2: {Exclude: true}}
]"#;

/// The flags that leave Graal and the agent to C1.
pub(super) fn quick_flags(scratch: &Path) -> Result<Vec<String>> {
    let file = scratch.join("directives.json");
    fs::write(&file, DIRECTIVES).context("cannot write a temporary file; set TMPDIR to another folder")?;
    Ok(vec!["-XX:+UnlockDiagnosticVMOptions".into(), format!("-XX:CompilerDirectivesFile={}", utf8(&file)?)])
}
