//! The lowest floor: values in slots, classes, the heap and addresses. It knows no code.

mod address;
mod cell;
mod classes;
mod heap;

pub(crate) use address::*;
pub(crate) use cell::{Cell, UNFILLED, as_stored, sign_extend};
pub(crate) use classes::{CLASS, ClassDatum, ClassId, Classes, HEADER, OBJECT, STRING, UNKNOWN};
pub(crate) use heap::{ARRAY_BASE, ENTRY_SIZE, HEAP_BUDGET, Handle, Heap, array_size, exhausted, steps_for};
