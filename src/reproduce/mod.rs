//! Runs a finding on the real JIT, and writes what an engineer needs to file it: a program, a test and a report.
//!
//! - `lab`: one compilation and run of the program.
//! - `attempts`: the ways to warm the method up.
//! - `nesting`, `bug_report`: parts of what is written.

mod attempts;
mod bug_report;
mod lab;
mod nesting;
mod verdict;

pub(crate) use verdict::Verdict;

use crate::capture::{Graal, GraalChoice, Jdk, Scratch, catch_interrupts, join_class_path, split_class_path};
use crate::checks::{OneCase, Options};
use crate::confirm::{Calls, Compared, NestedSource, Setting, jit_flags, recorded_flags};
use crate::corpus::files::write_atomically;
use crate::corpus::{Case, Dump};
use crate::ir::{Graph, JavaType, Kind, MethodName};
use crate::report::text::shell_word;
use crate::report::{Explanation, Replayed, SourceFile, Sources};
use crate::verdict::compare::WHOLE_OUTCOME;
use anyhow::{Context, Result, bail, ensure};
use attempts::Attempt;
use bug_report::BugReport;
use lab::Lab;
use std::os::unix::fs::PermissionsExt;
use std::path::{self, Path, PathBuf};

/// A longer source file is no part of a report.
const MOST_SOURCE_LINES: usize = 200;

/// How to run a finding, and where to write.
pub(crate) struct Request<'a> {
    pub class_path: &'a str,
    pub out: &'a Path,
    /// By default, the compiler that the dump names.
    pub graal: Option<GraalChoice>,
    pub java_home: Option<&'a Path>,
    pub jvm_args: &'a [String],
    pub sources: &'a Sources,
    pub options: &'a Options,
}

