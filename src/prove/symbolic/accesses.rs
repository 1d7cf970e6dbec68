//! Fields, elements, static fields, and the lowered accesses to them.

use super::executor::{Executor, Frame};
use super::heap::{Change, statics};
use super::state::State;
use super::values::{REFERENCE, any_value, in_slot, width};
use super::world::{SUPERCLASS_AT, World};
use crate::interp::code::{BOUNDS_CHECKED, Global, Instr, Link, NULL_CHECKED, Op, Pc};
use crate::interp::memory::{ARRAY_BASE, HEADER};
use crate::ir::{FieldName, JavaType, ObjectId, Value};
use crate::prove::term::{Operator, Symbol, Term};

/// Where an object's header has its hub.
const HUB: u128 = 8;
/// How Graal's names for the VM's data about a class begin.
const CLASS_DATA_NAMES: [&str; 5] = ["Klass::", "InstanceKlass::", "ObjArrayKlass::", "PrimarySupers", "Secondary"];

/// The type of a field or element access, whether it is to an element, and whether it writes.
fn direct(op: Op) -> Option<(JavaType, bool, bool)> {
    use JavaType::*;
    [Byte, Boolean, Short, Char, Int, Ref, Long].into_iter().find_map(|ty| {
        let found = [Op::loads(ty), Op::stores(ty.size())].as_flattened().iter().position(|other| *other == op)?;
        Some((ty, found % 2 == 1, found >= 2))
    })
}

impl Executor<'_, '_> {
    pub(super) fn access(&mut self, frame: &mut Frame, pc: Pc, instr: Instr, state: &mut State) {
        let Instr { mut op, a, b, c, d } = instr;
        frame.is_handed_in = true;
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
        if direct(op).is_none() && !matches!(op, Op::Link | Op::Length) {
            return self.give_up_at(frame, pc, state, true.into(), "without a symbolic meaning");
        }
        let (object, mut offset, mut boxed) = (state.reference(b), Term::word(c.into()), None);
        self.check(frame, pc, state, object.is_zero(), d & NULL_CHECKED != 0);
        if let (Op::Link, Some(Link::Field { op: linked, class, name })) = (op, self.library.code.links.get(c as usize))
        {
            let (class, name) = (*class, name.clone());
            boxed = JavaType::of_box(&self.library.classes[class].name);
            (op, offset) = (*linked, Term::word(self.library.field_offset(class, &name)));
        }
        let Some((ty, is_element, writes)) = direct(op) else { return state.set(a, self.length_of(object)) };
        if is_element {
            let (index, length) = (state.get(c), self.length_of(object));
            self.check(frame, pc, state, !index.below(length), d & BOUNDS_CHECKED != 0);
            offset = index * Term::word(ty.size().into()) + Term::word(ARRAY_BASE.into());
        }
        match boxed.filter(|_| !writes) {
            Some(boxed) => state.set(a, in_slot(self.unbox(state, [object, offset], boxed), ty)),
            None => self.transfer(state, [object, offset], ty, a, writes),
        }
    }

    /// A check that the graph leaves implicit is a guard; one that it claims to have made must hold.
    fn check(&mut self, frame: &mut Frame, pc: Pc, state: &mut State, fails: Term, is_claimed: bool) {
        if is_claimed { self.crash_if(state, fails) } else { self.deoptimize_if(frame, pc, state, fails) }
    }

    fn static_place(&mut self, field: &str) -> [Term; 2] {
        [statics(), Term::word(8 * self.library.world.field_number(field))]
    }

