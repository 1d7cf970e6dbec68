//! What keeps the symbolic execution from following some inputs. A step is `unknown` if any input meets one.

use crate::ir::Name;
use crate::reason::Reason;
use crate::semantics::Stop;

#[derive(Clone, PartialEq)]
pub(crate) enum Obstacle {
    /// What stops the interpreter too.
    Stop(Stop),
    /// A node of this kind, or a bytecode.
    Unmodelled(Option<Name>, Unmodelled),
    TooLarge,
    DeoptimizationInCallee,
    /// The earlier graph deoptimizes, and neither its frames nor `bytecode` tell what follows.
    UnansweredDeoptimization,
}

/// What an instruction does that has no meaning on terms.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Unmodelled {
    #[error("without a symbolic meaning")]
    Instruction,
    #[error("of the VM's own data")]
    VmData,
    #[error("of memory outside the heap")]
    NativeMemory,
    #[error("outside an ordinary object")]
    SpecialObject,
    #[error("at an offset where no static field is known")]
    UnknownStatic,
    #[error("that is not aligned")]
    Unaligned,
}

impl Obstacle {
    pub fn reason(&self) -> Reason {
        match self {
            Obstacle::Stop(stop) => stop.reason(),
            Obstacle::Unmodelled(kind, what) => {
                Reason::new(format!("{} {what}", kind.as_deref().unwrap_or("bytecode")))
            }
            Obstacle::TooLarge => Reason::new("too large"),
            Obstacle::DeoptimizationInCallee => Reason::new("a deoptimization outside the method's own graph"),
            Obstacle::UnansweredDeoptimization => {
                Reason::new("a deoptimization that cannot be resumed, where the later graph goes on")
            }
        }
    }
}
