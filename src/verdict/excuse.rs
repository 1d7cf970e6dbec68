//! The table of excuses: every rule by which a difference is not held against a graph.
//!
//! Code that finds an excuse only names it. What follows from it, and in which words, is this table's alone, and so is
//! the list in docs/excuses.md.

use crate::reason::Reason;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// What an excuse makes of a difference.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    Pass,
    /// The stage gets the verdict of `bytecode`.
    Inherited,
    /// Each with the reason's blocker. A made-up call is dropped for it.
    Unsupported(&'static str),
    Exhausted(&'static str),
}

macro_rules! excuses {
    ($($excuse:ident $id:literal => $effect:expr, $when:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Excuse { $(#[doc = $when] $excuse,)* }

        /// Each excuse with its name in results, its effect, and when it applies.
        const TABLE: &[(Excuse, &str, Effect, &str)] = {
            use Effect::*;
            &[$((Excuse::$excuse, $id, $effect, $when),)*]
        };
    };
}

excuses! {
    AnyNan "any-nan" => Pass,
        "Both floats are NaN, with other bits. Java does not specify those.";
    StringByValue "string-by-value" => Pass,
        "Two strings are other objects with the same text. The compiler may change a string's identity.";
    BoxByValue "box-by-value" => Pass,
        "The same for two boxes with one value.";
    OldObjectForNew "old-object-for-new" => Pass,
        "The dump has a new object where the graph gives an equal one from before the call. Capture takes an object for new if execution never named it.";
    CastMessage "cast-message" => Pass,
        "A failed `Class.cast` is worded as a failed `checkcast`, which Graal compiles it to.";
    VmField "vm-field" => Pass,
        "A field differs that the VM keeps for itself: an exception's stack trace or helpful message, a soft reference's timestamp, or a digest's scratch array.";
    EnumHash "enum-hash" => Pass,
        "An enum's cached hash differs. A graph that was compiled after the first use has it as a constant.";
    RuntimeObject "runtime-object" => Pass,
        "An object of the runtime differs, such as a thread or a cache of the JDK.";

    PermittedResult "permitted-result" => Pass,
        "The graph gives the right outcome on other results of `Math` that the specification permits.";
    NearFloat "near-float" => Pass,
        "Floats differ by no more than the inexact results of `Math` add up to, and those are too many to try.";
    Approximation "approximation" => Unsupported("approximation of"),
        "Execution went on with a value that the JVM need not share, and each place that differs depends on it.";
    Address "address" => Unsupported("the outcome depends on where objects lie"),
        "The program itself turns an address into a number: its outcome changes when the objects move.";
    JvmOutOfStack "jvm-out-of-stack" => Exhausted("stack budget"),
        "The JVM threw a `StackOverflowError`, and `bytecode` does not. The size of the stack is no part of the semantics.";
    JvmOutOfHeap "jvm-out-of-heap" => Exhausted("heap budget"),
        "The same for an `OutOfMemoryError`.";

    LikeBytecode "like-bytecode" => Inherited,
        "The stage differs from the JVM just as `bytecode` does.";
    WildProgram "wild-program" => Inherited,
        "`bytecode` accesses memory outside any object, so the program gets whatever lies there.";
    WildAccess "wild-access" => Unsupported("raw access outside an object"),
        "The stage accesses such memory, and no run of `bytecode` to its end shows that the program does not.";

    OtherAnswers "other-answers" => Pass,
        "The stage ends as `bytecode` does when `inCompiledCode()` gives the answers that compiled code can get.";
    UnknownAnswers "unknown-answers" => Unsupported("GraalDirectives.inCompiledCode()"),
        "The outcome may depend on those answers, and not all of them could be tried.";

    EndingOnly "ending-only" => Pass,
        "A test ran the machine code after its reference call, so only the value or the exception is compared.";
    SharedException "shared-exception" => Pass,
        "That machine code threw HotSpot's shared exception, which has no message.";
    SecondCall "second-call" => Pass,
        "It ended as `bytecode` does on the state that the reference call left.";
    UnknownSecondCall "unknown-second-call" => Unsupported("the reference call changed the state"),
        "`bytecode` cannot be replayed on that state.";
    NoReplay "no-replay" => Unsupported("the machine code's result differs"),
        "`bytecode` cannot be replayed to its end, so the call may read a clock or the like.";

    AsksIfCompiled "asks-if-compiled" => Unsupported("it asks whether it is compiled code"),
        "A graph of a step calls `inCompiledCode()`, which a phase may fold.";
    EarlierStepWrong "earlier-step-wrong" => Unsupported("the earlier graph already differs from `bytecode` on it"),
        "The step's earlier graph is wrong on the input, so an earlier step has the blame.";
    EarlierStampBroken "earlier-stamp-broken" => Unsupported("it breaks a stamp of the earlier graph"),
        "The input breaks a stamp of that graph, and a phase may rely on the stamps that it finds.";
    OtherEvents "other-events" => Unsupported("the graphs meet the solver's effects at other events"),
        "A script stood in for callees and other threads, and the two graphs did not have the same calls and ordered events, so it acted differently on each.";
    ExceptionOfVm "exception-of-vm" => Unsupported("it ends with an exception that the VM supplied"),
        "That graph throws the VM's recorded answer, where inlined code makes a new exception.";
    TrustedCaller "trusted-caller" => Unsupported("the JDK may never make such a call"),
        "In a method of the JDK that no call ran, the step has replaced a call, perhaps by an intrinsic. Those leave null checks and range checks to their callers.";
    LostIdentity "lost-identity" => Unsupported("the test has taken the identity from objects"),
        "The test has told escape analysis that an object needs no identity.";
}

impl Excuse {
    pub fn effect(self) -> Effect {
        TABLE[self as usize].2
    }

    /// Why a stage or a made-up call with this excuse was not checked. `subject` is what the excuse is about, if it says.
    pub fn reason(self, subject: &str) -> Reason {
        let (Effect::Unsupported(blocker) | Effect::Exhausted(blocker)) = self.effect() else {
            return Reason::new(TABLE[self as usize].1);
        };
        match self {
            Excuse::Approximation => Reason::detailed(format!("{blocker} {subject}"), "the result differs"),
            Excuse::WildAccess => Reason::new(subject),
            Excuse::JvmOutOfStack | Excuse::JvmOutOfHeap => Reason::detailed(blocker, "the JVM's own ran out"),
            Excuse::UnknownAnswers => Reason::detailed(blocker, "the result may depend on its answers"),
            Excuse::UnknownSecondCall => Reason::detailed(blocker, format!("then {subject}")),
            Excuse::NoReplay => {
                Reason::detailed(blocker, "without a replay, the call may as well differ from run to run")
            }
            _ => Reason::new(blocker),
        }
    }

    /// The text of docs/excuses.md.
    pub fn reference() -> String {
        let mut page = String::from(
            "# Excuses\n\n\
             `graal-replay excuses` prints this page. It has every rule by which a difference is not held against a graph;\n\
             [judging](judging.md) explains them. A stage lists those that it needed under `excuses` in results.json. A made-up\n\
             call that is `unsupported` or `exhausted` by one is dropped, and counted under `unchecked`.\n\n\
             | excuse | verdict | when |\n| --- | --- | --- |\n",
        );
        for (_, id, effect, when) in TABLE {
            let verdict = match effect {
                Effect::Pass => "`pass`",
                Effect::Inherited => "that of `bytecode`",
                Effect::Unsupported(_) => "`unsupported`",
                Effect::Exhausted(_) => "`exhausted`",
            };
            page += &format!("| `{id}` | {verdict} | {when} |\n");
        }
        page
    }
}

/// The excuses that one verdict rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Excuses(u64);

impl Excuses {
    pub const NONE: Excuses = Excuses(0);

    pub fn add(&mut self, more: impl Into<Excuses>) {
        self.0 |= more.into().0;
    }

    pub fn is_empty(&self) -> bool {
        self.0 == 0
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        TABLE.iter().filter(move |(excuse, ..)| self.0 & Excuses::from(*excuse).0 != 0).map(|(_, id, ..)| *id)
    }
}

impl From<Excuse> for Excuses {
    fn from(excuse: Excuse) -> Excuses {
        Excuses(1 << excuse as u32)
    }
}

impl Serialize for Excuses {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.names())
    }
}

/// It passes over the excuses of later releases.
impl<'de> Deserialize<'de> for Excuses {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Excuses, D::Error> {
        let (names, mut all) = (Vec::<String>::deserialize(deserializer)?, Excuses::default());
        for (excuse, ..) in TABLE.iter().filter(|(_, id, ..)| names.iter().any(|name| name == id)) {
            all.add(*excuse);
        }
        Ok(all)
    }
}
