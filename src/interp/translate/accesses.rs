//! The instructions for fields, array elements and addresses.

use super::Translator;
use crate::interp::code::{BOUNDS_CHECKED, Builtin, Global, NULL_CHECKED, Op, Slot};
use crate::interp::view::{Base, Checked, Operand};
use crate::ir::{FieldName, JavaType, Position};

impl Translator<'_> {
    fn null_claim(&self, object: Position) -> u32 {
        if self.graph.is_non_null(object) { NULL_CHECKED } else { 0 }
    }

    /// The operations on a field and on an element, and the slot that they load or store.
    fn access(&self, at: Position, ty: JavaType, stored: Option<Position>) -> ([Op; 2], Slot) {
        (if stored.is_some() { Op::stores(ty.size()) } else { Op::loads(ty) }, self.slots.of(stored.unwrap_or(at)))
    }

    pub(super) fn instance_field(
        &mut self,
        at: Position,
        field: FieldName,
        object: Position,
        stored: Option<Position>,
    ) {
        let ([op, _], value) = self.access(at, field.ty, stored);
        self.out.field(op, field, [value, self.slots.of(object), self.null_claim(object)]);
    }

    pub(super) fn static_field(&mut self, at: Position, name: &str, ty: JavaType, stored: Option<Position>) {
        let global = self.out.symbols.global(Global::Static(name.into(), ty));
        let (op, value) = match stored {
            Some(value) => (Op::SetGlobal, self.out.as_stored(ty, self.slots.of(value))),
            None => (Op::Global, self.slots.of(at)),
        };
        self.out.emit(op, [value, global]);
    }

    pub(super) fn element(
        &mut self,
        at: Position,
        [array, index]: [Position; 2],
        ty: JavaType,
        stored: Option<Position>,
        checked: Checked,
    ) {
        let ([_, op], value) = self.access(at, ty, stored);
        if stored.is_some() && ty == JavaType::Ref && !checked.stored_type {
            self.out.builtin(Builtin::StoreCheck, self.out.scratch[0], &[self.slots.of(array), value]);
        }
        let claims = self.null_claim(array) | if checked.bounds { BOUNDS_CHECKED } else { 0 };
        self.out.emit(op, [value, self.slots.of(array), self.slots.of(index), claims]);
    }

    pub(super) fn length(&mut self, result: Slot, array: Position) {
        self.out.emit(Op::Length, [result, self.slots.of(array), 0, self.null_claim(array)]);
    }

    pub(super) fn address(&mut self, result: Slot, base: Base, index: Option<(Position, u32)>, offset: Operand) {
        let mut offset = self.operand(offset);
        if let Some((index, scale)) = index {
            let (sum, scale) = (self.out.scratch[1], self.out.constant(scale.into()));
            self.out.emit(Op::Mul64, [sum, self.slots.of(index), scale]);
            self.out.emit(Op::Add64, [sum, sum, std::mem::replace(&mut offset, sum)]);
        }
        match base {
            Base::Object(object) => self.out.builtin(Builtin::Address, result, &[self.slots.of(object), offset]),
            Base::Word(word) => self.out.emit(Op::Add64, [result, self.slots.of(word), offset]),
        }
    }
}
