//! Every way in which an execution ends without returning or throwing, and the words for each.

use crate::corpus::model::Stub;
use crate::ir::{Name, NodeId};
use crate::reason::Reason;
use thiserror::Error;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stop {
    Unsupported(Gap),
    Exhausted(Budget),
    Invalid(Flaw),
    Deoptimized(Deopt),
    Crashed(Crash),
    /// `Unsafe` lets a program ask for such an access, but no compiler may add one.
    WildAccess(WildAccess),
}

/// What the semantics or the dump lacks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Gap {
    /// `form` is the node's kind, with what sets it apart if other nodes of that kind are supported.
    Node {
        form: String,
        node: NodeId,
        method: Name,
    },
    UnknownNode {
        kind: Name,
        node: NodeId,
        method: Name,
    },
    Bytecode {
        name: Name,
        method: Name,
    },
    NotCaptured(Piece, String),
    /// The method without its descriptor.
    NativeMethod(Name),
    NoGraph {
        method: Name,
        why: String,
    },
    /// What the stage's phase threw.
    CompilerCrash(String),
    /// Why the machine code did not make the call.
    MachineCodeNotRun(String),
    /// Capture made a stub of the case.
    Skipped(Reason),
    /// A method or a static field that no replay can reproduce.
    Outside(Outside, Name),
    ClassInitializer(Name),
    NewLoader,
    NewMethodHandle,
    HandleWithoutTarget,
    ReflectionOnNewObject(Name),
    CallerOfCase,
    FullStackWalk,
    NativeMemory,
    /// The graph is for OSR at a loop that the call does not go round.
    LoopNotReached,
    MuchNativeMemory {
        kibibytes: usize,
    },
    ManyThreads(usize),
    WaitForOlderThread,
    MountOfVirtualThread,
    StartByVirtualThread,
}

/// The parts of a dump that execution asks for.
#[derive(Clone, Copy, Debug, PartialEq, Error)]
pub(crate) enum Piece {
    #[error("class")]
    Class,
    #[error("field")]
    Field,
    #[error("static field")]
    StaticField,
    #[error("object")]
    Object,
    #[error("call target")]
    CallTarget,
    #[error("bytecodes")]
    Bytecodes,
    #[error("class query")]
    ClassQuery,
}

/// What lies outside a call and its heap.
#[derive(Clone, Copy, Debug, PartialEq, Error)]
pub(crate) enum Outside {
    #[error("threads")]
    Threads,
    #[error("class loading")]
    ClassLoading,
    #[error("the state of the VM")]
    VmState,
    #[error("I/O")]
    InputOutput,
    #[error("stack traces")]
    StackTraces,
}

/// The budget that ran out, with the limit or the amount.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Budget {
    Steps(u64),
    StepsAfterExhaustion(u64),
    StepsOfAllocation,
    NestedCalls(usize),
    Monitors(usize),
    LiveMebibytes(usize),
    OutcomeValues(usize),
}

/// The part of a dump that is ill formed, and how.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Flaw {
    Graph(String),
    /// Of this method.
    Bytecodes(Name),
    Case(String),
    Class(String),
    State(String),
    /// This tool panicked while it captured the case.
    OwnFault,
}

/// A guard failed, or the graph asked for the JVM's interpreter.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Deopt {
    /// As HotSpot's `DeoptimizationReason` names it.
    pub reason: Name,
    /// The method in which execution would go on, if the dump had its bytecodes.
    pub lacks_bytecodes_of: Option<Name>,
}

