//! On-stack replacement: the method's bytecodes run up to a loop, and their frame then gives way to a graph's.

use super::fusion::fuse_function;
use super::{Machine, Observer};
use crate::corpus::Outcome;
use crate::ir::{LoopEntry, MethodName, Value};
use crate::semantics::code::{FunctionId, Output};
use crate::semantics::stop::{Flaw, Gap, Piece, Stop};
use crate::semantics::translate;

/// The JVM replaces a frame at a backward branch, so the loop has run once by then.
const ARRIVALS: u32 = 2;

/// A graph that waits for the bytecodes to get to its loop.
pub(super) struct Replacement {
    graph: FunctionId,
    arrivals: u32,
}

impl Machine<'_> {
    /// Runs a graph for OSR from these slots of a frame.
    pub(super) fn call_at_loop(
        &mut self,
        graph: FunctionId,
        slots: &[Value],
        observer: Observer,
    ) -> Result<Outcome, Stop> {
        let function = &self.code.functions[graph as usize];
        let result =
            MethodName::parse(&function.method).and_then(|method| method.signature()).map(|(_, result)| result);
        let entry = function.loop_entry.clone().filter(|entry| entry.types().len() == slots.len());
        let (entry, result) = entry.zip(result).ok_or_else(|| Flaw::Case("its frame does not fit the graph".into()))?;
        let slots = slots.iter().zip(entry.types()).map(|(value, ty)| self.vm.slot_of(value, ty));
        let slots: Vec<u64> = slots.collect::<Result<_, _>>()?;
        if slots[entry.locals.len()..].contains(&0) {
            return Err(Flaw::Case("its frame has locked null".into()).into());
        }
        self.vm.tables.locks.extend(&slots[entry.locals.len()..]);
        self.run_from(graph, &slots, result, observer)
    }

    /// The bytecodes with which a call starts that is to go on in this graph.
    pub(super) fn lead_to(&mut self, graph: FunctionId, entry: &LoopEntry) -> Result<FunctionId, Stop> {
        self.replacement = Some(Replacement { graph, arrivals: 0 });
        let key = (self.code.functions[graph as usize].method.clone(), entry.bci);
        if let Some(known) = self.code.ways_to_loops.get(&key) {
            return Ok(*known);
        }
        let lacking = || Stop::not_captured(Piece::Bytecodes, &key.0);
        let listing = self.vm.source.bytecodes(&key.0).ok_or_else(lacking)?;
        let output =
            Output { code: self.code, symbols: self.vm.symbols, classes: self.vm.classes, layout: self.vm.heap.layout };
        let function = translate::bytecodes_with_header(output, &key.0, listing, Some(entry.bci))?.function;
        self.code.ways_to_loops.insert(key, function);
        Ok(fuse_function(self.code, function))
    }

    pub(super) fn pass_loop_header(&mut self) -> Result<(), Stop> {
        let is_due = |waiting: &mut Replacement| {
            waiting.arrivals += 1;
            waiting.arrivals == ARRIVALS
        };
        let due = self.replacement.take_if(is_due).map(|due| due.graph);
        let Some((graph, entry)) =
            due.and_then(|graph| Some((graph, self.code.functions[graph as usize].loop_entry.clone()?)))
        else {
            self.pc += 1;
            return Ok(());
        };
        if self.vm.tables.locks.len() != entry.locks.len() {
            return Err(Flaw::Case("the bytecodes hold other locks at the loop than its frame has".into()).into());
        }
        let local = |slot: usize| entry.live_type(slot).map_or(0, |_| self.slot(slot as u32));
        let slots: Vec<u64> = (0..entry.locals.len()).map(local).chain(self.vm.tables.locks.iter().copied()).collect();
        self.left_at.push(self.pc);
        self.root = graph;
        self.enter(graph, &slots, 0)
    }

    /// A call that has ended in its bytecodes says nothing of the graph.
    pub(super) fn check_replaced(&self) -> Result<(), Stop> {
        if self.replacement.is_some() { Err(Gap::LoopNotReached.into()) } else { Ok(()) }
    }
}