/// `source` is the dump that the finding was made in. Gives the files that were written, each with what it is.
pub(crate) fn reproduce(
    one: OneCase,
    source: &Dump,
    request: &Request,
    note: &dyn Fn(&str),
) -> Result<(Verdict, Vec<(PathBuf, &'static str)>)> {
    catch_interrupts();
    let class_path = split_class_path(request.class_path).iter().map(path::absolute).collect::<Result<Vec<_>, _>>()?;
    ensure!(
        class_path.iter().any(|entry| entry.exists()),
        "--class-path {}: there is no such folder or jar",
        request.class_path
    );
    std::fs::create_dir_all(request.out)
        .with_context(|| format!("cannot write to {}; give --out another folder", request.out.display()))?;
    let (jdk, scratch) = (Jdk::find(request.java_home)?, Scratch::new()?);
    let choice = request.graal.clone().map_or_else(|| compiler_of(&one.dump), Ok)?;
    let graal = Graal::find(&choice, &jdk, scratch.path())?;
    let versions = graal.versions(&jdk, scratch.path())?;

    let harmless = one.harmless_calls(source);
    let one = crate::reduce::extract(one, request.options);
    let (dump, result) = (&one.dump, &one.result);
    // The program must also set what the cases share.
    let failing = Case {
        statics: dump.statics.clone().into_iter().chain(one.case().statics.clone()).collect(),
        ..one.case().clone()
    };
    let method = MethodName::parse(&failing.method).context("the dump does not name the method as Java does")?;
    let stage = result.first_bad_stage.as_deref().or(result.stage_of_finding()).unwrap_or_default();
    let made_by = dump.producer.get("graal").map_or("Graal".into(), |version| format!("Graal {version}"));
    let title = format!("{made_by} goes wrong on {}.{} at {stage}.", method.class, method.name);
    let calls =
        Calls::new(source, &failing, &harmless, compared(&one, method), &title).context("the method has no name")?;

    let own_flags = [recorded_flags(dump), calls.access_flags(), request.jvm_args.to_vec()].concat();
    let unlocked = ["-XX:+UnlockExperimentalVMOptions", "-XX:+UnlockDiagnosticVMOptions"].map(String::from);
    let lab =
        Lab { jdk: &jdk, folder: scratch.path(), class_path, flags: [&unlocked[..], &own_flags].concat(), method };
    let graal_as_jit = [graal.flags()?, vec!["-XX:+UseJVMCICompiler".into()]].concat();
    let bytecode = dump.graph_of_method(&failing.method).ok();
    let needs_profile = bytecode.is_none_or(has_use_for_profile);
    let ways = attempts::warm_ups(harmless.len(), needs_profile);
    let Attempt { warm_up, is_direct, interpreted, compiled } =
        attempts::search(&lab, &calls, &ways, &[graal_as_jit.clone(), jit_flags(method)].concat(), note)?;

    let first_line =
        bytecode.and_then(|graph| graph.nodes.iter().find_map(|node| node.source_lines(&failing.method).pop()));
    let file = first_line
        .and_then(|line| request.sources.file_of(&line))
        .filter(|file| file.text.lines().count() <= MOST_SOURCE_LINES);
    let nested =
        file.as_ref().filter(|_| calls.can_nest_source()).map(|file| self_contained(&lab, file)).transpose()?.flatten();
    let is_profiled = needs_profile || warm_up != ways[0];
    let test = calls.regression_test(&Setting {
        warm_up: is_profiled.then_some(&warm_up),
        source: nested.as_ref(),
        flags: &own_flags,
    });
    let (program, test_file) =
        (calls.program(&warm_up, is_direct, &interpreted), format!("{}.java", calls.test_name()));
    let flags = [jit_flags(method), Vec::from_iter(warm_up.flags()), own_flags].concat();
    let script = script(&lab, &[&unlocked[1..], &graal_as_jit, &flags].concat())?;
    let verdict = Verdict { interpreted, compiled, versions };
    let replayed = Replayed::new(dump, one.case(), result, request.options);
    let explanation = Explanation::new(&replayed, 1, request.sources);
    let report = BugReport {
        verdict: &verdict,
        method: &failing.method,
        input: &calls.failing_input(),
        stage,
        finding: &format!("{made_by}, at {stage}: {}", result.reason.as_deref().unwrap_or("the compiler throws")),
        in_program: &explanation.in_program,
        in_graal: &explanation.in_graal,
        flags: &flags,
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
        write_atomically(&request.out.join(name), |out| out.write_all(text.as_bytes()))?;
        written.push((request.out.join(name), what));
    }
    std::fs::set_permissions(request.out.join("run.sh"), PermissionsExt::from_mode(0o755))?;
    let small = if result.first_bad_stage.is_some() { crate::reduce::reduce(one, request.options)? } else { one };
    crate::reduce::write(&small, &request.out.join("case.json"))?;
    written.push((request.out.join("case.json"), "the graphs, for `run` and `show`"));
    Ok((verdict, written))
}

fn compiler_of(dump: &Dump) -> Result<GraalChoice> {
    let version = dump.producer.get("graal").context("the dump does not name its compiler; give --graal")?;
    match (dump.producer.get("graal-from").map(String::as_str), version.parse()) {
        (Some("jdk"), _) => Ok(GraalChoice::Jdk),
        (Some(folder), _) => Ok(GraalChoice::Folder(folder.into())),
        (None, Ok(release @ GraalChoice::Release(_))) => Ok(release),
        (None, _) => {
            bail!("the dump was made by Graal {}, which is no published release; give --graal", version.escape_debug())
        }
    }
}

fn compared(one: &OneCase, method: MethodName) -> Compared {
    let path = one.result.difference.as_ref().map(|difference| &*difference.path);
    let is_number = method.signature().is_some_and(|(_, result)| ![JavaType::Ref, JavaType::Char].contains(&result));
    match path {
        Some("result" | WHOLE_OUTCOME) | None if is_number => Compared::Ending,
        Some(path) if path.ends_with("detailMessage") => Compared::Message,
        _ => Compared::State,
    }
}

/// Only loops, type checks and calls of the program's own methods compile otherwise with a profile, once no path is pruned.
fn has_use_for_profile(bytecode: &Graph) -> bool {
    bytecode.nodes.iter().any(|node| {
        let calls_program = node
            .text("targetMethod")
            .is_some_and(|method| !method.starts_with("java.lang.") && !method.contains(".<init>"));
        calls_program || matches!(node.known_kind(), Some(Kind::LoopBegin | Kind::InstanceOf))
    })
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
