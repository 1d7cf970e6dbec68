//! Replays a made-up call on the two graphs of a step. Only this makes a solver's counterexample count.

use super::execution::{Call, Execution, Executor, Plan};
use super::referee::Referee;
use super::reproducer;
use super::result::{Difference, Disagreement};
use super::ruling::Ruling;
use super::standard::Standard;
use crate::corpus::{Case, Dump};
use crate::interp::Stop;
use crate::ir::{Graph, JavaType, NodeId};

const MAX_STEPS: u64 = 200_000;
/// Enough to tell that the later graph has run away.
const MAX_LATER_STEPS: u64 = 60_000_000;

pub(crate) struct Trial<'a> {
    pub dump: &'a Dump,
    pub case: &'a Case,
    /// The case that it was made from, on whose arguments the confirming program warms up.
    pub lender: &'a Case,
    pub types: &'a [JavaType],
    /// A graph, or the method's bytecodes.
    pub before: &'a Graph,
    pub after: &'a Graph,
    /// The method's `bytecode` graph.
    pub reference: Option<&'a Graph>,
}

pub(crate) enum TrialResult {
    Confirmed(Box<Disagreement>),
    Agree,
    /// Why the replay tells nothing.
    Open(String),
}

impl Trial<'_> {
    pub fn compare(&self) -> TrialResult {
        let (executor, call) = (&mut Executor::new(false), Call::recorded(self.dump, self.case));
        let standard = match self.standard(executor, call) {
            Ok(run) => Standard::of_bytecode(run),
            Err(reason) => return TrialResult::Open(reason),
        };
        match Referee::new(call, standard, MAX_LATER_STEPS).try_stage(executor, self.after, false) {
            (run, _) if run.questions > 0 => TrialResult::Open("it asks whether it is compiled code".into()),
            (_, Ruling::Pass) => TrialResult::Agree,
            (_, Ruling::Open(_, reason)) => TrialResult::Open(reason),
            (_, Ruling::Mismatch(mismatch)) => self.confirmed(mismatch.difference, true),
        }
    }

    /// The run of the earlier graph. An input that an earlier step got wrong is not held against this one.
    fn standard<'s>(&'s self, executor: &mut Executor, call: Call) -> Result<Execution<'s>, String> {
        let before = executor.execute(call, Plan::new(self.before, MAX_STEPS));
        let reference = self.reference.map(|graph| executor.execute(call, Plan::new(graph, MAX_STEPS)));
        match (&before.outcome, reference) {
            (_, Some(reference)) if reference.questions > 0 => Err("it asks whether it is compiled code".into()),
            (Err(Stop::Deoptimized(_)), Some(reference)) if reference.outcome.is_ok() => Ok(reference),
            (Err(stop), _) => Err(stop.message().into()),
            (Ok(own), Some(Execution { outcome: Ok(right), .. })) if !call.agree([&right, own]) => {
                Err("the earlier graph already differs from `bytecode` on it".into())
            }
            _ => Ok(before),
        }
    }

    /// Whether one of these nodes of the later graph breaks its stamp, where the earlier graph breaks none.
    pub fn check_stamps(&self, nodes: &[NodeId]) -> TrialResult {
        let (executor, call) = (&mut Executor::new(true), Call::recorded(self.dump, self.case));
        let [before, after] = [self.before, self.after].map(|graph| executor.execute(call, Plan::new(graph, MAX_STEPS)));
        match (before.wrong_stamp, after.wrong_stamp, after.outcome) {
            (Some(_), ..) => TrialResult::Open("it breaks a stamp of the earlier graph".into()),
            (None, Some(wrong), _) if wrong.method == self.case.method && nodes.contains(&wrong.node) => {
                let path = format!("the stamp of node {} ({})", wrong.node, wrong.kind);
                self.confirmed(Difference { path, expected: wrong.stamp, actual: wrong.value, ..Difference::default() }, false)
            }
            (.., Err(stop)) => TrialResult::Open(stop.message().into()),
            _ => TrialResult::Agree,
        }
    }

    /// No program can show a wrong stamp.
    fn confirmed(&self, difference: Difference, is_visible: bool) -> TrialResult {
        let (args, program) = reproducer::of_made_up(self.dump, self.case, self.lender, self.types);
        let program = if is_visible { program } else { String::new() };
        TrialResult::Confirmed(Box::new(Disagreement { stage: String::new(), args, difference, program }))
    }
}
