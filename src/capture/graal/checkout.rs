//! A checkout of Graal that `mx build` has built. mx itself is not run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use crate::capture::files::{folder_from_env, is_jar, sorted_entries};
use crate::capture::progress::note;

/// The suites that the compiler's modules come from.
const COMPILER_SUITES: [&str; 3] = ["compiler", "sdk", "truffle"];

const OUTPUT_ROOT: &str = "MX_ALT_OUTPUT_ROOT";

const TESTS_JAR: &str = "graal-test.jar";

/// The repository's root, whose folders are mx's suites.
pub(in crate::capture) struct Checkout {
    root: PathBuf,
}

impl Checkout {
    /// The package of all the compiler's tests.
    pub(in crate::capture) const TEST_PACKAGE: &str = "jdk.graal.compiler";

    /// What the tests count on from `mx unittest`, beyond access to packages.
    pub(in crate::capture) const TEST_FLAGS: [&str; 9] = [
        "-ea",
        "-esa",
        "-XX:TypeProfileWidth=8",
        "--add-modules=jdk.incubator.vector",
        "-Djava.awt.headless=true",
        "-Djdk.graal.TrackNodeSourcePosition=true",
        "-Dgraalvm.locatorDisabled=true",
        "-Dpolyglot.engine.AllowExperimentalOptions=true",
        "-Dpolyglot.engine.DynamicCompilationThresholds=false",
    ];

    /// Takes the repository's root, or its folder `compiler`.
    pub(super) fn at(folder: &Path) -> Result<Option<Checkout>> {
        let is_suite = |suite: &Path| suite.join("mx.compiler").is_dir() || suite.join("mxbuild").is_dir();
        if is_suite(&folder.join("compiler")) {
            return Ok(Some(Checkout { root: folder.to_owned() }));
        }
        let real = folder.canonicalize()?;
        let root = real.parent().filter(|_| real.ends_with("compiler") && is_suite(&real));
        Ok(root.map(|root| Checkout { root: root.to_owned() }))
    }

    /// The jars that may hold the compiler or a module that it needs; none unless the compiler's suite is built.
    pub(super) fn module_candidates(&self) -> Vec<PathBuf> {
        if self.distributions("compiler").is_empty() {
            return Vec::new();
        }
        COMPILER_SUITES.iter().flat_map(|suite| self.distributions(suite).into_values()).collect()
    }

    /// The jar of the tests and all that it depends on; nothing if the tests are not built.
    pub(super) fn tests(&self) -> Vec<PathBuf> {
        let Some(tests) = self.distributions("compiler").remove(TESTS_JAR) else { return Vec::new() };
        let mut jars = vec![tests];
        match self.test_dependencies() {
            Ok(lines) => jars.extend(self.locate(&lines)),
            Err(cause) => note(&format!("warning: add the tests' libraries to --class-path, since {cause:#}")),
        }
        jars
    }

    /// A suite's jars by name. mx keeps a set for each JDK that it has built with, of which the newest counts.
    fn distributions(&self, suite: &str) -> BTreeMap<String, PathBuf> {
        let output = self.output_of(suite);
        let configurations = sorted_entries(&output).unwrap_or_default().into_iter().chain([output]);
        let files =
            configurations.flat_map(|folder| WalkDir::new(folder.join("dists")).max_depth(2).sort_by_file_name());
        let mut jars: Vec<_> = files.flatten().map(walkdir::DirEntry::into_path).filter(|file| is_jar(file)).collect();
        jars.retain(|jar| !jar.parent().is_some_and(|folder| folder.ends_with("stripped")));
        jars.sort_by_cached_key(|jar| jar.metadata().and_then(|file| file.modified()).ok());
        jars.into_iter().filter_map(|jar| Some((jar.file_name()?.to_str()?.to_owned(), jar))).collect()
    }

    /// Where mx puts what it builds of a suite. A relative `MX_ALT_OUTPUT_ROOT` starts from the suite's own folder.
    fn output_of(&self, suite: &str) -> PathBuf {
        let folder = self.root.join(suite);
        match folder_from_env(OUTPUT_ROOT).or_else(|| self.output_root_in_env_files()) {
            Some(root) => folder.join(root).join(suite),
            None => folder.join("mxbuild"),
        }
    }

    /// mx also takes variables from the suite's file `env`, and from the user's.
    fn output_root_in_env_files(&self) -> Option<PathBuf> {
        let users = folder_from_env("MX_GLOBAL_ENV").or_else(|| Some(env::home_dir()?.join(".mx/env")));
        let texts = [self.root.join("compiler/mx.compiler/env")].into_iter().chain(users).flat_map(fs::read_to_string);
        texts.into_iter().find_map(|text| {
            let settings = text.lines().filter_map(|line| line.split_once('='));
            settings.rev().find(|(key, _)| key.trim() == OUTPUT_ROOT).map(|(_, value)| value.trim().into())
        })
    }

    /// Suites are described in Python, which whoever has run mx has.
    fn test_dependencies(&self) -> Result<String> {
        let mut python = Command::new("python3");
        python.args(["-I", "-c", include_str!("test_dependencies.py")]).arg(&self.root);
        let output = python.output().context("python3 cannot be started")?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "suite.py cannot be read: {}", complaint.lines().last().unwrap_or_default());
        Ok(String::from_utf8(output.stdout)?)
    }

    fn locate(&self, dependencies: &str) -> Vec<PathBuf> {
        let cache =
            folder_from_env("MX_CACHE_DIR").unwrap_or_else(|| env::home_dir().unwrap_or_default().join(".mx/cache"));
        let (mut jars, mut absent) = (Vec::new(), Vec::new());
        for line in dependencies.lines() {
            let (name, found) = match line.split('\t').collect::<Vec<_>>()[..] {
                ["distribution", suite, name] => (name, self.distributions(suite).remove(&jar_name(name))),
                ["library", digest, name] => (name, Some(cache.join(format!("{name}_{digest}")).join(jar_name(name)))),
                _ => continue,
            };
            match found.filter(|jar| jar.exists()) {
                Some(jar) => jars.push(jar),
                None => absent.push(name),
            }
        }
        if !absent.is_empty() {
            note(&format!(
                "warning: some tests need {}, which `mx build` has not put in the checkout or in {}",
                absent.join(", "),
                cache.display()
            ));
        }
        jars
    }
}

fn jar_name(name: &str) -> String {
    name.to_lowercase().replace('_', "-") + ".jar"
}
