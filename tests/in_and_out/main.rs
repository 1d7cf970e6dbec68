//! The commands that move cases in and out, and what all commands do with bad input.

mod add;
mod bad_input;
mod isabelle;
mod reduce;
mod support;
