//! The corpus format: dumps and their cases, and how they are found, read and written.

mod capture_record;
mod change;
mod contents;
mod dump;
mod dumps;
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

pub(crate) use capture_record::{Breakoff, CallPart, CaptureRecord, FailedTest, LatestCall, Unfinished};
pub(crate) use change::{Change, Patch};
pub(crate) use contents::Contents;
pub use dump::*;
pub(crate) use dumps::{find_dumps, may_be_dump_of, put_largest_first};
pub(crate) use folded::{Unfolder, address};
pub(crate) use hash::content_key;
pub use read::ReadError;
pub(crate) use read::Salvage;
pub use stages::CaseStage;
pub(crate) use stages::{COMPILED, NoGraph, TypedStage};
pub(crate) use uncalled::{EDITED, may_hold_uncalled, uncalled_key};
pub(crate) use variables::Variables;
pub(crate) use write::TooLarge;
