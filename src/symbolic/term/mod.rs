//! Terms over truth values, bit vectors and floats. Equal terms are one term, so comparing two costs nothing.

mod bits;
mod logic;
mod model;
mod smtlib;
mod table;

pub(crate) use model::Model;
pub(crate) use smtlib::{Precision, Script};
pub(crate) use table::{Operator, Sort, Symbol, Term, cone, forget_all, term_count, within};
