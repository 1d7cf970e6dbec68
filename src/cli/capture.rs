//! `capture`, `agent-flags` and `java-home`.

use super::extension_args::ExtensionArgs;
use crate::capture::{self, AgentOptions, CaptureOptions, Compiled, GraalChoice, Interrupted, JitOptions};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use clap::{ArgGroup, Args, value_parser};

use super::{complain, say};
use crate::checks::Shard;

/// The status that shells give a command that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

/// What tells the launcher and JUnit 5 to run ignored tests.
const RUN_IGNORED: [&str; 2] =
    ["-Dgraalreplay.runIgnored=true", "-Djunit.jupiter.conditions.deactivate=org.junit.*DisabledCondition"];

const MAX_DISK: u64 = 2048;
const TIMEOUT_SECONDS: u64 = 300;

const RECORD_ADVICE: &str = "--record takes the full name of the class that is called, or a prefix and *.";

const CAPTURE_EXAMPLES: &str = "\
Examples:
  Record the calls that a JUnit test or a main class makes to demo.Sums:
    graal-replay capture --class-path classes --record demo.Sums --out corpus/sums demo.SumsTest
  Watch Graal as the JIT of an application, and prove what it compiled:
    graal-replay capture --jit --class-path app.jar --out dumps app.Main -- its arguments
    graal-replay run dumps --prove

  Check a library that has no tests, on made-up calls:
    graal-replay capture --compile lib.jar --explore 20 --machine-code --out dumps

  Capture a package of GraalVM's tests, with a graph after each phase:
    graal-replay capture --class-path 'classes:lib/*' --out corpus/external/loop \\
        --package jdk.graal.compiler.jtt.loop --phases
  The same from your own checkout after `mx build`; without --package, all its tests:
    graal-replay capture --graal ../graal --out dumps --package jdk.graal.compiler.jtt.loop --phases

Exit status: 0 captured, even if tests failed; 1 nothing was captured, or a dump was lost; 2 could not start.";

const FLAGS_EXAMPLES: &str = "\
Examples:
  java $(graal-replay agent-flags --out dumps --record demo.Sums) -cp classes demo.Main
  graal-replay agent-flags --out dumps > agent.args && java @agent.args -cp classes demo.Main
  mx unittest $(graal-replay agent-flags --graal jdk --out dumps) jtt.loop";

/// The options of the agent itself.
#[derive(Args)]
struct AgentArgs {
    /// The folder for the dumps
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Record calls to this class's methods, not the reference calls of GraalCompilerTest; may end in * and repeat
    #[arg(long, value_name = "CLASS", value_parser = class_pattern)]
    record: Vec<String>,
    /// Also dump the graph after each compiler phase that changed it
    #[arg(long)]
    phases: bool,
    /// As --phases, with a stage for each rewrite of a canonicalizer and the line of Graal that made each node
    #[arg(long)]
    rewrites: bool,
    /// Also run Graal's machine code for each recorded call, as the stage `compiled`
    #[arg(long)]
    machine_code: bool,
    /// Make Graal the JIT, and dump each compilation that it makes; --record narrows that to roots in those classes
    #[arg(long, conflicts_with_all = ["machine_code", "explore"])]
    jit: bool,
    /// With --jit, the MiB that the dumps of a JVM may take [default: 2048]
    #[arg(long, value_name = "MIB", requires = "jit", value_parser = value_parser!(u64).range(1..=999_999_999))]
    max_disk: Option<u64>,
    /// With --jit, the time at the end for hot methods that the JIT has only inlined or not got to [default: half the program's, at least 5, or 60 for at most 400 methods]
    #[arg(long, value_name = "SECONDS", requires = "jit", value_parser = value_parser!(u32).range(..=999_999_999))]
    catch_up: Option<u32>,
    /// Also compile each method for entry at its loops; implies --phases
    #[arg(long)]
    osr: bool,
    /// Make up N more calls of each method, which a copy of the JVM answers
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(..=100_000))]
    explore: Option<u32>,
    /// End a compilation's stages before the first that holds Graal's snippets, so that the dump may be redistributed
    #[arg(long)]
    no_snippets: bool,
    /// How many steps the interpreter follows a call for, to learn what it touches
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    max_steps: Option<u64>,
    /// The most cases kept for a method [default: 256]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(i32::MAX)))]
    max_cases: Option<u32>,
    /// Pin the CPU features that Graal sees, so that every x86-64-v2 machine gives the same graphs
    #[arg(long)]
    portable: bool,
    /// The compiler: a published version, a folder of jars, a checkout built by mx, or `jdk` [default: 25.0.2]
    #[arg(long, value_name = "WHAT")]
    graal: Option<GraalChoice>,
    #[command(flatten)]
    extensions: ExtensionArgs,
    /// The JDK 25 to use [default: JAVA_HOME, then the usual install folders]
    #[arg(long, value_name = "DIR")]
    java_home: Option<PathBuf>,
}

