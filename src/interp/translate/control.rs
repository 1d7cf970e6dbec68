//! Control flow: branches, merges with their phis, and guards.

use super::{Fixup, Label, Translation, Translator, slots};
use crate::interp::instr::{Op, Slot};
use crate::interp::natives::stops;
use crate::interp::program::SwitchTable;
use crate::ir::{Kind, Position, Sort, Value};
use rustc_hash::FxHashMap;
use serde::Deserialize;

/// How far back an end looks for the instruction that computes a phi's next value.
const COALESCING_WINDOW: usize = 24;

impl<'a> Translator<'a> {
    /// The last node of a block.
    pub(super) fn leave_block(&mut self, at: Position, kind: Kind) -> Translation {
        let graph = self.graph;
        match kind {
            Kind::End | Kind::LoopEnd => self.end(at)?,
            Kind::If => {
                let (yes, no) = (graph.successor(at, "trueSuccessor")?, graph.successor(at, "falseSuccessor")?);
                let (exit_on, exit, stay) = if self.is_rare(yes) { (true, yes, no) } else { (false, no, yes) };
                self.branch_on(graph.input(at, "condition")?, exit_on, self.label(exit))?;
                self.fall_through = self.schedule.block_of[stay];
            }
            Kind::IntegerSwitch | Kind::TypeSwitch => self.switch(at, kind)?,
            Kind::IntegerAddExactSplit
            | Kind::IntegerSubExactSplit
            | Kind::IntegerMulExactSplit
            | Kind::IntegerNegExactSplit => {
                let (overflows, zero) = (self.slots.scratch[1], self.slots.constant(0));
                self.overflow_test(at, kind, overflows)?;
                self.emit_branch(
                    Op::IfNotEqual,
                    [overflows, zero],
                    self.label(graph.successor(at, "overflowSuccessor")?),
                );
                self.arithmetic(at, kind)?;
                self.fall_through = self.schedule.block_of[graph.successor(at, "next")?];
            }
            Kind::Return => {
                let result = graph.optional_input(at, "result").map(|result| self.slots.of(result));
                let result = result.unwrap_or_else(|| self.slots.constant(0));
                self.emit(Op::Return, [result]);
            }
            Kind::Unwind => self.emit(Op::Unwind, [self.operand(at, "exception")?]),
            Kind::Deoptimize | Kind::DynamicDeoptimize => self.stop(stops::deoptimize, self.reason(at).into()),
            Kind::DeadEnd | Kind::UnreachableControlSink => self.reach_unreachable(at),
            _ => {
                let next = graph.successor(at, "next")?;
                self.node(at, kind)?;
                self.fall_through = self.schedule.block_of[next];
            }
        }
        Ok(())
    }

    /// Guards, and the nodes that only tell the compiler something.
    pub(super) fn guard_or_marker(&mut self, at: Position, kind: Kind) -> Translation {
        use Kind::*;
        match kind {
            FixedGuard | Guard => {
                let stub = self.deoptimization(self.reason(at));
                self.branch_on(self.graph.input(at, "condition")?, self.graph.nodes[at].flag("negated"), stub)?;
            }
            NullCheck => self.deoptimize_if_zero(self.operand(at, "object")?, "NullCheckException"),
            UnreachableBegin | Unreachable => self.reach_unreachable(at),
            Pi | PiArray | DynamicPi | GuardedValue => drop(self.operand(at, "object")?),
            End
            | LoopEnd
            | If
            | IntegerSwitch
            | TypeSwitch
            | Return
            | Unwind
            | Deoptimize
            | DynamicDeoptimize
            | DeadEnd
            | UnreachableControlSink => return Err(self.graph.broken(at, "must be the last node of its block").into()),
            _ => {}
        }
        Ok(())
    }

