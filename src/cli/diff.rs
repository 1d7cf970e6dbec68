//! `diff`: compare the results of two runs.

use super::say;
use crate::report::{self, Results};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
It names the two compilers, lists the methods whose graphs changed by the first phase that differs, and then the
cases whose verdicts changed.

Examples:
  graal-replay diff before/results.json reports/results.json
  graal-replay diff before reports --markdown > comment.md")]
pub(super) struct Diff {
    /// The earlier results.json, or its report folder
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// Print Markdown, for a pull request
    #[arg(long)]
    markdown: bool,
    /// Exit with 1 if a case is broken or checked less deeply, or if there is any new finding
    #[arg(long)]
    fail_on_broken: bool,
}

impl Diff {
    pub(super) fn run(self) -> anyhow::Result<ExitCode> {
        let (mut old, mut new) = (Results::read(&self.old)?, Results::read(&self.new)?);
        report::make_comparable([&mut old, &mut new])?;
        let diff = report::Diff::between(&old, &new);
        say(&if self.markdown { diff.markdown() } else { diff.text() })?;
        Ok(ExitCode::from(u8::from(self.fail_on_broken && diff.has_broken())))
    }
}
