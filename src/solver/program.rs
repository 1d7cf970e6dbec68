//! Which solver runs, and how it is started.

use anyhow::{Context, Result, anyhow};
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// The solvers that are looked for, the best first.
const KNOWN: [&str; 2] = ["z3", "cvc5"];
const ADVICE: &str =
    "install z3 (`sudo apt-get install z3`, `brew install z3`, or scripts/setup), or name one with --solver";

pub(super) const CHECK: &str = "(check-sat)";
/// Most queries are about aliasing, which z3's core settles in half the time that its usual strategy takes to spell
/// everything in bits. That strategy is better at arithmetic, and gets what is left.
const Z3_CHECK: &str = "(check-sat-using (or-else (try-for (then simplify solve-eqs max-bv-sharing smt) 400) qfufbv))";

/// For one query.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub time: Duration,
    pub mebibytes: u64,
}

#[derive(Clone)]
pub(crate) struct Solver {
    program: PathBuf,
    pub limits: Limits,
    /// A hash of what tells it from other solvers, and from other builds at its path.
    identity: Sha256,
}

impl Solver {
    /// The program with this name or path, or else the first known one on the PATH.
    pub(super) fn locate(wanted: Option<&str>, limits: Limits) -> Result<Solver> {
        let locate = |name: &str| {
            let folders = std::env::var_os("PATH").unwrap_or_default();
            let on_path = std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|path| path.is_file());
            if name.contains('/') { Some(PathBuf::from(name)).filter(|path| path.is_file()) } else { on_path }
        };
        let program = match wanted {
            Some(name) => locate(name).ok_or_else(|| anyhow!("there is no solver {name:?}; {ADVICE}"))?,
            None => {
                KNOWN.into_iter().find_map(locate).ok_or_else(|| anyhow!("--prove needs an SMT solver; {ADVICE}"))?
            }
        };
        let content =
            std::fs::read(&program).with_context(|| format!("cannot read the solver {}", program.display()))?;
        let mut solver = Solver { program, limits, identity: Sha256::new_with_prefix(content) };
        solver.add_to_identity(&solver.program.canonicalize()?.to_string_lossy());
        Ok(solver)
    }

    pub(super) fn with_limits(&self, limits: Limits) -> Solver {
        Solver { limits, ..self.clone() }
    }

    pub(super) fn add_to_identity(&mut self, fact: &str) {
        self.identity.update(format!("{fact}\0"));
    }

    pub fn name(&self) -> String {
        Path::new(self.program.file_name().unwrap_or_default()).display().to_string()
    }

    /// The command that decides a query without floats.
    pub(super) fn check_of_bits(&self) -> &'static str {
        if self.name().starts_with("z3") { Z3_CHECK } else { CHECK }
    }

    pub(super) fn identity(&self) -> Sha256 {
        self.identity.clone()
    }

    /// The solver's own time limit ends a query even if nobody waits for it any more, and the end of its input then ends
    /// the solver. Any other program must read SMT-LIB from its input without being told to.
    pub(super) fn command(&self) -> Command {
        let mut command = Command::new("/bin/sh");
        let limited = format!("ulimit -v {} 2>/dev/null; exec \"$@\"", self.limits.mebibytes.saturating_mul(1024));
        command.args(["-c", &limited, "sh"]).arg(&self.program);
        let (name, milliseconds) = (self.name(), self.limits.time.as_millis());
        if name.starts_with("z3") {
            command.args(["-in", &format!("-t:{milliseconds}")]);
        } else if name.starts_with("cvc5") {
            command.args(["--lang=smt2", "--fp-exp", &format!("--tlimit-per={milliseconds}")]);
        }
        command
    }
}
