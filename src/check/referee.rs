//! Runs the later stages of one call, each with the steps that it deserves, and rules on them.

use super::ahead::{Ahead, LONG_RUN};
use super::execution::{Call, Execution, Executor, Plan};
use super::result::Verdict;
use super::ruling::Ruling;
use super::standard::Standard;
use crate::corpus::{Object, Outcome};
use crate::interp::memory::split_address;
use crate::interp::{Answers, IN_COMPILED_CODE, Stop};
use crate::ir::{Graph, Kind, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// For up to this many calls of the directive, every mix of answers is tried.
const FEW_QUESTIONS: u64 = 4;
/// The most steps that trying mixes of answers may take.
const MIXING_STEPS: u64 = 50_000_000;
/// Once a stage has used up the budget, each of the rest gets only this part of it.
const SHARE_AFTER_EXHAUSTION: u64 = 64;
/// A smaller budget is soon spent, so `bytecode` leaves the next stage the whole of it.
const LARGE_BUDGET: u64 = 50_000_000;

pub(super) struct Referee<'a> {
    pub call: Call<'a>,
    /// For a call that runs in the JVM's interpreter.
    pub standard: Standard<'a>,
    /// For other answers of `inCompiledCode()`.
    answering: FxHashMap<u64, Standard<'a>>,
    max_steps: u64,
    is_budget_spent: bool,
    /// A graph that was not lowered yet has turned an object into a number.
    takes_addresses: bool,
    ahead: Ahead<'a>,
}

