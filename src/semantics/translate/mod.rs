//! Translates a graph into instructions, through the views of its nodes. It knows nothing of a running machine.

mod accesses;
mod allocation;
mod bytecodes;
mod control;
mod deoptimization;
mod moves;
mod nodes;
mod regions;
mod slots;
mod stale_reads;

use super::code::{Assembler, Claim, FunctionId, Label, Observed, Op, Output, Pc, Slot, Watched};
use super::stop::{Flaw, Stop};
use super::view::{Exit, Operand, View, view};
use crate::ir::{Graph, IllFormed, Indexed, Kind, Position, Schedule, Sort};
use deoptimization::Exits;
use slots::Slots;
use std::sync::Arc;

pub(crate) use bytecodes::{bytecodes, bytecodes_with_header};

/// It has no code, but that is where an object's finalizer is registered.
const OBJECT_CONSTRUCTOR: &str = "java.lang.Object.<init>()V";

struct Translator<'a> {
    method: &'a str,
    graph: &'a Indexed<'a>,
    schedule: &'a Schedule,
    /// The meaning of each node that is scheduled.
    views: &'a [View<'a>],
    slots: Slots,
    out: Assembler<'a>,
    /// The start of each block.
    labels: Vec<Label>,
    /// The first instruction of the block being translated.
    block_start: Pc,
    exits: Exits,
}

/// Checks a graph of the method, and translates it.
pub(crate) fn graph(output: Output, method: &str, graph: &Graph) -> Result<FunctionId, Stop> {
    translate(output, method, graph).map_err(|broken| Flaw::Graph(format!("{broken}, in {method}")).into())
}

fn translate(output: Output, method: &str, graph: &Graph) -> Result<FunctionId, IllFormed> {
    let (hoist, is_traced) = (output.code.observed == Observed::None, output.code.is_traced);
    let has_anchors = output.code.has_anchors;
    let last_id = graph.nodes.iter().map(|node| node.id).max();
    let whole = Indexed::new(graph)?;
    let split = whole.without_vectors()?;
    let graph = &split.as_ref().map_or(Ok(whole), Indexed::new)?.with_layout(output.layout);
    let schedule = &Schedule::new(graph, hoist)?;
    let mut views: Vec<_> = graph.nodes.iter().map(|_| View::Nothing).collect();
    for at in schedule.nodes() {
        // Graal is not to blame for a node that stands for a lane.
        let is_lane = Some(graph.nodes[at].id) > last_id;
        let unsupported = || View::Unsupported(format!("{} in a vector's lane", graph.nodes[at].kind));
        views[at] = view(graph, at).or_else(|broken| if is_lane { Ok(unsupported()) } else { Err(broken) })?;
    }
    let (slots, mut out) = Slots::assign(graph, schedule, &views, output);
    let labels = schedule.blocks.iter().map(|_| out.label()).collect();
    let mut translator = Translator {
        method,
        graph,
        schedule,
        views: &views,
        slots,
        out,
        labels,
        block_start: 0,
        exits: Exits::of(graph, is_traced, has_anchors),
    };
    let mut heads = vec![None; schedule.blocks.len()];
    for (first, head) in heads.iter_mut().enumerate() {
        if !translator.out.is_placed(translator.labels[first]) {
            *head = Some(translator.out.pc());
            translator.out.begin_stretch();
            let mut next = Some(first);
            while let Some(block) = next {
                next = translator.block(block)?.and_then(|head| schedule.block_of[head]);
            }
        }
    }
    let stubs = translator.write_exits()?;
    let function = translator.out.code.functions.len() as FunctionId;
    if let Some(all) = &mut translator.out.code.regions {
        all.insert(function, Arc::new(regions::regions(schedule, &heads, stubs.into_iter())));
    }
    Ok(translator.out.finish_entered_at(method, graph.entry.clone()))
}

impl<'a> Translator<'a> {
    /// Returns the node that the block falls into, which must be translated next.
    fn block(&mut self, block: usize) -> Result<Option<Position>, IllFormed> {
        let (graph, nodes) = (self.graph, &self.schedule.blocks[block]);
        self.block_start = self.out.pc();
        self.out.place(self.labels[block]);
        let mut falls_into = None;
        let mut anchors = self.anchors_in(nodes).into_iter().peekable();
        for (index, &at) in nodes.iter().enumerate() {
            if let Some((_, owner)) = anchors.next_if(|(before, _)| *before == index) {
                self.anchor(owner);
            }
            if self.slots.is_fused(at) || graph.is(at, Kind::FrameState) {
                continue;
            }
            let is_last = index + 1 == nodes.len();
            let has_no_next = is_last && graph.next(at).is_none();
            self.checkpoint_before(at);
            self.begin_node(at);
            self.out.mark(graph.kinds[at]);
            self.track_overtaken_reads(at);
            if has_no_next {
                self.observe(at);
            }
            match &self.views[at] {
                View::Exit(exit) if is_last => falls_into = self.leave_block(at, exit)?,
                view @ (View::Unsupported(_) | View::Unknown(_)) => self.node(at, view)?,
                view => {
                    falls_into = is_last.then(|| graph.successor(at, "next")).transpose()?;
                    self.node_with_event(at, view)?;
                }
            }
            if !has_no_next {
                self.observe(at);
            }
            for &phi in self.schedule.phis.get(&at).filter(|_| graph.is_merge(at)).into_iter().flatten() {
                self.out.mark(graph.kinds[phi]);
                self.observe(phi);
            }
        }
        Ok(falls_into)
    }

    fn operand(&mut self, operand: Operand) -> Slot {
        match operand {
            Operand::Node(at) => self.slots.of(at),
            Operand::Number(bits) => self.out.constant(bits),
            Operand::Method(name) => {
                let method = self.out.symbols.method(name);
                self.out.constant(method.into())
            }
            Operand::Class(name) => {
                let class = self.out.classes.id(name);
                self.out.constant(class.into())
            }
        }
    }

    fn label(&self, head: Position) -> Label {
        self.labels[self.schedule.block_of[head].unwrap_or_default()]
    }

    fn observe(&mut self, at: Position) {
        if self.out.code.observed == Observed::None {
            return;
        }
        let shown = if let View::Exit(Exit::Return(Some(result))) = self.views[at] { result } else { at };
        let sort = match self.graph.sorts[shown] {
            _ if self.slots.is_condition(shown) => Sort::Int(1),
            _ if !self.slots.has_value(shown) => Sort::Void,
            sort => sort,
        };
        let (node, function) = (&self.graph.nodes[at], self.out.code.functions.len() as FunctionId);
        let (slot, out) = (self.slots.of(shown), &mut self.out);
        let claim = Claim::of(&node.stamp, sort, out.classes);
        let is_constant_within = |claim: &Claim| {
            let constant = out.constant_in(slot).filter(|_| sort != Sort::Ref);
            constant.is_some_and(|bits| claim.is_kept_by(bits, |_, _| false))
        };
        let unseen = match out.code.observed {
            Observed::Doubtful => claim.filter(|claim| !is_constant_within(claim)),
            _ => Some(Claim::NoValue),
        };
        let Some(unseen) = unseen else { return };
        out.emit(Op::Observe, [slot, out.code.watched.len() as u32]);
        out.code.claims.push(unseen);
        let (kind, stamp) = (node.kind.clone(), node.stamp.clone());
        out.code.watched.push(Watched { function, node: node.id, kind, stamp, claim, at: node.at.clone(), sort });
    }
}
