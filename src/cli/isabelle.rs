//! `import` and `export`: from and to the Isabelle notation of the Veriopt project.

use super::{complain, say};
use crate::checks::{DEFAULT_MAX_STEPS, Options};
use crate::isabelle::{export, import};
use crate::report::text::{counted, printable};
use anyhow::Result;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  graal-replay import Tests/UnitTesting.thy --out corpus/external/veriopt
  graal-replay import unittest_translations --out imported && graal-replay run imported

Exit status:
  0  every test was imported
  1  some were not, and each is listed; the others were imported
  2  bad usage, a path that does not exist, or a folder that cannot be written")]
pub(super) struct Import {
    /// Theories and .test files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The folder for the dumps, which are named after the files
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Import {
    pub(super) fn run(self) -> Result<ExitCode> {
        let import::Summary { files, cases, lost_calls, problems, notes } = import::import(&self.files, &self.out)?;
        list("note", &notes);
        list("error", &problems);
        say(&format!(
            "Imported {} from {} into {}.\n",
            counted(cases, "case"),
            counted(files, "file"),
            self.out.display()
        ))?;
        if !problems.is_empty() {
            say(&format!("{} kept out {}.\n", counted(problems.len(), "error"), counted(lost_calls, "call")))?;
        }
        Ok(ExitCode::from(u8::from(!problems.is_empty())))
    }
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  graal-replay export corpus --out theories
  graal-replay export corpus --filter Sums --stage parsed --out theories

Exit status:
  0  every file was read; the cases that the notation cannot hold are counted by cause
  1  a file or case cannot be read; the others were exported
  2  bad usage, a path that does not exist, or no case selected")]
pub(super) struct Export {
    /// Case files and folders
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The folder for the theories, one for each test class
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Only the cases whose id, test or method contains this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// The stage to write [default: a case's first bad stage, or else `bytecode`]
    #[arg(long, value_name = "NAME")]
    stage: Option<String>,
    /// Leave out the cases that execute more nodes than this
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_STEPS)]
    max_steps: u64,
}

impl Export {
    pub(super) fn run(self) -> Result<ExitCode> {
        let options =
            Options { filter: self.filter, stage: self.stage, max_steps: self.max_steps, ..Options::default() };
        let export::Summary { theories, cases, left_out, problems } = export::export(&self.paths, &self.out, &options)?;
        list("error", &problems);
        let mut text = format!(
            "Exported {} to {} in {}.\n",
            counted(cases, "case"),
            counted(theories, "file"),
            self.out.display()
        );
        text += &format!(
            "Left out {}{}\n",
            counted(left_out.values().sum(), "case"),
            if left_out.is_empty() { "." } else { ", for:" }
        );
        let mut causes: Vec<_> = left_out.into_iter().collect();
        causes.sort_by_key(|(_, cases)| std::cmp::Reverse(*cases));
        text.extend(causes.iter().map(|(cause, cases)| format!("{cases:>8}  {}\n", printable(cause))));
        say(&text)?;
        Ok(ExitCode::from(u8::from(!problems.is_empty())))
    }
}

fn list(severity: &str, lines: &[String]) {
    lines.iter().for_each(|line| complain(&format!("{severity}: {}\n", printable(line))));
}
