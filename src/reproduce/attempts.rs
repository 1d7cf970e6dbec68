//! Tries one way after another to warm a method up, until the compiled code differs from the interpreter.

use super::lab::Lab;
use crate::confirm::{Calls, KEEP_UNSEEN_BRANCHES, WarmUp};
use anyhow::{Context, Result, anyhow, ensure};

/// One run of the program in both ways.
pub(super) struct Attempt {
    pub warm_up: WarmUp,
    pub is_direct: bool,
    pub interpreted: String,
    pub compiled: String,
}

impl WarmUp {
    pub(super) fn flags(&self) -> Option<String> {
        self.keeps_unseen_branches.then(|| KEEP_UNSEEN_BRANCHES.into())
    }
}

/// The simplest comes first. But a fault of a loop or a speculation needs code that has seen only harmless calls, and its
/// failing call may take seconds.
pub(super) fn warm_ups(harmless: usize, needs_profile: bool) -> Vec<WarmUp> {
    let keeping = |harmless, has_failing| WarmUp { harmless, has_failing, keeps_unseen_branches: true };
    let pruning = |warm_up| WarmUp { keeps_unseen_branches: false, ..warm_up };
    let (only_failing, all) = (keeping(0..0, true), keeping(0..harmless, false));
    let mut ways = Vec::from_iter((!needs_profile).then(|| only_failing.clone()));
    if harmless > 0 {
        ways.extend([all.clone(), pruning(all)]);
        ways.extend((0..harmless).filter(|_| harmless > 1).map(|index| keeping(index..index + 1, false)));
        ways.push(keeping(0..harmless, true));
    }
    ways.extend(needs_profile.then(|| only_failing.clone()));
    ways.push(pruning(only_failing));
    ways
}

/// The attempt that shows a difference, or else the first in which Graal compiled the method.
pub(super) fn search(
    lab: &Lab,
    calls: &Calls,
    ways: &[WarmUp],
    jit_flags: &[String],
    note: &dyn Fn(&str),
) -> Result<Attempt> {
    let (mut is_direct, mut first) = (calls.can_be_direct(), None);
    for (number, warm_up) in (1..).zip(ways) {
        note(&format!("Trying warm-up {number} of {}", ways.len()));
        let compile = |is_direct| lab.compile("Confirm", &calls.program(warm_up, is_direct, ""), true);
        is_direct = is_direct && compile(true)?.is_ok();
        if !is_direct {
            compile(false)?.map_err(|complaint| anyhow!("the call cannot be written as a Java program:{complaint}"))?;
        }
        let (interpreted, time) = lab.interpret()?;
        let flags = Vec::from_iter(jit_flags.iter().cloned().chain(warm_up.flags()));
        // The warm-ups differ in their calls, and not in what the JVM may compile.
        let Some(compiled) = lab.run_compiled(&flags, time)? else { break };
        let attempt = Attempt { warm_up: warm_up.clone(), is_direct, interpreted, compiled };
        if attempt.compiled != attempt.interpreted {
            let (again, _) = lab.interpret()?;
            ensure!(
                again == attempt.interpreted,
                "the interpreter itself gives {} and then {again}, so nothing can be compared",
                attempt.interpreted
            );
            return Ok(attempt);
        }
        first.get_or_insert(attempt);
    }
    first.context("Graal was not the JIT of the method: it did not compile it, so nothing was tried")
}
