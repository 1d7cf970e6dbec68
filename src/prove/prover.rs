//! The verdict on each step of a compilation. Cheap attempts come first.

use super::inquiry::{Doubt, Ends, Inquiry};
use super::refinement::Refinement;
use super::solver::{Oracle, Series};
use super::steps::{Chain, Step};
use super::symbolic::{Behaviour, Library, Plan, Routine, World, argument, execute};
use super::term::{Term, forget_all, term_count, within};
use crate::check::{Assumption, Proof, ProofVerdict, Trial};
use crate::ir::{Graph, MethodName, Name};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// Loops are first unrolled so often.
const FIRST_DEPTH: u32 = 2;
/// They are unrolled further if the first attempt took no more instructions than this.
const SMALL: u32 = 1_000;
/// The table of terms is emptied between steps once it is so large.
const MAX_TERMS: usize = 1_000_000;
/// How many terms a step may make or look up, and how many once a step of its compilation has needed more.
const ALLOWANCES: [u32; 2] = [4_000_000, 400_000];

pub(super) struct Prover<'a, 'd> {
    inquiry: Inquiry<'a, 'd>,
    chain: &'a Chain<'d>,
    depth: u32,
    has_overdrawn: bool,
    /// A graph ends one step and begins the next.
    behaviours: FxHashMap<(*const Graph, Plan), Rc<Behaviour>>,
}

