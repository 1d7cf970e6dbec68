//! What a check gets, and what it gives.

use super::activity::Activity;
use super::options::Options;
use super::steps::{Chain, chains};
use crate::corpus::{CaptureRecord, Case, Dump, Unfolder, Variables};
use crate::judging::GraphRunner;
use crate::pool::Pool;
use crate::semantics::Coverage;
use crate::verdict::{Detailed, Producers, Proof};
use rustc_hash::FxHashSet;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

pub(crate) trait Check: Sync {
    /// Adds to what the checks before it have found in the dump. It fails only if it cannot write a file.
    fn check(&self, bench: &Workbench, found: &mut Findings) -> io::Result<()>;

    /// Whether it reads the nodes of later stages itself. Otherwise they stay folded, which saves most of the memory.
    fn needs_whole_graphs(&self) -> bool {
        true
    }

    /// The stack that its threads need, if that is more than usual.
    fn stack_bytes(&self) -> Option<usize> {
        None
    }
}

/// What the checks have found, in one dump or in all.
#[derive(Default)]
pub(crate) struct Findings {
    pub cases: Vec<Detailed>,
    pub steps: Vec<Proof>,
    pub coverage: Coverage,
    pub producers: Producers,
    /// The ids that the dumps have and the options left out.
    pub unselected: FxHashSet<String>,
    /// Symbolic links that were not followed.
    pub links: Vec<PathBuf>,
    /// How many compilations of a JIT or of `--compile` no case runs.
    pub uncalled: usize,
    /// What the captures have noted, each with its file.
    pub records: Vec<(PathBuf, CaptureRecord)>,
}

/// One dump, with what its checks share.
pub(crate) struct Workbench<'d> {
    pub dump: &'d Dump,
    /// The selected ones.
    pub cases: Vec<&'d Case>,
    pub options: &'d Options,
    unfolder: Unfolder,
    /// Each thread that joins in translates for itself, so a dump is shared out only when threads are idle.
    runners: Pool<GraphRunner>,
    chains: OnceLock<Vec<Chain<'d>>>,
    variables: OnceLock<Variables<'d>>,
    activity: &'d Activity,
    count_step: &'d (dyn Fn() + Sync),
}

/// This tool panicked.
pub(super) struct OwnFault;

impl<'d> Workbench<'d> {
    pub(super) fn new(
        dump: &'d Dump,
        cases: Vec<&'d Case>,
        unfolder: Unfolder,
        options: &'d Options,
        activity: &'d Activity,
        count_step: &'d (dyn Fn() + Sync),
    ) -> Self {
        let (runners, chains, variables) = Default::default();
        Workbench { dump, cases, options, unfolder, runners, chains, variables, activity, count_step }
    }

    pub(super) fn run(self, checks: &[&dyn Check]) -> io::Result<Findings> {
        let mut found = Findings::default();
        checks.iter().try_for_each(|check| check.check(&self, &mut found))?;
        for runner in self.runners.take_all() {
            found.coverage.add(&runner.coverage);
        }
        Ok(found)
    }

    /// The selected steps, by compilation.
    pub(super) fn chains(&self) -> &[Chain<'d>] {
        self.chains.get_or_init(|| chains(self.dump, self.options))
    }

    pub(super) fn variables(&self) -> &Variables<'d> {
        self.variables.get_or_init(|| Variables::of(self.dump))
    }

    /// Does the work on the case or step with this method and id, and says how long it took. A panic spares the others.
    pub(super) fn work_on<T>(
        &self,
        method: &str,
        id: &str,
        work: impl FnOnce() -> T,
    ) -> (Result<T, OwnFault>, Duration) {
        self.activity.during(method, id, || catch_unwind(AssertUnwindSafe(work)).map_err(|_| OwnFault))
    }

    /// Lends a runner that may have translated the dump's graphs already.
    pub(super) fn with_runner<T>(&self, work: impl FnOnce(&mut GraphRunner) -> T) -> T {
        self.runners.lend(|| GraphRunner::new(self.options.check_stamps).with_unfolder(self.unfolder.clone()), work)
    }

    /// Shows that a step has its verdict.
    pub(super) fn count_step(&self) {
        (self.count_step)();
    }
}
