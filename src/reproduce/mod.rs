//! Runs a finding on the real JIT, and writes what an engineer needs to file it: a program, a test and a report.
//!
//! - `lab`: one compilation and run of the program.
//! - `attempts`: the ways to warm the method up.
//! - `handout`: the files that are written, with `nesting` and `bug_report` for parts of them.

mod attempts;
mod bug_report;
mod handout;
mod lab;
mod nesting;
mod verdict;

pub(crate) use verdict::Verdict;

use crate::capture::{Graal, GraalChoice, Jdk, Scratch, catch_interrupts, split_class_path};
use crate::checks::{OneCase, Options};
use crate::confirm::{Calls, Compared, jit_flags, recorded_flags};
use crate::corpus::{Case, Dump};
use crate::ir::{Graph, JavaType, Kind, MethodName};
use crate::report::Sources;
use crate::verdict::compare::WHOLE_OUTCOME;
use anyhow::{Context, Result, bail, ensure};
use handout::Handout;
use lab::{Lab, UNLOCKED};
use std::path::{self, Path, PathBuf};

/// How to run a finding, and where to write.
pub(crate) struct Request<'a> {
    pub class_path: &'a str,
    pub out: &'a Path,
    /// By default, the compiler that the dump names.
    pub graal: Option<GraalChoice>,
    /// The JDK is also adapted if the dump's was, unless another JDK or compiler is named.
    pub adapt_jdk: bool,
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
    let is_as_dumped = request.graal.is_none() && request.java_home.is_none();
    let adapts = request.adapt_jdk || is_as_dumped && one.dump.producer.contains_key("adapter");
    let graal = Graal::find(&choice, &jdk, scratch.path())?.adapted(adapts, &jdk, scratch.path())?;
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
    let stage = &result.first_bad_stage.as_deref().or(result.stage_of_finding()).unwrap_or_default().to_owned();
    let made_by = dump.producer.get("graal").map_or("Graal".into(), |version| format!("Graal {version}"));
    let title = format!("{made_by} goes wrong on {}.{} at {stage}.", method.class, method.name);
    let calls =
        Calls::new(source, &failing, &harmless, compared(&one, method), &title).context("the method has no name")?;

    let own_flags = [recorded_flags(dump), calls.access_flags(), request.jvm_args.to_vec()].concat();
    let unlocked = UNLOCKED.map(String::from);
    let lab =
        Lab { jdk: &jdk, folder: scratch.path(), class_path, flags: [&unlocked[..], &own_flags].concat(), method };
    let graal_as_jit = [graal.flags()?, vec!["-XX:+UseJVMCICompiler".into()]].concat();
    let bytecode = dump.graph_of_method(&failing.method).ok();
    let needs_profile = bytecode.is_none_or(has_use_for_profile);
    let ways = attempts::warm_ups(harmless.len(), needs_profile);
    let attempt = attempts::search(&lab, &calls, &ways, &[graal_as_jit.clone(), jit_flags(method)].concat(), note)?;

    let verdict = Verdict {
        interpreted: attempt.interpreted,
        compiled: attempt.compiled,
        versions,
        had_harmless_calls: !harmless.is_empty(),
    };
    let handout = Handout {
        lab: &lab,
        calls: &calls,
        is_profiled: needs_profile || attempt.warm_up != ways[0],
        warm_up: &attempt.warm_up,
        is_direct: attempt.is_direct,
        graal_as_jit: &graal_as_jit,
        own_flags: &own_flags,
        verdict: &verdict,
        stage,
        made_by: &made_by,
    };
    let written = handout.write(one, request.sources, request.options, request.out)?;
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
