//! Tries steps on seeded inputs, with objects and arrays made up too. This needs no solver, and goes further round a loop
//! than a proof does. It can refute a step, and never makes its verdict better.

use crate::checks::steps::{Chain, Step};
use crate::checks::workbench::{Check, Findings, Workbench};
use crate::corpus::Case;
use crate::inputs::{Generator, NoReceiver};

use crate::judging::{StepReplay, StepReplayer};
use crate::reason::Reason;
use crate::semantics::layout::Hierarchy;
use crate::verdict::{Explored, Proof, ProofVerdict, Unproved};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Boundary values make loops long, and those are better dropped than waited for.
const MAX_STEPS: u64 = 10_000;
/// How many calls a step gets that is not proved, unless more are asked for.
const CALLS_AFTER_PROOF: u32 = 24;

/// So many of them are also traced, which takes a run for each checkpoint.
const TRACED_CALLS: usize = 6;

/// Which steps are explored.
#[derive(PartialEq)]
pub(in crate::checks) enum ExploreSteps {
    /// Those that the prover has left `bounded` or `unknown`.
    Unproved,
    /// Those that no call ran, and that no other check thus looks at.
    Uncalled,
}

impl Check for ExploreSteps {
    fn check(&self, bench: &Workbench, found: &mut Findings) -> std::io::Result<()> {
        if *self == ExploreSteps::Uncalled && bench.dump.uncalled().next().is_none() {
            return Ok(());
        }
        let is_open = |step: &&Proof| matches!(step.verdict, ProofVerdict::Bounded | ProofVerdict::Unknown);
        let open: FxHashMap<_, _> = found.steps.iter().filter(is_open).map(|step| (&step.id, step)).collect();
        let explored =
            bench.chains().par_iter().with_max_len(1).filter(|chain| !chain.is_bound).flat_map_iter(|chain| {
                let so_far = |step: &Step| match self {
                    ExploreSteps::Unproved => open.get(&step.proof.id).map(|proof| (*proof).clone()),
                    ExploreSteps::Uncalled => chain.origin.call().is_none().then(|| step.proof.clone()),
                };
                self.explore_chain(bench, chain, chain.steps.iter().filter_map(|step| Some((step, so_far(step)?))))
            });
        let explored: Vec<Proof> = explored.collect();
        found.steps.retain(|step| !is_open(&step) || explored.iter().all(|other| other.id != step.id));
        found.steps.extend(explored);
        Ok(())
    }
}

impl ExploreSteps {
    fn explore_chain<'s, 'd: 's>(
        &self,
        bench: &Workbench<'d>,
        chain: &Chain<'d>,
        steps: impl Iterator<Item = (&'s Step<'d>, Proof)>,
    ) -> Vec<Proof> {
        let count = bench.options.explore.max(if *self == ExploreSteps::Unproved { CALLS_AFTER_PROOF } else { 0 });
        let mut shared = None;
        let explore_one = |(step, proof): (&Step<'d>, Proof)| {
            let (explored, _) = bench.work_on(&proof.method, &proof.id, || {
                let new = || {
                    (made_up_calls(bench, chain, count), StepReplayer::new(bench.dump, chain.origin, chain.reference))
                };
                let (calls, mut replayer) = shared.take().unwrap_or_else(new);
                let explored = explore(&calls, count, &mut replayer, step, proof.clone());
                shared = Some((calls, replayer));
                explored
            });
            explored.unwrap_or_else(|_| step.proof.clone().with_verdict(ProofVerdict::Unknown, Reason::own_fault()))
        };
        steps.map(explore_one).collect()
    }
}

/// Calls of a compilation's method, with objects, arrays and static fields made up too.
pub(in crate::checks) fn made_up_calls(bench: &Workbench, chain: &Chain, count: u32) -> Vec<Case> {
    let first = chain.unoptimized.unwrap_or(chain.steps[0].before.graph);
    let mut hierarchy = Hierarchy::new(bench.dump, &chain.state).assuming(&chain.assumptions);
    hierarchy.learn_from(first, true);
    let later: Vec<_> = chain.steps.iter().filter_map(|step| step.after.clone().ok()).collect();
    // The bytecodes from a loop on have their constants only in the parser's graph.
    let parsed = later.first().copied().filter(|_| chain.origin.call().is_none());
    parsed.into_iter().for_each(|graph| hierarchy.learn_from(graph, false));
    let calls = Generator::new(chain.origin, &chain.state, [first].into_iter().chain(parsed), bench.options.seed);
    let calls = calls.with_heaps_of(bench.dump, &hierarchy, bench.variables(), first, &later).take(count as usize);
    calls.map(|call| call.into_case(&chain.state)).collect()
}

/// `wanted` calls were asked for.
fn explore<'d>(
    calls: &[Case],
    wanted: u32,
    replayer: &mut StepReplayer<'d>,
    step: &Step<'d>,
    mut proof: Proof,
) -> Proof {
    let unproved = match &step.after {
        Ok(after) => {
            let mut explored = match calls {
                [] => Explored::none_of(wanted, Reason::new(NoReceiver)),
                _ => Explored::default(),
            };

            for call in calls {
                let with_traces = explored.compared < TRACED_CALLS;
                match replayer.compare_at_least_beginnings(call, step.before, after, MAX_STEPS, with_traces) {
                    StepReplay::Confirmed(found) => return proof.refuted_by(found),
                    StepReplay::Agree => explored.compared += 1,
                    StepReplay::Open(reason) => explored.drop_for(reason),
                }
            }
            match proof.explored.insert(explored).compared {
                0 => Unproved::NotExplored,
                agreed => Unproved::OnlyExplored(agreed),
            }
        }
        Err(lack) => Unproved::NoGraph(lack.to_string()),
    };
    if proof.reason.is_some() { proof } else { proof.with_verdict(ProofVerdict::Unknown, unproved.reason()) }
}
