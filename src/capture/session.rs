//! Runs the classes, and starts a new JVM whenever one of them hangs or ends the old one.

use std::panic::resume_unwind;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use super::breakoff::{JvmEnd, Shutdown};
use super::discovery::TestClass;
use super::jvm::Jvm;
use super::options::CaptureOptions;
use super::process::{self, Process, indented};
use super::progress::Progress;
use super::records::Records;
use super::summary::Summary;
use crate::corpus::{Breakoff, CaptureRecord, FailedTest};

/// How long a JVM may take to write its last dumps and exit.
const SHUTDOWN_TIME: Duration = Duration::from_secs(20);

/// How long a JVM may take to reach its first class.
const START_TIME: Duration = Duration::from_secs(300);

/// How the agent and the recorder start their warnings.
const WARNING_PREFIX: &str = "graal-replay";

/// The status of a JVM whose agent has said why Graal cannot be used.
const AGENT_REFUSED: i32 = 2;

/// The class that is running, with its tests so far.
struct RunningClass {
    record: CaptureRecord,
    passed: usize,
    /// The test that started last, until it has ended.
    test: Option<String>,
}

struct Session<'a> {
    /// The classes that each JVM loads first.
    loaded: &'a [String],
    options: &'a CaptureOptions,
    records: &'a Records,
    progress: Progress,
    summary: Summary,
    running: Option<RunningClass>,
    /// Why the running JVM is ending, once it has said so.
    shutdown: Option<Shutdown>,
    /// When to give up on what the JVM is doing; `None` is never.
    deadline: Option<Instant>,
}

/// Runs every class once. The classes are dealt out in turn, so that each capture puts the same ones in one JVM.
pub(super) fn run_classes(
    jvm: &Jvm,
    classes: &[TestClass],
    loaded: &[String],
    options: &CaptureOptions,
    records: &Records,
) -> Result<Summary> {
    let progress = Progress::new(classes.len(), options.quiet);
    let jobs = options.jobs.clamp(1, classes.len().max(1));
    let run_job = |job: usize| {
        let scratch = tempfile::tempdir_in(jvm.scratch)?;
        let share: Vec<&TestClass> = classes.iter().skip(job).step_by(jobs).collect();
        run_share(&Jvm { scratch: scratch.path(), ..jvm.clone() }, &share, loaded, options, records, progress.clone())
    };
    let summaries: Result<Vec<Summary>> = thread::scope(|scope| {
        let running: Vec<_> = (0..jobs).map(|job| scope.spawn(move || run_job(job))).collect();
        running.into_iter().map(|job| job.join().unwrap_or_else(|panic| resume_unwind(panic))).collect()
    });
    progress.clear();
    Ok(summaries?.into_iter().reduce(Summary::join).unwrap_or_default())
}

fn run_share(
    jvm: &Jvm,
    classes: &[&TestClass],
    loaded: &[String],
    options: &CaptureOptions,
    records: &Records,
    progress: Progress,
) -> Result<Summary> {
    let mut summary = Summary::default();
    summary.unmatched.clone_from(&options.agent.record);
    let mut session =
        Session { loaded, options, records, progress, summary, running: None, shutdown: None, deadline: None };
    while session.summary.classes.len() < classes.len() {
        session.run_jvm(jvm, classes)?;
    }
    Ok(session.summary)
}

