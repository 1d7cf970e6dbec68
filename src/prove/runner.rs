//! Proves the steps of many dumps in parallel.

use super::prover::Prover;
use super::sampling::Samples;
use super::solver::{Oracle, Solver};
use super::steps::{Chain, Step, chains};
use super::symbolic::World;
use crate::check::{ONLY_EXPLORED, OWN_FAULT, Options, Producers, Progress, Proof, ProofVerdict, Trial};
use crate::corpus::files::{read_text, write_atomically};
use crate::corpus::{Dump, Salvage, Variables, find_dumps, may_hold_uncalled, put_largest_first};
use anyhow::{Context, Result};
use rayon::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Terms and histories of memory are walked by recursion. Stack that is not touched costs nothing.
const STACK_BYTES: usize = 512 << 20;
/// How many made-up calls a step gets that is not proved, unless more are asked for.
const SAMPLES: u32 = 24;

pub(crate) struct Proving {
    /// Without one, only the steps that no call ran are looked at, and only on made-up inputs.
    pub solver: Option<Solver>,
    /// How often control may go round a loop.
    pub depth: u32,
    pub cache_folder: Option<PathBuf>,
    /// Where each step's queries are written.
    pub smt_folder: Option<PathBuf>,
}

pub(crate) struct Proofs {
    /// By test and method, and then in the order of their compilations.
    pub steps: Vec<Proof>,
    pub producers: Producers,
    /// How many queries were neither trivial nor in the cache.
    pub solved: usize,
}

struct Runner<'a> {
    oracle: Option<Oracle>,
    options: &'a Options,
    depth: u32,
    smt_folder: Option<&'a Path>,
    report: &'a (dyn Fn() + Sync),
}

/// Proves the selected steps. A file that cannot be read has none; the replay reports it.
pub(crate) fn run(
    paths: &[PathBuf],
    options: &Options,
    proving: Proving,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Proofs> {
    let mut files = find_dumps(paths)?.files;
    put_largest_first(&mut files);
    let (files_done, steps_done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let report = &|| {
        progress(Progress {
            files_done: files_done.load(Relaxed),
            files: files.len(),
            cases_done: steps_done.fetch_add(1, Relaxed) + 1,
        });
    };
    let oracle = proving.solver.map(|solver| Oracle::new(solver, proving.cache_folder.as_deref()));
    let runner = Runner { oracle, options, depth: proving.depth, smt_folder: proving.smt_folder.as_deref(), report };
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).stack_size(STACK_BYTES).build()?;
    let prove_file = |file: &PathBuf| {
        let found = runner.prove_file(file);
        files_done.fetch_add(1, Relaxed);
        found
    };
    let (mut steps, mut producers) = (Vec::new(), Producers::default());
    for (more, made_by) in pool.install(|| files.iter().par_bridge().map(prove_file).collect::<Result<Vec<_>>>())? {
        steps.extend(more);
        producers.add(made_by);
    }
    Proof::sort(&mut steps);
    Ok(Proofs { steps, producers, solved: runner.oracle.map_or(0, |oracle| oracle.solved.into_inner()) })
}

impl Runner<'_> {
    fn prove_file(&self, file: &Path) -> Result<(Vec<Proof>, Producers)> {
        if self.oracle.is_none() && !read_text(file).is_ok_and(|text| may_hold_uncalled(&text)) {
            return Ok(Default::default());
        }
        let Ok(Salvage { dump, .. }) = Salvage::read(file) else { return Ok(Default::default()) };
        let mut chains = chains(&dump, self.options);
        chains.retain(|chain| self.oracle.is_some() || chain.is_uncalled());
        if chains.is_empty() {
            return Ok(Default::default());
        }
        let variables = &Variables::of(&dump);
        let proofs = chains.par_iter().with_max_len(1).map(|chain| self.prove_chain(&dump, variables, chain));
        let mut proofs = proofs.collect::<Result<Vec<_>>>()?.concat();
        proofs.iter_mut().for_each(|proof| proof.file = file.display().to_string());
        Ok((proofs, Producers::of(&dump, &file.display().to_string())))
    }

    fn prove_chain<'d>(&self, dump: &'d Dump, variables: &'d Variables, chain: &'d Chain<'d>) -> Result<Vec<Proof>> {
        let world = || World::new(dump, &chain.case, variables);
        let (mut prover, mut sampler, mut proofs) = (None::<Prover>, None, Vec::new());
        for step in &chain.steps {
            let attempt = catch_unwind(AssertUnwindSafe(|| {
                let (mut proof, mut queries) = (step.proof.clone(), None);
                if let Some(oracle) = &self.oracle {
                    let new = || Prover::new(oracle, world(), chain, self.depth);
                    let mut own = prover.take().map_or_else(new, |prover| prover.refreshed(new));
                    (proof, queries) = own.prove(step, self.smt_folder.is_some());
                    prover = Some(own);
                }
                if matches!(proof.verdict, ProofVerdict::Bounded | ProofVerdict::Unknown) && !chain.is_bound {
                    let mut own = sampler.take().unwrap_or_else(|| self.sampler(world(), chain));
                    proof = explore(&mut own, step, proof);
                    sampler = Some(own);
                }
                (proof, queries)
            }));
            let reason = Some(OWN_FAULT.into());
            let (proof, queries) = attempt.unwrap_or_else(|_| (Proof { reason, ..step.proof.clone() }, None));
            if let Some((folder, queries)) = self.smt_folder.zip(queries) {
                let path = folder.join(format!("{}.smt2", proof.id));
                let title =
                    format!("{}, from {} to {}: {}", proof.method, proof.from, proof.to, proof.qualified_verdict());
                write_atomically(&path, |out| write!(out, "; {}\n{queries}", title.escape_debug()))
                    .with_context(|| format!("cannot write {}", path.display()))?;
            }
            (self.report)();
            proofs.push(proof);
        }
        Ok(proofs)
    }

    fn sampler<'d>(&self, mut world: World<'d>, chain: &'d Chain<'d>) -> (Samples, Trial<'d>) {
        let types = chain.parameters();
        let first = chain.unoptimized.unwrap_or(chain.steps[0].before.graph);
        world.learn_from(first, true);
        let count = self.options.explore.max(if self.oracle.is_some() { SAMPLES } else { 0 });
        let samples = Samples::new(&world, first, &types, count, self.options.seed);
        (samples, Trial::new(world.dump, &chain.case, types, chain.reference))
    }
}

/// Samples can refute a step, and never make its verdict better.
fn explore<'d>((samples, trial): &mut (Samples, Trial<'d>), step: &Step<'d>, mut proof: Proof) -> Proof {
    let reason = match step.after.as_ref().map(|after| samples.compare(trial, [step.before.graph, after])) {
        Ok(Err(found)) => return proof.refuted_by(found),
        Ok(Ok(explored)) => match proof.explored.insert(explored).compared {
            0 => "not explored: no made-up call ran to its end".into(),
            agreed => format!("{ONLY_EXPLORED}: the graphs agree on {agreed} made-up calls"),
        },
        Err(lack) => format!("no graph: {lack}"),
    };
    proof.reason.get_or_insert(reason);
    proof
}
