//! Writes the Java programs that confirm a finding on a real JVM, with Graal as its JIT and nothing of this tool.
//!
//! Each makes the failing call in the interpreter, warms the method up on harmless calls, and makes the call again.

mod generated;
mod java;
mod recorded;

pub(crate) use generated::Generated;
pub(crate) use java::{JIT_FLAGS, KEEP_UNSEEN_BRANCHES};
pub(crate) use recorded::Reproducer;
