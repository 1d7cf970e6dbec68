//! Replays made-up calls on the two graphs of a step. Only this makes a counterexample count.

use super::execution::{Call, Execution, GraphRunner, RunPlan};
use super::stage_judge::{Candidate, StageJudge};
use super::stage_verdict::Decided;
use super::traces::{are_in_step, differing_trace};
use crate::confirm::Reproducer;
use crate::corpus::model::{Origin, Routine, Shows};
use crate::corpus::script::{Effect, Script};
use crate::corpus::{Case, Dump};
use crate::ir::{Graph, LoopEntry, MethodName, Node, NodeId};
use crate::reason::Reason;
use crate::semantics::Stop;
use crate::verdict::{Counterexample, Difference, Disagreement, Excuse, FailingInput};
use std::sync::Arc;

/// For the earlier graph, on a solver's input.
pub(crate) const SOLVER_INPUT_STEPS: u64 = 200_000;
/// Enough to tell that the later graph has run away.
const MAX_LATER_STEPS: u64 = 60_000_000;

/// What the steps of one compilation share.
pub(crate) struct StepReplayer<'a> {
    dump: &'a Dump,
    pub origin: Origin<'a>,
    /// The method's `bytecode` graph.
    reference: Option<&'a Graph>,
    plain: GraphRunner,
    stamp_checking: GraphRunner,
    traced: GraphRunner,
    script: Option<Arc<Script>>,
    /// Its runs end at the first call that they cannot follow.
    shortened: Option<Box<StepReplayer<'a>>>,
}

pub(crate) enum StepReplay {
    Confirmed(Box<Counterexample>),
    Agree,
    /// Why the replay tells nothing.
    Open(Reason),
}

impl From<Excuse> for StepReplay {
    fn from(excuse: Excuse) -> StepReplay {
        StepReplay::Open(excuse.reason(""))
    }
}

impl<'a> StepReplayer<'a> {
    pub fn new(dump: &'a Dump, origin: Origin<'a>, reference: Option<&'a Graph>) -> Self {
        let [plain, stamp_checking, traced] = [false, true, false].map(GraphRunner::new);
        StepReplayer {
            dump,
            origin,
            reference,
            plain,
            stamp_checking,
            traced: traced.traced(Arc::default()),
            script: None,
            shortened: None,
        }
    }

    /// Another, in whose runs the script stands in for some callees and for other threads.
    pub fn scripted(&self, script: Script) -> Self {
        let script = Arc::new(script);
        let [plain, stamp_checking, traced] =
            [false, true, false].map(|checks| GraphRunner::new(checks).traced(script.clone()));
        StepReplayer { reference: None, plain, stamp_checking, traced, script: Some(script), shortened: None, ..*self }
    }

    /// Compares the outcomes and, if those are alike, the traces.
    pub fn compare_all(&mut self, case: &Case, before: Routine<'a>, after: &'a Graph, max_steps: u64) -> StepReplay {
        match self.compare(case, before, after, max_steps) {
            StepReplay::Agree => self.compare_traces(case, before, after, max_steps),
            other => other,
        }
    }

    /// Compares as far as the dump allows. It mostly lacks the callees of a method that nothing has called, and the runs are
    /// then compared up to the first of those.
    pub fn compare_at_least_beginnings(
        &mut self,
        case: &Case,
        before: Routine<'a>,
        after: &'a Graph,
        max_steps: u64,
        with_traces: bool,
    ) -> StepReplay {
        let compare = if with_traces { Self::compare_all } else { Self::compare };
        let whole = compare(self, case, before, after, max_steps);
        if !matches!(whole, StepReplay::Open(_)) || !self.origin.is_only_compiled() {
            return whole;
        }
        let new = |own: &Self| own.scripted(Script { ends_at_unfollowed_call: true, ..Script::default() }).into();
        let shortened = self.shortened.take().unwrap_or_else(|| new(self));
        match self.shortened.insert(shortened).compare_all(case, before, after, max_steps) {
            StepReplay::Open(_) => whole,
            decided => decided,
        }
    }

    fn compare_traces(&mut self, case: &Case, before: Routine<'a>, after: &'a Graph, max_steps: u64) -> StepReplay {
        let call = Call::recorded(self.dump, case);
        match differing_trace(&mut self.traced, call, RunPlan::new(before, max_steps), after) {
            Some(_) if self.breaks_stamp(call, before) => Excuse::EarlierStampBroken.into(),
            Some(difference) => self.confirmed(case, difference, Shows::Trace),
            None => StepReplay::Agree,
        }
    }

