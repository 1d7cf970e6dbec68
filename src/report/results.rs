//! results.json: every case with its standing, and the totals.

use super::{Report, Settings};
use crate::checks::Findings;
use crate::corpus::files;
use crate::gate::{Acceptance, Accepted, Expectations, Replay, require_stages};
use crate::verdict::{Detailed, Finding, GateResult, NotedClass, Producer, Producers, Proof, Verdict};
use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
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
    pub gate: GateResult,
}

impl Judged {
    pub fn fails(&self) -> bool {
        self.gate.failure.is_some()
    }

    /// A word for how it ended, and the verdict whose colour and sign that takes. What fails the run never says "pass".
    pub(super) fn standing(&self) -> (&'static str, Verdict) {
        let finding =
            || [Finding::Disagreement].into_iter().chain(Finding::ALL).find(|finding| finding.is_in(&self.result));
        match self.result.verdict {
            Verdict::Pass if let Some(finding) = finding() => (finding.words(), Verdict::Mismatch),
            Verdict::Pass if self.fails() => ("fails", Verdict::Mismatch),
            verdict => (verdict.name(), verdict),
        }
    }
}

/// What a run found. The rest of results.json follows from this.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Results {
    pub settings: Settings,
    pub producers: Producers,
    /// The expectations files that were applied.
    pub expectations: Vec<String>,
    /// The ids and the methods that those files list and the corpus lacks.
    pub vanished: Vec<String>,
    pub coverage: BTreeMap<String, u64>,
    /// The classes for which something went wrong during the capture. Absent in older results.
    pub classes: Option<Vec<NotedClass>>,
    pub cases: Vec<Judged>,
    /// Absent without `--prove`.
    pub proofs: Option<Vec<Proof>>,
    /// The ids of the cases that the run left out. They are not written.
    unselected: FxHashSet<String>,
}

/// What is read of results.json.
#[derive(Deserialize)]
struct Written {
    format: u64,
    #[serde(default)]
    settings: Settings,
    #[serde(default)]
    graal: BTreeSet<String>,
    #[serde(default)]
    java: BTreeSet<String>,
    #[serde(default)]
    producers: Vec<WrittenProducer>,
    #[serde(default)]
    expectations: Vec<String>,
    #[serde(default)]
    vanished: Vec<String>,
    #[serde(default)]
    coverage: BTreeMap<String, u64>,
    classes: Option<Vec<NotedClass>>,
    cases: Vec<Judged>,
    proofs: Option<Vec<Proof>>,
}

#[derive(Serialize, Deserialize)]
struct WrittenProducer {
    #[serde(flatten)]
    producer: Producer,
    /// One of its dumps.
    example: String,
}

impl Results {
    /// The results of a run, not yet judged.
    pub fn new(settings: Settings, run: Findings) -> Results {
        let cases = run.cases.into_par_iter().map(|result| Judged { result, gate: GateResult::default() }).collect();
        let mut classes: Vec<_> =
            run.records.into_iter().map(|(file, record)| NotedClass::new(&file, record)).collect();
        classes.sort_by(|a, b| a.record.class.cmp(&b.record.class));
        let Findings { producers, coverage, unselected, steps, .. } = run;
        let coverage = coverage.iter().map(|(kind, count)| (kind.name().into(), count)).collect();
        let proofs = Some(steps).filter(|steps| settings.prove.is_some() || !steps.is_empty());
        Results {
            settings,
            producers,
            coverage,
            classes: Some(classes),
            cases,
            proofs,
            unselected,
            ..Results::default()
        }
    }

    /// Gives every case, step and class its standing.
    pub fn judge(&mut self, expectations: &mut Expectations) -> Result<()> {
        let (gate_results, vanished) = self.with_replay(|replay| expectations.judge(replay))?;
        self.cases.iter_mut().zip(gate_results).for_each(|(case, gate)| case.gate = gate);
        expectations.judge_classes(self.classes.as_deref_mut().unwrap_or_default())?;
        expectations.judge_proofs(self.proofs.as_deref_mut().unwrap_or_default())?;
        self.expectations = expectations.paths().map(super::text::short_path).collect();
        self.vanished = vanished;
        Ok(())
    }

    /// Demands more stages of the cases, which keep their standing otherwise.
    pub fn require(&mut self, stages: &[String]) {
        self.settings.require(stages);
        self.cases.iter_mut().for_each(|case| require_stages(&mut case.gate, &case.result, stages));
    }

    /// Leaves what a run with `--stage` would have found.
    pub(super) fn narrow_to(&mut self, stage: &str) {
        self.cases.retain_mut(|case| case.result.narrowed_to(stage).map(|narrowed| case.result = narrowed).is_some());
        self.proofs.iter_mut().for_each(|steps| steps.retain(|step| step.to == stage));
    }

