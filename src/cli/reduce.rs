//! `extract` and `reduce`: one case as a file of its own.

use super::say;
use crate::checks::{DEFAULT_MAX_STEPS, Options};
use crate::corpus::lookup::{Located, locate};
use crate::reduce::{self, Single};
use crate::report::text::printable;
use anyhow::Result;
use std::path::PathBuf;
use std::process::ExitCode;

pub(super) const EXTRACT_HELP: &str = "\
Example:
  graal-replay extract 3fa2 --out bug.json && graal-replay run bug.json";

pub(super) const REDUCE_HELP: &str = "\
The file keeps `bytecode`, the last good stage and the first bad one, and only what they execute.
A branch that was not taken becomes a DeoptimizeNode. Each cut is replayed, and kept only if
the case still mismatches with the same values.

Example:
  graal-replay reduce 3fa2 --out small.json && graal-replay show 3fa2 small.json";

#[derive(clap::Args)]
pub(super) struct OneCase {
    /// The case's id, or a start of it that no other case has
    id: String,
    /// The case files and folders to look in
    #[arg(value_name = "PATH", default_value = "corpus")]
    paths: Vec<PathBuf>,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The most nodes that one stage may execute
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_STEPS)]
    max_steps: u64,
}

impl OneCase {
    pub(super) fn extract(self) -> Result<ExitCode> {
        self.write(|located, options| Ok(reduce::extract(located, options)))
    }

    pub(super) fn reduce(self) -> Result<ExitCode> {
        self.write(reduce::reduce)
    }

    fn write(self, make: impl FnOnce(Located, &Options) -> Result<Single>) -> Result<ExitCode> {
        let options = Options { max_steps: self.max_steps, ..Options::default() };
        let located = locate(&self.id, &self.paths)?;
        let (source, before) = (located.file.clone(), reduce::sizes(&located.dump));
        let single = make(located, &options)?;
        single.write(&self.out)?;
        let result = &single.result;
        let reason = result.reason.as_ref().map_or(String::new(), |reason| format!(": {reason}"));
        let mut lines = vec![format!("{} {} {}{reason}", result.verdict, result.id, result.method)];
        lines.push(format!("Wrote {} from {}:", self.out.display(), source.display()));
        let sizes = before.into_iter().zip(reduce::sizes(&single.dump));
        lines.extend(sizes.map(|((noun, before), (_, after))| format!("  {noun:<13}{before:>7} -> {after}")));
        say(&lines.iter().map(|line| format!("{}\n", printable(line))).collect::<String>())?;
        Ok(ExitCode::SUCCESS)
    }
}
