//! The arguments by which `show`, `extract`, `reduce` and `confirm` name a case, a finding or a step.

use super::complain;
use super::proof_args::Proofs;
use super::replay_args::Checks;
use crate::checks::{self, Activity, OneCase, Options};
use crate::corpus::lookup::{self, Matches};
use crate::corpus::model::Shows;
use crate::corpus::{Case, Dump, Salvage};
use crate::gate::{Expectations, Replay};
use crate::inputs::with_arguments;
use crate::report::text::{counted, printable};
use crate::report::{Item, Judged, ProofSettings, Settings};
use crate::verdict::{Detailed, Finding, Proof, ProofVerdict, Verdict};
use anyhow::{Context, Result, anyhow, bail, ensure};
use std::path::{Path, PathBuf};

const OTHER_CASES_NAMED: usize = 8;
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

/// What a target names.
pub(super) struct Found {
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

    fn of_case(file: &Path, source: Dump, case: &Case, judged: Judged, options: &Options) -> Found {
        let witness = OneCase::of_finding(&source, case, &judged.result, options);
        let one = witness.unwrap_or_else(|| OneCase::of(&source, case, judged.result.clone()));
        Found { file: file.into(), source, named: Named::Case(judged.into()), one: Some(one) }
    }

    fn of_step(step: Proof, options: &Options) -> Result<Found> {
        let source = Salvage::read(Path::new(&step.file)).with_context(|| step.file.clone())?.dump;
        let one = OneCase::of_step(&source, &step, options).filter(|_| step.verdict == ProofVerdict::Refuted);
        Ok(Found { file: step.file.clone().into(), source, named: Named::Step(step.into()), one })
    }
}

impl Target {
    /// The settings, with what was given here in place of their own.
    pub fn over(&self, settings: Settings) -> Result<Settings> {
        let prove = Proof::is_id(&self.id).then(ProofSettings::default);
        self.proofs.over(self.checks.over(&self.paths, Settings { prove, ..settings })?)
    }

    /// What the id names, as the flags have it checked.
    pub fn find(&self, settings: &Settings) -> Result<Found> {
        let options = settings.options();
        let found = match self.find_step(settings)? {
            Some(step) => Found::of_step(step, &options)?,
            None => find_case(&self.id, settings)?,
        };
        match (&self.args, &found.named) {
            (Some(text), _) => with_other_arguments(found, text, &options),
            (None, Named::Case(_)) if self.proofs.is_asked_for() && !found.is_fault() => self.search(found, settings),
            (None, _) => Ok(found),
        }
    }

    /// The same, but where that shows no fault, its method is explored and proved.
    pub fn find_fault(&self, settings: &Settings) -> Result<Found> {
        let found = self.find(settings)?;
        let passes = matches!(&found.named, Named::Case(case) if case.result.verdict == Verdict::Pass);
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
                (None, None) => bail!("no step in {} has the id {}", settings.paths.join(", "), self.id),
                (Some(_), None) => {}
            }
        }
        Ok(step)
    }
}

fn with_other_arguments(mut found: Found, text: &str, options: &Options) -> Result<Found> {
    let one = found.take_case()?;
    let call = with_arguments(one.case(), text).map_err(|problem| anyhow!("--args: {problem}"))?;
    // A step's witness has only two stages.
    let recorded = found.source.cases.iter().filter(|case| case.method == call.method);
    let whole = recorded.clone().find(|case| case.id == call.id && found.source.has_unbound_compilation(case));
    let whole = whole.or_else(|| recorded.clone().find(|case| found.source.has_unbound_compilation(case)));
    let mut one = match whole {
        Some(case) => OneCase::with_call(&found.source, case, call, options),
        None => OneCase::with_call(&one.dump, one.case(), call, options),
    };
    ensure!(!one.result.stages.is_empty(), "--args: the method has no later graph that holds for other arguments");
    one.result.summary.file = found.file.display().to_string();
    let named = Named::Case(Judged { result: one.result.clone(), gate: Default::default() }.into());
    Ok(Found { named, one: Some(one), ..found })
}

/// Replays the cases that have the wanted stage, and takes the one with most to explain.
fn find_case(name: &str, settings: &Settings) -> Result<Found> {
    let (mut found, options) = (lookup::locate_case_or_method(name, &settings.path_list())?, &settings.options());
    let mut expectations = Expectations::open(settings.source(), &[])?;
    let mut replayed = Vec::new();
    for (index, Matches { file, dump, cases }) in found.iter().enumerate() {
        for case in cases {
            let mut result = checks::check_call(dump, case, options);
            result.summary.file = file.display().to_string();
            replayed.push((index, case, Judged { result, gate: Default::default() }));
        }
    }
    let cases: &Vec<&Detailed> = &replayed.iter().map(|(.., judged)| &judged.result).collect();
    let unselected = &found.iter().flat_map(|found| &found.dump.cases).map(|case| case.id.clone()).collect();
    let replay = Replay { cases, unselected, paths: &[], options, only_failed: false, has_broken_class: false };
    let (gate_results, _) = expectations.judge(replay)?;
    replayed.iter_mut().zip(gate_results).for_each(|((.., judged), gate)| judged.gate = gate);
    if let Some(name) = &options.stage {
        let &(index, case, _) = &replayed[0];
        replayed.retain(|(.., judged)| !judged.result.stages.is_empty());
        if replayed.is_empty() {
            let names: Vec<String> = found[index].dump.stages(case).into_iter().map(|stage| stage.name).collect();
            bail!("the case has no stage {name:?}; its stages are {names:?}");
        }
    }
    replayed.sort_by_key(|(.., case)| {
        let verdict = case.result.verdict;
        (!case.fails(), verdict != Verdict::Mismatch, case.result.findings().is_empty(), verdict == Verdict::Pass)
    });
    name_other_cases(&replayed.iter().skip(1).map(|(.., judged)| &judged.result).collect::<Vec<_>>());
    let (index, case, judged) = replayed.swap_remove(0);
    let (case, Matches { file, dump, .. }) = (case.clone(), found.swap_remove(index));
    Ok(Found::of_case(&file, dump, &case, judged, options))
}

fn name_other_cases(others: &[&Detailed]) {
    if !others.is_empty() {
        let name = |case: &&Detailed| format!("{} ({})", printable(&case.id), case.verdict);
        let named = others.iter().take(OTHER_CASES_NAMED).map(name).collect::<Vec<_>>().join(", ");
        let more = if others.len() > OTHER_CASES_NAMED { ", …" } else { "" };
        complain(&format!("The method has {}: {named}{more}\n", counted(others.len(), "other case")));
    }
}
