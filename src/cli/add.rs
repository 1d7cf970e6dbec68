//! `add`: check dumps and file them in the corpus.

use super::{complain, say};
use crate::checks::{DEFAULT_MAX_STEPS, Options};
use crate::filing::{self, Filing};
use crate::report::text::{counted, printable};
use crate::verdict::Verdict;
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

/// How many cases of one file are listed by name.
const SHOWN: usize = 10;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  graal-replay add captured                  file the new cases of a capture in `corpus`
  graal-replay add bug.json --corpus cases   file one dump in another corpus
  graal-replay add captured --replace        also replace the cases that have changed

Exit status:
  0  every case is in the corpus, whatever its verdict
  1  a conflict or an unreadable file kept some out; the others were filed
  2  bad usage, a path that does not exist, or a corpus that cannot be written")]
pub(super) struct Add {
    /// Dumps, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The corpus folder
    #[arg(long, value_name = "DIR", default_value = "corpus")]
    corpus: PathBuf,
    /// Replace a case that the corpus has with the same id but other content
    #[arg(long, visible_alias = "force", alias = "overwrite")]
    replace: bool,
    /// The most nodes that one stage of a case may execute
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_STEPS)]
    max_steps: u64,
}

impl Add {
    pub(super) fn run(self) -> Result<ExitCode> {
        let options = Options { max_steps: self.max_steps, ..Options::default() };
        let mut all = Filing::default();
        let mut failing = false;
        filing::add(&self.paths, &self.corpus, self.replace, &options, &mut |filing| {
            say(&describe(&filing))?;
            let source = filing.source.display();
            for line in abridged(filing.faults.iter().cloned()) {
                complain(&format!("error: {}\n", printable(&format!("{source}: {line}"))));
            }
            for line in abridged(filing.conflicts.iter().cloned()) {
                complain(&format!("conflict: {}\n", printable(&format!("{source}: {line}"))));
            }
            if let Some(breakoff) = &filing.breakoff {
                complain(&format!("warning: {}; cases of that class are missing\n", printable(breakoff)));
            }
            failing |= filing.results.iter().any(|case| matches!(case.verdict, Verdict::Mismatch | Verdict::Invalid));
            all.new += filing.new;
            all.duplicates += filing.duplicates;
            all.replaced += filing.replaced;
            all.conflicts.extend(filing.conflicts);
            all.faults.extend(filing.faults);
            Ok(())
        })?;
        say(&format!("{}: {}\n", self.corpus.display(), fates(&all)))?;
        if !all.conflicts.is_empty() && !self.replace {
            say("The corpus keeps its own version of each conflicting case; --replace takes the new one.\n")?;
        } else if failing && all.new + all.replaced > 0 {
            say("`run` fails on a mismatch or an invalid case until `accept` lists it as known.\n")?;
        }
        Ok(ExitCode::from(u8::from(!all.conflicts.is_empty() || !all.faults.is_empty())))
    }
}

fn describe(filing: &Filing) -> String {
    if filing.results.is_empty() {
        return String::new();
    }
    let mut verdicts: BTreeMap<Verdict, usize> = BTreeMap::new();
    filing.results.iter().for_each(|case| *verdicts.entry(case.verdict).or_default() += 1);
    let verdicts: Vec<_> = verdicts.iter().map(|(verdict, count)| format!("{count} {verdict}")).collect();
    let mut lines = vec![format!("{}: {}", filing.source.display(), verdicts.join(", "))];
    let others =
        filing.results.iter().filter(|case| case.verdict != Verdict::Pass).map(|case| {
            format!("{} {} {}: {}", case.verdict, case.id, case.method, case.reason.as_deref().unwrap_or(""))
        });
    lines.extend(abridged(others).iter().map(|line| format!("  {line}")));
    let target = filing.target.as_ref().map_or(String::new(), |path| format!("; filed as {}", path.display()));
    lines.push(format!("  {}{target}", fates(filing)));
    lines.iter().map(|line| format!("{}\n", printable(line))).collect()
}

fn fates(filing: &Filing) -> String {
    let mut parts = vec![counted(filing.new, "new case")];
    for (count, noun) in
        [(filing.duplicates, "duplicate"), (filing.replaced, "replacement"), (filing.conflicts.len(), "conflict")]
    {
        parts.extend((count > 0).then(|| counted(count, noun)));
    }
    parts.join(", ")
}

fn abridged(mut lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut shown: Vec<_> = lines.by_ref().take(SHOWN).collect();
    shown.extend(Some(lines.count()).filter(|more| *more > 0).map(|more| format!("and {more} more")));
    shown
}
