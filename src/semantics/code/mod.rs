//! Translated code. It knows neither graphs nor a running machine, so any executor can use it.

mod assembler;
mod builtin;
mod claim;
mod computations;
mod coverage;
mod function;
mod instr;
mod liveness;
mod ordering;
mod regions;
mod store;
mod symbols;

pub(crate) use assembler::{Assembler, Label, Layout, Output};
pub(crate) use builtin::{Builtin, Checksum, MathFunction, Raised, RawAccess, TypeQuestion, VmField, type_operand};
pub(crate) use claim::{Claim, Observed};
pub(crate) use computations::{compress_bits, expand_bits, round_half_up, with_computations};
pub(crate) use coverage::Coverage;
pub(crate) use function::{
    CONSTANT_BATCH, Described, Entrance, Function, Link, MAX_ARGUMENTS, Origin, Resumable, Resumption, Watched,
};
pub(crate) use instr::{BOUNDS_CHECKED, Instr, NULL_CHECKED, Op, Pc, Slot};
pub(crate) use ordering::{MemoryOrder, Ordered};
pub(crate) use regions::{Region, Regions};
pub(crate) use store::Code;
pub(crate) use symbols::{FunctionId, Global, MethodId, Symbols, Target};