/// A step is right as far as it was followed.
#[derive(Clone, Copy, Default)]
struct Shown {
    /// The depth at which loops were cut.
    bound: Option<u32>,
    trusts_deoptimization: bool,
    is_unchanged: bool,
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
        let types = chain.parameters();
        let args = match chain.is_bound {
            true => chain.case.args.iter().map(|value| library.constant(value)).collect(),
            false => types.iter().enumerate().map(|(index, ty)| argument(index, *ty)).collect(),
        };
        let trial = Trial::new(dump, &chain.case, types, chain.reference);
        let (is_bound, answers) = (chain.is_bound, FxHashMap::default());
        let inquiry =
            Inquiry { oracle, library, trial, args, is_bound, series: Series::default(), answers, unreplayed: None };
        Prover { inquiry, chain, depth, has_overdrawn: false, behaviours: FxHashMap::default() }
    }

    /// The same, or a new one that has learnt the same lessons, if the table of terms has grown too large.
    pub fn refreshed(self, new: impl FnOnce() -> Self) -> Self {
        if term_count() <= MAX_TERMS {
            return self;
        }
        let mut fresh = new();
        (fresh.has_overdrawn, fresh.inquiry.series) = (self.has_overdrawn, self.inquiry.series);
        fresh
    }

    /// The step's verdict, and its queries if they are wanted.
    pub fn prove(&mut self, step: &Step<'d>, wants_queries: bool) -> (Proof, Option<String>) {
        self.inquiry.series.transcript = wants_queries.then(String::new);
        self.inquiry.unreplayed = None;
        let after = step.after.clone().map_err(|lack| Doubt::Other(format!("no graph: {lack}")));
        let found = after.and_then(|after| {
            let allowance = ALLOWANCES[usize::from(self.has_overdrawn)];
            within(allowance, || self.decide(Ends { before: step.before, after })).unwrap_or_else(|| {
                self.has_overdrawn = true;
                Err(Doubt::Other("too large: too many terms".into()))
            })
        });
        let mut proof = step.proof.clone();
        let (verdict, reason) = match found {
            Ok(Shown { bound, trusts_deoptimization, is_unchanged, .. }) => {
                proof.assumes.extend(trusts_deoptimization.then_some(Assumption::DeoptimizationResumes));
                proof.assumes.extend(self.chain.is_bound.then_some(Assumption::BoundArguments));
                proof.unchanged = is_unchanged;
                match bound {
                    Some(depth) => (ProofVerdict::Bounded, Some(format!("loops unrolled to depth {depth}"))),
                    None => (ProofVerdict::Proved, None),
                }
            }
            Err(Doubt::Refuted(found)) => return (proof.refuted_by(found), self.inquiry.series.transcript.take()),
            Err(Doubt::TooShallow) => {
                (ProofVerdict::Unknown, Some("long loop: no execution ends within the depth".into()))
            }
            Err(Doubt::Unconfirmed(reason) | Doubt::Other(reason)) => (ProofVerdict::Unknown, Some(reason)),
        };
        (proof.verdict, proof.reason) = (verdict, reason.map(|reason| reason.replace(['\n', '\r'], " ")));
        proof.unreplayed = self.inquiry.unreplayed.take().filter(|_| verdict != ProofVerdict::Proved);
        (proof, self.inquiry.series.transcript.take())
    }

    fn decide(&mut self, ends: Ends<'d>) -> Result<Shown, Doubt> {
        let mut plan = Plan { depth: self.depth.min(FIRST_DEPTH), resumes: false, opaque: calls_that_stay(ends) };
        if ends.before.graph.runs_like(ends.after) {
            let given = self.behaviour(ends.before, &plan)?.assumed() & self.receiver_exists();
            return self.inquiry.check_assumptions(given).map(|()| Shown { is_unchanged: true, ..Shown::default() });
        }
        let mut found = self.attempt(ends, &plan);
        if matches!(found, Err(Doubt::Unconfirmed(_))) && !self.chain.is_bound && self.can_follow_more(&plan) {
            // What a callee really does may bear the counterexample out, or rule it out.
            let followed = Plan { opaque: BTreeSet::new(), ..plan.clone() };
            if let better @ (Ok(_) | Err(Doubt::Refuted(_))) = self.attempt(ends, &followed) {
                (found, plan, self.inquiry.unreplayed) = (better, followed, None);
            }
        }
        let is_shallow = matches!(found, Ok(Shown { bound: Some(_), size: ..=SMALL, .. }) | Err(Doubt::TooShallow));
        if is_shallow && plan.depth < self.depth {
            plan.depth = self.depth;
            if let better @ (Ok(_) | Err(Doubt::Refuted(_))) = self.attempt(ends, &plan) {
                return better;
            }
        }
        found
    }

    fn can_follow_more(&self, plan: &Plan) -> bool {
        plan.opaque.iter().any(|(method, _)| self.inquiry.library.world.dump.methods.contains_key(method.as_str()))
    }

    fn attempt(&mut self, ends: Ends<'d>, plan: &Plan) -> Result<Shown, Doubt> {
        let stopping = self.behaviours_of(ends, plan)?;
        let plain = stopping.refinement();
        if self.chain.is_bound {
            // What cannot be proved is searched for faults in the compilation that takes any arguments.
            self.inquiry.check_nodes(&plain)?;
        }
        let deoptimizes = plain.before.deoptimizes || plain.after.deoptimizes;
        let agree = deoptimizes && self.inquiry.agree_plainly(&plain);
        let last = self.behaviours_of(ends, &Plan { resumes: deoptimizes && !agree, ..plan.clone() })?;
        let step = last.refinement();
        if !agree {
            match self.inquiry.check_behaviour(ends, &step) {
                // What has no meaning here is the better explanation.
                Err(doubt @ Doubt::Unconfirmed(_)) => return self.inquiry.check_obstacles(&step).and(Err(doubt)),
                other => other?,
            }
        }
        self.inquiry.check_coverage(ends, &step)?;
        self.inquiry.check_stamps(ends, &plain)?;
        Ok(Shown {
            bound: (!step.is_cut().is_false()).then_some(plan.depth),
            trusts_deoptimization: !step.after.is_lost.is_false(),
            is_unchanged: false,
            size: step.before.size.max(step.after.size),
        })
    }

    fn behaviours_of(&mut self, ends: Ends<'d>, plan: &Plan) -> Result<Behaviours, Doubt> {
        let of_graph = |graph| Routine { graph, is_listing: false };
        let (before, after) = (self.behaviour(ends.before, plan)?, self.behaviour(of_graph(ends.after), plan)?);
        let reference = self.chain.reference.filter(|_| !before.is_lost.is_false() && before.is_lost != after.is_lost);
        let reference = reference.and_then(|graph| self.behaviour(of_graph(graph), plan).ok());
        // Bytecodes have no stamps, so the parser's word on declared types is taken.
        let assumed = if ends.before.is_listing { after.assumed() } else { before.assumed() };
        Ok(Behaviours { before, after, reference, given: assumed & self.receiver_exists() })
    }

    fn receiver_exists(&self) -> Term {
        let declared = MethodName::parse(&self.chain.case.method).and_then(|method| method.signature());
        let has_receiver = declared.is_some_and(|(types, _)| types.len() < self.inquiry.args.len());
        if has_receiver { !self.inquiry.args[0].is_zero() } else { true.into() }
    }

    fn behaviour(&mut self, routine: Routine<'d>, plan: &Plan) -> Result<Rc<Behaviour>, Doubt> {
        let key = (std::ptr::from_ref(routine.graph), plan.clone());
        if let Some(known) = self.behaviours.get(&key) {
            return Ok(known.clone());
        }
        let behaviour = execute(&mut self.inquiry.library, &self.chain.case.method, routine, &self.inquiry.args, plan);
        let behaviour = Rc::new(behaviour.map_err(|stop| Doubt::Other(stop.message().into()))?);
        Ok(self.behaviours.entry(key).or_insert(behaviour).clone())
    }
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
