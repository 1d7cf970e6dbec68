//! The loops in which lowering spreads a consumer's work, while iterators still stand for its progress.
//!
//! The consumer itself is then a description that does nothing, and its users get their values where it is finished.

use super::Splitter;
use super::consumers::Group;
use super::scalars::{INT, LONG, node_of};
use crate::ir::{Edge, Kind, Node, NodeId, Sort};

impl<'g> Splitter<'g> {
    /// Gives the consumers that iterators go through.
    pub(super) fn expand_iterators(&mut self, nodes: &'g [Node]) -> Option<Vec<NodeId>> {
        use Kind::*;
        let mut heads = Vec::new();
        for node in nodes.iter().filter(|node| node.inputs.get("iterator").is_some()) {
            let Some(kind) = node.known_kind() else { continue };
            let group = self.group_of(node)?;
            let mut iterator = self.iterator(node.inputs.id("iterator")?, &group)?;
            heads.push(group.head.id);
            match kind {
                PartialVectorConsumer => self.iterator(node.id, &group).map(|_| self.draft.hollow_out(node.id))?,
                CommitVectorConsumer => self.draft.hollow_out(node.id),
                FinishVectorConsumer => {
                    iterator[0] = node.inputs.id("consumedElements").unwrap_or(iterator[0]);
                    self.hand_over(&group, node, &iterator)?;
                    self.draft.hollow_out(node.id);
                }
                VectorHasNext | HasNextConditional => {
                    let mut holds = self.has_next(node, &group, iterator[0])?;
                    if kind == HasNextConditional {
                        let [one, zero] = [1, 0].map(|number| self.constant(INT, number));
                        holds = self.select(holds, one, zero);
                    }
                    self.draft.replace(node.id, holds);
                }
                VectorAlignment => {
                    let count = self.elements_before_alignment(node, group.head, iterator[0])?;
                    self.draft.pass_on(node.id, count);
                }
                _ => {}
            }
        }
        Some(heads)
    }

    /// Gives the phis of iterators their values.
    pub(super) fn close_iterators(&mut self) -> Option<()> {
        while let Some((phi, head)) = self.open_iterators.pop() {
            let group = self.group(self.node(head)?)?;
            let values = self.node(phi)?.inputs.ids("values").into_iter().map(|value| self.iterator(value, &group));
            let values = values.collect::<Option<Vec<_>>>()?;
            for (part, id) in self.iterators[&phi].iter().enumerate() {
                let own = values.iter().map(|value| value.get(part).copied()).collect::<Option<Edge>>()?;
                self.draft.node(*id).inputs.put("values", own);
            }
        }
        Some(())
    }

    fn group_of(&self, node: &Node) -> Option<Group<'g>> {
        let consumer = self.input(node, "consumer")?;
        let is_proxy = consumer.known_kind() == Some(Kind::VectorConsumerProxy);
        self.group(if is_proxy { self.input(consumer, "consumer")? } else { consumer })
    }

    /// The index, and then the values of the folds.
    fn iterator(&mut self, id: NodeId, group: &Group<'g>) -> Option<Vec<NodeId>> {
        if let Some(known) = self.iterators.get(&id) {
            return Some(known.clone());
        }
        let node = self.node(id)?;
        let earlier = |own: &mut Self, name| own.nested(|own| own.iterator(node.inputs.id(name)?, group));
        let parts = match node.known_kind()? {
            Kind::VectorInitialIterator => [vec![self.constant(LONG, 0)], group.first_values()?].concat(),
            Kind::PartialVectorConsumer => {
                let (before, count) = (earlier(self, "iterator")?, self.count(node.inputs.id("stepLength")?)?);
                self.at(node, |own| own.part(group, &before, count))?
            }
            Kind::VectorShift => {
                let mut parts = earlier(self, "iterator")?;
                let distance = self.resized(node.inputs.id("shiftAmount")?, LONG, true);
                parts[0] = self.binary("AddNode", parts[0], distance);
                parts
            }
            Kind::ValuePhi => {
                self.open_iterators.push((id, group.head.id));
                let sorts = [LONG].into_iter().chain(group.folds().map(|fold| Sort::of_stamp(&fold.stamp)));
                let merge = node.inputs.id("merge")?;
                sorts.map(|sort| self.phi(merge, sort, &[])).collect()
            }
            Kind::ValueProxy => earlier(self, "value")?,
            _ => return None,
        };
        self.iterators.insert(id, parts.clone());
        Some(parts)
    }

    fn has_next(&mut self, node: &Node, group: &Group, index: NodeId) -> Option<NodeId> {
        let mut end = self.resized(group.length()?, LONG, false);
        if let Some(limit) = node.inputs.id("limit") {
            end = self.binary("MinNode", end, limit);
        }
        let count = self.resized(node.inputs.id("length")?, LONG, true);
        let last_start = self.binary("SubNode", end, count);
        let is_past = self.test("IntegerLessThanNode", last_start, index);
        Some(self.unary("LogicNegationNode", Sort::Void, is_past))
    }

    /// Only a write is aligned.
    fn elements_before_alignment(&mut self, node: &Node, consumer: &Node, index: NodeId) -> Option<NodeId> {
        let Some(stride) = consumer.number("elementStride") else { return Some(self.constant(LONG, 0)) };
        let start =
            self.draft.add(node_of("LoadAddressNode", LONG).with_input("address", consumer.inputs.id("address")?));
        let mut start =
            self.with_constant("UnsignedRightShiftNode", start, stride.unsigned_abs().checked_ilog2()?.into());
        if stride > 0 {
            start = self.unary("NegateNode", LONG, start);
        }
        let missing = self.binary("SubNode", start, index);
        Some(self.with_constant("AndNode", missing, i64::from(self.count(node.inputs.id("alignment")?)?) - 1))
    }
}
