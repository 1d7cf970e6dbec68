//! The command line. Each subcommand's arguments are in a file of their own.

mod accept;
mod add;
mod audit;
mod capture;
mod confirm;
mod diff;
mod extension_args;
mod hunt;
mod isabelle;
mod merge;
mod proof_args;
mod recorder;
mod reduce;
mod reference;
mod replay_args;
mod run;
mod show;
mod target;

use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// The exit status for bad usage, a missing path, or a command that could not do its job.
const TROUBLE: u8 = 2;

/// Replays GraalVM's IR graphs on a semantic interpreter and compares them with what the JVM did.
#[derive(Parser)]
#[command(name = "graal-replay", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Replay case files and folders, and write the reports
    Run(run::Run),
    /// Explain one case or step
    Show(show::Show),
    /// Record the current results in the expectations file
    Accept(accept::Accept),
    /// Join the results of shards into one report
    Merge(merge::Merge),
    /// List the cases that two runs judge differently
    Diff(diff::Diff),
    /// Run Java tests under the agent, and dump their graphs and results
    Capture(capture::Capture),
    /// Print the JVM flags that attach the agent to another launcher
    AgentFlags(capture::AgentFlags),
    /// Print the folder of the JDK that capture would use
    JavaHome,
    /// Look for faults of the compiler in generated programs
    Hunt(hunt::Hunt),
    /// Check dumps, replay them, and file them in the corpus
    Add(add::Add),
    /// Write one case or finding as a self-contained file
    #[command(after_help = reduce::EXTRACT_HELP)]
    Extract(reduce::ToFile),
    /// Write a smaller self-contained case that mismatches in the same way
    #[command(after_help = reduce::REDUCE_HELP)]
    Reduce(reduce::ToFile),
    /// Run a finding on the real JIT, and write a program, a test and a bug report
    Confirm(confirm::Confirm),
    /// Turn tests in the Veriopt project's Isabelle notation into cases
    Import(isabelle::Import),
    /// Write cases in the Veriopt project's Isabelle notation
    Export(isabelle::Export),
    #[command(hide = true)]
    Recorder(recorder::Recorder),
    #[command(hide = true)]
    Audit(audit::AuditArgs),
    /// Print the JSON Schema of the corpus format
    Schema,
    /// Print the expectations for GraalVM 25.0.2's own tests
    Expectations,
    /// Print the supported node kinds as a Markdown table
    Nodes,
    /// List the rules by which a difference is not held against a graph
    Excuses,
    /// Print a completion script for a shell
    Completions(reference::Completions),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Run(args) => args.run(),
        Command::Show(args) => args.run(),
        Command::Accept(args) => args.run(),
        Command::Merge(args) => args.run(),
        Command::Diff(args) => args.run(),
        Command::Capture(args) => args.run(),
        Command::AgentFlags(args) => args.run(),
        Command::JavaHome => capture::java_home(),
        Command::Hunt(args) => args.run(),
        Command::Add(args) => args.run(),
        Command::Extract(args) => args.extract(),
        Command::Reduce(args) => args.reduce(),
        Command::Confirm(args) => args.run(),
        Command::Import(args) => args.run(),
        Command::Export(args) => args.run(),
        Command::Recorder(args) => args.run(),
        Command::Audit(args) => args.run(),
        Command::Schema => reference::schema(),
        Command::Expectations => reference::expectations(),
        Command::Nodes => reference::nodes(),
        Command::Excuses => reference::excuses(),
        Command::Completions(args) => args.run(),
    };
    outcome.unwrap_or_else(|error| {
        complain(&format!("error: {error:#}\n"));
        ExitCode::from(TROUBLE)
    })
}

/// Prints to standard output. A reader that has gone away is no failure, so the exit status stays the command's own.
fn say(text: &str) -> std::io::Result<()> {
    use std::io::Write;
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// Prints to standard error, where a failure has nowhere to be reported.
fn complain(text: &str) {
    use std::io::Write;
    let _ = std::io::stderr().write_all(text.as_bytes());
}
