//! The checks of a run. Each has a folder, and is a [`Check`]: it takes a dump on a [`Workbench`] and adds to its
//! [`Findings`].
//!
//! Finding and reading the dumps, the threads, the selection, panics and progress are the runner's and the workbench's,
//! and whether a finding fails the run is the gate's.

mod activity;
pub(crate) mod audit;
mod explore;
mod options;
pub(crate) mod prove;
mod replay;
mod rules;
mod runner;
mod steps;
mod witness;
mod workbench;

pub(crate) use activity::Activity;
pub use options::{DEFAULT_MAX_STEPS, Options, Shard};
pub(crate) use replay::trace;
pub use runner::Progress;
pub(crate) use runner::{result_for_file, run};
pub(crate) use witness::OneCase;
pub(crate) use workbench::Findings;

use crate::corpus::{Case, Dump};
use crate::verdict::{CaseResult, Detailed, Verdict};
use explore::{BlameEarliest, ExploreCalls, ExploreSteps};
use prove::Prove;
use replay::Replay;
use rules::Rules;
use workbench::{Check, Workbench};

/// The checks that the options ask for and that give results of cases, in their order.
pub(crate) fn of_calls(options: &Options) -> Vec<&'static dyn Check> {
    around(options, Vec::new())
}

/// Those, with the checks of steps.
pub(crate) fn all<'c>(options: &Options, prove: Option<&'c Prove>) -> Vec<&'c dyn Check> {
    let of_steps: Vec<&dyn Check> = match prove {
        Some(prove) => vec![prove, &ExploreSteps::Unproved, &BlameEarliest],
        None if options.explore > 0 => vec![&ExploreSteps::Uncalled, &BlameEarliest],
        None => Vec::new(),
    };
    around(options, of_steps)
}

/// The rules come last, since they add to the results of both cases and steps.
fn around<'c>(options: &Options, of_steps: Vec<&'c dyn Check>) -> Vec<&'c dyn Check> {
    let of_calls = [Some(&Replay as &dyn Check), (options.explore > 0).then_some(&ExploreCalls)];
    of_calls.into_iter().flatten().chain(of_steps).chain([&Rules as &dyn Check]).collect()
}

/// The selected cases of a dump in memory, in its order.
pub(crate) fn check_calls(dump: &Dump, options: &Options) -> Vec<Detailed> {
    check_cases(dump, dump.cases.iter().filter(|case| options.selects(case)).collect(), options)
}

/// One case with all its stages, whatever the options select.
pub(crate) fn check_call(dump: &Dump, case: &Case, options: &Options) -> Detailed {
    let options = &Options { skims: false, ..options.clone() };
    check_cases(dump, vec![case], options).pop().unwrap_or_else(|| {
        let reason = format!("no such stage: {}", options.stage.as_deref().unwrap_or_default());
        CaseResult { verdict: Verdict::Unsupported, reason: Some(reason), ..CaseResult::of(case) }.into()
    })
}

fn check_cases<'d>(dump: &'d Dump, cases: Vec<&'d Case>, options: &'d Options) -> Vec<Detailed> {
    let activity = Activity::default();
    let bench = Workbench::new(dump, cases, Default::default(), options, &activity, &|| {});
    bench.run(&of_calls(options)).expect("the checks of calls write no file").cases
}
