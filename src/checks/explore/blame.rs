//! Hands a counterexample on to the first step of its compilation that goes wrong on it.
//!
//! A graph may be wrong and yet get by, as when it has lost a null check but its read happens to run after another. A later
//! phase then brings the fault out. That input often refutes the guilty step, which may have been too large to prove.

use crate::checks::steps::Chain;
use crate::checks::workbench::{Check, Findings, Workbench};
use crate::judging::{SOLVER_INPUT_STEPS, StepReplay, StepReplayer};
use crate::verdict::{Counterexample, Proof, ProofVerdict, Unproved};
use rustc_hash::FxHashMap;

pub(in crate::checks) struct BlameEarliest;

impl Check for BlameEarliest {
    fn check(&self, bench: &Workbench, found: &mut Findings) -> std::io::Result<()> {
        if found.steps.iter().all(|proof| proof.counterexample.is_none()) {
            return Ok(());
        }
        let places: FxHashMap<_, _> =
            found.steps.iter().enumerate().map(|(place, proof)| (proof.id.clone(), place)).collect();
        for chain in bench.chains() {
            let own = chain.steps.iter().map(|step| places.get(&step.proof.id).copied());
            let Some(own) = own.collect::<Option<Vec<usize>>>() else { continue };
            for (later, place) in own.iter().enumerate().skip(1) {
                let Proof { id, method, counterexample: Some(counterexample), .. } = &found.steps[*place] else {
                    continue;
                };
                let open = (0..later).filter(|earlier| found.steps[own[*earlier]].verdict != ProofVerdict::Proved);
                let (Ok(Some((earlier, shown))), _) =
                    bench.work_on(method, id, || first_wrong(bench, chain, open, counterexample))
                else {
                    continue;
                };
                let guilty = &mut found.steps[own[earlier]];
                if guilty.verdict != ProofVerdict::Refuted {
                    *guilty = guilty.clone().refuted_by(shown);
                }
                let why = Unproved::EarlierStepWrong(guilty.to.clone()).reason();
                found.steps[*place] = chain.steps[later].proof.clone().with_verdict(ProofVerdict::Unknown, why);
            }
        }
        Ok(())
    }
}

/// Of these steps of the chain.
fn first_wrong<'d>(
    bench: &Workbench<'d>,
    chain: &Chain<'d>,
    mut steps: impl Iterator<Item = usize>,
    found: &Counterexample,
) -> Option<(usize, Box<Counterexample>)> {
    let input = found.input.as_ref()?;
    let mut plain = StepReplayer::new(bench.dump, chain.origin, chain.reference);
    steps.find_map(|index| {
        let step = &chain.steps[index];
        let (before, after) = (step.before, step.after.clone().ok()?);
        // The script of another step may stand in for a callee that this one inlines.
        let replayed = plain.compare_at_least_beginnings(&input.call, before, after, SOLVER_INPUT_STEPS, false);
        if let StepReplay::Confirmed(shown) = replayed { Some((index, shown)) } else { None }
    })
}
