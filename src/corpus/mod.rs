//! The corpus format: dumps and their cases, and how they are found, read and written.

mod capture_record;
mod change;
mod contents;
mod dump;
mod dumps;
mod encoding;
mod expand;
pub(crate) mod files;
mod folded;
mod hash;
mod keys;
pub(crate) mod lookup;
pub(crate) mod model;
pub(crate) mod producer;
mod read;
mod rename;
pub(crate) mod script;
mod subset;
mod variables;
mod write;

pub(crate) use capture_record::{
    Breakoff, CallPart, CaptureRecord, FailedTest, LatestCall, Omitted, Undone, Unfinished,
};
pub(crate) use change::{Change, Patch};
pub(crate) use contents::Contents;
pub use dump::*;
pub(crate) use dumps::{find_dumps, may_be_dump_of, put_largest_first};
pub use encoding::CaseStage;
pub(crate) use encoding::{CLASS_FILE, COMPILED, EDITED, without_ending};
pub(crate) use folded::{Unfolder, address};
pub(crate) use hash::content_key;
pub(crate) use keys::{bytecodes_key, frame_graph_key, osr_ending, uncalled_key};
pub use read::ReadError;
pub(crate) use read::Salvage;
pub(crate) use variables::{Variables, is_open_array};
pub(crate) use write::TooLarge;
