//! Finds the compiler that `--graal` names. Nothing is remembered of a folder, so a rebuilt jar takes effect at once.

mod adapter;
mod checkout;
mod modules;

use std::os::unix::fs::symlink;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::agent::Agent;
use super::choice::GraalChoice;
use super::files::{jars_in, utf8};
use super::jdk::Jdk;
use super::jvm::Jvm;
use super::maven::{self, Artifact};
use super::progress::note;
use adapter::Adapter;
pub(super) use checkout::Checkout;

/// What every JVM with Graal needs, whether or not Graal is its JIT.
const JVMCI_FLAGS: [&str; 4] = [
    "-XX:+UnlockExperimentalVMOptions",
    "-XX:+EnableJVMCI",
    // A GraalVM would otherwise run the copy of its own compiler in libgraal.
    "-XX:-UseJVMCINativeLibrary",
    "--add-modules=jdk.graal.compiler",
];

/// A compiler that a JVM can be given.
pub(crate) struct Graal {
    /// Jars, or folders of them. Empty for the JDK's own compiler.
    module_path: Vec<PathBuf>,
    pub(super) checkout: Option<Checkout>,
    adapter: Option<Adapter>,
}

impl Graal {
    /// Fetches a release if need be. `scratch` is a folder for temporary files.
    pub(crate) fn find(choice: &GraalChoice, jdk: &Jdk, scratch: &Path) -> Result<Graal> {
        let module_path = match choice {
            GraalChoice::Bundled => vec![Agent::get(jdk)?.graal()],
            GraalChoice::Release(version) => {
                let bundled = Agent::get(jdk)?.graal();
                vec![if bundled.join(format!("compiler-{version}.jar")).is_file() {
                    bundled
                } else {
                    fetch(version, jdk)?
                }]
            }
            GraalChoice::Folder(folder) => {
                return in_folder(folder, jdk, scratch).with_context(|| format!("--graal {}", folder.display()));
            }
            GraalChoice::Jdk => Vec::new(),
        };
        Ok(Graal { module_path, checkout: None, adapter: None })
    }

    /// The same compiler, on a JDK that is adapted to it if that is wanted.
    pub(crate) fn adapted(self, is_wanted: bool, jdk: &Jdk, scratch: &Path) -> Result<Graal> {
        Ok(Graal { adapter: is_wanted.then(|| Adapter::get(jdk, scratch)).transpose()?, ..self })
    }

    /// The same compiler under paths without `:`, by way of links in `scratch` if need be.
    pub(crate) fn with_plain_paths(mut self, scratch: &Path) -> Result<Graal> {
        for (number, entry) in self.module_path.iter_mut().enumerate().filter(|(_, entry)| has_colon(entry)) {
            let link = scratch.join(format!("graal-{number}.jar"));
            symlink(&entry, &link)?;
            *entry = link;
        }
        self.adapter = self.adapter.map(|adapter| adapter.with_plain_path(scratch)).transpose()?;
        Ok(self)
    }

    /// The flags that give a JVM this compiler. With `-XX:+UseJVMCICompiler` as well, it is the JIT.
    pub(crate) fn flags(&self) -> Result<Vec<String>> {
        if let Some(entry) = self.module_path.iter().find(|entry| has_colon(entry)) {
            bail!("JVM flags cannot name {}, which has `:` in it; move it, or link to it", entry.display());
        }
        let mut flags = JVMCI_FLAGS.map(String::from).to_vec();
        if !self.module_path.is_empty() {
            let entries = self.module_path.iter().map(|entry| utf8(entry)).collect::<Result<Vec<_>>>()?;
            flags.push(format!("--upgrade-module-path={}", entries.join(":")));
        }
        flags.extend(self.adapter.as_ref().map(Adapter::flags).transpose()?.into_iter().flatten());
        Ok(flags)
    }

    /// The versions of the compiler and of the JDK, as a dump has them.
    pub(crate) fn versions(&self, jdk: &Jdk, scratch: &Path) -> Result<[String; 2]> {
        let flags = [self.flags()?, vec!["--add-exports=java.base/jdk.internal.module=ALL-UNNAMED".into()]].concat();
        let class_path = vec![Agent::get(jdk)?.with_plain_path(scratch)?.jar()];
        let versions = Jvm { jdk, flags, class_path, scratch }.ask("Versions", &[])?;
        versions.try_into().ok().context("the JVM did not name its compiler")
    }

    /// The class path of the tests that were built with it, if it is a checkout and they were.
    pub(super) fn tests(&self) -> Vec<PathBuf> {
        let mut jars = self.checkout.as_ref().map(Checkout::tests).unwrap_or_default();
        jars.retain(|jar| !self.module_path.contains(jar));
        jars
    }
}

fn has_colon(path: &Path) -> bool {
    path.to_string_lossy().contains(':')
}

fn fetch(version: &str, jdk: &Jdk) -> Result<PathBuf> {
    if Path::new(version).is_dir() {
        note(&format!("warning: --graal {version} is the published release; for the folder, write ./{version}"));
    }
    let compiler = Artifact { group: "org.graalvm.compiler", name: "compiler", version };
    maven::fetch(&format!("graal-{version}"), &[compiler], jdk)
        .with_context(|| format!("--graal {version}: cannot fetch that release"))
}

fn in_folder(folder: &Path, jdk: &Jdk, scratch: &Path) -> Result<Graal> {
    ensure!(folder.exists(), "there is no such folder; write a version such as 25.0.4, a folder, or jdk");
    ensure!(folder.is_dir(), "this is a file; name the folder that holds the compiler and the modules it needs");
    let folder = path::absolute(folder)?;
    let (jars, checkout) = match Checkout::at(&folder)? {
        Some(checkout) => (checkout.module_candidates(), Some(checkout)),
        None => (jars_in(&folder)?, None),
    };
    if jars.is_empty() {
        ensure!(
            checkout.is_none(),
            "this checkout is not built; run `mx build` in its folder `compiler`, with the same MX_ALT_OUTPUT_ROOT if you set one"
        );
        ensure!(!folder.join("bin/java").exists(), "this is a JDK; write --graal jdk, and name it with --java-home");
        bail!("this folder holds no jar, and is no checkout of Graal");
    }
    Ok(Graal { module_path: modules::of_compiler(&jars, jdk, scratch)?, checkout, adapter: None })
}
