//! The way in from a JVM: starts tests under the agent, which writes dumps through the recorder.

mod agent;
mod discovery;
mod jdk;
mod junit;
mod jvm;
mod lines;
mod maven;
mod process;
mod progress;
pub(crate) mod recorder;
mod session;
mod summary;

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use anyhow::{Context, Result};

use crate::check::Shard;
use agent::Agent;
pub(crate) use agent::{AgentOptions, agent_flags};
use jdk::Jdk;
use jvm::Jvm;
use lines::GrowingFile;
pub(crate) use process::Interrupted;
pub(crate) use summary::Summary;

/// What to run under the agent.
#[derive(Debug)]
pub(crate) struct CaptureOptions {
    pub(crate) agent: AgentOptions,
    pub(crate) class_path: String,
    pub(crate) classes: Vec<String>,
    pub(crate) packages: Vec<String>,
    pub(crate) shard: Option<Shard>,
    pub(crate) jvm_args: Vec<String>,
    /// How long a class may go without a test starting or ending.
    pub(crate) timeout: Option<Duration>,
    pub(crate) show_output: bool,
}

/// Runs the classes under the agent. A test that fails, hangs or exits is in the summary, and no error.
pub(crate) fn capture(options: &CaptureOptions) -> Result<Summary> {
    process::catch_interrupts();
    let jdk = Jdk::find(options.agent.java_home.as_deref())?;
    let scratch = tempfile::Builder::new().prefix("graal-replay-").tempdir();
    let scratch = scratch.context("cannot make a temporary folder; set TMPDIR to a writable one")?;
    let agent = Agent::get(&jdk)?.with_plain_path(scratch.path())?;
    options.agent.prepare_out()?;
    let mut log = GrowingFile::create(scratch.path().join("log"))?;

    let (user, our_junit) = (jvm::split_class_path(&options.class_path), agent.junit_jars()?);
    let flags = [agent.flags(&options.agent, Some(log.path()))?, options.jvm_args.clone()].concat();
    // The JVM itself adds the agent's jar, which holds the launcher.
    let mut jvm = Jvm { jdk: &jdk, flags, class_path: [&user[..], &our_junit].concat(), scratch: scratch.path() };
    let mut found = discovery::discover(&jvm, &user, options)?;
    if found.needs_junit5() {
        jvm.class_path = junit::complete(&user, &our_junit, &found.junit5_artifacts, &jdk)?;
    }
    found.classes.retain(|class| options.shard.is_none_or(|shard| shard.contains(&class.name)));

    let summary = session::run_classes(&jvm, &found.classes, options)?;
    Ok(summary.with_dumps(options.agent.out.clone(), &log.new_lines()?))
}

/// The JDK that a capture without `--java-home` uses.
pub(crate) fn java_home() -> Result<PathBuf> {
    Ok(Jdk::find(None)?.home)
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    Ok(entries)
}

fn utf8(path: &Path) -> Result<String> {
    let text = path.to_str().with_context(|| format!("Java cannot open {}: rename it in UTF-8", path.display()))?;
    Ok(text.to_owned())
}
