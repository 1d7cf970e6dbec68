//! The verdict on each step of a compilation. Cheap attempts come first.

use super::inquiry::{Doubt, Ends, Inquiry};
use super::premises::premises;
use super::refinement::Refinement;
use crate::checks::steps::{Chain, Step};
use crate::corpus::model::Routine;
use crate::ir::{Graph, Name};
use crate::judging::StepReplayer;
use crate::solver::{Oracle, Series};
use crate::symbolic::term::{Term, forget_all, term_count, within};
use crate::symbolic::{Behaviour, Library, Unrolling, World, argument, execute};
use crate::verdict::{Assumption, Proof, ProofVerdict, Unproved};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// Loops are first unrolled so often.
pub(super) const FIRST_DEPTH: u32 = 2;
/// They are unrolled further if the first attempt took no more instructions than this.
const SMALL: u32 = 1_000;
/// A step to a graph of more nodes than this is first tried in parts.
const LARGE_GRAPH: usize = 400;
/// A proof in parts unrolls loops only once if the earlier graph takes more instructions than this.
const LONG_RUN: u32 = 8_000;
/// The table of terms is emptied between steps once it is so large.
const MAX_TERMS: usize = 1_000_000;
/// How many terms a step may make or look up.
const ALLOWANCE: u32 = 4_000_000;
/// The same for the whole of a large graph, which rarely succeeds once it takes more.
const LARGE_ALLOWANCE: u32 = 600_000;

pub(super) struct Prover<'a, 'd> {
    inquiry: Inquiry<'a, 'd>,
    chain: &'a Chain<'d>,
    depth: u32,
    /// For the audit, which would otherwise meet too few large graphs.
    pub is_only_in_parts: bool,
    /// What the JVM guarantees of the arguments.
    well_typed: Term,
    /// A graph ends one step and begins the next.
    behaviours: FxHashMap<(*const Graph, Unrolling), Rc<Behaviour>>,
}

/// A step is right as far as it was followed.
#[derive(Clone, Copy, Default)]
struct Shown {
    /// The depth at which loops were cut.
    bound: Option<u32>,
    trusts_deoptimization: bool,
    is_unchanged: bool,
    is_in_parts: bool,
    size: u32,
}

struct Behaviours {
    before: Rc<Behaviour>,
    after: Rc<Behaviour>,
    reference: Option<Rc<Behaviour>>,
    given: Term,
}

impl Behaviours {
    fn refinement(&self) -> Refinement<'_> {
        Refinement { before: &self.before, after: &self.after, reference: self.reference.as_deref(), given: self.given }
    }
}

impl<'a, 'd> Prover<'a, 'd> {
    /// Takes over this thread's table of terms.
    pub fn new(oracle: &'a Oracle, world: World<'d>, chain: &'d Chain<'d>, depth: u32) -> Self {
        forget_all();
        let (dump, mut library) = (world.dump, Library::new(world));
        chain.unoptimized.iter().for_each(|graph| library.world.learn_from(graph, true));
        let types = chain.origin.parameters();
        let mut args: Vec<_> = match chain.is_bound {
            true => chain.state.args.iter().map(|value| library.constant(value)).collect(),
            false => types.iter().enumerate().map(|(index, ty)| argument(index, *ty)).collect(),
        };
        let well_typed = match chain.origin.loop_entry() {
            Some(entry) => {
                entry.shape(&mut args, |_| Term::word(0));
                library.world.is_well_typed_frame(&entry, &args)
            }
            None if chain.is_bound => true.into(),
            None => library.world.are_well_typed(chain.origin.method(), &args),
        };
        let replayer = StepReplayer::new(dump, chain.origin, chain.reference);
        let (is_bound, answers) = (chain.is_bound, FxHashMap::default());
        let inquiry = Inquiry {
            oracle,
            library,
            replayer,
            args,
            types,
            is_bound,
            series: Series::default(),
            answers,
            unreplayed: None,
        };
        Prover { inquiry, chain, depth, is_only_in_parts: false, well_typed, behaviours: FxHashMap::default() }
    }

    /// The same, or a new one with the same models, if the table of terms has grown too large.
    pub fn refreshed(self, new: impl FnOnce() -> Self) -> Self {
        if term_count() <= MAX_TERMS {
            return self;
        }
        let mut fresh = new();
        fresh.inquiry.series = self.inquiry.series;
        fresh
    }

