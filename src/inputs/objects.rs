//! Objects that no call had. Only those that a program could make itself are made up, since a class of the JDK has
//! invariants that Graal may rely on.

use crate::corpus::{Case, Object};
use crate::ir::{JavaType, Name, ObjectId, Value};
use crate::semantics::layout::{Hierarchy, OBJECT_NAME, STRING_NAME};

/// A field or an element.
pub(crate) struct Cell {
    /// An element has none.
    pub field: Option<Name>,
    pub offset: u32,
    pub ty: JavaType,
}

/// Graal has no intrinsic for a class of these packages that trusts its fields. It has for `java.util.zip`, say.
const ORDINARY_PACKAGES: [&str; 5] =
    ["java.io", "java.util", "java.util.concurrent", "java.util.concurrent.atomic", "java.util.function"];

pub(crate) fn can_be_made(hierarchy: &Hierarchy, name: &str) -> bool {
    has_only_plain_supertypes(hierarchy, name, |_| false)
}

/// Whether Graal takes an object of this class for no more than its fields. No program may be able to make every such object,
/// but a step must be right for each.
pub(crate) fn is_ordinary(hierarchy: &Hierarchy, name: &str) -> bool {
    has_only_plain_supertypes(hierarchy, name, |name| {
        name == "java.lang.Enum"
            || name.rsplit_once('.').is_some_and(|(package, _)| ORDINARY_PACKAGES.contains(&package))
    })
}

fn has_only_plain_supertypes(hierarchy: &Hierarchy, name: &str, is_plain_too: impl Fn(&str) -> bool) -> bool {
    let is_plain = |name: &String| {
        [OBJECT_NAME, STRING_NAME, "java.lang.Number", "java.lang.Record"].contains(&name.as_str())
            || JavaType::of_box(name).is_some()
            || is_plain_too(name)
            || hierarchy.declarations().get(name).is_some_and(|class| class.interface || !class.platform)
    };
    let supertypes = hierarchy.supertypes(name);
    supertypes.is_complete
        && (name.ends_with("[]")
            || hierarchy.declarations().get(name).is_some_and(|class| {
                let can_exist =
                    !class.interface && !class.is_abstract && (class.platform || hierarchy.was_loaded(name));
                can_exist && supertypes.names.iter().all(is_plain)
            }))
}

/// A case's arguments, objects and static fields, without its outcome.
pub(crate) fn state_of(case: &Case) -> Case {
    Case { expected: None, compiled: None, ..case.clone() }
}

/// Adds an object without content, so that its content can refer to it.
pub(crate) fn add_object(case: &mut Case, class: &str) -> ObjectId {
    let numbers = case.heap.keys().filter_map(|id| if let ObjectId::Local(number) = id { Some(*number) } else { None });
    let id = ObjectId::Local(numbers.max().unwrap_or(0).saturating_add(1));
    case.heap.insert(id.clone(), Object { class: class.into(), ..Object::default() });
    id
}

/// The length counts only for an array.
pub(crate) fn cells(hierarchy: &Hierarchy, class: &str, length: u32) -> Vec<Cell> {
    if let Some(ty) = class.strip_suffix("[]").map(JavaType::of_class) {
        let element =
            |index| Cell { field: None, offset: hierarchy.objects().element_offset(ty, u64::from(index)) as u32, ty };
        return (0..length).map(element).collect();
    }
    let (_, fields) = hierarchy.layout(class).unwrap_or_default();
    fields.into_iter().map(|field| Cell { field: Some(field.key), offset: field.offset, ty: field.ty }).collect()
}

/// Gives an object's next cell its value.
pub(crate) fn fill(case: &mut Case, id: &ObjectId, cell: Cell, value: Value) {
    let object = case.heap.entry(id.clone()).or_default();
    match cell.field {
        Some(name) => object.fields.0.push((name, value)),
        None => object.elements.push(value),
    }
}
