//! The instructions for fields, array elements and addresses.

use super::Translator;
use crate::ir::{FieldName, JavaType, Position};
use crate::semantics::code::{BOUNDS_CHECKED, Builtin, Global, NULL_CHECKED, Op, Slot, TypeQuestion};
use crate::semantics::layout::CLASS_DATA;
use crate::semantics::view::{Base, Checked, Operand, Widened};

impl Translator<'_> {
    fn null_claim(&self, object: Position) -> u32 {
        if self.graph.is_non_null(object) { NULL_CHECKED } else { 0 }
    }

    pub(super) fn instance_field(
        &mut self,
        at: Position,
        field: FieldName,
        object: Position,
        stored: Option<Position>,
    ) {
        let [op, _] = if stored.is_some() { Op::stores(field.ty.size()) } else { Op::loads(field.ty) };
        let value = self.slots.of(stored.unwrap_or(at));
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
        let (op, value) = (self.out.element_op(ty, stored.is_some()), self.slots.of(stored.unwrap_or(at)));
        if stored.is_some() && ty == JavaType::Ref && !checked.stored_type {
            self.out.builtin(
                Builtin::Type(TypeQuestion::StoreCheck),
                self.out.scratch[0],
                &[self.slots.of(array), value],
            );
        }
        let claims = self.null_claim(array) | if checked.bounds { BOUNDS_CHECKED } else { 0 };
        self.out.emit(op, [value, self.slots.of(array), self.slots.of(index), claims]);
    }

    pub(super) fn length(&mut self, result: Slot, array: Position) {
        self.out.emit(Op::Length, [result, self.slots.of(array), 0, self.null_claim(array)]);
    }

    pub(super) fn memory(
        &mut self,
        [at, address]: [Position; 2],
        ty: JavaType,
        stored: Option<Position>,
        traps: bool,
        widened: Option<Widened>,
    ) {
        let (op, value) = (Op::by_address(ty)[usize::from(stored.is_some())], self.slots.of(stored.unwrap_or(at)));
        self.out.emit(op, [value, self.slots.of(address), 0, if traps { 0 } else { NULL_CHECKED }]);
        if let Some(Widened { bits }) = widened {
            self.out.zero_extend(value, value, bits);
        }
    }

    pub(super) fn address(&mut self, result: Slot, base: Base, index: Option<(Position, u32)>, offset: Operand) {
        let (mut offset, sum) = (self.operand(offset), self.out.scratch[1]);
        if let Some((index, scale)) = index {
            let mut scaled = self.slots.of(index);
            if scale != 1 {
                let scale = self.out.constant(scale.into());
                self.out.emit(Op::Mul64, [sum, std::mem::replace(&mut scaled, sum), scale]);
            }
            self.out.emit(Op::Add64, [sum, scaled, std::mem::replace(&mut offset, sum)]);
        }
        match base {
            Base::Object(object) => self.out.emit(Op::AddressOf, [result, self.slots.of(object), offset]),
            Base::Hub(hub) => {
                // A null hub stays a small address.
                let (hub, skipped) = (self.slots.of(hub), self.out.scratch[0]);
                let [class_data, zero] = [CLASS_DATA, 0].map(|bits| self.out.constant(bits));
                self.out.emit(Op::Select, [skipped, hub, class_data, zero]);
                self.out.emit(Op::Add64, [sum, offset, skipped]);
                self.out.emit(Op::AddressOf, [result, hub, sum]);
            }
            Base::Word(word) => {
                let word = self.operand(word);
                self.out.emit(Op::Add64, [result, word, offset]);
            }
        }
    }
}
