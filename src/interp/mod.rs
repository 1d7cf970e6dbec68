//! The interpreter: runs translated code on numbers. Each floor imports only from those before it in this list.
//!
//! - `heap`: objects as bytes, and the collector.
//! - `vm`: the state of one execution, apart from its frames. It is the domain in which the shared rules run.
//! - `natives`: the methods and builtins that are written in Rust.
//! - `machine`: frames and the step loop.

mod heap;
mod machine;
mod natives;
mod vm;

pub(crate) use machine::{Machine, Program};
pub(crate) use natives::{IN_COMPILED_CODE, is_modelled};
pub(crate) use vm::trace;
pub(crate) use vm::{Answers, Approximations, THROWABLE_STATICS, VM_EXCEPTIONS};
