//! Says what vector nodes mean, by rewriting a graph that has them into one with scalar nodes alone.
//!
//! A lane is then an ordinary node, so the table of computations and the rules for accesses hold for it in both
//! executors, and neither pays anything for vectors. Graal has vectors in four forms, in this order:
//!
//! 1. A *consumer*, such as a write or a fold, takes so many elements of *unsized* vectors. It becomes a loop.
//! 2. Loops pass *iterators* from one part of a consumer's work to the next. An iterator becomes an index and the
//!    values of the folds so far.
//! 3. Each part is a consumer of its own, with a constant length: a *chunk*.
//! 4. *SIMD* values have their lanes in their stamps. The Vector API makes these directly.
//!
//! A fixed node keeps its id and its place, and the nodes that do its work go before it. A lane's stamp claims nothing.
//!
//! - `shape`: what a vector's stamp says.
//! - `draft`, `scalars`: the graph that is being made, and the scalar nodes for it.
//! - `bits`, `lanes`, `simd_users`: the fourth form.
//! - `elements`, `consumers`, `iterators`: the first three.

mod bits;
mod consumers;
mod draft;
mod elements;
mod iterators;
mod lanes;
mod scalars;
mod shape;
mod simd_users;

use super::{Edge, Graph, IllFormed, Indexed, Kind, Node, NodeId, Schedule, Sort};
use draft::Draft;
use rustc_hash::FxHashMap;
use shape::{Place, Shape};

/// Chains of floating nodes are followed by recursion.
const MAX_DEPTH: u32 = 400;

/// Each method gives `None` if the graph is not as Graal makes it.
struct Splitter<'g> {
    source: FxHashMap<NodeId, &'g Node>,
    draft: Draft,
    /// The scalar nodes of vectors, as far as they are made.
    known: FxHashMap<(NodeId, Place), NodeId>,
    /// The parts of each iterator.
    iterators: FxHashMap<NodeId, Vec<NodeId>>,
    /// New phis, each with the vector phi and the place whose values it still lacks.
    open_phis: Vec<(NodeId, NodeId, Place)>,
    /// The same for the parts of iterators, each with its consumer.
    open_iterators: Vec<(NodeId, NodeId)>,
    /// For each fixed node, the one whose `next` it is.
    predecessors: FxHashMap<NodeId, NodeId>,
    /// The array of each node that materializes a vector.
    new_arrays: FxHashMap<NodeId, NodeId>,
    depth: u32,
}

impl Indexed<'_> {
    /// The same graph without vectors; absent if it has none, or they are in no known form. It is checked first.
    pub fn without_vectors(&self) -> Result<Option<Graph>, IllFormed> {
        if !self.has_vectors {
            return Ok(None);
        }
        Schedule::new(self, false)?;
        let is_formed = |split: &Graph| Indexed::new(split).and_then(|split| Schedule::new(&split, false)).is_ok();
        Ok(Splitter::of(self.nodes).split(self.nodes).filter(is_formed))
    }
}

impl<'g> Splitter<'g> {
    fn of(nodes: &'g [Node]) -> Self {
        let (known, iterators, open_phis, open_iterators, new_arrays) = Default::default();
        let predecessors = nodes.iter().filter_map(|node| Some((node.successors.id("next")?, node.id))).collect();
        let source = nodes.iter().map(|node| (node.id, node)).collect();
        Splitter {
            source,
            draft: Draft::of(nodes),
            known,
            iterators,
            open_phis,
            open_iterators,
            predecessors,
            new_arrays,
            depth: 0,
        }
    }

    fn split(mut self, nodes: &'g [Node]) -> Option<Graph> {
        // A dump from before lanes were spelled says only that a value is a vector.
        if nodes.iter().any(|node| node.stamp == "vector") {
            return None;
        }
        self.expand_consumers(nodes)?;
        for node in nodes {
            self.at(node, |own| own.expand_simd_user(node))?;
        }
        while !(self.open_phis.is_empty() && self.open_iterators.is_empty()) {
            self.close_iterators()?;
            while let Some((phi, original, place)) = self.open_phis.pop() {
                let original = self.node(original)?;
                let values = original.inputs.ids("values").into_iter().map(|value| self.scalar(value, place));
                let values: Edge = values.collect::<Option<_>>()?;
                self.draft.node(phi).inputs.put("values", values);
            }
        }
        self.draft.finish()
    }

    fn node(&self, id: NodeId) -> Option<&'g Node> {
        self.source.get(&id).copied()
    }

    fn input(&self, node: &Node, name: &str) -> Option<&'g Node> {
        self.node(node.inputs.id(name)?)
    }

    /// Does the work with fixed nodes going before this one, and all new nodes at its line.
    fn at<T>(&mut self, node: &Node, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let outer = self.draft.move_to(node.id);
        let result = self.nested(work);
        self.draft.move_to(outer);
        result
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let result = (self.depth < MAX_DEPTH && !self.draft.is_full()).then(|| work(self)).flatten();
        self.depth -= 1;
        result
    }

    /// One lane or element of a vector. A scalar is the same at each place.
    fn scalar(&mut self, id: NodeId, place: Place) -> Option<NodeId> {
        if let Some(known) = self.known.get(&(id, place)) {
            return Some(*known);
        }
        let node = self.node(id)?;
        let made = match (Shape::of(node), place) {
            (Some(shape), Place::Lane(_) | Place::InChunk { .. })
                if matches!(node.known_kind(), Some(Kind::ValuePhi | Kind::VectorPhi)) =>
            {
                let phi = self.phi(node.inputs.id("merge")?, shape.lane.sort, &[]);
                self.open_phis.push((phi, id, place));
                phi
            }
            (Some(shape), Place::Lane(lane)) if shape.lanes.is_some_and(|lanes| lane < lanes) => {
                self.at(node, |own| own.lane(node, shape, lane))?
            }
            (Some(shape @ Shape { lanes: None, .. }), Place::InChunk { .. }) => {
                self.at(node, |own| own.element(node, shape.lane.sort, place))?
            }
            // Memory is read where the consumer runs.
            (Some(shape @ Shape { lanes: None, .. }), Place::Index(_)) => {
                self.nested(|own| own.element(node, shape.lane.sort, place))?
            }
            (Some(_), _) => return None,
            (None, Place::Lane(lane)) if self.is_lanewise_condition(node, 0) => {
                self.nested(|own| own.lanewise(node, Sort::Void, lane))?
            }
            (None, _) => id,
        };
        self.known.insert((id, place), made);
        Some(made)
    }

    /// The same for an input.
    fn scalar_input(&mut self, node: &Node, name: &str, place: Place) -> Option<NodeId> {
        self.scalar(node.inputs.id(name)?, place)
    }
}
