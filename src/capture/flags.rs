//! The flags that give a JVM both Graal and the agent.

use std::path::Path;

use anyhow::Result;

use super::agent::Agent;
use super::choice::GraalChoice;
use super::graal::Graal;
use super::jdk::Jdk;
use super::jvm::{Jvm, quoted};
use super::options::AgentOptions;
use super::process::Interrupted;
use super::progress::note;
use super::scratch::Scratch;

/// The flags for someone else's launcher, on one line that suits a shell and a `java @file` alike.
pub(crate) fn agent_flags(options: &AgentOptions) -> Result<String> {
    let jdk = Jdk::find(options.java_home.as_deref())?;
    let (agent, scratch) = (Agent::get(&jdk)?, Scratch::new()?);
    let graal = Graal::find(&options.graal, &jdk, scratch.path())?.adapted(
        options.extensions.adapt_jdk,
        &jdk,
        scratch.path(),
    )?;
    options.prepare_out()?;
    let flags = [graal.flags()?, agent.flags(options, None)?].concat();
    // With `jdk`, only the other launcher knows which Graal it will be.
    if matches!(options.graal, GraalChoice::Release(_) | GraalChoice::Folder(_)) {
        try_out(&jdk, &flags, scratch.path())?;
    }
    Ok(flags.iter().map(|flag| quoted(flag)).collect::<Vec<_>>().join(" "))
}

/// A failure is only a warning, since the other launcher may have another JDK or environment.
fn try_out(jdk: &Jdk, flags: &[String], scratch: &Path) -> Result<()> {
    let jvm = Jvm { jdk, flags: flags.to_vec(), class_path: vec![scratch.to_owned()], scratch };
    match jvm.ask("Launcher", &[]) {
        Err(cause) if cause.is::<Interrupted>() => return Err(cause),
        Err(cause) => note(&format!("warning: these flags fail on {}: {cause}", jdk.home.display())),
        Ok(_) => {}
    }
    Ok(())
}
