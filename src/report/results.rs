//! results.json: every case with its standing, and the totals.

use super::{Report, Settings};
use crate::check::expectations::{Acceptance, Accepted, Expectations, Standing};
use crate::check::{Detailed, DetailedRun, Producers, Proof};
use crate::corpus::files;
use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

/// The name of the file in a report folder.
pub(crate) const RESULTS_FILE: &str = "results.json";

/// How long each case took, beside results.json, which stays the same from run to run.
const TIMES_FILE: &str = "times.txt";

const FORMAT: u64 = 1;
const MAX_BYTES: u64 = 2 << 30;

/// A result, and how it stands against the expectations.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Judged {
    #[serde(flatten)]
    pub result: Detailed,
    #[serde(flatten)]
    pub standing: Standing,
}

impl Judged {
    pub fn fails(&self) -> bool {
        self.standing.failure.is_some()
    }
}

/// What a run found. The rest of results.json follows from this.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
pub(crate) struct Results {
    format: u64,
    #[serde(default)]
    pub settings: Settings,
    /// The compilers that made the dumps.
    #[serde(default)]
    pub graal: BTreeSet<String>,
    /// The JDKs that they ran on.
    #[serde(default)]
    pub java: BTreeSet<String>,
    /// The expectations files that were applied.
    #[serde(default)]
    pub expectations: Vec<String>,
    /// The ids that those files list and the corpus lacks.
    #[serde(default)]
    pub vanished: Vec<String>,
    #[serde(default)]
    pub coverage: BTreeMap<String, u64>,
    pub cases: Vec<Judged>,
    /// Absent without `--prove`.
    #[serde(default)]
    pub proofs: Option<Vec<Proof>>,
}

impl Results {
    /// The results of a run, not yet judged.
    pub fn new(settings: Settings, run: DetailedRun) -> Results {
        let cases = run.cases.into_par_iter().map(|result| Judged { result, standing: Standing::default() }).collect();
        let Producers { graal, java } = run.producers;
        Results { format: FORMAT, settings, graal, java, coverage: run.coverage, cases, ..Results::default() }
    }

    /// Gives every case its standing.
    pub fn judge(&mut self, expectations: &mut Expectations) -> Result<()> {
        let options = self.settings.options();
        for case in &mut self.cases {
            case.standing = expectations.judge(&case.result, &options)?;
        }
        expectations.judge_proofs(self.proofs.as_deref_mut().unwrap_or_default())?;
        self.expectations = expectations.paths().map(super::text::short_path).collect();
        self.vanished = self.vanished_from(expectations);
        Ok(())
    }

    /// Demands more stages of the cases, which keep their standing otherwise.
    pub fn require(&mut self, stages: &[String]) {
        self.settings.require(stages);
        self.cases.iter_mut().for_each(|case| case.standing.require(&case.result, stages));
    }

    /// Makes the expectations agree with these results.
    pub fn accept(&self, expectations: Expectations, cause: Option<&str>) -> Result<Vec<Accepted>> {
        self.ensure_cases()?;
        ensure!(self.settings.stage.is_none(), "one stage does not give a case's verdict; run again without --stage");
        let (paths, options) = (&self.settings.path_list(), &self.settings.options());
        let (vanished, only_failed) = (&self.vanished_from(&expectations), self.settings.only_failed);
        expectations.accept(&Acceptance {
            cases: &self.case_results(),
            proofs: self.steps(),
            paths,
            options,
            vanished,
            only_failed,
            cause,
        })
    }

    fn case_results(&self) -> Vec<&Detailed> {
        self.cases.iter().map(|case| &case.result).collect()
    }

    /// The ids that the expectations list and that this run shows to be gone.
    fn vanished_from(&self, expectations: &Expectations) -> Vec<String> {
        if self.settings.only_failed {
            return Vec::new();
        }
        expectations.vanished(&self.case_results(), &self.settings.path_list(), &self.settings.options())
    }

    /// Fails, with advice, if the run selected no case.
    pub fn ensure_cases(&self) -> Result<()> {
        let Settings { paths, shard, filter, only_failed, stage, .. } = &self.settings;
        let limits = [
            filter.as_ref().map(|text| format!("--filter {text:?}")),
            stage.as_ref().map(|name| format!("--stage {name:?}")),
            shard.map(|shard| format!("--shard {shard}")),
            only_failed.then(|| "--failed".into()),
        ];
        let advice = match limits.into_iter().flatten().collect::<Vec<_>>().join(" or ") {
            limits if limits.is_empty() => "`graal-replay capture` makes case files".into(),
            limits => format!("try without {limits}"),
        };
        ensure!(
            !self.cases.is_empty() || !self.steps().is_empty(),
            "no case selected in {}; {advice}",
            paths.join(", ")
        );
        Ok(())
    }

    /// The cases that fail the run.
    pub fn failures(&self) -> impl Iterator<Item = &Judged> {
        self.cases.iter().filter(|case| case.fails())
    }