    /// The step's verdict, and its queries if they are wanted.
    pub fn prove(&mut self, step: &Step<'d>, wants_queries: bool) -> (Proof, Option<String>) {
        self.inquiry.series.begin_step(wants_queries);
        self.inquiry.unreplayed = None;
        let after = step.after.clone().map_err(|lack| Unproved::NoGraph(lack.to_string()).into());
        let found = after.and_then(|after| self.decide(Ends { before: step.before, after }));
        let mut proof = step.proof.clone();
        let unreplayed = self.inquiry.unreplayed.take().map(|why| why.reason().blocker);
        let proof = match found {
            Ok(Shown { bound, trusts_deoptimization, is_unchanged, is_in_parts, .. }) => {
                proof.assumes.extend(is_in_parts.then_some(Assumption::EarlierStamps));
                proof.assumes.extend(trusts_deoptimization.then_some(Assumption::DeoptimizationResumes));
                proof.assumes.extend(self.chain.is_bound.then_some(Assumption::BoundArguments));
                let (dump, after) =
                    (self.inquiry.library.world.dump, step.after.clone().ok().filter(|_| !is_unchanged));
                proof.assumes.extend(
                    after.into_iter().flat_map(|after| premises(dump, &step.proof.method, [step.before.graph, after])),
                );
                proof.unchanged = is_unchanged;
                match bound {
                    Some(depth) => Proof { unreplayed, ..proof }
                        .with_verdict(ProofVerdict::Bounded, Unproved::Bounded(depth).reason()),
                    None => Proof { verdict: ProofVerdict::Proved, ..proof },
                }
            }
            Err(Doubt::Refuted(found)) => proof.refuted_by(found),
            Err(Doubt::Unproved(why)) => {
                Proof { unreplayed, ..proof }.with_verdict(ProofVerdict::Unknown, why.reason())
            }
        };
        (proof, self.inquiry.series.transcript.take())
    }

    /// A proof in parts costs little where the whole is large, and a whole one shows more where it is not.
    fn decide(&mut self, ends: Ends<'d>) -> Result<Shown, Doubt> {
        let whole = |prover: &mut Self, terms| limited(terms, || prover.decide_whole(ends));
        let in_parts = |prover: &mut Self| limited(ALLOWANCE, || prover.decide_in_parts(ends));
        let is_open = |found: &Result<Shown, Doubt>| matches!(found, Err(Doubt::Unproved(_)));
        if ends.before.graph.runs_like(ends.after) {
            return limited(ALLOWANCE, || self.decide_unchanged(ends));
        }
        if self.chain.is_bound || ends.before.is_listing {
            return whole(self, ALLOWANCE);
        }
        if self.is_only_in_parts {
            return in_parts(self);
        }
        if ends.after.nodes.len() > LARGE_GRAPH {
            let found = in_parts(self);
            if !is_open(&found) {
                return found;
            }
            self.inquiry.series.hurry();
            return whole(self, LARGE_ALLOWANCE);
        }
        match whole(self, ALLOWANCE) {
            open @ Err(Doubt::Unproved(_)) if self.inquiry.unreplayed.is_none() => {
                Some(in_parts(self)).filter(|found| !is_open(found)).unwrap_or(open)
            }
            decided => decided,
        }
    }

    fn first_plan(&self, ends: Ends) -> Unrolling {
        Unrolling { opaque: calls_that_stay(ends), ..Unrolling::to_depth(self.depth.min(FIRST_DEPTH)) }
    }

    fn decide_unchanged(&mut self, ends: Ends<'d>) -> Result<Shown, Doubt> {
        let given = self.behaviour(ends.before, &self.first_plan(ends))?.assumed() & self.well_typed;
        self.inquiry.check_assumptions(given).map(|()| Shown { is_unchanged: true, ..Shown::default() })
    }

    fn decide_in_parts(&mut self, ends: Ends<'d>) -> Result<Shown, Doubt> {
        let mut plan = Unrolling { in_parts: true, ..self.first_plan(ends) };
        let mut before = self.behaviour(ends.before, &plan)?;
        if before.size > LONG_RUN && plan.depth > 1 && !before.is_cut.is_false() {
            plan.depth = 1;
            before = self.behaviour(ends.before, &plan)?;
        }
        self.inquiry.check_in_parts(ends, &before, self.chain.origin.method(), &plan, self.well_typed)?;
        Ok(Shown { bound: (!before.is_cut.is_false()).then_some(plan.depth), is_in_parts: true, ..Shown::default() })
    }

    fn decide_whole(&mut self, ends: Ends<'d>) -> Result<Shown, Doubt> {
        let mut plan = self.first_plan(ends);
        let mut found = self.attempt(ends, &plan);
        if found.as_ref().is_err_and(Doubt::is_unconfirmed) && !self.chain.is_bound && self.can_follow_more(&plan) {
            // What a callee really does may bear the counterexample out, or rule it out.
            let followed = Unrolling { opaque: BTreeSet::new(), ..plan.clone() };
            if let better @ (Ok(_) | Err(Doubt::Refuted(_))) = self.attempt(ends, &followed) {
                (found, plan, self.inquiry.unreplayed) = (better, followed, None);
            }
        }
        let is_shallow = matches!(
            found,
            Ok(Shown { bound: Some(_), size: ..=SMALL, .. }) | Err(Doubt::Unproved(Unproved::LongLoop))
        );
        if is_shallow && plan.depth < self.depth {
            plan.depth = self.depth;
            if let better @ (Ok(_) | Err(Doubt::Refuted(_))) = self.attempt(ends, &plan) {
                return better;
            }
        }
        found
    }

