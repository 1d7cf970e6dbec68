//! Copies of the published compiler, with a change.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::*;

pub const COMPILER_JAR: &str = "compiler-25.0.2.jar";

pub fn published(jar: &str) -> PathBuf {
    agent_folder().join("graal").join(jar)
}

pub fn copy_of_published_jars(folder: &Path) {
    for jar in fs::read_dir(published("")).unwrap().map(Result::unwrap) {
        fs::copy(jar.path(), folder.join(jar.file_name())).unwrap();
    }
}

pub fn pack(action: &str, jar: &Path, classes: &Path, package: &str) {
    fs::create_dir_all(jar.parent().unwrap()).unwrap();
    finish(jdk_tool("jar").args([action, "--no-compress", "--file"]).arg(jar).arg("-C").arg(classes).arg(package))
        .succeeded();
}

/// Edits one method of the compiler in `graal`. The words are those of the seeded faults.
pub fn seed(graal: &Path, class: &str, method: &str, [find, replace]: [&str; 2]) {
    let (rebuilt, mut seed) = (folder(), jdk_tool("java"));
    seed.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("harness-java/seeded/tool/Seed.java"));
    seed.arg(graal).arg(rebuilt.path().join("graal"));
    finish(seed.args([&format!("jdk.graal.compiler.{class}"), method, find, replace])).succeeded();
    fs::copy(rebuilt.path().join("graal").join(COMPILER_JAR), graal.join(COMPILER_JAR)).unwrap();
}
