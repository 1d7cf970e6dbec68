//! `merge`: join the results of shards.

use super::replay_args::Gate;
use super::run::Output;
use crate::gate::Expectations;
use crate::report;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Each case keeps the standing that its shard gave it, unless a flag names or ignores the expectations.
A missing or repeated shard is refused. The exit status is that of `run`.

Example:
  graal-replay merge shard-*/results.json --report-dir reports")]
pub(super) struct Merge {
    /// The results.json or report folder of each shard
    #[arg(required = true)]
    results: Vec<PathBuf>,
    #[command(flatten)]
    gate: Gate,
    #[command(flatten)]
    output: Output,
}

impl Merge {
    pub(super) fn run(self) -> anyhow::Result<ExitCode> {
        let mut results = report::merge(&self.results)?;
        if self.gate.is_given() {
            results.settings = self.gate.over(results.settings)?;
            results.judge(&mut Expectations::open(results.settings.source(), &results.settings.path_list())?)?;
        }
        results.require(&self.gate.required.stages);
        self.output.publish(&results, &self.results)
    }
}
