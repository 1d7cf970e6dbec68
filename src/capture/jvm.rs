//! Starts the Java side of the launcher.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail};

use super::files::{jars_in, utf8};
use super::jdk::Jdk;
use super::lines::GrowingFile;
use super::process::Process;

/// How to start a JVM.
#[derive(Clone)]
pub(super) struct Jvm<'a> {
    pub(super) jdk: &'a Jdk,
    pub(super) flags: Vec<String>,
    pub(super) class_path: Vec<PathBuf>,
    /// A folder for the files that pass between us and the JVM.
    pub(super) scratch: &'a Path,
}

impl Jvm<'_> {
    /// Runs a class of `graalreplay.launcher` to its end, and returns its events.
    pub(super) fn ask(&self, main: &str, input: &[String]) -> Result<Vec<String>> {
        let (mut process, mut events) = self.start(main, input, &[], |_| {})?;
        if !process.wait()?.success() {
            bail!("the JVM did not start. It ended with:{}", process.finish());
        }
        Ok(events.new_lines()?)
    }

    /// Runs a class of `graalreplay.launcher` on the lines of `input`. Returns the process and its events.
    pub(super) fn start(
        &self,
        main: &str,
        input: &[String],
        arguments: &[String],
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
        command.arg(format!("graalreplay.launcher.{main}")).arg(events.path()).arg(input_file).args(arguments);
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
pub(crate) fn join_class_path(entries: &[PathBuf]) -> Result<String> {
    utf8(Path::new(&env::join_paths(entries).context("a class path cannot hold a name with `:` in it")?))
}

/// Splits a class path, and replaces `folder/*` with the jars in the folder, in an order that is the same everywhere.
pub(crate) fn split_class_path(class_path: &str) -> Vec<PathBuf> {
    let expand = |entry: PathBuf| {
        let entry =
            if entry.as_os_str().is_empty() || entry == Path::new("*") { Path::new(".").join(entry) } else { entry };
        let jars = entry.parent().filter(|_| entry.ends_with("*")).and_then(|folder| jars_in(folder).ok());
        jars.unwrap_or_else(|| vec![entry])
    };
    env::split_paths(class_path).flat_map(expand).collect()
}

/// Quotes `argument` for a `java @file`, unless it is plain.
pub(super) fn quoted(argument: &str) -> String {
    if argument.chars().all(|c| c.is_alphanumeric() || "-+_=:,./%@".contains(c)) {
        return argument.to_owned();
    }
    let mut text = String::from('"');
    for c in argument.chars() {
        match c {
            '\n' => text.push_str("\\n"),
            '\r' => text.push_str("\\r"),
            '"' | '\\' | '$' | '`' => text.extend(['\\', c]),
            _ => text.push(c),
        }
    }
    text + "\""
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

    #[test]
    fn quotes_only_where_needed() {
        assert_eq!(quoted("-XX:+EnableJVMCI"), "-XX:+EnableJVMCI");
        assert_eq!(quoted(r#"-Dx=a "b" \ $c"#), r#""-Dx=a \"b\" \\ \$c""#);
    }
}
