//! The nodes that use up unsized vectors: writes, folds, guards and safepoints, alone or as the members of a loop.
//!
//! The vectorizer has promised that the members may take turns on any number of elements at once. Here they take two at
//! a time, which is enough to show a round that depends on the one before.

use super::Splitter;
use super::elements::{joining_kind, operation_of};
use super::scalars::{LONG, node_of};
use super::shape::{MAX_LANES, Place, Shape};
use crate::ir::{Edge, Kind, Node, NodeId, Sort, Value};
use rustc_hash::FxHashSet;

const ELEMENTS_AT_ONCE: u32 = 2;

/// A consumer, or a loop's members, with the reads that they need.
pub(super) struct Group<'g> {
    /// The loop's node, or the only member.
    pub head: &'g Node,
    pub members: Vec<&'g Node>,
    /// The members and the reads, in the order of the graph.
    turns: Vec<&'g Node>,
}

fn is_consumer(node: &Node) -> bool {
    use Kind::*;
    matches!(
        node.known_kind(),
        Some(
            VectorWrite
                | FoldVector
                | VectorGuard
                | VectorSafepoint
                | VectorReachabilityFence
                | LoweredMaterializeVector
                | VectorLoop
        )
    )
}

fn is_read(node: &Node) -> bool {
    matches!(node.known_kind(), Some(Kind::VectorRead | Kind::VectorGather))
        && Shape::of(node).is_some_and(|shape| shape.lanes.is_none())
}

impl<'g> Group<'g> {
    pub fn folds(&self) -> impl Iterator<Item = &'g Node> + '_ {
        self.members.iter().copied().filter(|member| member.known_kind() == Some(Kind::FoldVector))
    }

    /// Lowering moves the first value of a hash into a vector, and keeps the old one beside it.
    pub fn first_values(&self) -> Option<Vec<NodeId>> {
        self.folds().map(|fold| fold.inputs.id("originalInitial").or(fold.inputs.id("initial"))).collect()
    }

    pub fn length(&self) -> Option<NodeId> {
        ["length", "conditionLength", "vectorLength"].into_iter().find_map(|name| self.head.inputs.id(name))
    }
}

impl<'g> Splitter<'g> {
    pub(super) fn expand_consumers(&mut self, nodes: &'g [Node]) -> Option<()> {
        let mut taken: FxHashSet<NodeId> = nodes.iter().flat_map(|node| node.inputs.ids("consumers")).collect();
        taken.extend(self.expand_iterators(nodes)?);
        let is_chunked = nodes.iter().any(|node| node.flag("chunked"));
        for head in nodes.iter().filter(|node| is_consumer(node) && !taken.contains(&node.id)) {
            let group = self.group(head)?;
            let values = self.at(head, |own| if is_chunked { own.chunk(&group) } else { own.whole_loop(&group) })?;
            self.hand_over(&group, head, &values)?;
        }
        nodes.iter().filter(|node| is_read(node)).for_each(|read| self.draft.hollow_out(read.id));
        Some(())
    }