impl From<AgentArgs> for AgentOptions {
    fn from(args: AgentArgs) -> Self {
        AgentOptions {
            out: args.out,
            record: args.record,
            phases: args.phases || args.rewrites,
            rewrites: args.rewrites,
            machine_code: args.machine_code,
            jit: args.jit.then(|| JitOptions {
                max_mebibytes: args.max_disk.unwrap_or(MAX_DISK),
                catch_up_seconds: args.catch_up,
            }),
            compiles: false,
            osr: args.osr,
            explore: args.explore.unwrap_or(0),
            snippets: !args.no_snippets,
            max_steps: args.max_steps,
            max_cases: args.max_cases,
            portable: args.portable,
            graal: args.graal.unwrap_or_default(),
            extensions: args.extensions.into(),
            java_home: args.java_home,
        }
    }
}

#[derive(Args)]
#[command(after_help = CAPTURE_EXAMPLES)]
#[command(group(ArgGroup::new("what").args(["classes", "packages", "graal", "compiled"]).required(true).multiple(true)))]
pub(super) struct Capture {
    /// A JUnit 3, 4 or 5 test class, or a class with a main method
    #[arg(value_name = "CLASS", value_parser = java_name)]
    classes: Vec<String>,
    /// The folders and jars of the tests and their libraries; DIR/* is every jar in DIR. A checkout brings its own
    #[arg(long, value_name = "CP", required_unless_present_any = ["graal", "compiled", "jit"])]
    class_path: Option<String>,
    /// Run every test class in or below this package; may repeat
    #[arg(long = "package", value_name = "NAME", value_parser = java_name)]
    packages: Vec<String>,
    /// Compile every method of this class or jar, which nothing needs to call; may end in * and repeat. It runs the initializers that do no I/O
    #[arg(long = "compile", value_name = "CLASS", value_parser = compiled, conflicts_with = "jit")]
    compiled: Vec<Compiled>,
    #[command(flatten)]
    agent: AgentArgs,
    /// Run only part K of N of the classes
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// How many JVMs share the classes
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..))]
    jobs: u16,
    /// Give up on a class when no test of it has started or ended for this long; 0 is never [default: 300, and 0 with --jit]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<u64>,
    /// Pass a flag to the JVM, such as -Xmx8g; may repeat
    #[arg(long = "jvm-arg", value_name = "FLAG", allow_hyphen_values = true)]
    jvm_args: Vec<String>,
    /// Also run the tests that are marked @Ignore or @Disabled
    #[arg(long)]
    run_ignored: bool,
    /// Show what the tests print
    #[arg(long)]
    show_output: bool,
    /// The arguments of each main
    #[arg(last = true, value_name = "ARGUMENT")]
    arguments: Vec<String>,
}

