//! The files that `confirm` writes once the JIT has run: the program, its script, the test, the report and the graphs.

use super::bug_report::BugReport;
use super::lab::{Lab, UNLOCKED};
use super::nesting;
use super::verdict::Verdict;
use crate::capture::join_class_path;
use crate::checks::{OneCase, Options};
use crate::confirm::{Calls, NestedSource, Setting, WarmUp, jit_flags};
use crate::corpus::files::write_atomically;
use crate::report::text::shell_word;
use crate::report::{Explanation, Replayed, SourceFile, Sources};
use anyhow::Result;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// A longer source file is no part of a report.
const MOST_SOURCE_LINES: usize = 200;

/// How the JIT was run, and what came of it.
pub(super) struct Handout<'a> {
    pub lab: &'a Lab<'a>,
    pub calls: &'a Calls<'a>,
    pub warm_up: &'a WarmUp,
    /// The test needs the warm-up too.
    pub is_profiled: bool,
    pub is_direct: bool,
    pub graal_as_jit: &'a [String],
    /// The flags of the dump and of the user.
    pub own_flags: &'a [String],
    pub verdict: &'a Verdict,
    pub stage: &'a str,
    /// The dump's compiler, which may not be the one that ran.
    pub made_by: &'a str,
}

impl Handout<'_> {
    /// Gives the files, each with what it is.
    pub fn write(
        &self,
        one: OneCase,
        sources: &Sources,
        options: &Options,
        out: &Path,
    ) -> Result<Vec<(PathBuf, &'static str)>> {
        let Handout { lab, calls, warm_up, verdict, stage, made_by, .. } = *self;
        let method = &one.case().method;
        let bytecode = one.dump.graph_of_method(method).ok();
        let first_line = bytecode.and_then(|graph| graph.nodes.iter().find_map(|node| node.source_lines(method).pop()));
        let file = first_line
            .and_then(|line| sources.file_of(&line))
            .filter(|file| file.text.lines().count() <= MOST_SOURCE_LINES);
        let nested = file
            .as_ref()
            .filter(|_| calls.can_nest_source())
            .map(|file| self_contained(lab, file))
            .transpose()?
            .flatten();
        let test = calls.regression_test(&Setting {
            warm_up: self.is_profiled.then_some(warm_up),
            source: nested.as_ref(),
            flags: self.own_flags,
        });
        let test_file = format!("{}.java", calls.test_name());
        let program = calls.program(warm_up, self.is_direct, &verdict.interpreted);
        let flags = [&jit_flags(lab.method), warm_up.flags().as_slice(), self.own_flags].concat();
        let unlocked = UNLOCKED.map(String::from);
        let script = script(lab, &[&unlocked, self.graal_as_jit, &flags].concat())?;
        let replayed = Replayed::new(&one.dump, one.case(), &one.result, options);
        let explanation = Explanation::new(&replayed, 1, sources);
        let reason = one.result.reason.as_deref().unwrap_or("the compiler throws");
        let report = BugReport {
            verdict,
            method,
            input: &calls.failing_input(),
            stage,
            finding: &format!("{made_by}, at {stage}: {reason}"),
            in_program: &explanation.in_program,
            in_graal: &explanation.in_graal,
            flags: &[&unlocked[..], &["-XX:+UseJVMCICompiler".into()], &flags].concat(),
            program: &program,
            source: file.as_ref().map(|file| &*file.text),
            test_file: &test_file,
        };
        let mut written = Vec::new();
        for (name, text, what) in [
            ("Confirm.java", &program, "the program"),
            ("run.sh", &script, "runs it as it ran here"),
            (&test_file, &test, "a test for Graal's suite"),
            ("report.md", &report.text(), "the text of a bug report"),
        ] {
            write_atomically(&out.join(name), |out| out.write_all(text.as_bytes()))?;
            written.push((out.join(name), what));
        }
        std::fs::set_permissions(out.join("run.sh"), PermissionsExt::from_mode(0o755))?;
        let small = if one.result.first_bad_stage.is_some() { crate::reduce::reduce(one, options)? } else { one };
        crate::reduce::write(&small, &out.join("case.json"))?;
        written.push((out.join("case.json"), "the graphs, for `run` and `show`"));
        Ok(written)
    }
}

/// The file's classes as members, if they need nothing else.
fn self_contained(lab: &Lab, file: &SourceFile) -> Result<Option<NestedSource>> {
    let nested = nesting::nested(&file.text);
    let trial = format!("{}\nclass Nest {{\n{}}}\n", nested.imports.join("\n"), nested.members);
    Ok(lab.compile("Nest", &trial, false)?.ok().map(|()| nested))
}

fn script(lab: &Lab, flags: &[String]) -> Result<String> {
    let [javac, java] = ["javac", "java"].map(|tool| shell_word(&lab.jdk.tool(tool).to_string_lossy()));
    let class_path = shell_word(&join_class_path(&lab.class_path)?);
    let flags = Vec::from_iter(flags.iter().map(|flag| shell_word(flag))).join(" \\\n    ");
    let check = std::env::var("JVMCI_VERSION_CHECK")
        .map(|value| format!("export JVMCI_VERSION_CHECK={}\n", shell_word(&value)));
    Ok(format!(
        "#!/usr/bin/env bash\nhere=$(dirname \"$0\")\n{}{javac} -proc:none -cp {class_path} -d \"$here/classes\" \"$here/Confirm.java\" || exit 2\n\
         {java} {flags} \\\n    -cp \"$here/classes\":{class_path} Confirm\n",
        check.unwrap_or_default()
    ))
}
