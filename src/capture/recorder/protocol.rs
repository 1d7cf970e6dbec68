//! The recorder's end of the conversation with the agent; docs/agent-protocol.md describes it.

use crate::corpus::model::Maker;
use crate::corpus::{Ending, Omitted, Patch, Statics};
use crate::ir::{LoopEntry, Name, NodeId, ObjectLayout, Rewrite, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{BufRead, Write};

#[derive(Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
pub(super) enum Event {
    Hello {
        producer: BTreeMap<String, String>,
    },
    Call {
        call: u64,
        test: String,
        method: String,
        args: Vec<Value>,
        replaces: Option<u64>,
        #[serde(default)]
        trial: bool,
    },
    Result(Ended),
    Skip {
        call: u64,
        test: String,
        method: String,
        reason: String,
        replaces: Option<u64>,
    },
    Compilation {
        call: u64,
        compilation: u64,
        #[serde(default)]
        bound: bool,
        stages: Option<Vec<SentStage>>,
        #[serde(flatten)]
        about: About,
    },
    /// A compilation that no call need run.
    Steps {
        test: String,
        method: String,
        #[serde(default)]
        receiver: bool,
        by: Maker,
        stages: Vec<SentStage>,
        #[serde(flatten)]
        about: About,
    },
    Omitted {
        test: String,
        #[serde(flatten)]
        omitted: Omitted,
    },
    /// The methods of this class are about to be compiled.
    Prepare {
        test: String,
        class: String,
    },
    MakeUp(Order),
    /// The call is not made as it was announced.
    Withdraw {
        call: u64,
    },
    /// Another thread has run between the first look at the call's state and the last.
    Disturbed {
        call: u64,
    },
    Compiled(Ended),
    Tried(Ended),
    /// The machine code does not make this call.
    Untried {
        call: u64,
        reason: String,
    },
    /// A test enters a method's machine code, or without a method has left it.
    Running {
        test: String,
        method: Option<String>,
    },
    Flush {
        seen: Vec<Seen>,
        /// The calls that follow run other code.
        #[serde(default)]
        redefined: bool,
        /// The JVM is ending in the middle of a class.
        #[serde(default)]
        cut: bool,
    },
}

/// What is known of a compilation beside its stages.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct About {
    pub entry: Option<LoopEntry>,
    /// The methods whose code the compiler has read.
    pub inlined: Vec<String>,
}

/// Asks for made-up calls.
#[derive(Deserialize)]
pub(super) struct Order {
    pub test: String,
    pub method: String,
    #[serde(default)]
    pub receiver: bool,
    /// The number of the first.
    pub first: u64,
    pub count: usize,
    /// The application's initializers may run for them.
    #[serde(default)]
    pub initializes: bool,
}

#[derive(Deserialize)]
pub(super) struct Ended {
    pub call: u64,
    #[serde(flatten)]
    pub ending: Ending,
}

#[derive(Deserialize)]
pub(super) struct SentStage {
    pub name: String,
    pub nodes: Option<Vec<Patch>>,
    #[serde(default)]
    pub removed: Vec<NodeId>,
    #[serde(default)]
    pub unfinished: bool,
    pub rewrite: Option<Rewrite>,
    pub missing: Option<String>,
    pub crashed: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Seen {
    pub test: String,
    pub method: String,
    pub calls: u64,
}

#[derive(Serialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
pub(super) enum Question<'a> {
    Graph { method: &'a str },
    Class { class: &'a str },
    Dispatch { class: &'a str, method: &'a str },
    Static { field: &'a str },
    Objects { objects: &'a [Value], max_length: usize, internals: bool },
    Initialize { class: &'a str, force: bool, platform_too: bool },
    Query { method: &'a str, args: &'a [Value] },
    Choices { class: &'a str },
    Constants { class: &'a str },
    Fields { class: &'a str },
    Make { objects: &'a [Blueprint] },
    Done(Done),
}

/// An object for the agent to build: the offset and the value of each cell.
#[derive(Serialize)]
pub(super) struct Blueprint {
    pub class: Name,
    pub cells: Vec<(u32, Value)>,
}

/// What the recorder has learnt from an event.
#[derive(Default, Serialize)]
pub(super) struct Done {
    /// The call used state beyond its arguments.
    pub stateful: bool,
    /// The call waits for no other thread.
    pub brief: bool,
    /// The JVM's outcome is not the machine code's, or is not the interpreter's on state that threads can share.
    pub differs: bool,
    /// Why the interpreter could not finish the call.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub obstacle: Option<String>,
    /// No more of the JIT's compilations are kept.
    pub full: bool,
    #[serde(flatten)]
    pub trial: Option<Trial>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub calls: Vec<PlannedCall>,
}

/// A made-up call, for a copy of the JVM to make.
#[derive(Serialize)]
pub(super) struct PlannedCall {
    pub call: u64,
    pub args: Vec<Value>,
    /// The static fields that start from another value than they have.
    pub set: Statics,
    /// It does in the interpreter.
    pub throws: bool,
    #[serde(flatten)]
    pub trial: Trial,
}

/// What the agent must know to have the machine code make a call.
#[derive(Serialize)]
pub(super) struct Trial {
    /// The steps that the interpreter took.
    pub steps: u64,
    /// With `statics`, all that the call reads and that can change. `None` if the agent could not put that back.
    pub objects: Option<Vec<Value>>,
    pub statics: Vec<String>,
}

#[derive(Clone, Deserialize)]
pub(super) struct Static {
    pub value: Value,
    #[serde(rename = "final", default)]
    pub is_final: bool,
}

#[derive(Deserialize)]
pub(super) struct Initialized {
    pub pending: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Answer<T> {
    Ok(T),
    Error(String),
}

pub(super) struct Agent<'a> {
    pub input: &'a mut dyn BufRead,
    pub output: &'a mut dyn Write,
    /// That of its JVM, once it has said hello.
    pub layout: ObjectLayout,
}

impl Agent<'_> {
    /// The next message, or why it is malformed; `None` once the JVM is gone.
    pub fn receive<T: DeserializeOwned>(&mut self) -> Option<Result<T, String>> {
        let mut line = Vec::new();
        self.input.read_until(b'\n', &mut line).ok().filter(|_| line.ends_with(b"\n"))?;
        Some(
            serde_json::from_str(&String::from_utf8_lossy(&line))
                .map_err(|error| format!("a malformed message: {error}")),
        )
    }

    /// If the JVM is gone, the next `receive` says so.
    pub fn send(&mut self, question: &Question) {
        let mut line = serde_json::to_vec(question).unwrap_or_default();
        line.push(b'\n');
        let _ = self.output.write_all(&line).and_then(|()| self.output.flush());
    }

    pub fn ask<T: DeserializeOwned>(&mut self, question: &Question) -> Result<T, String> {
        self.send(question);
        match self.receive().ok_or("the JVM is gone")?? {
            Answer::Ok(answer) => Ok(answer),
            Answer::Error(reason) => Err(reason),
        }
    }
}
