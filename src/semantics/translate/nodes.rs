//! The instructions for a floating node, or for one that control passes straight through.

use super::{OBJECT_CONSTRUCTOR, Translator};
use crate::ir::{IllFormed, Kind, Position};
use crate::semantics::code::{Builtin, Op, Ordered, Slot, Target};
use crate::semantics::layout::method_pointer;
use crate::semantics::stop::{Crash, Gap};
use crate::semantics::view::{Dispatch, Operand, View, event, unchecked_inputs};

impl<'a> Translator<'a> {
    /// The node, and in traced code the ordered event that it is.
    pub(super) fn node_with_event(&mut self, at: Position, view: &View<'a>) -> Result<(), IllFormed> {
        let found = match view {
            _ if !self.out.code.is_traced => None,
            View::Invoke { method, arguments, .. } => Ordered::of_call(self.method, method)
                .map(|event| (event, arguments.iter().skip(1).take(2).map(|at| Operand::Node(*at)).collect())),
            _ => event(self.graph, at),
        };
        let Some((event, place)) = found else { return self.node(at, view) };
        let place: Vec<_> = place.into_iter().map(|operand| self.operand(operand)).collect();
        self.out.before_access(Some(event), &place);
        self.node(at, view)?;
        self.out.after_access(Some(event), &place);
        Ok(())
    }

    pub(super) fn node(&mut self, at: Position, view: &View<'a>) -> Result<(), IllFormed> {
        let result = self.slots.of(at);
        for input in unchecked_inputs(self.graph, at) {
            self.stop_if_zero(self.slots.of(input), Crash::UncheckedNull.into());
        }
        match *view {
            View::Nothing | View::Parameter(_) | View::Number(_) | View::Phi | View::Same(_) => {}
            View::Unsupported(ref form) => {
                let node = self.graph.nodes[at].id;
                self.out.stop(Gap::Node { form: form.clone(), node, method: self.method.into() }.into());
            }
            View::Unknown(ref kind) => {
                let node = self.graph.nodes[at].id;
                self.out.stop(Gap::UnknownNode { kind: kind.clone(), node, method: self.method.into() }.into());
            }
            View::Object(ref value) => self.out.object(result, value.clone()),
            View::MethodPointer(name) => {
                let pointer = method_pointer(self.out.symbols.method(name));
                let pointer = self.out.constant(pointer);
                self.out.emit(Op::Move, [result, pointer]);
            }
            View::Compute(ref computation) => self.compute(result, computation),
            View::Either(sides) => self.either(result, sides),
            View::InstanceOf { object, class, exact, admits_null } => {
                self.instance_of([result, self.slots.of(object)], class, exact, admits_null);
            }

            View::Field { field, object: Some(object), stored, .. } => self.instance_field(at, field, object, stored),
            View::Field { field, full_name, object: None, stored } => {
                self.static_field(at, full_name, field.ty, stored)
            }
            View::Element { array, index, ty, stored, checked } => {
                self.element(at, [array, index], ty, stored, checked)
            }
            View::Length(array) => self.length(result, array),
            View::Address { base, index, offset } => self.address(result, base, index, offset),
            View::Memory { address, ty, stored, traps, widened } => {
                self.memory([at, address], ty, stored, traps, widened)
            }

            View::New { class, filled } => {
                self.out.new_instance(result, class);
                self.unfill_unless(filled, result);
            }
            View::NewArray { element, length, filled } => {
                self.out.new_array(result, element, self.slots.of(length));
                self.unfill_unless(filled, result);
            }
            View::Box(ty, value) => self.boxed(result, ty, value),
            View::Commit(ref objects) => self.commit(result, objects),
            View::Committed { commit, index } => {
                self.out.emit(Op::Move, [result, self.slots.of(commit) + index as Slot])
            }

            View::Invoke { method, dispatch, ref arguments } => self.invoke(at, method, dispatch, arguments),
            View::Meaning { method, ref operands, .. } => {
                let args: Vec<_> = operands.iter().map(|operand| self.operand(*operand)).collect();
                let target = Target::Static(self.out.symbols.method(method));
                self.call(at, target, &args);
            }
            View::Builtin { builtin, ref operands, null_check } => {
                null_check.into_iter().for_each(|object| self.null_check(object));
                self.builtin(at, builtin, operands);
            }
            View::ForwardCopy(builtin, ref operands) => {
                let [none, one] = [0, 1].map(Operand::Number);
                match operands[..] {
                    [from, to, count, size] => {
                        self.builtin(at, Builtin::RequireForwards, &[none, from, none, to, count, size]);
                    }
                    [source, from, destination, to, count, _] => {
                        self.builtin(at, Builtin::RequireForwards, &[source, from, destination, to, count, one]);
                    }
                    _ => return Err(self.graph.broken(at, "has other `arguments` than a copy takes")),
                }
                self.builtin(at, builtin, operands);
            }
            View::Test(builtin, ref operands) => self.builtin(at, builtin, operands),

            View::Guard { condition, fails_on, reason } => {
                let stub = self.deoptimization(reason);
                self.branch_on(condition, fails_on, stub)?;
            }
            View::NullCheck(object) => self.deoptimize_if_zero(object, "NullCheckException"),
            View::Crash(ref crash) => self.out.stop(crash.clone().into()),
            View::Exit(_) => return Err(self.graph.broken(at, "must be the last node of its block")),
        }
        Ok(())
    }

