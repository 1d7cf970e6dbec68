//! Starts the Java side of the launcher.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use super::agent::quoted;
use super::jdk::Jdk;
use super::lines::GrowingFile;
use super::process::Process;
use super::{sorted_entries, utf8};

/// How to start a JVM.
pub(super) struct Jvm<'a> {
    pub(super) jdk: &'a Jdk,
    pub(super) flags: Vec<String>,
    pub(super) class_path: Vec<PathBuf>,
    /// A folder for the files that pass between us and the JVM.
    pub(super) scratch: &'a Path,
}

impl Jvm<'_> {
    /// Runs a class of `graalreplay.launcher` on the lines of `input`. Returns the process and its events.
    pub(super) fn start(
        &self,
        main: &str,
        input: &[String],
        on_output: impl Fn(&str) + Send + 'static,
    ) -> Result<(Process, GrowingFile)> {
        let unwritable = || format!("cannot write to {}; set TMPDIR to another folder", self.scratch.display());
        let events = GrowingFile::create(self.scratch.join("events")).with_context(unwritable)?;
        let input_file = self.scratch.join("input");
        fs::write(&input_file, input.iter().map(|line| format!("{line}\n")).collect::<String>())
            .with_context(unwritable)?;
        // A class path can be longer than one argument may be.
        let class_path = join_class_path(&self.class_path)?;
        let argument_file = self.scratch.join("class-path");
        fs::write(&argument_file, format!("-cp {}\n", quoted(&class_path))).with_context(unwritable)?;

        let mut command = Command::new(self.jdk.tool("java"));
        command.args(&self.flags).arg(format!("@{}", utf8(&argument_file)?));
        command.arg(format!("graalreplay.launcher.{main}")).arg(events.path()).arg(input_file);
        if !has_locale() {
            // Otherwise the JVM can open no file whose name goes beyond ASCII.
            command.env("LC_CTYPE", "C.UTF-8");
        }
        Ok((Process::start(command, on_output)?, events))
    }
}

fn has_locale() -> bool {
    ["LC_ALL", "LC_CTYPE", "LANG"].iter().any(|name| env::var_os(name).is_some_and(|value| !value.is_empty()))
}

/// Spells a class path.
pub(super) fn join_class_path(entries: &[PathBuf]) -> Result<String> {
    utf8(Path::new(&env::join_paths(entries).context("a class path cannot hold a name with `:` in it")?))
}

/// Splits a class path, and replaces `folder/*` with the jars in the folder, in an order that is the same everywhere.
pub(super) fn split_class_path(class_path: &str) -> Vec<PathBuf> {
    let expand = |entry: PathBuf| {
        let entry =
            if entry.as_os_str().is_empty() || entry == Path::new("*") { Path::new(".").join(entry) } else { entry };
        let jars = entry.parent().filter(|_| entry.ends_with("*")).and_then(|folder| sorted_entries(folder).ok());
        match jars {
            Some(files) => files.into_iter().filter(|file| is_jar(file)).collect(),
            None => vec![entry],
        }
    };
    env::split_paths(class_path).flat_map(expand).collect()
}

fn is_jar(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("jar"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wildcard_stands_for_the_jars_in_order() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["b.jar", "a.JAR", "notes.txt"] {
            fs::write(folder.path().join(name), "").unwrap();
        }
        let entries = split_class_path(&format!("classes:{}/*:absent/*", folder.path().display()));
        let expected = ["classes".into(), folder.path().join("a.JAR"), folder.path().join("b.jar"), "absent/*".into()];
        assert_eq!(entries, expected);
    }
}
