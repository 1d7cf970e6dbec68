//! The instructions for each bytecode.

use super::Writer;
use crate::ir::{FieldName, JavaType, ObjectId, Value};
use crate::semantics::code::{Builtin, Global, MemoryOrder, Op, Ordered, Raised, Slot, Target, TypeQuestion};
use crate::semantics::stop::Gap;
use crate::semantics::translate::OBJECT_CONSTRUCTOR;
use crate::semantics::view::{Bytecode, Dispatch};

impl Writer<'_> {
    /// `top` is the first of the slots that the bytecode takes from the stack, and where its result goes.
    pub(super) fn operation(&mut self, bytecode: &Bytecode, top: Slot) {
        let (zero, [first, second]) = (self.out.constant(0), self.out.scratch);
        match *bytecode {
            Bytecode::Nothing | Bytecode::Drop(_) => {}
            Bytecode::Number(bits, _) => {
                let constant = self.out.constant(bits);
                self.out.emit(Op::Move, [top, constant]);
            }
            Bytecode::Object(ref value) => self.out.object(top, value.clone()),
            Bytecode::Load { local, .. } => self.out.emit(Op::Move, [top, local]),
            Bytecode::Store { local, .. } => self.out.emit(Op::Move, [local, top]),
            Bytecode::Increment { local, by } => {
                let by = self.out.constant(by as u64);
                self.out.emit(Op::Add32, [local, local, by]);
            }
            Bytecode::Duplicate { size, under } => {
                (top..top + size + under).rev().for_each(|slot| self.out.emit(Op::Move, [slot + size, slot]));
                (top..top + size).for_each(|slot| self.out.emit(Op::Move, [slot, slot + size + under]));
            }
            Bytecode::Swap => [[first, top], [top, top + 1], [top + 1, first]]
                .into_iter()
                .for_each(|slots| self.out.emit(Op::Move, slots)),
            Bytecode::Compute { op, operands: [x, y], constant, .. } => {
                let constant = constant.map_or(zero, |number| self.out.constant(number as u64));
                self.out.emit(op, [top, top, if y == 0 { constant } else { top + x }, constant]);
            }
            Bytecode::Divide { op, size } => {
                self.raise_if(Op::IfEqual, [top + size, zero], Raised::DivisionByZero, &[]);
                self.out.emit(op, [top, top, top + size]);
            }

            Bytecode::Branch { op, operands, swapped, target } => {
                let other = if operands == 2 { top + 1 } else { zero };
                self.out.branch(op, if swapped { [other, top] } else { [top, other] }, self.labels[&target]);
            }
            Bytecode::Goto(target) => self.out.jump(self.labels[&target]),
            Bytecode::Switch { ref cases, default } => {
                let cases = cases.iter().map(|(key, target)| (*key, self.labels[target])).collect();
                self.out.switch(top, cases, self.labels[&default]);
            }
            Bytecode::Return(0) => self.leave(Op::Return, zero),
            Bytecode::Return(_) => {
                let result = self.as_stored(self.result, top);
                self.leave(Op::Return, result);
            }
            Bytecode::Throw => {
                self.null_check(top);
                self.out.emit(Op::Move, [self.exception, top]);
                self.out.jump(self.on_exception);
            }

            Bytecode::Field { field, full_name, is_static: true, writes, is_volatile } => {
                let global = self.out.symbols.global(Global::Static(full_name.into(), field.ty));
                let (op, value) =
                    if writes { (Op::SetGlobal, self.as_stored(field.ty, top)) } else { (Op::Global, top) };
                self.out.ordered(volatile(is_volatile, writes), &[], |out| out.emit(op, [value, global]));
            }
            Bytecode::Field { field, writes, is_volatile, .. } => self.instance_field(field, writes, is_volatile, top),
            Bytecode::Element { ty, writes } => self.element(ty, writes, top),
            Bytecode::Length => {
                self.null_check(top);
                self.out.emit(Op::Length, [top, top]);
            }
            Bytecode::New(class) => self.out.new_instance(top, class),
            Bytecode::NewArray(element) => {
                self.raise_if(Op::IfLess, [top, zero], Raised::NegativeSize, &[top]);
                self.out.new_array(top, element, top);
            }
            Bytecode::NewMultiArray { class, dimensions } => {
                let class = self.out.classes.id(class);
                let operands: Vec<_> =
                    [self.out.constant(class.into())].into_iter().chain(top..top + dimensions).collect();
                self.call(Target::Builtin(Builtin::NewMultiArray), top, &operands);
            }
            Bytecode::InstanceOf(class) => {
                let class = self.out.classes.id(class);
                self.out.emit(Op::InstanceOf, [top, top, class]);
            }
            Bytecode::Cast(class) => {
                let admits_null = self.out.constant(1);
                self.out.object(second, Value::Object(ObjectId::Class(class.into())));
                self.out.builtin(Builtin::Type(TypeQuestion::InstanceOf), first, &[second, top, zero, admits_null]);
                self.raise_if(Op::IfEqual, [first, zero], Raised::ClassCast, &[top, second]);
            }
            Bytecode::Monitor { enters } => {
                self.null_check(top);
                self.out.builtin(if enters { Builtin::Lock } else { Builtin::Unlock }, first, &[top]);
            }
            Bytecode::Invoke { method: OBJECT_CONSTRUCTOR, .. } => {
                self.out.order(Some(Ordered::RegisterFinalizer), &[top])
            }
            Bytecode::Invoke { method, dispatch, ref arguments, ref appendix, result } => {
                let target = self.target(method, dispatch, top);
                let mut args: Vec<_> =
                    arguments.iter().scan(top, |next, size| Some(std::mem::replace(next, *next + size))).collect();
                if let Some(appendix) = appendix {
                    self.out.object(second, appendix.clone());
                    args.push(second);
                }
                let (event, place) = (Ordered::of_call(self.name, method), args.get(1..3).unwrap_or_default());
                self.out.before_access(event, place);
                self.call(target, if result == 0 { first } else { top }, &args);
                self.out.after_access(event, place);
            }
            Bytecode::Unsupported(name) => {
                self.out.stop(Gap::Bytecode { name: name.into(), method: self.name.into() }.into())
            }
        }
    }

    fn target(&mut self, method: &str, dispatch: Dispatch, receiver: Slot) -> Target {
        let method = self.out.symbols.method(method);
        if dispatch != Dispatch::Static {
            self.null_check(receiver);
        }
        match dispatch {
            Dispatch::Static => Target::Static(method),
            Dispatch::Direct => Target::Direct(method),
            Dispatch::Virtual => self.out.symbols.virtual_target(method),
        }
    }

    fn call(&mut self, target: Target, result: Slot, args: &[Slot]) {
        self.call = Some(self.out.pc());
        self.out.call(target, result, args, Some((self.on_exception, self.exception)));
    }

    fn null_check(&mut self, object: Slot) {
        let null = self.out.constant(0);
        self.raise_if(Op::IfEqual, [object, null], Raised::NullPointer, &[]);
    }

    /// The JVM keeps only the lowest bit of a boolean.
    fn as_stored(&mut self, ty: JavaType, value: Slot) -> Slot {
        if ty != JavaType::Boolean {
            return self.out.as_stored(ty, value);
        }
        self.out.zero_extend(value, value, 1);
        value
    }

    fn instance_field(&mut self, field: FieldName, writes: bool, is_volatile: bool, object: Slot) {
        self.null_check(object);
        let (ops, value) = match writes {
            true => (Op::stores(field.ty.size()), self.as_stored(field.ty, object + 1)),
            false => (Op::loads(field.ty), object),
        };
        self.out.ordered(volatile(is_volatile, writes), &[object], |out| out.field(ops[0], field, [value, object, 0]));
    }

    fn element(&mut self, ty: JavaType, writes: bool, array: Slot) {
        let (index, value, [length, test]) = (array + 1, array + 2, self.out.scratch);
        let [zero, one] = [0, 1].map(|number| self.out.constant(number));
        self.null_check(array);
        self.out.emit(Op::Length, [length, array]);
        self.raise_if(Op::IfNotBelow, [index, length], Raised::OutOfBounds, &[index, length]);
        if !writes {
            return self.out.emit(self.out.element_op(ty, false), [array, array, index]);
        }
        if ty == JavaType::Ref {
            self.out.builtin(Builtin::Type(TypeQuestion::ClassOf), test, &[array]);
            self.out.builtin(Builtin::Type(TypeQuestion::ComponentType), test, &[test]);
            self.out.builtin(Builtin::Type(TypeQuestion::InstanceOf), test, &[test, value, zero, one]);
            self.raise_if(Op::IfEqual, [test, zero], Raised::ArrayStore, &[value]);
        } else if ty == JavaType::Byte {
            let (booleans, all_bits) = (self.out.classes.id("boolean[]"), self.out.constant(u64::MAX));
            self.out.emit(Op::ExactlyOf, [test, array, booleans]);
            self.out.emit(Op::Select, [test, test, one, all_bits]);
            self.out.emit(Op::And, [value, value, test]);
        }
        self.out.emit(self.out.element_op(ty, true), [value, array, index]);
    }
}

fn volatile(is_volatile: bool, writes: bool) -> Option<Ordered> {
    is_volatile.then_some(if writes { Ordered::Write } else { Ordered::Read }(MemoryOrder::Volatile))
}
