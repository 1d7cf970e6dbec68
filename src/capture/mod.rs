//! The way in from a JVM: starts tests under the agent, which writes dumps through the recorder.

mod agent;
mod breakoff;
mod choice;
mod discovery;
mod error_file;
mod files;
mod flags;
mod graal;
mod jdk;
mod jit;
mod junit;
mod jvm;
mod lines;
mod maven;
mod meaning;
mod options;
mod process;
mod progress;
pub(crate) mod recorder;
mod records;
mod scratch;
mod selection;
mod session;
mod summary;

use std::path::PathBuf;

use anyhow::Result;

use agent::Agent;
pub(crate) use choice::GraalChoice;
pub(crate) use flags::agent_flags;
pub(crate) use graal::Graal;
pub(crate) use jdk::Jdk;
use jvm::Jvm;
pub(crate) use jvm::{join_class_path, split_class_path};
use lines::GrowingFile;
pub(crate) use maven::cache_folder;
pub(crate) use meaning::Meaning;
pub(crate) use options::{AgentOptions, CaptureOptions, Compiled, Extensions, JitOptions};
pub(crate) use process::{Interrupted, Process, catch_interrupts, pause};
use records::Records;
pub(crate) use scratch::Scratch;
use selection::Tests;
pub(crate) use summary::Summary;

/// Runs the classes under the agent. A test that fails, hangs or exits is no error: the summary and its class's
/// record have it.
pub(crate) fn capture(options: &CaptureOptions) -> Result<Summary> {
    process::catch_interrupts();
    let jdk = Jdk::find(options.agent.java_home.as_deref())?;
    let scratch = Scratch::new()?;
    let agent = Agent::get(&jdk)?.with_plain_path(scratch.path())?;
    let graal = Graal::find(&options.agent.graal, &jdk, scratch.path())?.adapted(
        options.agent.extensions.adapt_jdk,
        &jdk,
        scratch.path(),
    )?;
    let tests = Tests::select(options, &graal)?;
    options.agent.prepare_out()?;
    let log = GrowingFile::create(scratch.path().join("log"))?;

    let compiler = [graal.with_plain_paths(scratch.path())?.flags()?, jit::quick_flags(scratch.path())?].concat();
    let flags = [compiler, agent.flags(&options.agent, Some(log.path()))?, tests.flags, options.jvm_args.clone()];
    let (user, our_junit) = (tests.class_path, agent.junit_jars()?);
    // The JVM itself adds the agent's jar, which holds the launcher.
    let class_path = [&user[..], &our_junit].concat();
    let mut jvm = Jvm { jdk: &jdk, flags: flags.concat(), class_path, scratch: scratch.path() };
    let mut found = discovery::discover(&jvm, &user, &tests.packages, options)?;
    if found.needs_junit5() {
        jvm.class_path = junit::complete(&user, &our_junit, &found.junit5_artifacts, &jdk)?;
    }
    let loaded: Vec<_> =
        found.classes.iter().filter(|class| class.is_compiled()).map(|class| class.name.clone()).collect();
    found.classes.retain(|class| options.shard.is_none_or(|shard| shard.contains(&class.name)));

    let names: Vec<&str> = found.classes.iter().map(|class| class.name.as_str()).collect();
    // A compiled class replaces its own dumps, whatever is recorded.
    let replaced =
        if options.agent.record.is_empty() { Vec::new() } else { [&options.agent.record[..], &loaded].concat() };
    let records = Records::new(&options.agent.out, &names, &replaced, log)?;
    let summary = session::run_classes(&jvm, &found.classes, &loaded, options, &records)?;
    // Other shards may check the rest.
    let recorded = if options.shard.is_none() { found.recorded_methods } else { Default::default() };
    Ok(summary.with_dumps(options.agent.out.clone(), records.dumps()?, recorded))
}

/// The JDK that a capture without `--java-home` uses.
pub(crate) fn java_home() -> Result<PathBuf> {
    Ok(Jdk::find(None)?.home)
}
