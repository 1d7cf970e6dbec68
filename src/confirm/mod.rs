//! Writes the Java programs that confirm a finding on a real JVM, with Graal as its JIT and nothing of this tool.
//!
//! Each warms a method up, makes the failing call, and holds the outcome against that of the JVM's interpreter.

mod call;
mod flags;
mod generated;
mod java;
mod program;
mod recorded;
mod regression_test;
mod trial;

pub(crate) use flags::{jit_flags, recorded_flags};
pub(crate) use generated::Generated;
pub(crate) use java::{JIT_FLAGS, KEEP_UNSEEN_BRANCHES};
pub(crate) use recorded::Reproducer;
pub(crate) use regression_test::{NestedSource, Setting};
pub(crate) use trial::{Calls, Compared, WarmUp};
