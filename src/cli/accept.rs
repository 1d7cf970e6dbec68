//! `accept`: record the current results in the expectations file.

use super::proof_args::Proofs;
use super::replay_args::{Checks, Required, Selection};
use super::say;
use crate::gate::{Expectations, Source};
use crate::report::{Results, Settings, terminal};
use anyhow::{Result, ensure};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Causes and comments that people wrote are kept, and so are the entries of cases that were not replayed.

Examples:
  graal-replay accept
  graal-replay accept --filter Sums.wraps --cause 'Graal folds x + y < x wrongly'
  graal-replay accept --from downloaded/results.json")]
pub(super) struct Accept {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    checks: Checks,
    #[command(flatten)]
    required: Required,
    /// Take the results of an earlier run, and replay nothing
    #[arg(long, value_name = "RESULTS", conflicts_with_all = ["Selection", "Checks", "Proofs"])]
    from: Option<PathBuf>,
    /// The cause of the cases for which nobody has written one, and of all that --filter picks out
    #[arg(long, value_name = "TEXT")]
    cause: Option<String>,
    /// List new cases by their ids, even where an entry for their method would say the same
    #[arg(long)]
    by_id: bool,
    /// Write this file, and not the nearest expectations.toml
    #[arg(long, value_name = "FILE")]
    expectations: Option<PathBuf>,
    #[command(flatten)]
    proofs: Proofs,
}

impl Accept {
    pub(super) fn run(self) -> Result<ExitCode> {
        ensure!(self.cause.as_ref().is_none_or(|cause| !cause.trim().is_empty()), "--cause needs some text");
        let earlier = self.from.as_deref().map(Results::read).transpose()?;
        let settings = match &earlier {
            Some(results) => results.settings.clone(),
            None => {
                let settings = Settings { filter: self.selection.filter.clone(), ..Settings::default() };
                self.proofs.over(self.checks.over(&self.selection.paths, settings)?)?
            }
        };
        let named = self.expectations.or_else(|| settings.expectations.as_ref().map(PathBuf::from));
        let source = named.map_or(Source::Nearest, Source::Named);
        let expectations = Expectations::open_to_accept(source, &settings.path_list())?;
        let replay = || self.selection.check(settings.clone(), &settings.options(), self.proofs.check(&settings)?);
        let mut results = earlier.map_or_else(replay, Ok)?;
        results.require(&self.required.stages);
        say(&terminal::describe_accepted(&results.accept(expectations, self.cause.as_deref(), self.by_id)?))?;
        Ok(ExitCode::SUCCESS)
    }
}
