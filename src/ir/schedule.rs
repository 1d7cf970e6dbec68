//! Gives each floating node one place in the control flow, so that it is evaluated once.
//!
//! A value goes as late as its uses allow, and then out of loops. A floating guard goes as early as its inputs and
//! anchor allow, as in Graal, so that it runs before whatever relies on it. A floating read goes as early as its memory
//! edge and guard allow, so that a stale edge reads a stale value. The values of a frame state are ready as soon as the
//! state holds. Nothing recurses, whatever the depth.

use super::flow::{BlockId, Flow};
use super::overtaken::{Overtaken, find_overtaken};
use super::states::states_before;
use super::{IllFormed, Indexed, Kind, Position};
use rustc_hash::FxHashMap;

/// The reachable nodes of a graph, in the order in which they execute.
pub(crate) struct Schedule {
    /// The nodes of each basic block without its phis. The last one leaves the block. Dominators come first.
    pub blocks: Vec<Vec<Position>>,
    /// The block of each scheduled node.
    pub block_of: Vec<Option<BlockId>>,
    /// The phis that are used, by merge.
    pub phis: FxHashMap<Position, Vec<Position>>,
    /// For each fixed node and floating guard, the last `stateAfter` on the way to it.
    pub states: Vec<Option<Position>>,
    pub overtaken: Vec<Overtaken>,
    /// For each block.
    pub nesting: Vec<Nesting>,
}

/// Where a block lies among the loops.
pub(crate) struct Nesting {
    pub is_header: bool,
    /// The header of the innermost loop around the block, or around the loop that it begins.
    pub enclosing_loop: Option<BlockId>,
}

/// A point in the control flow: in a block, after this many of its fixed nodes.
#[derive(Clone, Copy, Default)]
struct Point {
    block: BlockId,
    after: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    Open,
    Known,
}

struct Scheduler<'a> {
    graph: &'a Indexed<'a>,
    flow: Flow,
    state: Vec<State>,
    /// Where each node's value first exists.
    earliest: Vec<Point>,
    /// The common dominator of each floating node's uses, and in the end its block.
    latest: Vec<Option<BlockId>>,
    /// The floating nodes, each after its inputs.
    floating: Vec<Position>,
    phis: FxHashMap<Position, Vec<Position>>,
    /// Uses that are still to be looked at: the user, what it uses, and where.
    uses: Vec<(Position, Position, Point)>,
    /// For each merge, its reachable ends, with the index of their values in its phis.
    ends: FxHashMap<Position, Vec<(usize, Point)>>,
    /// Nodes that must be ready at a point, although no fixed node there names them.
    due: Vec<(Point, Position)>,
    states: Vec<Option<Position>>,
    /// Kept between visits, to save an allocation for each.
    path: Vec<(Position, bool)>,
}

impl Schedule {
    /// The phis, and then the other nodes, each after its inputs.
    pub fn nodes(&self) -> impl Iterator<Item = Position> + '_ {
        self.phis.values().chain(&self.blocks).flatten().copied()
    }

    /// With `hoist`, loop-invariant values are computed before their loops.
    pub fn new(graph: &Indexed, hoist: bool) -> Result<Schedule, IllFormed> {
        let count = graph.nodes.len();
        let flow = Flow::new(graph)?;
        let mut scheduler = Scheduler {
            graph,
            states: states_before(graph, &flow),
            due: Vec::new(),
            path: Vec::new(),
            flow,
            state: vec![State::Unseen; count],
            earliest: vec![Point::default(); count],
            latest: vec![None; count],
            floating: Vec::new(),
            phis: FxHashMap::default(),
            uses: Vec::new(),
            ends: FxHashMap::default(),
        };
        scheduler.pin_fixed_nodes();
        scheduler.find_earliest()?;
        scheduler.find_latest(hoist);
        Ok(scheduler.put_in_order())
    }
}

fn runs_early(graph: &Indexed, at: Position) -> bool {
    graph.is(at, Kind::Guard)
        || graph.is(at, Kind::FloatingRead) && graph.optional_input(at, "lastLocationAccess").is_some()
}

