//! Makes scalar nodes and control flow.

use super::Splitter;
use super::shape::Place;
use crate::ir::{Edge, Node, NodeId, Sort, Value};

pub(super) const INT: Sort = Sort::Int(32);
pub(super) const LONG: Sort = Sort::Int(64);

/// A node whose stamp claims nothing but its sort.
pub(super) fn node_of(kind: &str, sort: Sort) -> Node {
    if sort == Sort::Void { Node::of_kind(kind) } else { Node::of_kind(kind).with_stamp(sort) }
}

impl Splitter<'_> {
    pub(super) fn sort(&mut self, id: NodeId) -> Sort {
        // The draft forgets the stamp of a node that it hollows out.
        Sort::of_stamp(self.node(id).map_or(&self.draft.node(id).stamp, |node| &node.stamp))
    }

    /// For a float, these are its bits.
    pub(super) fn constant(&mut self, sort: Sort, number: i64) -> NodeId {
        let value = match sort {
            LONG => Value::Long(number),
            Sort::Int(_) => Value::Int(number as i32),
            Sort::Float => Value::Float(number as u32),
            Sort::Double => Value::Double(number as u64),
            _ => Value::Null,
        };
        self.draft.add(node_of("ConstantNode", sort).with_datum("value", value))
    }

    pub(super) fn unary(&mut self, kind: &str, sort: Sort, value: NodeId) -> NodeId {
        self.draft.add(node_of(kind, sort).with_input("value", value))
    }

    /// Its sort is that of `x`.
    pub(super) fn binary(&mut self, kind: &str, x: NodeId, y: NodeId) -> NodeId {
        let sort = self.sort(x);
        self.draft.add(node_of(kind, sort).with_input("x", x).with_input("y", y))
    }

    pub(super) fn with_constant(&mut self, kind: &str, x: NodeId, number: i64) -> NodeId {
        let sort = if kind.ends_with("ShiftNode") { INT } else { self.sort(x) };
        let y = self.constant(sort, number);
        self.binary(kind, x, y)
    }

    pub(super) fn test(&mut self, kind: &str, x: NodeId, y: NodeId) -> NodeId {
        self.draft.add(Node::of_kind(kind).with_input("x", x).with_input("y", y))
    }

    pub(super) fn test_against(&mut self, kind: &str, x: NodeId, number: i64) -> NodeId {
        let sort = self.sort(x);
        let y = self.constant(sort, number);
        self.test(kind, x, y)
    }

    /// The comparison that a node's data name, as `CompareVectorNode` and its kin have them.
    pub(super) fn comparison(&mut self, described: &Node, x: NodeId, y: NodeId) -> Option<NodeId> {
        let kind = match (described.text("condition")?, self.sort(x)) {
            ("EQ", Sort::Int(_)) => "IntegerEqualsNode",
            ("LT", Sort::Int(_)) => "IntegerLessThanNode",
            ("BT", Sort::Int(_)) => "IntegerBelowNode",
            ("EQ", Sort::Float | Sort::Double) => "FloatEqualsNode",
            ("LT", Sort::Float | Sort::Double) => "FloatLessThanNode",
            ("EQ", Sort::Ref | Sort::Pointer) => "PointerEqualsNode",
            _ => return None,
        };
        let test = self.test(kind, x, y);
        self.draft.node(test).data.put("unorderedIsTrue", described.flag("unorderedIsTrue").into());
        Some(test)
    }

    pub(super) fn select(&mut self, condition: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        let node = node_of("ConditionalNode", self.sort(yes)).with_input("condition", condition);
        self.draft.add(node.with_input("trueValue", yes).with_input("falseValue", no))
    }

    /// An integer at another width.
    pub(super) fn resized(&mut self, value: NodeId, sort: Sort, is_signed: bool) -> NodeId {
        match (self.sort(value), sort) {
            (Sort::Int(from), Sort::Int(to)) if from > to => self.unary("NarrowNode", sort, value),
            (Sort::Int(from), Sort::Int(to)) if from < to => {
                self.unary(if is_signed { "SignExtendNode" } else { "ZeroExtendNode" }, sort, value)
            }
            _ => value,
        }
    }

    /// `offset` is a `long`.
    pub(super) fn address(&mut self, base: NodeId, offset: NodeId) -> NodeId {
        self.draft
            .add(node_of("OffsetAddressNode", Sort::Pointer).with_input("base", base).with_input("offset", offset))
    }

    /// A read or a write of one element, at the location that the vector's node names and with its null check.
    pub(super) fn access(&mut self, kind: &str, sort: Sort, vector: &Node, address: NodeId) -> Node {
        let mut access = node_of(kind, sort).with_input("address", address);
        let data =
            vector.data.0.iter().filter(|(name, _)| ["location", "init", "usedAsNullCheck"].contains(&name.as_str()));
        access.data.0.extend(data.cloned());
        access.inputs.0.extend(vector.inputs.0.iter().filter(|(name, _)| name == "stateBefore").cloned());
        access
    }

    pub(super) fn phi(&mut self, merge: NodeId, sort: Sort, values: &[NodeId]) -> NodeId {
        let mut phi = node_of("ValuePhiNode", sort).with_input("merge", merge);
        phi.inputs.put("values", values.iter().copied().collect());
        self.draft.add(phi)
    }

    /// Branches, and gives the first nodes of the two sides.
    pub(super) fn fork(&mut self, condition: NodeId) -> [NodeId; 2] {
        let [yes, no] = [(); 2].map(|()| self.draft.add(Node::of_kind("BeginNode")));
        let branch = Node::of_kind("IfNode").with_input("condition", condition);
        self.draft.append(branch.with_successor("trueSuccessor", yes).with_successor("falseSuccessor", no));
        [yes, no]
    }

    /// Goes on from a merge of this kind, which these ends lead to.
    pub(super) fn merge(&mut self, kind: &str, ends: &[NodeId]) -> NodeId {
        let merge = self.draft.add(Node::of_kind(kind));
        self.draft.node(merge).inputs.put("ends", ends.iter().copied().collect::<Edge>());
        self.draft.go_on_from(merge);
        merge
    }

    /// Runs `side` with the condition's truth value on each side of a branch, and joins the values that it gives.
    pub(super) fn either(
        &mut self,
        condition: NodeId,
        mut side: impl FnMut(&mut Self, bool) -> Option<Vec<NodeId>>,
    ) -> Option<Vec<NodeId>> {
        let (mut ends, mut values) = (Vec::new(), Vec::new());
        for (begin, holds) in self.fork(condition).into_iter().zip([true, false]) {
            self.draft.go_on_from(begin);
            let first = self.draft.next_id();
            values.push(side(self, holds)?);
            // What one side has read does not exist on the other.
            self.known.retain(|(_, place), made| *made < first || !matches!(place, Place::Index(_)));
            ends.push(self.draft.append(Node::of_kind("EndNode")));
        }
        let merge = self.merge("MergeNode", &ends);
        let joined = values[0].iter().zip(&values[1]).map(|(yes, no)| {
            let sort = self.sort(*yes);
            self.phi(merge, sort, &[*yes, *no])
        });
        Some(joined.collect())
    }
}
