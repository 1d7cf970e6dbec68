//! What a hunt is asked to do, and the JDK and compiler that it works with.

use crate::capture::{Extensions, Graal, GraalChoice, Jdk, Process, Scratch};
use crate::solver::{Limits, Solver, find_solver};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use tempfile::TempDir;

/// Another program is a better use of time than a hard query.
const QUERY_LIMITS: Limits = Limits { time: Duration::from_secs(1), mebibytes: 2048 };

/// What to hunt in, and for how long.
pub(crate) struct Settings {
    pub out: PathBuf,
    pub seed: u64,
    pub programs: Option<u64>,
    pub time: Option<Duration>,
    /// How many batches are captured at once.
    pub jobs: usize,
    pub explore: u32,
    pub prove: bool,
    pub reduce: bool,
    pub known: Option<PathBuf>,
    pub graal: GraalChoice,
    pub extensions: Extensions,
    /// It follows the generated classes.
    pub class_path: Option<String>,
    pub java_home: Option<PathBuf>,
    pub jvm_args: Vec<String>,
}

pub(super) struct Workshop<'s> {
    pub settings: &'s Settings,
    pub jdk: Jdk,
    /// The flags that give a JVM the compiler, without the agent.
    pub graal_flags: Vec<String>,
    pub solver: Option<Solver>,
    scratch: Scratch,
}

impl Workshop<'_> {
    pub fn open(settings: &Settings) -> Result<Workshop<'_>> {
        let solver = settings.prove.then(|| find_solver(None, QUERY_LIMITS)).transpose()?;
        let jdk = Jdk::find(settings.java_home.as_deref())?;
        let scratch = Scratch::new()?;
        let graal_flags = Graal::find(&settings.graal, &jdk, scratch.path())?
            .adapted(settings.extensions.adapt_jdk, &jdk, scratch.path())?
            .flags()?;
        Ok(Workshop { settings, jdk, graal_flags, solver, scratch })
    }

    /// A temporary folder whose `classes` holds the compiled source.
    pub fn compile(&self, file_name: &str, source: &str) -> Result<TempDir> {
        let folder = tempfile::tempdir_in(self.scratch.path())?;
        compile_in(folder.path(), &self.jdk, file_name, source)?;
        Ok(folder)
    }
}

fn compile_in(folder: &Path, jdk: &Jdk, file_name: &str, source: &str) -> Result<()> {
    fs::write(folder.join(file_name), source).context("cannot write a program; make room in TMPDIR")?;
    let mut javac = Command::new(jdk.tool("javac"));
    javac.current_dir(folder).args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-d", "classes", file_name]);
    let mut process = Process::start(javac, |_| {})?;
    let status = process.wait()?;
    ensure!(status.success(), "javac failed on a generated program; please report this:{}", process.finish());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hunt::program::{Program, SUPPORT};

    #[test]
    fn generated_and_reduced_programs_compile_and_end_on_the_jvm() {
        let (jdk, scratch) = (Jdk::find(None).unwrap(), tempfile::tempdir().unwrap());
        let generated = (0..150).map(|number| Program::generate(5, number));
        let with_reduced = generated.flat_map(|program| {
            let some_edits: Vec<_> = program.edits().into_iter().skip(20).step_by(7).collect();
            [program.edited(&some_edits), program]
        });
        let mut source = SUPPORT.to_owned();
        source.extend(with_reduced.enumerate().map(|(number, program)| program.captured_source(number)));
        let drivers: String = (0..300).map(|number| format!("Driver{number}.main(args);")).collect();
        source += &format!("class All {{ public static void main(String[] args) {{ {drivers} }} }}");
        compile_in(scratch.path(), &jdk, "All.java", &source).unwrap();
        let mut java = assert_cmd::Command::new(jdk.tool("java"));
        java.current_dir(&scratch).args(["-Xint", "-cp", "classes", "All"]).timeout(Duration::from_secs(300));
        java.assert().success();
    }
}
