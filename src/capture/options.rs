//! What the user asks of a capture.

use super::meaning::Meaning;
use std::fs;
use std::path::{self, Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::choice::GraalChoice;
use super::files::utf8;
use crate::checks::Shard;

/// Everything that the option syntax or a shell would read as more than text.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// What the agent records, and where it writes.
#[derive(Debug, Default)]
pub(crate) struct AgentOptions {
    pub(crate) out: PathBuf,
    pub(crate) record: Vec<String>,
    pub(crate) phases: bool,
    pub(crate) rewrites: bool,
    pub(crate) machine_code: bool,
    /// Present if Graal is the JIT.
    pub(crate) jit: Option<JitOptions>,
    /// Whether the launcher will have classes compiled.
    pub(crate) compiles: bool,
    pub(crate) osr: bool,
    /// How many calls of each method are made up.
    pub(crate) explore: u32,
    /// Whether stages may hold code of Graal's snippets.
    pub(crate) snippets: bool,
    pub(crate) max_steps: Option<u64>,
    pub(crate) max_cases: Option<u32>,
    pub(crate) portable: bool,
    pub(crate) graal: GraalChoice,
    pub(crate) extensions: Extensions,
    pub(crate) java_home: Option<PathBuf>,
}

/// What a compiler other than a known release may need.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extensions {
    pub(crate) adapt_jdk: bool,
    pub(crate) meanings: Vec<Meaning>,
}

#[derive(Debug)]
pub(crate) struct JitOptions {
    /// For the dumps of each JVM.
    pub(crate) max_mebibytes: u64,
    pub(crate) catch_up_seconds: Option<u32>,
}

impl AgentOptions {
    /// Fails before any test runs if no dump could be written.
    pub(super) fn prepare_out(&self) -> Result<()> {
        fs::create_dir_all(&self.out)
            .and_then(|()| tempfile::tempfile_in(&self.out).map(drop))
            .with_context(|| format!("cannot write to {}; give --out another folder", self.out.display()))
    }

    pub(super) fn encode(&self, recorder: &Path, log: Option<&Path>) -> Result<String> {
        let mut options = vec![("recorder", utf8(recorder)?), ("out", utf8(&path::absolute(&self.out)?)?)];
        options.extend(log.map(utf8).transpose()?.map(|log| ("log", log)));
        options.extend(self.record.iter().map(|class| ("record", class.clone())));
        options.extend(self.extensions.meanings.iter().map(|meaning| ("meaning", meaning.to_string())));
        options.extend(self.phases.then(|| ("phases", "true".to_owned())));
        options.extend(self.rewrites.then(|| ("rewrites", "true".to_owned())));
        match &self.graal {
            GraalChoice::Folder(folder) => options.push(("graal-from", utf8(&path::absolute(folder)?)?)),
            GraalChoice::Jdk => options.push(("graal-from", "jdk".to_owned())),
            GraalChoice::Bundled | GraalChoice::Release(_) => {}
        }
        options.extend(self.machine_code.then(|| ("machine-code", "true".to_owned())));
        if let Some(jit) = &self.jit {
            options.extend([("jit", "true".to_owned()), ("max-disk", jit.max_mebibytes.to_string())]);
            options.extend(jit.catch_up_seconds.map(|seconds| ("catch-up", seconds.to_string())));
        }
        options.extend(self.compiles.then(|| ("compile", "true".to_owned())));
        options.extend(self.osr.then(|| ("osr", "true".to_owned())));
        options.extend((self.explore > 0).then(|| ("explore", self.explore.to_string())));
        options.extend((!self.snippets).then(|| ("snippets", "false".to_owned())));
        options.extend(self.max_steps.map(|steps| ("max-steps", steps.to_string())));
        options.extend(self.max_cases.map(|cases| ("max-cases", cases.to_string())));
        let pairs = options.iter().map(|(key, value)| format!("{key}={}", utf8_percent_encode(value, ENCODED)));
        Ok(pairs.collect::<Vec<_>>().join(","))
    }
}

/// Classes whose methods are all compiled.
#[derive(Clone, Debug)]
pub(crate) enum Compiled {
    /// A name, or a prefix and `*`.
    Classes(String),
    Jar(PathBuf),
}

/// What to run under the agent.
#[derive(Debug, Default)]
pub(crate) struct CaptureOptions {
    pub(crate) agent: AgentOptions,
    pub(crate) class_path: Option<String>,
    pub(crate) classes: Vec<String>,
    pub(crate) packages: Vec<String>,
    pub(crate) compiled: Vec<Compiled>,
    /// For each `main`.
    pub(crate) arguments: Vec<String>,
    pub(crate) shard: Option<Shard>,
    /// How many JVMs run at once.
    pub(crate) jobs: usize,
    pub(crate) jvm_args: Vec<String>,
    /// How long a class may go without a test starting or ending.
    pub(crate) timeout: Option<Duration>,
    pub(crate) show_output: bool,
    /// Whether to leave out the progress through the classes.
    pub(crate) quiet: bool,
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
            rewrites: false,
            machine_code: true,
            snippets: false,
            max_steps: None,
            max_cases: Some(3),
            ..AgentOptions::default()
        };
        assert_eq!(
            options.encode(Path::new("/bin/graal-replay"), None).unwrap(),
            "recorder=/bin/graal-replay,out=/a%20b%2Cc%3Dd%25%C3%A9,record=demo.A%24B,record=lib.%2A,\
             phases=true,machine-code=true,snippets=false,max-cases=3"
        );
    }
}
