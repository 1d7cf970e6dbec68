//! Runs the translator's instructions on terms, so that one run stands for all arguments and heaps.

mod accesses;
mod behaviour;
mod builtins;
mod calls;
pub(super) mod computations;
mod executor;
mod facts;
mod heap;
mod instructions;
mod library;
mod order;
mod resume;
mod stamps;
mod state;
mod values;
mod world;

pub(super) use behaviour::{Behaviour, Claim, Event, Plan};
pub(super) use heap::{INITIAL_MEMORY, statics};
pub(super) use instructions::execute;
pub(super) use library::{Library, Routine};
pub(super) use values::argument;
pub(super) use world::{BOX, CLASS_OF, IS_SUBTYPE, LENGTH, OBJECT, STRING, UNBOX, World, null};
