//! Runs each stage of a case, and gives the verdicts.

use super::compare::{Divergence, Rules, compare, object_after};
use super::details::{Detailed, StageDetails};
use super::digest::GraphDigest;
use super::stamps::StampChecker;
use super::{CaseResult, Difference, Options, Side, StageResult, Verdict, WrongStamp, describe};
use crate::corpus::{Case, CaseStage, Dump, Ending, Outcome};
use crate::interp::{Approximations, Coverage, FunctionId, Machine, Program, Recorded, Stop, without_graph};
use crate::ir::{Graph, KindSet, Value};
use rustc_hash::FxHashMap;

/// The most steps that trying the other results of approximated calls may take, for one stage.
const RETRY_STEPS: u64 = 50_000_000;

/// Replays cases of one dump, translating each graph once.
pub(super) struct Judge<'d> {
    pub dump: &'d Dump,
    pub options: &'d Options,
    pub coverage: Coverage,
    program: Program,
    /// The translation of a method's stage, by the address of its graph.
    functions: FxHashMap<(&'d str, usize), Result<FunctionId, Stop>>,
    /// For the addresses of two graphs, whether they run alike.
    twins: FxHashMap<[usize; 2], bool>,
    digests: FxHashMap<usize, GraphDigest>,
    stamps: StampChecker,
}

/// One run of one graph.
pub(super) struct Execution {
    pub outcome: Result<Outcome, Stop>,
    pub approximations: Approximations,
    pub steps: u64,
    kinds: KindSet,
    wrong_stamp: Option<WrongStamp>,
}

/// What a stage that disagrees with the JVM did.
#[derive(Clone)]
pub(super) struct Mismatch {
    difference: Difference,
    actual: Option<Outcome>,
}

impl<'d> Judge<'d> {
    pub fn new(dump: &'d Dump, options: &'d Options) -> Self {
        let program = Program::new(options.check_stamps);
        Judge {
            dump,
            options,
            program,
            coverage: Coverage::default(),
            functions: FxHashMap::default(),
            twins: FxHashMap::default(),
            digests: FxHashMap::default(),
            stamps: StampChecker::default(),
        }
    }

    /// The result of a case, unless it lacks the stage that the options ask for.
    pub fn judge(&mut self, case: &'d Case) -> Option<Detailed> {
        let mut stages = self.dump.stages(case);
        stages.retain(|stage| self.options.stage.as_ref().is_none_or(|name| *name == stage.name));
        stages.first()?;
        let mut detailed = Detailed::from(CaseResult::of(case));
        for (index, stage) in stages.iter().enumerate() {
            let judged = match stages[..index].iter().position(|earlier| self.are_twins(earlier, stage)) {
                Some(earlier) => detailed.stages[earlier].clone(),
                None => self.judge_stage(case, stage, &mut detailed.summary),
            };
            let graph = stage.graph.as_ref().ok();
            let graph =
                graph.map(|graph| *self.digests.entry(address(graph)).or_insert_with(|| GraphDigest::of(graph)));
            let details = StageDetails { graph, ..StageDetails::default() };
            detailed.push_stage(StageResult { name: stage.name.as_str().into(), ..judged }, details);
        }
        let result = &mut detailed.summary;
        let deciding =
            result.stages.iter().find(|stage| stage.verdict == Verdict::Mismatch).unwrap_or(&result.stages[0]);
        result.verdict = if deciding.verdict == Verdict::Deoptimized { Verdict::Unsupported } else { deciding.verdict };
        result.reason = deciding.reason.clone();
        result.disagreements.extend(self.explore(case));
        Some(detailed)
    }

    /// Whether running one stage tells how the other ends.
    fn are_twins(&mut self, first: &CaseStage, second: &CaseStage) -> bool {
        let (Ok(first), Ok(second)) = (&first.graph, &second.graph) else { return false };
        first.nodes.len() == second.nodes.len()
            && *self.twins.entry([address(first), address(second)]).or_insert_with(|| first.runs_like(second))
    }

