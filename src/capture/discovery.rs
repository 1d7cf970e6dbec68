//! Asks a JVM which classes there are to run.

use super::files::utf8;
use super::options::{CaptureOptions, Compiled};
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use anyhow::{Context, Result, bail};

use super::junit::Artifact;
use super::jvm::{Jvm, join_class_path};
use super::progress::note;

/// Has the agent open Graal's packages, so that its tests can be loaded, and do no more.
const IDLE_AGENT: &str = "-Dgraalreplay.idle=true";

/// A class to run.
pub(super) struct TestClass {
    pub(super) name: String,
    /// The launcher's names for the ways to run it.
    frameworks: Vec<String>,
}

impl TestClass {
    pub(super) fn is_main(&self) -> bool {
        self.frameworks.iter().any(|framework| framework == "MAIN")
    }

    pub(super) fn is_compiled(&self) -> bool {
        self.frameworks.iter().any(|framework| framework == "COMPILE")
    }

    /// The line that tells the launcher to run it.
    pub(super) fn request(&self) -> String {
        format!("{}\t{}", self.name, self.frameworks.join("\t"))
    }
}

/// The classes to run, and what they need.
#[derive(Default)]
pub(super) struct Discovered {
    /// The named classes in the user's order, then those of each package by name.
    pub(super) classes: Vec<TestClass>,
    pub(super) junit5_artifacts: Vec<Artifact>,
    /// The methods of the recorded classes.
    pub(super) recorded_methods: BTreeSet<String>,
}

impl Discovered {
    pub(super) fn needs_junit5(&self) -> bool {
        self.classes.iter().flat_map(|class| &class.frameworks).any(|framework| framework == "JUNIT5")
    }
}

/// Checks the named classes and searches the packages on the user's `class_path`.
pub(super) fn discover(
    jvm: &Jvm,
    class_path: &[PathBuf],
    packages: &[String],
    options: &CaptureOptions,
) -> Result<Discovered> {
    let mut requests = vec![join_class_path(class_path)?];
    requests.extend(options.classes.iter().map(|name| format!("class {name}")));
    requests.extend(packages.iter().map(|name| format!("package {name}")));
    for compiled in &options.compiled {
        requests.push(match compiled {
            Compiled::Classes(pattern) => format!("compile {pattern}"),
            Compiled::Jar(jar) => format!("compile-jar {}", utf8(jar)?),
        });
    }
    requests.extend(options.agent.record.iter().filter(|_| !options.quiet).map(|pattern| format!("record {pattern}")));
    let mut jvm = jvm.clone();
    jvm.flags.push(IDLE_AGENT.to_owned());
    let events = jvm.ask("Discovery", &requests).context("check --jvm-arg, --graal and --java-home")?;

    let mut found = Discovered::default();
    let mut positions = HashMap::new();
    let mut refusals = Vec::new();
    for line in events {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["class", name, framework] => {
                let position = *positions.entry(name.to_owned()).or_insert_with(|| {
                    found.classes.push(TestClass { name: name.to_owned(), frameworks: Vec::new() });
                    found.classes.len() - 1
                });
                let frameworks = &mut found.classes[position].frameworks;
                if !frameworks.iter().any(|known| known == framework) {
                    frameworks.push(framework.to_owned());
                }
            }
            ["artifact", name, version, jar] => {
                found.junit5_artifacts.push(Artifact { name: name.into(), version: version.into(), jar: jar.into() });
            }
            ["unloadable", name, cause] => note(&format!("warning: left out {name}, which cannot be loaded: {cause}")),
            ["method", name] => drop(found.recorded_methods.insert(name.into())),
            ["refused", reason] => refusals.push(reason.to_owned()),
            _ => bail!("the launcher sent an unknown event: {line}"),
        }
    }
    if !refusals.is_empty() {
        bail!(
            "{}.\nName a class in full, such as demo.SumsTest, and check that --class-path has the compiled classes \
             and their libraries.",
            refusals.join(";\n")
        );
    }
    Ok(found)
}
