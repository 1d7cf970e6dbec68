//! Turning a graph of the notation into one that Graal could have made: with stamps, and with explicit conversions
//! where the notation mixes conditions with integers or moves narrow integers through calls and fields.

use super::layout::Layout;
use super::signatures::Signature;
use super::sorts::{Holder, INT, Sorts, is_logic, is_shift, java_type};
use super::subject::is_virtual;
use crate::ir::edit::Additions;
use crate::ir::{Graph, JavaType, Node, NodeId, Sort};
use crate::isabelle::OBJECT;
use crate::isabelle::constructors::{Slot, slots};
use crate::isabelle::literal::Literal;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// All that is known about a program's types.
pub(super) struct Types<'a> {
    pub sorts: Sorts<'a>,
    pub signatures: BTreeMap<&'a str, Signature>,
    pub layout: Layout<'a>,
}

/// What a node gives, or an edge takes.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Condition,
    Value(Sort),
}

/// The sort in which a value passes through a call or memory.
fn widened(sort: Sort) -> Sort {
    Sort::of_type(java_type(sort))
}

impl<'a> Types<'a> {
    pub fn apply(&self, method: &'a str, graph: &'a Graph) -> Graph {
        let by_id = graph.by_id();
        let given: FxHashMap<_, _> = graph.nodes.iter().map(|n| (n.id, self.given_by(method, n, &by_id))).collect();
        let mut additions = Additions::to(graph);
        let mut nodes = Vec::new();
        for written in &graph.nodes {
            let mut node = self.with_dump_names(method, written);
            let own = given[&node.id].map(|shape| if let Shape::Value(sort) = shape { sort } else { Sort::Void });
            let sort = own.unwrap_or(Sort::Void);
            if sort == Sort::Void {
                node.stamp.clear();
            } else if sort == Sort::Ref || sort != Sort::of_stamp(&node.stamp) {
                node = node.with_stamp(sort);
            }
            node.inputs.redirect(|edge, input| {
                let wanted = wanted_by(written, edge, self.sorts.of(Holder::Node(method, input)));
                match given.get(&input).copied().flatten().zip(wanted) {
                    Some((given, wanted)) => convert(&mut additions, input, given, wanted),
                    None => input,
                }
            });
            nodes.push(node);
        }
        nodes.append(&mut additions.nodes);
        Graph { nodes }
    }

    /// What a node gives its users; nothing if it only passes control on.
    fn given_by(&self, method: &'a str, node: &Node, by_id: &BTreeMap<NodeId, &Node>) -> Option<Shape> {
        let sort = self.sorts.of(Holder::Node(method, node.id));
        let is_fixed = slots(&node.kind)?.iter().any(|slot| matches!(slot, Slot::Successor(_)));
        Some(Shape::Value(match node.kind.strip_suffix("Node")? {
            _ if is_logic(&node.kind) => return Some(Shape::Condition),
            "Parameter" | "LoadField" | "LoadIndexed" => widened(sort),
            "Invoke" | "InvokeWithException" => {
                let callee = by_id.get(&node.inputs.id("callTarget")?)?.text("targetMethod")?;
                Some(Sort::of_type(self.signatures.get(callee)?.result)).filter(|result| *result != Sort::Void)?
            }
            "SignedDiv" | "SignedRem" | "NewInstance" | "NewArray" | "ArrayLength" | "ExceptionObject"
            | "BytecodeException" => sort,
            "End" | "LoopEnd" | "Return" | "Unwind" | "MethodCallTarget" => return None,
            _ if is_fixed || !node.successors.is_empty() => return None,
            _ => sort,
        }))
    }

    fn with_dump_names(&self, method: &'a str, written: &'a Node) -> Node {
        let mut node = written.clone();
        if let Some(field) = Holder::accessed_by(written).and_then(|field| self.layout.fields.get(&field)) {
            node = node.with_datum("field", field);
        }
        if let Some(callee) = written.text("targetMethod").and_then(|callee| self.signatures.get(callee)) {
            node = node.with_datum("targetMethod", &callee.name);
            if !is_virtual(written) {
                node = node.with_datum("invokeKind", if callee.has_receiver { "Special" } else { "Static" });
            }
        }
        // The notation checks no store into an array, and the classes have lost their hierarchy.
        if written.text("elementType").is_some_and(|element| JavaType::of_class(element) == JavaType::Ref) {
            node = node.with_datum("elementType", OBJECT);
        }
        if let Some(array) = written.inputs.id("array").filter(|_| written.kind.ends_with("IndexedNode")) {
            let moved = Holder::Node(method, written.inputs.id("value").unwrap_or(written.id));
            let kind = match self.sorts.element_type(Holder::Node(method, array), moved) {
                JavaType::Ref => "Object".into(),
                ty => ty.name()[..1].to_uppercase() + &ty.name()[1..],
            };
            node = node.with_datum("elementKind", kind);
        }
        node
    }
}

/// What an edge takes, given the sort that its input has in the notation; nothing if the edge carries no value.
fn wanted_by(node: &Node, edge: &str, sort: Sort) -> Option<Shape> {
    Some(match (node.kind.as_str(), edge) {
        (_, "ends" | "merge" | "loopBegin" | "loopExit" | "guard" | "callTarget") => return None,
        (_, "condition") | ("LogicNegationNode" | "ShortCircuitOrNode", _) => Shape::Condition,
        (kind, "y") if is_shift(kind) => Shape::Value(INT),
        (_, "result" | "arguments") | ("StoreFieldNode" | "StoreIndexedNode", "value") => Shape::Value(widened(sort)),
        _ => Shape::Value(sort),
    })
}

fn convert(additions: &mut Additions, input: NodeId, given: Shape, wanted: Shape) -> NodeId {
    let mut constant = |bits: u8, number| {
        let node = Node::of_kind("ConstantNode").with_datum("value", Literal::Int(bits, number).value(JavaType::Int));
        additions.add(node.with_stamp(Sort::Int(bits)))
    };
    let conversion = match (given, wanted) {
        (Shape::Condition, Shape::Value(sort @ Sort::Int(bits))) => {
            let choice = Node::of_kind("ConditionalNode").with_input("condition", input).with_stamp(sort);
            choice
                .with_input("trueValue", constant(bits, if bits == 1 { -1 } else { 1 }))
                .with_input("falseValue", constant(bits, 0))
        }
        (Shape::Value(Sort::Int(bits)), Shape::Condition) => {
            let is_zero = Node::of_kind("IntegerEqualsNode").with_input("x", input).with_input("y", constant(bits, 0));
            Node::of_kind("LogicNegationNode").with_input("value", additions.add(is_zero))
        }
        (Shape::Value(Sort::Int(from)), Shape::Value(sort @ Sort::Int(to))) if from != to => {
            let node =
                Node::of_kind(if from > to { "NarrowNode" } else { "SignExtendNode" }).with_input("value", input);
            node.with_datum("inputBits", from).with_datum("resultBits", to).with_stamp(sort)
        }
        _ => return input,
    };
    additions.add(conversion)
}