    /// No call changes a box that others can see.
    fn unbox(&mut self, state: &State, [object, offset]: [Term; 2], ty: JavaType) -> Term {
        object.map_choices(&mut |object| match object.operator() {
            Operator::Private(_) | Operator::Published => self.memory.read(state.heap, object, offset, width(ty)),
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
            self.give_up_at(frame, pc, state, true.into(), "of memory outside the heap");
            return None;
        };
        if ty.size() > 1 {
            self.give_up_at(frame, pc, state, !offset.low(ty.size().ilog2() as u8).is_zero(), "that is not aligned");
        }
        Some([object, offset])
    }

    /// The name of the node's location tells what never changes, and which accesses are to arrays or static fields.
    fn lowered(&mut self, frame: &mut Frame, pc: Pc, state: &mut State, ty: JavaType, writes: bool) {
        let Instr { a, b, d, .. } = self.library.code.instrs[pc as usize];
        let location = self.library.node_at(frame.function, pc).and_then(|node| node.text("location")).unwrap_or("");
        let (address, is_claimed) = (state.get(b), d & NULL_CHECKED != 0);
        let is_class_data = CLASS_DATA_NAMES.iter().any(|start| location.starts_with(start));
        let aligned_as = if is_class_data { JavaType::Byte } else { ty };
        // The offset from a null constant is all that is left of its address.
        self.check(frame, pc, state, address.constant().is_some_and(|small| small < 4096).into(), is_claimed);
        let Some(mut place @ [object, offset]) = self.locate(frame, pc, state, address, aligned_as) else { return };
        self.check(frame, pc, state, object.is_zero(), is_claimed);
        let field = FieldName::parse(location.trim_end_matches(":final"));
        let constant = match (offset.constant(), ty) {
            _ if writes => None,
            _ if is_class_data || location.starts_with("OopHandle") => Some(self.class_datum(location, place, ty)),
            (Some(HUB), JavaType::Ref) => Some(self.class_of(object).zero_extend(64)),
            (Some(at), JavaType::Int) if at == HEADER.into() && location.starts_with("[].length") => {
                Some(self.length_of(object))
            }
            _ => field
                .and_then(|field| JavaType::of_box(field.class))
                .filter(|boxed| boxed.size() == ty.size())
                .map(|boxed| in_slot(self.unbox(state, place, boxed), ty)),
        };
        if let Some(value) = constant {
            return state.set(a, value);
        }
        if let Some(name) = self.static_at(place, field) {
            place = self.static_place(&name);
        } else if let Some(element) = location.strip_prefix("Array: ") {
            let bytes = self.length_of(object) * Term::word(JavaType::of_class(element).size().into());
            self.crash_if(state, !(offset - Term::word(ARRAY_BASE.into())).below(bytes));
        }
        self.transfer(state, place, ty, a, writes);
    }

    /// The static field at an offset of a class object: the VM's answer, or else the location's word.
    fn static_at(&self, [object, offset]: [Term; 2], location: Option<FieldName>) -> Option<String> {
        let class = self.library.world.name_of(object)?;
        let args = [Value::Object(ObjectId::Class(class.as_str().into())), Value::Long(offset.constant()? as i64)];
        let mut queries = self.library.world.dump.queries.iter();
        match queries
            .find(|query| query.method == "vm.staticAt" && query.args == args)
            .map(|query| query.answer.value())
        {
            Some(Value::String(name)) => Some(name.lossy()),
            _ => location
                .filter(|field| field.class == class && class != "java.lang.Class")
                .map(|field| format!("{class}.{}:{}", field.name, field.ty.name())),
        }
    }

    fn class_datum(&mut self, location: &str, [hub, offset]: [Term; 2], ty: JavaType) -> Term {
        match location.trim_end_matches(":final") {
            "ObjArrayKlass::_element_klass" => self.library.world.component(hub).zero_extend(64),
            "Klass::_java_mirror" => hub.address(Term::word(0)),
            "OopHandle contents" => hub.zero_extend(64),
            _ if ty == JavaType::Ref && location.starts_with("PrimarySupers") => {
                Term::apply(SUPERCLASS_AT, REFERENCE, &[hub, offset]).zero_extend(64)
            }
            // The list of secondary supertypes lies in the class's data too.
            "SecondarySupers" => hub.address(any_value(Symbol("datum", 1), &[hub, offset], JavaType::Long)),
            _ => any_value(Symbol("datum", 0), &[hub, offset], ty),
        }
    }
}