impl<'a> Referee<'a> {
    pub fn new(call: Call<'a>, standard: Standard<'a>, max_steps: u64) -> Referee<'a> {
        let (answering, ahead) = Default::default();
        let is_budget_spent =
            max_steps >= LARGE_BUDGET && standard.bytecode.as_ref().is_some_and(Execution::ran_out_of_steps);
        Referee { call, standard, answering, max_steps, is_budget_spent, takes_addresses: false, ahead }
    }

    /// Lets other threads start on the graphs that will be tried and counted next, if the call is long and ends.
    pub fn look_ahead(&mut self, executor: &mut Executor, graphs: impl Iterator<Item = &'a Graph>) {
        if self.standard.bytecode.as_ref().is_some_and(|run| run.steps >= LONG_RUN && run.outcome.is_ok()) {
            let max_steps = self.runaway_steps(executor).unwrap_or(u64::MAX).min(self.budget());
            let plans = graphs.map(|graph| Plan { is_counted: true, ..Plan::new(graph, max_steps) });
            self.ahead.prepare(executor, self.call, plans);
        }
    }

    /// Forgets what stages that ran out of turn have spent, after a `bytecode` that passed.
    pub fn start_over(&mut self) {
        self.is_budget_spent = false;
    }

    fn budget(&self) -> u64 {
        if self.is_budget_spent { self.max_steps / SHARE_AFTER_EXHAUSTION } else { self.max_steps }
    }

    /// Runs a later stage, and rules on it.
    pub fn try_stage(
        &mut self,
        executor: &mut Executor,
        graph: &'a Graph,
        is_counted: bool,
    ) -> (Execution<'a>, Ruling) {
        let budget = self.budget();
        let runaway = self.runaway_steps(executor);
        let max_steps = runaway.map_or(budget, |limit| limit.min(budget));
        let run = self.ahead.execute(executor, self.call, Plan { is_counted, ..Plan::new(graph, max_steps) });
        let call = self.call;
        let hold = |executor: &mut Executor, standard: &Standard| standard.hold(executor, call, &run);
        let ruling = match (self.questions(), &run.outcome) {
            (0, Ok(_)) => self.unless_directive_is_unmet(hold(executor, &self.standard)),
            (_, Ok(_)) => self.rule_by_answers(executor, run.resumed || run.questions > 0, hold),
            // What `bytecode` needs with the answer false says nothing about a stage that got true.
            (1.., Err(stop @ Stop::Exhausted(_))) if runaway != Some(max_steps) => Ruling::stopped(stop),
            (_, Err(_)) => hold(executor, &self.standard),
        };
        let ruling = self.unless_address_shows(ruling, &run);
        let spends_budget = run.ran_out_of_steps() && ruling.mismatch().is_none();
        if spends_budget && std::mem::replace(&mut self.is_budget_spent, true) {
            let reason = format!("step budget: more than {budget} steps, after an earlier stage used up --max-steps");
            return (run, Ruling::Open(Verdict::Exhausted, reason));
        }
        (run, ruling)
    }

    /// How often `bytecode` asks whether it is compiled code.
    pub fn questions(&self) -> u64 {
        self.standard.bytecode.as_ref().map_or(0, |run| run.questions)
    }

    fn runaway_steps(&mut self, executor: &mut Executor) -> Option<u64> {
        let interpreted = self.standard.runaway_steps()?;
        if self.questions() == 0 {
            return Some(interpreted);
        }
        Some(self.answering(executor, Answers::ALL_TRUE).runaway_steps()?.max(interpreted))
    }

    /// What `bytecode` does with these answers.
    fn answering(&mut self, executor: &mut Executor, answers: u64) -> &Standard<'a> {
        let Some(bytecode) = self.standard.bytecode.as_ref().filter(|_| answers != 0) else { return &self.standard };
        let run = || Standard::of_bytecode(executor.execute(self.call, Plan { answers, ..bytecode.plan.repeated() }));
        self.answering.entry(answers).or_insert_with(run)
    }

    /// Holds compiled code against `bytecode` with the answers that it can have got. Those are true, except where it
    /// `may_mix` with the JVM's interpreter: in a call that was not inlined, or after a deoptimization.
    pub fn rule_by_answers(
        &mut self,
        executor: &mut Executor,
        may_mix: bool,
        hold: impl Fn(&mut Executor, &Standard) -> Ruling,
    ) -> Ruling {
        let is_replayed_rightly = self.standard.ruling.passes();
        let compiled = self.answering(executor, Answers::ALL_TRUE);
        let (steps, questions) = compiled.bytecode.as_ref().map_or((0, 0), |run| (run.steps, run.questions));
        let (is_known, ruling) = (is_replayed_rightly && compiled.ruling.passes(), hold(executor, compiled));
        if is_known && (ruling.passes() || !may_mix) {
            return ruling;
        }
        if !is_known {
            return match hold(executor, &self.standard) {
                Ruling::Mismatch(_) if self.standard.ruling.mismatch().is_none() => unknown_answers(),
                other => other,
            };
        }
        let questions = questions.max(self.questions());
        let mixes: Vec<u64> = match questions {
            ..=FEW_QUESTIONS => (0..1 << questions).collect(),
            _ => (0..questions.min(64)).map(|before_deoptimizing| (1 << before_deoptimizing) - 1).collect(),
        };
        let affordable = (MIXING_STEPS / steps.max(1)).max(1) as usize;
        let mut is_complete = questions <= FEW_QUESTIONS && mixes.len() <= affordable;
        for answers in mixes.into_iter().take(affordable) {
            let standard = self.answering(executor, answers);
            is_complete &= standard.bytecode.as_ref().is_some_and(|run| run.questions <= questions);
            match hold(executor, standard) {
                Ruling::Pass => return Ruling::Pass,
                other => is_complete &= other.mismatch().is_some(),
            }
        }
        if is_complete || ruling.mismatch().is_none() { ruling } else { unknown_answers() }
    }

    /// A plugin of the parser can make a method give an object's address, which its bytecodes cannot. Where only lowering
    /// takes addresses, one in the outcome is a fault.
    fn unless_address_shows(&mut self, ruling: Ruling, run: &Execution) -> Ruling {
        let ran_any = |kinds: &[Kind]| kinds.iter().any(|kind| run.kinds.contains(*kind));
        self.takes_addresses |= ran_any(&[Kind::WordCast]) && !ran_any(&[Kind::Read, Kind::FloatingRead, Kind::Write]);
        let shows = ruling.mismatch().is_some_and(|found| found.actual.as_ref().is_ok_and(holds_address));
        if shows && self.takes_addresses { Ruling::approximated("the address of an object") } else { ruling }
    }

    /// If `bytecode` stopped early, it may not have come to a directive that explains a mismatch.
    fn unless_directive_is_unmet(&self, ruling: Ruling) -> Ruling {
        let is_unmet = ruling.mismatch().is_some() && self.standard.bytecode_outcome().is_none();
        if is_unmet && may_call_directive(self.call) { unknown_answers() } else { ruling }
    }
}

fn holds_address(outcome: &Outcome) -> bool {
    let in_objects = outcome.heap.values().flat_map(Object::values);
    let mut values = in_objects.chain(outcome.statics.values()).chain([outcome.ending.value()]);
    values.any(|value| matches!(value, Value::Long(bits) if split_address(*bits as u64).is_some()))
}

fn unknown_answers() -> Ruling {
    Ruling::Open(Verdict::Unsupported, "GraalDirectives.inCompiledCode(): the result may depend on its answers".into())
}

fn may_call_directive(call: Call) -> bool {
    let mut pending = vec![call.case.method.as_str()];
    let mut seen = FxHashSet::default();
    while let Some(method) = pending.pop() {
        let nodes = call.dump.typed_method_graph(method).into_iter().flat_map(|graph| &graph.nodes);
        pending.extend(nodes.filter_map(|node| node.text("targetMethod")).filter(|callee| seen.insert(*callee)));
    }
    seen.contains(IN_COMPILED_CODE)
}
