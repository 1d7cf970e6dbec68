//! The arguments by which `show`, `extract`, `reduce` and `confirm` name a case, a finding or a step.

mod by_name;
mod found;

use super::complain;
use super::proof_args::Proofs;
use super::replay_args::Checks;
use crate::checks::{self, Activity, Options};
use crate::corpus::lookup;
use crate::corpus::model::Shows;
use crate::gate::Expectations;
use crate::report::text::printable;
use crate::report::{GivenCall, Item, Judged, ProofSettings, Settings};
use crate::verdict::{Proof, ProofVerdict, Verdict};
use anyhow::{Result, bail};
use by_name::find_case;
pub(super) use found::Found;
use std::path::PathBuf;

const SEARCHED_INPUTS: u32 = 300;
/// What is spent on one step, since the run that refuted it may have spent more than the defaults.
const THOROUGH_INPUTS: u32 = 2_000;
const THOROUGH_SECONDS: u64 = 60;

#[derive(clap::Args)]
pub(super) struct Target {
    /// The id of a case or a step, a start of a case's id that no other has, or a method's name such as `Sums.wraps`
    id: String,
    /// Case files, and folders to search for them [default: corpus]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Call the method with these Java literals in place of the recorded arguments; `_` keeps one
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    args: Option<String>,
    #[command(flatten)]
    checks: Checks,
    #[command(flatten)]
    proofs: Proofs,
}

impl Target {
    /// The settings, with what was given here in place of their own.
    pub fn over(&self, settings: Settings) -> Result<Settings> {
        let prove = Proof::is_id(&self.id).then(ProofSettings::default);
        let given_call = self.args.clone().map(|args| GivenCall { target: self.id.clone(), args });
        self.proofs.over(self.checks.over(&self.paths, Settings { prove, given_call, ..settings })?)
    }

    /// What the id names, as the flags have it checked.
    pub fn find(&self, settings: &Settings) -> Result<Found> {
        let options = settings.options();
        let found = match self.find_step(settings)? {
            Some(step) => Found::of_step(step, &options)?,
            None => find_case(&self.id, settings)?,
        };
        match (&self.args, found.item()) {
            (Some(text), _) => found.with_arguments(text, &options),
            (None, Item::Case(_)) if self.proofs.is_asked_for() && !found.is_fault() => self.search(found, settings),
            (None, _) => Ok(found),
        }
    }

    /// The same, but where that shows no fault, its method is explored and proved.
    pub fn find_fault(&self, settings: &Settings) -> Result<Found> {
        let found = self.find(settings)?;
        let passes = matches!(found.item(), Item::Case(case) if case.result.verdict == Verdict::Pass);
        if found.is_fault() || self.args.is_some() || !passes {
            return Ok(found);
        }
        let of_method = Options { filter: Some(found.item().method().into()), ..settings.options().plain() };
        if let Some(other) =
            checks::check_calls(&found.source, &of_method).iter().find(|case| case.verdict == Verdict::Mismatch)
        {
            let [id, other] = [found.item().id(), &other.id].map(printable);
            bail!("the verdict of {id} is pass, not mismatch; the case {other} of its method is one");
        }
        complain(&format!("{} shows no fault; trying other inputs\n", printable(found.item().id())));
        let explore = if settings.explore > 0 { settings.explore } else { SEARCHED_INPUTS };
        let explored =
            self.search(found, &Settings { prove: None, explore, check_stamps: true, ..settings.clone() })?;
        if explored.is_fault() && explored.shows() == Some(Shows::Outcome) {
            return Ok(explored);
        }
        let prove = Some(settings.prove.clone().unwrap_or_default());
        self.search(explored, &Settings { prove, explore: 0, ..settings.clone() })
    }

    /// Checks the found case's method, and takes the finding that is likeliest to show in an outcome.
    fn search(&self, found: Found, settings: &Settings) -> Result<Found> {
        let method = found.item().method();
        let options = Options { filter: Some(method.into()), ..settings.options() };
        let prove = self.proofs.check(settings);
        // Without a solver, the made-up calls are still worth a try.
        let prove = if self.proofs.is_asked_for() { prove? } else { prove.ok().flatten() };
        let wanted = checks::all(&options, prove.as_ref());
        let run = checks::run(std::slice::from_ref(&found.file), &wanted, &options, &|_| {}, &Activity::default())?;
        let mut faults = Vec::new();
        for result in
            run.cases.into_iter().filter(|result| result.method == method && !result.findings().is_empty()).take(1)
        {
            let Some(case) = found.source.cases.iter().find(|case| case.id == result.id) else { continue };
            let judged = Judged { result, gate: Default::default() };
            faults.push(Found::of_case(&found.file, found.source.clone(), case, judged, &options));
        }
        for step in
            run.steps.into_iter().filter(|step| step.method == method && step.verdict == ProofVerdict::Refuted).take(2)
        {
            faults.push(Found::of_step(step, &options)?);
        }
        faults.retain(Found::is_fault);
        faults.sort_by_key(|fault| fault.shows() != Some(Shows::Outcome));
        Ok(faults.into_iter().next().unwrap_or(found))
    }

    /// A step's id does not say how hard the run tried, so one that stays open is tried again with more effort.
    fn find_step(&self, settings: &Settings) -> Result<Option<Proof>> {
        if !Proof::is_id(&self.id) {
            return Ok(None);
        }
        let patient =
            |own: ProofSettings| ProofSettings { solver_timeout: own.solver_timeout.or(Some(THOROUGH_SECONDS)), ..own };
        let explore = settings.explore.max(THOROUGH_INPUTS);
        let thorough = Settings { prove: settings.prove.clone().map(patient), explore, ..settings.clone() };
        let mut step = None;
        for settings in [settings, &thorough] {
            let (prove, no_solver) =
                self.proofs.check(settings).map_or_else(|error| (None, Some(error)), |prove| (prove, None));
            let explore = if no_solver.is_some() { explore } else { settings.explore };
            let options = Options { ids: Some([self.id.clone()].into()), explore, stage: None, ..settings.options() };
            let wanted = checks::all(&options, prove.as_ref());
            let mut run = checks::run(&settings.path_list(), &wanted, &options, &|_| {}, &Activity::default())?;
            // An extracted step is a case with the same id.
            if run.cases.iter().any(|case| case.id == self.id) {
                return Ok(None);
            }
            Expectations::open(settings.source(), &[])?.judge_proofs(&mut run.steps)?;
            step = run.steps.pop();
            match (step.as_ref().map(|step| step.verdict), no_solver) {
                (Some(ProofVerdict::Refuted | ProofVerdict::Proved), _) => break,
                (_, Some(error)) => return Err(error),
                (None, None) => return Err(lookup::no_such_step(&self.id, &settings.path_list())),
                (Some(_), None) => {}
            }
        }
        Ok(step)
    }
}
