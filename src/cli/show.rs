//! `show`: explain one case or step.

use super::replay_args::{Gate, SourcePath};
use super::say;
use super::target::Target;
use crate::corpus::files::write_atomically;
use crate::report::{self, Explanation, Replayed, Settings, View};
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;
use std::process::ExitCode;

const FEW_STEPS: usize = 20;
/// Steps are held in memory, so even `--trace` has a limit.
const MANY_STEPS: usize = 1_000_000;

#[derive(clap::Args)]
#[command(after_help = "\
It explains the first stage that went wrong, or else the first stage, and exits with 0 whatever the verdict.
Of a method's cases, it takes one that went wrong if there is one. A finding or a refuted step is shown on its own input.

Examples:
  graal-replay show 3fa9
  graal-replay show Sums.wraps
  graal-replay show Sums.wraps --args '-4, 0x7fffffff'
  graal-replay show 5d41402abc4b-007 captured
  graal-replay show 3fa9 --bgv case.bgv
  graal-replay show 3fa9 captured --stage parsed --trace
  graal-replay show 3fa9 --html case.html
  graal-replay show 3fa9 --dot - | dot -Tsvg > case.svg")]
pub(super) struct Show {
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
    sources: SourcePath,
    #[command(flatten)]
    gate: Gate,
    #[command(flatten)]
    target: Target,
}

impl Show {
    pub(super) fn run(self) -> Result<ExitCode> {
        let settings = self.gate.over(self.target.over(Settings { stage: self.stage, ..Settings::default() })?)?;
        let options = settings.options();
        ensure!(self.bgv.as_ref().is_none_or(|path| path.as_os_str() != "-"), "BGV is binary; give --bgv a file");
        let sources = self.sources.open()?;
        let found = self.target.find(&settings)?;
        let Some(one) = &found.one else {
            ensure!(
                self.bgv.or(self.html).or(self.dot).is_none(),
                "only a refuted step has an input to draw its graphs on"
            );
            say(&found.item().describe(&settings))?;
            return Ok(ExitCode::SUCCESS);
        };
        let replayed = Replayed::new(&one.dump, one.case(), &one.result, &options);
        let keep = self.steps.unwrap_or(if self.trace { MANY_STEPS } else { FEW_STEPS });
        let explanation = Explanation::new(&replayed, keep, &sources);

        if let Some(path) = &self.bgv {
            write_atomically(path, |out| report::write_bgv(&replayed, out))?;
        }
        if let Some(path) = &self.html {
            let page = report::standalone_page(found.item(), &explanation, &settings);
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
        say(&report::describe_fully(found.item(), &explanation, &settings, view))?;
        Ok(ExitCode::SUCCESS)
    }
}
