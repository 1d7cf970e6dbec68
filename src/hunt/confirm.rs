//! Runs a suspect with Graal as the JVM's own JIT, and nothing of this tool.

use super::suspect::{Suspect, Symptom};
use super::workshop::Workshop;
use crate::capture::{Process, pause};
use crate::confirm::{JIT_FLAGS, KEEP_UNSEEN_BRANCHES};
use crate::pool::lock;
use crate::report::text::shell_word;
use anyhow::{Context, Result};
use serde::Serialize;
use std::path::Path;
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const MOST_TIME: Duration = Duration::from_secs(60);
const CRASH_LOG: &str = "crash.log";
/// The exit status under `CompilationFailureAction=ExitVM`.
const COMPILER_GAVE_UP: i32 = 255;

const OWN_FLAGS: [&str; 4] = [
    "-XX:+UseJVMCICompiler",
    // A small nursery is soon dirty, which shows memory that was not zeroed.
    "-Xmn4m",
    // The JDK's methods are only inlined. Graal calls them as it starts, and would wait for itself to compile them.
    "-XX:CompileCommand=CompileThresholdScaling,java.*::*,100000.0",
    "-XX:CompileCommand=CompileThresholdScaling,jdk.internal.*::*,100000.0",
];

/// What may not be compiled is not inlined either, so this names all that a program calls.
const COMPILED: [&str; 13] = [
    "Program::*",
    "Box*::*",
    "java.lang.Object::*",
    "java.lang.Number::*",
    "java.lang.Math::*",
    "java.lang.Short::*",
    "java.lang.Integer::*",
    "java.lang.Long::*",
    "java.lang.Double::*",
    "java.lang.System::arraycopy",
    "java.util.Arrays::*",
    "java.util.Objects::*",
    "jdk.internal.util.*::*",
];

const ATTEMPTS: [Option<&str>; 2] = [None, Some(KEEP_UNSEEN_BRANCHES)];

/// How the JIT went wrong.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Confirmation {
    pub interpreted: String,
    pub compiled: String,
    /// To be run in the folder of Repro.java.
    pub command: String,
}

pub(super) fn confirm(workshop: &Workshop, suspect: &Suspect) -> Result<Option<Confirmation>> {
    let folder = workshop.compile("Repro.java", &suspect.program.reproducer())?;
    let is_crash = suspect.charge.symptom == Symptom::CompilerCrash;
    for attempt in ATTEMPTS {
        let mut flags = workshop.graal_flags.clone();
        let to_fail = is_crash.then_some("-Djdk.graal.CompilationFailureAction=ExitVM");
        flags.extend(JIT_FLAGS.into_iter().chain(OWN_FLAGS).chain(attempt).chain(to_fail).map(String::from));
        flags.extend(COMPILED.map(|methods| format!("-XX:CompileCommand=compileonly,{methods}")));
        flags.extend(workshop.settings.jvm_args.iter().cloned());
        flags.extend(["-cp", "classes", "Repro"].map(String::from));
        if let Some([interpreted, compiled]) = difference(workshop, folder.path(), &flags)? {
            let [javac, java] = ["javac", "java"].map(|tool| shell_word(&workshop.jdk.tool(tool).to_string_lossy()));
            let flags: Vec<_> = flags.iter().map(|flag| shell_word(flag)).collect();
            let command = format!("{javac} -d classes Repro.java && {java} {}", flags.join(" "));
            return Ok(Some(Confirmation { interpreted, compiled, command }));
        }
    }
    Ok(None)
}

/// The interpreted and the compiled outcome, if they differ.
fn difference(workshop: &Workshop, folder: &Path, flags: &[String]) -> Result<Option<[String; 2]>> {
    let mut java = Command::new(workshop.jdk.tool("java"));
    java.current_dir(folder).args(["-XX:-CreateCoredumpOnCrash", &format!("-XX:ErrorFile={CRASH_LOG}")]).args(flags);
    let printed = Arc::new(Mutex::new(Printed::default()));
    let writer = Arc::clone(&printed);
    let mut process = Process::start(java, move |line| match line.split_once(':') {
        Some(("interpreted", outcome)) => lock(&writer).interpreted = Some(outcome.trim().into()),
        Some(("compiled", outcome)) => lock(&writer).compiled = Some(outcome.trim().into()),
        _ => {}
    })?;
    let deadline = Instant::now() + MOST_TIME;
    // A JVM in an endless loop can say so, but may be unable to exit.
    while lock(&printed).compiled.is_none() && process.status()?.is_none() && Instant::now() < deadline {
        pause()?;
    }
    let status = process.status()?.and_then(|status| status.code());
    let last_output = process.finish();
    let Printed { interpreted, compiled } = std::mem::take(&mut *lock(&printed));
    let interpreted =
        interpreted.with_context(|| format!("a JVM with Graal as its JIT did not start:{last_output}"))?;
    let failure = if folder.join(CRASH_LOG).exists() {
        Some("the JVM crashes")
    } else {
        (status == Some(COMPILER_GAVE_UP)).then_some("the compiler throws")
    };
    Ok(compiled.or(failure.map(String::from)).map(|compiled| [interpreted, compiled]))
}

/// The last outcomes that Repro.java has printed.
#[derive(Default)]
struct Printed {
    interpreted: Option<String>,
    compiled: Option<String>,
}
