//! Translates a graph into instructions. Each file beside this one holds a family of nodes.

mod allocation;
mod arithmetic;
mod calls;
mod conditions;
mod control;
mod emit;
mod fields;
mod intrinsics;
mod raw;
mod slots;
mod types;

use super::coverage::{Mark, Stretch};
use super::instr::{Op, Slot, chain};
use super::natives::stops;
use super::program::{Function, Pc, Program, Watched};
use crate::ir::{Graph, IllFormed, Indexed, Kind, Position, Schedule, Sort};
use slots::Slots;

/// Why a node has no translation.
enum Problem {
    IllFormed(IllFormed),
    /// This form of the node has no meaning here; execution stops if it gets there.
    Unsupported(String),
}

impl From<IllFormed> for Problem {
    fn from(broken: IllFormed) -> Self {
        Problem::IllFormed(broken)
    }
}

type Translation<T = ()> = Result<T, Problem>;

/// A jump target that is not placed yet.
#[derive(Clone, Copy)]
enum Label {
    Block(usize),
    /// The code that ends the execution when a guard fails.
    Stub(usize),
}

/// Where a label's address must be written.
enum Fixup {
    Branch(Pc),
    Handler(usize),
    SwitchCase(usize, usize),
    SwitchDefault(usize),
}

struct Translator<'a> {
    graph: &'a Indexed<'a>,
    schedule: &'a Schedule,
    program: &'a mut Program,
    slots: Slots,
    block_starts: Vec<Option<Pc>>,
    /// The first instruction of the block being translated.
    block_start: Pc,
    /// The block that must come next, because the last one falls into it.
    fall_through: Option<usize>,
    fixups: Vec<(Fixup, Label)>,
    /// For each guard, its reason.
    stubs: Vec<String>,
    stretches: Vec<Stretch>,
    /// The side exits among the marks: stretch, mark, and target.
    exits: Vec<(usize, usize, Label)>,
}

pub(super) fn translate(program: &mut Program, method: &str, graph: &Graph) -> Result<Function, IllFormed> {
    let graph = &Indexed::new(graph)?;
    let schedule = &Schedule::new(graph, !program.observed)?;
    let entry = program.code.len() as Pc;
    let mut translator = Translator {
        graph,
        schedule,
        slots: Slots::assign(graph, schedule, !program.observed)?,
        program,
        block_starts: vec![None; schedule.blocks.len()],
        block_start: entry,
        fall_through: None,
        fixups: Vec::new(),
        stubs: Vec::new(),
        stretches: Vec::new(),
        exits: Vec::new(),
    };
    for first in 0..schedule.blocks.len() {
        if translator.block_starts[first].is_none() {
            translator.begin_stretch();
            translator.fall_through = Some(first);
            while let Some(block) = translator.fall_through.take() {
                translator.block(block)?;
            }
        }
    }
    translator.resolve_labels();
    let code = entry..translator.pc();
    Ok(translator.slots.into_function(method, code, translator.stretches))
}

