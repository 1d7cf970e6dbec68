//! The builtins on terms. One that has no meaning here is an unknown effect, like a call.

use super::executor::{Executor, Frame};
use super::heap::Change;
use super::instructions::truth;
use super::state::State;
use super::values::{any_value, in_slot, java_type, tag};
use super::world::null;
use crate::interp::code::{Builtin, Pc, Raised, VmField};
use crate::ir::JavaType;
use crate::prove::term::{Operator, Symbol, Term};

fn class_raised(raised: Raised) -> &'static str {
    match raised {
        Raised::NullPointer => "java.lang.NullPointerException",
        Raised::OutOfBounds | Raised::IntrinsicOutOfBounds => "java.lang.ArrayIndexOutOfBoundsException",
        Raised::ClassCast => "java.lang.ClassCastException",
        Raised::ArrayStore => "java.lang.ArrayStoreException",
        Raised::NegativeSize => "java.lang.NegativeArraySizeException",
        Raised::DivisionByZero | Raised::IntOverflow | Raised::LongOverflow => "java.lang.ArithmeticException",
        Raised::IncompatibleClassChange => "java.lang.IncompatibleClassChangeError",
        Raised::NotAnArray | Raised::NegativeLength => "java.lang.IllegalArgumentException",
    }
}

impl Executor<'_, '_> {
    /// The builtin's result, unless it is an unknown effect.
    pub(super) fn builtin(
        &mut self,
        frame: &mut Frame,
        pc: Pc,
        state: &mut State,
        builtin: Builtin,
        args: &[Term],
    ) -> Option<Term> {
        use Builtin::*;
        let nothing = Term::word(0);
        let operands: [Term; 5] = std::array::from_fn(|index| args.get(index).copied().unwrap_or(nothing));
        let [first, second, ..] = operands.map(|operand| operand.low(32));
        let result = match builtin {
            Unsupported => {
                let reason = self.library.symbols.texts[first.constant()? as usize].clone();
                self.give_up_if(state, true.into(), &reason);
                nothing
            }
            Crash => {
                self.crash_if(state, true.into());
                nothing
            }
            Deoptimize => {
                self.deoptimize_if(frame, pc, state, true.into());
                nothing
            }

            ClassOf => state.path.decide(first.is_zero()).choose(null(), self.class_of(first)),
            ClassNumber => first,
            HubOfClass => self.library.world.is_primitive(first).choose(null(), first),
            ComponentType => self.library.world.component(first),
            ClassIsArray => truth(!self.library.world.component(first).is_zero()),
            ObjectIsArray => {
                let class = self.class_of(first);
                truth(!first.is_zero() & !self.library.world.component(class).is_zero())
            }
            InstanceOf => {
                let matches = truth(self.is_instance(second, first, operands[2] != nothing));
                (first.is_zero() | second.is_zero()).choose(operands[3], matches)
            }
            IsAssignableFrom => {
                truth(!first.is_zero() & !second.is_zero() & self.library.world.is_subtype(second, first))
            }
            StoreCheck => {
                let class = self.class_of(first);
                let element = self.library.world.component(class);
                let fails = !first.is_zero() & !second.is_zero() & !self.is_instance(second, element, false);
                self.deoptimize_if(frame, pc, state, fails);
                nothing
            }

            Lock => self.lock(state, first, 1),
            Unlock => {
                let held = self.memory.held(state.heap, first);
                self.crash_if(state, held.is_zero());
                self.lock(state, first, -1)
            }
            Raise(raised) => self.raise(raised, [first, second]),
            LastCaught | ReadVm(VmField::Exception) => state.current(state.last_caught),
            Math(function) => any_value(Symbol("math", function as u32), &operands[..2], JavaType::Double),
            Unfill => {
                self.memory.made(first)?.seed = Some(tag("unfilled"));
                nothing
            }
            LayoutHelper => any_value(Symbol("layout", 0), &[first], JavaType::Int),
            LoadMethod => self.selected(first, second.constant()? as u32),

            ReadVm(VmField::Ignored) | WriteVm(VmField::Ignored | VmField::Exception) => nothing,
            ReadVm(VmField::Hub) if let (Operator::Address, [class, ..]) = operands[0].parts() => {
                self.library.world.is_primitive(class).choose(null(), class)
            }
            ObjectOfWord
                if let (Operator::Address, [object, offset, _]) = operands[0].parts()
                    && offset == nothing =>
            {
                object
            }
            ReadVm(_) | WriteVm(_) | ObjectOfWord | StackMemory => {
                self.give_up_at(frame, pc, state, true.into(), "of the VM's own data");
                nothing
            }
            Load | LoadNormalized | Store | CompareAndSet | Exchange | GetAndAdd | GetAndSet => {
                self.raw(frame, pc, state, builtin, operands).unwrap_or(nothing)
            }
            _ => return None,
        };
        Some(result.zero_extend(64))
    }

    pub(super) fn lock(&mut self, state: &mut State, object: Term, count: i16) -> Term {
        self.memory.change(&mut state.heap, Change::Lock { object, count: Term::bits(16, count as u128) });
        Term::word(0)
    }

    /// The exception's content is an unknown function of what its message is made of.
    fn raise(&mut self, raised: Raised, [first, second]: [Term; 2]) -> Term {
        let first = if matches!(raised, Raised::ClassCast | Raised::ArrayStore) { self.class_of(first) } else { first };
        let seed = any_value(Symbol("raised", raised as u32), &[first, second], JavaType::Long);
        self.memory.allocate(self.library.world.class(class_raised(raised)), Term::bits(32, 0), Some(seed))
    }

    fn raw(
        &mut self,
        frame: &mut Frame,
        pc: Pc,
        state: &mut State,
        builtin: Builtin,
        operands: [Term; 5],
    ) -> Option<Term> {
        let [ty, object, offset, first, second] = operands;
        let ty = java_type(ty.constant()? as u64);
        let place @ [object, _] = self.locate(frame, pc, state, object.low(32).address(offset), ty)?;
        let (class, class_objects) = (self.class_of(object), self.library.world.class("java.lang.Class"));
        self.give_up_at(frame, pc, state, object.is_zero() | class.equals(class_objects), "outside an ordinary object");
        frame.is_handed_in = true;
        let found = self.load(state, place, ty);
        let is_expected = found.equals(in_slot(first, ty));
        match builtin {
            Builtin::Store | Builtin::GetAndSet => self.store(state, place, ty, first, true.into()),
            Builtin::GetAndAdd => self.store(state, place, ty, found + first, true.into()),
            Builtin::CompareAndSet | Builtin::Exchange => self.store(state, place, ty, second, is_expected),
            _ => {}
        }
        Some(match builtin {
            Builtin::CompareAndSet => truth(is_expected),
            Builtin::LoadNormalized if ty == JavaType::Boolean => truth(!found.is_zero()),
            _ => found,
        })
    }
}
