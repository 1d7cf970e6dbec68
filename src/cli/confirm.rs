//! `confirm`: run a finding on the real JIT.

use super::extension_args::ExtensionArgs;
use super::replay_args::SourcePath;
use super::target::Target;
use super::{complain, say};
use crate::capture::{Extensions, GraalChoice};
use crate::corpus::model::Shows;
use crate::report::Settings;
use crate::report::text::printable;
use crate::reproduce::{Request, Verdict, reproduce};
use anyhow::{Result, ensure};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
It runs the failing call in the JVM's interpreter, and again with Graal as the JIT. Where the case
itself passes, its method is first explored and proved for a finding.

Examples:
  graal-replay confirm 5d41402abc4b-007 dumps --class-path classes --out finding
  graal-replay confirm Sums.wraps dumps --class-path classes --out finding --graal ../graal

Exit status:
  0  Graal compiled the method, and its code was right
  1  the JIT shows the fault
  2  it could not be tried")]
pub(super) struct Confirm {
    /// The folders and jars of the method's class and its libraries; DIR/* is every jar in DIR
    #[arg(long, value_name = "CP")]
    class_path: String,
    /// The folder for the program, the test and the report
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The compiler: a published version, a folder of jars, a checkout built by mx, or `jdk` [default: the dump's]
    #[arg(long, value_name = "WHAT")]
    graal: Option<GraalChoice>,
    #[command(flatten)]
    extensions: ExtensionArgs,
    /// Pass a flag to the JVM; may repeat
    #[arg(long = "jvm-arg", value_name = "FLAG", allow_hyphen_values = true)]
    jvm_args: Vec<String>,
    /// The JDK 25 to use [default: JAVA_HOME, then the usual install folders]
    #[arg(long, value_name = "DIR")]
    java_home: Option<PathBuf>,
    #[command(flatten)]
    sources: SourcePath,
    #[command(flatten)]
    target: Target,
}

impl Confirm {
    pub(super) fn run(self) -> Result<ExitCode> {
        let settings = self.target.over(Settings { no_expectations: true, ..Settings::default() })?;
        let sources = &self.sources.open()?;
        let mut found = self.target.find_fault(&settings)?;
        let (is_fault, one) = (found.is_fault(), found.take_case()?);
        let (id, method) = (printable(&one.result.id), printable(&one.result.method));
        ensure!(
            is_fault,
            "there is nothing to confirm: {id} is {}, and exploring and proving {method} found no fault",
            one.result.verdict
        );
        ensure!(
            one.case().entry_bci().is_none(),
            "{id} starts at a loop of {method}, from a frame that no known call reaches; `graal-replay show {id}` gives its locals"
        );
        let reason = one.result.reason.as_deref().unwrap_or("the compiler throws");
        complain(&format!("{method} [{id}]: {}\n", printable(reason)));
        let witness = one.dump.witness_of(one.case());
        let is_unobservable =
            witness.is_some_and(|witness| witness.shows != Shows::Outcome || witness.script.is_some());
        let request = Request {
            class_path: &self.class_path,
            out: &self.out,
            graal: self.graal,
            adapt_jdk: Extensions::from(self.extensions).adapt_jdk,
            java_home: self.java_home.as_deref(),
            jvm_args: &self.jvm_args,
            sources,
            options: &settings.options().plain(),
        };
        let (verdict, files) = reproduce(one, &found.source, &request, &|line| complain(&format!("{line}\n")))?;
        let Verdict { interpreted, compiled, versions: [graal, java], had_harmless_calls } = &verdict;
        let headline = if verdict.is_confirmed() { "CONFIRMED" } else { "NOT CONFIRMED" };
        let mut lines = vec![format!("{headline} with Graal {graal} as the JIT of JDK {java}")];
        lines.extend([format!("  interpreted: {interpreted}"), format!("  compiled:    {compiled}")]);
        let dumped_by = found.source.producer.get("graal").filter(|version| *version != graal);
        lines.extend(dumped_by.map(|version| format!("The dump was made by Graal {version}.")));
        if !verdict.is_confirmed() && is_unobservable {
            lines.push(
                "One call need not show this finding, which is about a stamp, a rule, or what other code may do."
                    .into(),
            );
        } else if !verdict.is_confirmed() && dumped_by.is_none() && !had_harmless_calls {
            lines.push(
                "No harmless call is known, so the JIT compiled for the failing one. Capture a call that passes too."
                    .into(),
            );
        } else if !verdict.is_confirmed() && dumped_by.is_none() {
            lines.push(
                "The JIT may have made other graphs of its own profiles, or a later phase may hide the fault.".into(),
            );
        }
        lines.extend(files.iter().map(|(path, what)| format!("Wrote {}: {what}", path.display())));
        say(&lines.iter().map(|line| format!("{}\n", printable(line))).collect::<String>())?;
        Ok(ExitCode::from(u8::from(verdict.is_confirmed())))
    }
}