impl Scheduler<'_> {
    fn pin_fixed_nodes(&mut self) {
        let graph = self.graph;
        for (block, content) in self.flow.blocks.iter().enumerate() {
            for (index, &at) in content.fixed.iter().enumerate() {
                let before = Point { block, after: index };
                // The value of a call that may throw exists only on its normal path.
                let next = graph.next(at).and_then(|next| self.flow.block_of[next]);
                self.earliest[at] = match next {
                    Some(next) if next != block => Point { block: next, after: 0 },
                    _ => Point { block, after: index + 1 },
                };
                self.state[at] = State::Known;
                if let Some((merge, index)) = graph.merge_of(at) {
                    self.ends.entry(merge).or_default().push((index, before));
                } else if !graph.is_merge(at) {
                    graph.for_each_need(at, |input| self.uses.push((at, input, before)));
                }
                let during = graph.needed_during_call(at).into_iter().map(|value| (before, value));
                let after = graph.state_after(at).map(|state| (self.earliest[at], state));
                for (point, value) in during.chain(after) {
                    self.uses.push((at, value, point));
                    self.due.push((point, value));
                }
            }
        }
    }

    fn find_earliest(&mut self) -> Result<(), IllFormed> {
        let graph = self.graph;
        for guard in (0..graph.nodes.len()).filter(|at| graph.is(*at, Kind::Guard)) {
            self.visit(guard)?;
        }
        while let Some((user, input, point)) = self.uses.pop() {
            self.visit(input)?;
            self.check_precedes(user, input, point)?;
            self.note_use(input, point.block);
        }
        Ok(())
    }

    /// Finds the earliest point of a node and of all that it needs.
    fn visit(&mut self, root: Position) -> Result<(), IllFormed> {
        let graph = self.graph;
        if self.state[root] == State::Known {
            return Ok(());
        }
        let mut path = std::mem::take(&mut self.path);
        path.push((root, false));
        while let Some((at, inputs_known)) = path.pop() {
            match self.state[at] {
                State::Known => {}
                State::Open if inputs_known => self.place_after_inputs(at)?,
                State::Open => return Err(graph.broken(at, "is on a cycle of floating nodes that avoids every phi")),
                State::Unseen if graph.is_phi(at) => self.pin_phi(at)?,
                State::Unseen if graph.successors(at).next().is_some() => {
                    return Err(graph.broken(at, "is used, but control never reaches it"));
                }
                State::Unseen => {
                    self.state[at] = State::Open;
                    path.push((at, true));
                    path.extend(graph.inputs(at).map(|input| (input, false)));
                }
            }
        }
        self.path = path;
        Ok(())
    }

    fn pin_phi(&mut self, phi: Position) -> Result<(), IllFormed> {
        let graph = self.graph;
        let merge = graph.input(phi, "merge")?;
        let ends = self.ends.get(&merge).ok_or_else(|| graph.broken(phi, "is used, but its merge is never reached"))?;
        let ends = ends.iter().filter(|_| !graph.is(phi, Kind::MemoryPhi));
        let values = ends.filter_map(|(index, end)| Some((phi, graph.input_at(phi, "values", *index)?, *end)));
        self.uses.extend(values);
        self.phis.entry(merge).or_default().push(phi);
        (self.earliest[phi], self.state[phi]) = (self.earliest[merge], State::Known);
        Ok(())
    }

    fn place_after_inputs(&mut self, at: Position) -> Result<(), IllFormed> {
        let graph = self.graph;
        let points = graph.inputs(at).map(|input| self.earliest[input]);
        let last = points.max_by_key(|point| (self.flow.blocks[point.block].depth, point.after));
        let point = last.unwrap_or(Point { block: 0, after: 0 });
        graph.inputs(at).try_for_each(|input| self.check_precedes(at, input, point))?;
        (self.earliest[at], self.state[at]) = (point, State::Known);
        self.floating.push(at);
        Ok(())
    }

    fn check_precedes(&self, user: Position, input: Position, point: Point) -> Result<(), IllFormed> {
        let defined = self.earliest[input];
        if self.flow.dominates(defined.block, point.block)
            && (defined.block != point.block || defined.after <= point.after)
        {
            return Ok(());
        }
        let id = self.graph.nodes[input].id;
        Err(self.graph.broken(user, format_args!("uses node {id}, which does not come before it on every path")))
    }

    fn note_use(&mut self, at: Position, block: BlockId) {
        self.latest[at] = Some(self.latest[at].map_or(block, |other| self.flow.common_dominator(other, block)));
    }

    fn find_latest(&mut self, hoist: bool) {
        let graph = self.graph;
        for index in (0..self.floating.len()).rev() {
            let at = self.floating[index];
            let earliest = self.earliest[at].block;
            let mut block = self.latest[at].filter(|_| !runs_early(graph, at)).unwrap_or(earliest);
            // An unsupported node stays where it is, so that it stops only the executions that need it.
            // A node that may have no meaning must not run early. A slot of a frame has none in a graph without that frame.
            let can_hoist =
                hoist && graph.kinds[at].is_some_and(|kind| !matches!(kind, Kind::OSRLocal | Kind::OSRLock));
            while let Some(header) = self.flow.blocks[block].loop_header.filter(|_| can_hoist) {
                let before_loop = self.flow.blocks[header].dominator;
                if self.flow.blocks[before_loop].depth < self.flow.blocks[earliest].depth {
                    break;
                }
                block = before_loop;
            }
            self.latest[at] = Some(block);
            graph.inputs(at).for_each(|input| self.note_use(input, block));
        }
    }

    fn put_in_order(self) -> Schedule {
        let graph = self.graph;
        let reads = self.floating.iter().filter(|at| graph.is(**at, Kind::FloatingRead));
        let reads = reads.map(|at| (*at, self.earliest[*at].block, self.earliest[*at].after));
        let overtaken = find_overtaken(graph, &self.flow, reads);
        let mut block_of = self.flow.block_of;
        let mut waiting = vec![false; graph.nodes.len()];
        let mut floating_in = vec![Vec::new(); self.flow.blocks.len()];
        for &at in &self.floating {
            (block_of[at], waiting[at]) = (self.latest[at], true);
            floating_in[self.latest[at].unwrap_or(0)].push(at);
        }
        let mut due_in = vec![Vec::new(); self.flow.blocks.len()];
        let early = self.floating.iter().filter(|at| runs_early(graph, **at)).map(|at| (self.earliest[*at], *at));
        let mut states = self.states;
        for (point, at) in self.due.into_iter().chain(early) {
            due_in[point.block].push((point.after, at));
            if graph.is(at, Kind::Guard) {
                states[at] = self.flow.blocks[point.block].fixed.get(point.after).and_then(|next| states[*next]);
            }
        }
        let mut blocks = Vec::with_capacity(floating_in.len());
        let mut path = Vec::new();
        for (id, (block, floating)) in self.flow.blocks.iter().zip(floating_in).enumerate() {
            let mut order = Vec::with_capacity(block.fixed.len() + floating.len());
            let mut emit = |root: Position, waiting: &mut [bool]| {
                path.push((root, false));
                while let Some((at, inputs_done)) = path.pop() {
                    if inputs_done {
                        order.push(at);
                    } else if block_of[at] == Some(id) && std::mem::take(&mut waiting[at]) {
                        path.push((at, true));
                        if !graph.is_merge(at) {
                            // In the order of their ids, so that the order of a node's keys does not matter.
                            let first = path.len();
                            graph.for_each_need(at, |input| path.push((input, false)));
                            path[first..].sort_unstable_by_key(|(input, _)| std::cmp::Reverse(graph.nodes[*input].id));
                        }
                    }
                }
            };
            due_in[id].sort_by_key(|(after, _)| *after);
            let mut due = due_in[id].iter().peekable();
            for (index, &at) in block.fixed.iter().enumerate() {
                while let Some((_, early)) = due.next_if(|(after, _)| *after <= index) {
                    emit(*early, &mut waiting);
                }
                if index + 1 == block.fixed.len() {
                    floating.iter().for_each(|at| emit(*at, &mut waiting));
                }
                waiting[at] = true;
                emit(at, &mut waiting);
            }
            blocks.push(order);
        }
        let nesting = self.flow.blocks.iter().enumerate().map(|(id, block)| Nesting {
            is_header: block.loop_header == Some(id),
            enclosing_loop: block.enclosing_loop,
        });
        Schedule { blocks, block_of, phis: self.phis, states, overtaken, nesting: nesting.collect() }
    }
}
