//! The state of a hunt, and its folder.

use super::batch::Batch;
use super::finding::{CONFIRMED_FOLDER, Entry, Finding, UNCONFIRMED_FOLDER};
use super::known::{Known, KnownFindings};
use super::statistics::Statistics;
use super::workshop::Settings;
use crate::corpus::files::write_atomically;
use crate::report::text::{counted, number, printable};
use anyhow::{Context, Result};
use serde::Serialize;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

const FILE: &str = "hunt.json";

pub(crate) struct Ledger {
    out: PathBuf,
    seed: u64,
    pub(super) statistics: Statistics,
    pub(super) findings: Vec<Finding>,
    known: KnownFindings,
}

#[derive(Serialize)]
struct Written<'l> {
    format: u32,
    seed: u64,
    #[serde(flatten)]
    statistics: &'l Statistics,
    findings: Vec<Entry<'l>>,
    known: &'l [Known],
}

impl Ledger {
    pub(super) fn open(settings: &Settings, known: KnownFindings) -> Result<Ledger> {
        let (out, seed) = (settings.out.clone(), settings.seed);
        let ledger = Ledger { out, seed, statistics: Statistics::default(), findings: Vec::new(), known };
        fs::create_dir_all(&ledger.out).and_then(|()| set_aside(&ledger.out)).with_context(|| ledger.unwritable())?;
        ledger.save()?;
        Ok(ledger)
    }

    /// Adds the batch that follows those before it.
    pub(super) fn add(&mut self, batch: Batch) {
        self.statistics.producers.add(batch.producers);
        for proof in &batch.proofs {
            *self.statistics.proofs.entry(proof.verdict).or_default() += 1;
            self.statistics.proof_totals.get_or_insert_default().add(proof);
        }
        let first = self.statistics.programs;
        let unfinished = batch.unfinished.into_iter().map(|(number, how)| (first + number as u64, how.to_string()));
        self.statistics.programs_unfinished.extend(unfinished);
        for (cases, suspects) in batch.cases.iter().zip(batch.suspects) {
            for (cause, suspect) in suspects {
                if self.known.excuses(&suspect.charge.stage, &suspect.program.shapes()) {
                    continue;
                }
                let same = self.findings.iter().position(|finding| finding.shown.charge.cause() == cause);
                let position = same.unwrap_or(self.findings.len());
                if same.is_none() {
                    self.findings.push(Finding::new(position + 1, self.statistics.programs, &suspect));
                }
                self.findings[position].add(suspect);
            }
            self.statistics.add(cases);
        }
    }

    pub(super) fn save(&self) -> Result<()> {
        let producers = &self.statistics.producers;
        let compiler = Vec::from_iter(producers.graal.iter().chain(&producers.java).cloned()).join(" on ");
        let mut findings: Vec<_> = self.findings.iter().collect();
        findings.sort_by_key(|finding| finding.confirmation.is_none());
        let findings = findings.into_iter().map(Finding::entry).collect();
        let written =
            Written { format: 1, seed: self.seed, statistics: &self.statistics, findings, known: &self.known.known };
        let text = serde_json::to_string_pretty(&written)? + "\n";
        let folders = self.findings.iter().try_for_each(|finding| finding.write(&self.out, &compiler));
        folders
            .and_then(|()| write_atomically(&self.out.join(FILE), |file| file.write_all(text.as_bytes())))
            .with_context(|| self.unwritable())
    }

    fn unwritable(&self) -> String {
        format!("cannot write to {}; give --out another folder", self.out.display())
    }

    /// How many faults that are not known the JIT has confirmed.
    pub fn confirmed(&self) -> usize {
        self.findings.iter().filter(|finding| finding.confirmation.is_some()).count()
    }

    /// While there are any, the hunt cannot vouch for the compiler.
    pub fn unfinished(&self) -> usize {
        self.statistics.programs_unfinished.len()
    }

    /// One line for the state so far.
    pub(super) fn tally(&self) -> String {
        let Statistics { programs, cases, cases_checked_to_the_end, .. } = self.statistics;
        format!(
            "{}, {} ({} checked to the end); {} confirmed, {} unconfirmed",
            counted(programs as usize, "program"),
            counted(cases as usize, "case"),
            number(cases_checked_to_the_end),
            counted(self.confirmed(), "fault"),
            self.findings.len() - self.confirmed()
        )
    }
}

/// Moves what an earlier hunt left into earlier/N.
fn set_aside(out: &Path) -> io::Result<()> {
    let folders = [CONFIRMED_FOLDER, UNCONFIRMED_FOLDER];
    if !folders.iter().any(|name| out.join(name).exists()) {
        return Ok(());
    }
    let mut places = (1..).map(|number| out.join(format!("earlier/{number}")));
    let place = places.find(|place| !place.exists()).expect("the numbers do not end");
    fs::create_dir_all(&place)?;
    let mut present = folders.into_iter().chain([FILE]).filter(|name| out.join(name).exists());
    present.try_for_each(|name| fs::rename(out.join(name), place.join(name)))
}

impl fmt::Display for Ledger {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let tables = [
            ("Programs whose graph each phase changed", &self.statistics.phases),
            ("Cases with a stage that could not be checked", &self.statistics.unchecked),
        ];
        for (title, counts) in tables.into_iter().filter(|(_, counts)| !counts.is_empty()) {
            writeln!(f, "{title}:")?;
            counts.iter().try_for_each(|(name, count)| writeln!(f, "{:>9}  {}", number(*count), printable(name)))?;
        }
        if let Some(totals) = &self.statistics.proof_totals {
            writeln!(f, "{}", totals.describe())?;
        }
        for (program, how) in &self.statistics.programs_unfinished {
            writeln!(f, "UNFINISHED: program {program} {}", printable(how))?;
        }
        if self.statistics.programs_lost > 0 {
            writeln!(f, "No case was captured of {}.", counted(self.statistics.programs_lost as usize, "program"))?;
        }
        for known in &self.known.known {
            let programs = counted(known.programs as usize, "program");
            writeln!(f, "Known: {}, in {programs}: {}", printable(&known.stage), printable(&known.cause))?;
        }
        for finding in &self.findings {
            let kind = if finding.confirmation.is_some() { "FAULT" } else { "Unconfirmed" };
            let (stage, programs) =
                (printable(&finding.shown.charge.stage), counted(finding.programs as usize, "program"));
            writeln!(f, "{kind}: {stage}, in {programs}: {}", self.out.join(finding.folder()).display())?;
        }
        writeln!(f, "Seed {}: {}", self.seed, self.tally())
    }
}
