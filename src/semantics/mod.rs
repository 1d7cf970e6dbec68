//! What Graal's IR means, written once for both executors: the interpreter on numbers, and the prover's on terms.
//!
//! Each floor imports only from those before it in this list.
//!
//! - `stop`, `source`: why an execution ends early, and where its input comes from.
//! - `layout`: values in slots, objects as bytes, classes and addresses.
//! - `code`: flat instructions over untyped 64-bit slots.
//! - `rules`: what the instructions and builtins do beyond arithmetic, for any kind of value.
//! - `view`: what each kind of node means, as a typed value.
//! - `translate`: from views to code.

pub(crate) mod code;
pub(crate) mod layout;
pub(crate) mod rules;
pub(crate) mod source;
pub(crate) mod stop;
pub(crate) mod translate;
mod view;

pub(crate) use code::{Coverage, FunctionId, Observed};
pub(crate) use source::{Recorded, Source, is_native_word, without_graph};
pub(crate) use stop::Stop;
pub(crate) use view::has_handler_at;
