//! `extract` and `reduce`: one case as a file of its own.

use super::say;
use super::target::{Found, Target};
use crate::checks::OneCase;
use crate::reduce;
use crate::report::Settings;
use crate::report::text::printable;
use anyhow::Result;
use std::path::PathBuf;
use std::process::ExitCode;

pub(super) const EXTRACT_HELP: &str = "\
A finding or a refuted step becomes a case that a plain `run` calls a mismatch.

Example:
  graal-replay extract 3fa2 --out bug.json && graal-replay run bug.json";

pub(super) const REDUCE_HELP: &str = "\
The file keeps `bytecode`, the last good stage and the first bad one, and only what they execute.
A branch that was not taken becomes a DeoptimizeNode, and a callee whose work does not matter
only returns a constant. Each cut is replayed, and kept only if the case still mismatches with
the same values. Where the case itself passes, its method is explored and proved for a finding.

Example:
  graal-replay reduce 3fa2 --out small.json && graal-replay show 3fa2 small.json";

#[derive(clap::Args)]
pub(super) struct ToFile {
    /// The file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    target: Target,
}

impl ToFile {
    pub(super) fn extract(self) -> Result<ExitCode> {
        let settings = self.settings()?;
        let mut found = self.target.find(&settings)?;
        self.write(&reduce::extract(found.take_case()?, &settings.options()), &found)
    }

    pub(super) fn reduce(self) -> Result<ExitCode> {
        let settings = self.settings()?;
        let mut found = self.target.find_fault(&settings)?;
        self.write(&reduce::reduce(found.take_case()?, &settings.options())?, &found)
    }

    fn settings(&self) -> Result<Settings> {
        self.target.over(Settings { no_expectations: true, ..Settings::default() })
    }

    fn write(&self, one: &OneCase, found: &Found) -> Result<ExitCode> {
        reduce::write(one, &self.out)?;
        let result = &one.result;
        let reason = result.reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"));
        let mut lines = vec![format!("{} {} {}{reason}", result.verdict, result.id, result.method)];
        lines.push(format!("Wrote {} from {}:", self.out.display(), found.file.display()));
        let sizes = reduce::sizes(&found.source).into_iter().zip(reduce::sizes(&one.dump));
        lines.extend(sizes.map(|((noun, before), (_, after))| format!("  {noun:<13}{before:>7} -> {after}")));
        say(&lines.iter().map(|line| format!("{}\n", printable(line))).collect::<String>())?;
        Ok(ExitCode::SUCCESS)
    }
}
