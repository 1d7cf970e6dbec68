//! Proves that each step from one graph to the next keeps its method's behaviour, for all inputs. Each part imports only
//! from those before it in this list.
//!
//! - `refinement`: the formulas that have a model if a step is wrong, and why they suffice.
//! - `counterexample`: from a solver's model to a call.
//! - `script`: from the same model to what callees and other threads do during that call.
//! - `premises`: what a verdict rests on that no step checks.
//! - `context`, `excerpt`, `reasoner`, `in_parts`: the small questions into which a step of a large method is cut.
//! - `inquiry`: the questions about one step, to the solver and then to the interpreter.
//! - `prover`: the attempts on each step of a compilation.
//! - `aim`: calls that take given branches, for a capture to make.

#[cfg(test)]
mod agreement;
mod aim;
mod context;
mod counterexample;
mod excerpt;
mod in_parts;
mod inquiry;
mod premises;
mod prover;
mod reasoner;
mod refinement;
mod script;

use super::steps::Chain;
use super::workbench::{Check, Findings, Workbench};
use crate::corpus::files::write_atomically;
use crate::corpus::{Case, Dump};
use crate::ir::NodeId;
use crate::reason::Reason;
use crate::solver::{Oracle, Solver};
use crate::symbolic::World;
use crate::verdict::{Proof, ProofVerdict};
use prover::Prover;
use rayon::prelude::*;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

/// Terms and histories of memory are walked by recursion. Stack that is not touched costs nothing.
const STACK_BYTES: usize = 512 << 20;

pub(crate) struct Prove {
    pub solver_name: String,
    oracle: Oracle,
    /// How often control may go round a loop.
    depth: u32,
    /// Where each step's queries are written.
    smt_folder: Option<PathBuf>,
}

impl Check for Prove {
    fn check(&self, bench: &Workbench, found: &mut Findings) -> io::Result<()> {
        let proofs = bench.chains().par_iter().with_max_len(1).map(|chain| self.prove_chain(bench, chain, false));
        found.steps.extend(proofs.collect::<io::Result<Vec<_>>>()?.concat());
        Ok(())
    }

    fn stack_bytes(&self) -> Option<usize> {
        Some(STACK_BYTES)
    }
}

impl Prove {
    pub fn new(solver: Solver, depth: u32, cache_folder: Option<&Path>, smt_folder: Option<PathBuf>) -> Prove {
        Prove { solver_name: solver.name(), oracle: Oracle::new(solver, cache_folder), depth, smt_folder }
    }

    /// How many queries were neither trivial nor in the cache.
    pub fn solved(&self) -> usize {
        self.oracle.solved.load(Relaxed)
    }

    pub(super) fn prove_chain(&self, bench: &Workbench, chain: &Chain, only_in_parts: bool) -> io::Result<Vec<Proof>> {
        let world = || World::new(bench.dump, &chain.state, bench.variables(), &chain.assumptions);
        let new = || Prover::new(&self.oracle, world(), chain, self.depth);
        let (mut prover, mut proofs) = (None::<Prover>, Vec::new());
        for step in &chain.steps {
            let (attempt, _) = bench.work_on(&step.proof.method, &step.proof.id, || {
                let mut own = prover.take().map_or_else(new, |prover| prover.refreshed(new));
                own.is_only_in_parts = only_in_parts;
                let proved = own.prove(step, self.smt_folder.is_some());
                prover = Some(own);
                proved
            });
            let (proof, queries) = attempt.unwrap_or_else(|_| {
                (step.proof.clone().with_verdict(ProofVerdict::Unknown, Reason::own_fault()), None)
            });
            if let Some((folder, queries)) = self.smt_folder.as_deref().zip(queries) {
                write_queries(folder, &proof, &queries)?;
            }
            bench.count_step();
            proofs.push(proof);
        }
        Ok(proofs)
    }
}

/// Calls like `start` that take these branches of its method's `bytecode` graph, as far as the solver finds any.
pub(crate) fn aim_at(oracle: &Oracle, dump: &Dump, start: &Case, branches: &[NodeId]) -> Vec<Case> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, || aim::aim(oracle, dump, start, branches));
        thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_default()
    })
}

fn write_queries(folder: &Path, proof: &Proof, queries: &str) -> io::Result<()> {
    let path = folder.join(format!("{}.smt2", proof.id));
    let title = format!("{}, from {} to {}: {}", proof.method, proof.from, proof.to, proof.qualified_verdict());
    write_atomically(&path, |out| write!(out, "; {}\n{queries}", title.escape_debug()))
        .map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())))
}