    /// Also adds what the stage shows to the case's result.
    fn judge_stage(&mut self, case: &'d Case, stage: &CaseStage<'d>, result: &mut CaseResult) -> StageResult {
        let mut coverage = std::mem::take(&mut self.coverage);
        let execution = self.execute(case, stage, &case.args, self.options.max_steps, Vec::new(), &mut coverage);
        self.coverage = coverage;
        for name in &execution.approximations.names {
            if !result.approximations.iter().any(|known| known == name) {
                result.approximations.push((*name).into());
            }
        }
        result
            .wrong_stamps
            .extend(execution.wrong_stamp.clone().map(|wrong| WrongStamp { stage: stage.name.clone(), ..wrong }));
        let (judged, mismatch) = self.assess(case, stage, &execution);
        match mismatch {
            _ if result.first_bad_stage.is_some() => {}
            None => result.executed.extend(execution.kinds.iter()),
            Some(Mismatch { difference, actual }) => {
                result.first_bad_stage = Some(stage.name.clone());
                result.compiled_sides_with = self.side_of_compiled_code(case, actual.as_ref());
                (result.difference, result.executed) = (Some(Box::new(difference)), execution.kinds);
            }
        }
        judged
    }

    pub fn execute(
        &mut self,
        case: &'d Case,
        stage: &CaseStage<'d>,
        args: &[Value],
        max_steps: u64,
        nudges: Vec<i64>,
        coverage: &mut Coverage,
    ) -> Execution {
        let source = &mut Recorded { dump: self.dump, case };
        let function = stage_graph(case, stage).and_then(|graph| {
            let translate = || self.program.translate(&case.method, graph);
            self.functions.entry((&case.method, address(graph))).or_insert_with(translate).clone()
        });
        let mut machine = Machine::new(&mut self.program, source, max_steps);
        machine.vm.approximations.nudges = nudges;
        let mut wrong_stamp = None;
        let observer = &mut |machine: &mut Machine, node, value| {
            if wrong_stamp.is_none() {
                wrong_stamp = self.stamps.check(machine, node, value);
            }
        };
        let outcome = function.and_then(|function| machine.call(function, args, observer));
        let (approximations, steps) = (std::mem::take(&mut machine.vm.approximations), machine.steps());
        Execution { outcome, approximations, steps, kinds: machine.finish(coverage), wrong_stamp }
    }

    /// Holds an execution against what the JVM did.
    pub fn assess(
        &mut self,
        case: &'d Case,
        stage: &CaseStage<'d>,
        execution: &Execution,
    ) -> (StageResult, Option<Mismatch>) {
        let ended = |verdict, reason: &str| StageResult {
            verdict,
            reason: Some(reason.replace(['\n', '\r'], " ")),
            ..StageResult::default()
        };
        let before = &mut Recorded { dump: self.dump, case };
        let (expected, actual) = match (&case.expected, &execution.outcome) {
            (_, Err(Stop::Unsupported(reason))) => return (ended(Verdict::Unsupported, reason), None),
            (_, Err(Stop::Exhausted(reason))) => return (ended(Verdict::Exhausted, reason), None),
            (_, Err(Stop::Invalid(reason))) => return (ended(Verdict::Invalid, reason), None),
            (_, Err(Stop::Deoptimized(reason))) => return (ended(Verdict::Deoptimized, reason), None),
            (None, _) => {
                return (ended(Verdict::Invalid, "ill-formed case: it has neither `expected` nor `skipped`"), None);
            }
            (Some(expected), actual) => (expected, actual),
        };
        let difference = match actual {
            Err(crash) => {
                let (actual, expected_outcome) =
                    (format!("crashed: {}", crash.message()), describe::describe_expected(self.dump, case));
                let (path, expected) = ("outcome".into(), describe::ending(expected, before));
                Difference { path, expected, actual_outcome: format!("{actual}\n"), actual, expected_outcome }
            }
            Ok(actual) => match self.differs(case, expected, actual, 0) {
                None => return (StageResult::default(), None),
                Some(found) => describe::difference(found, [expected, actual], &case.args, before),
            },
        };
        if let Some(budget) = jvm_ran_out(expected, before) {
            return (ended(Verdict::Exhausted, &format!("{budget} budget: the JVM's own ran out")), None);
        }
        match self.allowed_by_approximation(case, stage, expected, execution) {
            Some(true) => (StageResult::default(), None),
            None => (
                ended(
                    Verdict::Unsupported,
                    &format!("approximation of {}: the result differs", execution.approximations.names[0]),
                ),
                None,
            ),
            Some(false) => {
                let reason =
                    format!("{}: expected {}, got {}", difference.path, difference.expected, difference.actual);
                (ended(Verdict::Mismatch, &reason), Some(Mismatch { difference, actual: actual.clone().ok() }))
            }
        }
    }

