//! What a stage is held against, and which differences from it are excused.
//!
//! The rule throughout: a later stage has no excuse that `bytecode` lacked.

use super::approximated::{Doubts, Nudged, nudge};
use super::compare::Rules;
use super::execution::{Call, Execution, Executor};
use super::objects::thrown;
use super::result::Verdict;
use super::ruling::{Breakdown, Ruling};
use crate::corpus::Outcome;
use crate::interp::Stop;

/// Among a case's statics, it says that the JVM's outcome may hold what another thread did.
pub(crate) const OTHERS_RAN: &str = "java.lang.Thread.<othersRan>:boolean";

/// How many times the steps of `bytecode` a later stage may take. Lowering spells one node out in about ten, and the
/// copy of an array, which `bytecode` counts in blocks, in many more.
const RUNAWAY_FACTOR: u64 = 256;
/// What any later stage may take on top, however little `bytecode` does.
const RUNAWAY_MARGIN: u64 = 50_000;
/// In so few steps, `bytecode` comes nowhere near the budget of the heap or the stack.
const FEW_STEPS: u64 = 1_000_000;

/// The right outcome of a call, and how `bytecode` fared on it.
pub(super) struct Standard<'a> {
    /// Absent where no JVM made the call, so that the outcome of `bytecode` takes its place.
    jvms: Option<&'a Outcome>,
    /// Absent if it has no graph.
    pub bytecode: Option<Execution<'a>>,
    /// On `bytecode`.
    pub ruling: Ruling,
}

