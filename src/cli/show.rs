//! `show`: explain one case.

use super::replay_args::{Checks, Gate};
use super::say;
use crate::check;
use crate::check::expectations::Expectations;
use crate::corpus::files::write_atomically;
use crate::corpus::lookup::{self, Located};
use crate::report::{self, Explanation, Judged, Settings};
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;
use std::process::ExitCode;

const FEW_STEPS: usize = 20;
/// Steps are held in memory, so even `--trace` has a limit.
const MANY_STEPS: usize = 1_000_000;

#[derive(clap::Args)]
#[command(after_help = "\
It explains the first stage that went wrong, or else the first stage, and exits with 0 whatever the verdict.

Examples:
  graal-replay show 3fa9
  graal-replay show 3fa9 captured --stage parsed --trace
  graal-replay show 3fa9 --html case.html
  graal-replay show 3fa9 --dot - | dot -Tsvg > case.svg")]
pub(super) struct Show {
    /// The case's id, or a start of it that no other id has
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
        let Located { file, dump, case } = lookup::locate(&self.id, &settings.path_list())?;
        if let Some(name) = &settings.stage {
            let names: Vec<String> = dump.stages(&case).into_iter().map(|stage| stage.name).collect();
            ensure!(names.contains(name), "the case has no stage {name:?}; its stages are {names:?}");
        }
        let mut result = check::replay_case_in_detail(&dump, &case, &options);
        result.summary.file = file.display().to_string();
        let standing = Expectations::open(settings.source(), &[])?.judge(&result, &options)?;
        let keep = self.steps.unwrap_or(if self.trace { MANY_STEPS } else { FEW_STEPS });
        let explanation = Explanation::new(&dump, &case, &result, &options, keep);
        let judged = Judged { result, standing };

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
        say(&report::describe_fully(&judged, &explanation, &settings, columns))?;
        Ok(ExitCode::SUCCESS)
    }
}
