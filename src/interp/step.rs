//! The step loop. It handles the common case of each instruction, and leaves any other to the machine.

use super::heap::array_size;
use super::instr::{Op, compute};
use super::machine::{Frame, MAX_ARGUMENTS, MAX_FRAMES, Machine};
use super::program::{Program, Target};

impl Machine<'_> {
    /// Runs until the steps run out or the instruction at `self.pc` needs more than this loop does.
    pub(super) fn step_while_common(&mut self) {
        let Machine { program, heap, stack, frames, globals, .. } = self;
        let Program { code, tallies, functions, methods, sites, switches, classes, .. } = &mut **program;
        let (code, tallies, stack) = (&code[..], &mut tallies[..], &mut stack[..]);
        let (mut pc, mut base, mut fuel) = (self.pc as usize, self.base, self.fuel);
        let mut slots = &mut stack[base..];

        loop {
            let instr = &code[pc];
            macro_rules! slot {
                ($operand:ident) => {
                    slots[instr.$operand as usize]
                };
            }
            macro_rules! or_leave {
                ($option:expr) => {{
                    let Some(value) = $option else { break };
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
            macro_rules! load {
                ($place:ident, $position:expr, $ty:ty) => {
                    slot!(a) = <$ty>::from_le_bytes(*or_leave!(heap.$place(slot!(b), $position))) as u64
                };
            }
            macro_rules! store {
                ($place:ident, $position:expr, $ty:ty) => {
                    *or_leave!(heap.$place(slot!(b), $position)) = (slot!(a) as $ty).to_le_bytes()
                };
            }
            macro_rules! call {
                ($site:ident, $method:expr) => {{
                    let function = or_leave!(methods[$method as usize].function);
                    let callee = &functions[function as usize];
                    let (own, size) = (instr.c as usize, callee.frame_size as usize);
                    if own + size + MAX_ARGUMENTS > slots.len() || frames.len() >= MAX_FRAMES {
                        break;
                    }
                    let (caller_slots, callee_slots) = slots.split_at_mut(own);
                    for (parameter, argument) in callee_slots.iter_mut().zip(&$site.args) {
                        *parameter = caller_slots[*argument as usize];
                    }
                    callee_slots[size - callee.constants.len()..size].copy_from_slice(&callee.constants);
                    frames.push(Frame { call: pc as u32, caller_base: base as u32, function });
                    base += own;
                    slots = callee_slots;
                    jump!(callee.entry)
                }};
            }

            match instr.op {
                Op::Jump => jump!(instr.d),
                Op::IfEqual => jump_if!(slot!(a) == slot!(b)),
                Op::IfNotEqual => jump_if!(slot!(a) != slot!(b)),
                Op::IfLess => jump_if!((slot!(a) as i64) < slot!(b) as i64),
                Op::IfNotLess => jump_if!(slot!(a) as i64 >= slot!(b) as i64),
                Op::IfBelow => jump_if!(slot!(a) < slot!(b)),
                Op::IfNotBelow => jump_if!(slot!(a) >= slot!(b)),
                Op::Switch => {
                    let table = &switches[instr.b as usize];
                    let found = table.cases.binary_search_by_key(&(slot!(a) as i64), |(key, _)| *key);
                    jump!(found.map_or(table.default, |index| table.cases[index].1))
                }

                Op::Call => {
                    let site = &sites[instr.b as usize];
                    let (Target::Static(method) | Target::Direct(method)) = site.target else { break };
                    call!(site, method)
                }
                Op::CallVirtual => {
                    let site = &sites[instr.b as usize];
                    let Target::Virtual(_, selector) = site.target else { break };
                    let class = &classes[heap.entry(slot!(d)).class];
                    call!(site, or_leave!(class.vtable.get(selector as usize).copied().flatten()))
                }
                Op::Return => {
                    let result = slot!(a);
                    let frame = or_leave!(frames.pop());
                    (pc, base) = (frame.call as usize, frame.caller_base as usize);
                    slots = &mut stack[base..];
                    slots[code[pc].a as usize] = result;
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
                Op::SetElement64 => store!(element, slot!(c), i64),
                Op::Length => {
                    let entry = heap.entry(slot!(b));
                    if entry.size == 0 {
                        break;
                    }
                    slot!(a) = entry.length.into();
                }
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
                Op::New => slot!(a) = or_leave!(heap.try_allocate(instr.b, 0, instr.c as usize)),
                Op::NewArray => {
                    let (_, element) = or_leave!(classes[instr.b].element);
                    let length = or_leave!(u32::try_from(slot!(c)).ok());
                    let size = array_size(element, length);
                    slot!(a) = or_leave!(heap.try_allocate(instr.b, length, size));
                    fuel -= Machine::steps_for(size);
                }

                Op::Builtin | Op::Unwind | Op::Link | Op::Observe => break,
                _ => compute(instr, slots),
            }
            pc += 1;
        }
        (self.pc, self.base, self.fuel) = (pc as u32, base, fuel);
    }
}