    pub fn compare(&mut self, case: &Case, before: Routine<'a>, after: &'a Graph, max_steps: u64) -> StepReplay {
        let call = Call::recorded(self.dump, case);
        let run = match self.run_to_compare_with(call, before, max_steps) {
            Ok(run) => run,
            Err(open) => return open,
        };
        if run.throws_answer_of_vm(self.dump) {
            return Excuse::ExceptionOfVm.into();
        }
        let candidate = Candidate { graph: after, earlier: &[] };
        let mut judge = StageJudge::of_run(call, run, MAX_LATER_STEPS);
        let (run, verdict) = judge.judge(&mut self.plain, candidate, false);
        match verdict.decided {
            _ if run.questions > 0 => Excuse::AsksIfCompiled.into(),
            Decided::Pass => StepReplay::Agree,
            Decided::Open(_, reason) => StepReplay::Open(reason),
            // The later graph may have inlined the call at which the earlier one ends.
            _ if judge.baseline.run.as_ref().is_some_and(|earlier| earlier.trace.is_unfinished())
                && !run.trace.is_unfinished() =>
            {
                Excuse::OtherEvents.into()
            }
            _ if judge.baseline.run.as_ref().is_some_and(|earlier| !are_in_step(earlier, &run)) => {
                match self.compare_traces(case, before, after, max_steps) {
                    StepReplay::Agree => Excuse::OtherEvents.into(),
                    other => other,
                }
            }
            _ if self.origin.is_built_by_test() && before.graph.nodes.iter().any(has_lost_its_identity) => {
                Excuse::LostIdentity.into()
            }
            _ if self.may_trust_callers(before.graph, after) => Excuse::TrustedCaller.into(),
            _ if self.breaks_stamp(call, before) => Excuse::EarlierStampBroken.into(),
            Decided::Mismatch(mismatch) => self.confirmed(case, mismatch.difference, Shows::Outcome),
        }
    }

    /// The run of the earlier graph, or that of `bytecode` where the earlier one cannot go on after it deoptimizes.
    fn run_to_compare_with(
        &mut self,
        call: Call,
        before: Routine<'a>,
        max_steps: u64,
    ) -> Result<Execution<'a>, StepReplay> {
        let before = self.plain.execute(call, RunPlan::new(before, max_steps));
        let reference = self.reference.map(|graph| self.plain.execute(call, RunPlan::new(graph, max_steps)));
        match (&before.outcome, reference) {
            (_, reference) if before.questions + reference.as_ref().map_or(0, |run| run.questions) > 0 => {
                Err(Excuse::AsksIfCompiled.into())
            }
            (Err(Stop::Deoptimized(_)), Some(reference)) if reference.outcome.is_ok() => Ok(reference),
            (Err(stop), _) => Err(StepReplay::Open(stop.reason())),
            (Ok(own), Some(Execution { outcome: Ok(right), .. })) if !call.agree([&right, own]) => {
                Err(Excuse::EarlierStepWrong.into())
            }
            _ => Ok(before),
        }
    }

    /// Whether the step may have put an intrinsic into a method that only the JDK calls.
    fn may_trust_callers(&self, before: &Graph, after: &Graph) -> bool {
        let class = MethodName::parse(self.origin.method()).and_then(|method| self.dump.classes.get(method.class));
        let is_called = |method| after.nodes.iter().any(|node| node.text("targetMethod") == Some(method));
        self.origin.is_only_compiled()
            && class.is_some_and(|class| class.platform)
            && !before.nodes.iter().filter_map(|node| node.text("targetMethod")).all(is_called)
    }

    fn breaks_stamp(&mut self, call: Call, before: Routine) -> bool {
        self.stamp_checking.execute(call, RunPlan::new(before, SOLVER_INPUT_STEPS)).wrong_stamp.is_some()
    }

    /// Whether one of these nodes of the later graph breaks its stamp, where the earlier graph breaks none.
    pub fn check_stamps(&mut self, case: &Case, before: Routine, after: &Graph, nodes: &[NodeId]) -> StepReplay {
        let call = Call::recorded(self.dump, case);
        if self.breaks_stamp(call, before) {
            return Excuse::EarlierStampBroken.into();
        }
        let run = self.stamp_checking.execute(call, RunPlan::new(after, SOLVER_INPUT_STEPS));
        match (run.wrong_stamp, run.outcome) {
            (Some(wrong), _) if wrong.method == case.method && nodes.contains(&wrong.node) => {
                self.confirmed(case, wrong.difference(), Shows::WrongStamp)
            }
            (_, Err(stop)) => StepReplay::Open(stop.reason()),
            _ => StepReplay::Agree,
        }
    }

    fn confirmed(&self, case: &Case, difference: Difference, shows: Shows) -> StepReplay {
        let harmless = Vec::from_iter(self.origin.call().cloned());
        let Reproducer { args, statics, program } =
            Reproducer::of(self.dump, case, &self.origin.parameters(), &harmless);
        let args = match self.origin.loop_entry() {
            Some(entry) => named_slots(&entry, args),
            None => args,
        };
        // No program can show a wrong stamp, do as a script says, or start at a loop.
        let program = if shows == Shows::Outcome && self.script.is_none() && case.entry_bci().is_none() {
            program
        } else {
            String::new()
        };
        let effects = self.script.iter().flat_map(|script| &script.effects).map(Effect::to_string);
        let args = args.into_iter().chain(statics).chain(effects).collect();
        let described = Disagreement { stage: String::new(), args, difference, program };
        let input = FailingInput { call: case.clone(), script: self.script.as_deref().cloned(), shows };
        StepReplay::Confirmed(Box::new(Counterexample { described, input: Some(input) }))
    }
}

/// Graal itself gives up only the identity of boxes, which are nodes of another class.
fn has_lost_its_identity(node: &Node) -> bool {
    node.kind == "VirtualInstanceNode" && !node.flag("hasIdentity")
}

/// The live slots of a frame, each with its name.
fn named_slots(entry: &LoopEntry, values: Vec<String>) -> Vec<String> {
    let live = values.into_iter().enumerate().filter(|(slot, _)| entry.live_type(*slot).is_some());
    let named = live.map(|(slot, value)| match slot.checked_sub(entry.locals.len()) {
        Some(lock) => format!("lock {lock} = {value}"),
        None => format!("local {slot} = {value}"),
    });
    named.collect()
}
