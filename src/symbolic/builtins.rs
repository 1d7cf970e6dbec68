//! The builtins on terms. One that has no meaning here is an unknown effect, like a call.

use super::accesses::is_flag_of_vm;
use super::executor::{Executor, Frame};
use super::obstacle::Unmodelled;
use super::state::State;
use super::term::{Operator, Symbol, Term};
use super::values::{any_value, tag};
use super::world::null;
use crate::ir::JavaType;
use crate::semantics::code::{Builtin, Ordered, Pc, Raised, RawAccess, VmField, type_operand};
use crate::semantics::layout::CLASS_NAME;
use crate::semantics::rules::accesses::{Access, check_address, check_forwards};
use crate::semantics::rules::{Domain, locks, raw, types};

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
            Stop(number) => {
                self.stop_if(frame, pc, state, true.into(), self.library.symbols.stops[number as usize].clone());
                nothing
            }
            Type(question) => {
                let [first, second, is_exact, if_null, _] = operands;
                self.by_rule(frame, pc, state, |point| {
                    types::answer(point, question, [first, second, if_null], is_exact != nothing)
                })
            }
            ClassNumber => first,
            Raw(kind) => self.raw(frame, pc, state, kind, operands).unwrap_or(nothing),

            Order(event) => {
                self.order(state, event, args);
                nothing
            }
            Checkpoint => {
                self.pass_checkpoint(frame, pc, state);
                nothing
            }
            LoopHeader => unreachable!("a proof starts at the loop"),
            Anchor => {
                self.pass_anchor(frame, pc, state);
                nothing
            }
            Undefined => self.free_choice().choose(operands[0], operands[1]),
            RequireForwards => {
                let [source, from, destination, to, count] = operands;
                let [(source, from), (destination, to)] = [(source, from), (destination, to)].map(|(object, at)| {
                    if let (Operator::Address, [base, offset, _]) = at.parts() {
                        (base, offset)
                    } else {
                        (object.low(32), at)
                    }
                });
                let range = [source, from, destination, to, count * args[5]];
                self.by_rule(frame, pc, state, |point| check_forwards(point, range).map(|()| nothing))
            }

            Lock | LockByStub => {
                self.order(state, Ordered::Lock, &operands[..1]);
                self.by_rule(frame, pc, state, |point| {
                    point.add_lock(operands[0]);
                    Ok(nothing)
                })
            }
            Unlock => {
                self.by_rule(frame, pc, state, |point| locks::unlock(point, operands[0]));
                self.order(state, Ordered::Unlock, &operands[..1]);
                nothing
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
            ReadVm(VmField::Hub)
                if let (Operator::Address, [class, offset, _]) = operands[0].parts()
                    && self.library.world.is_vm_field("Class._klass", offset) =>
            {
                self.library.world.is_primitive(class).choose(null(), class)
            }
            ObjectOfWord
                if let (Operator::Address, [object, offset, _]) = operands[0].parts()
                    && offset == nothing =>
            {
                object
            }
            ReadVm(_) | WriteVm(_) | ObjectOfWord | HubOfNumber | StackMemory | SwapLockWord => {
                self.give_up_at(frame, pc, state, true.into(), Unmodelled::VmData);
                nothing
            }

            // These depend on the VM, other threads or the clock.
            InlinedCallerClass | IdentityHash | Notify | NotifyAll | NanoTime | CurrentTimeMillis | CallPointer => {
                return None;
            }
            // These make or test an object of a class that is only known at run time.
            Instantiate | RequireInstantiable | NewArray | NewMultiArray | NewArrayOfClass | NewMultiArrayOfClass
            | Clone | CopyOf | IsSecondarySupertype => return None,
            // These write a range of memory, which the history of the heap has no entry for.
            ArrayCopy | TryArrayCopy | CopyElements | CopyRun | CopyCasting | CopyMemory | FillMemory | ZeroMemory
            | RegionFill | Inflate | Compress | MultiplyToLen | MulAdd => return None,
            // These read such a range.
            RegionsEqual | RegionsCompare | RegionsMismatch | RegionIndexOf | RegionHash | CountPositives
            | UpdateChecksum(_) => return None,
        };
        Some(result.zero_extend(64))
    }

    /// The exception's content is an unknown function of what its message is made of.
    fn raise(&mut self, raised: Raised, [first, second]: [Term; 2]) -> Term {
        let first = if matches!(raised, Raised::ClassCast | Raised::ArrayStore) { self.class_of(first) } else { first };
        let seed = any_value(Symbol("raised", raised as u32), &[first, second], JavaType::Long);
        self.memory.allocate(self.library.world.class(raised.class()), Term::bits(32, 0), Some(seed))
    }

    fn raw(
        &mut self,
        frame: &mut Frame,
        pc: Pc,
        state: &mut State,
        kind: RawAccess,
        [ty, object, offset, first, second]: [Term; 5],
    ) -> Option<Term> {
        let ty = type_operand(ty.constant()? as u64);
        if matches!(kind, RawAccess::Load | RawAccess::LoadNormalized)
            && is_flag_of_vm(object.low(32).address(offset), ty)
        {
            return Some(Term::word(0));
        }
        let place @ [object, offset] = self.locate(frame, pc, state, object.low(32).address(offset), ty)?;
        // An intrinsic that names its array does not mean native memory by null.
        if self.library.node_at(frame.function, pc).is_some_and(|node| node.accesses_element()) {
            self.crash_if(state, object.is_zero());
        }
        let (class, class_objects) = (self.class_of(object), self.library.world.class(CLASS_NAME));
        self.give_up_at(frame, pc, state, object.is_zero() | class.equals(class_objects), Unmodelled::SpecialObject);
        frame.read_from = Some(object);
        let size = self.size_of(object);
        let access =
            if matches!(kind, RawAccess::Load | RawAccess::LoadNormalized) { Access::Read } else { Access::Write };
        Some(self.by_rule(frame, pc, state, |point| {
            check_address(point, [size, offset], ty, access)?;
            raw::access(point, kind, place, ty, [first, second])
        }))
    }
}
