//! Fields, elements, static fields, and the lowered accesses to them.

use super::executor::{Executor, Frame};
use super::heap::{Change, statics};
use super::obstacle::Unmodelled;
use super::state::State;
use super::term::{Operator, Symbol, Term};
use super::values::{REFERENCE, any_value, in_slot, width};
use super::world::{SUPERCLASS_AT, World};
use crate::ir::{FieldName, JavaType, ObjectId, Value};
use crate::semantics::code::{Global, Instr, Link, Op, Pc};
use crate::semantics::layout::{CLASS_DATA, CLASS_NAME, FIRST_PAGE, FLAGS, HUB};
use crate::semantics::rules::accesses::{Access, check_address, check_field, check_index, check_null};

/// How Graal's names for the VM's data about a class begin.
const CLASS_DATA_NAMES: [&str; 5] = ["Klass::", "InstanceKlass::", "ObjArrayKlass::", "PrimarySupers", "Secondary"];

impl Executor<'_, '_> {
    pub(super) fn access(&mut self, frame: &mut Frame, pc: Pc, instr: Instr, state: &mut State) {
        let Instr { mut op, a, b, c, d } = instr;
        if let Op::Global | Op::SetGlobal = op {
            return match self.library.symbols.globals[b as usize].clone() {
                Global::Constant(value) => state.set(a, self.library.constant(&value)),
                Global::Static(name, _) if let Some(value) = self.library.world.constant_static(&name) => {
                    state.set(a, self.library.constant(value));
                }
                Global::Static(name, ty) => {
                    let place = self.static_place(&name);
                    self.transfer(state, place, ty, a, op == Op::SetGlobal);
                }
            };
        }
        if let Some((ty, writes)) = op.addressed() {
            return self.lowered(frame, pc, state, ty, writes);
        }
        if op.accessed().is_none() && !matches!(op, Op::Link | Op::Length) {
            return self.give_up_at(frame, pc, state, true.into(), Unmodelled::Instruction);
        }
        let (object, mut offset, mut boxed, mut is_laid_out) = (state.reference(b), Term::word(c.into()), None, true);
        self.by_rule(frame, pc, state, |point| check_null(point, object.is_zero(), d));
        if let (Op::Link, Some(Link::Field { op: linked, class, name })) = (op, self.library.code.links.get(c as usize))
        {
            let (class, name) = (*class, name.clone());
            boxed = JavaType::of_box(&self.library.classes[class].name);
            op = *linked;
            let known = self.library.field_offset(class, &name);
            is_laid_out = known.is_some();
            offset = Term::word(known.unwrap_or_else(|| self.library.made_up_offset(class, &name)));
        }
        let Some((ty, is_element, writes)) = op.accessed() else { return state.set(a, self.length_of(object)) };
        frame.read_from = Some(object);
        if is_element {
            let (index, length) = (state.get(c), self.length_of(object));
            self.by_rule(frame, pc, state, |point| check_index(point, [object, length, index], d));
            // An element of 4 bytes may be a float or a reference.
            let stored_as = if ty == JavaType::Ref && !op.is_on_wide_reference() { JavaType::Float } else { ty };
            offset = self.library.world.layout.element_offset(stored_as, index);
        } else if is_laid_out {
            // Escape analysis also fills its arrays by offset.
            let size = if instr.op == Op::Link { self.size_of_instance(object) } else { self.size_of(object) };
            self.by_rule(frame, pc, state, |point| check_field(point, [object, size, offset], ty));
        }
        match boxed.filter(|_| !writes) {
            Some(boxed) => state.set(a, in_slot(self.unbox(state, [object, offset], boxed), ty)),
            None => self.transfer(state, [object, offset], ty, a, writes),
        }
    }

    /// The bytes of an object, taking an array for an empty one.
    fn size_of_instance(&mut self, object: Term) -> Term {
        let class = self.class_of(object);
        self.library.world.size(class, Term::word(0))
    }

    fn static_place(&mut self, field: &str) -> [Term; 2] {
        [statics(), Term::word(8 * self.library.world.field_number(field))]
    }

