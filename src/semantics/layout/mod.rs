//! Values in slots, objects as bytes, classes and addresses. This floor knows no code.

mod address;
mod cell;
mod classes;
mod hierarchy;
mod object;
mod subtyping;
mod word;

pub(crate) use address::*;
pub(crate) use cell::{Cell, UNFILLED, as_stored, sign_extend};
pub(crate) use classes::{CLASS, ClassDatum, ClassId, Classes, OBJECT, STRING, UNKNOWN};
pub(crate) use hierarchy::Hierarchy;
pub(crate) use object::*;
pub(crate) use subtyping::{ARRAY_SUPERTYPES, CLASS_NAME, OBJECT_NAME, STRING_NAME, split_dimensions};
pub(crate) use word::Word;
