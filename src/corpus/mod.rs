//! The corpus format: dumps and their cases, and how they are found, read and written.

mod change;
mod dump;
mod expand;
pub(crate) mod files;
mod folded;
mod hash;
pub(crate) mod lookup;
mod read;
mod rename;
mod stages;
mod subset;
mod uncalled;
mod variables;
mod write;

pub(crate) use change::{Change, Patch};
pub use dump::*;
pub(crate) use folded::{Unfolder, address};
pub(crate) use hash::content_key;
pub use read::ReadError;
pub(crate) use read::Salvage;
pub use stages::CaseStage;
pub(crate) use stages::{NoGraph, TypedStage};
pub(crate) use uncalled::{EDITED, may_hold_uncalled, uncalled_key};
pub(crate) use variables::Variables;
