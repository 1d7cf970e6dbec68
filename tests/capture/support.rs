//! Runs the binary on the Java classes in harness-java/src/test/launcher-fixtures.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

/// Goes into the names of folders, so that every test tries these characters.
const AWKWARD: &str = "a b,c=d é%20";

/// The compiled fixtures.
pub static CLASSES: LazyLock<PathBuf> = LazyLock::new(|| {
    let classes = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("fixtures {AWKWARD}"));
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("harness-java/src/test/launcher-fixtures");
    let mut javac = jdk_tool("javac");
    javac.args(["-Xlint:all", "-Werror", "-cp"]).arg(agent_folder().join("junit/*")).arg("-d").arg(&classes);
    finish(javac.args(files(&sources))).succeeded();
    classes
});

/// What a command that has ended printed.
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    #[track_caller]
    pub fn exited(self, code: i32) -> Finished {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn succeeded(self) -> Finished {
        self.exited(0)
    }

    #[track_caller]
    pub fn said(self, text: &str) -> Finished {
        let all = format!("{}{}", self.stdout, self.stderr);
        assert!(all.contains(text), "no {text:?} in:\n{all}");
        self
    }
}

pub fn finish(command: &mut Command) -> Finished {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Finished { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

/// `scripts/test` names its optimized binary, since these tests spend much of their time in the interpreter.
pub fn replay() -> Command {
    let named = std::env::var_os("GRAAL_REPLAY").map(|binary| std::path::absolute(binary).unwrap());
    let mut command = Command::new(named.unwrap_or(env!("CARGO_BIN_EXE_graal-replay").into()));
    command.env("GRAAL_REPLAY_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    command
}

/// A capture of the calls to `subject.Sums`.
pub fn capture(out: &Path, arguments: &[&str]) -> Command {
    capture_from(&CLASSES, out, arguments)
}

pub fn capture_from(class_path: &Path, out: &Path, arguments: &[&str]) -> Command {
    let mut command = replay();
    command.args(["capture", "--record", "subject.Sums", "--class-path"]).arg(class_path);
    command.arg("--out").arg(out).args(arguments);
    command
}

/// `java` in `work`, with the fixtures, JUnit, and what `agent-flags` prints for `subject.*` and these arguments.
pub fn other_launcher(work: &Path, out: &Path, arguments: &[&str]) -> Command {
    let flags = finish(replay().args(["agent-flags", "--record", "subject.*"]).args(arguments).arg("--out").arg(out));
    fs::write(work.join("flags"), flags.succeeded().stdout).unwrap();
    let mut java = jdk_tool("java");
    java.current_dir(work).args([
        "@flags",
        "-cp",
        &format!("{}:{}/junit/*", CLASSES.display(), agent_folder().display()),
    ]);
    java
}

pub fn jdk_tool(name: &str) -> Command {
    let home = finish(replay().arg("java-home")).succeeded().stdout;
    let mut command = Command::new(Path::new(home.trim_end()).join("bin").join(name));
    command.env("LC_ALL", "C.UTF-8");
    command
}

/// Compiles `source` as the file `name` into `work/classes`.
pub fn compile(work: &Path, name: &str, source: &str) -> PathBuf {
    fs::write(work.join(name), source).unwrap();
    let mut javac = jdk_tool("javac");
    javac.current_dir(work).args(["-d", "classes", "-cp"]).arg(agent_folder().join("junit/*")).arg(name);
    finish(&mut javac).succeeded();
    work.join("classes")
}

/// Builds the agent if need be.
pub fn agent_folder() -> PathBuf {
    let flags = finish(replay().args(["agent-flags", "--out", env!("CARGO_TARGET_TMPDIR")])).succeeded().stdout;
    let (_, jar_and_options) = flags.split_once("-javaagent:").unwrap();
    Path::new(jar_and_options.split_once('=').unwrap().0).parent().unwrap().to_owned()
}

pub fn folder() -> TempDir {
    TempDir::with_prefix(AWKWARD).unwrap()
}

pub fn files(folder: &Path) -> impl Iterator<Item = PathBuf> {
    WalkDir::new(folder).into_iter().map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file())
}

/// The text of every file below `folder`, by relative path.
pub fn contents(folder: &Path) -> BTreeMap<PathBuf, String> {
    let entry = |path: PathBuf| (path.strip_prefix(folder).unwrap().to_owned(), fs::read_to_string(&path).unwrap());
    files(folder).map(entry).collect()
}

/// Each case below `folder` as its test class and arguments, such as `suite.FourTest [2,2]`, sorted.
pub fn calls(folder: &Path) -> Vec<String> {
    let mut calls = Vec::new();
    for (_, text) in contents(folder).iter().filter(|(path, _)| path.extension().is_some_and(|it| it == "json")) {
        let dump: Value = serde_json::from_str(text).unwrap();
        let cases = dump["cases"].as_array().unwrap();
        calls.extend(cases.iter().map(|case| format!("{} {}", case["test"].as_str().unwrap(), case["args"])));
    }
    calls.sort();
    calls
}

/// Replays `dumps` with these flags, and reads its results.json.
pub fn run(dumps: &Path, flags: &[&str]) -> (Finished, Value) {
    let reports = folder();
    let ended = finish(replay().arg("run").arg(dumps).args(flags).arg("--report-dir").arg(reports.path()));
    let text = fs::read(reports.path().join("results.json")).unwrap_or_else(|_| panic!("{}", ended.stderr));
    (ended, serde_json::from_slice(&text).unwrap())
}

/// Replays `dumps`, and requires that they hold this many cases, all passing at every stage.
#[track_caller]
pub fn assert_all_pass(dumps: &Path, cases: usize) {
    let (ended, results) = run(dumps, &[]);
    ended.succeeded();
    assert_eq!([&results["totals"]["cases"], &results["totals"]["pass"]], [cases, cases]);
    results["cases"].as_array().unwrap().iter().for_each(assert_passes_every_stage);
}

#[track_caller]
pub fn assert_passes_every_stage(case: &Value) {
    let stages = case["stages"].as_array().unwrap();
    assert!(!stages.is_empty() && stages.iter().all(|stage| stage["verdict"] == "pass"), "{case:#}");
}

#[track_caller]
pub fn wait_until(what: &str, condition: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(180);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(50));
    }
}

/// A process that has written its id to a file.
pub struct Announced(String);

impl Announced {
    pub fn wait_for(file: &Path) -> Announced {
        wait_until("the process announces itself", || fs::read_to_string(file).is_ok_and(|id| id.ends_with('\n')));
        let process = Announced(fs::read_to_string(file).unwrap().trim().to_owned());
        assert!(process.is_alive());
        process
    }

    fn is_alive(&self) -> bool {
        let state = finish(Command::new("ps").args(["-o", "stat=", "-p", &self.0])).stdout;
        !state.trim().is_empty() && !state.trim().starts_with('Z')
    }

    pub fn signal(&self, name: &str) {
        signal(&self.0, name);
    }

    #[track_caller]
    pub fn assert_ends(&self) {
        wait_until("the process has ended", || !self.is_alive());
    }
}

pub fn signal(process_id: &str, name: &str) {
    finish(Command::new("sh").args(["-c", r#"kill -s "$0" "$1""#, name, process_id])).succeeded();
}
