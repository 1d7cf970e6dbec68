//! Looks for faults of the compiler in generated programs: search, confirm on the JIT, reduce.

mod batch;
mod confirm;
mod finding;
mod known;
mod ledger;
mod program;
mod reduce;
mod statistics;
mod suspect;
mod workshop;

use crate::capture::{self, Interrupted};
use anyhow::{Result, ensure};
use batch::{Batch, Inputs};
use confirm::confirm;
use finding::Finding;
use known::KnownFindings;
use ledger::Ledger;
use program::Program;
use rayon::prelude::*;
use reduce::Reduction;
use std::thread;
use std::time::{Duration, Instant};
pub(crate) use workshop::Settings;
use workshop::Workshop;

/// A short first batch gives the pace, and finds gross faults at once.
const FIRST_BATCH: u64 = 24;
/// Graal is slow until the JVM has compiled it, so later batches are as long as a stop may lose.
const BATCH_TIME: Duration = Duration::from_secs(90);
const SMALLEST_BATCH: u64 = 8;
/// A long hunt does not leave all reduction to its end.
const TIME_BETWEEN_REDUCTIONS: Duration = Duration::from_secs(600);
const REDUCTION_ROUNDS: usize = 6;
const CANDIDATES_IN_A_ROUND: usize = 48;

struct Hunt<'h> {
    workshop: Workshop<'h>,
    ledger: Ledger,
    start: Instant,
    progress: &'h dyn Fn(&str),
}

/// Hunts until a limit of the settings or Ctrl-C. The folder is complete whenever it stops.
pub(crate) fn hunt(settings: &Settings, progress: &dyn Fn(&str)) -> Result<Ledger> {
    capture::catch_interrupts();
    let known = settings.known.as_deref().map(KnownFindings::read).transpose()?.unwrap_or_default();
    let workshop = Workshop::open(settings)?;
    let mut hunt = Hunt { workshop, ledger: Ledger::open(settings, known)?, start: Instant::now(), progress };
    let outcome = hunt.search();
    hunt.ledger.save()?;
    match outcome {
        Err(error) if error.is::<Interrupted>() => hunt.report("stopped; the findings so far are kept"),
        other => other?,
    }
    let is_empty = hunt.ledger.statistics.cases_checked_to_the_end == 0 && hunt.ledger.confirmed() == 0;
    ensure!(!is_empty, "no case was checked to the end, so this hunt shows nothing\n{}", hunt.ledger);
    Ok(hunt.ledger)
}

impl Hunt<'_> {
    fn search(&mut self) -> Result<()> {
        let Settings { seed, jobs, .. } = *self.workshop.settings;
        let (mut programs_per_second, mut last_reduction) = (None, Instant::now());
        while let Some(count) = self.next_count(programs_per_second) {
            let (first, started) = (self.ledger.statistics.programs, Instant::now());
            self.report(&format!("trying programs {first} to {}", first + count - 1));
            let programs: Vec<_> = (first..first + count).map(|number| Program::generate(seed, number)).collect();
            for batch in self.try_side_by_side(programs.chunks(programs.len().div_ceil(jobs))) {
                self.ledger.add(batch?);
            }
            programs_per_second = Some(count as f64 / started.elapsed().as_secs_f64());
            self.ledger.save()?;
            self.confirm_findings()?;
            self.report(&self.ledger.tally());
            if last_reduction.elapsed() > TIME_BETWEEN_REDUCTIONS {
                self.reduce_findings()?;
                last_reduction = Instant::now();
            }
        }
        self.reduce_findings()
    }

    /// How many programs to try next, if any.
    fn next_count(&self, programs_per_second: Option<f64>) -> Option<u64> {
        let settings = self.workshop.settings;
        let time = settings.time.map_or(BATCH_TIME, |time| time.saturating_sub(self.start.elapsed()).min(BATCH_TIME));
        let fitting =
            programs_per_second.map_or(FIRST_BATCH * settings.jobs as u64, |pace| (pace * time.as_secs_f64()) as u64);
        let count = if time == BATCH_TIME { fitting.max(SMALLEST_BATCH) } else { fitting };
        let left = settings.programs.map_or(u64::MAX, |most| most - self.ledger.statistics.programs);
        (left > 0 && count >= SMALLEST_BATCH.min(left)).then_some(count.min(left))
    }

    fn try_side_by_side<'p>(&self, batches: impl Iterator<Item = &'p [Program]>) -> Vec<Result<Batch>> {
        let workshop = &self.workshop;
        thread::scope(|scope| {
            let threads: Vec<_> =
                batches.map(|batch| scope.spawn(move || batch::run(workshop, batch, Inputs::Sought))).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        })
    }

    fn confirm_findings(&mut self) -> Result<()> {
        let workshop = &self.workshop;
        let attempts = self.ledger.findings.par_iter_mut().try_for_each(|finding| {
            while let Some(suspect) = finding.next_attempt() {
                finding.confirmation = confirm(workshop, &suspect)?;
                if finding.confirmation.is_some() {
                    (finding.shown, finding.is_reduced) = (suspect, false);
                }
            }
            anyhow::Ok(())
        });
        self.ledger.save().and(attempts)
    }

    fn reduce_findings(&mut self) -> Result<()> {
        let is_due = |finding: &&Finding| self.workshop.settings.reduce && !finding.is_reduced;
        let due = self.ledger.findings.iter().filter(is_due);
        let mut reductions: Vec<_> =
            due.map(|finding| (finding.number, Reduction::of(finding.shown.clone()))).collect();
        for round in 1..=REDUCTION_ROUNDS {
            let most = (CANDIDATES_IN_A_ROUND / reductions.len().max(1)).clamp(12, 24);
            let proposals: Vec<_> = reductions.iter_mut().map(|(_, reduction)| reduction.propose(most)).collect();
            let programs = proposals.concat();
            if programs.is_empty() {
                break;
            }
            self.report(&format!("reducing, round {round} of at most {REDUCTION_ROUNDS}"));
            let mut outcomes = batch::run(&self.workshop, &programs, Inputs::Given)?.suspects.into_iter();
            for ((_, reduction), proposed) in reductions.iter_mut().zip(&proposals) {
                let cause = reduction.smallest().charge.cause();
                reduction.learn(outcomes.by_ref().take(proposed.len()).map(|mut found| found.remove(&cause)).collect());
            }
        }
        for (number, reduction) in reductions {
            adopt(&self.workshop, &mut self.ledger.findings[number - 1], reduction)?;
            self.ledger.save()?;
        }
        Ok(())
    }

    fn report(&self, what: &str) {
        let seconds = self.start.elapsed().as_secs();
        (self.progress)(&format!("[{}:{:02}] {what}", seconds / 60, seconds % 60));
    }
}

/// Shows the smallest step that loses no confirmation.
fn adopt(workshop: &Workshop, finding: &mut Finding, reduction: Reduction) -> Result<()> {
    for suspect in reduction.steps.into_iter().skip(1).rev() {
        let confirmation = confirm(workshop, &suspect)?;
        if confirmation.is_some() || finding.confirmation.is_none() {
            (finding.shown, finding.confirmation) = (suspect, confirmation);
            break;
        }
    }
    finding.is_reduced = true;
    Ok(())
}