impl<'a> Standard<'a> {
    /// What the JVM did. `bytecode` is held against that too.
    pub fn of_jvm(
        executor: &mut Executor,
        call: Call,
        expected: &'a Outcome,
        mut bytecode: Result<Execution<'a>, Stop>,
    ) -> Standard<'a> {
        if let (Ok(run), true) = (&mut bytecode, call.case.statics.contains_key(OTHERS_RAN)) {
            run.approximations.bequeath("that no other thread writes during the call");
        }
        let unruled = Ruling::Open(Verdict::Unsupported, String::new());
        let alone = Standard { jvms: Some(expected), bytecode: None, ruling: unruled };
        let ruling = bytecode.as_ref().map_or_else(Ruling::stopped, |run| alone.hold(executor, call, run));
        Standard { ruling, bytecode: bytecode.ok(), ..alone }
    }

    /// What `bytecode` does.
    pub fn of_bytecode(run: Execution<'a>) -> Standard<'a> {
        let ruling = run.outcome.as_ref().map_or_else(Ruling::stopped, |_| Ruling::Pass);
        Standard { jvms: None, bytecode: Some(run), ruling }
    }

    pub fn expected(&self) -> Option<&Outcome> {
        self.jvms.or_else(|| self.bytecode_outcome())
    }

    pub fn bytecode_outcome(&self) -> Option<&Outcome> {
        self.bytecode.as_ref()?.outcome.as_ref().ok()
    }

    /// The run of `bytecode`, if it gave the right outcome.
    pub fn passing_run(&self) -> Option<&Execution<'a>> {
        self.bytecode.as_ref().filter(|_| self.ruling.passes())
    }

    /// The steps beyond which a later stage has run away.
    pub fn runaway_steps(&self) -> Option<u64> {
        Some(self.passing_run()?.steps.saturating_mul(RUNAWAY_FACTOR).saturating_add(RUNAWAY_MARGIN))
    }

    pub fn hold(&self, executor: &mut Executor, call: Call, run: &Execution) -> Ruling {
        let Some(expected) = self.expected() else { return self.ruling.clone() };
        let actual = match &run.outcome {
            Ok(actual) => actual,
            Err(stop) => return self.hold_stop(executor, call, expected, run, stop),
        };
        let Some(first) = call.compare([expected, actual], Rules::default()) else { return Ruling::Pass };
        if self.bytecode_outcome().is_some_and(|bytecodes| call.agree([bytecodes, actual])) {
            return self.ruling.clone();
        }
        // A program that reads outside its objects gets whatever lies there, and no graph can be held to that.
        if self.bytecode.as_ref().is_some_and(|run| matches!(run.outcome, Err(Stop::WildAccess(_)))) {
            return self.ruling.clone();
        }
        let excuse = self.jvm_ran_out(call).or_else(|| self.hold_approximated(executor, call, [expected, actual], run));
        excuse.unwrap_or_else(|| Ruling::differs(call, first, [expected, actual]))
    }

    fn hold_stop(
        &self,
        executor: &mut Executor,
        call: Call,
        expected: &Outcome,
        run: &Execution,
        stop: &Stop,
    ) -> Ruling {
        match (stop, self.passing_run()) {
            // It may be the program's own use of `Unsafe`, unless `bytecode` got to its end without.
            (Stop::WildAccess(_), _) if self.bytecode_outcome().is_none() => Ruling::stopped(stop),
            (Stop::Crashed(how) | Stop::WildAccess(how), _) => {
                let excuse = self.jvm_ran_out(call).or_else(|| self.excuse_crash(executor, call, expected, run));
                excuse.unwrap_or_else(|| Ruling::broke_down(call, expected, Breakdown::Crash, how))
            }
            (Stop::Exhausted(budget), Some(bytecode)) => {
                let needs = format!("where `bytecode` ends after {} steps", bytecode.steps);
                let how = match run.ran_out_of_steps() {
                    true if self.runaway_steps().is_some_and(|limit| run.steps > limit) => {
                        format!("more than {} steps, {needs}", run.plan.max_steps)
                    }
                    false if bytecode.steps <= FEW_STEPS => format!("{budget}, {needs}"),
                    _ => return Ruling::stopped(stop),
                };
                Ruling::broke_down(call, expected, Breakdown::Runaway, &how)
            }
            _ => Ruling::stopped(stop),
        }
    }

    /// How large the JVM's stack or heap was is no part of the semantics. But if `bytecode` passes, the code itself threw.
    pub fn jvm_ran_out(&self, call: Call) -> Option<Ruling> {
        let expected = self.jvms.filter(|_| !self.ruling.passes())?;
        let budget = match thrown(expected, &mut call.before())?.class.as_str() {
            "java.lang.StackOverflowError" => "stack",
            "java.lang.OutOfMemoryError" => "heap",
            _ => return None,
        };
        Some(Ruling::Open(Verdict::Exhausted, format!("{budget} budget: the JVM's own ran out")))
    }

    /// An approximated value may have led the code astray, unless `bytecode` got to its end all the same.
    fn excuse_crash(&self, executor: &mut Executor, call: Call, expected: &Outcome, run: &Execution) -> Option<Ruling> {
        let name = run.approximations.names.first().filter(|_| self.bytecode_outcome().is_none())?;
        match nudge(executor, call, run, expected) {
            Nudged::Fits => Some(Ruling::Pass),
            Nudged::NoneFits if !run.approximations.unbounded => None,
            Nudged::NoneFits | Nudged::Undecided => Some(Ruling::approximated(name)),
        }
    }

    /// The ruling on outcomes that differ, unless approximations play no part in it.
    fn hold_approximated(
        &self,
        executor: &mut Executor,
        call: Call,
        outcomes: [&Outcome; 2],
        run: &Execution,
    ) -> Option<Ruling> {
        // Where `bytecode` stands in for the JVM, its approximations blur the standard.
        let stand_in = self.bytecode.as_ref().filter(|_| self.jvms.is_none());
        let inherited = self.bytecode.as_ref().filter(|run| run.approximations.is_inherited);
        let blurred = || [Some(run), stand_in.or(inherited)].into_iter().flatten();
        let name = blurred().find_map(|run| run.approximations.names.first())?;
        let is_bounded = blurred().all(|run| !run.approximations.unbounded);
        // The interpreter gives both graphs the same inexact results. Only a call that Graal folded has the JVM's.
        let inexact = run.approximations.inexact_results;
        let nothing_is_folded = self.passing_run().is_some_and(|other| other.approximations.inexact_results == inexact);
        if nothing_is_folded && is_bounded {
            return None;
        }
        if !nothing_is_folded && inexact > 0 && stand_in.is_none() {
            match nudge(executor, call, run, outcomes[0]) {
                Nudged::Fits => return Some(Ruling::Pass),
                Nudged::NoneFits if is_bounded => return None,
                Nudged::NoneFits | Nudged::Undecided => {}
            }
        }
        // Without a second opinion, a few other values cannot show that a place does not depend on them.
        let Some(mut doubts) = self.doubts(call) else { return Some(Ruling::approximated(name)) };
        blurred().for_each(|run| doubts.add_moving(executor, call, run));
        Some(match doubts.unexplained(call, outcomes, Rules::default()) {
            Some(found) => Ruling::differs(call, found, outcomes),
            None => Ruling::approximated(name),
        })
    }

    /// The places that `bytecode` does not get right either, if it has an outcome.
    pub fn doubts(&self, call: Call) -> Option<Doubts> {
        let mut doubts = Doubts::default();
        doubts.add_differing(call, [self.expected()?, self.bytecode_outcome()?]);
        Some(doubts)
    }
}
