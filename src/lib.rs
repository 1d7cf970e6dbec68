//! Replays GraalVM's IR graphs on a semantic interpreter and compares them with what the JVM did.
//!
//! [`corpus::Dump`] reads and writes case files, [`ir`] has their graphs and values, and [`check`] replays them:
//! [`check::run`] for files and folders, [`check::replay`] for a dump in memory.
//!
//! ```
//! use graal_replay::check::{self, Options, Verdict};
//! use graal_replay::corpus::Dump;
//!
//! let dump = Dump::parse(r#"{
//!     "format": 1,
//!     "cases": [{"id": "1", "test": "Demo", "method": "Demo.negate(I)I", "args": [5], "expected": {"returned": -5}}],
//!     "methods": {"Demo.negate(I)I": {"graph": "g"}},
//!     "graphs": {"g": [
//!         {"id": 0, "kind": "StartNode", "to": {"next": 3}},
//!         {"id": 1, "kind": "ParameterNode", "stamp": "i32", "data": {"index": 0}},
//!         {"id": 2, "kind": "NegateNode", "stamp": "i32", "in": {"value": 1}},
//!         {"id": 3, "kind": "ReturnNode", "in": {"result": 2}}
//!     ]}
//! }"#)?;
//! assert_eq!(check::replay(&dump, &Options::default())[0].verdict, Verdict::Pass);
//! # Ok::<(), graal_replay::corpus::ReadError>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod capture;
pub mod check;
mod checks;
#[doc(hidden)]
pub mod cli;
mod confirm;
pub mod corpus;
mod filing;
#[cfg(test)]
mod fuzz;
mod gate;
mod hunt;
mod inputs;
mod interp;
pub mod ir;
mod isabelle;
mod judging;
mod pool;
mod reason;
mod reduce;
mod report;
mod reproduce;
mod semantics;
mod solver;
mod symbolic;
mod verdict;
