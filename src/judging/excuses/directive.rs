//! `GraalDirectives.inCompiledCode()` is false in the JVM's own call, and Graal's parser folds it to true. So compiled code
//! is held against further runs of `bytecode`, with the answers that it can have got.

use crate::interp::{Answers, IN_COMPILED_CODE};
use crate::judging::baseline::Baseline;
use crate::judging::execution::{Call, GraphRunner, RunPlan};
use crate::judging::stage_verdict::StageVerdict;
use crate::verdict::Excuse;
use rustc_hash::{FxHashMap, FxHashSet};

/// For up to this many calls of the directive, every mix of answers is tried.
const FEW_QUESTIONS: u64 = 4;
/// The most steps that trying mixes of answers may take.
const MIXING_STEPS: u64 = 50_000_000;

/// The runs of `bytecode` so far, by their answers.
#[derive(Default)]
pub(in crate::judging) struct OtherAnswers<'a>(FxHashMap<u64, Baseline<'a>>);

impl<'a> OtherAnswers<'a> {
    /// What `bytecode` does with these answers.
    pub fn baseline<'b>(
        &'b mut self,
        runner: &mut GraphRunner,
        own: &'b Baseline<'a>,
        answers: u64,
    ) -> &'b Baseline<'a> {
        let Some(bytecode) = own.run.as_ref().filter(|_| answers != 0) else { return own };
        let plan = RunPlan { answers, ..bytecode.plan.repeated() };
        self.0.entry(answers).or_insert_with(|| Baseline::of_run(own.call, runner.execute(own.call, plan)))
    }

    /// The answers are true, except where the code `may_mix` with the JVM's interpreter: in a call that was not inlined,
    /// or after a deoptimization.
    pub fn judge(
        &mut self,
        runner: &mut GraphRunner,
        own: &Baseline<'a>,
        may_mix: bool,
        judge: impl Fn(&mut GraphRunner, &Baseline) -> StageVerdict,
    ) -> StageVerdict {
        let noted = |verdict: StageVerdict, other: &Baseline| {
            let is_same =
                own.expected().zip(other.expected()).is_some_and(|(own_end, end)| own.call.agree([own_end, end]));
            if verdict.passes() && !is_same { verdict.with(Excuse::OtherAnswers) } else { verdict }
        };
        let compiled = self.baseline(runner, own, Answers::ALL_TRUE);
        let (steps, questions) = compiled.run.as_ref().map_or((0, 0), |run| (run.steps, run.questions));
        if !own.verdict.passes() || !compiled.verdict.passes() {
            let verdict = judge(runner, own);
            let is_doubtful = verdict.mismatch().is_some() && own.verdict.mismatch().is_none();
            return if is_doubtful { StageVerdict::excused(Excuse::UnknownAnswers) } else { verdict };
        }
        let verdict = judge(runner, compiled);
        if verdict.passes() || !may_mix {
            return noted(verdict, compiled);
        }
        let questions = questions.max(own.questions());
        let mixes: Vec<u64> = match questions {
            ..=FEW_QUESTIONS => (0..1 << questions).collect(),
            _ => (0..questions.min(64)).map(|before_deoptimizing| (1 << before_deoptimizing) - 1).collect(),
        };
        let affordable = (MIXING_STEPS / steps.max(1)).max(1) as usize;
        let mut is_complete = questions <= FEW_QUESTIONS && mixes.len() <= affordable;
        for answers in mixes.into_iter().take(affordable) {
            let mixed = self.baseline(runner, own, answers);
            let against_mix = judge(runner, mixed);
            if against_mix.passes() {
                return noted(against_mix, mixed);
            }
            is_complete &= mixed.run.is_some() && mixed.questions() <= questions && against_mix.mismatch().is_some();
        }
        if is_complete || verdict.mismatch().is_none() {
            verdict
        } else {
            StageVerdict::excused(Excuse::UnknownAnswers)
        }
    }
}

/// Whether `bytecode` stopped early, and so may not have come to a directive that explains a mismatch.
pub(in crate::judging) fn may_be_unmet(baseline: &Baseline) -> bool {
    baseline.own_outcome().is_none() && may_call_directive(baseline.call)
}

fn may_call_directive(call: Call) -> bool {
    let mut pending = vec![call.case.method.as_str()];
    let mut seen = FxHashSet::default();
    while let Some(method) = pending.pop() {
        let nodes = call.dump.graph_of_method(method).into_iter().flat_map(|graph| &graph.nodes);
        pending.extend(nodes.filter_map(|node| node.text("targetMethod")).filter(|callee| seen.insert(*callee)));
    }
    seen.contains(IN_COMPILED_CODE)
}
