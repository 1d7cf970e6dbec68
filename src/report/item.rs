//! What a report has a line, a command and a page for: a case or a step.

use super::case_text::{describe_case, facts, put_case};
use super::proofs::{describe_step, look, put_step, step_facts};
use super::text::subject;
use super::{Judged, Results, Settings};
use crate::verdict::{GateResult, Proof, ProofVerdict, Verdict};

#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Case(&'a Judged),
    Step(&'a Proof),
}

impl<'a> Item<'a> {
    /// The cases, and then the steps.
    pub(super) fn all_of(results: &'a Results) -> impl Iterator<Item = Item<'a>> {
        results.cases.iter().map(Item::Case).chain(results.steps().iter().map(Item::Step))
    }

    pub fn id(self) -> &'a str {
        match self {
            Item::Case(case) => &case.result.id,
            Item::Step(step) => &step.id,
        }
    }

    /// For a file that could not be read, its name.
    pub fn method(self) -> &'a str {
        match self {
            Item::Case(case) => subject(&case.result),
            Item::Step(step) => &step.method,
        }
    }

    pub(super) fn test(self) -> &'a str {
        match self {
            Item::Case(case) => &case.result.test,
            Item::Step(step) => &step.test,
        }
    }

    pub(super) fn file(self) -> &'a str {
        match self {
            Item::Case(case) => &case.result.file,
            Item::Step(step) => &step.file,
        }
    }

    pub(super) fn gate(self) -> &'a GateResult {
        match self {
            Item::Case(case) => &case.gate,
            Item::Step(step) => &step.gate,
        }
    }

    /// The word on its badge, and the verdict whose colour and sign that takes.
    pub(super) fn badge(self) -> (String, Verdict) {
        match self {
            Item::Case(case) => (case.standing().0.into(), case.standing().1),
            Item::Step(step) => {
                (step.verdict.to_string(), if step.fails() { Verdict::Mismatch } else { look(step.verdict) })
            }
        }
    }

    /// The stage that went wrong, if one did.
    pub(super) fn stage_at_fault(self) -> Option<&'a str> {
        match self {
            Item::Case(case) => case.result.first_bad_stage.as_deref().or_else(|| case.result.stage_of_finding()),
            Item::Step(step) => (step.verdict == ProofVerdict::Refuted).then_some(&step.to),
        }
    }

    /// What its result says in single lines, each with its label.
    pub(super) fn facts(self) -> Vec<(&'static str, String)> {
        match self {
            Item::Case(case) => facts(case),
            Item::Step(step) => step_facts(step),
        }
    }

    /// Its verdict, and all that its result says about it.
    pub(super) fn put(self, out: &mut String, most_diff_lines: usize) {
        match self {
            Item::Case(case) => put_case(out, case, most_diff_lines),
            Item::Step(step) => put_step(out, step, most_diff_lines),
        }
    }

    /// The same in brief, with the command that explains it further.
    pub fn describe(self, settings: &Settings) -> String {
        match self {
            Item::Case(case) => describe_case(case, settings),
            Item::Step(step) => describe_step(step, settings),
        }
    }

    /// The commands that lead on from it, each with its label.
    pub(super) fn commands(self, settings: &Settings) -> Vec<(&'static str, String)> {
        let (id, file) = (self.id(), self.file());
        let rerun = match self {
            Item::Case(case) => settings.rerun_command(&case.result),
            Item::Step(step) => settings.prove_command(step),
        };
        let rerun = settings.given_call.is_none().then_some(("rerun", rerun));
        let confirm = self.stage_at_fault().map(|_| ("confirm", settings.confirm_command(id, file)));
        [("explain", settings.show_command(id, file))].into_iter().chain(rerun).chain(confirm).collect()
    }
}