    fn reason(&self, at: Position) -> &'a str {
        self.graph.nodes[at].text("reason").unwrap_or("a reason computed at run time")
    }

    fn reach_unreachable(&mut self, at: Position) {
        let node = &self.graph.nodes[at];
        self.stop(stops::crash, format!("it reached node {} ({}), which it calls unreachable", node.id, node.kind));
    }

    /// Whether a branch leads out of a loop or to an exception. The other branch then needs no jump.
    fn is_rare(&self, begin: Position) -> bool {
        let graph = self.graph;
        let ends_soon = |next| matches!(graph.kinds[next], Some(Kind::BytecodeException | Kind::Deoptimize));
        graph.is(begin, Kind::LoopExit) || graph.optional_successor(begin, "next").is_some_and(ends_soon)
    }

    /// A side exit, taken if the condition has this truth value.
    fn branch_on(&mut self, condition: Position, truth: bool, target: Label) -> Translation {
        let kind = self.graph.kinds[condition];
        if kind.is_some_and(|kind| !slots::is_condition(kind) && self.graph.sorts[condition] == Sort::Void) {
            return Err(self.graph.broken(condition, "is used as a condition, but has no value").into());
        }
        let zero = self.slots.constant(0);
        let fused = kind.filter(|_| self.slots.is_fused(condition));
        let (ops, operands) = match fused {
            None => ([Op::IfEqual, Op::IfNotEqual], [self.slots.of(condition), zero]),
            Some(Kind::IsNull) => ([Op::IfNotEqual, Op::IfEqual], [self.operand(condition, "value")?, zero]),
            Some(Kind::IntegerLessThan) => ([Op::IfNotLess, Op::IfLess], self.operands(condition, ["x", "y"])?),
            Some(Kind::IntegerBelow) => ([Op::IfNotBelow, Op::IfBelow], self.operands(condition, ["x", "y"])?),
            Some(_) => ([Op::IfNotEqual, Op::IfEqual], self.operands(condition, ["x", "y"])?),
        };
        if fused.is_some() {
            self.mark(fused);
        }
        self.emit_branch(ops[usize::from(truth)], operands, target);
        Ok(())
    }

    fn switch(&mut self, at: Position, kind: Kind) -> Translation {
        let (graph, node) = (self.graph, &self.graph.nodes[at]);
        let (keys, successors) = (node.list("keys"), graph.successor_list(at, "successors"));
        let target =
            |index: &serde_json::Value| Some(self.label(*successors.get(usize::try_from(index.as_u64()?).ok()?)?));
        let targets: Option<Vec<_>> = node.list("keySuccessors").iter().map(target).collect();
        let Some((&default, targets)) =
            targets.as_ref().and_then(|all| all.split_last()).filter(|t| t.1.len() == keys.len())
        else {
            return Err(graph.broken(at, "needs a successor for each key, and one more as the default").into());
        };
        let mut value = self.operand(at, "value")?;
        let key = |key: &serde_json::Value| match kind {
            Kind::TypeSwitch => Some(self.program.classes.id(key.as_str()?).into()),
            _ => Value::deserialize(key).ok()?.integer(),
        };
        let keys: Option<Vec<i64>> = keys.iter().map(key).collect();
        let keys = keys.ok_or_else(|| graph.broken(at, "has a key of the wrong sort"))?;
        if kind == Kind::TypeSwitch {
            let hub = std::mem::replace(&mut value, self.slots.scratch[1]);
            self.helper(crate::interp::natives::types::class_number, value, &[hub]);
        }
        let mut cases: Vec<_> = keys.into_iter().zip(targets).collect();
        cases.sort_by_key(|(key, _)| *key);
        let table = self.program.switches.len();
        self.fixups.extend(cases.iter().enumerate().map(|(case, (_, to))| (Fixup::SwitchCase(table, case), **to)));
        self.fixups.push((Fixup::SwitchDefault(table), default));
        self.program.switches.push(SwitchTable { cases: cases.iter().map(|(key, _)| (*key, 0)).collect(), default: 0 });
        self.emit(Op::Switch, [value, table as u32]);
        Ok(())
    }

    /// An end evaluates its phi inputs in the old state, assigns them together, and goes to its merge.
    fn end(&mut self, at: Position) -> Translation {
        let graph = self.graph;
        let (merge, index) = graph.merge_of(at).ok_or_else(|| graph.broken(at, "is not used by any merge"))?;
        let phis = self.schedule.phis.get(&merge).into_iter().flatten().filter(|phi| graph.is(**phi, Kind::ValuePhi));
        let assignment =
            |phi: &Position| Some((self.slots.of(*phi), self.slots.of(graph.input_at(*phi, "values", index)?)));
        let mut moves: Vec<(Slot, Slot)> = phis.filter_map(assignment).filter(|(to, from)| to != from).collect();
        let mut readers: FxHashMap<Slot, usize> = FxHashMap::default();
        moves.iter().for_each(|(_, from)| *readers.entry(*from).or_default() += 1);
        moves.retain(|&(to, from)| readers.contains_key(&to) || !self.compute_in_place(to, from));
        self.move_together(moves, readers);
        self.fixups.push((Fixup::Branch(self.pc()), self.label(merge)));
        self.emit(Op::Jump, []);
        Ok(())
    }

    /// Has the instruction that computes `from` write the phi itself, if nothing after it reads the old value.
    fn compute_in_place(&mut self, phi: Slot, from: Slot) -> bool {
        if !self.slots.has_one_use(from) {
            return false;
        }
        for instr in self.program.code[self.block_start as usize..].iter_mut().rev().take(COALESCING_WINDOW) {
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
                self.emit(Op::Move, [to, from]);
                readers.entry(from).and_modify(|count| *count -= 1);
                to = from;
            }
        }
        for (first, _) in moves {
            if sources.contains_key(&first) {
                let (saved, mut to) = (self.slots.scratch[1], first);
                self.emit(Op::Move, [saved, first]);
                while let Some(from) = sources.remove(&to) {
                    self.emit(Op::Move, [to, if from == first { saved } else { from }]);
                    to = from;
                }
            }
        }
    }
}
