//! `audit`: checks the prover on mutants of real graphs. It is for those who work on this tool, so the help leaves it out.

use super::say;
use crate::checks::audit::Audit;
use crate::checks::prove::Prove;
use crate::checks::{self, Activity, Options};
use crate::solver::{Limits, find_solver};
use anyhow::Result;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

/// A mutant is wrong, so a solver that needs longer will not prove it either.
const LIMITS: Limits = Limits { time: Duration::from_secs(1), mebibytes: 2048 };
const DEPTH: u32 = 2;

#[derive(clap::Args)]
pub(super) struct AuditArgs {
    /// Dumps with phases, or folders of them
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// How many mutants to make of each compilation
    #[arg(long, value_name = "N", default_value_t = 16)]
    mutants: usize,
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Only the steps whose id, test or method contains this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
}

impl AuditArgs {
    pub(super) fn run(self) -> Result<ExitCode> {
        let prove = Prove::new(find_solver(None, LIMITS)?, DEPTH, None, None);
        let audit = Audit { prove, mutants_per_compilation: self.mutants, tally: Default::default() };
        let options = Options { seed: self.seed, filter: self.filter, ..Options::default() };
        checks::run(&self.paths, &[&audit], &options, &|_| {}, &Activity::default())?;
        let tally = crate::pool::lock(&audit.tally);
        say(&tally.to_string())?;
        Ok(if tally.is_passed() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}