impl Translator<'_> {
    fn block(&mut self, block: usize) -> Result<(), IllFormed> {
        let (graph, nodes) = (self.graph, &self.schedule.blocks[block]);
        self.block_start = self.pc();
        self.block_starts[block] = Some(self.block_start);
        for (index, &at) in nodes.iter().enumerate() {
            let is_last = index + 1 == nodes.len();
            if self.slots.is_fused(at) {
                continue;
            }
            self.mark(graph.kinds[at]);
            let has_no_next = is_last && graph.optional_successor(at, "next").is_none();
            if has_no_next {
                self.observe(at);
            }
            let translated = match graph.kinds[at] {
                None => Err(self.unsupported(at, "")),
                Some(_) if graph.sorts[at] == Sort::Other => Err(self.unsupported(at, "of a vector or other stamp")),
                Some(kind) if is_last => self.leave_block(at, kind),
                Some(kind) => self.node(at, kind),
            };
            match translated {
                Ok(()) if has_no_next => {}
                Ok(()) => self.observe(at),
                Err(Problem::Unsupported(reason)) => self.stop(stops::unsupported, reason),
                Err(Problem::IllFormed(broken)) => return Err(broken),
            }
            for &phi in self.schedule.phis.get(&at).filter(|_| graph.is_merge(at)).into_iter().flatten() {
                self.mark(graph.kinds[phi]);
                self.observe(phi);
            }
        }
        Ok(())
    }

    /// A node that control passes straight through, or a floating one.
    fn node(&mut self, at: Position, kind: Kind) -> Translation {
        match kind.family() {
            _ if slots::passed_input(self.graph, at).is_some() => Ok(()),
            "Arithmetic" | "Exact arithmetic" | "Bits" | "Floating point" | "Conversions" => self.arithmetic(at, kind),
            "Conditions" | "Values" => self.condition_or_value(at, kind),
            "Fields and arrays" => self.access(at, kind),
            "Allocation" | "Escape analysis" => self.allocation(at, kind),
            "Types" => self.type_query(at, kind),
            "Calls and exceptions" | "Monitors" => self.call(at, kind),
            "Raw memory" => self.raw_access(at, kind),
            "Array and object intrinsics" => self.intrinsic(at, kind),
            _ => self.guard_or_marker(at, kind),
        }
    }

    fn unsupported(&self, at: Position, form: &str) -> Problem {
        let node = &self.graph.nodes[at];
        let kind = if form.is_empty() { node.kind.to_string() } else { format!("{} {form}", node.kind) };
        Problem::Unsupported(format!("node {kind}: node {}", node.id))
    }

    fn begin_stretch(&mut self) {
        self.stretches.push(Stretch { head: self.pc(), marks: Vec::new() });
    }

    fn mark(&mut self, kind: Option<Kind>) {
        let pc = self.pc();
        self.stretches.last_mut().into_iter().for_each(|stretch| stretch.marks.push((pc, Mark::Node(kind))));
    }

    /// Notes that the last instruction may leave the stretch.
    fn mark_exit(&mut self, target: Label) {
        let (pc, stretch) = (self.pc(), self.stretches.len() - 1);
        self.exits.push((stretch, self.stretches[stretch].marks.len(), target));
        self.stretches[stretch].marks.push((pc, Mark::Exit(0)));
    }

    fn observe(&mut self, at: Position) {
        if !self.program.observed {
            return;
        }
        let (graph, node) = (self.graph, &self.graph.nodes[at]);
        let result = graph.optional_input(at, "result").filter(|_| graph.is(at, Kind::Return));
        let shown = result.unwrap_or(at);
        let sort = match graph.kinds[shown] {
            Some(kind) if slots::is_condition(kind) => Sort::Int(1),
            Some(kind) if slots::has_no_value(kind) => Sort::Void,
            _ => graph.sorts[shown],
        };
        let slot: Slot = self.slots.of(shown);
        self.emit(Op::Observe, [slot, self.program.watched.len() as u32]);
        self.program.watched.push(Watched {
            function: self.program.functions.len() as u32,
            node: node.id,
            kind: node.kind.clone(),
            stamp: node.stamp.clone(),
            at: node.at.clone(),
            sort,
        });
    }

    /// Places the stubs, fills in the jump targets, and works out what each jump costs.
    fn resolve_labels(&mut self) {
        let mut stub_starts = Vec::new();
        for reason in std::mem::take(&mut self.stubs) {
            stub_starts.push(self.pc());
            self.begin_stretch();
            self.stop(stops::deoptimize, reason);
        }
        let address = |label| match label {
            Label::Block(block) => self.block_starts[block].unwrap_or_default(),
            Label::Stub(stub) => stub_starts[stub],
        };
        let program = &mut *self.program;
        let frame_size = self.slots.frame_size();
        for instr in &mut program.code[self.stretches[0].head as usize..] {
            if matches!(instr.op, Op::Call | Op::CallVirtual | Op::Builtin) {
                instr.c = frame_size;
            }
        }
        for (fixup, label) in self.fixups.drain(..) {
            match fixup {
                Fixup::Branch(pc) => program.code[pc as usize].d = address(label),
                Fixup::Handler(site) => program.sites[site].handler.iter_mut().for_each(|to| to.0 = address(label)),
                Fixup::SwitchCase(table, case) => program.switches[table].cases[case].1 = address(label),
                Fixup::SwitchDefault(table) => program.switches[table].default = address(label),
            }
        }
        for (stretch, mark, label) in self.exits.drain(..) {
            self.stretches[stretch].marks[mark].1 = Mark::Exit(address(label));
        }
        chain(&mut program.code[self.stretches[0].head as usize..]);
        program.tallies.resize(program.code.len(), Default::default());
        // Entering a stretch pays for all of it, and a side exit gets back what it skips.
        for stretch in &self.stretches {
            let mut rest = 0;
            for (_, mark) in stretch.marks.iter().rev() {
                match mark {
                    Mark::Node(_) => rest += 1,
                    Mark::Exit(target) => program.tallies[*target as usize].cost -= rest,
                }
            }
            program.tallies[stretch.head as usize].cost += rest;
        }
    }
}
