//! Assigns several slots together, in as few instructions as it can. Nothing here changes what a node means.

use super::Translator;
use crate::semantics::code::{Op, Slot};
use rustc_hash::FxHashMap;

/// How far back an end looks for the instruction that computes a phi's next value.
const COALESCING_WINDOW: usize = 24;

impl Translator<'_> {
    /// Each move is from its second slot to its first, and reads the state before all of them.
    pub(super) fn assign_together(&mut self, mut moves: Vec<(Slot, Slot)>) {
        moves.retain(|(to, from)| to != from);
        let mut readers: FxHashMap<Slot, usize> = FxHashMap::default();
        moves.iter().for_each(|(_, from)| *readers.entry(*from).or_default() += 1);
        moves.retain(|&(to, from)| readers.contains_key(&to) || !self.compute_in_place(to, from));
        self.move_together(moves, readers);
    }

    /// Has the instruction that computes `from` write the phi itself, if nothing after it reads the old value.
    fn compute_in_place(&mut self, phi: Slot, from: Slot) -> bool {
        if !self.slots.has_one_use(from) {
            return false;
        }
        for instr in self.out.code.instrs[self.block_start as usize..].iter_mut().rev().take(COALESCING_WINDOW) {
            if !instr.op.is_computation() {
                break;
            }
            if instr.a == from {
                instr.a = phi;
                return true;
            }
            if [instr.b, instr.c, instr.d].contains(&phi) {
                break;
            }
        }
        false
    }

    /// Orders the moves so that none overwrites what another has yet to read, and breaks cycles through a scratch slot.
    fn move_together(&mut self, moves: Vec<(Slot, Slot)>, mut readers: FxHashMap<Slot, usize>) {
        let mut sources: FxHashMap<Slot, Slot> = moves.iter().copied().collect();
        for &(mut to, _) in &moves {
            while readers.get(&to).is_none_or(|count| *count == 0) {
                let Some(from) = sources.remove(&to) else { break };
                self.out.emit(Op::Move, [to, from]);
                readers.entry(from).and_modify(|count| *count -= 1);
                to = from;
            }
        }
        for (first, _) in moves {
            if sources.contains_key(&first) {
                let (saved, mut to) = (self.out.scratch[1], first);
                self.out.emit(Op::Move, [saved, first]);
                while let Some(from) = sources.remove(&to) {
                    self.out.emit(Op::Move, [to, if from == first { saved } else { from }]);
                    to = from;
                }
            }
        }
    }
}
