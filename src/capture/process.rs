//! Child processes that cannot outlive this one.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};

/// The guard leads the child's process group. It passes SIGTERM to each process id that it reads, and kills the
/// group when its input closes. The kernel closes that pipe however we end, so this also covers SIGKILL.
const GUARD_SCRIPT: &str = r#"while read -r pid; do kill -s TERM "$pid"; done; kill -s KILL 0"#;

const POLL_INTERVAL: Duration = Duration::from_millis(25);
const GRACE_TIME: Duration = Duration::from_secs(10);
const TAIL_LINES: usize = 25;
const MAX_LINE_BYTES: u64 = 4096;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The error that a wait ends with after Ctrl-C.
#[derive(Debug, thiserror::Error)]
#[error("interrupted; the dumps of the classes that finished are complete")]
pub(crate) struct Interrupted;

/// Turns Ctrl-C into an [`Interrupted`] error, so that temporary files are removed on the way out.
pub(crate) fn catch_interrupts() {
    // Without the handler Ctrl-C ends us at once, and the guards still do their work.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
}

/// Has waits go on, until the user asks again.
pub(super) fn forget_interrupt() {
    INTERRUPTED.store(false, Ordering::Relaxed);
}

/// Waits a moment, unless the user has asked to stop.
pub(crate) fn pause() -> Result<()> {
    thread::sleep(POLL_INTERVAL);
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Interrupted.into()) } else { Ok(()) }
}

/// A running program. Dropping it kills the program and everything that it started.
pub(crate) struct Process {
    child: Child,
    guard: Child,
    tail: Arc<Mutex<VecDeque<String>>>,
    output_closed: mpsc::Receiver<()>,
}

impl Process {
    /// Starts `command` without input, and calls `on_line` for each line of its output and errors.
    pub(crate) fn start(mut command: Command, on_line: impl Fn(&str) + Send + 'static) -> Result<Process> {
        let guard = Command::new("/bin/sh")
            .args(["-c", GUARD_SCRIPT])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()
            .context("cannot start /bin/sh")?;
        let (output, writer) = io::pipe()?;
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).process_group(guard.id().try_into()?);
        let child = command.spawn().with_context(|| format!("cannot start {}", command.get_program().display()))?;

        let tail = Arc::new(Mutex::new(VecDeque::new()));
        let (closed, output_closed) = mpsc::channel();
        let lines = Arc::clone(&tail);
        thread::spawn(move || {
            read_lines(output, |line| {
                on_line(&line);
                if let Ok(mut lines) = lines.lock() {
                    if lines.len() == TAIL_LINES {
                        lines.pop_front();
                    }
                    lines.push_back(line);
                }
            });
            drop(closed);
        });
        Ok(Process { child, guard, tail, output_closed })
    }

    /// The exit status, once there is one.
    pub(crate) fn status(&mut self) -> Result<Option<ExitStatus>> {
        Ok(self.child.try_wait()?)
    }

    /// Waits until the program ends.
    pub(crate) fn wait(&mut self) -> Result<ExitStatus> {
        loop {
            match self.status()? {
                Some(status) => return Ok(status),
                None => pause()?,
            }
        }
    }

    /// Sends SIGTERM, on which a JVM runs its shutdown hooks.
    pub(super) fn ask_to_stop(&mut self) {
        if let Some(guard) = &mut self.guard.stdin {
            // The caller kills a program that does not stop.
            let _ = writeln!(guard, "{}", self.child.id());
        }
    }

    /// Kills what is left of the program, and returns the last lines that it printed, for a message.
    pub(crate) fn finish(self) -> String {
        indented(&self.finish_with_lines())
    }

    pub(super) fn finish_with_lines(mut self) -> Vec<String> {
        let _ = self.child.kill();
        // The recorder shares the output, and needs a moment to save the calls of a JVM that died.
        let _ = self.output_closed.recv_timeout(GRACE_TIME);
        self.kill();
        // A descendant that left the group may hold the pipe open for ever.
        let _ = self.output_closed.recv_timeout(Duration::from_secs(1));
        self.tail.lock().map(|lines| lines.iter().cloned().collect()).unwrap_or_default()
    }

    fn kill(&mut self) {
        // Each step fails only if the process is gone already. Waiting for the guard closes its input.
        let _ = self.guard.wait();
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

/// Each on a new line.
pub(super) fn indented(lines: &[String]) -> String {
    lines.iter().map(|line| format!("\n    {line}")).collect()
}

fn read_lines(source: impl Read, mut on_line: impl FnMut(String)) {
    let mut source = BufReader::new(source);
    let mut line = Vec::new();
    while source.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
        on_line(String::from_utf8_lossy(&line).trim_end().to_owned());
        line.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shell(script: &str) -> Command {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", script]);
        command
    }

    #[test]
    fn keeps_only_the_last_lines() {
        let mut process = Process::start(shell("seq 1000; echo last >&2; exit 3"), |_| {}).unwrap();
        assert_eq!(process.wait().unwrap().code(), Some(3));
        let tail = process.finish();
        assert!(tail.ends_with("1000\n    last"));
        assert_eq!(tail.trim_start().lines().count(), TAIL_LINES);
    }

    #[test]
    fn dropping_kills_grandchildren() {
        let (sender, lines) = mpsc::channel();
        let on_line = move |line: &str| sender.send(line.to_owned()).unwrap();
        let process = Process::start(shell("sleep 600 & echo started; wait"), on_line).unwrap();
        assert_eq!(lines.recv().unwrap(), "started");
        drop(process);
        // The output closes only when `sleep`, which shares it, is dead.
        assert_eq!(lines.recv_timeout(Duration::from_secs(60)), Err(mpsc::RecvTimeoutError::Disconnected));
    }
}
