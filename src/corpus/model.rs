//! What a dump says, as types. The checks read this model, and never the strings in which a file has the same facts.
//!
//! It borrows from a [`Dump`](super::Dump), which mirrors the file and is frozen as the library's API. `encoding`
//! leads from that to this.

use super::dump::{Case, Outcome};
use super::script::Script;
use crate::ir::{Graph, JavaType, LoopEntry, MethodName, Value};
use crate::reason::Reason;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// One recorded call, with all that was compiled and run for it.
pub(crate) struct Recording<'d> {
    pub case: &'d Case,
    /// What the JVM did, unless the call cannot be replayed.
    pub expected: Result<&'d Outcome, Stub>,
    /// The JVM's outcome may hold what another thread did.
    pub others_ran: bool,
    pub bytecode: Stage<'d>,
    pub compilations: Vec<Compilation<'d>>,
    pub machine_code: Option<MachineCode<'d>>,
    pub witness: Option<Witness>,
}

/// What makes a case of a finding that no recorded outcome shows. Its stage at fault is then a mismatch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Witness {
    pub against: Against,
    pub shows: Shows,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub script: Option<Script>,
}

/// What gives the outcome that a case's stages are held against. But for the JVM, it runs as they do, and gets no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Against {
    Jvm,
    ClassFile,
    Bytecode,
    /// Of the case's first compilation.
    FirstStage,
}

/// What makes a stage a mismatch. Another outcome always does.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Shows {
    Outcome,
    /// Other ordered events or calls, or a frame state from which the bytecodes end otherwise.
    Trace,
    WrongStamp,
    BrokenRule,
}

/// Why a case has no outcome.
#[derive(Clone)]
pub(crate) enum Stub {
    Skipped(Reason),
    /// The recorder panicked.
    OwnFault,
    /// The dump is ill formed.
    Unexplained,
}

/// What Graal's machine code did with a call.
#[derive(Clone)]
pub(crate) enum MachineCode<'d> {
    /// It started from the state before the call, and the outcome has all that it changed.
    Whole(&'d Outcome),
    /// A test ran it after the reference call, on whatever state it had restored. Only the ending is known.
    AfterReferenceCall(&'d Outcome),
    /// It crashed the JVM or hung, as this says.
    BrokeDown(String),
    /// Why it did not run, although the capture was asked to run it.
    NotRun(&'d str),
}

/// The graphs that Graal made of one method, in order.
pub(crate) struct Compilation<'d> {
    /// It tells the compilation from the dump's others.
    pub key: &'d str,
    pub origin: Origin<'d>,
    /// The graphs hold only for the arguments of the call, which they may have as constants.
    pub is_bound: bool,
    pub stages: Vec<Stage<'d>>,
}

/// What a method was compiled for.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'d> {
    Call(&'d Case),
    /// Its steps are checked apart from any call.
    Uncalled(Uncalled<'d>),
}

#[derive(Clone, Copy)]
pub(crate) struct Uncalled<'d> {
    pub test: &'d str,
    pub method: &'d str,
    pub maker: Maker,
    pub start: Start,
    /// For a start at a loop, the graph that stands for the bytecodes from there on.
    pub frame_graph: Option<&'d Graph>,
}

/// Who set the compiler to work.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Maker {
    /// It applied phases itself, to a graph that it may have built or changed.
    Test,
    Jit,
    Agent,
}

/// Where a compilation's code is entered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Start {
    Static,
    Instance,
    /// At this bytecode, by OSR.
    Loop(u32),
}

#[derive(Clone)]
pub(crate) struct Stage<'d> {
    /// As results list it: with an ending, in a call's second and later compilations.
    pub name: String,
    pub tier: Tier,
    /// A test's own code made this graph, so no step leads to it.
    pub is_edited: bool,
    pub graph: Result<&'d Graph, NoGraph<'d>>,
}

/// The parts of a compilation, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tier {
    Bytecode,
    Parsed,
    High,
    Mid,
    Low,
    Final,
    BackEnd,
}

/// Why a method or stage has no graph.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum NoGraph<'d> {
    #[error("native method")]
    NativeMethod,
    #[error("it was not captured")]
    NotCaptured,
    /// Capture could not dump it, or the compiler bailed out.
    #[error("{0}")]
    NotDumped(&'d str),
    /// A key leads nowhere, so the dump is ill formed.
    #[error("the dump lacks the {what} {key}")]
    Dangling { what: &'static str, key: &'d str },
    /// The stage's phase threw this.
    #[error("the compiler crashed: {0}")]
    CompilerCrash(&'d str),
}

/// Something that can run: a graph, or the listing of a method's bytecodes.
#[derive(Clone, Copy)]
pub(crate) struct Routine<'d> {
    pub graph: &'d Graph,
    pub is_listing: bool,
}

impl<'d> From<&'d Graph> for Routine<'d> {
    fn from(graph: &'d Graph) -> Self {
        Routine { graph, is_listing: false }
    }
}

impl<'d> Recording<'d> {
    pub fn against(&self) -> Against {
        self.witness.as_ref().map_or(Against::Jvm, |witness| witness.against)
    }

