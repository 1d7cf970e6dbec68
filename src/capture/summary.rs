//! What a capture did.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::Deserialize;

/// A line of the recorder's log.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Dump {
    file: String,
    methods: u64,
    seen: u64,
    kept: u64,
    /// The graphs with steps and no call.
    uncalled: u64,
    error: Option<String>,
}

/// The tests that ran and the dumps that they gave.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub(super) classes: usize,
    pub(super) passed_tests: usize,
    pub(super) failed_tests: Vec<String>,
    pub(super) unfinished_classes: Vec<String>,
    /// The patterns of `--record` that no call matched.
    pub(crate) unmatched: Vec<String>,
    out: PathBuf,
    /// By file, since a dump that is written twice counts once.
    dumps: BTreeMap<String, Dump>,
}

impl Summary {
    /// Adds the dumps that the recorder's `log` says it wrote into `out`.
    pub(super) fn with_dumps(mut self, out: PathBuf, log: &[String]) -> Summary {
        let dumps = log.iter().filter_map(|line| serde_json::from_str::<Dump>(line).ok());
        self.dumps.extend(dumps.map(|dump| (dump.file.clone(), dump)));
        Summary { out, ..self }
    }

    /// Adds what another job ran.
    pub(super) fn join(mut self, other: Summary) -> Summary {
        self.classes += other.classes;
        self.passed_tests += other.passed_tests;
        self.failed_tests.extend(other.failed_tests);
        self.unfinished_classes.extend(other.unfinished_classes);
        self.unmatched.retain(|pattern| other.unmatched.contains(pattern));
        self
    }

    /// Whether nothing was written down.
    pub(crate) fn is_empty(&self) -> bool {
        self.total(|dump| dump.methods + dump.uncalled) == 0
    }

    /// Whether a dump was lost, as on a full disk.
    pub(crate) fn has_write_errors(&self) -> bool {
        self.dumps.values().any(|dump| dump.error.is_some())
    }

    fn total(&self, field: impl Fn(&Dump) -> u64) -> u64 {
        self.dumps.values().map(field).sum()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let errors = self.dumps.values().filter_map(|dump| Some(format!("{}: {}", dump.file, dump.error.as_ref()?)));
        let lists = [
            ("Failed tests", &self.failed_tests),
            ("Classes that did not finish", &self.unfinished_classes),
            ("Dumps that could not be written", &errors.collect()),
        ];
        for (title, entries) in lists.iter().filter(|(_, entries)| !entries.is_empty()) {
            writeln!(f, "{title}:")?;
            entries.iter().try_for_each(|entry| writeln!(f, "  {entry}"))?;
        }
        writeln!(f, "Classes: {} run, {} did not finish", self.classes, self.unfinished_classes.len())?;
        writeln!(f, "Tests:   {} passed, {} failed", self.passed_tests, self.failed_tests.len())?;
        writeln!(f, "Methods: {}", self.total(|dump| dump.methods))?;
        writeln!(f, "Calls:   {} seen, {} kept", self.total(|dump| dump.seen), self.total(|dump| dump.kept))?;
        if let graphs @ 1.. = self.total(|dump| dump.uncalled) {
            writeln!(f, "Graphs:  {graphs} to which tests applied phases")?;
        }
        writeln!(f, "Dumps:   {} in {}", self.total(|dump| dump.error.is_none().into()), self.out.display())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_each_dump_once_and_names_lost_ones() {
        let log = [
            r#"{"file":"a.json","methods":1,"seen":5,"kept":5}"#,
            r#"{"file":"a.json","methods":2,"seen":900,"kept":256}"#,
            r#"{"file":"b.json","error":"No space left on device"}"#,
        ];
        let summary = Summary::default().with_dumps("out".into(), &log.map(String::from));
        let text = summary.to_string();
        assert!(summary.has_write_errors() && !summary.is_empty());
        assert!(text.contains("b.json: No space left on device"), "{text}");
        assert!(text.ends_with("Methods: 2\nCalls:   900 seen, 256 kept\nDumps:   1 in out\n"), "{text}");
    }
}