    fn differs(&self, case: &Case, expected: &Outcome, actual: &Outcome, ulps: u64) -> Option<Divergence> {
        compare(
            [expected, actual],
            &case.args,
            &mut Recorded { dump: self.dump, case },
            Rules { ulps, ..Rules::default() },
        )
    }

    /// Whether some result that the specification allows for the approximated calls gives the JVM's outcome.
    /// `None` if that cannot be decided.
    fn allowed_by_approximation(
        &mut self,
        case: &'d Case,
        stage: &CaseStage<'d>,
        expected: &Outcome,
        execution: &Execution,
    ) -> Option<bool> {
        let approximations = &execution.approximations;
        if approximations.names.is_empty() {
            return Some(false);
        }
        let mut choices: Vec<Vec<i64>> = vec![Vec::new()];
        let tolerances = approximations.tolerances();
        for tolerance in tolerances.iter().flatten().copied() {
            let extend = |choice: Vec<i64>| (-tolerance..=tolerance).map(move |nudge| [&choice[..], &[nudge]].concat());
            choices = choices.into_iter().flat_map(extend).collect();
        }
        if tolerances.is_none() || execution.steps.saturating_mul(choices.len() as u64) > RETRY_STEPS {
            let ulps = approximations.inexact_results.min(32) * 2;
            return self.differs(case, expected, execution.outcome.as_ref().ok()?, ulps).is_none().then_some(true);
        }
        choices.sort_by_key(|choice| choice.iter().map(|nudge| nudge.abs()).sum::<i64>());
        let mut conclusive = !approximations.unbounded;
        for nudges in choices.into_iter().skip(1) {
            let calls = nudges.len();
            let retry = self.execute(case, stage, &case.args, self.options.max_steps, nudges, &mut Coverage::default());
            match &retry.outcome {
                Ok(actual) if self.differs(case, expected, actual, 0).is_none() => return Some(true),
                Ok(_) => conclusive &= retry.approximations.tolerances().is_some_and(|used| used.len() <= calls),
                Err(_) => conclusive = false,
            }
        }
        conclusive.then_some(false)
    }

    /// Only the returned value or exception of the compiled code is known, so only those are compared.
    fn side_of_compiled_code(&self, case: &Case, actual: Option<&Outcome>) -> Option<Side> {
        let compiled = case.compiled.as_ref()?;
        let agrees = |outcome: &Outcome| {
            let mut ending = Outcome { statics: Default::default(), ..outcome.clone() };
            ending.heap.retain(|id, _| matches!(id, crate::ir::ObjectId::New(_)));
            self.differs(case, compiled, &ending, 0).is_none()
        };
        match (agrees(case.expected.as_ref()?), actual.is_some_and(agrees)) {
            (true, true) => None,
            (true, false) => Some(Side::Jvm),
            (false, true) => Some(Side::Graph),
            (false, false) => Some(Side::Neither),
        }
    }
}

fn address(graph: &Graph) -> usize {
    std::ptr::from_ref(graph).addr()
}

/// The graph to run for a stage, or why the case cannot run there.
pub(super) fn stage_graph<'d>(case: &Case, stage: &CaseStage<'d>) -> Result<&'d Graph, Stop> {
    match (&case.skipped, &stage.graph) {
        (Some(reason), _) => Err(Stop::Unsupported(reason.clone())),
        (None, Err(reason)) if reason.starts_with("the dump lacks") => {
            Err(Stop::Invalid(format!("ill-formed case: {reason}")))
        }
        (None, Err(reason)) => Err(without_graph(&case.method, reason)),
        (None, Ok(graph)) => Ok(graph),
    }
}

/// The budget that the JVM's exception says ran out. How large that was is no part of the semantics.
fn jvm_ran_out(expected: &Outcome, before: &mut Recorded) -> Option<&'static str> {
    let Ending::Threw(exception) = &expected.ending else { return None };
    match object_after(expected, exception.object()?, before)?.class.as_str() {
        "java.lang.StackOverflowError" => Some("stack"),
        "java.lang.OutOfMemoryError" => Some("heap"),
        _ => None,
    }
}