    /// No call changes a box that others can see.
    fn unbox(&mut self, state: &State, [object, offset]: [Term; 2], ty: JavaType) -> Term {
        object.map_choices(&mut |object| match object.operator() {
            Operator::Private(_) | Operator::Escaped => self.memory.read(state.heap, object, offset, width(ty)),
            _ => World::unbox(object, ty),
        })
    }

    fn transfer(&mut self, state: &mut State, place: [Term; 2], ty: JavaType, slot: u32, writes: bool) {
        if writes {
            self.store(state, place, ty, state.get(slot), true.into());
        } else {
            state.set(slot, self.load(state, place, ty));
        }
    }

    pub(super) fn load(&mut self, state: &State, [object, offset]: [Term; 2], ty: JavaType) -> Term {
        state.current(in_slot(self.memory.read(state.heap, object, offset, width(ty)), ty))
    }

    /// A new object stays private as long as only private objects refer to it.
    pub(super) fn store(
        &mut self,
        state: &mut State,
        [object, offset]: [Term; 2],
        ty: JavaType,
        value: Term,
        when: Term,
    ) {
        let mut value = value.low(width(ty));
        if value.may_be_private() {
            let is_seen = object.map_choices(&mut |object| match self.memory.made(object) {
                Some(made) if made.links.contains(&offset) => false.into(),
                Some(made) => {
                    made.links.push(offset);
                    false.into()
                }
                None => true.into(),
            });
            if !is_seen.is_false() {
                value = is_seen.choose(state.publish(value, when & is_seen, &mut self.memory), state.current(value));
            }
        }
        let object = state.current(object);
        self.memory.change(&mut state.heap, Change::Store { when, object, offset, value });
    }

    /// The object and offset of an address, for the executions in which it is one that suits the type.
    pub(super) fn locate(
        &mut self,
        frame: &Frame,
        pc: Pc,
        state: &mut State,
        address: Term,
        ty: JavaType,
    ) -> Option<[Term; 2]> {
        let (Operator::Address, [object, offset, _]) = address.parts() else {
            self.give_up_at(frame, pc, state, true.into(), Unmodelled::NativeMemory);
            return None;
        };
        if ty.size() > 1 {
            self.give_up_at(frame, pc, state, !offset.low(ty.size().ilog2() as u8).is_zero(), Unmodelled::Unaligned);
        }
        Some([object, offset])
    }

    /// The name of the node's location tells what never changes, and which accesses are to arrays or static fields.
    fn lowered(&mut self, frame: &mut Frame, pc: Pc, state: &mut State, ty: JavaType, writes: bool) {
        let Instr { a, b, d, .. } = self.library.code.instrs[pc as usize];
        let (node, layout) = (self.library.node_at(frame.function, pc), self.library.world.layout);
        let node = node.as_deref();
        let (location, address) = (node.and_then(|node| node.text("location")).unwrap_or(""), state.get(b));
        if is_flag_of_vm(address, ty) && !writes {
            return state.set(a, Term::word(0));
        }
        let is_of_vtable = !writes && node.is_some_and(|node| node.stamp == "ptr method");
        let is_class_data = is_of_vtable || CLASS_DATA_NAMES.iter().any(|start| location.starts_with(start));
        let aligned_as = if is_class_data { JavaType::Byte } else { ty };
        // The offset from a null constant is all that is left of its address.
        let is_small = address.constant().is_some_and(|small| small < FIRST_PAGE.into());
        self.by_rule(frame, pc, state, |point| check_null(point, is_small.into(), d));
        let Some(mut place @ [object, offset]) = self.locate(frame, pc, state, address, aligned_as) else { return };
        let field = FieldName::parse(location.trim_end_matches(":final"));
        // Beyond the first page, an access by null does not trap. `Unsafe` reaches native memory so.
        let is_wild = object.is_zero() & !offset.below(Term::word(FIRST_PAGE));
        match field.is_some() || is_class_data || location.starts_with("Array: ") {
            true => self.crash_if(state, is_wild),
            false => self.give_up_at(frame, pc, state, is_wild, Unmodelled::NativeMemory),
        }
        self.by_rule(frame, pc, state, |point| check_null(point, object.is_zero(), d));
        frame.read_from = Some(object);
        let constant = match (offset.constant(), ty) {
            _ if writes => None,
            _ if is_of_vtable => {
                match settled(state, offset).constant().and_then(|offset| (offset as u64).checked_sub(CLASS_DATA)) {
                    Some(offset) => Some(self.vtable_entry(object, offset)),
                    None => return self.give_up_at(frame, pc, state, true.into(), Unmodelled::VmData),
                }
            }
            _ if is_class_data || location.starts_with("OopHandle") => Some(self.class_datum(location, place, ty)),
            (Some(at), JavaType::Ref) if at == HUB.into() && !layout.is_compact() => {
                Some(self.class_of(object).zero_extend(64))
            }
            (Some(at), JavaType::Int) if at == layout.header.into() && location.starts_with("[].length") => {
                Some(self.length_of(object))
            }
            _ => field
                .and_then(|field| JavaType::of_box(field.class))
                .filter(|boxed| boxed.size() == ty.size())
                .filter(|boxed| offset.constant() == Some(layout.header.next_multiple_of(boxed.size()).into()))
                .map(|boxed| in_slot(self.unbox(state, place, boxed), ty)),
        };
        if let Some(value) = constant {
            return state.set(a, value);
        }
        if let Some(name) = self.static_at(place) {
            place = self.static_place(&name);
        } else {
            let is_static =
                field.zip(self.library.world.name_of(object)).is_some_and(|(field, _)| field.class != CLASS_NAME);
            self.give_up_at(frame, pc, state, is_static.into(), Unmodelled::UnknownStatic);
            // The location says what sort of object it is, which spares the solver the other sorts.
            let size = match location.strip_prefix("Array: ") {
                Some(element) => layout.array_bytes(JavaType::of_class(element), self.length_of(object)),
                None if field.is_some() => self.size_of_instance(object),
                None => self.size_of(object),
            };
            let access = if writes { Access::Write } else { Access::LoweredRead };
            self.by_rule(frame, pc, state, |point| check_address(point, [size, offset], ty, access));
        }
        self.transfer(state, place, ty, a, writes);
    }

