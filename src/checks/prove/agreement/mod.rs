//! Holds the symbolic execution against the interpreter, where a meaning is written twice.

mod computations;
mod graphs;
mod programs;
