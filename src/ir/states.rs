//! Finds the frame state that each node deoptimizes to.
//!
//! Until Graal assigns the states, that is the last `stateAfter` on the way to the node. Afterwards, nodes name their own.

use super::flow::Flow;
use super::{Indexed, Position};

/// Graal's `bci` for a state that nothing may deoptimize to.
const INVALID_BCI: i64 = -6;

/// For each fixed node, the state that holds just before it.
pub(super) fn states_before(graph: &Indexed, flow: &Flow) -> Vec<Option<Position>> {
    let mut before = vec![None; graph.nodes.len()];
    let has_entry_state = |at: Position| graph.state_after(at).is_some() && graph.nodes[at].ends_migration();
    if graph.state_after(graph.start).is_none()
        && !(graph.entry.is_some() && (0..graph.nodes.len()).any(has_entry_state))
    {
        return before;
    }
    let after = |at: Position, before: Option<Position>| match graph.state_after(at) {
        Some(state) => Some(state).filter(|state| graph.nodes[*state].number("bci") != Some(INVALID_BCI)),
        None => before,
    };
    for (id, block) in flow.blocks.iter().enumerate() {
        let head = block.fixed[0];
        let mut incoming = block.predecessors.iter().filter(|from| **from < id).map(|from| {
            let last = flow.blocks[*from].fixed[flow.blocks[*from].fixed.len() - 1];
            let has_thrown = graph.optional_successor(last, "exceptionEdge") == Some(head);
            if has_thrown { before[last] } else { after(last, before[last]) }
        });
        let mut current = incoming.next().flatten().filter(|first| incoming.all(|other| other == Some(*first)));
        for &at in &block.fixed {
            before[at] = current;
            current = after(at, current);
        }
    }
    before
}

/// The parts of a frame state. A `long` or `double` is followed by a gap, as on the JVM.
pub(crate) struct StateValues {
    pub locals: Vec<Option<Position>>,
    pub stack: Vec<Option<Position>>,
    pub locks: Vec<Option<Position>>,
}

impl Indexed<'_> {
    pub fn state_values(&self, state: Position) -> StateValues {
        let (mut next, values) = (0, self.nodes[state].inputs.get("values"));
        let [locks, stack, locals] = ["locksSize", "stackSize", "localsSize"].map(|size| {
            let first = next;
            next += self.nodes[state].number(size).unwrap_or(0).clamp(0, u16::MAX.into()) as usize;
            (first..next).map(|index| self.entry(values?, index)).collect()
        });
        StateValues { locals, stack, locks }
    }

    /// A node that only stands for a call, such as a copy, does not know its bytecode.
    pub fn has_bytecode_of_call(&self, at: Position) -> bool {
        self.nodes[at].data.get("bci").is_some()
    }

    /// What a call without an exception edge needs of its `stateAfter` to go on with an exception: all but the stack.
    pub(super) fn needed_during_call(&self, call: Position) -> Vec<Position> {
        let is_call = |_: &Position| self.has_bytecode_of_call(call) && self.exception_edge(call).is_none();
        let Some(state) = self.state_after(call).filter(is_call) else { return Vec::new() };
        let StateValues { locals, locks, .. } = self.state_values(state);
        let others =
            ["outerFrameState", "virtualObjectMappings"].into_iter().flat_map(|name| self.input_list(state, name));
        locals.into_iter().chain(locks).flatten().chain(others).collect()
    }
}