impl Capture {
    pub(super) fn run(self) -> Result<ExitCode> {
        let Capture {
            classes,
            class_path,
            packages,
            compiled,
            arguments,
            agent,
            shard,
            jobs,
            timeout,
            mut jvm_args,
            run_ignored,
            show_output,
        } = self;
        if run_ignored {
            jvm_args.extend(RUN_IGNORED.map(String::from));
        }
        let timeout = timeout.unwrap_or(if agent.jit { 0 } else { TIMEOUT_SECONDS });
        let timeout = (timeout > 0).then(|| Duration::from_secs(timeout));
        let options = CaptureOptions {
            agent: AgentOptions { compiles: !compiled.is_empty(), ..agent.into() },
            class_path,
            classes,
            packages,
            compiled,
            arguments,
            shard,
            jobs: jobs.into(),
            jvm_args,
            timeout,
            show_output,
            quiet: false,
        };
        let summary = match capture::capture(&options) {
            Err(error) if error.is::<Interrupted>() => {
                complain(&format!("{Interrupted}\n"));
                return Ok(ExitCode::from(INTERRUPTED));
            }
            outcome => outcome?,
        };
        say(&summary.to_string())?;
        if summary.has_write_errors() {
            complain("error: some dumps could not be written; mend the cause above and capture again\n");
            return Ok(ExitCode::FAILURE);
        }
        if summary.is_empty() {
            complain(&format!("Nothing was captured: {}\n", why_empty(&options)));
            // The calls may all lie in other shards.
            return Ok(if options.shard.is_some() { ExitCode::SUCCESS } else { ExitCode::FAILURE });
        }
        for pattern in &summary.unmatched {
            let scope = if options.shard.is_some() { " in this shard" } else { "" };
            complain(&format!("warning: --record {pattern} matched no call{scope}. {RECORD_ADVICE}\n"));
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn why_empty(options: &CaptureOptions) -> String {
    match &options.agent.record[..] {
_ if options.agent.jit.is_some() => "Graal compiled no method that was asked for, and none was hot. Let the program run longer, or use --compile.".to_owned(),
[] if options.agent.compiles => "the classes that --compile names have no method with code.".to_owned(),
        [] => "no GraalCompilerTest made a reference call. For other code, name the classes to record with --record."
            .to_owned(),
        recorded => format!("no call to {} was seen. {RECORD_ADVICE} For work in `main` itself, add --osr or use --jit.", recorded.join(" or ")),
    }
}

#[derive(Args)]
#[command(after_help = FLAGS_EXAMPLES)]
pub(super) struct AgentFlags {
    #[command(flatten)]
    agent: AgentArgs,
}

impl AgentFlags {
    pub(super) fn run(self) -> Result<ExitCode> {
        say(&(capture::agent_flags(&self.agent.into())? + "\n"))?;
        Ok(ExitCode::SUCCESS)
    }
}

pub(super) fn java_home() -> Result<ExitCode> {
    say(&format!("{}\n", capture::java_home()?.display()))?;
    Ok(ExitCode::SUCCESS)
}

fn java_name(text: &str) -> Result<String, String> {
    if text.contains(|c: char| c.is_whitespace() || c.is_control() || "/\\*,;:[".contains(c)) {
        return Err("write one name with dots, such as demo.Sums".to_owned());
    }
    Ok(text.to_owned())
}

fn class_pattern(text: &str) -> Result<String, String> {
    match java_name(text.strip_suffix('*').unwrap_or(text)) {
        Ok(_) if !text.is_empty() => Ok(text.to_owned()),
        _ => Err("write one class, such as demo.Sums, or a prefix and *, such as 'demo.*'".to_owned()),
    }
}

fn compiled(text: &str) -> Result<Compiled, String> {
    match Path::new(text) {
        jar if text.ends_with(".jar") && jar.is_file() => Ok(Compiled::Jar(jar.into())),
        _ if text.ends_with(".jar") && text.contains('/') => Err("there is no such jar".to_owned()),
        _ => class_pattern(text).map(Compiled::Classes),
    }
}
