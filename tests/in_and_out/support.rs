//! A scratch folder to run the command in, and small dumps to give it.

use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const BINARY: &str = env!("CARGO_BIN_EXE_graal-replay");

/// A path in the repository.
pub fn project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A scratch folder whose `corpus` is a copy of the committed one, without what was captured beside it.
pub fn with_committed_corpus() -> Scratch {
    let (scratch, root) = (Scratch::new(), project(""));
    let entries =
        walkdir::WalkDir::new(project("corpus")).into_iter().filter_entry(|entry| entry.file_name() != "external");
    for entry in entries.map(Result::unwrap).filter(|entry| entry.file_type().is_file()) {
        scratch
            .write(entry.path().strip_prefix(&root).unwrap().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    scratch
}

pub struct Scratch(tempfile::TempDir);

/// The exit status of a command, and all that it printed.
pub struct Exit {
    pub code: Option<i32>,
    pub text: String,
}

impl Exit {
    pub fn of(command: &mut Command) -> Exit {
        let output = command.output().unwrap();
        Exit {
            code: output.status.code(),
            text: String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into(),
        }
    }

    #[track_caller]
    pub fn is(self, code: i32) -> Exit {
        assert_eq!(self.code, Some(code), "{}", self.text);
        self
    }

    #[track_caller]
    pub fn says(self, part: &str) -> Exit {
        assert!(self.text.contains(part), "{part:?} is not in:\n{}", self.text);
        self
    }
}

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn write_json(&self, name: &str, json: &Value) {
        self.write(name, json.to_string());
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&std::fs::read(self.path(name)).unwrap()).unwrap()
    }

    /// The content of each file in and below a folder.
    pub fn files(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let entries = walkdir::WalkDir::new(self.path(folder)).into_iter().map(Result::unwrap);
        let read = |path: &Path| (path.strip_prefix(self.path(folder)).unwrap().into(), std::fs::read(path).unwrap());
        entries.filter(|entry| entry.file_type().is_file()).map(|entry| read(entry.path())).collect()
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(args).current_dir(self.path(""));
        command
    }

    pub fn run(&self, args: &[&str]) -> Exit {
        Exit::of(&mut self.command(args))
    }

    /// The entries of results.json for a file or folder.
    pub fn replay(&self, path: &str) -> Vec<Value> {
        let exit = self.run(&["run", path]);
        assert!(matches!(exit.code, Some(0 | 1)), "{}", exit.text);
        self.json("reports/results.json")["cases"].as_array().unwrap().clone()
    }

    /// Each case's id and verdict, as in `a=pass b=mismatch`.
    pub fn verdicts(&self, path: &str) -> String {
        let entry = |case: &Value| format!("{}={}", text(&case["id"]), text(&case["verdict"]));
        self.replay(path).iter().map(entry).collect::<Vec<_>>().join(" ")
    }
}

pub fn text(json: &Value) -> &str {
    json.as_str().unwrap()
}

pub const METHOD: &str = "demo.Sample.f(I)I";

pub fn case(id: &str, argument: i32, result: i32) -> Value {
    json!({"id": id, "test": "demo.SampleTest", "method": METHOD, "args": [argument], "expected": {"returned": result}})
}

/// A dump whose method has these nodes after the start, which goes on to node 2, and the parameter, which is node 1.
pub fn dump(cases: &[Value], nodes: impl IntoIterator<Item = Value>) -> Value {
    json!({"format": 1, "cases": cases, "methods": {METHOD: {"graph": "g"}}, "graphs": {"g": graph(nodes)},
           "classes": {"java.lang.Object": {"size": 16, "platform": true}}})
}

pub fn graph(nodes: impl IntoIterator<Item = Value>) -> Value {
    let start = json!({"id": 0, "kind": "StartNode", "to": {"next": 2}});
    let parameter = json!({"id": 1, "kind": "ParameterNode", "stamp": "i32", "data": {"index": 0}});
    [start, parameter].into_iter().chain(nodes).collect()
}

pub fn returning(id: u32, result: u32) -> Value {
    json!({"id": id, "kind": "ReturnNode", "in": {"result": result}})
}

pub fn binary(id: u32, kind: &str, x: u32, y: u32) -> Value {
    json!({"id": id, "kind": kind, "stamp": "i32", "in": {"x": x, "y": y}})
}

pub fn constant(id: u32, value: i32) -> Value {
    json!({"id": id, "kind": "ConstantNode", "stamp": "i32", "data": {"value": value}})
}

/// A node that only passes control on.
pub fn step(id: u32, kind: &str, next: u32) -> Value {
    json!({"id": id, "kind": kind, "to": {"next": next}})
}

/// A call of a static method from `int` to `int`. It takes the ids `id` and `id + 1`.
pub fn call(id: u32, method: &str, argument: u32, next: u32) -> [Value; 2] {
    let data = json!({"invokeKind": "Static", "targetMethod": method});
    [
        json!({"id": id, "kind": "InvokeNode", "stamp": "i32", "in": {"callTarget": id + 1}, "to": {"next": next}}),
        json!({"id": id + 1, "kind": "MethodCallTargetNode", "in": {"arguments": [argument]}, "data": data}),
    ]
}

/// A dump whose method doubles its argument.
pub fn doubling(cases: &[Value]) -> Value {
    dump(cases, [returning(2, 3), binary(3, "AddNode", 1, 1)])
}
