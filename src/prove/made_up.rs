//! Objects that no call had. Only those that a program could make itself are made up, since a class of the JDK has
//! invariants that Graal may rely on.

use super::symbolic::{OBJECT, STRING, World};
use crate::corpus::{Case, Object};
use crate::interp::Recorded;
use crate::interp::memory::{ARRAY_BASE, Classes};
use crate::ir::{JavaType, Name, ObjectId, Value};

/// A field or an element.
pub(super) struct Cell {
    /// An element has none.
    pub field: Option<Name>,
    pub offset: u32,
    pub ty: JavaType,
}

pub(super) fn can_be_made(world: &World, name: &str) -> bool {
    let is_plain = |name: &String| {
        [OBJECT, STRING, "java.lang.Number"].contains(&name.as_str())
            || JavaType::of_box(name).is_some()
            || world.dump.classes.get(name).is_some_and(|class| class.interface || !class.platform)
    };
    match (name.trim_end_matches("[]"), world.dump.classes.get(name)) {
        (element, _) if element != name => JavaType::of_class(element) != JavaType::Ref || world.supertypes(element).1,
        (_, None) => false,
        (_, Some(class)) => {
            let (supertypes, is_whole) = world.supertypes(name);
            let can_exist = !class.interface && !class.is_abstract && (class.platform || world.was_loaded(name));
            is_whole && can_exist && supertypes.iter().all(is_plain)
        }
    }
}

/// The case that lends its objects, without its outcome.
pub(super) fn borrowed_case(world: &World) -> Case {
    Case { expected: None, compiled: None, ..world.case.clone() }
}

/// Adds an object without content, so that its content can refer to it.
pub(super) fn add_object(case: &mut Case, class: &str) -> ObjectId {
    let numbers = case.heap.keys().filter_map(|id| if let ObjectId::Local(number) = id { Some(*number) } else { None });
    let id = ObjectId::Local(numbers.max().unwrap_or(0).saturating_add(1));
    case.heap.insert(id.clone(), Object { class: class.into(), ..Object::default() });
    id
}

/// The length counts only for an array.
pub(super) fn cells(world: &World, class: &str, length: u32) -> Vec<Cell> {
    if let Some(ty) = class.strip_suffix("[]").map(JavaType::of_class) {
        return (0..length).map(|index| Cell { field: None, offset: ARRAY_BASE + index * ty.size(), ty }).collect();
    }
    let (mut classes, source) = (Classes::default(), &mut Recorded { dump: world.dump, case: world.case });
    let number = classes.id(class);
    let fields = classes.resolve(number, source).map_or(&[][..], |class| &class.fields);
    fields.iter().map(|field| Cell { field: Some(field.key.clone()), offset: field.offset, ty: field.ty }).collect()
}

/// Gives an object's next cell its value.
pub(super) fn fill(case: &mut Case, id: &ObjectId, cell: Cell, value: Value) {
    let object = case.heap.entry(id.clone()).or_default();
    match cell.field {
        Some(name) => object.fields.0.push((name, value)),
        None => object.elements.push(value),
    }
}
