//! Runs the classes, and starts a new JVM whenever one of them hangs or ends the old one.

use std::panic::resume_unwind;
use std::process::ExitStatus;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use super::discovery::TestClass;
use super::jvm::Jvm;
use super::options::CaptureOptions;
use super::process::{self, Process};
use super::progress::Progress;
use super::summary::Summary;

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
    name: String,
    passed: usize,
    failed: usize,
}

struct Session<'a> {
    options: &'a CaptureOptions,
    progress: Progress,
    summary: Summary,
    running: Option<RunningClass>,
    /// When to give up on what the JVM is doing; `None` is never.
    deadline: Option<Instant>,
}

/// Runs every class once. The classes are dealt out in turn, so that each capture puts the same ones in one JVM.
pub(super) fn run_classes(jvm: &Jvm, classes: &[TestClass], options: &CaptureOptions) -> Result<Summary> {
    let progress = Progress::new(classes.len(), options.quiet);
    let jobs = options.jobs.clamp(1, classes.len().max(1));
    let run_job = |job: usize| {
        let scratch = tempfile::tempdir_in(jvm.scratch)?;
        let share: Vec<&TestClass> = classes.iter().skip(job).step_by(jobs).collect();
        run_share(&Jvm { scratch: scratch.path(), ..jvm.clone() }, &share, options, progress.clone())
    };
    let summaries: Result<Vec<Summary>> = thread::scope(|scope| {
        let running: Vec<_> = (0..jobs).map(|job| scope.spawn(move || run_job(job))).collect();
        running.into_iter().map(|job| job.join().unwrap_or_else(|panic| resume_unwind(panic))).collect()
    });
    progress.clear();
    Ok(summaries?.into_iter().reduce(Summary::join).unwrap_or_default())
}

fn run_share(jvm: &Jvm, classes: &[&TestClass], options: &CaptureOptions, progress: Progress) -> Result<Summary> {
    let mut summary = Summary::default();
    summary.unmatched.clone_from(&options.agent.record);
    let mut session = Session { options, progress, summary, running: None, deadline: None };
    while session.summary.classes < classes.len() {
        session.run_jvm(jvm, classes)?;
    }
    Ok(session.summary)
}

impl Session<'_> {
    /// Runs as many of the remaining classes as one JVM gets through: at least one, or it fails.
    fn run_jvm(&mut self, jvm: &Jvm, classes: &[&TestClass]) -> Result<()> {
        let done_before = self.summary.classes;
        let (progress, show_output) = (self.progress.clone(), self.options.show_output);
        let requests: Vec<String> = classes[done_before..].iter().map(|class| class.request()).collect();
        let (mut process, mut events) = jvm.start("Launcher", &requests, move |line| {
            if show_output || line.starts_with(WARNING_PREFIX) {
                progress.print(line);
            }
        })?;
        self.allow(Some(START_TIME));
        let status = loop {
            // The status is read first, so that no event of a JVM that has ended is missed.
            let status = process.status()?;
            for line in events.new_lines()? {
                self.handle(&line, classes.len())?;
            }
            if status.is_some() || self.is_overdue() {
                break status;
            }
            process::pause()?;
        };
        if status.is_none() {
            self.stop(&mut process)?;
        }
        let last_output = process.finish();
        if let Some(class) = self.running.take() {
            self.abandon(&class.name, status, &last_output);
        } else if self.summary.classes == done_before {
            if status.is_some_and(|status| status.code() == Some(AGENT_REFUSED)) {
                bail!("no test ran, for the reason above");
            }
            bail!("the JVM did not start with the agent; check --jvm-arg. It ended with:{last_output}");
        }
        Ok(())
    }

    fn handle(&mut self, event: &str, total: usize) -> Result<()> {
        match (&event.split('\t').collect::<Vec<_>>()[..], &mut self.running) {
            (["begin", name], _) => {
                self.progress.begin_class(name);
                self.running = Some(RunningClass { name: (*name).to_owned(), passed: 0, failed: 0 });
            }
            (["started"], _) => {}
            (["matched", pattern], _) => self.summary.unmatched.retain(|other| other != pattern),
            (["passed"], Some(class)) => {
                class.passed += 1;
                self.summary.passed_tests += 1;
            }
            (["failed", test, cause], Some(class)) => {
                class.failed += 1;
                self.summary.failed_tests.push(format!("{} {test}: {cause}", class.name));
            }
            (["end"], Some(class)) => {
                self.progress.end_class(&class.name, &format!("{} passed, {} failed", class.passed, class.failed));
                self.running = None;
                self.summary.classes += 1;
                self.allow(Some(if self.summary.classes == total { SHUTDOWN_TIME } else { START_TIME }));
            }
            // A thread that a test left behind may still report.
            (["passed" | "failed", ..], None) => {}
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

    fn abandon(&mut self, class: &str, status: Option<ExitStatus>, last_output: &str) {
        let what = match status {
            Some(status) => format!("exited the JVM ({status})"),
            None => {
                let seconds = self.options.timeout.unwrap_or_default().as_secs();
                format!("timed out after {seconds} s in which no test started or ended (see --timeout)")
            }
        };
        self.progress.end_class(class, &what);
        let crashed = status.is_some_and(|status| !status.success()) && !last_output.is_empty();
        let detail = if crashed { format!("; its last output was:{last_output}") } else { String::new() };
        self.summary.unfinished_classes.push(format!("{class} {what}{detail}"));
        self.summary.classes += 1;
    }
}