impl Session<'_> {
    /// Runs as many of the remaining classes as one JVM gets through: at least one, or it fails.
    fn run_jvm(&mut self, jvm: &Jvm, classes: &[&TestClass]) -> Result<()> {
        let done_before = self.summary.classes.len();
        let (progress, show_output) = (self.progress.clone(), self.options.show_output);
        let requests: Vec<String> =
            self.loaded.iter().cloned().chain(classes[done_before..].iter().map(|class| class.request())).collect();
        let (mut process, mut events) = jvm.start("Launcher", &requests, &self.options.arguments, move |line| {
            if show_output || line.starts_with(WARNING_PREFIX) {
                progress.print(line);
            }
        })?;
        self.allow(Some(START_TIME));
        let mut is_stopping = false;
        let status = loop {
            // The status is read first, so that no event of a JVM that has ended is missed.
            let status = process.status()?;
            for line in events.new_lines()? {
                self.handle(&line, classes.len())?;
            }
            if status.is_some() || self.is_overdue() {
                break status;
            }
            match process::pause() {
                // That is how a server ends, and the JIT's latest compilations are not written yet.
                Err(_) if self.options.agent.jit.is_some() && self.running.is_some() && !is_stopping => {
                    process::forget_interrupt();
                    process.ask_to_stop();
                    is_stopping = true;
                }
                paused => paused?,
            }
        };
        if status.is_none() {
            self.stop(&mut process)?;
        }
        let end = JvmEnd { status, shutdown: self.shutdown.take(), output: process.finish_with_lines() };
        if let Some(class) = self.running.take() {
            let is_main = classes[self.summary.classes.len()].is_main();
            self.break_off(class, is_main, end)?;
            return if is_stopping && self.summary.classes.len() < classes.len() {
                Err(process::Interrupted.into())
            } else {
                Ok(())
            };
        }
        if self.summary.classes.len() == done_before {
            if status.is_some_and(|status| status.code() == Some(AGENT_REFUSED)) {
                bail!("no test ran, for the reason above");
            }
            bail!("the JVM did not start with the agent; check --jvm-arg. It ended with:{}", indented(&end.output));
        }
        // Wrong machine code may damage the heap, and the JVM notice only after the class has ended.
        if let Some(last) = self.summary.classes.last_mut().filter(|_| end.how() == Breakoff::Crashed) {
            last.unfinished = Some(end.unfinished(&last.class, None, None, self.records.folder()));
            self.records.settle(last)?;
        }
        Ok(())
    }

    fn handle(&mut self, event: &str, total: usize) -> Result<()> {
        match (&event.split('\t').collect::<Vec<_>>()[..], &mut self.running) {
            (["begin", name], _) => {
                self.records.begin()?;
                self.progress.begin_class(name);
                let record = CaptureRecord { class: (*name).to_owned(), ..CaptureRecord::default() };
                self.running = Some(RunningClass { record, passed: 0, test: None });
            }
            (["matched", pattern], _) => self.summary.unmatched.retain(|other| other != pattern),
            (["exit"], _) => self.shutdown = Some(Shutdown::Exit),
            (["signal"], _) => self.shutdown = Some(Shutdown::Signal),
            (["started", test], Some(class)) => class.test = Some((*test).to_owned()),
            (["compiling", method], Some(class)) => class.test = Some(format!("--compile of {method}")),
            (["passed"], Some(class)) => class.end_test(None),
            (["failed", test, cause], Some(class)) => {
                class.end_test(Some(FailedTest { test: (*test).to_owned(), cause: (*cause).to_owned() }));
            }
            (["end"], Some(_)) => {
                self.running.take().into_iter().try_for_each(|class| self.end_class(class))?;
                self.allow(Some(if self.summary.classes.len() == total { SHUTDOWN_TIME } else { START_TIME }));
            }
            // A thread that a test left behind may still report.
            (["started" | "passed" | "failed", ..], None) => {}
            _ => bail!("the launcher sent an unknown event: {event}"),
        }
        if self.running.is_some() {
            self.allow(self.options.timeout);
        }
        Ok(())
    }

    fn allow(&mut self, time: Option<Duration>) {
        self.deadline = time.and_then(|time| Instant::now().checked_add(time));
    }

    fn is_overdue(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Gives the agent a chance to write the calls that it has recorded.
    fn stop(&mut self, process: &mut Process) -> Result<()> {
        process.ask_to_stop();
        self.allow(Some(SHUTDOWN_TIME));
        while process.status()?.is_none() && !self.is_overdue() {
            process::pause()?;
        }
        Ok(())
    }

    /// Ends a class whose JVM has ended under it. Only a `main` that calls `System.exit` has still run to its end.
    fn break_off(&mut self, mut class: RunningClass, is_main: bool, end: JvmEnd) -> Result<()> {
        let name = &class.record.class;
        let is_stopped =
            self.options.agent.jit.is_some() && end.status.is_some() && matches!(end.shutdown, Some(Shutdown::Signal));
        if is_main && (is_stopped || end.how() == Breakoff::Exited) && !self.records.was_cut(name)? {
            if let Some(test) = class.test.take() {
                let status = end.status.filter(|status| !status.success() && !is_stopped);
                class.end_test(status.map(|status| FailedTest { test, cause: format!("it exited ({status})") }));
            }
        } else {
            let unfinished = end.unfinished(name, class.test.take(), self.options.timeout, self.records.folder());
            class.record.unfinished = Some(unfinished);
        }
        self.end_class(class)
    }

    fn end_class(&mut self, RunningClass { mut record, passed, .. }: RunningClass) -> Result<()> {
        self.records.settle(&mut record)?;
        let outcome = match &record.unfinished {
            Some(unfinished) => unfinished.how.to_string(),
            None => format!("{passed} passed, {} failed", record.failed_tests.len()),
        };
        self.progress.end_class(&record.class, &outcome);
        self.summary.passed_tests += passed;
        self.summary.classes.push(record);
        Ok(())
    }
}

impl RunningClass {
    fn end_test(&mut self, failure: Option<FailedTest>) {
        self.test = None;
        self.passed += usize::from(failure.is_none());
        self.record.failed_tests.extend(failure);
    }
}
