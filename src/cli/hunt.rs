//! `hunt`.

use super::extension_args::ExtensionArgs;
use super::{complain, say};
use crate::capture::GraalChoice;
use crate::hunt::{self, Settings};
use anyhow::{Result, ensure};
use clap::value_parser;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

const DEFAULT_TIME: Duration = Duration::from_secs(600);

const HELP: &str = "\
Examples:
  graal-replay hunt --out hunt --minutes 2 --graal ~/graal
  graal-replay hunt --out hunt --seed 7 --programs 1000 --known known.toml

Ctrl-C stops the hunt and keeps its findings.
Exit status: 1 the JIT confirmed a fault that is not known; 0 it did not; 2 could not hunt, or a
program crashed or hung the JVM that captured it.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(super) struct Hunt {
    /// The folder for hunt.json and the findings
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The same seed gives the same programs; give each machine its own
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop after this many programs
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    programs: Option<u64>,
    /// Stop searching after about this long; reduction follows [default: 10, unless --programs is given]
    #[arg(long, value_name = "M", value_parser = minutes)]
    minutes: Option<Duration>,
    /// The compiler: a version such as 25.0.4, a folder of jars, a checkout built by mx, or jdk [default: 25.0.2]
    #[arg(long, value_name = "WHAT")]
    graal: Option<GraalChoice>,
    #[command(flatten)]
    extensions: ExtensionArgs,
    /// Where the methods of --meaning are, unless Graal has them
    #[arg(long, value_name = "PATH")]
    class_path: Option<String>,
    /// A list of findings that are only counted
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// Try N more argument lists on each program
    #[arg(long, value_name = "N", default_value_t = 24)]
    explore: u32,
    /// Also ask an SMT solver about each step; far fewer programs are then tried
    #[arg(long)]
    prove: bool,
    /// Leave the findings' programs as they were generated
    #[arg(long)]
    no_reduce: bool,
    /// How many JVMs capture at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Pass a flag to the JVMs that run Graal, such as -Djdk.graal.LoopPeeling=false; may repeat
    #[arg(long = "jvm-arg", value_name = "FLAG", allow_hyphen_values = true)]
    jvm_args: Vec<String>,
    /// The JDK 25 to use [default: JAVA_HOME, then the usual install folders]
    #[arg(long, value_name = "DIR")]
    java_home: Option<PathBuf>,
}

impl Hunt {
    pub(super) fn run(self) -> Result<ExitCode> {
        let Hunt {
            out,
            seed,
            programs,
            minutes,
            graal,
            extensions,
            class_path,
            known,
            explore,
            prove,
            no_reduce,
            jobs,
            jvm_args,
            java_home,
        } = self;
        let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let settings = Settings {
            out,
            seed,
            programs,
            time: minutes.or(programs.is_none().then_some(DEFAULT_TIME)),
            jobs: jobs.map_or(cores, NonZeroUsize::get),
            explore,
            prove,
            reduce: !no_reduce,
            known,
            graal: graal.unwrap_or_default(),
            extensions: extensions.into(),
            class_path,
            java_home,
            jvm_args,
        };
        let ledger = hunt::hunt(&settings, &|line| complain(&format!("{line}\n")))?;
        say(&ledger.to_string())?;
        let (is_found, unfinished) = (ledger.confirmed() > 0, ledger.unfinished());
        ensure!(is_found || unfinished == 0, "{unfinished} of the programs did not finish, so this hunt is not clean");
        Ok(ExitCode::from(u8::from(is_found)))
    }
}

fn minutes(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse::<f64>().ok().and_then(|minutes| Duration::try_from_secs_f64(minutes * 60.0).ok());
    time.filter(|time| !time.is_zero()).ok_or("write a number above 0, such as 2 or 0.5")
}
