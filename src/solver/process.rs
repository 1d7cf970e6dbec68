//! One running solver. It is killed when it is dropped.

use super::program::{CHECK, Solver};
use crate::symbolic::term::Script;
use serde::{Deserialize, Serialize};
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

/// How long past the limit a solver may take to give the model that it has found.
const GRACE: Duration = Duration::from_secs(1);

const VERSION_TIME: Duration = Duration::from_secs(20);

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Answer {
    Unsat,
    /// With the probes' values.
    Sat(Vec<u64>),
    TimedOut,
    Failed(String),
}

impl Answer {
    pub fn word(&self) -> &'static str {
        match self {
            Answer::Unsat => "unsat",
            Answer::Sat(_) => "sat",
            Answer::TimedOut | Answer::Failed(_) => "unknown",
        }
    }
}

/// Threads do its reading and writing, so that a solver that hangs blocks nobody.
pub(super) struct Process {
    child: Child,
    input: Sender<String>,
    lines: Receiver<String>,
    check_of_bits: &'static str,
}

impl Process {
    pub fn start(solver: &Solver) -> io::Result<Process> {
        let mut child = solver.command().stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        let ((input, texts), (sender, lines)) = (mpsc::channel::<String>(), mpsc::channel());
        std::thread::spawn(move || texts.iter().try_for_each(|text| stdin.write_all(text.as_bytes())));
        std::thread::spawn(move || {
            BufReader::new(stdout).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Ok(Process { child, input, lines, check_of_bits: solver.check_of_bits() })
    }

    pub fn solve(&mut self, script: &Script, time: Duration) -> Answer {
        let deadline = Instant::now() + time;
        self.converse(script, deadline).unwrap_or_else(|answer| answer)
    }

    /// What it says of its version, which a script that wraps a solver does not show.
    pub fn version(&mut self) -> String {
        // Not every solver knows the question, but each ends with its input.
        self.input.send("(get-info :version)\n(exit)\n".into()).ok();
        self.input = mpsc::channel().0;
        self.lines.recv_timeout(VERSION_TIME).unwrap_or_default()
    }

    fn converse(&mut self, script: &Script, deadline: Instant) -> Result<Answer, Answer> {
        let check = if script.has_floats { CHECK } else { self.check_of_bits };
        let query = format!("(reset)\n(set-option :produce-models true)\n{}{check}\n", script.text);
        match self.exchange(query, deadline)?.trim() {
            "unsat" => Ok(Answer::Unsat),
            "unknown" | "timeout" => Ok(Answer::TimedOut),
            "sat" if script.probes == 0 => Ok(Answer::Sat(Vec::new())),
            "sat" => {
                let probes: String = (0..script.probes).map(|index| format!(" probe{index}")).collect();
                let model = self.exchange(format!("(get-value ({probes}))\n"), deadline + GRACE)?;
                Ok(Answer::Sat(model.split(['(', ')', ' ']).filter_map(literal).collect()))
            }
            other => Err(Answer::Failed(other.chars().take(200).collect())),
        }
    }

    /// Sends a command, and reads one whole reply.
    fn exchange(&mut self, command: String, deadline: Instant) -> Result<String, Answer> {
        self.input.send(command).ok();
        let (mut reply, mut open) = (String::new(), 0);
        while reply.trim().is_empty() || open > 0 {
            let line = self.lines.recv_timeout(deadline.saturating_duration_since(Instant::now())).map_err(
                |error| match error {
                    RecvTimeoutError::Timeout => Answer::TimedOut,
                    RecvTimeoutError::Disconnected => Answer::Failed("it died, perhaps for lack of memory".into()),
                },
            )?;
            open += line.matches('(').count() as isize - line.matches(')').count() as isize;
            reply = reply + &line + " ";
        }
        Ok(reply)
    }
}

fn literal(word: &str) -> Option<u64> {
    match word.split_at_checked(2)? {
        ("#x", digits) => u64::from_str_radix(digits, 16).ok(),
        ("#b", digits) => u64::from_str_radix(digits, 2).ok(),
        _ => word.parse::<bool>().ok().map(u64::from),
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
