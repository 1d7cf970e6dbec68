//! Which nodes are ordered events, and on what.

use super::reader::Reader;
use super::shapes::Operand;
use crate::ir::Kind;
use crate::semantics::code::{MemoryOrder, Ordered};

/// The node's event, with the operands of `Builtin::Order`. Locks are not among these, since their builtins show them.
pub(super) fn read(node: Reader, kind: Kind) -> Option<(Ordered, Vec<Operand>)> {
    use Kind::*;
    let order = || MemoryOrder::named(node.node().text("memoryOrder")?);
    let event = match kind {
        Read if order().is_some() && !is_used(node) => Ordered::UnusedRead(order()?),
        LoadField | RawLoad | GuardedUnsafeLoad | JavaRead | Read => Ordered::Read(order()?),
        StoreField | RawStore | JavaWrite | Write => Ordered::Write(order()?),
        UnsafeCompareAndSwap | UnsafeCompareAndExchange | LogicCompareAndSwap | ValueCompareAndSwap => {
            Ordered::Update(order()?)
        }
        AtomicReadAndAdd | AtomicReadAndWrite | LoweredAtomicReadAndAdd | LoweredAtomicReadAndWrite => {
            Ordered::Update(MemoryOrder::Volatile)
        }
        Membar => return Some((Ordered::fence(node.node().text("fence")?)?, Vec::new())),
        RegisterFinalizer | LoweredRegisterFinalizer => {
            return Some((Ordered::RegisterFinalizer, vec![node.operand("value").ok()?]));
        }
        ForeignCall if node.node().text("descriptor") == Some("registerFinalizer") => {
            return Some((
                Ordered::RegisterFinalizer,
                node.graph.input_list(node.at, "arguments").into_iter().map(Operand::Node).collect(),
            ));
        }
        _ => return None,
    };
    // Lowered locks swap words of the VM's own.
    if node.node().text("location").is_some_and(|location| location == "MarkWord" || location.contains("::")) {
        return None;
    }
    let place = match node.optional("address") {
        Some(address) => vec![Operand::Number(0), Operand::Node(address)],
        None => ["object", "offset"].into_iter().filter_map(|name| node.optional(name)).map(Operand::Node).collect(),
    };
    Some((event, place))
}

/// Whether anything but a frame state takes the node's value.
fn is_used(node: Reader) -> bool {
    let graph = node.graph;
    let takes_value = |user: usize| {
        let edges =
            graph.nodes[user].inputs.iter().filter(|(name, _)| !matches!(*name, "lastLocationAccess" | "guard"));
        let mut inputs = edges.flat_map(|(name, _)| graph.input_list(user, name));
        inputs.any(|input| graph.original(input) == node.at)
    };
    let only_passes_on = |user: usize| {
        graph.original(user) != user
            || matches!(graph.kinds[user], Some(Kind::FrameState | Kind::MemoryPhi | Kind::MemoryProxy))
    };
    (0..graph.nodes.len()).any(|user| !only_passes_on(user) && takes_value(user))
}