    pub(super) fn group(&self, head: &'g Node) -> Option<Group<'g>> {
        let members = match head.known_kind()? {
            Kind::VectorLoop => {
                head.inputs.ids("consumers").into_iter().map(|id| self.node(id)).collect::<Option<_>>()?
            }
            _ => vec![head],
        };
        // A part of a concatenation is read only for its own elements.
        let (mut turns, mut pending, mut seen) = (Vec::new(), members.clone(), FxHashSet::default());
        while let Some(node) = pending.pop() {
            if seen.insert(node.id) && node.known_kind() != Some(Kind::ConcatVector) {
                turns.extend((is_read(node) || is_consumer(node)).then_some(node));
                let inputs = node.all_inputs().filter_map(|input| self.node(input));
                pending.extend(inputs.filter(|input| Shape::of(input).is_some()));
            }
        }
        let earlier = |id: &NodeId| self.predecessors.get(id).copied();
        let backwards: Vec<_> = std::iter::successors(Some(head.id), earlier).take(self.source.len()).collect();
        let distance = |node: &Node| backwards.iter().position(|id| *id == node.id).unwrap_or(usize::MAX);
        turns.sort_by_cached_key(|node| (std::cmp::Reverse(distance(node)), node.id));
        members.iter().all(|member| is_consumer(member)).then_some(Group { head, members, turns })
    }

    /// Has the group's users take what it has made by `end`. `values` has the count of elements, and then the folds'.
    pub(super) fn hand_over(&mut self, group: &Group<'g>, end: &Node, values: &[NodeId]) -> Option<()> {
        let mut folded = values.iter().skip(1);
        let done = self.at(end, |own| Some(own.draft.append(Node::of_kind("MemoryAnchorNode"))))?;
        for &node in group.members.iter().chain((group.head.id != group.members.first()?.id).then_some(&group.head)) {
            let (sort, kind) = (Sort::of_stamp(&node.stamp), node.known_kind()?);
            let value = match kind {
                Kind::FoldVector => *folded.next()?,
                Kind::VectorLoop if sort != Sort::Void => self.resized(*values.first()?, sort, true),
                Kind::LoweredMaterializeVector => self.new_array(node)?,
                _ => done,
            };
            // A floating read must not overtake the work, whichever of these it names.
            let result = Node { stamp: node.stamp.clone(), ..Node::of_kind("FixedValueAnchorNode") };
            let result = self.at(end, |own| Some(own.draft.append(result.with_input("object", value))))?;
            self.draft.hollow_out(node.id);
            self.draft.replace(node.id, if value == done { done } else { result });
            if end.inputs.id("consumer").is_some() && node.id == group.head.id {
                self.draft.replace(end.id, if value == done { done } else { result });
            }
        }
        Some(())
    }

    fn whole_loop(&mut self, group: &Group<'g>) -> Option<Vec<NodeId>> {
        let length = self.resized(group.length()?, LONG, false);
        for member in group.members.iter().filter(|member| member.known_kind() == Some(Kind::LoweredMaterializeVector))
        {
            self.new_array(member)?;
        }
        if self.only_zeroes(group.head) {
            return Some(vec![length]);
        }
        let first = [vec![self.constant(LONG, 0)], group.first_values()?].concat();
        let entry = self.draft.append(Node::of_kind("EndNode"));
        let header = self.merge("LoopBeginNode", &[entry]);
        let sorts: Vec<_> = first.iter().map(|value| self.sort(*value)).collect();
        let phis: Vec<_> = sorts.into_iter().map(|sort| self.phi(header, sort, &[])).collect();
        let last = self.with_constant("AddNode", phis[0], (ELEMENTS_AT_ONCE - 1).into());
        let has_more = self.test("IntegerLessThanNode", last, length);
        let [body, exit] = self.fork(has_more);
        self.draft.go_on_from(body);
        let next = self.part(group, &phis, ELEMENTS_AT_ONCE)?;
        self.draft.append(Node::of_kind("LoopEndNode").with_input("loopBegin", header));
        for (phi, values) in phis.iter().zip(first.into_iter().zip(next)) {
            self.draft.node(*phi).inputs.put("values", <[NodeId; 2]>::from(values).into_iter().collect());
        }
        self.draft.go_on_from(exit);
        if group.head.flag("hasPostLoop") {
            return Some(phis);
        }
        let has_one_more = self.test("IntegerLessThanNode", phis[0], length);
        self.either(has_one_more, |own, has| if has { own.part(group, &phis, 1) } else { Some(phis.clone()) })
    }

    /// The work on so many elements. The iterator has the first one's index, and then the values of the folds.
    pub(super) fn part(&mut self, group: &Group<'g>, iterator: &[NodeId], count: u32) -> Option<Vec<NodeId>> {
        let (&index, folded) = iterator.split_first()?;
        let places: Vec<_> =
            (0..count).map(|round| Place::Index(self.with_constant("AddNode", index, round.into()))).collect();
        let next = self.with_constant("AddNode", index, count.into());
        Some([vec![next], self.take_turns(group, &places, folded)?].concat())
    }

    fn chunk(&mut self, group: &Group<'g>) -> Option<Vec<NodeId>> {
        let width = self.count(group.length()?)?;
        let places: Vec<_> = (0..width).map(|round| Place::InChunk { round, width }).collect();
        let is_step = |node: &Node| matches!(node.known_kind(), Some(Kind::VectorHashStep | Kind::VectorSubtractStep));
        let folded = match operation_of(group.head).and_then(|nodes| nodes.into_iter().find(is_step)) {
            Some(step) if width > 1 => vec![self.join_lanes(group.head, &step, &places)?],
            _ => self.take_turns(group, &places, &group.first_values()?)?,
        };
        Some([vec![group.length()?], folded].concat())
    }

    /// The value of a constant that counts lanes.
    pub(super) fn count(&self, id: NodeId) -> Option<u32> {
        let constant = self.node(id).filter(|node| node.known_kind() == Some(Kind::Constant))?;
        constant.number("value").unwrap_or(0).try_into().ok().filter(|count| *count <= MAX_LANES)
    }

    /// The lanes hold partial hashes or differences, with the fold's first value among them.
    fn join_lanes(&mut self, fold: &Node, step: &Node, places: &[Place]) -> Option<NodeId> {
        let (multiplier, joining) = (step.number("multiplier").unwrap_or(1), joining_kind(step));
        let joining = joining.filter(|kind| *kind != "SubNode").unwrap_or("AddNode");
        let mut scaled = Vec::new();
        for (later_rounds, place) in (0..).zip(places.iter().rev()) {
            let lane = self.scalar_input(fold, "vectorInputs", *place)?;
            scaled.push(self.with_constant("MulNode", lane, multiplier.wrapping_pow(later_rounds)));
        }
        scaled.into_iter().reduce(|x, y| self.binary(joining, x, y))
    }

    /// Gives the folds' new values.
    fn take_turns(&mut self, group: &Group<'g>, places: &[Place], folded: &[NodeId]) -> Option<Vec<NodeId>> {
        let mut folded = folded.to_vec();
        for node in &group.turns {
            match node.known_kind()? {
                Kind::VectorWrite | Kind::LoweredMaterializeVector => self.write_elements(node, places)?,
                Kind::FoldVector => {
                    let value = folded.get_mut(group.folds().position(|fold| fold.id == node.id)?)?;
                    *value = places.iter().try_fold(*value, |value, place| self.apply(node, *place, Some(value)))?;
                }
                Kind::VectorGuard => self.guard_elements(node, places)?,
                Kind::VectorSafepoint if let Some(first) = places.first() => {
                    let state = self.state_at(node, *first)?;
                    self.draft.append(Node::of_kind("SafepointNode").with_input("stateBefore", state));
                }
                Kind::VectorRead | Kind::VectorGather => {
                    places.iter().try_for_each(|place| self.scalar(node.id, *place).map(drop))?;
                }
                _ => {}
            }
        }
        Some(folded)
    }

    fn write_elements(&mut self, node: &Node, places: &[Place]) -> Option<()> {
        let values =
            places.iter().map(|place| self.scalar_input(node, "vector", *place)).collect::<Option<Vec<_>>>()?;
        let mut write = node.clone();
        if node.known_kind() == Some(Kind::LoweredMaterializeVector) {
            let (array, offset) = (self.new_array(node)?, self.constant(LONG, node.number("baseOffset")?));
            let location = format!("Array: {}", element_name(node.text("elementKind")?));
            write = write
                .with_input("address", self.address(array, offset))
                .with_datum("location", location)
                .with_datum("init", true);
        }
        for (place, value) in places.iter().zip(values) {
            let address = self.strided_address(&write, *place)?;
            let write = self.access("WriteNode", Sort::Void, &write, address);
            self.draft.append(write.with_input("value", value));
        }
        Some(())
    }

    /// A failure in any of the elements deoptimizes to the round of the first.
    fn guard_elements(&mut self, guard: &Node, places: &[Place]) -> Option<()> {
        let Some(first) = places.first() else { return Some(()) };
        let (state, conditions) = (self.state_at(guard, *first)?, self.input(guard, "condition")?);
        for place in places {
            let scalar = Node { data: guard.data.clone(), ..Node::of_kind("FixedGuardNode") }
                .with_input("condition", self.condition(conditions, *place)?)
                .with_input("stateBefore", state)
                .with_datum("negated", guard.text("deoptBranch")? == "TRUE_DEOPT_BRANCH");
            self.draft.append(scalar);
        }
        Some(())
    }

    /// The node's frame state, in which each vector stands for the next of its `stateVectors`.
    fn state_at(&mut self, node: &Node, place: Place) -> Option<NodeId> {
        let (mut vectors, mut copies) = (node.inputs.ids("stateVectors").into_iter(), Vec::new());
        let mut next = self.input(node, "stateBefore");
        while let Some(state) = next {
            let mut copy = state.clone();
            if let Some(Edge::Many(mut values)) = copy.inputs.take("values") {
                for value in values.iter_mut().flatten() {
                    if Shape::of(self.node(*value)?).is_some() {
                        *value = self.scalar(vectors.next()?, place)?;
                    }
                }
                copy.inputs.put("values", Edge::Many(values));
            }
            copies.push(self.draft.add(copy));
            next = self.input(state, "outerFrameState");
        }
        for pair in copies.windows(2) {
            self.draft.node(pair[0]).inputs.put("outerFrameState", Edge::One(pair[1]));
        }
        copies.first().copied()
    }

    /// Whether the node makes an array of zeros, which needs no loop.
    fn only_zeroes(&self, node: &Node) -> bool {
        let element = || self.input(self.input(node, "vector")?, "element");
        let is_zero = |element: &Node| match element.value("value") {
            _ if element.known_kind() != Some(Kind::Constant) => false,
            Some(Value::Float(bits)) => bits == 0,
            Some(Value::Double(bits)) => bits == 0,
            Some(Value::Null) | None => true,
            Some(value) => value.integer() == Some(0),
        };
        node.known_kind() == Some(Kind::LoweredMaterializeVector) && element().is_some_and(is_zero)
    }

    /// The array that a materialization fills, allocated at that node's own place.
    fn new_array(&mut self, node: &Node) -> Option<NodeId> {
        if let Some(array) = self.new_arrays.get(&node.id) {
            return Some(*array);
        }
        let allocator = self.input(node, "allocator")?;
        let mut array = match allocator.inputs.id("elementType") {
            Some(class) => node_of("DynamicNewArrayNode", Sort::Ref).with_input("elementType", class),
            None => {
                let element = allocator.text("elementType").map(String::from);
                let element = element.or_else(|| allocator.text("arrayKind").map(element_name))?;
                node_of("NewArrayNode", Sort::Ref).with_datum("elementType", element)
            }
        };
        array.inputs.0.extend(
            node.inputs.0.iter().filter(|(name, _)| ["length", "stateBefore"].contains(&name.as_str())).cloned(),
        );
        let array = array.with_datum("fillContents", self.only_zeroes(node));
        let array = self.at(node, |own| Some(own.draft.append(array)))?;
        self.new_arrays.insert(node.id, array);
        Some(array)
    }
}

/// The name that a `JavaKind` has as a type and in a location.
fn element_name(kind: &str) -> String {
    if kind == "Object" { kind.into() } else { kind.to_ascii_lowercase() }
}
