//! Tiny dumps, and a folder to run the binary in.

use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::process::Command;

/// `a OPERATOR b` on two ints, with ids that start at `first`.
pub fn graph(operator: &str, first: u32) -> Value {
    json!([
        {"id": 0, "kind": "StartNode", "to": {"next": first + 3}},
        {"id": first, "kind": "ParameterNode", "stamp": "i32", "data": {"index": 0}},
        {"id": first + 1, "kind": "ParameterNode", "stamp": "i32", "data": {"index": 1}},
        {"id": first + 2, "kind": operator, "stamp": "i32", "in": {"x": first, "y": first + 1}, "at": "Sums.java:7"},
        {"id": first + 3, "kind": "ReturnNode", "in": {"result": first + 2}, "at": "Sums.java:8"},
    ])
}

/// A dump of `demo.Sums.NAME`, which adds. Its stages use these operators, and its cases `NAME-0` and so on add 3.
pub fn dump(name: &str, cases: i32, stages: &[(&str, &str)]) -> Value {
    let method = format!("demo.Sums.{name}(II)I");
    let case = |a| {
        json!({"id": format!("{name}-{a}"), "test": "demo.SumsTest", "method": method, "args": [a, 3],
               "expected": {"returned": a + 3}, "compilations": ["c"]})
    };
    let graphs: serde_json::Map<_, _> = stages
        .iter()
        .zip(1..)
        .map(|((_, operator), index)| (format!("g{index}"), graph(operator, index * 10)))
        .collect();
    let later =
        stages.iter().zip(1..).skip(1).map(|((name, _), index)| json!({"name": name, "graph": format!("g{index}")}));
    json!({"format": 1, "cases": (0..cases).map(case).collect::<Vec<_>>(), "methods": {method.clone(): {"graph": "g1"}},
           "compilations": {"c": {"stages": later.collect::<Vec<_>>()}}, "graphs": graphs})
}

/// A dump whose `bytecode` and `parsed` graphs both use this operator.
pub fn using(operator: &str, name: &str, cases: i32) -> Value {
    dump(name, cases, &[("bytecode", operator), ("parsed", operator)])
}

/// A dump that is right until the phase `Outer/Folding`.
pub fn miscompiled(name: &str, cases: i32) -> Value {
    let stages = [("bytecode", "AddNode"), ("parsed", "AddNode"), ("Outer/Folding", "SubNode"), ("Last", "SubNode")];
    dump(name, cases, &stages)
}

/// A dump with 60 stages from `bytecode` to `final`. The mid tier starts at the 20th from 0, the low tier at the 40th.
pub fn through_all_tiers(name: &str, cases: i32, operator: impl Fn(usize) -> &'static str) -> Value {
    let stage_name = |stage| match stage {
        0 => "bytecode".into(),
        1 => "parsed".into(),
        59 => "final".into(),
        _ => format!("{}Phase{stage}", ["", "MidTier/", "LowTier/"][stage / 20]),
    };
    let names: Vec<String> = (0..60).map(stage_name).collect();
    dump(name, cases, &names.iter().enumerate().map(|(stage, name)| (&**name, operator(stage))).collect::<Vec<_>>())
}

/// A dump of `sum` whose later stages deoptimize at node 3. In `MidTier/Stale`, the state 4 has a wrong second local.
pub fn with_stale_state() -> Value {
    let method = "demo.Sums.sum(II)I";
    let state = |id, values| json!({"id": id, "kind": "FrameState", "in": {"values": values}, "data": {"bci": 0, "code": method, "localsSize": 2}});
    let deoptimizing = |locals: [u32; 2]| {
        json!([
            {"id": 0, "kind": "StartNode", "in": {"stateAfter": 5}, "to": {"next": 3}},
            {"id": 1, "kind": "ParameterNode", "stamp": "i32", "data": {"index": 0}},
            {"id": 2, "kind": "ParameterNode", "stamp": "i32", "data": {"index": 1}},
            {"id": 3, "kind": "DeoptimizeNode", "in": {"stateBefore": 4}, "data": {"reason": "UnreachedCode"}},
            state(4, locals),
            state(5, [1, 2]),
        ])
    };
    let mut sum = dump("sum", 1, &[("bytecode", "AddNode"), ("parsed", "AddNode"), ("MidTier/Stale", "AddNode")]);
    (sum["graphs"]["g2"], sum["graphs"]["g3"]) = (deoptimizing([1, 2]), deoptimizing([1, 1]));
    sum["methods"][format!("{method} bytecodes")] = json!({"graph": "code"});
    sum["graphs"]["code"] = json!([
        {"id": 0, "kind": "iload", "data": {"local": 0}},
        {"id": 1, "kind": "iload", "data": {"local": 1}},
        {"id": 2, "kind": "iadd"},
        {"id": 3, "kind": "ireturn"},
        {"id": 4, "kind": "method", "data": {"locals": 2, "stack": 2, "static": true}},
    ]);
    sum
}

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, code: i32) -> Outcome {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    /// Asserts that one of the two streams has this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Outcome {
        assert!(self.out.contains(text) || self.err.contains(text), "no {text:?} in:\n{}{}", self.out, self.err);
        self
    }
}

pub struct Project(tempfile::TempDir);

impl Project {
    /// A repository with these dumps, each under `corpus/NAME.json`.
    pub fn with(dumps: &[(&str, Value)]) -> Project {
        let project = Project(tempfile::tempdir().unwrap());
        std::fs::create_dir(project.path(".git")).unwrap();
        dumps.iter().for_each(|(name, dump)| project.put(name, dump));
        project
    }

    /// A method that passes, one that mismatches from a phase on, and one that is unsupported.
    pub fn mixed() -> Project {
        Project::with(&[
            ("good", using("AddNode", "good", 4)),
            ("deep/bad", miscompiled("bad", 2)),
            ("odd", using("OddNode", "odd", 3)),
        ])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, dump: &Value) {
        self.write(&format!("corpus/{name}.json"), dump.to_string());
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn results(&self, folder: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{folder}/results.json"))).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(binary());
        command.args(arguments).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run_with(&self, arguments: &[&str]) -> Outcome {
        finish(&mut self.command(arguments))
    }

    /// Runs the binary with these words.
    pub fn run(&self, line: &str) -> Outcome {
        self.run_with(&line.split(' ').collect::<Vec<_>>())
    }
}

pub fn binary() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_graal-replay"))
}

pub fn finish(command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { code: output.status.code().unwrap(), out, err }
}

/// One field of each entry of a list, as text.
pub fn column<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|entry| entry[field].as_str().unwrap_or_default()).collect()
}
