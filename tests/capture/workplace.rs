//! A folder with one compiled program, in which commands are typed as a user would.

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use crate::support::*;

pub struct Workplace(TempDir);

impl Workplace {
    /// Compiles the source into `classes`. It may use JUnit, Graal's classes, and the stand-in for `GraalCompilerTest`.
    pub fn with(source: &str) -> Workplace {
        Workplace::with_file("Program.java", source)
    }

    pub fn with_file(file: &str, source: &str) -> Workplace {
        let work = Workplace(folder());
        fs::write(work.path(file), source).unwrap();
        let agent = agent_folder();
        let mut javac = jdk_tool("javac");
        javac.current_dir(work.path("")).args([
            "-d",
            "classes",
            "--add-modules=jdk.incubator.vector,jdk.internal.vm.ci",
        ]);
        for package in ["meta", "code", "hotspot", "runtime"] {
            javac.arg(format!("--add-exports=jdk.internal.vm.ci/jdk.vm.ci.{package}=ALL-UNNAMED"));
        }
        javac.arg("-cp").arg(format!("{0}/junit/*:{0}/graal/*:{0}/classes", agent.display()));
        javac.args(["-sourcepath", concat!(env!("CARGO_MANIFEST_DIR"), "/harness-java/src/test/java"), file]);
        finish(&mut javac).succeeded();
        work
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The line's words are the arguments.
    pub fn replay(&self, line: &str) -> Finished {
        finish(replay().current_dir(self.0.path()).args(line.split(' ')))
    }

    /// Captures the program into `dumps`.
    pub fn capture(&self, line: &str) -> Finished {
        self.replay(&format!("capture --class-path classes --out dumps {line}"))
    }
}
