//! The step loop. It handles the common case of each instruction, and leaves any other to the machine.

use super::{Frame, Machine};
use crate::interp::heap::steps_for;
use crate::interp::vm::Vm;
use crate::semantics::code::{
    Builtin, CONSTANT_BATCH, Code, Instr, Op, Target, TypeQuestion, compress_bits, expand_bits, round_half_up,
    with_computations,
};
use crate::semantics::layout::{Cell, address, sign_extend, split_address};

/// Unless a program is wide, its frames fit in this many slots. The loop then sees a window of just that size and
/// indexes it with 16 bits, so that the compiler drops the bounds checks.
pub(super) const WINDOW: usize = 1 << 16;

#[inline(always)]
fn index<const WIDE: bool>(slot: u32) -> usize {
    if WIDE { slot as usize } else { slot as u16 as usize }
}

#[inline(always)]
fn window<const WIDE: bool>(stack: &mut [u64], base: usize) -> &mut [u64] {
    if WIDE { &mut stack[base..] } else { &mut stack[base..][..WINDOW] }
}

/// One `match` on an operation, with the given arms and one for each computation.
macro_rules! dispatch {
    (
        { $op:expr, $instr:ident, $slots:ident; $($arms:tt)* }
        $($name:ident($x:ident: $xt:ty $(, $y:ident: $yt:ty $(, $z:ident: $zt:ty)?)?) = $result:expr;)*
    ) => {
        match $op {
            $(Op::$name => {
                let $x = <$xt>::from_slot($slots[index::<WIDE>($instr.b)]);
                $(let $y = <$yt>::from_slot($slots[index::<WIDE>($instr.c)]);
                $(let $z = <$zt>::from_slot($slots[index::<WIDE>($instr.d)]);)?)?
                $slots[index::<WIDE>($instr.a)] = Cell::into_slot($result);
            })*
            $($arms)*
        }
    };
}

/// Runs a computation that is known when this is inlined.
#[inline(always)]
fn compute<const WIDE: bool>(op: Op, instr: &Instr, slots: &mut [u64]) {
    with_computations!(dispatch! { op, instr, slots; _ => {} });
}

