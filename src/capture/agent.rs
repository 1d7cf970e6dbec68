//! The built agent, and the JVM flags that attach it.

use std::path::{self, Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::jdk::Jdk;
use super::maven::Project;
use super::{sorted_entries, utf8};

const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/agent_sources.rs"));
const JVM_FLAGS: &str = include_str!("../../harness-java/jvm-flags.txt");
const PORTABLE_FLAGS: &str = include_str!("../../harness-java/portable-flags.txt");

/// Everything that the option syntax or a shell would read as more than text.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// What the agent records, and where it writes.
#[derive(Debug)]
pub(crate) struct AgentOptions {
    pub(crate) out: PathBuf,
    pub(crate) record: Vec<String>,
    pub(crate) phases: bool,
    pub(crate) machine_code: bool,
    /// Whether stages may hold code of Graal's snippets.
    pub(crate) snippets: bool,
    pub(crate) max_steps: Option<u64>,
    pub(crate) max_cases: Option<u32>,
    pub(crate) portable: bool,
    pub(crate) java_home: Option<PathBuf>,
}

impl AgentOptions {
    /// Fails before any test runs if no dump could be written.
    pub(super) fn prepare_out(&self) -> Result<()> {
        fs::create_dir_all(&self.out)
            .and_then(|()| tempfile::tempfile_in(&self.out).map(drop))
            .with_context(|| format!("cannot write to {}; give --out another folder", self.out.display()))
    }

    fn encode(&self, recorder: &Path, log: Option<&Path>) -> Result<String> {
        let mut options = vec![("recorder", utf8(recorder)?), ("out", utf8(&path::absolute(&self.out)?)?)];
        options.extend(log.map(utf8).transpose()?.map(|log| ("log", log)));
        options.extend(self.record.iter().map(|class| ("record", class.clone())));
        options.extend(self.phases.then(|| ("phases", "true".to_owned())));
        options.extend(self.machine_code.then(|| ("machine-code", "true".to_owned())));
        options.extend((!self.snippets).then(|| ("snippets", "false".to_owned())));
        options.extend(self.max_steps.map(|steps| ("max-steps", steps.to_string())));
        options.extend(self.max_cases.map(|cases| ("max-cases", cases.to_string())));
        let pairs = options.iter().map(|(key, value)| format!("{key}={}", utf8_percent_encode(value, ENCODED)));
        Ok(pairs.collect::<Vec<_>>().join(","))
    }
}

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
        std::os::unix::fs::symlink(&self.folder, &folder)?;
        Ok(Agent { folder })
    }

    /// `=` ends the path in `-javaagent`, and `:` ends it in a module path.
    fn has_plain_path(&self) -> bool {
        !self.folder.to_string_lossy().contains(['=', ':'])
    }

    pub(super) fn jar(&self) -> PathBuf {
        self.folder.join("graal-replay-agent.jar")
    }

    /// The jars of JUnit 4 and 5 that the launcher was compiled against.
    pub(super) fn junit_jars(&self) -> Result<Vec<PathBuf>> {
        Ok(sorted_entries(&self.folder.join("junit"))?)
    }

    /// The flags that give a JVM Graal and the agent. The recorder reports its dumps to `log`.
    pub(super) fn flags(&self, options: &AgentOptions, log: Option<&Path>) -> Result<Vec<String>> {
        ensure!(
            self.has_plain_path(),
            "JVM flags cannot name {}, which has `=` or `:` in it; set GRAAL_REPLAY_CACHE to another folder",
            self.folder.display()
        );
        let recorder = env::current_exe().context("cannot find the path of graal-replay itself")?;
        let encoded = options.encode(&recorder, log)?;
        let (jar, graal) = (utf8(&self.jar())?, utf8(&self.folder.join("graal"))?);
        let portable = if options.portable { PORTABLE_FLAGS } else { "" };
        let flags = flag_lines(JVM_FLAGS).chain(flag_lines(portable));
        Ok(flags
            .map(|flag| flag.replace("{options}", &encoded).replace("{agent}", &jar).replace("{graal}", &graal))
            .collect())
    }
}

fn flag_lines(file: &str) -> impl Iterator<Item = &str> {
    file.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// The flags for someone else's launcher, on one line that suits a shell and a `java @file` alike.
pub(crate) fn agent_flags(options: &AgentOptions) -> Result<String> {
    let agent = Agent::get(&Jdk::find(options.java_home.as_deref())?)?;
    options.prepare_out()?;
    Ok(agent.flags(options, None)?.iter().map(|flag| quoted(flag)).collect::<Vec<_>>().join(" "))
}

/// Quotes `argument` for a `java @file`, unless it is plain.
pub(super) fn quoted(argument: &str) -> String {
    if argument.chars().all(|c| c.is_alphanumeric() || "-+_=:,./%@".contains(c)) {
        return argument.to_owned();
    }
    let mut text = String::from('"');
    for c in argument.chars() {
        match c {
            '\n' => text.push_str("\\n"),
            '\r' => text.push_str("\\r"),
            '"' | '\\' | '$' | '`' => text.extend(['\\', c]),
            _ => text.push(c),
        }
    }
    text + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn option_values_stay_text() {
        let options = AgentOptions {
            out: "/a b,c=d%é".into(),
            record: vec!["demo.A$B".into(), "lib.*".into()],
            phases: true,
            machine_code: true,
            snippets: false,
            max_steps: None,
            max_cases: Some(3),
            portable: false,
            java_home: None,
        };
        assert_eq!(
            options.encode(Path::new("/bin/graal-replay"), None).unwrap(),
            "recorder=/bin/graal-replay,out=/a%20b%2Cc%3Dd%25%C3%A9,record=demo.A%24B,record=lib.%2A,\
             phases=true,machine-code=true,snippets=false,max-cases=3"
        );
    }

    #[test]
    fn quotes_only_where_needed() {
        assert_eq!(quoted("-XX:+EnableJVMCI"), "-XX:+EnableJVMCI");
        assert_eq!(quoted(r#"-Dx=a "b" \ $c"#), r#""-Dx=a \"b\" \\ \$c""#);
    }
}
