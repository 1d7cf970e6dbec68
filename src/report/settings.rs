//! How a run was made, and the commands that repeat parts of it.

use super::text::shell_word;
use crate::checks::{DEFAULT_MAX_STEPS, Options, Shard};
use crate::gate::Source;
use crate::verdict::{CaseResult, Proof};
use serde::{Deserialize, Serialize};
use std::ops::Not;
use std::path::PathBuf;

/// A command that is copied from a report must not write over that report.
const OTHER_REPORT: &str = r#" --report-dir "$(mktemp -d)""#;

/// The arguments of a run that bear on its results.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub paths: Vec<String>,
    pub shard: Option<Shard>,
    pub filter: Option<String>,
    /// Only the failures of an earlier run were replayed.
    pub only_failed: bool,
    pub stage: Option<String>,
    pub max_steps: Option<u64>,
    pub check_stamps: bool,
    #[serde(skip_serializing_if = "<&bool>::not")]
    pub every_stage: bool,
    pub explore: u32,
    pub seed: u64,
    /// The file that was named in place of the nearest ones.
    pub expectations: Option<String>,
    pub no_expectations: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub required_stages: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prove: Option<ProofSettings>,
    #[serde(skip)]
    pub given_call: Option<GivenCall>,
}

/// A call made with `--args`. No dump holds it, so a command must name it as the user did.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GivenCall {
    pub target: String,
    pub args: String,
}

/// The arguments that bear on proofs, as far as they were given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ProofSettings {
    pub unroll: Option<u32>,
    pub solver: Option<String>,
    pub solver_timeout: Option<u64>,
    pub solver_memory: Option<u64>,
}

impl Settings {
    pub fn options(&self) -> Options {
        Options {
            max_steps: self.max_steps.unwrap_or(DEFAULT_MAX_STEPS),
            stage: self.stage.clone(),
            filter: self.filter.clone(),
            shard: self.shard,
            check_stamps: self.check_stamps,
            explore: self.explore,
            seed: self.seed,
            required_stages: self.required_stages.clone(),
            skims: !self.every_stage,
            ..Options::default()
        }
    }

    /// Tracing is far slower than replaying, and a report must not wait for it.
    pub(super) fn options_for_tracing(&self) -> Options {
        let options = self.options();
        Options { max_steps: options.max_steps.min(2_000_000), ..options }
    }

    pub fn require(&mut self, stages: &[String]) {
        self.required_stages.extend_from_slice(stages);
        self.required_stages.sort();
        self.required_stages.dedup();
    }

    pub fn source(&self) -> Source {
        match &self.expectations {
            Some(file) => Source::Named(file.into()),
            None if self.no_expectations => Source::Ignored,
            None => Source::Nearest,
        }
    }

    pub fn path_list(&self) -> Vec<PathBuf> {
        self.paths.iter().map(PathBuf::from).collect()
    }

    /// The flags that change what happens to a selected case, each after a space.
    pub(super) fn replay_flags(&self) -> String {
        let flags = [
            self.stage.as_ref().map(|stage| flag("stage", stage)),
            self.max_steps.map(|steps| format!(" --max-steps {steps}")),
            self.check_stamps.then(|| " --check-stamps".into()),
            self.every_stage.then(|| " --every-stage".into()),
            (self.explore > 0).then(|| format!(" --explore {} --seed {}", self.explore, self.seed)),
            self.expectations.as_ref().map(|file| flag("expectations", file)),
            self.no_expectations.then(|| " --no-expectations".into()),
        ];
        let required = self.required_stages.iter().map(|stage| flag("require-stage", stage));
        flags.into_iter().flatten().chain(required).collect()
    }

    /// The paths and flags of the whole run but for its shard, each after a space.
    pub(super) fn arguments(&self) -> String {
        let paths: String = self.paths.iter().map(|path| format!(" {}", path_word(path))).collect();
        let filter = self.filter.as_ref().map(|text| flag("filter", text)).unwrap_or_default();
        format!("{paths}{filter}{}{}", self.replay_flags(), self.proof_flags())
    }

    fn proof_flags(&self) -> String {
        self.prove.as_ref().map(|_| format!(" --prove{}", self.solver_flags())).unwrap_or_default()
    }

    /// A step's id implies `--prove`, and needs only these.
    fn solver_flags(&self) -> String {
        let Some(ProofSettings { unroll, solver, solver_timeout, solver_memory }) = &self.prove else {
            return String::new();
        };
        let numbers =
            [("unroll", unroll.map(u64::from)), ("solver-timeout", *solver_timeout), ("solver-memory", *solver_memory)];
        let numbers = numbers.into_iter().filter_map(|(name, number)| Some(format!(" --{name} {}", number?)));
        numbers.chain(solver.as_ref().map(|name| flag("solver", name))).collect()
    }

    /// The command that proves one step alone.
    pub(super) fn prove_command(&self, proof: &Proof) -> String {
        format!(
            "graal-replay run {}{}{}{OTHER_REPORT}",
            path_word(&proof.file),
            flag("filter", &proof.id),
            self.replay_flags() + &self.proof_flags()
        )
    }

    /// The command that replays one case alone.
    pub(super) fn rerun_command(&self, case: &CaseResult) -> String {
        let filter = if case.method.is_empty() { String::new() } else { flag("filter", &case.id) };
        format!("graal-replay run {}{filter}{}{OTHER_REPORT}", path_word(&case.file), self.replay_flags())
    }

    /// The command that explains one case or step.
    pub(super) fn show_command(&self, id: &str, file: &str) -> String {
        let solver_flags = if Proof::is_id(id) { self.solver_flags() } else { String::new() };
        self.command_on("show", id, file, &(self.replay_flags() + &solver_flags))
    }

    /// The command that runs a finding on the real JIT. The dump does not know the class path.
    pub(super) fn confirm_command(&self, id: &str, file: &str) -> String {
        let Settings { max_steps, check_stamps, explore, seed, .. } = *self;
        let own = Settings { max_steps, check_stamps, explore, seed, ..Settings::default() };
        self.command_on("confirm", id, file, &(own.replay_flags() + " --class-path CLASSES --out finding"))
    }

    fn command_on(&self, command: &str, id: &str, file: &str, flags: &str) -> String {
        let (id, flags) = match &self.given_call {
            Some(GivenCall { target, args }) => (&**target, flag("args", args) + flags),
            None => (id, flags.into()),
        };
        let looks_like_flag = id.starts_with('-');
        let (id, file) = (shell_word(id), path_word(file));
        if looks_like_flag {
            format!("graal-replay {command}{flags} -- {id} {file}")
        } else {
            format!("graal-replay {command} {id} {file}{flags}")
        }
    }
}

fn flag(name: &str, value: &str) -> String {
    format!(" --{name}{}{}", if value.starts_with('-') { '=' } else { ' ' }, shell_word(value))
}

fn path_word(path: &str) -> String {
    if path.starts_with('-') { shell_word(&format!("./{path}")) } else { shell_word(path) }
}
