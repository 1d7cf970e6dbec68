//! Checks the prover itself. It changes real graphs at random, and wherever the interpreter or a rule can tell a mutant
//! from its original, the step between them must not be `proved`.

mod mutations;
mod tally;

pub(crate) use tally::Tally;

use super::explore::made_up_calls;
use super::prove::Prove;
use super::rules::first_to_break_a_rule;
use super::steps::{Chain, Step};
use super::workbench::{Check, Findings, Workbench};
use crate::corpus::model::Routine;
use crate::corpus::{Case, content_key};
use crate::ir::Graph;
use crate::judging::{StepReplay, StepReplayer};
use crate::pool::lock;
use crate::verdict::{Proof, ProofVerdict};
use mutations::Mutation;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use std::sync::Mutex;
use tally::Witness;

/// Larger graphs are seldom proved, so their mutants would test little.
const MAX_NODES: usize = 300;
/// A mutation often finds no place in a graph.
const TRIES: usize = 12;
const MADE_UP_CALLS: u32 = 40;
const MAX_STEPS: u64 = 5_000;

pub(crate) struct Audit {
    pub prove: Prove,
    pub mutants_per_compilation: usize,
    pub tally: Mutex<Tally>,
}

struct Mutant<'c, 'd> {
    mutation: Mutation,
    /// The step to the graph that it was made from.
    step: &'c Step<'d>,
    graph: Graph,
}

impl Check for Audit {
    fn check(&self, bench: &Workbench, _: &mut Findings) -> std::io::Result<()> {
        bench
            .chains()
            .par_iter()
            .with_max_len(1)
            .filter(|chain| !chain.is_bound)
            .try_for_each(|chain| self.audit(bench, chain))
    }

    fn stack_bytes(&self) -> Option<usize> {
        self.prove.stack_bytes()
    }
}

impl Audit {
    fn audit(&self, bench: &Workbench, chain: &Chain) -> std::io::Result<()> {
        let seed = content_key(&(&chain.steps[0].proof.id, bench.options.seed));
        let random = &mut ChaCha8Rng::seed_from_u64(u64::from_str_radix(&seed, 16).unwrap_or(0));
        let mutants = std::iter::repeat_with(|| mutant(chain, random)).take(self.mutants_per_compilation * TRIES);
        let mutants: Vec<_> = mutants.flatten().take(self.mutants_per_compilation).collect();
        let calls = [vec![chain.state.clone().into_owned()], made_up_calls(bench, chain, MADE_UP_CALLS)].concat();
        let mut replayer = StepReplayer::new(bench.dump, chain.origin, None);
        let (mut steps, mut told_apart) = (Vec::new(), Vec::new());
        for Mutant { mutation, step, graph } in &mutants {
            let Ok(original) = step.after else { continue };
            // Half are held against the graph before their original, so that the step does its real work too.
            let before = if random.random() { step.before } else { original.into() };
            let so_far = chain.steps.iter().take_while(|other| other.position <= step.position);
            let graphs: Vec<&Graph> = so_far.filter_map(|step| step.after.clone().ok()).chain([graph]).collect();
            let witness = match first_to_break_a_rule(bench.dump, chain.origin, &graphs) {
                Some(_) => Witness::Rule,
                None => difference(&mut replayer, &calls[usize::from(chain.origin.call().is_none())..], before, graph),
            };
            lock(&self.tally).count(*mutation, &witness);
            if let Witness::Interpreter(how) = witness {
                let proof = Proof { to: format!("a mutant of {}", step.proof.to), ..step.proof.clone() };
                steps.push(Step { proof, skipped: 0, position: step.position, before, after: Ok(graph) });
                told_apart.push((*mutation, how, original, graph));
            }
        }
        let (state, assumptions) = (chain.state.clone(), chain.assumptions.clone());
        let mutated = Chain { steps, state, assumptions, ..*chain };
        let [proofs, in_parts] =
            [false, true].map(|only_in_parts| self.prove.prove_chain(bench, &mutated, only_in_parts));
        for ((proof, in_parts), (mutation, how, original, graph)) in proofs?.iter().zip(&in_parts?).zip(told_apart) {
            // The better of the two verdicts is the one that may be false.
            let proof = if in_parts.verdict < ProofVerdict::Unknown { in_parts } else { proof };
            lock(&self.tally).judge(mutation, proof, &how, [original, graph]);
        }
        Ok(())
    }
}

fn mutant<'c, 'd>(chain: &'c Chain<'d>, random: &mut ChaCha8Rng) -> Option<Mutant<'c, 'd>> {
    let (step, mutation) = (chain.steps.choose(random)?, *Mutation::ALL.choose(random)?);
    let original = step.after.clone().ok().filter(|graph| graph.nodes.len() <= MAX_NODES)?;
    Some(Mutant { mutation, step, graph: mutation.apply(original, random)? })
}

fn difference<'d>(replayer: &mut StepReplayer<'d>, calls: &[Case], before: Routine<'d>, mutant: &'d Graph) -> Witness {
    let nodes: Vec<_> = mutant.nodes.iter().map(|node| node.id).collect();
    for call in calls {
        let mut replayed = replayer.compare_all(call, before, mutant, MAX_STEPS);
        if matches!(replayed, StepReplay::Agree) {
            replayed = replayer.check_stamps(call, before, mutant, &nodes);
        }
        if let StepReplay::Confirmed(found) = replayed {
            return Witness::Interpreter(Proof::default().refuted_by(found).reason.unwrap_or_default());
        }
    }
    Witness::Nothing
}
