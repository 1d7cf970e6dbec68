//! The instructions for branches and for ends with their phis, and the computations that they may take in.

use super::Translator;
use super::slots::branches;
use crate::ir::{IllFormed, Kind, Position, Sort};
use crate::semantics::code::{Builtin, Label, Op, Slot};
use crate::semantics::stop::{Crash, Stop};
use crate::semantics::view::{Computation, Exit, Operand, View};

impl<'a> Translator<'a> {
    /// Returns the node that control falls into.
    pub(super) fn leave_block(&mut self, at: Position, exit: &Exit<'a>) -> Result<Option<Position>, IllFormed> {
        match *exit {
            Exit::End { merge, index } => self.end(merge, index),
            Exit::If { condition, yes, no } => return self.choose(condition, yes, no).map(Some),
            Exit::Switch { value, ref cases, default, on_hub } => self.switch(value, cases, default, on_hub),
            Exit::Overflow { ref test, ref result, overflow, next } => {
                let (overflows, zero) = (self.out.scratch[1], self.out.constant(0));
                self.compute(overflows, test);
                self.out.branch(Op::IfNotEqual, [overflows, zero], self.label(overflow));
                self.compute(self.slots.of(at), result);
                return Ok(Some(next));
            }
            Exit::Return(result) => {
                let result = self.operand(result.map_or(Operand::Number(0), Operand::Node));
                self.out.emit(Op::Return, [result]);
            }
            Exit::Unwind(exception) => self.out.emit(Op::Unwind, [self.slots.of(exception)]),
            Exit::Deoptimize(reason) => self.out.stop(Stop::deoptimized(reason)),
            Exit::Crash(ref crash) => self.out.stop(crash.clone().into()),
        }
        Ok(None)
    }

    /// step:end: evaluates the phis' inputs in the old state, assigns them together, and goes to the merge.
    fn end(&mut self, merge: Position, index: usize) {
        let phis =
            self.schedule.phis.get(&merge).into_iter().flatten().filter(|phi| matches!(self.views[**phi], View::Phi));
        let assignment =
            |phi: &Position| Some((self.slots.of(*phi), self.slots.of(self.graph.input_at(*phi, "values", index)?)));
        self.assign_together(phis.filter_map(assignment).collect());
        self.out.jump(self.label(merge));
    }

    /// step:if: goes to the successor that the condition names. Returns the one that needs no jump.
    fn choose(&mut self, condition: Position, yes: Position, no: Position) -> Result<Position, IllFormed> {
        let (exit_on, exit, stay) = if self.is_rare(yes) { (true, yes, no) } else { (false, no, yes) };
        self.branch_on(condition, exit_on, self.label(exit)).map(|()| stay)
    }

    /// Whether a branch leads out of a loop or to an exception.
    fn is_rare(&self, begin: Position) -> bool {
        let graph = self.graph;
        let ends_soon = |next| matches!(graph.kinds[next], Some(Kind::BytecodeException | Kind::Deoptimize));
        graph.is(begin, Kind::LoopExit) || graph.next(begin).is_some_and(ends_soon)
    }

    /// A side exit, taken if the condition has this truth value.
    pub(super) fn branch_on(&mut self, condition: Position, truth: bool, target: Label) -> Result<(), IllFormed> {
        let (ops, operands) = match &self.views[condition] {
            View::Compute(comparison)
                if let Some(ops) = branches(comparison).filter(|_| self.slots.is_fused(condition)) =>
            {
                self.out.mark(self.graph.kinds[condition]);
                let [x, y, _] = self.operands(comparison);
                (ops, [x, y])
            }
            view => {
                let has_value = self.slots.is_condition(condition) || self.graph.sorts[condition] != Sort::Void;
                if !has_value && !matches!(view, View::Unsupported(_) | View::Unknown(_)) {
                    return Err(self.graph.broken(condition, "is used as a condition, but has no value"));
                }
                ([Op::IfEqual, Op::IfNotEqual], [self.slots.of(condition), self.out.constant(0)])
            }
        };
        self.out.branch(ops[usize::from(truth)], operands, target);
        Ok(())
    }

    fn switch(&mut self, value: Position, cases: &[(Operand, Position)], default: Position, on_hub: bool) {
        let mut value = self.slots.of(value);
        if on_hub {
            let hub = std::mem::replace(&mut value, self.out.scratch[1]);
            self.out.builtin(Builtin::ClassNumber, value, &[hub]);
        }
        let case = |(key, target): &(Operand, Position)| match *key {
            Operand::Number(bits) => Some((bits as i64, self.label(*target))),
            Operand::Class(name) => Some((self.out.classes.id(name).into(), self.label(*target))),
            Operand::Node(_) | Operand::Method(_) => None,
        };
        let cases = cases.iter().filter_map(case).collect();
        self.out.switch(value, cases, self.label(default));
    }

    fn operands(&mut self, computation: &Computation) -> [Slot; 3] {
        computation.operands.map(|operand| operand.map_or(self.out.scratch[0], |operand| self.operand(operand)))
    }

    pub(super) fn compute(&mut self, result: Slot, computation: &Computation) {
        let [mut x, y, z] = self.operands(computation);
        match computation.divisor.filter(|_| self.out.constant_in(y).is_none_or(|y| y == 0)) {
            Some((divisor, true)) => self.stop_if_zero(self.slots.of(divisor), Crash::UncheckedDivision.into()),
            Some((divisor, false)) => self.deoptimize_if_zero(divisor, "ArithmeticException"),
            None => {}
        }
        let [first, second] = self.out.scratch;
        if let Some(least) = computation.trapping_dividend
            && self.out.constant_in(y).is_none_or(|y| y == u64::MAX)
        {
            let least = self.out.constant(least as u64);
            self.out.emit(Op::Xor, [first, x, least]);
            self.out.emit(Op::Not, [second, y]);
            self.out.emit(Op::Or, [first, first, second]);
            self.stop_if_zero(first, Crash::DivisionOverflow.into());
        }
        if let Some((low, high)) = computation.range_for_zero {
            let bounds = [low, high].map(|bound| self.out.constant(bound as u64));
            self.out.builtin(Builtin::Undefined, first, &bounds);
            self.out.emit(computation.op, [second, x]);
            return self.out.emit(Op::Select, [result, x, second, first]);
        }
        if let Some(bits) = computation.unsigned_bits {
            let signed = std::mem::replace(&mut x, self.out.scratch[1]);
            self.out.zero_extend(x, signed, bits);
        }
        self.out.emit(computation.op, [result, x, y, z]);
        if let Some(bits) = computation.result_bits {
            self.out.narrow(result, result, bits);
        }
    }
}