impl Machine<'_> {
    /// top:lift: steps the innermost frame, until the steps run out or the instruction at `self.pc` needs more
    /// than this loop does.
    pub(super) fn step_while_common(&mut self) {
        if self.code.widest_frame as usize > WINDOW { self.step::<true>() } else { self.step::<false>() }
    }

    #[inline(never)]
    fn step<const WIDE: bool>(&mut self) {
        let Machine { code, frames, stack, vm: Vm { heap, globals, classes, symbols, .. }, .. } = self;
        let Code { instrs: code, tallies, functions, sites, switches, claims, .. } = &mut **code;
        let (methods, classes) = (&symbols.methods, &**classes);
        let (code, tallies, stack) = (&code[..], &mut tallies[..], &mut stack[..]);
        let (mut pc, mut base, mut fuel) = (self.pc as usize, self.base, self.vm.fuel);
        let stack_size = stack.len();
        let mut slots = window::<WIDE>(stack, base);

        loop {
            let mut instr = &code[pc];
            macro_rules! slot {
                ($operand:ident) => {
                    slots[index::<WIDE>(instr.$operand)]
                };
            }
            macro_rules! or_leave {
                ($option:expr) => {{
                    let Some(value) = $option else {
                        std::hint::cold_path();
                        break;
                    };
                    value
                }};
            }
            macro_rules! jump {
                ($target:expr) => {{
                    pc = $target as usize;
                    let tally = &mut tallies[pc];
                    tally.hits += 1;
                    fuel -= tally.cost;
                    if fuel < 0 {
                        std::hint::cold_path();
                        break;
                    }
                    continue;
                }};
            }
            macro_rules! jump_if {
                ($condition:expr) => {
                    if $condition {
                        jump!(instr.d)
                    }
                };
            }
            // step:load
            macro_rules! load {
                ($place:ident, $position:expr, $ty:ty) => {
                    slot!(a) = <$ty>::from_le_bytes(*or_leave!(heap.$place(slot!(b), $position))) as u64
                };
            }
            // step:store
            macro_rules! store {
                ($place:ident, $position:expr, $ty:ty) => {
                    *or_leave!(heap.$place(slot!(b), $position)) = (slot!(a) as $ty).to_le_bytes()
                };
            }
            // top:invoke
            macro_rules! call {
                ($site:ident, $method:expr) => {{
                    let function = or_leave!(methods[$method as usize].function);
                    let callee = &functions[function as usize];
                    let (own, size) = (instr.c as usize, callee.frame_size as usize);
                    if base + own + size + WINDOW > stack_size || frames.len() == frames.capacity() {
                        std::hint::cold_path();
                        break;
                    }
                    let (caller_slots, callee_slots) = stack[base..].split_at_mut(own);
                    for (parameter, argument) in callee_slots.iter_mut().zip(&$site.args) {
                        *parameter = caller_slots[*argument as usize];
                    }
                    let constants = callee.constants.as_chunks::<CONSTANT_BATCH>().0;
                    for (place, batch) in
                        callee_slots[size - callee.constants.len()..].as_chunks_mut().0.iter_mut().zip(constants)
                    {
                        // This keeps the loop from becoming a call of `memcpy`, which is slow for so few.
                        *place = *std::hint::black_box(batch);
                    }
                    frames.push(Frame { call: pc as u32, caller_base: base as u32, function });
                    base += own;
                    slots = window::<WIDE>(stack, base);
                    jump!(callee.entry)
                }};
            }

            macro_rules! call_virtual {
                () => {{
                    let site = &sites[instr.b as usize];
                    let Target::Virtual(_, selector) = site.target else { break };
                    let class = &classes[heap.entry(slot!(d)).class];
                    call!(site, or_leave!(class.vtable.get(selector as usize).copied().flatten()))
                }};
            }
            macro_rules! at_address {
                () => {{
                    let (object, offset) = or_leave!(split_address(slot!(b)));
                    *or_leave!(heap.body(object, offset))
                }};
            }
            macro_rules! poke {
                ($ty:ty) => {{
                    let (object, offset) = or_leave!(split_address(slot!(b)));
                    *or_leave!(heap.body(object, offset)) = (slot!(a) as $ty).to_le_bytes()
                }};
            }
            macro_rules! length {
                () => {
                    slot!(a) = or_leave!(Some(heap.entry(slot!(b))).filter(|entry| entry.size != 0)).length.into()
                };
            }
            macro_rules! if_equal {
                () => {
                    jump_if!(slot!(a) == slot!(b))
                };
            }
            macro_rules! if_not_below {
                () => {
                    jump_if!(slot!(a) >= slot!(b))
                };
            }
            // An element that exists needs neither its length looked up nor its bounds tested apart.
            macro_rules! checked_element {
                ($ty:ty) => {{
                    let load = &code[pc + 2];
                    match heap.element_and_length(slot!(b), slots[index::<WIDE>(load.c)]) {
                        Some((element, length)) => {
                            slot!(a) = length.into();
                            slots[index::<WIDE>(load.a)] = <$ty>::from_le_bytes(*element) as u64;
                            pc += 2;
                        }
                        None => length!(),
                    }
                }};
            }
            macro_rules! in_turn {
                ($first:expr, $($next:expr),+) => {{
                    $first;
                    $(pc += 1; instr = &code[pc]; $next;)+
                }};
            }

            with_computations!(dispatch! { instr.op, instr, slots;
                Op::Jump => jump!(instr.d),
                Op::IfEqual => if_equal!(),
                Op::IfNotEqual => jump_if!(slot!(a) != slot!(b)),
                Op::IfLess => jump_if!((slot!(a) as i64) < slot!(b) as i64),
                Op::IfNotLess => jump_if!(slot!(a) as i64 >= slot!(b) as i64),
                Op::IfBelow => jump_if!(slot!(a) < slot!(b)),
                Op::IfNotBelow => if_not_below!(),
                Op::Switch => jump!(switches[instr.b as usize].target(slot!(a) as i64)),

                Op::Call => {
                    let site = &sites[instr.b as usize];
                    let (Target::Static(method) | Target::Direct(method)) = site.target else { break };
                    call!(site, method)
                }
                Op::CallVirtual => call_virtual!(),
                // top:return
                Op::Return => {
                    let result = slot!(a);
                    let frame = or_leave!(frames.pop());
                    (pc, base) = (frame.call as usize, frame.caller_base as usize);
                    slots = window::<WIDE>(stack, base);
                    slots[index::<WIDE>(code[pc].a)] = result;
                }

                Op::LoadI8 => load!(field, instr.c, i8),
                Op::LoadU8 => load!(field, instr.c, u8),
                Op::LoadI16 => load!(field, instr.c, i16),
                Op::LoadU16 => load!(field, instr.c, u16),
                Op::LoadI32 => load!(field, instr.c, i32),
                Op::LoadU32 => load!(field, instr.c, u32),
                Op::Load64 => load!(field, instr.c, i64),
                Op::Store8 => store!(field, instr.c, u8),
                Op::Store16 => store!(field, instr.c, u16),
                Op::Store32 => store!(field, instr.c, u32),
                Op::Store64 => store!(field, instr.c, i64),
                Op::ElementI8 => load!(element, slot!(c), i8),
                Op::ElementU8 => load!(element, slot!(c), u8),
                Op::ElementI16 => load!(element, slot!(c), i16),
                Op::ElementU16 => load!(element, slot!(c), u16),
                Op::ElementI32 => load!(element, slot!(c), i32),
                Op::ElementU32 => load!(element, slot!(c), u32),
                Op::Element64 => load!(element, slot!(c), i64),
                Op::SetElement8 => store!(element, slot!(c), u8),
                Op::SetElement16 => store!(element, slot!(c), u16),
                Op::SetElement32 => store!(element, slot!(c), u32),
                Op::SetElement64 | Op::SetWideReference => store!(element, slot!(c), i64),
                Op::WideReference => {
                    load!(element, slot!(c), u64);
                    slot!(a) &= u64::from(u32::MAX);
                }
                Op::PeekI8 => slot!(a) = i8::from_le_bytes(at_address!()) as u64,
                Op::PeekI16 => slot!(a) = i16::from_le_bytes(at_address!()) as u64,
                Op::PeekI32 => slot!(a) = i32::from_le_bytes(at_address!()) as u64,
                Op::PeekFloat | Op::PeekRef => slot!(a) = u32::from_le_bytes(at_address!()).into(),
                Op::Peek64 => slot!(a) = u64::from_le_bytes(at_address!()),
                Op::Poke8 => poke!(u8),
                Op::Poke16 => poke!(u16),
                Op::Poke32 | Op::PokeRef => poke!(u32),
                Op::Poke64 => poke!(u64),
                Op::Length => length!(),
                Op::Global => slot!(a) = or_leave!(globals.get(instr.b as usize).copied().flatten()),
                Op::SetGlobal => *or_leave!(globals.get_mut(instr.b as usize).and_then(Option::as_mut)) = slot!(a),

                Op::InstanceOf | Op::ExactlyOf => {
                    let supertypes = &classes[heap.entry(slot!(b)).class].supertypes;
                    if supertypes.is_empty() && slot!(b) != 0 {
                        break;
                    }
                    let rank = supertypes.iter().position(|class| *class == instr.c);
                    slot!(a) = rank.is_some_and(|rank| rank == 0 || instr.op == Op::InstanceOf).into();
                }
                // step:newinst
                Op::New => slot!(a) = or_leave!(heap.try_allocate(instr.b, 0, instr.c as usize)),
                Op::NewArray => {
                    let (_, element) = or_leave!(classes[instr.b].element);
                    let length = or_leave!(u32::try_from(slot!(c)).ok());
                    let size = heap.layout.array_size(element, length);
                    slot!(a) = or_leave!(heap.try_allocate(instr.b, length, size));
                    fuel -= steps_for(size);
                }

                Op::CheckThenBounds => in_turn!(if_equal!(), length!(), if_not_below!()),
                Op::CheckThenElementI8 => in_turn!(if_equal!(), checked_element!(i8)),
                Op::CheckThenElementI32 => in_turn!(if_equal!(), checked_element!(i32)),
                Op::CheckThenElementU32 => in_turn!(if_equal!(), checked_element!(u32)),
                Op::CheckThenElement64 => in_turn!(if_equal!(), checked_element!(i64)),
                Op::LengthThenElementI8 => checked_element!(i8),
                Op::LengthThenElementI32 => checked_element!(i32),
                Op::LengthThenElementU32 => checked_element!(u32),
                Op::LengthThenElement64 => checked_element!(i64),
                Op::BoundsThenElementI32 => in_turn!(if_not_below!(), load!(element, slot!(c), i32)),
                Op::BoundsThenElementU32 => in_turn!(if_not_below!(), load!(element, slot!(c), u32)),
                Op::BoundsThenRowOfI32 => {
                    in_turn!(if_not_below!(), load!(element, slot!(c), u32), if_equal!(), checked_element!(i32));
                }
                Op::BoundsThenRowOf64 => {
                    in_turn!(if_not_below!(), load!(element, slot!(c), u32), if_equal!(), checked_element!(i64));
                }
                Op::LengthThenBounds => in_turn!(length!(), if_not_below!()),
                Op::CheckThenLength => in_turn!(if_equal!(), length!()),
                Op::CheckThenLoadI32 => in_turn!(if_equal!(), load!(field, instr.c, i32)),
                Op::CheckThenLoadU32 => in_turn!(if_equal!(), load!(field, instr.c, u32)),
                Op::CheckThenCallVirtual => in_turn!(if_equal!(), call_virtual!()),
                Op::MoveThenJump => in_turn!(compute::<WIDE>(Op::Move, instr, slots), jump!(instr.d)),
                Op::Add32ThenJump => in_turn!(compute::<WIDE>(Op::Add32, instr, slots), jump!(instr.d)),

                Op::Observe => {
                    let value = slot!(a);
                    let is_plainly_instance = |claimed, is_exact: bool| {
                        let class = heap.entry(value).class;
                        class == claimed || !is_exact && classes[class].supertypes.contains(&claimed)
                    };
                    or_leave!(claims[instr.b as usize].is_kept_by(value, is_plainly_instance).then_some(()))
                }
                Op::Builtin => {
                    let site = &sites[instr.b as usize];
                    let (Target::Builtin(Builtin::Type(TypeQuestion::StoreCheck)), &[array, value]) = (site.target, &site.args[..]) else {
                        break;
                    };
                    let [array, value] = [array, value].map(|slot| slots[index::<WIDE>(slot)]);
                    let (element, _) = or_leave!(classes[heap.entry(array).class].element);
                    let supertypes = &classes[heap.entry(value).class].supertypes;
                    if value != 0 && !supertypes.contains(&element) {
                        break;
                    }
                }
                Op::Unwind | Op::Link | Op::Resume => break,
            });
            pc += 1;
        }
        (self.pc, self.base, self.vm.fuel) = (pc as u32, base, fuel);
    }
}
