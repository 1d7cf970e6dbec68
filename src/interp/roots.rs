//! What a collection must keep.
//!
//! Each value has a slot of its own, which holds on to it for good. Like the JVM, the collector therefore ignores the
//! slots that nothing will read again; otherwise the first node of a queue would keep all the later ones alive.

use super::heap::Handle;
use super::instr::{Op, Slot};
use super::program::{FunctionId, Pc, Program};
use super::{Machine, Stop};
use crate::ir::JavaType;
use rustc_hash::FxHashSet;

impl Machine<'_> {
    pub(super) fn collect_garbage(&mut self) -> Result<(), Stop> {
        let mut roots: Vec<Handle> = self.captured.roots().chain(self.natives.roots()).collect();
        let globals = self.globals.iter().zip(&self.program.globals);
        roots.extend(globals.filter_map(|(value, global)| value.filter(|_| global.ty() == JavaType::Ref)));
        let callers = self.frames.iter().rev().map(|frame| (frame.call, frame.caller_base as usize));
        let frames: Vec<_> = self.call_stack().zip([(self.pc, self.base)].into_iter().chain(callers)).collect();
        for (function, (pc, base)) in frames {
            if !self.program.needed_references.contains_key(&pc) {
                let needed = self.program.references_read_from(function, pc);
                self.program.needed_references.insert(pc, needed);
            }
            roots.extend(
                self.program.needed_references[&pc].iter().map(|slot| self.program.stack[base + *slot as usize]),
            );
        }
        self.fuel -= Machine::steps_for(roots.len() * 8);
        let live = self.heap.collect(roots, &self.program.classes)?;
        self.captured.forget_dead(&live);
        self.natives.forget_dead(&live);
        Ok(())
    }
}

impl Program {
    /// The function's reference slots that some instruction reachable from this one may read.
    fn references_read_from(&self, function: FunctionId, start: Pc) -> Vec<Slot> {
        let function = &self.functions[function as usize];
        // An address stands for its object without reading that object's slot.
        if function.makes_addresses {
            return function.reference_slots.clone();
        }
        let (mut pending, mut reached, mut read) = (vec![start], FxHashSet::default(), FxHashSet::default());
        while let Some(pc) = pending.pop() {
            if pc >= function.end || !reached.insert(pc) {
                continue;
            }
            let instr = self.code[pc as usize];
            match instr.op {
                Op::Jump => pending.push(instr.d),
                Op::Switch => {
                    let table = &self.switches[instr.b as usize];
                    pending.extend(table.cases.iter().map(|(_, target)| *target).chain([table.default]));
                }
                Op::Call | Op::CallVirtual | Op::Builtin => {
                    let site = &self.sites[instr.b as usize];
                    read.extend(&site.args);
                    pending.extend(site.handler.map(|(handler, _)| handler));
                }
                Op::Global | Op::New | Op::NewArray => {}
                Op::Return | Op::Unwind | Op::SetGlobal | Op::Observe => read.extend([instr.a]),
                op if op.is_computation() || op == Op::MoveThenJump => read.extend([instr.b, instr.c, instr.d]),
                op => {
                    read.extend([instr.a, instr.b]);
                    pending.extend(op.is_branch().then_some(instr.d));
                }
            }
            if !matches!(instr.op, Op::Jump | Op::Switch | Op::Return | Op::Unwind) {
                pending.push(pc + 1);
            }
        }
        function.reference_slots.iter().copied().filter(|slot| read.contains(slot)).collect()
    }
}
