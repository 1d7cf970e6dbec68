//! The built agent, and the JVM flags that attach it.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::files::{sorted_entries, utf8};
use super::jdk::Jdk;
use super::maven::Project;
use super::options::AgentOptions;

const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/agent_sources.rs"));
const JVM_FLAGS: &str = include_str!("../../harness-java/jvm-flags.txt");
const PORTABLE_FLAGS: &str = include_str!("../../harness-java/portable-flags.txt");

/// A folder with the agent's jar, Graal and JUnit.
pub(super) struct Agent {
    folder: PathBuf,
}

impl Agent {
    /// Finds the agent in the cache, or builds it there.
    pub(super) fn get(jdk: &Jdk) -> Result<Agent> {
        let folder = Project { name: "agent", files: SOURCES, goal: "package" }.built(jdk)?;
        let agent = Agent { folder };
        let folder = agent.folder.display();
        ensure!(agent.jar().is_file(), "the agent is missing from {folder}; delete that folder to build it again");
        Ok(agent)
    }

    /// The same agent under a path that JVM flags can spell, by way of a link in `scratch` if need be.
    pub(super) fn with_plain_path(self, scratch: &Path) -> Result<Agent> {
        if self.has_plain_path() {
            return Ok(self);
        }
        let folder = scratch.join("agent");
        if !folder.is_symlink() {
            std::os::unix::fs::symlink(&self.folder, &folder)?;
        }
        Ok(Agent { folder })
    }

    /// `=` ends the path in `-javaagent`, and `:` ends it in a class path.
    fn has_plain_path(&self) -> bool {
        !self.folder.to_string_lossy().contains(['=', ':'])
    }

    pub(super) fn jar(&self) -> PathBuf {
        self.folder.join("graal-replay-agent.jar")
    }

    /// The folder with the release of Graal that it was compiled against.
    pub(super) fn graal(&self) -> PathBuf {
        self.folder.join("graal")
    }

    /// A part of its folder, in a form that JVM flags can name.
    pub(super) fn plain_path(&self, name: &str) -> Result<String> {
        self.require_plain_path()?;
        utf8(&self.folder.join(name))
    }

    fn require_plain_path(&self) -> Result<()> {
        ensure!(
            self.has_plain_path(),
            "JVM flags cannot name {}, which has `=` or `:` in it; set GRAAL_REPLAY_CACHE to another folder",
            self.folder.display()
        );
        Ok(())
    }

    /// The jars of JUnit 4 and 5 that the launcher was compiled against.
    pub(super) fn junit_jars(&self) -> Result<Vec<PathBuf>> {
        Ok(sorted_entries(&self.folder.join("junit"))?)
    }

    /// The flags that attach the agent to a JVM that has Graal. The recorder reports its dumps to `log`.
    pub(super) fn flags(&self, options: &AgentOptions, log: Option<&Path>) -> Result<Vec<String>> {
        self.require_plain_path()?;
        let recorder = env::current_exe().context("cannot find the path of graal-replay itself")?;
        let encoded = options.encode(&recorder, log)?;
        let jar = utf8(&self.jar())?;
        let portable = if options.portable { PORTABLE_FLAGS } else { "" };
        // GraalVM's tests and the JIT compile without them.
        let positions =
            (options.rewrites || options.jit.is_some()).then_some("-Djdk.graal.TrackNodeSourcePosition=true");
        let flags = flag_lines(JVM_FLAGS)
            .chain(flag_lines(portable))
            .chain(positions)
            .chain(options.jit.is_some().then_some("-XX:+UseJVMCICompiler"));
        Ok(flags.map(|flag| flag.replace("{options}", &encoded).replace("{agent}", &jar)).collect())
    }
}

fn flag_lines(file: &str) -> impl Iterator<Item = &str> {
    file.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}
