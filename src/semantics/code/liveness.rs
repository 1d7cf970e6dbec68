//! Which slots a collection must keep.
//!
//! Each value has a slot of its own, which holds on to it for good. Like the JVM, the collector therefore ignores the
//! slots that nothing will read again; otherwise the first node of a queue would keep all the later ones alive.

use super::instr::{Op, Pc, Slot};
use super::store::Code;
use super::symbols::FunctionId;
use rustc_hash::FxHashSet;

impl Code {
    /// The reference slots of a frame that stands at this instruction, as far as they may still be read.
    pub fn needed_references(&mut self, function: FunctionId, pc: Pc) -> &[Slot] {
        if !self.needed_references.contains_key(&pc) {
            self.needed_references.insert(pc, self.references_read_from(function, pc));
        }
        &self.needed_references[&pc]
    }

    /// The function's reference slots that some instruction reachable from this one may read.
    fn references_read_from(&self, function: FunctionId, start: Pc) -> Vec<Slot> {
        let function = &self.functions[function as usize];

        if function.keeps_references {
            return function.reference_slots.clone();
        }
        let (mut pending, mut reached, mut read) = (vec![start], FxHashSet::default(), FxHashSet::default());
        while let Some(pc) = pending.pop() {
            if pc >= function.end || !reached.insert(pc) {
                continue;
            }
            let instr = self.instrs[pc as usize];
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
