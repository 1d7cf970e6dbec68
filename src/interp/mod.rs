//! The semantics of Graal's IR, in floors. Each imports only from those before it in this list.
//!
//! - `stop`, `source`: why an execution ends early, and where its input comes from.
//! - `memory`: classes, the heap and addresses.
//! - `code`: flat instructions over untyped 64-bit slots.
//! - `view`: what each kind of node means, as a typed value.
//! - `translate`: from views to code.
//! - `vm`: the state of one execution, apart from its frames.
//! - `natives`: the methods and builtins that are written in Rust.
//! - `machine`: frames and the step loop.

pub(crate) mod code;
mod machine;
pub(crate) mod memory;
mod natives;
mod source;
mod stop;
pub(crate) mod translate;
mod view;
mod vm;

pub(crate) use code::{Coverage, FunctionId, Observed};
pub(crate) use machine::{Machine, Program};
pub(crate) use natives::{IN_COMPILED_CODE, is_modelled};
pub(crate) use source::{Recorded, Source, bytecodes_key, is_native_word, without_graph};
pub(crate) use stop::Stop;
pub(crate) use vm::{Answers, Approximations, THROWABLE_STATICS, VM_EXCEPTIONS};
