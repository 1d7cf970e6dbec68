//! The semantics of Graal's IR.
//!
//! `translate` turns a graph into flat instructions over untyped 64-bit slots, once, on its first call. `step` runs
//! those. Whatever is rare (linking, loading a captured object, a native method) leaves that loop for `machine`.

mod classes;
mod computations;
mod coverage;
mod exceptions;
mod heap;
mod instr;
mod loading;
mod machine;
mod natives;
mod program;
mod raw;
mod roots;
mod snapshot;
mod source;
mod step;
mod stop;
mod translate;

pub(crate) use coverage::Coverage;
pub(crate) use exceptions::{THROWABLE_STATICS, VM_EXCEPTIONS};
pub(crate) use machine::Machine;
pub(crate) use natives::{Approximations, is_modelled, without_graph};
pub(crate) use program::{FunctionId, Program};
pub(crate) use source::{Recorded, Source};
pub(crate) use stop::Stop;
