//! The arguments of proofs, which `run` and `accept` share.

use crate::checks::prove::Prove;
use crate::report::{ProofSettings, Settings};
use crate::solver::{Limits, find_solver};
use anyhow::{Result, ensure};
use clap::value_parser;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(next_help_heading = "Proofs")]
pub(super) struct Proofs {
    /// Ask an SMT solver whether each step from a graph to the next keeps the method's behaviour for all inputs
    #[arg(long)]
    prove: bool,
    /// How often control may go round each loop [default: 8]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(..=1000))]
    unroll: Option<u32>,
    /// The solver's name or path [default: z3, or else cvc5]
    #[arg(long, value_name = "PROGRAM")]
    solver: Option<String>,
    /// The seconds that one query may take [default: 2]
    #[arg(long, value_name = "SECONDS", value_parser = value_parser!(u64).range(1..=86_400))]
    solver_timeout: Option<u64>,
    /// The MiB that one solver may take [default: 2048]
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u64).range(1..))]
    solver_memory: Option<u64>,
    /// Neither use nor keep the answers of other runs
    #[arg(long)]
    no_proof_cache: bool,
    /// Write each step's queries to DIR/ID.smt2; pick steps with --filter and --stage
    #[arg(long, value_name = "DIR")]
    write_smt: Option<PathBuf>,
}

impl Proofs {
    pub(super) fn is_asked_for(&self) -> bool {
        self.prove
    }

    /// The settings, with what was given here in place of their own.
    pub(super) fn over(&self, mut settings: Settings) -> Result<Settings> {
        let earlier = settings.prove.take().or(self.prove.then(ProofSettings::default));
        let has_numbers = self.unroll.is_some() || self.solver_timeout.or(self.solver_memory).is_some();
        let has_others = self.solver.is_some() || self.no_proof_cache || self.write_smt.is_some();
        ensure!(earlier.is_some() || !has_numbers && !has_others, "the options of proofs need --prove");
        settings.prove = earlier.map(|earlier| ProofSettings {
            unroll: self.unroll.or(earlier.unroll),
            solver: self.solver.clone().or(earlier.solver),
            solver_timeout: self.solver_timeout.or(earlier.solver_timeout),
            solver_memory: self.solver_memory.or(earlier.solver_memory),
        });
        Ok(settings)
    }

    /// The check of proofs, with a solver that works, if the settings ask for any.
    pub(super) fn check(&self, settings: &Settings) -> Result<Option<Prove>> {
        let Some(wanted) = &settings.prove else { return Ok(None) };
        let time = Duration::from_secs(wanted.solver_timeout.unwrap_or(2));
        let limits = Limits { time, mebibytes: wanted.solver_memory.unwrap_or(2048) };
        let solver = find_solver(wanted.solver.as_deref(), limits)?;
        let cache_folder = crate::capture::cache_folder().ok().filter(|_| !self.no_proof_cache);
        Ok(Some(Prove::new(solver, wanted.unroll.unwrap_or(8), cache_folder.as_deref(), self.write_smt.clone())))
    }
}
