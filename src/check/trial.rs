//! Replays made-up calls on the two graphs of a step. Only this makes a counterexample count.

use super::execution::{Call, Execution, Executor, Plan};
use super::referee::Referee;
use super::reproducer;
use super::result::{Difference, Disagreement};
use super::ruling::Ruling;
use super::standard::Standard;
use crate::corpus::{Case, Dump, Ending};
use crate::interp::Stop;
use crate::ir::{Graph, JavaType, Node, NodeId};

/// For the earlier graph, on a solver's input.
pub(crate) const TRIAL_STEPS: u64 = 200_000;
/// Enough to tell that the later graph has run away.
const MAX_LATER_STEPS: u64 = 60_000_000;
const ASKS: &str = "it asks whether it is compiled code";

/// What the steps of one compilation share.
pub(crate) struct Trial<'a> {
    dump: &'a Dump,
    /// The case that calls are made from, on whose arguments the confirming program warms up.
    lender: &'a Case,
    pub types: Vec<JavaType>,
    /// The method's `bytecode` graph.
    reference: Option<&'a Graph>,
    plain: Executor,
    /// It checks stamps.
    watchful: Executor,
}

pub(crate) enum TrialResult {
    Confirmed(Box<Disagreement>),
    Agree,
    /// Why the replay tells nothing.
    Open(String),
}

impl<'a> Trial<'a> {
    pub fn new(dump: &'a Dump, lender: &'a Case, types: Vec<JavaType>, reference: Option<&'a Graph>) -> Self {
        Trial { dump, lender, types, reference, plain: Executor::new(false), watchful: Executor::new(true) }
    }

    /// The earlier graph may be the method's bytecodes.
    pub fn compare(&mut self, case: &Case, [before, after]: [&'a Graph; 2], max_steps: u64) -> TrialResult {
        let call = Call::recorded(self.dump, case);
        let standard = match self.standard(call, before, max_steps) {
            Ok(run) => Standard::of_bytecode(run),
            Err(reason) => return TrialResult::Open(reason),
        };
        // The VM's answer is a captured object, where inlined code makes a new one.
        let is_answer = |ending: &Ending| self.dump.queries.iter().any(|query| query.answer == *ending);
        let ending = standard.expected().map(|outcome| &outcome.ending);
        if ending.is_some_and(|ending| matches!(ending, Ending::Threw(_)) && is_answer(ending)) {
            return TrialResult::Open("it ends with an exception that the VM supplied".into());
        }
        match Referee::new(call, standard, MAX_LATER_STEPS).try_stage(&mut self.plain, after, false) {
            (run, _) if run.questions > 0 => TrialResult::Open(ASKS.into()),
            (_, Ruling::Pass) => TrialResult::Agree,
            (_, Ruling::Open(_, reason)) => TrialResult::Open(reason),
            (_, Ruling::Mismatch(mismatch)) => match self.excuse(call, before, max_steps) {
                Some(excuse) => excuse,
                None => self.confirmed(case, mismatch.difference, true),
            },
        }
    }

    /// Why the earlier graph promises nothing about this call.
    fn excuse(&mut self, call: Call, before: &Graph, max_steps: u64) -> Option<TrialResult> {
        let open = |reason: &str| Some(TrialResult::Open(reason.into()));
        if self.lender.expected.is_none() && before.nodes.iter().any(has_lost_its_identity) {
            return open("the test has taken the identity from objects");
        }
        if self.plain.depends_on_addresses(call, &Plan::new(before, max_steps)) {
            return open("its outcome depends on where objects lie");
        }
        self.breaks_stamp(call, before)
    }

    /// The run of the earlier graph. An input that an earlier step got wrong is not held against this one.
    fn standard(&mut self, call: Call, before: &'a Graph, max_steps: u64) -> Result<Execution<'a>, String> {
        let before = self.plain.execute(call, Plan::new(before, max_steps));
        let reference = self.reference.map(|graph| self.plain.execute(call, Plan::new(graph, max_steps)));
        match (&before.outcome, reference) {
            (_, reference) if before.questions + reference.as_ref().map_or(0, |run| run.questions) > 0 => {
                Err(ASKS.into())
            }
            (Err(Stop::Deoptimized(_)), Some(reference)) if reference.outcome.is_ok() => Ok(reference),
            (Err(stop), _) => Err(stop.message().into()),
            (Ok(own), Some(Execution { outcome: Ok(right), .. })) if !call.agree([&right, own]) => {
                Err("the earlier graph already differs from `bytecode` on it".into())
            }
            _ => Ok(before),
        }
    }

    /// A phase may rely on the stamps that it finds.
    fn breaks_stamp(&mut self, call: Call, before: &Graph) -> Option<TrialResult> {
        let run = self.watchful.execute(call, Plan::new(before, TRIAL_STEPS));
        run.wrong_stamp.map(|_| TrialResult::Open("it breaks a stamp of the earlier graph".into()))
    }

    /// Whether one of these nodes of the later graph breaks its stamp, where the earlier graph breaks none.
    pub fn check_stamps(&mut self, case: &Case, [before, after]: [&Graph; 2], nodes: &[NodeId]) -> TrialResult {
        let call = Call::recorded(self.dump, case);
        if let Some(excuse) = self.breaks_stamp(call, before) {
            return excuse;
        }
        let run = self.watchful.execute(call, Plan::new(after, TRIAL_STEPS));
        match (run.wrong_stamp, run.outcome) {
            (Some(wrong), _) if wrong.method == case.method && nodes.contains(&wrong.node) => {
                let path = format!("the stamp of node {} ({})", wrong.node, wrong.kind);
                let difference = Difference { path, expected: wrong.stamp, actual: wrong.value, ..Default::default() };
                self.confirmed(case, difference, false)
            }
            (_, Err(stop)) => TrialResult::Open(stop.message().into()),
            _ => TrialResult::Agree,
        }
    }

    /// No program can show a wrong stamp.
    fn confirmed(&self, case: &Case, difference: Difference, is_visible: bool) -> TrialResult {
        let (args, program) = reproducer::of_made_up(self.dump, case, self.lender, &self.types);
        let program = if is_visible { program } else { String::new() };
        TrialResult::Confirmed(Box::new(Disagreement { stage: String::new(), args, difference, program }))
    }
}

/// Graal itself gives up only the identity of boxes, which are nodes of another class.
fn has_lost_its_identity(node: &Node) -> bool {
    node.kind == "VirtualInstanceNode" && !node.flag("hasIdentity")
}
