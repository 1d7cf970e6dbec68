//! `run`: replay cases and report.

use super::proof_args::Proofs;
use super::replay_args::{Checks, Gate, Selection, SourcePath};
use super::{complain, say};
use crate::checks::{Options, Shard};
use crate::gate::{Expectations, Source};
use crate::report::{Pages, RESULTS_FILE, Report, Results, Settings, locate_refuted_steps, terminal};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  graal-replay run                                   replay the folder `corpus`
  graal-replay run captured --filter Sums.wraps      replay one method of another folder
  graal-replay run --failed                          replay what failed last time
  graal-replay run --check-stamps --explore 200      look for faults beyond the recorded results
  graal-replay run captured --prove                  prove each phase's step for all inputs
  graal-replay run --require-stage final             fail what is not checked to the end
  graal-replay run --shard 2/3 --report-dir shard-2  replay a third, for `merge`

Exit status:
  0  nothing is mismatch, invalid or refuted, beyond what the expectations file lists
  1  something is, a verdict differs from that file, or a class did not finish its capture
  2  bad usage, a path that does not exist, or no case selected")]
pub(super) struct Run {
    #[command(flatten)]
    selection: Selection,
    /// Only part K of N, counted from 1; a case's id alone decides its part
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Only the stages with this name, such as `parsed`
    #[arg(long, value_name = "NAME")]
    stage: Option<String>,
    /// Only the cases that failed the last run in the report folder, with that run's paths and flags
    #[arg(long, alias = "rerun-failed")]
    failed: bool,
    #[command(flatten)]
    checks: Checks,
    #[command(flatten)]
    gate: Gate,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    proofs: Proofs,
}

impl Run {
    pub(super) fn run(self) -> Result<ExitCode> {
        let sources = &self.output.sources.open()?;
        let (last, ids) = if self.failed { self.last_failures()? } else { Default::default() };
        let settings = Settings {
            shard: self.shard,
            filter: self.selection.filter.clone(),
            only_failed: self.failed,
            stage: self.stage.or(last.stage),
            ..last
        };
        let settings = self.checks.over(&self.selection.paths, self.gate.over(settings)?)?;
        let settings = self.proofs.over(settings)?;
        if let Some(only) = &settings.stage {
            let other = settings.required_stages.iter().find(|required| *required != only);
            ensure!(
                other.is_none(),
                "--stage {only:?} leaves out a stage that --require-stage asks for; drop one of them"
            );
        }
        let mut expectations = Expectations::open(settings.source(), &settings.path_list())?;
        let options = Options { ids, ..settings.options() };
        let prove = self.proofs.check(&settings)?;
        let mut results = self.selection.check(settings, &options, prove)?;
        locate_refuted_steps(&mut results, sources);
        results.judge(&mut expectations)?;
        if results.cases.is_empty() && self.shard.is_some() {
            // `merge` needs the results of every shard, even of an empty one.
            Report::new(&results).write(&self.output.report_dir, &Pages { most: 0, shards: &[], sources })?;
        }
        // Freeing each case just before the exit would take a tenth of a large run.
        self.output.publish(&ManuallyDrop::new(results), &[])
    }

    fn last_failures(&self) -> Result<(Settings, Option<BTreeSet<String>>)> {
        let path = self.output.report_dir.join(RESULTS_FILE);
        let last = Results::read(&path).context("--failed needs an earlier run in the same --report-dir")?;
        let cases = last.failures().map(|case| case.result.id.clone());
        let ids: BTreeSet<String> = cases.chain(last.failing_steps().map(|step| step.id.clone())).collect();
        ensure!(last.fails(), "no case selected: nothing failed in {}; run without --failed", path.display());
        let mut settings = last.settings;
        if settings.no_expectations && !self.gate.is_given() && was_accepted_since(&path, &settings) {
            complain("note: the expectations changed after the last run, which ignored them; they apply again\n");
            settings.no_expectations = false;
        }
        Ok((settings, Some(ids)))
    }
}

/// Whoever records a cause after a run that ignored the expectations wants it to count.
fn was_accepted_since(results: &Path, settings: &Settings) -> bool {
    let written = results.metadata().and_then(|metadata| metadata.modified());
    let expectations = Expectations::open(Source::Nearest, &settings.path_list());
    written.is_ok_and(|written| expectations.is_ok_and(|expectations| expectations.changed_since(written)))
}

/// Where the reports go.
#[derive(clap::Args)]
pub(super) struct Output {
    /// The folder for results.json, junit.xml and index.html
    #[arg(long, value_name = "DIR", default_value = "reports")]
    report_dir: PathBuf,
    /// The most cases and refuted steps that get a page with their graph; they are spread over the likely causes
    #[arg(long, value_name = "N", default_value_t = 30)]
    pages: usize,
    #[command(flatten)]
    sources: SourcePath,
}

impl Output {
    /// Prints the summary, writes the reports, and gives the exit status.
    pub(super) fn publish(&self, results: &Results, shards: &[PathBuf]) -> Result<ExitCode> {
        results.ensure_cases()?;
        let report = Report::new(results);
        let written =
            report.write(&self.report_dir, &Pages { most: self.pages, shards, sources: &self.sources.open()? });
        let written = written.and_then(|()| results.write_times(&self.report_dir));
        say(&terminal::describe(&report, written.is_ok().then_some(&self.report_dir)))?;
        written.context("the report is incomplete; make room, or give another --report-dir")?;
        Ok(ExitCode::from(u8::from(results.fails())))
    }
}
