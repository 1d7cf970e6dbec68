//! What a capture did.

use crate::ir::MethodName;
use crate::report::text::{counted, printable};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::PathBuf;

use super::process::indented;
use super::recorder::LoggedDump;
use crate::corpus::{Breakoff, CaptureRecord};

const MOST_NAMED: usize = 5;

/// The tests that ran and the dumps that they gave.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    /// The classes that have ended, well or not.
    pub(crate) classes: Vec<CaptureRecord>,
    pub(super) passed_tests: usize,
    /// The patterns of `--record` that no call matched.
    pub(crate) unmatched: Vec<String>,
    out: PathBuf,
    /// By file, since a dump that is written twice counts once.
    dumps: BTreeMap<String, LoggedDump>,
    /// The methods of the recorded classes.
    recorded: BTreeSet<String>,
}

impl Summary {
    /// Adds the dumps that the recorders wrote into `out`.
    pub(super) fn with_dumps(self, out: PathBuf, dumps: Vec<LoggedDump>, recorded: BTreeSet<String>) -> Summary {
        Summary { out, recorded, dumps: dumps.into_iter().map(|dump| (dump.name.clone(), dump)).collect(), ..self }
    }

    /// Adds what another job ran.
    pub(super) fn join(mut self, other: Summary) -> Summary {
        self.classes.extend(other.classes);
        self.passed_tests += other.passed_tests;
        self.unmatched.retain(|pattern| other.unmatched.contains(pattern));
        self
    }

    /// Whether nothing was written down.
    pub(crate) fn is_empty(&self) -> bool {
        self.total(|dump| dump.methods + dump.uncalled + dump.compilations) == 0
    }

    /// Whether a dump was lost, as on a full disk.
    pub(crate) fn has_write_errors(&self) -> bool {
        self.dumps.values().any(|dump| dump.error.is_some())
    }

    fn total(&self, field: impl Fn(&LoggedDump) -> u64) -> u64 {
        self.dumps.values().map(field).sum()
    }

    /// The commonest reasons first.
    fn omissions(&self) -> Vec<String> {
        let mut all = Vec::new();
        self.classes.iter().flat_map(|record| record.omitted.clone()).for_each(|omitted| omitted.add_to(&mut all));
        all.sort_by_key(|omitted| (omitted.what, std::cmp::Reverse(omitted.count)));
        let mut lines = Vec::new();
        for alike in all.chunk_by(|a, b| a.what == b.what) {
            let (noun, (shown, rest)) = (alike[0].what.noun(), alike.split_at(alike.len().min(MOST_NAMED)));
            lines.extend(
                shown.iter().map(|omitted| format!("{}: {}", counted(omitted.count, noun), printable(&omitted.reason))),
            );
            lines.extend(
                (!rest.is_empty()).then(|| {
                    format!("{}: other reasons", counted(rest.iter().map(|omitted| omitted.count).sum(), noun))
                }),
            );
        }
        lines
    }

    /// How many methods of the recorded classes have neither a call that can be replayed nor a compilation of their own.
    fn describe_unchecked(&self) -> Option<String> {
        let checkable: BTreeSet<_> = self.dumps.values().flat_map(|dump| &dump.checkable).collect();
        let left: Vec<_> = self.recorded.iter().filter(|method| !checkable.contains(method)).collect();
        let named: Vec<_> =
            left.iter().take(MOST_NAMED).map(|method| printable(MethodName::without_descriptor(method))).collect();
        let (count, all, more) =
            (left.len(), counted(self.recorded.len(), "method"), if left.len() > MOST_NAMED { ", …" } else { "" });
        (count > 0).then(|| format!("Never checked, unless inlined: {count} of the {all} of the recorded classes ({}{more}). --compile takes them all.", named.join(", ")))
    }

    fn describe_unfinished(&self, record: &CaptureRecord) -> Option<String> {
        let unfinished = record.unfinished.as_ref()?;
        let more = match &unfinished.error_file {
            Some(name) => format!("; the JVM's error file is {}", self.out.join(name).display()),
            None if unfinished.output.is_empty() || unfinished.how == Breakoff::TimedOut => String::new(),
            None => format!("; its last output was:{}", indented(&unfinished.output)),
        };
        Some(format!("{} {unfinished}{more}", record.class))
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let errors = self.dumps.values().filter_map(|dump| dump.error.clone());
        let (mut failed, mut earlier) = (Vec::new(), Vec::new());
        for CaptureRecord { class, failed_tests, earlier_dumps, .. } in &self.classes {
            failed.extend(failed_tests.iter().map(|failure| format!("{class} {}: {}", failure.test, failure.cause)));
            earlier.extend(earlier_dumps.iter().cloned());
        }
        let unfinished: Vec<_> = self.classes.iter().filter_map(|record| self.describe_unfinished(record)).collect();
        let lists = [
            ("Failed tests", &failed),
            ("Classes that did not finish, and for which `run` fails", &unfinished),
            ("Earlier dumps that were not replaced, and that `run` leaves out", &earlier),
            ("Dumps that could not be written", &errors.collect()),
            ("Asked for and not done", &self.omissions()),
        ];
        for (title, entries) in lists.iter().filter(|(_, entries)| !entries.is_empty()) {
            writeln!(f, "{title}:")?;
            entries.iter().try_for_each(|entry| writeln!(f, "  {entry}"))?;
        }
        self.describe_unchecked().into_iter().try_for_each(|line| writeln!(f, "{line}"))?;
        writeln!(f, "Classes: {} run, {} did not finish", self.classes.len(), unfinished.len())?;
        writeln!(f, "Tests:   {} passed, {} failed", self.passed_tests, failed.len())?;
        writeln!(f, "Methods: {}", self.total(|dump| dump.methods))?;
        writeln!(f, "Calls:   {} seen, {} kept", self.total(|dump| dump.seen), self.total(|dump| dump.kept))?;
        if let graphs @ 1.. = self.total(|dump| dump.uncalled) {
            writeln!(f, "Graphs:  {graphs} to which tests applied phases")?;
        }
        if let all @ 1.. = self.total(|dump| dump.compilations) {
            let (by_jit, for_osr) = (self.total(|dump| dump.by_jit), self.total(|dump| dump.for_osr));
            writeln!(f, "Compilations for `run --prove`: {all}, of them {by_jit} by the JIT and {for_osr} for OSR")?;
        }
        writeln!(f, "Dumps:   {} in {}", self.total(|dump| dump.error.is_none().into()), self.out.display())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_each_dump_once_and_names_lost_ones() {
        let dump = |name: &str, methods, seen, kept| LoggedDump {
            name: name.into(),
            methods,
            seen,
            kept,
            ..Default::default()
        };
        let lost = LoggedDump { error: Some("b.json: No space left on device".into()), ..dump("b.json", 0, 0, 0) };
        let dumps = vec![dump("a.json", 1, 5, 5), dump("a.json", 2, 900, 256), lost];
        let summary = Summary::default().with_dumps("out".into(), dumps, BTreeSet::new());
        let text = summary.to_string();
        assert!(summary.has_write_errors() && !summary.is_empty());
        assert!(text.contains("b.json: No space left on device"), "{text}");
        assert!(text.ends_with("Methods: 2\nCalls:   900 seen, 256 kept\nDumps:   1 in out\n"), "{text}");
    }
}
