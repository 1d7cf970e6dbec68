//! Proves that each step from one graph to the next keeps its method's behaviour. Each part imports only from those
//! before it in this list.
//!
//! - `term`: shared, simplified terms, and their spelling in SMT-LIB.
//! - `solver`: the solver's processes, and the cache of its answers.
//! - `symbolic`: runs the translator's instructions on terms.
//! - `refinement`: the formulas that have a model if a step is wrong.
//! - `made_up`, `counterexample`, `sampling`: calls for the interpreter, from a solver's model or from a seed.
//! - `steps`, `inquiry`, `prover`, `runner`: from dumps to verdicts.

#[cfg(test)]
mod agreement;
mod counterexample;
mod inquiry;
mod made_up;
mod prover;
mod refinement;
mod runner;
mod sampling;
mod solver;
mod steps;
mod symbolic;
mod term;

pub(crate) use runner::{Proving, run};
pub(crate) use solver::{Limits, Solver, find_solver};
