//! What each kind of node means, as a typed value. Edges and data are found by name here, and nowhere above.
//!
//! `table` has a line for each kind. The files beside it read the kinds that need more than a line.

mod allocation;
mod arithmetic;
mod bytecodes;
mod calls;
mod control;
mod intrinsics;
mod meaning;
mod ordering;
mod osr;
mod raw;
mod reader;
mod shapes;
mod states;
mod stubs;
mod table;
mod values;

pub(crate) use bytecodes::has_handler_at;
pub(super) use bytecodes::{Bytecode, Bytecodes};
pub(super) use shapes::*;
pub(super) use states::{Moment, State};

use crate::ir::{IllFormed, Indexed, Position, Sort};
use crate::semantics::code::Ordered;
use reader::{Problem, Reader};

/// The meaning of one node.
pub(super) fn view<'g>(graph: &'g Indexed<'g>, at: Position) -> Result<View<'g>, IllFormed> {
    let node = Reader { graph, at };
    let read = match graph.kinds[at] {
        _ if let Some(method) = node.node().meaning() => meaning::read(node, method),
        None => Err(node.unknown()),
        Some(_) if node.sort() == Sort::Other => Err(node.unsupported("of a vector or other stamp")),
        Some(kind) => match table::read(node, kind) {
            Err(Problem::IllFormed(_)) if graph.touches_vector(at) => Err(node.unsupported("on a vector")),
            read => read,
        },
    };
    match read {
        Ok(view) => Ok(view),
        Err(Problem::Unsupported(reason)) => Ok(View::Unsupported(reason)),
        Err(Problem::Unknown(kind)) => Ok(View::Unknown(kind)),
        Err(Problem::IllFormed(broken)) => Err(broken),
    }
}

/// The ordered event that a node is, if any, with the operands of its builtin.
pub(super) fn event<'g>(graph: &'g Indexed<'g>, at: Position) -> Option<(Ordered, Vec<Operand<'g>>)> {
    ordering::read(Reader { graph, at }, graph.kinds[at]?)
}

/// The inputs that a node reads through although neither it nor their stamps rule out null.
pub(super) fn unchecked_inputs<'g>(graph: &'g Indexed<'g>, at: Position) -> Vec<Position> {
    let names = graph.kinds[at].map_or(&[][..], values::dereferenced);
    let inputs = names.iter().filter_map(|name| Reader { graph, at }.optional(name));
    inputs.filter(|input| !graph.is_non_null(*input)).collect()
}

/// The frames that a frame state describes at a moment, if the interpreter can go on from them.
pub(super) fn state<'g>(graph: &'g Indexed<'g>, at: Position, moment: Moment) -> Result<Option<State<'g>>, IllFormed> {
    match states::read(Reader { graph, at }, moment) {
        Ok(state) => Ok(Some(state)),
        Err(Problem::Unsupported(_) | Problem::Unknown(_)) => Ok(None),
        Err(Problem::IllFormed(broken)) => Err(broken),
    }
}