    /// Makes the expectations agree with these results.
    pub fn accept(&self, expectations: Expectations, cause: Option<&str>, by_id: bool) -> Result<Vec<Accepted>> {
        self.ensure_cases()?;
        ensure!(self.settings.stage.is_none(), "one stage does not give a case's verdict; run again without --stage");
        let (proofs, classes) = (self.steps(), self.noted_classes());
        self.with_replay(|replay| expectations.accept(&Acceptance { replay, proofs, classes, cause, by_id }))
    }

    fn with_replay<T>(&self, work: impl FnOnce(Replay) -> T) -> T {
        let cases: &Vec<&Detailed> = &self.cases.iter().map(|case| &case.result).collect();
        let (paths, options) = (&self.settings.path_list(), &self.settings.options());
        let is_broken =
            |noted: &NotedClass| noted.record.unfinished.is_some() || !noted.record.earlier_dumps.is_empty();
        let (only_failed, has_broken_class) = (self.settings.only_failed, self.noted_classes().iter().any(is_broken));
        work(Replay { cases, unselected: &self.unselected, paths, options, only_failed, has_broken_class })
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
            _ if self.noted_classes().iter().any(|noted| !noted.record.earlier_dumps.is_empty()) => {
                "dumps that the latest capture of their class did not replace are left out".into()
            }
            limits if limits.is_empty() => {
                "`graal-replay capture` makes case files, and those of --jit or --compile need --prove or --explore"
                    .into()
            }
            limits => format!("try without {limits}"),
        };
        let has_unfinished = self.noted_classes().iter().any(|noted| noted.record.unfinished.is_some());
        ensure!(
            !self.cases.is_empty() || !self.steps().is_empty() || has_unfinished,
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

    pub fn noted_classes(&self) -> &[NotedClass] {
        self.classes.as_deref().unwrap_or_default()
    }

    pub fn failing_classes(&self) -> impl Iterator<Item = &NotedClass> {
        self.noted_classes().iter().filter(|noted| noted.fails())
    }

    /// How many classes, cases and steps fail the run.
    pub fn failure_totals(&self) -> [usize; 3] {
        [self.failing_classes().count(), self.failures().count(), self.failing_steps().count()]
    }

    pub fn fails(&self) -> bool {
        self.failure_totals() != [0; 3]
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
        let parsed = serde_json::from_str::<Written>(text);
        let format = match &parsed {
            Ok(results) => results.format,
            Err(_) => serde_json::from_str::<Head>(text)?.format,
        };
        if format != FORMAT {
            bail!("it has format {format}, and this release reads format {FORMAT}; upgrade graal-replay");
        }
        let Written {
            settings, graal, java, producers, expectations, vanished, coverage, classes, cases, proofs, ..
        } = parsed?;
        let distinct = producers.into_iter().map(|written| (written.producer, written.example)).collect();
        let (producers, unselected) = (Producers { graal, java, distinct }, FxHashSet::default());
        Ok(Results { settings, producers, expectations, vanished, coverage, classes, cases, proofs, unselected })
    }
}

/// Writes results.json with each entry of a list on a line of its own, so that `grep` and `diff` work on it.
pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (results, summary) = (report.results, &report.summary);
    let out = &mut BufWriter::with_capacity(1 << 16, out);
    write!(out, "{{\n\"format\":{FORMAT}")?;
    write_field(out, "totals", &summary.whole.cases)?;
    write_field(out, "failures", &results.failure_totals().iter().sum::<usize>())?;
    write_field(out, "methods", &summary.whole.methods)?;
    write_field(out, "graal", &results.producers.graal)?;
    write_field(out, "java", &results.producers.java)?;
    let producers = results.producers.distinct.clone().into_iter();
    write_list(
        out,
        "producers",
        &Vec::from_iter(producers.map(|(producer, example)| WrittenProducer { producer, example })),
    )?;
    results.classes.iter().try_for_each(|classes| write_list(out, "classes", classes))?;
    write_field(out, "settings", &results.settings)?;
    write_field(out, "expectations", &results.expectations)?;
    write_field(out, "vanished", &results.vanished)?;
    write_list(out, "tiers", &summary.whole.tiers)?;
    write_list(out, "stages", &summary.stages)?;
    write_list(out, "packages", &summary.packages)?;
    write_list(out, "causes", &report.causes)?;
    write_list(out, "blockers", &summary.blockers)?;
    write_list(out, "later_blockers", &summary.later_blockers)?;
    write_list(out, "unchecked", &report.unchecked)?;
    write_field(out, "coverage", &results.coverage)?;
    write_list(out, "cases", &results.cases)?;
    if let Some(proofs) = &results.proofs {
        write_field(out, "proof_totals", &report.proofs.whole)?;
        write_list(out, "proofs", proofs)?;
    }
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
