//! A case or a step that has been looked up, with the case that shows what is wrong with it.

use crate::checks::{OneCase, Options};
use crate::corpus::model::Shows;
use crate::corpus::{Case, Dump, Salvage};
use crate::inputs::with_arguments;
use crate::report::text::printable;
use crate::report::{Item, Judged};
use crate::verdict::{Finding, Proof, ProofVerdict, Verdict};
use anyhow::{Context, Result, anyhow, ensure};
use std::path::{Path, PathBuf};

/// What a target names.
pub(in crate::cli) struct Found {
    pub file: PathBuf,
    pub source: Dump,
    named: Named,
    /// The case that shows it, if there is one. A step has none unless it is refuted.
    pub one: Option<OneCase>,
}

enum Named {
    Case(Box<Judged>),
    Step(Box<Proof>),
}

impl Found {
    pub fn item(&self) -> Item<'_> {
        match &self.named {
            Named::Case(case) => Item::Case(case),
            Named::Step(step) => Item::Step(step),
        }
    }

    pub fn take_case(&mut self) -> Result<OneCase> {
        self.one.take().ok_or_else(|| match self.item() {
            Item::Step(step) if step.verdict != ProofVerdict::Refuted => {
                anyhow!(
                    "the step {} is {}, not refuted; give the flags of the run that refuted it",
                    step.id,
                    step.verdict
                )
            }
            item => anyhow!("no case shows what is wrong with {}; please report this", printable(item.id())),
        })
    }

    /// Whether the compiler has done something wrong.
    pub fn is_fault(&self) -> bool {
        self.one
            .as_ref()
            .is_some_and(|one| one.result.verdict == Verdict::Mismatch || Finding::CompilerCrash.is_in(&one.result))
    }

    pub fn shows(&self) -> Option<Shows> {
        self.one.as_ref().map(|one| one.dump.recording(one.case()).shows())
    }

    pub(super) fn of_case(file: &Path, source: Dump, case: &Case, judged: Judged, options: &Options) -> Found {
        let witness = OneCase::of_finding(&source, case, &judged.result, options);
        let one = witness.unwrap_or_else(|| OneCase::of(&source, case, judged.result.clone()));
        Found { file: file.into(), source, named: Named::Case(judged.into()), one: Some(one) }
    }

    pub(super) fn of_step(step: Proof, options: &Options) -> Result<Found> {
        let source = Salvage::read(Path::new(&step.file)).with_context(|| step.file.clone())?.dump;
        let one = OneCase::of_step(&source, &step, options).filter(|_| step.verdict == ProofVerdict::Refuted);
        Ok(Found { file: step.file.clone().into(), source, named: Named::Step(step.into()), one })
    }

    /// The same method on arguments that the user has written.
    pub(super) fn with_arguments(mut self, text: &str, options: &Options) -> Result<Found> {
        let one = self.take_case()?;
        let call = with_arguments(one.case(), text).map_err(|problem| anyhow!("--args: {problem}"))?;
        // A step's witness has only two stages, so a recorded case lends all of its own, and the named one if it can.
        let of_method = self.source.cases.iter().filter(|case| case.method == call.method);
        let lenders = of_method.filter(|case| self.source.has_unbound_compilation(case));
        let mut one = match lenders.min_by_key(|case| case.id != self.item().id()) {
            Some(case) => OneCase::with_call(&self.source, case, call, options),
            None => OneCase::with_call(&one.dump, one.case(), call, options),
        };
        ensure!(!one.result.stages.is_empty(), "--args: the method has no later graph that holds for other arguments");
        one.result.summary.file = self.file.display().to_string();
        let named = Named::Case(Judged { result: one.result.clone(), gate: Default::default() }.into());
        Ok(Found { named, one: Some(one), ..self })
    }
}
