//! Reading `irgraph [...]` into nodes that have Graal's edge names, but no widths yet.

use crate::ir::{Edge, Graph, JavaType, Node, NodeId, Stamp};
use crate::isabelle::constructors::{Slot, VM_EXCEPTIONS, assumed_flags, slots};
use crate::isabelle::literal::{Literal, read_stamp, read_width};
use crate::isabelle::term::{Form, Term};
use crate::isabelle::{Parsed, problem};
use std::collections::{BTreeMap, BTreeSet};

/// Leaves room for the ids of the nodes that import adds.
const MAX_ID: i128 = 1 << 30;

/// The JVM allows no more.
const MAX_PARAMETERS: i128 = 255;

/// Reads the list that follows `irgraph`.
pub(super) fn read_graph(list: &Term) -> Parsed<Graph> {
    let mut graph = Graph::default();
    for entry in list.list()? {
        let Form::Tuple(parts) = &entry.form else { return entry.expected("`(id, node, stamp)`") };
        let [id, node, stamp] = &parts[..] else { return entry.expected("`(id, node, stamp)`") };
        let Some((kind, arguments)) = node.call() else { return node.expected("a node such as `(AddNode 1 2)`") };
        if !matches!(kind, "FrameState" | "NoNode") {
            let blank = Node { id: read_id(id)?, ..Node::of_kind(kind) }.with_stamp(read_stamp(stamp)?);
            graph.nodes.push(read_node(blank, node.at, arguments)?);
        }
    }
    turn_references_into_control(&mut graph);
    separate_loop_ends(&mut graph);
    Ok(graph)
}

fn read_id(term: &Term) -> Parsed<NodeId> {
    match term.number()? {
        id @ 0..MAX_ID => Ok(id as NodeId),
        _ => term.expected(&format!("a node id from 0 to {}", MAX_ID - 1)),
    }
}

fn read_node(mut node: Node, at: usize, arguments: &[Term]) -> Parsed<Node> {
    let Some(slots) = slots(&node.kind) else { return problem(at, format!("`{}` is no known node", node.kind)) };
    let lacks_kind = slots.get(arguments.len()..) == Some(&[Slot::InvokeKind]);
    if arguments.len() != slots.len() && !lacks_kind {
        return problem(at, format!("`{}` takes {} arguments, not {}", node.kind, slots.len(), arguments.len()));
    }
    for (slot, argument) in slots.iter().zip(arguments) {
        node = fill(node, *slot, argument)?;
    }
    for (flag, _) in assumed_flags(&node.kind).iter().filter(|(_, set)| *set) {
        node = node.with_datum(flag, true);
    }
    // Two nodes keep their class in the stamp alone.
    let class = Stamp::parse(&node.stamp).and_then(|stamp| stamp.class).unwrap_or("").to_owned();
    match node.kind.as_str() {
        "NewArrayNode" => match class.strip_suffix("[]") {
            Some(element) => Ok(node.with_datum("elementType", element)),
            None => problem(at, "the stamp of a `NewArrayNode` must give the array's class, such as ''[I''"),
        },
        "BytecodeExceptionNode" => {
            let count = node.inputs.ids("arguments").len();
            match VM_EXCEPTIONS.iter().find(|known| (known.1, known.2) == (&class, count)) {
                Some(known) => Ok(node.with_datum("exceptionKind", known.0)),
                None => problem(at, format!("the VM raises no exception {class:?} with {count} arguments")),
            }
        }
        "FixedGuardNode" => Ok(node.with_datum("reason", "None")),
        _ => Ok(node),
    }
}

fn fill(mut node: Node, slot: Slot, argument: &Term) -> Parsed<Node> {
    Ok(match slot {
        Slot::Own => read_id(argument).map(|_| node)?,
        Slot::Unread => argument.option().map(|_| node)?,
        Slot::Input(name) => node.with_input(name, read_id(argument)?),
        Slot::Successor(name) => node.with_successor(name, read_id(argument)?),
        Slot::Optional(name) => match argument.option()? {
            Some(id) => node.with_input(name, read_id(id)?),
            None => node,
        },
        Slot::Inputs(name) => {
            if !argument.list()?.is_empty() {
                node.inputs.put(name, argument.list()?.iter().map(read_id).collect::<Parsed<_>>()?);
            }
            node
        }
        Slot::Number(name) => match argument.number()? {
            index @ 0..MAX_PARAMETERS => node.with_datum(name, index as u8),
            _ => return argument.expected(&format!("an index below {MAX_PARAMETERS}")),
        },
        Slot::Width(name) => node.with_datum(name, read_width(argument)?),
        Slot::Text(name) => node.with_datum(name, argument.text()?),
        Slot::Constant => match Literal::read(argument)? {
            Literal::Void => return argument.expected("an integer, a string or `ObjRef None`"),
            literal => node.with_datum("value", literal.value(JavaType::Int)).with_stamp(match literal {
                Literal::Int(bits, number) => format!("i{bits} {number}..{number}"),
                _ => "ref".into(),
            }),
        },
        Slot::InvokeKind => match argument.name() {
            Some(kind @ ("Static" | "Special" | "Virtual" | "Interface")) => node.with_datum("invokeKind", kind),
            _ => return argument.expected("`Static`, `Special`, `Virtual` or `Interface`"),
        },
    })
}

/// A `RefNode` that control reaches passes control on; any other stands for a value.
fn turn_references_into_control(graph: &mut Graph) {
    let is_reference = |node: &&Node| node.kind == "RefNode";
    let mut references: BTreeMap<_, _> =
        graph.nodes.iter().filter(is_reference).map(|node| (node.id, node.inputs.id("value"))).collect();
    let mut reached: Vec<NodeId> = graph.nodes.iter().flat_map(Node::all_successors).chain([0]).collect();
    let mut control = BTreeSet::new();
    while let Some(id) = reached.pop() {
        if let Some(target) = references.remove(&id) {
            control.insert(id);
            reached.extend(target);
        }
    }
    for node in graph.nodes.iter_mut().filter(|node| control.contains(&node.id)) {
        if let Some(edge) = node.inputs.take("value") {
            node.successors.put("next", edge);
        }
    }
}

/// The notation lists a loop's back edges among its ends. Graal lists the entries only, and numbers the back edges.
fn separate_loop_ends(graph: &mut Graph) {
    let back_edges: BTreeSet<_> = graph.nodes.iter().filter(|n| n.kind == "LoopEndNode").map(|n| n.id).collect();
    let (mut end_indices, mut phi_orders) = (BTreeMap::new(), BTreeMap::new());
    for header in graph.nodes.iter_mut().filter(|node| node.kind == "LoopBeginNode") {
        let ends = header.inputs.ids("ends");
        let (back, forward): (Vec<usize>, Vec<usize>) = (0..ends.len()).partition(|at| back_edges.contains(&ends[*at]));
        header.inputs.put("ends", forward.iter().map(|at| ends[*at]).collect());
        end_indices.extend(back.iter().enumerate().map(|(index, at)| (ends[*at], index)));
        phi_orders.insert(header.id, [forward, back].concat());
    }
    for node in &mut graph.nodes {
        if let Some(index) = end_indices.get(&node.id) {
            node.data.put("endIndex", (*index).into());
        }
        let values = node.inputs.ids("values");
        let order = node.inputs.id("merge").and_then(|merge| phi_orders.get(&merge));
        if let Some(order) = order.filter(|order| order.len() == values.len()) {
            node.inputs.put("values", order.iter().map(|at| values[*at]).collect::<Edge>());
        }
    }
}