    fn can_follow_more(&self, plan: &Unrolling) -> bool {
        plan.opaque.iter().any(|(method, _)| self.inquiry.library.world.dump.methods.contains_key(method.as_str()))
    }

    fn attempt(&mut self, ends: Ends<'d>, plan: &Unrolling) -> Result<Shown, Doubt> {
        let stopping = self.behaviours_of(ends, plan)?;
        let plain = stopping.refinement();
        if self.chain.is_bound {
            // What cannot be proved is searched for faults in the compilation that takes any arguments.
            self.inquiry.check_nodes(&plain)?;
        }
        let deoptimizes = plain.before.deoptimizes || plain.after.deoptimizes;
        let agree = deoptimizes && self.inquiry.agree_plainly(&plain);
        let last = self.behaviours_of(ends, &Unrolling { resumes: deoptimizes && !agree, ..plan.clone() })?;
        let step = last.refinement();
        if !agree {
            self.inquiry.check_behaviour(ends, &step)?;
        }
        self.inquiry.check_coverage(ends, &step)?;
        self.inquiry.check_stamps(ends, &plain)?;
        let (mut is_cut, mut is_lost) = (step.is_cut(), step.after.is_lost);
        let interrupted = self.inquiry.new_checkpoints(&plain);
        if !interrupted.is_empty() {
            let resuming = Unrolling { resumes: true, ..plan.clone() };
            let mut free = self.behaviours_of(ends, &resuming)?;
            free.after = self.behaviour(ends.after.into(), &Unrolling { interrupted, ..resuming })?;
            self.inquiry.check_behaviour(ends, &free.refinement())?;
            self.inquiry.check_obstacles(&free.refinement())?;
            (is_cut, is_lost) = (is_cut | free.after.is_cut, is_lost | free.after.is_lost);
        }
        Ok(Shown {
            bound: (!is_cut.is_false()).then_some(plan.depth),
            trusts_deoptimization: !is_lost.is_false(),
            is_unchanged: false,
            is_in_parts: false,
            size: step.before.size.max(step.after.size),
        })
    }

    fn behaviours_of(&mut self, ends: Ends<'d>, plan: &Unrolling) -> Result<Behaviours, Doubt> {
        let (before, after) = (self.behaviour(ends.before, plan)?, self.behaviour(ends.after.into(), plan)?);
        let reference = self.chain.reference.filter(|_| !before.is_lost.is_false() && before.is_lost != after.is_lost);
        let reference = reference.and_then(|graph| self.behaviour(graph.into(), plan).ok());
        // Bytecodes show no values, so the declarations are those that the graph meets.
        let is_bytecodes = ends.before.is_listing || self.chain.origin.is_frame_graph(ends.before.graph);
        let assumed = if is_bytecodes { after.is_well_typed() } else { before.assumed() };
        Ok(Behaviours { before, after, reference, given: assumed & self.well_typed })
    }

    fn behaviour(&mut self, routine: Routine<'d>, plan: &Unrolling) -> Result<Rc<Behaviour>, Doubt> {
        let key = (std::ptr::from_ref(routine.graph), plan.clone());
        if let Some(known) = self.behaviours.get(&key) {
            return Ok(known.clone());
        }
        let behaviour =
            execute(&mut self.inquiry.library, self.chain.origin.method(), routine, &self.inquiry.args, plan);
        let behaviour = Rc::new(behaviour.map_err(|stop| Unproved::Blocked(stop.reason()))?);
        Ok(self.behaviours.entry(key).or_insert(behaviour).clone())
    }
}

fn limited(terms: u32, decide: impl FnOnce() -> Result<Shown, Doubt>) -> Result<Shown, Doubt> {
    within(terms, decide).unwrap_or_else(|| Err(Unproved::TooManyTerms.into()))
}

/// The callees that the step has not inlined anywhere.
fn calls_that_stay(ends: Ends) -> BTreeSet<(Name, bool)> {
    let [before, after] = [ends.before.graph, ends.after].map(|graph| {
        let mut counts: BTreeMap<(Name, bool), usize> = BTreeMap::new();
        for node in &graph.nodes {
            let is_virtual = !matches!(node.text("invokeKind"), Some("Static" | "Special"));
            node.text("targetMethod")
                .into_iter()
                .for_each(|method| *counts.entry((method.into(), is_virtual)).or_default() += 1);
        }
        counts
    });
    after
        .into_iter()
        .filter(|(call, count)| before.get(call).is_none_or(|earlier| earlier <= count))
        .map(|(call, _)| call)
        .collect()
}