/// The graph did what it claims cannot happen.
#[derive(Clone, Debug, PartialEq, Error)]
pub(crate) enum Crash {
    #[error("it accessed null without a check")]
    UncheckedNull,
    #[error("it accessed memory outside a {0} without a check")]
    UncheckedAccess(Name),
    #[error("it divided by zero without a check")]
    UncheckedDivision,
    #[error("it divided the least number by -1 with an instruction that traps on that")]
    DivisionOverflow,
    #[error("it copied forwards over its own source")]
    OverlappingCopy,
    #[error("it deoptimized where no frame state holds")]
    NoFrameState,
    #[error("it left an object's mark word at odds with the locks that it holds")]
    WrongMarkWord,
    #[error("it read memory through an edge that a write has made stale")]
    StaleRead,
    #[error("it reached node {0} ({1}), which it calls unreachable")]
    Unreachable(NodeId, Name),
    #[error("node {node} scales a reference by {scale}, unlike its encoding")]
    WrongScale { node: NodeId, scale: u32 },
    #[error("it deoptimized to {method} at {bci} with a frame state whose {misfit}")]
    FrameState { method: Name, bci: u32, misfit: Misfit },
    #[error("node {0} reads what the frame at the loop does not hold")]
    NotInFrame(NodeId),
    #[error("it released a lock that it does not hold")]
    UnheldLock,
    #[error("it ended with a lock still held")]
    LeakedLock,
    #[error("it broke the lock stack")]
    BrokenLockStack,
    #[error("it took an object for a {0}")]
    WrongClass(Name),
    #[error("it used a number as a reference")]
    NumberAsReference,
    #[error("it took an address inside an object for a reference")]
    InnerAddressAsReference,
    #[error("it called an address that is no method")]
    CallOfNoMethod,
    #[error("it wrote to data that only the VM may change")]
    WriteToVmData,
    #[error("it took {0} bytes from the allocation buffer")]
    OddAllocation(i64),
    #[error("it allocated {allocated} bytes for a {class} that needs {needed}")]
    WrongSize { class: Name, allocated: u32, needed: usize },
    #[error("it freed memory that it had not allocated")]
    WildFree,
}

/// How a frame state fails to describe the execution that deoptimizes to it.
#[derive(Clone, Copy, Debug, PartialEq, Error)]
pub(crate) enum Misfit {
    #[error("locks are not the ones held")]
    Locks,
    #[error("locks lack the method's own")]
    OwnLock,
    #[error("values do not fit the method")]
    Values,
    #[error("stack has the wrong depth")]
    StackDepth,
    #[error("place is no bytecode")]
    NoBytecode,
    #[error("place is no call")]
    NoCall,
}

/// An access by address that hits no field or element.
#[derive(Clone, Copy, Debug, PartialEq, Error)]
pub(crate) enum WildAccess {
    #[error("raw access outside an object")]
    OutsideObject,
    #[error("raw access to an object's header")]
    Header,
    #[error("raw access outside the table of CRC32")]
    OutsideCrcTable,
}

macro_rules! stops_from {
    ($($kind:ident => $variant:ident),*) => {$(
        impl From<$kind> for Stop {
            fn from(cause: $kind) -> Stop {
                Stop::$variant(cause)
            }
        }
    )*};
}

stops_from!(Gap => Unsupported, Budget => Exhausted, Flaw => Invalid, Crash => Crashed, WildAccess => WildAccess);

impl From<Stub> for Stop {
    fn from(stub: Stub) -> Stop {
        match stub {
            Stub::Skipped(reason) => Gap::Skipped(reason).into(),
            Stub::OwnFault => Flaw::OwnFault.into(),
            Stub::Unexplained => Flaw::Case("it has neither `expected` nor `skipped`".into()).into(),
        }
    }
}

impl Stop {
    pub fn not_captured(piece: Piece, name: impl std::fmt::Display) -> Stop {
        Gap::NotCaptured(piece, name.to_string()).into()
    }

    pub fn deoptimized(reason: &str) -> Stop {
        Stop::Deoptimized(Deopt { reason: reason.into(), lacks_bytecodes_of: None })
    }

    pub fn reason(&self) -> Reason {
        match self {
            Stop::Unsupported(gap) => gap.reason(),
            Stop::Exhausted(budget) => budget.reason(),
            Stop::Invalid(flaw) => flaw.reason(),
            Stop::Deoptimized(Deopt { reason, lacks_bytecodes_of }) => Reason {
                detail: lacks_bytecodes_of
                    .as_ref()
                    .map(|method| format!("the bytecodes of {method} were not captured")),
                ..Reason::new(format_args!("deoptimized for {reason}"))
            },
            Stop::Crashed(crash) => Reason::new(crash),
            Stop::WildAccess(access) => Reason::new(access),
        }
    }
}