    fn unfill_unless(&mut self, filled: bool, object: Slot) {
        if !filled {
            self.out.builtin(Builtin::Unfill, self.out.scratch[0], &[object]);
        }
    }

    /// Both sides are evaluated, which is safe because no condition can fail.
    fn either(&mut self, result: Slot, sides: [(Position, bool); 2]) {
        let [x, y] = [0, 1].map(|side| match sides[side] {
            (condition, false) => self.slots.of(condition),
            (condition, true) => {
                self.is_zero(self.out.scratch[side], self.slots.of(condition));
                self.out.scratch[side]
            }
        });
        self.out.emit(Op::Or, [result, x, y]);
    }

    fn is_zero(&mut self, result: Slot, value: Slot) {
        let zero = self.out.constant(0);
        self.out.emit(Op::Equal, [result, value, zero]);
    }

    fn instance_of(&mut self, [result, object]: [Slot; 2], class: &str, exact: bool, admits_null: bool) {
        let (class, [matches, is_null]) = (self.out.classes.id(class), self.out.scratch);
        let op = if exact { Op::ExactlyOf } else { Op::InstanceOf };
        self.out.emit(op, [if admits_null { matches } else { result }, object, class]);
        if admits_null {
            self.is_zero(is_null, object);
            self.out.emit(Op::Or, [result, matches, is_null]);
        }
    }

    /// The null check that is implicit in a node whose input may be null.
    fn null_check(&mut self, object: Position) {
        if !self.graph.is_non_null(object) {
            self.deoptimize_if_zero(object, "NullCheckException");
        }
    }

    fn invoke(&mut self, at: Position, name: &str, dispatch: Dispatch, arguments: &[Position]) {
        let method = self.out.symbols.method(name);
        let target = match dispatch {
            Dispatch::Static => Target::Static(method),
            Dispatch::Virtual => self.out.symbols.virtual_target(method),
            Dispatch::Direct => {
                self.null_check(arguments[0]);
                Target::Direct(method)
            }
        };
        let args: Vec<_> = arguments.iter().map(|argument| self.slots.of(*argument)).collect();
        // The commonest models need not leave the step loop.
        match (name, &args[..]) {
            (OBJECT_CONSTRUCTOR, _) => self.out.order(Some(Ordered::RegisterFinalizer), &args),
            ("java.lang.Math.sqrt(D)D" | "java.lang.StrictMath.sqrt(D)D", &[x]) => {
                self.out.emit(Op::SqrtDouble, [self.slots.of(at), x]);
            }
            _ => self.call(at, target, &args),
        }
    }

    fn builtin(&mut self, at: Position, builtin: Builtin, operands: &[Operand]) {
        let args: Vec<_> = operands.iter().map(|operand| self.operand(*operand)).collect();
        self.call(at, Target::Builtin(builtin), &args);
    }

    /// An exception goes to the node's exception edge, if it has one.
    fn call(&mut self, at: Position, target: Target, args: &[Slot]) {
        let handler = self.graph.exception_edge(at).map(|edge| {
            let is_object = self.graph.is(edge, Kind::ExceptionObject);
            (self.label(edge), if is_object { self.slots.of(edge) } else { self.out.scratch[0] })
        });
        self.out.call(target, self.slots.of(at), args, handler);
    }
}
