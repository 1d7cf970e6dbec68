//! Constants, comparisons and the nodes that combine them.

use super::{Translation, Translator};
use crate::interp::instr::{Op, Slot};
use crate::interp::program::Global;
use crate::ir::{Kind, Position, Sort, Value};

impl Translator<'_> {
    pub(super) fn condition_or_value(&mut self, at: Position, kind: Kind) -> Translation {
        let (node, result) = (&self.graph.nodes[at], self.slots.of(at));
        match kind {
            Kind::Parameter | Kind::LogicConstant => {}
            Kind::Constant | Kind::NonFoldingConstant => self.constant(at)?,
            Kind::ValueProxy => drop(self.operand(at, "value")?),
            Kind::Conditional => {
                let [condition, yes, no] = self.operands(at, ["condition", "trueValue", "falseValue"])?;
                self.emit(Op::Select, [result, condition, yes, no]);
            }
            Kind::IsNull | Kind::LogicNegation => self.is_zero(result, self.operand(at, "value")?),
            // Both sides are evaluated, which is safe because no condition can fail.
            Kind::ShortCircuitOr => {
                let mut sides = self.operands(at, ["x", "y"])?;
                for ((side, scratch), negated) in sides.iter_mut().zip(self.slots.scratch).zip(["xNegated", "yNegated"])
                {
                    if node.flag(negated) {
                        self.is_zero(scratch, std::mem::replace(side, scratch));
                    }
                }
                self.emit(Op::Or, [result, sides[0], sides[1]]);
            }
            _ => self.comparison(at, kind)?,
        }
        Ok(())
    }

    fn is_zero(&mut self, result: Slot, value: Slot) {
        let zero = self.slots.constant(0);
        self.emit(Op::Equal, [result, value, zero]);
    }

    /// A number is in its slot when the frame starts. An object differs from case to case.
    fn constant(&mut self, at: Position) -> Translation {
        let (result, sort) = (self.slots.of(at), self.graph.sorts[at]);
        match (self.graph.nodes[at].value("value"), sort) {
            _ if self.slots.constant_in(result).is_some() => {}
            (Some(object @ (Value::String(_) | Value::Object(_))), Sort::Ref | Sort::Pointer) => {
                let global = self.program.global(Global::Constant(object));
                self.emit(Op::Global, [result, global]);
            }
            (_, Sort::Pointer) => return Err(self.unsupported(at, "of a VM pointer")),
            (_, Sort::Void) => {}
            _ => return Err(self.graph.broken(at, format_args!("has a `value` that is no {sort}")).into()),
        }
        Ok(())
    }

    fn comparison(&mut self, at: Position, kind: Kind) -> Translation {
        use Sort::{Double, Float, Int};
        let (graph, node) = (self.graph, &self.graph.nodes[at]);
        let sort = graph.sorts[graph.input(at, "x")?];
        let (unordered, unordered_order) =
            (node.flag("unorderedIsTrue").into(), if node.flag("isUnorderedLess") { -1 } else { 1 });
        let (op, on_unordered) = match (kind, sort) {
            (Kind::IntegerEquals, Int(_)) | (Kind::ObjectEquals | Kind::PointerEquals, _) => (Op::Equal, None),
            (Kind::IntegerLessThan, Int(_)) => (Op::Less, None),
            (Kind::IntegerBelow, Int(_)) => (Op::Below, None),
            (Kind::IntegerTest, Int(_)) => (Op::NoCommonBits, None),
            (Kind::IntegerNormalizeCompare, Int(_)) if node.flag("unsigned") => (Op::CompareUnsigned, None),
            (Kind::IntegerNormalizeCompare, Int(_)) => (Op::Compare, None),
            (Kind::FloatEquals, Float) => (Op::EqualFloat, None),
            (Kind::FloatEquals, Double) => (Op::EqualDouble, None),
            (Kind::FloatLessThan, Float) => (Op::LessFloat, Some(unordered)),
            (Kind::FloatLessThan, Double) => (Op::LessDouble, Some(unordered)),
            (Kind::FloatNormalizeCompare, Float) => (Op::CompareFloat, Some(unordered_order)),
            (Kind::FloatNormalizeCompare, Double) => (Op::CompareDouble, Some(unordered_order)),
            _ => return Err(graph.broken(at, format_args!("cannot compare {sort}")).into()),
        };
        let [x, y] = self.operands(at, ["x", "y"])?;
        let on_unordered = on_unordered.map_or(0, |value: i64| self.slots.constant(value as u64));
        self.emit(op, [self.slots.of(at), x, y, on_unordered]);
        Ok(())
    }
}