    /// The static field at an offset of a class object, if the VM was asked.
    fn static_at(&self, [object, offset]: [Term; 2]) -> Option<String> {
        let class = self.library.world.name_of(object)?;
        let args = [Value::Object(ObjectId::Class(class.as_str().into())), Value::Long(offset.constant()? as i64)];
        let Value::String(name) = self.library.world.dump.answer("vm.staticAt", &args)? else { return None };
        Some(name.lossy())
    }

    fn class_datum(&mut self, location: &str, [hub, offset]: [Term; 2], ty: JavaType) -> Term {
        let location = location.trim_end_matches(":final");
        let is_there = self.library.world.is_vm_field(location, offset + Term::word(CLASS_DATA.wrapping_neg()));
        match location {
            "ObjArrayKlass::_element_klass" if is_there => self.library.world.component(hub).zero_extend(64),
            "Klass::_java_mirror" if is_there => hub.address(Term::word(0)),
            "OopHandle contents" if offset.constant() == Some(0) => hub.zero_extend(64),
            _ if ty == JavaType::Ref && location.starts_with("PrimarySupers") => {
                Term::apply(SUPERCLASS_AT, REFERENCE, &[hub, offset]).zero_extend(64)
            }
            // The list of secondary supertypes lies in the class's data too.
            "SecondarySupers" => hub.address(any_value(Symbol("datum", 1), &[hub, offset], JavaType::Long)),
            _ => any_value(Symbol("datum", 0), &[hub, offset], ty),
        }
    }
}

/// Such flags are all off, as in the interpreter.
pub(super) fn is_flag_of_vm(address: Term, ty: JavaType) -> bool {
    ty != JavaType::Ref && address.constant().is_some_and(|address| FLAGS.contains(&(address as u64)))
}

/// The translator adds the start of a class's data to an offset only if the hub is not null, which the path has settled.
fn settled(state: &State, offset: Term) -> Term {
    match offset.parts() {
        (Operator::Add, [x, y, _]) => settled(state, x) + settled(state, y),
        (Operator::SignExtend, [inner, ..]) => settled(state, inner).sign_extend(offset.width()),
        (Operator::ZeroExtend, [inner, ..]) => settled(state, inner).zero_extend(offset.width()),
        (Operator::Ite, [test, yes, no]) => state.path.decide(test).choose(yes, no),
        _ => offset,
    }
}