    pub fn steps(&self) -> &[Proof] {
        self.proofs.as_deref().unwrap_or_default()
    }

    pub fn failing_steps(&self) -> impl Iterator<Item = &Proof> {
        self.steps().iter().filter(|proof| proof.fails())
    }

    pub fn fails(&self) -> bool {
        self.failures().next().is_some() || self.failing_steps().next().is_some()
    }

    /// Reads a results.json, or the one in a report folder.
    pub fn read(path: &Path) -> Result<Results> {
        let path = if path.is_dir() { path.join(RESULTS_FILE) } else { path.into() };
        let text = files::read_text_up_to(&path, MAX_BYTES).map_err(anyhow::Error::from);
        text.and_then(|text| Results::parse(&text))
            .with_context(|| format!("cannot read {} as the results that `graal-replay run` writes", path.display()))
    }

    /// Writes the microseconds of each case into a report folder, one a line, in the order of the cases.
    pub fn write_times(&self, folder: &Path) -> io::Result<()> {
        files::write_atomically(&folder.join(TIMES_FILE), |out| {
            self.cases.iter().try_for_each(|case| writeln!(out, "{}", case.result.time.as_micros()))
        })
    }

    /// Takes the times that lie beside these results, if they fit. Nothing depends on them.
    pub(super) fn read_times(&mut self, results: &Path) {
        let path = if results.is_dir() { results.join(TIMES_FILE) } else { results.with_file_name(TIMES_FILE) };
        let text = files::read_text(&path).unwrap_or_default();
        let times: Vec<u64> = text.lines().map_while(|line| line.parse().ok()).collect();
        if times.len() == self.cases.len() {
            self.cases.iter_mut().zip(times).for_each(|(case, time)| case.result.time = Duration::from_micros(time));
        }
    }

    fn parse(text: &str) -> Result<Results> {
        #[derive(Deserialize)]
        struct Head {
            format: u64,
        }
        let parsed = serde_json::from_str::<Results>(text);
        let format = match &parsed {
            Ok(results) => results.format,
            Err(_) => serde_json::from_str::<Head>(text)?.format,
        };
        if format != FORMAT {
            bail!("it has format {format}, and this release reads format {FORMAT}; upgrade graal-replay");
        }
        Ok(parsed?)
    }
}

/// Writes results.json with each entry of a list on a line of its own, so that `grep` and `diff` work on it.
pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (results, summary) = (report.results, &report.summary);
    let out = &mut BufWriter::with_capacity(1 << 16, out);
    write!(out, "{{\n\"format\":{FORMAT}")?;
    write_field(out, "totals", &summary.whole.cases)?;
    write_field(out, "failures", &(results.failures().count() + results.failing_steps().count()))?;
    write_field(out, "methods", &summary.whole.methods)?;
    write_field(out, "graal", &results.graal)?;
    write_field(out, "java", &results.java)?;
    write_field(out, "settings", &results.settings)?;
    write_field(out, "expectations", &results.expectations)?;
    write_field(out, "vanished", &results.vanished)?;
    write_list(out, "tiers", &summary.whole.tiers)?;
    write_list(out, "stages", &summary.stages)?;
    write_list(out, "packages", &summary.packages)?;
    write_list(out, "causes", &report.causes)?;
    write_list(out, "blockers", &summary.blockers)?;
    write_list(out, "later_blockers", &summary.later_blockers)?;
    write_field(out, "coverage", &results.coverage)?;
    write_list(out, "cases", &results.cases)?;
    results.proofs.iter().try_for_each(|proofs| write_list(out, "proofs", proofs))?;
    out.write_all(b"\n}\n")?;
    out.flush()
}

fn write_field(out: &mut impl Write, key: &str, value: &impl Serialize) -> io::Result<()> {
    write!(out, ",\n\"{key}\":")?;
    Ok(serde_json::to_writer(out, value)?)
}

fn write_list(out: &mut impl Write, key: &str, entries: &[impl Serialize + Sync]) -> io::Result<()> {
    const ENTRIES_PER_TASK: usize = 1 << 9;
    const ENTRIES_IN_MEMORY: usize = 1 << 14;
    write!(out, ",\n\"{key}\":[")?;
    let mut skipped_commas = 1;
    for batch in entries.chunks(ENTRIES_IN_MEMORY) {
        for lines in batch.par_chunks(ENTRIES_PER_TASK).map(lines_after_commas).collect::<Vec<_>>() {
            out.write_all(&lines?[std::mem::take(&mut skipped_commas)..])?;
        }
    }
    out.write_all(b"]")
}

fn lines_after_commas(entries: &[impl Serialize]) -> io::Result<Vec<u8>> {
    let mut lines = Vec::new();
    for entry in entries {
        lines.extend(b",\n");
        serde_json::to_writer(&mut lines, entry)?;
    }
    Ok(lines)
}
