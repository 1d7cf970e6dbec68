//! Compiles and runs Confirm.java: in the JVM's interpreter, and with Graal as its JIT.

use crate::capture::{Jdk, Process, join_class_path, pause};
use crate::ir::MethodName;
use crate::pool::lock;
use anyhow::{Context, Result, bail};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// For a JVM to start and to compile the method.
const MOST_TIME: Duration = Duration::from_secs(180);
/// Compiled code hangs if it takes this long, on top of a few times what the interpreter took.
const PATIENCE: Duration = Duration::from_secs(30);
/// A dump or a user may name any flag of the JVM.
pub(super) const UNLOCKED: [&str; 2] = ["-XX:+UnlockExperimentalVMOptions", "-XX:+UnlockDiagnosticVMOptions"];
const CRASH_LOG: &str = "crash.log";
/// Graal then names each method that it has compiled, and ends the JVM if it throws.
const WATCHING: [&str; 3] =
    ["-Djdk.graal.PrintCompilation=true", "-Djdk.graal.CompilationFailureAction=ExitVM", "-XX:-CreateCoredumpOnCrash"];
/// What Graal prints before it ends the JVM.
const COMPILER_FAILED: &str = "Compilation of ";

pub(super) struct Lab<'a> {
    pub jdk: &'a Jdk,
    /// Where the program is compiled. The JVMs start in the user's folder.
    pub folder: &'a Path,
    pub class_path: Vec<PathBuf>,
    /// For both JVMs.
    pub flags: Vec<String>,
    pub method: MethodName<'a>,
}

/// What a JVM has printed so far.
#[derive(Default)]
struct Printed {
    outcome: Option<String>,
    compiled_at: Option<Instant>,
    compiler_failed: bool,
}

impl Lab<'_> {
    /// Gives the compiler's complaint, if it has one.
    pub fn compile(&self, name: &str, source: &str, with_class_path: bool) -> Result<Result<(), String>> {
        let file = self.folder.join(format!("{name}.java"));
        fs::write(&file, source).context("cannot write a program; make room in TMPDIR")?;
        let class_path = if with_class_path { join_class_path(&self.class_path)? } else { "none".into() };
        let mut javac = Command::new(self.jdk.tool("javac"));
        javac.args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-proc:none", "-nowarn", "-encoding", "UTF-8"]);
        // Without a source path, javac would compile the sources that it finds beside the user's classes.
        javac.args(["-sourcepath", "none", "-cp", &class_path, "-d"]).arg(self.folder.join(name)).arg(file);
        let mut process = Process::start(javac, |_| {})?;
        let has_compiled = process.wait()?.success();
        Ok(if has_compiled { Ok(()) } else { Err(process.finish()) })
    }

    /// The outcome of the failing call, and how long the whole program took.
    pub fn interpret(&self) -> Result<(String, Duration)> {
        let start = Instant::now();
        match self.run(&["-Xint".into()], MOST_TIME)? {
            (Printed { outcome: Some(outcome), .. }, ..) => Ok((outcome, start.elapsed())),
            (_, true, _) => bail!("the calls take more than {MOST_TIME:?} in the JVM's interpreter"),
            (.., last_lines) => {
                bail!("the JVM could not make the call; check --class-path. It ended with:{last_lines}")
            }
        }
    }

    /// The same with these flags, unless Graal did not compile the method.
    pub fn run_compiled(&self, jit_flags: &[String], interpreted_in: Duration) -> Result<Option<String>> {
        let log = self.folder.join(CRASH_LOG);
        let files =
            [format!("-XX:ErrorFile={}", log.display()), format!("-Djdk.graal.DumpPath={}", self.folder.display())];
        let flags = [jit_flags, &WATCHING.map(String::from), &files].concat();
        let patience = PATIENCE + 3 * interpreted_in;
        let (printed, is_late, last_lines) = self.run(&flags, patience)?;
        Ok(match printed {
            Printed { compiler_failed: true, .. } => Some("the compiler throws".into()),
            Printed { compiled_at: Some(_), outcome: Some(outcome), .. } => Some(outcome),
            Printed { compiled_at: Some(_), .. } if log.exists() => Some("the JVM crashes".into()),
            Printed { compiled_at: Some(_), .. } if is_late => Some(format!("no end within {} s", patience.as_secs())),
            Printed { outcome: Some(_), .. } => None,
            _ => bail!("a JVM with Graal as its JIT did not get to the call. It ended with:{last_lines}"),
        })
    }

    /// What was printed, whether the JVM ran out of time, and its last lines.
    fn run(&self, flags: &[String], patience: Duration) -> Result<(Printed, bool, String)> {
        let class_path = join_class_path(&[vec![self.folder.join("Confirm")], self.class_path.clone()].concat())?;
        let mut java = Command::new(self.jdk.tool("java"));
        java.args(flags).args(&self.flags).args(["-cp", &class_path, "Confirm"]);
        let printed = Arc::new(Mutex::new(Printed::default()));
        let (writer, MethodName { class, name, descriptor }) = (Arc::clone(&printed), self.method);
        let compiled = [format!("L{};", class.replace('.', "/")), name.into(), descriptor.into()];
        let mut process = Process::start(java, move |line| lock(&writer).note(line, &compiled))?;
        let start = Instant::now();
        let is_late =
            || lock(&printed).compiled_at.map_or(start.elapsed() > MOST_TIME, |then| then.elapsed() > patience);
        while process.status()?.is_none() && !is_late() {
            pause()?;
        }
        let (is_late, last_lines) = (process.status()?.is_none(), process.finish());
        Ok((std::mem::take(&mut *lock(&printed)), is_late, last_lines))
    }
}

impl Printed {
    /// `method` has the words by which Graal names the method.
    fn note(&mut self, line: &str, method: &[String]) {
        let outcome =
            ["without it the call gives ", "compiled:    "].into_iter().find_map(|before| line.split_once(before));
        if let Some((_, outcome)) = outcome {
            self.outcome = Some(outcome.into());
        } else if line.contains(" start=0x") && method.iter().all(|word| line.contains(word)) {
            self.compiled_at.get_or_insert_with(Instant::now);
        } else if line.contains(COMPILER_FAILED) && line.contains(" failed:") {
            self.compiler_failed = true;
        }
    }
}