    pub fn shows(&self) -> Shows {
        self.witness.as_ref().map_or(Shows::Outcome, |witness| witness.shows)
    }

    /// How many of the first [`stages`](Self::stages) get no verdict, since the last of them stands for the JVM.
    pub fn unjudged_stages(&self) -> usize {
        match self.against() {
            Against::Jvm | Against::ClassFile => 0,
            Against::Bytecode => 1,
            Against::FirstStage => 2,
        }
    }

    /// For each name of a result's stages, its position among the [`stages`](Self::stages). Names repeat, so they are tied
    /// by their order.
    pub fn positions_of<'n>(&self, names: impl Iterator<Item = &'n str>) -> Vec<Option<usize>> {
        let (own, mut next) = (Vec::from_iter(self.stages()), self.unjudged_stages());
        let tie = |name: &str| {
            let position = (next..own.len()).find(|position| own[*position].name == name)?;
            next = position + 1;
            Some(position)
        };
        names.map(tie).collect()
    }

    /// `bytecode`, and then the stages of each compilation.
    pub fn stages(&self) -> impl Iterator<Item = &Stage<'d>> {
        [&self.bytecode].into_iter().chain(self.compilations.iter().flat_map(|compilation| &compilation.stages))
    }
}

impl<'d> Compilation<'d> {
    /// Each stage, with the graphs that the compilation made before it.
    pub fn stages_with_earlier<'c>(
        &'c self,
        graphs: &'c [&'d Graph],
    ) -> impl Iterator<Item = (&'c Stage<'d>, &'c [&'d Graph])> {
        self.stages.iter().scan(0, move |seen, stage| {
            let earlier = &graphs[..*seen];
            *seen += usize::from(stage.graph.is_ok());
            Some((stage, earlier))
        })
    }

    pub fn graphs(&self) -> Vec<&'d Graph> {
        self.stages.iter().filter_map(|stage| stage.graph.clone().ok()).collect()
    }
}

impl<'d> Origin<'d> {
    pub fn test(self) -> &'d str {
        match self {
            Origin::Call(case) => &case.test,
            Origin::Uncalled(own) => own.test,
        }
    }

    pub fn method(self) -> &'d str {
        match self {
            Origin::Call(case) => &case.method,
            Origin::Uncalled(own) => own.method,
        }
    }

    pub fn call(self) -> Option<&'d Case> {
        if let Origin::Call(case) = self { Some(case) } else { None }
    }

    /// Whether its graphs may have stamps and constants that only a test vouches for.
    pub fn is_built_by_test(self) -> bool {
        matches!(self, Origin::Uncalled(Uncalled { maker: Maker::Test, .. }))
    }

    /// Whether Graal compiled a method as it stands, and no call of it was made.
    pub fn is_only_compiled(self) -> bool {
        matches!(self, Origin::Uncalled(Uncalled { maker: Maker::Jit | Maker::Agent, .. }))
    }

    pub fn loop_entry(self) -> Option<LoopEntry> {
        if let Origin::Uncalled(own) = self { own.frame_graph?.loop_entry() } else { None }
    }

    pub fn is_frame_graph(self, graph: &Graph) -> bool {
        matches!(self, Origin::Uncalled(Uncalled { frame_graph: Some(own), .. }) if std::ptr::eq(own, graph))
    }

    pub fn has_receiver(self) -> bool {
        match self {
            Origin::Call(case) => {
                case.entry_bci().is_none() && case.args.len() > declared_parameters(&case.method).len()
            }
            Origin::Uncalled(own) => own.start == Start::Instance,
        }
    }

    /// The types of the arguments, receiver first, or else of the slots of the frame at a loop.
    pub fn parameters(self) -> Vec<JavaType> {
        match (self.loop_entry(), self.call().filter(|case| case.entry_bci().is_some())) {
            (Some(entry), _) => entry.types(),
            (_, Some(case)) => case.args.iter().map(type_in_frame).collect(),
            _ => self
                .has_receiver()
                .then_some(JavaType::Ref)
                .into_iter()
                .chain(declared_parameters(self.method()))
                .collect(),
        }
    }

    /// The state that made-up calls start from: the call's own, or else zeros and nulls.
    pub fn state(self) -> Cow<'d, Case> {
        self.call().map(Cow::Borrowed).unwrap_or_else(|| {
            let args = self.parameters().into_iter().map(|ty| Value::of_bits(0, ty)).collect();
            let mut case = Case { test: self.test().into(), method: self.method().into(), args, ..Case::default() };
            if let Origin::Uncalled(Uncalled { start: Start::Loop(bci), .. }) = self {
                case.start_at_loop(bci);
            }
            Cow::Owned(case)
        })
    }
}

fn declared_parameters(method: &str) -> Vec<JavaType> {
    MethodName::parse(method).and_then(|method| method.signature()).map(|(types, _)| types).unwrap_or_default()
}

fn type_in_frame(value: &Value) -> JavaType {
    match value {
        Value::Boolean(_) => JavaType::Boolean,
        Value::Int(_) => JavaType::Int,
        Value::Long(_) => JavaType::Long,
        Value::Float(_) => JavaType::Float,
        Value::Double(_) => JavaType::Double,
        _ => JavaType::Ref,
    }
}
