//! The stale value that an overtaken read stands for is gone, so the read is a crash once a write has come between.

use super::Translator;
use crate::ir::{Overtaken, Position};
use crate::semantics::code::{Op, Slot};
use crate::semantics::stop::Crash;

impl Translator<'_> {
    pub(super) fn track_overtaken_reads(&mut self, at: Position) {
        for (slot, overtaken) in (self.slots.first_freshness..).zip(&self.schedule.overtaken) {
            if overtaken.is_optimistic {
                self.track_first_address(at, slot, overtaken);
            } else if at == overtaken.read {
                self.stop_if_zero(slot, Crash::StaleRead.into());
            } else if at == overtaken.anchor || overtaken.writes.contains(&at) {
                let is_fresh = self.out.constant((at == overtaken.anchor).into());
                self.out.emit(Op::Move, [slot, is_fresh]);
            }
        }
    }

    /// A read that trails a write by any number of rounds comes to that write's first address.
    fn track_first_address(&mut self, at: Position, first: Slot, overtaken: &Overtaken) {
        let address = self.graph.optional_input(at, "address").map(|address| self.slots.of(address));
        let (zero, scratch) = (self.out.constant(0), self.out.scratch[0]);
        match address {
            _ if at == overtaken.anchor => self.out.emit(Op::Move, [first, zero]),
            Some(address) if at == overtaken.read => {
                self.out.emit(Op::Xor, [scratch, first, address]);
                self.stop_if_zero(scratch, Crash::StaleRead.into());
            }
            Some(address) if overtaken.writes.contains(&at) => {
                self.out.emit(Op::Equal, [scratch, first, zero]);
                self.out.emit(Op::Select, [first, scratch, address, first]);
            }
            _ => {}
        }
    }
}
