//! `show`: explain one case.

use super::replay_args::{Checks, Gate};
use super::{complain, say};
use crate::checks::Options;
use crate::corpus::files::write_atomically;
use crate::corpus::lookup::{self, Matches};
use crate::corpus::{Case, Dump};
use crate::gate::{Expectations, Replay};
use crate::report::text::{counted, printable};
use crate::report::{self, Explanation, Judged, Replayed, Settings, View};
use crate::verdict::Verdict;
use anyhow::{Context, Result, bail, ensure};
use std::path::PathBuf;
use std::process::ExitCode;

const OTHER_CASES_NAMED: usize = 8;
const FEW_STEPS: usize = 20;
/// Steps are held in memory, so even `--trace` has a limit.
const MANY_STEPS: usize = 1_000_000;

#[derive(clap::Args)]
#[command(after_help = "\
It explains the first stage that went wrong, or else the first stage, and exits with 0 whatever the verdict.
Of a method's cases, it takes one that went wrong if there is one.

Examples:
  graal-replay show 3fa9
  graal-replay show Sums.wraps
  graal-replay show 3fa9 --bgv case.bgv
  graal-replay show 3fa9 captured --stage parsed --trace
  graal-replay show 3fa9 --html case.html
  graal-replay show 3fa9 --dot - | dot -Tsvg > case.svg")]
pub(super) struct Show {
    /// The case's id, a start of it that no other id has, or a method's name such as `Sums.wraps`
    id: String,
    /// Case files, and folders to search for them [default: corpus]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// List each node executed, with its value (up to a million)
    #[arg(long)]
    trace: bool,
    /// List the last N nodes executed [default: 20]
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    /// Explain the stage with this name
    #[arg(long, value_name = "NAME")]
    stage: Option<String>,
    /// List each stage on a line, however many there are
    #[arg(long)]
    all_stages: bool,
    /// Write all stages for the Ideal Graph Visualizer, with each node's value and whether it ran
    #[arg(long, value_name = "FILE")]
    bgv: Option<PathBuf>,
    /// Write the graph for Graphviz; `-` prints it and nothing else
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    dot: Option<PathBuf>,
    /// Cut the graph for Graphviz to the N nodes around the result
    #[arg(long, value_name = "N", default_value_t = 200, requires = "dot")]
    nodes: usize,
    /// Write the case's page, as the report has it
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    checks: Checks,
    #[command(flatten)]
    gate: Gate,
}

impl Show {
    pub(super) fn run(self) -> Result<ExitCode> {
        let settings = self.checks.over(&self.paths, Settings { stage: self.stage, ..Settings::default() })?;
        let settings = self.gate.over(settings)?;
        let options = settings.options();
        ensure!(self.bgv.as_ref().is_none_or(|path| path.as_os_str() != "-"), "BGV is binary; give --bgv a file");
        let found = lookup::locate_case_or_method(&self.id, &settings.path_list())?;
        let (dump, case, judged) = most_telling(&found, &settings, &options)?;
        let replayed = Replayed::new(dump, case, &judged.result, &options);
        let keep = self.steps.unwrap_or(if self.trace { MANY_STEPS } else { FEW_STEPS });
        let explanation = Explanation::new(&replayed, keep);

        if let Some(path) = &self.bgv {
            write_atomically(path, |out| report::write_bgv(&replayed, out))?;
        }
        if let Some(path) = &self.html {
            let page = report::standalone_page(&judged, &explanation, &settings);
            write_atomically(path, |out| out.write_all(page.as_bytes()))?;
        }
        if let Some(path) = &self.dot {
            let dot = explanation.dot(self.nodes).context("the stage has no graph; `show` without --dot says why")?;
            if path.as_os_str() == "-" {
                say(&dot)?;
                return Ok(ExitCode::SUCCESS);
            }
            write_atomically(path, |out| out.write_all(dot.as_bytes()))?;
        }
        let columns = console::Term::stdout().size_checked().map_or(120, |(_, columns)| columns.into());
        let view = View { columns, all_stages: self.all_stages };
        say(&report::describe_fully(&judged, &explanation, &settings, view))?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Replays the cases that have the wanted stage, and takes the one with most to explain.
fn most_telling<'m>(
    found: &'m [Matches],
    settings: &Settings,
    options: &Options,
) -> Result<(&'m Dump, &'m Case, Judged)> {
    let mut expectations = Expectations::open(settings.source(), &[])?;
    let mut replayed = Vec::new();
    for Matches { file, dump, cases } in found {
        for case in cases {
            let mut result = crate::checks::check_call(dump, case, options);
            result.summary.file = file.display().to_string();
            replayed.push((dump, case, Judged { result, gate: Default::default() }));
        }
    }
    let cases: &Vec<_> = &replayed.iter().map(|(.., judged)| &judged.result).collect();
    let unselected = &found.iter().flat_map(|found| &found.dump.cases).map(|case| case.id.clone()).collect();
    let (gate_results, _) = expectations.judge(Replay {
        cases,
        unselected,
        paths: &[],
        options,
        only_failed: false,
        has_broken_class: false,
    })?;
    replayed.iter_mut().zip(gate_results).for_each(|((.., judged), gate)| judged.gate = gate);
    if let Some(name) = &options.stage {
        let &(dump, case, _) = &replayed[0];
        replayed.retain(|(.., judged)| !judged.result.stages.is_empty());
        if replayed.is_empty() {
            let names: Vec<String> = dump.stages(case).into_iter().map(|stage| stage.name).collect();
            bail!("the case has no stage {name:?}; its stages are {names:?}");
        }
    }
    replayed.sort_by_key(|(.., case)| {
        let verdict = case.result.verdict;
        (!case.fails(), verdict != Verdict::Mismatch, case.result.findings().is_empty(), verdict == Verdict::Pass)
    });
    if let [_, others @ ..] = &replayed[..]
        && !others.is_empty()
    {
        let name =
            |(_, case, judged): &(_, &Case, Judged)| format!("{} ({})", printable(&case.id), judged.result.verdict);
        let named = others.iter().take(OTHER_CASES_NAMED).map(name).collect::<Vec<_>>().join(", ");
        let more = if others.len() > OTHER_CASES_NAMED { ", …" } else { "" };
        complain(&format!("The method has {}: {named}{more}\n", counted(others.len(), "other case")));
    }
    Ok(replayed.swap_remove(0))
}