impl Gap {
    fn reason(&self) -> Reason {
        use Outside::{ClassLoading, StackTraces, Threads};
        match self {
            Gap::Node { form, node, method } => {
                Reason::detailed(format!("node {form}"), format!("node {node} of {method}"))
            }
            Gap::UnknownNode { kind, node, method } => {
                let reason = Gap::Node { form: kind.to_string(), node: *node, method: method.clone() }.reason();
                Reason { unknown_node: Some(kind.as_str().into()), ..reason }
            }
            Gap::Bytecode { name, method } => {
                Reason::detailed(format!("bytecode {name}"), format!("resumed code of {method}"))
            }
            Gap::NotCaptured(piece, name) => Reason::detailed(format!("{piece} not captured"), name),
            Gap::NativeMethod(method) => Reason::new(format!("native method {method}")),
            Gap::NoGraph { method, why } => Reason::detailed("method without a graph", format!("{method}: {why}")),
            Gap::CompilerCrash(thrown) => Reason::detailed("the compiler crashed", thrown),
            Gap::MachineCodeNotRun(why) => Reason::detailed("the machine code was not run", why),
            Gap::Skipped(reason) => reason.clone(),
            Gap::Outside(part, name) => Reason::detailed(part, name),
            Gap::ClassInitializer(class) => Reason::detailed(ClassLoading, format!("the call initializes {class}")),
            Gap::NewLoader => Reason::detailed(ClassLoading, "by a loader that the call made"),
            Gap::NewMethodHandle => Reason::new("a method handle that the call itself made"),
            Gap::HandleWithoutTarget => Reason::new("a method handle without a target"),
            Gap::ReflectionOnNewObject(method) => {
                Reason::detailed("reflection on an object that the call made", method)
            }
            Gap::CallerOfCase => Reason::detailed(StackTraces, "the caller of the case"),
            Gap::FullStackWalk => Reason::detailed(StackTraces, "the walker's buffer has no room for a frame"),
            Gap::NativeMemory => Reason::new("native memory"),
            Gap::LoopNotReached => Reason::new("the call does not go round the loop at which the graph is entered"),
            Gap::MuchNativeMemory { kibibytes } => {
                Reason::detailed("native memory", format!("more than {kibibytes} KiB of it"))
            }
            Gap::ManyThreads(most) => Reason::detailed(Threads, format!("more than {most} at once")),
            Gap::WaitForOlderThread => Reason::detailed(Threads, "it waits for a thread that the call did not start"),
            Gap::MountOfVirtualThread => Reason::detailed(Threads, "it mounts a virtual thread"),
            Gap::StartByVirtualThread => Reason::detailed(Threads, "a virtual thread starts another thread"),
        }
    }
}

impl Budget {
    pub fn reason(self) -> Reason {
        let (budget, detail) = match self {
            Budget::Steps(most) => ("step", format!("more than {most} steps; raise --max-steps")),
            Budget::StepsAfterExhaustion(most) => {
                ("step", format!("more than {most} steps, after an earlier stage used up --max-steps"))
            }
            Budget::StepsOfAllocation => ("step", "a large allocation".into()),
            Budget::NestedCalls(depth) => ("stack", format!("{depth} nested calls")),
            Budget::Monitors(count) => ("stack", format!("{count} monitors are held")),
            Budget::LiveMebibytes(most) => ("heap", format!("live objects need more than {most} MiB")),
            Budget::OutcomeValues(most) => ("heap", format!("the outcome holds more than {most} values")),
        };
        Reason::detailed(format!("{budget} budget"), detail)
    }
}

impl Flaw {
    fn reason(&self) -> Reason {
        let (part, how) = match self {
            Flaw::Graph(how) => ("graph", how.as_str()),
            Flaw::Bytecodes(method) => ("bytecodes", method.as_str()),
            Flaw::Case(how) => ("case", how.as_str()),
            Flaw::Class(how) => ("class", how.as_str()),
            Flaw::State(how) => ("state", how.as_str()),
            Flaw::OwnFault => return Reason::own_fault(),
        };
        Reason::detailed(format!("ill-formed {part}"), how)
    }
}
