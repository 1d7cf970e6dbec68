//! The interpreter and the judge, on small graphs written out here.

mod budgets;
mod comparison;
mod compiled_code;
mod excuses;
mod execution;
mod lowered;
#[path = "../common/notation.rs"]
mod notation;
mod reference;
mod resuming;
mod rules;
mod stages;
mod support;
mod well_formedness;
