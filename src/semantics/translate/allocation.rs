//! The instructions for new objects and arrays, boxes, and the allocations that escape analysis commits.

use super::Translator;
use crate::ir::{JavaType, Position};
use crate::semantics::code::{Builtin, NULL_CHECKED, Op, Slot, Target};
use crate::semantics::view::{Committed, Place, Shape};
use rustc_hash::FxHashMap;

impl Translator<'_> {
    pub(super) fn boxed(&mut self, result: Slot, ty: JavaType, value: Position) {
        let class = ty.box_class().unwrap_or_default();
        let method = self.out.symbols.method(&format!("{class}.valueOf({})L{};", ty.letter(), class.replace('.', "/")));
        self.out.call(Target::Static(method), result, &[self.slots.of(value)], None);
    }

    /// Allocates all the objects first, since their entries may refer to each other.
    pub(super) fn commit(&mut self, first: Slot, objects: &[Committed]) {
        let slots: FxHashMap<Position, Slot> = objects.iter().map(|object| object.node).zip(first..).collect();
        for (object, slot) in objects.iter().zip(first..) {
            match object.shape {
                Shape::Instance(class) => self.out.new_instance(slot, class),
                Shape::Box(ty, value) => self.boxed(slot, ty, value),
                Shape::Array { element, length } => {
                    let length = self.out.constant(length as u64);
                    self.out.new_array(slot, element, length);
                }
            }
        }
        for (object, slot) in objects.iter().zip(first..) {
            for entry in &object.entries {
                let value = slots.get(&entry.value).copied().unwrap_or(self.slots.of(entry.value));
                let [store, _] = Op::stores(entry.size);
                match entry.place {
                    _ if self.out.constant_in(value) == Some(0) => {}
                    Place::Field(field) => self.out.field(store, field, [value, slot, NULL_CHECKED]),
                    Place::Offset(offset) => self.out.emit(store, [value, slot, offset, NULL_CHECKED]),
                }
            }
            (0..object.locks).for_each(|_| self.out.builtin(Builtin::Lock, self.out.scratch[0], &[slot]));
        }
    }
}
