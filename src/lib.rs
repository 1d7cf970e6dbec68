//! Replays GraalVM's IR graphs on a semantic interpreter and compares them with what the JVM did.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod capture;
pub mod check;
#[doc(hidden)]
pub mod cli;
pub mod corpus;
mod filing;
#[cfg(test)]
mod fuzz;
mod interp;
pub mod ir;
mod isabelle;
mod reduce;
mod report;
