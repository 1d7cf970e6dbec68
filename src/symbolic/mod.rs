//! Runs the translator's instructions on terms, so that one run stands for all arguments and heaps.
//!
//! A state has a path condition, the frame's slots and a heap. A branch splits it. Blocks run in the order of their
//! function's regions, so all the states that can reach a block are there before it runs, and are joined into one whose
//! values are choices. The run thus grows with the size of the graph, and not with the number of its paths. A loop's
//! region runs again for as long as a state comes back to its header, up to the depth.
//!
//! The path conditions of all states, ended or not, exclude each other and together cover every input. Whatever takes
//! inputs away from a state adds their condition to the [`Behaviour`]: as an event, a crash, a cut loop, a lost
//! deoptimization or an obstacle. No input is dropped in any other way, which is what lets `checks::prove` account for all.

mod accesses;
mod behaviour;
mod builtins;
mod calls;
pub(crate) mod computations;
mod domain;
mod events;
mod executor;
mod facts;
mod guide;
mod heap;
mod instructions;
mod landmarks;
mod library;
mod obstacle;
mod resume;
mod stamps;
mod state;
pub(crate) mod term;
mod values;
mod word;
mod world;

pub(crate) use behaviour::{Behaviour, Cause, Checkpoint, Claim, Event, PathFact, Unrolling};
pub(crate) use guide::Guide;
pub(crate) use heap::{INITIAL_MEMORY, LATER_MEMORY, statics};
pub(crate) use instructions::{execute, execute_with_guide};
pub(crate) use landmarks::Landmarks;
pub(crate) use library::Library;
pub(crate) use obstacle::Obstacle;
pub(crate) use values::{argument, call_exception, call_result};
pub(crate) use world::{BOX, CLASS_OF, IS_SUBTYPE, LENGTH, UNBOX, World, null};
